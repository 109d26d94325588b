/* What a channel of bits offers to analyses. */
#ifndef LINKLOOM_SDK_PAIRWISE_H
#define LINKLOOM_SDK_PAIRWISE_H

#include <linkloom/plugin.h>

#define LL_PAIRWISE_ID "linkloom.pairwise/1"

typedef struct ll_pairwise {
    size_t size;
    const ll_port *bits; /* its input */
    const void *plan;
    const char *caveat; /* may be NULL */
    /* The chance that its LLRs favour a word that differs in so many bits from the one sent. */
    double (*error)(const struct ll_pairwise *pairwise, const ll_point *point, size_t distance);
} ll_pairwise;

enum {
    LL_MAX_PAIRWISE_DISTANCE = 1000
};

#endif
