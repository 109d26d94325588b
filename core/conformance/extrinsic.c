/* In a loop, no stage may tell another what that one has just told it. The echo would pass for new
 * evidence, and the loop would grow sure of its own errors.
 *
 * So one value of each frame is set high in one run and low in another, and the answer at the same
 * place must stay as it is. A way back also gets LLRs of known quality, and must keep that. */
#include "conformance/conformance.h"

#include <math.h>
#include <stdlib.h>

enum {
    LEAST_FRAMES = 16
};

static const float llr_swing = 1.5F; /* either way */
static const float sample_swing = 0.5F;
static const float least_variance = 1e-3F; /* so that a mean counts in full */
static const double negligible_echo = 0.02;
static const double faulty_echo = 0.5;
static const float test_llr = 2.5F;
static const double faulty_ratio = 1.35;
static const double tolerated_deviations = 5;

/* A value that is changed in the first pass, and where an answer to it may come. */
typedef struct exchange {
    const ll_signal *told, *told_variance;
    const ll_signal *answer, *answer_gain;
    size_t answer_pass;
    ll_probe held; /* what is the same in both runs */
} exchange;

/* The change of the answer over that of the value: what most frames reach, and what a tenth do. */
typedef struct echoes {
    double usual, high;
} echoes;

static _Noreturn void conclude_needs_loop(const char *place) {
    ll_conclude(LL_CHECK_SKIPPED,
                "no chain has it %s\ngive a --pipeline with \"iterate\" and two passes or more, "
                "in which it is",
                place);
}

static const ll_loop *loop_of_passes(const ll_instance *instance) {
    const ll_loop *loop = ll_loop_of(instance);
    return loop && loop->decoder && loop->n_turns > 1 ? loop : NULL;
}

static const ll_signal *carried_by(const ll_instance *instance, const char *name) {
    const ll_carried *carried = ll_carried_port(instance, name);
    return carried ? carried->signal : NULL;
}

/* With all memory watched, as this may be the only check that reaches a loop. */
static void play_probed(const ll_bench *bench, const ll_probe *probes, size_t count) {
    ll_set_conditions(
        (ll_conditions){LL_UNWRITTEN, .seeks_stray_writes = true, .seeks_unwritten = true});
    ll_record_play(bench, (ll_play){.db = bench->db,
                                    .n_frames = LL_PROBED_FRAMES,
                                    .seeks_nan = true,
                                    .n_probes = count,
                                    .probes = probes});
}

static ll_probe eraser_of(const ll_signal *llrs) {
    const ll_probe zeros = ll_writer(llrs, 0);
    memset(zeros.values, 0, LL_PROBED_FRAMES * zeros.n_values * sizeof(float));
    return zeros;
}

/* ---- Echoes ---- */

static size_t place_in(const exchange *x, size_t frame) {
    return ll_mix(frame + 1, 1) % ll_smaller(x->told->port.length, x->answer->port.length);
}

static void read_complex(const ll_probe *probe, size_t frame, size_t place, double parts[2]) {
    const float *value = &probe->values[frame * probe->n_values + place * probe->width];
    parts[0] = value[0];
    parts[1] = probe->signal->port.type == LL_COMPLEX_SAMPLES ? (double)value[1] : 0;
}

/* The answers, each over its gain. */
static void ask(const ll_bench *bench, const exchange *x, float value, double answers[][2]) {
    const ll_probe mean = ll_writer(x->told, 0);
    const ll_probe variance = ll_writer(x->told_variance, 0);
    const ll_probe answer = ll_reader(x->answer, x->answer_pass);
    const ll_probe gain = ll_reader(x->answer_gain, x->answer_pass);
    const ll_probe probes[] = {x->held, mean, variance, answer, gain};
    for (size_t frame = 0; frame < LL_PROBED_FRAMES; frame++) {
        const size_t place = place_in(x, frame);
        mean.values[frame * mean.n_values + place * mean.width] = value;
        variance.values[frame * variance.n_values + place * variance.width] = least_variance;
    }
    play_probed(bench, probes, LL_COUNT(probes));
    for (size_t frame = 0; frame < LL_PROBED_FRAMES; frame++) {
        double y[2];
        double g[2] = {1, 0};
        read_complex(&answer, frame, place_in(x, frame), y);
        if (x->answer_gain) {
            read_complex(&gain, frame, place_in(x, frame), g);
        }
        const double power = g[0] * g[0] + g[1] * g[1];
        answers[frame][0] = (y[0] * g[0] + y[1] * g[1]) / power;
        answers[frame][1] = (y[1] * g[0] - y[0] * g[1]) / power;
    }
}

