/* Takes the place of a stage's functions, and calls them on fenced copies of all their memory. */
#include "conformance/conformance.h"

#include <math.h>

static const char port_hint[] =
    "a buffer holds `count` positions of the port's width, and its data starts at position `first`";

/* The ABI passes no pointer of ours, and a trial has its process to itself. */
static struct {
    ll_status (*configure)(ll_config *config);
    void *(*allocate)(ll_config *config, size_t count, size_t item_bytes);
    ll_component stage, way_back; /* as they were */
    bool is_nested, was_configured;
    ll_conditions conditions;
    const ll_config *configuring;
    struct plan_block *plans;
} watched = {.conditions.leftovers = LL_UNWRITTEN};

typedef struct plan_block {
    ll_fence fence;
    struct plan_block *next;
} plan_block;

typedef struct fenced_port {
    ll_fence fence;
    const char *words;
    ll_buffer buffer;
} fenced_port;

/* It lies where the host keeps the worker's state. */
typedef struct fenced_worker {
    ll_hosted_worker hosted; /* the one that the plugin sees */
    ll_call *call;
    const ll_component *functions; /* of the stage, or of its way back */
    bool is_within_tile;
    size_t tile;                          /* of a call to digest */
    bool outputs_are_begun, work_goes_on; /* from one such call to the next, and to process */
    ll_fence state, tile_state, scratch, entries, statistics[LL_MAX_PORTS];
    fenced_port inputs[LL_MAX_PORTS], outputs[LL_MAX_PORTS];
} fenced_worker;

#define OWN_OR_HOSTS(function)                                                                     \
    (watched.is_nested ? function " of the stage that nests it" : function)
#define NAME_IN(w, function)                                                                       \
    ((w)->functions == &watched.way_back ? function " of the way back" : OWN_OR_HOSTS(function))

void ll_set_conditions(ll_conditions conditions) {
    watched.conditions = conditions;
}

static void *fit(ll_fence *fence, size_t bytes) {
    return ll_fence_fit(fence, bytes, watched.conditions.leftovers);
}

/* ---- Plans ---- */

static void *allocate(ll_config *config, size_t count, size_t item_bytes) {
    void *memory = watched.allocate(config, count, item_bytes); /* it enforces the limits */
    if (!memory || config != watched.configuring) {
        return memory;
    }
    plan_block *block = ll_trial_memory(1, sizeof *block);
    block->next = watched.plans;
    watched.plans = block;
    return fit(&block->fence, count * item_bytes);
}

uint64_t ll_digest_of_plans(void) {
    uint64_t digest = 0;
    for (const plan_block *block = watched.plans; block; block = block->next) {
        digest += ll_digest(block->fence.data, block->fence.bytes);
    }
    return digest;
}

static ll_status configure(ll_config *config) {
    const ll_config *outer = watched.configuring;
    const char *before = ll_blame_crash_on("configure");
    watched.configuring = config;
    watched.was_configured = true;
    const ll_status status = watched.configure(config);
    watched.configuring = outer;
    ll_blame_crash_on(before);
    for (const plan_block *block = watched.plans; block && watched.conditions.seeks_stray_writes;
         block = block->next) {
        ll_fence_check(&block->fence, "configure", "a block from host->allocate",
                       "ask for as many items as you fill");
    }
    return status;
}

bool ll_was_configured(void) {
    return watched.was_configured;
}

static void destroy(const void *plan) {
    ll_blame_crash_on(OWN_OR_HOSTS("destroy"));
    watched.stage.destroy(plan);
    ll_blame_crash_on(NULL);
}

static ll_status check_point(ll_worker *worker, const ll_point *point) {
    ll_blame_crash_on(OWN_OR_HOSTS("check_point"));
    const ll_status status = watched.stage.check_point(worker, point);
    ll_blame_crash_on(NULL);
    return status;
}

/* ---- Workers ---- */

static ll_worker *enter(fenced_worker *w, const char *function) {
    w->hosted.worker.point_label = w->call->hosted.worker.point_label;
    w->hosted.worker.stream = w->call->hosted.worker.stream;
    ll_fence_fill(&w->scratch);
    ll_blame_crash_on(function);
    return &w->hosted.worker;
}

static ll_status leave(const fenced_worker *w, ll_status status) {
    const char *function = ll_blame_crash_on(NULL);
    w->call->hosted.gave_reason = w->hosted.gave_reason;
    if (watched.conditions.seeks_stray_writes) {
        ll_fence_check(&w->state, function, "its state", "raise config->state_bytes");
        ll_fence_check(&w->tile_state, function, "its tile_state",
                       "raise config->tile_state_bytes");
        ll_fence_check(&w->scratch, function, "its scratch", "raise config->scratch_bytes");
    }
    return status;
}

