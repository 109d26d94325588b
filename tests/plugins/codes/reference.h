/* Plain scalar codes and decoders, written from the textbooks. They share nothing with the plugins.
 */
#ifndef LL_TEST_REFERENCE_H
#define LL_TEST_REFERENCE_H

#include "support/support.h"

/* ---- reference_codes.c ---- */

/* Polynomials have the top bit for D^0. With feedback, the inputs are sent first. */
typedef struct plain_code {
    size_t n_inputs, n_outputs; /* outputs besides the systematic ones */
    unsigned feedback[2];
    unsigned feedforward[2][4];
} plain_code;

typedef enum ending {
    OPEN,
    ZERO,
    TAIL_BITING
} ending;
extern const char *const ending_names[];

typedef struct bit_string {
    size_t count;
    uint8_t *bits;
} bit_string;

size_t memory_of(const plain_code *code, size_t input);
size_t sent_per_step(const plain_code *code);
/* Moves `state` on by one step. NULL inputs are those of a tail. */
void step_code(const plain_code *code, unsigned *state, const uint8_t *inputs, uint8_t *sent);
bit_string encode_plainly(const plain_code *code, ending end, const uint8_t *data, size_t n_bits);
/* "feedback: ..., feedforward: ..." */
const char *code_in_yaml(const plain_code *code);
/* One encoder's chips, step by step. Stage i is dropped at step t if rows[i][t % period] is 0.
 * `inputs` gets the tail too, if `n_steps` goes past the data. */
bit_string superorthogonal_plainly(uint8_t *inputs, size_t n_bits, size_t n_steps, bool is_ovsf,
                                   const char *const *rows);

const uint32_t *order_of(const char *interleaver, size_t length);
uint8_t *bits_of_number(size_t number, size_t n_bits);

/* ---- reference_decoders.c ---- */

typedef double max_star(double a, double b);
double exact_max_star(double a, double b);

/* By enumeration: the a-posteriori LLRs of the first `n_wanted` positions, given the LLRs of all.
 */
double *posteriors_of_words(const bit_string *words, size_t n_words, const double *llrs,
                            size_t n_wanted, max_star *combine);
double log_likelihood(const bit_string *word, const double *llrs);

/* For one input, from the zero state. llrs[step][sent bit]; priors[step] for the first n_bits. */
void bcjr_plainly(const plain_code *code, ending end, size_t n_bits, const double *llrs,
                  const double *priors, max_star *combine, double *posteriors);
double *sova_plainly(const plain_code *code, size_t n_bits, const double *llrs);

/* The first `frames` of a link, with the taps "sent", "in" (the decoder's LLRs) and "out". */
const ll_result *run_tapped(size_t n_bits, const char *encoder, const char *decoder, double ebn0_db,
                            size_t n_frames);
double *tapped_frame(const char *name, size_t frame);

#endif
