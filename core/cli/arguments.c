#include "cli/cli.h"

#include <getopt.h>
#include <stdlib.h>

enum {
    OPERAND = 1,
    FIRST_LONG_OPTION = 256
};

static const uint64_t common_options =
    TAKES(OPTION_PLUGIN_PATH) | TAKES(OPTION_SETTINGS) | TAKES(OPTION_HELP) | TAKES(OPTION_VERSION);

const command *const commands[] = {&run_command,        &rare_command,
                                   &merge_command,      &replay_command,
                                   &vectors_command,    &plot_command,
                                   &check_command,      &list_command,
                                   &encode_command,     &decode_command,
                                   &new_plugin_command, &check_plugin_command,
                                   &schema_command,     NULL};

static const struct {
    const char *name, *value, *help;
} options[N_OPTIONS] = {
    [OPTION_SET] = {"set", "KEY=VALUE", "override a key, a stage or stage.parameter; repeatable"},
    [OPTION_THREADS] = {"threads", "N", "threads to use; by default, one for each CPU"},
    [OPTION_OUT] = {"out", "DIR", "save in this folder; a run goes on from what is there"},
    [OPTION_SAVE_EVERY] = {"save-every", "SECONDS", "the time between saves; by default, 5"},
    [OPTION_FRESH] = {"fresh", NULL, "start afresh; what was saved becomes results.json.old"},
    [OPTION_IGNORE_PLUGIN_CHANGES] = {"ignore-plugin-changes", NULL,
                                      "add to counts from another build of a plugin"},
    [OPTION_SHARD] = {"shard", "I/N", "run only the I-th of N shares of the frames, for \"merge\""},
    [OPTION_CSV] = {"csv", "FILE", "write the results as CSV; - is standard output"},
    [OPTION_STATISTICS] = {"statistics", "FILE",
                           "write the stages' own statistics as CSV; - is standard output"},
    [OPTION_TARGETS] = {"targets", "FILE",
                        "write the Eb/N0 for each target as CSV; - is standard output"},
    [OPTION_PATTERNS] = {"patterns", "FILE",
                         "write the error patterns as CSV; - is standard output"},
    [OPTION_PROFILE] = {"profile", NULL, "print the time that each stage took"},
    [OPTION_QUIET] = {"quiet", NULL, "print the results alone, without heading or progress"},
    [OPTION_RATE] = {"rate", "RATE", "ber or fer: what a digitised curve holds; by default, ber"},
    [OPTION_X] = {"x", "KEY", "draw against this swept key, or ebn0_db or esn0_db"},
    [OPTION_Y] = {"y", "QUANTITY", "draw ber, fer, required, throughput or iterations"},
    [OPTION_FORMAT] = {"format", "FORMAT", "text, binary (float32), float64, int8, uint8 or npy"},
    [OPTION_HARD] = {"hard", NULL, "the input is bits, not LLRs"},
    [OPTION_OUTPUT] = {"output", "WHAT", "bits; or symbols from encode, llrs from decode"},
    [OPTION_VARIANT] = {"variant", "NAME", "the variant to use; by default, the first"},
    [OPTION_FRAME] = {"frame", "N", "the number of the frame, from 0"},
    [OPTION_FRAMES] = {"frames", "N", "how many frames, from --frame on; by default, 10"},
    [OPTION_PATTERN] = {"pattern", "N", "in place of a frame: a pattern that \"rare\" has listed"},
    [OPTION_EBN0_DB] = {"ebn0-db", "X", "the point of the frame, if the pipeline has several"},
    [OPTION_ESN0_DB] = {"esn0-db", "X", "the same, for a pipeline with esn0_db"},
    [OPTION_PIPELINE] = {"pipeline", "FILE", "check the plugin in the chains of this pipeline"},
    [OPTION_TIMEOUT] = {"timeout", "SECONDS", "after which a call counts as hung; by default, 30"},
    [OPTION_ALLOW_SKIPS] = {"allow-skips", NULL, "succeed although some checks could not run"},
    [OPTION_PLUGIN_PATH] = {"plugin-path", "DIR",
                            "search this folder for plugins first; repeatable"},
    [OPTION_SETTINGS] = {"settings", "FILE", "read this file in place of linkloom.ini"},
    [OPTION_HELP] = {"help", NULL, "show this help"},
    [OPTION_VERSION] = {"version", NULL, "show the version"},
};

static void print_options(uint64_t set) {
    for (unsigned i = 0; i < N_OPTIONS; i++) {
        if (set >> i & 1) {
            const int padding = 21 - (int)strlen(options[i].name);
            printf("  --%s %-*s %s\n", options[i].name, padding,
                   options[i].value ? options[i].value : "", options[i].help);
        }
    }
}

void print_help(const command *about, const ll_context *context) {
    if (about) {
        printf("usage: linkloom %s %s%s[OPTION]...\n%s\n\noptions:\n", about->name, about->operands,
               *about->operands ? " " : "", about->summary);
        print_options(about->options | common_options);
        return;
    }
    puts("usage: linkloom COMMAND [OPTION]...\n"
         "Simulates a radio link described in YAML, and tells how often it fails.\n\ncommands:");
    for (const command *const *each = commands; *each; each++) {
        printf("  %s %-*s %s\n", (*each)->name, 20 - (int)strlen((*each)->name), (*each)->operands,
               (*each)->summary);
    }
    const ll_component *component = NULL;
    for (size_t i = 0; context && (component = ll_context_component(context, i)); i++) {
        if (component->role == LL_ROLE_ANALYSIS) {
            printf("  %s %-*s %s\n", component->type, 20 - (int)strlen(component->type), "FILE",
                   component->summary);
        }
    }
    puts("\noptions of every command (\"linkloom COMMAND --help\" shows the others):");
    print_options(common_options);
    puts("\nenvironment: LINKLOOM_PLUGIN_PATH, LINKLOOM_SETTINGS, LINKLOOM_GNUPLOT,\n"
         "             LINKLOOM_PYTHON, LINKLOOM_ISA=c|sse4|avx2|avx512|neon\n"
         "exit status: 0 done, 2 bad input, 1 any other failure, 130 interrupted");
    print_installed_folders();
}

