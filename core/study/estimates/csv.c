#include "study/estimates/estimates.h"

#include <inttypes.h>

void ll_csv_write_estimates_header(FILE *file, const ll_experiment *experiment) {
    ll_csv_start_header(file, experiment);
    fputs(",plain_frames,families,standing,reason\n", file);
}

void ll_csv_write_estimate(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const ll_estimate *estimate = result->estimate;
    ll_csv_start_row(file, experiment, result);
    if (estimate) {
        ll_csv_write_real(file, estimate->plain_frames, 7);
        ll_csv_write_real(file, estimate->families, 7);
        fprintf(file, ",%s,", ll_standing_name(estimate->standing));
        ll_csv_write_text(file, estimate->reason);
    } else {
        fprintf(file, ",%" PRIu64 ",%" PRIu64 ",%s,", result->frames, result->frame_errors,
                ll_standing_name(LL_COUNTED));
    }
    fputc('\n', file);
}

void ll_csv_write_patterns_header(FILE *file, const ll_experiment *experiment) {
    const ll_experiment_info *info = &experiment->description.info;
    fputs("variant,ebn0_db,esn0_db,weight,failed_checks,share,mean_bit_errors,distinct,pattern,"
          "bit_errors,positions",
          file);
    ll_csv_write_swept(file, info, info->swept_keys);
    fputc('\n', file);
}

void ll_csv_write_patterns(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const ll_experiment_info *info = &experiment->description.info;
    const ll_variant_info *variant = info->variants[result->variant];
    for (size_t i = 0; result->estimate && i < result->estimate->n_patterns; i++) {
        const ll_pattern *pattern = result->estimate->patterns[i];
        ll_csv_write_point(file, variant, result);
        fprintf(file, ",%zu", pattern->weight);
        ll_csv_write_real(
            file, pattern->failed_checks < 0 ? (double)NAN : (double)pattern->failed_checks, 10);
        ll_csv_write_real(file, pattern->share, 4);
        ll_csv_write_real(file, pattern->mean_bit_errors, 4);
        fprintf(file, ",%zu,%" PRIu64 ",%zu,", pattern->n_distinct, pattern->example,
                pattern->example_bit_errors);
        for (size_t at = 0; at < pattern->n_positions; at++) {
            fprintf(file, "%s%" PRIu32, at ? " " : "", pattern->positions[at]);
        }
        ll_csv_write_swept(file, info, variant->swept_values);
        fputc('\n', file);
    }
}
