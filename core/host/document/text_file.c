/* A whole file as UTF-8 with plain line ends, whatever it was saved as. */
#include "host/document/document.h"

#include <linkloom/sdk/text_reader.h>

#include <errno.h>

/* Reads to the end, for the file may be a pipe. */
static char *read_text(ll_arena *arena, FILE *file, const char *path, const char *what,
                       ll_error *error) {
    ll_text_reader reader = {.file = file};
    size_t room = 1 << 12;
    size_t length = 0;
    char *text = LL_NEW(arena, char, room);
    for (int code = ll_read_character(&reader); code != EOF; code = ll_read_character(&reader)) {
        if (code == 0) {
            ll_refuse(error, (ll_place){path, reader.place.line, reader.place.column},
                      "this is not text: it holds a zero byte\nsave the %s as plain text", what);
            return NULL;
        }
        if (length + reader.n_bytes >= room) {
            room *= 2;
            text = memcpy(LL_NEW(arena, char, room), text, length);
        }
        memcpy(text + length, reader.bytes, reader.n_bytes);
        length += reader.n_bytes;
        if (length > LL_MAX_DOCUMENT_BYTES) {
            ll_refuse(error, (ll_place){path, 1, 1},
                      "the file is too large\nthe limit is %d MiB for the %s",
                      LL_MAX_DOCUMENT_BYTES >> 20, what);
            return NULL;
        }
    }
    return text;
}

char *ll_read_text_file(ll_arena *arena, const char *path, const char *what, ll_error *error) {
    FILE *file = fopen(path, "rbe");
    char *text = file ? read_text(arena, file, path, what, error) : NULL;
    if (!file || ferror(file)) {
        text = NULL;
        ll_refuse(error, (ll_place){path, 1, 1},
                  "cannot read the %s: %s\ncheck the file's name and rights", what,
                  strerror(errno));
    }
    if (file) {
        (void)fclose(file);
    }
    return text;
}
