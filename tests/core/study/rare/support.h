#ifndef LL_TEST_RARE_SUPPORT_H
#define LL_TEST_RARE_SUPPORT_H

#include "core/support/saved.h"

#include <linkloom/rare.h>

#define ROUGHLY "\nrare: {relative_error: 0.5}\n"

/* `folder` may be NULL. The options' size and folder are filled in. */
ll_status try_to_estimate(const char *yaml, const char *folder, ll_run_options options,
                          const ll_results **results, ll_error *error);
const ll_results *estimate_link(const char *yaml);
const ll_result *last_of(const ll_results *results);
/* It must be trusted, and lie within its own sampling error of the truth. `truth_error` is the
 * relative standard error of that. */
void assert_estimate_is(const ll_result *result, double fer, double truth_error);

#endif
