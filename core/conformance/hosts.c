/* Finds chains around a component. No plugin code runs here. */
#include "conformance/conformance.h"
#include "study/analysis/analysis.h"

#include <unistd.h>

enum {
    MOST_GIVEN_CASES = 8
};

static const char hosts_file[] = "hosts/chains.yaml";
static const char placeholder[] = "under-test";

static bool check_form(const ll_node *root, ll_error *error) {
    static const char form[] = "this is no list of host chains\nunder each \"KIND\" or \"KIND "
                               "TYPE\", list pipelines";
    if (root->shape != LL_MAPPING) {
        return ll_refuse(error, root->place, "%s", form);
    }
    for (size_t i = 0; i < root->n_items; i++) {
        const ll_node *list = root->items[i];
        bool is_sound = list->shape == LL_SEQUENCE;
        for (size_t j = 0; is_sound && j < list->n_items; j++) {
            const ll_node *chain = ll_node_get(list->items[j], "chain");
            is_sound = chain && chain->shape == LL_SEQUENCE;
        }
        if (!is_sound) {
            return ll_refuse(error, list->place, "%s", form);
        }
    }
    return true;
}

bool ll_hosts_read(ll_hosts *hosts, ll_error *error) {
    ll_arena *arena = &hosts->context->arena;
    for (size_t i = 0; i < hosts->context->n_folders; i++) {
        const char *path = ll_format(arena, "%s/%s", hosts->context->folders[i], hosts_file);
        if (access(path, F_OK) != 0) {
            continue;
        }
        const char *text = ll_read_text_file(arena, path, "list of host chains", error);
        const ll_node *root =
            text ? ll_yaml_read(arena, text, strlen(text), path, true, error) : NULL;
        if (!root || !check_form(root, error)) {
            return false;
        }
        LL_APPEND(arena, const ll_node *, hosts->files, hosts->n_files, root);
    }
    return true;
}

static const ll_checked *find_in_value(const ll_value *value, const ll_component *component) {
    const ll_checked *found =
        ll_checked_of(value)->component == component ? ll_checked_of(value) : NULL;
    for (size_t i = 0; !found && i < value->n_items; i++) {
        found = find_in_value(value->items[i], component);
    }
    return found;
}

const ll_checked *ll_find_in_chain(const ll_chain *chain, const ll_component *component,
                                   size_t *stage) {
    for (*stage = 0; *stage < chain->n_stages; ++*stage) {
        const ll_checked *found = find_in_value(&chain->stages[*stage]->values->value, component);
        if (found) {
            return found;
        }
    }
    return NULL;
}

static bool holds(ll_experiment *experiment, ll_link *link, const ll_component *component) {
    size_t stage = 0;
    return component->role == LL_ROLE_ANALYSIS
               ? ll_place_analysis(experiment, component, link)
               : ll_find_in_chain(&link->chain, component, &stage) != NULL;
}

static bool add_variants(const ll_hosts *hosts, const ll_component *component,
                         const ll_pipeline *pipeline, ll_cases *cases, ll_error *error) {
    ll_arena *arena = &hosts->context->arena;
    ll_experiment *experiment = ll_experiment_new(hosts->context, pipeline->path, error);
    const ll_description *description = &experiment->description;
    const bool ok = ll_describe(&experiment->reading, pipeline, &experiment->description);
    for (size_t v = 0, n_added = 0; ok && v < description->n_links && n_added < MOST_GIVEN_CASES;
         v++) {
        ll_link *link = &description->links[v];
        if (!holds(experiment, link, component)) {
            continue;
        }
        const char *name =
            pipeline == hosts->given ? pipeline->path : ll_node_text(arena, pipeline->root);
        if (description->n_links > 1) {
            name = ll_format(arena, "%s, variant \"%s\"", name, link->info.label);
        }
        const ll_case c = {hosts->context, component, pipeline, v, .name = name};
        LL_APPEND(arena, ll_case, cases->items, cases->count, c);
        n_added++;
    }
    ll_experiment_free(experiment);
    return ok;
}

