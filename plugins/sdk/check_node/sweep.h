/* The loop over the checks, with the signs and the schedule. A rule sees only sizes. It defines
 * these functions before it includes this file, and a check calls them in this order:
 *
 *     open_check(check, precision)
 *     take_size(check, edge, size, precision)     for each edge, from the first
 *     close_inputs(check, precision)
 *     give_size(check, edge, size, precision)     for each edge, from the last: its message's size
 *
 * The loop takes the first row of scratch for each edge. Internal: it may change. */

#define LL_ROW_PARTS (sizeof(ll_row) / LL_VECTOR_BYTES)

/* Where a row is several vectors, two go through a check together and share its loops. A row of
 * scratch then has room for both. */
#define LL_HAS_TWINS (LL_ROW_PARTS > 1)

/* A sum that saturates takes only a part of the change in a message, and only that part is kept. So
 * the sum stays the channel's LLR plus the kept messages. Otherwise each iteration would take more
 * out of it than it put in, until its sign turned. */
LL_INLINE void LL_ISA_NAME(change_saturating)(vi8 *sum, vi8 last, vi8 message, vi8 *kept) {
    const vi8 before = *sum;
    const vi8 after = LL_ISA_NAME(llr_sum)(before, message - last, LL_INT8);
    *sum = after;
    *kept = last + (after - before);
}

LL_INLINE void LL_ISA_NAME(take_edge)(LL_ISA_NAME(check) * check, size_t edge, vi8 posterior,
                                      vi8 last, ll_precision precision) {
    const vi8 input = LL_ISA_NAME(llr_difference)(posterior, last, precision);
    (check->scratch - check->degree)[edge] = input;
    check->signs ^= input;
    LL_ISA_NAME(take_size)(check, edge, LL_ISA_NAME(size_of)(input, precision), precision);
}

LL_INLINE void LL_ISA_NAME(give_edge)(LL_ISA_NAME(check) * check, size_t edge, vi8 *posterior,
                                      const vi8 *last, vi8 *kept, bool is_layered,
                                      ll_precision precision) {
    const vi8 input = (check->scratch - check->degree)[edge];
    const vi8 size =
        LL_ISA_NAME(give_size)(check, edge, LL_ISA_NAME(size_of)(input, precision), precision);
    const vi8 message = LL_ISA_NAME(flip_sign)(size, check->signs ^ input, precision);
    if (is_layered && precision == LL_INT8) {
        LL_ISA_NAME(change_saturating)(posterior, *last, message, kept);
    } else {
        *posterior = LL_ISA_NAME(llr_sum)(is_layered ? input : *posterior, message, precision);
        *kept = message;
    }
}

/* The pointers are to one part of a row, and its twin is the next. Their stride is LL_ROW_PARTS,
 * but `last` has a stride of 0 in the first iteration. */
LL_INLINE void LL_ISA_NAME(update_check)(LL_ISA_NAME(check) check, vi8 *twin_scratch,
                                         const uint32_t *columns, const vi8 *before, vi8 *after,
                                         const vi8 *last, size_t last_stride, vi8 *messages,
                                         bool is_layered, ll_precision precision) {
    LL_ISA_NAME(open_check)(&check, precision);
    LL_ISA_NAME(check) twin = check;
    twin.scratch = twin_scratch;
    for (size_t i = 0; i < check.degree; i++) {
        const vi8 *posterior = &before[columns[i] * LL_ROW_PARTS];
        LL_ISA_NAME(take_edge)(&check, i, posterior[0], last[i * last_stride], precision);
        if (LL_HAS_TWINS) {
            LL_ISA_NAME(take_edge)(&twin, i, posterior[1], last[i * last_stride + 1], precision);
        }
    }
    LL_ISA_NAME(close_inputs)(&check, precision);
    if (LL_HAS_TWINS) {
        LL_ISA_NAME(close_inputs)(&twin, precision);
    }
    for (size_t i = check.degree; i-- > 0;) {
        vi8 *posterior = &after[columns[i] * LL_ROW_PARTS];
        const vi8 *old = &last[i * last_stride];
        vi8 *kept = &messages[i * LL_ROW_PARTS];
        LL_ISA_NAME(give_edge)(&check, i, posterior, old, kept, is_layered, precision);
        if (LL_HAS_TWINS) {
            LL_ISA_NAME(give_edge)
            (&twin, i, posterior + 1, old + 1, kept + 1, is_layered, precision);
        }
    }
}

LL_INLINE void LL_ISA_NAME(sweep_as)(const ll_check_node *node, const ll_sweep *sweep,
                                     bool is_layered, ll_precision precision) {
    static const ll_row no_message;
    const ll_sweep s = *sweep; /* a copy, which the stores of vectors cannot touch */
    const ll_check_node rule = *node;
    LL_ISA_NAME(check)
    check = {.parameters = rule.parameters, .limit = LL_ISA_NAME(llr_splat)(s.limit, precision)};
    for (size_t c = 0; c < s.n_checks; c++) {
        const size_t first = s.starts[c];
        check.number = c;
        check.degree = s.starts[c + 1] - first;
        check.scratch = (vi8 *)s.scratch + check.degree;
        for (size_t part = 0; part < LL_ROW_PARTS; part += 2) {
            vi8 *messages = (vi8 *)&s.messages[first] + part;
            LL_ISA_NAME(update_check)
            (check, check.scratch + (LL_HAS_TWINS ? rule.rows_per_edge * check.degree : 0),
             s.columns + first, (const vi8 *)s.before + part, (vi8 *)s.after + part,
             s.is_first ? (const vi8 *)&no_message : messages, s.is_first ? 0 : LL_ROW_PARTS,
             messages, is_layered, precision);
        }
    }
}

LL_INLINE void LL_ISA_NAME(sweep)(const ll_check_node *node, const ll_sweep *sweep,
                                  ll_precision precision) {
    if (sweep->before == sweep->after) {
        LL_ISA_NAME(sweep_as)(node, sweep, true, precision);
    } else {
        LL_ISA_NAME(sweep_as)(node, sweep, false, precision);
    }
}

static void LL_ISA_NAME(sweep_float)(const ll_check_node *node, const ll_sweep *sweep) {
    LL_ISA_NAME(sweep)(node, sweep, LL_FLOAT);
}
