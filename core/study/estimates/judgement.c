/* How sure an estimate is, whether it can be trusted, and whether more populations would help. */
#include "study/estimates/estimates.h"

#include <math.h>

static const double fewest_families_shown = 10, fewest_families_trusted = 30;
static const double fewest_populations = 6;
/* A floor is given this many populations to turn up in, before a point is called out of reach. */
static const double populations_before_giving_up = 64;
/* A search for hidden code words goes on if it takes at most so many times the work so far. */
static const double affordable_search = 8;

/* The variance between populations is unbiased, but a few of them tell it poorly. That between
 * families is known sooner, and errs on the safe side. So the first counts for more as they come.
 */
static double effective_families(const ll_family_sums *sums, double n_populations) {
    if (!(sums->sum > 0)) {
        return 0;
    }
    const double squared = sums->sum * sums->sum;
    const double between_populations =
        (n_populations * sums->population_squares - squared) / fmax(n_populations - 1, 1);
    const double caution = 16 / (16 + n_populations);
    return squared /
           (between_populations + caution * fmax(sums->family_squares - between_populations, 0));
}

static ll_interval interval_of(const ll_family_sums *sums, double n_populations) {
    const double variance = sums->sum * sums->sum / effective_families(sums, n_populations);
    const ll_interval sum = ll_weighted_count_interval(sums->sum, variance, sums->largest);
    return (ll_interval){sum.value / n_populations, sum.low / n_populations,
                         fmin(sum.high / n_populations, 1)};
}

static double gaussian_tail(double x) {
    return erfc(x / M_SQRT2) / 2;
}

static double inverse_gaussian_tail(double probability) {
    double low = 0;
    double high = 16;
    for (int step = 0; step < 40; step++) {
        const double middle = (low + high) / 2;
        *(gaussian_tail(middle) > probability ? &low : &high) = middle;
    }
    return low;
}

/* Suppose that one code word, never found, would add half as much again to the FER here. Its
 * distance follows from that, and so does its rate at the foot of the ladder. This many frames
 * there would show it at least once, with a chance of 95%. */
static double frames_to_find_a_code_word(const ll_point_sums *sums, double fer) {
    const double distance = inverse_gaussian_tail(fer / 2);
    return 3 / gaussian_tail(distance * pow(10, -sums->climb_db / 20));
}

static const ll_pattern_sums *large_pattern_seen_once(const ll_rare_point *point) {
    for (size_t i = 0; i < point->n_patterns; i++) {
        const ll_pattern_sums *pattern = &point->patterns[i];
        if (pattern->n_populations == 1 && pattern->sum > 0.1 * point->sums.fer.sum) {
            return pattern;
        }
    }
    return NULL;
}

/* Chance alone does this once in forty times, which only makes the run longer. */
static bool is_unsettled(const ll_settling *settling) {
    const double gain = settling->after - settling->before;
    return gain > 2 * sqrt(settling->squared_changes) && gain > 0.15 * settling->before;
}

static double fraction_of_precision(ll_interval rate, double relative_error) {
    const double reached = (rate.high - rate.low) / (2 * rate.value);
    return rate.value > 0 ? pow(relative_error / reached, 2) : 0;
}

/* The first fault that is found gives the reason, so the graver ones come first. */
static void find_fault(ll_judgement *j, ll_standing standing, const char *format, ...) LL_PRINTF(3);

static void find_fault(ll_judgement *j, ll_standing standing, const char *format, ...) {
    if (j->standing == LL_ESTIMATED) {
        ll_arena arena = {0};
        va_list arguments;
        va_start(arguments, format);
        (void)snprintf(j->reason, sizeof j->reason, "%s", ll_vformat(&arena, format, arguments));
        va_end(arguments);
        ll_arena_free(&arena);
        j->standing = standing;
    }
}

