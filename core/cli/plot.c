/* plot, and the plots and report that --out brings to the other commands. */
#include "cli/cli.h"

#include <linkloom/plots.h>

#include <sys/stat.h>

/* `user` is a folder whose own caveats the command has given already, or NULL. */
static void print_warning(void *user, const ll_error *warning) {
    if (!user || strcmp(warning->file, user) != 0) {
        print_message("warning", warning);
    }
}

static ll_status draw(const invocation *call, const char *const *sources, size_t n_sources,
                      const char *out, ll_error *error) {
    const ll_plot_options options = {
        .size = sizeof options,
        .n_sources = n_sources,
        .sources = sources,
        .out = out,
        .user = call->arguments->command == &plot_command ? NULL : (void *)out,
        .warn = print_warning,
        .rate = call->arguments->values[OPTION_RATE],
        .x = call->arguments->values[OPTION_X],
        .y = call->arguments->values[OPTION_Y]};
    (void)fflush(stdout);
    const ll_status status = ll_plot(&options, error);
    if (status == LL_OK && !call->arguments->values[OPTION_QUIET]) {
        char name[LL_MAX_FIGURE_NAME + 1];
        ll_name_asked_figure(&options, name);
        if (*name) {
            fprintf(stderr, "figure: %s/plots/%s.pdf, .svg, .png and .tex\n", out, name);
        }
        fprintf(stderr, "report: %s/report.html\n", out);
    }
    return status;
}

void plot_folder(const invocation *call, const char *folder) {
    ll_error warning = {0};
    if (draw(call, &folder, 1, folder, &warning) != LL_OK) {
        print_message("warning", &warning);
    }
}

static ll_status plot(const invocation *call) {
    const arguments *given = call->arguments;
    struct stat about;
    const bool is_one_folder =
        given->n_operands == 1 && stat(given->operands[0], &about) == 0 && S_ISDIR(about.st_mode);
    const char *usual = is_one_folder ? given->operands[0] : "overlay";
    const char *out = given->values[OPTION_OUT];
    return draw(call, given->operands, given->n_operands, out ? out : usual, call->error);
}

const command plot_command = {.name = "plot",
                              .operands = "DIR|CSV...",
                              .summary = "Draw saved results and CSV files over one another",
                              .max_operands = SIZE_MAX,
                              .options = TAKES(OPTION_OUT) | TAKES(OPTION_QUIET) |
                                         TAKES(OPTION_RATE) | TAKES(OPTION_X) | TAKES(OPTION_Y),
                              .run = plot};
