/* For each edge of a check, the box-plus of all the other edges. A balanced tree takes as many
 * operations as running forward and backward, but few of them wait for one another. The rule
 * defines box_plus(check, a, b) before it includes this file. Internal: it may change.
 *
 * The children of node i are 2i and 2i + 1, and the edges are the nodes from `degree` on. */

#define LL_TREE_ROWS_PER_EDGE 4

LL_INLINE vi8 *LL_ISA_NAME(tree_input)(const LL_ISA_NAME(check) * check, size_t edge) {
    return &check->scratch[check->degree + edge];
}

LL_INLINE vi8 LL_ISA_NAME(tree_output)(const LL_ISA_NAME(check) * check, size_t edge) {
    return check->scratch[3 * check->degree + edge];
}

/* `certain` is the output of a check that has only one edge. */
LL_INLINE void LL_ISA_NAME(solve_tree)(const LL_ISA_NAME(check) * check, vi8 certain) {
    const size_t degree = check->degree;
    vi8 *inside = check->scratch; /* of the edges below each node */
    vi8 *outside = inside + 2 * degree;
    if (degree == 1) {
        outside[1] = certain;
        return;
    }
    for (size_t node = degree - 1; node > 1; node--) {
        inside[node] = LL_ISA_NAME(box_plus)(check, inside[2 * node], inside[2 * node + 1]);
    }
    outside[2] = inside[3];
    outside[3] = inside[2];
    for (size_t node = 2; node < degree; node++) {
        const vi8 above = outside[node];
        outside[2 * node] = LL_ISA_NAME(box_plus)(check, above, inside[2 * node + 1]);
        outside[2 * node + 1] = LL_ISA_NAME(box_plus)(check, above, inside[2 * node]);
    }
}
