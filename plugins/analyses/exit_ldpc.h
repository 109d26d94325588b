/* The EXIT chart and the threshold of an LDPC code. */
#ifndef LL_EXIT_LDPC_H
#define LL_EXIT_LDPC_H

#include "analyses/exit_histograms.h"

#include <linkloom/analysis.h>

/* Connects the ports, and fills in `plan->ldpc` and `plan->n_frames`. False if it is refused. */
bool plan_ldpc_chart(ll_config *config, exit_plan *plan, uint64_t n_bits);
ll_status count_channel_histograms(ll_worker *worker, const ll_work *work);
ll_status chart_ldpc_code(ll_inquiry *inquiry);

#endif
