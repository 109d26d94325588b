/* Adds up saved results of one pipeline. The sum has the heading of the first. */
#include "study/saving/saving.h"

#include <inttypes.h>
#include <math.h>

typedef struct merger {
    ll_arena arena;
    const char *const *paths;
    ll_saved parts[2]; /* the first, and the one at hand */
    ll_totals sum;
    ll_rare_totals estimates; /* in place of that, if the first holds estimates */
    bool takes_any_builds;
    ll_store store;
    ll_error *error;
} merger;

static bool check_same_builds(merger *m, const ll_saved *part, const char *path) {
    const char *changed = ll_changed_module(m->parts[0].heading, part->heading);
    if (changed && !m->takes_any_builds) {
        ll_refuse(
            m->error, (ll_place){path, 0, 0},
            "the plugin of the %s was another build here than in a folder before this one\n"
            "--ignore-plugin-changes adds them up, which is right only if the builds give the "
            "same results",
            changed);
        return false;
    }
    return true;
}

static const size_t *match(merger *m, const ll_saved *part, const char *path) {
    const char *difference = NULL;
    const size_t *variants = ll_match_variants(&m->arena, part, m->parts[0].heading,
                                               m->parts[0].experiment, &difference);
    if (!variants) {
        ll_refuse(m->error, (ll_place){path, 0, 0},
                  "the folder holds the results of another pipeline: %s, in \"%s\"\nonly results "
                  "of one pipeline add up",
                  difference, m->paths[0]);
    }
    return variants && check_same_builds(m, part, path) ? variants : NULL;
}

static const char *where(merger *m, size_t variant, double db) {
    const char *label = m->sum.experiment->description.links[variant].info.label;
    return ll_format(&m->arena, "\"%s\"%s", label,
                     isnan(db) ? "" : ll_format(&m->arena, " at %g dB", db));
}

/* Calls `check` for each range of a part, with what the sum holds in its place, until one fails. */
static bool check_ranges(merger *m, const ll_saved *part, const size_t *variants, const char *path,
                         bool (*check)(merger *m, ll_frame_range range,
                                       const ll_variant_total *in_sum, const char *path,
                                       size_t variant, double db)) {
    bool ok = true;
    for (size_t p = 0; ok && p < part->totals.n_points; p++) {
        const ll_point_totals *point = &part->totals.points[p];
        for (size_t v = 0; point->variants && v < part->experiment->description.n_links; v++) {
            const ll_variant_total *total = &point->variants[v];
            for (size_t i = 0; ok && i < total->n_ranges; i++) {
                ll_point_totals *ours = ll_totals_at(&m->sum, point->db);
                ok = check(m, total->ranges[i], ll_totals_open_variant(&m->sum, ours, variants[v]),
                           path, variants[v], point->db);
            }
        }
    }
    return ok;
}

static bool check_is_new(merger *m, ll_frame_range range, const ll_variant_total *in_sum,
                         const char *path, size_t variant, double db) {
    for (size_t i = 0; i < in_sum->n_ranges; i++) {
        const uint64_t frame = ll_first_common_frame(range, in_sum->ranges[i]);
        if (frame != UINT64_MAX) {
            return ll_refuse(m->error, (ll_place){path, 0, 0},
                             "frame %" PRIu64 " of %s would count twice: a folder before this one "
                             "has it too\nname each shard once, and all of the same division",
                             frame, where(m, variant, db));
        }
    }
    return in_sum->n_ranges < LL_MAX_SHARDS ||
           ll_refuse(m->error, (ll_place){path, 0, 0}, "too many shards\nthe limit is %d",
                     LL_MAX_SHARDS);
}

/* Whether `outer` has every frame of `inner`. */
static bool contains(ll_frame_range outer, ll_frame_range inner) {
    return inner.shard.count % outer.shard.count == 0 &&
           (inner.shard.number - 1) % outer.shard.count == outer.shard.number - 1 &&
           ll_range_end(inner) <= ll_range_end(outer);
}

static bool check_is_kept(merger *m, ll_frame_range range, const ll_variant_total *in_sum,
                          const char *path, size_t variant, double db) {
    uint64_t n_kept = 0;
    for (size_t i = 0; i < in_sum->n_ranges; i++) {
        const ll_frame_range ours = in_sum->ranges[i];
        n_kept += contains(ours, range) ? range.n_frames
                  : range.shard.count == 1
                      ? ll_smaller(ours.n_frames, ll_frames_below(ours.shard, range.n_frames))
                      : 0;
    }
    return n_kept == range.n_frames ||
           ll_refuse(m->error, (ll_place){path, 0, 0},
                     "the folder holds frames of %s that the merged folders lack\nname a new "
                     "folder for the sum",
                     where(m, variant, db));
}

