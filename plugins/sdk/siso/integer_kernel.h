/* The passes in both integer types, for one instruction set. */

#include <linkloom/sdk/siso/masks.h>

#define LL_ARITHMETIC ll_int8
#define LL_BITS_WIDE 8
#include <linkloom/sdk/siso/integer_costs.h>

#if defined(LL_HAS_MASKS) && !defined(LL_CORRECTED)
#define LL_ARITHMETIC ll_int8_aside
#define LL_BITS_WIDE 8
#define LL_COMPARES_ASIDE
#include <linkloom/sdk/siso/integer_costs.h>
#endif

#define LL_ARITHMETIC ll_int16
#define LL_BITS_WIDE 16
#include <linkloom/sdk/siso/integer_costs.h>

/* Max-log-MAP has signed costs instead. For narrower sets it is not worth the time to compile. */
#if defined(LL_CORRECTED) && LL_VECTOR_BYTES >= 32
#define LL_ARITHMETIC ll_bounded
#define LL_BITS_WIDE 16
#define LL_BOUNDED
#include <linkloom/sdk/siso/integer_costs.h>
#endif

static void LL_ISA_NAME(ll_list_integer_kernels)(ll_map_siso *siso) {
    siso->kernels[LL_INT8] = &LL_ISA_NAME(ll_int8_kernel);
    siso->kernels[LL_INT16] = &LL_ISA_NAME(ll_int16_kernel);
#if defined(LL_HAS_MASKS) && !defined(LL_CORRECTED)
    if (__builtin_cpu_is("intel")) {
        siso->kernels[LL_INT8] = &LL_ISA_NAME(ll_int8_aside_kernel);
    }
#endif
#ifndef LL_CORRECTED
    siso->signed_kernel = &LL_ISA_NAME(ll_int16_signed_kernel);
#elif LL_VECTOR_BYTES >= 32
    siso->bounded_kernel = &LL_ISA_NAME(ll_bounded_kernel);
#endif
}
