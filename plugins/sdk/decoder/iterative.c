/* The iterations of one group of lanes, and the frames that they finish. */
#include <linkloom/sdk/decoder/parts.h>

bool ll_is_observed(const ll_decoding *d) {
    return d->plan->knows_sent && d->work->outputs[LL_OUTPUT_ITERATION_ERRORS]->data;
}

const uint32_t *ll_lane_iterations(const ll_decoding *d) {
    return d->is_pool ? d->lanes->iterations : NULL;
}

void ll_start_group(const ll_decoding *d) {
    const ll_iterative_plan *plan = d->plan;
    ll_draw_tie_bits(d->worker, &d->group, plan->form.n_rows, ll_memory(d, plan->tie_bits));
    if (ll_is_observed(d) || (plan->knows_sent && plan->stop.wants_decided)) {
        ll_take_lanes(&d->group, ll_tile_of(d->work->inputs[LL_INPUT_SENT], d->group.tile),
                      plan->form.data->length, ll_memory(d, plan->sent));
    }
    d->lanes->active = d->group.live;
    const uint32_t first_frame = (uint32_t)(d->group.tile * LL_LANES + d->group.first_lane);
    for (uint32_t lane = 0; lane < LL_LANES; lane++) {
        d->lanes->frames[lane] = first_frame + lane;
        d->lanes->iterations[lane] = 0;
    }
    const ll_schedule *schedule = plan->form.schedule;
    (ll_has_resumed(d) ? schedule->resume : schedule->start)(d);
}

static void decide(const ll_decoding *d) {
    const ll_decoder_form *form = &d->plan->form;
    const ll_row *posteriors = form->schedule->llrs(d, LL_POSTERIOR_2);
    uint64_t *decided = ll_memory(d, d->plan->decided);
    if (posteriors) {
        d->plan->intake.kernels->signs(posteriors, form->data_rows, form->data->length,
                                       ll_memory(d, d->plan->tie_bits), decided);
    } else {
        form->schedule->decide(d, decided);
    }
}

/* Takes from `lanes` those whose frames belong to the same tile as the first, and gives it. */
static size_t take_one_tile(const ll_lane_table *table, uint64_t *lanes, ll_lane_moves *moves) {
    const size_t tile = table->frames[__builtin_ctzll(*lanes)] / LL_LANES;
    moves->count = 0;
    for (uint64_t left = *lanes; left; left &= left - 1) {
        const unsigned lane = (unsigned)__builtin_ctzll(left);
        if (table->frames[lane] / LL_LANES == tile) {
            moves->from[moves->count] = (uint8_t)lane;
            moves->to[moves->count++] = table->frames[lane] % LL_LANES;
            *lanes ^= (uint64_t)1 << lane;
        }
    }
    return tile;
}

static void put_output(const ll_decoding *d, uint64_t lanes) {
    const ll_iterative_plan *plan = d->plan;
    const ll_row_kernels *kernels = plan->intake.kernels;
    const size_t n_bits = plan->form.data->length;
    const ll_buffer *output = d->work->outputs[LL_OUTPUT_DATA];
    const uint64_t *decided = ll_memory(d, plan->decided);
    float *llrs = ll_memory(d, plan->output_llrs);
    if (plan->gives_llrs) {
        kernels->values(plan->form.schedule->llrs(d, LL_POSTERIOR_2), plan->form.data_rows, n_bits,
                        llrs);
    } else if (!d->is_pool) {
        ll_put_lanes(&d->group, lanes, decided, n_bits, ll_tile_of(output, d->group.tile));
        return;
    }
    while (lanes) {
        ll_lane_moves moves;
        void *tile = ll_tile_of(output, take_one_tile(d->lanes, &lanes, &moves));
        if (plan->gives_llrs) {
            ll_move_floats(tile, LL_LANES, llrs, plan->intake.n_lanes, n_bits, &moves);
        } else {
            kernels->move_bits(tile, decided, n_bits, &moves);
        }
    }
}

void ll_put_active_lanes(const ll_decoding *d, const uint64_t *bits, size_t count,
                         const ll_buffer *port) {
    for (uint64_t lanes = d->lanes->active; lanes;) {
        ll_lane_moves moves;
        void *tile = ll_tile_of(port, take_one_tile(d->lanes, &lanes, &moves));
        d->plan->intake.kernels->move_bits(tile, bits, count, &moves);
    }
}

/* For the later iterations too, in case a lane stops here. */
static void put_iteration_errors(const ll_decoding *d, size_t iteration) {
    const ll_iterative_plan *plan = d->plan;
    const uint64_t *decided = ll_memory(d, plan->decided);
    const uint64_t *sent = ll_memory(d, plan->sent);
    uint64_t *errors = ll_tile_of(d->work->outputs[LL_OUTPUT_ITERATION_ERRORS], d->group.tile);
    for (size_t i = 0; i < plan->form.data->length; i++, errors += plan->n_iterations) {
        const uint64_t wrong = decided[i] ^ sent[i];
        for (size_t later = iteration - 1; later < plan->n_iterations; later++) {
            ll_put_lanes(&d->group, d->lanes->active, &wrong, 1, &errors[later]);
        }
    }
}

/* Gives the active lanes for which it is the last that they may have. */
static uint64_t count_iteration(const ll_decoding *d) {
    uint32_t *iterations = d->lanes->iterations;
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        iterations[lane]++;
    }
    if (!d->is_pool) {
        return iterations[0] == d->plan->n_iterations ? d->lanes->active : 0;
    }
    uint64_t last = 0;
    for (size_t lane = 0; lane < d->plan->intake.n_lanes; lane++) {
        last |= (uint64_t)(iterations[lane] == d->plan->n_iterations) << lane;
    }
    return last & d->lanes->active;
}

void ll_iterate(const ll_decoding *d) {
    const ll_iterative_plan *plan = d->plan;
    ll_lane_table *lanes = d->lanes;
    uint64_t ending = count_iteration(d);
    ll_iteration it = {.number = lanes->iterations[__builtin_ctzll(lanes->active)],
                       .is_last = ending == lanes->active && !ll_is_needed_later(d),
                       .may_stop = ending != lanes->active && plan->stop.n_rules > 0};
    it.needs_decisions = ending || it.may_stop || plan->form.stops_itself || ll_is_observed(d);
    const bool decides_first = ll_is_observed(d) || (it.may_stop && plan->stop.wants_decided);
    ending |= plan->form.schedule->iterate(d, it) & lanes->active;
    if (decides_first) {
        decide(d);
    }
    ending |= it.may_stop ? ll_lanes_to_stop(d, it.number == 1) & lanes->active : 0;
    if (ending && !decides_first) {
        decide(d);
    }
    if (ending) {
        put_output(d, ending);
        ll_save_frames(d, ending);
    }
    if (ll_is_observed(d)) {
        put_iteration_errors(d, it.number);
    }
    lanes->active &= ~ending;
    for (; ending && plan->counts_iterations; ending &= ending - 1) {
        const size_t lane = (size_t)__builtin_ctzll(ending);
        d->work->statistics[0][lanes->frames[lane]] = lanes->iterations[lane];
    }
}
