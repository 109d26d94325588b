/* One symbol's signature, for detectors in other plugins. The formula is at the top of ds.c. */
#include "spreaders/ds.h"

/* One user in one frame. */
typedef struct late_user {
    size_t lane, delay;
    float fraction, re, im; /* the last two are its amplitude and phase */
} late_user;

static late_user user_in_lane(const ds_plan *plan, size_t user, slice *timing, size_t lane) {
    const float amplitude = plan->amplitudes[user];
    return (late_user){.lane = lane,
                       .delay = (size_t)timing[WHOLE_CHIPS][lane],
                       .fraction = timing[FRACTION][lane],
                       .re = amplitude * (plan->gives_phases ? 1 : timing[PHASE_RE][lane]),
                       .im = amplitude * (plan->gives_phases ? 0 : timing[PHASE_IM][lane])};
}

/* In its first block, a symbol has the chips from the delay on. In its second it has the others. */
static void write_block(const late_user *user, const uint64_t *chips, size_t length, bool is_second,
                        size_t stride, float *samples) {
    float last = 0;
    for (size_t i = 0; i <= length; i++) {
        const float sign = chips[i] >> user->lane & 1 ? -1 : 1;
        const float chip = (i <= user->delay) == is_second ? sign : 0;
        if (i > 0) {
            const float sample = (1 - user->fraction) * chip + user->fraction * last;
            samples[(2 * i - 2) * stride] = sample * user->re;
            samples[(2 * i - 1) * stride] = sample * user->im;
        }
        last = chip;
    }
}

void write_signature(const ll_direct_sequence *sequence, const ll_worker *caller,
                     uint64_t first_frame, size_t n_frames, size_t user, ptrdiff_t symbol,
                     float *samples) {
    const ds_plan *plan = (const ds_plan *)sequence;
    const size_t length = plan->length;
    const uint64_t tile_start = first_frame - first_frame % LL_LANES;
    _Alignas(LL_ALIGNMENT) slice timing[TIMING_SLICES];
    _Alignas(LL_ALIGNMENT) uint64_t chips[MAX_CHIPS + 1];
    draw_timing(plan, caller, tile_start, user, timing);
    if (plan->codes) {
        shift_code(plan, user, timing[WHOLE_CHIPS], chips);
    }
    memset(samples, 0, 2 * sequence->signature_length * n_frames * sizeof *samples);
    for (size_t half = symbol < 0; half * length < sequence->signature_length; half++) {
        const size_t block = (size_t)symbol + half;
        if (block >= plan->sent.n_samples / length) {
            return;
        }
        if (!plan->codes) {
            draw_chips(plan, caller, tile_start, user, block, 1, chips);
        }
        for (size_t i = 0; i < n_frames; i++) {
            const late_user late = user_in_lane(plan, user, timing, (first_frame + i) % LL_LANES);
            write_block(&late, chips, length, half, n_frames,
                        samples + 2 * half * length * n_frames + i);
        }
    }
}