static echoes measure_echoes(const ll_bench *bench, const exchange *x) {
    const float swing = x->told->port.type == LL_LLRS ? llr_swing : sample_swing;
    double high[LL_PROBED_FRAMES][2];
    double low[LL_PROBED_FRAMES][2];
    double slopes[LL_PROBED_FRAMES];
    size_t count = 0;
    ask(bench, x, swing, high);
    ask(bench, x, -swing, low);
    for (size_t i = 0; i < LL_PROBED_FRAMES; i++) {
        slopes[count] = hypot(high[i][0] - low[i][0], high[i][1] - low[i][1]) / 2 / (double)swing;
        count += isnan(slopes[count]) ? 0 : 1;
    }
    if (count < LEAST_FRAMES) {
        ll_conclude(LL_CHECK_SKIPPED, "too few frames get a second pass\ngive a --pipeline with "
                                      "more noise, or without \"stop\"");
    }
    qsort(slopes, count, sizeof *slopes, ll_in_rising_order);
    return (echoes){slopes[count / 4], slopes[count - 1 - count / 10]};
}

/* Stages of cancellation may bring back a little of a mean in some frames. An LLR must not come
 * back anywhere: not even for one of a symbol's bits, or for the systematic bits alone. */
static _Noreturn void judge_echoes(const ll_bench *bench, const exchange *x, const char *told,
                                   const char *answer, const char *hint) {
    const echoes found = measure_echoes(bench, x);
    const bool is_faulty = (x->told->port.type == LL_LLRS ? found.high : found.usual) > faulty_echo;
    const char *measured = ll_trial_text(
        "%s follows %s at the same place, by a factor of up to %.2f", answer, told, found.high);
    if (is_faulty) {
        ll_conclude(LL_CHECK_FAILED, "%s\n%s", measured, hint);
    }
    if (found.high > negligible_echo) {
        ll_conclude(LL_CHECK_REMARK, "%s\nonly a stage that iterates by itself should do that",
                    measured);
    }
    ll_conclude(LL_CHECK_PASSED, "%s does not depend on %s at the same place", answer, told);
}

static const ll_signal *fed_back(const ll_instance *instance, const char *name) {
    while (instance->n_parts) {
        instance = instance->parts[0];
    }
    for (size_t i = 0; i < instance->n_inputs; i++) {
        const ll_input *input = &instance->inputs[i];
        if (input->is_fed_back && strcmp(input->signal->port.name, name) == 0) {
            return input->signal;
        }
    }
    return NULL;
}

static _Noreturn void try_detector(const ll_bench *bench) {
    const ll_instance *own = bench->instance;
    exchange x = {.told = fed_back(own, LL_PORT_EXTRINSIC),
                  .told_variance = fed_back(own, LL_PORT_EXTRINSIC_VARIANCE),
                  .answer = ll_data_output(own),
                  .answer_gain = ll_output_named(own, LL_PORT_GAIN),
                  .answer_pass = 1};
    if (!x.answer) {
        ll_conclude_moot(); /* an estimator tells nothing of the symbols */
    }
    if (!loop_of_passes(own) || !x.told) {
        conclude_needs_loop("in a loop that gives it priors");
    }
    if (x.answer_gain && x.answer_gain->port.length != x.answer->port.length) {
        x.answer_gain = NULL;
    }
    judge_echoes(bench, &x, "its prior", "its output",
                 x.told->port.type == LL_LLRS
                     ? "it hands its prior back: weigh each bit by the priors of the others only, "
                       "or subtract the prior from the result"
                     : "it hands its prior back: cancel the means of the other symbols, but not "
                       "that of the symbol itself");
}

void ll_try_extrinsic(const void *c) {
    const ll_bench bench = ll_bench_wire(c, ((const ll_case *)c)->context->isa, NULL);
    const ll_instance *own = bench.instance;
    const ll_loop *loop = loop_of_passes(own);
    if (!(own->component->traits & LL_GIVES_EXTRINSIC)) {
        try_detector(&bench);
    }
    if (!loop || loop->decoder != own->stage) {
        conclude_needs_loop("as the decoder of a loop");
    }
    /* With all other LLRs erased, nothing can come back through the cycles of a code's graph. */
    const exchange x = {.told = ll_data_input(own),
                        .answer = carried_by(own, LL_PORT_EXTRINSIC),
                        .held = eraser_of(ll_data_input(own))};
    judge_echoes(&bench, &x, "its input", "its extrinsic",
                 "it hands its input back: subtract each LLR that it took from its result for "
                 "that bit");
}

/* ---- The way back ---- */

/* What errors a way back's values have, and what they promise. */
typedef struct errors {
    double seen, promised, squares;
    size_t n_informed;
} errors;

static bool is_of_bits(const ll_signal *signal) {
    return signal && signal->port.type == LL_BITS;
}

/* LLRs of these bits that are wrong just as often as their size says. */
static ll_probe noisy_llrs(const ll_signal *port, const ll_probe *bits) {
    const ll_probe llrs = ll_writer(port, 0);
    const double error_rate = 1 / (1 + exp((double)test_llr));
    for (size_t frame = 0; frame < LL_PROBED_FRAMES; frame++) {
        for (size_t i = 0; i < llrs.n_values; i++) {
            const size_t at = frame * llrs.n_values + i;
            const bool is_wrong = (double)ll_mix(at + 1, 2) * 0x1p-64 < error_rate;
            llrs.values[at] =
                bits->values[frame * bits->n_values + i] * (is_wrong ? -test_llr : test_llr);
        }
    }
    return llrs;
}

