/* The linear MMSE estimate of a gain from observations whose precision differs from block to block
 * and from frame to frame, so that no table of Wiener filters can serve.
 *
 * Within a window the gain is u(t)' a, where the few functions u come from the pivoted Cholesky
 * factorisation of Clarke's correlation, and the weights a are independent with the path's power P.
 * Observations z of precision w give the normal equations A a = b, with A = I / P + sum w u u' and
 * b = sum w z u. The estimate is u' A^-1 b, and its mean square error u' A^-1 u.
 *
 * Each block's equations leave out the observations within a guard around it. They are the sum of
 * those before and those after the guard, so nothing of a symbol's own prior is left in them. */
#include "estimators/pilot.h"

#include <linkloom/sdk/wiener.h>

#define NEGLECTED_POWER 1e-6 /* that the basis may leave out of a gain of unit power */
#define MAX_PERIODS 4.0      /* of the Doppler frequency, on each side of an estimate */

enum {
    MAX_RANK = 48,
    MAX_HOP = 256
};

/* The lower triangle of A row by row, then the real and the imaginary part of b. */
static size_t count_terms(size_t rank) {
    return rank * (rank + 1) / 2 + 2 * rank;
}

/* Some lanes of one process, and the blocks from `first` up to `end` that one window serves. */
typedef struct stretch {
    const pilot_plan *plan;
    slice *pilots, *observations, *estimates; /* of the process, in the first block */
    float power;
    size_t part;
    size_t start; /* of the window */
    size_t first, end;
} stretch;

#define LL_KERNELS "estimators/smoother_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* `columns` is [rank][place], and `left` the power at each place that they do not yet account for.
 */
static size_t factorize(const ll_medium *medium, size_t length, double *columns, double *left) {
    const ll_wiener model = {.doppler = medium->doppler, .steady_share = medium->steady_share};
    for (size_t place = 0; place < length; place++) {
        left[place] = 1;
    }
    size_t rank = 0;
    for (size_t pivot = length / 2; rank < MAX_RANK && left[pivot] > NEGLECTED_POWER; rank++) {
        const double scale = 1 / sqrt(left[pivot]);
        for (size_t place = 0; place < length; place++) {
            double rest = ll_wiener_correlation(&model, (double)place - (double)pivot);
            for (size_t k = 0; k < rank; k++) {
                rest -= columns[k * length + place] * columns[k * length + pivot];
            }
            columns[rank * length + place] = rest * scale;
            left[place] -= rest * rest * scale * scale;
        }
        for (size_t place = 0; place < length; place++) {
            pivot = left[place] > left[pivot] ? place : pivot;
        }
    }
    return rank;
}

bool plan_smoother(ll_config *config, const pilot_plan *plan, size_t guard, smoother *filter) {
    const double wanted =
        (double)(plan->filter.n_taps * plan->filter.spacing + 1) / 2 + (double)guard;
    const size_t reach = (size_t)fmin(wanted, MAX_PERIODS / fmax(plan->medium->doppler, 1e-30));
    const size_t hop = reach / 2 < MAX_HOP ? reach / 2 + 1 : MAX_HOP;
    const size_t length = 2 * reach + hop < plan->n_blocks ? 2 * reach + hop : plan->n_blocks;
    double *columns = config->host->allocate(config, (MAX_RANK + 1) * length, sizeof *columns);
    const size_t rank =
        columns ? factorize(plan->medium, length, columns, columns + MAX_RANK * length) : 1;
    float *basis = config->host->allocate(config, length * rank, sizeof *basis);
    for (size_t i = 0; columns && basis && i < length * rank; i++) {
        basis[i] = (float)columns[i % rank * length + i / rank];
    }
    *filter = (smoother){length, hop, guard, rank, basis};
    return columns && basis;
}

/* One vector, which is at most a slice, for each term of hop + 1 sets of equations. */
size_t smoother_scratch_slices(const smoother *filter) {
    return (filter->hop + 1) * count_terms(filter->rank);
}

void smooth(const ll_worker *worker, const track *kept, slice *observations, size_t process,
            slice *scratch) {
    const pilot_plan *plan = worker->plan;
    const smoother *filter = &plan->tracking.filter;
    const size_t reach = filter->length > filter->hop ? (filter->length - filter->hop) / 2 : 0;
    const size_t last_start = plan->n_blocks - filter->length;
    stretch now = {.plan = plan,
                   .pilots = kept->pilots + process * RECORD_SLICES,
                   .observations = observations + process * RECORD_SLICES,
                   .estimates = kept->estimates + process * RECORD_SLICES,
                   .power = (float)plan->medium->powers[process % plan->medium->n_paths]};
    for (; now.first < plan->n_blocks; now.first = now.end) {
        now.end =
            now.first + filter->hop < plan->n_blocks ? now.first + filter->hop : plan->n_blocks;
        now.start = now.first < reach ? 0 : now.first - reach;
        now.start = now.start < last_start ? now.start : last_start;
        LL_FOR_ISA(worker->host->isa, smooth_stretch)(now, scratch);
    }
}
