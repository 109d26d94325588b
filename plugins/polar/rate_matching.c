#include "polar/rate_matching.h"

#include "polar/nr_tables.h"

#include <math.h>
#include <stdlib.h>

size_t power_of_two_from(size_t least) {
    size_t power = 1;
    while (power < least) {
        power *= 2;
    }
    return power;
}

size_t mother_length(size_t n_message_bits, size_t n_sent) {
    const size_t above = power_of_two_from(n_sent);
    const bool repeats = 16 * n_sent <= 9 * above && 16 * n_message_bits < 9 * n_sent;
    return repeats ? above / 2 : above;
}

/* J(n) of 5.4.1.1. A code with fewer bits than sub-blocks keeps its order. */
static size_t interleaved_bit(size_t n_positions, size_t index) {
    const size_t sub_block = n_positions / NR_SUB_BLOCKS;
    return sub_block ? nr_sub_block_order[index / sub_block] * sub_block + index % sub_block
                     : index;
}

bool match_rate(ll_config *config, size_t n_message_bits, size_t n_positions, size_t n_sent,
                rate_matching *matching) {
    const bool drops_bits = n_sent < n_positions;
    *matching =
        (rate_matching){.n_positions = n_positions,
                        .n_sent = n_sent,
                        .is_shortened = drops_bits && 16 * n_message_bits > 7 * n_sent,
                        .sent = config->host->allocate(config, n_sent, sizeof(uint32_t)),
                        .copies = config->host->allocate(config, n_positions, sizeof(uint32_t))};
    if (!matching->sent || !matching->copies) {
        return false;
    }
    const size_t first = drops_bits && !matching->is_shortened ? n_positions - n_sent : 0;
    for (size_t i = 0; i < n_sent; i++) {
        matching->sent[i] = (uint32_t)interleaved_bit(n_positions, (first + i) % n_positions);
        matching->copies[matching->sent[i]]++;
    }
    return true;
}

/* Puncturing weakens the first positions, which a fixed order of reliability cannot know. */
static size_t count_weakened_positions(const rate_matching *matching) {
    const size_t n = matching->n_positions;
    const size_t e = matching->n_sent;
    if (e >= n || matching->is_shortened) {
        return 0;
    }
    return 4 * e >= 3 * n ? (3 * n - 2 * e + 3) / 4 : (9 * n - 4 * e + 15) / 16;
}

typedef struct rated_position {
    double reliability;
    uint32_t position;
} rated_position;

static int best_first(const void *left, const void *right) {
    const rated_position *a = left;
    const rated_position *b = right;
    if (a->reliability != b->reliability) {
        return a->reliability > b->reliability ? -1 : 1;
    }
    return (a->position < b->position) - (a->position > b->position);
}

uint32_t *most_reliable_positions(ll_config *config, const rate_matching *matching,
                                  const ll_frozen *frozen, size_t count) {
    const ll_host *host = config->host;
    rated_position *usable = host->allocate(config, matching->n_positions, sizeof *usable);
    uint32_t *positions = host->allocate(config, count, sizeof *positions);
    if (!usable || !positions) {
        return NULL;
    }
    size_t n_usable = 0;
    const size_t first = frozen->allows_for_puncturing ? 0 : count_weakened_positions(matching);
    for (size_t i = first; i < matching->n_positions; i++) {
        const double reliability = frozen->reliabilities[i];
        if (isnan(reliability)) {
            host->refuse(config, "frozen",
                         "the reliability of position %zu is NaN\nthe plugin must give a number",
                         i);
            return NULL;
        }
        if (matching->copies[i] && reliability > -HUGE_VAL) {
            usable[n_usable++] = (rated_position){reliability, (uint32_t)i};
        }
    }
    if (n_usable < count) {
        host->refuse(config, "frozen",
                     "only %zu positions are not frozen, and %zu bits need one\nuse a greater "
                     "length, or another construction",
                     n_usable, count);
        return NULL;
    }
    qsort(usable, n_usable, sizeof *usable, best_first);
    for (size_t i = 0; i < count; i++) {
        positions[i] = usable[i].position;
    }
    return positions;
}

static int rising(const void *left, const void *right) {
    const uint32_t a = *(const uint32_t *)left;
    const uint32_t b = *(const uint32_t *)right;
    return (a > b) - (a < b);
}

void sort_positions(uint32_t *positions, size_t count) {
    qsort(positions, count, sizeof *positions, rising);
}
