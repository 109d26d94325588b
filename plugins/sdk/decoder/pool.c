/* Keeps the lanes busy when frames stop early. Once half of a group's frames have ended, the rest
 * move to the finished lanes of one more group, the pool, which iterates only when it needs room.
 */
#include <linkloom/sdk/decoder/parts.h>

/* It lies in the worker's state: its channel rows, its table, and its carried memory. */
static ll_decoding pool_beside(const ll_decoding *d) {
    ll_row *rows = (ll_row *)((char *)d->worker->state + d->plan->pool_at);
    ll_lane_table *table = (ll_lane_table *)(rows + d->plan->intake.bits.count);
    return (ll_decoding){.plan = d->plan,
                         .worker = d->worker,
                         .work = d->work,
                         .group.channel = rows,
                         .carried = (char *)(table + 1),
                         .lanes = table,
                         .is_pool = true};
}

void ll_move_carried(const ll_decoding *to, const ll_decoding *from, const ll_lane_moves *moves) {
    const ll_intake *intake = &to->plan->intake;
    for (const ll_carried_memory *m = to->plan->carried; m; m = m->next) {
        void *target = ll_memory(to, m->region);
        const void *source = ll_memory(from, m->region);
        switch (m->form) {
        case LL_CARRIED_ROWS:
            intake->kernels->move_rows(target, source, m->count, moves);
            break;
        case LL_CARRIED_BITS:
            intake->kernels->move_bits(target, source, m->count, moves);
            break;
        case LL_CARRIED_FLOATS:
            ll_move_floats(target, intake->n_lanes, source, intake->n_lanes, m->count, moves);
            break;
        case LL_CARRIED_RECORDS:
            for (size_t i = 0; i < moves->count; i++) {
                memcpy((char *)target + moves->to[i] * m->count,
                       (const char *)source + moves->from[i] * m->count, m->count);
            }
        }
    }
}

static size_t count_active(const ll_decoding *d) {
    return (size_t)__builtin_popcountll(d->lanes->active);
}

static void make_room(const ll_decoding *pool, size_t n_frames) {
    while (count_active(pool) + n_frames > pool->plan->intake.n_lanes) {
        ll_iterate(pool);
    }
}

static void join_pool(const ll_decoding *d, const ll_decoding *pool) {
    make_room(pool, count_active(d));
    ll_lane_moves moves = {0};
    for (; d->lanes->active; d->lanes->active &= d->lanes->active - 1) {
        const unsigned from = (unsigned)__builtin_ctzll(d->lanes->active);
        const unsigned to = (unsigned)__builtin_ctzll(~pool->lanes->active);
        pool->lanes->active |= (uint64_t)1 << to;
        pool->lanes->frames[to] = d->lanes->frames[from];
        pool->lanes->iterations[to] = d->lanes->iterations[from];
        moves.from[moves.count] = (uint8_t)from;
        moves.to[moves.count++] = (uint8_t)to;
    }
    const ll_intake *intake = &d->plan->intake;
    intake->kernels->move_rows(pool->group.channel, d->group.channel, intake->bits.count, &moves);
    ll_move_carried(pool, d, &moves);
    /* The pool is in the cache now, and the next group will bring about as many. */
    make_room(pool, moves.count * 3 / 4);
}

static void finish(const ll_decoding *d) {
    while (d->lanes->active) {
        ll_iterate(d);
    }
}

static void decode_with_pool(const ll_decoding *d, bool is_first, bool is_last) {
    const ll_decoding pool = pool_beside(d);
    if (is_first) {
        pool.lanes->active = 0; /* the last batch may have been abandoned */
    }
    for (size_t most = 0; count_active(d) > most; most = d->plan->intake.n_lanes / 2) {
        ll_iterate(d); /* at least once, for the pool takes no new frames */
    }
    if (d->lanes->active && (!is_last || pool.lanes->active)) {
        join_pool(d, &pool);
    }
    if (is_last) {
        finish(d);
        finish(&pool);
    }
}

ll_status ll_decode_tile(ll_worker *worker, const ll_work *work, size_t tile) {
    const ll_iterative_plan *plan = worker->plan;
    const ll_group_span groups = ll_groups_of_tile(&plan->intake, work, tile);
    if (work->done && plan->gives_llrs) { /* frames that are done are skipped */
        memset(work->outputs[LL_OUTPUT_DATA]->data, 0, plan->form.data->length * sizeof(ll_slice));
    }
    for (size_t index = groups.first; index < groups.end; index++) {
        ll_lane_table lanes = {0};
        ll_decoding d = ll_decoding_in_pass(worker, work, index);
        d.lanes = &lanes;
        if (d.group.live) {
            ll_start_group(&d);
        }
        if (!plan->pool_at || ll_is_observed(&d)) {
            finish(&d);
        } else {
            decode_with_pool(&d, index == 0, index + 1 == groups.in_batch);
        }
        ll_end_group_in_pass(&d);
    }
    ll_end_pass(worker, work);
    return LL_OK;
}
