/* What a modulator offers to its demodulator, and what all modulators share. */
#ifndef LL_MODULATORS_CONSTELLATION_H
#define LL_MODULATORS_CONSTELLATION_H

#include <linkloom/sdk/alphabet.h>

enum {
    MAX_SYMBOL_BITS = 12
};

typedef struct point {
    float re, im;
} point;

typedef struct constellation constellation;

/* A kernel that turns the bits of whole symbols into samples. */
typedef void symbol_mapper(const constellation *shape, const uint64_t *bits, size_t n_symbols,
                           void *samples);

struct constellation {
    ll_alphabet alphabet; /* first, so that its pointer leads back here */
    size_t symbol_bits;
    size_t frame_bits, n_symbols;
    point *points; /* by label, which has a symbol's first bit on top */
    /* Not 0 if some bits choose the real part and the others the imaginary part, each among the odd
     * multiples of this. */
    float grid_unit;
    /* Then bits 0, axis_stride, 2 axis_stride... choose the real part. */
    size_t axis_stride, first_imaginary_bit;
    uint64_t inversion; /* all ones if the bits are inverted before they choose */
    symbol_mapper *map;
};

/* Which of a symbol's bits is bit i of the real (0) or imaginary (1) axis. */
static inline size_t bit_of_axis(const constellation *shape, size_t axis, size_t i) {
    return axis * shape->first_imaginary_bit + i * shape->axis_stride;
}

/* Declares a modulator's ports and plan, and leaves its points to fill in. NULL if refused. */
constellation *plan_modulator(ll_config *config, int64_t order, const char *extension_id,
                              symbol_mapper *map);
ll_status modulate(ll_worker *worker, const ll_work *work);

#endif
