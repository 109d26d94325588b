/* Curves as other programs save them. */
#include "core/support/files.h"
#include "present/plots/plots.h"

static ll_arena arena;

static ll_gallery gallery_of(const char *text, const char *rate) {
    ll_gallery gallery = {.arena = &arena};
    ll_sheet sheet;
    ll_error error = {0};
    write_file("curves.csv", text);
    ck_assert_msg(ll_read_curves(&gallery, "curves.csv", rate, &sheet, &error) &&
                      ll_add_error_rates(&gallery, &sheet, "", NULL, &error),
                  "%s", error.cause);
    return gallery;
}

/* "figure, axis; curve: x y, x y; ..." of each figure, a line each. */
static const char *contents_of(ll_gallery gallery) {
    const char *text = "";
    for (size_t f = 0; f < gallery.n_figures; f++) {
        const ll_figure *figure = gallery.figures[f];
        text = text_of("%s%s, %s", text, figure->name, figure->x_label);
        for (size_t t = 0; t < figure->panels[0]->n_traces; t++) {
            const ll_trace *trace = figure->panels[0]->traces[t];
            text = text_of("%s; %s:", text, trace->name);
            for (size_t m = 0; m < trace->n_marks; m++) {
                text =
                    text_of("%s%s %g %g", text, m ? "," : "", trace->marks[m].x, trace->marks[m].y);
            }
        }
        text = text_of("%s\n", text);
    }
    return text;
}

START_TEST(a_digitised_export_gives_a_curve_for_each_pair_of_columns) {
    const char *export = _i ? "Figure 3\na;;b;\n;;;\nx;y;x;y\n0,5;0,1;1;0,2\n;;2;1e-3\n"
                            : "a,,b,\nX,Y,X,Y\n0.5,0.1,1,0.2\n,,2,1e-3\n";
    const ll_gallery guessed = gallery_of(export, NULL);
    ck_assert_str_eq(contents_of(guessed), "ber, Eb/N0 (dB); a: 0.5 0.1; b: 1 0.2, 2 0.001\n");
    ck_assert_uint_eq(guessed.n_warnings, 1);
    assert_contains(guessed.warnings[0].hint, "--rate fer");
    const ll_gallery told = gallery_of(export, "fer");
    ck_assert_str_eq(contents_of(told), "fer, Eb/N0 (dB); a: 0.5 0.1; b: 1 0.2, 2 0.001\n");
    ck_assert_uint_eq(told.n_warnings, 0);
}
END_TEST

