/* Figures with axes of the user's choice, their ranges, and their layout. */
#include "core/support/files.h"
#include "present/plots/canvas.h"

#define CHAIN "\nchain: [source: {bits: 8}, modulator: bpsk, channel: awgn]\n"

static ll_arena arena;

static ll_gallery gallery_of(ll_source source, const char *x, const char *y, ll_error *error) {
    ll_gallery gallery = {.arena = &arena};
    source.path = "run";
    source.name = "";
    const ll_plot_options options = {.n_sources = 1, .x = x, .y = y};
    if (!ll_add_source(&gallery, &source, error) ||
        !ll_add_asked_figures(&gallery, &options, &source, error)) {
        return (ll_gallery){0};
    }
    ll_gallery_finish(&gallery);
    return gallery;
}

static const ll_figure *first_figure(ll_source source, const char *x, const char *y) {
    ll_error error = {0};
    const ll_gallery gallery = gallery_of(source, x, y, &error);
    ck_assert_msg(gallery.n_figures, "%s", error.cause);
    return gallery.figures[0];
}

static ll_source run_of(const char *yaml) {
    return (ll_source){.results = (ll_results *)run_link(yaml)};
}

static double uncoded_fer(double n_bits, double ebn0_db) {
    return 1 - pow(1 - q_function(sqrt(2 * pow(10, ebn0_db / 10))), n_bits);
}

/* By the Q function, a FER of 0.1 takes 0.95, 4.03 and 7.5 dB for 2, 8 and 256 bits. */
START_TEST(a_numeric_sweep_with_a_target_draws_what_it_requires_and_what_it_missed) {
    const ll_figure *figure = first_figure(
        run_of("ebn0_db: {from: 0, to: 6}\ntarget: {fer: 0.1}\nuntil: {frame_errors: 400}\n"
               "sweep: {source.bits: [256, 8, 2]}" CHAIN),
        NULL, NULL);
    ck_assert_str_eq(figure->name, "required");
    ck_assert_str_eq(figure->x_label, "Number of bits");
    ck_assert_str_eq(figure->y_label, "Eb/N0 (dB) for FER 0.1");
    ck_assert(figure->has_log_x && figure->n_panels == 1 && figure->panels[0]->n_traces == 1);
    const ll_mark *marks = figure->panels[0]->traces[0]->marks;
    for (size_t i = 0; i < 2; i++) {
        ck_assert_double_eq(marks[i].x, i ? 8 : 2);
        ck_assert(uncoded_fer(marks[i].x, marks[i].low) > 0.1 &&
                  uncoded_fer(marks[i].x, marks[i].high) < 0.1);
    }
    ck_assert(marks[2].x == 256 && ll_arrow_of(figure, &marks[2]) == 1 &&
              ll_height_of(figure, &marks[2]) > marks[1].high &&
              ll_height_of(figure, &marks[2]) <= 6);
    ck_assert_uint_eq(figure->notes.n_items, 1);
    ck_assert_str_eq(figure->notes.items[0], "Not shown to reach the target: 256 bits.");
}
END_TEST

/* 64 frames without an error cannot show a FER of 1e-6, and say nothing of what it takes. */
START_TEST(a_cell_with_too_few_frames_is_named_but_gets_no_bound) {
    const ll_figure *figure =
        first_figure(run_of("ebn0_db: 30\ntarget: {fer: 1e-6}\nuntil: {max_frames: 64}\n"
                            "sweep: {source.bits: [1, 2]}" CHAIN),
                     NULL, NULL);
    ck_assert(isnan(ll_height_of(figure, figure->panels[0]->traces[0]->marks)));
    ck_assert_str_eq(figure->notes.items[0], "Not shown to reach the target: 1 bit, 2 bits.");
}
END_TEST

START_TEST(a_rate_against_a_key_has_a_curve_for_each_noise_level) {
    const ll_figure *figure =
        first_figure(run_of("ebn0_db: [1, 3]\nuntil: {min_frames: 2000, max_frames: 2000}\n"
                            "sweep: {source.bits: [16, 4]}" CHAIN),
                     "bits", "bler");
    ck_assert_str_eq(figure->name, "bler-bits");
    for (size_t t = 0; t < 2; t++) {
        const ll_trace *trace = figure->panels[0]->traces[t];
        ck_assert_str_eq(trace->name, t ? "Eb/N0 3 dB" : "Eb/N0 1 dB");
        for (size_t i = 0; i < 2; i++) {
            const double fer = uncoded_fer(i ? 16 : 4, t ? 3 : 1);
            ck_assert_double_eq(trace->marks[i].x, i ? 16 : 4);
            ck_assert_double_eq_tol(trace->marks[i].y, fer,
                                    TOLERATED_DEVIATIONS * sqrt(fer * (1 - fer) / 2000));
        }
    }
}
END_TEST

