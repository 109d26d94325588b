/* Runs that save, and a comparison of all that results hold but their times. */
#ifndef LL_TEST_SAVED_H
#define LL_TEST_SAVED_H

#include "core/support/files.h"

/* Three variants that end at different frames, with statistics of several widths. It lacks its
 * points and limits. */
#define RIVALS                                                                                     \
    "chain: [source: {bits: 600}, modulator: bpsk, channel: awgn, sink: {type: bursts, longest: "  \
    "3}]\ncompare: {base: {}, other: {channel.stream: 1}, rare: {source.bits: 60}}\n"

/* A fixture, for runs whose figures would only take time. */
void enter_scratch_folder_without_plots(void);

/* `folder` may be NULL. The options' size and folder are filled in. */
ll_status try_to_run(const char *yaml, const char *folder, ll_run_options options,
                     const ll_results **results, ll_error *error);
const ll_results *run_into(const char *folder, const char *yaml);
const ll_results *run_shard(const char *folder, const char *yaml, uint32_t number, uint32_t count);
/* The folder must be refused, with `words` in the cause or the hint, and stay as it is. */
void assert_folder_refused(const char *folder, const char *yaml, const char *words);
const ll_results *opened(const char *folder);
/* Keeps results until the test ends. NULL fails it. */
const ll_results *held(const ll_results *results, const ll_error *error);

/* The command, with all ranks on this machine and in shared memory. */
const char *mpirun(void);

/* For a command that was started: until the folder's results.json differs from `before`. */
void wait_for_save(pid_t child, const char *folder, const char *before);
/* Its results.json, or "". */
const char *saved_text(const char *folder);
/* The most frames that any of its results has. */
uint64_t most_frames_in(const char *folder);

/* Counts, pairs, statistics, intervals, failed frames and the verdict, to the last bit. */
void assert_same_results(const ll_results *a, const ll_results *b);

#endif
