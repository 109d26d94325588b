/* The parameter `labels`: the name of a labelling, or the label of each point in turn. */
#ifndef LL_MODULATORS_LABELS_H
#define LL_MODULATORS_LABELS_H

#include <linkloom/plugin.h>

#define LABELS_PARAMETER(its_help)                                                                 \
    LL_PARAMETER(.name = "labels", .type = LL_TEXT, .flags = LL_LIST, .help = (its_help))

/* The first names of every modulator. */
enum {
    GRAY,
    NATURAL
};

typedef struct labelling {
    size_t name;    /* its index; GRAY if the parameter is left out, and NATURAL for a list */
    size_t *listed; /* NULL for a name */
} labelling;

/* `order` must be a power of two. False if refused. */
bool read_labels(ll_config *config, const char *const *names, size_t order, labelling *labels);

static inline size_t label_of_point(const labelling *labels, size_t k) {
    return labels->listed ? labels->listed[k] : labels->name == NATURAL ? k : k ^ k >> 1;
}

#endif
