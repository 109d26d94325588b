#include "modulators/labels.h"

#include <stdlib.h>
#include <strings.h>

static bool read_name(ll_config *config, const char *const *names, const char *text, size_t order,
                      labelling *labels) {
    char known[64] = "";
    for (size_t i = 0; names[i]; i++) {
        if (strcasecmp(names[i], text) == 0) {
            labels->name = i;
            return true;
        }
        (void)snprintf(known + strlen(known), sizeof known - strlen(known), "%s, ", names[i]);
    }
    config->host->refuse(config, "labels",
                         "labels cannot be \"%s\"\nit takes %sor a list of the numbers 0 to %zu, "
                         "in [ ] and with commas",
                         text, known, order - 1);
    return false;
}

/* A leading zero may mean binary digits, so it is not guessed at. SIZE_MAX for no number. */
static size_t number_in(const char *text) {
    const bool is_binary = strncasecmp(text, "0b", 2) == 0;
    const char *digits = is_binary ? text + 2 : text;
    const size_t n_digits = strspn(digits, is_binary ? "01" : "0123456789");
    const bool is_padded = !is_binary && n_digits > 1 && digits[0] == '0';
    return n_digits && !digits[n_digits] && !is_padded ? strtoul(digits, NULL, is_binary ? 2 : 10)
                                                       : SIZE_MAX;
}

static bool read_list(ll_config *config, const ll_value *list, size_t order, labelling *labels) {
    const ll_host *host = config->host;
    if (list->n_items != order) {
        host->refuse(config, "labels", "it has %zu labels for %zu points\ngive one for each",
                     list->n_items, order);
        return false;
    }
    labels->name = NATURAL;
    labels->listed = host->allocate(config, order, sizeof *labels->listed);
    bool *is_taken = host->allocate(config, order, sizeof *is_taken);
    for (size_t k = 0; labels->listed && is_taken && k < order; k++) {
        const size_t label = labels->listed[k] = number_in(list->items[k]->text);
        if (label >= order || is_taken[label]) {
            host->refuse(config, "labels",
                         "the label \"%s\" %s\nuse each of 0 to %zu once; write binary as 0b01",
                         list->items[k]->text, label < order ? "comes twice" : "names no symbol",
                         order - 1);
            return false;
        }
        is_taken[label] = true;
    }
    return labels->listed && is_taken;
}

bool read_labels(ll_config *config, const char *const *names, size_t order, labelling *labels) {
    const ll_value *list = ll_member(config->parameters, "labels");
    *labels = (labelling){.name = GRAY};
    if (!list->present) {
        return true;
    }
    return list->n_items == 1 ? read_name(config, names, list->items[0]->text, order, labels)
                              : read_list(config, list, order, labels);
}
