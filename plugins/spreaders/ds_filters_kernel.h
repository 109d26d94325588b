/* The tables and the sums keep each vector of lanes apart, so that its share of them fits the
 * first-level cache:
 *   tables [part][row][user][symbol, earlier symbol]
 *   sums   [part][antenna][symbol][finger], complex, from the next to be complete */
#include "spreaders/slices_kernel.h"

#define passage LL_ISA_NAME(passage)

/* `chips` are as shift_code gives them. The samples are those at the top of ds.c. */
static void LL_ISA_NAME(fill_tables)(const filter_plan *plan, size_t user, slice *timing,
                                     const uint64_t *chips, slice *state) {
    const ds_plan *sender = plan->sender;
    const long length = (long)sender->length;
    const float amplitude = sender->amplitudes[user] * sender->amplitudes[0];
    const vf32 zero = vf32_splat(0);
    vf32(*samples)[2] = (vf32(*)[2])(state + plan->scratch_at);
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const vi32 delay = vi32_truncate(*part_of(timing, WHOLE_CHIPS, part));
        const vf32 fraction = *part_of(timing, FRACTION, part);
        vf32 last[2] = {zero, signs_of(chips[0], part, amplitude)};
        for (long i = 0; i < length; i++) {
            const vf32 chip = signs_of(chips[i + 1], part, amplitude);
            const vi32 is_earlier = delay > (int32_t)i;
            const vf32 now[2] = {vf32_select(is_earlier, zero, chip),
                                 vf32_select(is_earlier, chip, zero)};
            for (size_t k = 0; k < 2; k++) {
                samples[i][k] = now[k] * (1.0F - fraction) + last[k] * fraction;
                last[k] = now[k];
            }
        }
        vf32 *table =
            (vf32 *)(state + plan->tables_at) + (part * plan->n_rows * sender->n_users + user) * 2;
        for (size_t row = 0; row < plan->n_rows; row++, table += 2 * sender->n_users) {
            const long shift = plan->shifts[row];
            vf32 of_symbol = zero;
            vf32 of_earlier = zero;
            for (long i = shift < 0 ? -shift : 0; i < length && i + shift < length; i++) {
                const float sign = sender->codes[i + shift];
                of_symbol += samples[i][0] * sign;
                of_earlier += samples[i][1] * sign;
            }
            table[0] = of_symbol;
            table[1] = of_earlier;
        }
    }
}

/* One block, for one antenna and one vector of lanes. */
typedef struct passage {
    size_t part;
    slice *symbols, *earlier_symbols;
    const vf32 *tables;
    const vc32 *gains; /* [path][user], times the late users' phases */
    vc32 *sums;        /* from the symbol that the block completes */
} passage;

LL_INLINE void LL_ISA_NAME(turn_gains)(const filter_plan *plan, slice *gains, slice *phases,
                                       size_t part, vc32 *turned) {
    const size_t n_users = plan->sender->n_users;
    const size_t n_paths = plan->n_paths;
    const size_t per_user = plan->n_antennas * n_paths;
    const bool is_asynchronous = plan->sender->is_asynchronous;
    for (size_t user = 0; user < n_users; user++) {
        const vc32 phase = load(phases, 2, user, part);
        for (size_t path = 0; path < n_paths; path++) {
            const vc32 gain = load(gains, gains ? 2 : 0, user * per_user + path, part);
            turned[path * n_users + user] = is_asynchronous ? times(gain, phase) : gain;
        }
    }
}

/* Adds the first `count` users. Their correlations at one shift stay in registers for all its
 * echoes. The terms are added in pairs, so that few sums wait for one another. */
LL_INLINE void LL_ISA_NAME(add_users_as)(const filter_plan *plan, passage now, size_t count,
                                         size_t width) {
    const size_t n_rows = plan->n_rows;
    const size_t row_vectors = 2 * plan->sender->n_users;
    const size_t *row_ends = plan->row_ends;
    const echo *echoes = plan->echoes;
    const echo *next = echoes;
    const vf32 *table = now.tables;
    slice *symbols = (slice *)part_of(now.symbols, 0, now.part);
    slice *earlier = (slice *)part_of(now.earlier_symbols, 0, now.part);
    for (size_t row = 0; row < n_rows; row++, table += row_vectors) {
        vc32 correlations[USERS_AT_ONCE];
        LL_UNROLL_FULLY
        for (size_t k = 0; k < count; k++) {
            correlations[k] = plus(scaled(load(symbols, width, k, 0), table[2 * k]),
                                   scaled(load(earlier, width, k, 0), table[2 * k + 1]));
        }
        for (const echo *end = echoes + row_ends[row]; next < end; next++) {
            const vc32 *gains = now.gains + next->first_gain;
            vc32 terms[2 * USERS_AT_ONCE]; /* a tree: node k is the sum of 2k and 2k + 1 */
            LL_UNROLL_FULLY
            for (size_t k = 0; k < count; k++) {
                terms[count + k] = width == 2 ? times(gains[k], correlations[k])
                                              : scaled(gains[k], correlations[k].re);
            }
            LL_UNROLL_FULLY
            for (size_t k = count - 1; k > 0; k--) {
                terms[k] = plus(terms[2 * k], terms[2 * k + 1]);
            }
            now.sums[next->output] = plus(now.sums[next->output], terms[1]);
        }
    }
}

