/* Tells whether a plugin keeps the promises of <linkloom/plugin.h>. */
#ifndef LINKLOOM_CONFORMANCE_H
#define LINKLOOM_CONFORMANCE_H

#include <linkloom/linkloom.h>

#ifdef __cplusplus
extern "C" {
#endif

#pragma GCC visibility push(default)

typedef enum ll_check_outcome {
    LL_CHECK_SKIPPED, /* it could not be run */
    LL_CHECK_PASSED,
    LL_CHECK_REMARK, /* it measured something that may be meant, and is no fault */
    LL_CHECK_FAILED,
} ll_check_outcome;

/* One check of one component. No string is NULL, but `text`, `hint` and `chain` may be empty. */
typedef struct ll_check_result {
    const char *component; /* encoder "turbo"; the file, for a whole module or pipeline */
    const char *check;
    ll_check_outcome outcome;
    const char *text;  /* what was found */
    const char *hint;  /* what to do about it */
    const char *chain; /* in which it was found */
} ll_check_result;

typedef struct ll_check_options {
    size_t size;
    /* Its variants are the chains to check in. With NULL, or where they don't serve, those in
     * hosts/chains.yaml of the plugin folders are. */
    const ll_pipeline *pipeline;
    double timeout_seconds; /* after which one call into the plugin counts as hung; 0: 30 */
    /* Component by component. The result lasts until the call returns. */
    void (*on_result)(void *user, const ll_check_result *result);
    void *user;
    bool allows_skips; /* a check that could not run then leaves the status at LL_OK */
} ll_check_options;

/* Checks each component of the module at `path`, which hides those of `context` that have the same
 * names. Gives LL_FAILED if a check failed or was skipped. Checks run in forked processes, so no
 * other thread may be using the library meanwhile. */
ll_status ll_check_plugin(const ll_context *context, const char *path,
                          const ll_check_options *options, ll_error *error);

#pragma GCC visibility pop

#ifdef __cplusplus
}
#endif

#endif
