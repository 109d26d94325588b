/* What the best code could do in the place of the chain's own, with the same data bits, symbols and
 * energy. Capacity is the limit for endless frames. The normal approximation, the meta-converse and
 * the random-coding union bound are for frames of the chain's own length. */
#include "analyses/capacity.h"
#include "analyses/finite_length.h"
#include "analyses/roots.h"

#include <linkloom/analysis.h>

static const ll_table_form rates_table = {.size = sizeof(ll_table_form),
                                          .name = "rates",
                                          .title = "Limits on the error rates",
                                          .columns = LL_NAMES("ebn0_db", "ber", "fer"),
                                          .use = LL_TABLE_ERROR_RATES};
/* The limits of a long frame may fall from 1 to nothing between two points of the pipeline, or
 * before the first. So the figures also get these. */
static const ll_table_form required_table = {.size = sizeof(ll_table_form),
                                             .name = "required",
                                             .title = "The Eb/N0 at which a limit has a given FER",
                                             .columns = LL_NAMES("ebn0_db", "ber", "fer"),
                                             .use = LL_TABLE_CURVES};
static const double given_fers[] = {0.5,  0.3,  0.2,  0.1,  0.03, 1e-2,
                                    3e-3, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7};

typedef struct finite_limit {
    const char *series;
    double (*fer)(code_size code, double snr);
} finite_limit;

static const finite_limit finite_limits[] = {{"normal approximation", normal_approximation},
                                             {"meta-converse", meta_converse},
                                             {"rcu", random_coding_union}};

typedef struct limits_plan {
    const ll_alphabet *alphabet;
    const ll_medium *medium;
    const ll_waveform *waveform; /* NULL without a spreader */
    constellation shape;
} limits_plan;

static const char *obstacle_in_spreader(const limits_plan *plan) {
    const ll_waveform *waveform = plan->waveform;
    if (!LL_HAS(ll_waveform, waveform, blocks_per_symbol) || !waveform->blocks_per_symbol) {
        return "the spreader does not say how it sends a symbol";
    }
    return plan->medium->fades && waveform->blocks_per_symbol > 1
               ? "the gains change within a spread symbol"
               : NULL;
}

static double bits_per_symbol(const ll_inquiry *inquiry) {
    const limits_plan *plan = inquiry->plan;
    return (double)inquiry->n_bits / (double)plan->alphabet->n_symbols;
}

/* Why the link has no capacity that is known here, or NULL. */
static const char *obstacle_in(ll_inquiry *inquiry) {
    const limits_plan *plan = inquiry->plan;
    if (!plan->alphabet || !plan->medium || isnan(inquiry->points[0]->n0)) {
        return "it knows the capacity only of a modulator's points over a channel with noise, and "
               "with any blocks concatenated before them";
    }
    const char *doubt = inquiry->doubt_channel(inquiry, LL_NAMES(LL_WAVEFORM_ID));
    if (doubt) {
        return doubt;
    }
    if (!plan->shape.n_sets) {
        return "the modulator has too many points";
    }
    if (plan->medium->fades && plan->medium->doppler == 0) {
        return "with doppler 0 a frame has one gain, so every code loses the frames in deep fades";
    }
    if (bits_per_symbol(inquiry) >= (double)plan->shape.symbol_bits) {
        return "its rate is not below 1, so every Eb/N0 leaves some errors";
    }
    return plan->waveform ? obstacle_in_spreader(plan) : NULL;
}

/* The Eb/N0 in dB at which N0 is 1. It holds all that the chain spends on a data bit. */
static double energy_per_bit_db(const ll_inquiry *inquiry) {
    return inquiry->points[0]->ebn0_db + 10 * log10(inquiry->points[0]->n0);
}

static double capacity_db(const ll_inquiry *inquiry) {
    const limits_plan *plan = inquiry->plan;
    const double n0 = noise_at_capacity(&plan->shape, plan->medium, bits_per_symbol(inquiry));
    return energy_per_bit_db(inquiry) - 10 * log10(n0);
}