static ll_status create_worker(ll_worker *worker) {
    fenced_worker *w = ll_trial_memory(1, sizeof *w);
    w->call = (ll_call *)worker;
    w->hosted = w->call->hosted;
    worker->state = w;
    const ll_instance *instance = w->call->node->instance;
    w->functions = instance->forward ? &watched.way_back : &watched.stage;
    const ll_experiment *experiment =
        (const ll_experiment *)((const char *)worker->host - offsetof(ll_experiment, host));
    w->hosted.worker.state = fit(&w->state, instance->config.state_bytes);
    w->hosted.worker.tile_state =
        fit(&w->tile_state, experiment->n_tiles * instance->config.tile_state_bytes);
    w->hosted.worker.scratch = fit(&w->scratch, instance->config.scratch_bytes);
    for (size_t i = 0; i < instance->n_inputs; i++) {
        const ll_signal *signal = instance->inputs[i].signal;
        w->inputs[i].words = ll_trial_text("its input \"%s\"", signal ? signal->port.name : "");
    }
    for (size_t i = 0; i < instance->n_outputs; i++) {
        w->outputs[i].words = ll_trial_text("its output \"%s\"", instance->outputs[i].port.name);
    }
    return w->functions->create_worker
               ? leave(w, w->functions->create_worker(enter(w, NAME_IN(w, "create_worker"))))
               : LL_OK;
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    fenced_worker *w = worker->state;
    return leave(w, w->functions->set_point(enter(w, NAME_IN(w, "set_point")), point));
}

static void destroy_worker(ll_worker *worker) {
    fenced_worker *w = worker->state;
    if (w->functions->destroy_worker) {
        w->functions->destroy_worker(enter(w, NAME_IN(w, "destroy_worker")));
        leave(w, LL_OK);
    }
    ll_fence_free(&w->state);
    ll_fence_free(&w->tile_state);
    ll_fence_free(&w->scratch);
    ll_fence_free(&w->entries);
    for (size_t i = 0; i < LL_MAX_PORTS; i++) {
        ll_fence_free(&w->statistics[i]);
        ll_fence_free(&w->inputs[i].fence);
        ll_fence_free(&w->outputs[i].fence);
    }
}

/* ---- Ports. One without a step is handed over whole, so it is copied once for all strips. ---- */

static size_t value_bytes(const ll_port *port, const ll_work *work) {
    return port->type != LL_BITS ? sizeof(float) : work->n_tiles ? sizeof(uint64_t) : 1;
}

static size_t position_bytes(const ll_port *port, const ll_work *work) {
    return work->n_tiles ? ll_slice_bytes(port) : ll_port_width(port) * value_bytes(port, work);
}

/* False if the port is absent from this call. */
static bool fit_port(fenced_port *fenced, const ll_signal *signal, const ll_buffer *real,
                     const ll_work *work) {
    fenced->buffer = *real;
    if (real->data) {
        const size_t earlier_tiles = ll_larger(work->n_tiles, 1) - 1;
        fenced->buffer.data =
            fit(&fenced->fence, earlier_tiles * real->tile_bytes +
                                    real->count * position_bytes(&signal->port, work));
    }
    return real->data != NULL;
}

static void stimulate(const ll_fence *input, const ll_port *port) {
    const ll_stimulus stimulus = watched.conditions.stimulus;
    if (stimulus == LL_SILENCE && strcmp(port->name, LL_PORT_DATA) == 0) {
        memset(input->data, 0, input->bytes);
    }
    const bool is_finite =
        strcmp(port->name, LL_PORT_EXTRINSIC) == 0 || strcmp(port->name, LL_PORT_STATE) == 0;
    if (port->type != LL_LLRS || is_finite ||
        (stimulus != LL_INFINITE_LLRS && stimulus != LL_EXTREME_LLRS)) {
        return;
    }
    float *llrs = (float *)input->data;
    for (size_t i = 0; i < input->bytes / sizeof *llrs; i++) {
        if (llrs[i] != 0 && (stimulus == LL_INFINITE_LLRS || i % 7 < 2)) {
            llrs[i] = copysignf(INFINITY, llrs[i]);
        } else if (i % 7 == 2) {
            llrs[i] = 0;
        }
    }
}

/* Its old values count: it is a state or the end of a loop, or some lanes may be left as they are.
 */
