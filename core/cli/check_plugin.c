#include "cli/cli.h"

#include <linkloom/conformance.h>

typedef struct listing {
    char component[256];
    char last_skip[1024];
    size_t counts[LL_CHECK_FAILED + 1];
} listing;

static void print_result(void *user, const ll_check_result *result) {
    static const char *const outcomes[] = {[LL_CHECK_SKIPPED] = "skipped",
                                           [LL_CHECK_PASSED] = "passed",
                                           [LL_CHECK_REMARK] = "remark",
                                           [LL_CHECK_FAILED] = "FAILED"};
    listing *l = user;
    if (strncmp(l->component, result->component, sizeof l->component - 1) != 0) {
        (void)snprintf(l->component, sizeof l->component, "%s", result->component);
        puts(result->component);
        *l->last_skip = '\0';
    }
    l->counts[result->outcome]++;
    const bool is_skipped = result->outcome == LL_CHECK_SKIPPED;
    const bool is_repeat = is_skipped && strcmp(l->last_skip, result->text) == 0;
    (void)snprintf(l->last_skip, sizeof l->last_skip, "%s", is_skipped ? result->text : "");
    printf("  %-8s %-*s%s\n", outcomes[result->outcome], *result->text ? 13 : 0, result->check,
           is_repeat ? "likewise" : result->text);
    if (*result->hint && !is_repeat) {
        printf("%24shint: %s\n", "", result->hint);
    }
    if (*result->chain && *result->hint && !is_repeat) {
        printf("%24sin: %s\n", "", result->chain);
    }
    (void)fflush(stdout);
}

static ll_status read_timeout(const invocation *call, double *seconds) {
    const char *text = call->arguments->values[OPTION_TIMEOUT];
    if (text && (!ll_parse_real(text, seconds) || !(*seconds >= 1e-3 && *seconds <= 1e6))) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "--timeout cannot be \"%s\"\nit takes seconds, from 0.001 to 1e6", text);
    }
    return LL_OK;
}

static ll_status check_plugin(const invocation *call) {
    const char *path = call->arguments->operands[0];
    const char *pipeline_path = call->arguments->values[OPTION_PIPELINE];
    listing l = {0};
    ll_check_options options = {.size = sizeof options,
                                .on_result = print_result,
                                .user = &l,
                                .allows_skips = call->arguments->values[OPTION_ALLOW_SKIPS]};
    if (!path) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "check-plugin needs a plugin\nusage: linkloom check-plugin FILE.so");
    }
    ll_pipeline *pipeline = NULL;
    if (read_timeout(call, &options.timeout_seconds) != LL_OK ||
        (pipeline_path && !(pipeline = ll_pipeline_read_file(pipeline_path, call->error)))) {
        return call->error->status;
    }
    options.pipeline = pipeline;
    const ll_status status = ll_check_plugin(call->context, path, &options, call->error);
    ll_pipeline_free(pipeline);
    if (*l.component) {
        printf("%zu passed, %zu remark%s, %zu skipped, %zu failed\n", l.counts[LL_CHECK_PASSED],
               l.counts[LL_CHECK_REMARK], plural(l.counts[LL_CHECK_REMARK]),
               l.counts[LL_CHECK_SKIPPED], l.counts[LL_CHECK_FAILED]);
    }
    return status;
}

const command check_plugin_command = {.name = "check-plugin",
                                      .operands = "FILE.so",
                                      .summary = "Test a plugin, and say how to mend its faults",
                                      .max_operands = 1,
                                      .options = TAKES(OPTION_PIPELINE) | TAKES(OPTION_TIMEOUT) |
                                                 TAKES(OPTION_ALLOW_SKIPS),
                                      .run = check_plugin};
