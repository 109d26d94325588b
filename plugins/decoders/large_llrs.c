/* Clipping all of a frame's LLRs would leave only their signs, which is hard-decision decoding.
 * But where nearly all are huge, max* is max and their scale does not matter. Such a frame is
 * scaled down first. Where only some are huge, they stand for known bits, and are clipped. */
#include "decoders/large_llrs.h"

#include <float.h>
#include <math.h>

enum {
    N_OCTAVES = FLT_MAX_EXP,
    WANTED_OCTAVE = 10, /* for the smallest tenth of a frame's LLRs */
    FLOAT_LANES = sizeof(ll_row) / sizeof(float)
};

/* The intake has cut infinite LLRs to exactly the limit. */
static bool is_finite(float size) {
    return size != ll_soft_format_of(LL_FLOAT).channel_limit;
}

/* A power of two, so that scaling rounds nothing. */
static float scale_of_frame(const intake *in, const ll_row *rows, size_t lane) {
    size_t in_octave[N_OCTAVES] = {0};
    size_t count = 0;
    for (size_t bit = 0; bit < in->n_rows; bit++) {
        const float size = fabsf(rows[bit].real[lane]);
        if (in->is_sent[bit] && size > 0 && is_finite(size)) {
            in_octave[size < 1 ? 0 : ilogbf(size)]++;
            count++;
        }
    }
    int octave = 0;
    for (size_t n_below = in_octave[0]; 10 * n_below < count; n_below += in_octave[octave]) {
        octave++;
    }
    return octave > WANTED_OCTAVE ? ldexpf(1, WANTED_OCTAVE - octave) : 1;
}

void limit_large_llrs(const intake *in, ll_row *rows) {
    const float limit = ll_soft_format_of(LL_FLOAT).channel_limit;
    int is_large[FLOAT_LANES] = {0};
    for (size_t bit = 0; bit < in->n_rows; bit++) {
        for (size_t lane = 0; in->is_sent[bit] && lane < FLOAT_LANES; lane++) {
            const float size = fabsf(rows[bit].real[lane]);
            is_large[lane] |= (size > LARGE_LLR) & is_finite(size);
        }
    }
    float scales[FLOAT_LANES];
    for (size_t lane = 0; lane < FLOAT_LANES; lane++) {
        scales[lane] = is_large[lane] ? scale_of_frame(in, rows, lane) : 1;
    }
    for (size_t bit = 0; bit < in->n_rows; bit++) {
        for (size_t lane = 0; in->is_sent[bit] && lane < FLOAT_LANES; lane++) {
            const float llr = rows[bit].real[lane];
            const float scaled = llr * scales[lane];
            const bool fits = (fabsf(scaled) < limit) & is_finite(fabsf(llr));
            rows[bit].real[lane] = fits ? scaled : copysignf(limit, llr);
        }
    }
}
