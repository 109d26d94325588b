/* Fading by an inverse FFT of Gaussian numbers that are weighed by Clarke's spectrum, as in section
 * 4.3 of Ngatched's thesis. Each bin takes the spectrum's integral, not a sample of it, so the
 * power is 1 and the poles at the band's edges are no trouble.
 *
 * A frame uses at most half of the transform's period. One that is too long for that is made of
 * independent periods that overlap by half, under sine windows whose squares add up to 1. */
#include "channels/generator.h"

enum {
    SHORTEST_PERIOD = 256, /* fewer bins would blur the band's edges */
    LONGEST_PERIOD = 1024,
};

typedef struct spectral_line {
    uint32_t draw; /* which complex normal number it takes */
    float amplitude;
} spectral_line;

typedef struct spectrum_plan {
    size_t period, n_draws;
    spectral_line lines[LONGEST_PERIOD]; /* of every bin, in bit-reversed order */
    float turns[LONGEST_PERIOD / 2][2];  /* exp(2 pi j i / period) */
    float window[LONGEST_PERIOD];
} spectrum_plan;

/* The samples of a period that lie within the frame: from the start of each of its halves. */
typedef struct wanted_samples {
    size_t n_given, n_carried;
} wanted_samples;

#define LL_KERNELS "channels/spectrum_kernel.h"
#include <linkloom/sdk/each_isa.h>

static size_t samples_in_piece(const generator *source, size_t index) {
    const size_t first = smaller(index * source->piece_length, source->n_samples);
    return smaller(source->n_samples - first, source->piece_length);
}

/* Period n ends piece n - 1, and begins piece n. */
static void add_period(const generator *source, const piece *next, size_t number) {
    const spectrum_plan *plan = source->plan;
    slice *line = next->worker->scratch;
    slice *normals = line + plan->period / 2;
    const wanted_samples wanted = {number ? samples_in_piece(source, number - 1) : 0,
                                   samples_in_piece(source, number)};
    draw_slices(next, LL_DRAW_NORMAL, number * 2 * plan->period, 2 * plan->n_draws, normals);
    LL_FOR_ISA(next->worker->host->isa, synthesize)(source, next, wanted, normals, line);
}

static void generate(const generator *source, const piece *next) {
    if (source->carried_slices && next->index == 0) {
        add_period(source, next, 0);
    }
    add_period(source, next, next->index + 1);
}

/* The share of the power below `frequency`, which is in units of f_D, less one half. */
static double power_up_to(double frequency) {
    return asin(fmax(-1, fmin(1, frequency))) / M_PI;
}

static void plan_lines(spectrum_plan *plan, double doppler) {
    const double edge = doppler * (double)plan->period;
    double powers[LONGEST_PERIOD] = {0};
    /* Bins beyond half the sampling rate fold back. */
    for (int64_t bin = -(int64_t)ceil(edge); bin <= (int64_t)ceil(edge); bin++) {
        powers[(size_t)bin % plan->period] +=
            power_up_to(((double)bin + 0.5) / edge) - power_up_to(((double)bin - 0.5) / edge);
    }
    for (size_t bin = 0; bin < plan->period; bin++) {
        size_t place = 0;
        for (size_t bit = 1; bit < plan->period; bit *= 2) {
            place = 2 * place + ((bin & bit) != 0);
        }
        if (powers[bin] > 0) {
            plan->lines[place] =
                (spectral_line){(uint32_t)plan->n_draws++, (float)sqrt(powers[bin] / 2)};
        }
    }
}

bool plan_spectrum(ll_config *config, generator *source) {
    spectrum_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return false;
    }
    plan->period = SHORTEST_PERIOD;
    while (plan->period < smaller(3 * source->n_samples, LONGEST_PERIOD)) {
        plan->period *= 2;
    }
    const size_t half = plan->period / 2;
    for (size_t i = 0; i < half; i++) {
        plan->turns[i][0] = (float)cos(M_PI * (double)i / (double)half);
        plan->turns[i][1] = (float)sin(M_PI * (double)i / (double)half);
        plan->window[i] = (float)sin(M_PI * ((double)i + 0.5) / (double)plan->period);
        plan->window[plan->period - 1 - i] = plan->window[i];
    }
    plan_lines(plan, source->doppler);
    source->piece_length = smaller(source->n_samples, half);
    source->carried_slices = source->n_samples > half ? 2 * half : 0;
    /* A period of complex vectors, of which a slice holds at least four. */
    source->scratch_slices = half + 2 * plan->n_draws;
    source->plan = plan;
    source->generate = generate;
    return true;
}