/* Shards that leave no gap make a whole run, which a later run can extend. */
static void settle(ll_variant_total *total, const ll_limits *until) {
    const uint64_t frames = total->tally.counts.frames;
    uint64_t end = 0;
    for (size_t i = 0; i < total->n_ranges; i++) {
        end = ll_larger(end, ll_range_end(total->ranges[i]));
    }
    if (total->n_ranges && total->ranges[0].shard.count > 1) {
        total->finished = ll_meets_limit(until, &total->tally.counts);
    }
    if (total->n_ranges && end == frames) {
        total->ranges[0] = (ll_frame_range){LL_WHOLE_RUN, frames};
        total->n_ranges = 1;
    }
}

static bool has_shard(const ll_rare_totals *totals, ll_shard shard) {
    bool has = false;
    for (size_t i = 0; i < totals->n_shards; i++) {
        has |= ll_same_shard(totals->shards[i], shard);
    }
    return has;
}

static bool add_estimates(merger *m, const ll_saved *part, const char *path) {
    ll_rare_totals *sum = &m->estimates;
    if (!sum->experiment) {
        ll_rare_totals_open(sum, m->parts[0].experiment);
    }
    for (size_t i = 0; i < part->estimates.n_shards; i++) {
        const ll_shard shard = part->estimates.shards[i];
        if (has_shard(sum, shard) || (sum->n_shards && sum->shards[0].count != shard.count)) {
            return ll_refuse(m->error, (ll_place){path, 0, 0},
                             "its populations would count twice: a folder before this one has some "
                             "of them\nname each shard once, and all of the same division");
        }
        LL_APPEND(&sum->arena, ll_shard, sum->shards, sum->n_shards, shard);
    }
    return ll_add_saved_estimates(sum, m->parts[0].heading, part, path, m->error);
}

/* The pairs of a sum would then not be those of its first frames, which a later run relies on. */
static bool check_has_pairs(merger *m, const ll_saved *part, const char *path) {
    const ll_totals *totals = &part->totals;
    for (size_t p = 0; p < totals->n_points; p++) {
        for (size_t v = 0; v < part->experiment->description.n_links; v++) {
            const ll_variant_total *total = ll_counted_total(&totals->points[p], v);
            if (total && total->n_ranges == 1 && total->ranges[0].shard.count > 1 &&
                total->tally.pairs.frames < ll_frames_to_pair(totals, &totals->points[p], v)) {
                return ll_refuse(m->error, (ll_place){path, 0, 0},
                                 "the shard has not yet paired its frames with their new "
                                 "baseline\nrun it to its end, and merge again");
            }
        }
    }
    return true;
}

static bool add_part(merger *m, const ll_saved *part, const char *path) {
    m->sum.experiment = m->parts[0].experiment;
    if (!part->estimates.experiment != !m->parts[0].estimates.experiment) {
        return ll_refuse(m->error, (ll_place){path, 0, 0},
                         "counts and estimates do not add up\nname the " LL_JSON_FILE
                         " of each folder, or the " LL_RARE_JSON_FILE " of each");
    }
    const size_t *variants = match(m, part, path);
    if (variants && part->estimates.experiment) {
        return add_estimates(m, part, path);
    }
    if (!variants || !check_has_pairs(m, part, path) ||
        !check_ranges(m, part, variants, path, check_is_new)) {
        return false;
    }
    ll_totals_add(&m->sum, &part->totals, variants);
    return true;
}

static bool add_parts(merger *m, size_t n_paths) {
    for (size_t i = 0; i < n_paths; i++) {
        ll_saved *part = &m->parts[i > 0];
        if (i > 0) {
            ll_saved_free(part);
        }
        if (!ll_saved_read(m->paths[i], part, m->error) || !add_part(m, part, m->paths[i])) {
            return false;
        }
        ll_inherit_caveats(m->parts[0].heading, part->heading);
        ll_inherit_modules(m->parts[0].heading, part->heading);
    }
    ll_restore_provenance(&(ll_json_reader){.arena = &m->parts[0].experiment->arena}, &m->parts[0]);
    const ll_description *description = &m->sum.experiment->description;
    for (size_t p = 0; p < m->sum.n_points; p++) {
        for (size_t v = 0; v < description->n_links; v++) {
            settle(&m->sum.points[p].variants[v], &description->links[v].until);
        }
    }
    return true;
}

