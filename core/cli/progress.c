/* What a person sees before and during a run: its heading, and a line of progress. */
#include "cli/cli.h"

#include <sys/ioctl.h>
#include <unistd.h>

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

void show_progress(const ll_experiment *experiment, const ll_progress *progress) {
    char left[64];
    char of_all[32] = " of the search";
    char line[256];
    if (!ll_experiment_describe(experiment)
             ->variants[progress->result->variant]
             ->points_are_searched) {
        (void)snprintf(of_all, sizeof of_all, " of %zu", progress->n_points);
    }
    write_time_left(left, sizeof left, progress->seconds_left);
    (void)snprintf(line, sizeof line, "  point %zu%s: %.0f%%%s, %.1f Mb/s", progress->point + 1,
                   of_all, 100 * progress->fraction, left, progress->result->mbps);
    /* A line that wrapped could not be written over. */
    struct winsize window = {0};
    const bool knows_width = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    int room = (knows_width ? window.ws_col : 80) - 1;
    fputc('\r', stderr);
    room -= ll_text_start_row(stderr, experiment, progress->result, room);
    fprintf(stderr, "%.*s\033[K", room, line);
}

void hide_progress(void) {
    fputs("\r\033[K", stderr);
}
