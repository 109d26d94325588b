/* What the bit-true turbo and LDPC decoders share. docs/fixed-point.md states their arithmetic.
 *
 * A word is held in a float, as the LLR that it stands for: its value times the quantizer's step.
 * The step is a power of two and no sum reaches 2^24 steps, so all arithmetic is exact. One kernel
 * then serves every word length, and stop rules and later stages see ordinary LLRs. */
#ifndef LL_FIXED_POINT_H
#define LL_FIXED_POINT_H

#include <linkloom/sdk/decoder/iterative.h>
#include <linkloom/sdk/trace.h>

#include <math.h>

enum {
    MAX_WORD_BITS = 16,
    MAX_EXACT_BITS = 24,
    SCALE_STEPS = 32 /* a scale is a multiple of one over this */
};

typedef struct fixed_point {
    int llr_bits; /* 0 if the decoder does not work in fixed point */
    int fraction;
    float step;
    float rounder;           /* (x + rounder) - rounder is x in whole steps, with ties to even */
    const ll_tracer *tracer; /* NULL in a run */
    ll_trace iterations;
} fixed_point;

/* The largest LLR in a signed word. The most negative integer is never used. */
static inline float word_limit(const fixed_point *f, int bits) {
    return (ldexpf(1, bits - 1) - 1) * f->step;
}

/* The length of a signed word that holds LLRs up to `limit`. */
static inline int bits_for(const fixed_point *f, double limit) {
    return ilogb(ldexp(limit, f->fraction)) + 2;
}

/* Takes the format of the demodulator's quantizer, because the user has given `parameter`. */
bool plan_fixed_point(ll_config *config, const char *parameter, fixed_point *f);
/* These refuse a value of the decoder's `parameter` that the words cannot honour. */
bool check_scale(ll_config *config, const char *parameter, double scale);
bool check_word_length(ll_config *config, const char *parameter, const char *what, int bits);

/* Rounds and limits LLRs to words of so many bits. */
void fit_to_words(const fixed_point *f, int bits, ll_row *rows, size_t count);
/* Makes an LLR of 0 a decision for the bit 0, as its sign bit says. */
void decide_ties_by_sign_bit(const ll_decoding *d);

/* A trace of signed LLRs. */
ll_trace llr_trace(const fixed_point *f, const char *name, const char *meaning, ll_trace_kind kind,
                   int bits, size_t length);
/* A table of numbers below `end`. */
ll_trace table_trace(const char *name, const char *meaning, size_t end, size_t length);

/* The rest need a tracer. This gives NULL if the lane has no frame, or none that is wanted. */
int32_t *record_lane(const ll_decoding *d, const fixed_point *f, const ll_trace *trace,
                     size_t lane);
/* Word i is row at[i], or row i if `at` is NULL. It is 0 if that is not among the `n_rows`. */
void record_rows(const ll_decoding *d, const fixed_point *f, const ll_trace *trace,
                 const ll_row *rows, size_t n_rows, const uint32_t *at);
/* The number of the iteration that has just ended. */
void record_iteration(const ll_decoding *d, const fixed_point *f);

#endif
