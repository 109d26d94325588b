#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)

#include "channels/fast_fir_kernel.h"

/* For one antenna. `draws` has a uniform number for each symbol, or with a line of sight two
 * normal ones. */
static void LL_ISA_NAME(pass_magnitudes)(const fading_plan *plan, const passage *some,
                                         slice *draws) {
    const float steady = plan->gains.steady_amplitude;
    const float spread = plan->gains.amplitudes[0] * (float)M_SQRT1_2;
    const size_t width = plan->sample_width;
    const size_t n_antennas = plan->medium.n_antennas;
    const size_t n_symbols = some->n_sent;
    const float deviation = some->deviation;
    vf32 *powers = (vf32 *)draws;
    const bool has_line_of_sight = plan->medium.steady_share > 0;
    for (size_t i = 0; !has_line_of_sight && i < n_symbols * SLICE_VECTORS; i += SLICE_VECTORS) {
        LL_UNROLL_FULLY
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            powers[i + part] = -vf32_log(powers[i + part]);
        }
    }
    for (size_t i = 0; has_line_of_sight && i < n_symbols * SLICE_VECTORS; i++) {
        const vf32 *normals = powers + i + i / SLICE_VECTORS * SLICE_VECTORS;
        const vf32 re = normals[0] * spread + steady;
        const vf32 im = normals[SLICE_VECTORS] * spread;
        powers[i] = re * re + im * im;
    }
    if (plan->gains.law) {
        plan->gains.law->apply(plan->gains.law, draws, n_symbols);
    }
    for (size_t symbol = 0; symbol < n_symbols; symbol++) {
        const vf32 *in = (vf32 *)some->sent[symbol * width];
        vf32 *gain = (vf32 *)some->gains[symbol * n_antennas];
        vf32 *out = (vf32 *)some->received[symbol * n_antennas * width];
        LL_UNROLL_FULLY
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            const vf32 magnitude = gain[part] = vf32_sqrt(powers[symbol * SLICE_VECTORS + part]);
            out[part] = in[part] * magnitude + out[part] * deviation;
            if (width == 2) {
                out[SLICE_VECTORS + part] =
                    in[SLICE_VECTORS + part] * magnitude + out[SLICE_VECTORS + part] * deviation;
            }
        }
    }
}

static void LL_ISA_NAME(turn_gains)(const gain_plan *plan, slice *phases, size_t n_blocks,
                                    slice *gains) {
    const size_t per_user = plan->n_processes / plan->n_users;
    for (size_t i = 0; i < n_blocks * plan->n_users; i++, phases += 2) {
        const vf32 *phase = (vf32 *)phases;
        for (size_t process = 0; process < per_user; process++, gains += 2) {
            vf32 *g = (vf32 *)gains;
            for (size_t part = 0; part < SLICE_VECTORS; part++) {
                const vf32 re =
                    g[part] * phase[part] - g[SLICE_VECTORS + part] * phase[SLICE_VECTORS + part];
                g[SLICE_VECTORS + part] =
                    g[SLICE_VECTORS + part] * phase[part] + g[part] * phase[SLICE_VECTORS + part];
                g[part] = re;
            }
        }
    }
}

/* One carrier and branch of one sample. The strides lead to the next user. */
LL_INLINE void LL_ISA_NAME(add_users)(const vf32 *in, size_t in_stride, const vf32 *gains,
                                      size_t gain_stride, size_t n_users, bool is_complex,
                                      float deviation, vf32 *out) {
    for (size_t part = 0; part < SLICE_VECTORS; part++) {
        const vf32 *x = in + part;
        const vf32 *g = gains + part;
        vf32 re = out[part] * deviation;
        vf32 im = out[SLICE_VECTORS + part] * deviation;
        for (size_t user = 0; user < n_users; user++, x += in_stride, g += gain_stride) {
            re += is_complex ? g[0] * x[0] - g[SLICE_VECTORS] * x[SLICE_VECTORS] : g[0] * x[0];
            im += is_complex ? g[SLICE_VECTORS] * x[0] + g[0] * x[SLICE_VECTORS]
                             : g[SLICE_VECTORS] * x[0];
        }
        out[part] = re;
        out[SLICE_VECTORS + part] = im;
    }
}

