/* The points of a curve: from where most frames are lost, in steps that follow its fall, down to
 * where the limits leave too few errors. */
#include "study/search/search.h"

/* Either is high enough for the first point. Uncoded BPSK has that BER at 0 dB. */
static const double top_fer = 0.8;
static const double top_ber = 0.07;
/* From one point to the next. The odds of losing a frame also fall where the FER is near 1. */
static const double most_fall_of_odds = 7;
static const double most_fall_of_ber = 12;
/* With fewer at its limit of frames, the next point would show next to nothing. */
static const double least_errors = 30;

static double ber_of(const ll_search *search, const ll_probe *probe) {
    return (double)probe->counts.bit_errors / (double)probe->counts.frames /
           (double)search->info->n_bits;
}

/* Two more frames of each kind keep them finite, and the choice steady if there are few. */
static double odds_of(const ll_probe *probe) {
    const ll_error_counts *counts = &probe->counts;
    return (double)(counts->frame_errors + 2) / (double)(counts->frames - counts->frame_errors + 2);
}

static bool falls_too_far(const ll_search *search, const ll_probe *from, const ll_probe *to) {
    const bool has_ber = to->counts.frame_errors && !ll_is_starved(search, to);
    return to->ended_early || odds_of(from) > most_fall_of_odds * odds_of(to) ||
           (has_ber && ber_of(search, from) > most_fall_of_ber * ber_of(search, to));
}

static bool ends_curve(const ll_search *search, const ll_probe *probe) {
    const ll_limits *until = search->info->until;
    const ll_error_counts *counts = &probe->counts;
    return (double)counts->frame_errors < fmin(least_errors, (double)counts->frames / 10) &&
           counts->frame_errors < until->frame_errors && counts->bit_errors < until->bit_errors;
}

ll_search_state ll_plan_for_curve(ll_search *search) {
    const ll_probe *probes = search->probes;
    if (ll_fer_of(probes) < top_fer && ber_of(search, probes) < top_ber && ll_visit_lower(search)) {
        return LL_SEARCHING;
    }
    for (size_t i = 0; !ends_curve(search, &probes[i]); i++) {
        if (i + 1 == search->n_probes) {
            if (ll_shows_floor(search)) {
                return LL_SEARCH_MET_FLOOR;
            }
            return ll_visit_higher(search) ? LL_SEARCHING : LL_SEARCH_RATE_STAYS_HIGHER;
        }
        if (ll_confirm_no_errors(search, i + 1) ||
            (falls_too_far(search, &probes[i], &probes[i + 1]) && ll_visit_between(search, i))) {
            return LL_SEARCHING;
        }
    }
    return LL_SEARCH_DONE;
}
