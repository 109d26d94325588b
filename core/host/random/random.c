#include "host/random/random.h"

#include "host/base/base.h"

#include <Random123/philox.h>

enum {
    BLOCK_WORDS = 4,
    SLICES_IN_CACHE = 8, /* the kernel makes three passes over them */
    SHARED_ROUNDS = 2,   /* of Philox, which only a grid's first slice goes through */
};

/* Philox blocks in slices of LL_LANES. The lanes run across frames, or along one frame. Slice r
 * fills values[4r] to values[4r + 3], each of LL_LANES. */
typedef struct grid {
    ll_stream stream;
    ll_domain domain;
    uint64_t first_frame;
    uint32_t first_block;
    bool is_one_frame; /* it then has one slice */
    size_t n_slices;
} grid;

static philox4x32_key_t key_of(ll_stream stream) {
    return (philox4x32_key_t){{(uint32_t)stream.key, (uint32_t)(stream.key >> 32)}};
}

static philox4x32_ctr_t counter_of(uint32_t block, ll_domain domain, uint64_t frame) {
    return (philox4x32_ctr_t){{block, domain, (uint32_t)frame, (uint32_t)(frame >> 32)}};
}

static philox4x32_ctr_t philox_block(ll_stream stream, uint32_t block, ll_domain domain,
                                     uint64_t frame) {
    return philox4x32_R(LL_PHILOX_ROUNDS, counter_of(block, domain, frame), key_of(stream));
}

static uint64_t half_of_block(philox4x32_ctr_t block, size_t half) {
    return block.v[2 * half] | (uint64_t)block.v[2 * half + 1] << 32;
}

__attribute__((cold)) static float refine_tail(const grid *g, size_t pair, size_t lane,
                                               uint32_t word) {
    const size_t block = g->first_block + (g->is_one_frame ? lane : pair / 2);
    const philox4x32_ctr_t more = philox_block(g->stream, (uint32_t)block, LL_DOMAIN_NORMAL_TAIL,
                                               g->first_frame + (g->is_one_frame ? 0 : lane));
    return ll_tail_uniform(word, more.v[pair % 2]);
}

/* After the shared rounds, a word is a function of the frame, XORed with one of the block. So each
 * slice differs from the first by the same bits in all lanes, and by none in the last word. */
static inline void find_changes(const grid *g, size_t n_slices, philox4x32_ctr_t *changes) {
    const philox4x32_key_t key = key_of(g->stream);
    philox4x32_ctr_t counter = counter_of(g->first_block, g->domain, g->first_frame);
    const philox4x32_ctr_t first = philox4x32_R(SHARED_ROUNDS, counter, key);
    for (size_t slice = 0; slice < n_slices; slice++, counter.v[0]++) {
        const philox4x32_ctr_t own = philox4x32_R(SHARED_ROUNDS, counter, key);
        changes[slice] = (philox4x32_ctr_t){
            {own.v[0] ^ first.v[0], own.v[1] ^ first.v[1], own.v[2] ^ first.v[2], 0}};
    }
}

#define LL_KERNELS "host/random/random_kernel.h"
#include <linkloom/sdk/each_isa.h>

ll_stream ll_stream_derive(ll_stream stream, uint64_t label) {
    return (ll_stream){half_of_block(philox_block(stream, 0, LL_DOMAIN_DERIVE, label), 0)};
}

ll_stream ll_stream_derive_text(ll_stream stream, const char *label) {
    for (; *label; label++) {
        stream = ll_stream_derive(stream, (unsigned char)*label);
    }
    return ll_stream_derive(stream, 0);
}

static void draw_tile_bits(ll_stream stream, uint64_t frame, size_t first, size_t count,
                           uint64_t *words) {
    const size_t end = first + count;
    for (size_t position = first; position < end;) {
        const philox4x32_ctr_t block =
            philox_block(stream, (uint32_t)(position / 2), LL_DOMAIN_BITS, frame / LL_LANES);
        if (position % 2 == 0) {
            words[position++ - first] = half_of_block(block, 0);
        }
        if (position < end) {
            words[position++ - first] = half_of_block(block, 1);
        }
    }
}

