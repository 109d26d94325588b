/* The RAKE receiver (Ngatched 5.2.3). Finger f correlates the code with the samples at its path's
 * delay, giving z_f, and the value is the sum of conj(w_f) z_f. The weight w_f is the path's gain
 * g_f, or 0 if it has no finger.
 *
 * With R the code's aperiodic autocorrelation at the gaps between paths, the symbol's gain is
 * w* R g and the noise has the variance N0 w* R w. Interference of covariance C adds w* C w.
 *
 * Synchronous users with data of their own each get such a receiver, if their gains are known. */
#include "spreaders/ds.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "fingers", .min = 1, .max = 4096,
                 .help = "How many paths to combine; all unless given."),
    LL_PARAMETER(.name = "select", .type = LL_CHOICE, .preset = "first",
                 .choices = LL_NAMES("first", "strongest"),
                 .help = "The earliest paths, or those with the largest gains, chosen anew for "
                         "each symbol and antenna."),
    NULL};

typedef struct rake_plan {
    reception receiver;
    const ds_plan *sender;
    size_t n_chips; /* in a symbol; 1 in the Gaussian model */
    size_t n_fingers;
    size_t n_candidates;       /* the first paths, among which the fingers are chosen */
    size_t n_served;           /* the first users */
    const float *interference; /* C: [user][candidate][candidate] */
    /* R is kept once for each gap under a symbol, after a row of zeros for the longer ones. */
    const size_t *gap_rows; /* [candidate][path] */
    const size_t *gaps;     /* of each row */
    size_t n_gap_rows;
    size_t chips_at, overlaps_at, fingers_at, weights_at, normals_at, words_at; /* in the state */
} rake_plan;

enum {
    CHIPS_AT_ONCE = 16 /* so that all fingers find their samples in the first-level cache */
};

#define LL_KERNELS "spreaders/rake_kernel.h"
#include <linkloom/sdk/each_isa.h>

static bool plan_fingers(ll_config *config, rake_plan *plan) {
    const ll_medium *medium = &plan->receiver.medium;
    const ll_value *fingers = ll_member(config->parameters, "fingers");
    const ll_value *select = ll_member(config->parameters, "select");
    plan->n_fingers = fingers->present ? (size_t)fingers->integer : medium->n_paths;
    if (plan->n_fingers > medium->n_paths) {
        config->host->refuse(config, "fingers",
                             "it has %zu fingers, but the %s has %zu path%s\nuse at most %zu, or "
                             "leave fingers out to take them all",
                             plan->n_fingers, medium->channel, medium->n_paths,
                             medium->n_paths == 1 ? "" : "s", medium->n_paths);
        return false;
    }
    if (select->written && plan->n_fingers == medium->n_paths) {
        config->host->note(config, "every path has a finger, so select changes nothing");
    }
    plan->n_candidates = strcmp(select->text, "first") == 0 ? plan->n_fingers : medium->n_paths;
    return true;
}

static bool plan_gaps(ll_config *config, rake_plan *plan) {
    const ll_host *host = config->host;
    const ll_medium *medium = &plan->receiver.medium;
    const size_t n_chips = plan->n_chips;
    size_t *gap_rows = host->allocate(config, plan->n_candidates * medium->n_paths, sizeof(size_t));
    size_t *gaps = host->allocate(config, n_chips + 1, sizeof *gaps);
    size_t *row_of_gap = host->allocate(config, n_chips, sizeof *row_of_gap);
    if (!gap_rows || !gaps || !row_of_gap) {
        return false;
    }
    plan->n_gap_rows = 1;
    for (size_t i = 0; i < plan->n_candidates * medium->n_paths; i++) {
        const size_t a = medium->delays[i / medium->n_paths];
        const size_t b = medium->delays[i % medium->n_paths];
        const size_t gap = a > b ? a - b : b - a;
        if (gap < n_chips && !row_of_gap[gap]) {
            row_of_gap[gap] = plan->n_gap_rows;
            gaps[plan->n_gap_rows++] = gap;
        }
        gap_rows[i] = gap < n_chips ? row_of_gap[gap] : 0;
    }
    plan->gap_rows = gap_rows;
    plan->gaps = gaps;
    return true;
}

static bool serves_all_users(ll_config *config, const ds_plan *sender) {
    const ll_host *host = config->host;
    const ll_medium *medium = host->find(config, LL_MEDIUM_ID);
    return sender->offered.users && !has_late_users(sender) && medium &&
           (!medium->fades || host->find(config, LL_USER_GAIN_ID)) &&
           !host->find(config, LL_ESTIMATION_ID);
}

