/* The functions of search_kernels: from a decoder's rows to the recursion, and on to bits in lanes.
 */
#include "polar/arithmetic_kernel.h"
#include "polar/paths_kernel.h"
/* It uses the two above. */
#include "polar/descent_kernel.h"

#define ROW_WIDTH (sizeof(ll_row) / LL_VECTOR_BYTES)

#define NODE_DECODER(name, ...)                                                                    \
    static bool LL_ISA_NAME(name)(paths * p, size_t node, size_t size, vu8 * llrs, vu8 * bits,     \
                                  vu8 * origins) {                                                 \
        const layout form = {__VA_ARGS__};                                                         \
        return decode_node(form, LL_ISA_NAME(name), p, node, size, llrs, bits, origins);           \
    }

NODE_DECODER(single_int16, false, false, ROW_WIDTH)
NODE_DECODER(single_float, true, false, ROW_WIDTH)
NODE_DECODER(short_list_int16, false, true, 1)
NODE_DECODER(list_int16, false, true, (p->list - 1) / 8 + 1)
NODE_DECODER(list_float, true, true, (p->list - 1) / 4 + 1)

/* The lane that each byte belongs to. */
LL_INLINE vu8 lanes_of_bytes(layout form) {
    return form.is_float ? byte_numbers() / 4 : byte_numbers() / 2;
}

LL_INLINE void negate_rows(layout form, const ll_polar_code *code, ll_row *rows,
                           const bool *is_sent, const uint64_t *code_word, size_t first_lane) {
    static const ll_row powers = {{1, 2, 4, 8, 16, 32, 64, INT8_MIN}};
    const vu8 certain = form.is_float ? (vu8)vf32_splat(1e15F) : splat(form, INT16_MAX);
    const vu8 unsent = code->is_shortened ? certain : (vu8){0};
    const size_t n_positions = code->n_positions;
    vu8 byte_of_lane[ROW_WIDTH];
    vu8 bit_of_lane[ROW_WIDTH];
    LL_UNROLL_FULLY
    for (size_t v = 0; v < ROW_WIDTH; v++) {
        const vu8 lanes =
            lanes_of_bytes(form) + (uint8_t)(first_lane + v * LL_VECTOR_BYTES / lane_bytes(form));
        byte_of_lane[v] = lanes / 8;
        bit_of_lane[v] = vu8_look_up(vu8_repeat(&powers), lanes % 8);
    }
    for (size_t i = 0; i < n_positions; i++) {
        const vu8 word = (vu8)((vu64){0} + code_word[i]);
        const bool has_llr = is_sent[i];
        vu8 *llrs = (vu8 *)&rows[i];
        LL_UNROLL_FULLY
        for (size_t v = 0; v < ROW_WIDTH; v++) {
            const vu8 bits = vu8_look_up(word, byte_of_lane[v]) & bit_of_lane[v];
            const vu8 negated = flip_sign(form, llrs[v], (vu8)(bits == bit_of_lane[v]));
            /* Adding 0 turns -0 into 0, whose sign would otherwise undo the code word. */
            llrs[v] = !has_llr ? unsent : form.is_float ? (vu8)((vf32)negated + 0.0F) : negated;
        }
    }
}

static void LL_ISA_NAME(add_code_word)(const search *s, ll_row *rows, const bool *is_sent,
                                       const uint64_t *code_word, size_t first_lane) {
    if (s->precision == LL_FLOAT) {
        negate_rows((layout){.is_float = true}, s->tree->code, rows, is_sent, code_word,
                    first_lane);
    } else {
        negate_rows((layout){0}, s->tree->code, rows, is_sent, code_word, first_lane);
    }
}

/* Sets the bits of one of the vectors of each position, from `first_lane` on. */
static void unpack_bits(layout form, const vu8 *bits, size_t n_positions, uint64_t *code_word,
                        size_t first_lane) {
    const size_t run = smaller(n_positions, lane_bits(form));
    for (size_t first = 0; first < n_positions; first += run, bits += form.width) {
        vu8 packed = *bits;
        for (size_t i = first; i < first + run; i++) {
            const uint64_t ones = form.is_float ? vi32_negative_lanes((vi32)packed)
                                                : vi16_negative_lanes((vi16)packed);
            code_word[i] |= ones << first_lane;
            packed = shift_left(form, packed, 1);
        }
    }
}

/* The same for two neighbouring vectors of int16. Packing them into bytes keeps their signs. */
static void LL_ISA_NAME(unpack_pair)(const vu8 *bits, size_t n_positions, uint64_t *code_word,
                                     size_t first_lane) {
    const size_t run = smaller(n_positions, 16);
    for (size_t first = 0; first < n_positions; first += run, bits += ROW_WIDTH) {
        vu16 low = (vu16)bits[0];
        vu16 high = (vu16)bits[1];
        for (size_t i = first; i < first + run; i++, low += low, high += high) {
            code_word[i] |= vi8_negative_lanes(vi8_pack((vi16)low, (vi16)high)) << first_lane;
        }
    }
}

