/* Plain names for the vector layer. Each stands for its copy in the instruction set that is being
 * compiled, so one translation unit can hold them all. */
#ifndef LINKLOOM_SDK_VECTOR_NAMES_H
#define LINKLOOM_SDK_VECTOR_NAMES_H

#include <linkloom/plugin.h>

#include <math.h>

/* LL_ISAS lists the instruction sets that get kernels beside plain C: see <each_isa.h>. */
#define LL_WITH_SSE4 1
#define LL_WITH_AVX2 2
#define LL_WITH_AVX512 4
#define LL_WITH_NEON 8
#if defined(LL_PLAIN_C_ONLY) /* this and the next are the first release's ways to say it */
#define LL_ISAS 0
#elif defined(LL_AVX2_ONLY)
#define LL_ISAS (LL_WITH_AVX2 | LL_WITH_NEON)
#elif !defined(LL_ISAS)
#define LL_ISAS (~0)
#endif

#if defined(__x86_64__)
#define LL_BUILDS(isas) ((LL_ISAS) & (isas) & ~LL_WITH_NEON)
#elif defined(__aarch64__) && defined(__AARCH64EL__)
#define LL_BUILDS(isas) ((LL_ISAS) & (isas)&LL_WITH_NEON)
#else
#define LL_BUILDS(isas) 0
#endif

#if LL_BUILDS(LL_WITH_SSE4 | LL_WITH_AVX2 | LL_WITH_AVX512)
#define LL_X86_KERNELS
#include <immintrin.h>
#elif LL_BUILDS(LL_WITH_NEON)
#include <arm_neon.h>
#endif
#ifdef LL_EMULATE_AVX512
#include <linkloom/sdk/vector/emulated.h>
#endif

#define LL_JOIN_NOW(a, b) a##_##b
#define LL_JOIN(a, b) LL_JOIN_NOW(a, b)
#define LL_ISA_NAME(name) LL_JOIN(name, LL_ISA_SUFFIX)
#define LL_INLINE static inline __attribute__((always_inline, unused))
#define LL_PRAGMA(text) _Pragma(#text)
#ifdef __SANITIZE_ADDRESS__
#define LL_UNROLL_FULLY /* instrumented copies take minutes to compile */
#else
#define LL_UNROLL_FULLY LL_PRAGMA(GCC unroll 32)
#endif

#ifdef __clang__
#define LL_TARGET_BEGIN(features)                                                                  \
    LL_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define LL_TARGET_END LL_PRAGMA(clang attribute pop)
#else
#define LL_TARGET_BEGIN(features) LL_PRAGMA(GCC push_options) LL_PRAGMA(GCC target(features))
#define LL_TARGET_END LL_PRAGMA(GCC pop_options)
#endif

/* A set that is not built takes the copy of the next narrower one. */
#if LL_BUILDS(LL_WITH_SSE4)
#define LL_SSE4_COPY(stem) stem##sse4
#else
#define LL_SSE4_COPY(stem) stem##c
#endif
#if LL_BUILDS(LL_WITH_AVX2)
#define LL_AVX2_COPY(stem) stem##avx2
#else
#define LL_AVX2_COPY LL_SSE4_COPY
#endif
#if LL_BUILDS(LL_WITH_AVX512)
#define LL_AVX512_COPY(stem) stem##avx512
#else
#define LL_AVX512_COPY LL_AVX2_COPY
#endif

