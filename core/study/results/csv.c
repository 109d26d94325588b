#include "study/results/results.h"

#include <inttypes.h>
#include <math.h>

/* A spreadsheet would run text that starts like a formula, so that gets an apostrophe. */
void ll_csv_write_text(FILE *file, const char *text) {
    double number = 0;
    const bool looks_like_formula =
        *text && strchr("=+-@\t\r", *text) && !ll_parse_real(text, &number);
    const bool needs_quotes = strpbrk(text, ",\"\r\n") != NULL;
    fprintf(file, "%s%s", needs_quotes ? "\"" : "", looks_like_formula ? "'" : "");
    for (; *text; text++) {
        fprintf(file, "%c%s", *text, *text == '"' ? "\"" : "");
    }
    fputs(needs_quotes ? "\"" : "", file);
}

/* What has no value stays empty. */
void ll_csv_write_real(FILE *file, double value, int digits) {
    fputc(',', file);
    if (!isnan(value)) {
        ll_print(file, "%.*g", digits, value);
    }
}

/* The keys or the values of the sweep. A swept noise level has its column already. */
void ll_csv_write_swept(FILE *file, const ll_experiment_info *info, const char *const *texts) {
    for (size_t i = 0; i < info->n_swept_keys; i++) {
        const char *key = info->swept_keys[i];
        if (!ll_same_name(key, "ebn0_db") && !ll_same_name(key, "esn0_db")) {
            fputc(',', file);
            ll_csv_write_text(file, texts[i]);
        }
    }
}

void ll_csv_write_point(FILE *file, const ll_variant_info *variant, const ll_result *result) {
    ll_csv_write_text(file, variant->name);
    ll_csv_write_real(file, result->ebn0_db, 9);
    ll_csv_write_real(file, result->esn0_db, 9);
}

void ll_csv_start_header(FILE *file, const ll_experiment *experiment) {
    const ll_experiment_info *info = &experiment->description.info;
    fputs("variant,ebn0_db,esn0_db,frames,frame_errors,bit_errors,bits,ber,fer,ber_low,ber_high,"
          "fer_low,fer_high,mean_iterations,seconds,mbps",
          file);
    ll_csv_write_swept(file, info, info->swept_keys);
    fputs(info->n_variants > 1 ? ",paired_frames,lost_alone,lost_by_baseline_alone" : "", file);
    fputs(ll_retransmits(experiment)
              ? ",mean_transmissions,throughput,throughput_low,throughput_high"
              : "",
          file);
}

void ll_csv_write_header(FILE *file, const ll_experiment *experiment) {
    ll_csv_start_header(file, experiment);
    fputc('\n', file);
}

void ll_csv_start_row(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const ll_experiment_info *info = &experiment->description.info;
    const ll_variant_info *variant = info->variants[result->variant];
    ll_csv_write_point(file, variant, result);
    fprintf(file, ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 ",%" PRIu64, result->frames,
            result->frame_errors, result->bit_errors, result->bits);
    const double reals[] = {result->ber.value,       result->fer.value, result->ber.low,
                            result->ber.high,        result->fer.low,   result->fer.high,
                            result->mean_iterations, result->seconds,   result->mbps};
    for (size_t i = 0; i < LL_COUNT(reals); i++) {
        ll_csv_write_real(file, reals[i], 7);
    }
    ll_csv_write_swept(file, info, variant->swept_values);
    if (result->paired_frames) {
        fprintf(file, ",%" PRIu64 ",%" PRIu64 ",%" PRIu64, result->paired_frames,
                result->lost_alone, result->lost_by_baseline_alone);
    } else {
        fputs(info->n_variants > 1 ? ",,," : "", file);
    }
    const double of_harq[] = {result->mean_transmissions, result->throughput.value,
                              result->throughput.low, result->throughput.high};
    const size_t n_of_harq = ll_retransmits(experiment) ? LL_COUNT(of_harq) : 0;
    for (size_t i = 0; i < n_of_harq; i++) {
        ll_csv_write_real(file, of_harq[i], 7);
    }
}

void ll_csv_write_row(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    ll_csv_start_row(file, experiment, result);
    fputc('\n', file);
}

