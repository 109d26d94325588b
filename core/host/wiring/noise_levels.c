/* Where the stages of a chain have a meaning, and so where a search may look for the waterfall. */
#include "host/wiring/wiring.h"

/* Codes work within a few dB of 0. Fading without diversity needs far more, but falls slowly. */
static const double coarse_db[] = {-60, -40, -30, -20, -16, -12, -8, -6, -4, -2, 0,  2,
                                   4,   6,   8,   12,  16,  20,  30, 40, 60, 80, 100};

static bool check_point_of(const ll_experiment *experiment, const ll_instance *instance,
                           const ll_point *point, ll_error *reason) {
    bool ok = true;
    for (size_t i = 0; ok && i < instance->n_parts; i++) {
        ok = check_point_of(experiment, instance->parts[i], point, reason);
    }
    ll_hosted_worker hosted = {.worker = {.size = sizeof(ll_worker),
                                          .host = &experiment->host,
                                          .plan = instance->config.plan},
                               .error = reason};
    const bool has_check = !instance->n_parts && instance->component->check_point;
    return has_check ? instance->component->check_point(&hosted.worker, point) == LL_OK : ok;
}

bool ll_check_point(const ll_experiment *experiment, const ll_variant *variant, double db,
                    ll_error *error) {
    const ll_point point = ll_point_at(&variant->energy, db);
    for (size_t i = 0; i < variant->link->chain.n_stages; i++) {
        const ll_component *component = variant->instances[i]->component;
        ll_error reason = {.cause = "it gave no reason"};
        if (!check_point_of(experiment, variant->instances[i], &point, &reason)) {
            return ll_refuse(error, variant->link->chain.stages[i]->place,
                             "%s \"%s\" at %g dB: %s\n%s", component->kind, component->type, db,
                             reason.cause, reason.hint);
        }
    }
    return true;
}

static bool needs_noise_level(const ll_variant *variant) {
    bool needs = false;
    for (size_t i = 0; i < variant->link->chain.n_stages; i++) {
        needs |= ll_needs_noise_level(variant->instances[i]);
    }
    return needs;
}

/* A stage may have a meaning only in some range. The search then keeps within that. */
bool ll_set_coarse_points(const ll_experiment *experiment, const ll_variant *variant) {
    ll_link *link = variant->link;
    ll_error *error = experiment->reading.error;
    if (experiment->is_analysis) {
        return ll_refuse(error, link->points_place,
                         "only a run can search for its points\ngive the analysis some, as with "
                         "--set '%s={from: 0, to: 3, step: 0.5}'",
                         link->info.points_are_esn0 ? "esn0_db" : "ebn0_db");
    }
    if (!needs_noise_level(variant)) {
        return ll_refuse(error, link->points_place,
                         "there is nothing to search for, as no stage depends on the noise "
                         "level\nleave this key out, or give it the value none in this variant");
    }
    ll_error ignored;
    size_t first = 0;
    while (first < LL_COUNT(coarse_db) &&
           !ll_check_point(experiment, variant, coarse_db[first], &ignored)) {
        first++;
    }
    size_t end = first;
    while (end < LL_COUNT(coarse_db) &&
           ll_check_point(experiment, variant, coarse_db[end], &ignored)) {
        end++;
    }
    link->info.points_db = coarse_db + first;
    link->info.n_points = end - first;
    return first < end || ll_check_point(experiment, variant, 0, error);
}
