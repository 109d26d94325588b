#include "spreaders/slices_kernel.h"

#ifndef gain_of
#define gain_of LL_ISA_NAME(gain_of)
#define noise_of LL_ISA_NAME(noise_of)
#define put_symbol LL_ISA_NAME(put_symbol)
#endif

/* A branch is carrier * n_antennas + antenna. */
LL_INLINE vc32 gain_of(const arrival *in, size_t branch, size_t path, size_t part) {
    return load(in->gains, in->receiver->gain_width, branch * in->receiver->medium.n_paths + path,
                part);
}

LL_INLINE vf32 noise_of(const arrival *in, size_t carrier, size_t antenna, size_t part) {
    return *part_of(in->variances,
                    carrier * in->receiver->variances_per_carrier +
                        antenna * in->receiver->variances_per_antenna,
                    part);
}

/* Scales the three as if the weights, whose power is given, had unit power. */
LL_INLINE void put_symbol(const arrival *in, size_t symbol, size_t antenna, size_t part, vc32 value,
                          vf32 gain, vf32 variance, vf32 weight_power) {
    const size_t index =
        (symbol - in->outputs[OUTPUT_DATA]->first) * in->receiver->medium.n_antennas + antenna;
    const vf32 scale = inverse_root(weight_power);
    store(in->outputs[OUTPUT_DATA]->data, in->receiver->sent->symbol_width, index, part,
          scaled(value, scale));
    *part_of(in->outputs[OUTPUT_GAIN]->data, index, part) = gain * scale;
    *part_of(in->outputs[OUTPUT_VARIANCE]->data, index, part) =
        vf32_max(variance * scale * scale, vf32_splat(1e-30F));
}
