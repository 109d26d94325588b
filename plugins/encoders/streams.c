#include "encoders/streams.h"

enum {
    MAX_PERIOD = 4096
};

static bool is_flat(const ll_value *patterns, size_t n_rows) {
    bool fits = patterns->n_items > n_rows && patterns->n_items % n_rows == 0;
    for (size_t i = 0; i < patterns->n_items; i++) {
        fits &= strlen(patterns->items[i]->text) == 1;
    }
    return fits;
}

const ll_value *patterns_as_rows(ll_config *config, const ll_value *patterns, size_t n_rows) {
    if (!is_flat(patterns, n_rows)) {
        return patterns;
    }
    const size_t period = patterns->n_items / n_rows;
    ll_value *values = config->host->allocate(config, n_rows + 1, sizeof *values);
    const ll_value **rows = config->host->allocate(config, n_rows, sizeof(const ll_value *));
    char *digits = config->host->allocate(config, n_rows, period + 1);
    if (!values || !rows || !digits) {
        return NULL;
    }
    for (size_t row = 0; row < n_rows; row++, digits += period + 1) {
        for (size_t step = 0; step < period; step++) {
            digits[step] = *patterns->items[step * n_rows + row]->text;
        }
        values[row].text = digits;
        rows[row] = &values[row];
    }
    values[n_rows] = (ll_value){.present = true, .n_items = n_rows, .items = rows};
    return &values[n_rows];
}

bool check_patterns(ll_config *config, const char *parameter, const ll_value *patterns,
                    size_t n_rows, const char *rows_in_words) {
    const ll_host *host = config->host;
    if (patterns->present && patterns->n_items != n_rows) {
        host->refuse(config, parameter, "puncture needs %zu rows, not %zu\ngive %s", n_rows,
                     patterns->n_items, rows_in_words);
        return false;
    }
    for (size_t i = 0; i < patterns->n_items; i++) {
        const char *row = patterns->items[i]->text;
        const size_t period = strlen(patterns->items[0]->text);
        if (!*row || row[strspn(row, "01")] || strlen(row) > MAX_PERIOD) {
            host->refuse(config, parameter,
                         "row %zu of puncture cannot be \"%.40s\"\nwrite up to %d digits like "
                         "\"10\", with 1 for a step that is kept",
                         i + 1, row, MAX_PERIOD);
            return false;
        }
        if (strlen(row) != period) {
            host->refuse(config, parameter,
                         "row %zu of puncture has %zu digits, and the first has %zu\ngive every "
                         "row one length",
                         i + 1, strlen(row), period);
            return false;
        }
    }
    return true;
}

void puncture_streams(stream_set *streams, const ll_value *patterns) {
    for (size_t i = 0; i < patterns->n_items; i++) {
        streams->items[i].pattern = patterns->items[i]->text;
    }
}

static bool is_sent(const stream *s, size_t step) {
    return pattern_keeps(s->fixed_pattern, step) && pattern_keeps(s->pattern, step);
}

void list_sent(const ll_code *code, const stream_set *streams, size_t first, size_t end,
               bit_list *sent) {
    for (size_t t = first; t < end; t++) {
        for (const stream *s = streams->items; s < streams->items + streams->count; s++) {
            const size_t start = s->of_second
                                     ? ll_trellis_length(code->first) + t * code->second->n_bits
                                     : t * code->first->n_bits;
            if (is_sent(s, t)) {
                sent->items[sent->count++] = (uint32_t)(start + s->bit);
            }
        }
    }
}

double sent_per_step(const stream_set *streams) {
    double sum = 0;
    for (const stream *s = streams->items; s < streams->items + streams->count; s++) {
        const size_t period = (s->fixed_pattern ? strlen(s->fixed_pattern) : 1) *
                              (s->pattern ? strlen(s->pattern) : 1);
        size_t n_sent = 0;
        for (size_t t = 0; t < period; t++) {
            n_sent += is_sent(s, t);
        }
        sum += (double)n_sent / (double)period;
    }
    return sum;
}
