#include "modulators/constellation.h"

#define LL_KERNELS "modulators/look_up_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void map_for_others(const ll_alphabet *alphabet, const uint64_t *bits, size_t n_symbols,
                           void *samples) {
    const constellation *shape = (const constellation *)alphabet;
    shape->map(shape, bits, n_symbols, samples);
}

constellation *plan_modulator(ll_config *config, int64_t order, bool is_complex,
                              const char *extension_id) {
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
                                          .is_complex = is_complex,
                                          .map = map_for_others,
                                          .points = (const float *)points,
                                          .n_bits = bits->length},
                             .symbol_bits = symbol_bits,
                             .frame_bits = bits->length,
                             .n_symbols = (bits->length + symbol_bits - 1) / symbol_bits,
                             .points = points,
                             .map = LL_FOR_ISA(host->isa, look_up_points)};
    shape->alphabet.n_symbols = shape->n_symbols;
    const size_t n_padded = shape->n_symbols * symbol_bits - bits->length;
    if (n_padded) {
        host->note(config, "%zu random bit%s the last symbol", n_padded,
                   n_padded == 1 ? " fills" : "s fill");
    }
    config->plan = shape;
    config->nominal_energy_factor = 1 / (double)symbol_bits;
    host->output(config, LL_PORT_DATA, is_complex ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES,
                 shape->n_symbols, 1);
    host->offer(config, extension_id, shape);
    host->offer(config, LL_ALPHABET_ID, &shape->alphabet);
    return shape;
}

static bool are_opposite(point a, point b) {
    return a.re == -b.re && a.im == -b.im;
}

void classify_points(ll_config *config, constellation *shape) {
    const point *x = shape->points;
    if (shape->symbol_bits == 1) {
        shape->has_antipodal_bits = x[0].re == 1 && are_opposite(x[0], x[1]);
    } else if (shape->symbol_bits == 2) {
        const point turned = {-x[0].im, x[0].re};
        shape->has_antipodal_bits = are_opposite(x[0], x[3]) && are_opposite(x[1], x[2]) &&
                                    (are_opposite(turned, x[1]) || are_opposite(turned, x[2]));
    }
    if (shape->symbol_bits == 1 ? !are_opposite(x[0], x[1]) : !shape->has_antipodal_bits) {
        config->host->disclaim(config, LL_SYMMETRIC, "some symbols lose more bits than others");
    }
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
        shape->map(shape, last, 1,
                   samples + n_whole * (shape->alphabet.is_complex ? 2 : 1) * LL_LANES);
    }
    return LL_OK;
}
