#include "cli/word_files.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <unistd.h>

#define FORMATS_START "// From linkloom "

FILE *open_in_folder(const char *folder, const char *stem, const char *ending, const char *mode,
                     char *path, ll_error *error) {
    const bool fits = snprintf(path, PATH_MAX, "%s/%s%s", folder, stem, ending) < PATH_MAX;
    FILE *file = fits ? fopen(path, mode) : NULL;
    if (!file) {
        set_error(error, LL_BAD_INPUT, path,
                  "cannot create the file: %s\ngive --out a folder that you may write to",
                  strerror(fits ? errno : ENAMETOOLONG));
    }
    return file;
}

ll_status close_written(FILE *file, const char *path, ll_error *error) {
    const ll_status status = check_written(file, path, error);
    return fclose(file) != 0 && status == LL_OK
               ? set_error(error, LL_FAILED, path, "cannot write: %s", strerror(errno))
               : status;
}

void print_point_of(FILE *file, const ll_replay *frame) {
    if (!isnan(frame->db)) {
        fprintf(file, " at %s %g dB", frame->variant->points_are_esn0 ? "Es/N0" : "Eb/N0",
                frame->db);
    }
}

/* ---- The words ---- */

/* NULL if there is no memory for a new one. Its `meaning` lasts as long as the frames' plan. */
static ll_words *file_for(word_files *files, const ll_words *words) {
    for (size_t i = 0; i < files->n_files; i++) {
        if (strcmp(files->files[i].name, words->name) == 0) {
            return &files->files[i];
        }
    }
    ll_words *more = realloc(files->files, (files->n_files + 1) * sizeof *more);
    files->files = more ? more : files->files;
    const char *name = more ? strdup(words->name) : NULL;
    if (!name) {
        return NULL;
    }
    ll_words *file = &more[files->n_files++];
    *file = *words;
    file->name = name;
    file->n_records = 0;
    file->records = NULL;
    return file;
}

static ll_status write_words(const word_files *files, const ll_words *words, const char *ending,
                             const char *mode, void (*write)(FILE *file, const ll_words *words),
                             ll_error *error) {
    char path[PATH_MAX];
    FILE *file = open_in_folder(files->folder, words->name, ending, mode, path, error);
    if (!file) {
        return error->status;
    }
    write(file, words);
    return close_written(file, path, error);
}

static void warn_of_earlier(const char *path) {
    ll_error warning;
    (void)set_error(&warning, LL_OK, path,
                    "this is from an earlier command, and does not belong to the new files\n"
                    "remove it, or give --out another folder");
    print_message("warning", &warning);
}

static bool gets_npy(const word_files *files, const ll_replay *frame, const char *name) {
    bool gets = false;
    for (size_t i = 0; files->has_npy && i < frame->n_words; i++) {
        gets |= strcmp(frame->words[i]->name, name) == 0;
    }
    return gets;
}

/* If this line of formats.vh names one. A .npy file of that name may be the user's own. */
static void remove_hex_file(const word_files *files, const ll_replay *frame, const char *line) {
    char name[NAME_MAX + 1];
    char path[PATH_MAX];
    int end = 0;
    if (sscanf(line, "// %255[^./ ].hex,%n", name, &end) != 1 || !end) {
        return;
    }
    if (snprintf(path, sizeof path, "%s/%s.hex", files->folder, name) < PATH_MAX) {
        (void)unlink(path);
    }
    if (snprintf(path, sizeof path, "%s/%s.npy", files->folder, name) < PATH_MAX &&
        !gets_npy(files, frame, name) && access(path, F_OK) == 0) {
        warn_of_earlier(path);
    }
}

/* Another decoder has other files, so all that an earlier formats.vh lists must go. That file is
 * written last, so a folder that has it is complete. */
static void remove_earlier_files(const word_files *files, const ll_replay *frame) {
    char path[PATH_MAX];
    const bool fits = snprintf(path, sizeof path, "%s/formats.vh", files->folder) < PATH_MAX;
    FILE *formats = fits ? fopen(path, "rb") : NULL;
    if (!formats) {
        return;
    }
    char line[LINE_MAX];
    const bool is_ours = fgets(line, sizeof line, formats) &&
                         strncmp(line, FORMATS_START, strlen(FORMATS_START)) == 0;
    while (is_ours && frame->n_words > 0 && fgets(line, sizeof line, formats)) {
        remove_hex_file(files, frame, line);
    }
    (void)fclose(formats);
    if (frame->n_words > 0) {
        (void)remove(path);
    } else if (is_ours) {
        warn_of_earlier(path);
    }
}

