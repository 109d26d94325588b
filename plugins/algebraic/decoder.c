/* Takes bits, or the signs of LLRs, and corrects each code word of a frame. An LLR of 0 is an
 * erasure. A word that cannot be corrected is passed on as it came, with random bits for its
 * erasures, so all-zero data gets no advantage. */
#include "algebraic/decoder.h"

#include "algebraic/word_decoder.h"
#include "encoders/received.h"

#define LL_KERNELS "algebraic/signs_kernel.h"
#include <linkloom/sdk/each_isa.h>

typedef struct decoder_plan {
    word_decoder words;
    size_t n_sent, n_data_bits;
    bool takes_llrs;
} decoder_plan;

typedef struct received_tile {
    uint64_t with_erasures; /* lanes */
    uint64_t bits[];        /* then as many words again, with the erased lanes of each bit */
} received_tile;

ll_status configure_algebraic_decoder(ll_config *config) {
    const cyclic_code *code = config->partner;
    const size_t stride = code->depth * code->symbol_bits;
    const ll_port *received = take_received(config, LL_BITS | LL_LLRS, 1, code->length * stride);
    decoder_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!received || !plan || !plan_word_decoder(config, code, &plan->words)) {
        return LL_BAD_INPUT;
    }
    plan->n_sent = received->length;
    plan->n_data_bits = code->n_data * stride;
    plan->takes_llrs = received->type == LL_LLRS;
    const size_t frame_bytes = plan->n_sent * sizeof(uint64_t);
    config->plan = plan;
    config->state_bytes = sizeof(received_tile) + 2 * frame_bytes;
    config->scratch_bytes =
        frame_bytes > plan->words.scratch_bytes ? frame_bytes : plan->words.scratch_bytes;
    config->host->output(config, LL_PORT_DATA, LL_BITS, plan->n_data_bits, 0);
    ll_add_statistic(config, "decoding_failures", 1);
    return LL_OK;
}

ll_status absorb_decisions(ll_worker *worker, const ll_work *work) {
    const decoder_plan *plan = worker->plan;
    const ll_buffer *strip = work->inputs[0];
    received_tile *received = worker->state;
    uint64_t *bits = received->bits + strip->first;
    if (strip->first == 0) {
        received->with_erasures = 0;
    }
    if (plan->takes_llrs) {
        received->with_erasures |= LL_FOR_ISA(worker->host->isa, take_signs)(
            strip->data, strip->count, bits, bits + plan->n_sent);
    } else {
        memcpy(bits, strip->data, strip->count * sizeof *bits);
    }
    return LL_OK;
}

static void fill_erasures(const ll_worker *worker, uint64_t first_frame, uint64_t *bits,
                          const uint64_t *erased) {
    const size_t n_sent = ((const decoder_plan *)worker->plan)->n_sent;
    uint64_t *tie_bits = worker->scratch;
    worker->host->draw_lanes(worker->host, worker->stream, LL_DRAW_BITS, first_frame, 0, n_sent,
                             tie_bits);
    for (size_t i = 0; i < n_sent; i++) {
        bits[i] |= erased[i] & tie_bits[i];
    }
}

ll_status decode_algebraically(ll_worker *worker, const ll_work *work, size_t tile) {
    const decoder_plan *plan = worker->plan;
    const cyclic_code *code = plan->words.code;
    received_tile *received = worker->state;
    uint64_t *bits = received->bits;
    const uint64_t *erased = received->with_erasures ? bits + plan->n_sent : NULL;
    if (erased) {
        fill_erasures(worker, work->first_frame + tile * LL_LANES, bits, erased);
    }
    int64_t *n_failures = work->statistics[0] + tile * LL_LANES;
    for (size_t word = 0; word < code->depth; word++) {
        const size_t first = word * code->symbol_bits;
        uint64_t failed = correct_word(&plan->words, bits + first, erased ? erased + first : NULL,
                                       worker->scratch);
        for (; failed; failed &= failed - 1) {
            n_failures[__builtin_ctzll(failed)]++;
        }
    }
    memcpy(ll_tile_of(work->outputs[0], tile), bits, plan->n_data_bits * sizeof *bits);
    return LL_OK;
}
