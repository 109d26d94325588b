/* What retransmissions achieve, from the statistics of the stage that ends their loop. */
#include "study/results/results.h"

#include <math.h>

static const double normal_quantile = 1.96; /* of a two-sided 95% interval */

/* NULL if the variant has no such statistic. */
static const int64_t *sums_of(const ll_variant *variant, const int64_t *sums, const char *name,
                              size_t *width) {
    for (size_t i = 0; i < variant->n_records; i++) {
        *width = variant->records[i].counter.width;
        if (strcmp(variant->records[i].counter.name, name) == 0) {
            return sums;
        }
        sums += *width;
    }
    return NULL;
}

bool ll_retransmits(const ll_experiment *experiment) {
    bool found = false;
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const ll_variant *variant = &experiment->variants[v];
        for (size_t i = 0; i < variant->n_records; i++) {
            found |= strcmp(variant->records[i].counter.name, LL_STATISTIC_SYMBOLS_SENT) == 0;
        }
    }
    return found;
}

/* The second term of the margin allows for numbers of transmissions too rare to have been seen. */
static ll_interval mean_of_histogram(const int64_t *counts, size_t width, double n_frames) {
    double mean = 0;
    double square = 0;
    for (size_t i = 0; i < width; i++) {
        mean += (double)(i + 1) * (double)counts[i] / n_frames;
        square += (double)((i + 1) * (i + 1)) * (double)counts[i] / n_frames;
    }
    const double margin = normal_quantile * sqrt(fmax(square - mean * mean, 0) / n_frames) +
                          3 * (double)(width - 1) / n_frames;
    return (ll_interval){mean, fmax(mean - margin, 1), fmin(mean + margin, (double)width)};
}

void ll_add_throughput(const ll_variant *variant, const int64_t *sums, ll_result *result) {
    size_t width = 0;
    const int64_t *symbols = sums_of(variant, sums, LL_STATISTIC_SYMBOLS_SENT, &width);
    const int64_t *histogram = sums_of(variant, sums, LL_STATISTIC_TRANSMISSIONS_USED, &width);
    result->mean_transmissions = NAN;
    result->throughput = (ll_interval){NAN, NAN, NAN};
    if (!symbols || !histogram || *symbols <= 0 || !result->frames) {
        return;
    }
    const ll_interval used = mean_of_histogram(histogram, width, (double)result->frames);
    const double bits_per_symbol = (double)result->bits / (double)*symbols * used.value;
    result->mean_transmissions = used.value;
    /* A lost frame has used many transmissions, so the two errors are taken to add in full. */
    result->throughput = (ll_interval){bits_per_symbol * (1 - result->fer.value) / used.value,
                                       bits_per_symbol * (1 - result->fer.high) / used.high,
                                       bits_per_symbol * (1 - result->fer.low) / used.low};
}
