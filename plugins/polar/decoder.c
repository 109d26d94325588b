/* Decodes a polar code by successive cancellation (Arikan, 2009), or with a list of paths (Tal and
 * Vardy, 2015). The result is the likeliest path that passes the CRC, or the likeliest of all if
 * none does. The adaptive form (Li, Shen and Tse, 2012) doubles the list until a path passes.
 *
 * Ties must not favour all-zero data. So a random code word is added to each frame before the
 * search, by changing the signs of its LLRs, and that word's message is taken off afterwards. */
#include "polar/search.h"

#include <linkloom/sdk/check.h>
#include <linkloom/sdk/decoder/intake.h>
#include <linkloom/sdk/lanes.h>

enum {
    USUAL_LIST = 8,
    /* At lower rates the LLRs are so small that int16 rounds them too coarsely. */
    MAX_INT16_EXPANSION = 64,
    MAX_CANDIDATE_WORDS = MAX_CANDIDATES / LL_LANES
};

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "list", .min = 1, .max = MAX_LIST,
                 .help = "The paths to keep, a power of two. 1 is successive cancellation, and the "
                         "default; for nr-polar or with adaptive, the default is 8."),
    LL_PARAMETER(.name = "adaptive", .type = LL_BOOLEAN, .preset = "false",
                 .help = "Try lists of 1, 2, 4 and so on, until the CRC holds."),
    LL_PARAMETER(.name = "precision", .type = LL_CHOICE,
                 .choices = LL_NAMES("int8", "int16", "float", "auto"), .preset = "auto",
                 .help = "Of the LLRs and metrics. auto is int16 where that was measured within "
                         "0.02 dB of float. int8 is refused."),
    NULL};

typedef struct decoder_plan {
    ll_intake intake;
    code_tree tree;
    const search_kernels *kernels;
    size_t first_list, list;
    bool is_adaptive, gives_check;
    size_t search_bytes;
} decoder_plan;

/* ---- The plan ---- */

static bool plan_lists(ll_config *config, const ll_polar_code *code, decoder_plan *plan) {
    const ll_host *host = config->host;
    const ll_value *list = ll_member(config->parameters, "list");
    plan->is_adaptive = ll_member(config->parameters, "adaptive")->integer;
    plan->list = plan->is_adaptive || code->n_crc_bits ? USUAL_LIST : 1;
    if (list->present) {
        plan->list = (size_t)list->integer;
    } else {
        host->note(config, "list: %zu", plan->list);
    }
    plan->first_list = plan->is_adaptive ? 1 : plan->list;
    if (plan->list & (plan->list - 1)) {
        const size_t below = (size_t)1 << (63 - __builtin_clzll(plan->list));
        host->refuse(config, "list", "%zu is not a power of two\nthe nearest are %zu and %zu",
                     plan->list, below, 2 * below);
        return false;
    }
    static const char hint[] = "put \"- encoder: {type: crc, polynomial: crc16}\" just before the "
                               "polar encoder";
    if (plan->is_adaptive && !code->check) {
        host->refuse(config, "adaptive", "it needs a CRC to tell when a list is long enough\n%s",
                     hint);
        return false;
    }
    if (plan->list > 1 && !code->check && host->find(config, LL_CHECK_ID)) {
        host->warn(config, "list",
                   "the chain's CRC is not of the bits that this decoder finds, so "
                   "it cannot choose among the paths\n%s",
                   hint);
    }
    return true;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_polar_code *code = config->partner;
    const ll_code_bits bits = {
        .count = count_code_bits(code), .n_sent = code->coded->length, .sent = code->sent};
    const bool is_rate_low = bits.n_sent > MAX_INT16_EXPANSION * code->data->length;
    decoder_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan || !plan_lists(config, code, plan) ||
        !ll_plan_intake(config, &plan->intake, bits, LL_INT16, is_rate_low ? LL_FLOAT : LL_INT16) ||
        !plan_code_tree(config, code, &plan->tree)) {
        return LL_BAD_INPUT;
    }
    plan->kernels = search_kernels_for(host->isa);
    plan->search_bytes = search_bytes(code->n_positions, plan->intake.precision, plan->list);
    const size_t n_words = (code->n_blocks + 1 + MAX_CANDIDATE_WORDS) * code->n_message_bits +
                           MAX_CANDIDATE_WORDS * code->n_positions;
    config->scratch_bytes = plan->search_bytes + n_words * sizeof(uint64_t);
    config->plan = plan;
    host->output(config, LL_PORT_DATA, LL_BITS, code->data->length, 0);
    if (plan->is_adaptive) {
        host->statistic(
            config, LL_STATISTIC_FORM(.name = "list_size", .title = "Mean list size", .trials = 1));
    }
    if (!code->n_crc_bits) {
        return LL_OK; /* a CRC that is a stage of its own does its own counting */
    }
    plan->gives_check = config->n_transmissions > 0;
    if (plan->gives_check) {
        host->output(config, LL_PORT_CHECK_HOLDS, LL_BITS, 1, 0)->flags = LL_OPTIONAL;
    }
    ll_add_statistic(config, "crc_failures", 1);
    const ll_port *sent = host->input(config, LL_PORT_SENT, LL_BITS, LL_OPTIONAL, 0);
    if (sent && sent->length) {
        ll_add_statistic(config, "undetected_errors", 1);
    }
    return sent ? LL_OK : LL_BAD_INPUT;
}