START_TEST(tables_from_elsewhere_are_read_by_their_own_words) {
    static const char *const cases[][2] = {
        {"Eb/N0,PER\n1,0.5\n", "fer, Eb/N0 (dB); curves.csv: 1 0.5\n"},
        {"Eb/N0,BER (%)\n1,0.5\n", "ber, Eb/N0 (dB); curves.csv: 1 0.005\n"},
        {"EbNo;WER\n[dB];-\n1;0,5\n", "fer, Eb/N0 (dB); curves.csv: 1 0.5\n"},
        {"Es/N0 (dB),BLER\n-2,0.5\n", "fer, Es/N0 (dB); curves.csv: -2 0.5\n"},
        {"[metadata]\ntitle=x\n\n[trace]\n# ---|---||---\n"
         "#  Es/N0 | Eb/N0 || FRA |  BER |  FER || ET/RT\n"
         "#   (dB) |  (dB) ||     |      |      || (hhmmss)\n# ---|---||---|---|---||---\n"
         "   -4.54 |  0.25 || 164 | 0.06 | 0.61 || 00h00'00  x\n# End of the simulation.\n",
         "ber, Eb/N0 (dB); curves.csv: 0.25 0.06\nfer, Eb/N0 (dB); curves.csv: 0.25 0.61\n"},
        {"variant,ebn0_db,esn0_db,ber,mbps,channel.p\n"
         "channel.p=0.1,,,0.01,9,0.1\nchannel.p=0.2,,,0.04,9,0.2\n",
         "ber-channel-p, p; curves.csv: 0.1 0.01, 0.2 0.04\n"},
        {"variant,ebn0_db,esn0_db,ber,mbps\nbsc,,,0.01,9\nbec,,,0.04,9\n",
         "ber-by-row, Row of the file; bsc: 1 0.01; bec: 2 0.04\n"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_gallery gallery = gallery_of(cases[i][0], NULL);
        ck_assert_str_eq(contents_of(gallery), cases[i][1]);
        ck_assert_uint_eq(gallery.n_warnings, 0);
    }
}
END_TEST

START_TEST(a_summary_row_is_left_out_with_a_word) {
    for (const char *const *row =
             LL_NAMES("Total,3,0.3", "TOTAL,,0.3", ",Total,0.3", "Mean,1.5,0.15");
         *row; row++) {
        const ll_gallery gallery =
            gallery_of(text_of("variant,ebn0_db,ber\na,1,0.2\na,2,0.1\n%s\n", *row), NULL);
        ck_assert_str_eq(contents_of(gallery), "ber, Eb/N0 (dB); a: 1 0.2, 2 0.1\n");
        ck_assert(gallery.n_warnings == 1 && gallery.warnings[0].line == 4);
    }
    ck_assert_uint_eq(
        gallery_of("variant,ebn0_db,ber\na,1,0.2\nTotal,1,0.2\nTotal,2,0.1\n", NULL).n_warnings, 2);
    ck_assert_uint_eq(
        gallery_of("variant,ebn0_db,ber\nmrc,1,0.1\naverage,1,0.2\n", NULL).n_warnings, 0);
}
END_TEST

START_TEST(a_row_without_a_noise_level_is_refused) {
    write_file("a.csv", "variant,ebn0_db,ber\na,1,0.2\nb,,0.1\n");
    write_file("b.csv", "variant,ebn0_db,esn0_db,ber,mbps\na,1,1,0.2,9\na,,,0.1,9\n");
    const outcome result = run_command_line(_i ? "linkloom plot b.csv" : "linkloom plot a.csv");
    assert_contains(result.err, ".csv:3:1: error: the row has an error rate, but no Eb/N0");
    ck_assert_int_eq(result.status, 2);
}
END_TEST

/* With three copies of each bit, Es/N0 is 4.77 dB below Eb/N0. */
START_TEST(a_run_follows_a_curve_that_has_only_esn0_and_other_curves_stay_apart) {
    write_file("p.yaml",
               "ebn0_db: 0\nchain: [source: {bits: 8}, encoder: {type: repetition, times: "
               "3}, modulator: bpsk, channel: awgn]");
    write_file("es.csv", "esn0,ber\n-5,0.125\n");
    write_file("eb.csv", "ebn0,ber\n7,0.375\n");
    ck_assert_int_eq(run_command_line("export LINKLOOM_GNUPLOT=; linkloom run p.yaml --out run; "
                                      "linkloom plot run eb.csv es.csv; "
                                      "grep -q '^-4.77' overlay/plots/ber.dat && "
                                      "grep -q '^-5 ' overlay/plots/ber.dat && "
                                      "! grep -q '^7 ' overlay/plots/ber.dat && "
                                      "grep -q '^7 ' overlay/plots/ber-ebn0.dat")
                         .status,
                     0);
}
END_TEST

START_TEST(a_second_column_of_one_rate_is_left_out_with_a_word) {
    const ll_gallery gallery = gallery_of("Eb/N0,BLER,Eb/N0,PER\n1,0.5,2,0.25\n", NULL);
    ck_assert_str_eq(contents_of(gallery), "fer, Eb/N0 (dB); curves.csv: 1 0.5\n");
    ck_assert_uint_eq(gallery.n_warnings, 1);
    assert_contains(gallery.warnings[0].cause, "column 4, \"PER\", is not drawn");
}
END_TEST

SUITE(curves) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(quick, a_digitised_export_gives_a_curve_for_each_pair_of_columns, 0, 2);
    tcase_add_test(quick, tables_from_elsewhere_are_read_by_their_own_words);
    tcase_add_test(quick, a_summary_row_is_left_out_with_a_word);
    tcase_add_loop_test(quick, a_row_without_a_noise_level_is_refused, 0, 2);
    tcase_add_test(quick, a_run_follows_a_curve_that_has_only_esn0_and_other_curves_stay_apart);
    tcase_add_test(quick, a_second_column_of_one_rate_is_left_out_with_a_word);
}
