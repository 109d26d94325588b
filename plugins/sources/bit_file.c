#include "sources/bit_file.h"

#include <linkloom/sdk/data_file.h>
#include <linkloom/sdk/file_kinds.h>
#include <linkloom/sdk/word_reader.h>

enum {
    STEPS_PER_BYTE = 16
};

static void put_bit(bit_ring *ring, size_t place, uint64_t bit) {
    ring->words[place / 64] |= bit << place % 64;
}

/* Counts such as 1 and 1000 could pass for bits, but then no single digits would follow. */
static ll_status skip_counts(ll_config *config, const char *path, ll_word_reader *reader) {
    const ll_header_counts counts = ll_find_counts(reader->text.file);
    if (!counts.are_there || counts.length < 2 || counts.n_values < 2 || !counts.are_digits) {
        return LL_OK;
    }
    ll_word word;
    (void)ll_read_word(reader, &word);
    if (counts.n_values != counts.n_lists * counts.length) {
        return config->host->refuse(config, "path",
                                    "%s:%zu:%zu: AFF3CT's header announces %zu x %zu bits, but %zu "
                                    "follow\nmend the header, or remove its two lines",
                                    path, word.place.line, word.place.column, counts.n_lists,
                                    counts.length, counts.n_values);
    }
    (void)ll_read_word(reader, &word);
    config->host->note(config, "the file's first two numbers are AFF3CT's header");
    config->revision = "AFF3CT's header is no data";
    return LL_OK;
}

static ll_status read_text(ll_config *config, const ll_data_file *data, size_t room,
                           bit_ring *ring) {
    ll_word_reader reader = {.text.file = data->file};
    if (skip_counts(config, data->path, &reader) != LL_OK) {
        return LL_BAD_INPUT;
    }
    ll_word found;
    while (ll_read_word(&reader, &found)) {
        size_t n_bits = 0;
        if (!ll_word_as_bits(&found, &n_bits)) {
            return config->host->refuse(
                config, "path",
                "%s:%zu:%zu: \"%.12s\" %s\nwrite the digits 0 and 1, with comments after "
                "# or %%; packed bytes need \"format: binary\"",
                data->path, found.place.line, found.place.column + n_bits, found.text + n_bits,
                found.may_be_zero_fraction ? "seems to follow a decimal comma" : "is not a bit");
        }
        for (size_t i = 0; i < n_bits && ring->n_bits < room; i++) {
            put_bit(ring, ring->n_bits++, found.text[i] == '1');
        }
    }
    return LL_OK;
}

static void warn_of_other_format(ll_config *config, const ll_data_file *data) {
    char start[LL_SIGNATURE_BYTES];
    const char *kind = ll_kind_of_file(start, fread(start, 1, sizeof start, data->file));
    rewind(data->file);
    if (kind) {
        config->host->warn(
            config, "path",
            "%s is %s, and is read as it is, not as the array in it\nsave the bits as "
            "text, or packed into bytes",
            data->path, kind);
    }
}

static void read_binary(FILE *file, size_t room, bit_ring *ring) {
    for (int byte = getc(file); byte != EOF && ring->n_bits < room; byte = getc(file)) {
        for (int shift = 7; shift >= 0; shift--) {
            put_bit(ring, ring->n_bits++, (uint64_t)byte >> shift & 1);
        }
    }
}

static ll_status read_contents(ll_config *config, const ll_data_file *data, bit_ring *ring) {
    const bool is_binary = strcmp(ll_member(config->parameters, "format")->text, "binary") == 0;
    const size_t room = is_binary ? 8 * data->n_bytes : data->n_bytes;
    ring->words = config->host->allocate(config, room / 64 + 2, sizeof *ring->words);
    if (!ring->words) {
        return LL_BAD_INPUT;
    }
    if (config->host->postpone(config, STEPS_PER_BYTE * (double)data->n_bytes)) {
        ring->n_bits = 1;
        return LL_OK;
    }
    warn_of_other_format(config, data);
    if (is_binary) {
        read_binary(data->file, room, ring);
    } else if (read_text(config, data, room, ring) != LL_OK) {
        return LL_BAD_INPUT;
    }
    if (ll_check_read(config, data) != LL_OK) {
        return LL_BAD_INPUT;
    }
    if (ring->n_bits == 0) {
        return config->host->refuse(config, "path", "%s holds no bits\nput the data to send in it",
                                    data->path);
    }
    for (size_t i = 0; i < 64; i++) {
        put_bit(ring, ring->n_bits + i, ring->words[0] >> i & 1);
    }
    return LL_OK;
}

ll_status read_bit_file(ll_config *config, bit_ring *ring) {
    const ll_data_file data = ll_open_data_file(config, "path");
    if (!data.file) {
        return LL_BAD_INPUT;
    }
    const ll_status status = read_contents(config, &data, ring);
    (void)fclose(data.file);
    return status;
}
