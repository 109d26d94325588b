/* Takes over a folder's counts for the variants of a run.
 *
 * Variants may come and go. Those that have gone stay in the heading under "dropped", each group as
 * a whole file of results that has no other counts, until a pipeline has them again. */
#include "study/saving/saving.h"

enum {
    MAX_LABELS_NAMED = 5
};

typedef struct resuming {
    ll_arena arena;
    const ll_resumption *to;
    ll_place place;
    bool *is_taken; /* for each of our variants: it has got its counts */
    ll_saved earlier;
    ll_error *error;
} resuming;

const char *ll_shard_in_words(ll_arena *arena, ll_shard shard) {
    return shard.count > 1 ? ll_format(arena, "shard %u/%u", shard.number, shard.count)
                           : "a whole run";
}

/* The scheduler needs the first frames of its own shard. */
static bool check_can_go_on(resuming *r, const ll_variant_total *total) {
    if (total->n_ranges > 1) {
        return ll_refuse(r->error, r->place,
                         "the folder holds merged results with gaps, which a run cannot "
                         "fill\nfinish all shards, and merge them again");
    }
    return !total->n_ranges || ll_same_shard(total->ranges[0].shard, r->to->options->shard) ||
           ll_refuse(r->error, r->place,
                     "the folder holds the results of %s, and this is %s\ngive each shard a folder "
                     "of its own, and merge them",
                     ll_shard_in_words(&r->arena, total->ranges[0].shard),
                     ll_shard_in_words(&r->arena, r->to->options->shard));
}

bool ll_check_same_code(const ll_resumption *to, const ll_saved *saved, const char *path,
                        ll_error *error) {
    const ll_place place = {path, 0, 0};
    const ll_experiment *experiment = to->totals->experiment;
    const char *changed = ll_changed_module(to->heading, saved->heading);
    if (changed && !to->options->ignores_plugin_changes) {
        return ll_refuse(
            error, place,
            "the plugin of the %s has changed since these results were saved\n--fresh "
            "starts afresh; --ignore-plugin-changes goes on from the old counts, which "
            "is right only if the change alters no result",
            changed);
    }
    if (experiment->n_foreign_entries && !json_object_get(saved->heading, "modules")) {
        ll_warn(experiment->reading.context, place,
                "these results are from linkloom 0.1.0, which did not record the build of %s\nif "
                "that has changed since, start afresh with --fresh",
                experiment->foreign_entries[0]->file);
    }
    ll_inherit_caveats(to->heading, saved->heading);
    return true;
}

void ll_warn_of_caveats(const ll_resumption *to, const char *path) {
    const json_t *caveats = json_object_get(to->heading, "caveats");
    for (size_t i = 0; i < json_array_size(caveats); i++) {
        ll_warn(to->totals->experiment->reading.context, (ll_place){path, 0, 0}, "%s",
                json_string_value(json_array_get(caveats, i)));
    }
}

static size_t n_variants_in(const ll_saved *saved) {
    return saved->experiment->description.n_links;
}

/* Pairs with another baseline are of no use. The run will count them anew. */
static void take_counts(resuming *r, ll_saved *saved, const size_t *matches) {
    const ll_link *ours = r->to->totals->experiment->description.links;
    for (size_t v = 0; v < n_variants_in(saved); v++) {
        if (matches[v] == SIZE_MAX) {
            continue;
        }
        r->is_taken[matches[v]] = true;
        const size_t baseline = ours[matches[v]].info.baseline;
        const size_t former = saved->experiment->description.links[v].info.baseline;
        const bool keeps_pairs = baseline != matches[v] &&
                                 ll_same_settings(saved->heading, former, r->to->heading, baseline);
        for (size_t p = 0; !keeps_pairs && p < saved->totals.n_points; p++) {
            if (saved->totals.points[p].variants) {
                saved->totals.points[p].variants[v].tally.pairs = (ll_pair_counts){0};
            }
        }
    }
    ll_totals_add(r->to->totals, &saved->totals, matches);
}

