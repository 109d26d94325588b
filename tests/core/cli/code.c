#include "core/support/files.h"

#include <stdlib.h>

/* Without a code, encode copies its bits and decode takes the signs. */
static outcome filtered(const char *input, const char *command, size_t n_bits) {
    write_file("p.yaml", text_of("chain: [source: {bits: %zu}]", n_bits));
    return run_command_line(text_of("printf -- '%s' | linkloom %s p.yaml", input, command));
}

/* IEEE 802.11 sends 0010 as (-3 + 3j) / sqrt(10), and 0111 as (-1 + j) / sqrt(10). */
START_TEST(encode_can_go_on_to_the_symbols) {
    write_file("p.yaml",
               "chain: [source: {bits: 8}, modulator: {type: qam, order: 16, labels: wifi}]");
    char *text =
        (char *)run_command_line("echo 00100111 | linkloom encode p.yaml --output symbols").out;
    const double levels[] = {-3, 3, -1, 1};
    for (size_t i = 0; i < LL_COUNT(levels); i++) {
        ck_assert_double_eq_tol(strtod(text, &text), levels[i] / sqrt(10), 1e-6);
    }
    ck_assert_str_eq(text, "\n");
    ck_assert_ptr_nonnull(
        strstr(filtered("011", "encode --output symbols", 3).err, "no modulator"));
    ck_assert_ptr_nonnull(
        strstr(filtered("011", "encode --output llrs", 3).err, "bits or symbols"));
}
END_TEST

START_TEST(frames_are_read_as_text_or_binary) {
    static const struct {
        const char *input, *command;
        size_t n_bits;
        const char *output;
    } cases[] = {
        {"", "encode", 3, ""},
        {"\\357\\273\\277011\\r\\n\\n# note\\n1, 0 1", "encode", 3, "011\n101\n"},
        {"011\\r101\\r", "encode --format Text", 3, "011\n101\n"},
        {"%% bits\\n[0.0e+00 1.0e+00 1.0e+00]\\n\"101\"", "encode", 3, "011\n101\n"},
        {"\\377\\3764\\0\\t\\0-\\0004\\0\\r\\0\\n\\0", "decode", 2, "01\n"},
        {"4,4,-4\\n1_000, \\342\\210\\2221e99,\\302\\2402.5,", "decode", 3, "001\n010\n"},
        {"4 -4 1e-3\\n-inf;+inf,-0.5\\n", "decode", 3, "010\n101\n"},
        {"\\245\\200\\001\\300", "encode --format binary", 10, "\245\200\001\300"},
        {"\\0\\0\\200\\277\\0\\0\\200\\077\\0\\0\\200\\377", "decode --format binary", 3, "\240"},
        {"4\\n-4\\n\\n1\\n-1\\n-2\\n3\\n", "decode", 3, "010\n110\n"},
        {"0\\n1\\n1\\n", "encode", 3, "011\n"},
        {"011\\n255 0 255", "decode --hard", 3, "011\n101\n"},
        {"\\240", "decode --hard --format int8", 3, "\240"},
        {"\\377\\001\\001", "decode --hard --format uint8", 3, "\1\1\1"},
        {"\\200\\177\\377", "decode --format int8", 3, "\240"},
        {"\\0\\0\\0\\0\\0\\0\\360\\277", "decode --format float64", 1, "\200"},
        {"0.25 -300", "decode --output llrs", 2, "0.25 -300\n"},
        {"\\200\\003", "decode --output llrs --format int8", 2, "\201\3"},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome result = filtered(cases[i].input, cases[i].command, cases[i].n_bits);
        ck_assert_str_eq(result.err, "");
        ck_assert_int_eq(result.status, 0);
        ck_assert_uint_eq(result.out_bytes, strlen(cases[i].output));
        ck_assert_str_eq(result.out, cases[i].output);
    }
}
END_TEST

START_TEST(a_bad_frame_is_refused_after_those_before_it_are_put_out) {
    static const char *const cases[][4] = {
        {"011\\n012", "encode", "011\n", "standard input:2:3: error: \"2\" is no bit"},
        {"011\\n01\\n111", "encode", "011\n",
         ":2:1: error: the line has 2 bits, but a frame has 3"},
        {"1 nan 1", "decode", "", ":1:3: error: \"nan\" is no LLR"},
        {"1 2 3\\n1;-2,5", "decode", "000\n", ":2:5: error: this seems to be a decimal comma"},
        {"#DIV/0!,1,2", "decode", "", ":1:1: error: \"#DIV/0!\" is no LLR"},
        {"#NOTE\\n#N/A;1;0", "encode", "", ":2:1: error: \"#N/A\" is no bit"},
        {"1,00", "encode", "", ":1:3: error: \"00\" seems to follow a decimal comma"},
        {"1,5,2,5,3,5", "decode", "", "a comma separates them"},
        {"1,5 2,5 3,5", "decode", "", "write numbers with a decimal point"},
        {"\\240\\241", "encode --format binary", "\240", "frame 2 has a 1 after its 3 bits"},
        {"12345", "decode --format binary", "", "frame 1 ends after 5 bytes"},
        {"12341234\\0\\0\\300\\177", "decode --format binary", "", "LLR 3 of frame 1 is NaN"},
        {"011", "decode", "", "--hard takes bits"},
        {"1\\n2\\n3\\n4\\n", "decode", "000\n", ":4:1: error: the column ends 1 LLRs into"},
        {"1\\n2,5\\n", "decode", "", ":2:1: error: the line has several LLRs"},
        {"\\223NUMPY\\1\\0v\\0{}", "decode --format binary", "", "is a NumPy .npy file"},
        {"\\223NUMPY\\1\\0v\\0{}", "decode", "", "use --format npy"},
        {"MATLAB 5.0 MAT-file", "decode --format float64", "", "is a MATLAB .mat file"},
        {"MATLAB 5.0 MAT-file", "encode --format binary", "", "is a MATLAB .mat file"},
        {"1 2 3", "decode --format npy", "", "this is no .npy file"},
        {"\\0\\1\\2", "encode --format uint8", "", "bit 3 of frame 1 is 2"},
        {"", "decode --format uint8", "", "add --hard"},
        {"", "encode --format hex", "", "--format cannot be \"hex\""},
        {"", "encode --variant other", "", "there is no variant \"other\""},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome result = filtered(cases[i][0], cases[i][1], 3);
        assert_contains(result.err, cases[i][3]);
        assert_contains(result.err, "hint: ");
        ck_assert_int_eq(result.status, 2);
        ck_assert_str_eq(result.out, cases[i][2]);
    }
}
END_TEST

