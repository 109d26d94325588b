/* The EXIT chart of ten Brink. Each decoder's transfer curve is the information in its extrinsics,
 * given made-up priors of known information and the LLRs of the pipeline's own channel. Long frames
 * converge if a staircase between the two curves gets through. An LDPC code needs no
 * decoder for this: see exit_ldpc.c. With `iterate`, the two are a detector and a decoder: see
 * exit_loop.c. */
#include "analyses/exit_findings.h"
#include "analyses/exit_ldpc.h"
#include "analyses/exit_loop.h"

#include <linkloom/sdk/parity_check.h>
#include <linkloom/sdk/radio.h>

enum {
    MAX_PRIORS = 201,
    MAX_STAIRS = 2000
};

/* Unterminated ends and short frames keep curves a little below 1, so this counts as through. */
static const double converged = 0.95;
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
        const double extrinsics[] = {
            information_in(histograms + trajectory_histogram(plan, 2 * i)),
            information_in(histograms + trajectory_histogram(plan, 2 * i + 1))};
        add_stair(inquiry, db, i + 1, from_second, extrinsics);
        from_second = extrinsics[1];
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

static bool try_point(void *study, double db, bool *converges) {
    ll_inquiry *inquiry = study;
    const int64_t *histograms = measure_steady_channel(inquiry, db, quality_sums(inquiry->plan));
    if (histograms) {
        const curves c = curves_in(inquiry->plan, histograms);
        *converges = fixed_point(&c) >= converged;
    }
    return histograms != NULL;
}

static ll_status chart_two_decoders(ll_inquiry *inquiry) {
    const exit_plan *plan = inquiry->plan;
    bracket b = {-INFINITY, INFINITY};
    double spread = 0;
    for (size_t i = 0; i < inquiry->n_points; i++) {
        const double db = inquiry->points[i]->ebn0_db;
        expect_points_after(inquiry, i);
        const int64_t *histograms = measure_steady_channel(inquiry, db, quality_sums(plan));
        if (!histograms) {
            return LL_FAILED;
        }
        const curves c = curves_in(plan, histograms);
        add_point(inquiry, db, histograms, &c);
        narrow(&b, db, fixed_point(&c) >= converged);
        spread = fmax(spread, spread_in(histograms + quality_sums(plan)));
    }
    remark_on_spread(inquiry, spread);
    if (plan->probe->is_approximate) {
        inquiry->remark(inquiry, "The curves take well-scaled priors, which only an exact SISO "
                                 "gives: trust the trajectory more.");
    }
    return find_threshold(inquiry, b,
                          &(threshold_search){try_point, inquiry, threshold_resolution_db});
}

static ll_status chart_loop(ll_inquiry *inquiry) {
    exit_plan *sized = inquiry->allocate(inquiry, 1, sizeof *sized);
    if (!sized) {
        return LL_BAD_INPUT;
    }
    *sized = *(const exit_plan *)inquiry->plan;
    sized->n_frames = frames_for_loop_chart(inquiry);
    inquiry->plan = sized;
    inquiry->remark(inquiry, "Decoder 1 is the detector: all stages of the loop up to the "
                             "demodulator. Decoder 2 is the rest.");
    return sized->n_frames ? chart_two_decoders(inquiry) : LL_FAILED;
}

static ll_status run(ll_inquiry *inquiry) {
    const exit_plan *plan = inquiry->plan;
    if (plan->has_block_fading) {
        return decline_slow_channel(inquiry,
                                    "with doppler 0, the fading has one gain for each frame");
    }
    if (plan->loop) {
        return chart_loop(inquiry);
    }
    return plan->ldpc ? chart_ldpc_code(inquiry) : chart_two_decoders(inquiry);
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const exit_plan *plan = worker->plan;
    if (plan->loop) {
        return count_loop_histograms(worker, work);
    }
    return plan->ldpc ? count_channel_histograms(worker, work) : count_histograms(worker, work);
}

static ll_status configure(ll_config *config) {
    static const ll_analysis offered = {sizeof offered, run, .is_thread_safe = true};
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
                    .has_block_fading = medium && medium->fades && medium->doppler == 0 &&
                                        medium->steady_share < 1};
    const bool is_ldpc =
        config->partner && config->partner == host->find(config, LL_PARITY_CHECK_ID);
    if (!(config->n_passes ? plan_loop_chart
          : is_ldpc        ? plan_ldpc_chart
                           : plan_histograms)(config, plan, n_bits)) {
        return LL_BAD_INPUT;
    }
    config->plan = plan;
    host->offer(config, LL_ANALYSIS_ID, &offered);
    return LL_OK;
}

static const ll_component analysis = {
    .size = sizeof(ll_component),
    .kind = LL_KIND_ANALYSIS,
    .type = "exit",
    .summary = "EXIT chart and convergence threshold of a turbo or LDPC code, or of a loop",
    .version = "1",
    .role = LL_ROLE_ANALYSIS,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .replaces = LL_NAMES(LL_EXIT_ID, LL_PARITY_CHECK_ID),
    .follows = LL_NAMES("demodulator"),
    .way_back = &prior_maker,
    .configure = configure,
    .process = process};

LL_MODULE(&analysis);
