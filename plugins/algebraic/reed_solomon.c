/* Reed-Solomon codes, whole or shortened. The generator has n - k consecutive powers of a primitive
 * element as its roots: usually alpha, alpha^2... CCSDS 131.0-B has a field and roots of its own,
 * and sends its symbols in Berlekamp's dual basis. */
#include "algebraic/cyclic_code.h"
#include "algebraic/decoder.h"

static const char extension_id[] = "linkloom.reed-solomon/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "length", .flags = LL_REQUIRED, .min = 2, .max = MAX_CODE_LENGTH,
                 .help = "Symbols in a code word. Below 2^symbol_bits - 1, the code is shortened."),
    LL_PARAMETER(.name = "symbol_bits", .preset = "8", .min = MIN_FIELD_BITS, .max = MAX_FIELD_BITS,
                 .help = "Bits in a symbol."),
    LL_PARAMETER(.name = "depth", .preset = "1", .min = 1, .max = 1024,
                 .help = "Code words in a frame. They are interleaved symbol by symbol."),
    LL_PARAMETER(.name = "standard", .type = LL_CHOICE, .choices = LL_NAMES("ccsds"),
                 .help =
                     "The field, generator and dual basis of CCSDS 131.0-B, for 16 or 32 parity "
                     "symbols. Left out, the textbook's."),
    NULL};

enum {
    CCSDS_SYMBOL_BITS = 8,
    CCSDS_POLYNOMIAL = 0x187,
    CCSDS_BETA_LOGARITHM = 11,
    CCSDS_MIDDLE_ROOT = 128, /* half of the roots lie below this power of beta */
    CCSDS_BASIS_LOGARITHM = 117
};

static bool check_length(ll_config *config, const cyclic_code *code) {
    const size_t width = code->symbol_bits;
    const size_t longest = ((size_t)1 << width) - 1;
    if (code->length > longest) {
        config->host->refuse(
            config, "length",
            "with symbols of %zu bits, a code word has at most %zu symbols, not "
            "%zu\n\"length\" counts the symbols of one code word, not bits. So many "
            "need \"symbol_bits: %zu\"",
            width, longest, code->length, field_bits_for(code->length));
    }
    return code->length <= longest;
}

static bool check_data(ll_config *config, const cyclic_code *code, size_t n_bits) {
    const ll_host *host = config->host;
    const size_t unit = code->depth * code->symbol_bits;
    const size_t most = (code->length - 1) * unit;
    const size_t below = n_bits / unit * unit;
    if (n_bits > most) {
        host->refuse(config, "length",
                     "%zu data bits leave no room for parity in %zu symbols of %zu bits\nup to %zu "
                     "data bits fit; or raise \"length\" or \"depth\"",
                     n_bits, code->length * code->depth, code->symbol_bits, most);
        return false;
    }
    if (below == n_bits) {
        return true;
    }
    char if_symbols[80] = "";
    if (n_bits < code->length) {
        (void)snprintf(if_symbols, sizeof if_symbols, ". For %zu data symbols, give it %zu bits",
                       n_bits, n_bits * unit);
    }
    const size_t lower = below ? below : unit;
    host->refuse(config, NULL,
                 "%zu data bits do not give each code word whole symbols of %zu bits\nthe nearest "
                 "that fit are %zu and %zu%s",
                 n_bits, code->symbol_bits, lower, lower + unit, if_symbols);
    return false;
}

static bool check_ccsds(ll_config *config, const cyclic_code *code) {
    if (code->symbol_bits != CCSDS_SYMBOL_BITS) {
        config->host->refuse(config, "symbol_bits",
                             "CCSDS's symbols have 8 bits\nleave \"symbol_bits\" out");
        return false;
    }
    if (code->n_roots == 16 || code->n_roots == 32) {
        return true;
    }
    const size_t unit = code->depth * code->symbol_bits;
    const size_t n_parity = code->n_roots < 24 ? 16 : 32;
    const size_t length = code->length > n_parity ? code->length : n_parity + 1;
    config->host->refuse(config, "length",
                         "CCSDS's codes have 16 or 32 parity symbols, not %zu\nthe nearest is a "
                         "length of %zu with %zu data bits, at depth %zu",
                         code->n_roots, length, (length - n_parity) * unit, code->depth);
    return false;
}

