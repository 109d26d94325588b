/* What run prints after its table. */
#include "core/support/files.h"

static size_t count_in(const char *text, const char *words) {
    size_t count = 0;
    for (; (text = strstr(text, words)); text++) {
        count++;
    }
    return count;
}

static const char *output_of(const char *keys, const char *options) {
    write_file("p.yaml",
               text_of("%s\nchain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, "
                       "modulator: bpsk,\n"
                       "  channel: awgn, decoder: {type: turbo, iterations: 12}, sink: none]",
                       keys));
    const outcome run = run_command_line(text_of("linkloom run p.yaml --threads 1 %s", options));
    ck_assert_msg(run.status == 0, "%s", run.err);
    for (const char *line = run.out; *line; line = strchr(line, '\n') + 1) {
        ck_assert_msg(strcspn(line, "\n") <= 80, "too wide: %.200s", line);
    }
    return run.out;
}

START_TEST(the_verdict_names_its_finding_and_its_rate) {
    const char *out = output_of("ebn0_db: [0, 1, 2]\nsweep: {decoder.iterations: [12, 1, 11]}", "");
    assert_contains(out, "1 iteration against 12 iterations: worse at every point\n  gap:  +0.");
    assert_contains(out, "in the Eb/N0 needed for FER 0.");
    assert_contains(out, "cost: 1.00 iterations against 12.00;");
    assert_contains(out, " from the decoder on\n");
    assert_contains(out, "11 iterations against 12 iterations: no difference shown\n");
    ck_assert_ptr_null(strstr(output_of("ebn0_db: 0", ""), "against"));
}
END_TEST

START_TEST(the_verdict_says_why_it_cannot_pair) {
    const char *out =
        output_of("ebn0_db: 0\ncompare: {a: {}, b: {source.bits: 48}, c: {ebn0_db: 1}}", "");
    assert_contains(
        out, "b against a: no paired test, as frames have 48 bits against 40\n  gap:  unknown");
    assert_contains(out, "c against a: no paired test, as they ran no point in common\n");
}
END_TEST

START_TEST(the_profile_lists_a_shared_stage_once) {
    const char *keys =
        "ebn0_db: 0\nuntil: {max_frames: 77}\nsweep: {decoder.iterations: [1, 2, 3, 4]}";
    const char *out = output_of(keys, "--profile");
    for (const char *const *stage = LL_NAMES("source random", "encoder turbo", "channel awgn");
         *stage; stage++) {
        ck_assert_uint_eq(count_in(out, text_of("\n%-26s %12d ", *stage, 77)), 1);
    }
    ck_assert_uint_eq(count_in(out, text_of("\n%-26s %12d ", "decoder turbo", 77)), 4);
    ck_assert_ptr_null(strstr(output_of(keys, ""), "ns/bit"));
}
END_TEST

START_TEST(statistics_are_printed_and_written_in_long_form) {
    const char *keys = "name: n\nebn0_db: -20\nuntil: {max_frames: 10}\nsweep: {sink: [iterations, "
                       "bursts]}";
    const char *out = output_of(keys, "--statistics s.csv");
    assert_contains(out, "sink iterations: FER, by iteration\n");
    assert_contains(output_of("ebn0_db: -20", "--set 'sink={type: bursts, longest: 2}'"),
                    "Eb/N0         1        2+\n");
    assert_contains(out, "-20.00         1         1         1");
    assert_contains(out, "        12\n");
    assert_contains(out, "sink bursts: share of the runs of wrong bits, by length\n");
    const char *csv = read_file("s.csv", NULL);
    ck_assert_ptr_eq(
        strstr(csv, "variant,ebn0_db,esn0_db,stage,type,statistic,index,frames,sum,value,sink\n"),
        csv);
    assert_contains(csv, ",decoder,turbo,iterations,,10,120,12,iterations\n");
    assert_contains(csv, ",sink,iterations,iteration_frame_errors,12,10,10,1,iterations\n");
    ck_assert_uint_eq(count_in(csv, "\n"), 1 + (2 + 2 * 12) + (2 + 16));
}
END_TEST

START_TEST(the_two_csv_files_overwrite_neither_the_pipeline_nor_each_other) {
    (void)output_of("ebn0_db: 0", "");
    const char *pipeline = read_file("p.yaml", NULL);
    const char *const cases[][2] = {{"--statistics ./p.yaml", "would overwrite the pipeline"},
                                    {"--statistics ./r.csv --csv r.csv", "both write to"},
                                    {"--statistics - --csv -", "both write to"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome run = run_command_line(text_of("linkloom run p.yaml %s", cases[i][0]));
        ck_assert_int_eq(run.status, 2);
        assert_contains(run.err, cases[i][1]);
    }
    ck_assert_str_eq(read_file("p.yaml", NULL), pipeline);
}
END_TEST

#define LONG_NAME "the decoder that we would like to build, with a name that fills most of a line"

/* output_of checks the width of every line. */
START_TEST(no_line_is_wider_than_80_columns_whatever_the_labels) {
    const char *keys = "ebn0_db: [-10.125, 0, 1]\nuntil: {max_frames: 64}\ntarget: {fer: 0.3}\n"
                       "harq: {transmissions: 2, ack: genie}\n";
    const char *out =
        output_of(text_of("%scompare: {a: {}, \"" LONG_NAME "\": {decoder.iterations: 1}}", keys),
                  "--set sink=bursts --profile");
    assert_contains(out, "#2: the decoder that we would like to build,");
    assert_contains(out, "\n#2      -10.125 ");
    assert_contains(out, "throughput [95% interval]");
    out = output_of(text_of("%scompare: {a: {}, fourteen-signs: {seed: 2}}", keys), "");
    assert_contains(out, "\nfourteen-signs -10.125 ");
}
END_TEST

/* At -30 dB every frame is lost, and a CRC of 24 bits lets none of so few through. */
START_TEST(the_statistics_of_a_crc_take_one_line) {
    write_file("p.yaml", "ebn0_db: [-30, -29, 30]\nuntil: {max_frames: 50}\nchain: [source: {bits: "
                         "40}, encoder: {type: crc, polynomial: crc24a}, encoder: {type: turbo, "
                         "standard: lte}, modulator: bpsk, channel: awgn]");
    const char *out = run_command_line("linkloom run p.yaml").out;
    assert_contains(out, "\ncrc: 100 crc failures, 0 undetected errors in 150 frames\n");
    ck_assert_uint_eq(count_in(out, "\n"), 1 + 3 + 1);
}
END_TEST

SUITE(summary) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, the_verdict_names_its_finding_and_its_rate);
    tcase_add_test(quick, the_verdict_says_why_it_cannot_pair);
    tcase_add_test(quick, no_line_is_wider_than_80_columns_whatever_the_labels);
    tcase_add_test(quick, the_statistics_of_a_crc_take_one_line);
    tcase_add_test(quick, the_profile_lists_a_shared_stage_once);
    tcase_add_test(quick, statistics_are_printed_and_written_in_long_form);
    tcase_add_test(quick, the_two_csv_files_overwrite_neither_the_pipeline_nor_each_other);
}