/* The same words, from a slice of blocks along the positions at a time. */
static void draw_many_tile_bits(const ll_host *host, ll_stream stream, uint64_t frame, size_t first,
                                size_t count, uint64_t *words) {
    enum {
        PER_SLICE = 2 * LL_LANES,
        FEWEST = 32 /* that are worth a slice */
    };
    grid g = {stream, LL_DOMAIN_BITS, frame / LL_LANES, .is_one_frame = true, .n_slices = 1};
    _Alignas(LL_ALIGNMENT) uint32_t slice[BLOCK_WORDS][LL_LANES];
    size_t done = ll_smaller(first % 2, count);
    draw_tile_bits(stream, frame, first, done, words);
    while (count - done >= FEWEST) {
        const size_t n_blocks = ll_smaller(count - done, PER_SLICE) / 2;
        g.first_block = (uint32_t)((first + done) / 2);
        LL_FOR_ISA(host->isa, fill_grid)(&g, slice);
        for (size_t i = 0; i < n_blocks; i++, done += 2) {
            words[done] = slice[0][i] | (uint64_t)slice[1][i] << 32;
            words[done + 1] = slice[2][i] | (uint64_t)slice[3][i] << 32;
        }
    }
    draw_tile_bits(stream, frame, first + done, count - done, words + done);
}

void ll_draw_lanes(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t first_frame,
                   size_t first, size_t count, void *values) {
    if (draw == LL_DRAW_BITS) {
        draw_many_tile_bits(host, stream, first_frame, first, count, values);
        return;
    }
    grid g = {stream, (ll_domain)draw, first_frame, .is_one_frame = false};
    uint32_t(*out)[LL_LANES] = values;
    while (count) {
        const size_t skipped = first % BLOCK_WORDS;
        size_t n_done = 0;
        g.first_block = (uint32_t)(first / BLOCK_WORDS);
        if (skipped == 0 && count >= BLOCK_WORDS) {
            g.n_slices = ll_smaller(count / BLOCK_WORDS, SLICES_IN_CACHE);
            n_done = g.n_slices * BLOCK_WORDS;
            LL_FOR_ISA(host->isa, fill_grid)(&g, out);
        } else {
            _Alignas(LL_ALIGNMENT) uint32_t whole_block[BLOCK_WORDS][LL_LANES];
            g.n_slices = 1;
            n_done = ll_smaller(count, BLOCK_WORDS - skipped);
            LL_FOR_ISA(host->isa, fill_grid)(&g, whole_block);
            memcpy(out, whole_block[skipped], n_done * sizeof *out);
        }
        out += n_done;
        first += n_done;
        count -= n_done;
    }
}

static void draw_frame_bits(ll_stream stream, uint64_t frame, size_t first, size_t count,
                            uint8_t *bits) {
    uint64_t words[LL_LANES] = {0};
    for (size_t i = 0; i < count; i++) {
        if (i % LL_COUNT(words) == 0) {
            draw_tile_bits(stream, frame, first + i, ll_smaller(count - i, LL_COUNT(words)), words);
        }
        bits[i] = words[i % LL_COUNT(words)] >> frame % LL_LANES & 1;
    }
}

void ll_draw_frame(const ll_host *host, ll_stream stream, ll_draw draw, uint64_t frame,
                   size_t first, size_t count, void *values) {
    if (draw == LL_DRAW_BITS) {
        draw_frame_bits(stream, frame, first, count, values);
        return;
    }
    grid g = {stream, (ll_domain)draw, frame, .is_one_frame = true, .n_slices = 1};
    _Alignas(LL_ALIGNMENT) uint32_t slice[BLOCK_WORDS][LL_LANES];
    for (size_t done = 0, n_ready = 0; done < count; done += n_ready) {
        const size_t skipped = (first + done) % BLOCK_WORDS;
        g.first_block = (uint32_t)((first + done) / BLOCK_WORDS);
        LL_FOR_ISA(host->isa, fill_grid)(&g, slice);
        uint32_t in_order[LL_LANES * BLOCK_WORDS];
        for (size_t block = 0; block < LL_LANES; block++) {
            LL_UNROLL_FULLY
            for (size_t word = 0; word < BLOCK_WORDS; word++) {
                in_order[block * BLOCK_WORDS + word] = slice[word][block];
            }
        }
        n_ready = ll_smaller(count - done, LL_COUNT(in_order) - skipped);
        memcpy((uint32_t *)values + done, in_order + skipped, n_ready * sizeof *in_order);
    }
}
