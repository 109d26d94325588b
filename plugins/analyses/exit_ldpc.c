/* The two decoders of the chart are the variable nodes and the check nodes (ten Brink, Kramer and
 * Ashikhmin, 2004). Their curves are computed, so no decoder runs. Only the information in the
 * channel's LLRs is measured, unless a formula gives it. */
#include "analyses/exit_ldpc.h"

#include "analyses/evolution.h"
#include "analyses/exit_findings.h"

#include <linkloom/sdk/alphabet.h>
#include <linkloom/sdk/permutation.h>
#include <linkloom/sdk/radio.h>

enum {
    MAX_ITERATIONS = 5000,
    MAX_DRAWN_ITERATIONS = 200,
    BITS_FACTOR = 10 /* the channel alone is cheap to run, and is measured for many groups */
};

static const double most_unknown = 1e-6;     /* of a data bit, once decoding has converged */
static const double most_scale_loss = 0.005; /* in bits: about 0.05 dB at rate 1/2 */
static const char *const names[] = {"variable nodes", "check nodes"};

struct ldpc_chart_plan {
    const ll_parity_check *code;
    typed_graph graph;
    /* The energy of a code bit, if its LLR is that of BPSK over AWGN. Otherwise 0. */
    double bit_energy;
};

/* The statistic holds a histogram for each group of columns, and then the sums of quality. */
ll_status count_channel_histograms(ll_worker *worker, const ll_work *work) {
    const struct ldpc_chart_plan *plan = ((const exit_plan *)worker->plan)->ldpc;
    int64_t *histograms = work->statistics[0];
    for (size_t first = 0; first < work->n_frames; first += LL_LANES) {
        const float *llrs = ll_tile_of(work->inputs[INPUT_LLRS], first / LL_LANES);
        const uint64_t *bits = ll_tile_of(work->inputs[INPUT_CODED], first / LL_LANES);
        const size_t n_lanes =
            work->n_frames - first < LL_LANES ? work->n_frames - first : LL_LANES;
        for (size_t i = 0; i < plan->code->coded->length; i++) {
            int64_t *histogram =
                histograms + (size_t)plan->graph.groups[plan->code->sent[i]] * N_BINS;
            for (size_t lane = 0; lane < n_lanes; lane++) {
                const float llr = llrs[i * LL_LANES + lane];
                histogram[bin_of(bits[i] >> lane & 1 ? -llr : llr)]++;
            }
        }
        for (size_t lane = 0; lane < n_lanes; lane++) {
            add_quality(work, first + lane, histograms + plan->graph.n_groups * N_BINS);
        }
    }
    return LL_OK;
}

typedef struct ldpc_study {
    ll_inquiry *inquiry;
    evolution state;
    double spread; /* of the frames' quality, the largest so far */
} ldpc_study;

/* No decoder runs here, so nothing else would show what wrongly scaled LLRs cost it. */
static bool check_scale(ll_inquiry *inquiry, const int64_t *histograms, size_t n_groups,
                        double db) {
    int64_t all[N_BINS] = {0};
    double count = 0;
    for (size_t i = 0; i < n_groups * N_BINS; i++) {
        all[i % N_BINS] += histograms[i];
        count += (double)histograms[i];
    }
    const double loss = information_in(all) - information_at_face_value(all);
    /* Histograms overstate the information by about the second term. */
    const bool is_well_scaled = loss <= most_scale_loss + N_BINS / count;
    if (!is_well_scaled) {
        inquiry->decline(inquiry,
                         "at %.3g dB the LLRs are too large or too small, which costs a decoder "
                         "%.2g bits each\nthe threshold holds only for exact LLRs; \"linkloom "
                         "run\" simulates any",
                         db, loss);
    }
    return is_well_scaled;
}

/* False on a failure, or if it declines the variant. */
static bool set_channel(ldpc_study *s, double db) {
    const exit_plan *plan = s->inquiry->plan;
    const size_t n_groups = plan->ldpc->graph.n_groups;
    if (plan->ldpc->bit_energy > 0) {
        const ll_point *known = s->inquiry->points[0];
        const double snr = plan->ldpc->bit_energy / known->n0 * pow(10, (db - known->ebn0_db) / 10);
        for (size_t group = 0; group < n_groups; group++) {
            s->state.channel[group] =
                group ? s->state.channel[0] : gaussian_information(sqrt(8 * snr));
        }
        return true;
    }
    const int64_t *histograms = measure_steady_channel(s->inquiry, db, n_groups * N_BINS);
    for (size_t group = 0; histograms && group < n_groups; group++) {
        /* A group that is never sent has an empty histogram, which gives NaN. */
        s->state.channel[group] = fmax(information_in(histograms + group * N_BINS), 0);
    }
    s->spread = histograms ? fmax(s->spread, spread_in(histograms + n_groups * N_BINS)) : 0;
    return histograms && check_scale(s->inquiry, histograms, n_groups, db);
}

/* The mean information out of each side, in each iteration. */
typedef struct trajectory {
    size_t n_iterations;
    double means[MAX_ITERATIONS][2];
} trajectory;

static double sum_of_types(const evolution *e) {
    double sum = 0;
    for (size_t type = 0; type < e->graph->n_types; type++) {
        sum += e->edges[type];
    }
    return sum;
}

