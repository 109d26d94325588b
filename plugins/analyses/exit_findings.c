#include "analyses/exit_findings.h"

#include "analyses/exit_histograms.h"

enum {
    MAX_HALVINGS = 10,
    MAX_EXPECTED = 62 /* all outcomes of five halvings */
};

/* Limits on the standard deviation of a frame's mean quality, beyond chance. Rayleigh fading gives
 * the first with about 10 Doppler periods in a frame, and the second with about 60. */
static const double most_spread = 0.06;
static const double notable_spread = 0.025;

#define FORM(...)                                                                                  \
    { .size = sizeof(ll_table_form), __VA_ARGS__ }
const ll_table_form transfer_table = FORM(.name = "transfer", .title = "Transfer curves",
                                          .columns = LL_NAMES("ebn0_db", "prior", "extrinsic"));
static const ll_table_form trajectory_table =
    FORM(.name = "trajectory", .title = "Information in the extrinsics during decoding",
         .columns = LL_NAMES("ebn0_db", "iteration", "decoder_1", "decoder_2"));
const ll_table_form chart_table =
    FORM(.name = "chart", .title = "EXIT chart",
         .columns = LL_NAMES("ebn0_db", "into_1", "out_of_1"), .use = LL_TABLE_CHART,
         .x_label = "information into decoder 1, out of decoder 2",
         .y_label = "information out of decoder 1, into decoder 2");
const ll_table_form summary_table =
    FORM(.name = "summary", .use = LL_TABLE_PRINTED,
         .title = "Areas under the transfer curves, and the information that decoding reaches",
         .columns = LL_NAMES("ebn0_db", "area_1", "area_2", "on_the_chart", "measured"));
static const ll_table_form threshold_table =
    FORM(.name = "threshold", .title = "Convergence threshold", .columns = LL_NAMES("ebn0_db"));

void add_stair(ll_inquiry *inquiry, double db, size_t iteration, double prior,
               const double extrinsics[2]) {
    inquiry->add_row(inquiry, &chart_table, "trajectory", (double[]){db, prior, extrinsics[0]});
    inquiry->add_row(inquiry, &chart_table, "trajectory",
                     (double[]){db, extrinsics[1], extrinsics[0]});
    inquiry->add_row(inquiry, &trajectory_table, "",
                     (double[]){db, (double)iteration, extrinsics[0], extrinsics[1]});
}

ll_status decline_slow_channel(ll_inquiry *inquiry, const char *evidence) {
    return inquiry->decline(
        inquiry,
        "no one chart or threshold describes this chain: %s\na chart needs a "
        "channel that goes through many states within a frame; \"linkloom run\" "
        "simulates any",
        evidence);
}

double spread_in(const int64_t *sums) {
    if (!sums[N_FRAMES_SUM]) {
        return 0;
    }
    const double n_frames = (double)sums[N_FRAMES_SUM];
    const double mean = (double)sums[MEAN_QUALITY_SUM] / n_frames;
    const double excess_variance =
        (double)(sums[SQUARED_MEAN_SUM] - sums[CHANCE_VARIANCE_SUM]) / n_frames - mean * mean;
    return sqrt(fmax(excess_variance, 0));
}

const int64_t *measure_steady_channel(ll_inquiry *inquiry, double db, size_t quality_at) {
    const exit_plan *plan = inquiry->plan;
    const int64_t *histograms = inquiry->measure(inquiry, db, plan->n_frames);
    if (histograms && spread_in(histograms + quality_at) > most_spread) {
        decline_slow_channel(inquiry, "fading, bursts or interference change so slowly that some "
                                      "frames meet a much better channel than others");
        return NULL;
    }
    return histograms;
}

void expect_points_after(ll_inquiry *inquiry, size_t point) {
    double later_db[MAX_EXPECTED];
    size_t count = 0;
    for (size_t i = point + 1; i < inquiry->n_points && count < MAX_EXPECTED; i++) {
        later_db[count++] = inquiry->points[i]->ebn0_db;
    }
    inquiry->expect(inquiry, later_db, count);
}

void remark_on_spread(ll_inquiry *inquiry, double spread) {
    if (spread > notable_spread) {
        inquiry->remark(inquiry,
                        "Some frames meet a better channel than others. The curves and the "
                        "threshold are of the mean channel, so frames will be lost well above it.");
    }
}

void narrow(bracket *b, double db, bool converges) {
    if (converges) {
        b->open_db = fmin(b->open_db, db);
    } else if (db < b->open_db) {
        b->closed_db = fmax(b->closed_db, db);
    }
}

/* A step from a measured point, shortened to where the chain has a meaning. */
static double step_from(ll_inquiry *inquiry, double known_db, double step_db) {
    for (int i = 0; i < MAX_HALVINGS; i++) {
        const double db = known_db + ldexp(step_db, -i);
        if (inquiry->can_measure(inquiry, db)) {
            return db;
        }
    }
    return known_db;
}

/* The middles of both halves of the bracket, then of all its quarters, and so on. */
static void expect_halvings(ll_inquiry *inquiry, bracket b, double resolution_db) {
    bracket parts[MAX_EXPECTED + 1] = {b};
    double middles_db[MAX_EXPECTED];
    size_t count = 0;
    for (size_t i = 0; i <= count && count < MAX_EXPECTED; i++) {
        const double width_db = parts[i].open_db - parts[i].closed_db;
        const double middle_db = (parts[i].open_db + parts[i].closed_db) / 2;
        const bracket halves[] = {{parts[i].closed_db, middle_db}, {middle_db, parts[i].open_db}};
        for (size_t half = 0; half < 2 && isfinite(width_db) && width_db > 4 * resolution_db;
             half++) {
            middles_db[count++] = (halves[half].open_db + halves[half].closed_db) / 2;
            parts[count] = halves[half];
        }
    }
    inquiry->expect(inquiry, middles_db, count);
}

ll_status find_threshold(ll_inquiry *inquiry, bracket b, const threshold_search *search) {
    enum {
        MAX_WIDENINGS = 6
    };
    const exit_plan *plan = inquiry->plan;
    if (!plan->finds_threshold || isnan(inquiry->points[0]->ebn0_db)) {
        return LL_OK;
    }
    for (int n_widenings = 0; b.open_db - b.closed_db > 2 * search->resolution_db;) {
        const double reach_db = ldexp(0.5, n_widenings);
        const double db = isinf(b.open_db)     ? step_from(inquiry, b.closed_db, reach_db)
                          : isinf(b.closed_db) ? step_from(inquiry, b.open_db, -reach_db)
                                               : (b.open_db + b.closed_db) / 2;
        if (isinf(b.open_db - b.closed_db) && ++n_widenings > MAX_WIDENINGS) {
            inquiry->remark(inquiry, "No convergence threshold: the curves %s at %.1f dB.",
                            isinf(b.open_db) ? "still cross" : "stay apart",
                            isinf(b.open_db) ? b.closed_db : b.open_db);
            return LL_OK;
        }
        expect_halvings(inquiry, b, search->resolution_db);
        bool converges = false;
        if (!search->try_point(search->study, db, &converges)) {
            return LL_FAILED;
        }
        narrow(&b, db, converges);
    }
    const double threshold_db = (b.open_db + b.closed_db) / 2;
    inquiry->add_row(inquiry, &threshold_table, "", &threshold_db);
    inquiry->remark(inquiry,
                    "Convergence threshold: Eb/N0 %.2f dB, for long frames and many iterations.",
                    threshold_db);
    return LL_OK;
}
