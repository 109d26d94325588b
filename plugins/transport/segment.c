/* Cuts a frame into code blocks. They lie on the outer axis "block", so the host runs each later
 * stage once for each block, until `concatenate` joins them. */
#include "encoders/received.h"

#include <linkloom/sdk/check.h>
#include <linkloom/sdk/decoder/soft_buffer.h>
#include <linkloom/sdk/lanes.h>

static const char extension_id[] = "linkloom.segment/1";

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "blocks", .min = 1, .max = LL_MAX_ENTRIES,
                 .help = "The number of equally long blocks."),
    LL_PARAMETER(.name = "lengths", .flags = LL_LIST, .min = 1, .max = INT32_MAX,
                 .help = "In place of blocks: the bits of each block, with the fillers."),
    LL_PARAMETER(.name = "fillers", .min = 0, .max = INT32_MAX, .preset = "0",
                 .help = "Zeros to put at the start of the first block."),
    NULL};

typedef struct segmentation {
    ll_check check; /* first, so that `holds` finds the rest */
    const ll_check *frame_check;
    ll_outer_axis blocks;
    size_t n_fillers, n_data_bits;
} segmentation;

static bool divide_equally(ll_config *config, segmentation *s, size_t *lengths) {
    const size_t n_blocks = s->blocks.n_entries;
    const size_t excess = (s->n_data_bits + s->n_fillers) % n_blocks;
    if (excess) {
        config->host->refuse(config, "blocks",
                             "%zu bits do not make %zu equal blocks\nsend %zu data bits, or give "
                             "\"fillers: %zu\" or \"lengths\"",
                             s->n_data_bits + s->n_fillers, n_blocks,
                             s->n_data_bits + n_blocks - excess, s->n_fillers + n_blocks - excess);
    }
    for (size_t i = 0; i < n_blocks; i++) {
        lengths[i] = (s->n_data_bits + s->n_fillers) / n_blocks;
    }
    return !excess;
}

static bool read_lengths(ll_config *config, const segmentation *s, size_t *lengths) {
    const ll_value *list = ll_member(config->parameters, "lengths");
    size_t sum = 0;
    for (size_t i = 0; i < list->n_items; i++) {
        lengths[i] = (size_t)list->items[i]->integer;
        sum += lengths[i];
    }
    if (sum != s->n_data_bits + s->n_fillers) {
        config->host->refuse(config, "lengths",
                             "the lengths add up to %zu\nthey must add up to %zu, for %zu bits and "
                             "%zu fillers",
                             sum, s->n_data_bits + s->n_fillers, s->n_data_bits, s->n_fillers);
    }
    return sum == s->n_data_bits + s->n_fillers;
}

static ll_status plan_blocks(ll_config *config, segmentation *s) {
    const ll_host *host = config->host;
    const ll_value *blocks = ll_member(config->parameters, "blocks");
    const ll_value *list = ll_member(config->parameters, "lengths");
    if (blocks->present == list->present || list->n_items > LL_MAX_ENTRIES) {
        return host->refuse(config, list->present ? "lengths" : NULL,
                            "it needs either \"blocks\" or \"lengths\"\ngive one of them, for at "
                            "most %d blocks",
                            LL_MAX_ENTRIES);
    }
    const size_t n_blocks = blocks->present ? (size_t)blocks->integer : list->n_items;
    size_t *lengths = host->allocate(config, n_blocks, sizeof *lengths);
    s->blocks = (ll_outer_axis){sizeof(ll_outer_axis), LL_AXIS_BLOCK, n_blocks, lengths};
    if (!lengths || !(blocks->present ? divide_equally(config, s, lengths)
                                      : read_lengths(config, s, lengths))) {
        return LL_BAD_INPUT;
    }
    return s->n_fillers < lengths[0]
               ? LL_OK
               : host->refuse(config, "fillers",
                              "the fillers leave no room for data in the first block\nit takes at "
                              "most %zu",
                              lengths[0] - 1);
}

static uint64_t holds(const ll_check *check, const uint64_t *bits) {
    const segmentation *s = (const segmentation *)check;
    return s->frame_check->holds(s->frame_check, bits + s->n_fillers);
}

static ll_status configure_encoder(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    segmentation *s = host->allocate(config, 1, sizeof *s);
    if (!data || !s) {
        return LL_BAD_INPUT;
    }
    s->n_data_bits = data->length;
    s->n_fillers = (size_t)ll_member(config->parameters, "fillers")->integer;
    if (data->outer) {
        return host->refuse(
            config, NULL, "the frame is in blocks already\nput \"encoder: concatenate\" before it");
    }
    if (plan_blocks(config, s) != LL_OK) {
        return LL_BAD_INPUT;
    }
    ll_port *blocks = host->output(config, LL_PORT_DATA, LL_BITS, data->length + s->n_fillers, 0);
    blocks->outer = s->blocks.n_entries > 1 ? &s->blocks : NULL;
    /* A single block has no CRC of its own, so its decoder stops on the frame's. */
    s->frame_check = host->find(config, LL_CHECK_ID);
    if (!blocks->outer && s->frame_check && s->frame_check->port == data) {
        s->check = (ll_check){.size = sizeof(ll_check), .port = blocks, .holds = holds};
        host->offer(config, LL_CHECK_ID, &s->check);
    }
    config->plan = s;
    host->offer(config, extension_id, s);
    return LL_OK;
}

static ll_status encode(ll_worker *worker, const ll_work *work) {
    const segmentation *s = worker->plan;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        uint64_t *bits = ll_tile_of(work->outputs[0], tile);
        memset(bits, 0, s->n_fillers * sizeof *bits);
        memcpy(bits + s->n_fillers, ll_tile_of(work->inputs[0], tile),
               s->n_data_bits * sizeof *bits);
    }
    return LL_OK;
}

