#include "study/results/results.h"

#include <math.h>

ll_results *ll_results_new(const ll_experiment *experiment) {
    ll_arena arena = {0};
    ll_results *results = LL_NEW(&arena, ll_results, 1);
    *results = (ll_results){.arena = arena, .experiment = experiment};
    results->series = LL_NEW(&results->arena, ll_series, experiment->description.n_links);
    results->stage_times = LL_NEW(&results->arena, ll_stage_time, experiment->n_nodes);
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        for (size_t i = 0; i < experiment->variants[v].n_nodes; i++) {
            const ll_node_plan *node = experiment->variants[v].nodes[i];
            ll_stage_time *time = &results->stage_times[node->index];
            *time = (ll_stage_time){
                .variant = node->first_variant, .stage = i, .n_variants = time->n_variants + 1};
        }
    }
    return results;
}

ll_result ll_result_of(const ll_experiment *experiment, size_t variant, double db,
                       const ll_variant_total *total) {
    const ll_variant *wired = &experiment->variants[variant];
    const ll_tally *tally = &total->tally;
    const ll_error_counts *counts = &tally->counts;
    const size_t n_bits = wired->link->info.n_bits;
    const ll_point point = ll_point_at(&wired->energy, db);
    const double frames = (double)counts->frames;
    const ll_variant_info *baseline =
        &experiment->description.links[wired->link->info.baseline].info;
    const ll_pair_counts pairs =
        ll_can_pair(&wired->link->info, baseline) ? tally->pairs : (ll_pair_counts){0};
    ll_result result = {.variant = variant,
                        .ebn0_db = point.ebn0_db,
                        .esn0_db = point.esn0_db,
                        .frames = counts->frames,
                        .frame_errors = counts->frame_errors,
                        .bit_errors = counts->bit_errors,
                        .bits = counts->frames * n_bits,
                        .ber = ll_ber_interval(counts, n_bits),
                        .fer = ll_fer_interval(counts),
                        .mean_iterations = wired->iterations && counts->frames
                                               ? (double)tally->iterations / frames /
                                                     (double)wired->iterations->counter.trials
                                               : (double)NAN,
                        .seconds = total->seconds,
                        .mbps = total->seconds > 0 ? frames * (double)n_bits / total->seconds * 1e-6
                                                   : 0,
                        .finished = total->finished,
                        .paired_frames = pairs.frames,
                        .lost_alone = pairs.lost_alone,
                        .lost_by_baseline_alone = pairs.lost_by_baseline_alone};
    ll_add_throughput(wired, tally->sums, &result);
    return result;
}

static const double *values_of(ll_arena *arena, const ll_statistic_form *form, const int64_t *sums,
                               uint64_t frames) {
    double total = 0;
    for (size_t i = 0; i < form->width; i++) {
        total += (double)sums[i];
    }
    const double divisor =
        form->flags & LL_AS_SHARES ? total : (double)frames * (double)form->trials;
    double *values = LL_NEW(arena, double, form->width);
    for (size_t i = 0; i < form->width; i++) {
        values[i] = divisor != 0 ? (double)sums[i] / divisor : (double)NAN;
    }
    return values;
}

static const ll_statistic *const *statistics_of(ll_arena *arena, const ll_variant *wired,
                                                const ll_tally *tally) {
    const ll_statistic **list = LL_NEW(arena, const ll_statistic *, wired->n_records);
    ll_statistic *statistics = LL_NEW(arena, ll_statistic, wired->n_records);
    const int64_t *sums = memcpy(LL_NEW(arena, int64_t, wired->record_width), tally->sums,
                                 wired->record_width * sizeof *sums);
    for (size_t i = 0; i < wired->n_records; i++) {
        const ll_record *record = &wired->records[i];
        statistics[i] = (ll_statistic){
            .stage = record->stage,
            .sums = sums,
            .form = &record->counter,
            .values = values_of(arena, &record->counter, sums, tally->counts.frames),
            .has_column = record == wired->bit_errors || record == wired->iterations ||
                          strcmp(record->counter.name, LL_STATISTIC_TRANSMISSIONS) == 0 ||
                          strcmp(record->counter.name, LL_STATISTIC_SYMBOLS_SENT) == 0};
        list[i] = &statistics[i];
        sums += record->counter.width;
    }
    return list;
}

/* A search glances at points beyond the waterfall, and leaves once they have shown no error. Such a
 * point has fewer frames than one before it, and its bound says less than that does. */
