/* Calls a plugin's `configure`, and gives it the host's services while it runs. */
#include "host/random/random.h"
#include "host/wiring/wiring.h"

enum {
    QUICK_STEPS = 1 << 24 /* some hundredths of a second */
};

typedef struct configuring {
    ll_config config; /* first, so that a plugin's pointer leads back here */
    ll_experiment *experiment;
    ll_instance *instance; /* the stage that this is, or is nested in */
    const ll_checked *values;
    ll_extensions *extensions;
    uint64_t seed, stream_number;
    size_t depth, n_nested;
    bool failed;
    bool has_heeded_partner; /* it has looked for the extension that its partner insists on */
    bool knows_shortcut;     /* it has looked for the one that explains the nearest shortcut */
    ll_port surplus;         /* takes the writes to an output that was refused */
} configuring;

static configuring *caller(ll_config *config) {
    return (configuring *)config;
}

static ll_arena *arena_of(const configuring *c) {
    return &c->experiment->plan_arena;
}

static const char *name_of(const configuring *c) {
    return ll_component_in_words(arena_of(c), c->values->component);
}

static ll_place place_of(const configuring *c, const char *parameter) {
    const ll_value *blamed = parameter ? ll_member(&c->values->value, parameter) : NULL;
    return (blamed ? ll_checked_of(blamed) : c->values)->place;
}

static ll_status refuse(ll_config *config, const char *parameter, const char *format, ...)
    LL_PRINTF(3);

static ll_status refuse(ll_config *config, const char *parameter, const char *format, ...) {
    configuring *c = caller(config);
    if (c->failed) {
        return LL_BAD_INPUT; /* the first cause is the real one */
    }
    ll_error *error = c->experiment->reading.error;
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(error, LL_BAD_INPUT, place_of(c, parameter), format, arguments);
    va_end(arguments);
    ll_error_prefix(error, ll_format(arena_of(c), "%s: ", name_of(c)));
    c->failed = true;
    return LL_BAD_INPUT;
}

static void *allocate(ll_config *config, size_t count, size_t item_bytes) {
    configuring *c = caller(config);
    const size_t bytes = ll_size_product(count, item_bytes);
    if (c->failed) {
        return NULL; /* or the first cause would be lost */
    }
    if (!ll_check_plan_bytes(c->experiment, c->values->place, bytes)) {
        ll_error_prefix(c->experiment->reading.error, ll_format(arena_of(c), "%s: ", name_of(c)));
        c->failed = true;
        return NULL;
    }
    void *memory = ll_arena_reserve(arena_of(c), bytes);
    if (!memory) {
        refuse(config, NULL, "there is no room for its plan of %zu MiB\nuse shorter frames",
               bytes >> 20);
    }
    return memory;
}

static void note(ll_config *config, const char *format, ...) LL_PRINTF(2);

static void note(ll_config *config, const char *format, ...) {
    const configuring *c = caller(config);
    va_list arguments;
    va_start(arguments, format);
    const char *text = ll_vformat(arena_of(c), format, arguments);
    va_end(arguments);
    c->instance->notes = ll_join(arena_of(c), c->instance->notes, "; ", text);
}

static void warn(ll_config *config, const char *parameter, const char *format, ...) LL_PRINTF(3);

static void warn(ll_config *config, const char *parameter, const char *format, ...) {
    const configuring *c = caller(config);
    va_list arguments;
    va_start(arguments, format);
    const char *text = ll_vformat(arena_of(c), format, arguments);
    va_end(arguments);
    ll_warn_once(&c->experiment->reading, place_of(c, parameter),
                 ll_format(arena_of(c), "%s: %s", name_of(c), text));
}

static void disclaim(ll_config *config, uint32_t traits, const char *reason) {
    const configuring *c = caller(config);
    ll_withdraw_traits(arena_of(c), c->instance, c->values->component, traits, reason);
}

static const char *doubt(ll_config *config, const char *const *vouching) {
    return ll_doubt_before(caller(config)->instance, vouching);
}

static bool has_room(ll_config *config, size_t count) {
    if (caller(config)->depth > 0) {
        refuse(config, NULL, "a nested component can have no ports or statistics");
    } else if (count == LL_MAX_PORTS) {
        refuse(config, NULL, "it has too many ports or statistics\nthe limit is %d of each",
               LL_MAX_PORTS);
    }
    return !caller(config)->failed;
}

static int agree(ll_config *config, const char *name, int level);