static ll_status take_operand(arguments *parsed, const char *operand, ll_error *error) {
    if (parsed->command) {
        if (parsed->n_operands == parsed->command->max_operands) {
            return set_error(error, LL_BAD_INPUT, NULL,
                             "\"%s\" is one argument too many\nusage: linkloom %s %s%s", operand,
                             parsed->command->name, parsed->command->operands,
                             strchr(operand, '=') ? "; each override needs its own --set" : "");
        }
        parsed->operands[parsed->n_operands++] = operand;
        return LL_OK;
    }
    if (strcmp(operand, "help") == 0) {
        parsed->values[OPTION_HELP] = "";
        return LL_OK;
    }
    for (const command *const *each = commands; *each; each++) {
        if (strcmp((*each)->name, operand) == 0) {
            parsed->command = *each;
            return LL_OK;
        }
    }
    static const command unresolved = {.name = "COMMAND", .operands = "FILE", .max_operands = 1};
    parsed->command = &unresolved;
    parsed->analysis = operand;
    return LL_OK;
}

static ll_status take_option(arguments *parsed, option_id id, const char *value, ll_error *error) {
    parsed->values[id] = value ? value : "";
    if (id == OPTION_SET) {
        parsed->sets[parsed->n_sets++] = value;
    } else if (id == OPTION_PLUGIN_PATH) {
        char *joined = NULL;
        if (asprintf(&joined, "%s:%s", parsed->plugin_path ? parsed->plugin_path : "",
                     parsed->values[id]) < 0) {
            return set_error(error, LL_FAILED, NULL, "out of memory");
        }
        free(parsed->plugin_path);
        parsed->plugin_path = joined;
    }
    return LL_OK;
}

ll_status check_arguments(const arguments *parsed, ll_error *error) {
    const command *chosen = parsed->command;
    if (parsed->values[OPTION_HELP] || parsed->values[OPTION_VERSION]) {
        return LL_OK;
    }
    if (!chosen) {
        return set_error(error, LL_BAD_INPUT, NULL,
                         "a command is needed\n\"linkloom --help\" lists them");
    }
    for (unsigned i = 0; i < N_OPTIONS; i++) {
        if (parsed->values[i] && !((chosen->options | common_options) >> i & 1)) {
            return set_error(error, LL_BAD_INPUT, NULL,
                             "%s takes no --%s\n\"linkloom %s --help\" lists its options",
                             chosen->name, options[i].name, chosen->name);
        }
    }
    if (chosen->takes_pipeline && parsed->n_operands == 0) {
        return set_error(error, LL_BAD_INPUT, NULL,
                         "%s needs a pipeline file\nusage: linkloom %s %s", chosen->name,
                         chosen->name, chosen->operands);
    }
    return LL_OK;
}

static ll_status take_next(arguments *parsed, int code, const char *word, ll_error *error) {
    switch (code) {
    case OPERAND:
        return take_operand(parsed, optarg, error);
    case 'h':
        return take_option(parsed, OPTION_HELP, NULL, error);
    case ':':
        return set_error(error, LL_BAD_INPUT, NULL, "%s needs a value\nwrite %s %s", word, word,
                         options[optopt - FIRST_LONG_OPTION].value);
    case '?':
        return set_error(error, LL_BAD_INPUT, NULL,
                         "there is no option %s\n\"linkloom %s --help\" lists the options", word,
                         parsed->command ? parsed->command->name : "COMMAND");
    default:
        return take_option(parsed, (option_id)(code - FIRST_LONG_OPTION), optarg, error);
    }
}

ll_status parse_arguments(int argc, char **argv, arguments *parsed, ll_error *error) {
    struct option known[N_OPTIONS + 1] = {{0}};
    for (int i = 0; i < N_OPTIONS; i++) {
        known[i] =
            (struct option){options[i].name, options[i].value ? required_argument : no_argument,
                            NULL, FIRST_LONG_OPTION + i};
    }
    parsed->sets = calloc((size_t)argc + 1, sizeof(const char *));
    parsed->operands = calloc((size_t)argc + 1, sizeof(const char *));
    ll_status status = parsed->sets && parsed->operands
                           ? LL_OK
                           : set_error(error, LL_FAILED, NULL, "out of memory");
    while (status == LL_OK && optind < argc) {
        const char *word = argv[optind];
        const int code = getopt_long(argc, argv, "-:h", known, NULL);
        if (code == -1) {
            break;
        }
        status = take_next(parsed, code, word, error);
    }
    for (; status == LL_OK && optind < argc; optind++) {
        status = take_operand(parsed, argv[optind], error); /* after -- */
    }
    return status;
}

void free_arguments(arguments *parsed) {
    free((void *)parsed->sets);
    free((void *)parsed->operands);
    free(parsed->plugin_path);
}
