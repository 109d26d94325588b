/* What components declare of themselves, and what follows from it for a whole chain. */
#include "host/wiring/wiring.h"

const void *ll_extension_in(const ll_extensions *extensions, const char *id) {
    for (size_t i = 0; i < extensions->count; i++) {
        if (ll_same_name(extensions->items[i].id, id)) {
            return extensions->items[i].data;
        }
    }
    return NULL;
}

static void withdraw(ll_arena *arena, const char **doubt, const ll_component *component,
                     const char *trait, const char *reason) {
    if (!*doubt) {
        const char *name = ll_component_in_words(arena, component);
        *doubt = reason ? ll_format(arena, "with the %s, %s", name, reason)
                        : ll_format(arena, "the %s does not declare the trait %s", name, trait);
    }
}

void ll_withdraw_traits(ll_arena *arena, ll_instance *instance, const ll_component *component,
                        uint32_t traits, const char *reason) {
    if (traits & LL_SYMMETRIC) {
        withdraw(arena, &instance->not_symmetric, component, "LL_SYMMETRIC", reason);
    }
    if ((traits & LL_IDEAL) && component == instance->component) {
        withdraw(arena, &instance->not_ideal, component, "LL_IDEAL", reason);
    }
    if ((traits & LL_TAKES_PRIORS) && component == instance->component) {
        withdraw(arena, &instance->takes_no_priors, component, "LL_TAKES_PRIORS", reason);
    }
}

static bool is_vouched_for(const ll_instance *instance, const char *const *vouching) {
    for (; instance && vouching && *vouching; vouching++) {
        if (ll_extension_in(&instance->extensions, *vouching)) {
            return true;
        }
    }
    return false;
}

const char *ll_doubt_before(const ll_instance *instance, const char *const *vouching) {
    const char *first = NULL;
    const ll_instance *partner = instance->partner;
    /* The first user's part of a stage is not in the chain itself. */
    const ll_instance *owner = partner && partner->owner ? ll_outermost(partner) : NULL;
    for (const ll_instance *earlier = instance->previous;
         earlier && earlier != partner && earlier != owner; earlier = earlier->previous) {
        if (earlier->not_ideal && !is_vouched_for(earlier, vouching) &&
            !is_vouched_for(earlier->partner, vouching)) {
            first = earlier->not_ideal;
        }
    }
    return first;
}

void ll_warn_if_data_matter(const ll_experiment *experiment, const ll_variant *variant) {
    const ll_chain *chain = &variant->link->chain;
    const ll_component *source = chain->stages[0]->component;
    for (size_t i = 1; (source->traits & LL_CONSTANT_DATA) && i < chain->n_stages; i++) {
        const ll_instance *instance = variant->instances[i];
        if (instance->not_symmetric && instance->component->role != LL_ROLE_SINK) {
            ll_arena *arena = experiment->reading.arena;
            ll_warn_once(&experiment->reading, chain->stages[0]->place,
                         ll_format(arena,
                                   "the %s may give other error rates than random data would: "
                                   "%s\nconstant data stands for random data only on a symmetric "
                                   "link; use a random source",
                                   ll_component_in_words(arena, source), instance->not_symmetric));
            return;
        }
    }
}
