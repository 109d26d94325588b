/* The linear MMSE equalizer with priors, of Tuechler, Singer and Koetter (2002). For each symbol it
 * cancels the means of all the others, and filters what their variances leave. The filter spans the
 * whole frame, so it has no length to choose.
 *
 * With the channel as a matrix H, the noise weights W, and the priors' means m and precisions p,
 *
 *     A = H* W H + diag(p),    posterior means u = A^-1 (H* W y + p m).
 *
 * Taking a symbol's own prior out again leaves the precision w = 1 / (A^-1)_nn - p and the estimate
 * (u / (A^-1)_nn - p m) / w. A is a band matrix. So Cholesky's method gives u, and Takahashi's the
 * diagonal of the inverse, in steps that grow as the square of the channel's memory.
 *
 * For real symbols only the real part of H* W H counts, and p is half the inverse variance. */
#include "equalizers/arrivals.h"

enum {
    MAX_MEMORY = 256
};

typedef struct mmse_plan {
    ll_echoes in;
    size_t width;            /* 1 for real symbols, 2 for complex ones */
    float mean[2], variance; /* of the alphabet: the prior of the first pass */
} mmse_plan;

/* A row of the system holds numbers of the symbols' kind: these, then A from its diagonal on. */
enum {
    SOLUTION,   /* the right-hand side, and later u */
    PRIOR_TERM, /* p m */
    PRECISION,  /* p */
    BAND
};

#define LL_KERNELS "equalizers/mmse_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void average_points(mmse_plan *plan) {
    const size_t n_points = (size_t)1 << plan->in.alphabet->symbol_bits;
    double sums[2] = {0};
    double energy = 0;
    for (size_t i = 0; i < 2 * n_points; i++) {
        const double part = plan->in.points[i];
        sums[i % 2] += part / (double)n_points;
        energy += part * part / (double)n_points;
    }
    plan->mean[0] = (float)sums[0];
    plan->mean[1] = (float)sums[1];
    plan->variance = (float)(energy - sums[0] * sums[0] - sums[1] * sums[1]);
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    mmse_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan || !ll_take_echoes(config, &plan->in)) {
        return LL_BAD_INPUT;
    }
    const size_t n_symbols = plan->in.n_symbols;
    const size_t memory = plan->in.memory;
    if (memory > MAX_MEMORY) {
        return host->refuse(config, NULL,
                            "the last echo of the %s is %zu symbols late\nthe limit is %d: use "
                            "OFDM, as the spreader \"mc\" does",
                            plan->in.medium->channel, memory, MAX_MEMORY);
    }
    average_points(plan);
    const ll_port_type type = plan->in.alphabet->is_complex ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES;
    plan->width = ll_port_width(host->output(config, LL_PORT_DATA, type, n_symbols, 0));
    host->output(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, n_symbols, 0);
    config->plan = plan;
    config->state_bytes = sizeof(float);
    /* Rows of zeros after the last spare the kernel its tests for the end. One more is for work. */
    config->scratch_bytes =
        (n_symbols + memory + 1) * (BAND + memory + 1) * plan->width * LL_ALIGNMENT;
    return host->input(config, LL_PORT_PRIOR, type, LL_OPTIONAL, 0) &&
                   host->input(config, LL_PORT_PRIOR_VARIANCE, LL_REAL_SAMPLES, LL_OPTIONAL, 0)
               ? LL_OK
               : LL_BAD_INPUT;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        LL_FOR_ISA(worker->host->isa, equalize_tile)(worker, work, tile);
    }
    return LL_OK;
}

static const ll_component equalizer =
    EQUALIZER("mmse", "Soft cancellation, then a linear MMSE filter over the whole frame", 0);

LL_MODULE(&equalizer);
