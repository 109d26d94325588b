/* Direct-sequence CDMA without chips, as a shortcut of <linkloom/sdk/shortcut.h>. A RAKE needs only
 * the outputs of its matched filters, and those follow from the codes' correlations.
 *
 * While the spreader offers this, a block is one symbol's time, and the ports are
 *   into the channel: data [block][user], the symbols.
 *   out of it: data [block][antenna][path], complex: the first user's code correlated with the
 *     samples at that path's delay, over the root of its length. A filter must wait for the last
 *     path, so the port is longer by n_late_blocks, and begins with that many zeros.
 * The gains are those that chips would have met, but for the late users' phases. */
#ifndef LINKLOOM_SDK_CORRELATIONS_H
#define LINKLOOM_SDK_CORRELATIONS_H

#include <linkloom/sdk/radio.h>

#define LL_CORRELATIONS_ID "linkloom.correlations/1"

/* Some blocks of a tile. They must come in order, from 0, and end with the late ones. */
typedef struct ll_filter_work {
    uint64_t first_frame;
    size_t first, count;
    const void *symbols; /* NULL for the late blocks, in which nothing is sent */
    const void *gains;   /* [block][user][antenna][path], complex; NULL if all are 1 */
    float deviation;     /* of each real part of a chip's noise */
    void *outputs;
} ll_filter_work;

/* They do a channel's work, once it has made the gains. The noise is from the channel's stream. */
typedef struct ll_matched_filters {
    size_t size;
    size_t n_late_blocks;
    size_t state_bytes; /* that the channel keeps for them, aligned */
    void (*run)(const struct ll_matched_filters *filters, const ll_worker *channel, void *state,
                const ll_filter_work *work);
} ll_matched_filters;

typedef struct ll_correlations {
    size_t size;
    /* For the channel's `configure`. NULL if refused. */
    const ll_matched_filters *(*plan_filters)(const struct ll_correlations *correlations,
                                              ll_config *channel, const ll_medium *medium);
} ll_correlations;

/* A stage that can do without chips calls this before it takes its inputs. NULL if chips are sent.
 */
static inline const ll_correlations *ll_find_correlations(ll_config *config) {
    return (const ll_correlations *)config->host->find(config, LL_CORRELATIONS_ID);
}

#endif
