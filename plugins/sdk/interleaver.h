/* Makes an interleaver of a function that fills an order:
 *
 *     static ll_status fill(ll_config *config, size_t length, uint32_t *order) { ... }
 *     LL_INTERLEAVER_MODULE("mine", fill, .summary = "...", .version = "1");
 *
 * A code can nest it. It is also a stage of the chain, with a deinterleaver of the same name. */
#ifndef LINKLOOM_SDK_INTERLEAVER_H
#define LINKLOOM_SDK_INTERLEAVER_H

#include <linkloom/sdk/dice.h>
#include <linkloom/sdk/refinement.h>
#include <linkloom/sdk/reorder.h>

/* Output position i takes input position order[i]. It may refuse the length or a parameter. */
typedef ll_status ll_order_filler(ll_config *config, size_t length, uint32_t *order);

/* Draws one order at random. It runs on any thread, and has no memory but `order` to write to. */
typedef void ll_shuffler(const void *settings, ll_dice *dice, size_t length, uint32_t *order);

enum {
    LL_MAX_PERMUTED = 1 << 25, /* positions: more LLRs than these would not fit a thread's memory */
    LL_STEPS_PER_POSITION = 256, /* allows for a filler that sorts */
};

/* For a filler that may take more steps than that. If true, `order` holds a stand-in. */
static inline bool ll_postpone_order(ll_config *config, double steps, size_t length,
                                     uint32_t *order) {
    const bool is_postponed = config->host->postpone(config, steps);
    for (uint32_t i = 0; is_postponed && i < length; i++) {
        order[i] = i;
    }
    return is_postponed;
}

typedef struct ll_interleaver {
    ll_permutation permutation; /* first, so that its pointer leads back here */
    ll_stream stream;
    ll_shuffler *shuffle;
    const void *settings;
} ll_interleaver;

/* ---- For orders that are drawn at random ---- */

#define LL_PER_FRAME_PARAMETER                                                                     \
    LL_PARAMETER(.name = "per_frame", .type = LL_BOOLEAN, .preset = "false",                       \
                 .help = "Draw a new order for every frame, not one from the seed.")

static inline bool ll_is_per_frame(const ll_config *config) {
    const ll_value *per_frame = ll_member(config->parameters, "per_frame");
    return per_frame && per_frame->integer;
}

static inline void ll_draw_frame_order(const ll_permutation *permutation, const ll_worker *worker,
                                       uint64_t frame, uint32_t *order) {
    const ll_interleaver *interleaver = (const ll_interleaver *)permutation;
    ll_dice dice = {.host = worker->host,
                    .stream = worker->host->derive(interleaver->stream, worker->point_label),
                    .frame = frame};
    interleaver->shuffle(interleaver->settings, &dice, permutation->length, order);
}

/* The body of a filler whose table has LL_PER_FRAME_PARAMETER: draws `order` from the seed, and
 * has it drawn again for each frame on request. `settings` must live as long as the plan. */
static inline ll_status ll_draw_order(ll_config *config, ll_shuffler *shuffle, const void *settings,
                                      uint32_t *order) {
    ll_interleaver *interleaver = (ll_interleaver *)config->plan;
    ll_dice dice = {.host = config->host, .stream = config->stream};
    shuffle(settings, &dice, interleaver->permutation.length, order);
    if (ll_is_per_frame(config)) {
        interleaver->permutation.order = NULL;
        interleaver->permutation.draw = ll_draw_frame_order;
        interleaver->stream = config->stream;
        interleaver->shuffle = shuffle;
        interleaver->settings = settings;
    }
    return LL_OK;
}

/* ---- What LL_INTERLEAVER_MODULE puts around the filler ---- */

