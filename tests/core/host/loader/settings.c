#include "core/support/files.h"
#include "host/loader/loader.h"

#include <stdlib.h>

static ll_arena arena;
static ll_error error;

START_TEST(the_users_own_settings_are_found_and_their_folders_resolved) {
    setenv("HOME", "home", 1);
    unsetenv("XDG_CONFIG_HOME");
    ll_settings settings = {0};
    ck_assert(ll_settings_read(&arena, NULL, &settings, &error) && !settings.plugin_path);
    write_file("home/.config/linkloom/linkloom.ini",
               "\xEF\xBB\xBF[linkloom]\r\n# mine\r\nplugin_path = a:/b\r\n"
               "  Threads = 3 ; of 8\r\nplugin_path = ~/c");
    ck_assert_msg(ll_settings_read(&arena, NULL, &settings, &error), "%s", error.cause);
    ck_assert_uint_eq(settings.n_threads, 3);
    ck_assert_str_eq(settings.plugin_path, "home/.config/linkloom/a:/b:home/c");
    write_file("xdg/linkloom/linkloom.ini", "threads = 5\n");
    setenv("XDG_CONFIG_HOME", "xdg", 1);
    ck_assert(ll_settings_read(&arena, NULL, &settings, &error) && settings.n_threads == 5);
}
END_TEST

START_TEST(settings_are_read_as_people_save_them) {
    const char *const forms[] = {
        "plugin_path = /a#b\rthreads = 12\r", "PLUGIN_PATH='/a#b'\nthreads: \"12\"",
        "plugin_path = \"/a#b\" # mine\nthreads =\302\2401.2e1\t; of 16",
        text_of("# caf\351 %0300d\nplugin_path = /a#b\n\tthreads = 1_2", 0)};
    for (size_t i = 0; i < LL_COUNT(forms); i++) {
        ll_settings settings = {0};
        write_file("my.ini", forms[i]);
        ck_assert_msg(ll_settings_read(&arena, "my.ini", &settings, &error), "%s", error.cause);
        ck_assert_uint_eq(settings.n_threads, 12);
        ck_assert_str_eq(settings.plugin_path, "/a#b");
    }
}
END_TEST

START_TEST(bad_settings_are_refused_at_their_line) {
    const char *const cases[][2] = {{"thread = 2", "no setting \"thread\""},
                                    {"threads = 0", "threads cannot be"},
                                    {"threads", "this line is no setting"},
                                    {text_of("plugin_path = %05000d", 0), "too long"}};
    ll_settings settings = {0};
    ck_assert(!ll_settings_read(&arena, "my.ini", &settings, &error));
    assert_contains(error.cause, "No such file");
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        write_file("my.ini", text_of("[linkloom]\n%s\nthreads = 1\nthreads = 1\n", cases[i][0]));
        ck_assert(!ll_settings_read(&arena, "my.ini", &settings, &error));
        assert_contains(error.cause, cases[i][1]);
        ck_assert(error.status == LL_BAD_INPUT && error.line == 2 && *error.hint);
    }
    write_file("my.ini", "threads = 1\n\nThreads = 2\n");
    ck_assert(!ll_settings_read(&arena, "my.ini", &settings, &error) && error.line == 3);
    assert_contains(error.cause, "given twice, first on line 1");
}
END_TEST

SUITE(settings) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, the_users_own_settings_are_found_and_their_folders_resolved);
    tcase_add_test(quick, settings_are_read_as_people_save_them);
    tcase_add_test(quick, bad_settings_are_refused_at_their_line);
}
