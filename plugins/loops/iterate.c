/* Ends a pass of an iterative receiver: decides which frames are done, and damps the extrinsics on
 * their way back. The host runs the passes. */
#include "loops/latch.h"

#include <linkloom/sdk/iterations.h>
#include <linkloom/sdk/stop.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "passes", .preset = "4", .min = 1, .max = 1000,
                 .help = "At most. One pass is the receiver without the loop."),
    LL_PARAMETER(.name = "stop", .type = LL_COMPONENT, .kind = "stop", .flags = LL_LIST,
                 .preset = "fixed",
                 .help = "Any of these rules ends a frame's passes: fixed, hda, crc or genie."),
    LL_PARAMETER(.name = "damping", .type = LL_REAL, .preset = "0", .min = 0, .max = 0.99,
                 .help = "The share of the last pass's extrinsics in those that go back."),
    LL_PARAMETER(.name = "from", .type = LL_TEXT,
                 .help = "The kind or id of the loop's first stage. Left out, the earliest that "
                         "takes priors."),
    LL_PARAMETER(.name = "to", .type = LL_TEXT,
                 .help =
                     "The kind or id of the decoder at which the loop turns back. Left out, the "
                     "one nearest the channel."),
    NULL};

enum {
    OUTPUT_PASS_ERRORS = OUTPUT_DONE + 1,
    OUTPUT_CHECK_HOLDS
};

typedef struct planned_rule {
    const ll_stop *stop;
    size_t memory_at; /* in the tile's state */
} planned_rule;

typedef struct pass_plan {
    latch latch;
    size_t n_passes, n_rules;
    planned_rule *rules;
    bool stops_on_check;
    float damping;
} pass_plan;

static bool add_rule(ll_config *config, pass_plan *plan, const ll_value *rule) {
    /* A transport block has checked its CRC and stripped it already. */
    if (plan->latch.has_check && strcmp(rule->text, "crc") == 0) {
        plan->stops_on_check = true;
        return true;
    }
    const ll_stop_request request = {.size = sizeof request,
                                     .n_positions = plan->latch.received.length,
                                     .data = plan->latch.sent,
                                     .knows_sent = true};
    const ll_stop *stop = config->host->nest(config, rule, LL_STOP_ID, &request);
    if (stop && (stop->wants_values || (stop->wants_signs & ~(1U << LL_POSTERIOR_2)))) {
        config->host->refuse(
            config, "stop",
            "the rule \"%s\" looks inside a turbo decoder\na loop can stop on hda, "
            "crc or genie",
            rule->text);
        return false;
    }
    if (stop && stop->check) {
        plan->rules[plan->n_rules++] = (planned_rule){stop, config->tile_state_bytes};
        config->tile_state_bytes += (stop->memory_bytes / LL_ALIGNMENT + 1) * LL_ALIGNMENT;
    }
    return stop != NULL;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_value *rules = ll_member(config->parameters, "stop");
    pass_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan || !plan_latch(config, &plan->latch, LL_STATISTIC_PASSES, "Mean passes")) {
        return LL_BAD_INPUT;
    }
    plan->n_passes = config->n_passes;
    plan->damping = (float)ll_member(config->parameters, "damping")->real;
    plan->rules = host->allocate(config, rules->n_items, sizeof *plan->rules);
    bool ok = plan->rules != NULL;
    for (size_t i = 0; ok && i < rules->n_items; i++) {
        ok = add_rule(config, plan, rules->items[i]);
    }
    ll_port *errors =
        host->output(config, LL_PORT_ITERATION_ERRORS, LL_BITS, plan->latch.received.length, 0);
    errors->flags = LL_OPTIONAL;
    errors->axes[errors->n_axes++] = (ll_axis){"pass", plan->n_passes};
    if (plan->latch.has_check) {
        host->output(config, LL_PORT_CHECK_HOLDS, LL_BITS, 1, 0)->flags = LL_OPTIONAL;
    }
    config->plan = plan;
    return ok ? LL_OK : LL_BAD_INPUT;
}

