/* Successive cancellation as a recursion over the code's tree. A node takes the LLRs of its code
 * word, and gives that word's bits. Nodes of rate 0 and rate 1 are settled without their leaves
 * where that gives the same result. */

/* True if the paths have changed places: `origins` then says how. The memory after `bits` and
 * `origins` serves as a stack. */
typedef bool node_decoder(paths *p, size_t node, size_t size, vu8 *llrs, vu8 *bits, vu8 *origins);

/* ---- Nodes that need no descent ---- */

LL_INLINE bool needs_llrs(layout form, node_kind kind) {
    return kind > (form.is_list ? LEADING_FROZEN : FROZEN);
}

LL_INLINE void decide_frozen(layout form, paths *p, node_kind kind, size_t size, const vu8 *llrs,
                             vu8 *bits) {
    for (size_t i = 0; i < count_packed(form, size); i++) {
        vu8 zeros = {0};
        LL_KEEP_IN_REGISTER(zeros); /* or the loop becomes a call of memset */
        bits[i] = zeros;
    }
    if (needs_llrs(form, kind)) {
        charge_zeros(form, p, llrs, size);
    }
}

LL_INLINE void decide_parity_bit(layout form, paths *p, size_t sum, vu8 *llrs, vu8 *bits) {
    for (size_t v = 0; v < form.width; v++) {
        bits[v] = top_bit(form, has_any_of(form, p->parity_sums[v], sum));
        llrs[v] = flip_sign(form, llrs[v], bits[v]);
    }
    if (form.is_list) {
        charge_zeros(form, p, llrs, 1);
    }
}

/* Takes every bit from the sign of its LLR. With a list, `flipped` gets each path's metric if its
 * weakest bit went the other way. False if one of those would belong in the list. */
LL_INLINE bool decide_by_signs(layout form, const paths *p, size_t size, const vu8 *llrs, vu8 *bits,
                               vu8 *flipped) {
    const size_t run = smaller(size, lane_bits(form));
    vu8 competes = {0};
    for (size_t v = 0; v < form.width; v++) {
        vu8 weakest = infinite_metric(form);
        for (size_t first = 0; first < size; first += lane_bits(form)) {
            vu8 packed = {0};
            for (size_t i = first + run; i-- > first;) {
                const vu8 llr = llrs[i * form.width + v];
                packed = shift_right(form, packed, 1) | top_bit(form, llr);
                weakest = metric_min(form, weakest, magnitude(form, llr));
            }
            bits[first / lane_bits(form) * form.width + v] = packed;
        }
        if (form.is_list) {
            flipped[v] = metric_sum(form, p->metrics[v], weakest);
            competes |= is_at_most(form, flipped[v], p->worst);
        }
    }
    return !form.is_list || !vi8_negative_lanes((vi8)competes);
}

/* ---- Down to the children, and up again ---- */

LL_INLINE void find_left_llrs(layout form, size_t half, const vu8 *llrs, vu8 *left) {
    const size_t count = half * form.width;
    LL_PRAGMA(GCC unroll 2)
    for (size_t i = 0; i < count; i++) {
        left[i] = check_node(form, llrs[i], llrs[count + i]);
    }
}

/* The next function, for a left child whose bits are all 0. */
LL_INLINE void add_halves(layout form, size_t half, const vu8 *llrs, vu8 *right) {
    const size_t count = half * form.width;
    LL_PRAGMA(GCC unroll 2)
    for (size_t i = 0; i < count; i++) {
        right[i] = variable_node(form, llrs[i], llrs[count + i], (vu8){0});
    }
}

LL_INLINE void find_right_llrs(layout form, size_t half, const vu8 *llrs, const vu8 *left_bits,
                               vu8 *right) {
    const size_t count = half * form.width;
    const size_t run = smaller(half, lane_bits(form)) * form.width;
    for (size_t first = 0; first < count; first += run) {
        for (size_t v = 0; v < form.width; v++) {
            vu8 packed = *left_bits++;
            for (size_t i = first + v; i < first + run; i += form.width) {
                right[i] = variable_node(form, llrs[i], llrs[count + i], packed);
                packed = shift_left(form, packed, 1);
            }
        }
    }
}

/* The children's bits (a, b) become (a + b, b). Short ones then share a lane. */
LL_INLINE void join_bits(layout form, size_t half, vu8 *bits) {
    const size_t count = count_packed(form, half);
    for (size_t i = 0; i < count; i++) {
        const vu8 right = bits[count + i];
        bits[i] ^= right;
        if (half < lane_bits(form)) {
            bits[i] |= shift_right(form, right, half);
        }
    }
}

LL_INLINE bool decode_child(layout form, node_decoder *decode, paths *p, size_t node, size_t size,
                            vu8 *llrs, vu8 *bits, vu8 *origins) {
    const node_kind kind = p->tree->kinds[node];
    if (kind > FROZEN) {
        return decode(p, node, size, llrs, bits, origins);
    }
    decide_frozen(form, p, kind, size, llrs, bits);
    return false;
}

LL_INLINE bool decode_children(layout form, node_decoder *decode, paths *p, size_t node,
                               size_t size, vu8 *llrs, vu8 *bits, vu8 *origins) {
    const uint8_t *kinds = &p->tree->kinds[2 * node];
    const size_t half = size / 2;
    const size_t n_packed = count_packed(form, half);
    vu8 *child = p->llrs + half * form.width;
    if (needs_llrs(form, kinds[0])) {
        find_left_llrs(form, half, llrs, child);
    }
    const bool left_moved =
        decode_child(form, decode, p, 2 * node, half, child, bits, origins) && form.is_list;
    if (left_moved && node > 1) { /* at the root, all paths have the same LLRs */
        follow(form, llrs, size, origins);
    }
    if (needs_llrs(form, kinds[1]) && kinds[0] <= FROZEN) {
        add_halves(form, half, llrs, child);
    } else if (needs_llrs(form, kinds[1])) {
        find_right_llrs(form, half, llrs, bits, child);
    }
    vu8 *later = left_moved ? origins + form.width : origins;
    const bool right_moved =
        decode_child(form, decode, p, 2 * node + 1, half, child, bits + n_packed, later) &&
        form.is_list;
    if (right_moved) {
        follow(form, bits, (half + lane_bits(form) - 1) / lane_bits(form), later);
    }
    if (right_moved && left_moved) {
        follow(form, origins, 1, later);
    }
    join_bits(form, half, bits);
    return left_moved || right_moved;
}

/* Any node that is not frozen. `decode` is the instance that this is inlined into. */
LL_INLINE bool decode_node(layout form, node_decoder *decode, paths *p, size_t node, size_t size,
                           vu8 *llrs, vu8 *bits, vu8 *origins) {
    const code_tree *tree = p->tree;
    const node_kind kind = tree->kinds[node];
    if (kind == PARITY_BIT) {
        decide_parity_bit(form, p, tree->parity_sums[node - tree->code->n_positions], llrs, bits);
        return false;
    }
    vu8 flipped[MAX_WIDTH];
    const bool is_settled = kind != MIXED && decide_by_signs(form, p, size, llrs, bits, flipped);
    if (!is_settled && size > 1) {
        return decode_children(form, decode, p, node, size, llrs, bits, origins);
    }
    if (!is_settled && form.is_list && kind != MIXED) {
        fork_paths(form, p, flipped, bits, origins);
    }
    for (size_t v = 0; kind == PARITY_TERM && v < form.width; v++) {
        const size_t sums = tree->parity_sums[node - tree->code->n_positions];
        p->parity_sums[v] ^= is_negative(form, bits[v]) & splat(form, sums);
    }
    return !is_settled;
}
