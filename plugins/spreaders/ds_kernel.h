#include "spreaders/slices_kernel.h"

/* In place, from uniform numbers. */
static void LL_ISA_NAME(settle_timing)(size_t length, slice *timing) {
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        vf32 *delay = part_of(timing, WHOLE_CHIPS, part);
        const vi32 whole = vi32_truncate(*delay * (float)length);
        *delay = vf32_min(vf32_from_integers(whole), vf32_splat((float)(length - 1)));
        vc32 turn = {0};
        vf32_sincos_eighth((*part_of(timing, PHASE_RE, part) - 0.5F) * (float)M_PI_2, &turn.im,
                           &turn.re);
        turn = times(turn, turn);
        store(timing + PHASE_RE, 2, 0, part, times(turn, turn));
    }
}

LL_INLINE void LL_ISA_NAME(spread_on_time)(const ds_plan *plan, stretch now) {
    const size_t length = plan->length;
    const size_t n_users = plan->n_users;
    const size_t width = plan->sent.symbol_width;
    const float amplitude = plan->amplitudes[now.user];
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const vc32 symbol = load(now.symbols, plan->sent.symbol_width, now.user, part);
        for (size_t i = 0; i < length; i++) {
            store(now.samples, width, i * n_users + now.user, part,
                  scaled(symbol, signs_of(now.chips[i + 1], part, amplitude)));
        }
    }
}

/* Whole slices go out in turn, since the samples of all users overflow the first-level cache. */
LL_INLINE void LL_ISA_NAME(spread_late)(const ds_plan *plan, stretch now, size_t width) {
    const size_t length = plan->length;
    const size_t n_users = plan->n_users;
    const vf32 amplitude = vf32_splat(plan->amplitudes[now.user]);
    vc32 symbol[SLICE_VECTORS];
    vc32 earlier[SLICE_VECTORS];
    vc32 last_chip[SLICE_VECTORS];
    vf32 fraction[SLICE_VECTORS];
    vi32 delay[SLICE_VECTORS];
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const vc32 phase = load(now.timing + PHASE_RE, width == 2 ? 2 : 0, 0, part);
        symbol[part] = scaled(times(phase, load(now.symbols, width, now.user, part)), amplitude);
        earlier[part] =
            scaled(times(phase, load(now.earlier_symbols, width, now.user, part)), amplitude);
        fraction[part] = *part_of(now.timing, FRACTION, part);
        delay[part] = vi32_truncate(*part_of(now.timing, WHOLE_CHIPS, part));
        last_chip[part] = scaled(earlier[part], signs_of(now.chips[0], part, 1));
    }
    for (size_t i = 0; i < length; i++) {
        const uint64_t signs = now.chips[i + 1];
        LL_UNROLL_FULLY
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vi32 is_earlier = delay[part] > (int32_t)i;
            const vc32 sending = {vf32_select(is_earlier, earlier[part].re, symbol[part].re),
                                  vf32_select(is_earlier, earlier[part].im, symbol[part].im)};
            const vu32 flips = vu32_sign_bits(signs, part);
            const vc32 chip = {vf32_flip_sign(sending.re, flips),
                               vf32_flip_sign(sending.im, flips)};
            store(
                now.samples, width, i * n_users + now.user, part,
                plus(scaled(chip, 1.0F - fraction[part]), scaled(last_chip[part], fraction[part])));
            last_chip[part] = chip;
        }
    }
}

static void LL_ISA_NAME(spread)(const ds_plan *plan, const stretch *now) {
    if (!plan->is_asynchronous || now->user == 0) {
        LL_ISA_NAME(spread_on_time)(plan, *now);
    } else if (plan->sent.symbol_width == 2) {
        LL_ISA_NAME(spread_late)(plan, *now, 2);
    } else {
        LL_ISA_NAME(spread_late)(plan, *now, 1);
    }
}
