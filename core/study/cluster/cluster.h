/* One run on many machines, over a network that the program provides. Rank 0 keeps the scheduler
 * and sends a task for each thread that is free; the other ranks send back results. */
#ifndef LL_CLUSTER_H
#define LL_CLUSTER_H

#include "study/saving/saving.h"
#include "study/threads/worker_pool.h"

/* ---- Messages ---- */

typedef enum ll_subject {
    LL_HELLO,   /* to rank 0, first */
    LL_FORGO,   /* from rank 0, whose folder rules out shortcuts: say hello again without them */
    LL_TASK,    /* from rank 0 */
    LL_RESULT,  /* to rank 0, for each task */
    LL_FAILURE, /* to rank 0, at any time */
    LL_STOP,    /* from rank 0, last */
    LL_BYE,     /* to rank 0, last */
} ll_subject;

/* A message has the members that its subject calls for. */
typedef struct ll_message {
    ll_subject subject;
    size_t rank; /* at the other end */
    ll_hash *fingerprint;
    size_t *n_threads;
    bool has_chosen_shortcuts;
    ll_batch_result *result;
    ll_error *failure;
} ll_message;

typedef struct ll_mailbox {
    ll_arena arena;
    const ll_experiment *experiment;
    ll_network network;
    ll_hash fingerprint; /* equal on ranks that would count alike */
    char *outgoing;
    size_t outgoing_bytes;
    double pause_seconds;
} ll_mailbox;

/* Close it either way. */
bool ll_mailbox_open(ll_mailbox *mailbox, const ll_experiment *experiment,
                     const ll_run_options *options, ll_error *error);
void ll_mailbox_send(ll_mailbox *mailbox, ll_message message);
/* False if none has come. Fills in the subject and rank, and then the members that they call for.
 */
bool ll_mailbox_receive(ll_mailbox *mailbox, ll_message *message);
/* How long to wait before the next look: the longer, the longer nothing has come. */
double ll_mailbox_pause(ll_mailbox *mailbox);
void ll_mailbox_close(ll_mailbox *mailbox);

/* ---- Dispatcher: rank 0's side, on the thread that called ll_run ---- */

typedef struct ll_dispatcher {
    ll_mailbox mailbox;
    ll_batch_result result;
    size_t *idle; /* a rank for each thread that waits for a task, as a queue */
    size_t n_all_threads, first_idle, n_idle;
    double started_at;
    ll_network_load load;
} ll_dispatcher;

/* Close it either way, for the other ranks wait for that. */
bool ll_dispatcher_open(ll_dispatcher *dispatcher, const ll_experiment *experiment,
                        const ll_run_options *options, ll_error *error);
/* Without the lock: takes in what has come, and sends out what there is to do. */
void ll_dispatch(ll_dispatcher *dispatcher, ll_worker_pool *pool);
void ll_dispatcher_close(ll_dispatcher *dispatcher);
/* For a rank whose fingerprint differs. */
void ll_refuse_other_work(ll_error *error, size_t rank);

#endif
