/* A burst channel of bits: a Markov chain with a good and a bad state, each with its own error
 * rate. Every frame starts from the stationary state. */
#include "channels/burst_model.h"
#include "channels/chance.h"

#include <linkloom/sdk/pairwise.h>
#include <linkloom/sdk/refinement.h>

typedef enum knowledge {
    KNOWN,
    UNKNOWN,
    ESTIMATED
} knowledge;

enum {
    CHUNK = 16
}; /* positions drawn at once */

/* A position holds ln P(what arrived | state, bit); one more at the end, ln P(next | state). */
static const char evidence_port[] = "evidence for an iterative decoder";

#define PROBABILITY(its_name, its_help)                                                            \
    LL_PARAMETER(.name = (its_name), .type = LL_REAL, .min = 0, .max = 1, .help = (its_help))

static const ll_parameter *const parameters[] = {
    PROBABILITY("to_bad", "The chance to leave the good state after a bit."),
    PROBABILITY("to_good", "The chance to leave the bad state after a bit."),
    PROBABILITY("p_good", "The error rate in the good state."),
    PROBABILITY("p_bad", "The error rate in the bad state."),
    LL_PARAMETER(.name = "doppler", .type = LL_REAL, .min = 1e-9, .max = 0.5,
                 .help = "In place of those four: matches BPSK over Rayleigh fading of this f_D T "
                         "at each Eb/N0."),
    LL_PARAMETER(.name = "threshold_db", .type = LL_REAL, .min = -40, .max = 40,
                 .help = "With doppler: the state is bad below this SNR per bit sent."),
    LL_PARAMETER(.name = "users", .min = 1, .max = 1e6,
                 .help = "With doppler: asynchronous DS-CDMA users, as Gaussian noise. 1 unless "
                         "given."),
    LL_PARAMETER(.name = "length", .min = 1, .max = 1e6, .help = "With users: chips for a bit."),
    LL_PARAMETER(.name = "depth", .preset = "1", .min = 1, .max = 1e9,
                 .help = "Ideal interleaving: transitions from one bit to the next."),
    LL_PARAMETER(.name = "output", .type = LL_CHOICE, .choices = LL_NAMES("hard", "soft"),
                 .preset = "hard",
                 .help = "soft adds Gaussian noise of each state's error rate, in place of flips."),
    LL_PARAMETER(.name = "state", .type = LL_CHOICE,
                 .choices = LL_NAMES("known", "unknown", "estimated"), .preset = "known",
                 .help = "What the LLRs use. estimated works inside the iterations of a turbo or "
                         "sccc decoder."),
    NULL};

typedef struct burst_plan {
    ll_refinement refinement;
    ll_pairwise pairwise;
    bool is_matched, is_soft;
    knowledge knows;
    burst_model given;
    matched_fading fading;
    double depth;
} burst_plan;

/* At one point. Arrays are by state. */
typedef struct burst_state {
    _Alignas(LL_ALIGNMENT) int32_t is_bad[LL_LANES];
    uint32_t starts_bad, leave[2], error[2]; /* thresholds */
    float log_share[2], log_move[2][2];
    float log_arrival[2][2]; /* hard: as sent, and flipped */
    float deviation[2], log_height[2];
} burst_state;

typedef struct burst_draws {
    _Alignas(LL_ALIGNMENT) uint32_t moves[CHUNK][LL_LANES];
    uint32_t noise[CHUNK][LL_LANES];
} burst_draws;

#define LL_KERNELS "channels/gilbert_elliott_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char *first_with(const ll_config *config, const char *const *names, bool written) {
    while (*names && ll_member(config->parameters, *names)->written != written) {
        names++;
    }
    return *names;
}

static double value_of(const ll_config *config, const char *name) {
    return ll_member(config->parameters, name)->real;
}

