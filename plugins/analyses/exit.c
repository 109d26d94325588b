/* The EXIT chart of ten Brink. Each decoder's transfer curve is the information in its extrinsics,
 * given made-up priors of known information and the LLRs of the pipeline's own channel. Long frames
 * converge if a staircase between the two curves gets through. */
#include "analyses/exit_histograms.h"

#include <linkloom/analysis.h>
#include <linkloom/sdk/radio.h>

enum {
    MAX_PRIORS = 201,
    MAX_STAIRS = 2000,
    MAX_HALVINGS = 10
};

/* Unterminated ends and short frames keep curves a little below 1, so this counts as through. */
static const double converged = 0.95;
/* Limits on the standard deviation of a frame's mean quality, beyond chance. Rayleigh fading gives
 * the first with about 10 Doppler periods in a frame, and the second with about 60. */
static const double most_spread = 0.06;
static const double notable_spread = 0.025;
static const double threshold_resolution_db = 0.01;

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "bits", .preset = "3e5", .min = 1e3, .max = 1e10,
                 .help =
                     "Behind each point of a curve. The information is then good to about 0.002."),
    LL_PARAMETER(.name = "points", .preset = "21", .min = 3, .max = MAX_PRIORS,
                 .help = "Of each curve, evenly from no information to full."),
    LL_PARAMETER(.name = "prior", .type = LL_CHOICE, .choices = LL_NAMES("gaussian", "erasure"),
                 .preset = "gaussian",
                 .help = "The model of the priors. erasure is exact over bec."),
    LL_PARAMETER(.name = "threshold", .type = LL_BOOLEAN, .preset = "true",
                 .help = "Search for the lowest Eb/N0 at which the curves don't cross."),
    NULL};

#define FORM(...)                                                                                  \
    { .size = sizeof(ll_table_form), __VA_ARGS__ }
static const ll_table_form transfer_table =
    FORM(.name = "transfer", .title = "Transfer curves",
         .columns = LL_NAMES("ebn0_db", "prior", "extrinsic"));
static const ll_table_form trajectory_table =
    FORM(.name = "trajectory", .title = "Information in the extrinsics of a real decoding",
         .columns = LL_NAMES("ebn0_db", "iteration", "decoder_1", "decoder_2"));
static const ll_table_form chart_table =
    FORM(.name = "chart", .title = "EXIT chart",
         .columns = LL_NAMES("ebn0_db", "into_1", "out_of_1"), .use = LL_TABLE_CHART,
         .x_label = "information into decoder 1, out of decoder 2",
         .y_label = "information out of decoder 1, into decoder 2");
static const ll_table_form summary_table =
    FORM(.name = "summary", .use = LL_TABLE_PRINTED,
         .title = "Areas under the transfer curves, and the information that decoding reaches",
         .columns = LL_NAMES("ebn0_db", "area_1", "area_2", "on_the_chart", "measured"));
static const ll_table_form threshold_table =
    FORM(.name = "threshold", .title = "Convergence threshold", .columns = LL_NAMES("ebn0_db"));

typedef struct curves {
    size_t n_points;
    double extrinsic[2][MAX_PRIORS];
} curves;

static curves curves_in(const exit_plan *plan, const int64_t *histograms) {
    curves c = {.n_points = plan->n_priors};
    for (size_t i = 0; i < 2 * c.n_points; i++) {
        const size_t half = i / c.n_points;
        c.extrinsic[half][i % c.n_points] =
            information_in(histograms + transfer_histogram(plan, half, i % c.n_points));
    }
    return c;
}

static ll_status decline_slow_channel(ll_inquiry *inquiry, const char *evidence) {
    return inquiry->decline(
        inquiry,
        "no one chart or threshold describes this chain: %s\na chart needs a "
        "channel that goes through many states within a frame; \"linkloom run\" "
        "simulates any",
        evidence);
}