/* A faulty order would make the stages that trust it write out of bounds. */
static inline ll_status ll_check_order(ll_config *config, size_t length, const uint32_t *order) {
    bool *is_taken = (bool *)config->host->allocate(config, length, sizeof *is_taken);
    if (!is_taken) {
        return LL_BAD_INPUT;
    }
    for (size_t i = 0; i < length; i++) {
        if (order[i] >= length || is_taken[order[i]]) {
            return config->host->refuse(config, NULL,
                                        "its order is no permutation: position %zu takes %zu\nthe "
                                        "plugin must use each of 0 to %zu once",
                                        i, (size_t)order[i], length - 1);
        }
        is_taken[order[i]] = true;
    }
    return LL_OK;
}

/* NULL if it refuses. */
static inline const ll_permutation *ll_offer_permutation(ll_config *config, ll_order_filler *fill,
                                                         size_t length) {
    const ll_host *host = config->host;
    if (length == 0) {
        host->refuse(config, NULL, "it has no positions to permute\nuse longer frames");
        return NULL;
    }
    if (length > LL_MAX_PERMUTED) {
        host->refuse(config, NULL, "%zu positions are too many to permute\nthe limit is %d", length,
                     LL_MAX_PERMUTED);
        return NULL;
    }
    ll_interleaver *interleaver = (ll_interleaver *)host->allocate(config, 1, sizeof *interleaver);
    uint32_t *order = (uint32_t *)host->allocate(config, length, sizeof *order);
    if (!interleaver || !order) {
        return NULL;
    }
    const ll_permutation fixed = {sizeof fixed, length, order, NULL};
    interleaver->permutation = fixed;
    config->plan = interleaver;
    if (!ll_postpone_order(config, (double)length * LL_STEPS_PER_POSITION, length, order) &&
        (fill(config, length, order) != LL_OK || ll_check_order(config, length, order) != LL_OK)) {
        return NULL;
    }
    host->offer(config, LL_PERMUTATION_ID, &interleaver->permutation);
    return &interleaver->permutation;
}

static inline ll_status ll_configure_interleaver(ll_config *config, ll_order_filler *fill,
                                                 const char *pairing_id) {
    const ll_permutation_request *request = (const ll_permutation_request *)config->request;
    if (request) {
        return ll_offer_permutation(config, fill, request->length) ? LL_OK : LL_BAD_INPUT;
    }
    const ll_port *data = config->host->input(
        config, LL_PORT_DATA, LL_BITS | LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, LL_ANY_AXES, 0);
    const ll_permutation *permutation =
        data ? ll_offer_permutation(config, fill, data->length) : NULL;
    ll_reordering *plan = permutation ? ll_plan_reordering(config, permutation, false) : NULL;
    if (!plan) {
        return LL_BAD_INPUT;
    }
    const ll_bit_map map = {.input = data,
                            .output = ll_reorder_port(config, plan, 0, data),
                            .copies = 1,
                            .n_sources = data->length,
                            .sources = permutation->order};
    config->host->offer(config, pairing_id, permutation);
    return permutation->order ? ll_offer_bit_map(config, map) : LL_OK;
}

/* Samples are still to be demodulated, so what is known of the channel must stay beside them. */
static inline ll_status ll_reorder_channel_state(ll_config *config, ll_reordering *plan) {
    static const char *const names[] = {LL_PORT_GAIN, LL_PORT_VARIANCE};
    const size_t length = plan->permutation->length;
    for (size_t i = 0; i < sizeof names / sizeof names[0]; i++) {
        const ll_port *state =
            config->host->input(config, names[i], UINT32_MAX, LL_OPTIONAL | LL_ANY_AXES, 0);
        if (!state) {
            return LL_BAD_INPUT;
        }
        if (state->length && length % state->length) {
            return config->host->refuse(config, NULL,
                                        "it cannot share %zu values of \"%s\" among %zu samples\n"
                                        "interleave the bits, before the modulator",
                                        state->length, names[i], length);
        }
        if (state->length) {
            ll_reorder_port(config, plan, 1 + i, state);
        }
    }
    return LL_OK;
}

