/* Where the channel's spectrum has a null, A is as ill-conditioned as the SNR is high. Floats would
 * fail near 50 dB, so this works in doubles. */
#include "equalizers/arrivals_kernel.h"

#define half_vf32 LL_ISA_NAME(half_vf32)
#define vf64 LL_ISA_NAME(vf64)
#define cf64 LL_ISA_NAME(cf64)
#define equations LL_ISA_NAME(equations)

/* Half the lanes of a vf32. Compilers would keep a wider vector in memory. */
typedef double vf64 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef float half_vf32 __attribute__((vector_size(LL_VECTOR_BYTES / 2), may_alias));

typedef struct cf64 {
    vf64 re, im;
} cf64;

typedef struct equations {
    const mmse_plan *plan;
    arrivals in;
    const float *means, *variances; /* NULL in the first pass */
    vf64 *rows;
    size_t half; /* of the lanes of `in` */
} equations;

LL_INLINE vf64 LL_ISA_NAME(widen)(const equations *s, vf32 a) {
    const half_vf32 lanes = ((const half_vf32 *)&a)[s->half];
    vf64 wide = {0};
    LL_UNROLL_FULLY
    for (size_t i = 0; i < LL_FLOATS / 2; i++) {
        wide[i] = (double)lanes[i];
    }
    return wide;
}

LL_INLINE void LL_ISA_NAME(narrow)(const equations *s, vf64 a, float *port) {
    half_vf32 lanes = {0};
    LL_UNROLL_FULLY
    for (size_t i = 0; i < LL_FLOATS / 2; i++) {
        lanes[i] = (float)a[i];
    }
    ((half_vf32 *)port)[s->half] = lanes;
}

/* ---- Numbers of the symbols' kind. With a `width` of 1, the imaginary parts drop out ---- */

#define load LL_ISA_NAME(load)
#define store LL_ISA_NAME(store)
#define less_product LL_ISA_NAME(less_product)
#define conjugate LL_ISA_NAME(conjugate)
#define scaled LL_ISA_NAME(scaled)

LL_INLINE cf64 load(const vf64 *row, size_t i, size_t width) {
    return (cf64){row[i * width], width == 2 ? row[i * width + 1] : (vf64){0}};
}

LL_INLINE void store(vf64 *row, size_t i, size_t width, cf64 value) {
    row[i * width] = value.re;
    if (width == 2) {
        row[i * width + 1] = value.im;
    }
}

/* from - a b */
LL_INLINE cf64 less_product(cf64 from, cf64 a, cf64 b, size_t width) {
    if (width == 2) {
        from.re -= a.re * b.re - a.im * b.im;
        from.im -= a.re * b.im + a.im * b.re;
    } else {
        from.re -= a.re * b.re;
    }
    return from;
}

LL_INLINE cf64 conjugate(cf64 a) {
    a.im = -a.im;
    return a;
}

LL_INLINE cf64 scaled(cf64 a, vf64 factor) {
    a.re *= factor;
    a.im *= factor;
    return a;
}

LL_INLINE cf64 LL_ISA_NAME(widen_both)(const equations *s, cf32 a) {
    return (cf64){LL_ISA_NAME(widen)(s, a.re), LL_ISA_NAME(widen)(s, a.im)};
}

/* ---- The system ---- */

/* Row n of H* W H and of H* W y. Symbol n + k meets symbol n wherever its delay is k less. */
LL_INLINE void LL_ISA_NAME(match_symbol)(const equations *s, size_t n, size_t width,
                                         size_t sample_width, vf64 *row) {
    const size_t *delays = s->plan->in.medium->delays;
    for (size_t antenna = 0; antenna < s->in.n_antennas; antenna++) {
        for (size_t path = 0; path < s->in.n_paths; path++) {
            const size_t t = n + delays[path];
            const cf64 gain =
                LL_ISA_NAME(widen_both)(s, LL_ISA_NAME(gain_at)(&s->in, n, antenna, path));
            const vf64 weight = LL_ISA_NAME(widen)(s, -LL_ISA_NAME(weight_at)(&s->in, t, antenna));
            const cf64 tap = scaled(conjugate(gain), weight); /* negated */
            const cf64 y = LL_ISA_NAME(widen_both)(s, LL_ISA_NAME(sample_at)(&s->in, t, antenna));
            store(row, SOLUTION, width,
                  less_product(load(row, SOLUTION, width), tap, y, sample_width));
            for (size_t other = path + 1;
                 other-- > 0 && t - delays[other] < s->plan->in.n_symbols;) {
                const size_t at = BAND + delays[path] - delays[other];
                const cf64 its_gain = LL_ISA_NAME(widen_both)(
                    s, LL_ISA_NAME(gain_at)(&s->in, t - delays[other], antenna, other));
                store(row, at, width,
                      less_product(load(row, at, width), tap, its_gain, sample_width));
            }
        }
    }
}

