/* Fading as a sum of sinusoids.
 *
 * `sinusoids`: wave m of M has a complex Gaussian weight, and arrives from an angle that is uniform
 * between pi m / M and pi (m + 1) / M. Whatever the angles, each sample is Gaussian, and over all
 * angles the autocorrelation is J0 at every lag.
 *
 * `jakes`: equations (3.3) to (3.11) of Tjahjadi's thesis, with S = 8 oscillators:
 * (2 sum exp(j pi n / 9) cos(w_n t) + sqrt(2) cos(w_D t)) / sqrt(17), w_n = w_D cos(2 pi n / 34).
 * A start at a random time is a random phase for each cosine.
 *
 * Each piece draws the same waves again, and finds their phases in whole numbers that wrap. So
 * nothing is stored, and rounding does not build up. */
#include "channels/generator.h"

enum {
    PIECE_LENGTH = 64,
    JAKES_OSCILLATORS = 8,
    FEWEST_CHOSEN = 32,
    MOST_CHOSEN = 256,
};

#define LL_KERNELS "channels/sinusoids_kernel.h"
#include <linkloom/sdk/each_isa.h>

static void generate_sinusoids(const generator *source, const piece *next) {
    const size_t n_waves = *(const size_t *)source->plan;
    slice *weights = next->worker->scratch;
    slice *angles = weights + 2 * n_waves;
    draw_slices(next, LL_DRAW_NORMAL, 0, 2 * n_waves, weights);
    draw_slices(next, LL_DRAW_WORDS, 0, n_waves, angles);
    memset(next->samples, 0, 2 * source->piece_length * sizeof(slice));
    LL_FOR_ISA(next->worker->host->isa, add_random_waves)(source, next, n_waves, weights, angles);
}

static void generate_jakes(const generator *source, const piece *next) {
    slice *phases = next->worker->scratch;
    draw_slices(next, LL_DRAW_WORDS, 0, JAKES_OSCILLATORS + 1, phases);
    memset(next->samples, 0, 2 * source->piece_length * sizeof(slice));
    LL_FOR_ISA(next->worker->host->isa, add_jakes_waves)(source, next, phases);
}

bool plan_sinusoids(ll_config *config, generator *source, size_t n_sinusoids) {
    size_t *n_waves = config->host->allocate(config, 1, sizeof *n_waves);
    if (!n_waves) {
        return false;
    }
    /* Several for each fade of the frame, or its mean power would vary more than it should. */
    const double wanted = FEWEST_CHOSEN + 8 * source->doppler * (double)source->n_samples;
    *n_waves = n_sinusoids ? n_sinusoids : (size_t)fmin(wanted, MOST_CHOSEN);
    if (!n_sinusoids) {
        config->host->note(config, "%zu sinusoids", *n_waves);
    }
    source->piece_length = smaller(source->n_samples, PIECE_LENGTH);
    source->scratch_slices = 3 * *n_waves;
    source->plan = n_waves;
    source->generate = generate_sinusoids;
    return true;
}

void plan_jakes(generator *source) {
    source->piece_length = smaller(source->n_samples, PIECE_LENGTH);
    source->scratch_slices = JAKES_OSCILLATORS + 1;
    source->generate = generate_jakes;
}
