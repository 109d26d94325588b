/* In place of updating reliabilities along every rival, one sweep backward carries each state's
 * `lag`: the least that a rival through it falls behind the best path, which has lag 0. */

#include <linkloom/sdk/siso/float_costs.h>

#include <linkloom/sdk/siso/branches.h>
#include <linkloom/sdk/siso/recursions.h>

/* One part of the rows at one step. */
typedef struct {
    const vf32 *alpha, *branch_metrics, *later_lags;
    vf32 *lags;
    vf32 *lags_by_label; /* the least of the branches with each label */
} LL_ISA_NAME(sova_step);

static void LL_ISA_NAME(carry_lags)(const ll_map_pass *pass, const LL_ISA_NAME(sova_step) * step) {
    const ll_trellis_tables *tables = &pass->tables;
    const vf32 never = LL_MAP(impossible)();
    for (size_t s = 0; s < tables->n_states; s++) {
        LL_AT(step->lags, s) = never;
    }
    for (size_t label = 0; label < tables->n_labels; label++) {
        LL_AT(step->lags_by_label, tables->rests[label].whole) = never;
    }
    const ll_edge *edges = tables->arriving;
    for (size_t s = 0; s < tables->n_states; s++, edges += tables->fan) {
        const vf32 lag = LL_AT(step->later_lags, s);
        vf32 survivor = never;
        for (const ll_edge *edge = edges; edge < edges + tables->fan; edge++) {
            survivor = vf32_min(survivor, LL_AT(step->alpha, edge->state) +
                                              LL_AT(step->branch_metrics, edge->entry));
        }
        for (const ll_edge *edge = edges; edge < edges + tables->fan; edge++) {
            const vf32 cost =
                LL_AT(step->alpha, edge->state) + LL_AT(step->branch_metrics, edge->entry);
            const vf32 behind =
                vf32_select((cost <= survivor) | (lag == 0), lag + (cost - survivor), never);
            LL_AT(step->lags, edge->state) = vf32_min(LL_AT(step->lags, edge->state), behind);
            LL_AT(step->lags_by_label, edge->entry) =
                vf32_min(LL_AT(step->lags_by_label, edge->entry), behind);
        }
    }
}

/* Totals leave out the bit's own LLR, as those of the other passes do. */
static void LL_ISA_NAME(total_lags)(const ll_map_pass *pass, const LL_ISA_NAME(sova_step) * step,
                                    vf32 *totals) {
    const ll_label_rest *term = pass->tables.rests;
    for (size_t half = 0; half < 2 * pass->request.n_exchanged; half++) {
        vf32 least = LL_MAP(impossible)();
        for (size_t i = 0; i < pass->tables.n_labels / 2; i++, term++) {
            least = vf32_min(least, LL_AT(step->lags_by_label, term->whole));
        }
        const vf32 own = LL_AT(step->branch_metrics, half);
        LL_AT(totals, half) = vf32_select(least < 1e29F, least - own, vf32_splat(unopposed_llr));
    }
}

static void LL_ISA_NAME(sova_forward)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                      const ll_pass_rows *rows, vf32 *branch_metrics, size_t part) {
    const size_t n_states = pass->tables.n_states;
    const size_t n_steps = pass->request.trellis->n_steps;
    vf32 *alpha = LL_MAP(part_of)(rows->scratch, part);
    for (size_t t = 0; t < n_steps; t++, alpha += n_states * LL_PARTS) {
        if (t % LL_WINDOW_STEPS == 0) {
            const ll_window window = {t, ll_steps_in_window(t, n_steps), part};
            LL_MAP(make_branch_metrics)
            (pass, rows, window, pass->tables.n_branch_sums, branch_metrics);
        }
        LL_MAP(advance)
        (pass, k, pass->tables.arriving,
         &LL_AT(branch_metrics, t % LL_WINDOW_STEPS * pass->n_entries), alpha,
         &LL_AT(alpha, n_states), t);
    }
}

