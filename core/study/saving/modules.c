/* Tells whether saved counts came from the code that is loaded now. The author of a plugin seldom
 * raises its version between two edits, so a module that linkloom does not ship is known by the
 * hash of its file. */
#include "study/saving/saving.h"

json_t *ll_modules_of(const ll_experiment *experiment) {
    ll_arena arena = {0};
    json_t *modules = json_object();
    for (size_t i = 0; i < experiment->n_foreign_entries; i++) {
        const ll_entry *entry = experiment->foreign_entries[i];
        ll_json_put(modules, ll_component_in_words(&arena, entry->component),
                    ll_json_text(entry->file_hash));
    }
    ll_arena_free(&arena);
    return modules;
}

/* A component's name ends with its type in quotes. Settings name every type, nested ones too. */
static bool may_use(const json_t *heading, const char *component) {
    const char *type = strchr(component, '"');
    const json_t *variants = json_object_get(heading, "variants");
    bool may = !type;
    for (size_t v = 0; !may && v < json_array_size(variants); v++) {
        json_t *settings = json_object_get(json_array_get(variants, v), "settings");
        for (void *each = json_object_iter(settings); each;
             each = json_object_iter_next(settings, each)) {
            const json_t *value = json_object_iter_value(each);
            const size_t length = json_string_length(value);
            may |= strlen(type) == length + 2 &&
                   strncmp(type + 1, json_string_value(value), length) == 0;
        }
    }
    return may;
}

static const char *first_that_differs(json_t *modules, const json_t *other_heading) {
    const json_t *others = json_object_get(other_heading, "modules");
    for (void *each = json_object_iter(modules); each;
         each = json_object_iter_next(modules, each)) {
        const char *name = json_object_iter_key(each);
        const json_t *other = json_object_get(others, name);
        if (other ? !json_equal(json_object_iter_value(each), other)
                  : may_use(other_heading, name)) {
            return name;
        }
    }
    return NULL;
}

const char *ll_changed_module(const json_t *heading, const json_t *other_heading) {
    json_t *ours = json_object_get(heading, "modules");
    json_t *theirs = json_object_get(other_heading, "modules");
    const char *name = ours && theirs ? first_that_differs(ours, other_heading) : NULL;
    return ours && theirs && !name ? first_that_differs(theirs, heading) : name;
}

static void add_caveat(json_t *heading, json_t *text) {
    json_t *caveats = json_object_get(heading, "caveats");
    caveats = caveats ? caveats : ll_json_put(heading, "caveats", json_array());
    for (size_t i = 0; i < json_array_size(caveats); i++) {
        if (json_equal(json_array_get(caveats, i), text)) {
            return;
        }
    }
    ll_json_add(caveats, json_incref(text));
}

void ll_inherit_caveats(json_t *heading, const json_t *other_heading) {
    const json_t *inherited = json_object_get(other_heading, "caveats");
    for (size_t i = 0; i < json_array_size(inherited); i++) {
        add_caveat(heading, json_array_get(inherited, i));
    }
    const char *changed = ll_changed_module(heading, other_heading);
    if (changed) {
        json_t *text = json_sprintf("the counts come from more than one build of the %s", changed);
        add_caveat(heading, text);
        json_decref(text);
    }
}

void ll_inherit_modules(json_t *heading, const json_t *other_heading) {
    const json_t *ours = json_object_get(heading, "modules");
    json_t *theirs = json_object_get(other_heading, "modules");
    if (json_object_size(ours) + json_object_size(theirs) > 0 && (!ours || !theirs)) {
        json_t *text = json_string("some counts are from linkloom 0.1.0, which did not record the "
                                   "builds of plugins");
        add_caveat(heading, text);
        json_decref(text);
    }
    if (!ours && theirs) {
        ll_json_put(heading, "modules", json_incref(theirs));
    }
}
