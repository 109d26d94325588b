/* A modulator's points, and the information that they carry through Gaussian noise. */
#ifndef LL_ANALYSES_CONSTELLATION_H
#define LL_ANALYSES_CONSTELLATION_H

#include <linkloom/sdk/alphabet.h>

/* Equally likely points that are received together. `im` is NULL if they lie on a line. */
typedef struct point_set {
    size_t count;
    const double *re, *im;
    bool is_ring; /* evenly spaced on a circle, so that every point fares alike */
} point_set;

typedef struct constellation {
    size_t symbol_bits;
    double energy; /* the mean of a symbol */
    size_t n_sets; /* two for a grid, whose axes are independent channels; 0 if it is too large */
    point_set sets[2];
    bool is_antipodal; /* BPSK, or QPSK, which is BPSK twice */
    char name[32];
} constellation;

/* False without memory. */
bool read_constellation(ll_config *config, const ll_alphabet *alphabet, constellation *shape);
/* In bits per symbol, with complex noise of variance `n0`. */
double symbol_information(const constellation *shape, double n0);

#endif
