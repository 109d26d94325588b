/* Union bounds on maximum-likelihood decoding. With P(d) the chance to prefer a word at distance d,
 * FER <= sum of P(d) over all other words, and BER <= the same with each weighed by its share of
 * wrong data bits. For a convolutional code, the sums need only its single error events. For a
 * concatenated code, the mean over all interleavers gives a bound, and the light words of the
 * actual interleaver give the floor that it approaches. */
#include "analyses/pairwise.h"
#include "analyses/weights.h"

#include <math.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "max_distance", .min = 1, .max = LL_MAX_PAIRWISE_DISTANCE,
                 .help = "The heaviest words that count. Unless given, 20 over the code's rate."),
    LL_PARAMETER(.name = "max_weight", .preset = "20", .min = 1, .max = 40,
                 .help = "The most ones that a word may have among the interleaved bits. If "
                         "written, it also limits those among a single code's data."),
    LL_PARAMETER(.name = "span", .preset = "8", .min = 0, .max = LL_MAX_PAIRWISE_DISTANCE,
                 .help = "The search of the actual interleaver keeps words up to this much heavier "
                         "than the lightest."),
    LL_PARAMETER(.name = "effort", .type = LL_REAL, .preset = "5e8", .min = 1e3, .max = 1e15,
                 .help = "Trellis steps that the search may take; some 1e8 a second."),
    NULL};

static const ll_table_form rates_table = {.size = sizeof(ll_table_form),
                                          .name = "rates",
                                          .title = "Bounds on the error rates",
                                          .columns = LL_NAMES("ebn0_db", "ber", "fer"),
                                          .use = LL_TABLE_ERROR_RATES};
static const ll_table_form spectrum_table = {.size = sizeof(ll_table_form),
                                             .name = "spectrum",
                                             .title =
                                                 "Words by their weight, and the data ones in them",
                                             .columns = LL_NAMES("weight", "words", "data_ones"),
                                             .use = LL_TABLE_PRINTED};

static const ll_table_form events_table = {
    .size = sizeof(ll_table_form),
    .name = "events",
    .title = "Error events for each step of the trellis, far from the frame's start",
    .columns = LL_NAMES("weight", "events", "data_ones"),
    .use = LL_TABLE_PRINTED};

typedef struct bound_plan {
    const ll_code *code;
    coding_channel channel;
    size_t most_sent;
    search_limits limits;
} bound_plan;

static void add_rates(ll_inquiry *inquiry, const char *series, const spectrum *found) {
    const bound_plan *plan = inquiry->plan;
    const ll_pairwise *pairwise = plan->channel.pairwise;
    for (size_t i = 0; i < inquiry->n_points; i++) {
        double ber = 0;
        double fer = 0;
        for (size_t d = 0; d <= found->most; d++) {
            const double error =
                found->words[d] > 0 ? pairwise->error(pairwise, inquiry->points[i], d) : 0;
            ber += found->data_weights[d] / (double)plan->code->data->length * error;
            fer += found->words[d] * error;
        }
        inquiry->add_row(inquiry, &rates_table, series,
                         (double[]){inquiry->points[i]->ebn0_db, fmin(ber, 0.5), fmin(fer, 1)});
    }
}

static void add_weights(ll_inquiry *inquiry, const ll_table_form *table, const char *series,
                        const spectrum *found) {
    for (size_t d = 0; d <= found->most; d++) {
        if (found->words[d] > 0) {
            inquiry->add_row(inquiry, table, series,
                             (double[]){(double)d, found->words[d], found->data_weights[d]});
        }
    }
}

/* Gives the least weight, or SIZE_MAX without words. */
static size_t add_spectrum(ll_inquiry *inquiry, const char *series, const char *rates,
                           const spectrum *found) {
    size_t least = SIZE_MAX;
    for (size_t d = found->most + 1; d-- > 0;) {
        least = found->words[d] > 0 ? d : least;
    }
    if (least != SIZE_MAX) {
        add_rates(inquiry, rates, found);
    }
    add_weights(inquiry, &spectrum_table, series, found);
    return least;
}

static ll_status add_floor(ll_inquiry *inquiry, const weighed_code *code) {
    const bound_plan *plan = inquiry->plan;
    spectrum found;
    size_t complete_to = 0;
    if (!start_spectrum(inquiry, plan->most_sent, &found) ||
        !search_low_weights(inquiry, code, plan->limits, &found, &complete_to)) {
        return LL_BAD_INPUT;
    }
    const size_t least = add_spectrum(inquiry, "this interleaver", "floor", &found);
    if (least != SIZE_MAX) {
        inquiry->remark(inquiry, "The lightest word found with this interleaver has weight %zu.",
                        least);
        inquiry->caveat(inquiry, "The floor counts only the light words that a search has found.");
    }
    inquiry->remark(
        inquiry, "The search covered all words up to weight %zu with up to %zu interleaved ones%s.",
        found.most, complete_to,
        complete_to < plan->limits.most_linked ? "; \"effort\" takes it further" : "");
    return LL_OK;
}