static double spread_in(const exit_plan *plan, const int64_t *histograms) {
    const int64_t *sums = histograms + quality_sums(plan);
    const double n_frames = (double)sums[N_FRAMES_SUM];
    const double mean = (double)sums[MEAN_QUALITY_SUM] / n_frames;
    const double excess_variance =
        (double)(sums[SQUARED_MEAN_SUM] - sums[CHANCE_VARIANCE_SUM]) / n_frames - mean * mean;
    return sqrt(fmax(excess_variance, 0));
}

/* NULL on a failure, or if it declines the variant. */
static const int64_t *measure_at(ll_inquiry *inquiry, double db) {
    const exit_plan *plan = inquiry->plan;
    const int64_t *histograms = inquiry->measure(inquiry, db, plan->n_frames);
    if (histograms && spread_in(plan, histograms) > most_spread) {
        decline_slow_channel(inquiry, "fading, bursts or interference change so slowly that some "
                                      "frames meet a much better channel than others");
        return NULL;
    }
    return histograms;
}

static double transferred(const curves *c, size_t half, double prior) {
    const double place = fmin(fmax(prior, 0), 1 - 1e-9) * (double)(c->n_points - 1);
    const double *pair = &c->extrinsic[half][(size_t)place];
    return pair[0] + (place - floor(place)) * (pair[1] - pair[0]);
}

static double fixed_point(const curves *c) {
    double information = 0;
    for (size_t stair = 0; stair < MAX_STAIRS; stair++) {
        information = fmax(information, transferred(c, 1, transferred(c, 0, information)));
    }
    return information;
}

static double area_under(const curves *c, size_t half) {
    double sum = 0;
    for (size_t i = 1; i < c->n_points; i++) {
        sum += (c->extrinsic[half][i - 1] + c->extrinsic[half][i]) / 2;
    }
    return sum / (double)(c->n_points - 1);
}

/* Gives the information after the last iteration. */
static double add_trajectory(ll_inquiry *inquiry, double db, const int64_t *histograms) {
    const exit_plan *plan = inquiry->plan;
    double from_second = 0;
    inquiry->add_row(inquiry, &chart_table, "trajectory", (double[]){db, 0, 0});
    for (size_t i = 0; i < plan->probe->n_iterations; i++) {
        const double from_first = information_in(histograms + trajectory_histogram(plan, 2 * i));
        inquiry->add_row(inquiry, &chart_table, "trajectory",
                         (double[]){db, from_second, from_first});
        from_second = information_in(histograms + trajectory_histogram(plan, 2 * i + 1));
        inquiry->add_row(inquiry, &chart_table, "trajectory",
                         (double[]){db, from_second, from_first});
        inquiry->add_row(inquiry, &trajectory_table, "",
                         (double[]){db, (double)i + 1, from_first, from_second});
    }
    return from_second;
}

static void add_point(ll_inquiry *inquiry, double db, const int64_t *histograms, const curves *c) {
    const exit_plan *plan = inquiry->plan;
    for (size_t i = 0; i < 2 * c->n_points; i++) {
        const size_t half = i / c->n_points;
        const char *name = plan->probe->names[half];
        const double pair[] = {plan->priors[i % c->n_points], c->extrinsic[half][i % c->n_points]};
        inquiry->add_row(inquiry, &transfer_table, name, (double[]){db, pair[0], pair[1]});
        inquiry->add_row(inquiry, &chart_table, name, (double[]){db, pair[half], pair[1 - half]});
    }
    const double reached = add_trajectory(inquiry, db, histograms);
    inquiry->add_row(inquiry, &summary_table, "",
                     (double[]){db, area_under(c, 0), area_under(c, 1), fixed_point(c), reached});
}

/* The highest Eb/N0 at which the curves cross, and the lowest at which they don't. */
typedef struct bracket {
    double closed_db, open_db;
} bracket;

