/* The interface of the rule by which the checks of an LDPC code answer their bits: the kind
 * `check_node`. A rule runs a whole iteration, so that its arithmetic is compiled into the loop.
 * <linkloom/sdk/box_plus.h> makes one from a formula. */
#ifndef LINKLOOM_SDK_CHECK_NODE_H
#define LINKLOOM_SDK_CHECK_NODE_H

#include <linkloom/sdk/row.h>

#define LL_CHECK_NODE_ID "linkloom.check-node/1"

/* One visit to each check, in order. What a bit tells a check is its row of `before`, less the
 * check's last message to it. The check's new message replaces that one. */
typedef struct ll_sweep {
    size_t size;
    /* As in ll_parity_check, but no check is empty. */
    size_t n_checks;
    const uint32_t *starts, *columns;
    /* A-posteriori LLRs, with a row for each column. In the layered schedule the two are one array,
     * in which the new message takes the place of the last. In flooding, it is added to `after`. */
    const ll_row *before;
    ll_row *after;
    ll_row *messages; /* a row for each edge */
    bool is_first;    /* so `messages` holds nothing yet, and the last messages count as 0 */
    /* On the size of a message, in steps; at most the extrinsic_limit. In int16 no sum can
     * overflow; in int8, no difference of two messages. */
    float limit;
    ll_row *scratch; /* rows_per_edge for each edge of the largest check */
} ll_sweep;

struct ll_check_node;
typedef void (*ll_sweeper)(const struct ll_check_node *node, const ll_sweep *sweep);

typedef struct ll_check_node {
    size_t size;
    ll_precision narrowest; /* that it can work in */
    ll_precision automatic; /* the narrowest that was measured within 0.02 dB of float */
    size_t rows_per_edge;
    float parameters[4]; /* for the rule's own use */
    /* By precision, from `narrowest` on. */
    ll_sweeper sweeps[LL_FLOAT + 1];
} ll_check_node;

/* Ends a rule's `configure`: fills in the size and the first parameters of the component's table,
 * and offers a copy to the decoder. */
static inline ll_status ll_offer_check_node(ll_config *config, ll_check_node rule) {
    ll_check_node *offered = (ll_check_node *)config->host->allocate(config, 1, sizeof rule);
    if (!offered) {
        return LL_BAD_INPUT;
    }
    *offered = rule;
    offered->size = sizeof rule;
    const size_t room = sizeof rule.parameters / sizeof rule.parameters[0];
    for (size_t i = 0; i < config->parameters->n_items && i < room; i++) {
        offered->parameters[i] = (float)config->parameters->items[i]->real;
    }
    config->host->offer(config, LL_CHECK_NODE_ID, offered);
    return LL_OK;
}

#endif
