/* Arithmetic on slices, for the kernels of this folder. A slice is SLICE_VECTORS vectors, its
 * "parts". */

#ifndef SLICE_VECTORS
#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)
#define TINY_POWER 1e-18F /* stands in for 0 under a division */
#define vc32 LL_ISA_NAME(vc32)
#define complex_of LL_ISA_NAME(complex_of)
#define part_of LL_ISA_NAME(part_of)
#define load LL_ISA_NAME(load)
#define store LL_ISA_NAME(store)
#define plus LL_ISA_NAME(plus)
#define scaled LL_ISA_NAME(scaled)
#define times LL_ISA_NAME(times)
#define conjugate_times LL_ISA_NAME(conjugate_times)
#define power_of LL_ISA_NAME(power_of)
#define inverse_root LL_ISA_NAME(inverse_root)
#define signs_of LL_ISA_NAME(signs_of)
#define hadamard LL_ISA_NAME(hadamard)
#endif

typedef struct vc32 {
    vf32 re, im;
} vc32;

LL_INLINE vf32 *part_of(slice *slices, size_t index, size_t part) {
    return (vf32 *)slices[index] + part;
}

/* Value `index` of those that take `width` slices each. With width 0 they are all 1. */
LL_INLINE vc32 load(slice *slices, size_t width, size_t index, size_t part) {
    return (vc32){width ? *part_of(slices, index * width, part) : vf32_splat(1),
                  width == 2 ? *part_of(slices, index * 2 + 1, part) : vf32_splat(0)};
}

LL_INLINE void store(slice *slices, size_t width, size_t index, size_t part, vc32 value) {
    *part_of(slices, index * width, part) = value.re;
    if (width == 2) {
        *part_of(slices, index * 2 + 1, part) = value.im;
    }
}

/* GCC 8 refuses a sum or product of vectors inside braces. */
LL_INLINE vc32 complex_of(vf32 re, vf32 im) {
    return (vc32){re, im};
}

LL_INLINE vc32 plus(vc32 a, vc32 b) {
    return complex_of(a.re + b.re, a.im + b.im);
}

LL_INLINE vc32 scaled(vc32 a, vf32 factor) {
    return complex_of(a.re * factor, a.im * factor);
}

LL_INLINE vc32 times(vc32 a, vc32 b) {
    return complex_of(a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re);
}

/* conj(a) b */
LL_INLINE vc32 conjugate_times(vc32 a, vc32 b) {
    return complex_of(a.re * b.re + a.im * b.im, a.re * b.im - a.im * b.re);
}

LL_INLINE vf32 power_of(vc32 a) {
    return a.re * a.re + a.im * a.im;
}

LL_INLINE vf32 inverse_root(vf32 power) {
    return 1.0F / vf32_sqrt(vf32_max(power, vf32_splat(TINY_POWER)));
}

/* `size` in the lanes whose bit is 0, and its negative in the others. vu32_sign_bits is quick only
 * if `part` is a constant, and here it often is not. */
LL_INLINE vf32 signs_of(uint64_t bits, size_t part, float size) {
    return vf32_flip_sign(vf32_splat(size), (vu32)vi32_from_lanes(bits >> part * LL_FLOATS));
}

/* Multiplies n values of `width` slices by Sylvester's matrix, in place. */
LL_INLINE void hadamard(slice *values, size_t n, size_t width) {
    vf32 *all = (vf32 *)values;
    const size_t n_vectors = n * width * SLICE_VECTORS;
    for (size_t half = width * SLICE_VECTORS; half < n_vectors; half *= 2) {
        for (vf32 *pair = all; pair < all + n_vectors; pair += 2 * half) {
            for (size_t i = 0; i < half; i++) {
                const vf32 difference = pair[i] - pair[half + i];
                pair[i] += pair[half + i];
                pair[half + i] = difference;
            }
        }
    }
}
