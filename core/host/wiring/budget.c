/* The limits on memory. They are checked while the plans grow, so that a refusal comes early. */
#include "host/wiring/wiring.h"

#include <math.h>

static const char *bytes_in_words(ll_experiment *experiment, size_t bytes) {
    const double mib = (double)bytes / (1 << 20);
    return mib < 1024 ? ll_format(&experiment->arena, "%.0f MiB", ceil(mib))
                      : ll_format(&experiment->arena, "%.9g GiB", ceil(mib / 102.4) / 10);
}

static size_t machine_bytes(const ll_experiment *experiment) {
    return experiment->reading.context->memory_bytes;
}

/* `needs` is the start of the message. */
static bool check_fits(ll_experiment *experiment, ll_place place, const char *needs, size_t bytes,
                       size_t limit, size_t other_bytes) {
    const size_t left =
        machine_bytes(experiment) - ll_smaller(other_bytes, machine_bytes(experiment));
    if (bytes <= ll_smaller(limit, left)) {
        return true;
    }
    return ll_refuse(experiment->reading.error, place,
                     "%s at least %s of memory\nthe limit is %s%s: use shorter frames or fewer "
                     "variants",
                     needs, bytes_in_words(experiment, bytes),
                     bytes > limit ? "" : "what the machine allows this process, ",
                     bytes_in_words(experiment, bytes > limit ? limit : machine_bytes(experiment)));
}

bool ll_check_plan_bytes(ll_experiment *experiment, ll_place place, size_t more_bytes) {
    return check_fits(experiment, place, "the tables of all stages need",
                      ll_size_sum(experiment->plan_arena.n_bytes, more_bytes), LL_MAX_PLAN_BYTES,
                      0);
}

bool ll_check_thread_bytes(ll_experiment *experiment, ll_place place, size_t bytes) {
    return check_fits(experiment, place, "each thread needs", bytes, LL_MAX_THREAD_BYTES,
                      experiment->plan_arena.n_bytes);
}

static size_t whole_bytes(const ll_signal *signal) {
    return signal->port.length * ll_slice_bytes(&signal->port);
}

/* What other stages may need too, so that it cannot be summed over them. */
static size_t shared_bytes(const ll_instance *instance) {
    size_t bytes = instance->config.scratch_bytes;
    for (size_t i = 0; i < instance->n_inputs; i++) {
        const ll_input *input = &instance->inputs[i];
        if (input->signal && input->signal->step > 0 && input->step == 0) {
            bytes = ll_size_sum(bytes, whole_bytes(input->signal));
        }
    }
    return bytes;
}

/* Only what is certain: a port with a step may yet turn out to need a mere strip. */
bool ll_charge_instance(ll_experiment *experiment, const ll_instance *instance) {
    size_t bytes = ll_size_sum(instance->config.state_bytes, instance->config.tile_state_bytes);
    for (size_t i = 0; i < instance->n_outputs; i++) {
        const ll_signal *signal = &instance->outputs[i];
        if (signal->step == 0 && !(signal->port.flags & LL_OPTIONAL)) {
            bytes = ll_size_sum(bytes, whole_bytes(signal));
        }
    }
    experiment->least_thread_bytes = ll_size_sum(experiment->least_thread_bytes, bytes);
    const ll_place place = instance->stage->place;
    return ll_check_plan_bytes(experiment, place, 0) &&
           ll_check_thread_bytes(
               experiment, place,
               ll_size_sum(experiment->least_thread_bytes, shared_bytes(instance)));
}

size_t ll_threads_that_fit(const ll_experiment *experiment, size_t bytes) {
    const size_t left = bytes - ll_smaller(experiment->plan_arena.n_bytes, bytes);
    return ll_larger(left / ll_larger(experiment->description.info.bytes_per_thread, 1), 1);
}

bool ll_check_threads(const ll_experiment *experiment, size_t n_threads, ll_error *error) {
    const size_t n_that_fit = ll_threads_that_fit(experiment, machine_bytes(experiment));
    if (n_threads > LL_MAX_THREADS) {
        return ll_refuse(error, LL_NOWHERE, "%zu threads are too many\nthe limit is %d", n_threads,
                         LL_MAX_THREADS);
    }
    return n_threads <= n_that_fit ||
           ll_refuse(error, LL_NOWHERE,
                     "%zu threads need %zu MiB of memory\nthe limit is what the machine allows "
                     "this process, %zu MiB: use at most %zu",
                     n_threads, n_threads * experiment->description.info.bytes_per_thread >> 20,
                     machine_bytes(experiment) >> 20, n_that_fit);
}
