/* What a person sees of a run: heading, table and progress. */
#include "cli/cli.h"

#include <inttypes.h>
#include <math.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum {
    FULL_ROW_WIDTH = 95 /* without the label. Where that is too much, one interval is left out */
};

static bool was_said_before(const ll_experiment_info *info, size_t variant,
                            const ll_stage_info *stage) {
    for (size_t v = 0; v < variant; v++) {
        for (size_t i = 0; i < info->variants[v]->n_stages; i++) {
            const ll_stage_info *earlier = info->variants[v]->stages[i];
            if (earlier->component == stage->component &&
                strcmp(earlier->notes, stage->notes) == 0) {
                return true;
            }
        }
    }
    return false;
}

void print_heading(const invocation *call, const ll_experiment_info *info, size_t n_threads) {
    fprintf(stderr, "%s: ", info->name);
    if (info->n_variants == 1) {
        fprintf(stderr, "%zu bits at rate %.4g", info->variants[0]->n_bits,
                info->variants[0]->rate);
    } else {
        fprintf(stderr, "%zu variants", info->n_variants);
    }
    fprintf(stderr, ", %zu thread%s, %s\n", n_threads, plural(n_threads),
            ll_context_isa(call->context));
    for (size_t v = 0; v < info->n_variants; v++) {
        const ll_variant_info *variant = info->variants[v];
        for (size_t i = 0; i < variant->n_stages; i++) {
            const ll_stage_info *stage = variant->stages[i];
            if (*stage->notes && !was_said_before(info, v, stage)) {
                fprintf(stderr, "%s %s%s%s: %s\n", stage->component->kind, stage->component->type,
                        v ? " of " : "", v ? variant->label : "", stage->notes);
            }
        }
    }
}

int width_of(const char *text) {
    int width = 0;
    for (; *text; text++) {
        width += (*text & 0xC0) != 0x80;
    }
    return width;
}

table table_start(FILE *file, const ll_experiment_info *info) {
    table t = {.file = file, .info = info};
    for (size_t v = 0; info->n_variants > 1 && v < info->n_variants; v++) {
        const int width = (int)fmax(width_of(info->variants[v]->label), width_of("variant"));
        t.label_width = width > t.label_width ? width : t.label_width;
    }
    return t;
}

static void print_label(const table *t, const char *label) {
    if (t->label_width) {
        fprintf(t->file, "%s%*s", label, t->label_width + 1 - width_of(label), "");
    }
}

static bool shows_esn0(const ll_experiment_info *info) {
    return info->variants[0]->points_are_esn0;
}

static void print_number(FILE *file, int width, double value) {
    if (isnan(value)) {
        fprintf(file, "%*s", width, "-");
    } else {
        /* Two decimals, or as many more as the value was given with. */
        const bool needs_more = fabs(value * 100 - round(value * 100)) > 1e-6 &&
                                fabs(value * 1000 - round(value * 1000)) < 1e-6;
        fprintf(file, "%*.*f", width, needs_more ? 3 : 2, value);
    }
}

const char *axis_name(bool is_esn0) {
    return is_esn0 ? "Es/N0" : "Eb/N0";
}

void print_point(FILE *file, const ll_experiment_info *info, const ll_result *result) {
    print_number(file, 6,
                 info->variants[result->variant]->points_are_esn0 ? result->esn0_db
                                                                  : result->ebn0_db);
}

void table_start_row(const table *t, const ll_result *result) {
    print_label(t, result ? t->info->variants[result->variant]->label : "variant");
    if (result) {
        print_number(t->file, 6, shows_esn0(t->info) ? result->esn0_db : result->ebn0_db);
    } else {
        fprintf(t->file, "%6s", axis_name(shows_esn0(t->info)));
    }
}

/* No errors give an upper bound, not a rate of 0. */
static void print_rate(FILE *file, const ll_interval *rate, bool with_interval) {
    fprintf(file, " %c%.2e", rate->value > 0 ? ' ' : '<',
            rate->value > 0 ? rate->value : rate->high);
    if (with_interval && rate->value > 0) {
        fprintf(file, " [%.1e %.1e]", rate->low, rate->high);
    } else if (with_interval) {
        fprintf(file, "%18s", "");
    }
}

