/* The ports of a stage that works on symbols: for each antenna, data = gain x + noise. */
#ifndef LL_ESTIMATORS_BRANCHES_H
#define LL_ESTIMATORS_BRANCHES_H

#include <linkloom/sdk/radio.h>

/* One value of every lane. A complex one is two slices. */
typedef float slice[LL_LANES];

enum {
    DATA,
    GAIN,
    VARIANCE,
    N_BRANCH_PORTS
};

/* Keeps products and quotients of variances within the range of a float. */
#define LEAST_VARIANCE 1e-30F

typedef struct branch_port {
    size_t width;                         /* 1 if real, 2 if complex */
    size_t symbol_slices, antenna_slices; /* 0 if one value serves all */
} branch_port;

typedef struct branches {
    size_t n_symbols, n_antennas;
    branch_port ports[N_BRANCH_PORTS];
} branches;

/* What stands in for an absent port. */
typedef struct branch_defaults {
    _Alignas(LL_ALIGNMENT) slice gain;
    slice variance;
} branch_defaults;

/* One tile of the ports, with the defaults for those that are absent. */
typedef struct branch_values {
    const branches *shape;
    slice *ports[N_BRANCH_PORTS];
    size_t n_symbols;
} branch_values;

static inline slice *branch_slices(const branch_values *values, size_t port, size_t symbol,
                                   size_t antenna) {
    const branch_port *shape = &values->shape->ports[port];
    return values->ports[port] + symbol * shape->symbol_slices + antenna * shape->antenna_slices;
}

static inline ll_port_type samples_of_width(size_t width) {
    return width == 2 ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES;
}

/* The stage's first three inputs. `flags` has LL_PEEK or 0 for each. Data of `other_types` is taken
 * alone, and counts as one antenna. False if it is refused. */
bool take_branches(ll_config *config, const uint32_t flags[N_BRANCH_PORTS], uint32_t other_types,
                   size_t step, branches *shape);
void set_branch_defaults(branch_defaults *defaults, const ll_point *point);
branch_values branches_of_tile(const branches *shape, branch_defaults *defaults,
                               const ll_work *work, size_t tile);

#endif
