#include "plugins/hardware/words.h"

#include <stdlib.h>

int sat(int x, int bits) {
    const int top = (1 << (bits - 1)) - 1;
    return x > top ? top : x < -top ? -top : x;
}

int scaled(int x, int scale) {
    const int p = x * scale;
    return (p + 15 + (p >> 5 & 1)) >> 5;
}

const char *word_link(double ebn0_db, size_t n_frames, size_t n_bits, const char *rest) {
    return text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\nchain: [source: {bits: "
                   "%zu}, %s",
                   ebn0_db, n_frames, n_frames, n_bits, rest);
}

static const ll_pipeline *pipeline_of(const char *yaml) {
    ll_error error = {0};
    const ll_pipeline *pipeline = kept(ll_pipeline_read_text(yaml, "test.yaml", &error));
    fail_on(!pipeline, &error);
    return pipeline;
}

const ll_replay *replay_of(const char *yaml, uint64_t frame) {
    ll_error error = {0};
    const ll_replay_request request = {.size = sizeof request, .frame = frame, .db = NAN};
    ll_replay *replay = kept(ll_replay_run(test_context(), pipeline_of(yaml), &request, &error));
    fail_on(!replay, &error);
    return replay;
}

ll_vectors *vectors_of(const char *yaml, uint64_t first_frame) {
    ll_error error = {0};
    const ll_replay_request request = {.size = sizeof request, .frame = first_frame, .db = NAN};
    ll_vectors *vectors = ll_vectors_open(test_context(), pipeline_of(yaml), &request, &error);
    fail_on(!vectors, &error);
    return vectors;
}

const ll_replay *next_frame(ll_vectors *vectors) {
    ll_error error = {0};
    const ll_replay *frame = ll_vectors_next(vectors, &error);
    fail_on(!frame, &error);
    return frame;
}

const ll_words *find_words(const ll_replay *frame, const char *name) {
    for (size_t i = 0; i < frame->n_words; i++) {
        if (strcmp(frame->words[i]->name, name) == 0) {
            return frame->words[i];
        }
    }
    return NULL;
}

const ll_words *words_of(const ll_replay *frame, const char *name) {
    const ll_words *words = find_words(frame, name);
    if (!words) {
        ck_abort_msg("no words are named %s", name);
        abort();
    }
    return words;
}

void assert_record_is(const ll_replay *frame, const char *name, size_t record, const int *expected,
                      size_t count) {
    const ll_words *words = words_of(frame, name);
    ck_assert_uint_lt(record, words->n_records);
    ck_assert_uint_eq(words->length * words->width, count);
    for (size_t i = 0; i < count; i++) {
        ck_assert_msg(words->records[record][i] == expected[i],
                      "frame %d, %s[%zu][%zu]: %d, not %d", (int)frame->frame, name, record, i,
                      words->records[record][i], expected[i]);
    }
}

size_t check_decisions(const ll_replay *frame, const int *llrs) {
    const ll_words *sent = words_of(frame, "sent");
    const int32_t *decided = words_of(frame, "expected")->records[0];
    size_t n_errors = 0;
    for (size_t i = 0; i < sent->length; i++) {
        ck_assert_int_eq(decided[i], llrs[i] < 0);
        n_errors += decided[i] != sent->records[0][i];
    }
    ck_assert_uint_eq(frame->bit_errors, n_errors);
    return n_errors;
}

void assert_run_counts(const char *yaml, size_t n_bit_errors, size_t n_iterations) {
    const ll_result *result = run_point(yaml);
    ck_assert_uint_gt(n_bit_errors, 0);
    ck_assert_uint_eq(result->bit_errors, n_bit_errors);
    ck_assert_double_eq_tol(result->mean_iterations * result->frames, n_iterations, 1e-6);
    assert_same_on_every_isa(yaml);
}

static const ll_replayed_port *last_llrs(const ll_replay *replay) {
    size_t i = replay->n_ports - 1;
    while (replay->ports[i]->port->type != LL_LLRS) {
        i--;
    }
    return replay->ports[i];
}

void assert_same_output(const char *yaml, const char *other_yaml) {
    const ll_replay *replay = replay_of(yaml, 5);
    const ll_replayed_port *a = last_llrs(replay);
    const ll_replayed_port *b = last_llrs(replay_of(other_yaml, 5));
    ck_assert_str_eq(replay->variant->stages[a->stage]->component->kind, "decoder");
    for (size_t i = 0; i < a->port->length; i++) {
        ck_assert_float_eq(((const float *)a->values)[i], ((const float *)b->values)[i]);
    }
}
