#include "core/support/files.h"

#include <unistd.h>

#define WITH_GNUPLOT "unset LINKLOOM_GNUPLOT; "
#define SCRIPTS_ONLY "export LINKLOOM_GNUPLOT=; "
#define CODED                                                                                      \
    "ebn0_db: [0, 1, 9]\nuntil: {max_frames: 64}\nbound: {effort: 1e5}\n"                          \
    "chain: [{source: {type: random, bits: 40}}, {encoder: {type: turbo, standard: umts}}, "       \
    "{modulator: bpsk}, {channel: awgn}]\n"

static outcome succeed(const char *line) {
    const outcome result = run_command_line(line);
    ck_assert_msg(result.status == 0, "%s: %.1000s", line, result.err);
    return result;
}

static const char *text_in(const char *path) {
    return read_file(path, NULL);
}

START_TEST(odd_names_stay_plain_text_in_gnuplot_the_page_and_a_spreadsheet) {
    write_file("a.yaml", "name: <script>alert(1)</script>\n" CODED "compare:\n"
                         "  \"=a_b^c @name {x} $1 #; \\\\\": {}\n"
                         "  \"'' \\\"`touch ran`\\\" <script>&\": {decoder.iterations: 1}\n");
    write_file("b.csv", "link,ebn0_db,ber\n\"one\n!touch ran\nsystem('touch ran')\",1,0.01\n");
    succeed(SCRIPTS_ONLY "linkloom run a.yaml --threads 1 --out a");
    succeed(WITH_GNUPLOT "linkloom plot a b.csv --out both");
    ck_assert_int_ne(access("both/plots/ran", F_OK), 0);
    const char *svg = text_in("both/plots/ber.svg");
    assert_contains(svg, "a: =a_b^c @name {x} $1 #; \\<");
    assert_contains(svg, "a: '' \"`touch ran`\" &lt;script>&amp;<");
    assert_contains(svg, "b: one !touch ran system('touch ran')<");
    ck_assert_ptr_null(strstr(svg, "<script"));
    assert_contains(text_in("both/plots/ber.png"), "PNG");
    assert_contains(text_in("both/plots/ber.pdf"), "%PDF");

    const char *page = text_in("both/report.html");
    ck_assert_ptr_null(strstr(page, "<script"));
    assert_contains(page, "src=\"data:image/svg+xml;base64,PD94bWwg"); /* "<?xml " */
    assert_contains(
        page,
        "&#39;&#39; &#34;`touch ran`&#34; &#60;script&#62;&#38;<td data-name=\"against\">=a_b^c");
    const char *tex = text_in("both/plots/ber.tex");
    assert_contains(tex,
                    "{a: =a\\_b\\textasciicircum{}c @name \\{x\\} \\$1 \\#; \\textbackslash{}};");
    assert_contains(tex, "% b: one !touch ran system('touch ran')\n");
    assert_contains(page, "<small>plots/ber.pdf"); /* by which Python finds the first figure */
    assert_contains(text_in("a/report.html"), "<h1>&#60;script&#62;alert(1)");
    assert_contains(text_in("a/results.csv"), "\n'=a_b^c");

    succeed(SCRIPTS_ONLY "linkloom plot a/results.csv; linkloom bound a.yaml --out a");
    assert_contains(text_in("overlay/plots/ber.dat"), "# index 0: =a_b^c");
    assert_contains(text_in("a/bound-rates.csv"), "\n'=a_b^c");
    assert_contains(text_in("a/bound.index.csv"), ",'=a_b^c");
}
END_TEST

START_TEST(without_gnuplot_a_run_succeeds_and_says_what_to_install) {
    write_file("a.yaml", CODED);
    write_file("a/plots/ber.svg", "of older data");
    const char *without = "LINKLOOM_GNUPLOT=no-such-program linkloom";
    const outcome run = succeed(text_of("%s run a.yaml --threads 1 --set seed=7 --out a", without));
    assert_contains(run.err, "gnuplot-nox");
    assert_contains(text_in("a/plots/ber.gp"), "capacity at rate 0.303, BPSK over AWGN");
    ck_assert_int_ne(access("a/plots/ber.svg", F_OK), 0);
    const char *page = text_in("a/report.html");
    assert_contains(page, "Install gnuplot");
    assert_contains(page, "linkloom run 'a.yaml' --set 'seed=7'");
    assert_contains(page, CODED);
    ck_assert_int_eq(run_command_line(text_of("%s plot a", without)).status, 1);
}
END_TEST

START_TEST(a_bound_is_drawn_over_the_run_in_either_order_and_leaves_its_results_alone) {
    write_file("a.yaml", CODED);
    succeed(SCRIPTS_ONLY "linkloom run a.yaml --threads 1 --out a");
    const char *saved = text_in("a/results.json");
    succeed(SCRIPTS_ONLY "linkloom bound a.yaml --out a && linkloom bound a.yaml --out b && "
                         "linkloom run a.yaml --threads 1 --out b");
    ck_assert_int_eq(run_command_line("linkloom bound a.yaml --out a --csv a/results.json").status,
                     2);
    ck_assert(strcmp(text_in("a/results.json"), saved) == 0);
    const char *data = text_in("a/plots/fer.dat");
    assert_contains(data, "# index 0: a\n");
    assert_contains(data, ": union bound\n");
    assert_contains(text_in("a/plots/fer.gp"), "label \"The union bound is for maximum-likelihood");
    assert_contains(text_in("a/plots/ber.tex"), "{The floor counts only the light words");
    ck_assert_str_eq(data, text_in("b/plots/fer.dat"));
}
END_TEST

