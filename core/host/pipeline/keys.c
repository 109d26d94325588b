#include "host/pipeline/keys.h"

#define MAX_COUNT 1e15
#define MAX_DB 200
#define MAX_SWEPT 1e13

static const ll_parameter *const limits[] = {
    LL_PARAMETER(.name = "frame_errors", .preset = "100", .min = 1, .max = 1e18,
                 .help = "Lost frames. The default is off if bit_errors is given."),
    LL_PARAMETER(.name = "bit_errors", .min = 1, .max = 1e18, .help = "Wrong information bits."),
    LL_PARAMETER(.name = "min_frames", .min = 0, .max = MAX_COUNT,
                 .help = "The error limits wait for this many frames."),
    LL_PARAMETER(.name = "max_frames", .preset = "1e6", .min = 1, .max = MAX_COUNT,
                 .help = "Frames, however few are lost."),
    LL_PARAMETER(.name = "seconds", .type = LL_REAL, .min = 1e-3, .max = 1e9,
                 .help = "Wall time. Counts then differ from run to run."),
    NULL};

#define FRAME_ERROR_RATE(its_name, its_help)                                                       \
    LL_PARAMETER(.name = (its_name), .type = LL_REAL, .min = 1e-18, .max = 1, .help = (its_help))

const char *const ll_names_of_fer[] = {"fer", "bler", "per", "wer", NULL};

static const ll_parameter *const rates[] = {
    FRAME_ERROR_RATE("fer", "A frame error rate."),
    FRAME_ERROR_RATE("bler", "A block error rate: the same as fer."),
    FRAME_ERROR_RATE("per", "A packet error rate: the same as fer."),
    FRAME_ERROR_RATE("wer", "A word error rate: the same as fer."),
    LL_PARAMETER(.name = "ber", .type = LL_REAL, .min = 1e-18, .max = 0.5,
                 .help = "A bit error rate."),
    NULL};

static const ll_parameter *const rare_limits[] = {
    LL_PARAMETER(.name = "relative_error", .type = LL_REAL, .preset = "0.2", .min = 1e-4,
                 .max = 0.5,
                 .help = "Half the 95% interval of every point's FER, as a share of that FER."),
    LL_PARAMETER(.name = "seconds", .type = LL_REAL, .min = 1e-3, .max = 1e9,
                 .help = "Wall time for each variant. Results then differ from run to run."),
    LL_PARAMETER(.name = "max_frames", .preset = "1e8", .min = 1, .max = 1e14,
                 .help = "Frames that are decoded for each variant."),
    NULL};

const ll_parameter *const ll_top_level_keys[] = {
    LL_PARAMETER(.name = "name", .type = LL_TEXT, .help = "For the heading and the CSV."),
    LL_PARAMETER(.name = "seed", .preset = "1", .min = 0, .max = 0x1p63,
                 .help = "All random numbers follow from it."),
    LL_PARAMETER(.name = "energy", .type = LL_CHOICE, .choices = LL_NAMES("actual", "nominal"),
                 .preset = "actual", .help = "nominal leaves tails and prefixes out of Eb."),
    LL_PARAMETER(.name = "until", .type = LL_GROUP, .preset = "{}", .members = limits,
                 .help = "A point ends at the first frame that meets one of these limits."),
    LL_PARAMETER(.name = "rare", .type = LL_GROUP, .preset = "{}", .members = rare_limits,
                 .help = "\"linkloom rare\" ends a variant once it meets one of these limits."),
    LL_PARAMETER(.name = "target", .type = LL_GROUP, .members = rates,
                 .help = "Report the Eb/N0 that reaches this rate, and skip points well past it."),
    NULL};

static const ll_parameter *const range[] = {
    LL_PARAMETER(.name = "from", .type = LL_REAL, .flags = LL_REQUIRED, .min = -MAX_DB,
                 .max = MAX_DB, .help = "The first point, in dB."),
    LL_PARAMETER(.name = "to", .type = LL_REAL, .flags = LL_REQUIRED, .min = -MAX_DB, .max = MAX_DB,
                 .help = "No point lies above this."),
    LL_PARAMETER(.name = "step", .type = LL_REAL, .preset = "1", .min = 1e-5, .max = 2 * MAX_DB,
                 .help = "From one point to the next."),
    NULL};

const ll_parameter ll_points_as_range = {
    .type = LL_GROUP, .members = range, .help = "Evenly spaced points."};
const ll_parameter ll_points_as_list = {
    .type = LL_REAL, .flags = LL_LIST, .min = -MAX_DB, .max = MAX_DB, .help = "The points, in dB."};
const ll_parameter ll_points_as_search = {
    .type = LL_CHOICE,
    .choices = LL_NAMES("auto"),
    .help = "Search for the target, or else for the points of a curve."};

static const ll_parameter *const swept_range[] = {
    LL_PARAMETER(.name = "from", .type = LL_REAL, .flags = LL_REQUIRED, .min = -MAX_SWEPT,
                 .max = MAX_SWEPT, .help = "The first value."),
    LL_PARAMETER(.name = "to", .type = LL_REAL, .flags = LL_REQUIRED, .min = -MAX_SWEPT,
                 .max = MAX_SWEPT, .help = "No value lies above this."),
    LL_PARAMETER(.name = "step", .type = LL_REAL, .preset = "1", .min = 1e-18, .max = MAX_SWEPT,
                 .help = "From one value to the next."),
    NULL};

const ll_parameter ll_sweep_as_range = {
    .type = LL_GROUP, .members = swept_range, .help = "Evenly spaced values."};

const ll_parameter ll_stream_key = {
    .name = "stream", .min = 0, .max = 0x1p53, .help = "Gives the component other random draws."};
