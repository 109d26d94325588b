/* What turbo.c and sccc.c share: two trellises, and the interleaver between them.
 *
 * The two SISO decoders exchange LLRs through arrays of rows, all in the order of the first
 * trellis. The second one reads and writes them through the interleaver's order, so no array is
 * ever permuted, unless each frame has an interleaver of its own. */
#ifndef LL_CONCATENATION_H
#define LL_CONCATENATION_H

#include "decoders/trellis_code.h"

#include <linkloom/sdk/exit.h>
#include <linkloom/sdk/refinement.h>

#define CONCATENATION_PARAMETERS                                                                   \
    SISO_PARAMETERS, LL_ITERATIONS_PARAMETER("8", "At most; each is a pass over both trellises."), \
        LL_PARAMETER(.name = "scale", .type = LL_REAL, .flags = LL_LIST, .preset = "1",            \
                     .min = 0.01, .max = 4,                                                        \
                     .help = "Multiplies the extrinsics. 0.75 suits max-log-map. A list has a "    \
                             "value for each pass in turn, and its last stands for the rest."),    \
        LL_STOP_PARAMETER,                                                                         \
        LL_PARAMETER(.name = "extrinsic_bits", .min = 2, .max = 22,                                \
                     .help = "Rounds and limits extrinsics to this word length, with the "         \
                             "fraction of the demodulator's \"quantize\".")

/* The SISO decoder of one trellis. */
typedef struct constituent {
    const char *name;
    const ll_pass *pass;
    size_t first_channel_row;
    const uint32_t *order; /* NULL where each frame has its own */
    ll_region extrinsics, posteriors;
} constituent;

typedef struct refining_plan {
    const ll_refinement *refinement; /* NULL if the channel's LLRs are final */
    const uint32_t *code_bits;       /* of each position that the channel carries */
    const uint32_t *identity;
    const ll_pass *passes[2]; /* by trellis, for all its code bits; NULL if none of them is sent */
    ll_region llrs, extrinsics, priors, posteriors, scratch;
} refining_plan;

/* For the extrinsics that a loop asks for. The arrays have a row for each code bit. */
typedef struct feedback_plan {
    const ll_pass *passes[2]; /* by trellis; NULL if none of its bits is sent */
    const uint32_t *identity;
    ll_region priors, extrinsics, scratch;
} feedback_plan;

typedef struct concatenation {
    ll_iterative_plan base;
    const ll_code *code;
    const ll_siso *siso;
    constituent decoders[2]; /* in the order in which they run */
    size_t n_rows;           /* in an array that they exchange */
    const uint32_t *identity;
    const uint32_t *interleaver_rows; /* the row there of each input of the interleaver */
    const uint32_t *second_inputs;    /* the channel rows of the second trellis's inputs */
    bool sends_second_inputs;
    const ll_value *scales;
    float extrinsic_steps_per_unit, extrinsic_top; /* 0 without extrinsic_bits */
    refining_plan refining;
    feedback_plan feedback;
    ll_region lane_orders, shuffled; /* where each frame has its own interleaver */
    ll_region lane_scales;           /* for frames that are in different iterations */
    ll_region pass_scratch;
} concatenation;

static inline const concatenation *concatenation_of(const ll_decoding *d) {
    return (const concatenation *)d->plan;
}

/* ---- concatenation.c ---- */

/* The intake. `siso` is NULL if it was refused. */
bool plan_concatenation(ll_config *config, concatenation *c, const ll_siso *siso);
/* Its request says which bits are exchanged, and so how many rows there are. */
bool plan_first_trellis(ll_config *config, concatenation *c, constituent *decoder,
                        const ll_pass_request *request);
/* Once `interleaver_rows` is set. */
bool plan_second_trellis(ll_config *config, concatenation *c, constituent *decoder,
                         const ll_pass_request *request);
/* Fills in what the two schemes have in common, and calls ll_plan_iterations. */
bool plan_iterations(ll_config *config, concatenation *c, ll_decoder_form form);
/* Once the decoders have their extrinsics and posteriors. */
ll_status finish_concatenation(ll_config *config, concatenation *c);

/* Draws the frames' own interleavers, if they have any, and clears the first decoder's priors. */
void start_exchange(const ll_decoding *d);
/* For decoder 0 or 1 in an iteration: the other's extrinsics are its priors, and it writes its own
 * extrinsics and posteriors. The caller may leave either out. */
ll_pass_rows rows_of_pass(const ll_decoding *d, size_t decoder, size_t iteration);
void run_pass(const ll_decoding *d, size_t decoder, const ll_pass_rows *rows);
/* For all but LL_CHANNEL_AND_EXTRINSIC_1, which gives the first decoder's extrinsics alone. */
const ll_row *exchanged_llrs(const ll_decoding *d, ll_quantity quantity);
/* Row from_rows[i] is input i of the interleaver, and row to_rows[i] its output i. */
void interleave(const ll_decoding *d, const ll_row *from, const uint32_t *from_rows, ll_row *to,
                const uint32_t *to_rows);
/* The way back. */
void deinterleave(const ll_decoding *d, const ll_row *from, const uint32_t *from_rows, ll_row *to,
                  const uint32_t *to_rows);

/* ---- refining.c: for a channel that estimates its state from the decoder's extrinsics ---- */

/* A refinement counts only if its bits can be traced to this decoder's code. */
const ll_refinement *find_refinement(ll_config *config);
/* The trellises from `first_sent` on have code bits on the channel. */
bool plan_refining(ll_config *config, concatenation *c, size_t first_sent);
/* Rewrites the channel rows of the bits that were sent. The priors are those that each trellis
 * would get next, or NULL for one that is not sent. */
void refine_channel(const ll_decoding *d, size_t iteration, const ll_row *first_priors,
                    const ll_row *second_priors);

/* ---- feedback.c: for a loop that turns back at this decoder ---- */

/* The trellises from `first_sent` on have code bits on the channel. */
bool plan_feedback(ll_config *config, concatenation *c, size_t first_sent);
/* A row of zeros for each code bit. The caller fills in the priors of the inputs. */
ll_row *clear_feedback_priors(const ll_decoding *d);
/* Finds the extrinsics of all code bits of trellis 0 or 1. Gives the array of both trellises. */
ll_row *run_feedback_pass(const ll_decoding *d, size_t trellis);

/* ---- exit_probe.c: ends `configure` for "linkloom exit", which has nested the decoder ---- */

ll_status offer_exit_probe(ll_config *config, const concatenation *c);

#endif
