#include "core/support/files.h"
#include "plugins/analyses/findings.h"

#define BPSK_AWGN "modulator: bpsk, channel: awgn"
#define RANDOM "construction: random, length: 2400, degrees: "

static const char *link_of(size_t bits, const char *code, const char *stages) {
    return text_of(
        "{ebn0_db: [0, 3], exit: {bits: 5e4}, chain: [source: {type: random, bits: %zu}, "
        "encoder: {type: ldpc, %s}, %s]}",
        bits, code, stages);
}

static double threshold_of(const char *link) {
    return row_of(analyse("exit", link, NULL), "threshold", "", NAN)[0];
}

/* The first five are published results of density evolution: the regular ensembles, and the best
 * one of rate 1/2 with column degrees up to 4. The others are from a sampled density evolution of
 * the protographs, with 16384 messages on each edge. */
START_TEST(the_thresholds_of_ldpc_codes_are_those_of_density_evolution) {
    static const struct {
        size_t bits;
        const char *code;
        double db, tolerance;
    } cases[] = {{1200, RANDOM "[3, 6]", 1.10, 0.005},
                 {1200, RANDOM "[4, 8]", 1.54, 0.02},
                 {1200, RANDOM "[5, 10]", 2.01, 0.02},
                 {600, RANDOM "[3, 4]", 0.96, 0.02},
                 {1200, RANDOM "[[2, 0.54883], [3, 0.04042], [4, 0.41075]]", 0.81, 0.04},
                 {972, "standard: wifi, length: 1944", 0.61, 0.03},
                 {540, "standard: wifi, length: 648", 2.84, 0.03},
                 {8448, "standard: nr, length: 25344", -0.23, 0.03},
                 {3840, "standard: nr, graph: 2, length: 19200", -0.72, 0.03}};
    ck_assert_double_eq_tol(threshold_of(link_of(cases[_i].bits, cases[_i].code, BPSK_AWGN)),
                            cases[_i].db, cases[_i].tolerance);
}
END_TEST

/* CCSDS's protograph AR4JA, whose column of degree 6 is punctured, has its threshold at 0.63 dB.
 * Written out with a lifting of 1, the matrix no longer says what its blocks are. */
START_TEST(a_punctured_protograph_is_found_in_a_plain_matrix) {
    enum {
        Z = 32
    };
    static const uint32_t shifts[3][5] = {/* a bit for each circulant */
                                          {0, 0, 1, 0, 3},
                                          {1, 1, 0, 1, 0x824},
                                          {1, 0x20008, 0, 0x40000080, 1}};
    const char *text = "";
    for (size_t row = 0; row < (size_t)3 * Z; row++) {
        char line[5 * Z * 2 + 1] = "";
        for (size_t column = 0; column < (size_t)5 * Z; column++) {
            line[2 * column] =
                shifts[row / Z][column / Z] >> (column + Z - row % Z) % Z & 1 ? '0' : '-';
            line[2 * column + 1] = ' ';
        }
        text = text_of("%s%s\n", text, line);
    }
    write_file("ar4ja.txt", text);
    const char *code = "matrix: ar4ja.txt, lifting: 1, punctured: [128-159]";
    ck_assert_double_eq_tol(threshold_of(link_of((size_t)2 * Z, code, BPSK_AWGN)), 0.63, 0.015);
}
END_TEST

/* Repetition after the encoder hides the formula, but leaves the LLRs as they were. For Rayleigh
 * fading, density evolution gives 3.06 dB, and the manual admits 0.05 dB more. */
START_TEST(a_measured_channel_gives_its_own_threshold) {
    const char *stages = _i ? "modulator: bpsk, channel: rayleigh"
                            : "encoder: {type: repetition, times: 2}, " BPSK_AWGN;
    ck_assert_double_eq_tol(threshold_of(link_of(1200, RANDOM "[3, 6]", stages)), _i ? 3.11 : 1.10,
                            0.05);
}
END_TEST

/* Sending every bit twice at half the energy changes nothing. With 100 data bits, NR's lifting is
 * 18 and 80 fillers are known, so its buffer holds 820 bits. */
