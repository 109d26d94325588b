/* Matrix files as people save them, and broken ones. */
#include "plugins/ldpc/support.h"

/* The (7, 4) Hamming code. */
#define DEGREES "7 3\n3 4\n2 2 2 3 1 1 1\n4 4 4\n"
#define COLUMNS "1 2\n1 3\n2 3\n1 2 3\n1\n2\n3\n"
#define ROWS "1 2 4 5\n1 3 4 6\n2 3 4 7\n"

static void assert_list_is(const uint32_t *list, size_t count, const char *expected) {
    const char *text = "";
    for (size_t i = 0; i < count; i++) {
        text = text_of("%s%u", text, list[i]);
    }
    ck_assert_str_eq(text, expected);
}

static const char *const hamming[] = {
    DEGREES COLUMNS ROWS, DEGREES "1 2 0\n1 3 0\n2 3 0\n1 2 3\n1 0 0\n2 0 0\n3 0 0\n" ROWS "\n\n",
    "\357\273\277Hamming code\r\n\r\n7,3,,\r\n3;4\r\n2\t2 2 3\r\n1 1 1 # wrapped\r\n4 4 "
    "4\r\n" COLUMNS "5 4 2 1\r6 1 3 4\r2 3 4 7",
    "7.000e+00 3.0\n3 4\n2 2 2 3 1 1 1\n4 4 4\n" COLUMNS ROWS,
    "7 3 1\n0 0 -1 0 0 -1 -1\n0 - 0 0 - 0 -\n-1 0 0 0 \342\210\2221 -1.0 0\n"};

START_TEST(every_form_of_a_file_gives_the_same_matrix) {
    const ll_parity_check *code = offer_of(4, matrix_of_text(hamming[_i]));
    assert_list_is(code->starts, code->n_checks + 1, "04812");
    assert_list_is(code->columns, 12, "013402351236");
    assert_list_is(code->sent, code->coded->length, "0123456");
}
END_TEST

START_TEST(row_i_of_a_circulant_has_its_one_at_i_plus_the_shift) {
    const char *const tables[] = {text_of("%s, lifting: 3", matrix_of_text("1 0+2 0\n")),
                                  text_of("%s, lifting: 3", matrix_of_text("3 1 3\n1 2+0 0\n")),
                                  matrix_of_text("3 1 3\n1 0+2 0\n")};
    for (size_t i = 0; i < LL_COUNT(tables); i++) {
        const ll_parity_check *code = offer_of(6, tables[i]);
        ck_assert_uint_eq(code->lifting, 3);
        assert_list_is(code->columns, code->starts[code->n_checks], "135623470458");
    }
}
END_TEST

START_TEST(punctured_columns_are_not_sent) {
    const char *alist = matrix_of_text(DEGREES COLUMNS ROWS);
    const ll_parity_check *code = offer_of(4, text_of("%s, punctured: [0, 4-5], length: 4", alist));
    assert_list_is(code->sent, code->coded->length, "1236");
    code = offer_of(
        4, text_of("%s, punctured: 3", matrix_of_text("4 2 2\n0 1 0 -\n1 1 - 0\n\n0 1 1 1\n")));
    assert_list_is(code->sent, code->coded->length, "2345");
    assert_refused_with(link_to_wire(4, text_of("%s, punctured: 0-3", alist)), "only 3 columns");
    assert_refused_with(link_to_wire(4, text_of("%s, length: 6", alist)), "sends 7 bits, not 6");
    static const char *const wrong[] = {"7", "-1", "3-2", "1-", "1.5", "a", "99999999999999999999"};
    for (size_t i = 0; i < LL_COUNT(wrong); i++) {
        assert_refused_with(link_to_wire(4, text_of("%s, punctured: %s", alist, wrong[i])),
                            "its columns are 0-6");
    }
}
END_TEST

