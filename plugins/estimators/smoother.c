/* The linear MMSE estimate of a gain from observations whose precision differs from block to block
 * and from frame to frame, so that no table of Wiener filters can serve.
 *
 * Within a window the gain is u(t)' a, where the few functions u come from the pivoted Cholesky
 * factorisation of Clarke's correlation, and the weights a are independent with the path's power P.
 * Observations z of precision w give the normal equations A a = b, with A = I / P + sum w u u' and
 * b = sum w z u. The estimate is u' A^-1 b, and its mean square error u' A^-1 u.
 *
 * Each block's equations leave out the observations within a guard around it. They are the sum of
 * those before and those after the guard, so nothing of a symbol's own prior is left in them.
 * The blocks of one hop share all far observations. So the weights that only those depend on are
 * eliminated once, and each block has a small system left to solve. */
#include "estimators/pilot.h"

#include <linkloom/sdk/wiener.h>

#define NEGLECTED_POWER 1e-6 /* that the basis may leave out of a gain of unit power */
#define MAX_PERIODS 4.0      /* of the Doppler frequency, on each side of an estimate */

enum {
    MAX_RANK = 48,
    MAX_HOP = 256
};

/* Equations are stored as the lower triangle of A row by row, then b's real and imaginary part. */
static size_t row_at(size_t row) {
    return row * (row + 1) / 2;
}

static size_t count_terms(size_t rank) {
    return row_at(rank) + 2 * rank;
}

/* Some lanes of one process, and the blocks from `first` up to `end` that one window serves. */
typedef struct stretch {
    const pilot_plan *plan;
    slice *pilots, *observations, *estimates; /* of the process, in the first block */
    float power;
    size_t part;
    size_t first, end;
} stretch;

#define LL_KERNELS "estimators/smoother_kernel.h"
#include <linkloom/sdk/each_isa.h>

typedef struct factors {
    ll_wiener model;
    size_t length, rank;
    double *columns; /* [rank][place] */
    double *left;    /* the power at each place that they do not yet account for */
} factors;

/* Adds columns until they account for the places from `first` up to `end`. */
static void factorize(factors *f, size_t first, size_t end) {
    for (; f->rank < MAX_RANK; f->rank++) {
        size_t pivot = (first + end) / 2;
        for (size_t place = first; place < end; place++) {
            pivot = f->left[place] > f->left[pivot] ? place : pivot;
        }
        if (f->left[pivot] <= NEGLECTED_POWER) {
            return;
        }
        const double scale = 1 / sqrt(f->left[pivot]);
        for (size_t place = 0; place < f->length; place++) {
            double rest = ll_wiener_correlation(&f->model, (double)place - (double)pivot);
            for (size_t k = 0; k < f->rank; k++) {
                rest -= f->columns[k * f->length + place] * f->columns[k * f->length + pivot];
            }
            f->columns[f->rank * f->length + place] = rest * scale;
            f->left[place] -= rest * rest * scale * scale;
        }
    }
}

/* As far as the pilots' own filter looks, and past the guard. */
static size_t choose_reach(const pilot_plan *plan, size_t guard) {
    const window *pilots = &plan->filter;
    const size_t span = pilots->n_taps * pilots->spacing;
    const size_t wanted = pilots->n_taps == pilots->n_inputs ? span : span / 2 + 1 + guard;
    return (size_t)fmin((double)wanted, MAX_PERIODS / fmax(plan->medium->doppler, 1e-30));
}

bool plan_smoother(ll_config *config, const pilot_plan *plan, size_t guard, smoother *filter) {
    const ll_host *host = config->host;
    const size_t reach = choose_reach(plan, guard);
    const size_t hop = reach / 2 < MAX_HOP ? reach / 2 + 1 : MAX_HOP;
    const size_t length = 2 * reach + hop;
    factors f = {
        .model = {.doppler = plan->medium->doppler, .steady_share = plan->medium->steady_share},
        .length = length,
        .columns = host->allocate(config, MAX_RANK * length, sizeof(double)),
        .left = host->allocate(config, length, sizeof(double))};
    if (!f.columns || !f.left) {
        return false;
    }
    for (size_t place = 0; place < length; place++) {
        f.left[place] = 1;
    }
    *filter =
        (smoother){.hop = hop, .reach = reach, .guard = guard < reach + hop ? guard : reach + hop};
    const size_t margin = guard < reach ? reach - guard : 0;
    factorize(&f, margin, length - margin);
    filter->near_rank = f.rank;
    factorize(&f, 0, length);
    filter->rank = f.rank;
    float *basis = host->allocate(config, length * f.rank, sizeof *basis);
    for (size_t i = 0; basis && i < length * f.rank; i++) {
        basis[i] = (float)f.columns[(f.rank - 1 - i % f.rank) * length + i / f.rank];
    }
    filter->basis = basis;
    return basis != NULL;
}

/* A vector, which is at most a slice, for each term of the window's and each block's equations. */
size_t smoother_scratch_slices(const smoother *filter) {
    return count_terms(filter->rank) + (filter->hop + 1) * count_terms(filter->near_rank);
}

void smooth(const ll_worker *worker, const track *kept, slice *observations, size_t process,
            slice *scratch) {
    const pilot_plan *plan = worker->plan;
    const smoother *filter = &plan->tracking.filter;
    stretch now = {.plan = plan,
                   .pilots = kept->pilots + process * RECORD_SLICES,
                   .observations = observations + process * RECORD_SLICES,
                   .estimates = kept->estimates + process * RECORD_SLICES,
                   .power = (float)plan->medium->powers[process % plan->medium->n_paths]};
    for (; now.first < plan->n_blocks; now.first = now.end) {
        now.end =
            now.first + filter->hop < plan->n_blocks ? now.first + filter->hop : plan->n_blocks;
        LL_FOR_ISA(worker->host->isa, smooth_stretch)(now, scratch);
    }
}
