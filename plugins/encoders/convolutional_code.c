#include "encoders/convolutional_code.h"

#include "encoders/polynomials.h"
#include "encoders/trellis_encoder.h"

enum {
    MAX_OUTPUTS = MAX_STREAMS - LL_MAX_TRELLIS_INPUTS
};

typedef struct reader {
    ll_config *config;
    const char *group;
    const ll_value *feedforward, *feedback;
    ll_trellis *trellis;
} reader;

static const char *blamed(const reader *r, const char *parameter) {
    return r->group ? r->group : parameter;
}

static bool check_shapes(const reader *r) {
    const ll_host *host = r->config->host;
    const size_t n_inputs = r->feedforward->n_items;
    if (n_inputs > LL_MAX_TRELLIS_INPUTS || r->feedforward->items[0]->n_items > MAX_OUTPUTS) {
        host->refuse(r->config, blamed(r, "feedforward"),
                     "feedforward is too large\nthe limit is %d rows of %d polynomials",
                     LL_MAX_TRELLIS_INPUTS, MAX_OUTPUTS);
        return false;
    }
    if (r->feedback->present && r->feedback->n_items != n_inputs) {
        host->refuse(r->config, blamed(r, "feedback"),
                     "feedback needs one value for each input, so %zu and not %zu\nfeedforward has "
                     "a row for each input: [[5], [6]] has two, and [5, 6] has one",
                     n_inputs, r->feedback->n_items);
        return false;
    }
    return true;
}

static bool read_register(const reader *r, size_t input) {
    const ll_value *row = r->feedforward->items[input];
    const int64_t feedback = r->feedback->present ? r->feedback->items[input]->integer : 0;
    const int memory = memory_of_register(
        r->config, blamed(r, feedback ? "feedback" : "feedforward"), feedback, row);
    if (memory < 0) {
        return false;
    }
    ll_trellis *trellis = r->trellis;
    trellis->memory[input] = (uint32_t)memory;
    trellis->taps[input][input] = feedback ? taps_of(feedback, (uint32_t)memory) : 1;
    for (size_t i = 0; i < row->n_items; i++) {
        trellis->taps[trellis->n_inputs + i][input] =
            taps_of(row->items[i]->integer, (uint32_t)memory);
    }
    return true;
}

static size_t input_equal_to(const ll_trellis *trellis, size_t bit) {
    size_t input = 0;
    while (input < trellis->n_inputs &&
           memcmp(trellis->taps[input], trellis->taps[bit], sizeof trellis->taps[bit]) != 0) {
        input++;
    }
    return input;
}

/* MATLAB's form of a recursive code lists its systematic outputs among the others. */
static bool lists_its_inputs(const ll_trellis *trellis) {
    uint32_t listed = 0;
    for (size_t bit = trellis->n_inputs; bit < trellis->n_bits; bit++) {
        listed |= 1U << input_equal_to(trellis, bit);
    }
    return listed == (2U << trellis->n_inputs) - 1; /* every input, and something else */
}

static bool list_streams(const reader *r, stream_set *streams) {
    ll_trellis *trellis = r->trellis;
    const size_t n_inputs = trellis->n_inputs;
    const size_t n_listed = trellis->n_bits;
    const bool is_matlab_form = r->feedback->present && lists_its_inputs(trellis);
    uint32_t unsent = is_matlab_form ? (1U << n_inputs) - 1 : 0;
    for (size_t i = 0; r->feedback->present && !is_matlab_form && i < n_inputs; i++) {
        streams->items[streams->count++].bit = i;
    }
    trellis->n_bits = n_inputs;
    for (size_t bit = n_inputs; bit < n_listed; bit++) {
        static const uint32_t no_taps[LL_MAX_TRELLIS_INPUTS] = {0};
        const size_t input = input_equal_to(trellis, bit);
        if (memcmp(trellis->taps[bit], no_taps, sizeof no_taps) == 0) {
            r->config->host->refuse(r->config, blamed(r, "feedforward"),
                                    "output %zu has only zeros for polynomials\nleave it out",
                                    bit - n_inputs + 1);
            return false;
        }
        if (unsent >> input & 1) {
            unsent ^= 1U << input;
            streams->items[streams->count++].bit = input;
        } else {
            memmove(trellis->taps[trellis->n_bits], trellis->taps[bit], sizeof no_taps);
            streams->items[streams->count++].bit = trellis->n_bits++;
        }
    }
    memset(trellis->taps[trellis->n_bits], 0,
           (n_listed - trellis->n_bits) * sizeof trellis->taps[0]);
    return true;
}

bool read_convolutional_code(ll_config *config, const ll_value *values, const char *group,
                             size_t n_input_bits, convolutional_code *code) {
    const reader r = {.config = config,
                      .group = group,
                      .feedforward = ll_member(values, "feedforward"),
                      .feedback = ll_member(values, "feedback"),
                      .trellis = config->host->allocate(config, 1, sizeof(ll_trellis))};
    if (!r.trellis || !r.feedforward || !r.feedback || !check_shapes(&r)) {
        return false;
    }
    *code = (convolutional_code){.trellis = r.trellis};
    r.trellis->n_inputs = r.feedforward->n_items;
    r.trellis->n_bits = r.trellis->n_inputs + r.feedforward->items[0]->n_items;
    for (size_t input = 0; input < r.trellis->n_inputs; input++) {
        if (!read_register(&r, input)) {
            return false;
        }
    }
    const size_t memory = ll_trellis_memory(r.trellis);
    if (memory < 1 || memory > LL_MAX_TRELLIS_MEMORY) {
        config->host->refuse(config, blamed(&r, "feedforward"),
                             "the code has a memory of %zu bits\nit may have 1 to %d", memory,
                             LL_MAX_TRELLIS_MEMORY);
        return false;
    }
    const ll_value *puncture =
        list_streams(&r, &code->streams)
            ? patterns_as_rows(config, ll_member(values, "puncture"), code->streams.count)
            : NULL;
    if (!puncture || !check_patterns(config, blamed(&r, "puncture"), puncture, code->streams.count,
                                     "one for each output, the systematic ones included, or one "
                                     "flat list of digits for whole steps")) {
        return false;
    }
    puncture_streams(&code->streams, puncture);
    return fit_trellis(config, r.trellis, n_input_bits,
                       (ll_termination)ll_member(values, "terminate")->integer);
}

const uint32_t *list_convolutional_bits(ll_config *config, const ll_code *whole,
                                        convolutional_code *code, size_t *count) {
    const size_t n_steps = code->trellis->n_steps;
    bit_list bits = {
        .items = config->host->allocate(config, n_steps * code->streams.count, sizeof *bits.items)};
    for (size_t i = 0; i < code->streams.count; i++) {
        code->streams.items[i].of_second = code->trellis == whole->second;
    }
    if (bits.items) {
        list_sent(whole, &code->streams, 0, n_steps, &bits);
    }
    *count = bits.count;
    if (bits.items && bits.count == 0) {
        config->host->refuse(config, NULL, "puncturing leaves nothing to send\nkeep some bits");
        return NULL;
    }
    return bits.items;
}
