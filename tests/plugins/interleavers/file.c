#include "plugins/interleavers/orders.h"

#include <stdio.h>

/* The file has no name in any folder, so it goes when the test does. */
static const char *interleaver_of_bytes(const char *bytes, size_t count) {
    FILE *file = tmpfile();
    ck_assert(file && fwrite(bytes, 1, count, file) == count && fflush(file) == 0);
    return text_of("{type: file, path: /dev/fd/%d}", fileno(file));
}

static const char *interleaver_of(const char *text) {
    return interleaver_of_bytes(text, strlen(text));
}

static const char *const spellings[] = {
    "2 0 3 1",
    "3 1 4 2\n",
    "2,0,3,1\r\n",
    "3;1;\t4; 2;",
    "2\r0\r3\r1\r",
    "\357\273\2772\r\n0\r\n3\r\n1\r\n",
    "# 4 positions, caf\303\251\n2 0 # two more: 7\n\n3 1% the end",
    "   3.0000000e+00   1.0000000e+00   4.0000000e+00   2.0000000e+00\n",
    "2.000000000000000000e+00\n0.000000000000000000e+00\n3.\n+1\n",
    "[2, 0, 3, 1]\n",
    "1\n\n4\n\n2 0 3 1\n", /* AFF3CT's */
    "\"3\",\"1\"\r\n\"4\",\"2\"\r\n",
};

START_TEST(indices_are_read_as_people_save_them) {
    for (size_t i = 0; i < LL_COUNT(spellings); i++) {
        assert_order_is(interleaver_of(spellings[i]), 2, 0, 3, 1);
    }
    assert_order_is(interleaver_of_bytes("\377\3762\0\r\0\n\0001\0", 10), 1, 0);
    assert_order_is(interleaver_of_bytes("\376\377\0002\0\r\0\n\0001", 10), 1, 0);
    assert_order_is(interleaver_of("1"), 0);
}
END_TEST

static const char *const faults[][2] = {
    {"0 1\r\n2  1", ":2:4: the index 1 is already at line 1, column 3"},
    {"1 2 2 4", "and 3 is missing"},
    {"0 1\r2 4",
     ":2:3: the index 4 is too large\nthe file has a 0, so its indices run from 0 to 3"},
    {"1 2 3 5",
     ":1:7: the index 5 is too large\nthe file has no 0, so its indices run from 1 to 4"},
    {"0 1 2", ":1:6: the file has 3 indices, but there are 4"},
    {"0 1 2 3\n4 5", ":2:1: the file has 6 indices, but there are 4"},
    {"", ":1:1: the file has 0 indices"},
    {"\357\273\2770 1.5 2 3", ":1:3: 1.5 is not an index"},
    {"0 -1 2 3", ":1:3: -1 is not an index"},
    {"0 nan 2 3", ":1:3: nan is not an index"},
    {"0 4294967297 2 3", ":1:3: 4294967297 is not an index"},
    {"#\nindex\n0 1 2 3", ":2:1: \"index\" is not a number"},
    {"0 1 2\001 3", ":1:5: \"2?\" is not a number"},
    {"1,00 2,00", ":1:3: \"00\" seems to follow a decimal comma"},
};

START_TEST(a_fault_is_named_with_its_line_and_column) {
    for (size_t i = 0; i < LL_COUNT(faults); i++) {
        assert_order_refused(interleaver_of(faults[i][0]), 4, faults[i][1]);
    }
}
END_TEST

START_TEST(a_file_that_cannot_be_read_is_named) {
    assert_order_refused("{type: file, path: no-such-order.txt}", 4,
                         "no-such-order.txt: No such file");
    assert_order_refused("{type: file, path: .}", 4, "not a regular file");
    assert_order_refused(interleaver_of(text_of("0 1 2 %0500d", 3)), 4, ":1:7: \"0000");
}
END_TEST

START_TEST(a_header_of_aff3ct_that_does_not_fit_is_named) {
    static const char *const files[] = {"2\n4\n2 0 3 1\n0 1 3 2\n", "1\n3\n2 0 1\n"};
    for (size_t i = 0; i < LL_COUNT(files); i++) {
        assert_refused(
            text_of("chain: [source: {bits: 4}, interleaver: %s, channel: {type: bsc, p: 0.1}]",
                    interleaver_of(files[i])),
            "AFF3CT's header announces");
    }
}
END_TEST

SUITE(file) {
    tcase_add_test(quick, indices_are_read_as_people_save_them);
    tcase_add_test(quick, a_fault_is_named_with_its_line_and_column);
    tcase_add_test(quick, a_file_that_cannot_be_read_is_named);
    tcase_add_test(quick, a_header_of_aff3ct_that_does_not_fit_is_named);
}
