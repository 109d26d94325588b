#include "core/support/files.h"

#define FIXTURES BUILD_FOLDER "/test-programs/.libs/"
#define BITS "ebn0_db: 3\nchain: [source: {type: random, bits: 50}, "

static outcome check_modem(const char *fault, const char *pipeline) {
    copy_file(FIXTURES "fixture_modem.so", "it.so");
    write_file("p.yaml", pipeline);
    return run_command_line(text_of(
        "export FAULT='%s'; linkloom check-plugin it.so --pipeline p.yaml --timeout 36000", fault));
}

START_TEST(a_finding_names_component_check_and_variant_and_gives_status_1) {
    const outcome result =
        check_modem("skips the last", BITS "modulator: bpsk, channel: awgn]\n"
                                           "compare: {old: {}, new: {modulator: fixture}}");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.out, "modulator \"fixture\"\n");
    assert_contains(result.out, "  FAILED   buffers      process left position 49 ");
    assert_contains(result.out, "in: p.yaml, variant \"new\"\n");
    assert_contains(result.out, "  skipped  nan          \"buffers\" has to pass first\n");
    assert_contains(result.err, "it.so: error: ");
}
END_TEST

START_TEST(a_sound_plugin_gives_status_0) {
    const outcome result = check_modem("", BITS "modulator: fixture, channel: awgn]");
    ck_assert_int_eq(result.status, 0);
    assert_contains(result.out, " 0 failed\n");
    ck_assert_ptr_null(strstr(result.out, "minutes"));
    ck_assert_str_eq(result.err, "");
}
END_TEST

START_TEST(a_long_chain_gets_a_remark_before_any_check) {
    const outcome result =
        check_modem("skips the last", "ebn0_db: 3\nchain: [source: {type: random, bits: 70000}, "
                                      "modulator: fixture, channel: awgn]");
    ck_assert_ptr_eq(strstr(result.out, "p.yaml\n  remark   runs "), result.out);
    assert_contains(result.out, "may take minutes");
}
END_TEST

START_TEST(a_faulty_preset_is_a_finding_though_it_spoils_the_pipeline) {
    const outcome result =
        check_modem("preset out of range", BITS "modulator: fixture, channel: awgn]");
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.out, "FAILED   descriptor");
}
END_TEST

START_TEST(a_pipeline_that_is_refused_or_lacks_the_plugin_is_bad_input) {
    static const char *const cases[][2] = {
        {BITS "modulator: bpsk, channel: awgn]", "put the modulator \"fixture\" in the chain"},
        {BITS "modulator: {type: fixture, sise: 1}, channel: awgn]", "p.yaml:2:"},
        {BITS "modulator: fixture, channel: {type: bsc, p: 0.1}]", "takes bits"}};
    const outcome result = check_modem("", cases[_i][0]);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, cases[_i][1]);
    ck_assert_str_eq(result.out, "");
}
END_TEST

START_TEST(what_is_no_plugin_for_this_host_is_bad_input) {
    static const char *const cases[][2] = {{"", "needs a plugin"},
                                           {"absent.so", "No such file"},
                                           {FIXTURES "no_plugin.so", "exports no ll_plugin"},
                                           {FIXTURES "newer_abi.so", "needs plugin ABI"},
                                           {FIXTURES "unresolved.so", "undefined symbol"},
                                           {"a.so --timeout soon", "--timeout cannot be"},
                                           {"a.so --pipeline absent.yaml", "absent.yaml"}};
    const outcome result = run_command_line(text_of("linkloom check-plugin %s", cases[_i][0]));
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, cases[_i][1]);
}
END_TEST

START_TEST(a_plugin_folder_may_bring_host_chains_of_its_own) {
    write_file("hosts/chains.yaml",
               "modulator fixture: [{ebn0_db: 1, chain: [source: {type: random, bits: 33}, "
               "modulator: under-test, channel: awgn]}]");
    const char *line = "export FAULT='skips the last'; linkloom check-plugin " FIXTURES
                       "fixture_modem.so --plugin-path .";
    assert_contains(run_command_line(line).out, "left position 32 ");
    write_file("hosts/chains.yaml", "modulator: bpsk");
    const outcome result = run_command_line(line);
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "chains.yaml:1:12: error: this is no list of host chains");
}
END_TEST

/* Interference, estimates, clipping and uneven bits are no fault of the stage under test. */
START_TEST(a_hard_chain_raises_no_false_alarm) {
    static const char *const cases[][2] = {
        {"modulator_qam", BITS "modulator: {type: qam, order: 16}, channel: {type: rayleigh, "
                               "doppler: 0.01}, estimator: none]"},
        {"modulator_bpsk", BITS "modulator: bpsk, channel: awgn, demodulator: {quantize: {bits: 2, "
                                "fraction: 3}}]"},
        {"modulator_qam", "ebn0_db: 3\nchain: [source: {type: zeros, bits: 48}, modulator: {type: "
                          "qam, order: 16}, channel: awgn]"},
        {"spreader_ds", BITS "modulator: bpsk, spreader: {type: ds, length: 7, users: 3, "
                             "asynchronous: true, interferer_db: 10}, channel: awgn]"},
        {"spreader_mc", BITS "modulator: bpsk, spreader: {type: mc, length: 4, subcarriers: 32, "
                             "prefix: 8, users: 4}, channel: awgn]"},
        {"channel_multipath", BITS "modulator: bpsk, spreader: {type: ds, length: 7}, channel: "
                                   "{type: multipath, paths: 3, normalize: first}]"}};
    write_file("p.yaml", cases[_i][1]);
    const outcome result = run_command_line(
        text_of("linkloom check-plugin " MODULE_FOLDER "/%s.so --pipeline p.yaml", cases[_i][0]));
    ck_assert_msg(result.status == 0, "%.3000s%.500s", result.out, result.err);
}
END_TEST

START_TEST(a_skipped_check_gives_status_1_unless_that_is_allowed) {
    const char *line = "FAULT=oracle linkloom check-plugin " FIXTURES "fixture_others.so";
    const outcome result = run_command_line(line);
    ck_assert_int_eq(result.status, 1);
    assert_contains(result.err, "could not run");
    ck_assert_int_eq(run_command_line(text_of("%s --allow-skips", line)).status, 0);
}
END_TEST

SUITE(conformance_command) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_checked_fixture(long_runs, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, a_finding_names_component_check_and_variant_and_gives_status_1);
    tcase_add_test(long_runs, a_sound_plugin_gives_status_0);
    tcase_add_test(long_runs, a_long_chain_gets_a_remark_before_any_check);
    tcase_add_test(long_runs, a_faulty_preset_is_a_finding_though_it_spoils_the_pipeline);
    tcase_add_loop_test(quick, a_pipeline_that_is_refused_or_lacks_the_plugin_is_bad_input, 0, 3);
    tcase_add_loop_test(long_runs, what_is_no_plugin_for_this_host_is_bad_input, 0, 7);
    tcase_add_test(long_runs, a_plugin_folder_may_bring_host_chains_of_its_own);
    tcase_add_loop_test(long_runs, a_hard_chain_raises_no_false_alarm, 0, 6);
    tcase_add_test(quick, a_skipped_check_gives_status_1_unless_that_is_allowed);
}