static void narrow(bracket *b, double db, const curves *c) {
    if (fixed_point(c) >= converged) {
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

static ll_status find_threshold(ll_inquiry *inquiry, bracket b) {
    enum {
        MAX_WIDENINGS = 6
    };
    const exit_plan *plan = inquiry->plan;
    for (int n_widenings = 0; b.open_db - b.closed_db > 2 * threshold_resolution_db;) {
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
        const int64_t *histograms = measure_at(inquiry, db);
        if (!histograms) {
            return LL_FAILED;
        }
        const curves c = curves_in(plan, histograms);
        narrow(&b, db, &c);
    }
    const double threshold_db = (b.open_db + b.closed_db) / 2;
    inquiry->add_row(inquiry, &threshold_table, "", &threshold_db);
    inquiry->remark(inquiry,
                    "Convergence threshold: Eb/N0 %.2f dB, for long frames and many iterations.",
                    threshold_db);
    return LL_OK;
}

static ll_status run(ll_inquiry *inquiry) {
    const exit_plan *plan = inquiry->plan;
    if (plan->has_block_fading) {
        return decline_slow_channel(inquiry,
                                    "with doppler 0, the fading has one gain for each frame");
    }
    bracket b = {-INFINITY, INFINITY};
    double spread = 0;
    for (size_t i = 0; i < inquiry->n_points; i++) {
        const double db = inquiry->points[i]->ebn0_db;
        const int64_t *histograms = measure_at(inquiry, db);
        if (!histograms) {
            return LL_FAILED;
        }
        const curves c = curves_in(plan, histograms);
        add_point(inquiry, db, histograms, &c);
        narrow(&b, db, &c);
        spread = fmax(spread, spread_in(plan, histograms));
    }
    if (spread > notable_spread) {
        inquiry->remark(inquiry,
                        "Some frames meet a better channel than others. The curves and the "
                        "threshold are of the mean channel, so frames will be lost well above it.");
    }
    if (plan->probe->is_approximate) {
        inquiry->remark(inquiry, "The curves take well-scaled priors, which only an exact SISO "
                                 "gives: trust the trajectory more.");
    }
    const bool has_noise_level = !isnan(inquiry->points[0]->ebn0_db);
    return plan->finds_threshold && has_noise_level ? find_threshold(inquiry, b) : LL_OK;
}

static ll_status configure(ll_config *config) {
    static const ll_analysis offered = {sizeof offered, run};
    const ll_host *host = config->host;
    const size_t n_priors = (size_t)ll_member(config->parameters, "points")->integer;
    exit_plan *plan = host->allocate(config, 1, sizeof *plan);
    double *priors = host->allocate(config, n_priors, sizeof *priors);
    float *deviations = host->allocate(config, n_priors, sizeof *deviations);
    if (!plan || !priors || !deviations) {
        return LL_BAD_INPUT;
    }
    for (size_t i = 0; i < n_priors; i++) {
        priors[i] = (double)i / (double)(n_priors - 1);
        deviations[i] = (float)deviation_for_information(priors[i]);
    }
    const uint64_t n_bits = (uint64_t)ll_member(config->parameters, "bits")->integer;
    const ll_medium *medium = host->find(config, LL_MEDIUM_ID);
    *plan =
        (exit_plan){.n_priors = n_priors,
                    .erases = strcmp(ll_member(config->parameters, "prior")->text, "erasure") == 0,
                    .priors = priors,
                    .deviations = deviations,
                    .finds_threshold = ll_member(config->parameters, "threshold")->integer,
                    .has_block_fading = medium && medium->fades && medium->doppler == 0};
    const ll_port *data = plan_histograms(config, plan);
    if (!data) {
        return LL_BAD_INPUT;
    }
    plan->n_frames = (n_bits + data->length - 1) / data->length;
    config->plan = plan;
    host->offer(config, LL_ANALYSIS_ID, &offered);
    return LL_OK;
}

static const ll_component analysis = {
    .size = sizeof(ll_component),
    .kind = LL_KIND_ANALYSIS,
    .type = "exit",
    .summary = "EXIT chart and convergence threshold of a parallel or serial code",
    .version = "1",
    .role = LL_ROLE_ANALYSIS,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .replaces = LL_NAMES(LL_EXIT_ID),
    .configure = configure,
    .process = count_histograms};

LL_MODULE(&analysis);
