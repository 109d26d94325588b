/* Ranks as threads of one process, on a network of queues. */
#include "core/support/saved.h"
#include "core/support/toys.h"
#include "host/wiring/wiring.h"

#include <pthread.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    N_RANKS = 4,
    THREADS_PER_RANK = 2
};

typedef struct letter {
    struct letter *next;
    size_t from, n_bytes;
    char bytes[];
} letter;

typedef struct rank {
    pthread_t thread;
    const ll_experiment *experiment;
    ll_network network;
    letter *inbox, *last_read;
    size_t n_posted, n_read;
} rank;

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static rank ranks[N_RANKS];
/* This rank reads nothing after its first task, until the word to stop has come. 0 for none. */
static size_t stalled_rank;
static size_t n_restarts; /* of each rank but 0 */

static void send_letter(void *user, size_t to, const void *bytes, size_t n_bytes) {
    letter *added = malloc(sizeof *added + n_bytes);
    if (!added) {
        abort();
    }
    *added = (letter){.from = (size_t)((rank *)user - ranks), .n_bytes = n_bytes};
    memcpy(added->bytes, bytes, n_bytes);
    pthread_mutex_lock(&lock);
    letter **end = &ranks[to].inbox;
    while (*end) {
        end = &(*end)->next;
    }
    *end = added;
    ranks[to].n_posted++;
    pthread_mutex_unlock(&lock);
}

/* Only the word to stop is shorter than a task. */
static bool ends_with_stop(const letter *inbox) {
    return inbox->next ? ends_with_stop(inbox->next) : inbox->n_bytes < 8;
}

static const void *receive_letter(void *user, size_t *from, size_t *n_bytes) {
    rank *own = user;
    free(own->last_read);
    pthread_mutex_lock(&lock);
    letter *first = own->inbox;
    if (first && stalled_rank && own == &ranks[stalled_rank] && own->n_read &&
        !ends_with_stop(first)) {
        first = NULL;
    }
    if (first) {
        own->inbox = first->next;
        own->n_read++;
        *from = first->from;
        *n_bytes = first->n_bytes;
    }
    pthread_mutex_unlock(&lock);
    own->last_read = first;
    return first ? first->bytes : NULL;
}

/* The first letter of each rank says that it is there, and any further one brings counts. One that
 * is told to leave out its shortcuts gets that letter first, and says hello again. */
static bool is_gate_open(const ll_host *host) {
    bool is_open = true;
    bool is_rank_0 = true;
    pthread_mutex_lock(&lock);
    for (size_t i = 1; i < N_RANKS; i++) {
        is_open &= ranks[i].n_posted >= THREADS_PER_RANK + n_restarts;
        is_rank_0 &= host != &ranks[i].experiment->host;
    }
    is_open &= !is_rank_0 || ranks[0].n_read > (N_RANKS - 1) * (1 + n_restarts);
    pthread_mutex_unlock(&lock);
    return is_open;
}

/* No frame passes until every thread has a task, and none of rank 0 until another's counts have
 * come. So all take part, however the threads are scheduled. */
static ll_status wait_at_gate(ll_worker *worker, const ll_work *work) {
    (void)work;
    while (!is_gate_open(worker->host)) {
        (void)usleep(1000);
    }
    return LL_OK;
}

static ll_status configure_gate(ll_config *config) {
    (void)config;
    return LL_OK;
}

static void add_gate(void) {
    static const ll_component gate =
        TOY("sink", "toy-gate", LL_ROLE_SINK, .configure = configure_gate, .process = wait_at_gate);
    add_component(&gate);
}

static void *serve(void *argument) {
    const rank *own = argument;
    const ll_run_options options = {
        .size = sizeof options, .n_threads = THREADS_PER_RANK, .network = &own->network};
    ll_serve(own->experiment, &options);
    return NULL;
}

/* The last rank has a pipeline of its own. */
static ll_status run_ranks(const char *yaml, const char *yaml_of_last, const char *folder,
                           const ll_results **results, ll_error *error) {
    for (size_t i = 0; i < N_RANKS; i++) {
        free(ranks[i].last_read);
        ranks[i] = (rank){.experiment = wire_link(i + 1 < N_RANKS ? yaml : yaml_of_last),
                          .network = {N_RANKS, (size_t)(N_RANKS - 1) * THREADS_PER_RANK,
                                      send_letter, receive_letter, &ranks[i]}};
    }
    for (size_t i = 1; i < N_RANKS; i++) {
        ck_assert_int_eq(pthread_create(&ranks[i].thread, NULL, serve, &ranks[i]), 0);
    }
    const ll_run_options options = {.network = &ranks[0].network, .save_seconds = 0.02};
    const ll_status status = try_to_run(yaml, folder, options, results, error);
    for (size_t i = 1; i < N_RANKS; i++) {
        pthread_join(ranks[i].thread, NULL);
        ck_assert_ptr_null(ranks[i].inbox);
    }
    ck_assert_ptr_null(ranks[0].inbox);
    return status;
}

static const ll_results *run_together(const char *yaml, const char *folder) {
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_msg(run_ranks(yaml, yaml, folder, &results, &error) == LL_OK, "%s", error.cause);
    return results;
}

/* Batches are one tile, and the points long enough for tasks of many. */
static const char *long_points(int frame_errors) {
    return text_of("ebn0_db: [9.6, 10.2]\nuntil: {frame_errors: %d, max_frames: 25000}\nchain: "
                   "[source: {bits: 1100}, modulator: bpsk, channel: awgn, sink: bursts, sink: "
                   "toy-gate]\ncompare: "
                   "{a: {}, b: {channel.stream: 1}, c: {source.bits: 700}}",
                   frame_errors);
}

