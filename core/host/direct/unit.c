/* One stage of a pipeline on the caller's frames. */
#include "host/direct/partial_chain.h"

#include <math.h>

#define MAX_DB 200

struct ll_unit {
    ll_arena arena;
    ll_partial_chain partial;
    ll_unit_info info;
    ll_point point;
    bool needs_noise_level;
};

/* ---- Finding the stage ---- */

/* Its id, or "kind: type". */
static const char *full_name(ll_arena *arena, const ll_stage *stage) {
    return stage->id ? stage->id : ll_format(arena, "%s: %s", stage->kind, stage->component->type);
}

static bool answers_to(ll_arena *arena, const ll_stage *stage, const char *name) {
    return ll_same_name(name, stage->kind) ||
           ll_same_name(name, ll_format(arena, "%s: %s", stage->kind, stage->component->type));
}

static const ll_stage *stage_named(ll_unit *unit, const char *name, ll_error *error) {
    const ll_chain *chain = &unit->partial.variant->link->chain;
    ll_guess guess = ll_guess_start(&unit->arena, name);
    const ll_stage *found = NULL;
    const char *names = NULL;
    size_t n_found = 0;
    for (size_t i = 0; i < chain->n_stages; i++) {
        const ll_stage *stage = chain->stages[i];
        if (ll_same_name(stage->id, name)) {
            return stage;
        }
        if (answers_to(&unit->arena, stage, name)) {
            found = stage;
            names = ll_join(&unit->arena, names, "\" or \"", full_name(&unit->arena, stage));
            n_found++;
        }
        ll_guess_consider(&guess, stage->id ? stage->id : stage->kind);
    }
    if (n_found == 0) {
        ll_refuse(error, chain->place, "the chain has no stage \"%s\"\n%s", name,
                  ll_guess_hint(&guess, "stages"));
    } else if (n_found > 1) {
        ll_refuse(error, chain->place,
                  "\"%s\" could mean %zu stages\nask for \"%s\", or give the stage an \"id\"", name,
                  n_found, names);
    }
    return n_found == 1 ? found : NULL;
}

/* ---- Wiring ---- */

/* So a decoder needs no modulator and no channel to be written. */
static bool lacks_llrs(const ll_partial_chain *x, size_t index) {
    const ll_chain *chain = &x->variant->link->chain;
    if (index == 0 || chain->stages[index - 1]->component->role >= LL_ROLE_CHANNEL ||
        chain->stages[index]->component->role <= LL_ROLE_CHANNEL) {
        return false;
    }
    const ll_signal *data = ll_data_output(x->variant->instances[index - 1]);
    return data && data->port.type == LL_BITS;
}

/* Its request is the list of the ports that it gives. */
static ll_status configure_further_ports(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, UINT32_MAX, LL_PEEK | LL_ANY_AXES, 0);
    if (data && data->outer) {
        return host->refuse(config, NULL,
                            "they cannot be shared out to each %s\nuse a chain with one alone",
                            data->outer->name);
    }
    for (const ll_port *const *port = config->request; *port; port++) {
        host->output(config, (*port)->name, (*port)->type, (*port)->length, 0);
    }
    return data ? LL_OK : LL_BAD_INPUT;
}

static const ll_component further_ports = {.kind = "input",
                                           .type = "further ports",
                                           .role = LL_ROLE_RECEIVE,
                                           .configure = configure_further_ports,
                                           .known_axes = LL_NAMES(LL_AXIS_BLOCK, LL_AXIS_USER)};

/* The stages after the wanted one matter only for the energy budget. Gives false on an error. */
static bool configure_stages(ll_partial_chain *x, const ll_stage *wanted,
                             const ll_port *const *ports, size_t *wanted_at) {
    ll_chain *chain = &x->variant->link->chain;
    const ll_instance *found = NULL;
    for (size_t i = 0; i < chain->n_stages; i++) {
        if (found && ((!found->component->set_point && !ll_needs_noise_level(found)) ||
                      chain->stages[i]->component->role == LL_ROLE_SINK)) {
            chain->n_stages = i;
            break;
        }
        if (lacks_llrs(x, i)) {
            ll_partial_insert_llrs(x, i, ll_data_output(x->variant->instances[i - 1]));
        } else if (ports && chain->stages[i] == wanted) {
            ll_partial_insert(x, i, &further_ports);
            chain->stages[i]->request = (const void *)ports;
            ports = NULL;
        }
        const bool is_wanted = chain->stages[i] == wanted;
        /* A sink is of no use without the bits that were sent, so it gets them as an input. */
        x->experiment->foreign_data = is_wanted && wanted->component->role != LL_ROLE_SINK;
        if (!ll_partial_configure(x, i)) {
            return false;
        }
        if (is_wanted) {
            found = x->variant->instances[i];
            *wanted_at = i;
        }
    }
    return true;
}

