/* What spreaders, channels and receivers tell one another, beyond their ports.
 *
 * Into a channel:
 *   data [sample][user][carrier], real or complex. A channel fades each user on its own and adds
 *     them up; user 0 is the one whose errors count.
 *   phase [block][user], complex, if there: a factor on each user's samples, which can so stay
 *     real.
 * Out of it:
 *   data [sample][carrier][antenna], with noise, and longer by the last path's delay.
 *   gain [block][carrier][antenna][path], complex, of user 0. A sample that was sent in a block
 *     meets that block's gains on every path.
 *   user_gain [block][user][carrier][antenna][path], complex, optional: the gains of all users,
 *     times their phases. It is absent if there is one user, or if all gains are 1.
 * Out of a despreader or combiner, for each modulation symbol x:
 *   data = gain x + noise, and `variance` of that noise, interference included. A despreader may
 *     keep the axis "antenna", and the combiner then joins it.
 *
 * An axis of size 1 may be left out. Without "gain" it is 1, and without "variance" that is N0. */
#ifndef LINKLOOM_SDK_RADIO_H
#define LINKLOOM_SDK_RADIO_H

#include <linkloom/plugin.h>

#define LL_PORT_PHASE "phase"
#define LL_PORT_USER_GAIN "user_gain"
#define LL_PORT_USER_VARIANCE "user_variance"

#define LL_AXIS_CARRIER "carrier"
#define LL_AXIS_ANTENNA "antenna"
#define LL_AXIS_PATH "path"

/* A spreader offers this. Without one, a sample is a symbol, and a block too. */
#define LL_WAVEFORM_ID "linkloom.waveform/1"

typedef struct ll_waveform {
    size_t size;
    const char *sender;        /* for messages: spreader "ds" */
    double samples_per_symbol; /* of the modulator: Doppler rates count those */
    size_t samples_per_block;  /* gains hold this long; the last block may be shorter */
    /* The samples are symbols, and stand for a receiver that resolves the paths. The channel then
     * delays nothing, and gives data [sample][carrier][antenna][path], each with its own noise. */
    bool keeps_paths_apart;
    /* The blocks over which a symbol is spread, linearly and with its energy kept. 0 if the
     * spreader does anything else; "linkloom limits" then gives no figure. */
    size_t blocks_per_symbol;
} ll_waveform;

/* `waveform` may be NULL. */
static inline double ll_symbols_per_block(const ll_waveform *waveform) {
    return waveform ? (double)waveform->samples_per_block / waveform->samples_per_symbol : 1;
}

/* Every channel of samples offers this, and estimators and combiners pair with it. */
#define LL_MEDIUM_ID "linkloom.medium/1"

typedef struct ll_medium {
    size_t size;
    const char *channel; /* for messages: channel "rayleigh" */
    size_t n_antennas, n_paths;
    const size_t *delays; /* of each path, in samples, rising from 0 */
    const double *powers; /* their means */
    bool fades;           /* if not, there is no port "gain" */
    bool carriers_fade_alike;
    double doppler;      /* f_D times a block's duration; negative if blocks are independent */
    double steady_share; /* of the power, in the line of sight */
    double nakagami_m;   /* 0 if the scattered part is Gaussian, which is like 1 */
} ll_medium;

/* A fading channel may offer this: a second run of user 0's gains, at the caller's own pace. With
 * it a receiver can look ahead, and the samples need not wait in memory meanwhile. */
#define LL_PREVIEW_ID "linkloom.preview/1"

typedef struct ll_preview {
    size_t size;
    const ll_port *port;  /* the gains that it repeats */
    size_t state_bytes;   /* that the caller keeps for it, aligned */
    size_t scratch_bytes; /* at the start of the caller's scratch */
    /* Before the first block that is wanted of a tile. */
    void (*rewind)(void *state);
    /* Writes one position of the port, but only one carrier if they fade alike. `block` must rise
     * from call to call. */
    void (*look)(const struct ll_preview *preview, const ll_worker *caller, void *state,
                 uint64_t first_frame, size_t block, void *gains);
} ll_preview;

/* A channel that gives "user_gain" offers that ll_port under this id. So a detector can tell the
 * true gains from those that an estimator has put in their place. */
#define LL_USER_GAIN_ID "linkloom.user-gain/1"

/* With that port, it may offer an ll_preview of all users' gains, without their phases. */
#define LL_USER_PREVIEW_ID "linkloom.user-preview/1"

/* An estimator of all users' gains offers its port "user_variance" under this id. That is
 * "variance" with the errors of the other users' gains added, for a detector that relies on those
 * gains. */
#define LL_USER_VARIANCE_ID "linkloom.user-variance/1"

/* A despreader offers this. */
#define LL_DESPREADING_ID "linkloom.despreading/1"

typedef struct ll_despreading {
    size_t size;
    const char *receiver; /* for messages: despreader "rake" */
    /* It has weighed branches by the size of their gains. If not, it has used only their phases,
     * and its output has the scale of what was received, so its size can be estimated from it. */
    bool used_magnitudes;
} ll_despreading;

/* An estimator may offer this. Over fading, one that does not counts as uncalibrated. */
#define LL_ESTIMATION_ID "linkloom.estimation/1"

typedef struct ll_estimation {
    size_t size;
    /* Its variance covers its own errors. If not, wrong LLRs can be of any size, and a decoder
     * must not clip the right ones that outweigh them. */
    bool is_calibrated;
} ll_estimation;

