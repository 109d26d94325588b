/* A generator makes one complex fading process of unit power for every lane, a piece at a time. */
#ifndef LL_CHANNELS_GENERATOR_H
#define LL_CHANNELS_GENERATOR_H

#include <linkloom/plugin.h>

/* One value of every lane. A complex one is two slices. */
typedef float slice[LL_LANES];

/* Pieces are asked for in order, from 0 in each tile. */
typedef struct piece {
    const ll_worker *worker;
    ll_stream stream; /* of this process alone */
    uint64_t first_frame;
    size_t index;
    slice *samples;
    slice *carried; /* from one piece to the next */
} piece;

typedef struct generator generator;

struct generator {
    /* What is wanted. */
    double doppler;   /* f_D times the time between samples */
    size_t n_samples; /* in a frame */

    size_t piece_length;
    size_t carried_slices;
    size_t scratch_slices; /* at the start of the worker's scratch */
    const void *plan;
    void (*generate)(const generator *source, const piece *next);
};

static inline size_t smaller(size_t a, size_t b) {
    return a < b ? a : b;
}

static inline void draw_slices(const piece *next, ll_draw draw, size_t first, size_t count,
                               slice *values) {
    const ll_host *host = next->worker->host;
    host->draw_lanes(host, next->stream, draw, next->first_frame, first, count, values);
}

/* Each fills in the rest of `source`, or gives false if it is refused. */
bool plan_spectrum(ll_config *config, generator *source);
/* With `n_sinusoids` 0, it chooses. */
bool plan_sinusoids(ll_config *config, generator *source, size_t n_sinusoids);
void plan_jakes(generator *source);

#endif
