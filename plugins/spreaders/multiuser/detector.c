/* The ports and the memory of a multiuser detector, and the loop that hands it each run. */
#include "spreaders/multiuser/detector.h"

#include <float.h>

enum {
    WIDEST_VECTOR = 64, /* bytes */
    CHIPS_AT_ONCE = 256
};

#define LL_KERNELS "spreaders/multiuser/detector_kernel.h"
#include <linkloom/sdk/each_isa.h>

const ll_component detector_way_back = {.size = sizeof(ll_component), .layout = LL_LAYOUT_LANES};

static bool is_whole_frame(const multiuser_plan *plan) {
    return plan->span > plan->n_dimensions;
}

size_t reserve_vectors(multiuser_plan *plan, double count) {
    const size_t first = plan->n_vectors;
    plan->n_vectors += (size_t)fmin(count, 1e14);
    return first;
}

size_t reserve_for_symbols(multiuser_plan *plan, size_t width) {
    return reserve_vectors(plan, (double)((plan->n_slots * plan->n_users + plan->band) * width));
}

/* A detector of the whole frame takes its inputs whole. */
static bool take_inputs(ll_config *config, multiuser_plan *plan) {
    const ds_plan *sender = plan->sender;
    const ll_medium *medium = config->host->find(config, LL_MEDIUM_ID);
    const bool is_whole = has_late_users(sender) || (medium && medium->n_paths > 1);
    reception inputs;
    if (!(is_whole ? take_all_gains_whole(config, &inputs, &sender->sent)
                   : take_all_gains(config, &inputs, &sender->sent, false))) {
        return false;
    }
    plan->medium = inputs.medium;
    plan->n0_at = inputs.n0_at;
    plan->sample_width = inputs.sample_width;
    plan->gain_input = inputs.gain_input;
    plan->gain_width = inputs.gain_width;
    plan->gain_slices = inputs.gain_slices;
    plan->variance_slices = inputs.variance_slices;
    return true;
}

static void plan_shape(ll_config *config, multiuser_plan *plan) {
    const ds_plan *sender = plan->sender;
    const ll_medium *medium = &plan->medium;
    const size_t n_samples = sender->offered.signature_length + medium->delays[medium->n_paths - 1];
    plan->n_users = sender->n_users;
    plan->n_served = sender->sent.users ? sender->n_users : 1;
    plan->n_dimensions = sender->length * medium->n_antennas;
    plan->span = n_samples * medium->n_antennas;
    plan->lead = has_late_users(sender) && !sender->sent.users;
    plan->n_slots = is_whole_frame(plan) ? plan->lead + sender->sent.n_symbols : 1;
    plan->reach = (n_samples - 1) / sender->length;
    plan->reach = plan->reach < plan->n_slots ? plan->reach : plan->n_slots - 1;
    plan->band = (plan->reach + 1) * plan->n_users;
    plan->n_values = (plan->n_slots - 1) * plan->n_dimensions + plan->span;
    plan->width =
        sender->sent.symbol_width == 2 || plan->sample_width == 2 || plan->gain_width == 2 ? 2 : 1;
    plan->is_steady = !is_whole_frame(plan) && sender->codes && !plan->variance_slices &&
                      (!plan->gain_width || medium->doppler == 0) &&
                      !config->host->find(config, LL_ESTIMATION_ID);
    plan->weakest_power = plan->strongest_power = 1;
    for (size_t user = 0; user < plan->n_users; user++) {
        plan->weakest_power = fmin(plan->weakest_power, sender->powers[user]);
        plan->strongest_power = fmax(plan->strongest_power, sender->powers[user]);
    }
}

/* Of each pair, over the product of their first chips. */
static bool correlate_codes(ll_config *config, multiuser_plan *plan) {
    const size_t length = plan->sender->length;
    const size_t n_users = plan->n_users;
    float *correlations = config->host->allocate(config, n_users * n_users, sizeof(float));
    for (size_t k = 0; correlations && k < n_users; k++) {
        for (size_t j = k; j < n_users; j++) {
            const int8_t *a = plan->sender->codes + k * length;
            const int8_t *b = plan->sender->codes + j * length;
            int sum = 0;
            for (size_t i = 0; i < length; i++) {
                sum += a[i] * b[i];
            }
            correlations[k * n_users + j] = (float)(sum * a[0] * b[0]);
        }
    }
    plan->correlations = correlations;
    return correlations != NULL;
}

