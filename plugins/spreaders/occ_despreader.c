/* Correlates each carrier with its element code, and adds the carriers (Tjahjadi 4.1.2). Before
 * that, each path of each chip is weighed by conj(w): its gain g, or only the phase of that.
 *
 * The symbol's gain is the mean over its chips of e, the sum of conj(w) g over the paths. The codes
 * cancel other symbols only if e is the same on all chips; occ_interference.c has what is left.
 *
 * In a loop, the soft symbols of all users are spread again and taken out of the samples. The same
 * correlator then works on the rest, and each symbol gets back exactly what was taken of itself.
 * The interference that is left is that of the first pass, times the variances of the symbols
 * around. */
#include "spreaders/occ.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "combining", .type = LL_CHOICE, .preset = "plain",
                 .choices = LL_NAMES("plain", "weighted"),
                 .help = "plain only removes each chip's phase. weighted also multiplies it by the "
                         "size of its gain, which gives less noise but more interference."),
    NULL};

/* The slices that are kept for each sample: means over the carriers, then the weighted samples. */
enum {
    PRODUCT, /* e */
    PRODUCT_SQUARED,
    WEIGHT_POWER,
    DISTURBANCE, /* noise, echoes and other users */
    N_MEANS
};

typedef struct despreader_plan {
    reception receiver;
    const occ_plan *sender;
    bool is_weighted;
    occ_leaks leaks[MAX_FLOCK]; /* into each user that is served */
    size_t record_slices;       /* for one sample and antenna */
    size_t records_at;          /* in the state: [antenna][a ring of `length` samples] */
    bool takes_whole_frames;

    /* In a loop. A gap is the delay of the path that is weighed, less that of another path. */
    const ll_signatures *signatures;
    size_t prior_input;
    size_t n_gaps;
    const long *gaps;
    const size_t *gap_of_pair;     /* [path][other path] */
    size_t echo_slices, echoes_at; /* as the records: the sum of |w|^2 |g|^2, then [gap][carrier] */
    size_t spreader_at, replica_at;
} despreader_plan;

/* One user of a tile, in a pass with priors. */
typedef struct cancellation {
    size_t user;
    slice *means, *variances; /* of all users */
    slice *nearby_variances;  /* [user][start]: their sum, weighed by the chips in common */
} cancellation;

#define LL_KERNELS "spreaders/occ_cancellation_kernel.h"
#include <linkloom/sdk/each_isa.h>

static size_t count_served(const despreader_plan *plan) {
    return plan->receiver.served ? plan->receiver.served->n_entries : 1;
}

static bool plan_gaps(ll_config *config, despreader_plan *plan) {
    const ll_medium *medium = &plan->receiver.medium;
    const size_t n_pairs = medium->n_paths * medium->n_paths;
    const size_t last_delay = medium->delays[medium->n_paths - 1];
    long *gaps = config->host->allocate(config, n_pairs, sizeof *gaps);
    size_t *gap_of_pair = config->host->allocate(config, n_pairs, sizeof *gap_of_pair);
    size_t *numbers =
        config->host->allocate(config, 2 * last_delay + 1, sizeof *numbers); /* from 1 */
    for (size_t pair = 0; gaps && gap_of_pair && numbers && pair < n_pairs; pair++) {
        const long gap = (long)medium->delays[pair / medium->n_paths] -
                         (long)medium->delays[pair % medium->n_paths];
        size_t *number = &numbers[(long)last_delay + gap];
        if (gap && !*number) {
            gaps[plan->n_gaps] = gap;
            *number = ++plan->n_gaps;
        }
        gap_of_pair[pair] = *number - 1;
    }
    plan->gaps = gaps;
    plan->gap_of_pair = gap_of_pair;
    return gaps && gap_of_pair && numbers;
}

/* The scratch holds what is left of the samples, then the nearby variances. */
static bool plan_cancellation(ll_config *config, despreader_plan *plan) {
    const occ_plan *sender = plan->sender;
    const reception *receiver = &plan->receiver;
    const ll_medium *medium = &receiver->medium;
    if (!take_priors(config, &sender->sent) || !plan_gaps(config, plan)) {
        return false;
    }
    plan->signatures = config->host->find(config, LL_SIGNATURES_ID);
    plan->prior_input = receiver->served ? 4 : 3;
    plan->echo_slices = 1 + 2 * plan->n_gaps * sender->flock;
    plan->echoes_at =
        reserve_slices(config, medium->n_antennas * sender->length * plan->echo_slices);
    plan->spreader_at = reserve_slices(config, plan->signatures->state_bytes / sizeof(slice));
    plan->replica_at =
        reserve_slices(config, sender->sent.n_users * sender->flock * sender->sent.symbol_width);
    config->scratch_bytes = sizeof(slice) * (count_samples(receiver) * receiver->sample_slices +
                                             sender->sent.n_users * sender->n_starts);
    return true;
}

