/* The table of error rates, and the noise levels that reach a target. */
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

enum {
    FULL_ROW_WIDTH = 95 /* without the label. Where that is too much, one interval is left out */
};

int ll_text_label_width(const ll_experiment_info *info) {
    int width = 0;
    for (size_t v = 0; info->n_variants > 1 && v < info->n_variants; v++) {
        width =
            (int)fmax(width, fmax(ll_width_of(info->variants[v]->label), ll_width_of("variant")));
    }
    return width;
}

table ll_table_start(FILE *file, const ll_experiment *experiment) {
    const ll_experiment_info *info = ll_experiment_describe(experiment);
    return (table){file, info, ll_text_label_width(info)};
}

static void print_label(const table *t, const char *label) {
    if (t->label_width) {
        ll_print(t->file, "%s%*s", label, t->label_width + 1 - ll_width_of(label), "");
    }
}

static bool shows_esn0(const ll_experiment_info *info) {
    return info->variants[0]->points_are_esn0;
}

static void print_number(FILE *file, int width, double value) {
    if (isnan(value)) {
        ll_print(file, "%*s", width, "-");
    } else {
        /* Two decimals, or as many more as the value was given with. */
        const bool needs_more = fabs(value * 100 - round(value * 100)) > 1e-6 &&
                                fabs(value * 1000 - round(value * 1000)) < 1e-6;
        ll_print(file, "%*.*f", width, needs_more ? 3 : 2, value);
    }
}

const char *ll_axis_name(bool is_esn0) {
    return is_esn0 ? "Es/N0" : "Eb/N0";
}

void ll_print_point(FILE *file, const ll_experiment_info *info, const ll_result *result) {
    print_number(file, 6,
                 info->variants[result->variant]->points_are_esn0 ? result->esn0_db
                                                                  : result->ebn0_db);
}

void ll_table_start_row(const table *t, const ll_result *result) {
    print_label(t, result ? t->info->variants[result->variant]->label : "variant");
    if (result) {
        print_number(t->file, 6, shows_esn0(t->info) ? result->esn0_db : result->ebn0_db);
    } else {
        ll_print(t->file, "%6s", ll_axis_name(shows_esn0(t->info)));
    }
}

/* No errors give an upper bound, not a rate of 0. */
static void print_rate(FILE *file, const ll_interval *rate, bool with_interval) {
    ll_print(file, " %c%.2e", rate->value > 0 ? ' ' : '<',
             rate->value > 0 ? rate->value : rate->high);
    if (with_interval && rate->value > 0) {
        ll_print(file, " [%.1e %.1e]", rate->low, rate->high);
    } else if (with_interval) {
        ll_print(file, "%18s", "");
    }
}

static bool shows_interval(const table *t, bool is_ber) {
    const bool has_room = t->label_width + 1 + FULL_ROW_WIDTH <= PAGE_WIDTH;
    return has_room || is_ber == (t->info->variants[0]->target_ber > 0);
}

void ll_text_write_header(FILE *file, const ll_experiment *experiment) {
    const table t = ll_table_start(file, experiment);
    const char *interval = " [95% interval]   ";
    ll_table_start_row(&t, NULL);
    ll_print(file, " %10s %7s  %-8s%s  %-8s%s %5s %7s\n", "frames", "lost", "FER",
             shows_interval(&t, false) ? interval : "", "BER",
             shows_interval(&t, true) ? interval : "", "iter", "Mb/s");
}

void ll_text_write_row(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const table t = ll_table_start(file, experiment);
    ll_table_start_row(&t, result);
    ll_print(file, " %10" PRIu64 " %7" PRIu64, result->frames, result->frame_errors);
    print_rate(file, &result->fer, shows_interval(&t, false));
    print_rate(file, &result->ber, shows_interval(&t, true));
    print_number(file, 6, round(result->mean_iterations * 100) / 100);
    ll_print(file, " %7.1f%s\n", result->mbps, result->finished ? "" : " (unfinished)");
}

void ll_text_write_throughput(FILE *file, const ll_results *results) {
    const table t = ll_table_start(file, ll_results_experiment(results));
    bool has_begun = false;
    for (size_t r = 0; r < ll_results_count(results); r++) {
        const ll_result *result = ll_results_at(results, r);
        if (isnan(result->mean_transmissions)) {
            continue;
        }
        if (!has_begun) {
            fputs("\nEb is the energy of one transmission, and the FER is what is lost after the "
                  "last.\nThe throughput counts the bits of right frames, for each symbol sent.\n",
                  file);
            ll_table_start_row(&t, NULL);
            ll_print(file, " %14s %11s [95%% interval]\n", "transmissions", "throughput");
        }
        has_begun = true;
        ll_table_start_row(&t, result);
        ll_print(file, " %14.3f %11.4f [%.4f %.4f]\n", result->mean_transmissions,
                 result->throughput.value, result->throughput.low, result->throughput.high);
    }
}

void ll_text_write_targets(FILE *file, const ll_results *results) {
    const ll_experiment_info *info = ll_experiment_describe(ll_results_experiment(results));
    for (size_t v = 0; v < info->n_variants; v++) {
        const ll_variant_info *variant = info->variants[v];
        const double target = fmax(variant->target_fer, variant->target_ber);
        if (target <= 0) {
            continue;
        }
        ll_print(file, "%s%s%s %.3g ", info->n_variants > 1 ? variant->label : "",
                 info->n_variants > 1 ? ": " : "", variant->target_fer > 0 ? "FER" : "BER", target);
        const ll_crossing crossing = ll_results_crossing(results, v);
        const ll_interval db = crossing.db;
        const char *axis = ll_axis_name(variant->points_are_esn0);
        if (!isfinite(db.value)) {
            fputs(db.value < 0 ? "is met at the lowest point already"
                               : "is not shown to be met at any point",
                  file);
        } else if (crossing.is_bracket) {
            ll_print(file, "needs %s between %.3f and %.3f dB", axis, db.low, db.high);
        } else {
            ll_print(file, "needs %s %.3f dB [%.3f %.3f]", axis, db.value, db.low, db.high);
        }
        fputs(crossing.needs_points ? "; add points there to tell more\n" : "\n", file);
    }
}
