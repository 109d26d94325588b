/* What a demodulator that shortens its LLRs offers to later stages. */
#ifndef LINKLOOM_SDK_QUANTIZER_H
#define LINKLOOM_SDK_QUANTIZER_H

#include <linkloom/plugin.h>

#define LL_QUANTIZER_ID "linkloom.quantizer/1"

/* LLRs are multiples of 2^-fraction, at most 2^(bits - 1) - 1 of them either way. */
typedef struct ll_quantizer {
    size_t size;
    int bits, fraction;
} ll_quantizer;

#endif