static void reserve_memory(ll_config *config, multiuser_plan *plan) {
    const size_t length = plan->sender->length;
    const size_t width = plan->width;
    plan->means_at = reserve_for_symbols(plan, width);
    plan->variances_at = reserve_for_symbols(plan, 1);
    plan->matched_at = reserve_for_symbols(plan, width);
    plan->estimates_at = reserve_for_symbols(plan, width);
    plan->precisions_at = reserve_for_symbols(plan, 1);
    plan->residual_at = reserve_vectors(plan, (double)(plan->n_values * width));
    plan->signatures_at = reserve_vectors(plan, (double)plan->band * (double)(plan->span * width));
    plan->pulse_at = reserve_vectors(plan, is_whole_frame(plan) ? (double)length : 0);
    plan->window_blocks = plan->sender->codes ? 1 : CHIPS_AT_ONCE / length + 1;
    plan->window_words = (plan->window_blocks * length / 8 + 1) * 8;
    plan->timings_at = reserve_slices(config, plan->n_users * TIMING_SLICES);
    plan->chips_at = reserve_slices(config, 0);
    config->state_bytes += plan->n_users * plan->window_words * sizeof(uint64_t);
    plan->windows_at = reserve_slices(config, 0);
    config->state_bytes += plan->n_users * sizeof(size_t);
}

bool plan_multiuser(ll_config *config, multiuser_plan *plan, const char *name,
                    void (*detect)(detection *job)) {
    const ll_host *host = config->host;
    *plan = (multiuser_plan){.sender = find_sender(config), .detect = detect, .variance = 1};
    if (!plan->sender) {
        return false;
    }
    if (plan->sender->is_gaussian) {
        host->refuse(config, NULL,
                     "it needs the other users' chips, but with \"model: gaussian\" the spreader "
                     "\"ds\" sends none\nuse \"model: chips\", or the despreader \"rake\"");
        return false;
    }
    if (!take_inputs(config, plan)) {
        return false;
    }
    plan_shape(config, plan);
    reserve_memory(config, plan);
    if (plan->medium.n_paths > 1) {
        host->disclaim(config, LL_SYMMETRIC, "echoes bring in the neighbouring symbols");
    }
    plan->despreading =
        (ll_despreading){.size = sizeof(ll_despreading), .receiver = name, .used_magnitudes = true};
    host->offer(config, LL_DESPREADING_ID, &plan->despreading);
    config->plan = plan;
    return is_whole_frame(plan) || !plan->sender->codes || correlate_codes(config, plan);
}

bool knows_alphabet(const multiuser_plan *plan) {
    const transmission *sent = &plan->sender->sent;
    return sent->alphabet && sent->alphabet->symbol_bits <= LL_MAX_LISTED_BITS &&
           sent->symbol_width == (sent->alphabet->is_complex ? 2 : 1);
}

bool learn_alphabet(ll_config *config, multiuser_plan *plan) {
    const transmission *sent = &plan->sender->sent;
    if (!knows_alphabet(plan)) {
        config->host->refuse(
            config, NULL,
            "it decides on symbols, but the modulator does not say which the "
            "spreader \"ds\" gets\nuse \"mmse\", or let the modulator offer " LL_ALPHABET_ID);
        return false;
    }
    plan->points = ll_alphabet_points(config, sent->alphabet);
    plan->symbol_bits = sent->alphabet->symbol_bits;
    if (!plan->points) {
        return false;
    }
    const size_t n_points = (size_t)1 << plan->symbol_bits;
    double mean[2] = {0};
    double energy = 0;
    for (size_t i = 0; i < 2 * n_points; i++) {
        mean[i % 2] += (double)plan->points[i] / (double)n_points;
        energy += pow(plan->points[i], 2) / (double)n_points;
    }
    /* A mean that only rounding has made would favour some data. */
    for (size_t i = 0; i < 2; i++) {
        plan->mean[i] = fabs(mean[i]) < 1e-6 ? 0 : (float)mean[i];
    }
    plan->variance = (float)(energy - mean[0] * mean[0] - mean[1] * mean[1]);
    return true;
}

bool take_soft_symbols(ll_config *config, multiuser_plan *plan) {
    const ll_host *host = config->host;
    const ll_port *means =
        host->input(config, LL_PORT_PRIOR, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, LL_OPTIONAL, 0);
    if (!means || !host->input(config, LL_PORT_PRIOR_VARIANCE, LL_REAL_SAMPLES, LL_OPTIONAL, 0)) {
        return false;
    }
    plan->prior_width = means->length ? ll_port_width(means) : 0;
    if (means->length && means->length != plan->n_served * plan->sender->sent.n_symbols) {
        host->refuse(config, NULL,
                     "its priors are of the modulator's symbols, but the spreader \"ds\" got "
                     "others\nput the spreader straight after the modulator");
        return false;
    }
    return true;
}