/* A shortcut that is only a choice is forbidden, and the stage is configured again without it. */
static void check_can_read(configuring *c, const char *name, uint32_t types) {
    const ll_signal *signal = ll_find_input(c->experiment, c->instance, name, types).signal;
    const ll_shortcut *shortcut = signal ? ll_shortcut_of(signal->producer) : NULL;
    if (shortcut && shortcut->is_taken && !c->knows_shortcut) {
        (void)agree(&c->config, LL_SHORTCUT_ID, 1);
        refuse(&c->config, NULL, "%s",
               shortcut->refusal ? shortcut->refusal
                                 : "its input has come by a forbidden shortcut");
    }
}

static const ll_port *input(ll_config *config, const char *name, uint32_t types, uint32_t flags,
                            size_t step) {
    configuring *c = caller(config);
    if (flags & ~(uint32_t)(LL_OPTIONAL | LL_PEEK | LL_ANY_AXES)) {
        refuse(config, NULL, "its input \"%s\" has a flag that is not for inputs", name);
    }
    check_can_read(c, name, types);
    if (!has_room(config, c->instance->n_inputs)) {
        return NULL;
    }
    const ll_port *port = ll_connect_input(c->experiment, c->instance, name, types, flags, step);
    c->failed = !port;
    return port;
}

static ll_port *output(ll_config *config, const char *name, ll_port_type type, size_t length,
                       size_t step) {
    configuring *c = caller(config);
    ll_instance *instance = c->instance;
    if (!has_room(config, instance->n_outputs)) {
        return &c->surplus;
    }
    ll_signal *signal = &instance->outputs[instance->n_outputs];
    *signal = (ll_signal){.port = {.size = sizeof(ll_port),
                                   .name = ll_format(arena_of(c), "%s", name),
                                   .type = type,
                                   .length = length},
                          .producer = instance,
                          .index = instance->n_outputs++,
                          .step = step};
    return &signal->port;
}

static void statistic(ll_config *config, const ll_statistic_form *theirs) {
    const configuring *c = caller(config);
    ll_statistic_form form;
    if (!LL_COPY_SIZED(ll_statistic_form, flags, &form, theirs)) {
        refuse(config, NULL, "a statistic's form " LL_LACKS_SIZE(ll_statistic_form));
    } else if (!form.name) {
        refuse(config, NULL, "it has a statistic without a name");
    } else if (form.flags & ~(uint32_t)(LL_AS_SHARES | LL_OPEN_ENDED)) {
        refuse(config, NULL, "its statistic \"%s\" has a flag that is not for statistics",
               form.name);
    }
    if (!has_room(config, c->instance->n_counters)) {
        return;
    }
    const char *unit = form.flags & LL_AS_SHARES ? "as shares"
                       : form.trials > 1         ? "per trial"
                                                 : "per frame";
    form.size = sizeof form;
    form.name = ll_format(arena_of(c), "%s", form.name);
    form.title = form.title ? ll_format(arena_of(c), "%s", form.title)
                            : ll_format(arena_of(c), "%s %s", form.name, unit);
    form.index = ll_format(arena_of(c), "%s",
                           form.index       ? form.index
                           : form.width > 1 ? "index"
                                            : "");
    form.width = ll_larger(form.width, 1);
    c->instance->has_trials[c->instance->n_counters] = form.trials > 0;
    form.trials = ll_larger(form.trials, 1);
    c->instance->counters[c->instance->n_counters++] = form;
}

static void offer(ll_config *config, const char *id, const void *data) {
    const configuring *c = caller(config);
    const ll_extension extension = {ll_format(arena_of(c), "%s", id), data};
    LL_APPEND(arena_of(c), ll_extension, c->extensions->items, c->extensions->count, extension);
}

static void insist(ll_config *config, const char *id, const void *data) {
    const configuring *c = caller(config);
    offer(config, id, data);
    c->instance->insisted = ll_format(arena_of(c), "%s", id);
}

static const void *find(ll_config *config, const char *id) {
    configuring *c = caller(config);
    const ll_instance *partner = c->instance->partner;
    c->has_heeded_partner |= partner && ll_same_name(partner->insisted, id);
    const ll_shortcut *shortcut = ll_find_extension(c->instance, LL_SHORTCUT_ID);
    c->knows_shortcut |= shortcut && ll_same_name(shortcut->id, id);
    const ll_extension *own = &c->experiment->own_extension;
    return ll_same_name(own->id, id) ? own->data : ll_find_extension(c->instance, id);
}

/* The key of a stage or nested component: nothing in it tells its variant or its neighbours. */
static ll_stream stream_of(const configuring *c, size_t ordinal) {
    ll_stream stream = ll_stream_derive((ll_stream){c->seed}, c->depth);
    stream = ll_stream_derive_text(stream, c->values->component->kind);
    return ll_stream_derive(ll_stream_derive(stream, ordinal), c->stream_number);
}

