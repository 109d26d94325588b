/* Says how a frame was lost: which data bits came out wrong, and what weight that has in the code.
 * It needs to know no code, for it runs the frame twice and compares what passes on the ports.
 *
 * A decoder that gives LL_PORT_WORD gets the frame again with far less noise, and so shows the
 * right word. For any other, the source's bits are replaced by the decoded ones, and the chain's
 * own encoders show how far that word lies from the one that was sent. */
#include "study/rare/rare.h"

#include <math.h>

static const double quieter_db = 40;

typedef enum tap_kind {
    SOURCE_DATA,
    DECIDED_DATA,
    CODE_BITS, /* as they go into a modulator, or into a channel of bits */
    WORD,
    SYNDROME,
} tap_kind;

typedef enum trial {
    AS_LOST,
    WITH_DECODED_DATA,
    WITH_LESS_NOISE,
    N_TRIALS
} trial;

typedef struct tap {
    tap_kind kind;
    const ll_node_plan *node;
    bool is_input;
    size_t index; /* of the port */
    const ll_port *port;
    void *lent;               /* memory for an optional output that no stage reads */
    uint64_t *bits[N_TRIALS]; /* of one tile */
} tap;

typedef struct ll_describer {
    size_t n_taps;
    tap *taps;
    bool has_words;
    trial current;
    uint64_t *wrong_data;
} describer;

/* ---- Choosing the ports ---- */

static bool is_of_first_user(const ll_instance *instance) {
    for (; instance->owner; instance = instance->owner) {
        if (ll_is_of_users(instance->owner->axis) && instance->part_index > 0) {
            return false;
        }
    }
    return true;
}

static void add_tap(ll_sampler *sampler, const ll_node_plan *node, tap_kind kind, bool is_input,
                    const char *name) {
    describer *d = sampler->describer;
    const ll_instance *instance = node->instance;
    for (size_t i = 0; i < (is_input ? instance->n_inputs : instance->n_outputs); i++) {
        const ll_signal *signal = is_input ? instance->inputs[i].signal : &instance->outputs[i];
        const uint32_t types = kind == DECIDED_DATA ? LL_BITS | LL_LLRS : LL_BITS;
        if (!signal || strcmp(signal->port.name, name) != 0 || !(signal->port.type & types) ||
            ll_port_width(&signal->port) != 1) {
            continue;
        }
        tap t = {
            .kind = kind, .node = node, .is_input = is_input, .index = i, .port = &signal->port};
        for (size_t each = 0; each < N_TRIALS; each++) {
            t.bits[each] = LL_NEW(&sampler->arena, uint64_t, t.port->length);
        }
        if (!is_input && !node->outputs[i].whole &&
            !sampler->executor->slots[node->outputs[i].index]) {
            t.lent = ll_sampler_memory(sampler, t.port->length, sizeof(uint64_t));
        }
        d->has_words |= kind == WORD;
        LL_APPEND(&sampler->arena, tap, d->taps, d->n_taps, t);
        return;
    }
}

static void add_taps(ll_sampler *sampler, const ll_node_plan *node) {
    const ll_instance *instance = node->instance;
    const ll_role role = instance->component->role;
    const ll_signal *output = ll_data_output(instance);
    if (role == LL_ROLE_SOURCE) {
        add_tap(sampler, node, SOURCE_DATA, false, LL_PORT_DATA);
    } else if (role < LL_ROLE_RECEIVE && output && output->port.type != LL_BITS) {
        add_tap(sampler, node, CODE_BITS, true, LL_PORT_DATA);
    } else if (role == LL_ROLE_RECEIVE) {
        add_tap(sampler, node, WORD, false, LL_PORT_WORD);
        add_tap(sampler, node, SYNDROME, false, LL_PORT_SYNDROME);
    }
    const ll_variant *variant = ll_variant_of(sampler);
    if (node->index == variant->nodes[variant->bit_errors->stage]->index) {
        add_tap(sampler, node, DECIDED_DATA, true, LL_PORT_DATA);
    }
}

static void open_describer(ll_sampler *sampler) {
    const ll_executor *executor = sampler->executor;
    sampler->describer = LL_NEW(&sampler->arena, describer, 1);
    sampler->describer->wrong_data =
        LL_NEW(&sampler->arena, uint64_t, ll_variant_of(sampler)->link->info.n_bits);
    for (size_t i = 0; i < executor->experiment->n_all_nodes; i++) {
        const ll_node_plan *node = executor->experiment->all_nodes[i];
        const ll_instance *instance = node->instance;
        if (executor->is_needed[node->index] && !instance->n_parts &&
            !ll_outermost(instance)->forward && is_of_first_user(instance)) {
            add_taps(sampler, node);
        }
    }
}

/* ---- Reading them ---- */

/* An LLR of 0 decides nothing, and counts as wrong. */
static uint64_t decided_bits(const float *llrs, uint64_t sent) {
    uint64_t bits = 0;
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        bits |= (llrs[lane] == 0 ? ~sent >> lane & 1 : llrs[lane] < 0) << lane;
    }
    return bits;
}

static const tap *tap_of(const describer *d, tap_kind kind) {
    for (size_t i = 0; i < d->n_taps; i++) {
        if (d->taps[i].kind == kind) {
            return &d->taps[i];
        }
    }
    return NULL;
}