static uint64_t lanes_that_may_stop(const ll_worker *worker, const ll_work *work) {
    const pass_plan *plan = worker->plan;
    uint32_t n_passes[LL_LANES];
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        n_passes[lane] = (uint32_t)work->pass + 1;
    }
    const uint64_t *const signs[LL_N_QUANTITIES] = {[LL_POSTERIOR_2] = worker->scratch};
    const float *const values[LL_N_QUANTITIES] = {0};
    ll_stop_view view = {.size = sizeof view,
                         .host = worker->host,
                         .n_lanes = LL_LANES,
                         .iterations = n_passes,
                         .fresh = work->pass == 0 ? UINT64_MAX : 0,
                         .signs = signs,
                         .values = values,
                         .decided = worker->scratch,
                         .sent = work->inputs[INPUT_SENT]->data};
    uint64_t lanes = 0;
    for (size_t i = 0; i < plan->n_rules; i++) {
        view.memory = (char *)worker->tile_state + plan->rules[i].memory_at;
        lanes |= plan->rules[i].stop->check(plan->rules[i].stop, &view);
    }
    return lanes;
}

/* The tile may get no further pass, so these errors stand for all later passes too. */
static void record_errors(const ll_worker *worker, const ll_work *work, uint64_t live) {
    const pass_plan *plan = worker->plan;
    const uint64_t *decided = worker->scratch;
    const uint64_t *sent = work->inputs[INPUT_SENT]->data;
    uint64_t *errors = work->outputs[OUTPUT_PASS_ERRORS]->data;
    for (size_t i = 0; i < plan->latch.received.length; i++) {
        for (size_t pass = work->pass; pass < plan->n_passes; pass++) {
            keep_bits(&errors[i * plan->n_passes + pass], decided[i] ^ sent[i], live);
        }
    }
}

static ll_status end_pass(ll_worker *worker, const ll_work *work) {
    const pass_plan *plan = worker->plan;
    const uint64_t live = live_lanes(work, work->pass);
    const bool records_errors = work->outputs[OUTPUT_PASS_ERRORS]->data != NULL;
    uint64_t finished = 0;
    if (plan->n_rules || records_errors) {
        finished = decide_frames(&plan->latch, worker, work);
        finished &= lanes_that_may_stop(worker, work);
    }
    if (records_errors) {
        record_errors(worker, work, live);
    }
    if (plan->latch.has_check) {
        const uint64_t holds = *(const uint64_t *)work->inputs[INPUT_CHECK_HOLDS]->data;
        finished |= plan->stops_on_check ? holds : 0;
        if (work->outputs[OUTPUT_CHECK_HOLDS]->data) {
            keep_bits(work->outputs[OUTPUT_CHECK_HOLDS]->data, holds, live);
        }
    }
    end_turn(&plan->latch, work, live, finished);
    return LL_OK;
}

/* ---- The way back ---- */

static ll_status configure_damping(ll_config *config) {
    const ll_host *host = config->host;
    const pass_plan *plan = config->plan = config->request;
    if (plan->damping == 0) {
        return LL_OK;
    }
    const ll_port *extrinsic = host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, 0);
    if (!extrinsic) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, extrinsic->length, 0)->outer =
        extrinsic->outer;
    config->tile_state_bytes = extrinsic->length * sizeof(float[LL_LANES]);
    return LL_OK;
}

static void mix_slice(const float *restrict fresh, float *restrict mixed, float share) {
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        mixed[lane] = share * mixed[lane] + (1 - share) * fresh[lane];
    }
}

static ll_status damp(ll_worker *worker, const ll_work *work) {
    const float share = work->pass ? ((const pass_plan *)worker->plan)->damping : 0;
    const ll_buffer *fresh = work->inputs[0];
    float *mixed = worker->tile_state;
    for (size_t i = 0; i < fresh->count; i++) {
        mix_slice((const float *)fresh->data + i * LL_LANES, mixed + i * LL_LANES, share);
    }
    memcpy(work->outputs[0]->data, mixed, fresh->count * sizeof(float[LL_LANES]));
    return LL_OK;
}

static const ll_component damper = {.size = sizeof(ll_component),
                                    .layout = LL_LAYOUT_LANES,
                                    .known_axes = LL_NAMES(LL_AXIS_BLOCK),
                                    .configure = configure_damping,
                                    .process = damp};

static const ll_component loop = {
    .size = sizeof(ll_component),
    .kind = LL_KIND_LOOP,
    .type = "iterate",
    .summary = "Feeds the decoder's extrinsics back to a detector, equaliser or demodulator",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .way_back = &damper,
    .configure = configure,
    .process = end_pass};

LL_MODULE(&loop);