static bool is_kept(const fenced_worker *w, const ll_work *work, size_t output) {
    const ll_instance *instance = w->call->node->instance;
    const bool ends_loop = ll_output_named(instance, LL_PORT_DONE) != NULL;
    const bool is_state = strcmp(instance->outputs[output].port.name, LL_PORT_STATE) == 0;
    return work->n_tiles && (work->pass || work->transmission) &&
           (ends_loop || is_state || work->done);
}

/* In lanes, the input "state" is the memory of the output. */
static void join_states(fenced_worker *w, const ll_work *real) {
    const ll_instance *instance = w->call->node->instance;
    const ll_signal *state = ll_output_named(instance, LL_PORT_STATE);
    for (size_t i = 0; state && i < instance->n_inputs; i++) {
        if (real->inputs[i]->data && real->inputs[i]->data == real->outputs[state->index]->data) {
            w->inputs[i].buffer.data = w->outputs[state->index].buffer.data;
        }
    }
}

static void lend_ports(fenced_worker *w, const ll_work *real) {
    const ll_node_plan *node = w->call->node;
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        const ll_signal *signal = node->instance->inputs[i].signal;
        const ll_fence *fence = &w->inputs[i].fence;
        if (fit_port(&w->inputs[i], signal, real->inputs[i], real) &&
            (!w->is_within_tile || ll_input_step(node, i))) {
            memcpy(fence->data, real->inputs[i]->data, fence->bytes);
            stimulate(fence, &signal->port);
        }
    }
    for (size_t i = 0; i < node->instance->n_outputs; i++) {
        if (fit_port(&w->outputs[i], &node->instance->outputs[i], real->outputs[i], real) &&
            (!w->is_within_tile || ll_output_step(node, i)) && !w->outputs_are_begun) {
            const ll_fence *fence = &w->outputs[i].fence;
            ll_fence_fill(fence);
            if (is_kept(w, real, i)) {
                memcpy(fence->data, real->outputs[i]->data, fence->bytes);
            }
        }
    }
    join_states(w, real);
}

static void check_written(const fenced_port *output, const ll_port *port, const ll_work *work,
                          const char *function) {
    const ll_fence *fence = &output->fence;
    const char *pattern = (const char *)&fence->pattern;
    const size_t step = value_bytes(port, work);
    for (size_t at = 0; at < fence->bytes; at += step) {
        const char *expected = pattern + at % sizeof fence->pattern;
        if (fence->data[at] == *expected && memcmp(fence->data + at, expected, step) == 0) {
            ll_conclude(LL_CHECK_FAILED,
                        "%s left position %zu of %s unwritten\nan output holds old values at "
                        "first: write all `count` positions, of every tile and lane",
                        function,
                        output->buffer.first +
                            at / position_bytes(port, work) % output->buffer.count,
                        output->words);
        }
    }
}

static void check_bits(const fenced_port *output, const ll_port *port, const ll_work *work,
                       const char *function) {
    const uint8_t *bits = (const uint8_t *)output->fence.data;
    for (size_t at = 0; port->type == LL_BITS && !work->n_tiles && at < output->fence.bytes; at++) {
        if (bits[at] > 1) {
            ll_conclude(LL_CHECK_FAILED,
                        "%s wrote %d at position %zu of %s\nin the frame layout each bit is a byte "
                        "that holds 0 or 1: add bits with ^, or mask the sum with & 1",
                        function, bits[at], at / position_bytes(port, work), output->words);
        }
    }
}

static void check_inputs(const fenced_worker *w, const ll_work *real, const char *function) {
    const ll_node_plan *node = w->call->node;
    for (size_t i = 0; i < node->instance->n_inputs; i++) {
        const fenced_port *input = &w->inputs[i];
        if (!input->buffer.data || (w->is_within_tile && !ll_input_step(node, i))) {
            continue;
        }
        ll_fence_check(&input->fence, function, input->words, "never write to an input");
        if (memcmp(input->fence.data, real->inputs[i]->data, input->fence.bytes) != 0) {
            ll_conclude(LL_CHECK_FAILED,
                        "%s changed %s\nother stages and variants read it too: work on a copy in "
                        "scratch",
                        function, input->words);
        }
    }
}

static void return_outputs(const fenced_worker *w, const ll_work *real, const char *function) {
    const ll_node_plan *node = w->call->node;
    for (size_t i = 0; i < node->instance->n_outputs; i++) {
        const fenced_port *output = &w->outputs[i];
        if (!output->buffer.data || (w->is_within_tile && !ll_output_step(node, i))) {
            continue;
        }
        if (watched.conditions.seeks_stray_writes) {
            ll_fence_check(&output->fence, function, output->words, port_hint);
        }
        if (watched.conditions.seeks_unwritten && !w->work_goes_on && !is_kept(w, real, i)) {
            check_written(output, &node->instance->outputs[i].port, real, function);
            check_bits(output, &node->instance->outputs[i].port, real, function);
        }
        memcpy(real->outputs[i]->data, output->fence.data, output->fence.bytes);
    }
}

