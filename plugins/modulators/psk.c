/* Phase-shift keying: point k of M lies at the angle 2 pi k / M. Its label, top bit first, is
 * the Gray code k xor (k >> 1), or k itself, or item k of a list. */
#include "modulators/constellation.h"
#include "modulators/demodulator.h"
#include "modulators/labels.h"

#define LL_KERNELS "modulators/psk_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char extension_id[] = LL_PSK_ID;

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "order", .flags = LL_REQUIRED, .min = 2, .max = 256,
                 .help = "Points on the circle, a power of two."),
    LABELS_PARAMETER("gray, unless given; natural; or the label of each point, anticlockwise from "
                     "the angle 0."),
    NULL};

/* Points on an axis lie exactly on it. */
static float without_rounding_error(double x) {
    return fabs(x) < 1e-12 ? 0 : (float)x;
}

static ll_status configure(ll_config *config) {
    const int64_t order = ll_member(config->parameters, "order")->integer;
    constellation *shape = plan_modulator(config, order, order > 2, extension_id);
    labelling labels;
    if (!shape || !read_labels(config, LL_NAMES("gray", "natural"), (size_t)order, &labels)) {
        return LL_BAD_INPUT;
    }
    for (size_t k = 0; k < (size_t)order; k++) {
        const double angle = 2 * M_PI * (double)k / (double)order;
        shape->points[label_of_point(&labels, k)] =
            (point){without_rounding_error(cos(angle)), without_rounding_error(sin(angle))};
    }
    if (labels.name == GRAY) {
        shape->map = LL_FOR_ISA(config->host->isa, map_phases);
    }
    classify_points(config, shape);
    return LL_OK;
}

static const ll_component modulator = {.size = sizeof(ll_component),
                                       .kind = "modulator",
                                       .type = "psk",
                                       .summary =
                                           "Phase-shift keying with Gray, natural or listed labels",
                                       .version = "1",
                                       .role = LL_ROLE_TRANSMIT,
                                       .traits = LL_SYMMETRIC | LL_IDEAL,
                                       .layout = LL_LAYOUT_LANES,
                                       .parameters = parameters,
                                       .receivers = LL_NAMES("demodulator: psk"),
                                       .offers = extension_id,
                                       .configure = configure,
                                       .process = modulate,
                                       .aliases = LL_NAMES("qpsk: {type: psk, order: 4}")};

static const ll_component demodulator =
    DEMODULATOR("psk", "Exact or max-log LLRs of PSK symbols", extension_id, LL_TAKES_PRIORS);

LL_MODULE(&modulator, &demodulator);