void table_add_row(table *t, const ll_result *result) {
    const bool has_room = t->label_width + 1 + FULL_ROW_WIDTH <= PAGE_WIDTH;
    const bool aims_at_ber = t->info->variants[0]->target_ber > 0;
    const bool bounds_fer = has_room || !aims_at_ber;
    const bool bounds_ber = has_room || aims_at_ber;
    if (!t->has_rows) {
        const char *interval = " [95% interval]   ";
        table_start_row(t, NULL);
        fprintf(t->file, " %10s %7s  %-8s%s  %-8s%s %5s %7s\n", "frames", "lost", "FER",
                bounds_fer ? interval : "", "BER", bounds_ber ? interval : "", "iter", "Mb/s");
        t->has_rows = true;
    }
    table_start_row(t, result);
    fprintf(t->file, " %10" PRIu64 " %7" PRIu64, result->frames, result->frame_errors);
    print_rate(t->file, &result->fer, bounds_fer);
    print_rate(t->file, &result->ber, bounds_ber);
    print_number(t->file, 6, round(result->mean_iterations * 100) / 100);
    fprintf(t->file, " %7.1f%s\n", result->mbps, result->finished ? "" : " (unfinished)");
}

void print_targets(FILE *file, const ll_experiment_info *info, const ll_results *results) {
    for (size_t v = 0; v < info->n_variants; v++) {
        const ll_variant_info *variant = info->variants[v];
        const double target = fmax(variant->target_fer, variant->target_ber);
        if (target <= 0) {
            continue;
        }
        fprintf(file, "%s%s%s %.3g ", info->n_variants > 1 ? variant->label : "",
                info->n_variants > 1 ? ": " : "", variant->target_fer > 0 ? "FER" : "BER", target);
        const ll_crossing crossing = ll_results_crossing(results, v);
        const ll_interval db = crossing.db;
        const char *axis = axis_name(variant->points_are_esn0);
        if (!isfinite(db.value)) {
            fputs(db.value < 0 ? "is met at the lowest point already"
                               : "is not shown to be met at any point",
                  file);
        } else if (crossing.is_bracket) {
            fprintf(file, "needs %s between %.3f and %.3f dB", axis, db.low, db.high);
        } else {
            fprintf(file, "needs %s %.3f dB [%.3f %.3f]", axis, db.value, db.low, db.high);
        }
        fputs(crossing.needs_points ? "; add points there to tell more\n" : "\n", file);
    }
}

static void write_time_left(char *text, size_t text_bytes, double seconds) {
    if (isnan(seconds)) {
        *text = '\0';
    } else if (seconds < 100) {
        (void)snprintf(text, text_bytes, ", %.0f s left", ceil(seconds));
    } else if (seconds < 6000) {
        (void)snprintf(text, text_bytes, ", %.0f min left", seconds / 60);
    } else {
        (void)snprintf(text, text_bytes, ", %.1f h left", seconds / 3600);
    }
}

void show_progress(const ll_experiment_info *info, const ll_progress *progress) {
    const ll_result *result = progress->result;
    char left[64];
    char line[256];
    write_time_left(left, sizeof left, progress->seconds_left);
    (void)snprintf(line, sizeof line,
                   "%6.2f %10" PRIu64 " %7" PRIu64 "  point %zu of %zu: %.0f%%%s, %.1f Mb/s",
                   shows_esn0(info) ? result->esn0_db : result->ebn0_db, result->frames,
                   result->frame_errors, progress->point + 1, progress->n_points,
                   100 * progress->fraction, left, result->mbps);
    /* A line that wrapped could not be written over. */
    struct winsize window = {0};
    const bool knows_width = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    const int room = (knows_width ? window.ws_col : 80) - 1;
    const int indent = info->n_variants > 1 ? table_start(NULL, info).label_width + 1 : 0;
    const bool has_room = indent + (int)strlen(line) <= room;
    fprintf(stderr, "\r%-*s%.*s\033[K", has_room ? indent : 0,
            has_room && indent ? info->variants[result->variant]->label : "", room, line);
}

void hide_progress(void) {
    fputs("\r\033[K", stderr);
}