static void name_capacity(const ll_inquiry *inquiry, char *name, size_t name_bytes) {
    const limits_plan *plan = inquiry->plan;
    const ll_medium *medium = plan->medium;
    const char *channel = !medium->fades             ? "AWGN"
                          : medium->n_paths > 1      ? "all paths combined"
                          : medium->nakagami_m > 0   ? "Nakagami fading"
                          : medium->steady_share > 0 ? "Rice fading"
                                                     : "Rayleigh fading";
    char antennas[40] = "";
    if (medium->n_antennas > 1) {
        (void)snprintf(antennas, sizeof antennas, ", %zu antennas", medium->n_antennas);
    }
    (void)snprintf(name, name_bytes, "capacity at rate %.3g, %s over %s%s%s",
                   bits_per_symbol(inquiry) / (double)plan->shape.symbol_bits, plan->shape.name,
                   channel, antennas, plan->waveform ? ", one user" : "");
}

static double find_limit(ll_inquiry *inquiry, char *name, size_t name_bytes) {
    if (obstacle_in(inquiry)) {
        return NAN;
    }
    name_capacity(inquiry, name, name_bytes);
    return capacity_db(inquiry);
}

typedef struct curve {
    const finite_limit *limit;
    code_size code;
    double snr_at_0_db; /* of one bit as sent, where Eb/N0 is 0 dB */
    double wanted_fer;
} curve;

static double fer_at(const curve *c, double db) {
    return c->limit->fer(c->code, c->snr_at_0_db * pow(10, db / 10));
}

static double margin_at(const void *context, double db) {
    const curve *c = context;
    return log(c->wanted_fer / fmax(fer_at(c, db), 1e-300));
}

enum {
    N_GIVEN_FERS = sizeof given_fers / sizeof *given_fers
};

static const double reach_db = 12;

/* First the Eb/N0 for each given FER, and then the FER at each point. */
typedef struct curve_values {
    const ll_inquiry *inquiry;
    curve c;
    double near_db;
    double *values;
} curve_values;

static void find_value(void *context, size_t index) {
    const curve_values *v = context;
    curve c = v->c;
    if (index < N_GIVEN_FERS) {
        c.wanted_fer = given_fers[index];
        v->values[index] =
            root_between(margin_at, &c, v->near_db - reach_db, v->near_db + reach_db, 1e-4);
    } else {
        v->values[index] = fer_at(&c, v->inquiry->points[index - N_GIVEN_FERS]->ebn0_db);
    }
}

static bool add_curve(ll_inquiry *inquiry, curve c, double near_db) {
    const size_t n_values = N_GIVEN_FERS + inquiry->n_points;
    curve_values v = {inquiry, c, near_db, inquiry->allocate(inquiry, n_values, sizeof(double))};
    if (!v.values) {
        return false;
    }
    inquiry->share_out(inquiry, n_values, find_value, &v);
    for (size_t i = 0; i < inquiry->n_points; i++) {
        inquiry->add_row(inquiry, &rates_table, c.limit->series,
                         (double[]){inquiry->points[i]->ebn0_db, NAN, v.values[N_GIVEN_FERS + i]});
    }
    double low_db = near_db - reach_db;
    for (size_t i = 0; i < N_GIVEN_FERS; i++) {
        if (v.values[i] > low_db && v.values[i] < near_db + reach_db) {
            low_db = v.values[i];
            inquiry->add_row(inquiry, &required_table, c.limit->series,
                             (double[]){low_db, NAN, given_fers[i]});
        }
    }
    return true;
}