static ll_status configure(ll_config *config) {
    const ds_plan *sender = find_sender(config);
    rake_plan *plan = sender ? config->host->allocate(config, 1, sizeof *plan) : NULL;
    if (!plan) {
        return LL_BAD_INPUT;
    }
    reception *receiver = &plan->receiver;
    const bool serves_all = serves_all_users(config, sender);
    if (!serves_all) {
        (void)ll_find_correlations(config); /* they are only those with the first user's code */
    }
    if (!(serves_all ? take_all_gains : take_samples)(config, receiver, &sender->sent, true)) {
        return LL_BAD_INPUT;
    }
    receiver->served = serves_all ? sender->offered.users : NULL;
    plan->n_served = receiver->n_users;
    plan->sender = sender;
    plan->n_chips = sender->is_gaussian ? 1 : sender->length;
    if (!plan_fingers(config, plan) || !plan_gaps(config, plan)) {
        return LL_BAD_INPUT;
    }
    if (receiver->medium.n_paths > 1 && !sender->is_gaussian) {
        config->host->disclaim(config, LL_SYMMETRIC, "echoes bring in the neighbouring symbols");
    }
    plan->interference =
        plan_interference(config, sender, receiver, plan->n_candidates, plan->n_served);
    plan->chips_at = reserve_slices(config, plan->n_served * sender->length);
    plan->overlaps_at = reserve_slices(config, plan->n_served * plan->n_gap_rows);
    plan->fingers_at = reserve_slices(config, 2 * plan->n_candidates);
    plan->weights_at = reserve_slices(config, 2 * plan->n_candidates);
    plan->normals_at = reserve_slices(config, 2 * receiver->medium.n_antennas);
    plan->words_at = reserve_slices(config, 0);
    config->state_bytes += (sender->length + 1) * sizeof(uint64_t);
    give_symbols(config, receiver, "despreader \"rake\"", receiver->medium.n_paths > 1,
                 receiver->n_late_blocks ? 0 : 1);
    return plan->interference ? LL_OK : LL_BAD_INPUT;
}

/* Without chips, a symbol is its own one chip of +1. */
static void take_code(ll_worker *worker, const arrival *in, size_t user) {
    const rake_plan *plan = worker->plan;
    const ds_plan *sender = plan->sender;
    uint64_t *words = (uint64_t *)state_slices(worker, plan->words_at);
    if (sender->codes && !sender->is_gaussian) {
        for (size_t i = 0; i < sender->length; i++) {
            words[i + 1] = sender->codes[user * sender->length + i] < 0 ? UINT64_MAX : 0;
        }
    } else if (!sender->is_gaussian) {
        draw_chips(sender, worker, in->first_frame, user, in->block, 1, words);
    }
    LL_FOR_ISA(worker->host->isa, learn_code)(worker, user, words + 1);
}

static void receive_symbol(ll_worker *worker, const arrival *in) {
    const ll_host *host = worker->host;
    const rake_plan *plan = worker->plan;
    const ds_plan *sender = plan->sender;
    if (in->block == sender->sent.n_symbols) {
        return; /* only late users are still sending */
    }
    if (sender->is_gaussian) {
        const size_t n_slices = plan->receiver.medium.n_antennas * sender->sent.symbol_width;
        host->draw_lanes(host, worker->stream, LL_DRAW_NORMAL, in->first_frame,
                         in->block * n_slices, n_slices, state_slices(worker, plan->normals_at));
    }
    arrival own = *in;
    for (size_t user = 0; user < plan->n_served; user++) {
        if (in->block == 0 || (!sender->codes && !sender->is_gaussian)) {
            take_code(worker, in, user);
        }
        if (plan->receiver.gain_slices) {
            own.gains = in->gains + user * plan->receiver.gain_slices / plan->n_served;
        }
        LL_FOR_ISA(host->isa, despread)(worker, &own, user);
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    receive_strip(worker, work, receive_symbol);
    return LL_OK;
}

const ll_component rake_despreader = {
    .size = sizeof(ll_component),
    .kind = "despreader",
    .type = "rake",
    .summary = "Combines the paths of direct-sequence CDMA, each weighed by its gain",
    .version = "1",
    .role = LL_ROLE_RECEIVE,
    .traits = LL_SYMMETRIC,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .undoes = LL_DIRECT_SEQUENCE_ID,
    .way_back = &unchanged_way_back,
    .configure = configure,
    .set_point = set_reception_point,
    .process = process};
