/* A code is catastrophic if data with endlessly many ones can be sent as a word with only a few:
 * the trellis then has a cycle that takes ones in, and sends nothing but zeros.
 *
 * The states that paths of zeros reach form a linear space, which can shrink only once for each
 * cell of memory. So a path of zeros that outlasts that many periods of the puncturing goes on for
 * ever, in either direction. */
#include "encoders/convolutional_code.h"

typedef enum reach {
    UNREACHED,
    BY_ZEROS,
    WITH_DATA_ONES
} reach;

typedef struct marked_branch {
    uint32_t to, streams_with_ones;
    bool has_data_one;
} marked_branch;

static marked_branch mark_branch(const convolutional_code *code, ll_branch branch) {
    const ll_trellis *trellis = code->trellis;
    marked_branch marked = {.to = ll_branch_end(trellis, branch)};
    for (size_t i = 0; i < code->streams.count; i++) {
        marked.streams_with_ones |= ll_branch_bit(trellis, branch, code->streams.items[i].bit) << i;
    }
    for (size_t input = 0; input < trellis->n_inputs; input++) {
        marked.has_data_one |= ll_branch_bit(trellis, branch, input);
    }
    return marked;
}

static void follow_zeros(const convolutional_code *code, const marked_branch *branches, size_t step,
                         bool counts_data, uint8_t *states) {
    const size_t n_inputs = code->trellis->n_inputs;
    const size_t n_states = (size_t)1 << ll_trellis_memory(code->trellis);
    uint32_t sent = 0;
    for (size_t i = 0; i < code->streams.count; i++) {
        sent |= (uint32_t)pattern_keeps(code->streams.items[i].pattern, step) << i;
    }
    uint8_t next[1 << LL_MAX_TRELLIS_MEMORY] = {UNREACHED};
    for (size_t i = 0; i < n_states << n_inputs; i++) {
        const marked_branch *branch = &branches[i];
        const uint8_t before = states[i >> n_inputs];
        if (before != UNREACHED && !(branch->streams_with_ones & sent)) {
            const uint8_t after = counts_data && branch->has_data_one ? WITH_DATA_ONES : before;
            next[branch->to] = after > next[branch->to] ? after : next[branch->to];
        }
    }
    memcpy(states, next, n_states);
}

bool warn_if_catastrophic(ll_config *config, const char *parameter,
                          const convolutional_code *code) {
    const size_t n_inputs = code->trellis->n_inputs;
    const size_t memory = ll_trellis_memory(code->trellis);
    const size_t n_branches = (size_t)1 << (memory + n_inputs);
    const char *pattern = code->streams.items[0].pattern;
    const size_t period = pattern ? strlen(pattern) : 1;
    const size_t n_steps = (2 * memory + 3) * period;
    if (config->host->postpone(config, (double)n_steps * (double)(n_branches + period))) {
        return true;
    }
    marked_branch *branches = config->host->allocate(config, n_branches, sizeof *branches);
    if (!branches) {
        return false;
    }
    for (uint32_t i = 0; i < n_branches; i++) {
        branches[i] = mark_branch(code, (ll_branch){i >> n_inputs, i & ((1U << n_inputs) - 1)});
    }
    uint8_t states[1 << LL_MAX_TRELLIS_MEMORY];
    memset(states, BY_ZEROS, sizeof states);
    for (size_t step = 0; step < n_steps; step++) {
        follow_zeros(code, branches, step, step / period == memory + 1, states);
    }
    if (memchr(states, WITH_DATA_ONES, (size_t)1 << memory)) {
        config->host->warn(
            config, parameter,
            "the code is catastrophic%s: a few channel errors can make any number of "
            "data bits wrong\nchoose polynomials that have no common factor%s",
            pattern ? " with this puncturing" : "", pattern ? ", or another pattern" : "");
    }
    return true;
}
