/* Counts of failed checks. They mostly repeat the lost frames, so a table of them would say little.
 */
#include "present/text/text.h"
#include "study/results/results.h"

#include <inttypes.h>

bool ll_counts_failures(const ll_statistic *statistic) {
    const char *last_word = strrchr(statistic->form->name, '_');
    return !statistic->has_column && statistic->form->width == 1 && !*statistic->form->index &&
           (ll_same_name(last_word, "_failures") || ll_same_name(last_word, "_errors"));
}

static const char *count_in_words(ll_arena *arena, const ll_series *series, size_t which) {
    int64_t sum = 0;
    for (size_t p = 0; p < series->count; p++) {
        sum += series->items[p]->result.statistics[which]->sums[0];
    }
    char *words = ll_format(arena, "%" PRId64 " %s", sum,
                            series->items[0]->result.statistics[which]->form->name);
    for (char *c = words; (c = strchr(c, '_'));) {
        *c = ' ';
    }
    words[strlen(words) - (sum == 1)] = '\0'; /* the plural's s */
    return words;
}

static void print_variant(const table *t, ll_arena *arena, const ll_series *series, size_t v) {
    const ll_result *first = &series->items[0]->result;
    const ll_variant_info *variant = t->info->variants[v];
    const char **counts = LL_NEW(arena, const char *, variant->n_stages);
    size_t n_stages = 0;
    uint64_t frames = 0;
    for (size_t i = 0; i < first->n_statistics; i++) {
        const size_t stage = first->statistics[i]->stage;
        if (ll_counts_failures(first->statistics[i])) {
            n_stages += !counts[stage];
            counts[stage] = ll_join(arena, counts[stage], ", ", count_in_words(arena, series, i));
        }
    }
    for (size_t p = 0; p < series->count; p++) {
        frames += series->items[p]->result.frames;
    }
    for (size_t i = 0; i < variant->n_stages; i++) {
        const ll_stage_info *stage = variant->stages[i];
        const char *who = !t->label_width  ? ""
                          : t->is_numbered ? ll_format(arena, "#%zu", v + 1)
                                           : t->links[v].caption;
        if (counts[i] && (n_stages > 1 || !*who)) {
            who = ll_join(arena, who, ", ", stage->id ? stage->id : stage->component->type);
        }
        if (counts[i]) {
            ll_print_wrapped(t->file, 2, "%s: %s in %" PRIu64 " frames", who, counts[i], frames);
        }
    }
}

void ll_text_write_failures(FILE *file, const ll_results *results) {
    ll_error ignored;
    LL_IF_MEMORY_RUNS_OUT(&ignored) {
        fputs("no statistics: out of memory\n", file);
        return;
    }
    const table t = ll_table_start(file, results->experiment);
    ll_arena arena = {0};
    for (size_t v = 0; v < t.info->n_variants; v++) {
        if (results->series[v].count) {
            print_variant(&t, &arena, &results->series[v], v);
        }
    }
    ll_arena_free(&arena);
}
