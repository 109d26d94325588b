#include "cli/cli.h"

#include <errno.h>
#include <stdarg.h>
#include <sys/stat.h>

ll_status set_error(ll_error *error, ll_status status, const char *file, const char *format, ...) {
    *error = (ll_error){.status = status};
    (void)snprintf(error->file, sizeof error->file, "%s", file ? file : "");
    va_list values;
    va_start(values, format);
    (void)vsnprintf(error->cause, sizeof error->cause, format, values);
    va_end(values);
    char *line_break = strrchr(error->cause, '\n');
    if (line_break) {
        *line_break = '\0';
        memcpy(error->hint, line_break + 1, strlen(line_break + 1) + 1);
    }
    return status;
}

void print_message(const char *severity, const ll_error *error) {
    (void)fflush(stdout);
    fputs(*error->file ? error->file : "linkloom", stderr);
    if (error->line) {
        fprintf(stderr, ":%zu:%zu", error->line, error->column);
    }
    fprintf(stderr, ": %s: %s\n", severity, error->cause);
    if (*error->hint) {
        fprintf(stderr, "  hint: %s\n", error->hint);
    }
}

/* A stream remembers that a write has failed, but not why, and other calls may have set errno
 * since. */
static const char *cause_of_earlier_failure(FILE *file) {
    const int last = errno;
    struct stat about;
    if (fstat(fileno(file), &about) == 0 && (S_ISFIFO(about.st_mode) || S_ISSOCK(about.st_mode))) {
        return strerror(EPIPE);
    }
    const bool is_of_writing =
        last == ENOSPC || last == EDQUOT || last == EFBIG || last == EIO || last == EBADF;
    return is_of_writing ? strerror(last) : "some of the output was lost";
}

ll_status check_written(FILE *file, const char *name, ll_error *error) {
    const char *cause = fflush(file) != 0 ? strerror(errno)
                        : ferror(file)    ? cause_of_earlier_failure(file)
                                          : NULL;
    return cause ? set_error(error, LL_FAILED, name, "cannot write: %s", cause) : LL_OK;
}

const char *plural(size_t count) {
    return count == 1 ? "" : "s";
}
