#include "spreaders/slices_kernel.h"

/* Sample n of every user and carrier. Chips a flock apart have the same sign on each carrier, so
 * they are summed first, and one Hadamard transform gives all carriers. */
static void LL_ISA_NAME(stack)(const occ_plan *plan, slice *history, size_t n, slice *samples) {
    const size_t width = plan->sent.symbol_width;
    const size_t n_slices = plan->sent.n_users * width;
    for (size_t user = 0; user < plan->sent.n_users; user++, samples += plan->flock * width) {
        for (size_t index = 0; index < plan->flock * width; index++) {
            slice *symbols = history + user * width + (index & (width - 1));
            vf32 sums[SLICE_VECTORS] = {0};
            for (size_t i = index >> (width - 1); i < plan->length; i += plan->flock) {
                const size_t place = (n - i) & (plan->length - 1);
                LL_UNROLL_FULLY
                for (size_t part = 0; part < SLICE_VECTORS; part++) {
                    sums[part] += *part_of(symbols, place * n_slices, part) * plan->chips[user][i];
                }
            }
            memcpy(samples + index, sums, sizeof sums);
        }
        hadamard(samples, plan->flock, width);
    }
}
