/* With M equally likely points, I = log M - E[log sum over x' of p(y | x') / p(y | x)], where x is
 * the point that was sent (Ungerboeck, 1982). The mean over the noise is a trapezoid sum. */
#include "analyses/constellation.h"

#include <math.h>

enum {
    MAX_SYMBOL_BITS = 12,
    MAX_SCATTERED_POINTS = 256, /* that form no grid; the work grows as their square */
    NODES_A_SIDE = 20,
    N_NODES = 2 * NODES_A_SIDE + 1
};

static const double node_step = 0.32; /* in standard deviations of the noise */
static const double same_place = 1e-5;

/* The modulator maps a label in each lane. */
static bool map_all_labels(ll_config *config, const ll_alphabet *alphabet, double *re, double *im) {
    const size_t count = (size_t)1 << alphabet->symbol_bits;
    uint64_t *bits = config->host->allocate(config, alphabet->symbol_bits, sizeof *bits);
    float *samples = config->host->allocate(config, 2, LL_LANES * sizeof *samples);
    for (size_t first = 0; bits && samples && first < count; first += LL_LANES) {
        memset(bits, 0, alphabet->symbol_bits * sizeof *bits);
        for (size_t i = 0; i < alphabet->symbol_bits * LL_LANES; i++) {
            const size_t lane = i % LL_LANES;
            bits[i / LL_LANES] |= (uint64_t)((first + lane) >> i / LL_LANES & 1) << lane;
        }
        alphabet->map(alphabet, bits, 1, samples);
        for (size_t lane = 0; lane < LL_LANES && first + lane < count; lane++) {
            re[first + lane] = samples[lane];
            im[first + lane] = samples[LL_LANES + lane];
        }
    }
    return bits && samples;
}

static point_set levels_of(const double *values, size_t count, double *levels) {
    point_set axis = {.re = levels};
    for (size_t i = 0; i < count; i++) {
        size_t known = 0;
        while (known < axis.count && fabs(levels[known] - values[i]) > same_place) {
            known++;
        }
        levels[known] = values[i];
        axis.count += known == axis.count;
    }
    return axis;
}

static bool are_distinct(const point_set *set) {
    bool differ = true;
    for (size_t i = 0; i < set->count; i++) {
        for (size_t j = 0; j < i; j++) {
            differ &= fabs(set->re[i] - set->re[j]) + fabs(set->im[i] - set->im[j]) > same_place;
        }
    }
    return differ;
}

static bool lie_on_ring(const point_set *set) {
    const double spacing = 2 * M_PI / (double)set->count;
    bool is_ring = true;
    for (size_t i = 1; i < set->count; i++) {
        const double angle = atan2(set->im[i], set->re[i]) - atan2(set->im[0], set->re[0]);
        const double radius = hypot(set->re[i], set->im[i]) - hypot(set->re[0], set->im[0]);
        is_ring &= fabs(remainder(angle, spacing)) + fabs(radius) < same_place;
    }
    return is_ring;
}

bool read_constellation(ll_config *config, const ll_alphabet *alphabet, constellation *shape) {
    *shape = (constellation){.symbol_bits = alphabet->symbol_bits};
    if (alphabet->symbol_bits > MAX_SYMBOL_BITS) {
        return true;
    }
    const size_t count = (size_t)1 << alphabet->symbol_bits;
    double *room = config->host->allocate(config, 4 * count, sizeof *room);
    if (!room || !map_all_labels(config, alphabet, room, room + count)) {
        return false;
    }
    point_set all = {count, room, room + count, false};
    for (size_t i = 0; i < count; i++) {
        shape->energy += (all.re[i] * all.re[i] + all.im[i] * all.im[i]) / (double)count;
    }
    const bool is_proper = are_distinct(&all);
    all.is_ring = is_proper && lie_on_ring(&all);
    shape->is_antipodal = all.is_ring && count <= 4;
    shape->sets[0] = levels_of(all.re, count, room + 2 * count);
    shape->sets[1] = levels_of(all.im, count, room + 3 * count);
    const bool is_grid = is_proper && shape->sets[0].count * shape->sets[1].count == count;
    shape->n_sets = is_grid ? 2 : count <= MAX_SCATTERED_POINTS;
    shape->sets[0] = is_grid ? shape->sets[0] : all;
    const char *family = all.is_ring                ? "-PSK"
                         : !is_grid                 ? " points"
                         : shape->sets[1].count > 1 ? "-QAM"
                                                    : "-PAM";
    if (shape->is_antipodal) {
        (void)snprintf(shape->name, sizeof shape->name, "%cPSK", count == 2 ? 'B' : 'Q');
    } else {
        (void)snprintf(shape->name, sizeof shape->name, "%zu%s", count, family);
    }
    return true;
}

/* At each node of one axis, p(y | x') / p(y | x) for points `distance` deviations apart. */
static void fill_ratios(double distance, double *ratios) {
    for (int i = 0; i < N_NODES; i++) {
        ratios[i] = exp(-distance * (distance / 2 + (i - NODES_A_SIDE) * node_step));
    }
}

/* What is still unknown of the point `sent` after it has arrived, in nats. */
static double equivocation(const point_set *set, size_t sent, double deviation) {
    static const double negligible_distance = 16;
    const int n_rows = set->im ? N_NODES : 1;
    double sums[N_NODES][N_NODES];
    memset(sums, 0, (size_t)n_rows * sizeof sums[0]);
    for (size_t other = 0; other < set->count; other++) {
        const double re = (set->re[sent] - set->re[other]) / deviation;
        const double im = set->im ? (set->im[sent] - set->im[other]) / deviation : 0;
        if (other == sent || hypot(re, im) > negligible_distance) {
            continue;
        }
        double columns[N_NODES];
        double rows[N_NODES] = {1};
        fill_ratios(re, columns);
        if (set->im) {
            fill_ratios(im, rows);
        }
        for (int row = 0; row < n_rows; row++) {
            for (int column = 0; column < N_NODES; column++) {
                sums[row][column] += rows[row] * columns[column];
            }
        }
    }
    double weights[N_NODES];
    double total = 0;
    for (int i = 0; i < N_NODES; i++) {
        weights[i] = exp(-pow((i - NODES_A_SIDE) * node_step, 2) / 2);
        total += weights[i];
    }
    double mean = 0;
    for (int row = 0; row < n_rows; row++) {
        for (int column = 0; column < N_NODES; column++) {
            mean += (set->im ? weights[row] / total : 1) * weights[column] / total *
                    log1p(sums[row][column]);
        }
    }
    return mean;
}

double symbol_information(const constellation *shape, double n0) {
    double information = (double)shape->symbol_bits;
    for (const point_set *set = shape->sets; set < shape->sets + shape->n_sets; set++) {
        const size_t n_sent = set->is_ring ? 1 : set->count;
        for (size_t sent = 0; sent < n_sent; sent++) {
            information -= equivocation(set, sent, sqrt(n0 / 2)) / (double)n_sent / M_LN2;
        }
    }
    return information;
}
