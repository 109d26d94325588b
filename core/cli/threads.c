/* --threads, which runs and analyses share. */
#include "cli/cli.h"

ll_status read_threads(const char *text, size_t *n_threads, ll_error *error) {
    int64_t count = 0;
    if (text && (!ll_parse_integer(text, &count) || count < 1 || count > LL_MAX_THREADS)) {
        return set_error(error, LL_BAD_INPUT, NULL,
                         "--threads cannot be \"%s\"\nit takes a whole number from 1 to %d", text,
                         LL_MAX_THREADS);
    }
    *n_threads = text ? (size_t)count : *n_threads;
    return LL_OK;
}
