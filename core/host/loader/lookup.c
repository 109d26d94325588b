#include "host/loader/loader.h"

const ll_component *ll_context_component(const ll_context *context, size_t index) {
    return index < context->n_entries ? context->entries[index].component : NULL;
}

const ll_entry *ll_entry_of(const ll_context *context, const ll_component *component) {
    for (size_t i = 0; i < context->n_entries; i++) {
        if (context->entries[i].component == component) {
            return &context->entries[i];
        }
    }
    return NULL;
}

const char *ll_context_file_of(const ll_context *context, const ll_component *component) {
    const ll_entry *entry = ll_entry_of(context, component);
    return entry ? entry->file : NULL;
}

const ll_component *ll_lookup(const ll_context *context, const char *kind, const char *type) {
    for (size_t i = 0; i < context->n_entries; i++) {
        const ll_component *component = context->entries[i].component;
        if (ll_same_name(component->kind, kind) && (!type || ll_same_name(component->type, type))) {
            return component;
        }
    }
    return NULL;
}

const ll_component *ll_lookup_default(const ll_context *context, const char *kind) {
    for (size_t i = 0; i < context->n_entries; i++) {
        const ll_component *component = context->entries[i].component;
        if (ll_same_name(component->kind, kind) && (component->flags & LL_DEFAULT_OF_KIND)) {
            return component;
        }
    }
    return NULL;
}

/* An installed component may know of a receiver whose own plugin is missing. */
static bool is_named_as_receiver(const ll_context *context, const char *start) {
    for (size_t i = 0; i < context->n_entries; i++) {
        const char *const *receivers = context->entries[i].component->receivers;
        for (; receivers && *receivers; receivers++) {
            if (strncmp(*receivers, start, strlen(start)) == 0) {
                return true;
            }
        }
    }
    return false;
}

static const char *where_we_looked(const ll_context *context, ll_arena *arena) {
    const char *folders = "";
    for (size_t i = 0; i < context->n_folders; i++) {
        folders = ll_join(arena, folders, ", ", context->folders[i]);
    }
    if (context->unloaded) {
        return ll_format(arena, "these plugins did not load: %s", context->unloaded);
    }
    return ll_format(arena, "plugins were looked for in %s; --plugin-path adds a folder", folders);
}

static ll_guess guess_kind(const ll_context *context, ll_arena *arena, const char *kind) {
    ll_guess guess = ll_guess_start(arena, kind);
    for (size_t i = 0; i < context->n_entries; i++) {
        const ll_component *component = context->entries[i].component;
        if (ll_lookup(context, component->kind, NULL) == component) {
            ll_guess_consider(&guess, component->kind);
        }
    }
    return guess;
}

static ll_guess guess_type(const ll_context *context, ll_arena *arena, const char *kind,
                           const char *type) {
    ll_guess guess = ll_guess_start(arena, type ? type : "");
    for (size_t i = 0; i < context->n_entries; i++) {
        if (ll_same_name(context->entries[i].component->kind, kind)) {
            ll_guess_consider(&guess, context->entries[i].component->type);
        }
    }
    return guess;
}

/* NULL if there are none. */
static const char *components_of_type(const ll_context *context, ll_arena *arena,
                                      const char *type) {
    const char *names = NULL;
    for (size_t i = 0; i < context->n_entries; i++) {
        const ll_component *component = context->entries[i].component;
        if (ll_same_name(component->type, type)) {
            names = ll_join(arena, names, ", or ",
                            ll_format(arena, "%s %s", component->kind, component->type));
        }
    }
    return names;
}

/* In lower case, without hyphens, underscores and spaces. */
static char *squeezed(ll_arena *arena, const char *name) {
    char *result = ll_format(arena, "%s", name);
    char *end = result;
    for (; *name; name++) {
        if (!strchr("-_ ", *name)) {
            *end++ = (char)ll_lower_case(*name);
        }
    }
    *end = '\0';
    return result;
}

static const ll_parameter *only_required_parameter(const ll_component *component) {
    const ll_parameter *found = NULL;
    size_t count = 0;
    for (const ll_parameter *const *each = component->parameters; *each; each++) {
        if ((*each)->flags & LL_REQUIRED) {
            found = *each;
            count++;
        }
    }
    return count == 1 ? found : NULL;
}

/* A number before or after a type, as in 16qam, is meant for the one parameter that it needs. */
static const char *with_number(ll_arena *arena, const ll_component *component, const char *typed) {
    static const char digits[] = "0123456789";
    const ll_parameter *parameter = only_required_parameter(component);
    const char *type = squeezed(arena, component->type);
    const char *number = typed + strcspn(typed, digits);
    number = ll_format(arena, "%.*s", (int)strspn(number, digits), number);
    const bool fits = strcmp(typed, ll_format(arena, "%s%s", number, type)) == 0 ||
                      strcmp(typed, ll_format(arena, "%s%s", type, number)) == 0;
    return fits && *number && parameter && parameter->type == LL_INTEGER
               ? ll_format(arena, "{type: %s, %s: %s}", component->type, parameter->name, number)
               : NULL;
}

