/* The bits of a file, frame after frame, starting again at its end: position i of frame f is the
 * file's bit (f * bits + i) mod its length. */
#include "sources/bit_file.h"

#include <linkloom/sdk/lanes.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "path", .type = LL_PATH, .flags = LL_REQUIRED,
                 .help = "The data. Frames take its bits in turn, and wrap around at its end."),
    LL_PARAMETER(.name = "bits", .flags = LL_REQUIRED, .min = 1, .max = LL_MAX_FRAME_BITS,
                 .help = "Information bits in a frame."),
    LL_PARAMETER(.name = "format", .type = LL_CHOICE, .preset = "text",
                 .choices = LL_NAMES("text", "binary"),
                 .help = "text: the digits 0 and 1. binary: eight bits a byte, the top one first."),
    NULL};

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const size_t n_bits = (size_t)ll_member(config->parameters, "bits")->integer;
    bit_ring *ring = host->allocate(config, 1, sizeof *ring);
    if (!ring || read_bit_file(config, ring) != LL_OK) {
        return LL_BAD_INPUT;
    }
    host->note(config, "the file holds %zu bits%s", ring->n_bits,
               ring->n_bits % n_bits ? ", so frames run on past its end into its start" : "");
    config->plan = ring;
    host->output(config, LL_PORT_DATA, LL_BITS, n_bits, 0);
    return LL_OK;
}

static uint64_t word_at(const bit_ring *ring, size_t place) {
    const uint64_t *words = ring->words + place / 64;
    return words[0] >> place % 64 | words[1] << 1 << (63 - place % 64);
}

/* Swaps ever smaller blocks across the diagonal of a matrix of 64 by 64 bits. */
static void transpose(uint64_t slices[LL_LANES]) {
    uint64_t mask = UINT32_MAX;
    for (size_t side = 32; side > 0; side /= 2, mask ^= mask << side) {
        for (size_t i = 0; i < LL_LANES; i = (i + side + 1) & ~side) {
            const uint64_t differing = (slices[i] >> side ^ slices[i + side]) & mask;
            slices[i] ^= differing << side;
            slices[i + side] ^= differing;
        }
    }
}

static void fill_tile(const bit_ring *ring, uint64_t first_frame, size_t n_bits, uint64_t *bits) {
    size_t places[LL_LANES];
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        places[lane] = (first_frame + lane) % ring->n_bits * n_bits % ring->n_bits;
    }
    const size_t advance = 64 % ring->n_bits;
    for (size_t first = 0; first < n_bits; first += 64) {
        uint64_t block[LL_LANES];
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            block[lane] = word_at(ring, places[lane]);
            places[lane] += advance;
            places[lane] -= places[lane] >= ring->n_bits ? ring->n_bits : 0;
        }
        transpose(block);
        memcpy(bits + first, block, (n_bits - first < 64 ? n_bits - first : 64) * sizeof *bits);
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        fill_tile(worker->plan, work->first_frame + tile * LL_LANES, work->outputs[0]->count,
                  ll_tile_of(work->outputs[0], tile));
    }
    return LL_OK;
}

static const ll_component source = {.size = sizeof(ll_component),
                                    .kind = "source",
                                    .type = "file",
                                    .summary = "The bits of a text or binary file, over and over",
                                    .version = "1",
                                    .role = LL_ROLE_SOURCE,
                                    .layout = LL_LAYOUT_LANES,
                                    .parameters = parameters,
                                    .configure = configure,
                                    .process = process};

LL_MODULE(&source);
