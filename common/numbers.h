/* The one parser of the numbers that users type, in pipelines, options and data files. It works in
 * any locale, and takes 1e6, 1_000_000 and a typeset minus sign. Compile under _GNU_SOURCE.
 * Internal: it may change. */
#ifndef LINKLOOM_SDK_NUMBERS_H
#define LINKLOOM_SDK_NUMBERS_H

#include <ctype.h>
#include <errno.h>
#include <locale.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define LL_TYPESET_MINUS "\xE2\x88\x92"

enum {
    LL_MAX_NUMBER_LENGTH = 400 /* the largest double, written out in full */
};

/* Leaves what strtod can read in `plain`. False if the text is empty or too long. */
static inline bool ll_plain_number(const char *text, char plain[LL_MAX_NUMBER_LENGTH + 1]) {
    size_t length = 0;
    if (strncmp(text, LL_TYPESET_MINUS, strlen(LL_TYPESET_MINUS)) == 0) {
        plain[length++] = '-';
        text += strlen(LL_TYPESET_MINUS);
    }
    const char *c = text;
    for (; *c && length < LL_MAX_NUMBER_LENGTH; c++) {
        if (*c != '_' || c == text || !isdigit((unsigned char)c[-1]) ||
            !isdigit((unsigned char)c[1])) {
            plain[length++] = *c;
        }
    }
    plain[length] = '\0';
    return length > 0 && !*c;
}

/* It takes inf and nan too. */
static inline bool ll_parse_number(const char *text, double *value) {
    char plain[LL_MAX_NUMBER_LENGTH + 1];
    if (!ll_plain_number(text, plain)) {
        return false;
    }
    /* A program that embeds us may have chosen a decimal comma. */
    const locale_t previous = uselocale(newlocale(LC_ALL_MASK, "C", (locale_t)0));
    char *end = NULL;
    *value = strtod(plain, &end);
    freelocale(uselocale(previous));
    return !*end;
}

static inline bool ll_parse_real(const char *text, double *value) {
    return ll_parse_number(text, value) && isfinite(*value);
}

static inline bool ll_parse_integer(const char *text, int64_t *value) {
    char plain[LL_MAX_NUMBER_LENGTH + 1];
    double real = 0;
    if (!ll_plain_number(text, plain) || !ll_parse_real(text, &real) || real != floor(real)) {
        return false;
    }
    char *end = NULL;
    errno = 0;
    *value = strtoll(plain, &end, 10); /* exact, where a double would round */
    if (!*end) {
        return errno == 0;
    }
    *value = fabs(real) < 0x1p63 ? (int64_t)real : 0;
    return fabs(real) < 0x1p63;
}

#endif
