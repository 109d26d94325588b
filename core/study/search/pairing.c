/* Two searches part once one is above its target and the other below. They may have too few frames
 * in common by then for a verdict. So a variant afterwards runs one of its baseline's points. */
#include "study/search/search.h"

/* For a curve: a point that is cheap, and in the waterfall. */
static const double pairing_fer = 0.02;
/* A split of 30 to 10 is enough for a verdict, even among many variants. */
static const double enough_errors = 30;
static const double clear_ratio = 3;

static bool differ_clearly(const ll_probe *a, const ll_probe *b) {
    const double frames = fmin((double)a->counts.frames, (double)b->counts.frames);
    const double higher = fmax(ll_fer_of(a), ll_fer_of(b));
    return frames * higher >= enough_errors &&
           higher >= clear_ratio * fmin(ll_fer_of(a), ll_fer_of(b));
}

/* The last above the target; but in a floor, the first that is about as low. NULL if none is. */
static const ll_probe *meeting_point(const ll_search *baseline) {
    const double level =
        ll_target_of(baseline->info) > 0 ? ll_target_of(baseline->info) : pairing_fer;
    const ll_probe *probes = baseline->probes;
    size_t end = 0;
    while (end < baseline->n_probes && probes[end].rate.value > level) {
        end++;
    }
    size_t first = 0;
    while (first < end && probes[first].rate.value > 2 * probes[end - 1].rate.value) {
        first++;
    }
    return end ? &probes[first] : NULL;
}

void ll_plan_pairing(ll_search *search, const ll_search *baseline) {
    const ll_probe *meeting = meeting_point(baseline);
    for (size_t i = 0; meeting && i < search->n_probes; i++) {
        const ll_probe *own = &search->probes[i];
        const ll_probe *theirs = ll_probe_at(baseline, own->db);
        if (theirs && own->counts.frame_errors && theirs->counts.frame_errors &&
            (theirs == meeting || differ_clearly(own, theirs))) {
            meeting = NULL;
        }
    }
    search->pairing_db = meeting ? meeting->db : (double)INFINITY;
    search->has_visit = meeting != NULL;
    if (meeting) {
        ll_visit_like(search, meeting, enough_errors);
    }
}
