/* Drops the prefix, takes the FFT, and adds up a symbol's chips. Chip i, whose subcarrier has the
 * response H_i, is weighed by conj(w_i), with w_i a real multiple of H_i.
 *
 * The mean of e_i = conj(w_i) H_i is the symbol's gain. User k leaks in by the mean of e_i times
 * its Walsh code, so one Hadamard transform of e gives the gain and all the interference.
 *
 * If all users have data of their own, a second transform despreads them all. In a loop, their soft
 * symbols are first taken out of the chips, and each user leaks in only by its symbol's variance.
 * The MMSE weights are made for the mean variance of the frame's other symbols, so that all users
 * can share them, and no symbol's own prior has a say in them. */
#include "spreaders/mc.h"

typedef enum combining {
    MRC,
    EGC,
    ZF,
    MMSE,
} combining;

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "combining", .type = LL_CHOICE, .preset = "mmse",
                 .choices = LL_NAMES("mrc", "egc", "zf", "mmse"),
                 .help = "Weighs a subcarrier of response H by conj(H) over 1, |H|, |H|^2, or "
                         "|H|^2 + N0 length / users."),
    NULL};

typedef struct phasor {
    float re, im;
} phasor;

typedef struct despreader_plan {
    reception receiver;
    const mc_plan *sender;
    combining rule;
    const phasor *responses; /* [subcarrier][path], to a gain of 1 */
    float spill;             /* interference on a subcarrier, from paths beyond the prefix */
    size_t spectrum_at, products_at, signs_at; /* slices of the state */
    bool takes_priors;
    size_t chips_at, variances_at, priors_at; /* for all users */
} despreader_plan;

enum {
    INPUT_MEANS = 3,
    INPUT_VARIANCES
};

/* Of a tile. Without priors the pointers are NULL. */
typedef struct priors {
    _Alignas(LL_ALIGNMENT) slice total_variance;
    slice *means, *variances;
} priors;

#define LL_KERNELS "spreaders/mc_cancellation_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* A path that fills only a share a of the FFT's window with its own OFDM symbol keeps a^2 of its
 * power on its subcarrier. The rest is interference, counted here by its mean. */
static bool plan_responses(ll_config *config, despreader_plan *plan) {
    const mc_plan *sender = plan->sender;
    const ll_medium *medium = &plan->receiver.medium;
    const size_t n = sender->n_subcarriers;
    phasor *responses = config->host->allocate(config, n * medium->n_paths, sizeof *responses);
    double spill = 0;
    for (size_t path = 0; responses && path < medium->n_paths; path++) {
        const size_t delay = medium->delays[path];
        const double excess = fmax((double)delay - (double)sender->prefix, 0);
        const double share = fmax(1 - excess / (double)n, 0);
        spill += medium->powers[path] * (1 - share * share);
        for (size_t k = 0; k < n; k++) {
            const double angle = -2 * M_PI * (double)(k * delay % n) / (double)n;
            responses[k * medium->n_paths + path] =
                (phasor){(float)(share * cos(angle)), (float)(share * sin(angle))};
        }
    }
    if (spill > 0) {
        config->host->note(config, "the last path, %zu samples late, outlasts the prefix",
                           medium->delays[medium->n_paths - 1]);
    }
    plan->spill = (float)(spill * (double)sender->sent.n_users / (double)sender->length);
    plan->responses = responses;
    return responses != NULL;
}