START_TEST(repeated_bits_add_their_llrs) {
    ck_assert_double_eq_tol(threshold_of(link_of(100, "standard: nr, length: 820", BPSK_AWGN)),
                            threshold_of(link_of(100, "standard: nr, length: 1640", BPSK_AWGN)),
                            0.003);
}
END_TEST

/* Over erasures the curves are 1 - p (1 - I)^2 and I^5, and they touch at p = 0.4294. */
START_TEST(over_the_erasure_channel_the_chart_is_exact) {
    const double p = _i ? 0.435 : 0.424;
    const ll_findings_info *found =
        analyse("exit",
                text_of("{exit: {prior: erasure, bits: 5e4, points: 5}, chain: [source: {type: "
                        "random, bits: 1200}, encoder: {type: ldpc, " RANDOM
                        "[3, 6]}, channel: {type: bec, p: %g}]}",
                        p),
                NULL);
    const ll_finding_table *transfer = found->tables[0];
    ck_assert_uint_eq(transfer->n_rows, 10);
    for (size_t i = 0; i < transfer->n_rows; i++) {
        const double *row = transfer->rows[i]->values;
        ck_assert_double_eq_tol(row[2], i < 5 ? 1 - p * pow(1 - row[1], 2) : pow(row[1], 5),
                                i < 5 ? TOLERATED_DEVIATIONS * 0.5 / sqrt(5e5) : 1e-9);
    }
    ck_assert((row_of(found, "summary", "", NAN)[3] > 0.999) == !_i);
}
END_TEST

START_TEST(the_trajectory_of_an_nr_code_reaches_the_corner_only_above_the_threshold) {
    const ll_findings_info *found =
        analyse("exit", link_of(1000, "standard: nr, length: 2000", BPSK_AWGN), NULL);
    double reached[2] = {0};
    for (size_t t = 0; t < found->n_tables; t++) {
        const ll_finding_table *table = found->tables[t];
        for (size_t i = 0; strcmp(table->form->name, "chart") == 0 && i < table->n_rows; i++) {
            const double *row = table->rows[i]->values;
            if (strcmp(table->rows[i]->series, "trajectory") == 0) {
                reached[row[0] > 0] = row[1];
            }
        }
    }
    ck_assert_double_lt(reached[0], 0.5);
    ck_assert_double_gt(reached[1], 0.99);
}
END_TEST

START_TEST(an_ldpc_code_over_slow_fading_gets_no_threshold) {
    assert_analysis_refused("exit",
                            link_of(540, "standard: wifi, length: 648",
                                    "modulator: bpsk, channel: {type: rayleigh, doppler: 0.001}"),
                            "so slowly");
}
END_TEST

START_TEST(badly_scaled_llrs_get_no_threshold) {
    static const char *const receivers[] = {
        "estimator: {type: perfect, noise_offset_db: 4}",
        "estimator: {type: perfect, noise_offset_db: -4}",
        "demodulator: {type: bpsk, quantize: {bits: 4, fraction: 3}}"};
    assert_analysis_refused("exit",
                            link_of(540, "standard: wifi, length: 648",
                                    text_of("modulator: bpsk, channel: awgn, %s", receivers[_i])),
                            "too large or too small");
}
END_TEST

SUITE(ldpc_thresholds) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_loop_test(quick, badly_scaled_llrs_get_no_threshold, 0, 3);
    tcase_add_loop_test(quick, the_thresholds_of_ldpc_codes_are_those_of_density_evolution, 0, 9);
    tcase_add_test(quick, a_punctured_protograph_is_found_in_a_plain_matrix);
    tcase_add_loop_test(long_runs, a_measured_channel_gives_its_own_threshold, 0, 2);
    tcase_add_test(quick, repeated_bits_add_their_llrs);
    tcase_add_loop_test(quick, over_the_erasure_channel_the_chart_is_exact, 0, 2);
    tcase_add_test(quick, the_trajectory_of_an_nr_code_reaches_the_corner_only_above_the_threshold);
    tcase_add_test(quick, an_ldpc_code_over_slow_fading_gets_no_threshold);
}
