/* Short links whose receivers get known priors, and what those receivers saw. */
#ifndef LL_TEST_EQUALIZERS_LINKS_H
#define LL_TEST_EQUALIZERS_LINKS_H

#include "support/support.h"

#include <complex.h>

enum {
    MAX_POINTS = 16
};

/* A modulator, and its points by label at any scale, as the manual states them. */
typedef struct keying {
    const char *yaml;
    size_t n_bits;
    double complex points[MAX_POINTS];
} keying;

extern const keying bpsk, on_off, pam4, natural_qpsk, gray_qpsk, listed_psk8, natural_qam8,
    natural_qam16, listed_qam4, lopsided;

typedef struct short_link {
    const keying *modulator;
    size_t n_bits;
    const char *channel;
    size_t delays[4];     /* of its paths; the later ones are not 0 */
    const char *receiver; /* stages before the demodulator's tap */
    double esn0_db;
} short_link;

/* One frame of the last link that was run. */
typedef struct frame_view {
    const short_link *link;
    size_t frame, n_symbols, n_samples, n_antennas;
    double n0, prior_scale;
    double complex points[MAX_POINTS]; /* of unit mean energy */
} frame_view;

/* Two passes, whose priors are of about the size `prior_scale`. With 0, there is no loop. */
frame_view run_short_link(const short_link *link, double prior_scale);
double complex sample_in(const frame_view *view, size_t t, size_t antenna);
/* The factor of a symbol in a sample. */
double complex echo_in(const frame_view *view, size_t t, size_t antenna, size_t symbol);
/* ln P(label) of a symbol, if the bit at `skipped` of the frame had no prior. */
double log_prior(const frame_view *view, size_t symbol, size_t label, size_t skipped);
bool has_one_at(const frame_view *view, size_t label, size_t place);
double log_add(double a, double b);
void assert_llr_is(const frame_view *view, size_t place, double expected, double tolerance);

#endif
