/* LLRs from y = g x + n, where the complex noise n has variance v.
 *
 * Up to a constant, ln p(y | x) is the score 2 Re(conj(g x) y) - |g x|^2, over v. A bit's LLR is
 * the log of the summed likelihoods of the points where it is 0, less that of those where it is 1.
 * Max-log keeps the largest term of each sum. A real y is the real part alone.
 *
 * Hard decisions keep the signs, and all get the size ln((1 - p) / p) of a binary symmetric
 * channel. For BPSK and QPSK over AWGN, p has a closed form. Otherwise it is the frame's expected
 * share of errors. */
#include "modulators/demodulator.h"

#include "modulators/constellation.h"

#include <linkloom/sdk/quantizer.h>

#include <float.h>

const ll_parameter *const demodulator_parameters[] = {
    LL_PARAMETER(.name = "llrs", .type = LL_CHOICE, .preset = "exact",
                 .choices = LL_NAMES("exact", "max-log", "hard"),
                 .help =
                     "max-log weighs only the nearest point with a 0 and the nearest with a 1. "
                     "For BPSK and QPSK that is exact. hard keeps only the nearest point's bits."),
    LL_PARAMETER(.name = "quantize", .type = LL_GROUP,
                 .members =
                     LL_TABLE(LL_PARAMETER(.name = "bits", .flags = LL_REQUIRED, .min = 2,
                                           .max = 22, .help = "The word length, with the sign."),
                              LL_PARAMETER(.name = "fraction", .flags = LL_REQUIRED, .min = -16,
                                           .max = 22, .help = "Bits after the binary point.")),
                 .help = "Rounds LLRs to multiples of 2^-fraction, at most 2^(bits - 1) - 1 of "
                         "them either way."),
    NULL};

enum {
    INPUT_DATA,
    INPUT_GAIN,
    INPUT_VARIANCE
};

/* Bits of a symbol that can be weighed without the others: those of one axis, or else all. */
typedef struct bit_group {
    size_t first, stride, n_bits;
    const point *points; /* what each of its labels adds to the symbol */
} bit_group;

typedef struct demodulator_plan {
    const constellation *shape;
    size_t sample_width, gain_width; /* 1 if real, 2 if complex, 0 if absent */
    bool is_exact, is_hard;
    bool takes_llrs; /* the user's own, in place of samples */
    size_t n_groups;
    bit_group groups[2];
    ll_quantizer quantizer; /* of 0 bits for none */
    float steps_per_unit, top_step;
} demodulator_plan;

/* The ports of one call. */
typedef struct strip {
    const void *samples, *gains, *variances;
    float n0, inverse_n0;
    float awgn_error_rate; /* of a bit of BPSK or QPSK */
    size_t n_symbols, n_llrs;
    void *llrs;
} strip;

#define LL_KERNELS "modulators/demodulator_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* The size of a hard decision may depend on the whole frame, so it works in no strips. */
static size_t step_of(const demodulator_plan *plan, size_t step) {
    return plan->is_hard ? 0 : step;
}

/* Gives the port's width, which is 0 if it is absent. */
static bool take_per_symbol(ll_config *config, const ll_port *port, size_t *width) {
    const constellation *shape = config->partner;
    if (port && port->length && port->length != shape->n_symbols) {
        config->host->refuse(config, NULL,
                             "%zu values arrive on \"%s\", but its modulator sent %zu symbols\nit "
                             "takes one for each symbol: add the stage that gives them so",
                             port->length, port->name, shape->n_symbols);
        return false;
    }
    *width = port && port->length ? ll_port_width(port) : 0;
    return port != NULL;
}

static bool plan_axis(ll_config *config, const constellation *shape, size_t axis,
                      bit_group *group) {
    const size_t n_bits = (shape->symbol_bits + 1 - axis) / 2;
    point *levels = config->host->allocate(config, (size_t)1 << n_bits, sizeof *levels);
    for (size_t label = 0; levels && label >> n_bits == 0; label++) {
        size_t whole_label = 0;
        for (size_t i = 0; i < n_bits; i++) {
            whole_label |= (label >> (n_bits - 1 - i) & 1)
                           << (shape->symbol_bits - 1 - bit_of_axis(shape, axis, i));
        }
        const point x = shape->points[whole_label];
        levels[label] = axis ? (point){0, x.im} : (point){x.re, 0};
    }
    *group = (bit_group){.first = bit_of_axis(shape, axis, 0),
                         .stride = shape->axis_stride,
                         .n_bits = n_bits,
                         .points = levels};
    return levels != NULL;
}

