/* What the stages have said of their shortcuts: see <linkloom/sdk/shortcut.h>. */
#include "host/wiring/wiring.h"

const ll_shortcut *ll_shortcut_of(const ll_instance *instance) {
    /* The entries of an axis have the same parameters, and agree. */
    return instance->axis && instance->n_parts
               ? ll_shortcut_of(instance->parts[0])
               : ll_extension_in(&instance->extensions, LL_SHORTCUT_ID);
}

const char *ll_shortcut_topic(ll_arena *arena, const ll_instance *instance) {
    const ll_instance *first = ll_outermost(instance);
    for (const ll_instance *earlier = first->previous; earlier; earlier = earlier->previous) {
        first = ll_shortcut_of(earlier) ? earlier : first;
    }
    return ll_format(arena, "%s of %s", LL_SHORTCUT_ID, first->parameters);
}

bool ll_has_chosen_shortcuts(const ll_experiment *experiment) {
    for (size_t i = 0; i < experiment->n_instances; i++) {
        const ll_shortcut *shortcut = ll_shortcut_of(experiment->instances[i]);
        if (shortcut && shortcut->is_taken && !shortcut->refusal) {
            return true;
        }
    }
    return false;
}