static void look_for_faults(ll_judgement *j, const ll_rare_point *point) {
    const ll_point_sums *sums = &point->sums;
    if (j->families < fewest_families_trusted) {
        find_fault(j, j->families < fewest_families_shown ? LL_WITHHELD : LL_DOUBTFUL,
                   "it rests on %.1f independent families of lost frames, and needs %g: run longer",
                   j->families, fewest_families_trusted);
        j->fraction = fmin(j->fraction, j->families / fewest_families_trusted);
    }
    const ll_pattern_sums *newcomer = large_pattern_seen_once(point);
    if (newcomer) {
        find_fault(j, LL_DOUBTFUL,
                   "new patterns still turn up: one that makes %.0f%% of it was found only once; "
                   "run longer",
                   100 * newcomer->sum / sums->fer.sum);
        j->fraction = fmin(j->fraction, 0.9);
    }
    if (is_unsettled(&sums->settling)) {
        find_fault(j, LL_DOUBTFUL,
                   "it is too low: the lost frames are slow to reach the worst cases, such as the "
                   "worst random codes; run longer");
        j->fraction = fmin(j->fraction, 0.5);
    }
    if (sums->too_fine > 0.25 * sums->fer.sum) {
        find_fault(j, LL_DOUBTFUL,
                   "its lost frames need uniform numbers within a step or two of 0 or 1, and those "
                   "steps decide the rate");
    }
    if (sums->cut_short > 0.1 * sums->fer.sum) {
        find_fault(j, LL_DOUBTFUL,
                   "it may be too low: many frames are lost only where there is less noise, as "
                   "when a receiver saturates");
    }
    const double searched =
        (double)sums->start_frames / frames_to_find_a_code_word(sums, j->fer.value);
    if (searched < 1) {
        find_fault(j, LL_DOUBTFUL,
                   "a floor may lie above it: a search for one would take %.2g times as long",
                   1 / searched);
        j->fraction = searched * affordable_search >= 1 ? fmin(j->fraction, searched) : j->fraction;
    }
}

static ll_judgement judge_estimate(const ll_rare_point *point, double relative_error) {
    const ll_point_sums *sums = &point->sums;
    const double n_populations = (double)sums->n_populations;
    ll_judgement j = {.standing = LL_ESTIMATED};
    if (sums->fer.sum < LL_LOWEST_RATE * n_populations) {
        find_fault(&j, LL_WITHHELD,
                   "the frames that were found give less than %g: the rate is that low, or its "
                   "patterns were never found",
                   LL_LOWEST_RATE);
        j.fraction = n_populations / populations_before_giving_up;
        return j;
    }
    j.families = effective_families(&sums->fer, n_populations);
    j.fer = interval_of(&sums->fer, n_populations);
    j.ber = interval_of(&sums->ber, n_populations);
    j.fraction =
        fmin(fraction_of_precision(j.fer, relative_error), n_populations / fewest_populations);
    look_for_faults(&j, point);
    return j;
}

ll_judgement ll_judge(const ll_rare_totals *totals, size_t variant, size_t point) {
    const ll_link *link = &totals->experiment->description.links[variant];
    const ll_rare_point *own = &totals->variants[variant].points[point];
    ll_judgement j = {.standing = LL_ESTIMATED};
    if (totals->variants[variant].loses_nothing) {
        find_fault(&j, LL_WITHHELD, "no frame was lost, however strong the noise was made");
        j.fraction = 1;
    } else if (own->sums.start_frames) {
        j = judge_estimate(own, link->rare.relative_error);
    } else {
        j = (ll_judgement){.fer = ll_fer_interval(&own->sums.counts),
                           .ber = ll_ber_interval(&own->sums.counts, link->info.n_bits),
                           .standing = LL_COUNTED,
                           .families = (double)own->sums.counts.frame_errors};
        j.fraction = fraction_of_precision(j.fer, link->rare.relative_error);
    }
    if (j.standing == LL_WITHHELD) {
        j.fer = j.ber = (ll_interval){NAN, NAN, NAN};
    }
    j.fraction = fmin(j.fraction, 1);
    return j;
}