static bool plan_groups(ll_config *config, demodulator_plan *plan) {
    const constellation *shape = plan->shape;
    /* The real part of a rotated symbol mixes its axes. */
    if (shape->grid_unit > 0 && plan->sample_width == 2) {
        plan->n_groups = 2;
        return plan_axis(config, shape, 0, &plan->groups[0]) &&
               plan_axis(config, shape, 1, &plan->groups[1]);
    }
    plan->n_groups = 1;
    plan->groups[0] =
        (bit_group){.stride = 1, .n_bits = shape->symbol_bits, .points = shape->points};
    return true;
}

static void plan_quantizer(ll_config *config, demodulator_plan *plan) {
    const ll_value *quantize = ll_member(config->parameters, "quantize");
    if (!quantize->present) {
        return;
    }
    plan->quantizer = (ll_quantizer){.size = sizeof(ll_quantizer),
                                     .bits = (int)ll_member(quantize, "bits")->integer,
                                     .fraction = (int)ll_member(quantize, "fraction")->integer};
    plan->steps_per_unit = ldexpf(1, plan->quantizer.fraction);
    plan->top_step = ldexpf(1, plan->quantizer.bits - 1) - 1;
    config->host->disclaim(config, LL_IDEAL, "the LLRs are quantized");
    config->host->offer(config, LL_QUANTIZER_ID, &plan->quantizer);
}

static bool take_inputs(ll_config *config, demodulator_plan *plan) {
    const ll_host *host = config->host;
    const uint32_t samples = LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES;
    const size_t step = step_of(plan, 1);
    const ll_port *data =
        host->input(config, LL_PORT_DATA, samples | (config->foreign_data ? LL_LLRS : 0), 0, step);
    plan->takes_llrs = data && data->type == LL_LLRS;
    size_t variance_width = 0;
    return plan->takes_llrs ||
           (take_per_symbol(config, data, &plan->sample_width) &&
            take_per_symbol(config, host->input(config, LL_PORT_GAIN, samples, LL_OPTIONAL, step),
                            &plan->gain_width) &&
            take_per_symbol(
                config, host->input(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, LL_OPTIONAL, step),
                &variance_width));
}

ll_status configure_demodulator(ll_config *config) {
    const constellation *shape = config->partner;
    const char *llrs = ll_member(config->parameters, "llrs")->text;
    demodulator_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    *plan = (demodulator_plan){.shape = shape,
                               .is_exact = strcmp(llrs, "exact") == 0,
                               .is_hard = strcmp(llrs, "hard") == 0};
    if (plan->is_hard) {
        config->host->disclaim(config, LL_IDEAL, "the decisions are hard");
    }
    if (!take_inputs(config, plan) || !plan_groups(config, plan)) {
        return LL_BAD_INPUT;
    }
    plan_quantizer(config, plan);
    config->plan = plan;
    config->state_bytes = sizeof(strip);
    /* A slice of scores for each point of the larger group, and room to fold them. */
    config->scratch_bytes = 2 * sizeof(float[LL_LANES]) << plan->groups[0].n_bits;
    config->host->output(config, LL_PORT_DATA, LL_LLRS, shape->frame_bits,
                         step_of(plan, plan->takes_llrs ? 1 : shape->symbol_bits));
    return LL_OK;
}

ll_status set_demodulator_point(ll_worker *worker, const ll_point *level) {
    const demodulator_plan *plan = worker->plan;
    const double snr_of_bit = 1 / level->n0 / (double)plan->shape->symbol_bits;
    *(strip *)worker->state = (strip){.n0 = (float)level->n0,
                                      .inverse_n0 = (float)(1 / level->n0),
                                      .awgn_error_rate = (float)(erfc(sqrt(snr_of_bit)) / 2)};
    return LL_OK;
}

static const void *tile_or_null(const ll_work *work, size_t input, size_t tile) {
    return work->inputs[input]->data ? ll_tile_of(work->inputs[input], tile) : NULL;
}

ll_status demodulate(ll_worker *worker, const ll_work *work) {
    const demodulator_plan *plan = worker->plan;
    strip *ports = worker->state;
    ports->n_symbols = work->inputs[INPUT_DATA]->count;
    ports->n_llrs = work->outputs[0]->count;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        ports->samples = ll_tile_of(work->inputs[INPUT_DATA], tile);
        ports->gains = plan->takes_llrs ? NULL : tile_or_null(work, INPUT_GAIN, tile);
        ports->variances = plan->takes_llrs ? NULL : tile_or_null(work, INPUT_VARIANCE, tile);
        ports->llrs = ll_tile_of(work->outputs[0], tile);
        LL_FOR_ISA(worker->host->isa, weigh_strip)(plan, ports, worker->scratch);
    }
    return LL_OK;
}