static ll_status configure(ll_config *config) {
    const mc_plan *sender = config->partner;
    const ll_value *rule = ll_member(config->parameters, "combining");
    despreader_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    reserve_transform(config, sender->n_subcarriers);
    if (!plan || !take_samples(config, &plan->receiver, &sender->sent, false)) {
        return LL_BAD_INPUT;
    }
    plan->sender = sender;
    plan->rule = (combining)rule->integer;
    const ll_medium *medium = &plan->receiver.medium;
    if (medium->n_paths > 1 && medium->delays[medium->n_paths - 1] > sender->prefix) {
        config->host->disclaim(config, LL_SYMMETRIC,
                               "echoes beyond the prefix bring in other symbols");
    }
    const bool weights_differ = medium->n_paths > 1 && sender->length > 1;
    if (rule->written && !weights_differ) {
        config->host->note(config, "a symbol's chips fade alike, so all combining is the same");
    }
    plan->spectrum_at = reserve_slices(config, 2 * sender->n_subcarriers);
    plan->products_at = reserve_slices(config, sender->length);
    plan->signs_at = reserve_signs(config, sender);
    plan->receiver.served = sender->sent.users;
    if (sender->sent.users) {
        plan->chips_at = reserve_slices(config, sender->length * sender->sent.symbol_width);
        plan->variances_at = reserve_slices(config, sender->length);
        plan->priors_at = reserve_slices(config, (sizeof(priors) - 1) / sizeof(slice) + 1);
    }
    if (!sender->sent.users) {
        config->host->disclaim(config, LL_TAKES_PRIORS,
                               "the despreader \"mc\" can cancel only users of the source");
    }
    plan->takes_priors = sender->sent.users && config->n_passes > 1;
    if (plan->takes_priors && !take_priors(config, &sender->sent)) {
        return LL_BAD_INPUT;
    }
    give_symbols(config, &plan->receiver, "despreader \"mc\"", weights_differ && plan->rule != EGC,
                 sender->symbols_per_block);
    return plan_responses(config, plan) ? LL_OK : LL_BAD_INPUT;
}

static ll_status create_worker(ll_worker *worker) {
    const despreader_plan *plan = worker->plan;
    return create_transform(worker, plan->sender->n_subcarriers, TO_SUBCARRIERS);
}

static void receive_block(ll_worker *worker, const arrival *in) {
    const despreader_plan *plan = worker->plan;
    const mc_plan *sender = plan->sender;
    const size_t width = plan->receiver.sample_width;
    const size_t first = in->block * sender->symbols_per_block;
    slice *spectrum = state_slices(worker, plan->spectrum_at);
    draw_signs(sender, worker, in->first_frame, in->block, state_slices(worker, plan->signs_at));
    for (size_t antenna = 0; antenna < plan->receiver.medium.n_antennas; antenna++) {
        slice *body = sample_at(in, sender->prefix);
        if (plan->receiver.sample_slices != 2 || width != 2) {
            LL_FOR_ISA(worker->host->isa, pick_antenna)(plan, body, antenna, spectrum);
            body = spectrum;
        }
        transform(worker, body, spectrum);
        for (size_t place = 0;
             place < sender->symbols_per_block && first + place < sender->sent.n_symbols; place++) {
            if (sender->sent.users) {
                LL_FOR_ISA(worker->host->isa, despread_all)(worker, in, antenna, place);
            } else {
                LL_FOR_ISA(worker->host->isa, despread)(worker, in, antenna, place);
            }
        }
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const despreader_plan *plan = worker->plan;
    if (plan->takes_priors && work->inputs[0]->first == 0) {
        priors *known = (priors *)state_slices(worker, plan->priors_at);
        *known = (priors){.means = work->inputs[INPUT_MEANS]->data,
                          .variances = work->inputs[INPUT_VARIANCES]->data};
        LL_FOR_ISA(worker->host->isa, sum_variances)(&plan->sender->sent, known);
    }
    receive_strip(worker, work, receive_block);
    return LL_OK;
}

const ll_component mc_despreader = {.size = sizeof(ll_component),
                                    .kind = "despreader",
                                    .type = "mc",
                                    .summary = "Combines the subcarriers of multicarrier CDMA",
                                    .version = "1",
                                    .role = LL_ROLE_RECEIVE,
                                    .traits = LL_SYMMETRIC | LL_TAKES_PRIORS,
                                    .layout = LL_LAYOUT_LANES,
                                    .parameters = parameters,
                                    .undoes = MC_ID,
                                    .known_axes = LL_NAMES(LL_AXIS_USER),
                                    .way_back = &unchanged_way_back,
                                    .configure = configure,
                                    .create_worker = create_worker,
                                    .set_point = set_reception_point,
                                    .process = process,
                                    .destroy_worker = destroy_transform};
