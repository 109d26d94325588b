#include "core/support/files.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

static const char header[] = "variant,ebn0_db,esn0_db,frames,frame_errors,bit_errors,bits,ber,fer,"
                             "ber_low,ber_high,fer_low,fer_high,mean_iterations,seconds,mbps";

static const char uncoded[] = "name: plain\nebn0_db: [4, 20]\nuntil: {max_frames: 1000}\n"
                              "chain: [source: {bits: 50}, modulator: bpsk, channel: awgn]\n";

static const char *field_of(const char *csv, size_t row, size_t column) {
    char *rest = (char *)text_of("%s", csv);
    char *line = NULL;
    const char *field = NULL;
    for (size_t i = 0; i <= row; i++) {
        line = strsep(&rest, "\n");
    }
    for (size_t i = 0; i <= column; i++) {
        field = strsep(&line, ",");
    }
    return field ? field : "missing";
}

static double number_at(const char *csv, size_t row, size_t column) {
    double value = 0;
    ck_assert_msg(ll_parse_real(field_of(csv, row, column), &value), "%s", csv);
    return value;
}

START_TEST(csv_has_the_librarys_results_in_the_stated_columns) {
    write_file("p.yaml", uncoded);
    const outcome run = run_command_line("linkloom run p.yaml --csv - --threads 1");
    ck_assert_int_eq(run.status, 0);
    ck_assert_ptr_eq(strstr(run.out, text_of("%s\nplain,4,4,", header)), run.out);
    assert_contains(run.err, "Eb/N0");
    const ll_results *results = run_link(uncoded);
    for (size_t row = 1; row <= 2; row++) {
        const ll_result *r = ll_results_at(results, row - 1);
        const double values[] = {r->frames,    r->frame_errors, r->bit_errors, r->frames * 50,
                                 r->ber.value, r->fer.value,    r->ber.low,    r->ber.high,
                                 r->fer.low,   r->fer.high};
        for (size_t i = 0; i < LL_COUNT(values); i++) {
            ck_assert_double_le(fabs(number_at(run.out, row, 3 + i) - values[i]), 1e-6 * values[i]);
        }
        ck_assert_str_eq(field_of(run.out, row, 13), "");
        ck_assert_double_eq_tol(number_at(run.out, row, 14) * number_at(run.out, row, 15) * 1e6,
                                (double)r->bits, 1);
    }
    ck_assert_str_eq(field_of(run.out, 3, 0), "");
}
END_TEST

START_TEST(swept_keys_become_columns_and_names_are_quoted) {
    write_file(
        "p.yaml",
        text_of("%ssweep: {source.bits: [8, 9]}\ncompare: {'a, \"b\"': {}, =c: {}}", uncoded));
    const outcome run = run_command_line("linkloom run p.yaml --csv - --quiet --threads 1");
    ck_assert_str_eq(run.err, "");
    assert_contains(
        run.out,
        text_of(
            "%s,source.bits,paired_frames,lost_alone,lost_by_baseline_alone\n\"a, \"\"b\"\"\",4,4,",
            header));
    ck_assert_str_eq(field_of(run.out, 4, 0), "'=c");
    ck_assert_str_eq(field_of(run.out, 4, 16), "9");
    ck_assert_str_eq(field_of(run.out, 3, 18), "");
    ck_assert_str_eq(field_of(run.out, 4, 17), field_of(run.out, 4, 3));
}
END_TEST

START_TEST(the_table_is_data_and_shows_a_bound_where_nothing_was_lost) {
    write_file("p.yaml", uncoded);
    const outcome run = run_command_line("linkloom run p.yaml --csv r.csv --threads 2");
    ck_assert_int_eq(run.status, 0);
    assert_contains(run.err, "plain: 50 bits at rate 1, 2 threads");
    ck_assert_ptr_null(strstr(run.out, "plain"));
    assert_contains(run.out, " 20.00       1000       0 <3.68e-03");
    ck_assert_str_eq(field_of(read_file("r.csv", NULL), 2, 3), "1000");
}
END_TEST

START_TEST(a_failed_write_is_a_failure) {
    write_file("p.yaml", uncoded);
    const outcome run = run_command_line("linkloom run p.yaml --threads 1 >/dev/full");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "standard output: error: cannot write: No space left");
}
END_TEST

static void wait_for_output(pid_t child, const char *file, const char *words) {
    while (!strstr(read_file(file, NULL), words)) {
        ck_assert_msg(waitpid(child, NULL, WNOHANG) == 0, "it ended: %s", read_file("err", NULL));
        usleep(10000);
    }
}

/* The second point would never end. How much of it is counted depends on the machine's load, so
 * the wait doubles until there is some. */
START_TEST(ctrl_c_prints_what_has_been_counted) {
    write_file("p.yaml", uncoded);
    const char *csv = "";
    outcome run = {.out = "", .err = ""};
    for (useconds_t wait = 20000; !strstr(csv, "\nplain,20,"); wait *= 2) {
        const pid_t child = start_command(
            "exec linkloom run p.yaml --threads 1 --set until.max_frames=1e15 --csv r.csv");
        wait_for_output(child, "out", "  4.00");
        usleep(wait);
        ck_assert_int_eq(kill(child, SIGINT), 0);
        run = finish_command(child);
        ck_assert_int_eq(run.status, 130);
        csv = read_file("r.csv", NULL);
    }
    ck_assert_double_eq(number_at(csv, 1, 4), 100);
    assert_contains(run.out, text_of(" %s ", field_of(csv, 2, 3)));
    assert_contains(run.out, "(unfinished)");
    assert_contains(run.err, "interrupted");
}
END_TEST

START_TEST(ctrl_c_prints_the_verdict_so_far) {
    write_file("p.yaml", text_of("%scompare: {a: {}, b: {channel.stream: 1}}", uncoded));
    const pid_t child =
        start_command("exec linkloom run p.yaml --threads 1 --set until.max_frames=1e15");
    wait_for_output(child, "out", "  4.00");
    ck_assert_int_eq(kill(child, SIGINT), 0);
    const outcome run = finish_command(child);
    ck_assert_int_eq(run.status, 130);
    assert_contains(run.out, "b against a: no difference shown");
}
END_TEST

START_TEST(a_swept_noise_level_has_one_column) {
    write_file("p.yaml", "sweep: {ebn0_db: [1, 2], seed: [7]}\n"
                         "chain: [source: {bits: 8}, modulator: bpsk, channel: awgn]");
    const char *out = run_command_line("linkloom run p.yaml --csv - | cut -d , -f 2,16-18").out;
    assert_contains(out, "ebn0_db,mbps,seed,paired_frames\n1,");
    assert_contains(out, ",7,\n2,");
}
END_TEST

SUITE(run_command) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, csv_has_the_librarys_results_in_the_stated_columns);
    tcase_add_test(quick, swept_keys_become_columns_and_names_are_quoted);
    tcase_add_test(quick, the_table_is_data_and_shows_a_bound_where_nothing_was_lost);
    tcase_add_test(quick, a_failed_write_is_a_failure);
    tcase_add_test(quick, ctrl_c_prints_what_has_been_counted);
    tcase_add_test(quick, ctrl_c_prints_the_verdict_so_far);
    tcase_add_test(quick, a_swept_noise_level_has_one_column);
}
