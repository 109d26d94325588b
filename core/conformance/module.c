/* Loads the module under test, ahead of those that are installed. */
#include "conformance/conformance.h"

#include <link.h>

typedef struct loading {
    const ll_context *base;
    const char *path;
} loading;

static bool add_own(ll_context *context, const ll_module *module, const char *path,
                    ll_ruling *fault) {
    for (size_t i = 0; module->components && module->components[i]; i++) {
        const ll_entry entry = {
            .component = ll_descriptor_adopt(&context->arena, module->components[i], &fault->words),
            .file = path};
        if (!entry.component) {
            *fault = ll_ruling_of(LL_CHECK_FAILED,
                                  "component %zu is faulty: %s\n<linkloom/plugin.h> says what "
                                  "ll_component and ll_parameter must hold",
                                  i + 1, fault->words.cause);
            return false;
        }
        if (ll_lookup(context, entry.component->kind, entry.component->type)) {
            *fault = ll_ruling_of(LL_CHECK_FAILED, "it has the %s twice\nrename one",
                                  ll_component_in_words(&context->arena, entry.component));
            return false;
        }
        LL_APPEND(&context->arena, ll_entry, context->entries, context->n_entries, entry);
    }
    if (context->n_entries == 0) {
        *fault = ll_ruling_of(LL_CHECK_FAILED, "it has no component\nlist them in LL_MODULE");
    }
    return context->n_entries > 0;
}

static ll_context *load(const loading *l, size_t *n_own, ll_ruling *fault) {
    ll_arena arena = {0};
    ll_context *context = LL_NEW(&arena, ll_context, 1);
    *context = *l->base;
    context->arena = arena;
    context->options.warn = NULL;
    context->n_modules = context->n_entries = 0;
    /* Without a slash, the system would search its own folders. */
    const char *path =
        ll_format(&context->arena, "%s%s", strchr(l->path, '/') ? "" : "./", l->path);
    *fault = (ll_ruling){.was_refused = true};
    const ll_module *module = ll_module_open(context, path, &fault->words);
    if (!module || !add_own(context, module, path, fault)) {
        ll_context_close(context);
        return NULL;
    }
    *n_own = context->n_entries;
    for (size_t i = 0; i < l->base->n_entries; i++) {
        const ll_entry entry = l->base->entries[i];
        if (!ll_lookup(context, entry.component->kind, entry.component->type)) {
            LL_APPEND(&context->arena, ll_entry, context->entries, context->n_entries, entry);
        }
    }
    ll_inherit_parameters(context);
    return context;
}

static void try_loading(const void *l) {
    size_t n_own = 0;
    ll_ruling fault;
    ll_blame_crash_on("a constructor or a descriptor, whose lists must end with NULL");
    ll_context *context = load(l, &n_own, &fault);
    if (!context) {
        ll_conclude_with(&fault);
    }
    ll_blame_crash_on("a destructor");
    ll_context_close(context);
}

ll_context *ll_context_with(const ll_context *base, const char *path, ll_patience patience,
                            size_t *n_own, ll_ruling *fault) {
    const loading l = {base, path};
    *fault = ll_isolate(try_loading, &l, patience);
    return fault->outcome == LL_CHECK_PASSED ? load(&l, n_own, fault) : NULL;
}

typedef struct search {
    uintptr_t address;
    uint64_t digest;
} search;

static int digest_if_holder(struct dl_phdr_info *module, size_t size, void *argument) {
    (void)size;
    search *s = argument;
    bool is_holder = false;
    for (size_t i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[i];
        is_holder |= s->address - (module->dlpi_addr + segment->p_vaddr) < segment->p_memsz;
    }
    for (size_t i = 0; is_holder && i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &module->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD && (segment->p_flags & PF_W)) {
            /* NOLINTNEXTLINE(performance-no-int-to-ptr): the loader gives addresses as numbers */
            const void *start = (const void *)(module->dlpi_addr + segment->p_vaddr);
            s->digest += ll_digest(start, segment->p_memsz);
        }
    }
    return is_holder;
}

/* The descriptor is the host's copy, but its texts are still the module's. */
uint64_t ll_digest_of_globals(const ll_component *component) {
    search s = {.address = (uintptr_t)component->summary};
    (void)dl_iterate_phdr(digest_if_holder, &s);
    return s.digest;
}
