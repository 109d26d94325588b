/* H* H as pulses.c plans it. It follows model_kernel.h. Pulse number user * n_halves + half has the
 * chips of a symbol's first or second block. */

/* Fills table[own pulse][later pulse][row]. */
static void LL_ISA_NAME(correlate_pulses)(const detection *job) {
    const pulse_plan *plan = job->plan->pulses;
    const long length = (long)job->plan->sender->length;
    const size_t n_pulses = plan->n_halves * job->plan->n_users;
    vf32 *chips = memory_at(job, plan->chips_at);
    vf32 *table = memory_at(job, plan->table_at);
    for (size_t i = 0; i < n_pulses; i++) {
        LL_ISA_NAME(shape_pulse)
        (job, i / plan->n_halves, 0, i % plan->n_halves, chips + i * (size_t)length);
    }
    for (size_t pair = 0; pair < n_pulses * n_pulses; pair++) {
        const vf32 *own = chips + pair / n_pulses * (size_t)length;
        const vf32 *later = chips + pair % n_pulses * (size_t)length;
        for (size_t row = 0; row < plan->n_rows; row++) {
            const long shift = plan->shifts[row];
            vf32 sum = {0};
            for (long i = shift < 0 ? -shift : 0; i < length && i + shift < length; i++) {
                sum += later[i] * own[i + shift];
            }
            *table++ = sum;
        }
    }
}

/* Fills gains[block][user][branch], from the slot's first block on. Outside the frame they are 0.
 */
LL_INLINE void LL_ISA_NAME(gather_gains)(const detection *job, size_t slot, vc32 *gains) {
    const multiuser_plan *plan = job->plan;
    const ds_plan *sender = plan->sender;
    const size_t n_branches = plan->medium.n_antennas * plan->medium.n_paths;
    for (size_t i = 0; i < plan->reach + plan->pulses->n_halves; i++) {
        const size_t block = slot + i - plan->lead; /* wraps if before the frame */
        const bool is_sent = block < sender->sent.n_samples / sender->length;
        for (size_t user = 0; user < plan->n_users; user++) {
            const vc32 phase = LL_ISA_NAME(phase_beside_gains)(job, user);
            for (size_t branch = 0; branch < n_branches; branch++) {
                *gains++ = is_sent ? times(user_gain(job, block, user, branch), phase) : (vc32){0};
            }
        }
    }
}

/* Adds what two pulses give on one antenna. Pairs with one later path share its gain. */
LL_INLINE vc32 LL_ISA_NAME(add_overlaps)(vc32 sum, const path_pair *pair, const path_pair *end,
                                         const vf32 *correlations, const vc32 *own_gains,
                                         const vc32 *later_gains) {
    while (pair < end) {
        const size_t later = pair->later;
        vc32 echoes = scaled(own_gains[pair->own], correlations[pair->row]);
        for (pair++; pair < end && pair->later == later; pair++) {
            echoes = plus(echoes, scaled(own_gains[pair->own], correlations[pair->row]));
        }
        sum = plus(sum, conjugate_times(later_gains[later], echoes));
    }
    return sum;
}

/* Of user k's signature, and user j's `lag` slots later. */
LL_INLINE vc32 LL_ISA_NAME(product_of_signatures)(const detection *job, size_t k, size_t j,
                                                  size_t lag) {
    const pulse_plan *plan = job->plan->pulses;
    const size_t n_users = job->plan->n_users;
    const size_t n_paths = job->plan->medium.n_paths;
    const size_t n_branches = job->plan->medium.n_antennas * n_paths;
    const size_t n_halves = plan->n_halves;
    const vc32 *gains = (vc32 *)memory_at(job, plan->gains_at);
    vc32 sum = {0};
    for (size_t own = 0; own < n_halves; own++) {
        for (size_t later = 0; later < n_halves; later++) {
            const size_t *first = plan->first_pairs + (lag + 1 + later - own);
            const size_t pair = ((k * n_halves + own) * n_users + j) * n_halves + later;
            for (size_t branch = 0; first[0] < first[1] && branch < n_branches; branch += n_paths) {
                sum = LL_ISA_NAME(add_overlaps)(
                    sum, plan->pairs + first[0], plan->pairs + first[1],
                    memory_at(job, plan->table_at + pair * plan->n_rows),
                    gains + (own * n_users + k) * n_branches + branch,
                    gains + ((lag + later) * n_users + j) * n_branches + branch);
            }
        }
    }
    return sum;
}

static void LL_ISA_NAME(correlate_by_pulses)(const detection *job, size_t slot, void *columns) {
    const multiuser_plan *plan = job->plan;
    const size_t n_users = plan->n_users;
    LL_ISA_NAME(gather_gains)(job, slot, (vc32 *)memory_at(job, plan->pulses->gains_at));
    for (size_t k = 0; k < n_users; k++) {
        for (size_t lag = 0; lag <= plan->reach; lag++) {
            for (size_t j = lag ? 0 : k; j < n_users; j++) {
                set_value(columns, k * plan->band + lag * n_users + j, plan->width,
                          slot + lag < plan->n_slots
                              ? LL_ISA_NAME(product_of_signatures)(job, k, j, lag)
                              : (vc32){0});
            }
        }
    }
}
