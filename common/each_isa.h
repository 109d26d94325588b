/* Compiles the file named by LL_KERNELS once for each instruction set:
 *
 *     #define LL_KERNELS "scale_kernel.h"    defines LL_ISA_NAME(scale) over <vector/layer.h>
 *     #include <linkloom/sdk/each_isa.h>
 *     ... plan->scale = LL_FOR_ISA(config->host->isa, scale);
 *
 * The name is looked up on the include path. Compile with -ffp-contract=off, or results differ
 * between instruction sets. With LL_EMULATE_AVX512, SIMDe stands in for AVX-512. To build faster,
 * list only some sets, as in -DLL_ISAS=LL_WITH_AVX2, or none with -DLL_ISAS=0. */
#include <linkloom/sdk/vector/names.h>

#define LL_ISA_SUFFIX c
#define LL_VECTOR_BYTES 16
#define LL_PRIMITIVES <linkloom/sdk/vector/plain.h>
#include <linkloom/sdk/vector/layer.h>

#if LL_BUILDS(LL_WITH_SSE4)
LL_TARGET_BEGIN("sse4.1")
#define LL_ISA_SUFFIX sse4
#define LL_VECTOR_BYTES 16
#define LL_PRIMITIVES <linkloom/sdk/vector/x86.h>
#include <linkloom/sdk/vector/layer.h>
LL_TARGET_END
#endif

#if LL_BUILDS(LL_WITH_AVX2)
LL_TARGET_BEGIN("avx2")
#define LL_ISA_SUFFIX avx2
#define LL_VECTOR_BYTES 32
#define LL_PRIMITIVES <linkloom/sdk/vector/x86.h>
#include <linkloom/sdk/vector/layer.h>
LL_TARGET_END
#endif

#if LL_BUILDS(LL_WITH_AVX512)
#ifndef LL_EMULATE_AVX512
LL_TARGET_BEGIN("avx512f,avx512bw")
#endif
#define LL_ISA_SUFFIX avx512
#define LL_VECTOR_BYTES 64
#define LL_PRIMITIVES <linkloom/sdk/vector/x86.h>
#include <linkloom/sdk/vector/layer.h>
#ifndef LL_EMULATE_AVX512
LL_TARGET_END
#endif
#endif

#if LL_BUILDS(LL_WITH_NEON)
#define LL_ISA_SUFFIX neon
#define LL_VECTOR_BYTES 16
#define LL_PRIMITIVES <linkloom/sdk/vector/neon.h>
#include <linkloom/sdk/vector/layer.h>
#endif

#define LL_LAYER_IS_DEFINED /* so that a second file of kernels may follow */
#undef LL_KERNELS