static void note_if_foreign(ll_experiment *experiment, const ll_component *component) {
    const ll_entry *entry = ll_entry_of(experiment->reading.context, component);
    bool is_new = entry && entry->file_hash;
    for (size_t i = 0; i < experiment->n_foreign_entries; i++) {
        is_new &= experiment->foreign_entries[i] != entry;
    }
    if (is_new) {
        LL_APPEND(&experiment->arena, const ll_entry *, experiment->foreign_entries,
                  experiment->n_foreign_entries, entry);
    }
}

static bool call_configure(configuring *c, size_t ordinal) {
    ll_experiment *experiment = c->experiment;
    const ll_component *component = c->values->component;
    if (!ll_check_not_cancelled(experiment->reading.context, experiment->reading.error)) {
        return false;
    }
    note_if_foreign(experiment, component);
    c->config.size = sizeof(ll_config);
    c->config.host = &experiment->host;
    c->config.parameters = &c->values->value;
    c->config.stream = stream_of(c, ordinal);
    c->config.foreign_data = experiment->foreign_data;
    const ll_status status = component->configure(&c->config);
    if (status == LL_OK && component->destroy) {
        const ll_cleanup cleanup = {component->destroy, c->config.plan};
        LL_APPEND(arena_of(c), ll_cleanup, experiment->cleanups, experiment->n_cleanups, cleanup);
    }
    if (component->role != LL_ROLE_ANALYSIS) {
        disclaim(&c->config, ~component->traits, NULL);
    }
    if (status != LL_OK && !c->failed) {
        return ll_fail(experiment->reading.error, c->values->place,
                       "the %s failed to configure, and gave no reason", name_of(c));
    }
    return !c->failed;
}

static const void *nest(ll_config *config, const ll_value *value, const char *id,
                        const void *request) {
    configuring *parent = caller(config);
    if (!value || !ll_checked_of(value)->component || parent->depth == LL_MAX_NESTING) {
        refuse(config, NULL, "it nests something that is no component, or nests without end");
        return NULL;
    }
    ll_extensions extensions = {0};
    const ll_checked *values = ll_checked_of(value);
    configuring child = {
        .config = {.request = request},
        .experiment = parent->experiment,
        .instance = parent->instance,
        .values = values,
        .extensions = &extensions,
        .seed = parent->seed,
        .stream_number = ll_stream_derive((ll_stream){parent->stream_number}, values->stream).key,
        .depth = parent->depth + 1};
    if (parent->failed || !call_configure(&child, parent->n_nested++)) {
        parent->failed = true;
        return NULL;
    }
    const void *extension = ll_extension_in(&extensions, id);
    if (!extension) {
        refuse(config, value->name, "it cannot use the %s\nthat lacks the extension %s",
               name_of(&child), id);
    }
    return extension;
}

static const ll_value *component(ll_config *config, const char *kind, const char *yaml) {
    configuring *c = caller(config);
    ll_parameter *parameter = LL_NEW(arena_of(c), ll_parameter, 1);
    *parameter = (ll_parameter){.name = kind, .type = LL_COMPONENT, .kind = kind, .preset = yaml};
    const ll_checked *checked =
        c->failed ? NULL
                  : ll_check_value(&c->experiment->reading, parameter, NULL, c->values->place);
    c->failed = !checked;
    return checked ? &checked->value : NULL;
}

static int agree(ll_config *config, const char *name, int level) {
    ll_experiment *experiment = caller(config)->experiment;
    if (strcmp(name, LL_SHORTCUT_ID) == 0) {
        name = ll_shortcut_topic(&experiment->plan_arena, caller(config)->instance);
        level = experiment->allows_shortcuts ? level : 1;
    }
    for (size_t i = 0; i < experiment->n_topics; i++) {
        ll_topic *topic = &experiment->topics[i];
        if (strcmp(topic->name, name) == 0) {
            topic->highest = level > topic->highest ? level : topic->highest;
            return topic->highest;
        }
    }
    const ll_topic topic = {ll_format(&experiment->arena, "%s", name), level, level};
    LL_APPEND(&experiment->arena, ll_topic, experiment->topics, experiment->n_topics, topic);
    return level;
}

bool ll_has_postponed(const ll_experiment *experiment) {
    return experiment->is_rehearsal && experiment->steps_asked_for > QUICK_STEPS;
}

static bool postpone(ll_config *config, double steps) {
    caller(config)->experiment->steps_asked_for += steps;
    return ll_has_postponed(caller(config)->experiment);
}

void ll_host_fill_configure(ll_host *host) {
    host->allocate = allocate;
    host->refuse = refuse;
    host->note = note;
    host->input = input;
    host->output = output;
    host->statistic = statistic;
    host->offer = offer;
    host->find = find;
    host->nest = nest;
    host->component = component;
    host->agree = agree;
    host->postpone = postpone;
    host->warn = warn;
    host->disclaim = disclaim;
    host->doubt = doubt;
    host->insist = insist;
}

