/* What every other folder uses: arenas, errors that know their place, and text that is the same
 * in every locale. */
#ifndef LL_BASE_H
#define LL_BASE_H

#include "host/base/guard.h"
#include "unstable.h"

#include <linkloom/sdk/numbers.h>

#include <stdarg.h>

#define LL_COUNT(array) (sizeof(array) / sizeof((array)[0]))

static inline size_t ll_smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline size_t ll_larger(size_t a, size_t b) {
    return a > b ? a : b;
}

/* Sizes saturate at SIZE_MAX, which every limit refuses. */
static inline size_t ll_size_product(size_t a, size_t b) {
    size_t product = 0;
    return __builtin_mul_overflow(a, b, &product) ? SIZE_MAX : product;
}

static inline size_t ll_size_sum(size_t a, size_t b) {
    return a > SIZE_MAX - b ? SIZE_MAX : a + b;
}

/* For qsort, on noise levels. The point of a chain without noise is NaN, and comes first. */
static inline int ll_in_rising_order(const void *a, const void *b) {
    const double left = *(const double *)a;
    const double right = *(const double *)b;
    if (isnan(left) || isnan(right)) {
        return (isnan(right) != 0) - (isnan(left) != 0);
    }
    return (left > right) - (left < right);
}

/* Copies a struct from a caller that may have been built against an older or newer header. What
 * that lacks is zeroed. False, with all zeroed, if it says that it is smaller than `least_size`. */
bool ll_copy_sized(void *ours, size_t our_size, const void *theirs, size_t least_size);
/* `last` is the last member that the struct had in its first release, however it has grown. */
#define LL_COPY_SIZED(type, last, ours, theirs)                                                    \
    ll_copy_sized(ours, sizeof(type), theirs,                                                      \
                  offsetof(type, last) + sizeof(__typeof__((ours)->last)))
#define LL_LACKS_SIZE(type) "lacks its size: set size to sizeof(" #type ")"

/* ---- Arenas: zeroed memory that is freed all at once. A zeroed arena is empty. ---- */

typedef struct ll_arena {
    struct ll_block *blocks;
    size_t n_bytes;
} ll_arena;

/* Aligned to LL_ALIGNMENT. NULL if there is no room: for sizes that the user's input decides. */
void *ll_arena_try(ll_arena *arena, size_t count, size_t item_bytes);
/* The same, but the pages of a large block cost nothing until they are written. */
void *ll_arena_reserve(ll_arena *arena, size_t bytes);
/* For small bookkeeping, where running out of memory jumps to a guard: see guard.h. */
void *ll_arena_get(ll_arena *arena, size_t count, size_t item_bytes)
    __attribute__((returns_nonnull));
/* Gives an array that has room for one item after its `count`. */
void *ll_arena_grow(ll_arena *arena, void *array, size_t count, size_t item_bytes)
    __attribute__((returns_nonnull));
void ll_arena_free(ll_arena *arena);

#define LL_NEW(arena, type, count) ((type *)ll_arena_get(arena, count, sizeof(type)))
#define LL_APPEND(arena, type, array, count, item)                                                 \
    do {                                                                                           \
        (array) = ll_arena_grow(arena, (void *)(array), count, sizeof(type));                      \
        (array)[count] = (item);                                                                   \
        (count)++;                                                                                 \
    } while (0)

/* ---- Errors ---- */

typedef struct ll_place {
    const char *file;
    size_t line, column;
} ll_place;

#define LL_NOWHERE ((ll_place){NULL, 0, 0})

/* A second line of text becomes the hint. They return false, for `return ll_refuse(...)`. */
bool ll_refuse(ll_error *error, ll_place place, const char *format, ...) LL_PRINTF(3);
bool ll_fail(ll_error *error, ll_place place, const char *format, ...) LL_PRINTF(3);
void ll_error_set(ll_error *error, ll_status status, ll_place place, const char *format,
                  va_list arguments) __attribute__((format(printf, 4, 0)));
/* Puts `prefix` before the cause. */
void ll_error_prefix(ll_error *error, const char *prefix);

/* ---- Text ---- */

char *ll_format(ll_arena *arena, const char *format, ...) LL_PRINTF(2);
char *ll_vformat(ll_arena *arena, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));
/* As fprintf and vasprintf do, in the C locale. The second gives NULL if there is no room. */
void ll_print(FILE *file, const char *format, ...) LL_PRINTF(2);
char *ll_try_vformat(const char *format, va_list arguments) __attribute__((format(printf, 1, 0)));
/* "a", then "a, b": adds an item to a list in words. */
const char *ll_join(ll_arena *arena, const char *list, const char *separator, const char *item);

static inline int ll_lower_case(char c) {
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

/* In characters, which in UTF-8 may take several bytes. */
int ll_width_of(const char *text);

/* Names are equal whatever their letter case. NULL equals nothing. */
bool ll_same_name(const char *a, const char *b);

/* "[a, b, c]", in time linear in its length. */
typedef struct ll_list_text {
    size_t n_items;
    const char **items;
} ll_list_text;

void ll_list_text_add(ll_arena *arena, ll_list_text *list, const char *item);
const char *ll_list_text_finish(ll_arena *arena, const ll_list_text *list, const char brackets[2]);

/* Looks for the known name that the user most likely meant. */
typedef struct ll_guess {
    ll_arena *arena;
    const char *typed;
    const char *best; /* NULL if none is near */
    size_t distance;
    const char *known; /* all that were considered, in words */
} ll_guess;

ll_guess ll_guess_start(ll_arena *arena, const char *typed);
void ll_guess_consider(ll_guess *guess, const char *name);
/* `did you mean "x"?`, or else the `plural` that exist. */
const char *ll_guess_hint(const ll_guess *guess, const char *plural);

#endif
