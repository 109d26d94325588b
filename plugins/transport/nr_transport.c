/* A transport block of 5G NR's shared channel, as in 3GPP TS 38.212 7.2: a CRC, segmentation into
 * code blocks with a CRC each, the LDPC code with its rate matching, bit interleaving and
 * concatenation. It has one layer and the full circular buffer. */
#include "transport/nr_mcs.h"
#include "transport/transport_block.h"

#include <linkloom/sdk/numbers.h>

static const char extension_id[] = "linkloom.nr-transport/1";

static const ll_parameter *const parameters[] = {
    LENGTH_PARAMETER,
    LL_PARAMETER(.name = "bits_per_symbol", .min = 1, .max = 10,
                 .help = "The modulator's: 1, 2, 4, 6, 8 or 10. Left out, the MCS's, or else 1."),
    LL_PARAMETER(.name = "rate", .type = LL_TEXT,
                 .help = "The target rate, which only picks the base graph: like 0.48 or 490/1024. "
                         "Left out, the data bits over the length."),
    RV_PARAMETER,
    LL_PARAMETER(.name = "mcs", .min = 0, .max = N_MCS_INDICES - 1,
                 .help = "In place of rate and bits_per_symbol: an index into the MCS table."),
    LL_PARAMETER(.name = "table", .min = 1, .max = N_MCS_TABLES,
                 .help =
                     "The MCS table of TS 38.214 5.1.3.1: 1 up to 64-QAM, which is the default; "
                     "2 up to 256-QAM; 3 for low rates."),
    NULL};

/* ---- The rate and the modulation ---- */

static bool parse_rate(const char *text, double *rate) {
    const char *slash = strchr(text, '/');
    char numerator[LL_MAX_NUMBER_LENGTH + 1];
    double denominator = 1;
    const size_t length = slash ? (size_t)(slash - text) : strlen(text);
    if (length > LL_MAX_NUMBER_LENGTH || (slash && !ll_parse_real(slash + 1, &denominator))) {
        return false;
    }
    memcpy(numerator, text, length);
    numerator[length] = '\0';
    if (!ll_parse_real(numerator, rate) || *rate <= 0 || *rate > denominator) {
        return false;
    }
    *rate /= denominator;
    return true;
}

static ll_status read_mcs(ll_config *config, transport_block *t, double *rate) {
    const ll_value *table = ll_member(config->parameters, "table");
    const int64_t index = ll_member(config->parameters, "mcs")->integer;
    const mcs_entry *entry = &mcs_tables[table->present ? table->integer - 1 : 0][index];
    if (t->symbol_bits || ll_member(config->parameters, "rate")->present) {
        return config->host->refuse(
            config, "mcs", "the MCS sets \"rate\" and \"bits_per_symbol\"\nleave those out");
    }
    if (!entry->symbol_bits) {
        return config->host->refuse(config, "mcs",
                                    "MCS %d is reserved in this table\nit takes 0 to %d",
                                    (int)index, (int)index - 1);
    }
    t->symbol_bits = entry->symbol_bits;
    *rate = entry->rate_times_1024 / 1024;
    /* The MCS does not set the sizes, so a run could bear its name and have another rate. */
    const double real_rate = (double)t->n_data_bits / (double)t->n_sent_bits;
    if (real_rate < *rate * 0.75 || real_rate > *rate * 1.25) {
        config->host->warn(config, "length",
                           "MCS %d has the rate %.3f, but %zu bits in %zu make %.3f\nits own rate "
                           "needs a length of about %zu",
                           (int)index, *rate, t->n_data_bits, t->n_sent_bits, real_rate,
                           (size_t)((double)t->n_data_bits / *rate / (double)t->symbol_bits) *
                               t->symbol_bits);
    }
    return LL_OK;
}

static ll_status read_scheme(ll_config *config, transport_block *t, double *rate) {
    const ll_host *host = config->host;
    const ll_value *text = ll_member(config->parameters, "rate");
    if (ll_member(config->parameters, "mcs")->present) {
        return read_mcs(config, t, rate);
    }
    if (ll_member(config->parameters, "table")->present) {
        return host->refuse(config, "table", "a table needs an \"mcs\"\ngive one, or leave it out");
    }
    t->symbol_bits = t->symbol_bits ? t->symbol_bits : 1;
    if (t->symbol_bits > 1 && t->symbol_bits % 2) {
        return host->refuse(config, "bits_per_symbol",
                            "NR has no symbols of %zu bits\nit takes 1, 2, 4, 6, 8 or 10",
                            t->symbol_bits);
    }
    *rate = (double)t->n_data_bits / (double)t->n_sent_bits;
    return !text->present || parse_rate(text->text, rate)
               ? LL_OK
               : host->refuse(config, "rate",
                              "rate cannot be \"%s\"\nit takes a number above 0 and up to 1, like "
                              "0.48 or 490/1024",
                              text->text);
}

