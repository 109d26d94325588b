/* A parameter that lists real numbers, [1, -1], or complex ones as pairs, [[1, 0], [0, -1]]. It has
 * the type LL_REAL and the flag LL_MATRIX. */
#ifndef LINKLOOM_SDK_COMPLEX_LIST_H
#define LINKLOOM_SDK_COMPLEX_LIST_H

#include <linkloom/plugin.h>

#include <math.h>

typedef struct ll_complex_list {
    size_t count;
    double *re, *im; /* scaled so that the squares of all add up to 1 */
    bool is_complex; /* some imaginary part is not 0 */
} ll_complex_list;

/* During `configure`. One row counts as real numbers. False if refused, as a list of zeros is. */
static inline bool ll_read_complex_list(ll_config *config, const char *name,
                                        ll_complex_list *list) {
    const ll_host *host = config->host;
    const ll_value *rows = ll_member(config->parameters, name);
    const size_t width = rows->n_items > 1 ? rows->items[0]->n_items : 1;
    if (width > 2) {
        host->refuse(config, name,
                     "each of its %s has %zu parts\nwrite real numbers as [1, -1], and complex "
                     "ones as pairs: [[1, 0], [0, -1]]",
                     name, width);
        return false;
    }
    list->count = rows->n_items > 1 ? rows->n_items : rows->items[0]->n_items;
    list->re = (double *)host->allocate(config, list->count, sizeof(double));
    list->im = (double *)host->allocate(config, list->count, sizeof(double));
    if (!list->re || !list->im) {
        return false;
    }
    double norm = 0;
    for (size_t i = 0; i < list->count; i++) {
        list->re[i] =
            (rows->n_items > 1 ? rows->items[i]->items[0] : rows->items[0]->items[i])->real;
        list->im[i] = width == 2 ? rows->items[i]->items[1]->real : 0;
        norm = hypot(norm, hypot(list->re[i], list->im[i]));
    }
    if (norm == 0) {
        host->refuse(config, name, "all its %s are 0\nat least one must carry energy", name);
        return false;
    }
    list->is_complex = false;
    for (size_t i = 0; i < list->count; i++) {
        list->re[i] /= norm;
        list->im[i] /= norm;
        list->is_complex |= list->im[i] != 0;
    }
    return true;
}

#endif