void ll_csv_write_statistics_header(FILE *file, const ll_experiment *experiment) {
    const ll_experiment_info *info = &experiment->description.info;
    fputs("variant,ebn0_db,esn0_db,stage,type,statistic,index,frames,sum,value", file);
    ll_csv_write_swept(file, info, info->swept_keys);
    fputc('\n', file);
}

void ll_csv_write_statistics(FILE *file, const ll_experiment *experiment, const ll_result *result) {
    const ll_experiment_info *info = &experiment->description.info;
    const ll_variant_info *variant = info->variants[result->variant];
    for (size_t s = 0; s < result->n_statistics; s++) {
        const ll_statistic *statistic = result->statistics[s];
        const ll_stage_info *stage = variant->stages[statistic->stage];
        const char *const names[] = {stage->id ? stage->id : stage->component->kind,
                                     stage->component->type, statistic->form->name};
        for (size_t i = 0; i < statistic->form->width; i++) {
            ll_csv_write_point(file, variant, result);
            for (size_t n = 0; n < LL_COUNT(names); n++) {
                fputc(',', file);
                ll_csv_write_text(file, names[n]);
            }
            fputc(',', file);
            if (*statistic->form->index) {
                fprintf(file, "%" PRId64, statistic->form->first_index + (int64_t)i);
            }
            fprintf(file, ",%" PRIu64 ",%" PRId64, result->frames, statistic->sums[i]);
            ll_csv_write_real(file, statistic->values[i], 7);
            ll_csv_write_swept(file, info, variant->swept_values);
            fputc('\n', file);
        }
    }
}

/* Beyond the points that ran, the outermost of them is the bound. */
static ll_interval bounds_of_target(const ll_results *results, size_t variant) {
    const ll_series *series = &results->series[variant];
    ll_interval db = ll_results_crossing(results, variant).db;
    if (!series->count) {
        return (ll_interval){NAN, -INFINITY, INFINITY};
    }
    if (isnan(series->items[0]->db)) {
        return (ll_interval){NAN, NAN, NAN};
    }
    return (ll_interval){isfinite(db.value) ? db.value : (double)NAN,
                         fmin(db.low, series->items[series->count - 1]->db),
                         fmax(db.high, series->items[0]->db)};
}

void ll_csv_write_targets(FILE *file, const ll_results *results) {
    const ll_experiment_info *info = &results->experiment->description.info;
    fputs("variant,target,ebn0_db,ebn0_low,ebn0_high,esn0_db,esn0_low,esn0_high", file);
    ll_csv_write_swept(file, info, info->swept_keys);
    fputc('\n', file);
    for (size_t v = 0; v < info->n_variants; v++) {
        const ll_variant_info *variant = info->variants[v];
        if (ll_target_of(variant) <= 0) {
            continue;
        }
        ll_csv_write_text(file, variant->name);
        ll_csv_write_real(file, ll_target_of(variant), 9);
        const ll_interval db = bounds_of_target(results, v);
        const double to_ebn0_db = variant->points_are_esn0 ? -variant->esn0_gap_db : 0;
        const double shifts_db[] = {to_ebn0_db, to_ebn0_db + variant->esn0_gap_db};
        for (size_t axis = 0; axis < LL_COUNT(shifts_db); axis++) {
            ll_csv_write_real(file, db.value + shifts_db[axis], 7);
            ll_csv_write_real(file, db.low + shifts_db[axis], 7);
            ll_csv_write_real(file, db.high + shifts_db[axis], 7);
        }
        ll_csv_write_swept(file, info, variant->swept_values);
        fputc('\n', file);
    }
}

void ll_csv_write_findings(FILE *file, const ll_finding_table *table) {
    fputs("variant,series", file);
    for (size_t i = 0; i < table->n_columns; i++) {
        fputc(',', file);
        ll_csv_write_text(file, table->form->columns[i]);
    }
    fputc('\n', file);
    for (size_t row = 0; row < table->n_rows; row++) {
        ll_csv_write_text(file, table->rows[row]->variant);
        fputc(',', file);
        ll_csv_write_text(file, table->rows[row]->series);
        for (size_t i = 0; i < table->n_columns; i++) {
            ll_csv_write_real(file, table->rows[row]->values[i], 9);
        }
        fputc('\n', file);
    }
}
