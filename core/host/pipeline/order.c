/* The order of the receive stages. Those that a sender names undo the senders in reverse order.
 * Those that follow certain kinds are put in among them, and the rest stay beside the neighbour
 * that they were written with. */
#include "host/pipeline/steps.h"

/* The receive stages of a chain. The first `n_placed` are in order; the others keep theirs. */
typedef struct ordering {
    ll_stage **stages;
    size_t count, n_placed;
} ordering;

static const char *const *kinds_before(const ll_stage *stage) {
    return stage->component ? stage->component->follows : NULL;
}

static bool follows(const ll_stage *stage, const ll_stage *other) {
    for (const char *const *kind = kinds_before(stage); kind && *kind; kind++) {
        if (other != stage && ll_same_name(*kind, other->kind)) {
            return true;
        }
    }
    return false;
}

static void place(ordering *o, size_t from, size_t to) {
    ll_stage *stage = o->stages[from];
    for (size_t i = from; i > to; i--) {
        o->stages[i] = o->stages[i - 1];
    }
    o->stages[to] = stage;
    o->n_placed++;
}

static bool place_named(const ll_reading *reading, ordering *o) {
    const ll_stage *last_written = NULL;
    for (size_t i = 0; i < o->count; i++) {
        const ll_stage *stage = o->stages[i];
        if (!stage->is_named || kinds_before(stage)) {
            continue;
        }
        if (!stage->implied && last_written && stage->written_at < last_written->written_at) {
            return ll_refuse(reading->error, last_written->place,
                             "the %s must come before the %s\nreceive stages undo the transmit "
                             "stages in reverse order",
                             ll_stage_in_words(reading, last_written),
                             ll_stage_in_words(reading, stage));
        }
        last_written = stage->implied ? last_written : stage;
        place(o, i, o->n_placed);
    }
    return true;
}

/* A follower that has no place yet, and that `stage` must follow. */
static const ll_stage *awaited_by(const ordering *o, const ll_stage *stage) {
    for (size_t i = o->n_placed; i < o->count; i++) {
        if (kinds_before(o->stages[i]) && follows(stage, o->stages[i])) {
            return o->stages[i];
        }
    }
    return NULL;
}

static bool place_followers(const ll_reading *reading, ordering *o) {
    const ll_stage *waiting = NULL;
    for (size_t i = o->n_placed; i < o->count;) {
        const ll_stage *stage = o->stages[i];
        if (!kinds_before(stage) || awaited_by(o, stage)) {
            waiting = kinds_before(stage) ? stage : waiting;
            i++;
            continue;
        }
        size_t to = o->n_placed;
        while (to > 0 && !follows(stage, o->stages[to - 1])) {
            to--;
        }
        place(o, i, to);
        waiting = NULL;
        i = o->n_placed;
    }
    return !waiting || ll_refuse(reading->error, waiting->place,
                                 "no order suits both the %s and the %s\nthe kinds that they "
                                 "follow form a circle: replace one of them",
                                 ll_stage_in_words(reading, waiting),
                                 ll_stage_in_words(reading, awaited_by(o, waiting)));
}

/* Just before the stage that was written next, or else just after the one written last. */
static size_t place_beside_neighbour(const ordering *o, const ll_stage *stage) {
    size_t next_at = SIZE_MAX;
    size_t previous_at = 0;
    size_t before_next = 0;
    size_t after_previous = 0;
    for (size_t i = 0; i < o->n_placed; i++) {
        const size_t at = o->stages[i]->written_at;
        if (o->stages[i]->implied) {
            continue;
        }
        if (at > stage->written_at && at < next_at) {
            next_at = at;
            before_next = i;
        } else if (at < stage->written_at && at > previous_at) {
            previous_at = at;
            after_previous = i + 1;
        }
    }
    return next_at < SIZE_MAX ? before_next : after_previous;
}

bool ll_order_receivers(const ll_reading *reading, ll_chain *chain) {
    ordering o = {0};
    for (size_t i = chain->n_stages; i-- > 0;) {
        const ll_stage *stage = chain->stages[i];
        if (stage->partner || (stage->component && stage->component->role == LL_ROLE_RECEIVE)) {
            o.stages = &chain->stages[i];
            o.count++;
        }
    }
    if (!place_named(reading, &o) || !place_followers(reading, &o)) {
        return false;
    }
    while (o.n_placed < o.count) {
        place(&o, o.n_placed, place_beside_neighbour(&o, o.stages[o.n_placed]));
    }
    return true;
}
