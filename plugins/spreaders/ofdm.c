#include "spreaders/ofdm.h"

#include <fftw3.h>

/* FFTW vectorises only interleaved complex numbers, and a few lanes at a time stay in cache. So
 * copying them out and back is faster than transforming the slices where they lie. */
enum {
    GROUP = 8
};

typedef struct transform_state {
    fftwf_plan plan;
    size_t n_subcarriers;
    _Alignas(LL_ALIGNMENT) fftwf_complex values[][GROUP]; /* the input, then the output */
} transform_state;

/* The process has one planner, which a program that embeds us may use on threads of its own. */
__attribute__((constructor)) static void share_planner(void) {
    fftwf_make_planner_thread_safe();
}

void reserve_transform(ll_config *config, size_t n_subcarriers) {
    config->state_bytes =
        sizeof(transform_state) + 2 * n_subcarriers * sizeof(fftwf_complex[GROUP]);
}

ll_status create_transform(ll_worker *worker, size_t n_subcarriers, direction way) {
    transform_state *state = worker->state;
    const int length = (int)n_subcarriers;
    state->n_subcarriers = n_subcarriers;
    /* A measured plan could round differently from run to run. */
    state->plan = fftwf_plan_many_dft(
        1, &length, GROUP, state->values[0], NULL, GROUP, 1, state->values[n_subcarriers], NULL,
        GROUP, 1, way == TO_SAMPLES ? FFTW_BACKWARD : FFTW_FORWARD, FFTW_ESTIMATE);
    return state->plan ? LL_OK
                       : worker->host->fail(worker, "FFTW has no plan for %d points", length);
}

void destroy_transform(ll_worker *worker) {
    fftwf_destroy_plan(((transform_state *)worker->state)->plan);
}

static void interleave(const float *restrict re, const float *restrict im, float *restrict pairs) {
    for (size_t lane = 0; lane < GROUP; lane++) {
        pairs[2 * lane] = re[lane];
        pairs[2 * lane + 1] = im[lane];
    }
}

static void separate(const float *restrict pairs, float *restrict re, float *restrict im) {
    for (size_t lane = 0; lane < GROUP; lane++) {
        re[lane] = pairs[2 * lane];
        im[lane] = pairs[2 * lane + 1];
    }
}

void transform(const ll_worker *worker, slice *in, slice *out) {
    transform_state *state = worker->state;
    const size_t n = state->n_subcarriers;
    for (size_t lane = 0; lane < LL_LANES; lane += GROUP) {
        for (size_t i = 0; i < n; i++) {
            interleave(in[2 * i] + lane, in[2 * i + 1] + lane, (float *)state->values[i]);
        }
        fftwf_execute(state->plan);
        for (size_t i = 0; i < n; i++) {
            separate((float *)state->values[n + i], out[2 * i] + lane, out[2 * i + 1] + lane);
        }
    }
}
