/* Writes a folder from the templates of a kind: templates/local.am says what they are. */
#include "cli/cli.h"

#include <dirent.h>
#include <dlfcn.h>
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum {
    MAX_NAME = 64,
    MAX_TEMPLATE_BYTES = 1 << 14,
    PATH_BYTES = PATH_MAX + 2 * NAME_MAX
};

enum {
    SOURCE,
    EXAMPLE,
    MAKEFILE,
    N_FILES
};

typedef struct scaffold {
    const char *kind, *name;
    char stem[NAME_MAX + 1]; /* of the kind's templates */
    ll_error *error;
    char templates[PATH_BYTES], pkg_config_folder[PATH_BYTES];
    char texts[N_FILES][MAX_TEMPLATE_BYTES];
} scaffold;

/* Both folders lie beside the library, which is where the text of its version is. */
static ll_status find_folders(scaffold *s) {
    Dl_info library;
    char folder[PATH_MAX];
    if (!dladdr(ll_version(), &library) || !realpath(library.dli_fname, folder)) {
        return set_error(s->error, LL_FAILED, NULL, "cannot tell where linkloom is installed");
    }
    *strrchr(folder, '/') = '\0';
    (void)snprintf(s->templates, PATH_BYTES, "%s/" PACKAGE_NAME "/templates", folder);
    (void)snprintf(s->pkg_config_folder, PATH_BYTES, "%s/pkgconfig", folder);
    return LL_OK;
}

static int is_source(const struct dirent *entry) {
    const char *ending = strrchr(entry->d_name, '.');
    return ending && strcmp(ending, ".c") == 0;
}

/* The command spells the kind check_node as check-node. */
static bool is_same_kind(const char *a, const char *b) {
    for (; *a && (*a == *b || (strchr("-_", *a) && *b && strchr("-_", *b))); a++) {
        b++;
    }
    return *a == *b;
}

/* The kinds are those that have a template. */
static ll_status check_kind(scaffold *s) {
    struct dirent **entries = NULL;
    const int n_entries = scandir(s->templates, &entries, is_source, alphasort);
    if (n_entries < 0) {
        return set_error(s->error, LL_FAILED, s->templates,
                         "cannot read the templates: %s\ninstall linkloom's development files",
                         strerror(errno));
    }
    char kinds[sizeof s->error->hint / 2] = "";
    for (int i = 0; i < n_entries; i++) {
        char *kind = entries[i]->d_name;
        *strrchr(kind, '.') = '\0';
        if (s->kind && is_same_kind(kind, s->kind)) {
            (void)snprintf(s->stem, sizeof s->stem, "%s", kind);
        }
        const size_t used = strlen(kinds);
        (void)snprintf(kinds + used, sizeof kinds - used, "%s%.*s", i ? ", " : "", MAX_NAME, kind);
        free(entries[i]);
    }
    free((void *)entries);
    if (!s->name) {
        return set_error(s->error, LL_BAD_INPUT, NULL,
                         "new-plugin needs a KIND and a NAME\nthe kinds are %s", kinds);
    }
    return *s->stem ? LL_OK
                    : set_error(s->error, LL_BAD_INPUT, NULL,
                                "there is no template for the kind \"%.*s\"\nthe kinds are %s; a "
                                "receive stage that is not among them comes with its partner",
                                MAX_NAME, s->kind, kinds);
}

/* It has to serve as a file name, in a Makefile, and in YAML without quotes. */
static ll_status check_spelling(const scaffold *s) {
    const size_t length = strlen(s->name);
    if (strspn(s->name, LETTERS) == 0 || strspn(s->name, LETTERS "0123456789-_") < length ||
        length > MAX_NAME) {
        return set_error(s->error, LL_BAD_INPUT, NULL,
                         "\"%.200s\" cannot name a plugin\nstart with a letter, and use at most %d "
                         "letters, digits, - and _, as in my-%s",
                         s->name, MAX_NAME, s->kind);
    }
    if (strcasecmp(s->name, "none") == 0 || strcasecmp(s->name, "null") == 0) {
        return set_error(s->error, LL_BAD_INPUT, NULL,
                         "\"%s\" cannot name a plugin: in a pipeline it means no component\nchoose "
                         "another name",
                         s->name);
    }
    return LL_OK;
}

/* The template's receive partner gets the name too. */
static ll_status check_name_is_free(const scaffold *s, const ll_context *context) {
    const ll_component *other = NULL;
    for (size_t i = 0; (other = ll_context_component(context, i)); i++) {
        char as_partner[NAME_MAX];
        (void)snprintf(as_partner, sizeof as_partner, "\"%s: @NAME@\"", other->kind);
        if (strcasecmp(other->type, s->name) == 0 &&
            (is_same_kind(other->kind, s->kind) || strstr(s->texts[SOURCE], as_partner))) {
            return set_error(s->error, LL_BAD_INPUT, NULL,
                             "the %s \"%s\" exists already, in %s\nchoose another name, such as "
                             "my-%s",
                             other->kind, other->type, ll_context_file_of(context, other), s->name);
        }
    }
    return LL_OK;
}