START_TEST(the_capacity_in_a_figure_is_that_of_the_runs_own_modulation_and_fading) {
    write_file("a.yaml", CODED);
    succeed(SCRIPTS_ONLY
            "linkloom run a.yaml --set 'modulator={type: qam, order: 16}' --set "
            "channel=rayleigh --out a && linkloom merge a --out b && "
            "linkloom run a.yaml --set 'channel={type: rayleigh, doppler: 0}' --out c");
    assert_contains(text_in("b/plots/fer.gp"), "capacity at rate 0.303, 16-QAM over Rayleigh");
    ck_assert(!strstr(text_in("c/plots/fer.gp"), "capacity"));
}
END_TEST

START_TEST(variants_of_one_size_share_the_curves_of_their_limits) {
    write_file("a.yaml", CODED "compare: {a: {}, b: {decoder.iterations: 2, ebn0_db: [1.5]}}\n");
    write_file("c.yaml", CODED "compare: {a: {}, b: {seed: 2}, c: {source.bits: 80}}\n");
    succeed(SCRIPTS_ONLY "linkloom run a.yaml --out a && linkloom limits a.yaml --out a && "
                         "linkloom limits c.yaml --csv c.csv && linkloom plot c.csv --out c");
    const char *data = text_in("a/plots/fer.dat");
    assert_contains(data, "# index 4: rcu\n");
    assert_contains(data, "# index 5: capacity at rate 0.303");
    ck_assert(!strstr(data, "# index 6"));
    data = text_in("c/plots/fer.dat");
    assert_contains(data, ": a and b, rcu\n");
    assert_contains(data, ": c, rcu\n");
    assert_contains(data, ": a, capacity: -0.6");
}
END_TEST

START_TEST(an_exit_chart_has_a_square_panel_for_each_point) {
    write_file("a.yaml", CODED "exit: {bits: 2e4}\n");
    succeed(WITH_GNUPLOT
            "linkloom exit a.yaml --set 'ebn0_db=[0, 1]' --set source.bits=200 --out a");
    const char *svg = text_in("a/plots/exit-chart.svg");
    assert_contains(svg, "> 0 dB<");
    assert_contains(svg, "> 1 dB<");
    assert_contains(svg, "trajectory");
    assert_contains(text_in("a/plots/exit-chart.gp"), "set xrange [0:1]\n");
    assert_contains(text_in("a/plots/exit-chart.gp"), "set yrange [0:1]\n");
    assert_contains(text_in("a/exit-transfer.csv"), "variant,series,ebn0_db,prior,extrinsic\n");
    assert_contains(text_in("a/report.html"), "threshold");
}
END_TEST

START_TEST(plot_writes_nothing_if_a_source_is_faulty) {
    write_file("good.csv", "ebn0_db,ber\n1,0.1\n");
    const outcome result = run_command_line("linkloom plot good.csv missing --out a");
    ck_assert_int_eq(result.status, 2);
    assert_contains(result.err, "missing: error: there is no such folder or file");
    ck_assert_int_ne(access("a", F_OK), 0);
}
END_TEST

START_TEST(a_bound_of_another_link_is_not_passed_off_as_the_runs) {
    write_file("a.yaml", CODED);
    succeed(SCRIPTS_ONLY "linkloom bound a.yaml --out a");
    const char *run = SCRIPTS_ONLY "linkloom run a.yaml --out a --fresh --set ";
    ck_assert_ptr_null(strstr(succeed(text_of("%sdecoder.iterations=2", run)).err, "warning"));
    assert_contains(succeed(text_of("%sencoder.standard=lte", run)).err, "of another link");
    assert_contains(text_in("a/plots/fer.dat"), ": another link: union bound\n");
    assert_contains(succeed(SCRIPTS_ONLY "sed -i /^link,/d a/bound.index.csv; linkloom plot a").err,
                    "from linkloom 0.1.0");
}
END_TEST

SUITE(plot_commands) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_checked_fixture(long_runs, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, odd_names_stay_plain_text_in_gnuplot_the_page_and_a_spreadsheet);
    tcase_add_test(quick, without_gnuplot_a_run_succeeds_and_says_what_to_install);
    tcase_add_test(quick,
                   a_bound_is_drawn_over_the_run_in_either_order_and_leaves_its_results_alone);
    tcase_add_test(long_runs, an_exit_chart_has_a_square_panel_for_each_point);
    tcase_add_test(quick, the_capacity_in_a_figure_is_that_of_the_runs_own_modulation_and_fading);
    tcase_add_test(quick, variants_of_one_size_share_the_curves_of_their_limits);
    tcase_add_test(quick, plot_writes_nothing_if_a_source_is_faulty);
    tcase_add_test(quick, a_bound_of_another_link_is_not_passed_off_as_the_runs);
}
