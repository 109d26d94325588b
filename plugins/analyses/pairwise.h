/* The chain between a code and its decoder, as far as a bound needs it. */
#ifndef LL_PAIRWISE_H
#define LL_PAIRWISE_H

#include <linkloom/sdk/code.h>
#include <linkloom/sdk/pairwise.h>

typedef struct coding_channel {
    /* Why no bound describes the chain, or NULL. If there is a reason, the rest is unset. */
    const char *obstacle;
    const ll_pairwise *pairwise; /* the channel's own, or one made for a channel of samples */
    const uint32_t *copies;      /* how often each code bit reaches the channel */
} coding_channel;

/* False without memory. */
bool find_coding_channel(ll_config *config, const ll_code *code, coding_channel *found);

#endif
