/* Binary, primitive, narrow-sense BCH codes, whole or shortened. The generator is the shortest
 * binary polynomial with the roots alpha, alpha^2, ... alpha^2t. The square of a root is a root
 * too, so the roots come in cyclotomic cosets, and only some numbers of parity bits are possible.
 */
#include "algebraic/cyclic_code.h"
#include "algebraic/decoder.h"

static const char extension_id[] = "linkloom.bch/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "length", .flags = LL_REQUIRED, .min = 3, .max = MAX_CODE_LENGTH,
                 .help = "Bits sent. Below 2^m - 1, the code is shortened."),
    LL_PARAMETER(.name = "symbol_bits", .min = MIN_FIELD_BITS, .max = MAX_FIELD_BITS,
                 .help =
                     "The m of the field GF(2^m). Left out, the smallest that holds the length."),
    NULL};

typedef struct code_size {
    size_t length, n_data;
    size_t chosen_bits; /* of the field; 0 for the smallest */
} code_size;

static size_t field_bits_of(code_size size) {
    return size.chosen_bits ? size.chosen_bits : field_bits_for(size.length);
}

/* The size of the coset e, 2e, 4e... modulo `period`; or 0 if it has a member below e. */
static size_t new_coset_size(size_t e, size_t period) {
    size_t count = 0;
    size_t member = e;
    do {
        member = 2 * member % period;
        count++;
    } while (member > e);
    return member == e ? count : 0;
}

/* The consecutive roots 2t of the code of this size, or 0 if there is no such code. */
static size_t count_roots(code_size size) {
    const size_t period = ((size_t)1 << field_bits_of(size)) - 1;
    if (size.n_data >= size.length || size.length > period) {
        return 0;
    }
    size_t n_missing = size.length - size.n_data;
    size_t e = 1;
    for (; e < period && new_coset_size(e, period) <= n_missing; e++) {
        n_missing -= new_coset_size(e, period);
    }
    return n_missing ? 0 : e - 1;
}

/* Writes the nearest values of one member of `size`, below and above, that give a code. False if
 * there is none. */
static bool list_nearest(code_size *size, size_t *member, char *text, size_t text_bytes) {
    const size_t given = *member;
    size_t below = 0;
    size_t above = 0;
    for (*member = given - 1; *member && !below; --*member) {
        below = count_roots(*size) ? *member : 0;
    }
    for (*member = given + 1; *member <= MAX_CODE_LENGTH && !above; ++*member) {
        above = count_roots(*size) ? *member : 0;
    }
    *member = given;
    if (below && above) {
        (void)snprintf(text, text_bytes, "%zu or %zu", below, above);
    } else {
        (void)snprintf(text, text_bytes, "%zu", below + above);
    }
    return below || above;
}

static ll_status refuse_size(ll_config *config, code_size size) {
    const size_t needed_bits = field_bits_for(size.length);
    if (field_bits_of(size) < needed_bits) {
        return config->host->refuse(config, "symbol_bits",
                                    "a length of %zu needs a field of at least %zu bits\nleave "
                                    "\"symbol_bits\" out",
                                    size.length, needed_bits);
    }
    char data_bits[48];
    char lengths[48];
    const bool has_data = list_nearest(&size, &size.n_data, data_bits, sizeof data_bits);
    const bool has_lengths = list_nearest(&size, &size.length, lengths, sizeof lengths);
    char hint[160] = "use fewer data bits, or leave \"symbol_bits\" out";
    if (has_data || has_lengths) {
        (void)snprintf(hint, sizeof hint, "the nearest that fit: %s%s%s%s%s",
                       has_data ? data_bits : "", has_data ? " data bits" : "",
                       has_data && has_lengths ? "; or " : "", has_lengths ? "a length of " : "",
                       has_lengths ? lengths : "");
    }
    return config->host->refuse(config, "length", "no BCH code of length %zu has %zu data bits\n%s",
                                size.length, size.n_data, hint);
}

/* The product of (x + root) over the coset of alpha^e. It is binary: bit i of the result is the
 * coefficient of the i-th highest power. */
static uint32_t minimal_polynomial(const galois_field *field, size_t e, size_t degree) {
    uint16_t product[MAX_FIELD_BITS + 1] = {1};
    for (size_t k = 0; k < degree; k++) {
        for (size_t i = k + 1; i > 0; i--) {
            product[i] ^= field_product(field, product[i - 1], alpha_to_the(field, e << k));
        }
    }
    uint32_t bits = 0;
    for (size_t i = 0; i <= degree; i++) {
        bits |= (uint32_t)product[i] << i;
    }
    return bits;
}

static void find_generator(const cyclic_code *code, uint16_t *generator) {
    generator[0] = 1;
    size_t degree = 0;
    for (size_t e = 1; e <= code->n_roots; e++) {
        const size_t coset_size = new_coset_size(e, code->field.period);
        const uint32_t factor = minimal_polynomial(&code->field, e, coset_size);
        degree += coset_size;
        uint32_t latest = 0; /* the coefficients up to i, before this factor */
        for (size_t i = 0; coset_size && i <= degree; i++) {
            latest = latest << 1 | generator[i];
            generator[i] = (uint16_t)__builtin_parity(latest & factor);
        }
    }
}

static void warn_if_meant_extended(ll_config *config, const cyclic_code *code, code_size size) {
    const size_t period = code->field.period;
    const size_t full_data = period - (size.length - size.n_data);
    const code_size one_shorter = {size.length - 1, size.n_data, 0};
    if (!size.chosen_bits && size.length == period / 2 + 1 && count_roots(one_shorter)) {
        config->host->warn(
            config, "length",
            "this is the (%zu, %zu) code shortened, not the extended BCH code\n"
            "\"length: %zu\" has t = %zu. To keep this code, add \"symbol_bits: %zu\"",
            period, full_data, one_shorter.length, count_roots(one_shorter) / 2, code->field.bits);
    }
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    cyclic_code *code = host->allocate(config, 1, sizeof *code);
    if (!data || !code) {
        return LL_BAD_INPUT;
    }
    const code_size size = {(size_t)ll_member(config->parameters, "length")->integer, data->length,
                            (size_t)ll_member(config->parameters, "symbol_bits")->integer};
    *code = (cyclic_code){.symbol_bits = 1,
                          .length = size.length,
                          .n_data = size.n_data,
                          .depth = 1,
                          .beta_logarithm = 1,
                          .first_root = 1,
                          .n_roots = count_roots(size)};
    if (!code->n_roots) {
        return refuse_size(config, size);
    }
    uint16_t *generator = host->allocate(config, size.length - size.n_data + 1, sizeof *generator);
    if (!generator || !plan_field(config, usual_polynomial(field_bits_of(size)), &code->field)) {
        return LL_BAD_INPUT;
    }
    for (size_t j = 0; j < code->field.bits; j++) {
        code->coordinates[j] = (uint16_t)(1U << j);
    }
    find_generator(code, generator);
    warn_if_meant_extended(config, code, size);
    return plan_encoder(config, code, generator, extension_id);
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "bch",
                                     .summary = "Binary BCH code, whole or shortened",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: bch"),
                                     .offers = extension_id,
                                     .configure = configure,
                                     .process = encode_cyclic};

static const ll_component decoder = ALGEBRAIC_DECODER(
    "bch", "Corrects wrong bits, and erased ones where an LLR is 0", extension_id);

LL_MODULE(&encoder, &decoder);
