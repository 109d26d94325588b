#include "host/direct/partial_chain.h"

#include <math.h>

enum {
    SLICES_PER_COPY = 16 /* a cache line of each frame */
};

static size_t values_in(const ll_port *port) {
    return port->length * ll_port_width(port);
}

/* ---- The feed and the drain ---- */

/* A batch is whole tiles, so it has lanes before and after the caller's frames. Those repeat the
 * nearest frame, for zeros would be no valid variance. */
static size_t frame_in_lane(const ll_partial_chain *x, size_t tile, size_t lane) {
    const uint64_t frame =
        x->batch.first_frame + ll_smaller(tile * LL_LANES + lane, x->batch.n_frames - 1);
    return frame > x->first_frame ? frame - x->first_frame : 0;
}

static void feed_tile(const ll_partial_chain *x, size_t index, size_t tile, void *lanes) {
    const ll_port *port = &x->feed.outputs[index].port;
    const size_t n_slices = values_in(port);
    if (port->type == LL_BITS) {
        memset(lanes, 0, n_slices * sizeof(uint64_t));
    }
    for (size_t first = 0; first < n_slices; first += SLICES_PER_COPY) {
        const size_t end = ll_smaller(first + SLICES_PER_COPY, n_slices);
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            const size_t start = frame_in_lane(x, tile, lane) * n_slices;
            for (size_t slice = first; port->type == LL_BITS && slice < end; slice++) {
                const bool bit = ((const uint8_t *)x->inputs[index])[start + slice];
                ((uint64_t *)lanes)[slice] |= (uint64_t)bit << lane;
            }
            for (size_t slice = first; port->type != LL_BITS && slice < end; slice++) {
                ((float *)lanes)[slice * LL_LANES + lane] =
                    ((const float *)x->inputs[index])[start + slice];
            }
        }
    }
}

static ll_status feed(ll_worker *worker, const ll_work *work) {
    const ll_partial_chain *x = worker->plan;
    for (size_t i = 0; i < x->feed.n_outputs; i++) {
        for (size_t tile = 0; tile < work->n_tiles; tile++) {
            feed_tile(x, i, tile, ll_tile_of(work->outputs[i], tile));
        }
    }
    return LL_OK;
}

static void deliver_statistics(const ll_partial_chain *x, uint64_t frame) {
    const ll_node_plan *node = x->variant->nodes[x->variant->n_nodes - 2];
    for (size_t i = 0; i < x->last->n_counters; i++) {
        const size_t width = x->last->counters[i].width;
        const int64_t *records = ll_records_at(x->experiment, &x->batch, node->record_offsets[i]);
        if (x->statistics[i]) {
            memcpy(x->statistics[i] + (frame - x->first_frame) * width,
                   records + (frame - x->batch.first_frame) * width, width * sizeof(int64_t));
        }
    }
}

static void deliver_records(const ll_partial_chain *x, uint64_t frame) {
    int64_t *next = x->records + (frame - x->first_frame) * x->variant->record_width;
    for (size_t i = 0; i < x->variant->n_records; i++) {
        const ll_record *record = &x->variant->records[i];
        const size_t width = record->counter.width;
        const int64_t *values = ll_records_at(x->experiment, &x->batch, record->offset);
        memcpy(next, values + (frame - x->batch.first_frame) * width, width * sizeof *next);
        next += width;
    }
}

static ll_status drain(ll_worker *worker, const ll_work *work) {
    const ll_partial_chain *x = worker->plan;
    if (work->first_frame < x->first_frame) {
        return LL_OK;
    }
    for (size_t i = 0; i < x->drain.n_inputs; i++) {
        const ll_port *port = &x->drain.inputs[i].signal->port;
        const size_t bytes = values_in(port) * (port->type == LL_BITS ? 1 : sizeof(float));
        if (x->outputs[i]) {
            memcpy((char *)x->outputs[i] + (work->first_frame - x->first_frame) * bytes,
                   work->inputs[i]->data, bytes);
        }
    }
    deliver_statistics(x, work->first_frame);
    if (x->records) {
        deliver_records(x, work->first_frame);
    }
    return LL_OK;
}

