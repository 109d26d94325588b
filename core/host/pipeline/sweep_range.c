/* A sweep that is written as {from, to, step}, as the list of values that it stands for. */
#include "host/pipeline/keys.h"
#include "host/pipeline/steps.h"

#include <math.h>

enum {
    N_DIGITS = 14
};

/* Rounds to the digits of the range's largest number, so that -0.3 + 3 x 0.1 is written as 0.
 * Adding 0 turns -0 into 0. */
static const char *value_text(ll_arena *arena, double value, double largest) {
    const double scale = pow(10, N_DIGITS - 1 - floor(log10(fmax(largest, 1e-100))));
    return ll_format(arena, "%.*g", N_DIGITS, round(value * scale) / scale + 0.0);
}

const ll_node *ll_swept_values(const ll_reading *reading, const ll_node *key, const ll_node *node) {
    if (!ll_node_get(node, "from") && !ll_node_get(node, "to") && !ll_node_get(node, "step")) {
        return node;
    }
    ll_parameter form = ll_sweep_as_range;
    form.name = key->text;
    const ll_checked *range = ll_check_value(reading, &form, node, node->place);
    if (!range || !ll_check_range_rises(reading, &range->value)) {
        return NULL;
    }
    const double from = ll_member(&range->value, "from")->real;
    const double to = ll_member(&range->value, "to")->real;
    const double step = ll_member(&range->value, "step")->real;
    const double n_values = floor((to - from) / step + 1e-9) + 1;
    if (n_values > LL_MAX_VARIANTS) {
        ll_refuse(reading->error, node->place,
                  "the sweep of %s has %.0f values\nthe limit is %d variants: use a larger step",
                  key->text, n_values, LL_MAX_VARIANTS);
        return NULL;
    }
    const double largest = fmax(fabs(from), fabs(to));
    ll_node *list = ll_node_new(reading->arena, LL_SEQUENCE, node->place);
    for (size_t i = 0; i < (size_t)n_values; i++) {
        const char *text = value_text(reading->arena, from + (double)i * step, largest);
        ll_node_add(reading->arena, list, NULL, ll_node_scalar(reading->arena, text, node->place));
    }
    return list;
}
