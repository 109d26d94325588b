/* Phase-shift keying: point k of M lies at the angle 2 pi k / M. Its label is the Gray code
 * k xor (k >> 1), top bit first. */
#include "modulators/constellation.h"
#include "modulators/demodulator.h"

#define LL_KERNELS "modulators/psk_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char extension_id[] = "linkloom.psk/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "order", .flags = LL_REQUIRED, .min = 2, .max = 256,
                 .help = "Points on the circle, a power of two."),
    NULL};

/* Points on an axis lie exactly on it. */
static float without_rounding_error(double x) {
    return fabs(x) < 1e-12 ? 0 : (float)x;
}

static ll_status configure(ll_config *config) {
    const int64_t order = ll_member(config->parameters, "order")->integer;
    constellation *shape =
        plan_modulator(config, order, extension_id, LL_FOR_ISA(config->host->isa, map_phases));
    for (int64_t k = 0; shape && k < order; k++) {
        const double angle = 2 * M_PI * (double)k / (double)order;
        shape->points[k ^ k >> 1] =
            (point){without_rounding_error(cos(angle)), without_rounding_error(sin(angle))};
    }
    return shape ? LL_OK : LL_BAD_INPUT;
}

static const ll_component modulator = {.size = sizeof(ll_component),
                                       .kind = "modulator",
                                       .type = "psk",
                                       .summary = "Phase-shift keying with Gray labels",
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
    DEMODULATOR("psk", "Exact or max-log LLRs of PSK symbols", extension_id);

LL_MODULE(&modulator, &demodulator);
