#include "core/support/files.h"
#include "present/plots/plots.h"

#include <stdlib.h>

static ll_arena arena;

#define UNCODED                                                                                    \
    "until: {max_frames: 64}\n"                                                                    \
    "chain: [{source: {type: random, bits: 100}}, {modulator: bpsk}, {channel: awgn}]\n"

static ll_gallery gallery_of_run(const char *yaml) {
    ll_gallery gallery = {.arena = &arena};
    ll_add_results(&gallery, run_link(yaml), "", true);
    ll_gallery_finish(&gallery);
    return gallery;
}

static const ll_figure *figure_named(ll_gallery *gallery, const char *name) {
    const ll_figure *figure = ll_figure_in(gallery, (ll_figure){.name = name});
    ck_assert_msg(figure->n_panels, "there is no figure %s", name);
    return figure;
}

/* NULL if it is refused. */
static const ll_panel *panel_of_csv(const char *text, ll_error *error) {
    ll_gallery gallery = {.arena = &arena};
    ll_sheet sheet;
    write_file("curve.csv", text);
    if (!ll_read_curves(&gallery, "curve.csv", NULL, &sheet, error) ||
        !ll_add_error_rates(&gallery, &sheet, "", NULL, error)) {
        return NULL;
    }
    ll_gallery_finish(&gallery);
    return figure_named(&gallery, "ber")->panels[0];
}

START_TEST(the_uncoded_guide_is_the_q_function_and_rate_1_has_no_capacity_limit) {
    ll_gallery gallery = gallery_of_run("ebn0_db: [0, 4]\n" UNCODED);
    const ll_panel *panel = figure_named(&gallery, "ber")->panels[0];
    ck_assert_uint_eq(panel->n_traces, 2);
    const ll_trace *guide = panel->traces[1];
    ck_assert_str_eq(guide->name, "uncoded BPSK over AWGN");
    ck_assert_uint_gt(guide->n_marks, 10);
    for (const ll_mark *m = guide->marks; m < guide->marks + guide->n_marks; m++) {
        ck_assert_double_eq_tol(m->y, q_function(sqrt(2 * pow(10, m->x / 10))), 1e-12);
    }
}
END_TEST

START_TEST(a_point_without_errors_is_an_upper_bound_off_the_curve) {
    ll_gallery gallery = gallery_of_run("ebn0_db: [0, 20]\n" UNCODED);
    char *text = NULL;
    size_t length = 0;
    FILE *file = open_memstream(&text, &length);
    ll_write_data(file, figure_named(&gallery, "fer"));
    ck_assert_int_eq(fclose(file), 0);
    const char *expected = text_of("\n20 NaN NaN NaN %.7g\n", 1 - pow(0.025, 1.0 / 64));
    assert_contains(text, expected);
    free(text);
}
END_TEST

START_TEST(each_cell_of_a_sweep_has_a_panel_in_which_a_variant_keeps_its_look) {
    ll_gallery gallery = gallery_of_run("ebn0_db: [0, 2]\nsweep: {source.bits: [30, 10, 20]}\n"
                                        "compare: {a: {}, b: {seed: 2}}\n" UNCODED);
    const ll_figure *figure = figure_named(&gallery, "fer");
    ck_assert_uint_eq(figure->n_panels, 3);
    for (size_t p = 0; p < 3; p++) {
        const ll_panel *panel = figure->panels[p];
        ck_assert_str_eq(panel->title, text_of("%zu0 bits", p + 1));
        ck_assert_str_eq(panel->traces[1]->name, "b");
        ck_assert_uint_eq(panel->traces[0]->look, 0);
        ck_assert_uint_eq(panel->traces[1]->look, 1);
    }
}
END_TEST

START_TEST(the_curve_of_the_last_iteration_is_the_ber_of_the_run) {
    ll_gallery gallery = gallery_of_run(
        "ebn0_db: [0, 1]\nuntil: {max_frames: 64}\nchain: [{source: {type: random, bits: 40}}, "
        "{encoder: {type: turbo, standard: umts}}, {modulator: bpsk}, {channel: awgn}, "
        "{decoder: {type: turbo, iterations: 3}}, {sink: iterations}]\n");
    const ll_trace *last = figure_named(&gallery, "iteration-bit-errors")->panels[0]->traces[2];
    const ll_trace *ber = figure_named(&gallery, "ber")->panels[0]->traces[0];
    ck_assert_str_eq(last->name, "iteration 3");
    ck_assert_double_eq_tol(last->marks[1].y, ber->marks[1].y, 1e-12);
    ck_assert_double_eq(figure_named(&gallery, "iterations")->panels[0]->traces[0]->marks[0].y, 3);
}
END_TEST

