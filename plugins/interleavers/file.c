/* An order from a text file, which lists the input position of each output position. A file with
 * a 0 in it counts from 0; any other counts from 1, as MATLAB does. The two counts that AFF3CT
 * puts first are skipped. */
#include <linkloom/sdk/data_file.h>
#include <linkloom/sdk/interleaver.h>
#include <linkloom/sdk/word_reader.h>

#include <math.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(
            .name = "path", .type = LL_PATH, .flags = LL_REQUIRED,
            .help =
                "A text file with the input position of each output position, from 0 or from 1."),
    NULL};

typedef struct listing {
    ll_config *config;
    const char *path;
    size_t length;
    uint32_t *indices;
    ll_text_place *places;
    size_t *users; /* for each input position, 1 + the first output position that takes it */
} listing;

#define REFUSE_AT(list, place, format, ...)                                                        \
    (list)->config->host->refuse((list)->config, "path", "%s:%zu:%zu: " format, (list)->path,      \
                                 (place).line, (place).column, __VA_ARGS__)

static ll_status parse_index(const listing *list, const ll_word *found, uint32_t *index) {
    double number = 0;
    if (!ll_word_as_number(found, &number)) {
        return REFUSE_AT(
            list, found->place,
            "\"%.40s\" is not a number\nthe file must be text; comments start with # or %%",
            found->text);
    }
    if (!(number >= 0 && number <= UINT32_MAX && number == floor(number))) {
        return REFUSE_AT(
            list, found->place,
            "%.40s is not an index\nuse the whole numbers from 0 to %zu, or from 1 to %zu",
            found->text, list->length - 1, list->length);
    }
    *index = (uint32_t)number;
    return LL_OK;
}

static ll_status skip_counts(const listing *list, ll_word_reader *reader) {
    const ll_header_counts counts = ll_find_counts(reader->text.file);
    if (!counts.are_there || counts.n_values + 2 == list->length ||
        counts.n_values != counts.n_lists * counts.length) {
        return LL_OK;
    }
    ll_word word;
    (void)ll_read_word(reader, &word);
    if (counts.n_lists != 1 || counts.length != list->length) {
        return REFUSE_AT(list, word.place,
                         "AFF3CT's header announces %zu order%s of %zu positions\nthe chain takes "
                         "one order, of %zu",
                         counts.n_lists, counts.n_lists == 1 ? "" : "s", counts.length,
                         list->length);
    }
    (void)ll_read_word(reader, &word);
    list->config->host->note(list->config, "the file's first two numbers are AFF3CT's header");
    return LL_OK;
}

static ll_status read_indices(const listing *list, const ll_data_file *data) {
    ll_word_reader reader = {.text.file = data->file};
    if (skip_counts(list, &reader) != LL_OK) {
        return LL_BAD_INPUT;
    }
    ll_word found;
    size_t count = 0;
    for (; ll_read_word(&reader, &found); count++) {
        uint32_t index = 0;
        if (found.may_be_zero_fraction) {
            return REFUSE_AT(list, found.place,
                             "\"%.40s\" seems to follow a decimal comma\nwrite whole numbers "
                             "without commas in them",
                             found.text);
        }
        if (parse_index(list, &found, &index) != LL_OK) {
            return LL_BAD_INPUT;
        }
        if (count < list->length) {
            list->indices[count] = index;
        }
        if (count <= list->length) {
            list->places[count] = found.place;
        }
    }
    if (ll_check_read(list->config, data) != LL_OK) {
        return LL_BAD_INPUT;
    }
    if (count != list->length) {
        return REFUSE_AT(list,
                         count > list->length ? list->places[list->length] : reader.text.place,
                         "the file has %zu indices, but there are %zu positions to permute\n"
                         "count the CRC or tail bits that pass through the interleaver, too",
                         count, list->length);
    }
    return LL_OK;
}

static ll_status check_range(const listing *list, size_t base) {
    for (size_t i = 0; i < list->length; i++) {
        if (list->indices[i] >= base + list->length) {
            return REFUSE_AT(
                list, list->places[i],
                "the index %zu is too large\nthe file has %s 0, so its indices run from %zu to %zu",
                (size_t)list->indices[i], base ? "no" : "a", base, base + list->length - 1);
        }
    }
    return LL_OK;
}

static ll_status check_each_is_used_once(const listing *list, size_t base) {
    for (size_t i = list->length; i-- > 0;) {
        list->users[list->indices[i] - base] = i + 1;
    }
    size_t missing = 0;
    while (missing < list->length && list->users[missing]) {
        missing++;
    }
    for (size_t i = 0; i < list->length; i++) {
        const size_t first = list->users[list->indices[i] - base] - 1;
        if (first != i) {
            return REFUSE_AT(list, list->places[i],
                             "the index %zu is already at line %zu, column %zu\na permutation has "
                             "each index once, and %zu is missing",
                             (size_t)list->indices[i], list->places[first].line,
                             list->places[first].column, base + missing);
        }
    }
    return LL_OK;
}

static ll_status check_and_count_from_zero(const listing *list) {
    uint32_t base = 1;
    for (size_t i = 0; i < list->length; i++) {
        base = list->indices[i] ? base : 0;
    }
    if (check_range(list, base) != LL_OK || check_each_is_used_once(list, base) != LL_OK) {
        return LL_BAD_INPUT;
    }
    for (size_t i = 0; i < list->length; i++) {
        list->indices[i] -= base;
    }
    list->config->host->note(list->config, "the file counts from %d", (int)base);
    return LL_OK;
}

static ll_status fill(ll_config *config, size_t length, uint32_t *order) {
    const ll_data_file data = ll_open_data_file(config, "path");
    if (!data.file) {
        return LL_BAD_INPUT;
    }
    listing list = {.config = config,
                    .path = data.path,
                    .length = length,
                    .places = config->host->allocate(config, length + 1, sizeof(ll_text_place)),
                    .users = config->host->allocate(config, length, sizeof(size_t))};
    list.indices = order;
    const bool is_read = list.places && list.users && read_indices(&list, &data) == LL_OK;
    (void)fclose(data.file);
    return is_read ? check_and_count_from_zero(&list) : LL_BAD_INPUT;
}

LL_INTERLEAVER_MODULE("file", fill, .summary = "The order that a text file lists", .version = "1",
                      .parameters = parameters);
