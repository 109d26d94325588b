/* LLRs from y = g x + n, where the complex noise n has variance v.
 *
 * Up to a constant, ln p(y | x) is the score 2 Re(conj(g x) y) - |g x|^2, over v. A bit's LLR is
 * the log of the summed likelihoods of the points where it is 0, less that of those where it is 1.
 * Max-log keeps the largest term of each sum. A real y is the real part alone. */
#include "modulators/demodulator.h"

#include "modulators/constellation.h"

#include <linkloom/sdk/quantizer.h>

#include <float.h>

const ll_parameter *const demodulator_parameters[] = {
    LL_PARAMETER(.name = "llrs", .type = LL_CHOICE, .preset = "exact",
                 .choices = LL_NAMES("exact", "max-log"),
                 .help = "max-log weighs only the nearest point with a 0 and the nearest with a 1. "
                         "For BPSK and QPSK that is exact."),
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
    bool is_exact;
    size_t n_groups;
    bit_group groups[2];
    ll_quantizer quantizer; /* of 0 bits for none */
    float steps_per_unit, top_step;
} demodulator_plan;

/* The ports of one call. */
typedef struct strip {
    const void *samples, *gains, *variances;
    float n0, inverse_n0;
    size_t n_symbols, n_llrs;
    void *llrs;
} strip;

#define LL_KERNELS "modulators/demodulator_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* Gives the port's width, which is 0 if it is absent. */
static bool take_per_symbol(ll_config *config, const char *name, uint32_t types, uint32_t flags,
                            size_t *width) {
    const constellation *shape = config->partner;
    const ll_port *port = config->host->input(config, name, types, flags, 1);
    if (port && port->length && port->length != shape->n_symbols) {
        config->host->refuse(config, NULL,
                             "%zu values arrive on \"%s\", but its modulator sent %zu symbols\nit "
                             "takes one for each symbol: add the stage that gives them so",
                             port->length, name, shape->n_symbols);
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
                           << (shape->symbol_bits - 1 - axis - 2 * i);
        }
        const point x = shape->points[whole_label];
        levels[label] = axis ? (point){0, x.im} : (point){x.re, 0};
    }
    *group = (bit_group){.first = axis, .stride = 2, .n_bits = n_bits, .points = levels};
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

ll_status configure_demodulator(ll_config *config) {
    const uint32_t samples = LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES;
    const constellation *shape = config->partner;
    demodulator_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    size_t variance_width = 0;
    if (!plan || !take_per_symbol(config, LL_PORT_DATA, samples, 0, &plan->sample_width) ||
        !take_per_symbol(config, LL_PORT_GAIN, samples, LL_OPTIONAL, &plan->gain_width) ||
        !take_per_symbol(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, LL_OPTIONAL, &variance_width)) {
        return LL_BAD_INPUT;
    }
    plan->shape = shape;
    plan->is_exact = strcmp(ll_member(config->parameters, "llrs")->text, "exact") == 0;
    if (!plan_groups(config, plan)) {
        return LL_BAD_INPUT;
    }
    plan_quantizer(config, plan);
    config->plan = plan;
    config->state_bytes = sizeof(strip);
    /* A row of scores for each point of the larger group, and room to fold them. */
    config->scratch_bytes = 2 * sizeof(float[LL_LANES]) << plan->groups[0].n_bits;
    config->host->output(config, LL_PORT_DATA, LL_LLRS, shape->frame_bits, shape->symbol_bits);
    return LL_OK;
}

ll_status set_demodulator_point(ll_worker *worker, const ll_point *level) {
    *(strip *)worker->state = (strip){.n0 = (float)level->n0, .inverse_n0 = (float)(1 / level->n0)};
    return LL_OK;
}

ll_status demodulate(ll_worker *worker, const ll_work *work) {
    strip *ports = worker->state;
    ports->samples = work->inputs[INPUT_DATA]->data;
    ports->gains = work->inputs[INPUT_GAIN]->data;
    ports->variances = work->inputs[INPUT_VARIANCE]->data;
    ports->n_symbols = work->inputs[INPUT_DATA]->count;
    ports->n_llrs = work->outputs[0]->count;
    ports->llrs = work->outputs[0]->data;
    LL_FOR_ISA(worker->host->isa, weigh_strip)(worker->plan, ports, worker->scratch);
    return LL_OK;
}
