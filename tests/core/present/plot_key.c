/* The key `plot`, and the words of legends. */
#include "core/support/files.h"
#include "host/wiring/wiring.h"

#define CHAIN "\nchain: [source: {bits: 8}, modulator: bpsk, channel: awgn]\n"
#define SWEPT "ebn0_db: [0, 9]\nsweep: {source.bits: [4, 2]}" CHAIN

static ll_arena arena;

START_TEST(a_setting_reads_as_people_say_it) {
    static const char *const cases[][2] = {
        {"spreader.users=10", "10 users"},
        {"mmse spreader.users=1 iterate.passes=1", "mmse, 1 user, 1 pass"},
        {"channel.doppler=0.01", "doppler 0.01"},
        {"channel.threshold_db=-3", "threshold -3 dB"},
        {"channel.p=0.1", "p = 0.1"},
        {"decoder.siso=log-map", "log-map"},
        {"decoder.adaptive=true", "adaptive: true"},
        {"channel.type=rice", "rice"},
        {"encoder.bits_per_symbol=4", "4 bits per symbol"},
        {"source.bits=40 encoder.bits=90", "40 source bits, 90 encoder bits"},
        {"K=3 decoder.stop={type: hda, patience: 2}", "K=3, hda, patience: 2"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        ck_assert_str_eq(ll_label_in_words(&arena, cases[i][0]), cases[i][1]);
    }
}
END_TEST

START_TEST(labels_change_captions_and_not_the_names_that_scripts_use) {
    const ll_link *links =
        wire_link("compare: {a: {}, b: {seed: 2}}\nplot: {labels: {b: Second, source.bits: 'k is "
                  "{}', source.bits=2: short}}\n" SWEPT)
            ->description.links;
    ck_assert_str_eq(links[0].caption, "a, k is 4");
    ck_assert_str_eq(links[3].caption, "Second, short");
    ck_assert_str_eq(links[3].info.label, "b source.bits=2");
    links = wire_link("plot: {labels: {source.bits: k, source.bits=2: short}}\n" SWEPT)
                ->description.links;
    ck_assert_str_eq(links[0].caption, "k = 4");
    ck_assert_str_eq(links[1].caption, "short");
}
END_TEST

START_TEST(a_faulty_key_is_refused_at_its_place) {
    static const struct {
        const char *yaml, *words;
        size_t column;
    } cases[] = {{"plot: {x: source.bit}", "did you mean \"source.bits\"?", 11},
                 {"plot: {y: requierd}", "did you mean \"required\"?", 11},
                 {"plot: {y: required}", "there is none", 11},
                 {"plot: {y: throughput}", "harq", 11},
                 {"plot: {x: ebn0_db, y: required}\ntarget: {fer: 0.1}", "against a swept key", 11},
                 {"plot: {titel: a}", "did you mean \"title\"?", 8},
                 {"plot: {x_range: [2, 1]}", "does not rise", 17},
                 {"plot: {x_range: 2}", "two numbers", 17},
                 {"plot: {y_range: [0, 1]}", "logarithmic", 17},
                 {"plot: {size: [350, 2]}", "from 2 to 20", 15},
                 {"plot: {labels: [a]}", "labels cannot be a list", 16},
                 {"plot: {labels: {source.bit: k}}", "did you mean \"source.bits\"?", 17},
                 {"plot: {labels: {source.bits: {}}}", "put quotes", 30},
                 {"plot: {labels: {source.bits=2: 4 bits}}", "both be called", 16},
                 {"compare: {a: {plot.title: b}}", "belongs to the whole pipeline", 15}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_error *error =
            assert_refused(text_of("%s\n" SWEPT, cases[i].yaml), cases[i].words);
        ck_assert_msg(error->line == 1 && error->column == cases[i].column, "%s: %zu:%zu",
                      cases[i].yaml, error->line, error->column);
    }
}
END_TEST

START_TEST(the_key_is_saved_and_a_change_to_it_resumes) {
    write_file("p.yaml", "until: {max_frames: 64}\nplot: {title: First}\n" SWEPT);
    const outcome run = run_command_line(
        "export LINKLOOM_GNUPLOT=; linkloom run p.yaml --out a --csv 1.csv && linkloom run p.yaml "
        "--out a --csv 2.csv --set 'plot={y: fer, title: Second, x_label: Level, y_range: [0.002, "
        "1], size: [4, 3]}' --set plot.labels.source.bits=k && cmp 1.csv 2.csv && "
        "rm -r p.yaml a/plots && linkloom plot a --y ber");
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.err, "resuming from");
    const char *script = read_file("a/plots/plot.gp", NULL);
    for (const char *const *words = LL_NAMES("\"Second\"", "\"Level\"", "\"k = 2\"",
                                             "yrange [0.002:1]", "width = 288.0\nheight = 216.0");
         *words; words++) {
        assert_contains(script, *words);
    }
    script = read_file("a/plots/ber.gp", NULL); /* it has the same x, but another y */
    assert_contains(script, "\"Level\"");
    ck_assert(!strstr(script, "Second") && !strstr(script, "[0.002:1]"));
}
END_TEST

SUITE(plot_key) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, a_setting_reads_as_people_say_it);
    tcase_add_test(quick, labels_change_captions_and_not_the_names_that_scripts_use);
    tcase_add_test(quick, a_faulty_key_is_refused_at_its_place);
    tcase_add_test(quick, the_key_is_saved_and_a_change_to_it_resumes);
}
