/* The superorthogonal turbo code of Pehkonen and Komulainen, at the variable rate of Bhurtah,
 * Catherine and Soyjaudah. In each encoder the inner stages of the register pick an orthogonal
 * word, and the first and last stages are added to every chip. A step sends the upper encoder's
 * word, then the lower's. Only the upper is terminated, and its tail passes through the
 * interleaver.
 *
 * Each chip is the sum of the end stages and some of the inner ones, so it is a code bit like any
 * other. A shorter word is a choice among the same chips, and one trellis serves every rate. */
#include "encoders/polynomials.h"
#include "encoders/streams.h"
#include "encoders/trellis_encoder.h"

#define STAGE_ROWS(its_name, whose)                                                                \
    LL_PARAMETER(.name = (its_name), .type = LL_TEXT, .flags = LL_LIST,                            \
                 .help = "For " whose ": a row for each inner stage, the newest first.")

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "feedback", .type = LL_OCTAL, .preset = "23", .min = 05, .max = 0777,
                 .help = "The top bit is for D^0. With a memory of m, words have 2^(m - 1) chips."),
    LL_PARAMETER(.name = "words", .type = LL_CHOICE, .choices = LL_NAMES("ovsf", "walsh"),
                 .preset = "ovsf", .help = "In the OVSF tree's order, or the Hadamard matrix's."),
    LL_PARAMETER(.name = "puncture", .type = LL_GROUP, .flags = LL_SHORTHAND, .preset = "{}",
                 .members = LL_TABLE(STAGE_ROWS("both", "each encoder that has none of its own"),
                                     STAGE_ROWS("upper", "the upper encoder"),
                                     STAGE_ROWS("lower", "the lower encoder")),
                 .help = "Rows like [\"11\", \"10\", \"11\"]. A 0 drops a stage before the word is "
                         "picked, which halves that step's word."),
    LL_PARAMETER(.name = "interleaver", .type = LL_COMPONENT, .kind = "interleaver",
                 .preset = "random", .help = "Of the data and the tail."),
    NULL};

/* Sets of inner stages have the newest in bit 0. */
static uint32_t stages_fed_back(const ll_trellis *trellis) {
    return trellis->taps[0][0] >> 1 & ((1U << (trellis->memory[0] - 1)) - 1);
}

/* Code bit b is the chip with the stages b ^ stages_fed_back. So bit 0 is the input, and the rest
 * follow in the order that makes the decoder's sums a fast Hadamard transform. */
static void describe_chips(ll_trellis *trellis, int64_t feedback) {
    add_polynomial(trellis, feedback);
    trellis->n_bits = ((size_t)1 << trellis->memory[0]) / 2;
    for (uint32_t bit = 1; bit < trellis->n_bits; bit++) {
        trellis->taps[bit][0] = trellis->taps[0][0] ^ bit << 1;
    }
}

static const ll_value *rows_for(ll_config *config, const char *encoder, size_t n_stages) {
    const ll_value *puncture = ll_member(config->parameters, "puncture");
    const ll_value *own = ll_member(puncture, encoder);
    const ll_value *both = ll_member(puncture, "both");
    const ll_value *rows = own->present ? own : both;
    return check_patterns(config, "puncture", rows, n_stages,
                          "one for each stage between the first and the last")
               ? rows
               : NULL;
}

static size_t list_kept_stages(const ll_value *rows, size_t n_stages, size_t step, uint32_t *kept) {
    size_t count = 0;
    for (uint32_t stage = 0; stage < n_stages; stage++) {
        if (!rows->present || pattern_keeps(rows->items[stage]->text, step)) {
            kept[count++] = stage;
        }
    }
    return count;
}

/* The newest stage is the top digit of a word's number. In the OVSF tree that digit goes with the
 * lowest digit of the chip's number, and in a Hadamard matrix with the highest. */
static void list_word(const ll_trellis *trellis, const ll_value *rows, bool is_ovsf, size_t step,
                      size_t offset, bit_list *sent) {
    uint32_t kept[LL_MAX_TRELLIS_MEMORY];
    const size_t n_kept = list_kept_stages(rows, trellis->memory[0] - 1, step, kept);
    for (uint32_t chip = 0; chip < 1U << n_kept; chip++) {
        uint32_t stages = 0;
        for (size_t digit = 0; digit < n_kept; digit++) {
            stages |= (chip >> digit & 1) << kept[is_ovsf ? digit : n_kept - 1 - digit];
        }
        sent->items[sent->count++] =
            (uint32_t)(offset + step * trellis->n_bits + (stages ^ stages_fed_back(trellis)));
    }
}

static double chips_per_step(const ll_value *rows, size_t n_stages) {
    const size_t period = rows->present ? strlen(rows->items[0]->text) : 1;
    uint32_t kept[LL_MAX_TRELLIS_MEMORY];
    size_t n_chips = 0;
    for (size_t step = 0; step < period; step++) {
        n_chips += (size_t)1 << list_kept_stages(rows, n_stages, step, kept);
    }
    return (double)n_chips / (double)period;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const int64_t feedback = ll_member(config->parameters, "feedback")->integer;
    if (feedback % 2 == 0) {
        return host->refuse(config, "feedback",
                            "the feedback must take the last stage\nuse an odd number, such as 23");
    }
    ll_code *code = start_code(config);
    ll_trellis *pair = host->allocate(config, 2, sizeof *pair);
    if (!code || !pair) {
        return LL_BAD_INPUT;
    }
    describe_chips(&pair[0], feedback);
    describe_chips(&pair[1], feedback);
    code->first = &pair[0];
    code->second = &pair[1];
    const size_t n_stages = pair->memory[0] - 1;
    const size_t n_steps = code->data->length + pair->memory[0];
    const ll_value *upper = rows_for(config, "upper", n_stages);
    const ll_value *lower = rows_for(config, "lower", n_stages);
    if (!upper || !lower || !fit_trellis(config, &pair[0], code->data->length, LL_ENDS_AT_ZERO) ||
        !fit_trellis(config, &pair[1], n_steps, LL_ENDS_ANYWHERE) ||
        !link_in_parallel(config, code, ll_member(config->parameters, "interleaver"), n_steps)) {
        return LL_BAD_INPUT;
    }
    bit_list sent = {.items = host->allocate(config, ll_code_length(code), sizeof *sent.items)};
    const bool is_ovsf = strcmp(ll_member(config->parameters, "words")->text, "ovsf") == 0;
    for (size_t step = 0; sent.items && step < n_steps; step++) {
        list_word(code->first, upper, is_ovsf, step, 0, &sent);
        list_word(code->second, lower, is_ovsf, step, ll_trellis_length(code->first), &sent);
    }
    code->sent = sent.items;
    config->nominal_energy_factor =
        chips_per_step(upper, n_stages) + chips_per_step(lower, n_stages);
    return sent.items ? offer_code(config, code, sent.count, LL_PARALLEL_CODE_ID) : LL_BAD_INPUT;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "superorthogonal",
                                     .summary = "Low-rate turbo code on orthogonal words",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: turbo"),
                                     .offers = LL_PARALLEL_CODE_ID,
                                     .configure = configure,
                                     .process = encode_code};

LL_MODULE(&encoder);
