/* Ends a transmission of hybrid ARQ: acknowledges the frames that need no other. The host sends the
 * rest again. The acknowledgements take no energy, and are never lost. */
#include "loops/latch.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "transmissions", .preset = "4", .min = 1, .max = 1000,
                 .help = "At most, with the first."),
    LL_PARAMETER(.name = "rv", .flags = LL_LIST, .min = 0, .max = 3,
                 .help = "The redundancy version of each transmission; a short list repeats. Left "
                         "out, the same bits are sent again."),
    LL_PARAMETER(.name = "ack", .type = LL_CHOICE, .choices = LL_NAMES("crc", "genie"),
                 .help =
                     "What acknowledges a frame: the chain's CRC, or its being right. Left out, "
                     "the CRC if there is one."),
    NULL};

enum {
    STATISTIC_SYMBOLS = 1, /* after the latch's own */
    STATISTIC_HISTOGRAM
};

typedef struct acknowledgement {
    latch latch;
    size_t n_transmissions, n_symbols;
    bool trusts_crc;
} acknowledgement;

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_value *ack = ll_member(config->parameters, "ack");
    acknowledgement *plan = host->allocate(config, 1, sizeof *plan);
    if (!plan ||
        !plan_latch(config, &plan->latch, LL_STATISTIC_TRANSMISSIONS, "Mean transmissions")) {
        return LL_BAD_INPUT;
    }
    plan->trusts_crc = ack->present ? strcmp(ack->text, "crc") == 0 : plan->latch.has_check;
    if (plan->trusts_crc && !plan->latch.has_check) {
        return host->refuse(config, "ack",
                            "the chain has no CRC to acknowledge a frame\nput \"- encoder: {type: "
                            "crc, polynomial: crc24a}\" after the source, or use \"ack: genie\"");
    }
    host->note(config, "%s acknowledges; Eb is the energy of one transmission",
               plan->trusts_crc ? "the CRC" : "a genie");
    plan->n_transmissions = config->n_transmissions;
    plan->n_symbols = config->n_symbols;
    ll_add_statistic(config, LL_STATISTIC_SYMBOLS_SENT, 1);
    host->statistic(config,
                    LL_STATISTIC_FORM(.name = LL_STATISTIC_TRANSMISSIONS_USED,
                                      .width = plan->n_transmissions,
                                      .title = "Share of the frames", .index = "transmissions",
                                      .first_index = 1, .flags = LL_AS_SHARES));
    config->plan = plan;
    return LL_OK;
}

static ll_status acknowledge(ll_worker *worker, const ll_work *work) {
    const acknowledgement *plan = worker->plan;
    uint64_t acknowledged = 0;
    if (plan->trusts_crc) {
        acknowledged = *(const uint64_t *)work->inputs[INPUT_CHECK_HOLDS]->data;
    } else {
        acknowledged = decide_frames(&plan->latch, worker, work);
        acknowledged &= ll_agreeing_lanes(worker->scratch, work->inputs[INPUT_SENT]->data,
                                          plan->latch.received.length);
    }
    /* The host keeps the values of each frame's last turn. */
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        work->statistics[STATISTIC_SYMBOLS][lane] =
            (int64_t)((work->transmission + 1) * plan->n_symbols);
        work->statistics[STATISTIC_HISTOGRAM][lane * plan->n_transmissions + work->transmission] =
            1;
    }
    end_turn(&plan->latch, work, live_lanes(work, work->transmission), acknowledged);
    return LL_OK;
}

static const ll_component loop = {.size = sizeof(ll_component),
                                  .kind = LL_KIND_LOOP,
                                  .type = "harq",
                                  .summary = "Sends a frame again until it is acknowledged",
                                  .version = "1",
                                  .role = LL_ROLE_RECEIVE,
                                  .traits = LL_SYMMETRIC,
                                  .layout = LL_LAYOUT_LANES,
                                  .parameters = parameters,
                                  .receivers = LL_NAMES("soft-buffer: chase"),
                                  .configure = configure,
                                  .process = acknowledge};

LL_MODULE(&loop);