static inline size_t ll_axis_size(const ll_port *port, const char *name) {
    for (size_t i = 0; i < port->n_axes; i++) {
        if (strcmp(port->axes[i].name, name) == 0) {
            return port->axes[i].size;
        }
    }
    return 1;
}

static inline void ll_add_axis(ll_port *port, const char *name, size_t size) {
    if (size > 1) {
        port->axes[port->n_axes].name = name;
        port->axes[port->n_axes++].size = size;
    }
}

/* The input of a channel of samples. NULL if it is refused. */
static inline const ll_port *ll_take_transmission(ll_config *config, size_t step) {
    const ll_host *host = config->host;
    const ll_medium *earlier = (const ll_medium *)host->find(config, LL_MEDIUM_ID);
    if (earlier) {
        host->refuse(config, NULL,
                     "it cannot follow the %s\neach channel adds all of the noise: keep one",
                     earlier->channel);
        return NULL;
    }
    const ll_port *sent =
        host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, LL_ANY_AXES, step);
    for (size_t i = 0, n_carriers = 1; sent && i < sent->n_axes; i++) {
        const ll_axis *axis = &sent->axes[i];
        if (strcmp(axis->name, LL_AXIS_CARRIER) == 0) {
            n_carriers = axis->size;
        } else if (axis->size > 1 && (n_carriers > 1 || strcmp(axis->name, LL_AXIS_USER) != 0)) {
            host->refuse(config, NULL,
                         "its samples have the axis \"%s\" in a place where it takes none\nit "
                         "takes users, then carriers",
                         axis->name);
            return NULL;
        }
    }
    return sent;
}

/* The users' phases, for samples taken in steps of a block. Of length 0 if absent, NULL if refused.
 */
static inline const ll_port *ll_take_phases(ll_config *config, const ll_port *sent,
                                            size_t block_length) {
    const ll_port *phases = config->host->input(config, LL_PORT_PHASE, LL_COMPLEX_SAMPLES,
                                                LL_ANY_AXES | LL_OPTIONAL, 1);
    if (phases && phases->length &&
        (phases->length * block_length != sent->length ||
         ll_port_width(phases) != 2 * ll_axis_size(sent, LL_AXIS_USER))) {
        config->host->refuse(config, NULL,
                             "the port \"phase\" does not fit its samples\nit takes one value for "
                             "each block and user");
        return NULL;
    }
    return phases;
}

/* For a channel of several users, in steps of a block. Its data is NULL unless a stage reads it. */
static inline void ll_give_user_gains(ll_config *config, const ll_port *sent,
                                      const ll_medium *medium, size_t n_blocks) {
    ll_port *gains =
        config->host->output(config, LL_PORT_USER_GAIN, LL_COMPLEX_SAMPLES, n_blocks, 1);
    gains->flags = LL_OPTIONAL;
    ll_add_axis(gains, LL_AXIS_USER, ll_axis_size(sent, LL_AXIS_USER));
    ll_add_axis(gains, LL_AXIS_CARRIER, ll_axis_size(sent, LL_AXIS_CARRIER));
    ll_add_axis(gains, LL_AXIS_ANTENNA, medium->n_antennas);
    ll_add_axis(gains, LL_AXIS_PATH, medium->n_paths);
    config->host->offer(config, LL_USER_GAIN_ID, gains);
}

/* Whether a stage since the channel has replaced `gains`, the port "gain", by its estimates. */
static inline bool ll_are_gains_estimated(ll_config *config, const ll_port *gains) {
    const ll_preview *preview = (const ll_preview *)config->host->find(config, LL_PREVIEW_ID);
    return gains->length && (preview ? preview->port != gains
                                     : config->host->find(config, LL_ESTIMATION_ID) != NULL);
}

/* The name of the port from which a detector of several users takes the variance. */
static inline const char *ll_user_variance_name(ll_config *config) {
    return config->host->find(config, LL_USER_VARIANCE_ID) ? LL_PORT_USER_VARIANCE
                                                           : LL_PORT_VARIANCE;
}

/* For a detector of several users that has taken the port "gain": declares the input "user_gain".
 * Of length 0 if all gains are 1. NULL if refused: if the channel does not tell, or if an estimator
 * knows only the first user's gains, since the true ones would then make it look too good. */
static inline const ll_port *ll_take_user_gains(ll_config *config, const ll_port *gains,
                                                size_t step) {
    const ll_host *host = config->host;
    const ll_medium *medium = (const ll_medium *)host->find(config, LL_MEDIUM_ID);
    const ll_port *all =
        host->input(config, LL_PORT_USER_GAIN, LL_COMPLEX_SAMPLES, LL_ANY_AXES | LL_OPTIONAL, step);
    if (!all) {
        return NULL;
    }
    if (ll_are_gains_estimated(config, gains) &&
        (!all->length || all == host->find(config, LL_USER_GAIN_ID))) {
        const char *estimator = host->doubt(config, NULL);
        host->refuse(config, NULL,
                     "it needs the gains of all users, but an estimator gives only the first's "
                     "(%s)\nuse the estimator \"perfect\", or a despreader of one user",
                     estimator ? estimator : "the stage before it");
        return NULL;
    }
    if (gains->length && !all->length) {
        host->refuse(config, NULL,
                     "it needs the gains of all users, but the %s gives only the first's\nuse a "
                     "channel that gives \"" LL_PORT_USER_GAIN "\", or a despreader of one user",
                     medium ? medium->channel : "channel");
        return NULL;
    }
    return all;
}

#endif
