/* The bits that a sink sees. LLRs are decided by their sign, and an LLR of 0 by a random bit.
 * So an erasure is wrong half the time, whatever the data. All sinks draw the same bits. */
#ifndef LINKLOOM_SINKS_DECISIONS_H
#define LINKLOOM_SINKS_DECISIONS_H

#include <linkloom/sdk/lanes.h>

#define LL_KERNELS "sinks/decisions_kernel.h"
#include <linkloom/sdk/each_isa.h>

enum {
    INPUT_RECEIVED,
    INPUT_SENT
};

typedef struct received_bits {
    size_t length;
    bool are_llrs;
} received_bits;

/* Both take their ports strip by strip, and are to be called in this order. */
static inline bool take_received(ll_config *config, received_bits *received) {
    const ll_port *port = config->host->input(config, LL_PORT_DATA, LL_BITS | LL_LLRS, 0, 1);
    if (port) {
        *received = (received_bits){port->length, port->type == LL_LLRS};
    }
    return port != NULL;
}

static inline bool take_sent(ll_config *config, const received_bits *received) {
    const ll_port *sent = config->host->input(config, LL_PORT_SENT, LL_BITS, 0, 1);
    if (sent && sent->length != received->length) {
        config->host->refuse(config, NULL,
                             "%zu values arrive, but the source sent %zu bits\neach stage that "
                             "changes the length needs one that undoes it",
                             received->length, sent->length);
        return false;
    }
    return sent != NULL;
}

/* All that deciding a strip takes, gathered once so that it stays in registers. */
typedef struct decisions {
    const ll_worker *worker;
    const ll_work *work;
    const void *data;
    uint64_t (*decide)(const float *llrs, uint64_t *ties); /* NULL for bits */
} decisions;

static inline decisions decisions_on(const ll_worker *worker, const ll_work *work,
                                     const received_bits *received) {
    return (decisions){worker, work, work->inputs[INPUT_RECEIVED]->data,
                       received->are_llrs ? LL_FOR_ISA(worker->host->isa, decide) : NULL};
}

/* Position i of the strip, for all lanes. */
static inline uint64_t decided_at(const decisions *d, size_t i) {
    if (!d->decide) {
        return ((const uint64_t *)d->data)[i];
    }
    uint64_t ties = 0;
    const uint64_t bits = d->decide((const float *)d->data + i * LL_LANES, &ties);
    if (!ties) {
        return bits;
    }
    const ll_host *host = d->worker->host;
    uint64_t tie_bits = 0;
    host->draw_lanes(host, d->worker->stream, LL_DRAW_BITS, d->work->first_frame,
                     d->work->inputs[INPUT_RECEIVED]->first + i, 1, &tie_bits);
    return bits | (ties & tie_bits);
}

#endif
