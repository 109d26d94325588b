/* What an equalizer gets: the modulator's symbols x after a channel with echoes, and no spreader.
 *
 *     y(t, antenna) = sum over paths of gain(t - delay, antenna, path) x(t - delay) + noise
 *
 * Nothing is sent before or after the frame. An equalizer gives either an LLR for each bit of each
 * symbol, or for each symbol x + noise and the `variance` of that noise. */
#ifndef LINKLOOM_SDK_EQUALIZER_H
#define LINKLOOM_SDK_EQUALIZER_H

#include <linkloom/sdk/alphabet.h>
#include <linkloom/sdk/radio.h>

typedef struct ll_echoes {
    const ll_medium *medium;
    const ll_alphabet *alphabet;
    const float *points; /* as ll_alphabet_points gives them */
    size_t n_symbols;
    size_t memory; /* the last path's delay */
    /* [n_symbols + memory][antenna], then [n_symbols][antenna][path], then [n_symbols] with or
     * without [antenna]. The last two have length 0 if they are absent, and are then 1 and N0. */
    const ll_port *data, *gain, *variance;
} ll_echoes;

/* Internal. */
static inline bool ll_has_extent(const ll_port *port, size_t length, size_t n_values) {
    return port->length == length &&
           ll_port_width(port) == n_values * (port->type == LL_COMPLEX_SAMPLES ? 2 : 1);
}

/* Internal. */
static inline bool ll_fit_echoes(const ll_echoes *in) {
    const size_t n_antennas = in->medium->n_antennas;
    const size_t n_paths = in->medium->n_paths;
    return ll_has_extent(in->data, in->n_symbols + in->memory, n_antennas) &&
           (in->gain->length ? ll_has_extent(in->gain, in->n_symbols, n_antennas * n_paths)
                             : n_paths == 1) &&
           (!in->variance->length || ll_has_extent(in->variance, in->n_symbols, 1) ||
            ll_has_extent(in->variance, in->n_symbols, n_antennas));
}

/* For a stage that undoes LL_MEDIUM_ID. Takes "data", "gain" and "variance" whole, as its first
 * inputs. False if refused. */
static inline bool ll_take_echoes(ll_config *config, ll_echoes *in) {
    const ll_host *host = config->host;
    const ll_waveform *waveform = (const ll_waveform *)host->find(config, LL_WAVEFORM_ID);
    const uint32_t optional = LL_OPTIONAL | LL_ANY_AXES;
    in->medium = (const ll_medium *)config->partner;
    in->alphabet = (const ll_alphabet *)host->find(config, LL_ALPHABET_ID);
    if (waveform) {
        host->refuse(config, NULL,
                     "it takes symbols, but the %s has spread them\nleave it out: the despreader "
                     "deals with the echoes",
                     waveform->sender);
        return false;
    }
    if (!in->alphabet) {
        host->refuse(config, NULL,
                     "the modulator does not tell its points\nuse one that offers " LL_ALPHABET_ID);
        return false;
    }
    in->points = ll_alphabet_points(config, in->alphabet);
    in->n_symbols = in->alphabet->n_symbols;
    in->memory = in->medium->delays[in->medium->n_paths - 1];
    in->data =
        host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, LL_ANY_AXES, 0);
    if (!in->points || !in->data) {
        return false;
    }
    /* Real samples have no phase to take out. */
    in->gain = host->input(config, LL_PORT_GAIN, LL_REAL_SAMPLES | in->data->type, optional, 0);
    in->variance = host->input(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, optional, 0);
    if (!in->gain || !in->variance) {
        return false;
    }
    if (!ll_fit_echoes(in) || (in->alphabet->is_complex && in->data->type == LL_REAL_SAMPLES)) {
        host->refuse(config, NULL,
                     "what it gets is not the modulator's %zu symbols after the %s\nput the "
                     "channel straight after the modulator, and only an estimator before the "
                     "equalizer",
                     in->n_symbols, in->medium->channel);
        return false;
    }
    return true;
}

/* Which value of a present "variance" holds for sample t. The last holds for the echoes, too. */
static inline size_t ll_echo_variance_index(const ll_echoes *in, size_t t, size_t antenna) {
    const size_t width = ll_port_width(in->variance);
    return (t < in->n_symbols ? t : in->n_symbols - 1) * width + (width > 1 ? antenna : 0);
}

#endif
