/* The resolved chain of each variant, with its lengths, points and limits. */
#include "present/text/text.h"

#include <inttypes.h>
#include <math.h>

void ll_text_write_shape(FILE *file, const ll_port *port) {
    const char *type = port->type == LL_BITS           ? "bits"
                       : port->type == LL_LLRS         ? "LLRs"
                       : port->type == LL_REAL_SAMPLES ? "real samples"
                                                       : "complex samples";
    ll_print(file, "%zu %s", port->length, type);
    for (size_t i = 0; i < port->n_axes; i++) {
        ll_print(file, " x %zu %s", port->axes[i].size, port->axes[i].name);
    }
    if (LL_HAS(ll_port, port, outer) && port->outer) {
        ll_print(file, " in %zu %ss", port->outer->n_entries, port->outer->name);
    }
}

static void print_port(FILE *file, const ll_port *port) {
    if (strcmp(port->name, LL_PORT_DATA) != 0) {
        ll_print(file, "%s: ", port->name);
    }
    ll_text_write_shape(file, port);
    fputs(port->flags & LL_OPTIONAL ? " if read" : "", file);
}

static void print_stage(FILE *file, const ll_experiment_info *info, size_t variant,
                        const ll_stage_info *stage) {
    ll_print(file, "  %s: %s\n", stage->component->kind, stage->parameters);
    const char *separator = "      ";
    for (size_t i = 0; i < stage->n_outputs; i++, separator = "; ") {
        ll_print(file, "%s%s", separator, i ? "" : "gives ");
        print_port(file, stage->outputs[i]);
    }
    const bool is_shared = stage->shared_with != variant;
    const char *const remarks[][2] = {
        {"id ", stage->id},
        {"", stage->implied ? "implied" : NULL},
        {"", *stage->notes ? stage->notes : NULL},
        {"shared with ", is_shared ? info->variants[stage->shared_with]->label : NULL}};
    for (size_t i = 0; i < sizeof remarks / sizeof remarks[0]; i++) {
        if (remarks[i][1]) {
            ll_print(file, "%s%s%s", separator, remarks[i][0], remarks[i][1]);
            separator = "; ";
        }
    }
    if (*separator == ';') {
        fputc('\n', file);
    }
}

static void print_points(FILE *file, const ll_variant_info *variant) {
    if (isnan(variant->points_db[0])) {
        fputs("  points: one, as no stage has a noise level\n", file);
        return;
    }
    ll_print(file, "  points: %s", variant->points_are_esn0 ? "Es/N0" : "Eb/N0");
    if (variant->points_are_searched) {
        const bool has_target = variant->target_fer > 0 || variant->target_ber > 0;
        ll_print(file, " of %s, searched for between %g and %g",
                 has_target ? "the target" : "a curve", variant->points_db[0],
                 variant->points_db[variant->n_points - 1]);
    }
    for (size_t i = 0; !variant->points_are_searched && i < variant->n_points; i++) {
        ll_print(file, "%s %g", i ? "," : "", variant->points_db[i]);
    }
    ll_print(file, " dB; Es/N0 = Eb/N0 %c %.3f dB\n", variant->esn0_gap_db < 0 ? '-' : '+',
             fabs(variant->esn0_gap_db));
}

static void print_limits(FILE *file, const ll_limits *until) {
    ll_print(file, "  until: %" PRIu64 " frames", until->max_frames);
    if (until->frame_errors != UINT64_MAX) {
        ll_print(file, ", or %" PRIu64 " frame errors", until->frame_errors);
    }
    if (until->bit_errors != UINT64_MAX) {
        ll_print(file, ", or %" PRIu64 " bit errors", until->bit_errors);
    }
    if (until->min_frames) {
        ll_print(file, " after at least %" PRIu64 " frames", until->min_frames);
    }
    if (isfinite(until->seconds)) {
        ll_print(file, ", or %g s", until->seconds);
    }
    fputc('\n', file);
}

static void print_memory(FILE *file, const ll_experiment_info *info) {
    const double kib = ceil((double)info->bytes_per_thread / 1024);
    const bool is_small = kib < 1024;
    ll_print(file, "memory: %.*f %s per thread, for batches of %zu frames\n", is_small ? 0 : 1,
             is_small ? kib : kib / 1024, is_small ? "KiB" : "MiB", info->frames_per_batch);
}

void ll_text_write_chains(FILE *file, const ll_experiment *experiment) {
    const ll_experiment_info *info = ll_experiment_describe(experiment);
    for (size_t v = 0; v < info->n_variants; v++) {
        const ll_variant_info *variant = info->variants[v];
        ll_print(file, "%s: %zu bits at rate %.4g, seed %" PRIu64 "\n", variant->label,
                 variant->n_bits, variant->rate, variant->seed);
        for (size_t i = 0; i < variant->n_stages; i++) {
            print_stage(file, info, v, variant->stages[i]);
        }
        print_points(file, variant);
        print_limits(file, variant->until);
        fputc('\n', file);
    }
    print_memory(file, info);
}
