#define SLICE_VECTORS ((size_t)LL_VECTORS_PER_SLICE)
#define VECTOR(slices, index) (((vf32 *)(slices)[index])[part])

/* The mean of |g|^2, given an estimate. */
LL_INLINE vf32 LL_ISA_NAME(expected_power)(slice *estimate, size_t part) {
    return VECTOR(estimate, RE) * VECTOR(estimate, RE) +
           VECTOR(estimate, IM) * VECTOR(estimate, IM) + VECTOR(estimate, ERROR);
}

/* Gives the energy of a signal on one carrier that its replica leaves out, and sets its doubt. A
 * symbol outside the frame, or of a user without priors, has the mean 0 and the variance 1. */
LL_INLINE vf32 LL_ISA_NAME(weigh_symbols)(const survey *now, size_t block, size_t signal,
                                          size_t part) {
    const pilot_plan *plan = now->plan;
    const tracking *own = &plan->tracking;
    const crosstalk *cross = &plan->crosstalk;
    const size_t per_block = (size_t)(plan->energy + 0.5);
    const size_t n_blocks = own->blocks_per_symbol + (cross->users.has_late_users && signal > 0);
    const size_t end = (block + 1) * per_block;
    vf32 variance = {0};
    vf32 certainty = vf32_splat(LEAST_VARIANCE);
    vf32 weighted_variance = {0};
    for (size_t user = signal; user < cross->users.n_users; user += cross->n_estimated) {
        for (size_t back = 1; back <= n_blocks * per_block; back++) {
            if (user >= own->n_known || back > end || end - back >= own->n_symbols) {
                variance += 1.0F;
                continue;
            }
            const size_t index = user * own->n_symbols + end - back;
            vf32 power = {0};
            for (size_t i = index * own->mean_width; i < (index + 1) * own->mean_width; i++) {
                power += VECTOR(now->means, i) * VECTOR(now->means, i);
            }
            variance += VECTOR(now->variances, index);
            certainty += power;
            weighted_variance += power * VECTOR(now->variances, index);
        }
    }
    VECTOR(doubt_of(now, block, signal), 0) = weighted_variance / certainty;
    return variance * (float)(power_of_user(cross, signal) / (double)(n_blocks * plan->n_carriers));
}

LL_INLINE void LL_ISA_NAME(subtract_ray)(const survey *now, size_t block, ray way, size_t part) {
    const pilot_plan *plan = now->plan;
    const size_t length = plan->tracking.block_length;
    const size_t first = block * length + plan->medium->delays[way.path];
    const size_t stride = replica_stride(plan);
    slice *gain = record_of(plan, now->kept->estimates, block, way);
    const vf32 g_re = VECTOR(gain, RE);
    const vf32 g_im = VECTOR(gain, IM);
    slice *sent = replica_of(now, block, way);
    for (size_t n = first; n < first + length; n++, sent += stride) {
        slice *residual = residual_of(now, n, way);
        VECTOR(residual, RE) -= g_re * VECTOR(sent, RE);
        VECTOR(residual, IM) -= g_im * VECTOR(sent, RE);
        if (plan->tracking.replica_width == 2) {
            VECTOR(residual, RE) += g_im * VECTOR(sent, IM);
            VECTOR(residual, IM) -= g_re * VECTOR(sent, IM);
        }
    }
}

LL_INLINE vf32 LL_ISA_NAME(replica_energy)(const survey *now, size_t block, ray way, size_t part) {
    const tracking *own = &now->plan->tracking;
    slice *sent = replica_of(now, block, way);
    vf32 energy = {0};
    for (size_t n = 0; n < own->block_length; n++, sent += replica_stride(now->plan)) {
        for (size_t i = 0; i < own->replica_width; i++) {
            energy += VECTOR(sent, i) * VECTOR(sent, i);
        }
    }
    return energy;
}

/* Takes the block's replicas out of the samples, and notes how much energy that must leave. */
static void LL_ISA_NAME(cancel_block)(const survey *now, size_t block) {
    const pilot_plan *plan = now->plan;
    vf32 left_out[SLICE_VECTORS] = {0};
    for (size_t i = 0; i < count_rays(plan); i++) {
        const ray way = ray_at(plan, i);
        slice *gain = record_of(plan, now->kept->estimates, block, way);
        slice *energy = energy_of(now, block, way);
        slice *unexplained = unexplained_of(now, block, way);
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            if (way.antenna == 0 && way.path == 0) {
                VECTOR(energy, 0) = LL_ISA_NAME(replica_energy)(now, block, way, part);
            }
            if (way.carrier == 0 && way.antenna == 0 && way.path == 0) {
                left_out[part] = LL_ISA_NAME(weigh_symbols)(now, block, way.signal, part);
            }
            if (way.signal < plan->tracking.n_learnt) {
                LL_ISA_NAME(subtract_ray)(now, block, way, part);
            }
            VECTOR(unexplained, 0) = LL_ISA_NAME(expected_power)(gain, part) * left_out[part] +
                                     VECTOR(gain, ERROR) * VECTOR(energy, 0);
        }
    }
}