/* ---- One block of a tile's frames ---- */

typedef struct block_decoder {
    const decoder_plan *plan;
    search search;
    size_t n_groups;
    ll_row *rows[LL_LANES / 16]; /* of each group of lanes */
    const uint64_t *random_message;
    uint64_t *message; /* the result */
    uint64_t *candidate_messages, *code_words;
} block_decoder;

static void add_random_code_word(const block_decoder *d, const bool *is_sent) {
    const decoder_plan *plan = d->plan;
    encode_message(&plan->tree, d->random_message, d->code_words);
    for (size_t g = 0; g < d->n_groups; g++) {
        plan->kernels->add_code_word(&d->search, d->rows[g], is_sent, d->code_words,
                                     g * plan->intake.n_lanes);
    }
}

/* Successive cancellation in all lanes. Gives those that pass the CRC, if that is of use. */
static uint64_t decode_single(const block_decoder *d) {
    const decoder_plan *plan = d->plan;
    const ll_polar_code *code = plan->tree.code;
    memset(d->code_words, 0, code->n_positions * sizeof *d->code_words);
    for (size_t g = 0; g < d->n_groups; g++) {
        plan->kernels->search_single(&d->search, d->rows[g], d->code_words,
                                     g * plan->intake.n_lanes);
    }
    extract_message(&plan->tree, d->code_words, d->message);
    for (size_t i = 0, n_bits = code->n_message_bits; i < n_bits; i++) {
        d->message[i] ^= d->random_message[i];
    }
    const bool is_checked = plan->is_adaptive || code->n_crc_bits;
    return is_checked ? code->check->holds(code->check, d->message) : UINT64_MAX;
}

/* Finds the messages of 64 candidates. Gives the ones that pass the CRC. */
static uint64_t check_candidates(const block_decoder *d, const candidates *found, size_t word,
                                 const size_t *lanes, size_t n_frames) {
    const code_tree *tree = &d->plan->tree;
    const ll_check *check = tree->code->check;
    uint64_t *messages = d->candidate_messages + word * tree->code->n_message_bits;
    extract_message(tree, found->code_words + word * tree->code->n_positions, messages);
    uint64_t of_frame[MAX_SEARCHED_FRAMES] = {0};
    for (size_t c = word * LL_LANES; c < found->count && c / LL_LANES == word; c++) {
        of_frame[found->frames[c]] |= (uint64_t)1 << c % LL_LANES;
    }
    for (size_t f = 0; f < n_frames; f++) {
        add_lane(tree, messages, of_frame[f], 0, d->random_message, lanes[f]);
    }
    return check ? check->holds(check, messages) : UINT64_MAX;
}

/* Decodes the frames in a few `lanes` of the tile. Gives those that pass the CRC. */
static uint64_t decode_with_list(const block_decoder *d, size_t list, const size_t *lanes,
                                 size_t n_frames) {
    const decoder_plan *plan = d->plan;
    const ll_row *rows[MAX_SEARCHED_FRAMES] = {0};
    size_t lanes_in_rows[MAX_SEARCHED_FRAMES] = {0};
    for (size_t f = 0; f < n_frames; f++) {
        rows[f] = d->rows[lanes[f] / plan->intake.n_lanes];
        lanes_in_rows[f] = lanes[f] % plan->intake.n_lanes;
    }
    candidates found = {.code_words = d->code_words};
    plan->kernels->search_list(&d->search, list, rows, lanes_in_rows, n_frames, &found);

    struct {
        bool is_set, passes;
        size_t candidate;
    } best[MAX_SEARCHED_FRAMES] = {{0}};
    uint64_t passing = 0;
    for (size_t c = 0; c < found.count; c++, passing >>= 1) {
        if (c % LL_LANES == 0) {
            passing = check_candidates(d, &found, c / LL_LANES, lanes, n_frames);
        }
        const size_t f = found.frames[c];
        const bool passes = passing & 1;
        if (!best[f].is_set || passes > best[f].passes ||
            (passes == best[f].passes && found.metrics[c] < found.metrics[best[f].candidate])) {
            best[f].is_set = true;
            best[f].passes = passes;
            best[f].candidate = c;
        }
    }
    uint64_t passed = 0;
    for (size_t f = 0; f < n_frames; f++) {
        const uint64_t lane = (uint64_t)1 << lanes[f];
        const size_t c = best[f].candidate;
        add_lane(&plan->tree, d->message, lane, lane,
                 d->candidate_messages + c / LL_LANES * plan->tree.code->n_message_bits,
                 c % LL_LANES);
        passed |= best[f].passes ? lane : 0;
    }
    return passed;
}

