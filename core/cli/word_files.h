/* The files for a test bench, which "replay" and "vectors" write: hex for $readmemh, and
 * formats.vh, which says in Verilog what is in them. */
#ifndef LL_CLI_WORD_FILES_H
#define LL_CLI_WORD_FILES_H

#include "cli/cli.h"

/* Zeroed, but for the first two members. */
typedef struct word_files {
    const char *folder;
    bool has_npy; /* beside each hex file; only for a single frame */
    uint64_t first_frame, n_frames, n_lost_frames;
    size_t n_files;
    ll_words *files; /* with names of their own and without values; they count all records */
} word_files;

ll_status add_frame_to_files(word_files *files, const ll_replay *frame, ll_error *error);
/* Writes formats.vh and lists the files, if `status` is LL_OK and there are any. It frees them
 * either way. `last` is the last frame that was added. */
ll_status close_word_files(word_files *files, const ll_replay *last, ll_status status,
                           ll_error *error);

/* `path` gets the name, and has PATH_MAX bytes. NULL, with the error set, if it cannot be opened.
 */
FILE *open_in_folder(const char *folder, const char *stem, const char *ending, const char *mode,
                     char *path, ll_error *error);
ll_status close_written(FILE *file, const char *path, ll_error *error);
/* " at Eb/N0 1 dB", or nothing if the frame has no noise level. */
void print_point_of(FILE *file, const ll_replay *frame);

#endif
