/* The search of a polar code's tree for the likeliest code words: successive cancellation (SC), and
 * its list form. Ties are broken by fixed rules, so the caller first makes the data random. */
#ifndef LL_POLAR_SEARCH_H
#define LL_POLAR_SEARCH_H

#include "polar/code_tree.h"

#include <linkloom/sdk/row.h>

enum {
    MAX_LIST = 64,
    MAX_SEARCHED_FRAMES = 16, /* in one call of `search_list` */
    MAX_CANDIDATES = 256      /* likewise */
};

typedef struct search {
    const code_tree *tree;
    ll_precision precision; /* int16 or float */
    void *memory;           /* aligned, of search_bytes() */
} search;

/* The paths at the end of a list search. Candidate c is lane c % 64 of code word c / 64. */
typedef struct candidates {
    size_t count;
    uint8_t frames[MAX_CANDIDATES]; /* that each belongs to, which may be past those given */
    float metrics[MAX_CANDIDATES];  /* lower is likelier */
    uint64_t *code_words;           /* [MAX_CANDIDATES / LL_LANES][position] */
} candidates;

typedef struct search_kernels {
    /* Negates the LLRs of a group's rows where a code word has a 1. Rows that were not sent get the
     * LLR of a punctured or shortened bit. */
    void (*add_code_word)(const search *s, ll_row *rows, const bool *is_sent,
                          const uint64_t *code_word, size_t first_lane);
    /* SC on a group's rows. It sets bits of the code word from `first_lane` on, and clears none. */
    void (*search_single)(const search *s, ll_row *rows, uint64_t *code_word, size_t first_lane);
    size_t (*frames_at_once)(ll_precision precision, size_t list);
    /* Frame f has its LLRs in lane lanes[f] of rows[f]. The list is a power of two, from 2. */
    void (*search_list)(const search *s, size_t list, const ll_row *const *rows,
                        const size_t *lanes, size_t n_frames, candidates *found);
} search_kernels;

const search_kernels *search_kernels_for(ll_isa isa);
size_t search_bytes(size_t n_positions, ll_precision precision, size_t list);

#endif