/* Gathers the `wanted` lanes so that they fill the vectors. Gives those that pass the CRC. */
static uint64_t decode_lanes(const block_decoder *d, size_t list, uint64_t wanted) {
    const size_t at_once = d->plan->kernels->frames_at_once(d->search.precision, list);
    uint64_t passed = 0;
    while (wanted) {
        size_t lanes[MAX_SEARCHED_FRAMES];
        size_t n_frames = 0;
        for (; wanted && n_frames < at_once; wanted &= wanted - 1) {
            lanes[n_frames++] = (size_t)__builtin_ctzll(wanted);
        }
        passed |= decode_with_list(d, list, lanes, n_frames);
    }
    return passed;
}

static void raise_statistic(int64_t *values, uint64_t lanes, int64_t value) {
    for (; lanes; lanes &= lanes - 1) {
        int64_t *of_lane = &values[__builtin_ctzll(lanes)];
        *of_lane = *of_lane < value ? value : *of_lane;
    }
}

/* Gives the lanes in which no path passed the CRC. `list_sizes` may be NULL. */
static uint64_t decode_block(const block_decoder *d, uint64_t live, int64_t *list_sizes) {
    const decoder_plan *plan = d->plan;
    memset(d->message, 0, plan->tree.code->n_message_bits * sizeof *d->message);
    uint64_t failing = live;
    for (size_t list = plan->first_list; failing && list <= plan->list; list *= 2) {
        if (list_sizes) {
            raise_statistic(list_sizes, failing, (int64_t)list);
        }
        failing &= ~(list == 1 ? decode_single(d) : decode_lanes(d, list, failing));
    }
    return failing;
}

/* ---- The stage ---- */

static void count_crc_failures(const decoder_plan *plan, const ll_work *work, size_t tile,
                               uint64_t failed) {
    int64_t *const *statistics = work->statistics + plan->is_adaptive;
    raise_statistic(statistics[0] + tile * LL_LANES, failed, 1);
    if (work->inputs[1]->data) {
        const uint64_t right =
            ll_agreeing_lanes(ll_tile_of(work->outputs[0], tile), ll_tile_of(work->inputs[1], tile),
                              plan->tree.code->data->length);
        raise_statistic(statistics[1] + tile * LL_LANES,
                        ll_live_lanes(work, tile) & ~failed & ~right, 1);
    }
}

static ll_status decode_tile(ll_worker *worker, const ll_work *work, size_t tile) {
    const decoder_plan *plan = worker->plan;
    const ll_polar_code *code = plan->tree.code;
    const size_t n_bits = code->n_message_bits;
    const ll_group_span groups = ll_groups_of_tile(&plan->intake, work, tile);
    uint64_t *random_messages = (uint64_t *)((char *)worker->scratch + plan->search_bytes);
    block_decoder d = {.plan = plan,
                       .search = {&plan->tree, plan->intake.precision, worker->scratch},
                       .n_groups = groups.end - groups.first,
                       .message = random_messages + code->n_blocks * n_bits};
    d.candidate_messages = d.message + n_bits;
    d.code_words = d.candidate_messages + MAX_CANDIDATE_WORDS * n_bits;
    const ll_lane_group first = ll_open_group(&plan->intake, worker, work, groups.first);
    ll_draw_tie_bits(worker, &first, code->n_blocks * n_bits, random_messages);

    int64_t *list_sizes = plan->is_adaptive ? work->statistics[0] + tile * LL_LANES : NULL;
    uint64_t *data = ll_tile_of(work->outputs[0], tile);
    uint64_t failed = 0;
    for (size_t block = 0; block < code->n_blocks; block++) {
        for (size_t g = 0; g < d.n_groups; g++) {
            d.rows[g] = ll_open_group(&plan->intake, worker, work, groups.first + g).channel +
                        block * code->n_positions;
        }
        d.random_message = random_messages + block * n_bits;
        add_random_code_word(&d, plan->intake.is_sent + block * code->n_positions);
        failed |= decode_block(&d, ll_live_lanes(work, tile), list_sizes);
        const size_t n_fillers = block == 0 ? code->n_fillers : 0;
        const size_t n_data_bits = n_bits - code->n_crc_bits - n_fillers;
        memcpy(data, d.message + n_fillers, n_data_bits * sizeof *data);
        data += n_data_bits;
    }
    if (code->n_crc_bits) {
        count_crc_failures(plan, work, tile, failed);
    }
    if (plan->gives_check && work->outputs[1]->data) {
        *(uint64_t *)ll_tile_of(work->outputs[1], tile) = ~failed;
    }
    return LL_OK;
}

static const ll_component decoder = {
    .size = sizeof(ll_component),
    .kind = "decoder",
    .type = "polar",
    .summary = "Successive cancellation, alone or with a list that the CRC chooses from",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .traits = LL_SYMMETRIC,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .undoes = LL_POLAR_CODE_ID,
    .aliases =
        LL_NAMES("nr-polar: polar", "sc: {type: polar, list: 1}", "scl: {type: polar, list: 8}"),
    .configure = configure,
    .absorb = ll_absorb_llrs,
    .digest = decode_tile};

LL_MODULE(&decoder);
