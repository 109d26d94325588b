/* The stages' own statistics: a table for each, with a row for each result and a column for each
 * index. Their forms say all that is known of them. */
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

enum {
    COLUMN_WIDTH = 10,
    MAX_COLUMNS = 40, /* over all the blocks of one table */
};

/* What the rows of one table have in common. */
typedef struct subject {
    const ll_stage_info *stage;
    const ll_statistic_form *form;
    size_t ordinal; /* among the like statistics of one chain */
} subject;

static const ll_stage_info *stage_of(const table *t, const ll_result *result, size_t index) {
    return t->info->variants[result->variant]->stages[result->statistics[index]->stage];
}

static bool is_alike(const table *t, const subject *s, const ll_result *result, size_t index) {
    const ll_statistic *statistic = result->statistics[index];
    const ll_statistic_form *form = statistic->form;
    const bool columns_agree = form->first_index == s->form->first_index &&
                               form->flags == s->form->flags &&
                               (!(form->flags & LL_OPEN_ENDED) || form->width == s->form->width);
    return stage_of(t, result, index)->component == s->stage->component && columns_agree &&
           strcmp(form->name, s->form->name) == 0 && strcmp(form->title, s->form->title) == 0;
}

static subject subject_of(const table *t, const ll_result *result, size_t index) {
    subject s = {stage_of(t, result, index), result->statistics[index]->form, 0};
    for (size_t i = 0; i < index; i++) {
        s.ordinal += is_alike(t, &s, result, i);
    }
    return s;
}

/* NULL if the result has none on this subject. */
static const ll_statistic *statistic_on(const table *t, const subject *s, const ll_result *result) {
    size_t n_seen = 0;
    for (size_t i = 0; i < result->n_statistics; i++) {
        if (is_alike(t, s, result, i) && n_seen++ == s->ordinal) {
            return result->statistics[i];
        }
    }
    return NULL;
}

/* A histogram ends with its last column that holds anything. */
static size_t count_columns(const table *t, const subject *s, const ll_results *results) {
    size_t count = 1;
    for (size_t r = 0; r < ll_results_count(results); r++) {
        const ll_statistic *statistic = statistic_on(t, s, ll_results_at(results, r));
        for (size_t i = count; statistic && i < statistic->form->width; i++) {
            count = statistic->sums[i] || !(s->form->flags & LL_AS_SHARES) ? i + 1 : count;
        }
    }
    return count;
}

static void print_value(FILE *file, double value) {
    if (isnan(value)) {
        ll_print(file, "%*s", COLUMN_WIDTH, "-");
    } else if (value == 0 || fabs(value) >= 1) {
        ll_print(file, " %*.4g", COLUMN_WIDTH - 1, value);
    } else {
        ll_print(file, " %*.2e", COLUMN_WIDTH - 1, value);
    }
}

static void print_block(const table *t, const subject *s, const ll_results *results, size_t first,
                        size_t end) {
    ll_table_start_row(t, NULL);
    for (size_t i = first; i < end; i++) {
        const bool is_open = (s->form->flags & LL_OPEN_ENDED) && i + 1 == s->form->width;
        if (*s->form->index) {
            ll_print(t->file, "%*" PRId64 "%s", COLUMN_WIDTH - is_open,
                     s->form->first_index + (int64_t)i, is_open ? "+" : "");
        } else {
            ll_print(t->file, "%*s", COLUMN_WIDTH, "value");
        }
    }
    fputc('\n', t->file);
    for (size_t r = 0; r < ll_results_count(results); r++) {
        const ll_statistic *statistic = statistic_on(t, s, ll_results_at(results, r));
        if (statistic && first < statistic->form->width) {
            ll_table_start_row(t, ll_results_at(results, r));
            for (size_t i = first; i < end && i < statistic->form->width; i++) {
                print_value(t->file, statistic->values[i]);
            }
            fputc('\n', t->file);
        }
    }
}

static void print_subject(const table *t, const subject *s, const ll_results *results) {
    const ll_stage_info *stage = s->stage;
    fputc('\n', t->file);
    ll_print_wrapped(t->file, 2, "%s %s: %s%s%s", stage->id ? stage->id : stage->component->kind,
                     stage->component->type, s->form->title, *s->form->index ? ", by " : "",
                     s->form->index);
    const size_t n_in_block = (size_t)(t->page_width - t->label_width - 7) / COLUMN_WIDTH;
    const size_t n_columns = count_columns(t, s, results);
    const size_t n_shown = n_columns < MAX_COLUMNS ? n_columns : MAX_COLUMNS;
    for (size_t first = 0; first < n_shown; first += n_in_block) {
        print_block(t, s, results, first,
                    first + n_in_block < n_shown ? first + n_in_block : n_shown);
    }
    if (n_shown < n_columns) {
        ll_print(t->file, "and %zu more, which --statistics FILE writes\n", n_columns - n_shown);
    }
}

static bool came_before(const table *t, const subject *s, const ll_results *results, size_t row) {
    for (size_t r = 0; r < row; r++) {
        if (statistic_on(t, s, ll_results_at(results, r))) {
            return true;
        }
    }
    return false;
}

void ll_text_write_statistics(FILE *file, const ll_results *results) {
    const table t = ll_table_start(file, ll_results_experiment(results));
    ll_text_write_failures(file, results);
    ll_text_write_throughput(file, results);
    for (size_t r = 0; r < ll_results_count(results); r++) {
        const ll_result *result = ll_results_at(results, r);
        for (size_t i = 0; i < result->n_statistics; i++) {
            const subject s = subject_of(&t, result, i);
            if (!result->statistics[i]->has_column && !ll_counts_failures(result->statistics[i]) &&
                !came_before(&t, &s, results, r)) {
                print_subject(&t, &s, results);
            }
        }
    }
}
