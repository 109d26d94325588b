/* vectors: a range of frames, as the input and the expected output of a test bench. */
#include "cli/word_files.h"

#include <inttypes.h>
#include <math.h>

enum {
    USUAL_FRAMES = 10,
    MAX_FRAMES = 1000000
};

static ll_status read_count(const invocation *call, uint64_t *n_frames) {
    const char *text = call->arguments->values[OPTION_FRAMES];
    double count = USUAL_FRAMES;
    if (text && (!ll_parse_real(text, &count) || count < 1 || count > MAX_FRAMES ||
                 count != floor(count))) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "--frames cannot be \"%.100s\"\nit takes how many, from 1 to %d; --frame "
                         "names the first",
                         text, MAX_FRAMES);
    }
    *n_frames = (uint64_t)count;
    return LL_OK;
}

static ll_status write_frames(const invocation *call, ll_vectors *vectors, uint64_t n_frames) {
    const char *given = call->arguments->values[OPTION_OUT];
    word_files files = {.folder = given && *given ? given : "vectors"};
    (void)ll_make_folders(files.folder); /* a failure shows when the first file is created */
    const ll_replay *frame = NULL;
    ll_status status = LL_OK;
    while (status == LL_OK && files.n_frames < n_frames) {
        frame = ll_vectors_next(vectors, call->error);
        status = frame ? add_frame_to_files(&files, frame, call->error) : call->error->status;
    }
    if (status == LL_OK && frame) {
        printf("%s: frames %" PRIu64 " to %" PRIu64, frame->variant->label, files.first_frame,
               frame->frame);
        print_point_of(stdout, frame);
        printf(", of which the receiver loses %" PRIu64 "\n", files.n_lost_frames);
    }
    return close_word_files(&files, frame, status, call->error);
}

static ll_status write_vectors(const invocation *call) {
    ll_replay_request request;
    uint64_t n_frames = 0;
    if (read_replay_request(call, "0", &request) != LL_OK || read_count(call, &n_frames) != LL_OK) {
        return LL_BAD_INPUT;
    }
    ll_vectors *vectors = ll_vectors_open(call->context, call->pipeline, &request, call->error);
    const ll_status status = vectors ? write_frames(call, vectors, n_frames) : call->error->status;
    ll_vectors_close(vectors);
    return status;
}

const command vectors_command = {.name = "vectors",
                                 .operands = "FILE",
                                 .summary = "Write a test bench's input and expected output as hex",
                                 .takes_pipeline = true,
                                 .max_operands = 1,
                                 .options = TAKES(OPTION_SET) | TAKES(OPTION_FRAME) |
                                            TAKES(OPTION_FRAMES) | TAKES(OPTION_EBN0_DB) |
                                            TAKES(OPTION_ESN0_DB) | TAKES(OPTION_VARIANT) |
                                            TAKES(OPTION_OUT),
                                 .run = write_vectors};
