/* Runs the matched filters of ds_filters.h, on the channel's worker. */
#include "spreaders/ds_filters.h"

#define LL_KERNELS "spreaders/ds_filters_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void start_frames(const filter_plan *plan, const ll_worker *worker, uint64_t first_frame,
                         slice *state) {
    const ds_plan *sender = plan->sender;
    uint64_t *chips = (uint64_t *)(state + plan->chips_at);
    for (size_t user = 0; user < sender->n_users; user++) {
        _Alignas(LL_ALIGNMENT) slice timing[TIMING_SLICES];
        draw_timing(sender, worker, first_frame, user, timing);
        shift_code(sender, user, timing[WHOLE_CHIPS], chips);
        LL_FOR_ISA(worker->host->isa, fill_tables)(plan, user, timing, chips, state);
        memcpy(state + plan->phases_at + 2 * user, timing + PHASE_RE, 2 * sizeof(slice));
    }
    draw_symbols_before_frame(sender, worker, first_frame, state + plan->earlier_at);
    memset(state + plan->sums_at, 0, 2 * plan->n_antennas * plan->n_sums * sizeof(slice));
}

void run_filters(const ll_matched_filters *filters, const ll_worker *channel, void *state,
                 const ll_filter_work *work) {
    const filter_plan *plan = (const filter_plan *)filters;
    const ll_host *host = channel->host;
    const size_t n_users = plan->sender->n_users;
    const size_t symbol_slices = n_users * plan->sender->sent.symbol_width;
    const size_t output_slices = 2 * plan->n_antennas * plan->n_paths;
    const size_t normal_slices = 2 * plan->n_antennas * plan->n_normals;
    if (work->first == 0) {
        start_frames(plan, channel, work->first_frame, state);
    }
    for (size_t done = 0; done < work->count; done += FILTERED_STEP) {
        slice *symbols = work->symbols ? (slice *)work->symbols + done * symbol_slices : NULL;
        const ll_filter_work some = {
            .first = work->first + done,
            .count = work->count - done < FILTERED_STEP ? work->count - done : FILTERED_STEP,
            .symbols = symbols,
            .gains = work->gains ? (slice *)work->gains + done * n_users * output_slices : NULL,
            .deviation = work->deviation,
            .outputs = (slice *)work->outputs + done * output_slices};
        host->draw_lanes(host, channel->stream, LL_DRAW_NORMAL, work->first_frame,
                         some.first * normal_slices, some.count * normal_slices,
                         (slice *)state + plan->normals_at);
        LL_FOR_ISA(host->isa, filter_blocks)(plan, &some, state);
        if (symbols) {
            memcpy((slice *)state + plan->earlier_at, symbols + (some.count - 1) * symbol_slices,
                   symbol_slices * sizeof(slice));
        }
    }
}