static const char *const faults[][2] = {
    {"", ":1:1: the file has no matrix"},
    {"PK\3\4", "is a ZIP archive"},
    {"0 1 -1 3\n", ":1:8: this line is no header"},
    {"9999999 9999999\n3 6\n", ":1:9: a file of 20 bytes cannot hold"},
    {"7 -3\n", ":1:3: \"-3\" cannot be the number of rows"},
    {"7 3\n3 4\n2 2 2 4 1 1 1\n", ":3:7: \"4\" cannot be the degree of a column"},
    {"7 3\n3 4\n2 2 2 3 1 1 1 1\n4 4 4\n", ":3:1: there are more degrees than the 7 columns"},
    {"7 3\n3 4\n2 2 2 3 1 1\n2 3 3\n", ":3:1: there are fewer degrees than the 7 columns"},
    {"7 3\n3 4\n2 2 2 3 1 1 1\n4 4 3\n",
     ":4:5: the degrees of the columns add up to 12, and those of the rows to 11"},
    {DEGREES "1 2\n1 4\n", ":6:3: \"4\" cannot be a row in a column's list"},
    {DEGREES "1 2\n1 x\n", ":6:3: \"x\" cannot be a row"},
    {DEGREES "1 2\n1 1\n", ":6:3: column 2 lists row 1 twice"},
    {DEGREES "0 1\n0 2\n", ":5:3: column 1 has the degree 2, but its list has 1\neach list takes "
                           "one line; rows count from 1"},
    {DEGREES "1 2 3\n", ":5:5: column 1 has the degree 2, but its list has 3"},
    {DEGREES COLUMNS, ":11:1: the file ends where a column in a row's list should follow"},
    {DEGREES COLUMNS "1 2 4 5\n1 3 4 7\n", ":13:7: row 2 lacks column 6"},
    {DEGREES COLUMNS ROWS "1 2\n", ":15:1: \"1\" follows the last row"},
    {"3 7\n4 3\n4 4 4\n2 2 2 3 1 1 1\n" ROWS COLUMNS, "its transpose would fit"},
    {"3 2 4\n0 1 2\n0 4 1\n", ":3:3: \"4\" is no shift of a circulant of size 4"},
    {"3 2 4\n0 1 2\n0 1+ 1\n", ":3:3: \"1+\" is no shift"},
    {"3 2 4\n0 1 2\n0 1+1 1\n", ":3:3: \"1+1\" has a shift twice"},
    {"3 2 4\n0 1 2\n0 1\n", ":3:3: this row has 2 entries, but the header says 3"},
    {"3 2 4\n0 1 2\n", ":2:5: the file ends after 1 of its 2 rows"},
    {"3 1 4\n0 1 2\n0 2 1\n", ":3:3: \"2\" cannot be a puncturing flag"},
    {"3 1 4\n0 1 2\n0 1\n", ":3:3: there are 2 puncturing flags for 3 columns"},
    {"3 1 4\n- - -\n", ":2:5: the table has only blocks of zeros"},
    {"3 2 3000\n0 0 0\n0 0 0\n", "takes at least 3000 data bits, not 4"},
    {"3 1 9999999\n0 1 2\n", ":2:3: the matrix is too large"}};

START_TEST(a_broken_file_gets_its_place_and_cause) {
    for (size_t i = 0; i < LL_COUNT(faults); i++) {
        assert_refused_with(link_to_wire(4, matrix_of_text(faults[i][0])), faults[i][1]);
    }
    assert_refused_with(
        link_to_wire(4, text_of("%s, lifting: 5", matrix_of_text("4 1 4\n0 1 2 3\n"))),
        "the header has the lifting size 4, not 5");
}
END_TEST

SUITE(files) {
    tcase_add_loop_test(quick, every_form_of_a_file_gives_the_same_matrix, 0, LL_COUNT(hamming));
    tcase_add_test(quick, row_i_of_a_circulant_has_its_one_at_i_plus_the_shift);
    tcase_add_test(quick, punctured_columns_are_not_sent);
    tcase_add_test(quick, a_broken_file_gets_its_place_and_cause);
}
