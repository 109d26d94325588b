/* Brings LLRs of any size within the limit of a decoder that works in floats. */
#ifndef LL_LARGE_LLRS_H
#define LL_LARGE_LLRS_H

#include "decoders/intake.h"

/* `rows` are the channel LLRs of one group. */
void limit_large_llrs(const intake *in, ll_row *rows);

#endif
