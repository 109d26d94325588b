/* The parts of SIMDe that let a CPU without AVX-512 test the kernels written for it. */
#ifndef LINKLOOM_SDK_VECTOR_EMULATED_H
#define LINKLOOM_SDK_VECTOR_EMULATED_H

#include <simde/x86/avx512/abs.h>
#include <simde/x86/avx512/adds.h>
#include <simde/x86/avx512/broadcast.h>
#include <simde/x86/avx512/cmpgt.h>
#include <simde/x86/avx512/max.h>
#include <simde/x86/avx512/min.h>
#include <simde/x86/avx512/mov_mask.h>
#include <simde/x86/avx512/mul.h>
#include <simde/x86/avx512/mulhrs.h>
#include <simde/x86/avx512/packs.h>
#include <simde/x86/avx512/permutexvar.h>
#include <simde/x86/avx512/shuffle.h>
#include <simde/x86/avx512/sqrt.h>
#include <simde/x86/avx512/subs.h>

#endif