/* With three copies of each bit, Es/N0 is 4.77 dB below Eb/N0. */
START_TEST(either_noise_level_can_be_the_axis_and_cells_come_in_order) {
    const ll_source run = run_of(
        "ebn0_db: 0\nuntil: {max_frames: 64}\nsweep: {encoder.times: [3, 1]}\nchain: [source: "
        "{bits: 8}, encoder: repetition, modulator: bpsk, channel: awgn]");
    const ll_panel *panel = first_figure(run, "Es/N0", "fer")->panels[0];
    ck_assert_str_eq(panel->traces[0]->name, "1 time");
    ck_assert_str_eq(panel->traces[1]->name, "3 times");
    ck_assert_double_eq_tol(panel->traces[1]->marks->x, -10 * log10(3), 1e-9);
    ck_assert_double_eq(first_figure(run, "ebn0_db", NULL)->panels[0]->traces[1]->marks->x, 0);
}
END_TEST

START_TEST(axes_that_the_results_cannot_give_are_refused) {
    static const char *const cases[][3] = {{"users", NULL, "the choices are: source.bits, ebn0_db"},
                                           {NULL, "speed", "the choices are: ber, fer"},
                                           {NULL, "required", "target: {fer"},
                                           {NULL, "throughput", "harq"},
                                           {"bits", "iterations", "iterates"}};
    const ll_source run = run_of("ebn0_db: 0\nsweep: {source.bits: [1, 2]}" CHAIN);
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        ll_error error = {0};
        ck_assert_uint_eq(gallery_of(run, cases[i][0], cases[i][1], &error).n_figures, 0);
        ck_assert_int_eq(error.status, LL_BAD_INPUT);
        assert_contains(error.hint, cases[i][2]);
    }
}
END_TEST

static const ll_panel *panel_with_limit(double limit_db) {
    ll_gallery gallery = {.arena = &arena};
    ll_figure *figure = ll_rate_figure(&gallery, false, LL_EBN0_LABEL, "");
    ll_panel *panel = NULL;
    for (int db = 4; db <= 7; db++) {
        panel = ll_add_mark(&arena, figure, (ll_seat){.cell = "", .name = "a"}, LL_STROKE_POINTS,
                            (ll_mark){db, pow(10, 3 - db), NAN, NAN});
        ll_add_mark(&arena, figure, (ll_seat){.cell = "", .name = "bound"}, LL_STROKE_LINE,
                    (ll_mark){db - 4, pow(1e4, 3 - db), NAN, NAN});
    }
    LL_APPEND(&arena, ll_limit, panel->limits, panel->n_limits, ((ll_limit){"capacity", limit_db}));
    ll_gallery_finish(&gallery);
    return panel;
}

START_TEST(the_points_set_the_ranges_and_what_is_far_off_is_only_named) {
    const ll_panel *far = panel_with_limit(2);
    ck_assert(far->x_min > 3.8 && far->x_max < 7.2 && far->y_min > 0.9e-4);
    ck_assert(far->traces[1]->is_off_plot && far->traces[2]->is_off_plot);
    const ll_panel *near = panel_with_limit(3.2);
    ck_assert(near->x_min < 3.2 && near->x_min > 3 && !near->traces[2]->is_off_plot);
}
END_TEST

START_TEST(estimates_continue_their_curve_over_16_decades_in_one_column) {
    ll_error error = {0};
    write_file("p.yaml",
               "ebn0_db: [0, 2]\nuntil: {max_frames: 640}\nsweep: {source.bits: [4, 8]}" CHAIN);
    write_file("q.yaml", "ebn0_db: [9, 15.4]\nrare: {relative_error: 0.5}" CHAIN);
    ck_assert_int_eq(
        run_command_line(
            "export LINKLOOM_GNUPLOT=; linkloom run p.yaml --out d && linkloom rare q.yaml --out d")
            .status,
        0);
    const ll_source run = {.results = kept(ll_results_open("d", &error)),
                           .estimates = kept(ll_results_open("d/rare.json", &error))};
    const ll_figure *figure = first_figure(run, NULL, "fer");
    ll_trace *const *traces = figure->panels[0]->traces;
    const ll_style counted = ll_style_of(figure, traces[1]);
    const ll_style estimated = ll_style_of(figure, traces[2]);
    ck_assert_str_eq(traces[1]->name, "8 bits");
    ck_assert_str_eq(counted.colour, estimated.colour);
    ck_assert(counted.marker == estimated.marker && estimated.is_hollow && !counted.is_hollow);
    ck_assert(*estimated.dashes > 0 && *counted.dashes == 0);
    ck_assert(traces[3]->marks[0].x == 2 && traces[3]->marks[1].x == 9);

    const ll_canvas canvas = ll_canvas_of(&arena, figure);
    const ll_scale *y = &canvas.frames->y;
    size_t n_texts = 0;
    for (size_t i = 0; i < y->n_ticks; i++) {
        n_texts += y->ticks[i].is_power;
    }
    ck_assert(canvas.width == 3.5 * 72 && y->min < 2e-16 && y->max == 1);
    ck_assert(n_texts >= 5 && y->length / (double)(n_texts - 1) >= 1.5 * LL_TYPE_SIZE);
    assert_contains(canvas.letterings[canvas.n_letterings - 1].text, "not counted");
}
END_TEST