/* Q(sqrt(2)) is 0.079, in the row of 1e-1; Q(sqrt(2 * 10^0.68)) is 0.001. */
START_TEST(the_text_plot_puts_each_point_in_the_row_of_its_rate) {
    char *text = NULL;
    size_t length = 0;
    FILE *file = open_memstream(&text, &length);
    ll_text_plot_write(file, run_link("ebn0_db: [0, 6.8]\nuntil: {max_frames: 4000}\nchain: "
                                      "[{source: {type: random, bits: 100}}, {modulator: bpsk}, "
                                      "{channel: awgn}]\n"));
    ck_assert_int_eq(fclose(file), 0);
    assert_contains(text, "  1e-1 +*");
    const char *row = strstr(text, "  1e-3 +");
    ck_assert(row && strchr(row, '\n') - row == 69 && row[68] == '*');
    free(text);
}
END_TEST

static const char *const spellings[] = {
    "link,ebn0_db,ber\nx,0.5,0.01\nx,1.5,1e-4\n",
    "\xEF\xBB\xBF"
    "BER;Eb/N0 (dB);Link\r\n1,00E-04;1,5;x\r\n;;\r\n0,01;0,5;x\r\n",
    "Measured on Monday\n\nvariant\tEBN0_DB\tber\tnote\n\"x\"\t0.5\t1%\t\"a\nb\"\nx\t1.5\t0.01 %\n",
    "# a comment\nseries, ebn0_db, ber,\nx\xC2\xA0, 0.5, 0.01,\n# another\nx, 1, n/a,\nx, 1.5, "
    ".0001",
};

START_TEST(a_reference_curve_is_the_same_however_it_was_saved) {
    ll_error error = {0};
    const ll_panel *panel = panel_of_csv(spellings[_i], &error);
    ck_assert_msg(panel, "%s", error.cause);
    const ll_trace *trace = panel->traces[0];
    ck_assert_str_eq(trace->name, "x");
    ck_assert_uint_eq(trace->n_marks, 2);
    ck_assert(trace->marks[0].x == 0.5 && trace->marks[1].x == 1.5);
    ck_assert_double_eq_tol(trace->marks[0].y, 1e-2, 1e-15);
    ck_assert_double_eq_tol(trace->marks[1].y, 1e-4, 1e-15);
}
END_TEST

static const struct {
    const char *text, *words;
    size_t line;
} faults[] = {
    {"snr,ber\n1,0.1\n", "no row names the column ebn0_db", 1},
    {"ebn0_db,errors\n1,5\n", "no row has both", 1},
    {"ebn0_db,ber\n1,0.1\n2,low\n", "ber cannot be \"low\"", 3},
    {"ebn0_db,ber\n1,0.1\n,0.01\n", "no Eb/N0", 3},
    {"ebn0_db,ber\n1,-3\n", "ber cannot be -3", 2},
    {"ebn0_db,ber\n1,0,1\n", "the row has 3 cells", 2},
    {"ebn0_db,ber\n1,\"0.1\n2,0.2\n", "never closed", 2},
    {"ebn0_db,ber\n1,0.1\n1,0.2\n", "two values at 1 dB", 3},
};

START_TEST(a_faulty_reference_curve_is_refused_with_its_line) {
    ll_error error = {0};
    ck_assert_ptr_null(panel_of_csv(faults[_i].text, &error));
    assert_contains(error.cause, faults[_i].words);
    ck_assert_uint_eq(error.line, faults[_i].line);
}
END_TEST

SUITE(figures) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, the_uncoded_guide_is_the_q_function_and_rate_1_has_no_capacity_limit);
    tcase_add_test(quick, a_point_without_errors_is_an_upper_bound_off_the_curve);
    tcase_add_test(quick, each_cell_of_a_sweep_has_a_panel_in_which_a_variant_keeps_its_look);
    tcase_add_test(quick, the_curve_of_the_last_iteration_is_the_ber_of_the_run);
    tcase_add_test(quick, the_text_plot_puts_each_point_in_the_row_of_its_rate);
    tcase_add_loop_test(quick, a_reference_curve_is_the_same_however_it_was_saved, 0,
                        LL_COUNT(spellings));
    tcase_add_loop_test(quick, a_faulty_reference_curve_is_refused_with_its_line, 0,
                        LL_COUNT(faults));
}
