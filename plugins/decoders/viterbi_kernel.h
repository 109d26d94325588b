#include <linkloom/sdk/siso/float_costs.h>

#include <linkloom/sdk/siso/branches.h>

/* A knock-out among a state's edges, a round for each digit of their index. */
LL_INLINE vf32 LL_ISA_NAME(survivor)(const ll_edge *edges, size_t n_digits, const vf32 *alpha,
                                     const vf32 *branch_metrics, const uint64_t *tie_bits,
                                     size_t first_lane, uint16_t *choice) {
    vf32 costs[1 << LL_MAX_TRELLIS_INPUTS] = {0};
    uint64_t digits[1 << LL_MAX_TRELLIS_INPUTS][LL_MAX_TRELLIS_INPUTS];
    for (size_t i = 0; i < (size_t)1 << n_digits; i++) {
        costs[i] = LL_AT(alpha, edges[i].state) + LL_AT(branch_metrics, edges[i].entry);
    }
    for (size_t round = 0; round < n_digits; round++) {
        for (size_t i = 0; i < (size_t)1 << (n_digits - 1 - round); i++) {
            const vf32 first = costs[2 * i];
            const vf32 second = costs[2 * i + 1];
            const uint64_t second_wins =
                vi32_negative_lanes(second < first) |
                (vi32_negative_lanes(second == first) & tie_bits[round] >> first_lane);
            for (size_t d = 0; d < round; d++) {
                digits[i][d] =
                    (digits[2 * i][d] & ~second_wins) | (digits[2 * i + 1][d] & second_wins);
            }
            digits[i][round] = second_wins;
            costs[i] = vf32_min(first, second);
        }
    }
    for (size_t d = 0; d < n_digits; d++) {
        choice[d] = (uint16_t)((first_lane ? choice[d] : 0) | digits[0][d] << first_lane);
    }
    return costs[0];
}

LL_INLINE void LL_ISA_NAME(sweep_step)(sweep *s, size_t t, size_t part, const vf32 *branch_metrics,
                                       size_t n_digits) {
    const ll_trellis_tables *tables = &s->plan->pass->tables;
    const size_t n_states = tables->n_states;
    const ll_edge *edges = tables->arriving;
    const vf32 *alpha = LL_MAP(part_of)(s->rows.alpha + t % 2 * n_states, part);
    vf32 *next = LL_MAP(part_of)(s->rows.alpha + (t + 1) % 2 * n_states, part);
    uint16_t *choices = &s->choices[t * n_states * n_digits];
    const uint64_t *tie_bits = &s->tie_bits[t * n_digits];
    for (size_t state = 0; state < n_states; state++) {
        LL_AT(next, state) =
            LL_ISA_NAME(survivor)(edges + (state << n_digits), n_digits, alpha, branch_metrics,
                                  tie_bits, part * LL_FLOATS, choices + state * n_digits);
    }
}

static void LL_ISA_NAME(take_out_least)(sweep *s, vf32 *costs, size_t part) {
    const size_t n_states = s->plan->pass->tables.n_states;
    vf32 least = costs[0];
    for (size_t state = 1; state < n_states; state++) {
        least = vf32_min(least, LL_AT(costs, state));
    }
    for (size_t state = 0; state < n_states; state++) {
        LL_AT(costs, state) -= least;
    }
    for (size_t i = 0; i < LL_FLOATS; i++) {
        s->offsets[part * LL_FLOATS + i] += (double)least[i];
    }
}

static void LL_ISA_NAME(sweep_forward)(sweep *s) {
    const ll_map_pass *pass = s->plan->pass;
    const ll_trellis *trellis = pass->request.trellis;
    const size_t n_states = pass->tables.n_states;
    const ll_pass_rows rows = {.channel = s->channel, .prior = s->channel};
    memset(s->offsets, 0, sizeof s->offsets);
    for (size_t i = 0; i < pass->n_windows * LL_PARTS; i++) {
        const size_t first = i / LL_PARTS * LL_WINDOW_STEPS;
        const ll_window window = {first, ll_steps_in_window(first, trellis->n_steps), i % LL_PARTS};
        vf32 *branch_metrics = LL_MAP(part_of)(s->rows.branch_metrics, window.part);
        LL_MAP(make_branch_metrics)
        (pass, &rows, window, pass->tables.n_branch_sums, branch_metrics);
        LL_ISA_NAME(take_out_least)(s, LL_MAP(part_of)(s->rows.alpha, window.part), window.part);
        for (size_t t = first; t < first + window.count;
             t++, branch_metrics += pass->n_entries * LL_PARTS) {
            if (trellis->n_inputs == 1) {
                LL_ISA_NAME(sweep_step)(s, t, window.part, branch_metrics, 1);
            } else {
                LL_ISA_NAME(sweep_step)(s, t, window.part, branch_metrics, trellis->n_inputs);
            }
        }
    }
    memmove(s->rows.alpha, s->rows.alpha + trellis->n_steps % 2 * n_states,
            n_states * sizeof(ll_row));
}

#undef LL_ARITHMETIC
