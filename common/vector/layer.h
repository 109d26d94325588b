/* The vector layer for one instruction set, followed by the kernels written over it.
 * C's operators work on these types. Every operation gives the same bits on every CPU. */

#ifndef LL_LAYER_IS_DEFINED
typedef float vf32 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef int32_t vi32 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef uint32_t vu32 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef uint64_t vu64 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef int16_t vi16 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef uint16_t vu16 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef int8_t vi8 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));
typedef uint8_t vu8 __attribute__((vector_size(LL_VECTOR_BYTES), may_alias));

#include LL_PRIMITIVES

#include <linkloom/sdk/vector/conversions.h>
#include <linkloom/sdk/vector/functions.h>
#endif

#include LL_KERNELS

#undef LL_ISA_SUFFIX
#undef LL_VECTOR_BYTES
#undef LL_PRIMITIVES
