#include "core/support/saved.h"

#include "study/results/results.h"

#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

void enter_scratch_folder_without_plots(void) {
    enter_scratch_folder();
    ck_assert_int_eq(setenv("LINKLOOM_GNUPLOT", "false", 1), 0);
}

const ll_results *held(const ll_results *results, const ll_error *error) {
    ck_assert_msg(results, "%s: %s (%s)", error->file, error->cause, error->hint);
    const void **holder = test_memory(1, sizeof *holder);
    *holder = results;
    return results;
}

ll_status try_to_run(const char *yaml, const char *folder, ll_run_options options,
                     const ll_results **results, ll_error *error) {
    const ll_experiment *experiment = wire_link(yaml);
    options.size = sizeof options;
    options.n_threads = options.n_threads ? options.n_threads : 1;
    options.folder = folder ? ll_folder_open(folder, experiment, options.shard, error) : NULL;
    if (folder && !options.folder) {
        return error->status;
    }
    ll_results *made = NULL;
    const ll_status status = ll_run(experiment, &options, &made, error);
    ll_folder_close(options.folder);
    *results = held(made, error);
    return status;
}

const ll_results *run_shard(const char *folder, const char *yaml, uint32_t number, uint32_t count) {
    const ll_run_options options = {.n_threads = 2, .shard = {number, count}};
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_msg(try_to_run(yaml, folder, options, &results, &error) == LL_OK, "%s: %s (%s)",
                  error.file, error.cause, error.hint);
    return results;
}

const ll_results *run_into(const char *folder, const char *yaml) {
    return run_shard(folder, yaml, 0, 0);
}

void assert_folder_refused(const char *folder, const char *yaml, const char *words) {
    const char *before = saved_text(folder);
    const ll_results *results = NULL;
    ll_error error = {0};
    ck_assert_int_eq(try_to_run(yaml, folder, (ll_run_options){0}, &results, &error), LL_BAD_INPUT);
    assert_contains(text_of("%s (%s)", error.cause, error.hint), words);
    ck_assert(strcmp(saved_text(folder), before) == 0);
}

const ll_results *opened(const char *folder) {
    ll_error error = {0};
    return held(ll_results_open(folder, &error), &error);
}

const char *saved_text(const char *folder) {
    const char *path = text_of("%s/results.json", folder);
    return access(path, F_OK) == 0 ? read_file(path, NULL) : "";
}

void wait_for_save(pid_t child, const char *folder, const char *before) {
    for (const char *now = before; strcmp(now, before) == 0 || !strstr(now, "\"frames\"");
         now = saved_text(folder)) {
        ck_assert_msg(waitpid(child, NULL, WNOHANG) == 0, "it ended: %s", read_file("err", NULL));
        usleep(2000);
    }
}

uint64_t most_frames_in(const char *folder) {
    const ll_results *results = opened(folder);
    uint64_t most = 0;
    for (size_t i = 0; i < ll_results_count(results); i++) {
        most = ll_larger(most, ll_results_at(results, i)->frames);
    }
    return most;
}

static void assert_same_verdict(const ll_results *a, const ll_results *b) {
    ll_verdict *left = ll_verdict_of(a);
    ll_verdict *right = ll_verdict_of(b);
    ck_assert_uint_eq(left->n_tests, right->n_tests);
    ck_assert_uint_eq(left->n_comparisons, right->n_comparisons);
    for (size_t i = 0; i < left->n_comparisons; i++) {
        const ll_comparison *x = left->comparisons[i];
        const ll_comparison *y = right->comparisons[i];
        ck_assert_int_eq(x->finding, y->finding);
        ck_assert_uint_eq(x->n_shared_stages, y->n_shared_stages);
        ck_assert_mem_eq(&x->gap->db, &y->gap->db, sizeof(ll_interval));
    }
    ll_verdict_free(left);
    ll_verdict_free(right);
}

void assert_same_results(const ll_results *a, const ll_results *b) {
    assert_same_counts(a, b);
    for (size_t i = 0; i < ll_results_count(a); i++) {
        const ll_counted *x = (const ll_counted *)ll_results_at(a, i);
        const ll_counted *y = (const ll_counted *)ll_results_at(b, i);
        ck_assert(x->result.variant == y->result.variant);
        ck_assert(x->result.finished == y->result.finished);
        ck_assert_mem_eq(&x->counts, &y->counts, sizeof x->counts);
        ck_assert_mem_eq(&x->pairs, &y->pairs, sizeof x->pairs);
        ck_assert_mem_eq(&x->result.ber, &y->result.ber, sizeof(ll_interval));
        ck_assert_mem_eq(&x->result.esn0_db, &y->result.esn0_db, sizeof(double));
        ck_assert_mem_eq(&x->result.mean_iterations, &y->result.mean_iterations, sizeof(double));
        ck_assert_uint_eq(x->result.n_failed_frames, y->result.n_failed_frames);
        ck_assert_mem_eq(x->result.failed_frames, y->result.failed_frames,
                         x->result.n_failed_frames * sizeof(uint64_t));
    }
    assert_same_verdict(a, b);
}

const char *mpirun(void) {
    return text_of("mpirun %s --oversubscribe --mca plm isolated --mca ras ^slurm,tm,gridengine "
                   "--mca oob_tcp_if_include lo --mca pml ob1 --mca btl vader,self",
                   geteuid() == 0 ? "--allow-run-as-root" : "");
}
