#include "core/support/files.h"

#include <stdlib.h>

static const ll_results *aiming_at(const char *target, const char *points) {
    return run_link(text_of("target: {%s}\nebn0_db: %s\nuntil: {frame_errors: 1000}\n"
                            "chain: [source: {bits: 100}, modulator: bpsk, channel: awgn]",
                            target, points));
}

/* Uncoded BPSK has a BER of 1e-3 at 6.790 dB, where 100 bits are lost with probability 0.0952. */
START_TEST(the_required_ebn0_is_found_and_points_well_past_it_are_skipped) {
    const ll_results *results =
        aiming_at(_i ? "fer: 0.0952" : "ber: 1e-3", "{from: 5, to: 20, step: 0.5}");
    ll_interval db;
    ck_assert(ll_results_required_ebn0(results, 0, &db));
    ck_assert(db.low < db.value && db.value < db.high && db.high - db.low < 0.2);
    ck_assert_double_eq_tol(db.value, 6.790, db.high - db.low);
    ck_assert_double_eq(ll_results_at(results, ll_results_count(results) - 1)->ebn0_db, 7.5);
}
END_TEST

START_TEST(a_target_outside_the_points_has_no_ebn0) {
    ll_interval db;
    ck_assert(!ll_results_required_ebn0(aiming_at("ber: 1e-3", "[0, 1]"), 0, &db));
    ck_assert(isinf(db.value) && db.value > 0);
    ck_assert(!ll_results_required_ebn0(aiming_at("ber: 0.4", "[0, 1]"), 0, &db));
    ck_assert(isinf(db.value) && db.value < 0);
}
END_TEST

/* With three copies of each bit, an Eb/N0 of 6.790 dB is an Es/N0 of 2.019. */
START_TEST(the_target_is_printed_on_the_pipelines_own_axis) {
    write_file("p.yaml", "target: {ber: 1e-3}\nesn0_db: [1, 3]\nchain: [source: {bits: 100}, "
                         "encoder: {type: repetition, times: 3}, modulator: bpsk, channel: awgn]");
    assert_contains(run_command_line("linkloom run p.yaml").out,
                    "needs Es/N0 between 1.000 and 3.000 dB; add points");
    const char *out = run_command_line("linkloom run p.yaml --set 'esn0_db=[1, 1.75, 2.5]'").out;
    assert_contains(out, "needs Es/N0 ");
    char *end = NULL;
    const double low = strtod(strchr(strstr(out, "needs"), '[') + 1, &end);
    ck_assert(low < 2.019 && 2.019 < strtod(end, NULL) && low > 1.5);
}
END_TEST

SUITE(target) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, the_target_is_printed_on_the_pipelines_own_axis);
    tcase_add_loop_test(quick, the_required_ebn0_is_found_and_points_well_past_it_are_skipped, 0,
                        2);
    tcase_add_test(quick, a_target_outside_the_points_has_no_ebn0);
}