static bool add_finite_limits(ll_inquiry *inquiry, double near_db) {
    const limits_plan *plan = inquiry->plan;
    const double symbol_bits = (double)plan->shape.symbol_bits;
    const code_size code = {(double)plan->alphabet->n_symbols * symbol_bits,
                            (double)inquiry->n_bits};
    if (plan->medium->fades || !plan->shape.is_antipodal) {
        inquiry->remark(inquiry, "No limits for this length: they are for BPSK or QPSK over AWGN.");
        return true;
    }
    if (code.k < LEAST_DATA_BITS || code.n - code.k < LEAST_CHECK_BITS) {
        inquiry->remark(inquiry,
                        "No limits for this length: they need %d data bits and %d check bits.",
                        LEAST_DATA_BITS, LEAST_CHECK_BITS);
        return true;
    }
    const double energy = plan->shape.energy * received_power(plan->medium) / symbol_bits;
    const double snr_at_0_db = energy / pow(10, energy_per_bit_db(inquiry) / 10);
    for (size_t i = 0; i < sizeof finite_limits / sizeof *finite_limits; i++) {
        if (!add_curve(inquiry, (curve){&finite_limits[i], code, snr_at_0_db, 0}, near_db)) {
            return false;
        }
    }
    inquiry->remark(inquiry,
                    "With %.0f data bits in %.0f sent, no code beats the meta-converse, and some "
                    "code reaches the rcu.",
                    code.k, code.n);
    return true;
}

static ll_status run(ll_inquiry *inquiry) {
    const limits_plan *plan = inquiry->plan;
    char name[128];
    const double db = find_limit(inquiry, name, sizeof name);
    if (isnan(db)) {
        const char *obstacle = obstacle_in(inquiry);
        return inquiry->decline(inquiry,
                                "no limit describes this chain: %s\nthere are limits for a code "
                                "with any modulator, over awgn or fading that changes in a frame",
                                obstacle ? obstacle : "its rate is too close to 0 or 1");
    }
    inquiry->add_row(inquiry, &rates_table, "capacity", (double[]){db, NAN, 1});
    inquiry->add_row(inquiry, &rates_table, "capacity", (double[]){db, 0, 0});
    inquiry->remark(inquiry, "The %s: Eb/N0 %.3f dB.", name, db);
    if (!add_finite_limits(inquiry, db)) {
        return LL_BAD_INPUT;
    }
    if (plan->medium->fades && plan->medium->doppler > 0) {
        inquiry->caveat(inquiry, "Only frames that span many fades can come near the capacity.");
    }
    if (plan->medium->n_paths > 1) {
        inquiry->caveat(inquiry, "The capacity takes a receiver that gathers every path without "
                                 "interference, so it may be out of reach.");
    }
    if (plan->waveform) {
        inquiry->caveat(inquiry,
                        "The limits leave out other users, who can only make the link worse.");
    }
    return LL_OK;
}

static ll_status configure(ll_config *config) {
    static const ll_analysis offered = {sizeof offered, run, .is_thread_safe = true};
    static const ll_limit_finder finder = {sizeof finder, find_limit};
    const ll_host *host = config->host;
    limits_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    *plan = (limits_plan){.alphabet = host->find(config, LL_ALPHABET_ID),
                          .medium = host->find(config, LL_MEDIUM_ID),
                          .waveform = host->find(config, LL_WAVEFORM_ID)};
    if (plan->alphabet && !read_constellation(config, plan->alphabet, &plan->shape)) {
        return LL_BAD_INPUT;
    }
    config->plan = plan;
    host->offer(config, LL_ANALYSIS_ID, &offered);
    host->offer(config, LL_LIMIT_FINDER_ID, &finder);
    return LL_OK;
}

static const ll_component analysis = {
    .size = sizeof(ll_component),
    .kind = LL_KIND_ANALYSIS,
    .type = "limits",
    .summary = "Capacity, and the error rates of the best code of the same length and rate",
    .version = "1",
    .role = LL_ROLE_ANALYSIS,
    .replaces = LL_NAMES(LL_SINKS_ID),
    .configure = configure};

LL_MODULE(&analysis);
