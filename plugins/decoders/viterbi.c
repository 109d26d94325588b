/* The Viterbi algorithm: the most likely frame, traced back from its very end. For a tail-biting
 * code, a sweep from all states bounds the cost of each, and those that might still win are then
 * tried one by one. So that is maximum likelihood too. Ties are broken at random. */
#include "decoders/trellis_code.h"

#include <linkloom/sdk/siso/names.h>

enum {
    GROUP_LANES = sizeof(ll_row) / sizeof(float)
};

typedef struct viterbi_plan {
    ll_intake intake;
    const ll_code *code;
    const ll_map_pass *pass;
    const uint8_t *inputs_of_edges; /* as pass->tables.arriving */
    size_t n_tie_bits, n_choices;
} viterbi_plan;

typedef struct sweep {
    const viterbi_plan *plan;
    const ll_row *channel;
    ll_map_rows rows; /* a sweep takes the start costs in `alpha`, and leaves the end costs there */
    ll_row *bounds;
    uint64_t *tie_bits; /* [step][digit of an edge's index], then for the end state */
    uint64_t *bits;
    uint16_t *choices;           /* [step][state][digit of the surviving edge's index], as lanes */
    double offsets[GROUP_LANES]; /* what has been taken out of the costs */
} sweep;

#define LL_KERNELS "decoders/viterbi_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const uint8_t *list_inputs(ll_config *config, const ll_trellis *trellis,
                                  const ll_trellis_tables *tables) {
    uint8_t *inputs = config->host->allocate(config, tables->n_states, tables->fan);
    uint8_t n_listed[1 << LL_MAX_TRELLIS_MEMORY] = {0};
    for (size_t i = 0; inputs && i < tables->n_states * tables->fan; i++) {
        const ll_branch branch = {(uint32_t)(i / tables->fan), (uint32_t)(i % tables->fan)};
        const size_t to = tables->leaving[i].state;
        uint8_t *bits = &inputs[to * tables->fan + n_listed[to]++];
        for (size_t input = 0; input < trellis->n_inputs; input++) {
            *bits |= (uint8_t)(ll_branch_bit(trellis, branch, input) << input);
        }
    }
    return inputs;
}

static ll_status configure(ll_config *config) {
    viterbi_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    const ll_code *code = config->partner;
    if (!plan ||
        !ll_plan_intake(config, &plan->intake, code_bits_of(config, code), LL_FLOAT, LL_FLOAT)) {
        return LL_BAD_INPUT;
    }
    plan->code = code;
    const ll_pass_request request = {
        .size = sizeof request, .trellis = code->first, .precision = LL_FLOAT};
    plan->pass = ll_plan_map_recursions(config, &request, NULL);
    plan->inputs_of_edges =
        plan->pass ? list_inputs(config, code->first, &plan->pass->tables) : NULL;
    if (!plan->inputs_of_edges) {
        return LL_BAD_INPUT;
    }
    const size_t n_states = plan->pass->tables.n_states;
    const size_t n_digits = code->first->n_steps * code->first->n_inputs;
    plan->n_tie_bits = n_digits + LL_MAX_TRELLIS_MEMORY;
    plan->n_choices = n_digits * n_states;
    config->plan = plan;
    config->scratch_bytes = plan->pass->pass.scratch_bytes + n_states * sizeof(ll_row) +
                            2 * plan->n_tie_bits * sizeof(uint64_t) +
                            plan->n_choices * sizeof(uint16_t);
    config->host->output(config, LL_PORT_DATA, LL_BITS, code->data->length, 0);
    return LL_OK;
}

/* Writes the lane's bits, and gives the state that its path starts from. */
static size_t trace_back(const sweep *s, size_t lane, size_t state) {
    const ll_trellis_tables *tables = &s->plan->pass->tables;
    const size_t n_inputs = s->plan->code->first->n_inputs;
    for (size_t t = s->plan->code->first->n_steps; t-- > 0;) {
        const uint16_t *choice = &s->choices[(t * tables->n_states + state) * n_inputs];
        size_t edge = state * tables->fan;
        for (size_t digit = 0; digit < n_inputs; digit++) {
            edge |= (size_t)(choice[digit] >> lane & 1) << digit;
        }
        for (size_t input = 0; input < n_inputs; input++) {
            uint64_t *word = &s->bits[t * n_inputs + input];
            *word ^= ((*word >> lane ^ (uint64_t)s->plan->inputs_of_edges[edge] >> input) & 1)
                     << lane;
        }
        state = tables->arriving[edge].state;
    }
    return state;
}