static const ll_component feed_component = {
    .kind = "input", .type = "frames", .layout = LL_LAYOUT_LANES, .process = feed};
static const ll_component drain_component = {
    .kind = "output", .type = "frames", .layout = LL_LAYOUT_FRAME, .process = drain};

/* ---- Cutting the chain ---- */

/* Its request is the signal of the bits. */
static ll_status configure_llrs(ll_config *config) {
    const ll_signal *bits = config->request;
    if (!config->host->input(config, LL_PORT_DATA, UINT32_MAX, 0, 0) || !bits) {
        return LL_BAD_INPUT;
    }
    ll_port *llrs = config->host->output(config, LL_PORT_DATA, LL_LLRS, bits->port.length, 0);
    llrs->outer = bits->port.outer;
    return LL_OK;
}

bool ll_partial_open(ll_partial_chain *x, const ll_context *context, const ll_pipeline *pipeline,
                     const char *label, ll_error *error) {
    ll_experiment *experiment = x->experiment = ll_experiment_new(context, pipeline->path, error);
    ll_description *description = &experiment->description;
    ll_link *link = ll_describe(&experiment->reading, pipeline, description)
                        ? ll_link_labelled(experiment, label)
                        : NULL;
    if (!link) {
        return false;
    }
    ll_drop_loops(&link->chain);
    description->links = link;
    description->n_links = 1;
    x->variant = experiment->variants = LL_NEW(&experiment->arena, ll_variant, 1);
    x->variant->link = link;
    /* With room for ll_partial_insert_llrs, and for a unit's further ports. */
    x->variant->instances =
        LL_NEW(&experiment->arena, const ll_instance *, link->chain.n_stages + 2);
    return true;
}

static ll_stage *own_stage(ll_partial_chain *x, const ll_component *component) {
    const ll_place place = x->variant->link->chain.place;
    ll_checked *values = LL_NEW(&x->experiment->arena, ll_checked, 1);
    ll_stage *stage = LL_NEW(&x->experiment->arena, ll_stage, 1);
    *values = (ll_checked){.place = place, .component = component};
    *stage = (ll_stage){
        .kind = component->kind, .place = place, .component = component, .values = values};
    return stage;
}

void ll_partial_insert(ll_partial_chain *x, size_t index, const ll_component *component) {
    ll_chain *chain = &x->variant->link->chain;
    ll_stage **stages = LL_NEW(&x->experiment->arena, ll_stage *, chain->n_stages + 1);
    for (size_t i = 0; i < chain->n_stages; i++) {
        stages[i + (i >= index)] = chain->stages[i];
    }
    stages[index] = own_stage(x, component);
    chain->stages = stages;
    chain->n_stages++;
}

void ll_partial_insert_llrs(ll_partial_chain *x, size_t index, const ll_signal *bits) {
    ll_component *component = LL_NEW(&x->experiment->arena, ll_component, 1);
    const char **axes = LL_NEW(&x->experiment->arena, const char *, 2);
    axes[0] = bits && bits->port.outer ? bits->port.outer->name : NULL;
    *component = (ll_component){.kind = "input",
                                .type = "LLRs",
                                .role = LL_ROLE_CHANNEL,
                                .configure = configure_llrs,
                                .known_axes = axes};
    ll_partial_insert(x, index, component);
    x->variant->link->chain.stages[index]->request = bits;
}

bool ll_partial_configure(ll_partial_chain *x, size_t index) {
    x->variant->instances[index] = ll_instantiate(x->experiment, x->variant, index);
    return x->variant->instances[index] != NULL;
}

static ll_instance own_instance(ll_partial_chain *x, const ll_component *component) {
    return (ll_instance){.stage = own_stage(x, component),
                         .component = component,
                         .offspring = LL_NEW(&x->experiment->arena, ll_offspring, 1),
                         .config.plan = x};
}