/* Iterates until the data is known, or nothing changes any more. Gives true in the first case. */
static bool decode(evolution *e, trajectory *path) {
    fill_edges(e, 0);
    for (path->n_iterations = 0; path->n_iterations < MAX_ITERATIONS;) {
        const double before = sum_of_types(e);
        double *means = path->means[path->n_iterations++];
        means[VARIABLE_NODES] = update_nodes(e, VARIABLE_NODES);
        means[CHECK_NODES] = update_nodes(e, CHECK_NODES);
        if (e->unknown < most_unknown || sum_of_types(e) <= before * (1 + 1e-7 * e->unknown)) {
            break;
        }
    }
    return e->unknown < most_unknown;
}

static bool try_point(void *study, double db, bool *converges) {
    ldpc_study *s = study;
    trajectory path;
    const bool ok = set_channel(s, db);
    *converges = ok && decode(&s->state, &path);
    return ok;
}

/* Gives the area under the curve. */
static double add_transfer_curve(ldpc_study *s, double db, node_side side) {
    ll_inquiry *inquiry = s->inquiry;
    const exit_plan *plan = inquiry->plan;
    double area = 0;
    for (size_t i = 0; i < plan->n_priors; i++) {
        const double pair[] = {plan->priors[i], transfer_of(&s->state, side, plan->priors[i])};
        inquiry->add_row(inquiry, &transfer_table, names[side], (double[]){db, pair[0], pair[1]});
        inquiry->add_row(inquiry, &chart_table, names[side],
                         (double[]){db, pair[side], pair[1 - side]});
        area += i == 0 || i + 1 == plan->n_priors ? pair[1] / 2 : pair[1];
    }
    return area / (double)(plan->n_priors - 1);
}

static void add_trajectory(const ldpc_study *s, double db, const trajectory *path) {
    ll_inquiry *inquiry = s->inquiry;
    inquiry->add_row(inquiry, &chart_table, "trajectory", (double[]){db, 0, 0});
    for (size_t i = 0; i < path->n_iterations && i < MAX_DRAWN_ITERATIONS; i++) {
        add_stair(inquiry, db, i + 1, i ? path->means[i - 1][CHECK_NODES] : 0, path->means[i]);
    }
}

static bool add_point(ldpc_study *s, double db, bracket *b) {
    if (!set_channel(s, db)) {
        return false;
    }
    const double variable_area = add_transfer_curve(s, db, VARIABLE_NODES);
    const double check_area = add_transfer_curve(s, db, CHECK_NODES);
    trajectory path;
    narrow(b, db, decode(&s->state, &path));
    add_trajectory(s, db, &path);
    s->inquiry->add_row(s->inquiry, &summary_table, "",
                        (double[]){db, variable_area, check_area, 1 - s->state.unknown, NAN});
    return true;
}

ll_status chart_ldpc_code(ll_inquiry *inquiry) {
    const exit_plan *plan = inquiry->plan;
    const typed_graph *graph = &plan->ldpc->graph;
    ldpc_study s = {.inquiry = inquiry};
    bracket b = {-INFINITY, INFINITY};
    bool ok = open_evolution(inquiry, graph, plan->erases, &s.state);
    for (size_t i = 0; ok && i < inquiry->n_points; i++) {
        expect_points_after(inquiry, i);
        ok = add_point(&s, inquiry->points[i]->ebn0_db, &b);
    }
    if (!ok) {
        return LL_FAILED;
    }
    remark_on_spread(inquiry, s.spread);
    inquiry->remark(inquiry,
                    "This is for sum-product on an endless code with the same %s, by the %s "
                    "approximation.",
                    graph->is_protograph && graph->n_types > 1 ? "protograph" : "degrees",
                    plan->erases ? "erasure" : "Gaussian");
    if (graph->n_types > 1) {
        inquiry->remark(inquiry, "The curves give all edges the same prior. The trajectory and the "
                                 "threshold do not, so trust them more.");
    }
    const threshold_search search = {try_point, &s, plan->ldpc->bit_energy > 0 ? 5e-4 : 5e-3};
    return find_threshold(inquiry, b, &search);
}

static double energy_if_gaussian(ll_config *config, const ll_parity_check *code) {
    const ll_host *host = config->host;
    const ll_alphabet *alphabet = host->find(config, LL_ALPHABET_ID);
    const ll_medium *medium = host->find(config, LL_MEDIUM_ID);
    const bool is_gaussian =
        alphabet && alphabet->symbol_bits <= 2 &&
        (code->coded->length - 1) / alphabet->symbol_bits + 1 == alphabet->n_symbols && medium &&
        !medium->fades && medium->n_antennas == 1 && !host->find(config, LL_WAVEFORM_ID) &&
        !host->doubt(config, LL_NAMES(LL_PERMUTATION_ID));
    return is_gaussian ? 1 / (double)alphabet->symbol_bits : 0;
}

bool plan_ldpc_chart(ll_config *config, exit_plan *plan, uint64_t n_bits) {
    const ll_parity_check *code = config->partner;
    struct ldpc_chart_plan *own = config->host->allocate(config, 1, sizeof *own);
    if (!own || !connect_exit_ports(config) || !find_edge_types(config, code, &own->graph)) {
        return false;
    }
    own->code = code;
    own->bit_energy = energy_if_gaussian(config, code);
    plan->ldpc = own;
    plan->n_frames = (BITS_FACTOR * n_bits - 1) / code->coded->length + 1;
    ll_add_statistic(config, "histograms", own->graph.n_groups * N_BINS + N_QUALITY_SUMS);
    return true;
}
