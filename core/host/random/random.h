/* Counter-based random numbers: Philox4x32-7, keyed by the stream and counted by frame and
 * position. So a draw depends on no thread, batch or instruction set. */
#ifndef LL_RANDOM_H
#define LL_RANDOM_H

#include <linkloom/plugin.h>

/* The counter is {position / 4, domain, frame's low half, frame's high half}. Bits count tiles in
 * place of frames and position / 2, as one block serves 64 lanes twice. */
typedef enum ll_domain {
    LL_DOMAIN_BITS = LL_DRAW_BITS,
    LL_DOMAIN_WORDS = LL_DRAW_WORDS,
    LL_DOMAIN_UNIFORM = LL_DRAW_UNIFORM,
    LL_DOMAIN_NORMAL = LL_DRAW_NORMAL,
    LL_DOMAIN_NORMAL_TAIL = 100,
    LL_DOMAIN_DERIVE = 101,
} ll_domain;

enum {
    LL_PHILOX_ROUNDS = 7,
    /* A smaller word has too few digits for the tail of a normal draw, and gets 32 more. */
    LL_TAIL_WORD = 1 << 13,
};

ll_stream ll_stream_derive(ll_stream stream, uint64_t label);
ll_stream ll_stream_derive_text(ll_stream stream, const char *label);

void ll_draw_lanes(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t first_frame,
                   size_t first, size_t count, void *values);
void ll_draw_frame(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t frame,
                   size_t first, size_t count, void *values);

/* The uniform number that sets a normal pair's radius, from a word below LL_TAIL_WORD. */
static inline float ll_tail_uniform(uint32_t word, uint32_t more_digits) {
    return (float)(((double)word + ((double)more_digits + 0.5) * 0x1p-32) * 0x1p-32);
}

#endif
