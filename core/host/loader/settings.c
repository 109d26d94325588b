#include "host/document/document.h"
#include "host/loader/loader.h"

#include <ini.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    MAX_FOLDERS = 256
};

typedef struct settings_reader {
    ll_arena *arena;
    ll_settings *settings;
    ll_error *error;
    char *rest; /* of the file */
    ll_place place;
    size_t n_folders, threads_line;
    bool failed;
} settings_reader;

/* inih knows neither no-break spaces nor a # after a value, and takes an indented key for more of
 * the previous value. */
static char *tidied(char *line) {
    static const char no_break_space[] = "\xC2\xA0";
    char *end = line;
    bool is_quoted = false;
    for (const char *c = line; *c; c++) {
        const bool is_no_break = strncmp(c, no_break_space, 2) == 0;
        if (!is_quoted && strchr("#;", *c) && (end == line || strchr(" \t", end[-1]))) {
            break;
        }
        is_quoted ^= *c == '"';
        *end++ = (char)(is_no_break ? ' ' : *c);
        c += is_no_break;
    }
    *end = '\0';
    return line + strspn(line, " \t");
}

/* Counts lines for messages, and refuses one that inih would cut in two. */
static char *read_line(char *line, int line_bytes, void *user) {
    settings_reader *r = user;
    if (r->failed || !r->rest) {
        return NULL;
    }
    r->place.line++;
    const char *text = tidied(strsep(&r->rest, "\n"));
    if (strlen(text) > (size_t)line_bytes - 3) {
        r->failed = !ll_refuse(r->error, r->place,
                               "the line is too long\nthe limit is %d characters; "
                               "plugin_path may be given once for each folder",
                               line_bytes - 3);
        return NULL;
    }
    return memcpy(line, text, strlen(text) + 1);
}

static const char *unquoted(ll_arena *arena, const char *value) {
    const size_t length = strlen(value);
    const bool is_quoted = length >= 2 && strchr("\"'", *value) && value[length - 1] == *value;
    return is_quoted ? ll_format(arena, "%.*s", (int)length - 2, value + 1) : value;
}

static const char *resolved(const settings_reader *r, const char *folder) {
    const char *home = getenv("HOME");
    const char *slash = strrchr(r->place.file, '/');
    const int folder_length = slash ? (int)(slash + 1 - r->place.file) : 0;
    if (home && strncmp(folder, "~/", 2) == 0) {
        return ll_format(r->arena, "%s%s", home, folder + 1);
    }
    return ll_format(r->arena, "%.*s%s", *folder && *folder != '/' ? folder_length : 0,
                     r->place.file, folder);
}

static bool set_results_folder(const settings_reader *r, const char *folder) {
    if (r->settings->results_folder) {
        return ll_refuse(r->error, r->place, "results_folder is given twice\nkeep one of them");
    }
    r->settings->results_folder = *folder ? resolved(r, folder) : NULL;
    return true;
}

static bool add_folders(settings_reader *r, const char *folders) {
    char *rest = ll_format(r->arena, "%s", folders);
    for (const char *folder = strsep(&rest, ":"); folder; folder = strsep(&rest, ":")) {
        if (++r->n_folders > MAX_FOLDERS) {
            return ll_refuse(r->error, r->place, "too many folders\nthe limit is %d", MAX_FOLDERS);
        }
        r->settings->plugin_path =
            ll_join(r->arena, r->settings->plugin_path, ":", resolved(r, folder));
    }
    return true;
}

static bool apply_setting(settings_reader *r, const char *name, const char *value) {
    if (ll_same_name(name, "plugin_path")) {
        return add_folders(r, value);
    }
    if (ll_same_name(name, "results_folder")) {
        return set_results_folder(r, value);
    }
    if (ll_same_name(name, "threads")) {
        if (r->threads_line) {
            return ll_refuse(r->error, r->place,
                             "threads is given twice, first on line %zu\nkeep one of them",
                             r->threads_line);
        }
        r->threads_line = r->place.line;
        int64_t n_threads = 0;
        if (!ll_parse_integer(value, &n_threads) || n_threads < 1 || n_threads > LL_MAX_THREADS) {
            return ll_refuse(r->error, r->place,
                             "threads cannot be \"%s\"\nit takes a whole number from 1 to %d",
                             value, LL_MAX_THREADS);
        }
        r->settings->n_threads = (size_t)n_threads;
        return true;
    }
    ll_guess guess = ll_guess_start(r->arena, name);
    ll_guess_consider(&guess, "plugin_path");
    ll_guess_consider(&guess, "results_folder");
    ll_guess_consider(&guess, "threads");
    return ll_refuse(r->error, r->place, "there is no setting \"%s\"\n%s", name,
                     ll_guess_hint(&guess, "settings"));
}

static int on_setting(void *user, const char *section, const char *name, const char *value) {
    (void)section; /* the few keys need no sections, so any heading will do */
    settings_reader *r = user;
    r->failed = !apply_setting(r, name, unquoted(r->arena, value));
    return !r->failed;
}

static const char *users_own_file(ll_arena *arena) {
    const char *config_home = getenv("XDG_CONFIG_HOME");
    const char *home = getenv("HOME");
    if (config_home && *config_home) {
        return ll_format(arena, "%s/linkloom/linkloom.ini", config_home);
    }
    return home ? ll_format(arena, "%s/.config/linkloom/linkloom.ini", home) : "";
}

bool ll_settings_read(ll_arena *arena, const char *path, ll_settings *settings, ll_error *error) {
    settings_reader r = {.arena = arena, .settings = settings, .error = error};
    r.place = (ll_place){path ? path : users_own_file(arena), 0, 1};
    if (!path && access(r.place.file, R_OK) != 0) {
        return true;
    }
    r.rest = ll_read_text_file(arena, r.place.file, "settings", error);
    if (!r.rest) {
        return false;
    }
    const int bad_line = ini_parse_stream(read_line, &r, on_setting, &r);
    if (bad_line != 0 && (!r.failed || (size_t)bad_line < r.place.line)) {
        r.place.line = bad_line > 0 ? (size_t)bad_line : 0;
        return ll_refuse(error, r.place, "this line is no setting\nwrite name = value");
    }
    return !r.failed;
}
