#include "support/support.h"

#include <stdio.h>

enum {
    N_FRAMES = 150
};

static const char *link_from(const char *path, size_t n_bits, const char *format) {
    return text_of("ebn0_db: 9\nuntil: {min_frames: %d, max_frames: %d}\nchain:\n"
                   "- source: {type: file, path: %s, bits: %zu, format: %s}\n"
                   "- transmit-tap: {name: bits, frames: %d}\n- modulator: bpsk\n- channel: awgn\n",
                   N_FRAMES, N_FRAMES, path, n_bits, format, N_FRAMES);
}

static const char *path_to(const char *contents, size_t n_bytes) {
    FILE *nameless = tmpfile();
    ck_assert_ptr_nonnull(nameless);
    ck_assert_uint_eq(fwrite(contents, 1, n_bytes, nameless), n_bytes);
    ck_assert_int_eq(fflush(nameless), 0);
    return text_of("/dev/fd/%d", fileno(nameless));
}

static const char *link_of_text(const char *text, size_t n_bits) {
    return link_from(path_to(text, strlen(text)), n_bits, "text");
}

static void assert_sends_in_turn(const char *yaml, const char *digits) {
    run_point(yaml);
    const tapped_port *sent = tapped("bits");
    const size_t period = strlen(digits);
    size_t n_wrong = 0;
    for (size_t i = 0; i < N_FRAMES * sent->n_values; i++) {
        n_wrong += sent->values[i] != (float)(digits[i % period] - '0');
    }
    ck_assert_msg(n_wrong == 0, "%zu bits are not those of %.80s", n_wrong, digits);
}

START_TEST(frames_take_the_bits_in_turn_and_wrap_around) {
    static const size_t lengths[] = {1, 3, 43, 44, 45, 63, 64, 65, 88, 128, 1000, 40009};
    use_threads(2);
    for (size_t i = 0; i < LL_COUNT(lengths); i++) {
        char *digits = test_memory(lengths[i] + 1, 1);
        for (size_t k = 0; k < lengths[i]; k++) {
            digits[k] = k == 0 || random_below(2) ? '1' : '0';
        }
        assert_sends_in_turn(link_of_text(digits, i == 0 ? 2100 : 1 + random_below(200)), digits);
    }
}
END_TEST

START_TEST(text_is_read_as_people_save_it) {
    static const char *const spellings[] = {
        "011\r\n010\r\n",
        "\357\273\2770,1,1,0,1,0",
        "[0, 1, 1, 0, 1, 0]\n",
        "# 2 frames of 3\n0 1 1 % 1 more\n\n0\t1;0",
        "0.000e+00\n1.000e+00\n1.0\n0.\n1\n0\n",
    };
    for (size_t i = 0; i < LL_COUNT(spellings); i++) {
        assert_sends_in_turn(link_of_text(spellings[i], 3), "011010");
    }
    assert_sends_in_turn(link_from(path_to("\377\3761\0\r\0\n\0000\0", 10), 3, "text"), "10");
}
END_TEST

START_TEST(bytes_are_read_from_the_top_bit) {
    assert_sends_in_turn(link_from(path_to("\301\0\n", 3), 7, "binary"),
                         "110000010000000000001010");
}
END_TEST

START_TEST(what_is_no_bit_is_named_with_its_line_and_column) {
    static const char *const faults[][2] = {
        {"0101\r\n0121", ":2:3: \"21\" is not a bit"},
        {"1 -1 1", ":1:3: \"-1\" is not a bit"},
        {"0 0.5", ":1:4: \".5\" is not a bit"},
        {"1.0e+01", ":1:2:"},
        {"10.0", ":1:3:"},
        {"1,00;0,00", ":1:3: \"00\" seems to follow a decimal comma"},
        {"00000000001111111111000000000011111111110000000000x", ":1:51: \"x\" is not a bit"},
        {"\211PNG", "format: binary"},
        {"# nothing\n", "holds no bits"},
    };
    for (size_t i = 0; i < LL_COUNT(faults); i++) {
        assert_refused(link_of_text(faults[i][0], 4), faults[i][1]);
    }
    assert_refused(link_of_text(text_of("%0900dx", 1), 4), ":1:901: \"x\" is not a bit");
    assert_refused(link_from(path_to("", 0), 4, "binary"), "holds no bits");
    assert_refused(link_from("no-such-bits.txt", 4, "text"), "no-such-bits.txt: No such file");
    assert_refused(link_from(".", 4, "text"), "not a regular file");
}
END_TEST

START_TEST(the_counts_that_start_a_file_of_aff3ct_are_no_data) {
    assert_sends_in_turn(link_of_text("1\n10\n0 0 1 0 1 1 1 0 0 0\n", 10), "0010111000");
    assert_sends_in_turn(link_of_text("2\n\n3\n\n0 0 1\n0 1 1\n", 3), "001011");
    assert_sends_in_turn(link_of_text("1\n1\n0\n1\n", 4), "1101");
    assert_refused(link_of_text("1\n100\n0 0 1\n", 3), "AFF3CT's header announces 1 x 100 bits");
    ck_assert_ptr_nonnull(strstr(warnings_on(link_from(path_to("\x93NUMPY\1", 7), 8, "binary")),
                                 "is a NumPy .npy file"));
}
END_TEST

SUITE(file) {
    tcase_add_test(quick, frames_take_the_bits_in_turn_and_wrap_around);
    tcase_add_test(quick, text_is_read_as_people_save_it);
    tcase_add_test(quick, bytes_are_read_from_the_top_bit);
    tcase_add_test(quick, what_is_no_bit_is_named_with_its_line_and_column);
    tcase_add_test(quick, the_counts_that_start_a_file_of_aff3ct_are_no_data);
}
