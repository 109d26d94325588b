/* The table of estimates, and the error patterns behind them. */
#include "study/estimates/estimates.h"
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

enum {
    MOST_PATTERNS = 8,
    MOST_POSITIONS = 4,
};

static double db_of(const ll_variant_info *variant, const ll_result *result) {
    return variant->points_are_esn0 ? result->esn0_db : result->ebn0_db;
}

/* A variant's rows come together, so its name can stand above them. */
static void print_titles(FILE *file, const ll_experiment *experiment, size_t variant) {
    const ll_link *link = &experiment->description.links[variant];
    if (experiment->description.n_links > 1) {
        fputs(variant ? "\n" : "", file);
        ll_print_wrapped(file, 2, "%s", link->caption);
    }
    ll_print(file, "%6s  %-8s %-17s  %-8s %8s %8s\n", ll_axis_name(link->info.points_are_esn0),
             "FER", "[95% interval]", "BER", "frames", "to count");
}

void ll_text_write_estimate(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const ll_experiment_info *info = ll_experiment_describe(experiment);
    const ll_variant_info *variant = info->variants[result->variant];
    const ll_estimate *estimate = result->estimate;
    if (!estimate) {
        return;
    }
    if (!(db_of(variant, result) > variant->points_db[0])) {
        print_titles(file, experiment, result->variant);
    }
    ll_print_point(file, info, result);
    if (estimate->standing == LL_WITHHELD) {
        ll_print(file, "  %-26s  %-8s %8.1e %8s", "-", "-", (double)result->frames, "-");
    } else {
        ll_print(file, "  %.2e [%.1e %.1e]  %.2e %8.1e %8.1e", result->fer.value, result->fer.low,
                 result->fer.high, result->ber.value, (double)result->frames,
                 estimate->plain_frames);
    }
    ll_print(file, "  %s\n", ll_standing_name(estimate->standing));
    if (*estimate->reason) {
        ll_print_wrapped(file, 8, "        %s", estimate->reason);
    }
}

static void print_pattern(FILE *file, const ll_pattern *pattern, bool has_checks) {
    ll_print(file, "%5.0f%% %7zu", 100 * pattern->share, pattern->weight);
    if (has_checks && pattern->failed_checks >= 0) {
        ll_print(file, " %7" PRId64, pattern->failed_checks);
    } else if (has_checks) {
        ll_print(file, " %7s", "-");
    }
    ll_print(file, " %10.1f %7zu%c %8" PRIu64 " ", pattern->mean_bit_errors, pattern->n_distinct,
             pattern->n_distinct == LL_MAX_DISTINCT ? '+' : ' ', pattern->example);
    const size_t n_shown = ll_smaller(pattern->n_positions, MOST_POSITIONS);
    for (size_t i = 0; i < n_shown; i++) {
        ll_print(file, " %" PRIu32, pattern->positions[i]);
    }
    fputs(pattern->example_bit_errors > n_shown ? " ...\n" : "\n", file);
}

static void print_patterns(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const ll_link *link = &experiment->description.links[result->variant];
    const ll_estimate *estimate = result->estimate;
    const double db = db_of(&link->info, result);
    char point[32] = "";
    bool has_checks = false;
    double share_left = 1;
    for (size_t i = 0; i < estimate->n_patterns; i++) {
        has_checks |= estimate->patterns[i]->failed_checks >= 0;
    }
    if (!isnan(db)) {
        (void)snprintf(point, sizeof point, " at %g dB", db);
    }
    fputc('\n', file);
    ll_print_wrapped(
        file, 2, "%s%s%s%s:", experiment->description.n_links > 1 ? link->caption : "",
        experiment->description.n_links > 1 ? ": " : "",
        has_checks ? "the trapping sets that are lost" : "the code words that are decoded", point);
    ll_print(file, "%6s %7s%s %10s %8s %8s  %s\n", "share", "weight", has_checks ? "  checks" : "",
             "bit errors", "distinct", "pattern", "its wrong data bits");
    for (size_t i = 0; i < ll_smaller(estimate->n_patterns, MOST_PATTERNS); i++) {
        print_pattern(file, estimate->patterns[i], has_checks);
        share_left -= estimate->patterns[i]->share;
    }
    if (share_left >= 0.005) {
        ll_print(file, "%5.0f%%  others\n", 100 * share_left);
    }
}

void ll_text_write_patterns(FILE *file, const ll_results *results) {
    for (size_t v = 0; v < results->experiment->description.n_links; v++) {
        const ll_result *last = ll_last_with_patterns(results, v);
        if (last) {
            print_patterns(file, results->experiment, last);
        }
    }
}
