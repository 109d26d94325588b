/* The list of paths: their metrics, and the choice of those that survive a decision. The metric is
 * the sum of the magnitudes of the LLRs that a path has decided against (Balatsoukas-Stimming,
 * Bastani Parizi and Burg, 2015).
 *
 * A path is never copied as a whole. A decision gives `origins`: for each byte of a position's
 * vectors, 16 * vector + the byte of the block that it continues. LLRs and bits follow those only
 * when they are next needed. */

typedef struct paths {
    const code_tree *tree;
    size_t list, in_block; /* paths of a frame: in all, and in one vector */
    vu8 *llrs;             /* those of a node with n positions start at n * width */
    vu8 worst;             /* the highest metric of each lane's frame */
    vu8 numbers[MAX_WIDTH], metrics[MAX_WIDTH];
    vu8 parity_sums[MAX_WIDTH]; /* bit j is sum j so far */
} paths;

/* ---- Moving values between paths ---- */

LL_INLINE void follow_across(size_t width, vu8 *values, size_t count, const vu8 *origins) {
    vu8 picks[MAX_WIDTH * MAX_WIDTH];
    for (size_t to = 0; to < width; to++) {
        for (size_t from = 0; from < width; from++) {
            const vu8 within = origins[to] ^ (uint8_t)(from * BLOCK_BYTES);
            picks[to * width + from] = within | (vu8)(within >= BLOCK_BYTES);
        }
    }
    for (; count; count--, values += width) {
        vu8 old[MAX_WIDTH];
        LL_PRAGMA(GCC unroll 4)
        for (size_t from = 0; from < width; from++) {
            old[from] = values[from];
            LL_KEEP_IN_REGISTER(old[from]); /* or the loop becomes a call of memcpy */
        }
        for (size_t to = 0; to < width; to++) {
            vu8 value = {0};
            LL_PRAGMA(GCC unroll 4)
            for (size_t from = 0; from < width; from++) {
                value |= vu8_look_up(old[from], picks[to * width + from]);
            }
            values[to] = value;
        }
    }
}

static void follow_wide(size_t width, vu8 *values, size_t count, const vu8 *origins) {
    if (width == 2) {
        follow_across(2, values, count, origins);
    } else if (width == 4) {
        follow_across(4, values, count, origins);
    } else {
        follow_across(width, values, count, origins);
    }
}

/* Gives each path, at `count` positions, the values of the path that it continues. */
LL_INLINE void follow(layout form, vu8 *values, size_t count, const vu8 *origins) {
    if (form.width > 1) {
        follow_wide(form.width, values, count, origins);
        return;
    }
    const vu8 picks = origins[0];
    for (size_t i = 0; i < count; i++) {
        values[i] = vu8_look_up(values[i], picks);
    }
}

/* ---- Metrics ---- */

/* Every lane gets the highest or lowest metric of its frame. */
LL_INLINE vu8 extreme_of_frame(layout form, const paths *p, const vu8 *metrics, bool is_highest) {
    vu8 extreme = metrics[0];
    for (size_t v = 1; v < form.width; v++) {
        extreme = is_highest ? metric_max(form, extreme, metrics[v])
                             : metric_min(form, extreme, metrics[v]);
    }
    LL_UNROLL_FULLY
    for (size_t distance = 1; distance < BLOCK_BYTES / lane_bytes(form); distance *= 2) {
        const vu8 other = distance < p->in_block ? exchange(form, extreme, distance) : extreme;
        extreme = is_highest ? metric_max(form, extreme, other) : metric_min(form, extreme, other);
    }
    return extreme;
}

/* Charges each path for deciding 0 at `count` positions. The best metric is brought back to 0 often
 * enough that integers do not overflow. */
LL_INLINE void charge_zeros(layout form, paths *p, const vu8 *llrs, size_t count) {
    const size_t run = smaller(count, 32) * form.width;
    for (const vu8 *end = llrs + count * form.width; llrs < end; llrs += run) {
        for (size_t v = 0; v < form.width; v++) {
            vu8 metric = p->metrics[v];
            for (size_t i = v; i < run; i += form.width) {
                metric = metric_sum(form, metric, penalty(form, llrs[i]));
            }
            p->metrics[v] = metric;
        }
        const vu8 best = extreme_of_frame(form, p, p->metrics, false);
        for (size_t v = 0; v < form.width; v++) {
            p->metrics[v] = metric_difference(form, p->metrics[v], best);
        }
    }
    p->worst = extreme_of_frame(form, p, p->metrics, true);
}

/* ---- Decisions ---- */

