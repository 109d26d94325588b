/* A polar code as a binary tree, and the way from a message to its code word and back. Node 1 is
 * the whole code, the children of node i are 2i and 2i + 1, and node N + i is position i of u. If
 * the children have the code words a and b, their parent has (a + b, b). Bits are in lanes, so 64
 * frames are encoded at once. */
#ifndef LL_POLAR_CODE_TREE_H
#define LL_POLAR_CODE_TREE_H

#include <linkloom/sdk/polar_code.h>

typedef enum node_kind {
    LEADING_FROZEN, /* all its positions are frozen, and so are all before them */
    FROZEN,         /* rate 0 */
    UNFROZEN,       /* rate 1 */
    MIXED,
    PARITY_TERM, /* a leaf with a message bit that is in some parity sum */
    PARITY_BIT,  /* a leaf with such a sum */
} node_kind;

typedef struct code_tree {
    const ll_polar_code *code;
    ll_isa isa;
    uint8_t *kinds;        /* the node_kind of each node */
    uint16_t *parity_sums; /* for each position, the sums that it is a term or the result of */
} code_tree;

/* False if it is refused. */
bool plan_code_tree(ll_config *config, const ll_polar_code *code, code_tree *tree);

void encode_message(const code_tree *tree, const uint64_t *message, uint64_t *code_word);
/* It overwrites the code word. */
void extract_message(const code_tree *tree, uint64_t *code_word, uint64_t *message);

/* Adds one lane of `from` to the chosen `lanes` of `to`, after clearing the lanes `cleared`. */
void add_lane(const code_tree *tree, uint64_t *to, uint64_t lanes, uint64_t cleared,
              const uint64_t *from, size_t lane);

/* The memory that `encode_frame` needs. */
static inline size_t count_code_bits(const ll_polar_code *code) {
    return code->n_blocks * code->n_positions + 1;
}

/* From the messages of all blocks to the bits that are sent. */
void encode_frame(const code_tree *tree, const uint64_t *messages, uint64_t *code_bits,
                  uint64_t *sent);

#endif
