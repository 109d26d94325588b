/* The polar coding of 5G NR's control channels, 3GPP TS 38.212, up to the scrambling.
 *
 * Uplink (6.3.1.2 to 6.3.1.5): one or two segments, each with CRC11, or for under 20 bits with CRC6
 * and three parity-check bits; then rate matching and the triangular interleaver.
 * Downlink (7.3.2 to 7.3.4): CRC24C, masked by the RNTI and spread among the data by the input
 * interleaver; then rate matching. */
#include "polar/code_tree.h"
#include "polar/nr_tables.h"
#include "polar/rate_matching.h"

#include <linkloom/sdk/lanes.h>

enum {
    MIN_BITS = 12,
    MAX_UPLINK_BITS = 1706,
    MAX_DOWNLINK_BITS = 140,
    MAX_SEGMENT_LENGTH = 8192,
    MIN_POSITIONS = 32,
    MAX_DOWNLINK_POSITIONS = 512,
    MAX_CRC_BITS = 24,
    N_PARITY_BITS = 3,
    PARITY_PERIOD = 5
};

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "link", .type = LL_CHOICE, .flags = LL_REQUIRED,
                 .choices = LL_NAMES("uplink", "downlink"),
                 .help = "uplink takes 12 to 1706 bits (UCI), and downlink 12 to 140 (DCI)."),
    LL_PARAMETER(.name = "length", .flags = LL_REQUIRED, .min = 1,
                 .max = 2 * MAX_SEGMENT_LENGTH + 1, .help = "Bits to send (E), in all segments."),
    LL_PARAMETER(.name = "rnti", .preset = "0", .min = 0, .max = 65535,
                 .help = "The receiver's identifier, which masks the CRC of the downlink."),
    NULL};

typedef struct encoder_plan {
    ll_check check; /* first, so that `holds` finds the rest */
    ll_polar_code code;
    code_tree tree;
    bool is_uplink;
    uint32_t generator; /* of the CRC, with D^0 in the lowest bit and without the top term */
    uint32_t crc_mask;
    uint32_t parity_positions[N_PARITY_BITS];
} encoder_plan;

/* ---- The CRC ---- */

/* Long division, in which the downlink's data follow 24 ones. */
static void find_crc(const encoder_plan *plan, const uint64_t *message, uint64_t *crc) {
    const size_t degree = plan->code.n_crc_bits;
    const size_t n_ones = plan->is_uplink ? 0 : degree;
    const size_t n_bits = n_ones + plan->code.n_message_bits - degree;
    uint64_t dividend[NR_MAX_POSITIONS + MAX_CRC_BITS];
    memset(dividend, 0xFF, n_ones * sizeof *dividend);
    memcpy(dividend + n_ones, message, (n_bits - n_ones) * sizeof *dividend);
    memset(dividend + n_bits, 0, degree * sizeof *dividend);
    for (size_t i = 0; i < n_bits; i++) {
        const uint64_t digit = dividend[i];
        for (uint32_t terms = plan->generator; terms; terms &= terms - 1) {
            dividend[i + degree - (size_t)__builtin_ctz(terms)] ^= digit;
        }
    }
    for (size_t i = 0; i < degree; i++) {
        crc[i] = dividend[n_bits + i] ^ -(uint64_t)(plan->crc_mask >> (degree - 1 - i) & 1);
    }
}

static uint64_t holds(const ll_check *check, const uint64_t *message) {
    const encoder_plan *plan = (const encoder_plan *)check;
    const size_t degree = plan->code.n_crc_bits;
    uint64_t crc[MAX_CRC_BITS];
    find_crc(plan, message, crc);
    return ll_agreeing_lanes(crc, message + plan->code.n_message_bits - degree, degree);
}

/* ---- Sizes ---- */

static bool check_data_length(ll_config *config, bool is_uplink, size_t n_bits) {
    const size_t most = is_uplink ? MAX_UPLINK_BITS : MAX_DOWNLINK_BITS;
    if (n_bits < MIN_BITS || n_bits > most) {
        config->host->refuse(config, NULL,
                             "%zu bits arrive, but the %s takes %d to %zu\nthe nearest is %zu; "
                             "\"encoder: polar\" takes any number",
                             n_bits, is_uplink ? "uplink" : "downlink", MIN_BITS, most,
                             n_bits < MIN_BITS ? MIN_BITS : most);
    }
    return n_bits >= MIN_BITS && n_bits <= most;
}

