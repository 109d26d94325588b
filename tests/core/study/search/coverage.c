/* Searches on curves with a closed form. The lost frames are drawn here, as gaps between them, so
 * thousands of searches take no time. CALIBRATION_SEEDS=N prints the table of docs/searching.md. */
#include "study/search/search.h"
#include "support/support.h"

#include <stdlib.h>

enum {
    N_BITS = 1000
};

static double uncoded(double db) {
    return -expm1(100 * log1p(-q_function(sqrt(2 * pow(10, db / 10)))));
}

static double block_fading(double db) {
    return -expm1(-1.3 / pow(10, db / 10));
}

static double waterfall(double db) {
    return q_function((db - 0.4) / 0.2);
}

static double cliff(double db) {
    return q_function((db - 0.9) / 0.02);
}

static double waterfall_and_floor(double db) {
    return fmin(waterfall(db) + 2e-3 * exp(-0.7 * db), 1);
}

static double flat_floor(double db) {
    return fmin(waterfall(db) + 1e-4, 1);
}

typedef struct trial {
    const char *name;
    double (*fer)(double db);
    double highest_target, lowest_target; /* of the FER */
    int errors;
    double bits_per_lost_frame; /* on average, for a target that is a BER; else 0 */
} trial;

static const trial trials[] = {
    {"uncoded", uncoded, 1e-1, 1e-5, 100, 0},
    {"uncoded, 10 errors", uncoded, 1e-1, 1e-5, 10, 0},
    {"block fading", block_fading, 1e-1, 1e-5, 100, 0},
    {"waterfall", waterfall, 1e-1, 1e-5, 100, 0},
    {"waterfall, FER above 0.1", waterfall, 0.9, 0.1, 100, 0},
    {"waterfall, 1000 errors", waterfall, 1e-1, 1e-5, 1000, 0},
    {"waterfall, BER in bursts", waterfall, 1e-1, 1e-5, 100, 30},
    {"cliff", cliff, 1e-1, 1e-5, 100, 0},
    {"knee of a sloping floor", waterfall_and_floor, 4e-3, 4e-4, 100, 0},
    {"just above a flat floor", flat_floor, 4e-4, 1.1e-4, 100, 0},
};

static double geometric(double chance) {
    return chance < 1 ? floor(log1p(-random_uniform()) / log1p(-chance)) + 1 : 1;
}

static void count_point(const trial *t, double db, const ll_stop_rule *rule, ll_tally *sums) {
    ll_error_counts *counts = &sums->counts;
    while (!ll_must_stop(rule, counts)) {
        const double end =
            fmin(ceil(ll_early_frames(rule, counts)), (double)rule->until.max_frames);
        const double next_lost = (double)counts->frames + geometric(fmax(t->fer(db), 1e-300));
        counts->frames = (uint64_t)fmin(next_lost, end);
        if (next_lost <= end) {
            const uint64_t bits = (uint64_t)geometric(1 / fmax(t->bits_per_lost_frame, 1));
            sums->failed[0] = counts->frame_errors++ ? sums->failed[0] : counts->frames - 1;
            sums->n_failed = 1;
            counts->bit_errors += bits;
            counts->squared_bit_errors += (double)(bits * bits);
            counts->worst_frame = ll_larger(counts->worst_frame, bits);
        }
    }
}

static double true_db(const trial *t, double fer) {
    double low = -60;
    double high = 100;
    while (high - low > 1e-9) {
        const double middle = (low + high) / 2;
        *(t->fer(middle) > fer ? &low : &high) = middle;
    }
    return low;
}

typedef struct finding {
    bool holds_truth;
    double cost;  /* in the frames of one point that lies just at the target */
    double width; /* in the interval of such a point, at the curve's slope there */
} finding;

static finding search_once(const trial *t, const ll_experiment *experiment) {
    const double fer =
        t->lowest_target * pow(t->highest_target / t->lowest_target, random_uniform());
    ll_link *link = experiment->description.links;
    link->info.target_fer = t->bits_per_lost_frame > 0 ? 0 : fer;
    link->info.target_ber = fer * t->bits_per_lost_frame / N_BITS;
    ll_totals totals = {.experiment = experiment};
    ll_search *search = ll_searches_new(&totals.arena, experiment);
    while (search->has_visit) {
        ll_point_totals *point = ll_totals_at(&totals, search->visit.db);
        count_point(t, point->db, &(ll_stop_rule){link->until, search->visit.early},
                    &ll_totals_open_variant(&totals, point, 0)->tally);
        ll_searches_advance(&totals.arena, search, &totals);
    }
    const double truth = true_db(t, fer);
    const double slope = log(t->fer(truth - 1e-4) / t->fer(truth + 1e-4)) / 2e-4;
    const ll_interval db = search->crossing.db;
    const finding found = {db.low <= truth && truth <= db.high,
                           (double)ll_totals_frames(&totals) * fer / t->errors,
                           (db.high - db.low) * slope / (2 * 1.96 * sqrt((1 - fer) / t->errors))};
    ll_totals_free(&totals);
    return found;
}

static double median_of(double *values, size_t count) {
    qsort(values, count, sizeof *values, ll_in_rising_order);
    return values[count / 2];
}

/* With 95%, fewer than 90% of 200 come once in 800 times. */
START_TEST(the_interval_holds_the_truth_and_is_narrow_and_cheap) {
    const trial *t = &trials[_i];
    const char *asked = getenv("CALIBRATION_SEEDS");
    const size_t n_searches = asked ? strtoul(asked, NULL, 10) : 200;
    const ll_experiment *experiment = wire_link(text_of(
        "ebn0_db: auto\nuntil: {frame_errors: %d, max_frames: 1e12}\nchain: [source: {bits: "
        "%d}, modulator: bpsk, channel: awgn]",
        t->errors, N_BITS));
    double *costs = test_memory(n_searches, sizeof *costs);
    double *widths = test_memory(n_searches, sizeof *widths);
    size_t n_held = 0;
    for (size_t i = 0; i < n_searches; i++) {
        const finding found = search_once(t, experiment);
        n_held += found.holds_truth;
        costs[i] = found.cost;
        widths[i] = found.width;
    }
    const double coverage = (double)n_held / (double)n_searches;
    if (asked) {
        printf("| %s | %.1f%% | %.1f | %.1f |\n", t->name, 100 * coverage,
               median_of(widths, n_searches), median_of(costs, n_searches));
    }
    ck_assert_msg(coverage >= 0.9, "%s: %g", t->name, coverage);
    ck_assert_double_lt(median_of(widths, n_searches), 3);
    ck_assert_double_lt(median_of(costs, n_searches), 15);
}
END_TEST

SUITE(search_coverage) {
    tcase_add_loop_test(long_runs, the_interval_holds_the_truth_and_is_narrow_and_cheap, 0,
                        LL_COUNT(trials));
}