static bool is_glance(const ll_results *results, const ll_point_totals *point, size_t variant) {
    const ll_series *series = &results->series[variant];
    const ll_error_counts *counts = &point->variants[variant].tally.counts;
    if (!series->search || !counts->frames || counts->frame_errors ||
        point->db == series->search->pairing_db) {
        return false;
    }
    bool is_outdone = false;
    for (size_t i = 0; i < series->count && series->items[i]->db < point->db; i++) {
        const ll_error_counts *before = &series->items[i]->counts;
        is_outdone |= before->frames > counts->frames || !before->frame_errors;
    }
    return is_outdone;
}

void ll_results_extend_curve(ll_results *results, const ll_counted *counted) {
    ll_arena *arena = &results->arena;
    const ll_result *result = &counted->result;
    ll_series *series = &results->series[result->variant];
    const bool aims_at_fer =
        results->experiment->description.links[result->variant].info.target_fer > 0;
    series->curve = ll_arena_grow(arena, series->curve, series->count, sizeof *series->curve);
    series->curve[series->count] =
        (ll_measured_point){counted->db, aims_at_fer ? result->fer : result->ber};
    LL_APPEND(arena, const ll_counted *, series->items, series->count, counted);
}

void ll_results_add_point(ll_results *results, const ll_point_totals *point) {
    if (!point->variants) {
        return;
    }
    ll_arena *arena = &results->arena;
    const ll_experiment *experiment = results->experiment;
    ll_timing *timings = LL_NEW(arena, ll_timing, experiment->n_nodes);
    for (size_t i = 0; i < experiment->n_nodes; i++) {
        timings[i] = point->timings[i];
        results->stage_times[i].frames += timings[i].frames;
        results->stage_times[i].seconds += timings[i].seconds;
    }
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        ll_variant_total total = point->variants[v];
        const ll_tally *tally = &total.tally;
        if (!tally->counts.frames || is_glance(results, point, v)) {
            continue;
        }
        /* Or the verdict would see the glances that speak for the baseline, and not the others. */
        if (is_glance(results, point, experiment->description.links[v].info.baseline)) {
            total.tally.pairs = (ll_pair_counts){0};
        }
        ll_counted *counted = LL_NEW(arena, ll_counted, 1);
        *counted = (ll_counted){ll_result_of(experiment, v, point->db, &total), point->db,
                                tally->counts, tally->pairs, timings};
        counted->result.n_statistics = experiment->variants[v].n_records;
        counted->result.statistics = statistics_of(arena, &experiment->variants[v], tally);
        counted->result.n_failed_frames = tally->n_failed;
        counted->result.failed_frames = memcpy(LL_NEW(arena, uint64_t, tally->n_failed),
                                               tally->failed, tally->n_failed * sizeof(uint64_t));
        ll_results_extend_curve(results, counted);
        LL_APPEND(arena, const ll_result *, results->items, results->count, &counted->result);
    }
}

void ll_results_add_totals(ll_results *results, const ll_totals *totals) {
    ll_search *searches = ll_searches_new(&results->arena, totals->experiment);
    ll_searches_advance(&results->arena, searches, totals);
    for (size_t v = 0; v < totals->experiment->description.n_links; v++) {
        results->series[v].search = searches[v].info->points_are_searched ? &searches[v] : NULL;
    }
    for (size_t i = 0; i < totals->n_points; i++) {
        ll_results_add_point(results, &totals->points[i]);
    }
}

ll_results *ll_results_of_totals(const ll_totals *totals) {
    ll_results *results = ll_results_new(totals->experiment);
    ll_results_add_totals(results, totals);
    return results;
}

const ll_experiment *ll_results_experiment(const ll_results *results) {
    return results->experiment;
}

const ll_provenance *ll_results_provenance(const ll_results *results) {
    return results->provenance;
}

const ll_network_load *ll_results_network_load(const ll_results *results) {
    return &results->load;
}

const ll_stage_time *ll_results_stage_time(const ll_results *results, size_t index) {
    return index < results->experiment->n_nodes ? &results->stage_times[index] : NULL;
}

size_t ll_results_count(const ll_results *results) {
    return results->count;
}

const ll_result *ll_results_at(const ll_results *results, size_t index) {
    return index < results->count ? results->items[index] : NULL;
}

void ll_results_free(ll_results *results) {
    if (results) {
        ll_experiment_free(results->own_experiment);
        ll_arena_free(&results->arena);
    }
}
