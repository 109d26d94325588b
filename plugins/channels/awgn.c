/* Additive white Gaussian noise, of variance N0 / 2 on each real part of each sample. Users add up;
 * carriers stay apart. */
#include <linkloom/sdk/correlations.h>
#include <linkloom/sdk/radio.h>

typedef struct awgn_plan {
    size_t n_users;
    size_t n_carriers, block_length;
    size_t sent_width, width; /* of one user, and of what is received */
    bool has_phases;
    const ll_matched_filters *filters; /* NULL unless they stand in for the chips */
} awgn_plan;

#define LL_KERNELS "channels/awgn_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_medium medium = {.size = sizeof(ll_medium),
                                 .channel = "channel \"awgn\"",
                                 .n_antennas = 1,
                                 .n_paths = 1,
                                 .delays = (const size_t[]){0},
                                 .powers = (const double[]){1},
                                 .carriers_fade_alike = true,
                                 .steady_share = 1};

/* Their state begins one alignment after the deviation. */
static ll_status configure_filters(ll_config *config, const ll_correlations *correlations,
                                   const ll_port *sent, awgn_plan *plan) {
    plan->filters = correlations->plan_filters(correlations, config, &medium);
    if (!plan->filters) {
        return LL_BAD_INPUT;
    }
    config->host->output(config, LL_PORT_DATA, LL_COMPLEX_SAMPLES, sent->length, 1);
    config->state_bytes = LL_ALIGNMENT + plan->filters->state_bytes;
    return LL_OK;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_waveform *waveform = host->find(config, LL_WAVEFORM_ID);
    const size_t block_length = waveform ? waveform->samples_per_block : 1;
    const ll_correlations *correlations = ll_find_correlations(config);
    const ll_port *sent = ll_take_transmission(config, block_length);
    const ll_port *phases = sent ? ll_take_phases(config, sent, block_length) : NULL;
    awgn_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!phases || !plan) {
        return LL_BAD_INPUT;
    }
    *plan = (awgn_plan){.n_users = ll_axis_size(sent, LL_AXIS_USER),
                        .n_carriers = ll_axis_size(sent, LL_AXIS_CARRIER),
                        .block_length = block_length,
                        .has_phases = phases->length > 0};
    config->plan = plan;
    host->offer(config, LL_MEDIUM_ID, &medium);
    if (correlations) {
        return configure_filters(config, correlations, sent, plan);
    }
    ll_port *received =
        host->output(config, LL_PORT_DATA, plan->has_phases ? LL_COMPLEX_SAMPLES : sent->type,
                     sent->length, block_length);
    ll_add_axis(received, LL_AXIS_CARRIER, plan->n_carriers);
    if (plan->has_phases) {
        ll_give_user_gains(config, sent, &medium, phases->length);
    }
    plan->sent_width = plan->n_carriers * (sent->type == LL_COMPLEX_SAMPLES ? 2 : 1);
    plan->width = ll_port_width(received);
    config->state_bytes = sizeof(float);
    return LL_OK;
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    *(float *)worker->state = (float)sqrt(point->n0 / 2);
    return LL_OK;
}

/* A user's phase is its gain on every carrier. */
static void report_phases(const awgn_plan *plan, const ll_buffer *phases, char *gains) {
    const size_t bytes = sizeof(float[2][LL_LANES]);
    for (size_t i = 0; i < phases->count * plan->n_users * plan->n_carriers; i++) {
        memcpy(gains + i * bytes, (const char *)phases->data + i / plan->n_carriers * bytes, bytes);
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const ll_host *host = worker->host;
    const awgn_plan *plan = worker->plan;
    const ll_buffer *received = work->outputs[0];
    const size_t n_slices = received->count * plan->width;
    const float deviation = *(const float *)worker->state;
    if (plan->filters) {
        const ll_filter_work strip = {.first_frame = work->first_frame,
                                      .first = received->first,
                                      .count = received->count,
                                      .symbols = work->inputs[0]->data,
                                      .deviation = deviation,
                                      .outputs = received->data};
        plan->filters->run(plan->filters, worker, (char *)worker->state + LL_ALIGNMENT, &strip);
        return LL_OK;
    }
    host->draw_lanes(host, worker->stream, LL_DRAW_NORMAL, work->first_frame,
                     received->first * plan->width, n_slices, received->data);
    if (plan->has_phases) {
        LL_FOR_ISA(host->isa, add_turned_users)
        (plan, work->inputs[0]->data, work->inputs[1]->data, deviation, received->count,
         received->data);
        if (work->outputs[1]->data) {
            report_phases(plan, work->inputs[1], work->outputs[1]->data);
        }
    } else if (plan->n_users == 1) {
        LL_FOR_ISA(host->isa, add_signal)
        (work->inputs[0]->data, deviation, n_slices, received->data);
    } else {
        LL_FOR_ISA(host->isa, add_users)
        (work->inputs[0]->data, plan->n_users, plan->width, deviation, received->count,
         received->data);
    }
    return LL_OK;
}

static const ll_component channel = {.size = sizeof(ll_component),
                                     .kind = "channel",
                                     .type = "awgn",
                                     .summary = "Additive white Gaussian noise",
                                     .version = "1",
                                     .role = LL_ROLE_CHANNEL,
                                     .traits = LL_SYMMETRIC | LL_IDEAL,
                                     .layout = LL_LAYOUT_LANES,
                                     .flags = LL_DEFAULT_OF_KIND,
                                     .offers = LL_MEDIUM_ID,
                                     .configure = configure,
                                     .set_point = set_point,
                                     .process = process};

LL_MODULE(&channel);
