/* A trellis as the tables that recursions walk. */
#ifndef LINKLOOM_SDK_SISO_TABLES_H
#define LINKLOOM_SDK_SISO_TABLES_H

#include <linkloom/sdk/trellis.h>

/* Each step has an array of branch metrics, the gammas of the BCJR algorithm, for whole branches
 * and for parts of them. Entry 2 b + v is for code bit b having the value v, and the next is for no
 * bit at all. Each later entry joins two earlier ones. Bits are joined in pairs, then fours and so
 * on, and equal parts are shared: on Walsh words this is the fast Hadamard transform. With two
 * bits, entries 5 to 8 are for 00, 01, 10 and 11. */
typedef struct ll_metric_sum {
    uint32_t left, right;
} ll_metric_sum;

typedef struct ll_edge {
    uint32_t state;
    uint32_t entry; /* of its branch metric */
} ll_edge;

typedef struct ll_transition {
    uint32_t from, to;
} ll_transition;

/* A label is the code bits of a branch. `rest` is the entry for all of them but one. */
typedef struct ll_label_rest {
    uint32_t label, whole, rest;
} ll_label_rest;

typedef struct ll_trellis_tables {
    size_t n_states;
    size_t fan;                   /* branches into or out of a state */
    size_t first_sum;             /* its entry */
    size_t n_branch_sums, n_sums; /* the first ones give all whole branches */
    const ll_metric_sum *sums;
    const ll_edge *leaving;  /* [state][fed] */
    const ll_edge *arriving; /* [state][fan] */
    size_t n_labels;
    const ll_transition *labelled; /* [label][all branches / n_labels] */
    const ll_label_rest *rests;    /* [exchanged bit][its value][n_labels / 2] */
} ll_trellis_tables;

/* During `configure`. False if the host has refused memory. */
bool ll_make_trellis_tables(ll_config *config, const ll_trellis *trellis, size_t n_exchanged,
                            ll_trellis_tables *tables);

#endif
