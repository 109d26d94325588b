#include "spreaders/multiuser/algebra_kernel.h"

/* `values` begins with the first of a slot. The echoes after the frame count as its last block's.
 */
static void LL_ISA_NAME(whiten)(const detection *job, size_t slot, size_t count, vf32 *values) {
    const multiuser_plan *plan = job->plan;
    const size_t n_antennas = plan->medium.n_antennas;
    const size_t last_block = plan->sender->sent.n_samples / plan->sender->length - 1;
    for (size_t first = 0; first < count; first += plan->n_dimensions, slot++) {
        const size_t block = job->first_symbol + (slot < plan->lead ? 0 : slot - plan->lead);
        const size_t end = count - first < plan->n_dimensions ? count : first + plan->n_dimensions;
        slice *variances =
            position_of(job, job->work->inputs[DETECTOR_VARIANCE],
                        block < last_block ? block : last_block, plan->variance_slices);
        for (size_t antenna = 0; antenna < n_antennas; antenna++) {
            const vf32 weight = inverse_root(
                *part_of(variances, antenna % plan->variance_slices, job->part) / job->n0);
            for (size_t i = first + antenna; i < end; i += n_antennas) {
                set_value(values, i, plan->width, scaled(value_in(values, i, plan->width), weight));
            }
        }
    }
}

LL_INLINE vf32 LL_ISA_NAME(times_chip)(const detection *job, vf32 value, uint64_t chip) {
    return vf32_flip_sign(value, vu32_sign_bits(chip >> job->part * LL_FLOATS, 0));
}

/* Of synchronous users on one path. One product moves each lane's chip to the place of the sign. */
LL_INLINE void LL_ISA_NAME(plain_signatures)(const detection *job, size_t width, vf32 *out) {
    const size_t n_users = job->plan->n_users;
    const size_t length = job->plan->sender->length;
    const size_t n_antennas = job->plan->medium.n_antennas;
    const size_t block = job->first_symbol;
    const float *amplitudes = job->plan->sender->amplitudes;
    const size_t first_lane = job->part * LL_FLOATS;
    const size_t half = first_lane / 32 ^ (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__);
    const vu32 factors = vu32_sign_bits(1, 0) >> (uint32_t)(first_lane % 32);
    for (size_t user = 0; user < n_users; user++, out += length * n_antennas * width) {
        const char *chips =
            (const char *)(chips_in(job, user, block) + 1) + half * sizeof(uint32_t);
        for (size_t antenna = 0; antenna < n_antennas; antenna++) {
            const vc32 gain =
                scaled(user_gain(job, block, user, antenna), vf32_splat(amplitudes[user]));
            LL_PRAGMA(GCC unroll 4)
            for (size_t i = 0; i < length; i++) {
                uint32_t bits = 0;
                memcpy(&bits, chips + i * sizeof(uint64_t), sizeof bits);
                set_value(out, i * n_antennas + antenna, width,
                          complex_of(vf32_flip_sign(gain.re, factors * bits),
                                     vf32_flip_sign(gain.im, factors * bits)));
            }
        }
    }
}

/* In its first block, a symbol has the chips from its user's delay on. In its second it has the
 * others. */
LL_INLINE void LL_ISA_NAME(shape_pulse)(const detection *job, size_t user, size_t block,
                                        bool is_second, vf32 *pulse) {
    const size_t length = job->plan->sender->length;
    const vf32 amplitude = vf32_splat(job->plan->sender->amplitudes[user]);
    const vi32 delay = vi32_truncate(*part_of(timing_of(job, user), WHOLE_CHIPS, job->part));
    const vf32 fraction = *part_of(timing_of(job, user), FRACTION, job->part);
    const vf32 early = is_second ? amplitude : vf32_splat(0);
    const vf32 late = is_second ? vf32_splat(0) : amplitude;
    const uint64_t *chips = chips_in(job, user, block);
    vf32 last = LL_ISA_NAME(times_chip)(job, early, chips[0]);
    for (size_t i = 0; i < length; i++) {
        const vf32 size = vf32_select(delay > (int32_t)i, early, late);
        const vf32 chip = LL_ISA_NAME(times_chip)(job, size, chips[i + 1]);
        pulse[i] = chip * (1.0F - fraction) + last * fraction;
        last = chip;
    }
}

/* If the spreader gives the phases to the channel, they are in the gains. */
LL_INLINE vc32 LL_ISA_NAME(phase_beside_gains)(const detection *job, size_t user) {
    return load(timing_of(job, user) + PHASE_RE, job->plan->sender->gives_phases ? 0 : 2, 0,
                job->part);
}

