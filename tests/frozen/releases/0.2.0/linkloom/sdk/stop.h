/* The interface of a rule that ends a frame's iterations: the kind `stop`. */
#ifndef LINKLOOM_SDK_STOP_H
#define LINKLOOM_SDK_STOP_H

#include <linkloom/plugin.h>

#define LL_STOP_ID "linkloom.stop/1"

/* LLRs of the bits that two decoders exchange, in an order that is the decoder's choice. Decoder 1
 * runs first: in a serial code it is the inner one, and its extrinsics hold the channel's LLRs
 * already. */
typedef enum ll_quantity {
    LL_EXTRINSIC_1, /* as passed on, so scaled */
    LL_EXTRINSIC_2,
    LL_POSTERIOR_1,
    LL_POSTERIOR_2,
    LL_CHANNEL_AND_EXTRINSIC_1,
    LL_N_QUANTITIES /* it may rise */
} ll_quantity;

typedef struct ll_stop_request {
    size_t size;
    size_t n_positions;  /* of each quantity */
    const ll_port *data; /* the bits that the decoder is to find */
    bool is_systematic;  /* the channel tells of the exchanged bits themselves */
    bool knows_sent;
    uint64_t stops_itself; /* not 0 if the decoder tests its own parity checks; use LL_HAS */
} ll_stop_request;

/* Some frames after a full iteration. What the rule did not ask for is NULL, and a decoder refuses
 * a rule that asks for what it cannot give. */
typedef struct ll_stop_view {
    size_t size;
    const ll_host *host;
    size_t n_lanes;               /* 16, 32 or 64 */
    const uint32_t *iterations;   /* that each lane has done */
    uint64_t fresh;               /* the lanes that have done one: `memory` is not theirs */
    const uint64_t *const *signs; /* [quantity][position], as bits; random for an LLR of 0 */
    const float *const *values;   /* [quantity][position][n_lanes] */
    const uint64_t *decided;      /* the decoder's output if it stopped now */
    const uint64_t *sent;         /* it comes with `decided`, if the decoder knows it */
    void *memory; /* the rule's own, kept between iterations; it holds finite numbers */
} ll_stop_view;

/* How a rule's memory is laid out, if it has any. A decoder that knows can move a slow frame to
 * another lane, so that the others need not wait for it. It takes any other value as unknown. */
typedef enum ll_memory_form {
    LL_MEMORY_UNKNOWN,
    LL_MEMORY_BITS,    /* uint64_t [position], with lane l in bit l */
    LL_MEMORY_FLOATS,  /* float [position][n_lanes] */
    LL_MEMORY_RECORDS, /* memory_bytes / LL_LANES for each lane in turn */
} ll_memory_form;

typedef struct ll_stop {
    size_t size;
    uint32_t wants_signs, wants_values; /* sets of 1 << quantity */
    bool wants_decided;
    size_t memory_bytes; /* for LL_LANES lanes */
    ll_memory_form memory_form;
    size_t n_positions;
    double threshold; /* for the rule's own use */
    const void *plan; /* likewise */
    /* Gives the lanes that may stop; others may be set too. NULL if none ever may. */
    uint64_t (*check)(const struct ll_stop *stop, const ll_stop_view *view);
} ll_stop;

static inline const ll_stop_request *ll_stop_request_of(const ll_config *config) {
    return (const ll_stop_request *)config->request;
}

/* Ends a rule's `configure`: fills in the sizes, and offers a copy to the decoder. */
static inline ll_status ll_offer_stop(ll_config *config, ll_stop rule) {
    ll_stop *offered = (ll_stop *)config->host->allocate(config, 1, sizeof rule);
    if (!offered) {
        return LL_BAD_INPUT;
    }
    *offered = rule;
    offered->size = sizeof rule;
    offered->n_positions = ll_stop_request_of(config)->n_positions;
    config->host->offer(config, LL_STOP_ID, offered);
    return LL_OK;
}

#endif