static void plan_segments(encoder_plan *plan, size_t n_bits, size_t n_sent) {
    ll_polar_code *code = &plan->code;
    if (!plan->is_uplink) {
        code->n_crc_bits = 24;
        plan->generator = 0xB2B117;
    } else if (n_bits < 20) {
        code->n_crc_bits = 6;
        plan->generator = 0x21;
        code->n_parity_bits = N_PARITY_BITS;
    } else {
        code->n_crc_bits = 11;
        plan->generator = 0x621;
    }
    code->n_blocks = n_bits >= 1013 || (n_bits >= 360 && n_sent >= 1088) ? 2 : 1;
    code->n_fillers = n_bits % code->n_blocks;
    code->n_message_bits = (n_bits + code->n_fillers) / code->n_blocks + code->n_crc_bits;
}

static bool check_length(ll_config *config, const ll_polar_code *code, size_t n_sent) {
    const size_t least = code->n_blocks * (code->n_message_bits + code->n_parity_bits);
    const size_t most = code->n_blocks * (MAX_SEGMENT_LENGTH + 1) - 1;
    if (n_sent < least) {
        config->host->refuse(config, "length",
                             "%zu bits cannot hold the %zu data bits and their checks\nthe "
                             "shortest length is %zu",
                             n_sent, code->data->length, least);
    } else if (n_sent > most) {
        config->host->refuse(config, "length",
                             "the standard sends at most %d bits of a segment\nthe longest length "
                             "for %zu data bits is %zu",
                             MAX_SEGMENT_LENGTH, code->data->length, most);
    }
    return n_sent >= least && n_sent <= most;
}

/* 5.3.1: the mother code has a rate of about 1/8 or more. */
static size_t count_positions(const encoder_plan *plan, size_t segment_length) {
    const size_t n_bits = plan->code.n_message_bits;
    const size_t most = plan->is_uplink ? NR_MAX_POSITIONS : MAX_DOWNLINK_POSITIONS;
    size_t count = mother_length(n_bits, segment_length);
    while (count > most || count > power_of_two_from(8 * n_bits)) {
        count /= 2;
    }
    return count < MIN_POSITIONS ? MIN_POSITIONS : count;
}

/* ---- Positions ---- */

/* 5.3.1.2: the parity-check bits take the least reliable of the `ranked` positions, which come
 * last. With many bits to spare, one takes the best of the lightest rows of F instead. */
static void take_parity_positions(encoder_plan *plan, uint32_t *ranked, size_t segment_length) {
    const size_t n_bits = plan->code.n_message_bits;
    memcpy(plan->parity_positions, ranked + n_bits, sizeof plan->parity_positions);
    plan->code.parity_positions = plan->parity_positions;
    if (segment_length - n_bits + 3 > 192) {
        size_t lightest = 0;
        for (size_t i = 1; i < n_bits; i++) {
            if (__builtin_popcount(ranked[i]) < __builtin_popcount(ranked[lightest])) {
                lightest = i;
            }
        }
        plan->parity_positions[0] = ranked[lightest];
        ranked[lightest] = ranked[n_bits];
    }
}

/* The standard's cyclic register sums the earlier message bits at every fifth position. */
static bool list_parity_terms(ll_config *config, ll_polar_code *code) {
    uint16_t *terms = config->host->allocate(config, code->n_message_bits, sizeof *terms);
    for (size_t i = 0; terms && i < code->n_message_bits; i++) {
        for (size_t j = 0; j < code->n_parity_bits; j++) {
            const uint32_t sum = code->parity_positions[j];
            if (code->positions[i] < sum && (sum - code->positions[i]) % PARITY_PERIOD == 0) {
                terms[i] |= (uint16_t)(1U << j);
            }
        }
    }
    code->parity_terms = terms;
    return terms != NULL;
}

/* 5.3.1.1: a shorter message uses the end of the table's range. */
static void interleave_input(uint32_t *positions, size_t n_bits) {
    const size_t n_unused = NR_MAX_INTERLEAVED_BITS - n_bits;
    uint32_t rising[NR_MAX_INTERLEAVED_BITS];
    memcpy(rising, positions, n_bits * sizeof *positions);
    for (size_t i = 0, n_placed = 0; i < NR_MAX_INTERLEAVED_BITS; i++) {
        if (nr_input_interleaver[i] >= n_unused) {
            positions[nr_input_interleaver[i] - n_unused] = rising[n_placed++];
        }
    }
}

static bool choose_positions(ll_config *config, encoder_plan *plan, const rate_matching *matching) {
    ll_polar_code *code = &plan->code;
    double reliabilities[NR_MAX_POSITIONS];
    rate_by_nr_sequence(code->n_positions, reliabilities);
    const ll_frozen frozen = {.size = sizeof frozen, .reliabilities = reliabilities};
    uint32_t *positions = most_reliable_positions(config, matching, &frozen,
                                                  code->n_message_bits + code->n_parity_bits);
    if (!positions) {
        return false;
    }
    if (code->n_parity_bits) {
        take_parity_positions(plan, positions, matching->n_sent);
    }
    sort_positions(positions, code->n_message_bits);
    if (!plan->is_uplink) {
        interleave_input(positions, code->n_message_bits);
    }
    code->positions = positions;
    return list_parity_terms(config, code);
}

