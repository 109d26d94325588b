/* The EXIT chart of a pipeline with `iterate`: the detector against the decoder. */
#ifndef LL_EXIT_LOOP_H
#define LL_EXIT_LOOP_H

#include "analyses/exit_histograms.h"

#include <linkloom/analysis.h>

/* For both of the analysis's places in the loop. False if it is refused. */
bool plan_loop_chart(ll_config *config, exit_plan *plan, uint64_t n_bits);
ll_status count_loop_histograms(ll_worker *worker, const ll_work *work);
extern const ll_component prior_maker; /* the way back */

/* The frames that put the wanted bits behind each point of a curve. 0 on a failure. */
uint64_t frames_for_loop_chart(ll_inquiry *inquiry);

#endif
