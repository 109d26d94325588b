/* How long text is on paper, and where its lines break. */
#include "present/plots/canvas.h"

#include <linkloom/sdk/text_reader.h>

enum {
    MAX_LINES = 8
};

static double length_of_byte(char c) {
    const bool is_wide = (unsigned char)c >= 0xE3 || strchr("mwMW%@&=+<>", c);
    const double ems = !ll_starts_character(c)   ? 0
                       : strchr("il.,:;' !|", c) ? 0.32
                       : strchr("jtfrI()[]-", c) ? 0.39
                       : is_wide                 ? 0.92
                       : c >= 'A' && c <= 'Z'    ? 0.76
                                                 : 0.56;
    return ems * LL_TYPE_SIZE;
}

double ll_length_of(const char *text) {
    double length = 0;
    for (; *text; text++) {
        length += length_of_byte(*text);
    }
    return length;
}

/* In bytes, and at least one character. A unit stays with its number. */
static size_t end_of_line(const char *text, double room) {
    size_t last_break = 0;
    size_t at = 0;
    for (; text[at]; at++) {
        last_break = text[at] == ' ' && strncmp(text + at, " dB", 3) != 0 ? at : last_break;
        room -= length_of_byte(text[at]);
        if (room < 0 && at && ll_starts_character(text[at])) {
            return last_break ? last_break : at;
        }
    }
    return at;
}

ll_list_text ll_break_lines(ll_arena *arena, const char *text, double length) {
    char *rest = ll_format(arena, "%s", text);
    for (char *c = rest; *c; c++) {
        *c = (char)((unsigned char)*c < ' ' || *c == 0x7F ? ' ' : *c);
    }
    ll_list_text lines = {0};
    while (*rest && lines.n_items < MAX_LINES) {
        const bool is_cut = lines.n_items + 1 == MAX_LINES && ll_length_of(rest) > length;
        const size_t end = end_of_line(rest, length - (is_cut ? ll_length_of("...") : 0));
        ll_list_text_add(arena, &lines,
                         ll_format(arena, "%.*s%s", (int)end, rest, is_cut ? "..." : ""));
        rest += end + strspn(rest + end, " ");
    }
    return lines;
}

char ll_energy_at(const char *text) {
    return (char)(strncmp(text, "Eb/N0", 5) == 0 || strncmp(text, "Es/N0", 5) == 0 ? text[1] : 0);
}
