/* The program with --out: killed, interrupted, and short of room or rights. */
#include "core/support/saved.h"

#include <signal.h>
#include <sys/wait.h>
#include <unistd.h>

/* No frame is lost at the last point, so only max_frames ends it. */
static const char coded[] =
    "ebn0_db: [2, 3, 3.5, 20]\nuntil: {frame_errors: 60, max_frames: 1e15}\nchain: [source: {bits: "
    "40}, encoder: {type: turbo, standard: umts}, modulator: bpsk, channel: awgn, decoder: "
    "{iterations: 4, stop: hda}, sink: iterations%s]\ncompare: {a: {}, b: {decoder.iterations: 1}, "
    "c: {channel.stream: 1}}\n";

static const char uncoded[] = "ebn0_db: [6, 20]\nuntil: {max_frames: 300}\n" RIVALS;

static void assert_ran(const char *line) {
    const outcome run = run_command_line(line);
    ck_assert_msg(run.status == 0, "%s: %s", line, run.err);
}

static void kill_at_random_moments(size_t n_kills) {
    for (size_t i = 0; i < n_kills; i++) {
        const char *before = saved_text("saved");
        const pid_t child =
            start_command("exec linkloom run p.yaml --out saved --threads 2 --save-every 0.001");
        if (i % 5 != 4) { /* the others die as they start */
            wait_for_save(child, "saved", before);
        }
        usleep((useconds_t)random_below(i % 5 != 4 ? 8000 : 40000));
        int status = 0;
        ck_assert(kill(child, SIGKILL) == 0 && waitpid(child, &status, 0) == child);
        ck_assert_msg(WIFSIGNALED(status), "it ended: %s", read_file("err", NULL));
    }
}

START_TEST(a_run_that_is_killed_at_50_random_moments_ends_as_an_unbroken_one) {
    write_file("p.yaml", text_of(coded, ""));
    kill_at_random_moments(50);
    const char *run = text_of("linkloom run p.yaml --threads 1 --set until.max_frames=%zu",
                              (size_t)most_frames_in("saved") + 100);
    assert_ran(text_of("%s --out saved && %s --out whole", run, run));
    assert_same_results(opened("saved"), opened("whole"));
}
END_TEST

START_TEST(a_sinks_files_end_as_those_of_an_unbroken_run_however_often_it_is_killed) {
    write_file("p.yaml", text_of(coded, ", sink: {type: file, path: killed/bits.txt}"));
    write_file("q.yaml", text_of(coded, ", sink: {type: file, path: unbroken/bits.txt}"));
    assert_ran("mkdir killed unbroken");
    kill_at_random_moments(15);
    const char *limit =
        text_of("--set until.max_frames=%zu", (size_t)most_frames_in("saved") + 9000);
    assert_ran(text_of("linkloom run p.yaml --out saved %s && linkloom run q.yaml %s && diff -r "
                       "killed unbroken",
                       limit, limit));
}
END_TEST

START_TEST(a_signal_saves_first_and_meanwhile_a_second_run_is_kept_out) {
    write_file("p.yaml", uncoded);
    assert_ran("linkloom run p.yaml --out saved --set ebn0_db=6 && rm saved/report.html");
    const pid_t child =
        start_command("exec linkloom run p.yaml --out saved --threads 1 --save-every "
                      "1e6 --set until.max_frames=1e15 --csv rows >table 2>messages");
    while (access("rows", F_OK) != 0 || !strstr(read_file("rows", NULL), "\nrare,6,")) {
        usleep(2000);
    }
    const outcome second = run_command_line("linkloom run p.yaml --out saved --csv rows");
    ck_assert_int_eq(second.status, 1);
    assert_contains(second.err,
                    text_of("another run is writing to this folder: process %d", child));
    ck_assert_int_eq(kill(child, _i ? SIGTERM : SIGINT), 0);
    ck_assert_int_eq(finish_command(child).status, 130);
    assert_contains(read_file("messages", NULL), "saved in saved");
    ck_assert_uint_gt(most_frames_in("saved"), 300);
    ck_assert_str_eq(read_file("saved/results.csv", NULL), read_file("rows", NULL));
    ck_assert_int_eq(access("saved/report.html", F_OK) == 0, !_i); /* no time after SIGTERM */
}
END_TEST

static void assert_fails_and_keeps_results(const char *line, int status, const char *words) {
    const char *before = saved_text("saved");
    const outcome run = run_command_line(line);
    ck_assert_msg(run.status == status, "%d: %s", run.status, run.err);
    assert_contains(run.err, words);
    ck_assert(strcmp(saved_text("saved"), before) == 0);
}

static void save_some_results(void) {
    write_file("p.yaml", uncoded);
    assert_ran("linkloom run p.yaml --out saved");
}

/* A limit on the size of files stands in for the disk: the write fails halfway. */
START_TEST(a_full_disk_leaves_the_saved_results_whole) {
    save_some_results();
    assert_fails_and_keeps_results("ulimit -f 8; linkloom run p.yaml --out saved --set ebn0_db=7",
                                   1, "saved: error: cannot save results.json: File too large");
    ck_assert_int_ne(access("saved/.draft", F_OK), 0);
}
END_TEST

