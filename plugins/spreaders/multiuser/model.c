/* The columns of H and the samples y, in the form that detector.h describes. If an estimator gives
 * each block a variance, both are scaled so that the noise is N0 everywhere. */
#include "spreaders/multiuser/detector.h"

static slice *timing_of(const detection *job, size_t user) {
    return state_slices(job->worker, job->plan->timings_at + user * TIMING_SLICES);
}

/* The first block of each user's window of random chips. */
static size_t *windows_of(const detection *job) {
    return (size_t *)state_slices(job->worker, job->plan->windows_at);
}

static uint64_t *kept_chips(const detection *job, size_t user) {
    return (uint64_t *)state_slices(job->worker, job->plan->chips_at) +
           user * job->plan->window_words;
}

/* As draw_chips gives them. */
static inline const uint64_t *chips_in(const detection *job, size_t user, size_t block) {
    const multiuser_plan *plan = job->plan;
    size_t *first = windows_of(job) + user;
    if (plan->sender->codes) {
        return kept_chips(job, user);
    }
    if (block < *first || block - *first >= plan->window_blocks) {
        *first = block;
        draw_chips(plan->sender, job->worker, job->first_frame, user, block, plan->window_blocks,
                   kept_chips(job, user));
    }
    return kept_chips(job, user) + (block - *first) * plan->sender->length;
}

#define LL_KERNELS "spreaders/multiuser/model_kernel.h"
#include <linkloom/sdk/each_isa.h>

#define LL_KERNELS "spreaders/multiuser/pulses_kernel.h"
#include <linkloom/sdk/each_isa.h>

void start_signatures(const detection *job) {
    const ds_plan *sender = job->plan->sender;
    for (size_t user = 0; user < sender->n_users; user++) {
        draw_timing(sender, job->worker, job->first_frame, user, timing_of(job, user));
        windows_of(job)[user] = SIZE_MAX;
        if (sender->codes) {
            shift_code(sender, user, timing_of(job, user)[WHOLE_CHIPS], kept_chips(job, user));
        }
    }
}

void make_signatures(const detection *job, size_t slot, size_t first_user, size_t count) {
    LL_FOR_ISA(job->worker->host->isa, make_signatures)(job, slot, first_user, count);
}

void load_samples(const detection *job) {
    LL_FOR_ISA(job->worker->host->isa, load_samples)(job);
}

void correlate_pulses(const detection *job) {
    LL_FOR_ISA(job->worker->host->isa, correlate_pulses)(job);
}

void correlate_signatures(const detection *job, size_t slot, void *columns) {
    if (job->plan->pulses) {
        LL_FOR_ISA(job->worker->host->isa, correlate_by_pulses)(job, slot, columns);
    } else {
        LL_FOR_ISA(job->worker->host->isa, correlate_signatures)(job, slot, columns);
    }
}