static bool is_cut_off(const ll_partial_chain *x, size_t first, const ll_signal *signal) {
    for (size_t i = 0; signal && i < first; i++) {
        if (x->variant->instances[i] == ll_outermost(signal->producer)) {
            return true;
        }
    }
    return false;
}

/* Only the bits that were sent reach a stage without being carried there. */
static const char *name_as_asked_for(const ll_instance *instance, const ll_signal *signal) {
    for (size_t i = 0; i < instance->previous->n_carried; i++) {
        if (instance->previous->carried[i].signal == signal) {
            return signal->port.name;
        }
    }
    return LL_PORT_SENT;
}

/* NULL if the feed has no room for another port. */
static const ll_signal *fed_copy(ll_partial_chain *x, const ll_signal *signal, const char *name) {
    size_t index = 0;
    while (index < x->feed.n_outputs && !ll_same_name(x->feed.outputs[index].port.name, name)) {
        index++;
    }
    if (index == LL_MAX_PORTS) {
        return NULL;
    }
    x->feed.n_outputs = ll_larger(x->feed.n_outputs, index + 1);
    x->feed.outputs[index] =
        (ll_signal){.port = signal->port, .producer = &x->feed, .index = index};
    x->feed.outputs[index].port.name = name;
    x->feed.outputs[index].port.flags = 0;
    return &x->feed.outputs[index];
}

/* A part gets a view of the port that its stage would get whole. */
static const ll_signal *fed_signal(ll_partial_chain *x, const ll_instance *instance,
                                   const ll_signal *signal) {
    const ll_signal *whole = signal;
    size_t first = 0;
    for (; whole->whole; whole = whole->whole) {
        first += whole->first;
    }
    const ll_signal *fed = fed_copy(x, whole, name_as_asked_for(ll_outermost(instance), whole));
    return fed && whole != signal
               ? ll_new_view(&x->experiment->plan_arena, fed, first, signal->port.length)
               : fed;
}

static bool connect_to_feed(ll_partial_chain *x, size_t first, ll_instance *instance,
                            ll_error *error) {
    for (size_t i = 0; i < instance->n_inputs; i++) {
        const ll_signal **signal = &instance->inputs[i].signal;
        if (!is_cut_off(x, first, *signal)) {
            continue;
        }
        *signal = fed_signal(x, instance, *signal);
        if (!*signal) {
            return ll_refuse(error, instance->stage->place,
                             "the stages take too many ports from outside\nthe limit is %d",
                             LL_MAX_PORTS);
        }
    }
    bool ok = true;
    for (size_t i = 0; ok && i < instance->n_parts; i++) {
        ok = connect_to_feed(x, first, (ll_instance *)instance->parts[i], error);
    }
    return ok;
}

/* No other variant shares the instances, so their inputs can be changed. */
static bool cut_chain(ll_partial_chain *x, size_t first, ll_error *error) {
    ll_chain *chain = &x->variant->link->chain;
    const size_t n_stages = chain->n_stages - first + 2;
    const ll_instance **instances = LL_NEW(&x->experiment->arena, const ll_instance *, n_stages);
    x->feed = own_instance(x, &feed_component);
    x->drain = own_instance(x, &drain_component);
    instances[0] = &x->feed;
    instances[n_stages - 1] = &x->drain;
    for (size_t i = first; i < chain->n_stages; i++) {
        x->last = instances[i - first + 1] = x->variant->instances[i];
        if (!connect_to_feed(x, first, (ll_instance *)x->last, error)) {
            return false;
        }
    }
    for (size_t i = 0; i < x->last->n_outputs; i++) {
        x->drain.inputs[x->drain.n_inputs++].signal = &x->last->outputs[i];
    }
    x->variant->instances = instances;
    chain->n_stages = n_stages;
    chain->stages = LL_NEW(&x->experiment->arena, ll_stage *, n_stages);
    for (size_t i = 0; i < n_stages; i++) {
        chain->stages[i] = (ll_stage *)instances[i]->stage;
    }
    return true;
}

