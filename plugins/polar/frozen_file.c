/* A construction from a text file, which has one of three forms:
 *
 * - all positions in order of reliability, perhaps those of a longer code;
 * - the frozen positions alone;
 * - a 0 or 1 for each position.
 *
 * The first position of a polar code is always its worst. That tells which way an order runs, which
 * flag means frozen, and whether the file counts from 0 or from 1. */
#include "polar/rate_matching.h"

#include <linkloom/sdk/data_file.h>
#include <linkloom/sdk/word_reader.h>

#include <strings.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "path", .type = LL_PATH, .flags = LL_REQUIRED,
                 .help = "A text file with all positions in order of reliability, or the frozen "
                         "ones alone, or a 0 or 1 for each."),
    NULL};

typedef struct entry {
    uint32_t value;
    ll_text_place place;
} entry;

typedef struct listing {
    ll_config *config;
    const ll_frozen_request *code;
    const char *path;
    entry *entries;
    size_t count, capacity;
    uint32_t least, greatest;
    ll_text_place end;
} listing;

#define REFUSE_AT(list, place, format, ...)                                                        \
    (list)->config->host->refuse((list)->config, "path", "%s:%zu:%zu: " format, (list)->path,      \
                                 (place).line, (place).column, __VA_ARGS__)

/* ---- Reading ---- */

static ll_status add_entry(listing *list, const ll_word *word) {
    double number = 0;
    if (!ll_word_as_number(word, &number)) {
        return REFUSE_AT(list, word->place,
                         "\"%.40s\" is not a number\nlist only positions, and start a title or "
                         "comment with # or %%",
                         word->text);
    }
    if (word->may_be_zero_fraction) {
        return REFUSE_AT(list, word->place,
                         "\"%.40s\" seems to follow a decimal comma\nwrite positions as whole "
                         "numbers",
                         word->text);
    }
    if (!(number >= 0 && number <= MAX_POLAR_POSITIONS && number == floor(number))) {
        return REFUSE_AT(list, word->place,
                         "%.40s is not a position\nthis code has the positions 0 to %zu",
                         word->text, list->code->n_positions - 1);
    }
    if (list->count == list->capacity) {
        return REFUSE_AT(list, word->place, "the file has too many numbers\nthe limit is %d",
                         MAX_POLAR_POSITIONS);
    }
    const uint32_t value = (uint32_t)number;
    list->entries[list->count++] = (entry){value, word->place};
    list->least = value < list->least ? value : list->least;
    list->greatest = value > list->greatest ? value : list->greatest;
    return LL_OK;
}

/* AFF3CT starts with three lines: the length, the kind of channel, and its noise level or a star.
 */
static bool has_aff3ct_header(FILE *file) {
    ll_word_reader reader = {.text.file = file};
    ll_word word;
    double length = 0;
    const bool has_header =
        ll_read_word(&reader, &word) && ll_word_as_number(&word, &length) &&
        ll_read_word(&reader, &word) &&
        (strcasecmp(word.text, "awgn") == 0 || strcasecmp(word.text, "bec") == 0 ||
         strcasecmp(word.text, "bsc") == 0);
    rewind(file);
    return has_header;
}

static ll_status read_entries(listing *list, const ll_data_file *data) {
    const size_t most = data->n_bytes / 2 + 1;
    list->capacity = most < MAX_POLAR_POSITIONS ? most : MAX_POLAR_POSITIONS;
    list->entries = list->config->host->allocate(list->config, list->capacity, sizeof(entry));
    if (!list->entries) {
        return LL_BAD_INPUT;
    }
    const size_t n_skipped = has_aff3ct_header(data->file) ? 3 : 0;
    ll_word_reader reader = {.text.file = data->file};
    ll_word word;
    for (size_t i = 0; ll_read_word(&reader, &word); i++) {
        if (i >= n_skipped && add_entry(list, &word) != LL_OK) {
            return LL_BAD_INPUT;
        }
    }
    list->end = reader.text.place;
    return ll_check_read(list->config, data);
}

/* ---- The three forms ---- */

/* For each of `n_positions`, 1 + the index of the entry that names it, or 0. NULL if refused. */
static const uint32_t *index_entries(const listing *list, size_t n_positions) {
    const uint32_t base = list->least > 0;
    uint32_t *indices = list->config->host->allocate(list->config, n_positions, sizeof *indices);
    for (uint32_t i = 0; indices && i < list->count; i++) {
        const entry *at = &list->entries[i];
        if (at->value - base >= n_positions) {
            REFUSE_AT(list, at->place,
                      "the position %u is too large\nthe file has %s 0, so its positions run from "
                      "%u to %zu",
                      at->value, base ? "no" : "a", base, base + n_positions - 1);
            return NULL;
        }
        if (indices[at->value - base]) {
            const ll_text_place first = list->entries[indices[at->value - base] - 1].place;
            REFUSE_AT(list, at->place,
                      "the position %u is already at line %zu, column %zu\nlist each position "
                      "once, without a column of ranks",
                      at->value, first.line, first.column);
            return NULL;
        }
        indices[at->value - base] = i + 1;
    }
    return indices;
}

