#include "core/support/files.h"

#include <linkloom/conformance.h>

#include <glob.h>

static glob_t modules;

static void require_no_fault(void *user, const ll_check_result *result) {
    ck_assert_msg(result->outcome == LL_CHECK_PASSED || result->outcome == LL_CHECK_REMARK,
                  "%s, %s: %s\nin %s", result->component, result->check, result->text,
                  result->chain);
    *(size_t *)user += strcmp(result->check, "rerun") == 0;
}

START_TEST(each_shipped_plugin_passes_with_no_check_skipped) {
    size_t n_components = 0;
    const ll_check_options options = {
        .size = sizeof options, .on_result = require_no_fault, .user = &n_components};
    ll_error error = {0};
    ck_assert_msg(modules.gl_pathc > 0, "there are no modules");
    const ll_status status =
        ll_check_plugin(test_context(), modules.gl_pathv[_i], &options, &error);
    ck_assert_msg(status == LL_OK, "%s: %s", error.file, error.cause);
    ck_assert_uint_ge(n_components, 1);
}
END_TEST

SUITE(conformance_shipped) {
    (void)glob(MODULE_FOLDER "/*.so", 0, NULL, &modules);
    tcase_add_loop_test(long_runs, each_shipped_plugin_passes_with_no_check_skipped, 0,
                        ll_larger(modules.gl_pathc, 1));
}
