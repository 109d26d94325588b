/* Follows each search through the totals, up to the first visit that has not been counted. */
#include "study/search/search.h"

bool ll_has_searches(const ll_experiment *experiment) {
    bool has = false;
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        has |= experiment->description.links[v].info.points_are_searched;
    }
    return has;
}

ll_search *ll_searches_new(ll_arena *arena, const ll_experiment *experiment) {
    ll_search *searches = LL_NEW(arena, ll_search, experiment->description.n_links);
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        ll_search *search = &searches[v];
        *search = (ll_search){.info = &experiment->description.links[v].info, .pairing_db = NAN};
        if (search->info->points_are_searched) {
            search->state = LL_SEARCHING;
            search->has_visit = true;
            ll_visit_first(search);
        }
    }
    return searches;
}

/* False if the visit needs more frames. A later visit may have run on at a point without errors,
 * but the number of its first lost frame still tells what this one saw. */
static bool look(const ll_search *search, const ll_variant_total *total, ll_probe *probe) {
    const ll_variant_info *info = search->info;
    const ll_stop_rule rule = {*info->until, search->visit.early};
    const ll_tally *tally = &total->tally;
    const uint64_t n_right = tally->n_failed ? tally->failed[0] : tally->counts.frames;
    *probe = (ll_probe){.db = search->visit.db, .counts = tally->counts};
    if (n_right >= rule.early.frames_without_errors) {
        probe->counts = (ll_error_counts){.frames = rule.early.frames_without_errors};
        probe->ended_early = probe->counts.frames < rule.until.max_frames;
    } else if (ll_is_finished(&rule, total)) {
        probe->ended_early = !ll_is_finished(&(ll_stop_rule){.until = rule.until}, total);
    } else {
        return false;
    }
    probe->rate = info->target_ber > 0 ? ll_ber_interval(&probe->counts, info->n_bits)
                                       : ll_fer_interval(&probe->counts);
    return true;
}

static void record(ll_arena *arena, ll_search *search, const ll_probe *probe) {
    size_t at = 0;
    while (at < search->n_probes && search->probes[at].db < probe->db) {
        at++;
    }
    if (at == search->n_probes || search->probes[at].db != probe->db) {
        search->probes = ll_arena_grow(arena, search->probes, search->n_probes, sizeof *probe);
        memmove(&search->probes[at + 1], &search->probes[at],
                (search->n_probes++ - at) * sizeof *probe);
    }
    search->probes[at] = *probe;
}

static bool awaits_pairing(const ll_search *search, const ll_search *baseline) {
    return search != baseline && isnan(search->pairing_db) && search->state > LL_SEARCHING &&
           baseline->state > LL_SEARCHING && ll_can_pair(search->info, baseline->info);
}

static bool has_been_counted(const ll_search *search, const ll_totals *totals, size_t variant,
                             ll_probe *probe) {
    const ll_variant_total *total = ll_totals_find(totals, search->visit.db, variant);
    return total && look(search, total, probe);
}

void ll_searches_advance(ll_arena *arena, ll_search *searches, const ll_totals *totals) {
    for (size_t v = 0; v < totals->experiment->description.n_links; v++) {
        ll_search *search = &searches[v];
        const ll_search *baseline = &searches[search->info->baseline]; /* never a later variant */
        ll_probe probe;
        while (search->state == LL_SEARCHING && has_been_counted(search, totals, v, &probe)) {
            record(arena, search, &probe);
            search->state = ll_target_of(search->info) > 0 ? ll_plan_for_target(search)
                                                           : ll_plan_for_curve(search);
            search->has_visit = search->state == LL_SEARCHING;
        }
        if (awaits_pairing(search, baseline)) {
            ll_plan_pairing(search, baseline);
        }
        if (search->has_visit && search->state != LL_SEARCHING) {
            search->has_visit = !has_been_counted(search, totals, v, &probe);
        }
    }
}

/* The number of points that it will have after its visit. Pairing comes last. */
static size_t depth_of(const ll_search *search) {
    return search->state == LL_SEARCHING
               ? search->n_probes + (ll_probe_at(search, search->visit.db) == NULL)
               : SIZE_MAX;
}

double ll_searches_next_db(const ll_search *searches, size_t n_variants) {
    double db = NAN;
    size_t least_depth = SIZE_MAX;
    for (const ll_search *search = searches; search < searches + n_variants; search++) {
        if (search->has_visit && (isnan(db) || depth_of(search) < least_depth)) {
            db = search->visit.db;
            least_depth = depth_of(search);
        }
    }
    return db;
}
