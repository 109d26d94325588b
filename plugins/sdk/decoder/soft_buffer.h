/* The soft buffer of a receive stage in a loop. It adds up the LLRs of each code bit: those of its
 * copies in one transmission and, with redundancy versions, those of all earlier transmissions.
 * It lies in the tile's state. */
#ifndef LINKLOOM_SDK_DECODER_SOFT_BUFFER_H
#define LINKLOOM_SDK_DECODER_SOFT_BUFFER_H

#include <linkloom/plugin.h>

/* Far beyond any doubt, and small enough for a detector to add to an LLR without losing it. */
#define LL_LARGEST_EXTRINSIC 1e4F
/* Stands for an infinite LLR in a sum, so that opposite certainties give 0. */
#define LL_SUMMABLE_LLR 0x1p104F

enum {
    LL_N_REDUNDANCY_VERSIONS = 4
};

typedef float ll_slice[LL_LANES];

typedef struct ll_soft_buffer {
    size_t n_code_bits, n_sent;
    /* The code bit at each position, by redundancy version. Without versions, only the first. */
    const uint32_t *sent[LL_N_REDUNDANCY_VERSIONS];

    /* ll_plan_soft_buffer fills in the rest. */
    const int *versions;
    bool has_passes;
    size_t sums_at, own_at, earlier_at;
} ll_soft_buffer;

/* For a transmit stage that is LL_FOLLOWS_RV and has the parameter "rv". False if it is refused. */
static inline bool ll_check_own_version(ll_config *config) {
    if (config->redundancy_versions && ll_member(config->parameters, "rv")->integer) {
        config->host->refuse(config, "rv",
                             "\"harq\" sets the redundancy version of each transmission\nleave "
                             "\"rv\" out here, and start the list of \"harq\" with it");
        return false;
    }
    return true;
}

static inline void ll_plan_soft_buffer(ll_config *config, ll_soft_buffer *buffer) {
    const size_t sums_bytes = buffer->n_code_bits * sizeof(ll_slice);
    buffer->versions = buffer->sent[1] ? config->redundancy_versions : NULL;
    buffer->has_passes = config->n_passes > 0;
    buffer->sums_at = (config->tile_state_bytes + LL_ALIGNMENT - 1) / LL_ALIGNMENT * LL_ALIGNMENT;
    buffer->own_at = buffer->sums_at + sums_bytes;
    buffer->earlier_at = buffer->own_at + buffer->has_passes * buffer->n_sent * sizeof(ll_slice);
    config->tile_state_bytes =
        buffer->earlier_at + (buffer->has_passes && buffer->versions ? sums_bytes : 0);
}

/* The code bit at each position of this transmission. */
static inline const uint32_t *ll_bits_sent_now(const ll_soft_buffer *buffer, const ll_work *work) {
    return buffer->sent[buffer->versions ? buffer->versions[work->transmission] : 0];
}

static inline ll_slice *ll_slices_at(const ll_worker *worker, size_t offset) {
    return (ll_slice *)((char *)worker->tile_state + offset);
}

static inline float ll_limited(float llr, float limit) {
    const float capped = llr < limit ? llr : limit;
    return capped > -limit ? capped : -limit;
}

static inline void ll_add_slice(const float *__restrict llrs, const float *__restrict weights,
                                float *__restrict sums) {
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        sums[lane] += weights[lane] * ll_limited(llrs[lane], LL_SUMMABLE_LLR);
    }
}

static inline void ll_replace_slice(const float *__restrict fresh, const float *__restrict weights,
                                    float *__restrict sums) {
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        sums[lane] = weights[lane] * fresh[lane] + (1 - weights[lane]) * sums[lane];
    }
}

/* A later pass replaces this transmission's LLRs, so it starts again from the earlier ones. */
static inline void ll_start_soft_buffer(const ll_soft_buffer *buffer, const ll_worker *worker,
                                        const ll_work *work, const float *weights) {
    const size_t bytes = buffer->n_code_bits * sizeof(ll_slice);
    ll_slice *sums = ll_slices_at(worker, buffer->sums_at);
    ll_slice *earlier = ll_slices_at(worker, buffer->earlier_at);
    if (!buffer->versions || (work->transmission == 0 && work->pass == 0)) {
        memset(sums, 0, bytes);
    }
    if (buffer->versions && buffer->has_passes && work->pass == 0) {
        memcpy(earlier, sums, bytes);
    }
    for (size_t i = 0; buffer->versions && work->pass > 0 && i < buffer->n_code_bits; i++) {
        ll_replace_slice(earlier[i], weights, sums[i]);
    }
}

/* Takes all of a turn's LLRs, or their strips in order. Gives the sum for each code bit. */
static inline const float *ll_fill_soft_buffer(const ll_soft_buffer *buffer,
                                               const ll_worker *worker, const ll_work *work,
                                               const ll_buffer *llrs) {
    const uint32_t *sent = ll_bits_sent_now(buffer, work) + llrs->first;
    ll_slice *sums = ll_slices_at(worker, buffer->sums_at);
    ll_slice weights; /* a frame whose passes have ended keeps the LLRs of its last one */
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        weights[lane] = (float)(~work->done >> lane & 1);
    }
    if (llrs->first == 0) {
        ll_start_soft_buffer(buffer, worker, work, weights);
    }
    for (size_t i = 0; i < llrs->count; i++) {
        ll_add_slice((const float *)llrs->data + i * LL_LANES, weights, sums[sent[i]]);
    }
    if (buffer->has_passes) {
        memcpy(ll_slices_at(worker, buffer->own_at) + llrs->first, llrs->data,
               llrs->count * sizeof(ll_slice));
    }
    return *sums;
}

static inline void ll_add_rest_of_slice(const float *__restrict sums, const float *__restrict own,
                                        float *__restrict extrinsics) {
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        const float others = sums[lane] - ll_limited(own[lane], LL_SUMMABLE_LLR);
        extrinsics[lane] = ll_limited(extrinsics[lane] + others, LL_LARGEST_EXTRINSIC);
    }
}

/* To one copy of a code bit, its other copies are extrinsic too. This adds them, at each position
 * of this transmission. */
static inline void ll_add_other_copies(const ll_soft_buffer *buffer, const ll_worker *worker,
                                       const ll_work *work, float *extrinsics) {
    const uint32_t *sent = ll_bits_sent_now(buffer, work);
    ll_slice *sums = ll_slices_at(worker, buffer->sums_at);
    ll_slice *own = ll_slices_at(worker, buffer->own_at);
    for (size_t i = 0; i < buffer->n_sent; i++) {
        ll_add_rest_of_slice(sums[sent[i]], own[i], extrinsics + i * LL_LANES);
    }
}

#endif
