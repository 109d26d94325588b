/* Among bits whose LLR is near L, the share of errors should be 1 / (1 + e^|L|).
 *
 * Many receivers are inexact by design, so most deviations are only measured. A fault is the wrong
 * sign, or a scale far off where the stage had all that it takes to be exact. */
#include "conformance/conformance.h"

#include <math.h>

enum {
    LEAST_ERRORS = 400,
    MOST_POINTS = 8,
    MOST_ITERATIONS = 40
};

static const double step_db = 3;
static const double certain = 60; /* stands in for any larger LLR */
static const double high_llr = 4;
static const double tolerated_deviations = 5;
static const double faulty_scale = 1.35; /* or its inverse: the usual slips are √2 and 2 */

/* LLRs with the sign that makes a right one positive. */
typedef struct sample {
    size_t n_frames, n_values;
    float *agreements;
    size_t n_wrong, n_right, n_finite;
    double db;
} sample;

/* Errors seen less errors promised, each with a weight. */
typedef struct surplus {
    double sum, promised, if_independent, deviation;
} surplus;

/* The bits that the stage gives LLRs of, or NULL. One that undoes nothing keeps those before it. */
static const ll_signal *bits_behind(const ll_instance *instance) {
    const ll_signal *llrs = ll_data_output(instance);
    const ll_signal *bits = ll_data_input(instance->partner ? instance->partner : instance);
    if (!llrs || !bits) {
        return NULL;
    }
    if (!instance->partner && instance->stage->serves_loop) {
        return bits_behind(instance->previous);
    }
    const bool fits =
        bits->port.type == LL_BITS && bits->port.length * ll_port_width(&bits->port) ==
                                          llrs->port.length * ll_port_width(&llrs->port);
    return fits ? bits : NULL;
}

/* The first LLRs that depend on the stage, and the bits that they are of. A detector's LLRs are
 * judged after the demodulator has passed them on. */
static size_t find_llrs(const ll_bench *bench, const ll_signal **llrs, const ll_signal **bits) {
    bool has_seen_llrs = false;
    for (size_t i = bench->stage; i < bench->variant->n_nodes; i++) {
        const ll_instance *instance = bench->variant->instances[i];
        *llrs = ll_data_output(instance);
        if (*llrs && (*llrs)->port.type == LL_BITS) {
            break;
        }
        if (*llrs && (*llrs)->port.type == LL_LLRS) {
            *bits = bits_behind(instance);
            has_seen_llrs = true;
            if (*bits) {
                return i;
            }
        }
    }
    if (has_seen_llrs) {
        ll_conclude(LL_CHECK_SKIPPED, "the LLRs are of no bits that a partner took\ngive the stage "
                                      "that puts them out an .undoes");
    }
    ll_conclude_moot();
}

static sample sample_at(const ll_bench *bench, double db, const ll_signal *llrs,
                        const ll_signal *bits) {
    const ll_play play = {
        .db = db, .n_frames = ll_bench_sample_frames(bench), .keeps_values = true};
    const ll_recording *r = ll_record_play(bench, play);
    const ll_tape *received = ll_tape_of(r, llrs);
    const float *sent = ll_tape_of(r, bits)->values;
    sample s = {play.n_frames, received->n_values, received->values, .db = db};
    for (size_t i = 0; i < s.n_frames * s.n_values; i++) {
        s.agreements[i] *= sent[i];
        s.n_wrong += s.agreements[i] < 0;
        s.n_right += s.agreements[i] > 0;
        s.n_finite += isfinite(s.agreements[i]) && s.agreements[i] != 0;
    }
    return s;
}

/* Weighted by |L|, which is the sum that a wrong scale moves most; or else of high LLRs alone.
 * Bits of a frame may share their fading, so the deviation comes from the spread between frames. */
static surplus surplus_of(const sample *s, double scale, bool of_high_llrs) {
    surplus total = {0};
    double squares = 0;
    for (size_t frame = 0; frame < s->n_frames; frame++) {
        double sum = 0;
        for (size_t i = frame * s->n_values; i < (frame + 1) * s->n_values; i++) {
            const double size = fmin(scale * fabs((double)s->agreements[i]), certain);
            const double weight = of_high_llrs ? size >= high_llr : size;
            const double promised = 1 / (1 + exp(size));
            sum += weight * ((s->agreements[i] < 0) - promised);
            total.promised += weight * promised;
            total.if_independent += weight * weight * promised * (1 - promised);
        }
        total.sum += sum;
        squares += sum * sum;
    }
    squares -= total.sum * total.sum / (double)s->n_frames;
    total.deviation = sqrt(fmax(squares, total.if_independent) + 1);
    return total;
}

/* The likeliest scale, by Newton's method on its logarithm, with *tolerance as a share of it. */
static double best_scale(const sample *s, double *tolerance) {
    double scale = 1;
    double step = 1;
    for (size_t i = 0; i < MOST_ITERATIONS && fabs(step) > 2e-3; i++) {
        const surplus slope = surplus_of(s, scale, false);
        step = fmin(fmax(-slope.sum / slope.if_independent, -0.5), 0.5);
        scale *= exp(step);
        *tolerance = 0.005 + tolerated_deviations * slope.deviation / slope.if_independent;
    }
    return scale;
}

