/* An iteration of min-sum on words. Pointers to vectors point at one part of a row, so their stride
 * is PARTS. */

#define PARTS (sizeof(ll_row) / LL_VECTOR_BYTES)

LL_INLINE vf32 LL_ISA_NAME(message_size)(const ldpc_hardware *h, vf32 smallest) {
    const vf32 scaled = vf32_max(smallest - h->offset, vf32_splat(0)) * h->scale;
    return (scaled + h->words.rounder) - h->words.rounder;
}

LL_INLINE void LL_ISA_NAME(update_check)(const ldpc_hardware *h, const ll_sweep *s, size_t check,
                                         size_t part) {
    const uint32_t *columns = s->columns + s->starts[check];
    const size_t degree = s->starts[check + 1] - s->starts[check];
    const float sum_limit = h->sum_limit;
    vf32 *messages = (vf32 *)&s->messages[s->starts[check]] + part;
    vf32 *inputs = (vf32 *)s->scratch;
    vf32 smallest = vf32_splat(h->message_limit);
    vf32 second = smallest;
    vu32 signs = {0};
    for (size_t i = 0; i < degree; i++) {
        vf32 input = ((const vf32 *)&s->before[columns[i]])[part];
        if (!s->is_first) {
            input = vf32_clamp(input - messages[i * PARTS], sum_limit);
        }
        inputs[i] = input;
        signs ^= (vu32)input;
        second = vf32_min(second, vf32_max(smallest, vf32_abs(input)));
        smallest = vf32_min(smallest, vf32_abs(input));
    }
    /* Only the edge with the smallest input gets the second smallest. */
    const vf32 usual = LL_ISA_NAME(message_size)(h, smallest);
    const vf32 other = LL_ISA_NAME(message_size)(h, second);
    for (size_t i = 0; i < degree; i++) {
        const vf32 input = inputs[i];
        const vf32 size = vf32_select(vf32_abs(input) == smallest, other, usual);
        const vf32 message = vf32_flip_sign(size, signs ^ (vu32)input);
        vf32 *sum = (vf32 *)&s->after[columns[i]] + part;
        if (s->before == s->after) {
            *sum = vf32_clamp(input + message, sum_limit);
        } else {
            *sum += message;
        }
        messages[i * PARTS] = message;
    }
}

static void LL_ISA_NAME(sweep_words)(const ll_check_node *node, const ll_sweep *sweep) {
    /* Copies, which the stores of vectors cannot touch. */
    const ldpc_hardware h = *(const ldpc_hardware *)node;
    const ll_sweep s = *sweep;
    for (size_t check = 0; check < s.n_checks; check++) {
        for (size_t part = 0; part < PARTS; part++) {
            LL_ISA_NAME(update_check)(&h, &s, check, part);
        }
    }
}

#undef PARTS
