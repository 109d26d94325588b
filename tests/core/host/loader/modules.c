#include "core/support/files.h"
#include "host/loader/loader.h"

#include <stdlib.h>
#include <unistd.h>

static size_t n_warnings;
static ll_error warning;

static void keep_warning(void *user, const ll_error *given) {
    (void)user;
    n_warnings++;
    warning = *given;
}

static ll_context *open_with(const char *plugin_path) {
    const ll_context_options options = {sizeof options, plugin_path, .warn = keep_warning};
    ll_error error = {0};
    n_warnings = 0;
    ll_context *context = ll_context_open(&options, &error);
    ck_assert_msg(context, "%s", error.cause);
    return context;
}

static void assert_not_loaded(const char *cause) {
    ll_context *context = open_with("mine");
    ck_assert_uint_eq(n_warnings, 1);
    ck_assert_str_eq(warning.file, "mine/bad.so");
    assert_contains(warning.cause, cause);
    ck_assert_ptr_nonnull(ll_lookup(context, "channel", "awgn"));
    ll_error error = {0};
    ck_assert_ptr_null(ll_context_find(context, "rule", "sound", &error));
    assert_contains(error.hint, "did not load: mine/bad.so");
    ll_context_close(context);
}

START_TEST(a_module_that_does_not_load_gives_one_warning_with_the_real_cause) {
    static const char *const cases[][3] = {
        {"no_plugin", "exports no ll_plugin", "LL_MODULE"},
        {"newer_abi", "needs plugin ABI 3", "update linkloom"},
        {"no_abi", "lacks its size or abi_version", "LL_MODULE"},
        {"no_size", "lacks its size or abi_version", "LL_MODULE"},
        {"unresolved", "undefined symbol: function_that_is_nowhere", "link the plugin with"},
        {"faulty", "component 2 is faulty: its configure or process function is missing", ""}};
    copy_file(text_of("%s/test-programs/.libs/%s.so", BUILD_FOLDER, cases[_i][0]), "mine/bad.so");
    assert_not_loaded(cases[_i][1]);
    assert_contains(warning.hint, cases[_i][2]);
}
END_TEST

START_TEST(a_damaged_module_gives_one_warning) {
    write_file("mine/bad.so", text_of("%100s", "not a library"));
    assert_not_loaded("invalid ELF header");
    copy_file(MODULE_FOLDER "/channel_awgn.so", "mine/bad.so");
    ck_assert_int_eq(truncate("mine/bad.so", 3000), 0);
    assert_not_loaded("cut short");
}
END_TEST

static void assert_bpsk_comes_from(const char *plugin_path, const char *folder, size_t n_hidden) {
    ll_context *context = open_with(plugin_path);
    const char *file = ll_context_file_of(context, ll_lookup(context, "modulator", "bpsk"));
    assert_contains(file, folder);
    ck_assert_uint_eq(n_warnings, n_hidden);
    if (n_hidden) {
        assert_contains(warning.cause, file);
        assert_contains(warning.cause, "modulator \"bpsk\", demodulator \"bpsk\"");
    }
    ll_context_close(context);
}

START_TEST(the_search_goes_by_option_variable_settings_and_installed_folder) {
    for (const char *const *folder = LL_NAMES("option", "variable", "settings"); *folder;
         folder++) {
        copy_file(MODULE_FOLDER "/modulator_bpsk.so", text_of("%s/copy.so", *folder));
    }
    assert_bpsk_comes_from(NULL, "linkloom/modulator_bpsk.so", 0);
    write_file("linkloom.ini", "plugin_path = settings\n");
    setenv("LINKLOOM_SETTINGS", "linkloom.ini", 1);
    assert_bpsk_comes_from(NULL, "settings/copy.so", 1);
    setenv("LINKLOOM_PLUGIN_PATH", "variable", 1);
    assert_bpsk_comes_from(NULL, "variable/copy.so", 2);
    assert_bpsk_comes_from("option:./option/", "option/copy.so", 3);
}
END_TEST

START_TEST(of_two_plugins_with_one_name_the_warning_names_both_files) {
    copy_file(MODULE_FOLDER "/modulator_bpsk.so", "mine/a.so");
    const outcome run = run_command_line(
        "cp mine/a.so mine/b.so && linkloom list modulator bpsk --plugin-path mine");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.out, "from mine/a.so");
    assert_contains(run.err, "mine/b.so: warning: ignored, because mine/a.so comes first with the "
                             "same name: modulator \"bpsk\"");
}
END_TEST

static const char *const ways_to_give_a_path[] = {
    "linkloom --plugin-path \"$path\"", "LINKLOOM_PLUGIN_PATH=$path linkloom",
    "echo \"plugin_path = $path\" >own.ini; linkloom --settings own.ini",
    "echo \"plugin_path = $path\" >own.ini; linkloom --settings ./own.ini"};

static bool loads_the_copy(const char *way, const char *path) {
    const outcome run = run_command_line(text_of("path='%s'; %s list modulator bpsk", path, way));
    ck_assert_int_eq(run.status, 0);
    return strstr(run.out, "copy.so") != NULL;
}

START_TEST(the_current_folder_is_searched_only_if_the_path_names_it) {
    copy_file(MODULE_FOLDER "/modulator_bpsk.so", "copy.so");
    write_file("empty/file", "");
    for (const char *const *path = LL_NAMES("", ":", "empty:", ":empty", "empty::empty"); *path;
         path++) {
        ck_assert_msg(!loads_the_copy(ways_to_give_a_path[_i], *path), "with \"%s\"", *path);
    }
    ck_assert(loads_the_copy(ways_to_give_a_path[_i], "empty:."));
}
END_TEST

START_TEST(nothing_in_the_current_folder_puts_it_on_the_path) {
    copy_file(MODULE_FOLDER "/modulator_bpsk.so", "copy.so");
    copy_file(MODULE_FOLDER "/modulator_bpsk.so", "linkloom/copy.so");
    write_file("linkloom.ini", "plugin_path = .\n");
    write_file("linkloom/linkloom.ini", "plugin_path = .\n");
    ck_assert(!loads_the_copy("LINKLOOM_SETTINGS= HOME= XDG_CONFIG_HOME= linkloom", ""));
}
END_TEST

START_TEST(a_missing_folder_gives_one_warning) {
    ll_context_close(open_with("nowhere"));
    ck_assert_uint_eq(n_warnings, 1);
    assert_contains(warning.cause, "cannot search this folder");
}
END_TEST

SUITE(modules) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(quick, a_module_that_does_not_load_gives_one_warning_with_the_real_cause, 0,
                        6);
    tcase_add_test(quick, a_damaged_module_gives_one_warning);
    tcase_add_test(quick, the_search_goes_by_option_variable_settings_and_installed_folder);
    tcase_add_test(quick, of_two_plugins_with_one_name_the_warning_names_both_files);
    tcase_add_loop_test(quick, the_current_folder_is_searched_only_if_the_path_names_it, 0,
                        LL_COUNT(ways_to_give_a_path));
    tcase_add_test(quick, nothing_in_the_current_folder_puts_it_on_the_path);
    tcase_add_test(quick, a_missing_folder_gives_one_warning);
}