/* The precision is held to 10^7 times the symbol's own SNR. What that leaves of a certain symbol is
 * far below the noise, and the precision can be subtracted again without swamping the rest. */
LL_INLINE void LL_ISA_NAME(add_prior)(const equations *s, size_t n, size_t width, vf64 *row) {
    const mmse_plan *plan = s->plan;
    cf32 mean = {vf32_splat(plan->mean[0]), vf32_splat(plan->mean[1])};
    vf32 variance = vf32_splat(plan->variance);
    if (s->means && s->variances) {
        mean = LL_ISA_NAME(value_at)(s->means, width, n);
        variance = LL_ISA_NAME(value_at)(s->variances, 1, n).re;
    }
    variance = vf32_max(variance, vf32_splat(0)) * (width == 2 ? 1.0F : 2.0F);
    const vf64 snr = row[BAND * width] + 1e-35;
    const vf64 precision = snr / (LL_ISA_NAME(widen)(s, variance) * snr + 1e-7);
    const cf64 term = scaled(LL_ISA_NAME(widen_both)(s, mean), precision);
    const cf64 matched = load(row, SOLUTION, width);
    cf64 sum = matched; /* GCC 8 refuses a sum of vectors inside braces */
    sum.re += term.re;
    sum.im += term.im;
    store(row, SOLUTION, width, sum);
    store(row, PRIOR_TERM, width, term);
    row[PRECISION * width] = precision;
    row[BAND * width] += precision;
}

/* Takes a row out of those below it, and divides it by its diagonal, which it inverts. */
LL_INLINE void LL_ISA_NAME(eliminate)(vf64 *row, size_t memory, size_t width) {
    const size_t stride = (BAND + memory + 1) * width;
    const vf64 inverse = row[BAND * width] = 1.0 / row[BAND * width];
    const cf64 right = load(row, SOLUTION, width);
    for (size_t k = 1; k <= memory; k++) {
        vf64 *below = row + k * stride;
        const cf64 factor = scaled(load(row, BAND + k, width), inverse);
        for (size_t j = k; j <= memory; j++) {
            store(below, BAND + j - k, width,
                  less_product(load(below, BAND + j - k, width), conjugate(factor),
                               load(row, BAND + j, width), width));
        }
        store(below, SOLUTION, width,
              less_product(load(below, SOLUTION, width), conjugate(factor), right, width));
        store(row, BAND + k, width, factor);
    }
    store(row, SOLUTION, width, scaled(right, inverse));
}

/* Turns a row into u and the band of the inverse of A, as the rows below it are already. */
LL_INLINE void LL_ISA_NAME(substitute)(vf64 *row, size_t memory, size_t width, vf64 *factors) {
    const size_t stride = (BAND + memory + 1) * width;
    cf64 solution = load(row, SOLUTION, width);
    cf64 diagonal = load(row, BAND, width);
    for (size_t k = 1; k <= memory; k++) {
        store(factors, k, width, load(row, BAND + k, width));
    }
    for (size_t j = 1; j <= memory; j++) {
        cf64 entry = {{0}, {0}};
        for (size_t k = 1; k <= j; k++) {
            entry = less_product(entry, load(factors, k, width),
                                 load(row + k * stride, BAND + j - k, width), width);
        }
        for (size_t k = j + 1; k <= memory; k++) {
            entry = less_product(entry, load(factors, k, width),
                                 conjugate(load(row + j * stride, BAND + k - j, width)), width);
        }
        const cf64 factor = load(factors, j, width);
        store(row, BAND + j, width, entry);
        diagonal = less_product(diagonal, factor, conjugate(entry), width);
        solution = less_product(solution, factor, load(row + j * stride, SOLUTION, width), width);
    }
    store(row, BAND, width, (cf64){diagonal.re, {0}});
    store(row, SOLUTION, width, solution);
}

