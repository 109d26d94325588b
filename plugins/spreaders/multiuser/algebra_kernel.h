/* Linear algebra for the multiuser detectors, with another frame in each lane. Arrays hold values
 * of `width` vectors: 1 if real, 2 if complex. */
#include "spreaders/slices_kernel.h"

#ifndef value_in
#define LEAST_PIVOT 1e-6F /* of its diagonal entry: a smaller one is lost in rounding */
#define value_in LL_ISA_NAME(value_in)
#define set_value LL_ISA_NAME(set_value)
#define minus LL_ISA_NAME(minus)
#define conjugate LL_ISA_NAME(conjugate)
#define product LL_ISA_NAME(product)
#define inner LL_ISA_NAME(inner)
#define energy_of LL_ISA_NAME(energy_of)
#define memory_at LL_ISA_NAME(memory_at)
#define signature_of LL_ISA_NAME(signature_of)
#define residual_of LL_ISA_NAME(residual_of)
#define position_of LL_ISA_NAME(position_of)
#define user_gain LL_ISA_NAME(user_gain)
#define matrix LL_ISA_NAME(matrix)
#define project LL_ISA_NAME(project)
#define subtract_columns LL_ISA_NAME(subtract_columns)
#define factorize LL_ISA_NAME(factorize)
#define substitute_forward LL_ISA_NAME(substitute_forward)
#define cancel_means LL_ISA_NAME(cancel_means)
#define match_signatures LL_ISA_NAME(match_signatures)
#endif

LL_INLINE vc32 value_in(const vf32 *values, size_t index, size_t width) {
    return complex_of(values[index * width], width == 2 ? values[2 * index + 1] : vf32_splat(0));
}

LL_INLINE void set_value(vf32 *values, size_t index, size_t width, vc32 value) {
    values[index * width] = value.re;
    if (width == 2) {
        values[2 * index + 1] = value.im;
    }
}

LL_INLINE vc32 minus(vc32 a, vc32 b) {
    return complex_of(a.re - b.re, a.im - b.im);
}

LL_INLINE vc32 conjugate(vc32 a) {
    return complex_of(a.re, -a.im);
}

LL_INLINE vc32 product(vc32 a, vc32 b, size_t width) {
    return width == 2 ? times(a, b) : complex_of(a.re * b.re, vf32_splat(0));
}

/* conj(a) b */
LL_INLINE vc32 inner(vc32 a, vc32 b, size_t width) {
    return width == 2 ? conjugate_times(a, b) : complex_of(a.re * b.re, vf32_splat(0));
}

LL_INLINE vf32 energy_of(vc32 a, size_t width) {
    return inner(a, a, width).re;
}

LL_INLINE vf32 *memory_at(const detection *job, size_t first) {
    return (vf32 *)job->memory + first;
}

LL_INLINE vf32 *signature_of(const detection *job, size_t slot, size_t user) {
    const multiuser_plan *plan = job->plan;
    const size_t place = plan->reach ? slot % (plan->reach + 1) : 0;
    return memory_at(job, plan->signatures_at) +
           (place * plan->n_users + user) * plan->span * plan->width;
}

LL_INLINE vf32 *residual_of(const detection *job, size_t slot) {
    return memory_at(job, job->plan->residual_at) +
           slot * job->plan->n_dimensions * job->plan->width;
}

/* The slices of a position of a port that has `n_slices` for each. */
LL_INLINE slice *position_of(const detection *job, const ll_buffer *port, size_t position,
                             size_t n_slices) {
    return (slice *)ll_tile_of(port, job->tile) + (position - port->first) * n_slices;
}

/* A branch is antenna * n_paths + path. */
LL_INLINE vc32 user_gain(const detection *job, size_t block, size_t user, size_t branch) {
    const multiuser_plan *plan = job->plan;
    if (!plan->gain_width) {
        return complex_of(vf32_splat(1), vf32_splat(0));
    }
    return load(position_of(job, job->work->inputs[plan->gain_input], block, plan->gain_slices),
                plan->gain_width, user * plan->medium.n_antennas * plan->medium.n_paths + branch,
                job->part);
}

/* Column c begins `c * stride` values after the first. */
typedef struct matrix {
    const vf32 *first;
    size_t stride, n_rows, n_columns;
} matrix;

/* Several sums at once share their loads, and do not wait for one another. */
LL_INLINE void LL_ISA_NAME(project_some)(matrix a, size_t column, size_t count, const vf32 *x,
                                         size_t width, vf32 *out) {
    const vf32 *first = a.first + column * a.stride * width;
    vc32 sums[4] = {{{0}, {0}}};
    for (size_t row = 0; row < a.n_rows; row++) {
        const vc32 value = value_in(x, row, width);
        LL_UNROLL_FULLY
        for (size_t i = 0; i < count; i++) {
            sums[i] =
                plus(sums[i], inner(value_in(first, i * a.stride + row, width), value, width));
        }
    }
    LL_UNROLL_FULLY
    for (size_t i = 0; i < count; i++) {
        set_value(out, column + i, width, sums[i]);
    }
}