/* Gives the labels of the variants that it keeps. */
static ll_list_text keep_the_rest(resuming *r, ll_saved *saved, const size_t *matches) {
    ll_list_text labels = {0};
    for (size_t v = 0; v < n_variants_in(saved); v++) {
        if (matches[v] == SIZE_MAX && ll_has_counts(&saved->totals, v)) {
            ll_list_text_add(&r->arena, &labels,
                             saved->experiment->description.links[v].info.label);
        }
        for (size_t p = 0; matches[v] != SIZE_MAX && p < saved->totals.n_points; p++) {
            if (saved->totals.points[p].variants) {
                saved->totals.points[p].variants[v] = (ll_variant_total){0};
            }
        }
    }
    if (labels.n_items) {
        json_t *list = json_object_get(r->to->heading, LL_DROPPED_KEY);
        list = list ? list : ll_json_put(r->to->heading, LL_DROPPED_KEY, json_array());
        json_t *file = ll_json_add(list, ll_json_copy(saved->heading));
        (void)json_object_del(file, LL_DROPPED_KEY);
        ll_json_put(file, "points", ll_points_to_json(&saved->totals));
    }
    return labels;
}

static bool has_any(const ll_saved *saved, const size_t *matches) {
    bool has = false;
    for (size_t v = 0; v < n_variants_in(saved); v++) {
        has |= matches[v] != SIZE_MAX;
    }
    return has;
}

/* A variant that has come back with other settings is a new one, and the old stays where it is. */
static bool take_back(resuming *r, json_t *file, bool *has_taken) {
    ll_saved *saved = &r->earlier;
    ll_saved_free(saved);
    const char *fault =
        json_is_object(file) ? ll_saved_restore(ll_json_copy(file), saved) : LL_DROPPED_KEY;
    if (fault) {
        return ll_refuse(r->error, r->place,
                         "the results are damaged: \"%s\" is missing or wrong\nput back a copy of "
                         "them, or start afresh in another folder",
                         fault);
    }
    const ll_found_variants found = ll_find_saved_variants(&r->arena, saved, r->to->heading,
                                                           r->to->totals->experiment, r->is_taken);
    if (has_any(saved, found.matches)) {
        if (!ll_check_same_code(r->to, saved, r->place.file, r->error)) {
            return false;
        }
        take_counts(r, saved, found.matches);
        *has_taken = true;
    }
    if (found.other_way) {
        ll_warn(r->to->totals->experiment->reading.context, r->place,
                "a variant that has come back starts from zero: %s\nits old counts stay "
                "in " LL_JSON_FILE ", and go on if you give it the value that it had there",
                found.other_way);
    }
    (void)keep_the_rest(r, saved, found.matches);
    return true;
}

static bool refuse_as_other(const resuming *r, const char *difference) {
    return ll_refuse(r->error, r->place,
                     "the folder holds the results of another pipeline: %s\n%s, or start "
                     "afresh with --fresh",
                     difference,
                     strstr(difference, "(version)") || strstr(difference, "(revision)")
                         ? "that component now gives other results: name another folder"
                         : "name another folder, undo the change");
}

static void tell_of_changes(resuming *r, ll_list_text dropped) {
    const ll_context *context = r->to->totals->experiment->reading.context;
    const size_t n_dropped = dropped.n_items;
    dropped.n_items = ll_smaller(n_dropped, MAX_LABELS_NAMED);
    if (n_dropped) {
        ll_warn(
            context, r->place,
            "the pipeline no longer has the variant%s %.600s%s\nthe counts stay in " LL_JSON_FILE
            ", unseen, and come back if you add %s again",
            n_dropped > 1 ? "s" : "", ll_list_text_finish(&r->arena, &dropped, "[]"),
            n_dropped > dropped.n_items ? " and others" : "", n_dropped > 1 ? "them" : "it");
    }
    ll_warn_of_caveats(r->to, r->place.file);
}