/* The sum of an element's conjugates, which is 0 or 1. */
static unsigned trace_of_power(const galois_field *field, size_t exponent) {
    unsigned sum = 0;
    for (size_t k = 0; k < field->bits; k++) {
        sum ^= alpha_to_the(field, exponent << k);
    }
    return sum;
}

/* Bit i of the symbol u is the trace of u alpha^(117 i). */
static bool choose_ccsds(ll_config *config, cyclic_code *code) {
    if (!check_ccsds(config, code) || !plan_field(config, CCSDS_POLYNOMIAL, &code->field)) {
        return false;
    }
    code->beta_logarithm = CCSDS_BETA_LOGARITHM;
    code->first_root = CCSDS_MIDDLE_ROOT - code->n_roots / 2;
    for (size_t j = 0; j < code->symbol_bits; j++) {
        for (size_t i = 0; i < code->symbol_bits; i++) {
            const unsigned bit = trace_of_power(&code->field, j + CCSDS_BASIS_LOGARITHM * i);
            code->coordinates[j] |= (uint16_t)(bit << i);
        }
    }
    return true;
}

/* A symbol's most significant bit is sent first. */
static bool choose_textbook(ll_config *config, cyclic_code *code) {
    code->beta_logarithm = 1;
    code->first_root = 1;
    for (size_t j = 0; j < code->symbol_bits; j++) {
        code->coordinates[j] = (uint16_t)(1U << (code->symbol_bits - 1 - j));
    }
    return plan_field(config, usual_polynomial(code->symbol_bits), &code->field);
}

/* The roots form a geometric series, so by Gauss's binomial theorem each coefficient follows from
 * the one before. */
static void find_generator(const cyclic_code *code, uint16_t *generator) {
    const galois_field *field = &code->field;
    generator[0] = 1;
    for (size_t i = 1; i <= code->n_roots; i++) {
        const uint16_t ratio = field_product(field, 1 ^ beta_to_the(code, code->n_roots + 1 - i),
                                             field_inverse(field, 1 ^ beta_to_the(code, i)));
        const uint16_t root = beta_to_the(code, code->first_root + i - 1);
        generator[i] = field_product(field, generator[i - 1], field_product(field, root, ratio));
    }
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_value *values = config->parameters;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    cyclic_code *code = host->allocate(config, 1, sizeof *code);
    if (!data || !code) {
        return LL_BAD_INPUT;
    }
    code->symbol_bits = (size_t)ll_member(values, "symbol_bits")->integer;
    code->length = (size_t)ll_member(values, "length")->integer;
    code->depth = (size_t)ll_member(values, "depth")->integer;
    if (!check_length(config, code) || !check_data(config, code, data->length)) {
        return LL_BAD_INPUT;
    }
    code->n_data = data->length / code->depth / code->symbol_bits;
    code->n_roots = code->length - code->n_data;
    uint16_t *generator = host->allocate(config, code->n_roots + 1, sizeof *generator);
    const bool is_ccsds = ll_member(values, "standard")->present;
    if (!generator || !(is_ccsds ? choose_ccsds(config, code) : choose_textbook(config, code))) {
        return LL_BAD_INPUT;
    }
    find_generator(code, generator);
    return plan_encoder(config, code, generator, extension_id);
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "reed-solomon",
                                     .summary = "Reed-Solomon code, whole or shortened",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: reed-solomon"),
                                     .offers = extension_id,
                                     .configure = configure,
                                     .process = encode_cyclic};

static const ll_component decoder = ALGEBRAIC_DECODER(
    "reed-solomon", "Corrects wrong symbols, and erased ones where an LLR is 0", extension_id);

LL_MODULE(&encoder, &decoder);
