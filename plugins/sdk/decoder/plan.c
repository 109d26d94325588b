#include <linkloom/sdk/decoder/parts.h>
#include <linkloom/sdk/iterations.h>

/* The pool's last frames run in nearly empty rows, so a batch should be many times as large. */
enum {
    GROUPS_PER_BATCH = 48
};

static size_t aligned(size_t bytes) {
    return (bytes + LL_ALIGNMENT - 1) / LL_ALIGNMENT * LL_ALIGNMENT;
}

ll_region ll_reserve(ll_config *config, size_t count, size_t item_bytes) {
    const ll_region region = {LL_TEMPORARY, config->scratch_bytes};
    config->scratch_bytes += aligned(count * item_bytes);
    return region;
}

ll_region ll_reserve_carried(ll_config *config, ll_iterative_plan *plan, ll_carried_form form,
                             size_t count) {
    const size_t item_bytes[] = {[LL_CARRIED_ROWS] = sizeof(ll_row),
                                 [LL_CARRIED_BITS] = sizeof(uint64_t),
                                 [LL_CARRIED_FLOATS] = plan->intake.n_lanes * sizeof(float),
                                 [LL_CARRIED_RECORDS] = plan->intake.n_lanes};
    const ll_region region = {LL_CARRIED, plan->carried_bytes};
    ll_carried_memory *memory = config->host->allocate(config, 1, sizeof *memory);
    if (memory) { /* or the host has refused the chain */
        *memory = (ll_carried_memory){form, count, region, plan->carried};
        plan->carried = memory;
    }
    plan->carried_bytes += aligned(count * item_bytes[form]);
    return region;
}

/* A rule's memory is for LL_LANES lanes, however few a group has. */
static ll_region reserve_for_rule(ll_config *config, ll_iterative_plan *plan, const ll_stop *stop) {
    const size_t bytes = stop->memory_bytes;
    const size_t end = plan->carried_bytes + aligned(bytes);
    const ll_region region =
        stop->memory_form == LL_MEMORY_BITS
            ? ll_reserve_carried(config, plan, LL_CARRIED_BITS, bytes / sizeof(uint64_t))
        : stop->memory_form == LL_MEMORY_FLOATS
            ? ll_reserve_carried(config, plan, LL_CARRIED_FLOATS, bytes / LL_LANES / sizeof(float))
            : ll_reserve_carried(config, plan, LL_CARRIED_RECORDS, bytes / LL_LANES);
    plan->carried_bytes = end;
    plan->form.keeps_lanes |= bytes > 0 && (stop->memory_form == LL_MEMORY_UNKNOWN ||
                                            stop->memory_form > LL_MEMORY_RECORDS);
    return region;
}

static bool plan_stop_rules(ll_config *config, ll_iterative_plan *plan, const ll_value *names) {
    ll_stop_plan *s = &plan->stop;
    const ll_stop_request request = {.size = sizeof request,
                                     .n_positions = plan->form.n_watched,
                                     .data = plan->form.data,
                                     .is_systematic = plan->form.is_systematic,
                                     .knows_sent = plan->knows_sent,
                                     .stops_itself = plan->form.stops_itself};
    s->rules = config->host->allocate(config, names->n_items, sizeof *s->rules);
    for (size_t i = 0; s->rules && i < names->n_items; i++) {
        const ll_stop *stop = config->host->nest(config, names->items[i], LL_STOP_ID, &request);
        if (!stop) {
            return false;
        }
        const uint32_t wants = stop->wants_signs | stop->wants_values;
        if (wants & ~plan->form.quantities) {
            config->host->refuse(
                config, "stop", "the rule %s asks for LLRs that this decoder does not have\n%s",
                names->items[i]->text,
                wants >> LL_N_QUANTITIES ? "it needs a newer linkloom" : "choose another rule");
            return false;
        }
        if (stop->check) {
            s->rules[s->n_rules].stop = stop;
            s->rules[s->n_rules++].memory = reserve_for_rule(config, plan, stop);
            s->wants_signs |= stop->wants_signs;
            s->wants_values |= stop->wants_values;
            s->wants_decided |= stop->wants_decided;
        }
    }
    return s->rules != NULL;
}