static errors count_errors(const ll_probe *given, const ll_probe *variances,
                           const ll_probe *truth) {
    errors total = {0};
    for (size_t frame = 0; frame < LL_PROBED_FRAMES; frame++) {
        for (size_t i = 0; i < ll_smaller(given->n_values, truth->n_values); i++) {
            const double value = given->values[frame * given->n_values + i];
            const double sent = truth->values[frame * truth->n_values + i];
            if (isnan(value) || (value == 0 && !variances->signal)) {
                continue;
            }
            const double seen = variances->signal ? pow(value - sent, 2) : value * sent < 0;
            total.promised +=
                variances->signal
                    ? (double)variances->values[frame * variances->n_values + i / given->width] /
                          (double)given->width
                    : 1 / (1 + exp(fabs(value)));
            total.seen += seen;
            total.squares += seen * seen;
            total.n_informed += value != 0;
        }
    }
    return total;
}

static void judge_errors(errors total, bool are_means) {
    const double excess = fabs(total.seen - total.promised);
    if (!total.n_informed) {
        ll_conclude(LL_CHECK_FAILED, "its way back gives only zeros\nturn the \"extrinsic\" of the "
                                     "stage's output into that of its input");
    }
    if (fabs(log(total.seen / total.promised)) < log(faulty_ratio) ||
        excess < tolerated_deviations * sqrt(total.squares)) {
        return;
    }
    if (are_means) {
        ll_conclude(LL_CHECK_FAILED,
                    "the means from its way back have %.3g times the squared error that their "
                    "variances promise\na bit is 0 with the chance 1 / (1 + e^-L). Use the "
                    "modulator's labels, and give E|x - mean|^2 of both parts together",
                    total.seen / total.promised);
    }
    ll_conclude(LL_CHECK_FAILED,
                "the LLRs from its way back promise %.0f errors, and have %.0f\ndo to them what "
                "the transmit stage does to the bits: keep their order, signs and scale right",
                total.promised, total.seen);
}

/* The bits or symbols that the way back tells of. A demodulator that took LLRs gives LLRs back. */
static const ll_signal *truth_for(const ll_instance *sender, const ll_signal *given) {
    const ll_signal *sent = ll_data_output(sender);
    return given->port.type == LL_LLRS && !is_of_bits(sent) ? ll_data_input(sender) : sent;
}

void ll_try_way_back(const void *c) {
    const ll_bench bench = ll_bench_wire(c, ((const ll_case *)c)->context->isa, NULL);
    const ll_instance *own = bench.instance;
    const ll_instance *sender = own->partner;
    const ll_loop *loop = loop_of_passes(own);
    if (!sender || own->stage->serves_loop || !is_of_bits(ll_data_input(sender))) {
        ll_conclude_moot();
    }
    if (!loop || loop->first == own->stage || loop->decoder == own->stage) {
        conclude_needs_loop("between a stage that takes priors and the decoder");
    }
    const ll_signal *taken = carried_by(own->way_back->previous, LL_PORT_EXTRINSIC);
    const ll_signal *given = carried_by(own->way_back, LL_PORT_EXTRINSIC);
    const bool are_means = given->port.type != LL_LLRS;
    const ll_signal *variances = carried_by(own->way_back, LL_PORT_EXTRINSIC_VARIANCE);
    const ll_probe sent[] = {ll_reader(ll_data_input(sender), 0),
                             ll_reader(truth_for(sender, given), 0)};
    if (taken->port.length > sent[0].n_values ||
        (are_means && (!variances || given->port.type != sent[1].signal->port.type))) {
        ll_conclude(LL_CHECK_FAILED,
                    "its way back does not fit what its partner sent\ngive LLRs of bits, or means "
                    "of the modulator's type with \"" LL_PORT_EXTRINSIC_VARIANCE "\" beside them");
    }
    play_probed(&bench, sent, LL_COUNT(sent));

    /* Copies of a bit may tell of each other, so the stage's own LLRs are erased. */
    const ll_signal *input = ll_data_input(own);
    const ll_probe probes[] = {noisy_llrs(taken, &sent[0]),
                               eraser_of(input->port.type == LL_LLRS ? input : NULL),
                               ll_reader(given, 0), ll_reader(are_means ? variances : NULL, 0)};
    play_probed(&bench, probes, LL_COUNT(probes));
    const exchange x = {.told = input, .answer = given, .held = probes[0]};
    const echoes found = measure_echoes(&bench, &x);
    if (found.high > negligible_echo) {
        ll_conclude(LL_CHECK_FAILED,
                    "its way back follows the stage's own input at the same place by a factor of "
                    "%.2f\nthat came from the detector: leave it out of what goes back there",
                    found.high);
    }
    judge_errors(count_errors(&probes[2], &probes[3], &sent[1]), are_means);
}