const void *ll_nest_alone(ll_experiment *experiment, const char *kind, const char *yaml,
                          const char *id, const void *request) {
    static const ll_component stand_in = {.kind = "caller", .type = "library"};
    const ll_checked values = {.component = &stand_in};
    ll_instance instance = {0};
    configuring parent = {
        .experiment = experiment, .instance = &instance, .values = &values, .seed = 1};
    return nest(&parent.config, component(&parent.config, kind, yaml), id, request);
}

static bool check_output_flags(configuring *c) {
    for (size_t i = 0; i < c->instance->n_outputs; i++) {
        const ll_port *port = &c->instance->outputs[i].port;
        if (port->flags & ~(uint32_t)LL_OPTIONAL) {
            refuse(&c->config, NULL, "its output \"%s\" has a flag that is not for outputs",
                   port->name);
        }
    }
    return !c->failed;
}

static bool check_heeded_partner(configuring *c) {
    const ll_instance *partner = c->instance->partner;
    if (partner && partner->insisted && !c->has_heeded_partner && c->instance->component->undoes &&
        !c->instance->forward) {
        refuse(
            &c->config, NULL,
            "it cannot undo the %s with these parameters\nit would have to read the extension %s",
            ll_component_in_words(arena_of(c), partner->component), partner->insisted);
    }
    return !c->failed;
}

static bool check_leaves_work_to_parts(configuring *c) {
    const ll_instance *instance = c->instance;
    if (instance->n_outputs || instance->n_counters) {
        refuse(&c->config, NULL, "it is made of parts, but has outputs or statistics of its own");
    } else if (instance->component->role == LL_ROLE_TRANSMIT && !instance->n_parts) {
        refuse(&c->config, NULL, "it is made of parts, but has added none");
    }
    return !c->failed;
}

ll_instance *ll_composite_of(ll_config *config, ll_experiment **experiment) {
    const configuring *c = caller(config);
    const ll_component *own = c->values->component;
    if (!(own->flags & LL_MADE_OF_PARTS) || own->role != LL_ROLE_TRANSMIT) {
        refuse(config, NULL, "only a transmit stage with the flag LL_MADE_OF_PARTS can add parts");
    }
    *experiment = c->experiment;
    return c->failed ? NULL : c->instance;
}

void ll_abandon_configure(ll_config *config) {
    configuring *c = caller(config);
    ll_error_prefix(c->experiment->reading.error, ll_format(arena_of(c), "%s: ", name_of(c)));
    c->failed = true;
}

static void describe_loops(const ll_instance *instance, ll_config *config) {
    for (const ll_loop *loop = ll_loop_of(instance); loop; loop = loop->outer) {
        if (!loop->decoder) {
            config->n_transmissions = loop->n_turns;
            config->redundancy_versions = loop->redundancy_versions;
            config->n_symbols = ll_frame_length(&ll_symbols_before(instance)->port);
            continue;
        }
        config->n_passes = loop->n_turns;
        /* Of a composite's parts, the first that can and has no way back. */
        config->is_asked_for_extrinsic =
            ll_outermost(instance)->stage == loop->decoder &&
            (instance->component->traits & LL_GIVES_EXTRINSIC) &&
            (!instance->component->way_back || instance->stage == loop->decoder) &&
            !ll_carried_port(instance, LL_PORT_EXTRINSIC);
    }
}

bool ll_call_configure(ll_experiment *experiment, ll_instance *instance) {
    const ll_stage *stage = instance->stage;
    configuring c = {.config.request = stage->request,
                     .experiment = experiment,
                     .instance = instance,
                     .values = stage->values,
                     .extensions = &instance->extensions,
                     .seed = instance->seed,
                     .stream_number = stage->values->stream};
    describe_loops(instance, &c.config);
    if (instance->partner && stage->component->undoes) {
        const ll_component *sender = instance->partner->component;
        const char *id =
            ll_undoes(stage->component, sender) ? sender->offers : stage->component->undoes;
        c.config.partner = ll_extension_in(&instance->partner->extensions, id);
        if (!c.config.partner) {
            return ll_refuse(experiment->reading.error, stage->place,
                             "the %s cannot undo the %s\nthat does not offer %s", name_of(&c),
                             ll_component_in_words(arena_of(&c), sender), id);
        }
    }
    /* Sinks draw alike, so they settle a tie the same way, and adding one changes no count. */
    const bool ok = call_configure(&c, stage->component->role == LL_ROLE_SINK ? 0 : stage->ordinal);
    instance->config = c.config;
    return ok && check_heeded_partner(&c) && check_output_flags(&c) &&
           (!(stage->component->flags & LL_MADE_OF_PARTS) || check_leaves_work_to_parts(&c));
}