static void *lend(ll_fence *fence, const void *real, size_t bytes) {
    return memcpy(fit(fence, bytes), real, bytes);
}

static void take_back(const ll_fence *fence, void *real, const char *function, const char *what,
                      const char *hint) {
    if (watched.conditions.seeks_stray_writes) {
        ll_fence_check(fence, function, what, hint);
    }
    memcpy(real, fence->data, fence->bytes);
}

static ll_status call_fenced(fenced_worker *w, const ll_work *real, const char *function,
                             ll_status (*work_on)(ll_worker *worker, const ll_work *work)) {
    const ll_instance *instance = w->call->node->instance;
    const size_t n_records = real->n_tiles ? real->n_tiles * LL_LANES : 1;
    const ll_buffer *inputs[LL_MAX_PORTS];
    const ll_buffer *outputs[LL_MAX_PORTS];
    int64_t *statistics[LL_MAX_PORTS] = {0};
    lend_ports(w, real);
    for (size_t i = 0; i < LL_MAX_PORTS; i++) {
        inputs[i] = &w->inputs[i].buffer;
        outputs[i] = &w->outputs[i].buffer;
    }
    for (size_t i = 0; i < instance->n_counters; i++) {
        statistics[i] = lend(&w->statistics[i], real->statistics[i],
                             n_records * instance->counters[i].width * sizeof(int64_t));
    }
    ll_work work = *real;
    work.inputs = inputs;
    work.outputs = outputs;
    work.statistics = statistics;
    work.entries = lend(&w->entries, real->entries, n_records * instance->config.entry_bytes);

    const ll_status status = leave(w, work_on(enter(w, function), &work));
    if (status != LL_OK) {
        return status;
    }
    w->is_within_tile = w->call->has_strips_to_come;
    if (watched.conditions.seeks_stray_writes) {
        check_inputs(w, real, function);
    }
    return_outputs(w, real, function);
    for (size_t i = 0; i < instance->n_counters; i++) {
        take_back(&w->statistics[i], real->statistics[i], function, "a statistic",
                  "each frame has as many integers as the width that configure declared");
    }
    take_back(&w->entries, real->entries, function, "its entries", "raise config->entry_bytes");
    return LL_OK;
}

static ll_status absorb(ll_worker *worker, const ll_work *work) {
    fenced_worker *w = worker->state;
    return call_fenced(w, work, NAME_IN(w, "absorb"), w->functions->absorb);
}

/* The worker that a plugin sees is the first member of a fenced one. */
static ll_status digest_tile(ll_worker *worker, const ll_work *work) {
    const fenced_worker *w = (const fenced_worker *)worker;
    return w->functions->digest(worker, work, w->tile);
}

static ll_status digest(ll_worker *worker, const ll_work *work, size_t tile) {
    fenced_worker *w = worker->state;
    w->tile = tile;
    w->outputs_are_begun = tile > 0;
    w->work_goes_on = w->functions->process || tile + 1 < work->n_tiles;
    return call_fenced(w, work, NAME_IN(w, "digest"), digest_tile);
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    fenced_worker *w = worker->state;
    w->outputs_are_begun = w->functions->digest != NULL;
    w->work_goes_on = false;
    return call_fenced(w, work, NAME_IN(w, "process"), w->functions->process);
}

static void take_over_workers(ll_component *changed) {
    changed->create_worker = create_worker;
    changed->destroy_worker = destroy_worker;
    changed->set_point = changed->set_point ? set_point : NULL;
    changed->absorb = changed->absorb ? absorb : NULL;
    changed->digest = changed->digest ? digest : NULL;
    changed->process = changed->process ? process : NULL;
}

/* Descriptors are the host's own copies, and those of this process alone. */
void ll_watch(const ll_component *component, const ll_component *stage, ll_host *host) {
    watched.allocate = host->allocate;
    host->allocate = allocate;
    if (watched.configure) {
        return;
    }
    watched.configure = component->configure;
    watched.stage = *stage;
    watched.is_nested = component != stage;
    ((ll_component *)component)->configure = configure;
    ll_component *changed = (ll_component *)stage;
    take_over_workers(changed);
    if (stage->way_back) {
        watched.way_back = *stage->way_back;
        take_over_workers((ll_component *)stage->way_back);
    }
    changed->check_point = stage->check_point ? check_point : NULL;
    changed->destroy = stage->destroy ? destroy : NULL;
}