/* The YAML for a component that is commonly known by the name `type`, or NULL. */
static const char *meant_by(const ll_context *context, ll_arena *arena, const char *kind,
                            const char *type) {
    const char *typed = squeezed(arena, type);
    const char *meant = NULL;
    for (size_t i = 0; !meant && i < context->n_entries; i++) {
        const ll_component *component = context->entries[i].component;
        if (!ll_same_name(component->kind, kind)) {
            continue;
        }
        meant = with_number(arena, component, typed);
        for (const char *const *alias = component->aliases; alias && *alias; alias++) {
            const char *colon = strstr(*alias, ": ");
            const char *name = ll_format(arena, "%.*s", (int)(colon - *alias), *alias);
            meant = strcmp(squeezed(arena, name), typed) == 0 ? colon + 2 : meant;
        }
    }
    return meant;
}

bool ll_refuse_missing(const ll_context *context, const char *kind, const char *type,
                       ll_place place, ll_error *error) {
    ll_arena arena = {0};
    const ll_guess kinds = guess_kind(context, &arena, kind);
    const ll_guess types = guess_type(context, &arena, kind, type);
    const bool kind_is_loaded = ll_lookup(context, kind, NULL) != NULL;
    const bool kind_exists =
        kind_is_loaded || is_named_as_receiver(context, ll_format(&arena, "%s: ", kind));
    const char *looked = where_we_looked(context, &arena);
    const char *namesakes = kind_exists ? NULL : components_of_type(context, &arena, kind);
    const char *meant = type ? meant_by(context, &arena, kind, type) : NULL;
    if (meant) {
        ll_refuse(error, place, "no plugin provides the %s \"%s\"\nwrite it as %s", kind, type,
                  meant);
    } else if (namesakes && !type) {
        ll_refuse(error, place, "\"%s\" is a type, not a kind\nits kind comes first: %s", kind,
                  namesakes);
    } else if (!kind_exists && (kinds.best || !type)) {
        ll_refuse(error, place, "no plugin provides the kind \"%s\"\n%s", kind,
                  ll_guess_hint(&kinds, "kinds"));
    } else if (!type) {
        ll_refuse(error, place, "the %s lacks a type\n%s", kind,
                  kind_is_loaded ? ll_guess_hint(&types, "types") : looked);
    } else if (types.best && !context->unloaded) {
        ll_refuse(error, place, "no plugin provides the %s \"%s\"\n%s", kind, type,
                  ll_guess_hint(&types, "types"));
    } else {
        const char *others = kind_is_loaded ? ll_guess_hint(&types, "types")
                             : kind_exists  ? ""
                                            : ll_guess_hint(&kinds, "kinds");
        ll_refuse(error, place, "no plugin provides the %s \"%s\"\n%s", kind, type,
                  ll_join(&arena, others, "; ", looked));
    }
    ll_arena_free(&arena);
    return false;
}

const ll_component *ll_context_find(const ll_context *context, const char *kind, const char *type,
                                    ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return NULL;
    }
    const ll_component *component = ll_lookup(context, kind, type);
    if (!component) {
        ll_refuse_missing(context, kind, type, LL_NOWHERE, error);
    }
    return component;
}

const ll_component *ll_lookup_pair(const ll_context *context, const char *pair) {
    const char *colon = strstr(pair, ": ");
    ll_arena arena = {0};
    const ll_component *found =
        ll_lookup(context, ll_format(&arena, "%.*s", (int)(colon - pair), pair), colon + 2);
    ll_arena_free(&arena);
    return found;
}

/* A component in Python reads no extension, so it names its partner by kind and type. */
bool ll_undoes(const ll_component *receiver, const ll_component *sender) {
    const char *name = receiver->undoes;
    const size_t length = strlen(sender->kind);
    if (name && sender->offers && strncmp(name, sender->kind, length) == 0 &&
        strncmp(name + length, ": ", 2) == 0) {
        const char *type = name + length + 2;
        return strcmp(type, "*") == 0 || ll_same_name(type, sender->type);
    }
    return ll_same_name(name, sender->offers);
}

void ll_inherit_parameters(const ll_context *context) {
    for (size_t i = 0; i < context->n_entries; i++) {
        ll_component *heir = (ll_component *)context->entries[i].component; /* our own copy */
        const ll_component *part = heir->inherits ? ll_lookup_pair(context, heir->inherits) : NULL;
        if (part) {
            heir->parameters = part->parameters;
        }
    }
}

const ll_component *ll_lookup_top_level(const ll_context *context, const char *key) {
    const ll_component *analysis = ll_lookup(context, LL_KIND_ANALYSIS, key);
    return analysis ? analysis : ll_lookup(context, LL_KIND_LOOP, key);
}