static const ll_node *filled_in(ll_arena *arena, const ll_node *node, const char *type) {
    if (node->shape == LL_SCALAR) {
        return strcmp(node->text, placeholder) == 0 ? ll_node_scalar(arena, type, node->place)
                                                    : node;
    }
    ll_node *copy = ll_node_new(arena, node->shape, node->place);
    for (size_t i = 0; i < node->n_items; i++) {
        ll_node_add(arena, copy, node->keys ? node->keys[i] : NULL,
                    filled_in(arena, node->items[i], type));
    }
    return copy;
}

static bool is_receiver(const ll_context *context, const ll_node *stage) {
    const bool has_kind = stage->shape == LL_MAPPING && stage->n_items > 0;
    const ll_component *of_kind = has_kind ? ll_lookup(context, stage->keys[0]->text, NULL) : NULL;
    return of_kind && (of_kind->role == LL_ROLE_RECEIVE || of_kind->role == LL_ROLE_SINK);
}

/* It goes before the receive stages that are written, such as the decoder of a loop. */
static void add_receiver(ll_context *context, ll_node *chain, const ll_component *component) {
    ll_arena *arena = &context->arena;
    ll_node *receiver = ll_node_new(arena, LL_MAPPING, chain->place);
    ll_node_add(arena, receiver, ll_node_scalar(arena, component->kind, chain->place),
                ll_node_scalar(arena, component->type, chain->place));
    ll_node_add(arena, chain, NULL, receiver);
    for (size_t i = chain->n_items - 1; i > 0 && is_receiver(context, chain->items[i - 1]); i--) {
        chain->items[i] = chain->items[i - 1];
        chain->items[i - 1] = receiver;
    }
}

/* The chains of `guest`, which is the component or a stage that it undoes. */
static bool add_hosts(const ll_hosts *hosts, const ll_component *component,
                      const ll_component *guest, bool of_its_type, ll_cases *cases,
                      ll_error *error) {
    ll_arena *arena = &hosts->context->arena;
    const char *key =
        of_its_type ? ll_format(arena, "%s %s", guest->kind, guest->type) : guest->kind;
    bool ok = true;
    for (size_t f = 0; f < hosts->n_files; f++) {
        const ll_node *list = ll_node_get(hosts->files[f], key);
        for (size_t i = 0; list && i < list->n_items; i++) {
            const ll_node *root = filled_in(arena, list->items[i], guest->type);
            if (guest != component) {
                add_receiver(hosts->context, (ll_node *)ll_node_get(root, "chain"), component);
            }
            ll_pipeline *pipeline = LL_NEW(arena, ll_pipeline, 1);
            *pipeline = (ll_pipeline){.path = root->place.file, .root = root};
            ok &= add_variants(hosts, component, pipeline, cases, error);
        }
    }
    return ok;
}

bool ll_find_cases(const ll_hosts *hosts, const ll_component *component, ll_provider provider,
                   ll_cases *cases, ll_error *error) {
    if (provider == LL_GIVEN_PIPELINE) {
        return !hosts->given || add_variants(hosts, component, hosts->given, cases, error);
    }
    if (provider != LL_HOSTS_OF_PARTNERS) {
        return add_hosts(hosts, component, component, provider == LL_HOSTS_OF_TYPE, cases, error);
    }
    bool ok = true;
    for (size_t i = 0; i < hosts->context->n_entries; i++) {
        const ll_component *partner = hosts->context->entries[i].component;
        const size_t n_before = cases->count;
        if (ll_same_name(partner->offers, component->undoes)) {
            ok &= add_hosts(hosts, component, partner, true, cases, error);
            ok &= cases->count > n_before ||
                  add_hosts(hosts, component, partner, false, cases, error);
        }
    }
    return ok;
}