/* The lags after step t lie in scratch->alpha, in its half (t + 1) % 2. */
static void LL_ISA_NAME(sova_backward)(const ll_map_pass *pass, const LL_MAP(constants) * k,
                                       const ll_pass_rows *rows, const ll_map_rows *scratch,
                                       size_t part) {
    const size_t n_states = pass->tables.n_states;
    const size_t n_exchanged_steps = pass->request.n_exchanged_steps;
    vf32 *branch_metrics = LL_MAP(part_of)(scratch->branch_metrics, part);
    vf32 *totals = LL_MAP(part_of)(scratch->totals, part);
    vf32 *lags = LL_MAP(part_of)(scratch->alpha, part);
    for (size_t index = pass->n_windows; index-- > 0;) {
        const size_t first = index * LL_WINDOW_STEPS;
        ll_window window = {first, ll_steps_in_window(first, pass->request.trellis->n_steps), part};
        LL_MAP(make_branch_metrics)(pass, rows, window, pass->tables.n_branch_sums, branch_metrics);
        for (size_t i = window.count; i-- > 0;) {
            const LL_ISA_NAME(sova_step) step = {
                .alpha = LL_MAP(part_of)((ll_row *)rows->scratch + (first + i) * n_states, part),
                .branch_metrics = &LL_AT(branch_metrics, i * pass->n_entries),
                .later_lags = &LL_AT(lags, (i + 1) % 2 * n_states),
                .lags = &LL_AT(lags, i % 2 * n_states),
                .lags_by_label = LL_MAP(part_of)(scratch->labels, part)};
            LL_ISA_NAME(carry_lags)(pass, &step);
            LL_ISA_NAME(total_lags)(pass, &step, &LL_AT(totals, i * 2 * pass->request.n_exchanged));
        }
        if (first < n_exchanged_steps) {
            window.count = ll_steps_in_window(first, n_exchanged_steps);
            LL_MAP(write_llrs)(pass, k, rows, window, totals);
        }
    }
}

static void LL_ISA_NAME(sova_pass)(const ll_pass *base, const ll_pass_rows *rows) {
    const ll_map_pass *pass = (const ll_map_pass *)base;
    const ll_trellis *trellis = pass->request.trellis;
    const size_t n_states = pass->tables.n_states;
    ll_row *alphas = rows->scratch;
    const ll_map_rows scratch = ll_map_rows_in(pass, alphas + count_alpha_rows(pass));
    const ll_row *last_alphas = alphas + trellis->n_steps * n_states;
    ll_row *last_lags = scratch.alpha + trellis->n_steps % 2 * n_states;
    LL_MAP(constants) k[LL_PARTS];
    LL_MAP(make_constants)(pass, rows, k);
    LL_MAP(start_branch_metrics)(pass, scratch.branch_metrics);
    LL_MAP(start_states)(k, alphas, n_states, trellis->termination != LL_ENDS_AT_START);
    for (size_t lap = 0; lap < pass->n_laps; lap++) {
        memmove(alphas, lap ? last_alphas : alphas, n_states * sizeof(ll_row));
        for (size_t part = 0; part < LL_PARTS; part++) {
            LL_ISA_NAME(sova_forward)
            (pass, &k[part], rows, LL_MAP(part_of)(scratch.branch_metrics, part), part);
        }
    }
    /* At an open end, every state's survivor is a rival. */
    memcpy(last_lags, last_alphas, n_states * sizeof(ll_row));
    if (trellis->termination == LL_ENDS_AT_ZERO) {
        LL_MAP(start_states)(k, last_lags, n_states, true);
    }
    for (size_t lap = 0; lap < pass->n_laps; lap++) {
        memmove(last_lags, lap ? scratch.alpha : last_lags, n_states * sizeof(ll_row));
        for (size_t part = 0; part < LL_PARTS; part++) {
            LL_MAP(normalize_all)(k, LL_MAP(part_of)(last_lags, part), n_states, LL_PARTS);
            LL_ISA_NAME(sova_backward)(pass, &k[part], rows, &scratch, part);
        }
    }
}

#undef LL_ARITHMETIC
