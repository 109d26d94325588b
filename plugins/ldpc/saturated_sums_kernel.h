/* Adds each edge's message to its column, in int8. The layered schedule needs a sum to be exactly
 * the channel's LLR plus its messages, so a message keeps only the part that fits. */
static void LL_ISA_NAME(add_what_fits)(ll_row *sums, const uint32_t *columns, ll_row *messages,
                                       size_t n_edges) {
    for (size_t edge = 0; edge < n_edges; edge++) {
        vi8 *sum = (vi8 *)&sums[columns[edge]];
        vi8 *message = (vi8 *)&messages[edge];
        for (size_t part = 0; part < sizeof(ll_row) / LL_VECTOR_BYTES; part++) {
            const vi8 before = sum[part];
            sum[part] = vi8_max(vi8_add_saturated(before, message[part]), (vi8){0} - INT8_MAX);
            message[part] = sum[part] - before;
        }
    }
}
