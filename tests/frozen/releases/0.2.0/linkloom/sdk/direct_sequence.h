/* What a direct-sequence spreader offers to its despreader. Each symbol is sent as `length` chips:
 * symbol * amplitude * code. Another spreader may offer it too, but the shipped despreaders need
 * more, and refuse that. */
#ifndef LINKLOOM_SDK_DIRECT_SEQUENCE_H
#define LINKLOOM_SDK_DIRECT_SEQUENCE_H

#include <linkloom/plugin.h>

#define LL_DIRECT_SEQUENCE_ID "linkloom.ds/1"

typedef struct ll_direct_sequence {
    size_t size;
    size_t n_symbols; /* in a frame */
    size_t length, n_users;
    /* [user][chip], +1 or -1. NULL if each symbol has chips of its own, or none are sent. */
    const int8_t *codes;
    const float *amplitudes; /* of each user's chips */
    bool is_asynchronous;    /* the other users are late, each by a time of its own */

    /* The rest is for multiuser detectors, and older spreaders lack it: see LL_HAS. */

    /* If every user has data of its own, the axis for a despreader's outputs. Otherwise NULL: only
     * the first user's symbols are wanted, and late users also send a symbol -1. */
    const ll_outer_axis *users;
    size_t signature_length; /* `length`, or twice that if there are late users */
    /* What `user` sends into the channel if `symbol` is 1 and all its others are 0. These are
     * signature_length complex samples from sample symbol * length on, and 0 outside the frame.
     * Each then meets the "user_gain" of its block: see <linkloom/sdk/radio.h>.
     * `n_frames` is 1 for the frame layout, or LL_LANES for a tile in lanes. It runs on any thread.
     * NULL if no chips are sent. */
    void (*signature)(const struct ll_direct_sequence *sequence, const ll_worker *caller,
                      uint64_t first_frame, size_t n_frames, size_t user, ptrdiff_t symbol,
                      float *samples);
} ll_direct_sequence;

#endif
