/* The program under mpirun, with all ranks on this machine and in shared memory. */
#include "core/support/saved.h"

#include <signal.h>
#include <stdlib.h>
#include <unistd.h>

static const char pipeline[] = "ebn0_db: [8, 10, 11]\nuntil: {max_frames: 200000}\n" RIVALS;

START_TEST(mpirun_gives_the_counts_of_one_process_with_1_2_and_5_ranks) {
    const int n_ranks = (const int[]){1, 2, 5}[_i];
    write_file("p.yaml", pipeline);
    const outcome run = run_command_line(text_of(
        "%s -n %d linkloom run p.yaml --out saved --threads 1 --profile", mpirun(), n_ranks));
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_same_results(opened("saved"), run_link(pipeline));
    const char *verdict = strstr(run.out, "other against base");
    ck_assert(verdict && !strstr(verdict + 1, "other against base"));
    if (n_ranks > 1) {
        assert_contains(run.err, text_of("%d ranks, with %d threads in all", n_ranks, n_ranks));
        assert_contains(run.out, "on the other ranks");
    }
}
END_TEST

START_TEST(a_run_that_loses_a_rank_ends_as_an_unbroken_one_when_it_is_started_again) {
    static const char endless[] = "ebn0_db: [10, 20]\nuntil: {max_frames: %zu}\n" RIVALS;
    write_file("p.yaml", text_of(endless, (size_t)1e15));
    const char *line =
        text_of("exec %s -n 3 sh -c 'echo $$ >pid$OMPI_COMM_WORLD_RANK; exec linkloom "
                "run p.yaml --out saved --threads 1 --save-every 0.02'",
                mpirun());
    const pid_t child = start_command(line);
    wait_for_save(child, "saved", "");
    ck_assert_int_eq(kill((pid_t)strtol(read_file(_i ? "pid0" : "pid2", NULL), NULL, 10), SIGKILL),
                     0);
    ck_assert_int_ne(finish_command(child).status, 0);
    const char *finite = text_of(endless, (size_t)most_frames_in("saved") + 20000);
    write_file("p.yaml", finite);
    const outcome again = run_command_line(line);
    ck_assert_msg(again.status == 0, "%s", again.err);
    assert_contains(again.err, "resuming from");
    assert_same_results(opened("saved"), run_link(finite));
}
END_TEST

/* Like srun --mpi=pmix, mpirun is a PMIx server. What srun doesn't set is taken away. */
START_TEST(tasks_of_srun_with_pmix_share_one_run) {
    write_file("p.yaml", pipeline);
    const outcome run = run_command_line(
        text_of("%s -n 2 env -u OMPI_COMM_WORLD_SIZE SLURM_STEP_NUM_TASKS=2 linkloom run p.yaml "
                "--out saved --threads 1",
                mpirun()));
    ck_assert_msg(run.status == 0, "%s", run.err);
    assert_contains(run.err, "2 ranks, with 2 threads in all");
}
END_TEST

START_TEST(a_task_of_srun_runs_its_shard_alone_and_without_one_is_warned) {
    const char *mpi = (const char *[]){"PMI_SIZE=4 PMI_RANK=0", "PMIX_RANK=0", ""}[_i];
    const char *line = text_of("SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0 %s linkloom run p.yaml "
                               "--quiet --csv - --set until.max_frames=256",
                               mpi);
    write_file("p.yaml", "chain: [source: {bits: 8}, channel: {type: bsc, p: 0}]");
    const outcome run = run_command_line(text_of("%s --shard 0/4 --out saved", line));
    ck_assert_msg(run.status == 0 && !strstr(run.err, "srun"), "%s", run.err);
    ck_assert_uint_eq(most_frames_in("saved"), 64);
    if (!*mpi) {
        assert_contains(run_command_line(line).err, "srun started 4 tasks without MPI");
    }
}
END_TEST

START_TEST(a_rank_that_cannot_start_says_why_once) {
    write_file("p.yaml", pipeline);
    const outcome run = run_command_line(
        text_of("%s -n 1 linkloom run p.yaml : -n 2 linkloom run absent.yaml", mpirun()));
    ck_assert_int_eq(run.status, 2);
    const char *message = strstr(run.err, "error: on rank 1, cannot read the pipeline");
    ck_assert_msg(message && !strstr(message + 1, "error: "), "%s", run.err);
}
END_TEST

START_TEST(the_program_has_no_mpi_in_it_and_says_so_if_its_helper_is_missing) {
    copy_file(BUILD_FOLDER "/bin/.libs/linkloom", "linkloom");
    const outcome run = run_command_line(
        "chmod +x linkloom; export LD_LIBRARY_PATH=\"$0/lib/.libs\"; ldd ./linkloom; "
        "OMPI_COMM_WORLD_SIZE=2 ./linkloom run p.yaml");
    ck_assert(strstr(run.out, "liblinkloom") && !strstr(run.out, "libmpi"));
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "it runs under mpirun or srun, but was built without MPI");
}
END_TEST

SUITE(mpi) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_checked_fixture(long_runs, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(quick, the_program_has_no_mpi_in_it_and_says_so_if_its_helper_is_missing);
    tcase_add_loop_test(quick, a_task_of_srun_runs_its_shard_alone_and_without_one_is_warned, 0, 3);
    if (access(BUILD_FOLDER "/bin/linkloom-mpi", X_OK) != 0) {
        puts("skipping the tests under mpirun: this tree was built without MPI");
        return;
    }
    tcase_add_loop_test(long_runs, mpirun_gives_the_counts_of_one_process_with_1_2_and_5_ranks, 0,
                        3);
    tcase_add_loop_test(
        long_runs, a_run_that_loses_a_rank_ends_as_an_unbroken_one_when_it_is_started_again, 0, 2);
    tcase_add_test(long_runs, tasks_of_srun_with_pmix_share_one_run);
    tcase_add_test(long_runs, a_rank_that_cannot_start_says_why_once);
}
