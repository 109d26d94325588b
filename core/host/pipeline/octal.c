/* Octal numbers, and help for those who wrote one in another base. */
#include "host/pipeline/steps.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>

static bool parse_digits(const char *text, int base, int64_t *value) {
    char *end = NULL;
    errno = 0;
    *value = strtoll(text, &end, base);
    return *text >= '0' && *text <= '9' && !*end && errno == 0;
}

static bool has_prefix(const char *text, char letter) {
    return text[0] == '0' && ll_lower_case(text[1]) == letter;
}

bool ll_parse_octal(const char *text, int64_t *value) {
    if (has_prefix(text, 'b')) {
        return parse_digits(text + 2, 2, value);
    }
    return parse_digits(has_prefix(text, 'o') ? text + 2 : text, 8, value);
}

/* The value with each of its numbers read in `base` and written in octal. NULL if one is not of
 * that base. */
static const char *in_octal(ll_arena *arena, const ll_node *node, int base) {
    int64_t value = 0;
    if (node->shape != LL_SEQUENCE) {
        const bool fits =
            (base != 16 || has_prefix(node->text, 'x')) && parse_digits(node->text, base, &value);
        return fits ? ll_format(arena, "%" PRIo64, (uint64_t)value) : NULL;
    }
    ll_list_text items = {0};
    for (size_t i = 0; i < node->n_items; i++) {
        const char *item = in_octal(arena, node->items[i], base);
        if (!item) {
            return NULL;
        }
        ll_list_text_add(arena, &items, item);
    }
    return ll_list_text_finish(arena, &items, "[]");
}

static bool has_number_of_three_digits(const ll_node *node) {
    bool found = strlen(node->text + strspn(node->text, "0")) >= 3;
    for (size_t i = 0; i < node->n_items; i++) {
        found |= has_number_of_three_digits(node->items[i]);
    }
    return found;
}

void ll_warn_if_binary(const ll_reading *reading, const ll_parameter *parameter,
                       const ll_node *node) {
    const char *meant = has_number_of_three_digits(node) ? in_octal(reading->arena, node, 2) : NULL;
    if (meant) {
        ll_warn_once(
            reading, node->place,
            ll_format(reading->arena,
                      "%s %.200s looks binary, but is read as octal\nif it is binary, write "
                      "%.200s, or 0b before each number; 0o confirms that it is octal",
                      parameter->name, ll_node_text(reading->arena, node), meant));
    }
}

void ll_advise_on_base(const ll_reading *reading, const ll_node *node) {
    const char *text = ll_node_text(reading->arena, node);
    const char *binary = in_octal(reading->arena, node, 2);
    const char *decimal = strpbrk(text, "89") ? in_octal(reading->arena, node, 10) : NULL;
    const char *hexadecimal = in_octal(reading->arena, node, 16);
    const char *meant = binary && has_number_of_three_digits(node) ? binary : decimal;
    if (meant || hexadecimal) {
        ll_error *error = reading->error;
        const char *base = meant == binary ? "binary" : "decimal";
        (void)snprintf(error->hint, sizeof error->hint, "%s",
                       ll_format(reading->arena, "%s; if %.200s is %s, write %.200s", error->hint,
                                 text, meant ? base : "hexadecimal", meant ? meant : hexadecimal));
    }
}
