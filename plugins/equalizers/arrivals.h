/* What the equalizers share: one tile's inputs, and the descriptor. */
#ifndef LL_EQUALIZERS_ARRIVALS_H
#define LL_EQUALIZERS_ARRIVALS_H

#include <linkloom/sdk/equalizer.h>

enum {
    INPUT_DATA,
    INPUT_GAIN,
    INPUT_VARIANCE,
    INPUT_PRIOR,
    INPUT_PRIOR_VARIANCE
};

/* A kernel works on one vector of lanes at a time, so these point at the first lane of that. */
typedef struct arrivals {
    const ll_echoes *shape;
    const float *samples, *gains, *variances; /* the last two may be NULL */
    size_t n_antennas, n_paths;
    size_t sample_width, gain_width; /* 1 if real, 2 if complex */
    float n0;
} arrivals;

static inline const float *lanes_of(const ll_buffer *buffer, size_t tile, size_t first_lane) {
    return buffer->data ? (const float *)ll_tile_of(buffer, tile) + first_lane : NULL;
}

static inline arrivals arrivals_at(const ll_echoes *shape, const ll_worker *worker,
                                   const ll_work *work, size_t tile, size_t first_lane) {
    return (arrivals){.shape = shape,
                      .samples =
                          (const float *)ll_tile_of(work->inputs[INPUT_DATA], tile) + first_lane,
                      .gains = lanes_of(work->inputs[INPUT_GAIN], tile, first_lane),
                      .variances = lanes_of(work->inputs[INPUT_VARIANCE], tile, first_lane),
                      .n_antennas = shape->medium->n_antennas,
                      .n_paths = shape->medium->n_paths,
                      .sample_width = shape->data->type == LL_COMPLEX_SAMPLES ? 2 : 1,
                      .gain_width = shape->gain->type == LL_COMPLEX_SAMPLES ? 2 : 1,
                      .n0 = *(const float *)worker->state};
}

/* The state is one float. */
static inline ll_status keep_n0(ll_worker *worker, const ll_point *point) {
    *(float *)worker->state = (float)point->n0;
    return LL_OK;
}

#define EQUALIZER(its_type, its_summary, its_flags)                                                \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = "equalizer", .type = (its_type),                     \
        .summary = (its_summary), .version = "1", .role = LL_ROLE_RECEIVE,                         \
        .traits = LL_TAKES_PRIORS, .layout = LL_LAYOUT_LANES, .flags = (its_flags),                \
        .undoes = LL_MEDIUM_ID, .follows = LL_NAMES("estimator"), .configure = configure,          \
        .set_point = keep_n0, .process = process                                                   \
    }

#endif