LL_INLINE void LL_ISA_NAME(add_echoes)(const detection *job, size_t user, size_t block,
                                       const vf32 *pulse, size_t width, vf32 *out) {
    const ds_plan *sender = job->plan->sender;
    const ll_medium *medium = &job->plan->medium;
    const size_t length = sender->length;
    const size_t n_antennas = medium->n_antennas;
    const vc32 phase = LL_ISA_NAME(phase_beside_gains)(job, user);
    for (size_t branch = 0; branch < n_antennas * medium->n_paths; branch++) {
        const vc32 gain = times(user_gain(job, block, user, branch), phase);
        vf32 *echo = out + (medium->delays[branch % medium->n_paths] * n_antennas +
                            branch / medium->n_paths) *
                               width;
        for (size_t i = 0; i < length; i++, echo += n_antennas * width) {
            set_value(echo, 0, width, plus(value_in(echo, 0, width), scaled(gain, pulse[i])));
        }
    }
}

LL_INLINE void LL_ISA_NAME(long_signature)(const detection *job, size_t slot, size_t user,
                                           size_t width, vf32 *out) {
    const multiuser_plan *plan = job->plan;
    const ds_plan *sender = plan->sender;
    const size_t n_halves = has_late_users(sender) && user > 0 ? 2 : 1;
    vf32 *pulse = memory_at(job, plan->pulse_at);
    memset(out, 0, plan->span * width * sizeof *out);
    for (size_t half = slot < plan->lead; slot < plan->n_slots && half < n_halves; half++) {
        const size_t block = slot + half - plan->lead;
        if (block * sender->length < sender->sent.n_samples) {
            LL_ISA_NAME(shape_pulse)(job, user, block, half, pulse);
            LL_ISA_NAME(add_echoes)
            (job, user, block, pulse, width, out + half * plan->n_dimensions * width);
        }
    }
}

LL_INLINE void LL_ISA_NAME(make_signatures_as)(const detection *job, size_t slot, size_t first_user,
                                               size_t count, size_t width) {
    const multiuser_plan *plan = job->plan;
    vf32 *out = signature_of(job, slot, first_user);
    const size_t n_vectors = plan->span * width;
    if (plan->span == plan->n_dimensions) {
        LL_ISA_NAME(plain_signatures)(job, width, out);
    }
    for (size_t i = 0; plan->span > plan->n_dimensions && i < count; i++) {
        LL_ISA_NAME(long_signature)(job, slot, first_user + i, width, out + i * n_vectors);
    }
    for (size_t i = 0; plan->variance_slices && i < count; i++) {
        LL_ISA_NAME(whiten)(job, slot, plan->span, out + i * n_vectors);
    }
}

static void LL_ISA_NAME(make_signatures)(const detection *job, size_t slot, size_t first_user,
                                         size_t count) {
    if (job->plan->width == 2) {
        LL_ISA_NAME(make_signatures_as)(job, slot, first_user, count, 2);
    } else {
        LL_ISA_NAME(make_signatures_as)(job, slot, first_user, count, 1);
    }
}

static void LL_ISA_NAME(load_samples)(const detection *job) {
    const multiuser_plan *plan = job->plan;
    const ll_buffer *port = job->work->inputs[DETECTOR_DATA];
    const size_t n_antennas = plan->medium.n_antennas;
    const size_t width = plan->width;
    const size_t sample_width = plan->sample_width;
    const size_t part = job->part;
    const size_t count = plan->span == plan->n_dimensions ? plan->span : port->count * n_antennas;
    slice *samples =
        position_of(job, port, job->first_symbol * plan->sender->length, n_antennas * sample_width);
    vf32 *out = residual_of(job, plan->lead);
    if (count < plan->n_values) {
        memset(residual_of(job, 0), 0, plan->n_values * width * sizeof *out);
    }
    for (size_t i = 0; i < count; i++) {
        set_value(out, i, width, load(samples, sample_width, i, part));
    }
    if (plan->variance_slices) {
        LL_ISA_NAME(whiten)(job, plan->lead, count, out);
    }
}

/* The first chip of a signature tells the gains, and the rest of a fixed code adds only a factor.
 */
static void LL_ISA_NAME(correlate_signatures)(const detection *job, size_t slot, void *columns) {
    const multiuser_plan *plan = job->plan;
    const size_t n_users = plan->n_users;
    const size_t width = plan->width;
    for (size_t k = 0; k < n_users; k++) {
        vf32 *column = (vf32 *)columns + k * plan->band * width;
        for (size_t lag = 0; lag <= plan->reach; lag++) {
            const size_t first = lag ? 0 : k;
            const size_t shift = lag * plan->n_dimensions;
            const matrix later = {signature_of(job, slot + lag, first), plan->span,
                                  plan->correlations ? plan->medium.n_antennas : plan->span - shift,
                                  n_users - first};
            project(&later, signature_of(job, slot, k) + shift * width, width,
                    column + (lag * n_users + first) * width);
        }
        for (size_t j = k; plan->correlations && j < n_users; j++) {
            const vf32 factor = vf32_splat(plan->correlations[k * n_users + j]);
            set_value(column, j, width, scaled(value_in(column, j, width), factor));
        }
    }
}