/* Adds what the other paths and signals put into an observation. */
LL_INLINE void LL_ISA_NAME(add_leaks)(const survey *now, size_t block, ray way, vf32 *sums) {
    const pilot_plan *plan = now->plan;
    const ll_medium *medium = plan->medium;
    const size_t length = plan->tracking.block_length;
    const size_t n_late = plan->tracking.n_late_blocks;
    const size_t signal_stride = count_rays(plan) / plan->crosstalk.n_estimated;
    ray other = {0, way.carrier, way.antenna, 0};
    for (; other.path < medium->n_paths; other.path++) {
        /* The block of the other path that overlaps most. Before the frame it wraps round. */
        const size_t middle = n_late * length + length / 2 + medium->delays[way.path];
        const size_t from = block + (middle - medium->delays[other.path]) / length - n_late;
        slice *unexplained = unexplained_of(now, from, other);
        for (size_t signal = 0; from < plan->n_blocks && signal < plan->crosstalk.n_estimated;
             signal++) {
            const float leak =
                signal == way.signal && other.path == way.path
                    ? 0
                    : plan->crosstalk
                          .into_data[pair_at(plan, way.signal, signal, way.path) + other.path];
            for (size_t part = 0; part < SLICE_VECTORS; part++) {
                sums[part] += VECTOR(unexplained, signal * signal_stride) * leak;
            }
        }
    }
}

LL_INLINE void LL_ISA_NAME(observe_ray)(const survey *now, size_t block, ray way, size_t part,
                                        vf32 disturbance) {
    const pilot_plan *plan = now->plan;
    const size_t length = plan->tracking.block_length;
    const size_t first = block * length + plan->medium->delays[way.path];
    const size_t stride = replica_stride(plan);
    slice *gain = record_of(plan, now->kept->estimates, block, way);
    slice *sent = replica_of(now, block, way);
    const vf32 energy = VECTOR(energy_of(now, block, way), 0);
    vf32 re = VECTOR(gain, RE) * energy;
    vf32 im = VECTOR(gain, IM) * energy;
    for (size_t n = first; n < first + length; n++, sent += stride) {
        slice *residual = residual_of(now, n, way);
        re += VECTOR(sent, RE) * VECTOR(residual, RE);
        im += VECTOR(sent, RE) * VECTOR(residual, IM);
        if (plan->tracking.replica_width == 2) {
            re += VECTOR(sent, IM) * VECTOR(residual, IM);
            im -= VECTOR(sent, IM) * VECTOR(residual, RE);
        }
    }
    disturbance += LL_ISA_NAME(expected_power)(gain, part) *
                   VECTOR(doubt_of(now, block, way.signal), 0) *
                   plan->crosstalk.own_shares[way.signal];
    const float least = (float)plan->medium->powers[way.path] * LEAST_RELATIVE_VARIANCE;
    const vf32 inverse = 1.0F / vf32_max(disturbance, energy * least + LEAST_VARIANCE);
    slice *observation = record_of(plan, now->observations, block, way);
    VECTOR(observation, RE) += re * inverse;
    VECTOR(observation, IM) += im * inverse;
    VECTOR(observation, PRECISION) += energy * inverse;
}

/* Carriers that fade alike add up in one observation. */
static void LL_ISA_NAME(observe_block)(const survey *now, size_t block) {
    const pilot_plan *plan = now->plan;
    const size_t n_rays = count_rays(plan) / plan->crosstalk.n_estimated * plan->tracking.n_learnt;
    memset(record_of(plan, now->observations, block, (ray){0}), 0,
           all_processes(plan) * RECORD_SLICES * sizeof(slice));
    for (size_t i = 0; i < n_rays; i++) {
        const ray way = ray_at(plan, i);
        vf32 disturbances[SLICE_VECTORS];
        memcpy(disturbances, now->kept->noise_levels[way.antenna], sizeof disturbances);
        LL_ISA_NAME(add_leaks)(now, block, way, disturbances);
        for (size_t part = 0; part < SLICE_VECTORS; part++) {
            LL_ISA_NAME(observe_ray)(now, block, way, part, disturbances[part]);
        }
    }
}

#undef VECTOR
#undef SLICE_VECTORS
