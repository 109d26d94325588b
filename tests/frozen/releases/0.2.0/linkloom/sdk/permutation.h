/* What an interleaver offers: to the code that nests it, or to its deinterleaver. */
#ifndef LINKLOOM_SDK_PERMUTATION_H
#define LINKLOOM_SDK_PERMUTATION_H

#include <linkloom/plugin.h>

#define LL_PERMUTATION_ID "linkloom.permutation/1"

typedef struct ll_permutation_request {
    size_t size;
    size_t length;
} ll_permutation_request;

/* Output position i takes input position order[i]. */
typedef struct ll_permutation {
    size_t size;
    size_t length;
    const uint32_t *order; /* NULL if each frame has its own */
    /* Then this writes it, from any thread. It depends on the worker's point, not on its stage. */
    void (*draw)(const struct ll_permutation *permutation, const ll_worker *worker, uint64_t frame,
                 uint32_t *order);
} ll_permutation;

/* Configures the interleaver that a parameter names. NULL if it refuses. */
static inline const ll_permutation *
ll_nest_permutation(ll_config *config, const ll_value *interleaver, size_t length) {
    const ll_permutation_request request = {sizeof request, length};
    return (const ll_permutation *)config->host->nest(config, interleaver, LL_PERMUTATION_ID,
                                                      &request);
}

#endif
