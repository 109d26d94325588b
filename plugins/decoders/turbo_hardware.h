/* The settings that make turbo.c a model of hardware: sliding windows, and word lengths. */
#ifndef LL_TURBO_HARDWARE_H
#define LL_TURBO_HARDWARE_H

#include "decoders/concatenation.h"
#include "decoders/window_pass.h"

#define TURBO_HARDWARE_PARAMETERS                                                                  \
    LL_PARAMETER(.name = "metric_bits", .min = 2, .max = MAX_WORD_BITS,                            \
                 .help = "The word length of the unsigned state metrics. The decoder then works "  \
                         "in fixed point, on the LLRs of the demodulator's \"quantize\"."),        \
        LL_PARAMETER(.name = "window", .min = 1, .max = 1e9,                                       \
                     .help = "Steps of a sliding window. Without it, the backward recursion "      \
                             "covers the whole trellis."),                                         \
        LL_PARAMETER(.name = "training", .min = 0, .max = 1e9,                                     \
                     .help = "Steps past its window at which a backward recursion starts. As "     \
                             "many as the window has, unless given.")

typedef struct turbo_hardware {
    window_siso windows;
    fixed_point words;
    int metric_bits, extrinsic_bits;
    struct pass_traces {
        ll_trace channel, metrics[2], extrinsic;
    } passes[2];
    ll_trace interleaver, posterior;
} turbo_hardware;

/* The SISO that the parameters ask for: the one that they name, or the pass with windows. */
const ll_siso *choose_siso(ll_config *config, turbo_hardware *h);
/* Once both passes are planned. */
bool finish_hardware(ll_config *config, concatenation *c, turbo_hardware *h);

/* In fixed point, once both decoders have their channel's LLRs. */
void start_words(const ll_decoding *d, const turbo_hardware *h);
/* With a tracer, after a pass of decoder 0 or 1 that has written all its outputs. */
void record_pass(const ll_decoding *d, const turbo_hardware *h, size_t decoder);

#endif