/* One stage of a bitonic sort, for paths in the same vector. */
LL_INLINE void sort_within(layout form, const paths *p, vu8 *rising, vu8 *falling, size_t run,
                           size_t distance) {
    for (size_t v = 0; v < form.width; v++) {
        const vu8 is_upper =
            has_any_of(form, p->numbers[v], distance) ^ has_any_of(form, p->numbers[v], run);
        const vu8 a = exchange(form, rising[v], distance);
        const vu8 b = exchange(form, falling[v], distance);
        rising[v] = blend(is_upper, metric_max(form, rising[v], a), metric_min(form, rising[v], a));
        falling[v] =
            blend(is_upper, metric_min(form, falling[v], b), metric_max(form, falling[v], b));
    }
}

/* The same for paths in different vectors. `run` and `distance` count vectors. */
LL_INLINE void sort_across(layout form, vu8 *rising, vu8 *falling, size_t run, size_t distance) {
    for (size_t v = 0; v < form.width; v++) {
        if (!(v & distance)) {
            const size_t lower = v & run ? v + distance : v;
            const size_t upper = lower ^ distance;
            const vu8 a = metric_min(form, rising[lower], rising[upper]);
            const vu8 b = metric_max(form, falling[lower], falling[upper]);
            rising[upper] = metric_max(form, rising[lower], rising[upper]);
            falling[upper] = metric_min(form, falling[lower], falling[upper]);
            rising[lower] = a;
            falling[lower] = b;
        }
    }
}

/* Sorts two sets of keys within each frame, in opposite directions. */
LL_INLINE void sort_keys(layout form, const paths *p, vu8 *rising, vu8 *falling) {
    const size_t full_block = BLOCK_BYTES / lane_bytes(form);
    const size_t list = p->list;
    LL_UNROLL_FULLY
    for (size_t run = 2; run <= full_block; run *= 2) { /* the shuffles are then constants */
        LL_UNROLL_FULLY
        for (size_t distance = run / 2; distance > 0; distance /= 2) {
            if (run <= list) {
                sort_within(form, p, rising, falling, run, distance);
            }
        }
    }
    for (size_t run = 2 * full_block; form.width > 1 && run <= list; run *= 2) {
        for (size_t distance = run / 2; distance > 0; distance /= 2) {
            if (distance < full_block) {
                sort_within(form, p, rising, falling, run, distance);
            } else {
                sort_across(form, rising, falling, run / full_block, distance / full_block);
            }
        }
    }
}

/* Each path may keep its hard decision in `bits`, or flip it and get the metric in `flipped`. The
 * better half of these survive. If the kept ones rise and the flipped ones fall, that half is the
 * smaller of each pair. */
LL_INLINE void fork_paths(layout form, paths *p, vu8 *flipped, vu8 *bits, vu8 *origins) {
    const size_t width = form.width;
    vu8 kept_keys[MAX_WIDTH];
    vu8 flipped_keys[MAX_WIDTH];
    for (size_t v = 0; v < width; v++) {
        kept_keys[v] = sort_key(form, p->metrics[v], p->list) | p->numbers[v];
        flipped_keys[v] = sort_key(form, flipped[v], p->list) | p->numbers[v];
    }
    sort_keys(form, p, kept_keys, flipped_keys);

    /* A frame that would not have come here alone must keep the order of its paths. The order
     * breaks later ties, and a frame's result may not depend on its neighbours. */
    const vu8 forks = is_at_most(form, extreme_of_frame(form, p, flipped, false), p->worst);
    const vu8 first_path =
        (byte_numbers() % BLOCK_BYTES) & (uint8_t) ~((p->in_block - 1) * lane_bytes(form));
    vu8 flips[MAX_WIDTH];
    vu8 carried[4 * MAX_WIDTH];
    for (size_t v = 0; v < width; v++) {
        const vu8 key = metric_min(form, kept_keys[v], flipped_keys[v]);
        const vu8 parent = blend(forks, key & splat(form, p->list - 1), p->numbers[v]);
        flips[v] = forks & ~is_equal(form, key, kept_keys[v]);
        origins[v] = first_path + (form.is_float ? (vu8)((vu32)parent * 0x04040404U)
                                                 : (vu8)((vu16)parent * 0x0202U));
        carried[v] = p->metrics[v];
        carried[width + v] = flipped[v];
        carried[2 * width + v] = bits[v];
        carried[3 * width + v] = p->parity_sums[v];
    }
    follow(form, carried, 4, origins);
    for (size_t v = 0; v < width; v++) {
        p->metrics[v] = blend(flips[v], carried[width + v], carried[v]);
        bits[v] = carried[2 * width + v] ^ top_bit(form, flips[v]);
        p->parity_sums[v] = carried[3 * width + v];
    }
    p->worst = extreme_of_frame(form, p, p->metrics, true);
}