static void LL_ISA_NAME(search_single)(const search *s, ll_row *rows, uint64_t *code_word,
                                       size_t first_lane) {
    const layout form = {.is_float = s->precision == LL_FLOAT, .width = ROW_WIDTH};
    const size_t n_positions = s->tree->code->n_positions;
    paths p;
    p.tree = s->tree;
    p.llrs = s->memory;
    memset(p.parity_sums, 0, sizeof(ll_row));
    vu8 *bits = p.llrs + n_positions * ROW_WIDTH;
    node_decoder *decode = form.is_float ? LL_ISA_NAME(single_float) : LL_ISA_NAME(single_int16);
    decode(&p, 1, n_positions, (vu8 *)rows, bits, NULL);
    const bool has_pairs = !form.is_float && ROW_WIDTH > 1;
    for (size_t v = 0; v < ROW_WIDTH; v += has_pairs ? 2 : 1) {
        const size_t lane = first_lane + v * LL_VECTOR_BYTES / lane_bytes(form);
        if (has_pairs) {
            LL_ISA_NAME(unpack_pair)(bits + v, n_positions, code_word, lane);
        } else {
            unpack_bits(form, bits + v, n_positions, code_word, lane);
        }
    }
}

static size_t LL_ISA_NAME(frames_at_once)(ll_precision precision, size_t list) {
    return LL_VECTOR_BYTES / smaller(list * lane_bytes(list_layout(precision, list)), BLOCK_BYTES);
}

/* Gives all paths of each frame its LLRs. Spare lanes repeat the last frame, and so cause no forks
 * of their own. */
static void gather_frames(layout form, const paths *p, const ll_row *const *rows,
                          const size_t *lanes, size_t n_frames, vu8 *llrs) {
    const int8_t *blocks[MAX_SEARCHED_FRAMES];
    vu8 picks[MAX_SEARCHED_FRAMES];
    const vu8 lane = lanes_of_bytes(form);
    for (size_t f = 0; f < n_frames; f++) {
        const size_t byte = lanes[f] * lane_bytes(form);
        const uint8_t first = (uint8_t)(f * p->in_block);
        const uint8_t end = f + 1 < n_frames ? (uint8_t)(first + p->in_block) : UINT8_MAX;
        blocks[f] = rows[f]->int8 + byte / BLOCK_BYTES * BLOCK_BYTES;
        picks[f] =
            (byte_numbers() & (uint8_t)(lane_bytes(form) - 1)) + (uint8_t)(byte % BLOCK_BYTES);
        picks[f] |= (vu8)(lane < first) | (vu8)(lane >= end);
    }
    const size_t n_positions = p->tree->code->n_positions;
    for (size_t i = 0; i < n_positions; i++) {
        vu8 llr = {0};
        for (size_t f = 0; f < n_frames; f++) {
            llr |= vu8_look_up(vu8_repeat(blocks[f] + i * sizeof(ll_row)), picks[f]);
        }
        for (size_t v = 0; v < form.width; v++) {
            *llrs++ = llr;
        }
    }
}

/* Each frame starts with one path. */
static void start_paths(layout form, paths *p) {
    const vu8 in_vector = lanes_of_bytes(form) & splat(form, p->in_block - 1);
    for (size_t v = 0; v < form.width; v++) {
        p->numbers[v] = in_vector | splat(form, v * p->in_block);
        p->metrics[v] = infinite_metric(form) & has_any_of(form, p->numbers[v], p->list - 1);
        p->parity_sums[v] = (vu8){0};
    }
    p->worst = infinite_metric(form);
}

static void list_candidates(layout form, const paths *p, const vu8 *bits, candidates *found) {
    const size_t n_positions = p->tree->code->n_positions;
    const size_t n_lanes = LL_VECTOR_BYTES / lane_bytes(form);
    found->count = 0;
    for (size_t v = 0; v < form.width; v++) {
        uint64_t *code_word = found->code_words + found->count / LL_LANES * n_positions;
        if (found->count % LL_LANES == 0) {
            memset(code_word, 0, n_positions * sizeof *code_word);
        }
        unpack_bits(form, bits + v, n_positions, code_word, found->count % LL_LANES);
        for (size_t lane = 0; lane < n_lanes; lane++, found->count++) {
            found->frames[found->count] = (uint8_t)(lane / p->in_block);
            found->metrics[found->count] =
                form.is_float ? ((vf32)p->metrics[v])[lane] : (float)((vu16)p->metrics[v])[lane];
        }
    }
}

static void LL_ISA_NAME(search_list)(const search *s, size_t list, const ll_row *const *rows,
                                     const size_t *lanes, size_t n_frames, candidates *found) {
    const layout form = list_layout(s->precision, list);
    const size_t n_positions = s->tree->code->n_positions;
    paths p = {.tree = s->tree, .list = list, .in_block = list / form.width, .llrs = s->memory};
    vu8 *llrs = p.llrs + n_positions * form.width;
    vu8 *origins = llrs + n_positions * form.width;
    vu8 *bits = origins + MAX_DEPTH * form.width;
    gather_frames(form, &p, rows, lanes, n_frames, llrs);
    start_paths(form, &p);
    node_decoder *decode = form.is_float    ? LL_ISA_NAME(list_float)
                           : form.width > 1 ? LL_ISA_NAME(list_int16)
                                            : LL_ISA_NAME(short_list_int16);
    decode(&p, 1, n_positions, llrs, bits, origins);
    list_candidates(form, &p, bits, found);
}

static const search_kernels LL_ISA_NAME(kernels) = {
    LL_ISA_NAME(add_code_word), LL_ISA_NAME(search_single), LL_ISA_NAME(frames_at_once),
    LL_ISA_NAME(search_list)};
