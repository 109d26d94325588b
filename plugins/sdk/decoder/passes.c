/* A decoder at which a loop turns back: its frames' state from one pass to the next, and the
 * extrinsics of its code bits. A loop has one tile at a time. */
#include <linkloom/sdk/decoder/parts.h>

static char *saved_memory(const ll_worker *worker, size_t group) {
    const ll_iterative_plan *plan = worker->plan;
    return (char *)worker->tile_state + plan->saved_at + group * plan->carried_bytes;
}

static ll_decoding open_group(const ll_worker *worker, const ll_work *work, size_t group) {
    ll_decoding d = ll_decoding_of(worker->plan, worker, work, group);
    d.group.live &= ~(work->done >> d.group.first_lane);
    return d;
}

ll_decoding ll_decoding_in_pass(const ll_worker *worker, const ll_work *work, size_t group) {
    ll_decoding d = open_group(worker, work, group);
    if (d.plan->saves_frames && !ll_stops_early(d.plan)) {
        d.carried = saved_memory(worker, group);
    } else if (d.plan->saves_frames && work->pass > 0 && d.group.live) {
        memcpy(d.carried, saved_memory(worker, group), d.plan->carried_bytes);
    }
    return d;
}

static float *extrinsic_port(const ll_iterative_plan *plan, const ll_work *work) {
    return plan->gives_extrinsics ? work->outputs[plan->knows_sent ? 2 : 1]->data : NULL;
}

bool ll_is_needed_later(const ll_decoding *d) {
    return d->plan->gives_extrinsics &&
           (d->work->pass + 1 < d->plan->n_passes || extrinsic_port(d->plan, d->work));
}

void ll_save_frames(const ll_decoding *d, uint64_t lanes) {
    const size_t n_lanes = d->plan->intake.n_lanes;
    if (!d->plan->saves_frames || !ll_stops_early(d->plan) || !ll_is_needed_later(d)) {
        return;
    }
    if (!d->is_pool && d->lanes->active == d->group.live) { /* no frame is saved yet */
        memcpy(saved_memory(d->worker, d->group.first_lane / n_lanes), d->carried,
               d->plan->carried_bytes);
        return;
    }
    for (size_t group = 0; group < LL_LANES / n_lanes; group++) {
        ll_lane_moves moves = {0};
        for (uint64_t left = lanes; left; left &= left - 1) {
            const unsigned lane = (unsigned)__builtin_ctzll(left);
            if (d->lanes->frames[lane] / n_lanes == group) {
                moves.from[moves.count] = (uint8_t)lane;
                moves.to[moves.count++] = (uint8_t)(d->lanes->frames[lane] % n_lanes);
            }
        }
        ll_decoding saved = *d;
        saved.carried = saved_memory(d->worker, group);
        if (moves.count) {
            ll_move_carried(&saved, d, &moves);
        }
    }
}

void ll_end_group_in_pass(const ll_decoding *d) {
    const ll_iterative_plan *plan = d->plan;
    float *port = extrinsic_port(plan, d->work);
    if (port && d->group.live && !ll_stops_early(plan)) {
        ll_put_extrinsics(&plan->intake, d->work, &d->group, plan->form.schedule->extrinsics(d),
                          port);
    }
}

void ll_end_pass(const ll_worker *worker, const ll_work *work) {
    const ll_iterative_plan *plan = worker->plan;
    const ll_intake *intake = &plan->intake;
    float *port = extrinsic_port(plan, work);
    if (!port) {
        return;
    }
    for (size_t first = 0; first < LL_LANES; first += intake->n_lanes) {
        ll_decoding d = open_group(worker, work, first / intake->n_lanes);
        for (size_t i = 0; !d.group.live && i < intake->bits.n_sent; i++) {
            memset(port + i * LL_LANES + first, 0, intake->n_lanes * sizeof *port);
        }
        if (d.group.live && ll_stops_early(plan)) {
            d.carried = saved_memory(worker, first / intake->n_lanes);
            ll_put_extrinsics(intake, work, &d.group, plan->form.schedule->extrinsics(&d), port);
        }
    }
    ll_finish_extrinsics(intake, worker, work, port);
}
