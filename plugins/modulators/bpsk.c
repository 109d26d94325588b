/* Binary phase-shift keying: bit 0 is +1 and bit 1 is -1, as real samples. */
#include "modulators/constellation.h"
#include "modulators/demodulator.h"

#define LL_KERNELS "modulators/bpsk_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char extension_id[] = LL_BPSK_ID;

static ll_status configure(ll_config *config) {
    constellation *shape = plan_modulator(config, 2, false, extension_id);
    if (!shape) {
        return LL_BAD_INPUT;
    }
    shape->points[0].re = 1;
    shape->points[1].re = -1;
    shape->map = LL_FOR_ISA(config->host->isa, map_bits);
    classify_points(config, shape);
    return LL_OK;
}

static const ll_component modulator = {.size = sizeof(ll_component),
                                       .kind = "modulator",
                                       .type = "bpsk",
                                       .summary = "Binary phase-shift keying: 0 is +1, 1 is -1",
                                       .version = "1",
                                       .role = LL_ROLE_TRANSMIT,
                                       .traits = LL_SYMMETRIC | LL_IDEAL,
                                       .layout = LL_LAYOUT_LANES,
                                       .flags = LL_DEFAULT_OF_KIND,
                                       .receivers = LL_NAMES("demodulator: bpsk"),
                                       .offers = extension_id,
                                       .configure = configure,
                                       .process = modulate};

static const ll_component demodulator =
    DEMODULATOR("bpsk", "Exact LLRs of BPSK symbols", extension_id, 0);

LL_MODULE(&modulator, &demodulator);