/* ---- Sizes: 7.2.1, 7.2.2 and 5.2.2 ---- */

static size_t crc_bits(size_t n_data_bits) {
    return n_data_bits > 3824 ? 24 : 16;
}

static size_t base_graph(size_t n_data_bits, double rate) {
    return n_data_bits <= 292 || (n_data_bits <= 3824 && rate <= 0.67) || rate <= 0.25 ? 2 : 1;
}

static size_t count_blocks(size_t n_data_bits, double rate) {
    const size_t largest_block = base_graph(n_data_bits, rate) == 1 ? 8448 : 3840;
    const size_t n_bits = n_data_bits + crc_bits(n_data_bits);
    return n_bits <= largest_block ? 1 : (n_bits - 1) / (largest_block - BLOCK_CRC_BITS) + 1;
}

static bool splits_evenly(size_t n_data_bits, double rate) {
    return (n_data_bits + crc_bits(n_data_bits)) % count_blocks(n_data_bits, rate) == 0;
}

static ll_status refuse_uneven(ll_config *config, const transport_block *t, double rate) {
    size_t below = t->n_data_bits;
    size_t above = t->n_data_bits;
    while (!splits_evenly(below, rate)) {
        below--;
    }
    while (!splits_evenly(above, rate)) {
        above++;
    }
    return config->host->refuse(
        config, NULL,
        "%zu data bits and their CRC do not make %zu equal code blocks\nthe "
        "nearest sizes that do are %zu and %zu",
        t->n_data_bits, t->n_blocks, below, above);
}

/* ---- The parts ---- */

static void describe_code(const transport_block *t, size_t block, size_t graph,
                          char yaml[MAX_PART_TEXT]) {
    (void)snprintf(yaml, MAX_PART_TEXT,
                   "{type: ldpc, standard: nr, length: %zu, graph: %zu, rv: %d}",
                   sent_bits_of_block(t, block), graph, t->rv);
}

static bool add_parts(ll_config *config, const transport_block *t, size_t graph) {
    char segment[MAX_PART_TEXT];
    char interleaver[MAX_PART_TEXT];
    (void)snprintf(segment, sizeof segment, "{type: segment, blocks: %zu}", t->n_blocks);
    (void)snprintf(interleaver, sizeof interleaver, "{type: block, rows: %zu}", t->symbol_bits);
    return add_part(config, "encoder",
                    crc_bits(t->n_data_bits) == 24 ? "{type: crc, polynomial: crc24a}"
                                                   : "{type: crc, polynomial: crc16}") &&
           add_part(config, "encoder", segment) && add_block_crcs(config, t) &&
           add_part_per_block(config, t, graph, describe_code) &&
           (t->symbol_bits == 1 || add_part(config, "interleaver", interleaver)) &&
           add_concatenation(config, t);
}

static ll_status configure(ll_config *config) {
    transport_block *t = start_transport_block(config, extension_id);
    double rate = 0;
    if (!t || read_scheme(config, t, &rate) != LL_OK) {
        return LL_BAD_INPUT;
    }
    t->n_blocks = count_blocks(t->n_data_bits, rate);
    if (!check_sent_bits(config, t)) {
        return LL_BAD_INPUT;
    }
    if (!splits_evenly(t->n_data_bits, rate)) {
        return refuse_uneven(config, t, rate);
    }
    config->host->note(config, "a CRC of %zu bits, %zu code block%s", crc_bits(t->n_data_bits),
                       t->n_blocks, t->n_blocks > 1 ? "s" : "");
    return add_parts(config, t, base_graph(t->n_data_bits, rate)) ? LL_OK : LL_BAD_INPUT;
}

static const ll_component encoder = {.size = sizeof(ll_component),
                                     .kind = "encoder",
                                     .type = "nr-transport",
                                     .summary = "A transport block of 5G NR's shared channel",
                                     .version = "1",
                                     .role = LL_ROLE_TRANSMIT,
                                     .flags = LL_MADE_OF_PARTS,
                                     .traits = LL_SYMMETRIC,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("decoder: nr-transport"),
                                     .offers = extension_id,
                                     .configure = configure};

static const ll_component decoder = {
    .size = sizeof(ll_component),
    .kind = "decoder",
    .type = "nr-transport",
    .summary = "Decodes each code block of an NR transport block, and checks the CRC",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .flags = LL_MADE_OF_PARTS,
    .traits = LL_SYMMETRIC,
    .inherits = "decoder: ldpc",
    .undoes = extension_id,
    .configure = configure_transport_decoder};

LL_MODULE(&encoder, &decoder);