LL_INLINE size_t LL_ISA_NAME(add_some_users)(const filter_plan *plan, passage now, size_t n_left,
                                             size_t width) {
    if (n_left >= USERS_AT_ONCE) {
        LL_ISA_NAME(add_users_as)(plan, now, USERS_AT_ONCE, width);
        return USERS_AT_ONCE;
    }
    if (n_left >= USERS_AT_ONCE / 2) {
        LL_ISA_NAME(add_users_as)(plan, now, USERS_AT_ONCE / 2, width);
        return USERS_AT_ONCE / 2;
    }
    if (n_left >= 2) {
        LL_ISA_NAME(add_users_as)(plan, now, 2, width);
        return 2;
    }
    LL_ISA_NAME(add_users_as)(plan, now, 1, width);
    return 1;
}

/* Gives how many it has added. Inside its caller's loop, GCC would work out each address anew. */
static __attribute__((noinline)) size_t LL_ISA_NAME(add_users)(const filter_plan *plan,
                                                               const passage *now, size_t n_left) {
    return plan->sender->sent.symbol_width == 2
               ? LL_ISA_NAME(add_some_users)(plan, *now, n_left, 2)
               : LL_ISA_NAME(add_some_users)(plan, *now, n_left, 1);
}

static void LL_ISA_NAME(add_signals)(const filter_plan *plan, const ll_filter_work *work,
                                     size_t index, size_t antenna, size_t part, slice *state,
                                     vc32 *sums) {
    const size_t n_users = plan->sender->n_users;
    const size_t width = plan->sender->sent.symbol_width;
    const size_t first_gain = (index * n_users * plan->n_antennas + antenna) * plan->n_paths;
    slice *symbols = (slice *)work->symbols + index * n_users * width;
    vc32 *turned = (vc32 *)(state + plan->scratch_at);
    LL_ISA_NAME(turn_gains)
    (plan, work->gains ? (slice *)work->gains + 2 * first_gain : NULL, state + plan->phases_at,
     part, turned);
    passage now = {.part = part,
                   .symbols = symbols,
                   .earlier_symbols = index ? symbols - n_users * width : state + plan->earlier_at,
                   .tables = (vf32 *)(state + plan->tables_at) + part * n_users * plan->n_rows * 2,
                   .gains = turned,
                   .sums = sums};
    for (size_t n_left = n_users; n_left > 0;) {
        const size_t count = LL_ISA_NAME(add_users)(plan, &now, n_left);
        n_left -= count;
        now.symbols += count * width;
        now.earlier_symbols += count * width;
        now.tables += count * 2;
        now.gains += count;
    }
}

static void LL_ISA_NAME(add_noise)(const filter_plan *plan, slice *normals, float deviation,
                                   size_t part, vc32 *sums) {
    for (size_t p = 0; p < plan->n_pieces; p++) {
        const float *coordinates = plan->coordinates + p * plan->n_pieces;
        const size_t count = p < plan->n_normals ? p + 1 : plan->n_normals;
        vc32 noise = {0};
        for (size_t k = 0; k < count; k++) {
            noise = plus(noise, scaled(load(normals, 2, k, part), vf32_splat(coordinates[k])));
        }
        vc32 *sum = sums + plan->pieces[p].output;
        *sum = plus(*sum, scaled(noise, vf32_splat(deviation)));
    }
}

static void LL_ISA_NAME(filter_blocks)(const filter_plan *plan, const ll_filter_work *work,
                                       slice *state) {
    const size_t n_paths = plan->n_paths;
    const size_t n_antennas = plan->n_antennas;
    const size_t n_complete = work->count * n_paths;
    const size_t n_waiting = 2 * plan->offered.n_late_blocks * n_paths;
    vc32 *sums = (vc32 *)(state + plan->sums_at);
    for (size_t i = 0; i < SLICE_VECTORS * n_antennas; i++, sums += plan->n_sums) {
        const size_t part = i / n_antennas;
        const size_t antenna = i % n_antennas;
        memset(sums + n_waiting, 0, n_complete * sizeof *sums);
        for (size_t index = 0; index < work->count; index++) {
            const size_t branch = index * n_antennas + antenna;
            const bool has_symbol = work->first + index >= plan->offered.n_late_blocks;
            vc32 *oldest = sums + index * n_paths;
            if (work->symbols) {
                LL_ISA_NAME(add_signals)(plan, work, index, antenna, part, state, oldest);
            }
            LL_ISA_NAME(add_noise)
            (plan, state + plan->normals_at + 2 * branch * plan->n_normals, work->deviation, part,
             oldest);
            for (size_t finger = 0; finger < n_paths; finger++) {
                store(work->outputs, 2, branch * n_paths + finger, part,
                      has_symbol ? oldest[finger] : (vc32){0});
            }
        }
        memmove(sums, sums + n_complete, n_waiting * sizeof *sums);
    }
}

#undef passage
