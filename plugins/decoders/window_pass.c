#include "decoders/window_pass.h"

/* A label is a set of parity bits that some branch sends as 1. Its cost is the sum of their LLRs.
 * Branch metric 2 * label + u adds the cost of the input bit u. */
typedef struct trellis_edge {
    uint32_t state, metric;
} trellis_edge;

typedef struct window_pass {
    ll_pass pass;
    const window_siso *siso;
    size_t n_states, n_bits, n_steps;
    size_t n_exchanged; /* the first steps, which have priors */
    size_t window;
    bool ends_at_zero;
    size_t n_labels;
    uint32_t *label_starts, *label_bits;
    trellis_edge (*leaving)[2]; /* [state][input bit] */
    trellis_edge (*entering)[2];
    /* The scratch, in rows. It starts with the branch metrics. */
    size_t spare_at, betas_at, alphas_at;
} window_pass;

#define LL_KERNELS "decoders/window_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* Finds the branch's label among those so far, or adds it. */
static uint32_t label_of(window_pass *p, const ll_trellis *trellis, ll_branch branch) {
    const uint32_t first = p->label_starts[p->n_labels];
    uint32_t count = 0;
    for (uint32_t bit = 1; bit < p->n_bits; bit++) {
        if (ll_branch_bit(trellis, branch, bit)) {
            p->label_bits[first + count++] = bit;
        }
    }
    for (uint32_t label = 0; label < p->n_labels; label++) {
        const uint32_t start = p->label_starts[label];
        if (p->label_starts[label + 1] - start == count &&
            memcmp(p->label_bits + start, p->label_bits + first, count * sizeof(uint32_t)) == 0) {
            return label;
        }
    }
    p->label_starts[p->n_labels + 1] = first + count;
    return (uint32_t)p->n_labels++;
}

static bool list_edges(ll_config *config, window_pass *p, const ll_trellis *trellis) {
    const ll_host *host = config->host;
    p->label_starts = host->allocate(config, 2 * p->n_states + 1, sizeof(uint32_t));
    p->label_bits = host->allocate(config, 2 * p->n_states * p->n_bits, sizeof(uint32_t));
    p->leaving = host->allocate(config, p->n_states, sizeof *p->leaving);
    p->entering = host->allocate(config, p->n_states, sizeof *p->entering);
    if (!p->label_starts || !p->label_bits || !p->leaving || !p->entering) {
        return false;
    }
    for (uint32_t i = 0; i < 2 * p->n_states; i++) {
        const ll_branch branch = {.from = i / 2, .fed = i % 2};
        const uint32_t input = ll_branch_bit(trellis, branch, 0);
        const uint32_t end = ll_branch_end(trellis, branch);
        const uint32_t metric = 2 * label_of(p, trellis, branch) + input;
        p->leaving[branch.from][input] = (trellis_edge){end, metric};
        /* The two states that lead to one differ in their oldest cell. */
        p->entering[end][2 * (size_t)branch.from >= p->n_states] =
            (trellis_edge){branch.from, metric};
    }
    return true;
}

static const ll_pass *plan_pass(const ll_siso *base, ll_config *config,
                                const ll_pass_request *request) {
    const window_siso *siso = (const window_siso *)base;
    const ll_trellis *trellis = request->trellis;
    if (trellis->n_inputs != 1 || trellis->memory[0] == 0 ||
        trellis->termination > LL_ENDS_AT_ZERO) {
        config->host->refuse(config, NULL,
                             "\"window\" and \"metric_bits\" need a trellis with one input that is "
                             "not tail-biting\nleave them out");
        return NULL;
    }
    window_pass *p = config->host->allocate(config, 1, sizeof *p);
    if (!p) {
        return NULL;
    }
    const size_t n_exchanged = request->n_exchanged_steps;
    *p = (window_pass){
        .pass = {.size = sizeof(ll_pass), .run = LL_FOR_ISA(config->host->isa, run_windows)},
        .siso = siso,
        .n_states = (size_t)1 << trellis->memory[0],
        .n_bits = trellis->n_bits,
        .n_steps = trellis->n_steps,
        .n_exchanged = n_exchanged,
        .window = siso->window && siso->window < n_exchanged ? siso->window : n_exchanged,
        .ends_at_zero = trellis->termination == LL_ENDS_AT_ZERO};
    if (!list_edges(config, p, trellis)) {
        return NULL;
    }
    p->spare_at = 2 * p->n_labels;
    p->betas_at = p->spare_at + p->n_states;
    p->alphas_at = p->betas_at + (siso->keeps_metrics ? n_exchanged : p->window) * p->n_states;
    const size_t n_rows = p->alphas_at + (siso->keeps_metrics ? n_exchanged + 1 : 1) * p->n_states;
    p->pass.scratch_bytes = n_rows * sizeof(ll_row);
    return &p->pass;
}

const ll_siso *open_window_siso(window_siso *siso) {
    siso->siso = (ll_siso){
        .size = sizeof(ll_siso), .narrowest = LL_FLOAT, .automatic = LL_FLOAT, .plan = plan_pass};
    return &siso->siso;
}

void use_words(pass_arithmetic *arithmetic, const fixed_point *f, int metric_bits,
               int extrinsic_bits) {
    arithmetic->metric_limit = word_limit(f, metric_bits + 1); /* a cost needs no sign */
    arithmetic->extrinsic_limit = word_limit(f, extrinsic_bits);
    arithmetic->step = f->step;
    arithmetic->rounder = f->rounder;
    /* The correction is at least `size` steps below threshold size - 1. */
    for (size_t distance = 0; arithmetic->is_corrected; distance++) {
        const double step = (double)f->step;
        const size_t size = (size_t)lround(log1p(exp(-(double)distance * step)) / step);
        if (size == 0) {
            break;
        }
        arithmetic->n_thresholds = distance ? arithmetic->n_thresholds : size;
        for (size_t i = 0; i < size; i++) {
            arithmetic->thresholds[i] = (float)(distance + 1) * f->step;
        }
    }
}

const ll_row *window_metrics(const ll_pass *pass, const void *scratch, metric_direction direction) {
    const window_pass *p = (const window_pass *)pass;
    return (const ll_row *)scratch + (direction == ALPHA ? p->alphas_at : p->betas_at);
}
