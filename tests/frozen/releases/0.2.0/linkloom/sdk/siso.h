/* The interface of a soft-in, soft-out pass over a trellis: the kind `siso`. */
#ifndef LINKLOOM_SDK_SISO_H
#define LINKLOOM_SDK_SISO_H

#include <linkloom/sdk/row.h>
#include <linkloom/sdk/trellis.h>

#define LL_SISO_ID "linkloom.siso/1"

/* Decoders exchange the first `n_exchanged` code bits of each of the first `n_exchanged_steps`. */
typedef struct ll_pass_request {
    size_t size;
    const ll_trellis *trellis;
    ll_precision precision;
    size_t n_exchanged, n_exchanged_steps;
    bool extrinsic_holds_channel; /* true where the other decoder doesn't see the channel */
    bool keeps_limits;            /* true if no LLR of `channel` or `prior` will pass its limit */
    /* Since ABI 2; see LL_HAS. So many exchanged bits at the end of each step always have priors of
     * 0, which a pass need not read. */
    size_t n_without_prior;
} ll_pass_request;

typedef struct ll_pass_rows {
    size_t size;
    const ll_row *channel; /* for every code bit */
    /* Exchanged bit i is row order[i] of the three that follow. Outputs may be NULL, and
     * `extrinsic` may be `prior`, unless the trellis ends where it starts. */
    const uint32_t *order;
    const ll_row *prior;
    ll_row *extrinsic; /* scaled and limited */
    ll_row *posterior;
    float scale; /* at most 1 in integers */
    void *scratch;
    /* Hard decisions, from a pass that `gives_signs`. It fills in both arrays, or neither if
     * `coins` is NULL. Word i (not order[i]) is for exchanged bit i, with a bit set for each lane
     * whose LLR is negative. An LLR of exactly 0 is decided by that lane's random bit in coins[i].
     */
    const uint64_t *coins;
    uint64_t *input_signs; /* of the channel's LLR plus the prior */
    uint64_t *posterior_signs;
    /* Since ABI 2; see LL_HAS. In place of `scale`, one for each lane of a row. It is NULL unless
     * the pass `scales_lanes`. */
    const float *lane_scales;
} ll_pass_rows;

typedef struct ll_pass {
    size_t size;
    size_t scratch_bytes;
    void (*run)(const struct ll_pass *pass, const ll_pass_rows *rows);
    bool gives_signs; /* optional; it spares a decoder the rows of posteriors */
    /* Since ABI 2; see LL_HAS. Not 0 if it reads `lane_scales`. Frames that are in different
     * iterations can then share a row, even if the scale changes from one to the next. */
    uint64_t scales_lanes;
} ll_pass;

typedef struct ll_siso {
    size_t size;
    ll_precision narrowest; /* that it can work in */
    ll_precision automatic; /* the narrowest that was measured within 0.02 dB of float */
    /* During the decoder's `configure`, whose `config` it takes. NULL if it refuses. */
    const ll_pass *(*plan)(const struct ll_siso *siso, ll_config *config,
                           const ll_pass_request *request);
} ll_siso;

#endif