static bool has_chosen_options(const ll_value *values) {
    bool found = false;
    for (size_t i = 0; i < values->n_items; i++) {
        const ll_value *value = values->items[i];
        found |= value->written && !(ll_checked_of(value)->parameter->flags & LL_REQUIRED);
    }
    return found;
}

/* Decoders and estimators approximate, a channel of samples may surprise its receiver, and an
 * option may ask for a coarser one. */
static bool should_be_exact(const ll_bench *bench, size_t giver) {
    const ll_instance *own = bench->instance;
    if (own->component->role == LL_ROLE_CHANNEL) {
        return giver == bench->stage;
    }
    if (!own->partner || own->partner->component->role != LL_ROLE_TRANSMIT ||
        ll_bench_takes_llrs(bench) || has_chosen_options(&bench->values->value)) {
        return false;
    }
    size_t sender = 0;
    while (bench->variant->instances[sender] != own->partner) {
        sender++;
    }
    return ll_bench_is_plain(bench, sender, giver);
}

static _Noreturn void judge(const ll_bench *bench, const sample *s, size_t giver) {
    double tolerance = 0;
    const double scale = best_scale(s, &tolerance);
    const surplus high = surplus_of(s, 1, true);
    const char *measured = ll_trial_text(
        "%sthe LLRs fit their errors best when multiplied by %.2f ± %.2f",
        isnan(s->db) ? "" : ll_trial_text("at %g dB, ", s->db), scale, scale * tolerance);
    if (fabs(log(scale)) > fmax(log(faulty_scale), 2 * tolerance) &&
        should_be_exact(bench, giver)) {
        ll_conclude(LL_CHECK_FAILED,
                    "%s\nan LLR is ln(P(0)/P(1)). N0 and \"variance\" are of complex noise, with "
                    "half on each real part: for y = ±1 + noise, it is 4 y / N0",
                    measured);
    }
    if (fabs(log(scale)) <= tolerance && fabs(high.sum) <= tolerated_deviations * high.deviation) {
        ll_conclude(LL_CHECK_PASSED, "%s", measured);
    }
    ll_conclude(LL_CHECK_REMARK,
                "%s; those from %g up promise %.0f errors, and have %.0f\nan inexact receiver may "
                "do that, but it costs a log-MAP decoder after it",
                measured, high_llr, high.promised, high.promised + high.sum);
}

static bool is_inverted(const sample *s) {
    return s->n_wrong >= LEAST_ERRORS && s->n_wrong > s->n_right + s->n_right / 4;
}

void ll_try_calibration(const void *c) {
    const ll_bench bench = ll_bench_wire(c, ((const ll_case *)c)->context->isa, NULL);
    const ll_signal *llrs = NULL;
    const ll_signal *bits = NULL;
    if (bench.instance->component->role == LL_ROLE_TRANSMIT) {
        ll_conclude_moot();
    }
    const size_t giver = find_llrs(&bench, &llrs, &bits);
    const ll_stage *stage = bench.instance->stage;
    if (stage->loop && stage->loop->decoder && !stage->serves_loop && ll_bench_takes_llrs(&bench)) {
        ll_conclude(LL_CHECK_SKIPPED,
                    "a detector's LLRs depend on one another, which would pass for "
                    "its fault\ngive a --pipeline without \"iterate\"");
    }
    sample s = sample_at(&bench, bench.db, llrs, bits);
    for (size_t i = 1; i < MOST_POINTS && s.n_wrong < LEAST_ERRORS &&
                       ll_bench_takes_point(&bench, s.db - step_db);
         i++) {
        s = sample_at(&bench, s.db - step_db, llrs, bits);
    }
    if (is_inverted(&s) && ll_bench_takes_llrs(&bench)) {
        ll_conclude(LL_CHECK_SKIPPED, "most LLRs have the wrong sign, perhaps on its input too\n"
                                      "see the round trip, of the stages before it too");
    }
    if (is_inverted(&s)) {
        ll_conclude(LL_CHECK_FAILED,
                    "%zu of %zu LLRs have the wrong sign\nbit 0 is sent as +1, and an LLR is "
                    "ln(P(0)/P(1))",
                    s.n_wrong, s.n_frames * s.n_values);
    }
    if (s.n_wrong == 0 && s.n_finite == 0 && s.n_right > 0) {
        ll_conclude(LL_CHECK_PASSED, "each LLR is 0, or infinite and right");
    }
    if (s.n_wrong < LEAST_ERRORS) {
        ll_conclude(LL_CHECK_SKIPPED,
                    "%zu wrong bits are too few to measure it\ngive a --pipeline with more noise "
                    "or longer frames",
                    s.n_wrong);
    }
    judge(&bench, &s, giver);
}