static size_t cheapest_state(const sweep *s, const ll_row *costs, size_t lane) {
    const size_t n_states = s->plan->pass->tables.n_states;
    size_t shuffle = 0;
    for (size_t i = 1; i <= LL_MAX_TRELLIS_MEMORY; i++) {
        shuffle = (shuffle << 1 | (s->tie_bits[s->plan->n_tie_bits - i] >> lane & 1)) % n_states;
    }
    size_t best = shuffle;
    for (size_t i = 1; i < n_states; i++) {
        best = costs[i ^ shuffle].real[lane] < costs[best].real[lane] ? i ^ shuffle : best;
    }
    return best;
}

/* `state` SIZE_MAX allows every one. */
static void start_from(const sweep *s, size_t lane, size_t state) {
    for (size_t i = 0; i < s->plan->pass->tables.n_states; i++) {
        s->rows.alpha[i].real[lane] = state == SIZE_MAX || state == i ? 0 : 1e30F;
    }
}

/* After a sweep from all states, for the lanes whose best path does not end where it starts. */
static void try_start_states(sweep *s, ll_isa isa, uint64_t lanes) {
    double bound_offsets[GROUP_LANES];
    double best[GROUP_LANES];
    size_t tried[GROUP_LANES] = {0};
    memcpy(s->bounds, s->rows.alpha, s->plan->pass->tables.n_states * sizeof(ll_row));
    for (size_t lane = 0; lane < GROUP_LANES; lane++) {
        bound_offsets[lane] = s->offsets[lane];
        best[lane] = INFINITY;
    }
    while (lanes) {
        for (size_t lane = 0; lane < GROUP_LANES; lane++) {
            tried[lane] = cheapest_state(s, s->bounds, lane);
            float *bound = &s->bounds[tried[lane]].real[lane];
            if ((double)*bound + bound_offsets[lane] >= best[lane]) {
                lanes &= ~((uint64_t)1 << lane);
            }
            *bound = INFINITY;
            start_from(s, lane, tried[lane]);
        }
        if (lanes) {
            LL_FOR_ISA(isa, sweep_forward)(s);
        }
        for (size_t lane = 0; lane < GROUP_LANES; lane++) {
            const double cost = (double)s->rows.alpha[tried[lane]].real[lane] + s->offsets[lane];
            if ((lanes >> lane & 1) && cost < best[lane]) {
                best[lane] = cost;
                (void)trace_back(s, lane, tried[lane]);
            }
        }
    }
}

static void decode_group(sweep *s, ll_isa isa, uint64_t live) {
    const ll_termination termination = s->plan->code->first->termination;
    for (size_t lane = 0; lane < GROUP_LANES; lane++) {
        start_from(s, lane, termination == LL_ENDS_AT_START ? SIZE_MAX : 0);
    }
    LL_FOR_ISA(isa, sweep_forward)(s);
    uint64_t unclosed = 0;
    for (size_t lane = 0; lane < GROUP_LANES; lane++) {
        const size_t end =
            termination == LL_ENDS_AT_ZERO ? 0 : cheapest_state(s, s->rows.alpha, lane);
        unclosed |= (uint64_t)(trace_back(s, lane, end) != end) << lane;
    }
    if (termination == LL_ENDS_AT_START) {
        try_start_states(s, isa, unclosed & live);
    }
}

static ll_status decode_tile(ll_worker *worker, const ll_work *work, size_t tile) {
    const viterbi_plan *plan = worker->plan;
    sweep s = {.plan = plan,
               .rows = ll_map_rows_in(plan->pass, worker->scratch),
               .bounds = (ll_row *)((char *)worker->scratch + plan->pass->pass.scratch_bytes)};
    s.tie_bits = (uint64_t *)(s.bounds + plan->pass->tables.n_states);
    s.bits = s.tie_bits + plan->n_tie_bits;
    s.choices = (uint16_t *)(s.bits + plan->n_tie_bits);
    const ll_group_span groups = ll_groups_of_tile(&plan->intake, work, tile);
    for (size_t index = groups.first; index < groups.end; index++) {
        const ll_lane_group group = ll_open_group(&plan->intake, worker, work, index);
        s.channel = group.channel;
        ll_draw_tie_bits(worker, &group, plan->n_tie_bits, s.tie_bits);
        decode_group(&s, worker->host->isa, group.live);
        ll_put_lanes(&group, group.live, s.bits, plan->code->data->length,
                     ll_tile_of(work->outputs[0], group.tile));
    }
    return LL_OK;
}

static const ll_component decoder = {.size = sizeof(ll_component),
                                     .kind = "decoder",
                                     .type = "viterbi",
                                     .summary = "Most likely frame of a convolutional code",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .undoes = LL_SINGLE_CODE_ID,
                                     .configure = configure,
                                     .absorb = ll_absorb_llrs,
                                     .digest = decode_tile};

LL_MODULE(&decoder);
