#include "modulators/constellation.h"

static void map_for_others(const ll_alphabet *alphabet, const uint64_t *bits, size_t n_symbols,
                           void *samples) {
    const constellation *shape = (const constellation *)alphabet;
    shape->map(shape, bits, n_symbols, samples);
}

constellation *plan_modulator(ll_config *config, int64_t order, const char *extension_id,
                              symbol_mapper *map) {
    const ll_host *host = config->host;
    const size_t symbol_bits = (size_t)(63 - __builtin_clzll((uint64_t)order));
    if (order != 1 << symbol_bits) {
        host->refuse(config, "order", "order %d is not a power of two\nthe nearest are %d and %d",
                     (int)order, 1 << symbol_bits, 2 << symbol_bits);
        return NULL;
    }
    const ll_port *bits = host->input(config, LL_PORT_DATA, LL_BITS, 0, symbol_bits);
    constellation *shape = host->allocate(config, 1, sizeof *shape);
    point *points = host->allocate(config, (size_t)order, sizeof *points);
    if (!bits || !shape || !points) {
        return NULL;
    }
    *shape = (constellation){.alphabet = {.size = sizeof(ll_alphabet),
                                          .symbol_bits = symbol_bits,
                                          .is_complex = order > 2,
                                          .map = map_for_others,
                                          .points = (const float *)points},
                             .symbol_bits = symbol_bits,
                             .frame_bits = bits->length,
                             .n_symbols = (bits->length + symbol_bits - 1) / symbol_bits,
                             .points = points,
                             .map = map};
    shape->alphabet.n_symbols = shape->n_symbols;
    const size_t n_padded = shape->n_symbols * symbol_bits - bits->length;
    if (n_padded) {
        host->note(config, "%zu random bit%s the last symbol", n_padded,
                   n_padded == 1 ? " fills" : "s fill");
    }
    if (order > 4) {
        host->disclaim(config, LL_SYMMETRIC, "some symbols lose more bits than others");
    }
    config->plan = shape;
    config->nominal_energy_factor = 1 / (double)symbol_bits;
    host->output(config, LL_PORT_DATA, order == 2 ? LL_REAL_SAMPLES : LL_COMPLEX_SAMPLES,
                 shape->n_symbols, 1);
    host->offer(config, extension_id, shape);
    host->offer(config, LL_ALPHABET_ID, &shape->alphabet);
    return shape;
}

ll_status modulate(ll_worker *worker, const ll_work *work) {
    const constellation *shape = worker->plan;
    const uint64_t *bits = work->inputs[0]->data;
    float *samples = work->outputs[0]->data;
    const size_t n_whole = work->inputs[0]->count / shape->symbol_bits;
    const size_t n_left = work->inputs[0]->count % shape->symbol_bits;
    shape->map(shape, bits, n_whole, samples);
    if (n_left) {
        /* With a random pad, the last symbol has the mean energy and the LLRs of any other. */
        _Alignas(LL_ALIGNMENT) uint64_t last[MAX_SYMBOL_BITS];
        worker->host->draw_lanes(worker->host, worker->stream, LL_DRAW_BITS, work->first_frame, 0,
                                 shape->symbol_bits, last);
        memcpy(last, bits + n_whole * shape->symbol_bits, n_left * sizeof *last);
        shape->map(shape, last, 1, samples + n_whole * 2 * LL_LANES);
    }
    return LL_OK;
}
