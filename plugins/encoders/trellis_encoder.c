/* Works on 64 frames at once, a word for each bit. Each bit of a step has a plane of its own,
 * so that a tap is one run of exclusive ors. */
#include "encoders/trellis_encoder.h"

#include "encoders/registers.h"

typedef struct encoder_plan {
    ll_code code;
    const uint32_t *sent, *linked; /* as places in the planes */
    circulation circulations[2][LL_MAX_TRELLIS_INPUTS];
    size_t n_cells;
    ll_inversion inversion; /* zeroed for none */
} encoder_plan;

ll_code *start_code(ll_config *config) {
    const ll_port *data = config->host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    encoder_plan *plan = data ? config->host->allocate(config, 1, sizeof *plan) : NULL;
    if (!plan) {
        return NULL;
    }
    plan->code = (ll_code){.size = sizeof(ll_code), .data = data};
    return &plan->code;
}

static size_t longest_register(const ll_trellis *trellis) {
    size_t longest = 0;
    for (size_t i = 0; i < trellis->n_inputs; i++) {
        longest = trellis->memory[i] > longest ? trellis->memory[i] : longest;
    }
    return longest;
}

bool fit_trellis(ll_config *config, ll_trellis *trellis, size_t n_input_bits,
                 ll_termination termination) {
    if (n_input_bits % trellis->n_inputs != 0) {
        config->host->refuse(config, NULL,
                             "a code that takes %zu bits a step is given %zu\nchange the frame's "
                             "length, so that this is a multiple of %zu",
                             trellis->n_inputs, n_input_bits, trellis->n_inputs);
        return false;
    }
    trellis->size = sizeof *trellis;
    trellis->termination = termination;
    trellis->n_steps = trellis->n_data_steps = n_input_bits / trellis->n_inputs;
    if (termination == LL_ENDS_AT_ZERO) {
        trellis->n_steps += longest_register(trellis);
        /* The end state says nothing of the first zeros that pass through a shorter register.
         * So what enters it becomes a code bit, which the decoder is told to be zero. */
        for (size_t i = 0; i < trellis->n_inputs; i++) {
            if (trellis->memory[i] < longest_register(trellis)) {
                trellis->taps[trellis->n_bits++][i] = 1;
            }
        }
    }
    if (ll_trellis_length(trellis) > INT32_MAX) {
        config->host->refuse(config, NULL, "the frame has too many code bits\nthe limit is %d",
                             INT32_MAX);
        return false;
    }
    return true;
}

bool link_in_parallel(ll_config *config, ll_code *code, const ll_value *interleaver,
                      size_t length) {
    code->permutation = interleaver ? ll_nest_permutation(config, interleaver, length) : NULL;
    uint32_t *linked = config->host->allocate(config, length, sizeof *linked);
    for (size_t i = 0; linked && i < length; i++) {
        linked[i] = (uint32_t)ll_input_bit(code->first, i);
    }
    code->linked = linked;
    return code->permutation && linked;
}

bool invert_in_each_step(ll_config *config, ll_code *code, const bool *is_inverted) {
    encoder_plan *plan = (encoder_plan *)code;
    const size_t length = ll_trellis_length(code->first);
    bool *flags = config->host->allocate(config, length, sizeof *flags);
    for (size_t bit = 0; flags && bit < length; bit++) {
        flags[bit] = is_inverted[bit % code->first->n_bits];
    }
    plan->inversion = (ll_inversion){sizeof(ll_inversion), code, flags};
    config->host->insist(config, LL_INVERSION_ID, &plan->inversion);
    return flags != NULL;
}

static void list_zeros(ll_code *code, const ll_trellis *trellis, size_t offset, uint32_t *zeros) {
    const size_t n_tail_steps = trellis->n_steps - trellis->n_data_steps;
    size_t bit = trellis->n_bits;
    for (size_t i = trellis->n_inputs; i-- > 0;) {
        bit -= trellis->memory[i] < n_tail_steps;
        for (size_t t = trellis->n_data_steps; t + trellis->memory[i] < trellis->n_steps; t++) {
            zeros[code->n_zeros++] = (uint32_t)(offset + t * trellis->n_bits + bit);
        }
    }
}

static const uint32_t *places_of(ll_config *config, const ll_code *code, const uint32_t *bits,
                                 size_t count) {
    const size_t first_length = ll_trellis_length(code->first);
    uint32_t *places = config->host->allocate(config, count, sizeof *places);
    for (size_t i = 0; places && i < count; i++) {
        const bool is_of_second = code->second && bits[i] >= first_length;
        const size_t offset = is_of_second ? first_length : 0;
        const ll_trellis *trellis = is_of_second ? code->second : code->first;
        const size_t bit = bits[i] - offset;
        places[i] =
            (uint32_t)(offset + bit % trellis->n_bits * trellis->n_steps + bit / trellis->n_bits);
    }
    return places;
}