START_TEST(estimates_from_correlations_continue_a_curve_of_chips) {
    ll_error error = {0};
    write_file("p.yaml",
               "ebn0_db: 0\nuntil: {max_frames: 640}\nrare: {relative_error: 0.5}\nchain: "
               "[source: {bits: 2}, modulator: bpsk, spreader: ds, channel: awgn]");
    const outcome both = run_command_line(
        "export LINKLOOM_GNUPLOT=; linkloom run p.yaml --out d --set spreader.model=chips && "
        "linkloom rare p.yaml --out d --set ebn0_db=9");
    ck_assert_msg(both.status == 0, "%s", both.err);
    assert_contains(read_file("d/rare.json", NULL), "auto took correlations");
    const ll_source run = {.results = kept(ll_results_open("d", &error)),
                           .estimates = kept(ll_results_open("d/rare.json", &error))};
    const ll_panel *panel = first_figure(run, NULL, "fer")->panels[0];
    ck_assert_uint_ge(panel->n_traces, 3);
    ck_assert_uint_eq(panel->traces[1]->look, panel->traces[0]->look);
    ck_assert(panel->traces[2]->marks[0].x == 0 && panel->traces[2]->marks[1].x == 9);
}
END_TEST

START_TEST(twenty_curves_differ_without_their_colours) {
    const ll_figure figure = {0};
    for (size_t a = 1; a < 20; a++) {
        for (size_t b = 0; b < a; b++) {
            const ll_style one = ll_style_of(&figure, &(ll_trace){.look = a});
            const ll_style other = ll_style_of(&figure, &(ll_trace){.look = b});
            ck_assert(one.marker != other.marker || one.dashes != other.dashes);
        }
    }
}
END_TEST

static bool tells_what_eb_is(const char *figure) {
    return strstr(read_file(text_of("%s.tex", figure), NULL), "With HARQ, Eb is") != NULL;
}

START_TEST(figures_of_harq_tell_what_eb_is_and_those_of_earlier_results_are_named) {
    write_file("p.yaml",
               "ebn0_db: [-3, 0, 3]\ntarget: {fer: 0.1}\nuntil: {max_frames: 200}\n"
               "harq: {transmissions: 2, ack: genie}\nsweep: {source.bits: [8, 16]}" CHAIN);
    const outcome first = run_command_line(
        "export LINKLOOM_GNUPLOT=; linkloom run p.yaml --out r && linkloom plot r --x source.bits "
        "--y fer && linkloom plot r/results.csv --out csv");
    ck_assert_msg(first.status == 0, "%s", first.err);
    for (const char *const *name = LL_NAMES("r/plots/fer", "r/plots/ber-all", "r/plots/required",
                                            "r/plots/fer-source-bits", "csv/plots/fer");
         *name; name++) {
        ck_assert_msg(tells_what_eb_is(*name), "%s", *name);
    }
    ck_assert(!tells_what_eb_is("r/plots/throughput")); /* which is against Es/N0 */
    const outcome younger =
        run_command_line("touch -d 2001-01-01 r/results.json && LINKLOOM_GNUPLOT= linkloom plot r");
    ck_assert_ptr_null(strstr(younger.err, "drawn earlier"));
    const outcome older = run_command_line(
        "cp r/plots/fer.gp r/plots/mine.gp && touch -d 2002-01-01 r/plots/* && LINKLOOM_GNUPLOT= "
        "linkloom run p.yaml --out r --set 'sweep={source.bits: [8, 24]}'");
    assert_contains(older.err, "may show other results: [fer-source-bits]");
}
END_TEST

SUITE(axes) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_checked_fixture(long_runs, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, a_numeric_sweep_with_a_target_draws_what_it_requires_and_what_it_missed);
    tcase_add_test(quick, a_cell_with_too_few_frames_is_named_but_gets_no_bound);
    tcase_add_test(quick, a_rate_against_a_key_has_a_curve_for_each_noise_level);
    tcase_add_test(quick, either_noise_level_can_be_the_axis_and_cells_come_in_order);
    tcase_add_test(quick, axes_that_the_results_cannot_give_are_refused);
    tcase_add_test(quick, the_points_set_the_ranges_and_what_is_far_off_is_only_named);
    tcase_add_test(long_runs, estimates_continue_their_curve_over_16_decades_in_one_column);
    tcase_add_test(quick, figures_of_harq_tell_what_eb_is_and_those_of_earlier_results_are_named);
    tcase_add_test(long_runs, estimates_from_correlations_continue_a_curve_of_chips);
    tcase_add_test(quick, twenty_curves_differ_without_their_colours);
}
