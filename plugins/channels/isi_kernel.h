/* In place, on noise of unit variance. */
static void LL_ISA_NAME(add_echoes)(const isi_plan *plan, const void *sent, size_t n_sent,
                                    float deviation, void *noise) {
    const size_t n_parts = LL_VECTORS_PER_SLICE;
    const size_t n_paths = plan->medium.n_paths;
    for (size_t t = 0; t < n_sent + plan->delays[n_paths - 1]; t++) {
        vf32 *y = (vf32 *)noise + t * plan->width * n_parts;
        for (size_t i = 0; i < plan->width * n_parts; i++) {
            y[i] *= deviation;
        }
        for (size_t path = 0; path < n_paths && plan->delays[path] <= t; path++) {
            const size_t sent_at = t - plan->delays[path];
            if (sent_at >= n_sent) {
                continue;
            }
            const vf32 *x = (const vf32 *)sent + sent_at * plan->sent_width * n_parts;
            const float re = plan->taps[path][0];
            const float im = plan->taps[path][1];
            for (size_t part = 0; part < n_parts; part++) {
                const vf32 x_im = plan->sent_width == 2 ? x[n_parts + part] : vf32_splat(0);
                y[part] += x[part] * re - x_im * im;
                if (plan->width == 2) {
                    y[n_parts + part] += x[part] * im + x_im * re;
                }
            }
        }
    }
}

static void LL_ISA_NAME(repeat_taps)(const isi_plan *plan, size_t n_blocks, void *gains) {
    vf32 *out = gains;
    for (size_t block = 0; block < n_blocks; block++) {
        for (size_t path = 0; path < plan->medium.n_paths; path++) {
            for (size_t i = 0; i < plan->width * LL_VECTORS_PER_SLICE; i++) {
                *out++ = vf32_splat(plan->taps[path][i / LL_VECTORS_PER_SLICE]);
            }
        }
    }
}