static bool plan_trellis(ll_config *config, encoder_plan *plan, size_t index, uint32_t *zeros) {
    const ll_trellis *trellis = index ? plan->code.second : plan->code.first;
    const size_t n_cells = LL_MAX_TRELLIS_MEMORY + trellis->n_steps;
    plan->n_cells = n_cells > plan->n_cells ? n_cells : plan->n_cells;
    list_zeros(&plan->code, trellis, index ? ll_trellis_length(plan->code.first) : 0, zeros);
    for (size_t i = 0; trellis->termination == LL_ENDS_AT_START && i < trellis->n_inputs; i++) {
        if (!find_circulation(trellis, i, &plan->circulations[index][i])) {
            config->host->refuse(config, NULL,
                                 "this feedback cannot bite its tail in %zu steps\nits period "
                                 "divides that: use another length or polynomial",
                                 trellis->n_steps);
            return false;
        }
    }
    return true;
}

ll_status offer_code(ll_config *config, ll_code *code, size_t n_sent, const char *extension_id) {
    const ll_host *host = config->host;
    encoder_plan *plan = (encoder_plan *)code;
    if (n_sent == 0) {
        return host->refuse(config, NULL, "puncturing leaves nothing to send\nkeep some bits");
    }
    const size_t n_linked = code->second ? code->permutation->length : 0;
    uint32_t *zeros = host->allocate(
        config, (size_t)2 * LL_MAX_TRELLIS_INPUTS * LL_MAX_TRELLIS_MEMORY, sizeof *zeros);
    plan->sent = places_of(config, code, code->sent, n_sent);
    plan->linked = places_of(config, code, code->linked, n_linked);
    if (!zeros || !plan->sent || !plan->linked || !plan_trellis(config, plan, 0, zeros) ||
        (code->second && !plan_trellis(config, plan, 1, zeros))) {
        return LL_BAD_INPUT;
    }
    code->zeros = zeros;
    code->coded = host->output(config, LL_PORT_DATA, LL_BITS, n_sent, 0);
    config->plan = plan;
    config->scratch_bytes = (ll_code_length(code) + plan->n_cells + n_linked) * sizeof(uint64_t) +
                            n_linked * sizeof(uint32_t);
    host->offer(config, extension_id, code);
    return LL_OK;
}

static void interleave(const ll_worker *worker, uint64_t first_frame, const uint64_t *planes,
                       uint64_t *inputs) {
    const encoder_plan *plan = worker->plan;
    const ll_permutation *permutation = plan->code.permutation;
    const size_t length = permutation->length;
    if (permutation->order) {
        for (size_t i = 0; i < length; i++) {
            inputs[i] = planes[plan->linked[permutation->order[i]]];
        }
        return;
    }
    uint32_t *order = (uint32_t *)(inputs + length);
    memset(inputs, 0, length * sizeof *inputs);
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        permutation->draw(permutation, worker, first_frame + lane, order);
        for (size_t i = 0; i < length; i++) {
            inputs[i] |= planes[plan->linked[order[i]]] & (uint64_t)1 << lane;
        }
    }
}

ll_status encode_code(ll_worker *worker, const ll_work *work) {
    const encoder_plan *plan = worker->plan;
    const ll_code *code = &plan->code;
    uint64_t *planes = worker->scratch;
    uint64_t *cells = planes + ll_code_length(code);
    uint64_t *second_inputs = cells + plan->n_cells;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        run_registers(code->first, plan->circulations[0], ll_tile_of(work->inputs[0], tile), cells,
                      planes);
        if (code->second) {
            interleave(worker, work->first_frame + tile * LL_LANES, planes, second_inputs);
            run_registers(code->second, plan->circulations[1], second_inputs, cells,
                          planes + ll_trellis_length(code->first));
        }
        uint64_t *coded = ll_tile_of(work->outputs[0], tile);
        const size_t n_sent = code->coded->length;
        for (size_t i = 0; i < n_sent; i++) {
            coded[i] = planes[plan->sent[i]];
        }
        for (size_t i = 0; plan->inversion.is_inverted && i < n_sent; i++) {
            coded[i] ^= plan->inversion.is_inverted[code->sent[i]] ? UINT64_MAX : 0;
        }
    }
    return LL_OK;
}
