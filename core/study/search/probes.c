/* What the points of a search show about the curve. */
#include "study/search/search.h"

enum {
    FEW_ERRORS = 10
};

/* Even flat fading on one antenna falls a hundredfold within this span. Below the least level, a
 * flat curve may still be the plateau before a late waterfall. */
static const double floor_span_db = 20;
static const double least_floor_db = 40;
static const double most_fall_of_floor = 1.5;

const ll_probe *ll_probe_at(const ll_search *search, double db) {
    for (size_t i = 0; i < search->n_probes; i++) {
        if (search->probes[i].db == db) {
            return &search->probes[i];
        }
    }
    return NULL;
}

bool ll_is_starved(const ll_search *search, const ll_probe *probe) {
    const ll_limits *until = search->info->until;
    const ll_error_counts *counts = &probe->counts;
    return !probe->ended_early && counts->frame_errors < FEW_ERRORS &&
           counts->frame_errors < until->frame_errors && counts->bit_errors < until->bit_errors;
}

static double bit_errors_per_frame(const ll_probe *probe) {
    return (double)probe->counts.bit_errors / (double)probe->counts.frames;
}

/* Long frames may all be lost while the BER still falls, so both rates must be flat. */
bool ll_shows_floor(const ll_search *search) {
    const ll_probe *last = &search->probes[search->n_probes - 1];
    const ll_probe *earlier = ll_probe_at(search, last->db - floor_span_db);
    return last->db >= least_floor_db && earlier &&
           ll_fer_of(earlier) < most_fall_of_floor * ll_fer_of(last) &&
           bit_errors_per_frame(earlier) < most_fall_of_floor * bit_errors_per_frame(last);
}
