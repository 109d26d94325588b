/* The section "Words" of docs/fixed-point.md, and the ways to a decoder's words. */
#ifndef LL_TEST_WORDS_H
#define LL_TEST_WORDS_H

#include "support/support.h"

int sat(int x, int bits);
/* By so many 32nds. */
int scaled(int x, int scale);

/* `rest` is the chain after the source, and may be followed by other keys. */
const char *word_link(double ebn0_db, size_t n_frames, size_t n_bits, const char *rest);
const ll_replay *replay_of(const char *yaml, uint64_t frame);
ll_vectors *vectors_of(const char *yaml, uint64_t first_frame);
const ll_replay *next_frame(ll_vectors *vectors);

/* NULL if the frame has none of that name. */
const ll_words *find_words(const ll_replay *frame, const char *name);
const ll_words *words_of(const ll_replay *frame, const char *name) __attribute__((returns_nonnull));
/* The record must be `count` words long. */
void assert_record_is(const ll_replay *frame, const char *name, size_t record, const int *expected,
                      size_t count);
/* Checks "expected" against the signs of `llrs`, and gives the number of those that are wrong. */
size_t check_decisions(const ll_replay *frame, const int *llrs);
/* Over all its frames, and on every instruction set. There must be some errors. */
void assert_run_counts(const char *yaml, size_t n_bit_errors, size_t n_iterations);
/* Both links must give exactly the same LLRs to their sinks. */
void assert_same_output(const char *yaml, const char *other_yaml);

#endif
