/* Any constellation: point k of the list has the label k, top bit first. The points are scaled to
 * unit mean energy. */
#include "modulators/constellation.h"
#include "modulators/demodulator.h"

#include <linkloom/sdk/complex_list.h>

static const char extension_id[] = LL_TABLE_ID;

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "points", .type = LL_REAL, .flags = LL_REQUIRED | LL_MATRIX, .min = -1e30,
                 .max = 1e30,
                 .help = "In the order of their labels, at any scale: real numbers, or pairs "
                         "[real, imaginary]. Their number is a power of two."),
    NULL};

static ll_status check_count(ll_config *config, size_t count) {
    size_t fewer = 2;
    while (2 * fewer <= count && fewer < 1 << MAX_SYMBOL_BITS) {
        fewer *= 2;
    }
    if (count < 2 || count > 1 << MAX_SYMBOL_BITS) {
        return config->host->refuse(config, "points", "it has %zu point%s\ngive 2 to %d", count,
                                    count == 1 ? "" : "s", 1 << MAX_SYMBOL_BITS);
    }
    return count == fewer ? LL_OK
                          : config->host->refuse(config, "points",
                                                 "%zu points are not a power of two\nthe nearest "
                                                 "are %zu and %zu",
                                                 count, fewer, 2 * fewer);
}

/* Shaping may want this, but more often it is a slip. */
static void warn_of_twins(ll_config *config, const point *points, size_t count) {
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < i; j++) {
            if (points[i].re == points[j].re && points[i].im == points[j].im) {
                config->host->warn(config, "points",
                                   "the labels %zu and %zu have the same point\nonly a code can "
                                   "tell them apart",
                                   j, i);
                return;
            }
        }
    }
}

static ll_status configure(ll_config *config) {
    ll_complex_list list;
    if (!ll_read_complex_list(config, "points", &list) ||
        check_count(config, list.count) != LL_OK) {
        return LL_BAD_INPUT;
    }
    constellation *shape =
        plan_modulator(config, (int64_t)list.count, list.is_complex, extension_id);
    if (!shape) {
        return LL_BAD_INPUT;
    }
    const double scale = sqrt((double)list.count);
    for (size_t k = 0; k < list.count; k++) {
        shape->points[k] = (point){(float)(list.re[k] * scale), (float)(list.im[k] * scale)};
    }
    config->host->note(config, "%zu %s points", list.count, list.is_complex ? "complex" : "real");
    warn_of_twins(config, shape->points, list.count);
    classify_points(config, shape);
    return LL_OK;
}

static const ll_component modulator = {.size = sizeof(ll_component),
                                       .kind = "modulator",
                                       .type = "table",
                                       .summary = "Any constellation, from a list of its points",
                                       .version = "1",
                                       .role = LL_ROLE_TRANSMIT,
                                       .traits = LL_SYMMETRIC | LL_IDEAL,
                                       .layout = LL_LAYOUT_LANES,
                                       .parameters = parameters,
                                       .receivers = LL_NAMES("demodulator: table"),
                                       .offers = extension_id,
                                       .configure = configure,
                                       .process = modulate};

static const ll_component demodulator =
    DEMODULATOR("table", "Exact or max-log LLRs of listed points", extension_id, LL_TAKES_PRIORS);

LL_MODULE(&modulator, &demodulator);