static ll_status run(ll_inquiry *inquiry) {
    const bound_plan *plan = inquiry->plan;
    const ll_code *code = plan->code;
    if (plan->channel.obstacle) {
        return inquiry->decline(
            inquiry,
            "no bound describes this chain: %s\nthere are bounds for BPSK over "
            "awgn or independent fading with known gains and mrc, QPSK over "
            "awgn, bsc, bec, and gilbert-elliott with a known state or hard output",
            plan->channel.obstacle);
    }
    weighed_code weighed;
    spectrum mean;
    spectrum per_step;
    const size_t most_linked = plan->limits.most_linked;
    if (!weigh_code(inquiry, code, plan->channel.copies, &weighed) ||
        !start_spectrum(inquiry, plan->most_sent, &mean) ||
        !start_spectrum(inquiry, plan->most_sent, &per_step) ||
        !(code->second ? average_spectrum(inquiry, &weighed, most_linked, &mean)
                       : event_spectrum(inquiry, &weighed, most_linked, &mean, &per_step))) {
        return LL_BAD_INPUT;
    }
    if (add_spectrum(inquiry, code->second ? "all interleavers" : "", "union bound", &mean) ==
        SIZE_MAX) {
        return inquiry->refuse(inquiry,
                               "the code has no word within these limits\nraise max_distance, "
                               "which is %zu, or max_weight",
                               plan->most_sent);
    }
    add_weights(inquiry, &events_table, "", &per_step);
    if (most_linked == SIZE_MAX) {
        inquiry->remark(inquiry, "The union bound counts single error events up to weight %zu.",
                        mean.most);
    } else {
        inquiry->remark(inquiry, "The union bound %s up to weight %zu with up to %zu %s ones.",
                        code->second ? "is the mean over all interleavers, and counts words"
                                     : "counts single error events",
                        mean.most, most_linked, code->second ? "interleaved" : "data");
    }
    inquiry->caveat(inquiry,
                    "The union bound is for maximum-likelihood decoding%s, leaves out heavy words, "
                    "and means little before the floor.",
                    code->second ? " and the mean interleaver" : "");
    if (plan->channel.pairwise->caveat) {
        inquiry->caveat(inquiry, "%s", plan->channel.pairwise->caveat);
    }
    return code->second && code->permutation->order ? add_floor(inquiry, &weighed) : LL_OK;
}

static ll_status configure(ll_config *config) {
    static const ll_analysis offered = {sizeof offered, run, .is_thread_safe = true};
    const ll_value *values = config->parameters;
    bound_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    const ll_code *code = config->partner;
    coding_channel channel;
    if (!plan || !find_coding_channel(config, code, &channel)) {
        return LL_BAD_INPUT;
    }
    (void)config->host->find(config, LL_INVERSION_ID); /* inverted outputs change no distance */
    double n_sent = 0;
    for (size_t i = 0; !channel.obstacle && i < ll_code_length(code); i++) {
        n_sent += channel.copies[i];
    }
    const ll_value *most_linked = ll_member(values, "max_weight");
    const ll_value *most = ll_member(values, "max_distance");
    const double usual_most =
        fmin(round(20 * n_sent / (double)code->data->length), LL_MAX_PAIRWISE_DISTANCE);
    *plan = (bound_plan){
        code,
        channel,
        (size_t)(most->present ? most->real : usual_most),
        {code->second || most_linked->written ? (size_t)most_linked->integer : SIZE_MAX,
         (size_t)ll_member(values, "span")->integer, ll_member(values, "effort")->real}};
    config->plan = plan;
    config->host->offer(config, LL_ANALYSIS_ID, &offered);
    return LL_OK;
}

static const ll_component analysis = {
    .size = sizeof(ll_component),
    .kind = LL_KIND_ANALYSIS,
    .type = "bound",
    .summary = "Weight spectrum, union bound and error floor of a code built from trellises",
    .version = "2",
    .role = LL_ROLE_ANALYSIS,
    .parameters = parameters,
    .replaces = LL_NAMES(LL_PARALLEL_CODE_ID, LL_SERIAL_CODE_ID, LL_SINGLE_CODE_ID),
    .configure = configure};

LL_MODULE(&analysis);