static inline ll_status ll_configure_deinterleaver(ll_config *config) {
    const ll_host *host = config->host;
    const ll_permutation *permutation = (const ll_permutation *)config->partner;
    const ll_port *data = host->input(config, LL_PORT_DATA, UINT32_MAX, LL_ANY_AXES, 0);
    ll_reordering *plan = ll_plan_reordering(config, permutation, true);
    if (!data || !plan) {
        return LL_BAD_INPUT;
    }
    if (data->length != permutation->length) {
        return host->refuse(config, NULL,
                            "it gets %zu positions, but its interleaver sent %zu\nthe stages "
                            "between the two must give back as many as they took",
                            data->length, permutation->length);
    }
    ll_reorder_port(config, plan, 0, data);
    const bool are_samples = data->type & (LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES);
    return are_samples ? ll_reorder_channel_state(config, plan) : LL_OK;
}

/* In a loop, the extrinsics go through the interleaver again. */
static inline ll_status ll_configure_reinterleaver(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *extrinsic = host->input(config, LL_PORT_EXTRINSIC, UINT32_MAX, 0, 0);
    const ll_port *variance =
        host->input(config, LL_PORT_EXTRINSIC_VARIANCE, LL_REAL_SAMPLES, LL_OPTIONAL, 0);
    ll_reordering *plan =
        ll_plan_reordering(config, (const ll_permutation *)config->partner, false);
    if (!extrinsic || !variance || !plan) {
        return LL_BAD_INPUT;
    }
    ll_reorder_port(config, plan, 0, extrinsic);
    if (variance->length) {
        ll_reorder_port(config, plan, 1, variance);
    }
    return LL_OK;
}

/* Each type has an id of its own, so that `deinterleaver: block` finds the block interleaver. */
#define LL_INTERLEAVER_ID(name) "linkloom.interleaver." name "/1"

/* `name` is a string literal. The rest are members of ll_component: summary, version, parameters.
 */
#define LL_INTERLEAVER_MODULE(name, fill, ...)                                                     \
    static ll_status ll_configure_filler(ll_config *config) {                                      \
        return ll_configure_interleaver(config, fill, LL_INTERLEAVER_ID(name));                    \
    }                                                                                              \
    static const ll_component ll_interleaver_component = {.size = sizeof(ll_component),            \
                                                          .kind = "interleaver",                   \
                                                          .type = "" name,                         \
                                                          .role = LL_ROLE_TRANSMIT,                \
                                                          .layout = LL_LAYOUT_LANES,               \
                                                          .receivers =                             \
                                                              LL_NAMES("deinterleaver: " name),    \
                                                          .offers = LL_INTERLEAVER_ID(name),       \
                                                          .configure = ll_configure_filler,        \
                                                          .process = ll_reorder,                   \
                                                          .traits = LL_SYMMETRIC | LL_IDEAL,       \
                                                          __VA_ARGS__};                            \
    static const ll_component ll_reinterleaver_component = {.size = sizeof(ll_component),          \
                                                            .layout = LL_LAYOUT_LANES,             \
                                                            .configure =                           \
                                                                ll_configure_reinterleaver,        \
                                                            .process = ll_reorder};                \
    static const ll_component ll_deinterleaver_component = {                                       \
        .size = sizeof(ll_component),                                                              \
        .kind = "deinterleaver",                                                                   \
        .type = "" name,                                                                           \
        .summary = "Undoes the interleaver " name,                                                 \
        .version = "1",                                                                            \
        .role = LL_ROLE_RECEIVE,                                                                   \
        .layout = LL_LAYOUT_LANES,                                                                 \
        .undoes = LL_INTERLEAVER_ID(name),                                                         \
        .configure = ll_configure_deinterleaver,                                                   \
        .process = ll_reorder,                                                                     \
        .traits = LL_SYMMETRIC | LL_IDEAL,                                                         \
        .way_back = &ll_reinterleaver_component};                                                  \
    LL_MODULE(&ll_interleaver_component, &ll_deinterleaver_component)

#endif