void give_to_users(ll_config *config, const multiuser_plan *plan, const char *name,
                   ll_port_type type, size_t count) {
    const ll_host *host = config->host;
    const transmission *sent = &plan->sender->sent;
    ll_port *port = host->output(config, name, type, plan->n_served * sent->n_symbols * count,
                                 sent->users || is_whole_frame(plan) ? 0 : count);
    port->outer = sent->users;
    if (!sent->users || count == 1) {
        return;
    }
    ll_outer_axis *axis = host->allocate(config, 1, sizeof *axis);
    size_t *lengths = host->allocate(config, plan->n_served, sizeof *lengths);
    if (axis && lengths) {
        for (size_t user = 0; user < plan->n_served; user++) {
            lengths[user] = sent->n_symbols * count;
        }
        *axis = (ll_outer_axis){sizeof *axis, LL_AXIS_USER, plan->n_served, lengths};
        port->outer = axis;
    }
}

void give_estimates(ll_config *config, const multiuser_plan *plan) {
    const bool is_complex = plan->sender->sent.symbol_width == 2;
    give_to_users(config, plan, LL_PORT_DATA, is_complex ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES, 1);
    give_to_users(config, plan, LL_PORT_GAIN, LL_REAL_SAMPLES, 1);
}

/* What is worked out from steady signatures lasts for the frame, and differs by lane if they fade.
 */
ll_status finish_detector(ll_config *config, multiuser_plan *plan) {
    if (plan->is_steady) {
        plan->kept_at = reserve_slices(config, 0);
        config->state_bytes += plan->n_vectors * (plan->gain_width ? sizeof(slice) : WIDEST_VECTOR);
    } else {
        config->scratch_bytes = plan->n_vectors * WIDEST_VECTOR;
    }
    /* If "user_variance" stood in for it, later stages must not take it for the output's. */
    return config->host->input(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, LL_ANY_AXES | LL_OPTIONAL,
                               is_whole_frame(plan) ? 0 : 1)
               ? LL_OK
               : LL_BAD_INPUT;
}

ll_status set_detector_point(ll_worker *worker, const ll_point *point) {
    const multiuser_plan *plan = worker->plan;
    (*state_slices(worker, plan->n0_at))[0] = (float)point->n0;
    return LL_OK;
}

void forget_symbols(const detection *job) {
    LL_FOR_ISA(job->worker->host->isa, forget_symbols)(job);
}

void load_priors(const detection *job) {
    if (job->has_priors) {
        LL_FOR_ISA(job->worker->host->isa, load_priors)(job);
    }
}

void put_estimates(const detection *job) {
    LL_FOR_ISA(job->worker->host->isa, put_estimates)(job);
}

/* Frames that are done keep the output of their last turn. */
static void detect_run(detection *job, size_t n_lanes) {
    const multiuser_plan *plan = job->plan;
    const uint64_t lanes = ((uint64_t)1 << n_lanes) - 1;
    const uint64_t done = job->work->pass || job->work->transmission ? job->work->done : 0;
    const size_t part_floats = plan->gain_width ? plan->n_vectors * n_lanes : 0;
    job->is_fresh = !plan->is_steady || job->first_symbol == 0;
    for (job->part = 0; job->part * n_lanes < LL_LANES; job->part++) {
        if ((done >> job->part * n_lanes & lanes) == lanes) {
            continue;
        }
        job->memory = plan->is_steady
                          ? *state_slices(job->worker, plan->kept_at) + job->part * part_floats
                          : job->worker->scratch;
        job->noise = job->n0 * (float)plan->width / 2;
        if (job->is_fresh && !is_whole_frame(plan)) {
            make_signatures(job, 0, 0, plan->n_users);
        }
        plan->detect(job);
    }
}

ll_status run_detector(ll_worker *worker, const ll_work *work) {
    const multiuser_plan *plan = worker->plan;
    const ll_buffer *samples = work->inputs[DETECTOR_DATA];
    const size_t first = samples->first / plan->sender->length;
    const size_t n_runs = is_whole_frame(plan) ? 1 : samples->count / plan->sender->length;
    const size_t n_lanes = LL_FOR_ISA(worker->host->isa, lanes_in_vector)();
    detection job = {.plan = plan,
                     .worker = worker,
                     .work = work,
                     .has_priors = plan->prior_width && work->inputs[DETECTOR_PRIOR]->data,
                     .n0 = (*state_slices(worker, plan->n0_at))[0]};
    for (; job.tile < work->n_tiles; job.tile++) {
        job.first_frame = work->first_frame + job.tile * LL_LANES;
        if (first == 0) {
            start_signatures(&job);
        }
        for (job.first_symbol = first; job.first_symbol < first + n_runs; job.first_symbol++) {
            detect_run(&job, n_lanes);
        }
    }
    return LL_OK;
}