/* ---- The order of sending ---- */

/* 5.4.1.3: the bits fill a triangle row by row, and are read column by column. */
static void interleave_triangle(const uint32_t *bits, size_t count, uint32_t *interleaved) {
    size_t side = 1;
    while (side * (side + 1) / 2 < count) {
        side++;
    }
    for (size_t column = 0; column < side; column++) {
        for (size_t row = 0, at = column; row < side - column && at < count; at += side - row++) {
            *interleaved++ = bits[at];
        }
    }
}

static bool list_sent_bits(ll_config *config, encoder_plan *plan, const rate_matching *matching) {
    ll_polar_code *code = &plan->code;
    const size_t segment_length = matching->n_sent;
    uint32_t *sent = config->host->allocate(config, code->coded->length, sizeof *sent);
    if (!sent) {
        return false;
    }
    if (plan->is_uplink) {
        interleave_triangle(matching->sent, segment_length, sent);
    } else {
        memcpy(sent, matching->sent, segment_length * sizeof *sent);
    }
    for (size_t i = segment_length; i < code->coded->length; i++) {
        const bool is_padding = i >= code->n_blocks * segment_length;
        sent[i] = is_padding ? (uint32_t)(code->n_blocks * code->n_positions)
                             : sent[i - segment_length] + (uint32_t)code->n_positions;
    }
    code->sent = sent;
    return true;
}

/* ---- The stage ---- */

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const bool is_uplink = strcmp(ll_member(config->parameters, "link")->text, "uplink") == 0;
    const size_t n_sent = (size_t)ll_member(config->parameters, "length")->integer;
    const uint32_t rnti = (uint32_t)ll_member(config->parameters, "rnti")->integer;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    encoder_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!data || !plan || !check_data_length(config, is_uplink, data->length)) {
        return LL_BAD_INPUT;
    }
    if (is_uplink && rnti) {
        host->warn(config, "rnti", "the uplink's code does not use the RNTI\nleave rnti out");
    }
    *plan = (encoder_plan){.check = {.size = sizeof(ll_check), .holds = holds},
                           .code = {.size = sizeof(ll_polar_code),
                                    .data = data,
                                    .coded = host->output(config, LL_PORT_DATA, LL_BITS, n_sent, 0),
                                    .check = &plan->check},
                           .is_uplink = is_uplink,
                           .crc_mask = is_uplink ? 0 : rnti};
    ll_polar_code *code = &plan->code;
    plan_segments(plan, data->length, n_sent);
    const size_t segment_length = n_sent / code->n_blocks;
    code->n_positions = count_positions(plan, segment_length);
    rate_matching matching;
    if (!check_length(config, code, n_sent) ||
        !match_rate(config, code->n_message_bits, code->n_positions, segment_length, &matching) ||
        !choose_positions(config, plan, &matching) || !list_sent_bits(config, plan, &matching) ||
        !plan_code_tree(config, code, &plan->tree)) {
        return LL_BAD_INPUT;
    }
    code->is_shortened = matching.is_shortened;
    host->note(config, "%s a (%zu, %zu) code with a CRC of %zu bits",
               code->n_blocks > 1 ? "two segments, each" : "one segment:", code->n_positions,
               code->n_message_bits, code->n_crc_bits);
    config->plan = plan;
    config->scratch_bytes =
        (code->n_blocks * code->n_message_bits + count_code_bits(code)) * sizeof(uint64_t);
    host->offer(config, LL_POLAR_CODE_ID, code);
    return LL_OK;
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const encoder_plan *plan = worker->plan;
    const ll_polar_code *code = &plan->code;
    const size_t n_bits = code->n_message_bits - code->n_crc_bits;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        const uint64_t *data = ll_tile_of(work->inputs[0], tile);
        uint64_t *message = worker->scratch;
        for (size_t block = 0; block < code->n_blocks; block++, message += code->n_message_bits) {
            for (size_t i = 0; i < n_bits; i++) {
                message[i] = block == 0 && i < code->n_fillers ? 0 : *data++;
            }
            find_crc(plan, message, message + n_bits);
        }
        encode_frame(&plan->tree, worker->scratch, message, ll_tile_of(work->outputs[0], tile));
    }
    return LL_OK;
}

static const ll_component encoder = {
    .size = sizeof(ll_component),
    .kind = "encoder",
    .type = "nr-polar",
    .summary = "The polar code of 5G NR's control channels, with its CRC and rate matching",
    .version = "1",
    .role = LL_ROLE_TRANSMIT,
    .traits = LL_SYMMETRIC,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .receivers = LL_NAMES("decoder: polar"),
    .offers = LL_POLAR_CODE_ID,
    .configure = configure,
    .process = encode};

LL_MODULE(&encoder);
