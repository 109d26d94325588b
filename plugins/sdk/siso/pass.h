/* A whole pass in the arithmetic that was just defined: LL_MAP(kernel). See <siso/names.h>.
 * Functions that work on all parts of the rows take the constants of each part in turn. */

#include <linkloom/sdk/siso/branches.h>
#include <linkloom/sdk/siso/recursions.h>

#include <linkloom/sdk/siso/butterflies.h>

#include <linkloom/sdk/siso/code_3gpp.h>
#include <linkloom/sdk/siso/rate_half.h>
#ifdef LL_HAS_SIGNED_STEPS
#include <linkloom/sdk/siso/signed_3gpp.h>

#include <linkloom/sdk/siso/signed_windows.h>
#endif

#include <linkloom/sdk/siso/laps_3gpp.h>
#include <linkloom/sdk/siso/pairs_3gpp.h>
#include <linkloom/sdk/siso/sweeps_3gpp.h>

/* From the checkpoint after the window to the one before it, or to all its backward metrics. */
static void LL_MAP(backward)(const ll_map_pass *pass, const LL_MAP(constants) * k, ll_window window,
                             const LL_MAP(arrays) * a) {
    switch (pass->has_butterflies ? pass->tables.n_states : 0) {
    case 4:
        LL_MAP(backward_sized)(pass, k, window, a, 4);
        break;
    case 8:
        LL_MAP(backward_sized)(pass, k, window, a, 8);
        break;
    case 16:
        LL_MAP(backward_sized)(pass, k, window, a, 16);
        break;
    default:
#ifndef LL_BOUNDED /* it is only for butterflies */
        if (pass->sorted_butterflies) {
            LL_MAP(backward_sorted)(pass, k, window, a);
        } else {
            LL_MAP(backward_any)(pass, k, window, a);
        }
#endif
        break;
    }
}

static void LL_MAP(forward)(const ll_map_pass *pass, const LL_MAP(constants) * k, ll_window window,
                            const LL_MAP(arrays) * a) {
    switch (pass->has_butterflies ? pass->tables.n_states : 0) {
    case 4:
        LL_MAP(forward_sized)(pass, k, window, a, 4);
        break;
    case 8:
        LL_MAP(forward_sized)(pass, k, window, a, 8);
        break;
    case 16:
        LL_MAP(forward_sized)(pass, k, window, a, 16);
        break;
    default:
#ifndef LL_BOUNDED
        if (pass->sorted_butterflies) {
            LL_MAP(forward_sorted)(pass, k, window, a);
        } else {
            LL_MAP(forward_any)(pass, k, window, a);
        }
#endif
        break;
    }
}

/* Going backward, a window leaves its checkpoint, or all its metrics if they have room. Going
 * forward, it leaves its LLRs. */
static void LL_MAP(work_on_window)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                   const ll_pass_rows *rows, const ll_map_rows *scratch,
                                   size_t index, bool goes_forward) {
    const size_t n_states = pass->tables.n_states;
    const size_t first = index * LL_WINDOW_STEPS;
    const size_t count = ll_steps_in_window(first, pass->request.trellis->n_steps);
#if defined(LL_HAS_SIGNED_STEPS) && LL_VECTOR_BYTES >= 32
    if (pass->signed_plan.period && index > 0 &&
        first + LL_WINDOW_STEPS <= pass->request.n_exchanged_steps) {
        LL_MAP(work_on_signed_window)(pass, k, rows, scratch, index, goes_forward);
        return;
    }
#endif
    const size_t n_sums = goes_forward ? pass->tables.n_sums : pass->tables.n_branch_sums;
    const bool keeps_all = pass->keeps_all;
    ll_row *checkpoint = scratch->checkpoints + index * n_states;
    ll_row *betas = scratch->betas + (keeps_all ? first * n_states : 0);
    ll_row *after = keeps_all && index + 1 < pass->n_windows ? betas + LL_WINDOW_STEPS * n_states
                                                             : checkpoint + n_states;
    for (size_t part = 0; part < LL_PARTS; part++) {
        const LL_MAP(arrays)
            a = {.rows = rows,
                 .last_beta = LL_MAP(part_of)(after, part),
                 .first_beta = goes_forward || keeps_all ? NULL : LL_MAP(part_of)(checkpoint, part),
                 .descends = !goes_forward,
                 .alpha = LL_MAP(part_of)(scratch->alpha, part),
                 .betas = LL_MAP(part_of)(betas, part),
                 .branch_metrics = LL_MAP(part_of)(scratch->branch_metrics, part),
                 .totals = LL_MAP(part_of)(scratch->totals, part),
                 .labels = LL_MAP(part_of)(scratch->labels, part)};
        ll_window window = {first, count, part};
        if (!pass->has_one_parity && !pass->sorted_butterflies) {
            LL_MAP(make_branch_metrics)(pass, rows, window, n_sums, a.branch_metrics);
        }
        if (!goes_forward || !keeps_all) {
            LL_MAP(backward)(pass, &k[part], window, &a);
        }
        if (goes_forward) {
            window.count = ll_steps_in_window(first, pass->request.n_exchanged_steps);
            LL_MAP(forward)(pass, &k[part], window, &a);
        }
    }
}