LL_INLINE void LL_ISA_NAME(project_as)(matrix a, const vf32 *x, size_t width, vf32 *out) {
    size_t column = 0;
    for (; column + 4 <= a.n_columns; column += 4) {
        LL_ISA_NAME(project_some)(a, column, 4, x, width, out);
    }
    for (; column < a.n_columns; column++) {
        LL_ISA_NAME(project_some)(a, column, 1, x, width, out);
    }
}

/* out = A* x */
static __attribute__((unused)) void project(const matrix *a, const vf32 *x, size_t width,
                                            vf32 *out) {
    if (width == 2) {
        LL_ISA_NAME(project_as)(*a, x, 2, out);
    } else {
        LL_ISA_NAME(project_as)(*a, x, 1, out);
    }
}

LL_INLINE void LL_ISA_NAME(subtract_some)(matrix a, size_t column, size_t count, const vf32 *x,
                                          size_t width, vf32 *out) {
    const vf32 *first = a.first + column * a.stride * width;
    vc32 factors[4];
    LL_UNROLL_FULLY
    for (size_t i = 0; i < count; i++) {
        factors[i] = value_in(x, column + i, width);
    }
    for (size_t row = 0; row < a.n_rows; row++) {
        vc32 rest = value_in(out, row, width);
        LL_UNROLL_FULLY
        for (size_t i = 0; i < count; i++) {
            rest =
                minus(rest, product(value_in(first, i * a.stride + row, width), factors[i], width));
        }
        set_value(out, row, width, rest);
    }
}

LL_INLINE void LL_ISA_NAME(subtract_as)(matrix a, const vf32 *x, size_t width, vf32 *out) {
    size_t column = 0;
    for (; column + 4 <= a.n_columns; column += 4) {
        LL_ISA_NAME(subtract_some)(a, column, 4, x, width, out);
    }
    for (; column < a.n_columns; column++) {
        LL_ISA_NAME(subtract_some)(a, column, 1, x, width, out);
    }
}

/* out -= A x */
static __attribute__((unused)) void subtract_columns(const matrix *a, const vf32 *x, size_t width,
                                                     vf32 *out) {
    if (width == 2) {
        LL_ISA_NAME(subtract_as)(*a, x, 2, out);
    } else {
        LL_ISA_NAME(subtract_as)(*a, x, 1, out);
    }
}

/* Cholesky's method without roots, A = L D L*, in place, for the `n` columns of one slot of a
 * banded matrix. A column has `band` rows from the slot's first on, and the columns of `n_earlier`
 * slots lie before `columns`. D takes the diagonal. `spare` holds n values.
 *
 * A column that depends on the earlier ones has no say in the later ones. It gets the least pivot,
 * or `lost_pivot` if that is larger. */
static __attribute__((unused)) void factorize(vf32 *columns, size_t n, size_t band,
                                              size_t n_earlier, size_t width, float lost_pivot,
                                              vf32 *spare) {
    for (size_t k = 0; k < n; k++) {
        vf32 *column = columns + (k * band + k) * width;
        const vf32 least = column[0] * LEAST_PIVOT + TINY_POWER;
        for (size_t lag = 0; lag <= n_earlier; lag++) {
            const vf32 *earlier = columns - lag * n * band * width;
            const size_t row = lag * n + k;
            const matrix known = {earlier + row * width, band, band - row, lag ? n : k};
            for (size_t j = 0; j < known.n_columns; j++) {
                set_value(spare, j, width,
                          scaled(conjugate(value_in(known.first, j * band, width)),
                                 earlier[(j * band + j) * width]));
            }
            subtract_columns(&known, spare, width, column);
        }
        const vi32 is_independent = column[0] > least;
        column[0] = vf32_select(is_independent, column[0], vf32_max(least, vf32_splat(lost_pivot)));
        const vf32 inverse = vf32_select(is_independent, 1.0F / column[0], vf32_splat(0));
        for (size_t i = width; i < (band - k) * width; i++) {
            column[i] *= inverse;
        }
    }
}

/* One slot's share of solving L w = b, in place. It also changes the later values in the band. */
LL_INLINE void substitute_forward(const vf32 *columns, size_t n, size_t band, size_t width,
                                  vf32 *values) {
    for (size_t k = 0; k < n; k++) {
        const matrix below = {columns + (k * band + k + 1) * width, band, band - k - 1, 1};
        subtract_columns(&below, values + k * width, width, values + (k + 1) * width);
    }
}

/* Takes what a slot's symbols are expected to have sent out of the residual. */
LL_INLINE void cancel_means(const detection *job, size_t slot) {
    const multiuser_plan *plan = job->plan;
    const matrix h = {signature_of(job, slot, 0), plan->span, plan->span, plan->n_users};
    subtract_columns(&h, memory_at(job, plan->means_at) + slot * plan->n_users * plan->width,
                     plan->width, residual_of(job, slot));
}

/* The matched filters of a slot, on the residual: a value for each user. */
LL_INLINE void match_signatures(const detection *job, size_t slot, vf32 *out) {
    const multiuser_plan *plan = job->plan;
    const matrix h = {signature_of(job, slot, 0), plan->span, plan->span, plan->n_users};
    project(&h, residual_of(job, slot), plan->width, out);
}
