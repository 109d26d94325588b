/* A transport block of LTE's shared channel, as in 3GPP TS 36.212 5.3.2: a CRC, segmentation into
 * code blocks with fillers and a CRC each, the turbo code, rate matching and concatenation. It has
 * one layer and the full circular buffer. */
#include "transport/transport_block.h"

static const char extension_id[] = "linkloom.lte-transport/1";

static const ll_parameter *const parameters[] = {
    LENGTH_PARAMETER,
    LL_PARAMETER(.name = "bits_per_symbol", .min = 1, .max = 10, .preset = "1",
                 .help = "The modulator's. Each code block gets whole symbols."),
    RV_PARAMETER, NULL};

enum {
    FRAME_CRC_BITS = 24,
    SMALLEST_BLOCK = 40,
    LARGEST_BLOCK = 6144,
    MAX_LENGTH_TEXT = sizeof "6144, " - 1
};

/* Between the sizes of table 5.1.3-3, just below `size`. */
static size_t size_step(size_t size) {
    return size <= 512 ? 8 : size <= 1024 ? 16 : size <= 2048 ? 32 : 64;
}

/* 5.1.2. The sizes are the turbo encoder's inputs, so they include each block's CRC. */
typedef struct segmentation {
    size_t larger, smaller; /* K+ and K- */
    size_t n_smaller, n_fillers;
    size_t crc_bits; /* of each block */
} segmentation;

static segmentation segment(transport_block *t) {
    const size_t n_bits = t->n_data_bits + FRAME_CRC_BITS;
    segmentation s = {.crc_bits = n_bits > LARGEST_BLOCK ? BLOCK_CRC_BITS : 0};
    t->n_blocks = (n_bits - 1) / (LARGEST_BLOCK - s.crc_bits) + 1;
    const size_t total = n_bits + t->n_blocks * s.crc_bits;
    const size_t mean = (total - 1) / t->n_blocks + 1;
    const size_t step = size_step(mean);
    s.larger = mean < SMALLEST_BLOCK ? SMALLEST_BLOCK : (mean + step - 1) / step * step;
    s.smaller = s.larger - step;
    const size_t spare = t->n_blocks * s.larger - total;
    s.n_smaller = t->n_blocks > 1 ? spare / step : 0;
    s.n_fillers = spare - s.n_smaller * step;
    return s;
}

static bool add_segmentation(ll_config *config, const transport_block *t, const segmentation *s) {
    char yaml[MAX_PART_TEXT + LL_MAX_ENTRIES * MAX_LENGTH_TEXT];
    int at = snprintf(yaml, sizeof yaml, "{type: segment, fillers: %zu, lengths: [", s->n_fillers);
    for (size_t block = 0; block < t->n_blocks; block++) {
        at += snprintf(yaml + at, sizeof yaml - (size_t)at, "%zu%s",
                       (block < s->n_smaller ? s->smaller : s->larger) - s->crc_bits,
                       block + 1 < t->n_blocks ? ", " : "]}");
    }
    return add_part(config, "encoder", yaml);
}

static void describe_rate_matching(const transport_block *t, size_t block, size_t n_fillers,
                                   char yaml[MAX_PART_TEXT]) {
    (void)snprintf(yaml, MAX_PART_TEXT, "{type: rate-match, bits: %zu, rv: %d, fillers: %zu}",
                   sent_bits_of_block(t, block), t->rv, block == 0 ? n_fillers : 0);
}

static ll_status configure(ll_config *config) {
    transport_block *t = start_transport_block(config, extension_id);
    if (!t) {
        return LL_BAD_INPUT;
    }
    const segmentation s = segment(t);
    if (!check_sent_bits(config, t)) {
        return LL_BAD_INPUT;
    }
    config->host->note(config, "%zu code block%s, %zu fillers", t->n_blocks,
                       t->n_blocks > 1 ? "s" : "", s.n_fillers);
    const bool ok = add_part(config, "encoder", "{type: crc, polynomial: crc24a}") &&
                    add_segmentation(config, t, &s) && add_block_crcs(config, t) &&
                    add_part(config, "encoder", "{type: turbo, standard: lte}") &&
                    add_part_per_block(config, t, s.n_fillers, describe_rate_matching) &&
                    add_concatenation(config, t);
    return ok ? LL_OK : LL_BAD_INPUT;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "lte-transport",
                                     .summary = "A transport block of LTE's shared channel",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .flags = LL_MADE_OF_PARTS,
                                     .traits = LL_SYMMETRIC,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: lte-transport"),
                                     .offers = extension_id,
                                     .configure = configure};

static const ll_component decoder = {
    .size = sizeof(ll_component),
    .kind = "decoder",
    .type = "lte-transport",
    .summary = "Decodes each code block of an LTE transport block, and checks the CRC",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .flags = LL_MADE_OF_PARTS,
    .traits = LL_SYMMETRIC,
    .inherits = "decoder: turbo",
    .undoes = extension_id,
    .configure = configure_transport_decoder};

LL_MODULE(&encoder, &decoder);
