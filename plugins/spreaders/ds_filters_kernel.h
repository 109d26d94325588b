/* The tables and the sums keep each vector of lanes apart, so that its share of them fits the
 * first-level cache:
 *   tables [part][user][row][symbol, earlier symbol]
 *   sums   [part][antenna][open symbol, as a ring][finger], complex */
#include "spreaders/slices_kernel.h"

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
            (vf32 *)(state + plan->tables_at) + (part * sender->n_users + user) * plan->n_rows * 2;
        for (size_t row = 0; row < plan->n_rows; row++, table += 2) {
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

/* Fills correlations[row][user], of the symbols' width, for one block's chips. */
LL_INLINE void LL_ISA_NAME(correlate_block)(const filter_plan *plan, const vf32 *table,
                                            slice *symbols, slice *earlier_symbols, size_t part,
                                            size_t width, vf32 *correlations) {
    const size_t n_users = plan->sender->n_users;
    const size_t n_rows = plan->n_rows;
    for (size_t user = 0; user < n_users; user++) {
        const vc32 symbol = load(symbols, width, user, part);
        const vc32 earlier = load(earlier_symbols, width, user, part);
        vf32 *out = correlations + user * width;
        for (size_t row = 0; row < n_rows; row++, table += 2, out += n_users * width) {
            const vc32 sum = plus(scaled(symbol, table[0]), scaled(earlier, table[1]));
            out[0] = sum.re;
            if (width == 2) {
                out[1] = sum.im;
            }
        }
    }
}

/* Fills turned[path][user] with one antenna's gains, times the late users' phases. */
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

/* `oldest` is the place in the ring of the symbol that this block completes. */
LL_INLINE vc32 *LL_ISA_NAME(sum_of)(const filter_plan *plan, vc32 *sums, size_t oldest,
                                    const window *output) {
    const size_t place = oldest + output->wait;
    return sums + (place < plan->n_open ? place : place - plan->n_open) * plan->n_paths +
           output->finger;
}

LL_INLINE void LL_ISA_NAME(add_echoes)(const filter_plan *plan, const vc32 *gains,
                                       const vf32 *correlations, size_t width, size_t oldest,
                                       vc32 *sums) {
    const size_t n_users = plan->sender->n_users;
    for (const echo *e = plan->echoes; e < plan->echoes + plan->n_echoes; e++) {
        const vc32 *gain = gains + e->path * n_users;
        const vf32 *c = correlations + e->row * n_users * width;
        vc32 *sum = LL_ISA_NAME(sum_of)(plan, sums, oldest, &e->to);
        vc32 total = *sum;
        for (size_t user = 0; user < n_users; user++, c += width) {
            total = plus(total, width == 2 ? times(gain[user], complex_of(c[0], c[1]))
                                           : scaled(gain[user], c[0]));
        }
        *sum = total;
    }
}

LL_INLINE void LL_ISA_NAME(add_noise)(const filter_plan *plan, slice *normals, float deviation,
                                      size_t part, size_t oldest, vc32 *sums) {
    for (size_t p = 0; p < plan->n_pieces; p++) {
        const float *coordinates = plan->coordinates + p * plan->n_pieces;
        vc32 noise = {0};
        for (size_t k = 0; k <= p && k < plan->n_normals; k++) {
            noise = plus(noise, scaled(load(normals, 2, k, part), vf32_splat(coordinates[k])));
        }
        vc32 *sum = LL_ISA_NAME(sum_of)(plan, sums, oldest, &plan->pieces[p]);
        *sum = plus(*sum, scaled(noise, vf32_splat(deviation)));
    }
}

LL_INLINE void LL_ISA_NAME(filter_block)(const filter_plan *plan, const ll_filter_work *work,
                                         size_t index, size_t part, size_t width, slice *state) {
    const size_t n_users = plan->sender->n_users;
    const size_t n_paths = plan->n_paths;
    const size_t n_antennas = plan->n_antennas;
    const size_t block = work->first + index;
    const size_t oldest = block % plan->n_open;
    vf32 *correlations = (vf32 *)(state + plan->scratch_at);
    vc32 *turned = (vc32 *)(correlations + plan->n_rows * n_users * width);
    if (work->symbols) {
        slice *symbols = (slice *)work->symbols + index * n_users * width;
        const vf32 *tables = (vf32 *)(state + plan->tables_at) + part * plan->n_rows * n_users * 2;
        LL_ISA_NAME(correlate_block)
        (plan, tables, symbols, index ? symbols - n_users * width : state + plan->earlier_at, part,
         width, correlations);
    }
    for (size_t antenna = 0; antenna < n_antennas; antenna++) {
        const size_t branch = index * n_antennas + antenna;
        vc32 *sums = (vc32 *)(state + plan->sums_at) +
                     (part * n_antennas + antenna) * plan->n_open * n_paths;
        if (work->symbols) {
            const size_t first_gain = (index * n_users * n_antennas + antenna) * n_paths;
            slice *gains = work->gains ? (slice *)work->gains + 2 * first_gain : NULL;
            LL_ISA_NAME(turn_gains)(plan, gains, state + plan->phases_at, part, turned);
            LL_ISA_NAME(add_echoes)(plan, turned, correlations, width, oldest, sums);
        }
        LL_ISA_NAME(add_noise)
        (plan, state + plan->normals_at + 2 * branch * plan->n_normals, work->deviation, part,
         oldest, sums);
        const vc32 zero = {0};
        for (size_t finger = 0; finger < n_paths; finger++) {
            vc32 *complete = sums + oldest * n_paths + finger;
            store(work->outputs, 2, branch * n_paths + finger, part,
                  block < plan->offered.n_late_blocks ? zero : *complete);
            *complete = zero;
        }
    }
}

static void LL_ISA_NAME(filter_blocks)(const filter_plan *plan, const ll_filter_work *work,
                                       slice *state) {
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        for (size_t index = 0; index < work->count; index++) {
            if (plan->sender->sent.symbol_width == 2) {
                LL_ISA_NAME(filter_block)(plan, work, index, part, 2, state);
            } else {
                LL_ISA_NAME(filter_block)(plan, work, index, part, 1, state);
            }
        }
    }
}