typedef struct decoder_plan {
    const segmentation *segmentation;
    size_t slice_bytes;
    bool counts_blocks, joins_checks;
} decoder_plan;

static ll_status configure_decoder(ll_config *config) {
    const ll_host *host = config->host;
    const segmentation *s = config->partner;
    const ll_port *received =
        take_received(config, LL_BITS | LL_LLRS, 0, s->n_data_bits + s->n_fillers);
    const ll_port *sent = host->input(config, LL_PORT_CODED, LL_BITS, LL_OPTIONAL, 0);
    const ll_port *checks = host->input(config, LL_PORT_CHECK_HOLDS, LL_BITS, LL_OPTIONAL, 0);
    decoder_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!received || !sent || !checks || !plan) {
        return LL_BAD_INPUT;
    }
    const bool takes_bits = received->type == LL_BITS;
    *plan = (decoder_plan){.segmentation = s,
                           .slice_bytes = takes_bits ? sizeof(uint64_t) : sizeof(float[LL_LANES]),
                           .counts_blocks = takes_bits && sent->length,
                           .joins_checks = checks->length > 0};
    config->plan = plan;
    host->output(config, LL_PORT_DATA, received->type, s->n_data_bits, 0);
    if (plan->joins_checks) {
        host->output(config, LL_PORT_CHECK_HOLDS, LL_BITS, 1, 0)->flags = LL_OPTIONAL;
    }
    if (plan->counts_blocks) {
        host->statistic(config,
                        LL_STATISTIC_FORM(.name = "lost_blocks", .title = "Code block error rate",
                                          .trials = s->blocks.n_entries));
    }
    return LL_OK;
}

static void count_lost_blocks(const segmentation *s, const ll_work *work, size_t tile) {
    const uint64_t *received = ll_tile_of(work->inputs[0], tile);
    const uint64_t *sent = ll_tile_of(work->inputs[1], tile);
    ll_lane_counts counts = {{0}};
    for (size_t block = 0, first = s->n_fillers, end = 0; block < s->blocks.n_entries;
         block++, first = end) {
        end += s->blocks.lengths[block];
        ll_count_lanes(&counts, ~ll_agreeing_lanes(received + first, sent + first, end - first));
    }
    ll_add_lane_counts(&counts, work->statistics[0] + tile * LL_LANES);
}

/* The frame's check holds if every block's does. */
static void join_checks(const ll_work *work, size_t tile) {
    const uint64_t *of_blocks = ll_tile_of(work->inputs[2], tile);
    uint64_t all = UINT64_MAX;
    for (size_t block = 0; block < work->inputs[2]->count; block++) {
        all &= of_blocks[block];
    }
    *(uint64_t *)ll_tile_of(work->outputs[1], tile) = all;
}

static ll_status decode(ll_worker *worker, const ll_work *work) {
    const decoder_plan *plan = worker->plan;
    const segmentation *s = plan->segmentation;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        const char *received = ll_tile_of(work->inputs[0], tile);
        memcpy(ll_tile_of(work->outputs[0], tile), received + s->n_fillers * plan->slice_bytes,
               s->n_data_bits * plan->slice_bytes);
        if (plan->counts_blocks) {
            count_lost_blocks(s, work, tile);
        }
        if (plan->joins_checks && work->outputs[1]->data) {
            join_checks(work, tile);
        }
    }
    return LL_OK;
}

static ll_status configure_way_back(ll_config *config) {
    const ll_host *host = config->host;
    const segmentation *s = config->plan = config->partner;
    if (!host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, 0)) {
        return LL_BAD_INPUT;
    }
    ll_port *blocks =
        host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, s->n_fillers + s->n_data_bits, 0);
    blocks->outer = s->blocks.n_entries > 1 ? &s->blocks : NULL;
    return LL_OK;
}

/* The fillers are known to be zeros. */
static ll_status pass_back(ll_worker *worker, const ll_work *work) {
    const segmentation *s = worker->plan;
    float *extrinsics = work->outputs[0]->data;
    for (size_t i = 0; i < s->n_fillers * LL_LANES; i++) {
        extrinsics[i] = LL_LARGEST_EXTRINSIC;
    }
    memcpy(extrinsics + s->n_fillers * LL_LANES, work->inputs[0]->data,
           s->n_data_bits * sizeof(ll_slice));
    return LL_OK;
}

static const ll_component way_back = {.size = sizeof(ll_component),
                                      .layout = LL_LAYOUT_LANES,
                                      .known_axes = LL_NAMES(LL_AXIS_BLOCK),
                                      .configure = configure_way_back,
                                      .process = pass_back};

static const ll_component encoder = {
    .size = sizeof(ll_component),
    .kind = "encoder",
    .type = "segment",
    .summary = "Cuts a frame into blocks, on each of which the next stages work",
    .version = "1",
    .role = LL_ROLE_TRANSMIT,
    .traits = LL_SYMMETRIC,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .receivers = LL_NAMES("decoder: segment"),
    .offers = extension_id,
    .known_axes = LL_NAMES(LL_AXIS_BLOCK),
    .configure = configure_encoder,
    .process = encode};

static const ll_component decoder = {
    .size = sizeof(ll_component),
    .kind = "decoder",
    .type = "segment",
    .summary = "Joins the decoded blocks; on bits, counts those that are lost",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .traits = LL_SYMMETRIC,
    .layout = LL_LAYOUT_LANES,
    .undoes = extension_id,
    .way_back = &way_back,
    .known_axes = LL_NAMES(LL_AXIS_BLOCK),
    .configure = configure_decoder,
    .process = decode};

LL_MODULE(&encoder, &decoder);
