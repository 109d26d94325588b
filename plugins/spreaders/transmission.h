/* What all spreaders share: their symbols, the other users' symbols, and their output. */
#ifndef LL_SPREADERS_TRANSMISSION_H
#define LL_SPREADERS_TRANSMISSION_H

#include <linkloom/sdk/alphabet.h>
#include <linkloom/sdk/radio.h>

/* One float of every lane. A complex value takes two slices. */
typedef float slice[LL_LANES];

enum {
    FILTERED_STEP = 8 /* symbols without chips, which share one reading of the correlations */
};

typedef struct transmission {
    ll_waveform waveform;
    size_t n_symbols, symbol_width;
    size_t n_users; /* whose symbols are sent, the first included */
    /* Of the source, if every user has data of its own. If NULL, the others' symbols are drawn. */
    const ll_outer_axis *users;
    size_t n_samples, n_carriers;
    /* If not 0, no chips are sent, and the channel gives the outputs of matched filters that are
     * this long: see <linkloom/sdk/correlations.h>. */
    size_t filter_length;
    bool has_real_symbols;
    bool is_replica; /* a receiver's copy: the symbols that it is not given are 0 */
    const ll_alphabet *alphabet;
    ll_stream stream;
} transmission;

/* Labels of a spreader's random streams. */
typedef enum purpose {
    DRAW_SYMBOLS,
    DRAW_TIMING,
    DRAW_CHIPS, /* plus the user */
} purpose;

/* Declares the input, in strips of `step` symbols. False if refused. If the spreader knows the axis
 * of users and the source has several, their number replaces `n_users`. The strips of input 0 then
 * only set the pace, and the last one's count is too large: go by the output's. */
bool take_symbols(ll_config *config, transmission *sent, size_t n_users, size_t step);
/* Declares the output, once its sizes and the waveform are filled in. A channel fades each of the
 * `n_signals` on its own. */
void send_samples(ll_config *config, const transmission *sent, size_t sample_width,
                  size_t n_signals);

/* Adds slices to the stage's state, and gives the index of the first. */
size_t reserve_slices(ll_config *config, size_t n_slices);

static inline slice *state_slices(const ll_worker *worker, size_t first) {
    return (slice *)worker->state + first;
}

/* The same stream for a spreader and its despreader. */
ll_stream stream_for(const transmission *sent, const ll_worker *worker, size_t label);

/* Fills symbols[user - 1][symbol_width] for users that have no data of their own. */
void draw_others(const transmission *sent, const ll_worker *worker, uint64_t first_frame,
                 size_t symbol, slice *symbols);
/* Fills symbols[user][symbol_width] for one place in the frame. A user with data of its own sends
 * the input's symbol, or +1 past its end. */
void gather_symbols(const transmission *sent, const ll_worker *worker, const ll_work *work,
                    size_t symbol, slice *symbols);

/* That the echoes of a block reach into. */
static inline size_t count_late_blocks(const ll_medium *medium, size_t block_length) {
    return (medium->delays[medium->n_paths - 1] + block_length - 1) / block_length;
}

static inline bool is_power_of_two(size_t n) {
    return n && !(n & (n - 1));
}

/* The largest power of two up to n, which is not 0. */
static inline size_t power_of_two_within(size_t n) {
    return (size_t)1 << (63 - __builtin_clzll(n));
}

/* An entry of Sylvester's Hadamard matrix. */
static inline int walsh_chip(size_t code, size_t chip) {
    return __builtin_parityll(code & chip) ? -1 : 1;
}

#endif
