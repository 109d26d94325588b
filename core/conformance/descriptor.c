/* What a descriptor must hold beyond that which the loader insists on. */
#include "conformance/conformance.h"

/* These would end a name in a pipeline or an override. */
static void check_name(const char *what, const char *name) {
    if (!*name || strpbrk(name, " \t\n.,:=#[]{}")) {
        ll_conclude(LL_CHECK_FAILED,
                    "its %s \"%s\" cannot be written in a pipeline\nuse letters, digits, - and _",
                    what, name);
    }
}

static void check_choices(const ll_parameter *parameter) {
    const char *const *choices = parameter->choices;
    bool is_sound = choices[0] != NULL;
    for (size_t i = 0; choices[i]; i++) {
        for (size_t j = 0; j < i; j++) {
            is_sound &= !ll_same_name(choices[i], choices[j]);
        }
    }
    if (!is_sound) {
        ll_conclude(LL_CHECK_FAILED,
                    "\"%s\" has no choices, or one twice\nlist each once; letter case tells none "
                    "apart",
                    parameter->name);
    }
}

static void check_preset(const ll_reading *reading, const ll_parameter *parameter) {
    if (parameter->flags & LL_REQUIRED) {
        ll_conclude(LL_CHECK_FAILED,
                    "\"%s\" is required, so its preset is never used\ndrop .preset or LL_REQUIRED",
                    parameter->name);
    }
    if (!ll_check_value(reading, parameter, NULL, LL_NOWHERE)) {
        ll_conclude(
            LL_CHECK_FAILED,
            "the preset of \"%s\" is refused: %s\nchange .preset, or .type, .min or .max: %s",
            parameter->name, reading->error->cause, reading->error->hint);
    }
}

static void check_table(const ll_reading *reading, const ll_parameter *const *table) {
    for (const ll_parameter *const *each = table; *each; each++) {
        const ll_parameter *parameter = *each;
        const char *name = parameter->name;
        check_name("parameter", name);
        if (ll_parameter_named(table, name) != parameter) {
            ll_conclude(LL_CHECK_FAILED, "it has the parameter \"%s\" twice\nrename one", name);
        }
        if (!*parameter->help) {
            ll_conclude(LL_CHECK_FAILED,
                        "the help of \"%s\" is empty\nsay in .help what it does, and in what unit",
                        name);
        }
        if (parameter->type == LL_CHOICE) {
            check_choices(parameter);
        }
        check_table(reading, parameter->members);
        if (parameter->preset) {
            check_preset(reading, parameter);
        }
    }
}

static void check_receiver(const ll_context *context, const ll_component *sender,
                           const char *entry) {
    const char *colon = strstr(entry, ": ");
    const ll_component *receiver =
        ll_lookup(context, ll_trial_text("%.*s", (int)(colon - entry), entry), colon + 2);
    if (!receiver) {
        ll_conclude(LL_CHECK_FAILED,
                    "no plugin provides its receiver \"%s\"\nlist that in LL_MODULE, or name its "
                    "folder with --plugin-path",
                    entry);
    }
    if (receiver->role != LL_ROLE_RECEIVE ||
        (receiver->undoes && !ll_same_name(receiver->undoes, sender->offers))) {
        ll_conclude(LL_CHECK_FAILED,
                    "its receiver \"%s\" does not undo it\nthat needs LL_ROLE_RECEIVE, and the "
                    "same id in .undoes as this has in .offers",
                    entry);
    }
}

void ll_try_descriptor(const void *c) {
    const ll_context *context = ((const ll_case *)c)->context;
    const ll_component *component = ((const ll_case *)c)->component;
    ll_arena arena = {0};
    ll_error error;
    ll_blame_crash_on("its descriptor, whose lists must end with NULL, and whose presets must not "
                      "nest without end");
    check_name("kind", component->kind);
    check_name("type", component->type);
    if (!*component->summary || !*component->version) {
        ll_conclude(LL_CHECK_FAILED, "its summary or version is empty\n\"linkloom list\" shows the "
                                     "one, and saved results are keyed by the other");
    }
    if ((component->role == LL_ROLE_ANALYSIS) != ll_same_name(component->kind, LL_KIND_ANALYSIS) ||
        (component->role == LL_ROLE_ANALYSIS && !component->replaces)) {
        ll_conclude(LL_CHECK_FAILED, "it is only half an analysis\none has LL_KIND_ANALYSIS, "
                                     "LL_ROLE_ANALYSIS and .replaces");
    }
    for (size_t i = 0; component->receivers && component->receivers[i]; i++) {
        check_receiver(context, component, component->receivers[i]);
    }
    check_table(&(ll_reading){&arena, context, "", &error, NULL}, component->parameters);
}
