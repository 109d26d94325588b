#include "spreaders/slices_kernel.h"

/* `chips` comes with a symbol of each user, and has room for one of each code. */
static void LL_ISA_NAME(spread)(const mc_plan *plan, slice *chips, const uint64_t *signs,
                                size_t place, slice *spectrum) {
    const size_t width = plan->sent.symbol_width;
    /* The first 2^n codes repeat every 2^n chips. */
    const size_t period = power_of_two_within(2 * plan->sent.n_users - 1);
    memset(chips + plan->sent.n_users * width, 0,
           (period - plan->sent.n_users) * width * sizeof(slice));
    hadamard(chips, period, width);
    for (size_t i = 0; i < plan->length; i++) {
        const size_t subcarrier = place * plan->symbol_stride + i * plan->chip_stride;
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            store(spectrum, 2, subcarrier, part,
                  scaled(load(chips, width, i & (period - 1), part),
                         signs_of(signs[subcarrier], part, plan->amplitude)));
        }
    }
}
