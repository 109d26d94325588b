/* The kind `frozen`. */
#include "plugins/polar/links.h"

#include <linkloom/sdk/frozen.h>

/* ---- The Gaussian approximation ---- */

/* 1 - E tanh(LLR / 2) for a normal LLR with a variance of twice its mean, by the midpoint rule. */
static double exact_phi(double mean) {
    double sum = 0;
    for (int i = -400; i < 400; i++) {
        const double z = (i + 0.5) / 50;
        sum += exp(-z * z / 2) * (1 - tanh((mean + z * sqrt(2 * mean)) / 2));
    }
    return sum / 50 / sqrt(2 * M_PI);
}

static const double *gaussian_means(double esn0_db, const uint32_t copies[2], bool is_shortened) {
    const ll_frozen_request request = {sizeof request, 2, 1, copies, is_shortened};
    const ll_frozen *frozen = nest_alone(
        "frozen", text_of("{type: gaussian, esn0_db: %g}", esn0_db), LL_FROZEN_ID, &request, NULL);
    return frozen->reliabilities;
}

/* The fitted phi is good to a few percent. */
START_TEST(means_add_at_a_variable_node_and_follow_phi_at_a_check_node) {
    for (int esn0_db = -9; esn0_db <= 3; esn0_db += 3) {
        const double mean = 4 * pow(10, esn0_db / 10.0);
        const double *means = gaussian_means(esn0_db, (const uint32_t[]){1, 2}, false);
        const double expected = (1 - exact_phi(mean)) * (1 - exact_phi(2 * mean));
        ck_assert_double_eq_tol((1 - exact_phi(means[0])) / expected, 1, 0.03);
        ck_assert_double_eq_tol(means[1], 3 * mean, 1e-9);
    }
}
END_TEST

START_TEST(a_punctured_bit_tells_nothing_and_a_shortened_one_is_certain) {
    const double *punctured = gaussian_means(0, (const uint32_t[]){0, 1}, false);
    ck_assert(punctured[0] == 0 && punctured[1] == 4);
    const double *shortened = gaussian_means(0, (const uint32_t[]){1, 0}, true);
    ck_assert(shortened[0] == 4 && isinf(shortened[1]));
}
END_TEST

/* ---- Files ---- */

static const char *code_of_file(size_t length, const char *text) {
    return text_of("encoder: {type: polar, length: %zu, frozen: %s}", length, frozen_file(text));
}

/* Each freezes 0, 1, 2 and 3 of 8 positions. NR's order would freeze 4 in place of 3. */
static const char *const spellings[] = {
    "0 1 2 3 4 5 6 7",
    "7,6,5,4,3,2,1,0\r\n",
    "1;2;3;4;5;6;7;8",
    "[8 7 6 5 4 3 2 1]",
    "0 1 2 8 3 9 10 4 12 5 6 11 13 7 14 15", /* of a longer code */
    "8\nawgn\n*\n7 6 5 4 3 2 1 0\n",         /* AFF3CT's */
    "8\nawgn\n0.794\n7 6 5 4 3 2 1 0\n",
    "\357\273\277# frozen\r\n3\r\n0\r\n\r\n1\r\n2\r\n",
    "1.0000000e+00 2.0000000e+00 3.0000000e+00 4.0000000e+00",
    "1 1 1 1 0 0 0 0",
    "0,0,0,0,1,1,1,1"};

START_TEST(orders_and_sets_are_read_as_people_save_them) {
    for (size_t s = 0; s < LL_COUNT(spellings); s++) {
        const bool *is_unfrozen = unfrozen_positions(4, code_of_file(8, spellings[s]));
        for (size_t i = 0; i < 8; i++) {
            ck_assert_msg(is_unfrozen[i] == (i >= 4), "%s", spellings[s]);
        }
    }
}
END_TEST

static const char *const faults[][2] = {
    {"", ":1:1: the file has 0 numbers"},
    {"0 1 2 3 4", "list the 4 frozen positions, or all 8"},
    {"0 1 2 3\n4 5 5 7", ":2:5: the position 5 is already at line 2, column 3"},
    {"0 1 2 8", ":1:7: the position 8 is too large"},
    {"3 5 6 7", "list the frozen positions, not those of the data"},
    {"rank,position\n0,0", ":1:1: \"rank\" is not a number"},
    {"0 1 2.5 3", ":1:5: 2.5 is not a position"},
    {"0 -1 2 3", ":1:3: -1 is not a position"},
    {"1,00 2,00", ":1:3: \"00\" seems to follow a decimal comma"},
    {"1 1 1 0 0 0 0 0", "leaves 5 positions unfrozen, but 4 bits arrive"}};

START_TEST(a_fault_in_a_file_is_named_with_its_place) {
    for (size_t i = 0; i < LL_COUNT(faults); i++) {
        assert_refused(polar_codec(4, code_of_file(8, faults[i][0]), ""), faults[i][1]);
    }
    assert_refused(polar_codec(4, code_of_file(7, "0 1 2 3"), ""),
                   "position 7, counting from 0, is shortened but not frozen");
}
END_TEST

START_TEST(an_order_with_reversed_bits_gets_a_warning) {
    ck_assert_str_eq(warnings_on(polar_codec(4, code_of_file(8, "0 1 2 4 3 5 6 7"), "")), "");
    ck_assert(strstr(warnings_on(polar_codec(4, code_of_file(8, "0 4 2 1 6 5 3 7"), "")),
                     "do not reverse their bits"));
}
END_TEST

SUITE(polar_constructions) {
    tcase_add_test(quick, means_add_at_a_variable_node_and_follow_phi_at_a_check_node);
    tcase_add_test(quick, a_punctured_bit_tells_nothing_and_a_shortened_one_is_certain);
    tcase_add_test(quick, orders_and_sets_are_read_as_people_save_them);
    tcase_add_test(quick, a_fault_in_a_file_is_named_with_its_place);
    tcase_add_test(quick, an_order_with_reversed_bits_gets_a_warning);
}
