/* Mutual information between bits and their LLRs. */
#ifndef LL_INFORMATION_H
#define LL_INFORMATION_H

#include <math.h>
#include <stddef.h>
#include <stdint.h>

/* A histogram of LLRs, each signed so that positive is right. Bins widen as the square root. */
enum {
    BINS_A_SIDE = 40,
    N_BINS = 2 * BINS_A_SIDE + 1
};

static inline size_t bin_of(float signed_llr) {
    const float root = 10 * sqrtf(fabsf(signed_llr)) + 0.5F;
    const size_t steps = root < BINS_A_SIDE ? (size_t)root : BINS_A_SIDE;
    return signed_llr < 0 ? BINS_A_SIDE - steps : BINS_A_SIDE + steps;
}

/* It takes the channel as symmetric, but not the LLRs as well scaled. */
double information_in(const int64_t *histogram);
/* What a decoder gets that believes them. It is as much only if they are well scaled. */
double information_at_face_value(const int64_t *histogram);
/* J(deviation): of Gaussian LLRs whose mean is half their variance. */
double gaussian_information(double deviation);
double deviation_for_information(double information);

#endif