static bool plan_counting(ll_config *config, ll_iterative_plan *plan) {
    const size_t n_bits = plan->form.data->length;
    const ll_port *sent = config->host->input(config, LL_PORT_SENT, LL_BITS, LL_OPTIONAL, 0);
    plan->knows_sent = sent && sent->length > 0;
    if (plan->knows_sent) {
        ll_port *errors =
            config->host->output(config, LL_PORT_ITERATION_ERRORS, LL_BITS, n_bits, 0);
        errors->flags = LL_OPTIONAL;
        errors->axes[errors->n_axes++] = (ll_axis){"iteration", plan->n_iterations};
    }
    ll_add_statistic(config, LL_STATISTIC_ITERATIONS, 1);
    return sent != NULL;
}

bool ll_plan_iterations(ll_config *config, ll_iterative_plan *plan, ll_decoder_form form) {
    const ll_value *iterations = ll_member(config->parameters, "iterations");
    const ll_value *output = ll_member(config->parameters, "output");
    const ll_value *stop = ll_member(config->parameters, "stop");
    plan->form = form;
    plan->n_iterations = iterations ? (size_t)iterations->integer : 1;
    if (config->request) {
        return true; /* a nested decoder has no ports, and its parent runs the schedule */
    }
    plan->counts_iterations = iterations != NULL;
    plan->gives_llrs = config->is_asked_for_llrs = output && strcmp(output->text, "llrs") == 0;
    config->host->output(config, LL_PORT_DATA, plan->gives_llrs ? LL_LLRS : LL_BITS,
                         form.data->length, 0);
    if (iterations && !plan_counting(config, plan)) {
        return false;
    }
    plan->gives_extrinsics = config->is_asked_for_extrinsic && form.schedule->extrinsics;
    if (plan->gives_extrinsics) {
        plan->n_passes = config->n_passes;
        config->host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, plan->intake.bits.n_sent, 0)
            ->flags = LL_OPTIONAL;
    }
    return !stop || plan_stop_rules(config, plan, stop);
}

ll_status ll_finish_plan(ll_config *config, ll_iterative_plan *plan) {
    const size_t n_bits = plan->form.data->length;
    const size_t n_lanes = plan->intake.n_lanes;
    ll_stop_plan *s = &plan->stop;
    for (size_t q = 0; q < LL_N_QUANTITIES; q++) {
        if (s->wants_signs >> q & 1) {
            s->signs[q] = ll_reserve(config, plan->form.n_watched, sizeof(uint64_t));
        }
        if (s->wants_values >> q & 1) {
            s->values[q] = ll_reserve(config, plan->form.n_watched * n_lanes, sizeof(float));
        }
    }
    if (plan->knows_sent) { /* with a sink that observes, frames never move */
        plan->sent = s->wants_decided ? ll_reserve_carried(config, plan, LL_CARRIED_BITS, n_bits)
                                      : ll_reserve(config, n_bits, sizeof(uint64_t));
    }
    plan->tie_bits = ll_reserve_carried(config, plan, LL_CARRIED_BITS, plan->form.n_rows);
    plan->decided = ll_reserve(config, n_bits, sizeof(uint64_t));
    plan->output_llrs = ll_reserve(config, plan->gives_llrs ? n_bits * n_lanes : 0, sizeof(float));
    plan->carried_at = ll_reserve(config, plan->carried_bytes, 1).offset;
    plan->saves_frames =
        plan->gives_extrinsics && (plan->form.schedule->resume || ll_stops_early(plan));
    if (plan->saves_frames) {
        plan->saved_at = aligned(config->tile_state_bytes);
        config->tile_state_bytes = plan->saved_at + LL_LANES / n_lanes * plan->carried_bytes;
    }
    if (ll_stops_early(plan) && !plan->form.keeps_lanes) {
        plan->pool_at = aligned(config->state_bytes);
        config->state_bytes = plan->pool_at + plan->intake.bits.count * sizeof(ll_row) +
                              sizeof(ll_lane_table) + plan->carried_bytes;
        const bool is_in_loop = config->n_passes || config->n_transmissions;
        config->wanted_tiles = is_in_loop ? 0 : GROUPS_PER_BATCH * n_lanes / LL_LANES;
    }
    config->plan = plan;
    return LL_OK;
}