/* The address of the function or table LL_ISA_NAME(name) that was compiled for `isa`. */
#ifdef LL_X86_KERNELS
#define LL_FOR_ISA(isa, name)                                                                      \
    ((isa) == LL_ISA_AVX512 ? &LL_AVX512_COPY(name##_)                                             \
     : (isa) == LL_ISA_AVX2 ? &LL_AVX2_COPY(name##_)                                               \
     : (isa) == LL_ISA_SSE4 ? &LL_SSE4_COPY(name##_)                                               \
                            : &name##_c)
#elif LL_BUILDS(LL_WITH_NEON)
#define LL_FOR_ISA(isa, name) ((isa) == LL_ISA_NEON ? &name##_neon : &name##_c)
#else
#define LL_FOR_ISA(isa, name) ((void)(isa), &name##_c)
#endif

#if defined(LL_X86_KERNELS) && !defined(LL_EMULATE_AVX512)
#define LL_KEEP_IN_REGISTER(vector) __asm__("" : "+v"(vector))
#else
#define LL_KEEP_IN_REGISTER(vector) (void)(vector)
#endif

#define LL_FLOATS (LL_VECTOR_BYTES / 4)             /* in one vector */
#define LL_VECTORS_PER_SLICE (LL_LANES / LL_FLOATS) /* for one float of every lane */
#define LL_VECTORS_PER_ROW LL_VECTORS_PER_SLICE     /* its name in the first release */

#define vf32 LL_ISA_NAME(ll_vf32)
#define vi32 LL_ISA_NAME(ll_vi32)
#define vu32 LL_ISA_NAME(ll_vu32)
#define vu64 LL_ISA_NAME(ll_vu64)
#define vi16 LL_ISA_NAME(ll_vi16)
#define vu16 LL_ISA_NAME(ll_vu16)
#define vi8 LL_ISA_NAME(ll_vi8)
#define vu8 LL_ISA_NAME(ll_vu8)
#define vf32_min LL_ISA_NAME(ll_vf32_min)
#define vf32_max LL_ISA_NAME(ll_vf32_max)
#define vf32_sqrt LL_ISA_NAME(ll_vf32_sqrt)
#define vu32_min LL_ISA_NAME(ll_vu32_min)
#define vi32_max LL_ISA_NAME(ll_vi32_max)
#define vi32_round LL_ISA_NAME(ll_vi32_round)
#define vi32_truncate LL_ISA_NAME(ll_vi32_truncate)
#define vf32_from_integers LL_ISA_NAME(ll_vf32_from_integers)
#define vu64_multiply_low_halves LL_ISA_NAME(ll_vu64_multiply_low_halves)
#define vu32_even_words LL_ISA_NAME(ll_vu32_even_words)
#define vu32_odd_words LL_ISA_NAME(ll_vu32_odd_words)
#define vu32_swap_middles LL_ISA_NAME(ll_vu32_swap_middles)
#define vi16_pack LL_ISA_NAME(ll_vi16_pack)
#define vi8_pack LL_ISA_NAME(ll_vi8_pack)
#define vu8_add_saturated LL_ISA_NAME(ll_vu8_add_saturated)
#define vu8_subtract_saturated LL_ISA_NAME(ll_vu8_subtract_saturated)
#define vu8_max LL_ISA_NAME(ll_vu8_max)
#define vu8_min LL_ISA_NAME(ll_vu8_min)
#define vi8_add_saturated LL_ISA_NAME(ll_vi8_add_saturated)
#define vi8_abs LL_ISA_NAME(ll_vi8_abs)
#define vi8_max LL_ISA_NAME(ll_vi8_max)
#define vu8_look_up LL_ISA_NAME(ll_vu8_look_up)
#define vu8_repeat LL_ISA_NAME(ll_vu8_repeat)
#define vu16_add_saturated LL_ISA_NAME(ll_vu16_add_saturated)
#define vu16_subtract_saturated LL_ISA_NAME(ll_vu16_subtract_saturated)
#define vu16_permute LL_ISA_NAME(ll_vu16_permute)
#define vu16_max LL_ISA_NAME(ll_vu16_max)
#define vu16_min LL_ISA_NAME(ll_vu16_min)
#define vi16_add_saturated LL_ISA_NAME(ll_vi16_add_saturated)
#define vi16_abs LL_ISA_NAME(ll_vi16_abs)
#define vi16_min LL_ISA_NAME(ll_vi16_min)
#define vi16_max LL_ISA_NAME(ll_vi16_max)
#define vi16_multiply_q15 LL_ISA_NAME(ll_vi16_multiply_q15)
#define vi32_negative_lanes LL_ISA_NAME(ll_vi32_negative_lanes)
#define vi16_negative_lanes LL_ISA_NAME(ll_vi16_negative_lanes)
#define vi8_negative_lanes LL_ISA_NAME(ll_vi8_negative_lanes)
#define vu32_sign_bits LL_ISA_NAME(ll_vu32_sign_bits)
#define vi32_from_lanes LL_ISA_NAME(ll_vi32_from_lanes)
#define vf32_splat LL_ISA_NAME(ll_vf32_splat)
#define vf32_add_aside LL_ISA_NAME(ll_vf32_add_aside)
#define vf32_abs LL_ISA_NAME(ll_vf32_abs)
#define vf32_select LL_ISA_NAME(ll_vf32_select)
#define vf32_clamp LL_ISA_NAME(ll_vf32_clamp)
#define vf32_flip_sign LL_ISA_NAME(ll_vf32_flip_sign)
#define vi8_flip_sign LL_ISA_NAME(ll_vi8_flip_sign)
#define vi16_flip_sign LL_ISA_NAME(ll_vi16_flip_sign)
#define vi8_if_equal LL_ISA_NAME(ll_vi8_if_equal)
#define vi16_if_equal LL_ISA_NAME(ll_vi16_if_equal)
#define vf32_exp LL_ISA_NAME(ll_vf32_exp)
#define vf32_log LL_ISA_NAME(ll_vf32_log)
#define vf32_exp_minus LL_ISA_NAME(ll_vf32_exp_minus)
#define vf32_log1p LL_ISA_NAME(ll_vf32_log1p)
#define vf32_log1p_exp_minus LL_ISA_NAME(ll_vf32_log1p_exp_minus)
#define vf32_sincos_eighth LL_ISA_NAME(ll_vf32_sincos_eighth)

#endif