static const ll_port *const *data_first(ll_arena *arena, const ll_instance *instance) {
    const ll_port **ports = LL_NEW(arena, const ll_port *, instance->n_outputs);
    const ll_signal *data = ll_data_output(instance);
    size_t count = 0;
    if (data) {
        ports[count++] = &data->port;
    }
    for (size_t i = 0; i < instance->n_outputs; i++) {
        if (&instance->outputs[i] != data) {
            ports[count++] = &instance->outputs[i].port;
        }
    }
    return ports;
}

static void describe(ll_unit *unit) {
    const ll_partial_chain *x = &unit->partial;
    const ll_instance *stage = x->last;
    const ll_statistic_form **statistics =
        LL_NEW(&unit->arena, const ll_statistic_form *, stage->n_counters);
    for (size_t i = 0; i < stage->n_counters; i++) {
        statistics[i] = &stage->counters[i];
    }
    unit->info = (ll_unit_info){.component = stage->component,
                                .parameters = stage->parameters,
                                .n_inputs = x->feed.n_outputs,
                                .inputs = data_first(&unit->arena, &x->feed),
                                .n_outputs = stage->n_outputs,
                                .outputs = data_first(&unit->arena, stage),
                                .n_statistics = stage->n_counters,
                                .statistics = statistics};
}

static bool set_point(ll_unit *unit, double db, ll_error *error) {
    unit->info.point = NULL;
    if (!ll_partial_set_point(&unit->partial, db, error)) {
        return false;
    }
    unit->point = ll_point_at(&unit->partial.variant->energy, db);
    unit->info.point = unit->needs_noise_level ? &unit->point : NULL;
    return true;
}

static bool wire_unit(ll_unit *unit, const char *name, const ll_port *const *ports,
                      ll_error *error) {
    ll_partial_chain *x = &unit->partial;
    ll_link *link = x->variant->link;
    const ll_stage *stage = stage_named(unit, name, error);
    size_t index = 0;
    if (!stage || !configure_stages(x, stage, ports, &index)) {
        return false;
    }
    const ll_instance *instance = x->variant->instances[index];
    if (!instance->n_outputs && !instance->n_counters) {
        return ll_refuse(error, stage->place,
                         "the %s puts out no port and no statistic here\nleave it out, and hand "
                         "the ports on as they are",
                         ll_component_in_words(&unit->arena, stage->component));
    }
    unit->needs_noise_level = ll_needs_noise_level(instance);
    ll_settle_energy(x->variant);
    link->chain.n_stages = index + 1;
    const double db = link->info.n_points ? link->info.points_db[0] : (double)NAN;
    if (!ll_partial_start(x, index, db, error)) {
        return false;
    }
    describe(unit);
    return (unit->needs_noise_level && isnan(db)) || set_point(unit, db, error);
}

ll_unit *ll_unit_open_with_ports(const ll_context *context, const ll_pipeline *pipeline,
                                 const char *variant, const char *stage,
                                 const ll_port *const *ports, ll_error *error) {
    ll_unit *volatile unit = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_unit_close(unit);
        return NULL;
    }
    ll_arena arena = {0};
    unit = LL_NEW(&arena, ll_unit, 1);
    unit->arena = arena;
    if (ll_partial_open(&unit->partial, context, pipeline, variant, error) &&
        wire_unit(unit, stage ? stage : "", ports, error)) {
        return unit;
    }
    ll_unit_close(unit);
    return NULL;
}

ll_unit *ll_unit_open(const ll_context *context, const ll_pipeline *pipeline, const char *variant,
                      const char *stage, ll_error *error) {
    return ll_unit_open_with_ports(context, pipeline, variant, stage, NULL, error);
}

const ll_unit_info *ll_unit_describe(const ll_unit *unit) {
    return &unit->info;
}

void ll_unit_close(ll_unit *unit) {
    if (unit) {
        ll_partial_close(&unit->partial);
        ll_arena_free(&unit->arena);
    }
}

/* ---- Using it ---- */