/* Leaves the estimate's precision, and the estimate times that. */
LL_INLINE void LL_ISA_NAME(remove_prior)(const equations *s, const vf64 *row, size_t width,
                                         float *estimate, float *variance) {
    const vf64 posterior_precision = 1.0 / row[BAND * width];
    LL_ISA_NAME(narrow)(s, posterior_precision - row[PRECISION * width], variance);
    for (size_t i = 0; i < width; i++) {
        const vf64 weighted =
            row[SOLUTION * width + i] * posterior_precision - row[PRIOR_TERM * width + i];
        LL_ISA_NAME(narrow)(s, weighted, estimate + i * LL_LANES);
    }
}

static void LL_ISA_NAME(divide_by_precisions)(const mmse_plan *plan, float *estimates,
                                              float *variances) {
    for (size_t n = 0; n < plan->in.n_symbols; n++) {
        vf32 *variance = (vf32 *)(variances + n * LL_LANES);
        *variance = 1.0F / vf32_max(*variance, vf32_splat(1e-30F));
        for (size_t i = 0; i < plan->width; i++) {
            *(vf32 *)(estimates + (n * plan->width + i) * LL_LANES) *= *variance;
        }
    }
}

LL_INLINE void LL_ISA_NAME(equalize)(const equations *s, size_t width, size_t sample_width,
                                     float *estimates, float *variances) {
    const size_t n_symbols = s->plan->in.n_symbols;
    const size_t memory = s->plan->in.memory;
    const size_t stride = (BAND + memory + 1) * width;
    for (size_t n = 0; n < n_symbols + memory; n++) {
        vf64 *row = s->rows + n * stride;
        memset(row, 0, stride * sizeof *row);
        if (n < n_symbols) {
            LL_ISA_NAME(match_symbol)(s, n, width, sample_width, row);
            LL_ISA_NAME(add_prior)(s, n, width, row);
        }
        if (n >= memory) {
            LL_ISA_NAME(eliminate)(row - memory * stride, memory, width);
        }
    }
    for (size_t n = n_symbols; n-- > 0;) {
        vf64 *row = s->rows + n * stride;
        LL_ISA_NAME(substitute)(row, memory, width, s->rows + (n_symbols + memory) * stride);
        LL_ISA_NAME(remove_prior)
        (s, row, width, estimates + n * width * LL_LANES, variances + n * LL_LANES);
    }
}

static void LL_ISA_NAME(equalize_tile)(const ll_worker *worker, const ll_work *work, size_t tile) {
    const mmse_plan *plan = worker->plan;
    for (size_t lane = 0; lane < LL_LANES; lane += LL_FLOATS) {
        equations s = {plan,
                       arrivals_at(&plan->in, worker, work, tile, lane),
                       lanes_of(work->inputs[INPUT_PRIOR], tile, lane),
                       lanes_of(work->inputs[INPUT_PRIOR_VARIANCE], tile, lane),
                       worker->scratch,
                       0};
        float *estimates = (float *)ll_tile_of(work->outputs[0], tile) + lane;
        float *variances = (float *)ll_tile_of(work->outputs[1], tile) + lane;
        if (LL_ISA_NAME(are_done)(work, lane)) {
            LL_ISA_NAME(fill)(estimates, plan->in.n_symbols * plan->width, 0);
            LL_ISA_NAME(fill)(variances, plan->in.n_symbols, 1);
            continue;
        }
        for (; s.half < 2; s.half++) {
            if (plan->width == 2) {
                LL_ISA_NAME(equalize)(&s, 2, 2, estimates, variances);
            } else if (s.in.sample_width == 2) {
                LL_ISA_NAME(equalize)(&s, 1, 2, estimates, variances);
            } else {
                LL_ISA_NAME(equalize)(&s, 1, 1, estimates, variances);
            }
        }
        LL_ISA_NAME(divide_by_precisions)(plan, estimates, variances);
    }
}

#undef cf32
#undef half_vf32
#undef vf64
#undef cf64
#undef equations
#undef load
#undef store
#undef less_product
#undef conjugate
#undef scaled