START_TEST(a_read_only_folder_is_refused_and_can_still_be_read) {
    save_some_results();
    const char *as_user = geteuid() == 0 ? "setpriv --bounding-set=-dac_override" : "";
    assert_ran("chmod -R a-w saved");
    assert_fails_and_keeps_results(text_of("%s linkloom run p.yaml --out saved", as_user), 2,
                                   "cannot save results in this folder: Permission denied");
    assert_ran(text_of("%s linkloom merge saved && chmod -R u+w saved", as_user));
}
END_TEST

START_TEST(a_closed_pipe_ends_the_run_with_its_counts_saved) {
    write_file("p.yaml", uncoded);
    int ends[2];
    ck_assert(pipe(ends) == 0 && close(ends[0]) == 0 && dup2(ends[1], 9) == 9);
    const outcome run =
        run_command_line("linkloom run p.yaml --out saved --set until.max_frames=1e15 >&9");
    ck_assert_int_eq(run.status, 1);
    assert_contains(run.err, "standard output: error: cannot write: Broken pipe");
    write_file("coded.yaml", "ebn0_db: 1\nchain: [source: {bits: 40}, encoder: {type: turbo, "
                             "standard: lte}, modulator: bpsk, channel: awgn]");
    assert_contains(run_command_line("linkloom limits coded.yaml --out limits >&9").err,
                    "cannot write: Broken pipe");
    ck_assert_uint_eq(ll_results_at(opened("saved"), 2)->frame_errors, 100);
}
END_TEST

START_TEST(results_that_are_cut_short_are_refused_and_left_alone) {
    save_some_results();
    ck_assert_int_eq(truncate("saved/results.json", 3000), 0);
    assert_fails_and_keeps_results("linkloom run p.yaml --out saved", 2,
                                   "the results are cut short");
    assert_fails_and_keeps_results("linkloom merge saved", 2, "saved/results.json:");
}
END_TEST

START_TEST(nothing_else_may_take_the_place_of_saved_results) {
    save_some_results();
    assert_fails_and_keeps_results("linkloom run p.yaml --out saved --csv saved/./results.json", 2,
                                   "would overwrite those that are saved there");
    assert_fails_and_keeps_results("linkloom merge saved --csv saved/results.json", 2,
                                   "would overwrite those that are saved there");
    assert_fails_and_keeps_results("linkloom run p.yaml --out saved --set seed=2", 2,
                                   "seed is 1 there and 2 here");
    write_file("own/results.csv", "mine");
    assert_fails_and_keeps_results("linkloom run p.yaml --out own", 2, "without a results.json");
    assert_fails_and_keeps_results("linkloom run p.yaml --shard 3/2", 2, "--shard cannot be");
    assert_fails_and_keeps_results("linkloom run p.yaml --save-every 1", 2, "add --out DIR");
}
END_TEST

START_TEST(shards_may_count_from_0_and_merge_prints_what_a_run_would) {
    write_file("p.yaml", uncoded);
    const char *run = "linkloom run p.yaml --set until.frame_errors=1e9";
    const char *counts = "--quiet --csv - | cut -d , -f 1-14,17-";
    const outcome shards =
        run_command_line(text_of("for i in 0 1 2; do %s --shard $i/3 --out s$i; done", run));
    assert_contains(shards.err, "shard 3/3: it runs its share of max_frames, and ignores error");
    ck_assert_str_eq(run_command_line(text_of("linkloom merge s? --out sum %s", counts)).out,
                     run_command_line(text_of("%s %s", run, counts)).out);
    assert_contains(run_command_line("linkloom merge sum").out,
                    "other against base: no difference");
}
END_TEST

START_TEST(the_settings_give_each_pipeline_a_folder_of_its_own) {
    write_file("p.yaml", text_of("name: My link\n%s", uncoded));
    write_file("config/linkloom.ini", "results_folder = kept\n");
    const char *run = "linkloom run p.yaml --settings config/linkloom.ini";
    assert_contains(run_command_line(run).err, "saving in config/kept/my-link-");
    assert_contains(run_command_line(text_of("%s --set ebn0_db=5", run)).err, "resuming from");
    assert_contains(run_command_line(text_of("%s --set seed=2", run)).err, "saving in");
    ck_assert_str_eq(run_command_line("ls config/kept | wc -l").out, "2\n");
}
END_TEST

SUITE(long_runs) {
    tcase_add_checked_fixture(quick, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_checked_fixture(long_runs, enter_scratch_folder_without_plots, leave_scratch_folder);
    tcase_add_test(long_runs, a_run_that_is_killed_at_50_random_moments_ends_as_an_unbroken_one);
    tcase_add_test(long_runs,
                   a_sinks_files_end_as_those_of_an_unbroken_run_however_often_it_is_killed);
    tcase_add_loop_test(quick, a_signal_saves_first_and_meanwhile_a_second_run_is_kept_out, 0, 2);
    tcase_add_test(quick, a_full_disk_leaves_the_saved_results_whole);
    tcase_add_test(quick, a_read_only_folder_is_refused_and_can_still_be_read);
    tcase_add_test(quick, a_closed_pipe_ends_the_run_with_its_counts_saved);
    tcase_add_test(quick, results_that_are_cut_short_are_refused_and_left_alone);
    tcase_add_test(quick, nothing_else_may_take_the_place_of_saved_results);
    tcase_add_test(quick, shards_may_count_from_0_and_merge_prints_what_a_run_would);
    tcase_add_test(quick, the_settings_give_each_pipeline_a_folder_of_its_own);
}
