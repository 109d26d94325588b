#include "core/support/files.h"
#include "host/document/document.h"

#include <iconv.h>

static ll_arena arena;
static ll_error error;

/* The C library's iconv does the saving. */
static const char *saved_and_read(const char *text, const char *encoding) {
    char bytes[256];
    char *from = (char *)text;
    char *to = bytes;
    size_t n_left = strlen(text);
    size_t room = sizeof bytes;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    ck_assert(iconv(converter, &from, &n_left, &to, &room) == 0 && iconv_close(converter) == 0);
    FILE *file = fopen("saved", "wb");
    ck_assert(file && fwrite(bytes, (size_t)(to - bytes), 1, file) == 1 && fclose(file) == 0);
    return ll_read_text_file(&arena, "saved", "pipeline", &error);
}

START_TEST(every_encoding_and_line_end_gives_the_same_text) {
    static const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE",
                                            "UTF-32BE"};
    static const char *const line_ends[] = {"\n", "\r\n", "\r"};
    static const char line[] = "a: \u00B5 \u2212 \U0001D70B";
    for (size_t i = 0; i < 2 * LL_COUNT(encodings) * LL_COUNT(line_ends); i++) {
        const char *end = line_ends[i / 2 % LL_COUNT(line_ends)];
        const char *text = text_of("%s%s%s%sb", i % 2 ? "\uFEFF" : "", line, end, end);
        ck_assert_str_eq(saved_and_read(text, encodings[i / 2 / LL_COUNT(line_ends)]),
                         text_of("%s\n\nb", line));
    }
    static const char western[] = "caf\u00E9\n\u00F0\u00B5 \u00E9";
    ck_assert_str_eq(saved_and_read(western, "ISO-8859-1"), western);
}
END_TEST

START_TEST(a_file_that_is_too_large_or_no_text_is_refused) {
    char *text = memset(test_memory(LL_MAX_DOCUMENT_BYTES + 2, 1), '#', LL_MAX_DOCUMENT_BYTES);
    write_file("large", text);
    ck_assert_ptr_nonnull(ll_read_text_file(&arena, "large", "pipeline", &error));
    text[LL_MAX_DOCUMENT_BYTES] = '#';
    write_file("large", text);
    ck_assert_ptr_null(ll_read_text_file(&arena, "large", "pipeline", &error));
    assert_contains(error.hint, "the limit is 4 MiB");
    ck_assert_ptr_null(
        ll_read_text_file(&arena, BUILD_FOLDER "/test-programs/core", "pipeline", &error));
    assert_contains(error.cause, "not text");
}
END_TEST

SUITE(text_file) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, every_encoding_and_line_end_gives_the_same_text);
    tcase_add_test(quick, a_file_that_is_too_large_or_no_text_is_refused);
}
