/* Tells whether saved estimates and a saved run belong to a pipeline. */
#include "study/saving/saving.h"

static const char *label_of(const ll_experiment *experiment, size_t variant) {
    return experiment->description.links[variant].info.label;
}

/* Our variant that is like theirs, and has its name if several do. Else SIZE_MAX, and
 * `*difference` tells of the one with its name, or else of our first. */
static size_t find_alike(ll_arena *arena, const ll_saved *saved, size_t their,
                         const json_t *heading, const ll_experiment *experiment,
                         ll_sameness sameness, const char **difference) {
    size_t found = SIZE_MAX;
    for (size_t our = 0; our < experiment->description.n_links; our++) {
        const bool has_name =
            strcmp(label_of(saved->experiment, their), label_of(experiment, our)) == 0;
        const char *words =
            ll_variants_differ(arena, saved, their, heading, experiment, our, sameness);
        found = !words && (has_name || found == SIZE_MAX) ? our : found;
        *difference = has_name || our == 0 ? words : *difference;
    }
    return found;
}

static bool has_label(const ll_experiment *experiment, const char *label) {
    bool has = false;
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        has |= strcmp(label_of(experiment, v), label) == 0;
    }
    return has;
}

bool ll_check_beside_run(const ll_store *store, const json_t *heading,
                         const ll_experiment *experiment, ll_error *error) {
    ll_arena arena = {0};
    ll_saved run;
    const char *difference = NULL;
    bool ok = ll_store_read(store, &run, error);
    bool fits = !ok || !ll_totals_frames(&run.totals);
    for (size_t v = 0, n = fits ? 0 : run.experiment->description.n_links; v < n; v++) {
        if (find_alike(&arena, &run, v, heading, experiment, LL_SAME_RATES, &difference) !=
            SIZE_MAX) {
            fits = true;
        } else if (has_label(experiment, label_of(run.experiment, v))) {
            fits = false;
            break;
        }
    }
    ok = ok && (fits || ll_refuse(error, (ll_place){store->path, 0, 0},
                                  "the folder holds the run of another pipeline: %s\nname another "
                                  "folder, or undo the change",
                                  difference));
    ll_saved_free(&run);
    ll_arena_free(&arena);
    return ok;
}

static bool have_same_points(const ll_variant_info *a, const ll_variant_info *b) {
    bool are_same = a->n_points == b->n_points;
    for (size_t p = 0; are_same && p < a->n_points; p++) {
        are_same = ll_in_rising_order(&a->points_db[p], &b->points_db[p]) == 0;
    }
    return are_same;
}

bool ll_add_saved_estimates(ll_rare_totals *totals, const json_t *heading, const ll_saved *saved,
                            const char *path, ll_error *error) {
    const ll_description *ours = &totals->experiment->description;
    const ll_description *theirs = &saved->experiment->description;
    bool *is_taken = LL_NEW(&totals->arena, bool, ours->n_links);
    for (size_t their = 0; their < theirs->n_links; their++) {
        const char *difference = NULL;
        if (!ll_rare_frames(&saved->estimates, their)) {
            continue;
        }
        const size_t our = find_alike(&totals->arena, saved, their, heading, totals->experiment,
                                      LL_SAME_COUNTS, &difference);
        if (our != SIZE_MAX) {
            difference = is_taken[our] ? "it is there twice"
                         : have_same_points(&theirs->links[their].info, &ours->links[our].info)
                             ? NULL
                             : "the points differ, and the ladder of noise levels depends on them";
        }
        if (our == SIZE_MAX || difference) {
            return ll_refuse(error, (ll_place){path, 0, 0},
                             "the folder holds the estimates of another pipeline: for \"%s\", "
                             "%s\nname another folder, undo the change, or start afresh with "
                             "--fresh",
                             theirs->links[their].info.label, difference);
        }
        is_taken[our] = true;
        ll_add_rare_variant(totals, our, &saved->estimates.variants[their]);
    }
    return true;
}
