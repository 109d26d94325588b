#include "spreaders/slices_kernel.h"

/* Sample n of every user and carrier. Chips a flock apart have the same sign on each carrier, so
 * they are summed first, and one Hadamard transform gives all carriers. */
static void LL_ISA_NAME(stack)(const occ_plan *plan, slice *history, size_t n, slice *samples) {
    const size_t width = plan->sent.symbol_width;
    const size_t n_users = plan->sent.n_users;
    const size_t n_slices = slices_per_start(plan);
    for (size_t user = 0; user < n_users; user++, samples += plan->flock * width) {
        for (size_t index = 0; index < plan->flock * width; index++) {
            vf32 sums[SLICE_VECTORS] = {0};
            for (size_t code = 0; code < plan->n_codes; code++) {
                slice *symbols = history + (code * n_users + user) * width + (index & (width - 1));
                const float *chips = plan->chips[user * plan->n_codes + code];
                for (size_t i = index >> (width - 1); i < plan->length; i += plan->flock) {
                    const size_t place = (n - i) & (plan->length - 1);
                    LL_UNROLL_FULLY
                    for (size_t part = 0; part < SLICE_VECTORS; part++) {
                        sums[part] += *part_of(symbols, place * n_slices, part) * chips[i];
                    }
                }
            }
            memcpy(samples + index, sums, sizeof sums);
        }
        hadamard(samples, plan->flock, width);
    }
}
