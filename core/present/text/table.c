/* The tables of error rates and of throughput. */
#include "host/wiring/wiring.h"
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

/* Each with the space before it. A point such as -10.125 takes one column more than the others. */
enum {
    POINT_WIDTH = 7,
    RATE_WIDTH = 10,
    INTERVAL_WIDTH = 18,
    ITERATIONS_WIDTH = 6,
    SPEED_WIDTH = 7,
    LEAST_FRAMES_WIDTH = 7,
    MOST_FRAMES_WIDTH = 11,
    LEAST_LOST_WIDTH = 6,
    MOST_LOST_WIDTH = 8,
};

static int width_of_count(uint64_t count) {
    return snprintf(NULL, 0, " %" PRIu64, count);
}

static bool take(int *room, int width) {
    const bool fits = width <= *room;
    *room -= fits ? width : 0;
    return fits;
}

static void widen(int *width, int most, int *room) {
    while (*width < most && take(room, 1)) {
        ++*width;
    }
}

/* What every row needs comes first. The rest gets the room that is left, in the order of its use.
 */
table ll_table_start(FILE *file, const ll_experiment *experiment) {
    const ll_experiment_info *info = ll_experiment_describe(experiment);
    table t = {.file = file,
               .info = info,
               .links = experiment->description.links,
               .page_width = ll_page_width(file),
               .frames_width = LEAST_FRAMES_WIDTH,
               .lost_width = LEAST_LOST_WIDTH};
    uint64_t most_frames = 0;
    size_t longest = strlen("variant");
    for (size_t v = 0; v < info->n_variants; v++) {
        const uint64_t max_frames = info->variants[v]->until->max_frames;
        most_frames = max_frames > most_frames ? max_frames : most_frames;
        longest = ll_larger(longest, (size_t)ll_width_of(t.links[v].caption));
        t.shows_iterations |= experiment->variants[v].iterations != NULL;
    }
    int room = t.page_width - POINT_WIDTH - t.frames_width - t.lost_width - 2 * RATE_WIDTH -
               INTERVAL_WIDTH - (t.shows_iterations ? ITERATIONS_WIDTH : 0);
    if (info->n_variants > 1) {
        t.is_numbered = longest >= (size_t)room;
        t.label_width = (int)(t.is_numbered ? strlen("variant") : longest) + 1;
        room -= t.label_width;
    }
    widen(&t.frames_width, (int)fmin(width_of_count(most_frames), MOST_FRAMES_WIDTH), &room);
    t.shows_speed = take(&room, SPEED_WIDTH);
    t.shows_both_intervals = take(&room, INTERVAL_WIDTH);
    widen(&t.lost_width, MOST_LOST_WIDTH, &room);
    widen(&t.frames_width, MOST_FRAMES_WIDTH, &room);
    return t;
}

static void print_padded(const table *t, const char *label) {
    if (t->label_width) {
        ll_print(t->file, "%s%*s", label, t->label_width - ll_width_of(label), "");
    }
}

static void print_label(const table *t, size_t variant) {
    if (t->is_numbered) {
        ll_print(t->file, "#%-*zu", t->label_width - 1, variant + 1);
    } else {
        print_padded(t, t->links[variant].caption);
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
    if (result) {
        print_label(t, result->variant);
        print_number(t->file, 6, shows_esn0(t->info) ? result->esn0_db : result->ebn0_db);
    } else {
        print_padded(t, "variant");
        ll_print(t->file, "%6s", ll_axis_name(shows_esn0(t->info)));
    }
}

/* One that is too long for its column is rounded to thousands, millions and so on. */
static void print_count(FILE *file, int width, uint64_t count) {
    if (width_of_count(count) <= width) {
        ll_print(file, "%*" PRIu64, width, count);
        return;
    }
    const char *unit = "kMGTPE";
    for (count = (count + 500) / 1000; width_of_count(count) >= width; unit++) {
        count = (count + 500) / 1000;
    }
    ll_print(file, "%*" PRIu64 "%c", width - 1, count, *unit);
}

static int print_counts(const table *t, const ll_result *result) {
    ll_table_start_row(t, result);
    print_count(t->file, t->frames_width, result->frames);
    print_count(t->file, t->lost_width, result->frame_errors);
    return t->label_width + POINT_WIDTH + t->frames_width + t->lost_width;
}

int ll_text_start_row(FILE *file, const ll_experiment *experiment, const ll_result *result,
                      int room) {
    const table t = ll_table_start(file, experiment);
    const bool fits = t.label_width + POINT_WIDTH + t.frames_width + t.lost_width <= room;
    return fits ? print_counts(&t, result) : 0;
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
    return t->shows_both_intervals || is_ber == (t->info->variants[0]->target_ber > 0);
}

void ll_text_write_header(FILE *file, const ll_experiment *experiment) {
    const table t = ll_table_start(file, experiment);
    const char *interval = " [95% interval]   ";
    for (size_t v = 0; t.is_numbered && v < t.info->n_variants; v++) {
        ll_print_wrapped(file, 4, "#%zu: %s", v + 1, t.links[v].caption);
    }
    ll_table_start_row(&t, NULL);
    ll_print(file, "%*s%*s  %-8s%s  %-8s%s%s%s\n", t.frames_width, "frames", t.lost_width, "lost",
             "FER", shows_interval(&t, false) ? interval : "", "BER",
             shows_interval(&t, true) ? interval : "", t.shows_iterations ? "  iter" : "",
             t.shows_speed ? "   Mb/s" : "");
}

void ll_text_write_row(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const table t = ll_table_start(file, experiment);
    (void)print_counts(&t, result);
    print_rate(file, &result->fer, shows_interval(&t, false));
    print_rate(file, &result->ber, shows_interval(&t, true));
    if (t.shows_iterations && result->mean_iterations >= 99.995) {
        ll_print(file, " %5.0f", result->mean_iterations);
    } else if (t.shows_iterations) {
        print_number(file, ITERATIONS_WIDTH, round(result->mean_iterations * 100) / 100);
    }
    if (t.shows_speed) {
        ll_print(file, " %6.*f", result->mbps < 1000, result->mbps);
    }
    fputc('\n', file);
    if (!result->finished) {
        ll_print(file, "%*s(unfinished)\n", t.label_width + POINT_WIDTH, "");
    }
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
            fputs("\nEb is the energy of one transmission. The FER is what is lost after the "
                  "last.\nThe throughput counts the bits of right frames, for each symbol sent.\n",
                  file);
            ll_table_start_row(&t, NULL);
            ll_print(file, " %13s %10s [95%% interval]\n", "transmissions", "throughput");
        }
        has_begun = true;
        ll_table_start_row(&t, result);
        ll_print(file, " %13.3f %10.4f [%.4f %.4f]\n", result->mean_transmissions,
                 result->throughput.value, result->throughput.low, result->throughput.high);
    }
}