static ll_status configure(ll_config *config) {
    const occ_plan *sender = config->partner;
    const ll_value *rule = ll_member(config->parameters, "combining");
    despreader_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    plan->takes_whole_frames = sender->sent.users || config->n_passes > 1;
    if (!(plan->takes_whole_frames ? take_whole_frames(config, &plan->receiver, &sender->sent)
                                   : take_samples(config, &plan->receiver, &sender->sent, true))) {
        return LL_BAD_INPUT;
    }
    const ll_medium *medium = &plan->receiver.medium;
    if (rule->written && !medium->fades) {
        config->host->note(config, "nothing fades, so all combining is the same");
    }
    plan->sender = sender;
    plan->receiver.served = sender->sent.users;
    plan->is_weighted = strcmp(rule->text, "weighted") == 0;
    for (size_t user = 0; user < count_served(plan); user++) {
        plan->leaks[user] = occ_leaks_of(sender, &plan->receiver, user);
    }
    plan->record_slices = N_MEANS + sender->flock * sender->sent.symbol_width;
    plan->records_at =
        reserve_slices(config, medium->n_antennas * sender->length * plan->record_slices);
    give_symbols(config, &plan->receiver, "despreader \"occ\"", plan->is_weighted && medium->fades,
                 0);
    return config->n_passes < 2 || plan_cancellation(config, plan) ? LL_OK : LL_BAD_INPUT;
}

static arrival arrival_of(const ll_worker *worker, const ll_work *work, slice *samples, size_t user,
                          size_t block) {
    const reception *receiver = worker->plan;
    arrival in = arrival_in_frame(worker, work, block);
    in.samples = samples;
    in.gains += in.gains ? user * (receiver->gain_slices / receiver->n_users) : 0;
    return in;
}

/* Leaves the samples less all users' replicas in the scratch. */
static void cancel(ll_worker *worker, const ll_work *work) {
    const despreader_plan *plan = worker->plan;
    const reception *receiver = &plan->receiver;
    slice *replicas = state_slices(worker, plan->replica_at);
    memcpy(worker->scratch, work->inputs[0]->data,
           count_samples(receiver) * receiver->sample_slices * sizeof(slice));
    for (size_t block = 0; block < receiver->n_blocks; block++) {
        plan->signatures->repeat(plan->signatures, worker, state_slices(worker, plan->spreader_at),
                                 work->first_frame, work->inputs[plan->prior_input], block,
                                 replicas);
        for (size_t user = 0; user < count_served(plan); user++) {
            const arrival in = arrival_of(worker, work, worker->scratch, user, block);
            LL_FOR_ISA(worker->host->isa, subtract_replica)(plan, &in, user, replicas);
        }
    }
}

static void receive_frames(ll_worker *worker, const ll_work *work) {
    const despreader_plan *plan = worker->plan;
    const reception *receiver = &plan->receiver;
    const ll_isa isa = worker->host->isa;
    const bool has_priors = plan->signatures && work->inputs[plan->prior_input]->data;
    cancellation now = {0};
    if (has_priors) {
        now.means = work->inputs[plan->prior_input]->data;
        now.variances = work->inputs[plan->prior_input + 1]->data;
        now.nearby_variances =
            (slice *)worker->scratch + count_samples(receiver) * receiver->sample_slices;
        cancel(worker, work);
        LL_FOR_ISA(isa, sum_nearby_variances)(plan, &now, count_served(plan));
    }
    slice *samples = has_priors ? worker->scratch : work->inputs[0]->data;
    for (; now.user < count_served(plan); now.user++) {
        for (size_t block = 0; block < receiver->n_blocks; block++) {
            const arrival in = arrival_of(worker, work, samples, now.user, block);
            if (has_priors) {
                LL_FOR_ISA(isa, receive_residual)(worker, &in, &now);
            } else {
                LL_FOR_ISA(isa, receive_sample)(worker, &in, now.user);
            }
        }
    }
}

static void receive_first_user(ll_worker *worker, const arrival *in) {
    LL_FOR_ISA(worker->host->isa, receive_sample)(worker, in, 0);
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    if (((const despreader_plan *)worker->plan)->takes_whole_frames) {
        receive_frames(worker, work);
    } else {
        receive_strip(worker, work, receive_first_user);
    }
    return LL_OK;
}

const ll_component occ_despreader = {.size = sizeof(ll_component),
                                     .kind = "despreader",
                                     .type = "occ",
                                     .summary = "Correlates with a flock of complementary codes",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC | LL_TAKES_PRIORS,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = OCC_ID,
                                     .known_axes = LL_NAMES(LL_AXIS_USER),
                                     .way_back = &unchanged_way_back,
                                     .configure = configure,
                                     .set_point = set_reception_point,
                                     .process = process};