static ll_status append_template(const scaffold *s, const char *stem, const char *ending,
                                 bool is_needed, char *text) {
    char path[PATH_BYTES + NAME_MAX];
    (void)snprintf(path, sizeof path, "%s/%s.%s", s->templates, stem, ending);
    FILE *file = fopen(path, "r");
    if (!file && errno == ENOENT && !is_needed) {
        return LL_OK;
    }
    int cause = errno;
    if (file) {
        const size_t used = strlen(text);
        text[used + fread(text + used, 1, MAX_TEMPLATE_BYTES - 1 - used, file)] = '\0';
        cause = ferror(file) ? errno : 0;
        cause = cause || feof(file) ? cause : EFBIG;
        (void)fclose(file);
    }
    return cause ? set_error(s->error, LL_FAILED, path, "cannot read: %s", strerror(cause)) : LL_OK;
}

static ll_status read_templates(scaffold *s) {
    const bool failed = append_template(s, s->stem, "c", true, s->texts[SOURCE]) ||
                        append_template(s, s->stem, "yaml", true, s->texts[EXAMPLE]) ||
                        append_template(s, "plugin", "mk", true, s->texts[MAKEFILE]) ||
                        append_template(s, s->stem, "mk", false, s->texts[MAKEFILE]);
    return failed ? LL_FAILED : LL_OK;
}

static void fill_in(const scaffold *s, const char *text, FILE *file) {
    const char *const blanks[][2] = {
        {"@NAME@", s->name}, {"@KIND@", s->kind}, {"@PKG_CONFIG_FOLDER@", s->pkg_config_folder}};
    const size_t n_blanks = sizeof blanks / sizeof blanks[0];
    while (*text) {
        size_t i = 0;
        while (i < n_blanks && strncmp(text, blanks[i][0], strlen(blanks[i][0])) != 0) {
            i++;
        }
        if (i < n_blanks) {
            fputs(blanks[i][1], file);
            text += strlen(blanks[i][0]);
        } else {
            fputc(*text++, file);
        }
    }
}

static ll_status write_file(const scaffold *s, const char *path, const char *text) {
    FILE *file = fopen(path, "wx");
    if (!file) {
        return set_error(s->error, LL_FAILED, path, "cannot write: %s", strerror(errno));
    }
    fill_in(s, text, file);
    const ll_status status = check_written(file, path, s->error);
    (void)fclose(file);
    return status;
}

/* All of it or nothing, so that another try doesn't find the folder in its way. */
static ll_status write_folder(const scaffold *s) {
    if (mkdir(s->name, 0777) != 0) {
        return errno == EEXIST ? set_error(s->error, LL_BAD_INPUT, s->name,
                                           "this exists already\nchoose another name, or move it")
                               : set_error(s->error, LL_FAILED, s->name,
                                           "cannot make this folder: %s", strerror(errno));
    }
    char paths[N_FILES][NAME_MAX];
    (void)snprintf(paths[SOURCE], NAME_MAX, "%s/%s.c", s->name, s->name);
    (void)snprintf(paths[EXAMPLE], NAME_MAX, "%s/example.yaml", s->name);
    (void)snprintf(paths[MAKEFILE], NAME_MAX, "%s/Makefile", s->name);
    ll_status status = LL_OK;
    for (size_t i = 0; status == LL_OK && i < N_FILES; i++) {
        status = write_file(s, paths[i], s->texts[i]);
    }
    if (status != LL_OK) {
        for (size_t i = 0; i < N_FILES; i++) {
            (void)unlink(paths[i]);
        }
        (void)rmdir(s->name);
        return status;
    }
    fprintf(stderr,
            "Wrote %s, with a Makefile and example.yaml. Look for CHANGE HERE in it. Then:\n"
            "  cd %s\n"
            "  make check    builds and tests it\n"
            "  make run      compares it with what linkloom has\n",
            paths[SOURCE], s->name);
    return LL_OK;
}

static ll_status new_plugin(const invocation *call) {
    scaffold s = {.kind = call->arguments->operands[0],
                  .name = call->arguments->operands[1],
                  .error = call->error};
    const bool failed = find_folders(&s) || check_kind(&s) || check_spelling(&s) ||
                        read_templates(&s) || check_name_is_free(&s, call->context) ||
                        write_folder(&s);
    return failed ? call->error->status : LL_OK;
}

const command new_plugin_command = {.name = "new-plugin",
                                    .operands = "KIND NAME",
                                    .summary = "Write the folder NAME, with a plugin to start from",
                                    .max_operands = 2,
                                    .run = new_plugin};
