#include "analyses/pairwise.h"

#include <linkloom/sdk/alphabet.h>
#include <linkloom/sdk/radio.h>
#include <linkloom/sdk/refinement.h>

#include <math.h>

typedef struct antipodal {
    ll_pairwise pairwise;
    const ll_medium *medium;
    const ll_alphabet *alphabet;
} antipodal;

/* Craig's form of Q(sqrt(2 x)) is a mean of exp(-x / sin^2), which fading averages bit by bit. */
static double antipodal_error(const ll_pairwise *pairwise, const ll_point *point, size_t distance) {
    enum {
        N_ANGLES = 400
    };
    const antipodal *link = (const antipodal *)pairwise;
    const ll_medium *medium = link->medium;
    const double snr = 1 / point->n0 / (double)link->alphabet->symbol_bits;
    const double n_branches = (double)(distance * medium->n_antennas);
    if (!medium->fades) {
        return erfc(sqrt(n_branches * snr)) / 2;
    }
    const double scattered = medium->powers[0] * (1 - medium->steady_share);
    const double steady = medium->powers[0] * medium->steady_share;
    const double m = medium->nakagami_m > 0 ? medium->nakagami_m : 1;
    double sum = 0;
    for (int i = 0; i < N_ANGLES; i++) {
        const double x = snr / pow(sin((i + 0.5) * M_PI / 2 / N_ANGLES), 2);
        const double spread = x * scattered / m;
        sum += exp(-n_branches * (m * log1p(spread) + x * steady / (1 + spread)));
    }
    return sum / (2 * N_ANGLES);
}

/* As in BPSK and Gray QPSK: each bit has a signal of its own, of an equal share of the energy, and
 * at right angles to the other's. */
static bool has_antipodal_bits(ll_config *config, const ll_alphabet *alphabet) {
    static const double rounding = 1e-5;
    const size_t n_points = (size_t)1 << alphabet->symbol_bits;
    const float *x = ll_alphabet_points(config, alphabet);
    bool has = x != NULL;
    for (size_t label = 0; has && label < n_points; label++) {
        for (size_t other = 0; other < label; other++) {
            const double distance = hypot((double)(x[2 * label] - x[2 * other]),
                                          (double)(x[2 * label + 1] - x[2 * other + 1]));
            const double share =
                __builtin_popcountll(label ^ other) / (double)alphabet->symbol_bits;
            has &= fabs(distance - 2 * sqrt(share)) < rounding;
        }
    }
    return has;
}

static const char *obstacle_in_samples(ll_config *config, const ll_medium *medium,
                                       const ll_alphabet *alphabet) {
    if (!medium || !alphabet) {
        return "it knows no formula for this channel";
    }
    if (config->host->find(config, LL_WAVEFORM_ID)) {
        return "it knows no formula for a spreader";
    }
    if (medium->fades && (medium->doppler >= 0 || medium->n_paths > 1)) {
        return "it knows no formula for correlated fading or echoes";
    }
    if (!alphabet->symbol_bits || alphabet->symbol_bits > (medium->fades ? 1 : 2) ||
        !has_antipodal_bits(config, alphabet)) {
        return "it knows no formula for this modulator";
    }
    return NULL;
}

/* A stage that is no bit map, such as a scrambler, may hide the rate matching before it. */
static bool is_resized(const ll_bit_map *map, const ll_port *bits) {
    while (map && map->input != bits) {
        map = map->earlier;
    }
    return map && map->output->length != bits->length;
}

static const char *obstacle_in(ll_config *config, const ll_pairwise *own, const ll_port *carried) {
    const ll_host *host = config->host;
    const ll_alphabet *alphabet = host->find(config, LL_ALPHABET_ID);
    const char *obstacle =
        own ? NULL : obstacle_in_samples(config, host->find(config, LL_MEDIUM_ID), alphabet);
    if (obstacle) {
        return obstacle;
    }
    const bool has_its_length =
        own ? carried->length == own->bits->length
            : (carried->length - 1) / alphabet->symbol_bits + 1 == alphabet->n_symbols;
    if (!has_its_length || is_resized(host->find(config, LL_BIT_MAP_ID), carried)) {
        return "it cannot follow the code's bits to the channel, except through interleavers, "
               "repetition and rate matching";
    }
    return host->doubt(config, LL_NAMES(LL_PAIRWISE_ID, LL_BIT_MAP_ID, LL_PERMUTATION_ID));
}

bool find_coding_channel(ll_config *config, const ll_code *code, coding_channel *found) {
    const ll_host *host = config->host;
    const ll_pairwise *own = host->find(config, LL_PAIRWISE_ID);
    const ll_bit_map *map = host->find(config, LL_BIT_MAP_ID);
    const ll_port *carried =
        map && ll_bits_come_from(map, map->output, code->coded) ? map->output : code->coded;
    *found = (coding_channel){.obstacle = obstacle_in(config, own, carried)};
    if (found->obstacle) {
        return true;
    }
    antipodal *link = host->allocate(config, 1, sizeof *link);
    uint32_t *copies = host->allocate(config, ll_code_length(code), sizeof *copies);
    if (!link || !copies) {
        return false;
    }
    *link = (antipodal){{.size = sizeof(ll_pairwise), .error = antipodal_error},
                        host->find(config, LL_MEDIUM_ID),
                        host->find(config, LL_ALPHABET_ID)};
    for (size_t i = 0; i < carried->length; i++) {
        copies[code->sent[ll_trace_bit(map, carried, code->coded, i)]]++;
    }
    found->pairwise = own ? own : &link->pairwise;
    found->copies = copies;
    return true;
}