/* A transport block has thousands of files, so none stays open. */
ll_status add_frame_to_files(word_files *files, const ll_replay *frame, ll_error *error) {
    if (files->n_frames++ == 0) {
        files->first_frame = frame->frame;
        remove_earlier_files(files, frame);
    }
    files->n_lost_frames += frame->bit_errors > 0;
    ll_status status = LL_OK;
    for (size_t i = 0; status == LL_OK && i < frame->n_words; i++) {
        const ll_words *words = frame->words[i];
        ll_words *file = file_for(files, words);
        if (!file) {
            return set_error(error, LL_FAILED, NULL, "out of memory");
        }
        status =
            write_words(files, words, ".hex", file->n_records ? "ab" : "wb", ll_hex_write, error);
        if (status == LL_OK && files->has_npy) {
            status = write_words(files, words, ".npy", "wb", ll_npy_write_words, error);
        }
        file->n_records += words->n_records;
    }
    return status;
}

/* ---- formats.vh ---- */

/* A line break in a user's text would end the comment. */
static void print_in_comment(FILE *file, const char *text) {
    for (; *text; text++) {
        fputc(iscntrl((unsigned char)*text) ? ' ' : *text, file);
    }
}

static void print_origin(FILE *file, const word_files *files, const ll_replay *last) {
    const ll_variant_info *variant = last->variant;
    fprintf(file, FORMATS_START "%s: \"", ll_version());
    print_in_comment(file, variant->label);
    fputc('"', file);
    print_point_of(file, last);
    fprintf(file, ", seed %" PRIu64 "\n", variant->seed);
    for (size_t i = 0; i < variant->n_stages; i++) {
        fputs("//   ", file);
        print_in_comment(file, variant->stages[i]->component->kind);
        fputs(": ", file);
        print_in_comment(file, variant->stages[i]->parameters);
        fputc('\n', file);
    }
    fprintf(file,
            "//\n// Each file has a word on each line, and holds _RECORDS records of _WORDS words "
            "in turn.\n// A word has _BITS bits, and stands for its value times 2^-_FRACTION. "
            "Signed words are two's\n// complement. A positive LLR speaks for the bit 0.\n"
            "localparam [63:0] FIRST_FRAME = 64'd%" PRIu64 ";\nlocalparam FRAMES = %" PRIu64
            ";\nlocalparam LOST_FRAMES = %" PRIu64 ";\n",
            files->first_frame, files->n_frames, files->n_lost_frames);
}

static void print_constant(FILE *file, const ll_words *words, const char *suffix, int64_t value) {
    fputs("localparam ", file);
    for (const char *c = words->name; *c; c++) {
        fputc(toupper((unsigned char)*c), file);
    }
    fprintf(file, "_%s = %" PRId64 ";\n", suffix, value);
}

static void print_format(FILE *file, const ll_words *words) {
    fprintf(file, "\n// %s.hex, %s: ", words->name, words->is_signed ? "signed" : "unsigned");
    print_in_comment(file, words->meaning);
    if (words->width > 1) {
        fprintf(file, ", %zu x %zu", words->length, words->width);
    }
    fputc('\n', file);
    print_constant(file, words, "BITS", words->bits);
    print_constant(file, words, "FRACTION", words->fraction);
    print_constant(file, words, "WORDS", (int64_t)(words->length * words->width));
    print_constant(file, words, "RECORDS", (int64_t)words->n_records);
}

static ll_status write_formats(const word_files *files, const ll_replay *last, ll_error *error) {
    char path[PATH_MAX];
    FILE *file = open_in_folder(files->folder, "formats", ".vh", "wb", path, error);
    if (!file) {
        return error->status;
    }
    print_origin(file, files, last);
    for (size_t i = 0; i < files->n_files; i++) {
        print_format(file, &files->files[i]);
    }
    return close_written(file, path, error);
}

static void list_files(const word_files *files) {
    for (const ll_words *words = files->files; words < files->files + files->n_files; words++) {
        printf("%s/%s.hex%s: %zu x %zu words of %d bit%s\n", files->folder, words->name,
               files->has_npy ? " and .npy" : "", words->n_records, words->length * words->width,
               words->bits, plural((size_t)words->bits));
    }
    printf("%s/formats.vh: what they hold\n", files->folder);
}

ll_status close_word_files(word_files *files, const ll_replay *last, ll_status status,
                           ll_error *error) {
    if (status == LL_OK && files->n_files > 0) {
        status = write_formats(files, last, error);
    }
    if (status == LL_OK && files->n_files > 0) {
        list_files(files);
    }
    for (size_t i = 0; i < files->n_files; i++) {
        free((void *)files->files[i].name);
    }
    free(files->files);
    return status;
}
