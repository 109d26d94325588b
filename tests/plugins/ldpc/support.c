#include "plugins/ldpc/support.h"

dense_matrix zero_matrix(size_t n_rows, size_t n_columns) {
    return (dense_matrix){n_rows, n_columns, test_memory(n_rows, n_columns)};
}

uint8_t *entry_of(dense_matrix h, size_t row, size_t column) {
    return &h.entries[row * h.n_columns + column];
}

static const char *matrix_of_file(FILE *file) {
    ck_assert(fflush(file) == 0);
    return text_of("matrix: /dev/fd/%d", fileno(file));
}

const char *matrix_of_text(const char *text) {
    FILE *file = tmpfile();
    ck_assert(file && fputs(text, file) >= 0);
    return matrix_of_file(file);
}

static void write_side(FILE *file, dense_matrix h, bool of_columns, bool as_degrees) {
    for (size_t i = 0; i < (of_columns ? h.n_columns : h.n_rows); i++) {
        size_t degree = 0;
        for (size_t j = 0; j < (of_columns ? h.n_rows : h.n_columns); j++) {
            const bool is_one = of_columns ? *entry_of(h, j, i) : *entry_of(h, i, j);
            degree += is_one;
            if (is_one && !as_degrees) {
                fprintf(file, "%zu ", j + 1);
            }
        }
        fputs(as_degrees ? text_of("%zu ", degree) : "\n", file);
    }
    fputs("\n", file);
}

const char *matrix_as_alist(dense_matrix h) {
    FILE *file = tmpfile();
    ck_assert(file != NULL);
    fprintf(file, "%zu %zu\n%zu %zu\n", h.n_columns, h.n_rows, h.n_rows, h.n_columns);
    for (size_t part = 0; part < 4; part++) {
        write_side(file, h, part % 2 == 0, part < 2);
    }
    return matrix_of_file(file);
}

const char *ldpc_link(size_t n_bits, const char *encoder, const char *decoder, double ebn0_db,
                      size_t n_frames) {
    return text_of(
        "ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\nchain: [source: {bits: %zu}, "
        "encoder: {type: ldpc, %s}, modulator: bpsk, channel: awgn, decoder: {type: ldpc, %s}]\n",
        ebn0_db, n_frames, n_frames, n_bits, encoder, decoder);
}

const char *link_to_wire(size_t n_bits, const char *encoder) {
    return ldpc_link(n_bits, encoder, "", 0, 1);
}

static const ll_parity_check *last_offer;

static ll_status keep_offer(ll_config *config) {
    last_offer = config->partner;
    config->host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0);
    config->host->output(config, LL_PORT_DATA, LL_BITS, last_offer->data->length, 0);
    return LL_OK;
}

static ll_status do_nothing(ll_worker *worker, const ll_work *work) {
    (void)worker, (void)work;
    return LL_OK;
}

const ll_parity_check *offer_of(size_t n_bits, const char *encoder) {
    static const ll_component reader = {.size = sizeof(ll_component),
                                        .kind = "decoder",
                                        .type = "reader",
                                        .summary = "Keeps its partner's offer",
                                        .version = "1",
                                        .role = LL_ROLE_RECEIVE,
                                        .undoes = LL_PARITY_CHECK_ID,
                                        .configure = keep_offer,
                                        .process = do_nothing};
    if (!last_offer) {
        add_component(&reader);
    }
    wire_link(text_of("chain: [source: {bits: %zu}, encoder: {type: ldpc, %s}, "
                      "channel: {type: bec, p: 0}, decoder: reader]",
                      n_bits, encoder));
    return last_offer;
}

const char *notes_on(const char *link, const char *kind) {
    const ll_stage_info *const *stage =
        ll_experiment_describe(wire_link(link))->variants[0]->stages;
    while (strcmp((*stage)->component->kind, kind) != 0) {
        stage++;
    }
    return text_of("%s;", (*stage)->notes);
}

void assert_refused_with(const char *link, const char *words) {
    const ll_error *error = assert_refused(link, "");
    const char *message = text_of("%s\n%s", error->cause, error->hint);
    ck_assert_msg(strstr(message, words) && *error->hint, "\"%s\" is not in: %s", words, message);
}

uint32_t checksum_of(const ll_parity_check *code) {
    uint32_t sum = 0;
    for (size_t edge = 0; edge < code->starts[code->n_checks]; edge++) {
        sum = 31 * sum + code->columns[edge];
    }
    return sum;
}

void assert_encodes_code_words(size_t n_bits, const char *encoder) {
    enum {
        N_FRAMES = 8
    };
    const ll_parity_check *code = offer_of(n_bits, encoder);
    const uint8_t *data = random_bits(N_FRAMES * n_bits);
    size_t length = 0;
    const uint8_t *word = encode_frames(link_to_wire(n_bits, encoder), data, N_FRAMES, &length);
    ck_assert_uint_eq(length, code->n_columns);
    for (size_t frame = 0; frame < N_FRAMES; frame++, word += length, data += n_bits) {
        for (size_t i = 0; i < n_bits; i++) {
            ck_assert_uint_eq(word[code->data_columns[i]], data[i]);
        }
        for (size_t check = 0; check < code->n_checks; check++) {
            unsigned parity = 0;
            for (size_t edge = code->starts[check]; edge < code->starts[check + 1]; edge++) {
                parity ^= word[code->columns[edge]];
            }
            ck_assert_uint_eq(parity, 0);
        }
    }
}
