/* Tells decimal commas from commas between numbers. "0,5 1,5" and "0,5, 1,5" look like two numbers
 * and would be read as four. "0,5,1,5" and "0, 5, 1, 5" are plainly four.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_COMMAS_H
#define LINKLOOM_SDK_COMMAS_H

#include <stdbool.h>
#include <string.h>

/* For one list; it starts zeroed. */
typedef struct ll_comma_watch {
    size_t n_seen, n_joined; /* the second counts the last run of bare commas */
    bool was_whole, has_pair, has_gap, has_run;
} ll_comma_watch;

/* `is_joined`: a comma, and nothing else, stands between this number and the one before it.
 * True if the two are the first pair that may be a single number. */
static inline bool ll_watch_number(ll_comma_watch *watch, const char *text, bool is_joined) {
    const bool is_first_pair = !watch->has_pair && is_joined && watch->was_whole && *text >= '0' &&
                               *text <= '9' && !strchr(text, '.');
    watch->n_joined = is_joined ? watch->n_joined + 1 : 0;
    watch->has_pair |= is_first_pair;
    watch->has_gap |= !is_joined && watch->n_seen > 0;
    watch->has_run |= watch->n_joined > 1;
    watch->n_seen++;
    text += *text == '-' || *text == '+';
    const char *end = text;
    while (*end >= '0' && *end <= '9') {
        end++;
    }
    watch->was_whole = end > text && !*end;
    return is_first_pair;
}

static inline bool ll_has_decimal_comma(const ll_comma_watch *watch) {
    return watch->has_pair && watch->has_gap && !watch->has_run;
}

#endif
