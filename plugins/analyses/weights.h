/* The weights of a code's words. The code is linear, so they are its distances too. */
#ifndef LL_WEIGHTS_H
#define LL_WEIGHTS_H

#include <linkloom/analysis.h>
#include <linkloom/sdk/code.h>

/* Linked bits are those that go through the interleaver; in a single code, its inputs. */
typedef struct weighed_branch {
    uint32_t to;
    uint16_t data, linked, sent; /* the ones among each */
} weighed_branch;

typedef struct weighed_trellis {
    const ll_trellis *trellis;
    size_t n_states, fan;
    const weighed_branch **steps; /* each [state][inputs]; in a tail, only the first input */
    const uint32_t *link_of_bit;  /* each code bit's place among the linked, from 1; 0 for none */
} weighed_trellis;

typedef struct weighed_code {
    const ll_code *code;
    size_t n_linked;
    weighed_trellis first, second;
} weighed_code;

/* By the weight that is sent, from 0 to `most`. */
typedef struct spectrum {
    size_t most;
    double *words, *data_weights;
} spectrum;

static inline size_t fan_at(const weighed_trellis *w, size_t step) {
    return step < w->trellis->n_data_steps ? w->fan : 1;
}

static inline bool may_end_in(const ll_trellis *trellis, size_t state, size_t start) {
    return trellis->termination == LL_ENDS_ANYWHERE || state == start;
}

/* weights.c. `copies` says how often each code bit is sent. These give false without memory. */
bool weigh_code(ll_inquiry *inquiry, const ll_code *code, const uint32_t *copies,
                weighed_code *weighed);
bool start_spectrum(ll_inquiry *inquiry, size_t most, spectrum *found);
/* The branch from a state with these inputs. */
ll_branch branch_with_inputs(const ll_trellis *trellis, size_t step, uint32_t state,
                             uint32_t inputs);

/* spectrum.c: the mean over all interleavers, of the words with up to `most_linked` linked ones. */
bool average_spectrum(ll_inquiry *inquiry, const weighed_code *code, size_t most_linked,
                      spectrum *found);
/* Of a single code: the words that leave the zero state only once, in the whole frame and for each
 * step. Any other word is a sum of those, and is favoured only if one of them is.
 * `most_data` may be SIZE_MAX. */
bool event_spectrum(ll_inquiry *inquiry, const weighed_code *code, size_t most_data,
                    spectrum *in_frame, spectrum *per_step);

/* low_weights.c: words of the code's own interleaver. */
typedef struct search_limits {
    size_t most_linked;
    size_t span; /* of weights above the least */
    double steps;
} search_limits;

/* Lowers found->most to what it has covered. *complete_to gets the most linked ones of which all
 * words were tried. */
bool search_low_weights(ll_inquiry *inquiry, const weighed_code *code, search_limits limits,
                        spectrum *found, size_t *complete_to);

#endif
