/* Writes the figures' files, and has gnuplot draw them. */
#include "present/plots/plots.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <spawn.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#define LOG_FILE "gnuplot.log"

enum {
    SHELL_CANNOT_RUN = 126,
    SHELL_FOUND_NOTHING = 127
};

bool ll_output_folder(const char *path, ll_error *error) {
    int cause = ll_make_folders(path);
    cause = cause || access(path, W_OK) == 0 ? cause : errno;
    return !cause ||
           ll_refuse(error, (ll_place){path, 0, 0},
                     "cannot use the folder: %s\nname one that you may write to", strerror(cause));
}

FILE *ll_output_open(const char *path, ll_error *error) {
    FILE *file = fopen(path, "we");
    if (!file) {
        ll_fail(error, (ll_place){path, 0, 0}, "cannot create the file: %s", strerror(errno));
    }
    return file;
}

bool ll_output_close(FILE *file, const char *path, ll_error *error) {
    const bool has_failed = ferror(file);
    return (fclose(file) == 0 && !has_failed) ||
           ll_fail(error, (ll_place){path, 0, 0}, "cannot write: %s", strerror(errno));
}

static bool write_part(const char *path, void (*write)(FILE *, const ll_figure *),
                       const ll_figure *figure, ll_error *error) {
    FILE *file = ll_output_open(path, error);
    if (file) {
        write(file, figure);
    }
    return file && ll_output_close(file, path, error);
}

bool ll_write_figures(const ll_gallery *gallery, const char *folder, ll_error *error) {
    ll_arena *arena = gallery->arena;
    bool ok = !gallery->n_figures || ll_output_folder(folder, error);
    for (size_t i = 0; ok && i < gallery->n_figures; i++) {
        const ll_figure *figure = gallery->figures[i];
        const char *stem = ll_format(arena, "%s/%s", folder, figure->name);
        /* A picture of older data must not outlive a gnuplot that fails. */
        for (const char *const *format = LL_NAMES("svg", "png", "pdf"); *format; format++) {
            (void)unlink(ll_format(arena, "%s.%s", stem, *format));
        }
        ok = write_part(ll_format(arena, "%s.gp", stem), ll_write_script, figure, error) &&
             write_part(ll_format(arena, "%s.dat", stem), ll_write_data, figure, error) &&
             write_part(ll_format(arena, "%s.tex", stem), ll_write_pgfplots, figure, error);
    }
    return ok;
}

double ll_time_of_writing(const char *path) {
    struct stat about;
    return stat(path, &about) == 0
               ? (double)about.st_mtim.tv_sec + 1e-9 * (double)about.st_mtim.tv_nsec
               : 0;
}

/* A script starts with its own name, so a user's copy of one is not taken for ours. */
static bool is_our_script(ll_arena *arena, const char *path, const char *file_name) {
    const char *start =
        ll_format(arena, "# Run \"gnuplot %s\" in this folder. linkloom", file_name);
    char line[LINE_MAX];
    FILE *file = fopen(path, "re");
    const bool is_ours =
        file && fgets(line, sizeof line, file) && strncmp(line, start, strlen(start)) == 0;
    if (file) {
        (void)fclose(file);
    }
    return is_ours;
}

static int is_script(const struct dirent *entry) {
    const char *dot = strrchr(entry->d_name, '.');
    return dot && strcmp(dot, ".gp") == 0;
}

const char *ll_earlier_figures(const ll_gallery *gallery, const char *folder, double since) {
    ll_arena *arena = gallery->arena;
    ll_list_text names = {0};
    struct dirent **scripts = NULL;
    const int n_scripts = scandir(folder, &scripts, is_script, alphasort);
    for (int i = 0; i < n_scripts; i++) {
        const char *file_name = scripts[i]->d_name;
        const char *path = ll_format(arena, "%s/%s", folder, file_name);
        const char *name =
            ll_format(arena, "%.*s", (int)(strlen(file_name) - strlen(".gp")), file_name);
        bool is_current = ll_time_of_writing(path) > since;
        for (size_t f = 0; f < gallery->n_figures; f++) {
            is_current |= strcmp(gallery->figures[f]->name, name) == 0;
        }
        if (!is_current && is_our_script(arena, path, file_name)) {
            ll_list_text_add(arena, &names, name);
        }
        free(scripts[i]);
    }
    free((void *)scripts);
    return names.n_items ? ll_list_text_finish(arena, &names, "[]") : NULL;
}

/* Gives errno's code, or 0 and the way that the program ended. `words` start with those of a shell
 * that changes the folder, which posix_spawn can do only from glibc 2.29. */
static int run_logged(char *const *words, const char *log, int *ending) {
    posix_spawn_file_actions_t actions;
    pid_t child = 0;
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
    posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, log, O_WRONLY | O_CREAT | O_TRUNC,
                                     0666);
    posix_spawn_file_actions_adddup2(&actions, STDOUT_FILENO, STDERR_FILENO);
    int cause = posix_spawn(&child, words[0], &actions, NULL, words, environ);
    posix_spawn_file_actions_destroy(&actions);
    while (!cause && waitpid(child, ending, 0) < 0) {
        cause = errno == EINTR ? 0 : errno;
    }
    const int status = !cause && WIFEXITED(*ending) ? WEXITSTATUS(*ending) : 0;
    return status == SHELL_FOUND_NOTHING ? ENOENT : status == SHELL_CANNOT_RUN ? EACCES : cause;
}

bool ll_run_gnuplot(const ll_gallery *gallery, const char *folder, ll_error *error) {
    ll_arena *arena = gallery->arena;
    const char *chosen = getenv("LINKLOOM_GNUPLOT");
    if (!gallery->n_figures || (chosen && !*chosen)) {
        return true;
    }
    const char *program = chosen ? chosen : "gnuplot";
    char absolute[PATH_MAX]; /* for it runs in another folder */
    program = strchr(program, '/') && realpath(program, absolute) ? absolute : program;
    ll_list_text words = {0};
    for (const char *const *word =
             LL_NAMES("/bin/sh", "-c", "CDPATH= cd -P -- \"$0\" && exec \"$@\"", folder, program,
                      "--default-settings");
         *word; word++) {
        ll_list_text_add(arena, &words, *word);
    }
    for (size_t i = 0; i < gallery->n_figures; i++) {
        ll_list_text_add(arena, &words, ll_format(arena, "./%s.gp", gallery->figures[i]->name));
    }
    ll_list_text_add(arena, &words, NULL);
    int ending = 0;
    const char *log = ll_format(arena, "%s/" LOG_FILE, folder);
    const int cause = run_logged((char *const *)words.items, log, &ending);
    struct stat about;
    if (cause || (stat(log, &about) == 0 && about.st_size == 0)) {
        (void)unlink(log);
    }
    if (cause) {
        return ll_fail(error, LL_NOWHERE,
                       "the plots are not drawn, as %s cannot be run: %s\ninstall gnuplot (on "
                       "Debian, gnuplot-nox), then use \"linkloom plot\"",
                       program, strerror(cause));
    }
    return ending == 0 || ll_fail(error, (ll_place){log, 0, 0},
                                  "gnuplot failed to draw the plots\nthey need version 5.4 or "
                                  "later, with the cairo terminals");
}
