#include "study/cluster/cluster.h"

#include <time.h>
#include <unistd.h>

static double thread_seconds(void) {
    struct timespec used;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used);
    return (double)used.tv_sec + (double)used.tv_nsec * 1e-9;
}

bool ll_dispatcher_open(ll_dispatcher *dispatcher, const ll_experiment *experiment,
                        const ll_run_options *options, ll_error *error) {
    ll_mailbox *mailbox = &dispatcher->mailbox;
    *dispatcher = (ll_dispatcher){.started_at = ll_now_seconds()};
    if (!ll_mailbox_open(mailbox, experiment, options, error)) {
        return false;
    }
    dispatcher->n_all_threads = mailbox->network.n_other_threads;
    dispatcher->idle = LL_NEW(&mailbox->arena, size_t, dispatcher->n_all_threads);
    return ll_batch_result_allocate(&mailbox->arena, experiment, &dispatcher->result, error);
}

static void add_idle(ll_dispatcher *d, size_t rank, size_t n_threads) {
    for (; n_threads && d->n_idle < d->n_all_threads; n_threads--) {
        d->idle[(d->first_idle + d->n_idle++) % d->n_all_threads] = rank;
    }
}

void ll_refuse_other_work(ll_error *error, size_t rank) {
    ll_refuse(error, LL_NOWHERE,
              "rank %zu would run something else than rank 0\ngive all ranks the same options, "
              "pipeline, input files, plugins and linkloom; for separate runs, use \"srun "
              "--mpi=none\"",
              rank);
}

static void act_on(ll_dispatcher *d, ll_worker_pool *pool, const ll_message *message) {
    char prefix[64];
    if (message->subject == LL_RESULT) {
        ll_pool_submit(pool, message->result);
        add_idle(d, message->rank, 1);
        d->load.n_results++;
    } else if (message->subject == LL_FAILURE) {
        (void)snprintf(prefix, sizeof prefix, "on rank %zu, ", message->rank);
        ll_error_prefix(message->failure, prefix);
        ll_pool_abandon(pool, message->failure);
    } else if (strcmp(message->fingerprint->hex, d->mailbox.fingerprint.hex) == 0) {
        add_idle(d, message->rank, *message->n_threads);
    } else if (message->has_chosen_shortcuts && !d->mailbox.experiment->allows_shortcuts) {
        ll_mailbox_send(&d->mailbox, (ll_message){.subject = LL_FORGO, .rank = message->rank});
    } else {
        ll_refuse_other_work(message->failure, message->rank);
        ll_pool_abandon(pool, message->failure);
    }
}

static bool take_in(ll_dispatcher *d, ll_worker_pool *pool) {
    ll_hash fingerprint = {""};
    size_t n_threads = 0;
    ll_error failure;
    ll_message message = {.fingerprint = &fingerprint,
                          .n_threads = &n_threads,
                          .result = &d->result,
                          .failure = &failure};
    if (!ll_mailbox_receive(&d->mailbox, &message)) {
        return false;
    }
    pthread_mutex_lock(&pool->lock);
    act_on(d, pool, &message);
    pthread_mutex_unlock(&pool->lock);
    return true;
}

static bool send_out(ll_dispatcher *d, ll_worker_pool *pool) {
    pthread_mutex_lock(&pool->lock);
    const bool has_task = d->n_idle && ll_pool_next_task(pool, &d->result);
    pthread_mutex_unlock(&pool->lock);
    if (has_task) {
        ll_mailbox_send(
            &d->mailbox,
            (ll_message){.subject = LL_TASK, .rank = d->idle[d->first_idle], .result = &d->result});
        d->first_idle = (d->first_idle + 1) % d->n_all_threads;
        d->n_idle--;
    }
    return has_task;
}

/* It returns after a while even if there is more, for its thread also saves and reports. */
void ll_dispatch(ll_dispatcher *dispatcher, ll_worker_pool *pool) {
    const double before = thread_seconds();
    size_t n_rounds = 0;
    for (; n_rounds < 2 * dispatcher->n_all_threads; n_rounds++) {
        const bool has_received = take_in(dispatcher, pool);
        if (!send_out(dispatcher, pool) && !has_received) {
            break;
        }
    }
    dispatcher->load.busy_seconds += n_rounds ? thread_seconds() - before : 0;
}

void ll_dispatcher_close(ll_dispatcher *dispatcher) {
    ll_mailbox *mailbox = &dispatcher->mailbox;
    dispatcher->load.seconds = ll_now_seconds() - dispatcher->started_at;
    for (size_t rank = 1; rank < mailbox->network.n_ranks; rank++) {
        ll_mailbox_send(mailbox, (ll_message){.subject = LL_STOP, .rank = rank});
    }
    ll_hash fingerprint;
    size_t n_threads = 0;
    ll_error failure;
    for (size_t n_gone = 1; n_gone < mailbox->network.n_ranks;) {
        ll_message message = {
            .fingerprint = &fingerprint, .n_threads = &n_threads, .failure = &failure};
        if (ll_mailbox_receive(mailbox, &message)) {
            n_gone += message.subject == LL_BYE;
        } else {
            (void)usleep((useconds_t)(1e6 * ll_mailbox_pause(mailbox)));
        }
    }
    ll_mailbox_close(mailbox);
}
