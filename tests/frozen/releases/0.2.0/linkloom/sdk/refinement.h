/* The way back from a decoder to the channel. The stage graph has no cycles, so a decoder obtains
 * these at wiring, and calls them between its iterations. */
#ifndef LINKLOOM_SDK_REFINEMENT_H
#define LINKLOOM_SDK_REFINEMENT_H

#include <linkloom/sdk/siso.h>

/* A stage whose LLRs could be better, given the decoder's extrinsics, offers this. */
#define LL_REFINEMENT_ID "linkloom.refinement/1"

/* 16 frames, in float. */
typedef struct ll_refinement_rows {
    size_t size;
    const ll_worker *worker;  /* the decoder's: for its host and point_label */
    uint64_t first_frame;     /* that of lane 0; the others follow it */
    const float *evidence;    /* at lane 0, with LL_LANES floats from one value to the next */
    const ll_row *extrinsics; /* for every position */
    ll_row *llrs;
    void *scratch;
} ll_refinement_rows;

typedef struct ll_refinement {
    size_t size;
    const ll_port *bits;  /* whose LLRs it gives, as the host connected them */
    const char *evidence; /* the name of its output port that the decoder must read for it */
    size_t scratch_bytes;
    /* Gives each position a channel LLR that owes nothing to that position's own extrinsic. */
    void (*refine)(const struct ll_refinement *refinement, const ll_refinement_rows *rows);
} ll_refinement;

/* A transmit stage that only copies, drops and reorders bits offers this, so that a decoder can map
 * soft values through it both ways. */
#define LL_BIT_MAP_ID "linkloom.bit-map/1"

typedef struct ll_bit_map {
    size_t size;
    const ll_port *input, *output;
    const struct ll_bit_map *earlier;
    /* Output position i copies input position sources[i / copies % n_sources], or without
     * `sources`, position i / copies. */
    size_t copies, n_sources;
    const uint32_t *sources;
} ll_bit_map;

static inline ll_status ll_offer_bit_map(ll_config *config, ll_bit_map map) {
    ll_bit_map *offered = (ll_bit_map *)config->host->allocate(config, 1, sizeof map);
    if (!offered) {
        return LL_BAD_INPUT;
    }
    *offered = map;
    offered->size = sizeof map;
    offered->earlier = (const ll_bit_map *)config->host->find(config, LL_BIT_MAP_ID);
    config->host->offer(config, LL_BIT_MAP_ID, offered);
    return LL_OK;
}

static inline const ll_bit_map *ll_map_that_gives(const ll_bit_map *map, const ll_port *bits) {
    while (map && map->output != bits) {
        map = map->earlier;
    }
    return map;
}

/* Whether `latest` and the maps before it lead from `bits` back to `origin`. */
static inline bool ll_bits_come_from(const ll_bit_map *latest, const ll_port *bits,
                                     const ll_port *origin) {
    while (bits && bits != origin) {
        latest = ll_map_that_gives(latest, bits);
        bits = latest ? latest->input : NULL;
    }
    return bits != NULL;
}

/* If they do: the position of `origin` that a position of `bits` is a copy of. */
static inline size_t ll_trace_bit(const ll_bit_map *map, const ll_port *bits, const ll_port *origin,
                                  size_t position) {
    for (; bits != origin && (map = ll_map_that_gives(map, bits)); bits = map->input) {
        position /= map->copies;
        position = map->sources ? map->sources[position % map->n_sources] : position;
    }
    return position;
}

#endif