/* An earlier sum may lack variants that the shards have got since. */
static const size_t *find_in_sum(merger *m, const ll_saved *earlier, const char *path) {
    const ll_experiment *experiment = m->parts[0].experiment;
    const bool *none = LL_NEW(&m->arena, bool, experiment->description.n_links);
    const size_t *matches =
        ll_find_saved_variants(&m->arena, earlier, m->parts[0].heading, experiment, none).matches;
    for (size_t v = 0; v < earlier->experiment->description.n_links; v++) {
        if (matches[v] == SIZE_MAX && ll_has_counts(&earlier->totals, v)) {
            return match(m, earlier, path); /* which says how they differ */
        }
    }
    return check_same_builds(m, earlier, path) ? matches : NULL;
}

/* An earlier sum may be replaced, so long as no frame is lost. */
static bool save_sum(merger *m, const char *out) {
    ll_saved before = {0};
    bool ok = ll_store_open(&m->store, out, NULL, m->error) &&
              ll_store_read(&m->store, &before, m->error);
    if (ok && ll_totals_frames(&before.totals)) {
        const size_t *variants = find_in_sum(m, &before, out);
        ok = variants && check_ranges(m, &before, variants, out, check_is_kept);
    }
    /* Variants that a folder has dropped stay with that folder. */
    json_t *dropped = json_object_get(before.heading, LL_DROPPED_KEY);
    (void)json_object_del(m->parts[0].heading, LL_DROPPED_KEY);
    if (dropped) {
        ll_json_put(m->parts[0].heading, LL_DROPPED_KEY, json_incref(dropped));
    }
    ok = ok && ll_store_write(&m->store, m->parts[0].heading, &m->sum, m->error);
    ll_saved_free(&before);
    return ok;
}

static bool save_estimates(merger *m, const char *out) {
    ll_saved before = {0};
    bool ok = ll_store_open(&m->store, out, NULL, m->error) &&
              ll_check_beside_run(&m->store, m->parts[0].heading, m->sum.experiment, m->error) &&
              ll_store_read_estimates(&m->store, &before, m->error);
    if (ok && before.experiment && ll_all_rare_frames(&before.estimates)) {
        bool is_kept = ll_all_rare_frames(&before.estimates) <= ll_all_rare_frames(&m->estimates);
        for (size_t i = 0; i < before.estimates.n_shards; i++) {
            is_kept &= has_shard(&m->estimates, before.estimates.shards[i]);
        }
        ok =
            match(m, &before, out) &&
            (is_kept || ll_refuse(m->error, (ll_place){out, 0, 0},
                                  "the folder holds populations that the merged folders lack\nname "
                                  "a new folder for the sum"));
    }
    ok = ok && ll_store_write_estimates(&m->store, m->parts[0].heading, &m->estimates, m->error);
    ll_saved_free(&before);
    return ok;
}

static ll_results *try_to_merge(merger *m, size_t n_paths, const char *out) {
    LL_IF_MEMORY_RUNS_OUT(m->error) {
        return NULL;
    }
    if (!n_paths) {
        ll_refuse(m->error, LL_NOWHERE,
                  "there is nothing to merge\nname the folders of the shards");
        return NULL;
    }
    if (!add_parts(m, n_paths) ||
        (out && !(m->estimates.experiment ? save_estimates : save_sum)(m, out))) {
        return NULL;
    }
    return ll_saved_results(&m->parts[0], m->estimates.experiment
                                              ? ll_results_of_estimates(&m->estimates)
                                              : ll_results_of_totals(&m->sum));
}

static ll_results *merge(merger m, size_t n_paths, const char *out) {
    m.store = (ll_store){.folder = -1, .lock = -1};
    ll_results *results = try_to_merge(&m, n_paths, out);
    ll_store_close(&m.store);
    ll_totals_free(&m.sum);
    ll_arena_free(&m.estimates.arena);
    ll_saved_free(&m.parts[0]);
    ll_saved_free(&m.parts[1]);
    ll_arena_free(&m.arena);
    return results;
}

ll_results *ll_results_merge(const char *const *paths, size_t n_paths, const char *out,
                             ll_error *error) {
    return merge((merger){.paths = paths, .error = error}, n_paths, out);
}

ll_results *ll_results_merge_any_builds(const char *const *paths, size_t n_paths, const char *out,
                                        ll_error *error) {
    return merge((merger){.paths = paths, .takes_any_builds = true, .error = error}, n_paths, out);
}
