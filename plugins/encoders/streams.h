/* Streams: which code bits are sent, and in what order. */
#ifndef LL_STREAMS_H
#define LL_STREAMS_H

#include <linkloom/sdk/code.h>

enum {
    MAX_STREAMS = 32
};

/* One bit of every step of a trellis. Patterns repeat, and a 0 in either drops the step's bit. */
typedef struct stream {
    bool of_second;
    size_t bit;
    const char *fixed_pattern; /* a standard's; NULL keeps all */
    const char *pattern;       /* the user's */
} stream;

typedef struct stream_set {
    size_t count;
    stream items[MAX_STREAMS];
} stream_set;

typedef struct bit_list {
    size_t count;
    uint32_t *items;
} bit_list;

/* MATLAB's flat vector of single digits, in the order of the output, as a row for each stream. Any
 * other value comes back as it is. NULL without memory. */
const ll_value *patterns_as_rows(ll_config *config, const ll_value *patterns, size_t n_rows);
/* Checks a list of rows like "10", which may be absent. `parameter` gets the blame. */
bool check_patterns(ll_config *config, const char *parameter, const ll_value *patterns,
                    size_t n_rows, const char *rows_in_words);
void puncture_streams(stream_set *streams, const ll_value *patterns);
/* Adds what the streams send at steps `first` up to `end`, step by step. */
void list_sent(const ll_code *code, const stream_set *streams, size_t first, size_t end,
               bit_list *sent);
/* In the long run. */
double sent_per_step(const stream_set *streams);

static inline bool pattern_keeps(const char *pattern, size_t step) {
    return !pattern || pattern[step % strlen(pattern)] == '1';
}

#endif
