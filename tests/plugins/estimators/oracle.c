#include "plugins/estimators/oracle.h"

#include "core/support/toys.h"

static size_t n_oracles; /* configured so far: one for each user, in order */

typedef struct oracle_plan {
    double deviation;
    size_t contradicted, number;
} oracle_plan;

static ll_status configure_sender(ll_config *config) {
    const ll_port *data = config->host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    config->host->output(config, LL_PORT_DATA, LL_BITS, data->length, 0);
    config->host->offer(config, "oracle", data);
    return LL_OK;
}

static ll_status send_bits(ll_worker *worker, const ll_work *work) {
    (void)worker;
    memcpy(work->outputs[0]->data, work->inputs[0]->data, work->inputs[0]->count);
    return LL_OK;
}

static ll_status configure_oracle(ll_config *config) {
    const ll_host *host = config->host;
    const size_t n_bits = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0)->length;
    host->input(config, LL_PORT_CODED, LL_BITS, 0, 0);
    host->output(config, LL_PORT_DATA, LL_LLRS, n_bits, 0);
    host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, n_bits, 0)->flags = LL_OPTIONAL;
    oracle_plan *plan = test_memory(1, sizeof *plan);
    *plan = (oracle_plan){ll_member(config->parameters, "deviation")->real,
                          count_of(config, "contradicted"), ++n_oracles};
    config->plan = plan;
    config->scratch_bytes = n_bits * sizeof(float);
    return LL_OK;
}

static ll_status tell(ll_worker *worker, const ll_work *work) {
    const oracle_plan *plan = worker->plan;
    const size_t n_bits = work->inputs[0]->count;
    const uint8_t *sent = work->inputs[1]->data;
    float *noise = worker->scratch;
    float *extrinsic = work->outputs[1]->data;
    memcpy(work->outputs[0]->data, work->inputs[0]->data, n_bits * sizeof(float));
    worker->host->draw_frame(worker->host, worker->stream, LL_DRAW_NORMAL, work->first_frame, 0,
                             n_bits, noise);
    for (size_t i = 0; extrinsic && i < n_bits; i++) {
        const bool is_contradicted = i + 1 == plan->contradicted && plan->number == n_oracles;
        const double llr = plan->deviation * (plan->deviation / 2 + noise[i]);
        extrinsic[i] = (float)((sent[i] ? -llr : llr) * (is_contradicted ? -0.25 : 1));
    }
    return LL_OK;
}

static const ll_component components[] = {
    TOY("encoder", "oracle", LL_ROLE_TRANSMIT, .receivers = LL_NAMES("decoder: oracle"),
        .offers = "oracle", .configure = configure_sender, .process = send_bits),
    TOY("decoder", "oracle", LL_ROLE_RECEIVE, .traits = LL_GIVES_EXTRINSIC, .undoes = "oracle",
        .parameters = LL_TABLE(TOY_PARAMETER("deviation", .type = LL_REAL),
                               TOY_PARAMETER("contradicted", .preset = "0")),
        .configure = configure_oracle, .process = tell)};

const char *oracle_yaml(oracle_link link) {
    static bool is_added;
    for (size_t i = 0; !is_added && i < LL_COUNT(components); i++) {
        add_component(&components[i]);
    }
    is_added = true;
    const size_t n = link.frames ? link.frames : 64;
    return text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\nenergy: nominal\n"
                   "iterate: {passes: %zu}\nchain: [source: {bits: %zu, users: %zu}, %s, encoder: "
                   "oracle, %s, %s, decoder: {deviation: %g, contradicted: %zu}]",
                   link.ebn0_db, n, n, link.passes ? link.passes : 2, link.bits ? link.bits : 120,
                   link.users ? link.users : 1, tap_of("transmit", "bits", "data", n), link.stages,
                   tap_of("receive", "llrs", "data", n), link.deviation, link.contradicted);
}

const ll_result *run_oracle(oracle_link link) {
    return run_point(oracle_yaml(link));
}

/* The scale maximises the likelihood of the bits. Its standard error is from the frames' scores. */
static measured best_scale(void) {
    const tapped_port *llrs = tapped("llrs");
    const float *bits = tapped("bits")->values;
    measured scale = {1, 0};
    for (int step = 0; step < 4; step++) {
        tally scores = {0};
        double curvature = 0;
        for (size_t frame = 0; frame < llrs->n_frames; frame++) {
            double score = 0;
            for (size_t i = frame * llrs->n_values; i < (frame + 1) * llrs->n_values; i++) {
                const double right = bits[i] > 0 ? -llrs->values[i] : llrs->values[i];
                const double doubt = 1 / (1 + exp(scale.value * right));
                score += right * doubt;
                curvature += right * right * doubt * (1 - doubt);
            }
            add_sample(&scores, score);
        }
        scale = (measured){scale.value + scores.sum / curvature, sqrt(scores.squares) / curvature};
    }
    return scale;
}

void assert_best_scale_is(double expected, double slack) {
    assert_agree(best_scale(), (measured){expected, 0}, slack, slack + 0.12);
}

void assert_extrinsic(oracle_link link) {
    run_oracle(link);
    const tapped_port *before = tapped("llrs");
    for (link.contradicted = 1; link.contradicted <= before->n_values; link.contradicted += 59) {
        run_oracle(link);
        double own = 0;
        double others = 0;
        for (size_t i = 0; i < before->n_frames * before->n_values; i++) {
            const double change = fabsf(tapped("llrs")->values[i] - before->values[i]);
            double *most = i % before->n_values + 1 == link.contradicted ? &own : &others;
            *most = fmax(*most, change);
        }
        ck_assert_double_lt(own, 1e-3);
        ck_assert_double_gt(others, 0.03);
    }
}