static const char *eight_times(const char *text) {
    return text_of("%s%s%s%s%s%s%s%s", text, text, text, text, text, text, text, text);
}

START_TEST(input_that_is_likely_of_another_kind_gets_a_warning) {
    static const char *const cases[][3] = {
        {"0 1 1 0\\n", "decode", "--hard takes bits"},
        {"0 255 0 0\\n", "decode", "--hard takes bits"},
        {"\\0\\377\\377\\0", "decode --format int8", "--hard --format uint8"},
        {"\\0\\0\\0\\0\\0\\0\\200\\077", "decode --format binary", "--hard takes bits"},
        {"\\0\\0\\0\\0\\0\\0\\020\\300", "decode --format binary", "also float64"},
        {"\\100\\200\\0\\0", "decode --format binary", "little-endian float32"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const outcome result = filtered(eight_times(cases[i][0]), cases[i][1], 4);
        assert_contains(result.err, cases[i][2]);
        ck_assert_int_eq(result.status, 0);
    }
    assert_contains(filtered(eight_times("\\0\\1\\1\\0"), "encode --format binary", 8).err,
                    "--format uint8");
}
END_TEST

/* The repetition decoder adds LLRs, so it shows what the quantizer has made of each. */
START_TEST(decode_works_on_llrs_as_the_demodulator_of_a_run_does) {
    write_file("p.yaml", "chain: [source: {bits: 2}, encoder: {type: repetition, times: 3}, "
                         "modulator: bpsk, channel: awgn]");
    const char *command = "echo 9 -1.1 -1.1 0.2 0.2 -0.3 | linkloom decode p.yaml";
    const char *quantize = "--set 'demodulator.quantize={bits: 3, fraction: 1}'";
    ck_assert_str_eq(run_command_line(command).out, "00\n");
    ck_assert_str_eq(run_command_line(text_of("%s %s", command, quantize)).out, "11\n");
    ck_assert_str_eq(run_command_line(text_of("%s %s --output llrs", command, quantize)).out,
                     "-0.5 -0.5\n");
    ck_assert_str_eq(run_command_line(text_of("%s --set demodulator.llrs=hard", command)).out,
                     "10\n");
}
END_TEST

START_TEST(a_fixed_point_receiver_decodes_a_replayed_frame_as_the_run_did) {
    write_file("p.yaml",
               "ebn0_db: -1\nchain: [source: {bits: 40}, encoder: {type: turbo, standard: lte}, "
               "modulator: bpsk, channel: awgn, demodulator: {quantize: {bits: 4, fraction: 1}}, "
               "decoder: {siso: max-log-map, extrinsic_bits: 5, output: llrs}]");
    const outcome result = run_command_line(
        "linkloom replay p.yaml --frame 3 --out run && linkloom replay p.yaml --frame 3 --out raw "
        "--set demodulator.quantize=null --set decoder.extrinsic_bits=null && "
        "linkloom decode p.yaml --format npy <raw/04-demodulator-data.npy >decoded.npy && "
        "cmp decoded.npy run/05-decoder-data.npy && ! cmp decoded.npy raw/05-decoder-data.npy");
    ck_assert_msg(result.status == 0, "%s%s", result.out, result.err);
}
END_TEST

/* This code has the words 0000 and 1111, so the bit's LLR is the sum of the four. */
START_TEST(decode_prints_llrs_if_the_decoder_is_asked_for_them) {
    write_file("p.yaml", "chain: [source: {bits: 1}, encoder: {type: convolutional, feedforward: "
                         "[3, 3]}, decoder: {type: bcjr, siso: max-log-map, output: llrs}]");
    const char *command = "echo 1 -2 0.5 -4 | linkloom decode p.yaml";
    ck_assert_str_eq(run_command_line(command).out, "-4.5\n");
    ck_assert_str_eq(run_command_line(text_of("%s --output bits", command)).out, "1\n");
    const outcome hard =
        run_command_line(text_of("%s --output llrs --set decoder=viterbi", command));
    assert_contains(hard.err, "gives bits, not LLRs");
    ck_assert_int_eq(hard.status, 2);
}
END_TEST

SUITE(code_commands) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, encode_can_go_on_to_the_symbols);
    tcase_add_test(quick, frames_are_read_as_text_or_binary);
    tcase_add_test(quick, input_that_is_likely_of_another_kind_gets_a_warning);
    tcase_add_test(quick, decode_works_on_llrs_as_the_demodulator_of_a_run_does);
    tcase_add_test(quick, a_fixed_point_receiver_decodes_a_replayed_frame_as_the_run_did);
    tcase_add_test(quick, decode_prints_llrs_if_the_decoder_is_asked_for_them);
    tcase_add_test(quick, a_bad_frame_is_refused_after_those_before_it_are_put_out);
}
