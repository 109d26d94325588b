/* Lets a channel estimator run a spreader on the decoder's soft symbols. */
#ifndef LL_SPREADERS_SIGNATURES_H
#define LL_SPREADERS_SIGNATURES_H

#include "spreaders/transmission.h"

#include <linkloom/sdk/signatures.h>

/* Offers LL_SIGNATURES_ID. Call it last in `configure`: it copies config->plan, which has
 * `plan_bytes` and holds `sent`. `facts` has the members up to measure_leaks, and sample_width. */
ll_status offer_signatures(ll_config *config, const ll_component *spreader, size_t plan_bytes,
                           const transmission *sent, ll_signatures facts);
/* For measure_leaks. */
const void *plan_behind(const ll_signatures *signatures);

#endif
