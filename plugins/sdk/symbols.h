/* Short cuts for modulators, and for receivers that take priors, in C and in the frame layout. A
 * label has its symbol's first bit on top. */
#ifndef LINKLOOM_SDK_SYMBOLS_H
#define LINKLOOM_SDK_SYMBOLS_H

#include <linkloom/sdk/equalizer.h>
#include <linkloom/sdk/frame.h>

/* ---- Alphabets that list their points ---- */

static inline float complex ll_point_of(const ll_alphabet *alphabet, size_t label) {
    return alphabet->points[2 * label] + alphabet->points[2 * label + 1] * I;
}

static inline bool ll_bit_of_label(const ll_alphabet *alphabet, size_t label, size_t bit) {
    return label << (bit + 1) >> alphabet->symbol_bits & 1;
}

/* The last symbol may have fewer than the others. */
static inline size_t ll_bits_in_symbol(const ll_alphabet *alphabet, size_t symbol) {
    return symbol + 1 < alphabet->n_symbols ? alphabet->symbol_bits
                                            : alphabet->n_bits - symbol * alphabet->symbol_bits;
}

/* Internal. */
static inline void ll_map_listed_points(const ll_alphabet *alphabet, const uint64_t *bits,
                                        size_t n_symbols, void *samples) {
    for (size_t i = 0; i < n_symbols * LL_LANES; i++) {
        const size_t symbol = i / LL_LANES;
        size_t label = 0;
        for (size_t bit = 0; bit < alphabet->symbol_bits; bit++) {
            label = label << 1 | (bits[symbol * alphabet->symbol_bits + bit] >> i % LL_LANES & 1);
        }
        ((float *)samples)[i + symbol * LL_LANES] = alphabet->points[2 * label];
        ((float *)samples)[i + (symbol + 1) * LL_LANES] = alphabet->points[2 * label + 1];
    }
}

/* For a modulator of complex symbols: scales `table` to unit mean energy, and offers it to
 * equalizers, detectors and other users. NULL if refused. */
static inline const ll_alphabet *ll_offer_alphabet(ll_config *config, const float table[][2],
                                                   size_t symbol_bits, size_t n_bits) {
    const size_t n_points = (size_t)1 << symbol_bits;
    ll_alphabet *alphabet = config->host->allocate(config, 1, sizeof *alphabet);
    float *points = config->host->allocate(config, n_points, sizeof table[0]);
    if (!alphabet || !points) {
        return NULL;
    }
    float energy = 0;
    for (size_t label = 0; label < n_points; label++) {
        energy += ll_power(table[label][0] + table[label][1] * I) / (float)n_points;
    }
    for (size_t i = 0; i < 2 * n_points; i++) {
        points[i] = table[i / 2][i % 2] / sqrtf(energy);
    }
    *alphabet = (ll_alphabet){.size = sizeof *alphabet,
                              .symbol_bits = symbol_bits,
                              .is_complex = true,
                              .map = ll_map_listed_points,
                              .n_symbols = (n_bits + symbol_bits - 1) / symbol_bits,
                              .points = points,
                              .n_bits = n_bits};
    config->host->offer(config, LL_ALPHABET_ID, alphabet);
    return alphabet;
}

/* ---- Priors of bits, for a demodulator ---- */

/* ln P(label) plus a constant, from the priors of all of the symbol's bits but `skipped`. `priors`
 * are those of the frame, or NULL. */
static inline float ll_label_prior(const ll_alphabet *alphabet, const float *priors, size_t symbol,
                                   size_t label, size_t skipped) {
    float sum = 0;
    for (size_t bit = 0; priors && bit < ll_bits_in_symbol(alphabet, symbol); bit++) {
        const float llr = bit == skipped ? 0 : priors[symbol * alphabet->symbol_bits + bit];
        sum += fminf(ll_bit_of_label(alphabet, label, bit) ? -llr : llr, 0);
    }
    return sum;
}

/* ln(e^a + e^b), of which one must be finite. */
static inline float ll_log_add(float a, float b) {
    return fmaxf(a, b) + log1pf(expf(-fabsf(a - b)));
}

/* Internal. */
static inline ll_status ll_configure_soft_mapper(ll_config *config) {
    const ll_host *host = config->host;
    const ll_alphabet *alphabet = config->plan = config->partner;
    host->output(config, LL_PORT_EXTRINSIC,
                 alphabet->is_complex ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES, alphabet->n_symbols,
                 0);
    host->output(config, LL_PORT_EXTRINSIC_VARIANCE, LL_REAL_SAMPLES, alphabet->n_symbols, 0);
    return host->input(config, LL_PORT_EXTRINSIC, LL_LLRS, 0, 0) ? LL_OK : LL_BAD_INPUT;
}

