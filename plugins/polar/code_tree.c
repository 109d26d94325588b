#include "polar/code_tree.h"

#define LL_KERNELS "polar/code_tree_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void mark_leaves(code_tree *tree) {
    const ll_polar_code *code = tree->code;
    uint8_t *leaves = tree->kinds + code->n_positions;
    memset(leaves, FROZEN, code->n_positions);
    for (size_t i = 0; i < code->n_message_bits; i++) {
        const uint16_t sums = code->n_parity_bits ? code->parity_terms[i] : 0;
        leaves[code->positions[i]] = sums ? PARITY_TERM : UNFROZEN;
        tree->parity_sums[code->positions[i]] = sums;
    }
    for (size_t j = 0; j < code->n_parity_bits; j++) {
        leaves[code->parity_positions[j]] = PARITY_BIT;
        tree->parity_sums[code->parity_positions[j]] = (uint16_t)(1U << j);
    }
    for (size_t i = 0; i < code->n_positions && leaves[i] == FROZEN; i++) {
        leaves[i] = LEADING_FROZEN;
    }
}

bool plan_code_tree(ll_config *config, const ll_polar_code *code, code_tree *tree) {
    const ll_host *host = config->host;
    *tree = (code_tree){.code = code,
                        .isa = host->isa,
                        .kinds = host->allocate(config, code->n_positions, 2),
                        .parity_sums = host->allocate(config, code->n_positions, sizeof(uint16_t))};
    if (!tree->kinds || !tree->parity_sums) {
        return false;
    }
    mark_leaves(tree);
    for (size_t node = code->n_positions - 1; node > 0; node--) {
        const uint8_t left = tree->kinds[2 * node];
        tree->kinds[node] = left == tree->kinds[2 * node + 1] && left < MIXED ? left : MIXED;
    }
    return true;
}

void encode_message(const code_tree *tree, const uint64_t *message, uint64_t *code_word) {
    const ll_polar_code *code = tree->code;
    const uint32_t *positions = code->positions;
    const size_t n_bits = code->n_message_bits;
    memset(code_word, 0, code->n_positions * sizeof *code_word);
    for (size_t i = 0; i < n_bits; i++) {
        code_word[positions[i]] = message[i];
    }
    for (size_t j = 0; j < code->n_parity_bits; j++) {
        for (size_t i = 0; i < n_bits; i++) {
            code_word[code->parity_positions[j]] ^= code->parity_terms[i] >> j & 1 ? message[i] : 0;
        }
    }
    if (code->is_systematic) {
        LL_FOR_ISA(tree->isa, complete)(tree->kinds, 1, code_word, code->n_positions);
    } else {
        LL_FOR_ISA(tree->isa, transform)(code_word, code->n_positions);
    }
}

void extract_message(const code_tree *tree, uint64_t *code_word, uint64_t *message) {
    const uint32_t *positions = tree->code->positions;
    const size_t n_bits = tree->code->n_message_bits;
    if (!tree->code->is_systematic) {
        LL_FOR_ISA(tree->isa, transform)(code_word, tree->code->n_positions);
    }
    for (size_t i = 0; i < n_bits; i++) {
        message[i] = code_word[positions[i]];
    }
}

void add_lane(const code_tree *tree, uint64_t *to, uint64_t lanes, uint64_t cleared,
              const uint64_t *from, size_t lane) {
    LL_FOR_ISA(tree->isa, spread_lane)(to, lanes, cleared, from, lane, tree->code->n_message_bits);
}

void encode_frame(const code_tree *tree, const uint64_t *messages, uint64_t *code_bits,
                  uint64_t *sent) {
    const ll_polar_code *code = tree->code;
    for (size_t block = 0; block < code->n_blocks; block++) {
        encode_message(tree, messages + block * code->n_message_bits,
                       code_bits + block * code->n_positions);
    }
    code_bits[code->n_blocks * code->n_positions] = 0; /* padding */
    const uint32_t *sources = code->sent;
    const size_t n_sent = code->coded->length;
    for (size_t i = 0; i < n_sent; i++) {
        sent[i] = code_bits[sources[i]];
    }
}
