/* Quadrature amplitude modulation with the Gray labels of 3GPP TS 36.211 7.1. Bits 0, 2, 4...
 * choose the real part and the others the imaginary part, so an odd number gives a rectangle.
 * With s = 1 - 2b for the three bits of an axis, say, its level is s0 (4 - s1 (2 - s2)).
 *
 * IEEE 802.11 gives the first half of the bits to the real part, and has s = 2b - 1. */
#include "modulators/constellation.h"
#include "modulators/demodulator.h"

#define LL_KERNELS "modulators/qam_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char extension_id[] = "linkloom.qam/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "order", .flags = LL_REQUIRED, .min = 4, .max = 1 << MAX_SYMBOL_BITS,
                 .help = "Points, a power of two. 8, 32, 128 and so on give a rectangle, not a "
                         "cross."),
    LL_PARAMETER(.name = "labels", .type = LL_CHOICE, .choices = LL_NAMES("3gpp", "wifi"),
                 .help =
                     "Which bits give which point: as in LTE and NR unless given, or as in IEEE "
                     "802.11."),
    NULL};

static int level_of(const constellation *shape, size_t label, size_t axis) {
    const size_t symbol_bits = shape->symbol_bits;
    int level = 0;
    int middle = 1;
    for (size_t i = (symbol_bits + 1 - axis) / 2; i-- > 0; middle *= 2) {
        const bool is_one =
            (label ^ shape->inversion) >> (symbol_bits - 1 - bit_of_axis(shape, axis, i)) & 1;
        level = is_one ? level - middle : middle - level;
    }
    return level;
}

static bool choose_labels(ll_config *config, constellation *shape) {
    const ll_value *labels = ll_member(config->parameters, "labels");
    const bool is_wifi = labels->present && strcmp(labels->text, "wifi") == 0;
    if (is_wifi && shape->symbol_bits % 2) {
        config->host->refuse(config, "order",
                             "802.11 has labels only for square constellations\nthe nearest orders "
                             "are %d and %d",
                             1 << (shape->symbol_bits - 1), 2 << shape->symbol_bits);
        return false;
    }
    shape->axis_stride = is_wifi ? 1 : 2;
    shape->first_imaginary_bit = is_wifi ? shape->symbol_bits / 2 : 1;
    shape->inversion = is_wifi ? UINT64_MAX : 0;
    return true;
}

static ll_status configure(ll_config *config) {
    const int64_t order = ll_member(config->parameters, "order")->integer;
    constellation *shape =
        plan_modulator(config, order, extension_id, LL_FOR_ISA(config->host->isa, map_levels));
    if (!shape || !choose_labels(config, shape)) {
        return LL_BAD_INPUT;
    }
    /* The L levels of an axis have the mean energy (L^2 - 1) / 3. */
    const size_t n_bits = shape->symbol_bits;
    const double energy = ((1 << (n_bits + 1) / 2 * 2) + (1 << n_bits / 2 * 2) - 2) / 3.0;
    shape->grid_unit = (float)(1 / sqrt(energy));
    for (size_t label = 0; label < (size_t)order; label++) {
        shape->points[label] = (point){(float)level_of(shape, label, 0) * shape->grid_unit,
                                       (float)level_of(shape, label, 1) * shape->grid_unit};
    }
    return LL_OK;
}

static const ll_component modulator = {
    .size = sizeof(ll_component),
    .kind = "modulator",
    .type = "qam",
    .summary = "Square or rectangular QAM with the Gray labels of 3GPP or Wi-Fi",
    .version = "1",
    .role = LL_ROLE_TRANSMIT,
    .traits = LL_SYMMETRIC | LL_IDEAL,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .receivers = LL_NAMES("demodulator: qam"),
    .offers = extension_id,
    .configure = configure,
    .process = modulate};

static const ll_component demodulator =
    DEMODULATOR("qam", "Exact or max-log LLRs of QAM symbols", extension_id);

LL_MODULE(&modulator, &demodulator);
