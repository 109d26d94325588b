/* Counts the bytes that hold a wrong bit: what an outer Reed-Solomon code would have to correct.
 * A sink gives integers for each frame, and the host sums and shows them. */
#include <linkloom/sdk/frame.h>

enum {
    BYTE_BITS = 8
};

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *sent = host->input(config, LL_PORT_SENT, LL_BITS, 0, 0);
    const ll_port *received = sent ? ll_take_data(config, LL_BITS | LL_LLRS, sent->length) : NULL;
    if (!received) {
        return LL_BAD_INPUT;
    }
    host->statistic(config,
                    LL_STATISTIC_FORM(.name = "byte_errors", .title = "Byte error rate",
                                      .trials = (sent->length + BYTE_BITS - 1) / BYTE_BITS));
    config->scratch_bytes = sent->length;
    config->plan = received;
    return LL_OK;
}

/* The receiver's bits. LLRs are decided by their sign, and an LLR of 0 by a random bit. */
static const uint8_t *decide(const ll_worker *worker, const ll_work *work) {
    const ll_port *received = worker->plan;
    if (received->type == LL_BITS) {
        return work->inputs[1]->data;
    }
    const float *llrs = work->inputs[1]->data;
    uint8_t *bits = worker->scratch;
    worker->host->draw_frame(worker->host, worker->stream, LL_DRAW_BITS, work->first_frame, 0,
                             received->length, bits);
    for (size_t i = 0; i < received->length; i++) {
        bits[i] = llrs[i] == 0 ? bits[i] : llrs[i] < 0;
    }
    return bits;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const size_t length = work->inputs[0]->count;
    const uint8_t *sent = work->inputs[0]->data;
    const uint8_t *decided = decide(worker, work);
    for (size_t first = 0; first < length; first += BYTE_BITS) {
        const size_t n_bits = length - first < BYTE_BITS ? length - first : BYTE_BITS;
        *work->statistics[0] +=
            memcmp(sent + first, decided + first, n_bits) != 0; /* CHANGE HERE */
    }
    return LL_OK;
}

static const ll_component sink = {.size = sizeof(ll_component),
                                  .kind = "sink",
                                  .type = "@NAME@",
                                  .summary = "Counts wrong bytes",
                                  .version = "1",
                                  .role = LL_ROLE_SINK,
                                  .layout = LL_LAYOUT_FRAME,
                                  .configure = configure,
                                  .process = process};

LL_MODULE(&sink);
