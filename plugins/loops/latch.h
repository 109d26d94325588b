/* What the stages that end a loop have in common. They pass the data on, but keep it as it was for
 * frames that are done, so that no frame depends on how long its neighbours take. */
#ifndef LL_LOOPS_LATCH_H
#define LL_LOOPS_LATCH_H

#include "sinks/decisions.h"

#include <linkloom/sdk/check.h>

enum {
    INPUT_CHECK_HOLDS = INPUT_SENT + 1
};
enum {
    OUTPUT_DATA,
    OUTPUT_DONE
};

typedef struct latch {
    received_bits received;
    const ll_port *sent;
    bool has_check;
} latch;

/* Adds the ports above, and the statistic that counts a frame's turns. */
static inline bool plan_latch(ll_config *config, latch *l, const char *turns, const char *title) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS | LL_LLRS, 0, 0);
    l->sent = host->input(config, LL_PORT_SENT, LL_BITS, 0, 0);
    const ll_port *check = host->input(config, LL_PORT_CHECK_HOLDS, LL_BITS, LL_OPTIONAL, 0);
    if (!data || !l->sent || !check) {
        return false;
    }
    if (data->length != l->sent->length) {
        host->refuse(
            config, NULL,
            "%zu values arrive, but %zu bits were sent\neach stage that changes the length "
            "needs one that undoes it",
            data->length, l->sent->length);
        return false;
    }
    l->received = (received_bits){data->length, data->type == LL_LLRS};
    l->has_check = check->length > 0;
    host->output(config, LL_PORT_DATA, data->type, data->length, 0);
    host->output(config, LL_PORT_DONE, LL_BITS, 1, 0)->flags = LL_OPTIONAL;
    host->statistic(config, LL_STATISTIC_FORM(.name = turns, .title = title));
    config->scratch_bytes = data->length * sizeof(uint64_t);
    return true;
}

/* Leaves the hard decisions in the scratch. Gives the lanes in which none of them was a guess. */
static inline uint64_t decide_frames(const latch *l, const ll_worker *worker, const ll_work *work) {
    const decisions d = decisions_on(worker, work, &l->received);
    uint64_t guessed = 0;
    for (size_t i = 0; i < l->received.length; i++) {
        uint64_t ties = 0;
        uint64_t *bit = (uint64_t *)worker->scratch + i;
        *bit = d.decide ? d.decide((const float *)d.data + i * LL_LANES, &ties) : 0;
        *bit = d.decide && !ties ? *bit : decided_at(&d, i);
        guessed |= ties;
    }
    return ~guessed;
}

static inline void keep_bits(uint64_t *kept, uint64_t bits, uint64_t live) {
    *kept = (*kept & ~live) | (bits & live);
}

static inline uint64_t live_lanes(const ll_work *work, size_t turn) {
    return turn == 0 ? UINT64_MAX : ~*(const uint64_t *)work->outputs[OUTPUT_DONE]->data;
}

/* Takes this turn's data for the `live` lanes, of which the `finished` need no more. */
static inline void end_turn(const latch *l, const ll_work *work, uint64_t live, uint64_t finished) {
    const void *data = work->inputs[INPUT_RECEIVED]->data;
    void *kept = work->outputs[OUTPUT_DATA]->data;
    for (size_t i = 0; !l->received.are_llrs && i < l->received.length; i++) {
        keep_bits((uint64_t *)kept + i, ((const uint64_t *)data)[i], live);
    }
    if (l->received.are_llrs && live == UINT64_MAX) {
        memcpy(kept, data, l->received.length * sizeof(float[LL_LANES]));
    }
    for (size_t i = 0; l->received.are_llrs && live != UINT64_MAX && i < l->received.length; i++) {
        for (uint64_t rest = live; rest; rest &= rest - 1) {
            const size_t at = i * LL_LANES + (size_t)__builtin_ctzll(rest);
            ((float *)kept)[at] = ((const float *)data)[at];
        }
    }
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        work->statistics[0][lane] = (int64_t)(live >> lane & 1);
    }
    *(uint64_t *)work->outputs[OUTPUT_DONE]->data = ~live | finished;
}

#endif