static ll_status take_order(const listing *list, ll_frozen *frozen) {
    const uint32_t *ranks = index_entries(list, list->count);
    if (!ranks) {
        return LL_BAD_INPUT;
    }
    const bool is_rising = ranks[0] < ranks[list->count - 1];
    for (size_t i = 0; i < list->code->n_positions; i++) {
        frozen->reliabilities[i] = is_rising ? (double)ranks[i] : -(double)ranks[i];
    }
    list->config->host->note(list->config, "the file counts from %u, %s reliable first",
                             list->least, is_rising ? "least" : "most");
    return LL_OK;
}

/* A set is taken as it stands, so it must hold all that the rate matching freezes. */
static ll_status check_set(const listing *list, ll_frozen *frozen) {
    const ll_frozen_request *code = list->code;
    size_t n_unfrozen = 0;
    for (size_t i = 0; i < code->n_positions; i++) {
        const bool is_unfrozen = frozen->reliabilities[i] == 0;
        if (is_unfrozen && !code->copies[i]) {
            return REFUSE_AT(list, list->end,
                             "position %zu, counting from 0, is %s but not frozen\nfreeze it, or "
                             "list all positions in order of reliability",
                             i, code->is_shortened ? "shortened" : "punctured");
        }
        n_unfrozen += is_unfrozen;
    }
    if (n_unfrozen != code->n_unfrozen) {
        return REFUSE_AT(list, list->end,
                         "the file leaves %zu positions unfrozen, but %zu bits arrive\ncount the "
                         "bits of a CRC too",
                         n_unfrozen, code->n_unfrozen);
    }
    frozen->allows_for_puncturing = true;
    return LL_OK;
}

static ll_status take_frozen_positions(const listing *list, ll_frozen *frozen) {
    if (list->least > 1) {
        return REFUSE_AT(list, list->entries[0].place,
                         "the lowest position is %u, so the worst one is not frozen\nlist the "
                         "frozen positions, not those of the data",
                         list->least);
    }
    const uint32_t *is_listed = index_entries(list, list->code->n_positions);
    if (!is_listed) {
        return LL_BAD_INPUT;
    }
    for (size_t i = 0; i < list->code->n_positions; i++) {
        frozen->reliabilities[i] = is_listed[i] ? -HUGE_VAL : 0;
    }
    list->config->host->note(list->config, "the file lists the frozen positions, from %u",
                             list->least);
    return check_set(list, frozen);
}

static ll_status take_flags(const listing *list, ll_frozen *frozen) {
    const uint32_t frozen_flag = list->entries[0].value;
    for (size_t i = 0; i < list->count; i++) {
        frozen->reliabilities[i] = list->entries[i].value == frozen_flag ? -HUGE_VAL : 0;
    }
    list->config->host->note(list->config, "in the file, %u means frozen", frozen_flag);
    return check_set(list, frozen);
}

static ll_status interpret(const listing *list, ll_frozen *frozen) {
    const size_t n_positions = list->code->n_positions;
    const size_t n_frozen = n_positions - list->code->n_unfrozen;
    if (list->count == n_positions && n_positions > 2 && list->greatest <= 1) {
        return take_flags(list, frozen);
    }
    if (list->count >= n_positions && (list->count & (list->count - 1)) == 0) {
        return take_order(list, frozen);
    }
    if (list->count == n_frozen && n_frozen > 0) {
        return take_frozen_positions(list, frozen);
    }
    return REFUSE_AT(list, list->end,
                     "the file has %zu numbers\nlist the %zu frozen positions, or all %zu in order "
                     "of reliability",
                     list->count, n_frozen, n_positions);
}

/* On any channel, a position gains when a 1 among its binary digits moves up into the place of a 0.
 * A file that often says otherwise probably follows another convention. */
static void warn_if_implausible(const listing *list, const double *reliabilities) {
    const size_t n_positions = list->code->n_positions;
    size_t n_gains = 0;
    size_t n_losses = 0;
    for (size_t digit = 1; 2 * digit < n_positions; digit *= 2) {
        for (size_t i = 0; i < n_positions; i++) {
            if ((i & 3 * digit) == digit && list->code->copies[i] &&
                list->code->copies[i + digit]) {
                n_gains += reliabilities[i + digit] > reliabilities[i];
                n_losses += reliabilities[i + digit] < reliabilities[i];
            }
        }
    }
    if (8 * n_losses > n_gains + n_losses) {
        list->config->host->warn(list->config, "path",
                                 "%s often prefers a position to one that is surely better\nlist "
                                 "positions, not their ranks, and do not reverse their bits",
                                 list->path);
    }
}

static ll_status configure(ll_config *config) {
    ll_frozen *frozen = ll_offer_frozen(config);
    const ll_data_file data = ll_open_data_file(config, "path");
    if (!data.file) {
        return LL_BAD_INPUT;
    }
    listing list = {.config = config,
                    .code = ll_frozen_request_of(config),
                    .path = data.path,
                    .least = UINT32_MAX};
    const bool is_read = frozen && read_entries(&list, &data) == LL_OK;
    (void)fclose(data.file);
    if (!is_read || interpret(&list, frozen) != LL_OK) {
        return LL_BAD_INPUT;
    }
    warn_if_implausible(&list, frozen->reliabilities);
    return LL_OK;
}

static const ll_component construction = {.size = sizeof(ll_component),
                                          .kind = "frozen",
                                          .type = "file",
                                          .summary = "The order or frozen set in a text file",
                                          .version = "1",
                                          .role = LL_ROLE_NESTED,
                                          .traits = LL_SYMMETRIC,
                                          .parameters = parameters,
                                          .configure = configure};

LL_MODULE(&construction);
