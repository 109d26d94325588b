/* In a loop, the decoder's soft symbols serve as further pilots.
 *
 * Their means are spread as the sender spreads its symbols, which gives a replica s of each signal.
 * The last estimates g of the gains then take all replicas out of the samples, and leave r. In each
 * block, a path with the delay d gives the observation g + sum conj(s(n)) r(n + d) / E, where E is
 * the replica's energy. Its variance is D / E. D holds the noise, the symbols' own uncertainty, and
 * what leaks in from the other paths and users, as far as their symbols or gains are uncertain.
 *
 * smoother.c turns those observations and the pilots into estimates. */
#include "estimators/pilot.h"

enum {
    INPUT_SAMPLES,
    INPUT_MEANS,
    INPUT_VARIANCES
};

/* One pass over the frame. The rings hold the blocks that echoes tie to the one being observed. */
typedef struct survey {
    const pilot_plan *plan;
    const track *kept;
    slice *samples, *means, *variances;
    slice *observations; /* [block][process] */
    slice *replicas;     /* ring of blocks: [sample][signal][carrier] */
    slice *residuals;    /* ring of samples: [carrier][antenna], complex */
    slice *energies;     /* ring of blocks: [signal][carrier] */
    slice *doubts;       /* ring of blocks: [signal], the variance of a symbol in the replica */
    slice *unexplained;  /* ring of blocks: [signal][carrier][antenna][path], energy left in r */
    size_t n_slices;
} survey;

/* One path of one signal, at one carrier and antenna. */
typedef struct ray {
    size_t signal, carrier, antenna, path;
} ray;

static size_t ring_blocks(const pilot_plan *plan) {
    return 2 * plan->tracking.n_late_blocks + 1;
}

static size_t count_rays(const pilot_plan *plan) {
    return all_processes(plan) * (plan->n_carriers / plan->n_sources);
}

static ray ray_at(const pilot_plan *plan, size_t index) {
    const size_t branch = index / plan->medium->n_paths;
    const size_t sender = branch / plan->medium->n_antennas;
    return (ray){sender / plan->n_carriers, sender % plan->n_carriers,
                 branch % plan->medium->n_antennas, index % plan->medium->n_paths};
}

static size_t replica_stride(const pilot_plan *plan) {
    return plan->crosstalk.n_estimated * plan->n_carriers * plan->tracking.replica_width;
}

static slice *replica_of(const survey *now, size_t block, ray way) {
    const pilot_plan *plan = now->plan;
    return now->replicas +
           block % ring_blocks(plan) * plan->tracking.block_length * replica_stride(plan) +
           (way.signal * plan->n_carriers + way.carrier) * plan->tracking.replica_width;
}

static slice *residual_of(const survey *now, size_t sample, ray way) {
    const pilot_plan *plan = now->plan;
    const size_t place = sample & (plan->tracking.residual_length - 1);
    return now->residuals +
           2 * ((place * plan->n_carriers + way.carrier) * plan->medium->n_antennas + way.antenna);
}

static slice *energy_of(const survey *now, size_t block, ray way) {
    const pilot_plan *plan = now->plan;
    return now->energies +
           (block % ring_blocks(plan) * plan->crosstalk.n_estimated + way.signal) *
               plan->n_carriers +
           way.carrier;
}

static slice *doubt_of(const survey *now, size_t block, size_t signal) {
    return now->doubts + block % ring_blocks(now->plan) * now->plan->crosstalk.n_estimated + signal;
}

static slice *unexplained_of(const survey *now, size_t block, ray way) {
    const pilot_plan *plan = now->plan;
    const size_t branch =
        (way.signal * plan->n_carriers + way.carrier) * plan->medium->n_antennas + way.antenna;
    return now->unexplained + block % ring_blocks(plan) * count_rays(plan) +
           branch * plan->medium->n_paths + way.path;
}

/* In `records`, which are [block][process]. */
static slice *record_of(const pilot_plan *plan, slice *records, size_t block, ray way) {
    const size_t source = way.signal * plan->n_sources + way.carrier % plan->n_sources;
    const size_t process =
        (source * plan->medium->n_antennas + way.antenna) * plan->medium->n_paths + way.path;
    return records + (block * all_processes(plan) + process) * RECORD_SLICES;
}

#define LL_KERNELS "estimators/tracking_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* Why the decoded symbols cannot be used, or NULL. */
static const char *obstacle_in(const pilot_plan *plan, const ll_waveform *waveform) {
    const crosstalk *cross = &plan->crosstalk;
    if (waveform && !cross->spreader) {
        return "the spreader does not say how it sends them";
    }
    if (!cross->users.n_signals) {
        return "the spreader sends no chips";
    }
    return cross->n_estimated < cross->users.n_signals ? "it cannot follow the gains of all users"
                                                       : NULL;
}

