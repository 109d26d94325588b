/* In place, on noise of unit variance. */
static void LL_ISA_NAME(add_signal)(const void *signal, float deviation, size_t n_slices,
                                    void *noise) {
    const vf32 *in = signal;
    vf32 *out = noise;
    for (; n_slices > 0; n_slices--, in += LL_VECTORS_PER_SLICE, out += LL_VECTORS_PER_SLICE) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < LL_VECTORS_PER_SLICE; part++) {
            out[part] = in[part] + out[part] * deviation;
        }
    }
}

static void LL_ISA_NAME(add_users)(const void *signals, size_t n_users, size_t width,
                                   float deviation, size_t n_samples, void *noise) {
    const size_t n_vectors = width * LL_VECTORS_PER_SLICE;
    const vf32 *in = signals;
    vf32 *out = noise;
    for (size_t sample = 0; sample < n_samples; sample++, in += n_users * n_vectors) {
        for (size_t i = 0; i < n_vectors; i++, out++) {
            vf32 sum = *out * deviation;
            for (size_t user = 0; user < n_users; user++) {
                sum += in[user * n_vectors + i];
            }
            *out = sum;
        }
    }
}

static void LL_ISA_NAME(add_turned_users)(const awgn_plan *plan, const void *signals,
                                          const void *phases, float deviation, size_t n_samples,
                                          void *noise) {
    const size_t n_parts = LL_VECTORS_PER_SLICE;
    const size_t width = plan->sent_width / plan->n_carriers;
    for (size_t i = 0; i < n_samples * plan->n_carriers; i++) {
        const size_t sample = i / plan->n_carriers;
        const size_t first_slice =
            sample * plan->n_users * plan->sent_width + i % plan->n_carriers * width;
        const size_t first_phase = sample / plan->block_length * plan->n_users;
        for (size_t part = 0; part < n_parts; part++) {
            const vf32 *x = (const vf32 *)signals + first_slice * n_parts + part;
            const vf32 *phase = (const vf32 *)phases + 2 * first_phase * n_parts + part;
            vf32 *out = (vf32 *)noise + 2 * i * n_parts + part;
            vf32 re = out[0] * deviation;
            vf32 im = out[n_parts] * deviation;
            for (size_t user = 0; user < plan->n_users;
                 user++, x += plan->sent_width * n_parts, phase += 2 * n_parts) {
                re += width == 2 ? phase[0] * x[0] - phase[n_parts] * x[n_parts] : phase[0] * x[0];
                im += width == 2 ? phase[n_parts] * x[0] + phase[0] * x[n_parts]
                                 : phase[n_parts] * x[0];
            }
            out[0] = re;
            out[n_parts] = im;
        }
    }
}