/* If `is_last`, nothing needs the first checkpoint. */
static void LL_MAP(lap)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                        const ll_pass_rows *rows, const ll_map_rows *scratch, bool is_last) {
    const bool keeps_all = pass->keeps_all;
    LL_MAP(start_branch_metrics)(pass, scratch->branch_metrics);
    for (size_t index = pass->n_windows; index-- > (is_last && !keeps_all);) {
        LL_MAP(work_on_window)(pass, k, rows, scratch, index, false);
    }
    if (keeps_all) {
        memcpy(scratch->checkpoints, scratch->betas, pass->tables.n_states * sizeof(ll_row));
    }
    for (size_t index = 0; index * LL_WINDOW_STEPS < pass->request.n_exchanged_steps; index++) {
        LL_MAP(work_on_window)(pass, k, rows, scratch, index, true);
    }
}

LL_INLINE void LL_MAP(lap_3gpp)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                const ll_pass_rows *rows, const ll_map_rows *scratch,
                                bool is_signed) {
    if (LL_PARTS == 1 && pass->keeps_pairs) {
        LL_MAP(pair_trellis)(pass, k, rows, scratch, is_signed);
    } else {
        LL_MAP(sweep_trellis)(pass, k, rows, scratch, is_signed);
    }
}

#ifdef LL_HAS_SIGNED_STEPS
static void LL_MAP(signed_pass)(const ll_pass *base, const ll_pass_rows *rows) {
    const ll_map_pass *pass = (const ll_map_pass *)base;
    const ll_map_rows scratch = ll_map_rows_in(pass, rows->scratch);
    LL_MAP(constants) k[LL_PARTS];
    LL_MAP(make_constants)(pass, rows, k);
    LL_MAP(start_signed)(scratch.alpha, true);
    LL_MAP(start_signed)
    (scratch.checkpoints + pass->n_windows * 8,
     pass->request.trellis->termination == LL_ENDS_AT_ZERO);
    LL_MAP(lap_3gpp)(pass, k, rows, &scratch, true);
}

LL_SHARED const ll_map_kernel LL_MAP(signed_kernel) = {LL_MAP(signed_pass), LL_PARTS == 1, true};
#endif

static void LL_MAP(pass)(const ll_pass *base, const ll_pass_rows *rows) {
    const ll_map_pass *pass = (const ll_map_pass *)base;
    const ll_map_rows scratch = ll_map_rows_in(pass, rows->scratch);
    const ll_termination termination = pass->request.trellis->termination;
    const size_t n_states = pass->tables.n_states;
    ll_row *last_checkpoint = scratch.checkpoints + pass->n_windows * n_states;
    LL_MAP(constants) k[LL_PARTS];
    LL_MAP(make_constants)(pass, rows, k);
    LL_MAP(start_states)(k, scratch.alpha, n_states, termination != LL_ENDS_AT_START);
    LL_MAP(start_states)(k, last_checkpoint, n_states, termination == LL_ENDS_AT_ZERO);
    for (size_t lap = 1; lap <= pass->n_laps; lap++) {
        const bool is_last = lap == pass->n_laps;
        if (pass->is_3gpp) {
            LL_MAP(lap_3gpp)(pass, k, rows, &scratch, false);
        } else {
            LL_MAP(lap)(pass, k, rows, &scratch, is_last);
        }
        if (!is_last) {
            memcpy(last_checkpoint, scratch.checkpoints, n_states * sizeof(ll_row));
        }
    }
}

LL_SHARED const ll_map_kernel LL_MAP(kernel) = {LL_MAP(pass), LL_PARTS == 1,
                                                LL_MAP(HAS_CHEAP_STEPS)};

#undef LL_ARITHMETIC
#undef LL_HAS_SIGNED_STEPS