static bool settle_totals(resuming *r) {
    ll_totals *totals = r->to->totals;
    for (ll_point_totals *point = totals->points;
         point && point < totals->points + totals->n_points; point++) {
        for (size_t v = 0; v < totals->experiment->description.n_links; v++) {
            ll_variant_total *total = &point->variants[v];
            if (!check_can_go_on(r, total)) {
                return false;
            }
            /* Its baseline may be a twin of the former one, with fewer frames. */
            if (total->tally.pairs.frames > ll_frames_to_pair(totals, point, v)) {
                total->tally.pairs = (ll_pair_counts){0};
            }
        }
    }
    return true;
}

static bool resume(resuming *r, ll_saved *saved) {
    const ll_experiment *experiment = r->to->totals->experiment;
    r->is_taken = LL_NEW(&r->arena, bool, experiment->description.n_links);
    const ll_found_variants found =
        ll_find_saved_variants(&r->arena, saved, r->to->heading, experiment, r->is_taken);
    if (found.other_way) {
        return ll_refuse(
            r->error, r->place,
            "the saved counts were drawn in another way: %s\ngive that variant the "
            "value that it has there, name another folder, or start afresh with --fresh",
            found.other_way);
    }
    if (found.change) {
        return refuse_as_other(r, found.change);
    }
    bool has_taken = has_any(saved, found.matches);
    if (has_taken && !ll_check_same_code(r->to, saved, r->place.file, r->error)) {
        return false;
    }
    take_counts(r, saved, found.matches);
    const json_t *files = json_object_get(saved->heading, LL_DROPPED_KEY);
    for (size_t i = 0; i < json_array_size(files); i++) {
        if (!take_back(r, json_array_get(files, i), &has_taken)) {
            return false;
        }
    }
    if (!has_taken && found.strangeness) {
        return refuse_as_other(r, found.strangeness);
    }
    const ll_list_text dropped = keep_the_rest(r, saved, found.matches);
    if (!settle_totals(r)) {
        return false;
    }
    tell_of_changes(r, dropped);
    return true;
}

static size_t mark_resumable(const json_t *heading, const ll_saved *saved, bool *is_marked) {
    const size_t n_ours = json_array_size(json_object_get(heading, "variants"));
    size_t count = 0;
    for (size_t their = 0; their < n_variants_in(saved); their++) {
        bool is_wanted = ll_has_counts(&saved->totals, their);
        for (size_t our = 0; is_wanted && our < n_ours; our++) {
            if (!is_marked[our] && ll_same_settings(saved->heading, their, heading, our)) {
                is_marked[our] = true;
                is_wanted = false;
                count++;
            }
        }
    }
    return count;
}

/* Damaged results count for nothing here. ll_resume refuses them. */
size_t ll_count_resumable(const json_t *heading, const ll_saved *saved) {
    ll_arena arena = {0};
    bool *is_marked = LL_NEW(&arena, bool, json_array_size(json_object_get(heading, "variants")));
    size_t count = mark_resumable(heading, saved, is_marked);
    const json_t *files = json_object_get(saved->heading, LL_DROPPED_KEY);
    for (size_t i = 0; i < json_array_size(files); i++) {
        json_t *file = json_array_get(files, i);
        ll_saved earlier = {0};
        if (json_is_object(file) && !ll_saved_restore(ll_json_copy(file), &earlier)) {
            count += mark_resumable(heading, &earlier, is_marked);
        }
        ll_saved_free(&earlier);
    }
    ll_arena_free(&arena);
    return count;
}

static bool try_to_resume(resuming *r, ll_saved *saved) {
    LL_IF_MEMORY_RUNS_OUT(r->error) {
        return false;
    }
    return resume(r, saved);
}

bool ll_resume(const ll_resumption *to, ll_saved *saved, const char *path, ll_error *error) {
    resuming r = {.to = to, .place = {path, 0, 0}, .error = error};
    const bool ok = !saved->heading || try_to_resume(&r, saved);
    ll_saved_free(&r.earlier);
    ll_arena_free(&r.arena);
    return ok;
}
