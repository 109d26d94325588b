/* Quadrature amplitude modulation with the Gray labels of 3GPP TS 36.211 7.1. Bits 0, 2, 4...
 * choose the real part and the others the imaginary part, so an odd number gives a rectangle.
 * With s = 1 - 2b for the three bits of an axis, say, its level is s0 (4 - s1 (2 - s2)).
 *
 * IEEE 802.11 gives the first half of the bits to the real part, and has s = 2b - 1.
 *
 * Natural and listed labels count the points as MATLAB does: down each column, from the left. */
#include "modulators/constellation.h"
#include "modulators/demodulator.h"
#include "modulators/labels.h"

#define LL_KERNELS "modulators/qam_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const char extension_id[] = LL_QAM_ID;

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "order", .flags = LL_REQUIRED, .min = 4, .max = 1 << MAX_SYMBOL_BITS,
                 .help = "Points, a power of two. 8, 32, 128 and so on give a rectangle, not a "
                         "cross."),
    LABELS_PARAMETER("gray or 3gpp, as in LTE and NR, unless given; wifi, as in IEEE 802.11; "
                     "natural; or the label of each point, down each column from the left."),
    NULL};

static const char *const label_names[] = {"gray", "natural", "3gpp", "wifi", NULL};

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

static bool lay_gray_labels(ll_config *config, constellation *shape, bool is_wifi) {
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
    shape->map = LL_FOR_ISA(config->host->isa, map_levels);
    for (size_t label = 0; label >> shape->symbol_bits == 0; label++) {
        shape->points[label] = (point){(float)level_of(shape, label, 0) * shape->grid_unit,
                                       (float)level_of(shape, label, 1) * shape->grid_unit};
    }
    return true;
}

static void lay_counted_labels(constellation *shape, const labelling *labels) {
    const int n_rows = 1 << shape->symbol_bits / 2;
    const int n_columns = 1 << (shape->symbol_bits + 1) / 2;
    for (int k = 0; k < n_rows * n_columns; k++) {
        const int re = k / n_rows * 2 + 1 - n_columns;
        const int im = n_rows - 1 - k % n_rows * 2;
        shape->points[label_of_point(labels, (size_t)k)] =
            (point){(float)re * shape->grid_unit, (float)im * shape->grid_unit};
    }
    shape->axis_stride = 1;
    shape->first_imaginary_bit = (shape->symbol_bits + 1) / 2;
    if (labels->listed) {
        shape->grid_unit = 0; /* any bit may move both parts */
    }
}

static ll_status configure(ll_config *config) {
    const int64_t order = ll_member(config->parameters, "order")->integer;
    constellation *shape = plan_modulator(config, order, true, extension_id);
    labelling labels;
    if (!shape || !read_labels(config, label_names, (size_t)order, &labels)) {
        return LL_BAD_INPUT;
    }
    /* The L levels of an axis have the mean energy (L^2 - 1) / 3. */
    const size_t n_bits = shape->symbol_bits;
    const double energy = ((1 << (n_bits + 1) / 2 * 2) + (1 << n_bits / 2 * 2) - 2) / 3.0;
    shape->grid_unit = (float)(1 / sqrt(energy));
    if (labels.name == NATURAL) {
        lay_counted_labels(shape, &labels);
    } else if (!lay_gray_labels(config, shape, strcmp(label_names[labels.name], "wifi") == 0)) {
        return LL_BAD_INPUT;
    }
    classify_points(config, shape);
    return LL_OK;
}

static const ll_component modulator = {
    .size = sizeof(ll_component),
    .kind = "modulator",
    .type = "qam",
    .summary = "Square or rectangular QAM with Gray, natural or listed labels",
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
    DEMODULATOR("qam", "Exact or max-log LLRs of QAM symbols", extension_id, LL_TAKES_PRIORS);

LL_MODULE(&modulator, &demodulator);