/* In a loop, a frame's last turn is kept, but only its first transmission. */
static void read_port(const describer *d, const tap *t, const ll_call *call, size_t n_data_bits) {
    const ll_buffer *buffer = t->is_input ? &call->inputs[t->index] : &call->outputs[t->index];
    const tap *source = tap_of(d, SOURCE_DATA);
    const uint64_t done = call->work.done;
    if (!buffer->data || (t->kind == CODE_BITS && call->work.transmission)) {
        return;
    }
    for (size_t i = 0, at = buffer->first; i < buffer->count; i++, at++) {
        uint64_t *words = buffer->data;
        if (t->kind == SOURCE_DATA && d->current == WITH_DECODED_DATA && at < n_data_bits) {
            words[i] ^= d->wrong_data[at];
        }
        const uint64_t bits =
            t->port->type == LL_BITS
                ? words[i]
                : decided_bits((const float *)buffer->data + i * LL_LANES,
                               source && at < n_data_bits ? source->bits[d->current][at] : 0);
        t->bits[d->current][at] = (t->bits[d->current][at] & done) | (bits & ~done);
    }
}

static bool read_ports(ll_executor *executor, const ll_call *call) {
    const ll_sampler *sampler = ll_sampler_of(executor);
    const describer *d = sampler->describer;
    for (size_t i = 0; i < d->n_taps; i++) {
        if (d->taps[i].node == call->node) {
            read_port(d, &d->taps[i], call, ll_variant_of(sampler)->link->info.n_bits);
        }
    }
    return true;
}

/* One tile needs no room between tiles, so a port can have memory for just this call. */
static void lend_memory(const ll_sampler *sampler, bool is_lent) {
    const describer *d = sampler->describer;
    for (const tap *t = d->taps; t < d->taps + d->n_taps; t++) {
        if (t->lent) {
            sampler->executor->slots[t->node->outputs[t->index].index] = is_lent ? t->lent : NULL;
        }
    }
}

static bool try_frames(ll_sampler *sampler, trial which, double db, ll_draws *const *lost,
                       size_t n_frames, int64_t *bit_errors) {
    sampler->describer->current = which;
    sampler->executor->inspect = read_ports;
    lend_memory(sampler, true);
    const bool ok = ll_decode_given(sampler, db, lost, n_frames, bit_errors);
    lend_memory(sampler, false);
    sampler->executor->inspect = NULL;
    return ok;
}

/* ---- Comparing them ---- */

/* For each lane: the bits of all such ports that differ from those of the other trial. With
 * N_TRIALS for that, the bits that are 1. */
static void count_differences(const describer *d, tap_kind kind, trial other, uint32_t *counts) {
    for (const tap *t = d->taps; t < d->taps + d->n_taps; t++) {
        for (size_t i = 0; t->kind == kind && i < ll_frame_length(t->port); i++) {
            uint64_t lanes = t->bits[AS_LOST][i] ^ (other < N_TRIALS ? t->bits[other][i] : 0);
            for (; lanes; lanes &= lanes - 1) {
                counts[__builtin_ctzll(lanes)]++;
            }
        }
    }
}

static void find_wrong_data(const describer *d, size_t n_bits, size_t n_frames,
                            ll_specimen *specimens) {
    const tap *source = tap_of(d, SOURCE_DATA);
    const tap *decided = tap_of(d, DECIDED_DATA);
    const size_t count = source && decided ? ll_smaller(n_bits, decided->port->length) : 0;
    for (size_t i = 0; i < count; i++) {
        d->wrong_data[i] = source->bits[AS_LOST][i] ^ decided->bits[AS_LOST][i];
        for (uint64_t lanes = d->wrong_data[i]; lanes; lanes &= lanes - 1) {
            const size_t lane = (size_t)__builtin_ctzll(lanes);
            ll_specimen *specimen = &specimens[lane];
            if (lane >= n_frames) {
                break;
            }
            specimen->hash = (specimen->hash * 1000003 + i + 1) & INT64_MAX;
            if (specimen->n_positions < LL_MAX_POSITIONS) {
                specimen->positions[specimen->n_positions++] = (uint32_t)i;
            }
        }
    }
}

bool ll_describe_frames(ll_sampler *sampler, double db, ll_draws *const *lost, size_t n_frames,
                        ll_specimen *specimens) {
    if (!sampler->describer) {
        open_describer(sampler);
    }
    const describer *d = sampler->describer;
    int64_t bit_errors[N_TRIALS][LL_SPECIMENS];
    const bool has_words = d->has_words && ll_can_decode_at(sampler, db + quieter_db);
    memset(specimens, 0, n_frames * sizeof *specimens);
    if (!try_frames(sampler, AS_LOST, db, lost, n_frames, bit_errors[AS_LOST])) {
        return false;
    }
    find_wrong_data(d, ll_variant_of(sampler)->link->info.n_bits, n_frames, specimens);
    if (!try_frames(sampler, WITH_DECODED_DATA, db, lost, n_frames,
                    bit_errors[WITH_DECODED_DATA]) ||
        (has_words && !try_frames(sampler, WITH_LESS_NOISE, db + quieter_db, lost, n_frames,
                                  bit_errors[WITH_LESS_NOISE]))) {
        return false;
    }
    uint32_t code_weights[LL_LANES] = {0};
    uint32_t word_weights[LL_LANES] = {0};
    uint32_t failed_checks[LL_LANES] = {0};
    count_differences(d, CODE_BITS, WITH_DECODED_DATA, code_weights);
    count_differences(d, WORD, WITH_LESS_NOISE, word_weights);
    count_differences(d, SYNDROME, N_TRIALS, failed_checks);
    for (size_t i = 0; i < n_frames; i++) {
        const bool knows_word = has_words && !bit_errors[WITH_LESS_NOISE][i];
        specimens[i].bit_errors = (uint32_t)bit_errors[AS_LOST][i];
        specimens[i].weight = knows_word ? word_weights[i] : code_weights[i];
        specimens[i].failed_checks = knows_word ? (int32_t)failed_checks[i] : -1;
    }
    return true;
}