/* Internal. */
static inline ll_status ll_map_softly(ll_worker *worker, const ll_work *work) {
    const ll_alphabet *alphabet = worker->plan;
    const ll_port means = {.type = alphabet->is_complex ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES};
    for (size_t symbol = 0; symbol < alphabet->n_symbols; symbol++) {
        float total = 0;
        float energy = 0;
        float complex sum = 0;
        for (size_t label = 0; label >> alphabet->symbol_bits == 0; label++) {
            const float weight =
                expf(ll_label_prior(alphabet, work->inputs[0]->data, symbol, label, SIZE_MAX));
            total += weight;
            energy += weight * ll_power(ll_point_of(alphabet, label));
            sum += weight * ll_point_of(alphabet, label);
        }
        ll_put_sample(&means, work->outputs[0], symbol, sum / total);
        ((float *)work->outputs[1]->data)[symbol] =
            fmaxf(energy / total - ll_power(sum / total), 0);
    }
    return LL_OK;
}

/* The `way_back` of a demodulator of samples, whose partner is an alphabet that lists its points.
 * It turns LLRs into the means and variances of the symbols. */
static const ll_component ll_soft_mapper
    __attribute__((unused)) = {.size = sizeof(ll_component),
                               .layout = LL_LAYOUT_FRAME,
                               .configure = ll_configure_soft_mapper,
                               .process = ll_map_softly};

/* ---- Priors of symbols, for a detector or an equalizer ---- */

typedef struct ll_symbol_prior {
    float complex mean;
    float variance; /* of both parts together */
} ll_symbol_prior;

/* Takes "prior" and "prior_variance" as the next inputs after ll_take_observations or
 * ll_take_echoes. Gives the first, which has length 0 outside a loop; NULL if refused. */
static inline const ll_port *ll_take_symbol_priors(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *means = host->input(config, LL_PORT_PRIOR, LL_ANY_SAMPLES, LL_OPTIONAL, 0);
    return host->input(config, LL_PORT_PRIOR_VARIANCE, LL_REAL_SAMPLES, LL_OPTIONAL, 0) ? means
                                                                                        : NULL;
}

/* Nothing is known in the first pass, or past the end of the port. */
static inline ll_symbol_prior ll_prior_of(const ll_port *means, const ll_work *work, size_t index) {
    if (!work->inputs[3]->data || index >= means->length) {
        return (ll_symbol_prior){0, 1};
    }
    return (ll_symbol_prior){ll_get_sample(means, work->inputs[3], index),
                             ((const float *)work->inputs[4]->data)[index]};
}

/* As ll_give_observations, for each user who has priors, one after another; or else for the first.
 * The stage must list LL_AXIS_USER in `known_axes`. Gives the number of those users. */
static inline size_t ll_give_observations_of_users(ll_config *config,
                                                   const ll_observed_ports *ports,
                                                   const ll_port *means, size_t n_symbols) {
    static const char *const names[] = {LL_PORT_DATA, LL_PORT_GAIN, LL_PORT_VARIANCE};
    const size_t n_users = means->outer ? means->outer->n_entries : 1;
    for (size_t i = 0; i < 3; i++) {
        const ll_port_type type = i < 2 ? ports->data->type : LL_REAL_SAMPLES;
        config->host->output(config, names[i], type, n_users * n_symbols, 0)->outer = means->outer;
    }
    return n_users;
}

/* What interference of this power adds to `variance`, which is that of complex noise. Real samples
 * have half of that, but all of the interference. */
static inline float ll_as_variance(const ll_port *samples, float power) {
    return samples->type == LL_REAL_SAMPLES ? 2 * power : power;
}

/* ---- After ll_take_echoes, in a stage that has ll_keep_n0 ---- */

static inline float complex ll_echo_gain(const ll_echoes *in, const ll_work *work, size_t symbol,
                                         size_t antenna, size_t path) {
    const size_t index = (symbol * in->medium->n_antennas + antenna) * in->medium->n_paths + path;
    return in->gain->length ? ll_get_sample(in->gain, work->inputs[1], index) : 1;
}

/* Sample t and the variance of its noise. */
static inline ll_observation ll_echo_sample(const ll_echoes *in, const ll_worker *worker,
                                            const ll_work *work, size_t t, size_t antenna) {
    const float *variances = work->inputs[2]->data;
    return (ll_observation){
        ll_get_sample(in->data, work->inputs[0], t * in->medium->n_antennas + antenna), 1,
        variances ? variances[ll_echo_variance_index(in, t, antenna)] : ll_n0(worker)};
}

#endif
