/* A rank other than 0. Its threads run tasks, and the caller's thread does all the talking. */
#include "study/cluster/cluster.h"

/* With every thread at work, only the word to stop can come. */
static const double busy_pause = 0.02;

typedef enum thread_state {
    IDLE,
    BUSY,
    DONE
} thread_state;

typedef struct task_thread {
    struct remote_worker *remote_worker;
    pthread_t thread;
    thread_state state;
    ll_batch_result result; /* the thread's own while it is BUSY */
} task_thread;

typedef struct remote_worker {
    ll_mailbox mailbox;
    pthread_mutex_t lock; /* for the threads' states and `error` */
    pthread_cond_t has_task, news;
    atomic_bool abandon;
    ll_error error; /* a failure that rank 0 has yet to hear of */
    size_t n_threads;
    task_thread *threads;
} remote_worker;

static void *work(void *argument) {
    task_thread *t = argument;
    remote_worker *w = t->remote_worker;
    ll_executor executor = {.abandon = &w->abandon};
    bool ok = ll_executor_open(&executor, w->mailbox.experiment);
    pthread_mutex_lock(&w->lock);
    while (ok && !atomic_load(&w->abandon)) {
        if (t->state != BUSY) {
            pthread_cond_wait(&w->has_task, &w->lock);
            continue;
        }
        pthread_mutex_unlock(&w->lock);
        ok = ll_run_task(&executor, &t->result);
        pthread_mutex_lock(&w->lock);
        t->state = ok ? DONE : BUSY;
        pthread_cond_signal(&w->news);
    }
    if (!ok) {
        w->error = executor.error;
    }
    pthread_mutex_unlock(&w->lock);
    ll_executor_close(&executor);
    return NULL;
}

static bool start_threads(remote_worker *w, size_t n_threads, ll_error *error) {
    ll_arena *arena = &w->mailbox.arena;
    w->threads = LL_NEW(arena, task_thread, n_threads);
    bool ok = true;
    while (ok && w->n_threads < n_threads) {
        task_thread *t = &w->threads[w->n_threads];
        t->remote_worker = w;
        ok = ll_batch_result_allocate(arena, w->mailbox.experiment, &t->result, error) &&
             ll_start_thread(&t->thread, work, t, error);
        w->n_threads += ok;
    }
    return ok;
}

/* Gives a thread that is idle, or NULL. */
static task_thread *report(remote_worker *w) {
    task_thread *idle = NULL;
    for (task_thread *t = w->threads; t && t < w->threads + w->n_threads; t++) {
        if (t->state == DONE) {
            ll_mailbox_send(&w->mailbox, (ll_message){.subject = LL_RESULT, .result = &t->result});
            t->state = IDLE;
        }
        idle = t->state == IDLE ? t : idle;
    }
    if (w->error.status != LL_OK) {
        ll_mailbox_send(&w->mailbox, (ll_message){.subject = LL_FAILURE, .failure = &w->error});
        w->error.status = LL_OK;
    }
    return idle;
}

/* Rank 0 sends no more tasks than there are idle threads. Gives its last word. */
static ll_subject serve(remote_worker *w) {
    ll_message message = {0};
    pthread_mutex_lock(&w->lock);
    while (message.subject != LL_STOP && message.subject != LL_FORGO) {
        task_thread *idle = report(w);
        message.result = idle ? &idle->result : NULL;
        if (!ll_mailbox_receive(&w->mailbox, &message)) {
            ll_wait_for(&w->news, &w->lock, idle ? ll_mailbox_pause(&w->mailbox) : busy_pause);
        } else if (idle && message.subject == LL_TASK) {
            idle->state = BUSY;
            pthread_cond_broadcast(&w->has_task);
        }
    }
    atomic_store(&w->abandon, true);
    pthread_cond_broadcast(&w->has_task);
    pthread_mutex_unlock(&w->lock);
    return message.subject;
}

/* From hello until rank 0's last word, which it gives. */
static ll_subject take_part(const ll_experiment *experiment, const ll_run_options *options,
                            bool forgoes_shortcuts) {
    remote_worker w = {.lock = PTHREAD_MUTEX_INITIALIZER, .has_task = PTHREAD_COND_INITIALIZER};
    ll_condition_init(&w.news);
    ll_run_options settled;
    ll_error failure;
    ll_error refusal;
    const bool is_wired =
        !forgoes_shortcuts || ll_forgo_shortcuts((ll_experiment *)experiment, &refusal);
    const bool is_settled = ll_settle_options(experiment, options, &settled, &failure);
    if (ll_mailbox_open(&w.mailbox, experiment, &settled, &failure) && is_settled &&
        start_threads(&w, settled.n_threads, &failure)) {
        ll_mailbox_send(&w.mailbox,
                        (ll_message){.subject = LL_HELLO,
                                     .fingerprint = &w.mailbox.fingerprint,
                                     .n_threads = &w.n_threads,
                                     .has_chosen_shortcuts = ll_has_chosen_shortcuts(experiment)});
    } else {
        ll_mailbox_send(&w.mailbox, (ll_message){.subject = LL_FAILURE,
                                                 .failure = is_wired ? &failure : &refusal});
    }
    const ll_subject last_word = serve(&w);
    if (last_word == LL_STOP) {
        ll_mailbox_send(&w.mailbox, (ll_message){.subject = LL_BYE});
    }
    for (size_t i = 0; i < w.n_threads; i++) {
        pthread_join(w.threads[i].thread, NULL);
    }
    pthread_cond_destroy(&w.news);
    pthread_cond_destroy(&w.has_task);
    pthread_mutex_destroy(&w.lock);
    ll_mailbox_close(&w.mailbox);
    return last_word;
}

void ll_serve(const ll_experiment *experiment, const ll_run_options *options) {
    if (take_part(experiment, options, false) == LL_FORGO) {
        (void)take_part(experiment, options, true);
    }
}
