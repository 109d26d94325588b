#include "channels/phasor_kernel.h"

#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)
#define wave LL_ISA_NAME(wave)

/* Phases are in turns times 2^32. */
typedef struct wave {
    vf32 re[SLICE_VECTORS], im[SLICE_VECTORS]; /* its weight */
    vu32 phase[SLICE_VECTORS], step[SLICE_VECTORS];
} wave;

/* The phase that a wave from `angle` gains in one sample. */
LL_INLINE vu32 LL_ISA_NAME(phase_step)(const generator *source, vu32 angle) {
    vf32 cosine;
    vf32 sine;
    LL_ISA_NAME(phasor)(angle, &cosine, &sine);
    const vf32 turns = cosine * (float)source->doppler;
    const vf32 fraction = turns - vf32_from_integers(vi32_round(turns));
    return (vu32)vi32_truncate(fraction * 0x1p31F) << 1;
}

static void LL_ISA_NAME(add_wave)(const generator *source, const piece *next, const wave *added) {
    const size_t length = source->piece_length;
    vf32 re[SLICE_VECTORS];
    vf32 im[SLICE_VECTORS];
    vf32 turn_re[SLICE_VECTORS];
    vf32 turn_im[SLICE_VECTORS];
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const vu32 phase =
            added->phase[part] + added->step[part] * (uint32_t)(next->index * length);
        vf32 start_re;
        vf32 start_im;
        LL_ISA_NAME(phasor)(phase, &start_re, &start_im);
        LL_ISA_NAME(phasor)(added->step[part], &turn_re[part], &turn_im[part]);
        re[part] = added->re[part] * start_re - added->im[part] * start_im;
        im[part] = added->re[part] * start_im + added->im[part] * start_re;
    }
    vf32 *out = (vf32 *)next->samples;
    for (size_t i = 0; i < length; i++, out += 2 * SLICE_VECTORS) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            out[part] += re[part];
            out[SLICE_VECTORS + part] += im[part];
            const vf32 turned_re = re[part] * turn_re[part] - im[part] * turn_im[part];
            im[part] = re[part] * turn_im[part] + im[part] * turn_re[part];
            re[part] = turned_re;
        }
    }
}

static void LL_ISA_NAME(add_random_waves)(const generator *source, const piece *next,
                                          size_t n_waves, slice *weights, slice *angles) {
    const float amplitude = sqrtf(0.5F / (float)n_waves);
    const uint32_t sector = (uint32_t)(0x80000000U / n_waves);
    for (size_t m = 0; m < n_waves; m++) {
        wave added;
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 share = vf32_from_integers((vi32)(((vu32 *)angles[m])[part] >> 9));
            const vi32 within = vi32_truncate(share * ((float)sector * 0x1p-23F));
            added.re[part] = ((vf32 *)weights[2 * m])[part] * amplitude;
            added.im[part] = ((vf32 *)weights[2 * m + 1])[part] * amplitude;
            added.phase[part] = (vu32){0};
            added.step[part] = LL_ISA_NAME(phase_step)(source, (vu32)within + sector * (uint32_t)m);
        }
        LL_ISA_NAME(add_wave)(source, next, &added);
    }
}

/* Each cosine is two waves that turn opposite ways. Number 0 is the one at the Doppler shift. */
static void LL_ISA_NAME(add_jakes_waves)(const generator *source, const piece *next,
                                         slice *phases) {
    const uint32_t n_terms = 2 * JAKES_OSCILLATORS + 1;
    for (uint32_t n = 0; n <= JAKES_OSCILLATORS; n++) {
        const float amplitude = sqrtf((n ? 1.0F : 0.5F) / (float)n_terms);
        const vu32 step = LL_ISA_NAME(phase_step)(source, (vu32){0} + n * (0x80000000U / n_terms));
        vf32 re;
        vf32 im;
        LL_ISA_NAME(phasor)((vu32){0} + n * (0x80000000U / (JAKES_OSCILLATORS + 1)), &re, &im);
        for (int is_backward = 0; is_backward < 2; is_backward++) {
            wave added;
            for (size_t part = 0; part < SLICE_VECTORS; part++) {
                const vu32 phase = ((vu32 *)phases[n])[part];
                added.re[part] = re * amplitude;
                added.im[part] = im * amplitude;
                added.phase[part] = is_backward ? -phase : phase;
                added.step[part] = is_backward ? -step : step;
            }
            LL_ISA_NAME(add_wave)(source, next, &added);
        }
    }
}

#undef SLICE_VECTORS
#undef wave
