/* The encoder of every code that is built from trellises. A component only describes its code. */
#ifndef LL_TRELLIS_ENCODER_H
#define LL_TRELLIS_ENCODER_H

#include <linkloom/sdk/code.h>

/* Gives the code with its input connected. NULL if that is refused. */
ll_code *start_code(ll_config *config);
/* Sets the numbers of steps, for so many input bits. False if refused. */
bool fit_trellis(ll_config *config, ll_trellis *trellis, size_t n_input_bits,
                 ll_termination termination);
/* Feeds the first `length` inputs of the first trellis to the second, through an interleaver. */
bool link_in_parallel(ll_config *config, ll_code *code, const ll_value *interleaver, size_t length);
/* For a single code, with a flag for each bit of a step. False without memory. */
bool invert_in_each_step(ll_config *config, ll_code *code, const bool *is_inverted);
/* Ends `configure`, once the trellises, their link and `sent` are set. */
ll_status offer_code(ll_config *config, ll_code *code, size_t n_sent, const char *extension_id);

ll_status encode_code(ll_worker *worker, const ll_work *work);

#endif