LL_INLINE void LL_ISA_NAME(pass_flat_as)(const fading_plan *plan, passage some, size_t n_users,
                                         bool is_complex) {
    const size_t width = is_complex ? 2 : 1;
    const size_t n_carriers = plan->n_carriers;
    const size_t n_branches = plan->n_branches;
    const size_t carrier_slices = plan->medium.carriers_fade_alike ? 0 : 2 * n_branches;
    const size_t user_slices = 2 * plan->gains.n_carriers * n_branches;
    for (size_t i = 0, in_block = 0; i < some.n_sent; i++) {
        for (size_t carrier = 0; carrier < n_carriers; carrier++) {
            for (size_t branch = 0; branch < n_branches; branch++, some.received += 2) {
                LL_ISA_NAME(add_users)
                ((vf32 *)some.sent[carrier * width], n_carriers * width * SLICE_VECTORS,
                 (vf32 *)some.gains[carrier * carrier_slices + 2 * branch],
                 user_slices * SLICE_VECTORS, n_users, is_complex, some.deviation,
                 (vf32 *)some.received);
            }
        }
        some.sent += n_users * n_carriers * width;
        if (++in_block == plan->block_length) {
            in_block = 0;
            some.gains += n_users * user_slices;
        }
    }
}

static void LL_ISA_NAME(pass_flat)(const fading_plan *plan, const passage *some) {
    if (plan->sample_width == 2) {
        LL_ISA_NAME(pass_flat_as)(plan, *some, plan->gains.n_users, true);
    } else if (plan->gains.n_users > 1) {
        LL_ISA_NAME(pass_flat_as)(plan, *some, plan->gains.n_users, false);
    } else {
        LL_ISA_NAME(pass_flat_as)(plan, *some, 1, false);
    }
}

/* Paths one sample apart share their loads and stores. `stride` leads from sample to sample. */
LL_INLINE void LL_ISA_NAME(add_neighbours)(const vf32 *gains, size_t n_paths, const vf32 *sent,
                                           size_t stride, size_t count, bool is_complex,
                                           vf32 *out) {
    vf32 g[PATHS_AT_ONCE][2];
    vf32 x[PATHS_AT_ONCE][2] = {{{0}}};
    LL_UNROLL_FULLY
    for (size_t i = 0; i < 2 * n_paths; i++) {
        g[i / 2][i % 2] = gains[i * SLICE_VECTORS];
    }
    for (size_t i = 0; i < count + n_paths - 1; i++, out += 2) {
        LL_UNROLL_FULLY
        for (size_t k = 1; k < n_paths; k++) {
            x[n_paths - k][0] = x[n_paths - k - 1][0];
            x[n_paths - k][1] = x[n_paths - k - 1][1];
        }
        x[0][0] = i < count ? sent[i * stride] : vf32_splat(0);
        x[0][1] = i < count && is_complex ? sent[i * stride + SLICE_VECTORS] : vf32_splat(0);
        vf32 re = out[0];
        vf32 im = out[1];
        LL_UNROLL_FULLY
        for (size_t k = 1; k <= n_paths; k++) {
            const size_t p = n_paths - k;
            re += is_complex ? g[p][0] * x[p][0] - g[p][1] * x[p][1] : g[p][0] * x[p][0];
            im += is_complex ? g[p][1] * x[p][0] + g[p][0] * x[p][1] : g[p][1] * x[p][0];
        }
        out[0] = re;
        out[1] = im;
    }
}

