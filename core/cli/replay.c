/* replay: one frame again, with each port in a .npy file, and the words of fixed-point stages. */
#include "cli/word_files.h"

#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <math.h>

ll_status read_replay_request(const invocation *call, const char *usual_frame,
                              ll_replay_request *request) {
    const char *const *values = call->arguments->values;
    const char *number = values[OPTION_FRAME] ? values[OPTION_FRAME] : usual_frame;
    const char *db = values[OPTION_ESN0_DB] ? values[OPTION_ESN0_DB] : values[OPTION_EBN0_DB];
    *request = (ll_replay_request){.size = sizeof *request,
                                   .variant = values[OPTION_VARIANT],
                                   .db = NAN,
                                   .is_esn0 = values[OPTION_ESN0_DB] != NULL};
    double frame = 0;
    if (!number || !ll_parse_real(number, &frame) || frame < 0 || frame != floor(frame) ||
        frame > 1e18) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "%s needs --frame N, a whole number from 0\nresults.json lists lost "
                         "frames under \"failed_frames\"",
                         call->arguments->command->name);
    }
    request->frame = (uint64_t)frame;
    if (values[OPTION_EBN0_DB] && values[OPTION_ESN0_DB]) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "both --ebn0-db and --esn0-db are given\nkeep the one that the pipeline "
                         "uses");
    }
    if (db && !ll_parse_real(db, &request->db)) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "the noise level cannot be \"%s\"\nit takes one number, in dB", db);
    }
    return LL_OK;
}

static ll_status write_port(const char *folder, const ll_replay *replay,
                            const ll_replayed_port *port, ll_error *error) {
    const ll_stage_info *stage = replay->variant->stages[port->stage];
    char name[NAME_MAX];
    (void)snprintf(name, sizeof name, "%02zu-%.100s-%.100s", port->stage,
                   stage->id ? stage->id : stage->component->kind, port->port->name);
    for (char *c = name; *c; c++) {
        *c = (char)(isalnum((unsigned char)*c) || *c == '-' ? *c : '_');
    }
    char path[PATH_MAX];
    FILE *file = open_in_folder(folder, name, ".npy", "wb", path, error);
    if (!file) {
        return error->status;
    }
    ll_npy_write(file, port->port, port->values);
    const ll_status status = close_written(file, path, error);
    if (status == LL_OK) {
        printf("%s: ", path);
        ll_text_write_shape(stdout, port->port);
        putchar('\n');
    }
    return status;
}

static ll_status write_ports(const invocation *call, const ll_replay *replay) {
    char usual[64];
    const char *noun = call->arguments->values[OPTION_PATTERN] ? "pattern" : "frame";
    (void)snprintf(usual, sizeof usual, "%s-%" PRIu64, noun, replay->frame);
    const char *given = call->arguments->values[OPTION_OUT];
    const char *folder = given && *given ? given : usual;
    (void)ll_make_folders(folder); /* a failure shows when the first file is created */
    printf("%s: %s %" PRIu64, replay->variant->label, noun, replay->frame);
    print_point_of(stdout, replay);
    printf(" has %" PRIu64 " bit error%s\n", replay->bit_errors, plural(replay->bit_errors));
    ll_status status = LL_OK;
    for (size_t i = 0; status == LL_OK && i < replay->n_ports; i++) {
        status = write_port(folder, replay, replay->ports[i], call->error);
    }
    word_files files = {.folder = folder, .has_npy = true};
    if (status == LL_OK) {
        status = add_frame_to_files(&files, replay, call->error);
    }
    return close_word_files(&files, replay, status, call->error);
}

static ll_status read_pattern(const invocation *call, uint64_t *pattern) {
    const char *text = call->arguments->values[OPTION_PATTERN];
    int64_t number = 0;
    if (call->arguments->values[OPTION_FRAME]) {
        return set_error(call->error, LL_BAD_INPUT, NULL,
                         "both --frame and --pattern are given\nkeep one");
    }
    if (!ll_parse_integer(text, &number) || number < 0 || number > INT64_C(1) << 40) {
        return set_error(
            call->error, LL_BAD_INPUT, NULL,
            "--pattern cannot be \"%s\"\nit takes a number from the column \"pattern\" "
            "of \"linkloom rare\"",
            text);
    }
    *pattern = (uint64_t)number;
    return LL_OK;
}

static ll_status replay_frame(const invocation *call) {
    ll_replay_request request;
    uint64_t pattern = 0;
    const bool has_pattern = call->arguments->values[OPTION_PATTERN] != NULL;
    if (read_replay_request(call, has_pattern ? "0" : NULL, &request) != LL_OK ||
        (has_pattern && read_pattern(call, &pattern) != LL_OK)) {
        return LL_BAD_INPUT;
    }
    request.pattern = has_pattern ? &pattern : NULL;
    ll_replay *replay = ll_replay_run(call->context, call->pipeline, &request, call->error);
    const ll_status status = replay ? write_ports(call, replay) : call->error->status;
    ll_replay_free(replay);
    return status;
}

const command replay_command = {.name = "replay",
                                .operands = "FILE",
                                .summary = "Run one frame again, and save every port as .npy",
                                .takes_pipeline = true,
                                .max_operands = 1,
                                .options = TAKES(OPTION_SET) | TAKES(OPTION_FRAME) |
                                           TAKES(OPTION_PATTERN) | TAKES(OPTION_EBN0_DB) |
                                           TAKES(OPTION_ESN0_DB) | TAKES(OPTION_VARIANT) |
                                           TAKES(OPTION_OUT),
                                .run = replay_frame};
