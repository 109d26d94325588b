/* Correlates each carrier with its element code, and adds the carriers (Tjahjadi 4.1.2). Before
 * that, each path of each chip is weighed by conj(w): its gain g, or only the phase of that.
 *
 * The symbol's gain is the mean over its chips of e, the sum of conj(w) g over the paths. The codes
 * cancel other symbols only if e is the same on all chips; occ_interference.c has what is left. */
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
    occ_leaks leaks;
    size_t record_slices; /* for one sample and antenna */
    size_t records_at;    /* in the state: [antenna][a ring of `length` samples] */
} despreader_plan;

#define LL_KERNELS "spreaders/occ_despreader_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status configure(ll_config *config) {
    const occ_plan *sender = config->partner;
    const ll_value *rule = ll_member(config->parameters, "combining");
    despreader_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || !take_samples(config, &plan->receiver, &sender->sent, true)) {
        return LL_BAD_INPUT;
    }
    const ll_medium *medium = &plan->receiver.medium;
    if (rule->written && !medium->fades) {
        config->host->note(config, "nothing fades, so all combining is the same");
    }
    plan->sender = sender;
    plan->is_weighted = strcmp(rule->text, "weighted") == 0;
    plan->leaks = occ_leaks_of(sender, &plan->receiver, 0);
    plan->record_slices = N_MEANS + sender->flock * sender->sent.symbol_width;
    plan->records_at =
        reserve_slices(config, medium->n_antennas * sender->length * plan->record_slices);
    give_symbols(config, &plan->receiver, "despreader \"occ\"", plan->is_weighted && medium->fades,
                 0);
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    receive_strip(worker, work, LL_FOR_ISA(worker->host->isa, receive_sample));
    return LL_OK;
}

const ll_component occ_despreader = {.size = sizeof(ll_component),
                                     .kind = "despreader",
                                     .type = "occ",
                                     .summary = "Correlates with a flock of complementary codes",
                                     .version = "1",
                                     .role = LL_ROLE_RECEIVE,
                                     .traits = LL_SYMMETRIC,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .undoes = OCC_ID,
                                     .configure = configure,
                                     .set_point = set_reception_point,
                                     .process = process};