/* Adds `n_paths` neighbours to `out`, for all users. `gains` and `sent` are the first user's. */
LL_INLINE void LL_ISA_NAME(add_paths)(const fading_plan *plan, const vf32 *gains, size_t n_paths,
                                      const vf32 *sent, size_t count, vf32 *sums, vf32 *out) {
    const size_t n_users = plan->gains.n_users;
    const size_t user_gains =
        2 * plan->gains.n_carriers * plan->n_branches * plan->medium.n_paths * SLICE_VECTORS;
    const size_t user_samples = plan->n_carriers * plan->sample_width * SLICE_VECTORS;
    const size_t stride = n_users * user_samples;
    for (size_t user = 0; user < n_users; user++, gains += user_gains, sent += user_samples) {
        if (n_paths == FAST_PATHS && user == 0) {
            LL_ISA_NAME(add_half_filters)(gains, sent, stride, count, true, sums);
        } else if (n_paths == FAST_PATHS) {
            LL_ISA_NAME(add_half_filters)(gains, sent, stride, count, false, sums);
        } else if (plan->sample_width == 2) {
            LL_ISA_NAME(add_neighbours)(gains, n_paths, sent, stride, count, true, out);
        } else {
            LL_ISA_NAME(add_neighbours)(gains, n_paths, sent, stride, count, false, out);
        }
    }
    if (n_paths == FAST_PATHS) {
        LL_ISA_NAME(join_half_filters)(sums, count, out);
    }
}

/* One vector of lanes at a time, in a line without gaps, fits the first-level cache. */
LL_INLINE void LL_ISA_NAME(gather_arrivals)(const fading_plan *plan, const passage *some,
                                            size_t carrier, size_t antenna, size_t part,
                                            vf32 *arrivals) {
    const ll_medium *medium = &plan->medium;
    const size_t count = some->n_sent;
    const size_t first =
        (carrier % plan->gains.n_carriers * medium->n_antennas + antenna) * medium->n_paths;
    const bool is_fast = plan->sample_width == 1 && plan->gains.n_users > 1;
    vf32 *sums = arrivals + 2 * (plan->block_length + plan->last_delay);
    for (size_t path = 0; count && path < medium->n_paths;) {
        const vf32 *sent = (vf32 *)some->sent[carrier * plan->sample_width] + part;
        const vf32 *gains = (vf32 *)some->gains[2 * (first + path)] + part;
        vf32 *out = arrivals + 2 * medium->delays[path];
        if (is_fast && are_neighbours(medium, path, FAST_PATHS)) {
            LL_ISA_NAME(add_paths)(plan, gains, FAST_PATHS, sent, count, sums, out);
            path += FAST_PATHS;
        } else if (are_neighbours(medium, path, PATHS_AT_ONCE)) {
            LL_ISA_NAME(add_paths)(plan, gains, PATHS_AT_ONCE, sent, count, sums, out);
            path += PATHS_AT_ONCE;
        } else {
            LL_ISA_NAME(add_paths)(plan, gains, 1, sent, count, sums, out);
            path++;
        }
    }
}

/* One block; or with nothing sent, the echoes that end the frame. */
static void LL_ISA_NAME(pass_echoes)(const fading_plan *plan, const passage *some, slice *echoes,
                                     slice *line) {
    const size_t n_outputs = plan->n_carriers * plan->n_branches;
    const size_t n_late = 2 * plan->last_delay;
    vf32 *arrivals = (vf32 *)line;
    vf32 *late = (vf32 *)echoes;
    for (size_t output = 0; output < n_outputs; output++) {
        for (size_t part = 0; part < SLICE_VECTORS; part++, late += n_late) {
            memcpy(arrivals, late, n_late * sizeof *late);
            memset(arrivals + n_late, 0, 2 * some->n_sent * sizeof *arrivals);
            LL_ISA_NAME(gather_arrivals)
            (plan, some, output / plan->n_branches, output % plan->n_branches, part, arrivals);
            vf32 *out = (vf32 *)some->received[2 * output] + part;
            for (size_t i = 0; i < some->n_received; i++, out += 2 * n_outputs * SLICE_VECTORS) {
                out[0] = out[0] * some->deviation + arrivals[2 * i];
                out[SLICE_VECTORS] = out[SLICE_VECTORS] * some->deviation + arrivals[2 * i + 1];
            }
            memcpy(late, arrivals + 2 * some->n_sent, n_late * sizeof *late);
        }
    }
}

#undef SLICE_VECTORS