static ll_status read_model(ll_config *config, burst_plan *plan) {
    const ll_host *host = config->host;
    const char *const *direct = LL_NAMES("to_bad", "to_good", "p_good", "p_bad");
    plan->is_matched =
        first_with(config, LL_NAMES("doppler", "threshold_db", "users", "length"), true);
    const char *extra = plan->is_matched ? first_with(config, direct, true) : NULL;
    const char *missing =
        first_with(config, plan->is_matched ? LL_NAMES("doppler", "threshold_db") : direct, false);
    if (extra || missing) {
        return host->refuse(config, extra,
                            "%s \"%s\"\ngive to_bad, to_good, p_good and p_bad; or doppler and "
                            "threshold_db",
                            extra ? "matching to fading settles" : "it needs",
                            extra ? extra : missing);
    }
    const double n_users = value_of(config, "users");
    const double length = value_of(config, "length");
    if ((n_users > 1 && length == 0) || (n_users == 0 && length > 0)) {
        return host->refuse(config, length > 0 ? "length" : "users",
                            "\"users\" and \"length\" go together\ngive both, or neither");
    }
    plan->fading = (matched_fading){value_of(config, "doppler"),
                                    pow(10, value_of(config, "threshold_db") / 10),
                                    n_users > 1 ? 2 * (n_users - 1) / (3 * length) : 0};
    plan->given = (burst_model){{value_of(config, "to_bad"), value_of(config, "to_good")},
                                {value_of(config, "p_good"), value_of(config, "p_bad")}};
    if (!plan->is_matched && plan->given.leave[GOOD] + plan->given.leave[BAD] == 0) {
        return host->refuse(config, "to_bad",
                            "with no transitions, it has no stationary state\nmake to_bad or "
                            "to_good more than 0");
    }
    if (plan->is_soft && fmax(plan->given.error[GOOD], plan->given.error[BAD]) > 0.5) {
        return host->refuse(config, "output",
                            "no noise gives an error rate above 0.5\nlower it, or use hard output");
    }
    return LL_OK;
}

static burst_model model_at(const burst_plan *plan, const ll_point *point) {
    return plan->is_matched ? match_fading(&plan->fading, point->n0) : plan->given;
}

static double pairwise_error(const ll_pairwise *pairwise, const ll_point *point, size_t distance) {
    const burst_plan *plan = pairwise->plan;
    return burst_pairwise_error(model_at(plan, point), plan->depth, plan->knows == KNOWN,
                                plan->is_soft, distance);
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *bits = host->input(config, LL_PORT_DATA, LL_BITS, 0, 1);
    burst_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!bits || !plan) {
        return LL_BAD_INPUT;
    }
    plan->is_soft = strcmp(ll_member(config->parameters, "output")->text, "soft") == 0;
    plan->knows = (knowledge)ll_member(config->parameters, "state")->integer;
    plan->depth = value_of(config, "depth");
    const ll_status status = read_model(config, plan);
    config->plan = plan;
    config->state_bytes = sizeof(burst_state);
    config->ignores_noise_level = !plan->is_matched;
    host->output(config, LL_PORT_DATA, LL_LLRS, bits->length, 1);
    if (plan->knows == ESTIMATED) {
        ll_port *evidence =
            host->output(config, evidence_port, LL_REAL_SAMPLES, bits->length + 1, 1);
        evidence->axes[evidence->n_axes++] = (ll_axis){"state", 2};
        evidence->axes[evidence->n_axes++] = (ll_axis){"bit", 2};
        plan->refinement =
            (ll_refinement){sizeof(ll_refinement), bits, evidence_port,
                            2 * bits->length * sizeof(ll_row), LL_FOR_ISA(host->isa, refine)};
        host->offer(config, LL_REFINEMENT_ID, &plan->refinement);
    }
    if (plan->knows == KNOWN || (plan->knows == UNKNOWN && !plan->is_soft)) {
        plan->pairwise =
            (ll_pairwise){sizeof(ll_pairwise), bits, plan,
                          "The bounds take the bits in which two words differ as sent in a row, "
                          "which is the worst case; only \"depth\" spreads them.",
                          pairwise_error};
        host->offer(config, LL_PAIRWISE_ID, &plan->pairwise);
    }
    return status;
}