/* ---- Running ---- */

static bool pass_on_failure(const ll_partial_chain *x, ll_error *error) {
    *error = x->executor.error;
    return false;
}

bool ll_partial_start(ll_partial_chain *x, size_t first, double db, ll_error *error) {
    ll_experiment *experiment = x->experiment;
    experiment->foreign_data = true;
    if (!cut_chain(x, first, error)) {
        return false;
    }
    ll_add_nodes(experiment, x->variant);
    ll_schedule(experiment);
    if (!ll_plan_memory(experiment)) {
        return false;
    }
    x->batch.records = ll_arena_try(&experiment->arena, experiment->record_width,
                                    experiment->n_tiles * LL_LANES * sizeof(int64_t));
    if (!x->batch.records) {
        return ll_fail(error, LL_NOWHERE, "out of memory\nuse shorter frames");
    }
    if (!ll_executor_open(&x->executor, experiment)) {
        return pass_on_failure(x, error);
    }
    for (size_t i = 0; i < experiment->n_all_nodes; i++) {
        ll_call *call = &x->executor.calls[i];
        x->executor.is_needed[call->node->index] = true;
        ll_label_point(&call->hosted.worker, call->node->instance, db);
    }
    return true;
}

/* The draws stay those of the first point, so that a stage and its partner agree on them. */
bool ll_partial_set_point(ll_partial_chain *x, double db, ll_error *error) {
    if (!ll_check_point(x->experiment, x->variant, db, error)) {
        return false;
    }
    const ll_point point = ll_point_at(&x->variant->energy, db);
    for (size_t i = 0; i < x->experiment->n_all_nodes; i++) {
        ll_hosted_worker *hosted = &x->executor.calls[i].hosted;
        const ll_instance *instance = x->executor.calls[i].node->instance;
        const ll_component *component = x->executor.calls[i].node->functions;
        if (component->set_point && component->set_point(&hosted->worker, &point) != LL_OK) {
            return ll_blame_stage(instance, hosted, error);
        }
    }
    return true;
}

static bool check_input(const ll_port *port, const void *values, size_t n_frames, ll_error *error) {
    if (!values) {
        return ll_refuse(error, LL_NOWHERE,
                         "no array was given for the input \"%s\"\nit takes %zu values a frame",
                         port->name, values_in(port));
    }
    const size_t n_values = port->type == LL_BITS ? 0 : n_frames * values_in(port);
    for (size_t i = 0; i < n_values; i++) {
        const float value = ((const float *)values)[i];
        if (!isfinite(value) && (isnan(value) || port->type != LL_LLRS)) {
            return ll_refuse(error, LL_NOWHERE,
                             "the input \"%s\" is %s at position %zu of frame %zu\nboth count from "
                             "0; only an LLR may be infinite, and nothing NaN",
                             port->name, isnan(value) ? "NaN" : "infinite",
                             i % values_in(port) / ll_port_width(port), i / values_in(port));
        }
    }
    return true;
}

bool ll_partial_run(ll_partial_chain *x, size_t n_frames, ll_error *error) {
    for (size_t i = 0; n_frames && i < x->feed.n_outputs; i++) {
        if (!check_input(&x->feed.outputs[i].port, x->inputs[i], n_frames, error)) {
            return false;
        }
    }
    ll_batch *batch = &x->batch;
    for (size_t done = 0; done < n_frames;) {
        const size_t n_earlier = (x->first_frame + done) % LL_LANES;
        const size_t n_new =
            ll_smaller(n_frames - done, x->experiment->n_tiles * LL_LANES - n_earlier);
        batch->first_frame = x->first_frame + done - n_earlier;
        batch->n_frames = n_earlier + n_new;
        if (!ll_executor_run(&x->executor, batch)) {
            return pass_on_failure(x, error);
        }
        done += n_new;
    }
    x->first_frame += n_frames;
    return true;
}

void ll_partial_close(ll_partial_chain *x) {
    ll_executor_close(&x->executor);
    ll_experiment_free(x->experiment);
}
