/* The parity is the remainder of data(x) x^(n - k) over the generator, which a shift register with
 * feedback finds. Multiplying by a constant is linear in a symbol's bits, so each bit that is fed
 * back has a fixed set of taps, and the register needs no arithmetic in the field. */
#include "algebraic/cyclic_code.h"

enum {
    VECTORS_AT_ONCE = 4, /* so many independent sums keep the processor busy */
    MIN_FED_BITS = 8,    /* in a step, so that the cost of shifting is shared */
    MAX_FED_BITS = 16
};

#define LL_KERNELS "algebraic/division_kernel.h"
#include <linkloom/sdk/each_isa.h>

static uint16_t as_sent(const cyclic_code *code, size_t element) {
    uint16_t bits = 0;
    for (size_t j = 0; element >> j; j++) {
        bits ^= element >> j & 1 ? code->coordinates[j] : 0;
    }
    return bits;
}

static void find_basis(cyclic_code *code) {
    for (size_t element = 1; element >> code->symbol_bits == 0; element++) {
        const unsigned bits = as_sent(code, element);
        if (__builtin_popcount(bits) == 1) {
            code->basis[__builtin_ctz(bits)] = (uint16_t)element;
        }
    }
}

/* The taps of the bits of one symbol, which adds a multiple of `remainder` to the register. */
static void fill_taps(const cyclic_code *code, const uint16_t *remainder, uint64_t *taps) {
    const size_t width = code->symbol_bits;
    for (size_t fed = 0; fed < width; fed++, taps += code->n_tapped_words) {
        for (size_t i = 0; i < code->length - code->n_data; i++) {
            const uint64_t added =
                as_sent(code, field_product(&code->field, code->basis[fed], remainder[i]));
            for (size_t bit = 0; bit < width; bit++) {
                taps[i * width + bit] = -(added >> bit & 1);
            }
        }
    }
}

/* The last symbol of a step adds x^(n - k) mod g(x), and each earlier one x times as much. */
static bool plan_register(ll_config *config, cyclic_code *code, const uint16_t *generator) {
    const size_t n_parity = code->length - code->n_data;
    const size_t width = code->symbol_bits;
    code->step_symbols = (MIN_FED_BITS + width - 1) / width;
    code->n_tapped_words = rounded_up(n_parity * width, (size_t)VECTORS_AT_ONCE * MAX_VECTOR_WORDS);
    code->n_register_words = code->n_tapped_words + MAX_FED_BITS;
    const size_t symbol_taps = width * code->n_tapped_words;
    uint64_t *taps = config->host->allocate(config, code->step_symbols * symbol_taps, sizeof *taps);
    uint16_t *remainder = config->host->allocate(config, n_parity + 1, sizeof *remainder);
    if (!taps || !remainder) {
        return false;
    }
    remainder[0] = 1;
    for (size_t symbol = code->step_symbols; symbol-- > 0;) {
        const uint16_t carry = remainder[0];
        for (size_t i = 0; i < n_parity; i++) {
            remainder[i] = remainder[i + 1] ^ field_product(&code->field, carry, generator[i + 1]);
        }
        fill_taps(code, remainder, taps + symbol * symbol_taps);
    }
    code->taps = taps;
    return true;
}

ll_status plan_encoder(ll_config *config, cyclic_code *code, const uint16_t *generator,
                       const char *extension_id) {
    find_basis(code);
    if (!plan_register(config, code, generator)) {
        return LL_BAD_INPUT;
    }
    const size_t period = code->field.period;
    config->host->note(config, "the (%zu, %zu) code%s, with t = %zu", period,
                       period - (code->length - code->n_data),
                       code->length < period ? ", shortened" : "", code->n_roots / 2);
    config->plan = code;
    config->scratch_bytes = code->n_register_words * sizeof(uint64_t);
    config->host->output(config, LL_PORT_DATA, LL_BITS,
                         code->length * code->depth * code->symbol_bits, 0);
    config->host->offer(config, extension_id, code);
    return LL_OK;
}

void find_parity(const cyclic_code *code, ll_isa isa, const uint64_t *data,
                 uint64_t *shift_register) {
    const size_t width = code->symbol_bits;
    const size_t n_fed = code->step_symbols * width;
    const size_t gap = (code->depth - 1) * width;
    memset(shift_register, 0, code->n_register_words * sizeof *shift_register);
    /* Zeros in front of the data change nothing, and make the first step a whole one. */
    size_t fed = (rounded_up(code->n_data, code->step_symbols) - code->n_data) * width;
    uint64_t feedback[MAX_FED_BITS] = {0};
    for (size_t symbol = 0, at = 0; symbol < code->n_data; symbol++, at += gap) {
        for (size_t bit = 0; bit < width; bit++, fed++) {
            feedback[fed] = shift_register[fed] ^ data[at++];
        }
        if (fed == n_fed) {
            LL_FOR_ISA(isa, step_register)(code, feedback, n_fed, shift_register);
            fed = 0;
        }
    }
}

ll_status encode_cyclic(ll_worker *worker, const ll_work *work) {
    const cyclic_code *code = worker->plan;
    const size_t width = code->symbol_bits;
    const size_t stride = code->depth * width;
    uint64_t *parity = worker->scratch;
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        uint64_t *frame = ll_tile_of(work->outputs[0], tile);
        memcpy(frame, ll_tile_of(work->inputs[0], tile), code->n_data * stride * sizeof *frame);
        for (uint64_t *word = frame; word < frame + stride; word += width) {
            find_parity(code, worker->host->isa, word, parity);
            for (size_t i = 0; i < code->length - code->n_data; i++) {
                memcpy(word + (code->n_data + i) * stride, parity + i * width,
                       width * sizeof *word);
            }
        }
    }
    return LL_OK;
}