START_TEST(ranks_give_the_counts_of_one_thread_also_when_they_extend_a_run) {
    add_gate();
    (void)run_together(long_points(100), "saved");
    const ll_results *results = run_together(long_points(160), "saved");
    assert_same_results(results, run_link(long_points(160)));
    ck_assert_uint_gt(ll_results_network_load(results)->n_results, 0);
}
END_TEST

START_TEST(all_ranks_leave_out_the_shortcut_that_a_folder_was_begun_without) {
    static const char yaml[] = "ebn0_db: 0\nuntil: {min_frames: %d, max_frames: %d}\nchain: "
                               "[source: {bits: 1100}, modulator: bpsk, spreader: {type: ds, "
                               "length: 7, model: %s}, channel: awgn, sink: toy-gate]";
    add_gate();
    (void)run_together(text_of(yaml, 2000, 2000, "chips"), "saved");
    n_restarts = 1;
    const ll_results *results = run_together(text_of(yaml, 4000, 4000, "auto"), "saved");
    assert_same_results(results, run_link(text_of(yaml, 4000, 4000, "chips")));
    ck_assert_uint_gt(ll_results_network_load(results)->n_results, 0);
}
END_TEST

START_TEST(ranks_search_as_one_thread_does) {
    static const char yaml[] =
        "ebn0_db: auto\ntarget: {fer: 0.01}\nchain: [source: {bits: 200}, modulator: "
        "bpsk, channel: awgn, sink: toy-gate]\nsweep: {channel.stream: [1, 2]}";
    add_gate();
    const ll_results *results = run_together(yaml, NULL);
    assert_same_results(results, run_link(yaml));
}
END_TEST

START_TEST(ranks_pair_saved_counts_with_a_new_baseline) {
    static const char yaml[] =
        "ebn0_db: 9\nchain: [source: {bits: 200}, modulator: "
        "bpsk, channel: awgn, sink: toy-gate]\nsweep: {channel.stream: [%s]}";
    add_gate();
    (void)run_together(text_of(yaml, "1, 2"), "saved");
    const ll_results *results = run_together(text_of(yaml, "2, 1"), "saved");
    assert_same_results(results, run_link(text_of(yaml, "2, 1")));
}
END_TEST

START_TEST(a_rank_that_stalls_holds_nobody_back) {
    add_gate();
    stalled_rank = 1;
    const ll_results *results = run_together(long_points(60), NULL);
    assert_same_results(results, run_link(long_points(60)));
    ck_assert_uint_gt(ranks[1].n_read, 2); /* so a task did wait there */
}
END_TEST

START_TEST(a_sinks_file_has_the_frames_of_all_ranks_in_order) {
    static const char yaml[] =
        "ebn0_db: 9\nuntil: {max_frames: 2000}\nchain: [source: {bits: 1100}, modulator: bpsk, "
        "channel: awgn, sink: {type: file, path: %s}]";
    (void)run_together(text_of(yaml, "ranks.txt"), NULL);
    (void)run_link(text_of(yaml, "alone.txt"));
    ck_assert(strcmp(read_file("ranks.txt", NULL), read_file("alone.txt", NULL)) == 0);
}
END_TEST

static const char endless[] = "until: {max_frames: 1e15, frame_errors: 1e15}\nchain: [source: "
                              "{bits: 500}, channel: {type: %s}]";

START_TEST(a_rank_with_another_pipeline_ends_the_run) {
    add_toys();
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_int_eq(run_ranks(text_of(endless, "toy-flip"), text_of(endless, "toy-flip, bits: 2"),
                               NULL, &results, &error),
                     LL_BAD_INPUT);
    assert_contains(error.cause, "rank 3 would run something else than rank 0");
}
END_TEST

static ll_status configure_picky(ll_config *config) {
    static size_t n_wired; /* rank by rank */
    bool *fails = config->host->allocate(config, 1, sizeof *fails);
    *fails = n_wired++ == 2;
    config->plan = fails;
    return LL_OK;
}

static ll_status be_picky(ll_worker *worker, const ll_work *work) {
    (void)work;
    return *(const bool *)worker->plan ? (worker->host->fail)(worker, "not here") : LL_OK;
}

START_TEST(a_failure_on_one_rank_ends_the_run_with_its_reason) {
    static const ll_component picky = TOY("channel", "toy-picky", LL_ROLE_CHANNEL,
                                          .configure = configure_picky, .process = be_picky);
    add_component(&picky);
    const char *yaml = text_of(endless, "toy-picky");
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_int_eq(run_ranks(yaml, yaml, NULL, &results, &error), LL_FAILED);
    ck_assert_str_eq(error.cause, "on rank 2, the channel \"toy-picky\" failed: not here");
}
END_TEST

SUITE(network) {
    tcase_add_checked_fixture(quick, enter_scratch_folder, leave_scratch_folder);
    tcase_add_test(quick, ranks_give_the_counts_of_one_thread_also_when_they_extend_a_run);
    tcase_add_test(quick, all_ranks_leave_out_the_shortcut_that_a_folder_was_begun_without);
    tcase_add_test(quick, ranks_search_as_one_thread_does);
    tcase_add_test(quick, ranks_pair_saved_counts_with_a_new_baseline);
    tcase_add_test(quick, a_rank_that_stalls_holds_nobody_back);
    tcase_add_test(quick, a_sinks_file_has_the_frames_of_all_ranks_in_order);
    tcase_add_test(quick, a_rank_with_another_pipeline_ends_the_run);
    tcase_add_test(quick, a_failure_on_one_rank_ends_the_run_with_its_reason);
}
