/* Test vectors: the frames of a run one after another, each as the words at a receiver's edges. */
#include "study/replay.h"

#include <inttypes.h>

struct ll_vectors {
    ll_replaying *r;
    uint64_t next_frame;
    bool has_given_tables;
    bool has_tile; /* which is false after a failure */
};

static bool check_chain(const ll_replaying *r, ll_error *error) {
    const ll_variant *variant = r->variant;
    for (size_t i = 0; i < variant->n_nodes; i++) {
        if (ll_loop_of(variant->instances[i])) {
            return ll_refuse(error, variant->link->chain.place,
                             "in a loop, a frame has no single input for a test bench\nleave "
                             "\"iterate\" and \"harq\" out, or see a frame's turns with \"linkloom "
                             "replay\"");
        }
    }
    return ll_bench_slot(variant, LL_BENCH_EXPECTED) ||
           ll_refuse(error, variant->link->chain.place,
                     "the receiver ends in LLRs, so it has no bits to expect\nend it with a "
                     "decoder that gives bits");
}

/* Only a run shows whether a stage records words. */
static bool check_words(const ll_replaying *r, ll_error *error) {
    const ll_place place = r->variant->link->chain.place;
    if (ll_has_traces(r)) {
        return true;
    }
    if (!ll_bench_slot(r->variant, LL_BENCH_INPUT)) {
        return ll_refuse(error, place,
                         "a test bench needs LLRs of a fixed word length\ngive the demodulator "
                         "\"quantize: {bits: 6, fraction: 2}\" or the like");
    }
    ll_warn(r->experiment->reading.context, place,
            "no decoder of the chain states its arithmetic, so correct hardware may decide some "
            "bits differently\n\"Fixed point\" in the manual names the settings that do");
    return true;
}

ll_vectors *ll_vectors_open(const ll_context *context, const ll_pipeline *pipeline,
                            const ll_replay_request *request, ll_error *error) {
    ll_replaying *volatile r = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_replay_free((ll_replay *)r);
        return NULL;
    }
    r = ll_open_replaying(context, pipeline, request, false, error);
    if (!r || !check_chain(r, error) || !ll_replay_tile(r, error) || !check_words(r, error)) {
        ll_replay_free((ll_replay *)r);
        return NULL;
    }
    ll_vectors *vectors = LL_NEW(&r->experiment->arena, ll_vectors, 1);
    *vectors = (ll_vectors){.r = r, .next_frame = r->replay.frame, .has_tile = true};
    return vectors;
}

/* The recorder keeps them for the first frame of every tile. */
static void drop_tables(ll_replay *replay) {
    const ll_words **words = (const ll_words **)replay->words;
    size_t n_kept = 0;
    for (size_t i = 0; i < replay->n_words; i++) {
        if (!words[i]->is_table) {
            words[n_kept++] = words[i];
        }
    }
    replay->n_words = n_kept;
}

const ll_replay *ll_vectors_next(ll_vectors *vectors, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return NULL;
    }
    ll_replaying *r = vectors->r;
    r->replay.frame = vectors->next_frame;
    if (r->replay.frame > LL_LAST_FRAME) {
        ll_refuse(error, LL_NOWHERE, "no run has a frame after %" PRIu64 "\nstart earlier",
                  LL_LAST_FRAME);
        return NULL;
    }
    if (!vectors->has_tile || r->replay.frame >= r->recorder.end_frame) {
        vectors->has_tile = false;
        vectors->has_tile = ll_replay_tile(r, error);
    }
    if (!vectors->has_tile || !ll_gather_words(r, error)) {
        return NULL;
    }
    if (vectors->has_given_tables) {
        drop_tables(&r->replay);
    }
    r->replay.bit_errors = (uint64_t)r->bit_errors[r->replay.frame % LL_LANES];
    vectors->has_given_tables = true;
    vectors->next_frame++;
    return &r->replay;
}

void ll_vectors_close(ll_vectors *vectors) {
    if (vectors) {
        ll_replay_free(&vectors->r->replay);
    }
}