static ll_status check_point(ll_worker *worker, const ll_point *point) {
    const burst_model model = model_at(worker->plan, point);
    const int state = model.leave[GOOD] > 1 ? GOOD : BAD;
    if (model.leave[state] > 1) {
        return worker->host->fail(worker,
                                  "matching gives %s a probability of %.3g\nthe fading is too fast "
                                  "for two states: lower doppler, or %s threshold_db",
                                  state == GOOD ? "to_bad" : "to_good", model.leave[state],
                                  state == GOOD ? "lower" : "raise");
    }
    return LL_OK;
}

/* The floor keeps sums of these finite. */
static float log_of(double probability) {
    return (float)log(fmax(probability, 1e-30));
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    const burst_plan *plan = worker->plan;
    const burst_model each_step = model_at(plan, point);
    const burst_model model = interleaved(each_step, plan->depth);
    const double bad_share = each_step.leave[GOOD] / (each_step.leave[GOOD] + each_step.leave[BAD]);
    burst_state *at = worker->state;
    at->starts_bad = threshold_of(bad_share);
    for (int state = GOOD; state <= BAD; state++) {
        at->leave[state] = threshold_of(model.leave[state]);
        at->error[state] = threshold_of(model.error[state]);
        at->log_share[state] = log_of(state == BAD ? bad_share : 1 - bad_share);
        at->log_move[state][state] = log_of(1 - model.leave[state]);
        at->log_move[state][1 - state] = log_of(model.leave[state]);
        at->log_arrival[state][0] = log_of(1 - model.error[state]);
        at->log_arrival[state][1] = log_of(model.error[state]);
        at->deviation[state] = (float)deviation_for(model.error[state]);
        at->log_height[state] = -log_of(deviation_for(model.error[state]));
    }
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const ll_host *host = worker->host;
    const burst_plan *plan = worker->plan;
    const burst_state *at = worker->state;
    const ll_buffer *bits = work->inputs[0];
    float(*llrs)[LL_LANES] = work->outputs[0]->data;
    float(*evidence)[4][LL_LANES] = plan->knows == ESTIMATED ? work->outputs[1]->data : NULL;
    for (size_t done = 0; done < bits->count; done += CHUNK) {
        const size_t first = bits->first + done;
        const size_t count = bits->count - done < CHUNK ? bits->count - done : CHUNK;
        burst_draws draws;
        host->draw_lanes(host, host->derive(worker->stream, 1), LL_DRAW_WORDS, work->first_frame,
                         first, count, draws.moves);
        host->draw_lanes(host, worker->stream, plan->is_soft ? LL_DRAW_NORMAL : LL_DRAW_WORDS,
                         work->first_frame, first, count, draws.noise);
        LL_FOR_ISA(host->isa, pass_bits)
        (plan, worker->state, &draws, first == 0, (const uint64_t *)bits->data + done, count,
         llrs + done, evidence ? evidence + done : NULL);
    }
    const bool is_last = evidence && work->outputs[1]->count > bits->count;
    for (size_t i = 0; is_last && i < (size_t)4 * LL_LANES; i++) {
        const size_t move = i / LL_LANES;
        evidence[bits->count][move][i % LL_LANES] = at->log_move[move / 2][move % 2];
    }
    return LL_OK;
}

static const ll_component channel = {.size = sizeof(ll_component),
                                     .kind = "channel",
                                     .type = "gilbert-elliott",
                                     .summary = "Bursts of bit errors, given or matched to fading",
                                     .version = "1",
                                     .role = LL_ROLE_CHANNEL,
                                     .traits = LL_SYMMETRIC | LL_IDEAL,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .configure = configure,
                                     .check_point = check_point,
                                     .set_point = set_point,
                                     .process = process};

LL_MODULE(&channel);
