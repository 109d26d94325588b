/* The MAP equalizer: the algorithm of Bahl, Cocke, Jelinek and Raviv on the channel's trellis, as
 * Douillard and others used it for turbo equalisation in 1995. It gives the exact LLR of each bit,
 * from all samples and the priors of all other bits.
 *
 * A state is the labels of the last `memory` symbols, the newest in the lowest bits. A branch is a
 * state and the next label. Symbols outside the frame have a gain of 0, so the trellis starts and
 * ends with all states alike. */
#include "equalizers/arrivals.h"

enum {
    MAX_BRANCH_BITS = 16
};

typedef struct map_plan {
    ll_echoes in;
    size_t symbol_bits, n_points;
    size_t memory; /* at least 1, so that a state tells its newest symbol */
    size_t n_states, n_branches;
} map_plan;

/* What a kernel's loops depend on. For real BPSK, most of it is constant. */
typedef struct extent {
    size_t symbol_bits, n_points, n_states;
    bool is_complex;
} extent;

#define LL_KERNELS "equalizers/map_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    config->state_bytes = sizeof(float);
    if (!config->parameters->written && host->find(config, LL_WAVEFORM_ID)) {
        host->note(config, "idle, as the despreader deals with the echoes");
        host->disclaim(config, LL_TAKES_PRIORS, "it is idle beside a despreader");
        return LL_OK;
    }
    map_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan || !ll_take_echoes(config, &plan->in)) {
        return LL_BAD_INPUT;
    }
    const size_t symbol_bits = plan->symbol_bits = plan->in.alphabet->symbol_bits;
    plan->memory = plan->in.memory ? plan->in.memory : 1;
    if ((plan->memory + 1) * symbol_bits > MAX_BRANCH_BITS) {
        return host->refuse(config, NULL,
                            "symbols of %zu bit%s with echoes up to %zu late make a trellis of "
                            "2^%zu branches\nthe limit is 2^%d: use \"equalizer: mmse\"",
                            symbol_bits, symbol_bits == 1 ? "" : "s", plan->in.memory,
                            (plan->memory + 1) * symbol_bits, MAX_BRANCH_BITS);
    }
    plan->n_points = (size_t)1 << symbol_bits;
    plan->n_states = (size_t)1 << plan->memory * symbol_bits;
    plan->n_branches = plan->n_states * plan->n_points;
    host->note(config, "%zu states", plan->n_states);
    host->output(config, LL_PORT_DATA, LL_LLRS, plan->in.n_symbols * symbol_bits, 0);
    config->plan = plan;
    config->scratch_bytes = LL_ALIGNMENT * ((plan->in.n_symbols + 2) * plan->n_states +
                                            3 * plan->n_branches + 3 * plan->n_points);
    return host->input(config, LL_PORT_PRIOR, LL_LLRS, LL_OPTIONAL, 0) ? LL_OK : LL_BAD_INPUT;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    for (size_t tile = 0; worker->plan && tile < work->n_tiles; tile++) {
        LL_FOR_ISA(worker->host->isa, equalize_tile)(worker, work, tile);
    }
    return LL_OK;
}

static const ll_component equalizer =
    EQUALIZER("map", "Exact LLRs from the trellis of the channel's echoes", LL_DEFAULT_OF_KIND);

LL_MODULE(&equalizer);