bool plan_tracking(ll_config *config, pilot_plan *plan) {
    const ll_host *host = config->host;
    const ll_waveform *waveform = host->find(config, LL_WAVEFORM_ID);
    const uint32_t types = LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES;
    const crosstalk *cross = &plan->crosstalk;
    if (config->n_passes < 2) {
        return true;
    }
    if (obstacle_in(plan, waveform)) {
        host->note(config, "it cannot use the decoded symbols as pilots, as %s",
                   obstacle_in(plan, waveform));
        host->disclaim(config, LL_TAKES_PRIORS, "the estimator cannot use the decoded symbols");
        return true;
    }
    const ll_port *samples = host->input(config, LL_PORT_DATA, types, LL_ANY_AXES | LL_PEEK, 0);
    const ll_port *means = host->input(config, LL_PORT_PRIOR, types, 0, 0);
    if (!samples || !means || !host->input(config, LL_PORT_PRIOR_VARIANCE, LL_REAL_SAMPLES, 0, 0)) {
        return false;
    }
    tracking *own = &plan->tracking;
    own->n_samples = samples->length;
    own->sample_width = samples->type == LL_COMPLEX_SAMPLES ? 2 : 1;
    own->mean_width = ll_port_width(means);
    own->replica_width = waveform ? cross->users.sample_width : own->mean_width;
    own->n_known = means->outer ? means->outer->n_entries : 1;
    own->n_symbols = means->length / own->n_known;
    own->n_learnt = own->n_known > 1 ? cross->n_estimated : 1;
    own->block_length = waveform ? waveform->samples_per_block : 1;
    own->blocks_per_symbol = waveform ? waveform->blocks_per_symbol : 1;
    const size_t last_delay = plan->medium->delays[plan->medium->n_paths - 1];
    own->n_late_blocks = (last_delay + own->block_length - 1) / own->block_length;
    own->residual_length = 1;
    while (own->residual_length < ring_blocks(plan) * own->block_length) {
        own->residual_length *= 2;
    }
    const bool fits = waveform ? own->n_symbols == cross->users.n_symbols &&
                                     own->mean_width == cross->users.symbol_width
                               : own->n_symbols == plan->n_blocks && plan->n_carriers == 1;
    if (!fits) {
        return !host->refuse(config, NULL,
                             "the loop cannot close: a stage has changed the modulator's symbols "
                             "before they are sent\nstart the loop later with \"from\"");
    }
    plan->tracks = true;
    /* A symbol's prior is in the observations of the blocks that its echoes reach, and a detector
     * may use the gains of just as many blocks around it. */
    const size_t guard =
        own->blocks_per_symbol - 1 + cross->users.has_late_users + 2 * own->n_late_blocks;
    return plan_smoother(config, plan, guard, &own->filter);
}

/* Without memory, it only counts the slices. */
static survey lay_out(const pilot_plan *plan, slice *memory) {
    const tracking *own = &plan->tracking;
    const size_t n_signals = plan->crosstalk.n_estimated;
    survey now = {.plan = plan};
    slice **const arrays[] = {&now.observations, &now.replicas, &now.residuals,
                              &now.energies,     &now.doubts,   &now.unexplained};
    const size_t sizes[] = {plan->n_blocks * all_processes(plan) * RECORD_SLICES,
                            ring_blocks(plan) * own->block_length * replica_stride(plan),
                            2 * own->residual_length * plan->n_carriers * plan->medium->n_antennas,
                            ring_blocks(plan) * n_signals * plan->n_carriers,
                            ring_blocks(plan) * n_signals,
                            ring_blocks(plan) * count_rays(plan)};
    for (size_t i = 0; i < sizeof sizes / sizeof sizes[0]; i++) {
        *arrays[i] = memory ? memory + now.n_slices : NULL;
        now.n_slices += sizes[i];
    }
    return now;
}

size_t tracking_scratch_slices(const pilot_plan *plan) {
    return lay_out(plan, NULL).n_slices + smoother_scratch_slices(&plan->tracking.filter);
}

static void load_samples(const survey *now, size_t first, size_t end) {
    const tracking *own = &now->plan->tracking;
    const size_t n_branches = now->plan->n_carriers * now->plan->medium->n_antennas;
    for (size_t n = first; n < end && n < own->n_samples; n++) {
        slice *residuals = residual_of(now, n, (ray){0});
        for (size_t i = 0; i < n_branches; i++) {
            memset(residuals[2 * i + 1], 0, sizeof(slice));
            memcpy(residuals[2 * i], now->samples[(n * n_branches + i) * own->sample_width],
                   own->sample_width * sizeof(slice));
        }
    }
}

static void make_replica(ll_worker *worker, const ll_work *work, const survey *now, size_t block) {
    const tracking *own = &now->plan->tracking;
    const ll_signatures *spreader = now->plan->crosstalk.spreader;
    slice *replica = replica_of(now, block, (ray){0});
    if (spreader) {
        spreader->repeat(spreader, worker, now->kept->spreader, work->first_frame,
                         work->inputs[own->first_input + INPUT_MEANS], block, replica);
    } else {
        memcpy(replica, now->means + block * own->mean_width, own->mean_width * sizeof(slice));
    }
}

void track_gains(ll_worker *worker, const ll_work *work, const track *kept) {
    const pilot_plan *plan = worker->plan;
    const tracking *own = &plan->tracking;
    const size_t n_late = own->n_late_blocks;
    survey now = lay_out(plan, worker->scratch);
    now.kept = kept;
    now.samples = work->inputs[own->first_input + INPUT_SAMPLES]->data;
    now.means = work->inputs[own->first_input + INPUT_MEANS]->data;
    now.variances = work->inputs[own->first_input + INPUT_VARIANCES]->data;
    for (size_t block = 0; block < plan->n_blocks + n_late; block++) {
        load_samples(&now, block ? (block + n_late) * own->block_length : 0,
                     (block + n_late + 1) * own->block_length);
        if (block < plan->n_blocks) {
            make_replica(worker, work, &now, block);
            LL_FOR_ISA(worker->host->isa, cancel_block)(&now, block);
        }
        if (block >= n_late) {
            LL_FOR_ISA(worker->host->isa, observe_block)(&now, block - n_late);
        }
    }
    for (size_t process = 0; process < own->n_learnt * plan->n_processes; process++) {
        smooth(worker, kept, now.observations, process, (slice *)worker->scratch + now.n_slices);
    }
}
