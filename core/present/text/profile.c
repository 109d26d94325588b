/* The time that each stage took. A stage that variants share has one row. */
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

enum {
    NUMBERS_WIDTH = 66
};

/* On the next line, if this one has no room. */
static void print_users(const table *t, const ll_stage_time *time) {
    char more[32] = "";
    const bool is_for_all = time->n_variants == t->info->n_variants;
    const char *first = is_for_all ? "all" : t->links[time->variant].caption;
    if (time->n_variants > 1 && !is_for_all) {
        (void)snprintf(more, sizeof more, " and %zu more", time->n_variants - 1);
    }
    if (t->info->n_variants == 1) {
        fputc('\n', t->file);
    } else if (NUMBERS_WIDTH + 2 + ll_width_of(first) + ll_width_of(more) <= t->page_width) {
        ll_print(t->file, "  %s%s\n", first, more);
    } else {
        fputc('\n', t->file);
        ll_print_wrapped(t->file, 4, "  for %s%s", first, more);
    }
}

void ll_text_write_profile(FILE *file, const ll_results *results) {
    const table t = ll_table_start(file, ll_results_experiment(results));
    const ll_stage_time *time = NULL;
    double total = 0;
    for (size_t i = 0; (time = ll_results_stage_time(results, i)); i++) {
        total += time->seconds;
    }
    ll_print(file, "\n%-26s %12s %9s %6s %9s%s\n", "stage", "frames", "seconds", "share", "ns/bit",
             t.info->n_variants > 1 ? "  variants" : "");
    for (size_t i = 0; (time = ll_results_stage_time(results, i)); i++) {
        const ll_variant_info *variant = t.info->variants[time->variant];
        const ll_stage_info *stage = variant->stages[time->stage];
        const char *name = stage->id ? stage->id : stage->component->kind;
        const double bits = fmax((double)time->frames * (double)variant->n_bits, 1);
        ll_print(file, "%s %-*s %12" PRIu64 " %9.3f %5.1f%% %9.3f", name,
                 (int)fmax(25 - ll_width_of(name), 0), stage->component->type, time->frames,
                 time->seconds, total > 0 ? 100 * time->seconds / total : 0,
                 time->seconds / bits * 1e9);
        print_users(&t, time);
    }
    const ll_network_load *load = ll_results_network_load(results);
    if (load->n_results) {
        ll_print(file,
                 "rank 0 spent %.2g%% of %.1f s on the other ranks: %" PRIu64
                 " parcels, at %.0f us each\n",
                 100 * load->busy_seconds / load->seconds, load->seconds, load->n_results,
                 1e6 * load->busy_seconds / (double)load->n_results);
    }
}
