#include "host/base/base.h"

#include <strings.h>

enum {
    MAX_NAME_LENGTH = 48,
    MAX_ACRONYM_LENGTH = 5
};

/* Insertions, deletions, replacements and swaps of neighbours. */
static size_t edit_distance(const char *a, const char *b) {
    const size_t a_length = strlen(a);
    const size_t b_length = strlen(b);
    if (a_length >= MAX_NAME_LENGTH || b_length >= MAX_NAME_LENGTH) {
        return SIZE_MAX;
    }
    size_t edits[MAX_NAME_LENGTH][MAX_NAME_LENGTH] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (i == 0 || j == 0) {
                edits[i][j] = i + j;
                continue;
            }
            const bool differ = ll_lower_case(a[i - 1]) != ll_lower_case(b[j - 1]);
            size_t fewest = ll_smaller(edits[i - 1][j], edits[i][j - 1]) + 1;
            fewest = ll_smaller(fewest, edits[i - 1][j - 1] + differ);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
                fewest = ll_smaller(fewest, edits[i - 2][j - 2] + 1);
            }
            edits[i][j] = fewest;
        }
    }
    return edits[a_length][b_length];
}

/* Short words that differ by one letter are different things: qpsk and bpsk, ecn0_db and ebn0_db.
 * So in a name's first word, if that is short, the only slips are letters that were left out or
 * swapped, and a wrong last letter. */
static bool may_be_slip(const char *typed, const char *name) {
    const size_t length = strcspn(typed, "_");
    const size_t name_length = strcspn(name, "_");
    if (!typed[length] != !name[name_length] || length > MAX_ACRONYM_LENGTH) {
        return strlen(typed) > MAX_ACRONYM_LENGTH || strncasecmp(typed, name, length) == 0;
    }
    if (length >= 4 && strncasecmp(typed, name, length - 1) == 0) {
        return true;
    }
    bool has_its_letters = length <= name_length;
    for (size_t i = 0; i < length; i++) {
        has_its_letters &= memchr(name, typed[i], name_length) ||
                           memchr(name, ll_lower_case(typed[i]), name_length);
    }
    return has_its_letters;
}

ll_guess ll_guess_start(ll_arena *arena, const char *typed) {
    return (ll_guess){.arena = arena, .typed = typed, .distance = SIZE_MAX, .known = ""};
}

void ll_guess_consider(ll_guess *guess, const char *name) {
    guess->known = ll_join(guess->arena, guess->known, ", ", name);
    const size_t typed_length = strlen(guess->typed);
    const size_t tolerated = ll_larger(1, typed_length / 3);
    size_t distance = edit_distance(guess->typed, name);
    if (distance > tolerated && typed_length >= 4 && strstr(name, guess->typed)) {
        distance = tolerated; /* an abbreviation */
    }
    if (distance <= tolerated && distance < guess->distance &&
        (distance == 0 || may_be_slip(guess->typed, name))) {
        guess->best = name;
        guess->distance = distance;
    }
}

const char *ll_guess_hint(const ll_guess *guess, const char *plural) {
    if (guess->best) {
        return ll_format(guess->arena, "did you mean \"%s\"?", guess->best);
    }
    if (!*guess->known) {
        return ll_format(guess->arena, "there are no %s", plural);
    }
    return ll_format(guess->arena, "the %s are: %s", plural, guess->known);
}