static ll_status set_noise_level(ll_unit *unit, double db, bool is_esn0, ll_error *error) {
    if (!(fabs(db) <= MAX_DB)) {
        ll_refuse(error, LL_NOWHERE, "%g dB is no noise level\nit takes -%d to %d", db, MAX_DB,
                  MAX_DB);
        return LL_BAD_INPUT;
    }
    unit->partial.variant->energy.points_are_esn0 = is_esn0;
    return !unit->needs_noise_level || set_point(unit, db, error) ? LL_OK : error->status;
}

ll_status ll_unit_set_ebn0(ll_unit *unit, double db, ll_error *error) {
    return set_noise_level(unit, db, false, error);
}

ll_status ll_unit_set_esn0(ll_unit *unit, double db, ll_error *error) {
    return set_noise_level(unit, db, true, error);
}

void ll_unit_seek(ll_unit *unit, uint64_t frame) {
    unit->partial.first_frame = frame;
}

typedef struct name_list {
    const char *what;
    size_t count;
    const char *names[LL_MAX_PORTS];
} name_list;

/* The data has arguments of its own, so it is not among them. */
static name_list side_ports(const char *what, const ll_instance *instance) {
    name_list list = {.what = what, .count = instance->n_outputs};
    for (size_t i = 0; i < list.count; i++) {
        const ll_signal *signal = &instance->outputs[i];
        list.names[i] = signal == ll_data_output(instance) ? NULL : signal->port.name;
    }
    return list;
}

static bool find_name(const ll_unit *unit, const name_list *list, const char *name, size_t *index,
                      ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    for (*index = 0; *index < list->count; (*index)++) {
        if (ll_same_name(list->names[*index], name)) {
            return true;
        }
    }
    ll_arena arena = {0};
    const char *known = NULL;
    for (size_t i = 0; i < list->count; i++) {
        known = list->names[i] ? ll_join(&arena, known, ", ", list->names[i]) : known;
    }
    ll_refuse(error, unit->partial.last->stage->place, "the %s has no %s \"%s\" to bind\n%s%s",
              ll_component_in_words(&arena, unit->info.component), list->what, name ? name : "",
              known ? "in this chain it has: " : "in this chain it has none", known ? known : "");
    ll_arena_free(&arena);
    return false;
}

ll_status ll_unit_bind_input(ll_unit *unit, const char *name, const void *values, ll_error *error) {
    const name_list list = side_ports("input", &unit->partial.feed);
    size_t index = 0;
    if (!find_name(unit, &list, name, &index, error)) {
        return error->status;
    }
    unit->partial.inputs[index] = values;
    return LL_OK;
}

ll_status ll_unit_bind_output(ll_unit *unit, const char *name, void *values, ll_error *error) {
    const name_list list = side_ports("output", unit->partial.last);
    size_t index = 0;
    if (!find_name(unit, &list, name, &index, error)) {
        return error->status;
    }
    unit->partial.outputs[index] = values;
    return LL_OK;
}

ll_status ll_unit_bind_statistic(ll_unit *unit, const char *name, int64_t *values,
                                 ll_error *error) {
    name_list list = {.what = "statistic", .count = unit->info.n_statistics};
    for (size_t i = 0; i < list.count; i++) {
        list.names[i] = unit->info.statistics[i]->name;
    }
    size_t index = 0;
    if (!find_name(unit, &list, name, &index, error)) {
        return error->status;
    }
    unit->partial.statistics[index] = values;
    return LL_OK;
}

ll_status ll_unit_process(ll_unit *unit, const void *input, size_t n_frames, void *output,
                          ll_error *error) {
    ll_partial_chain *x = &unit->partial;
    const ll_signal *data_in = ll_data_output(&x->feed);
    const ll_signal *data_out = ll_data_output(x->last);
    const bool lacks_noise_level = unit->needs_noise_level && !unit->info.point;
    if (lacks_noise_level || (output && !data_out)) {
        ll_refuse(error, x->last->stage->place, "the %s \"%s\" %s", unit->info.component->kind,
                  unit->info.component->type,
                  lacks_noise_level ? "needs a noise level\ncall ll_unit_set_ebn0 or "
                                      "ll_unit_set_esn0, or add a key like \"ebn0_db: 2\""
                                    : "puts out no data\npass NULL for it, and bind what it gives");
        return LL_BAD_INPUT;
    }
    if (data_in) {
        x->inputs[data_in->index] = input;
    }
    if (data_out) {
        x->outputs[data_out->index] = output;
    }
    return ll_partial_run(x, n_frames, error) ? LL_OK : error->status;
}
