/* A frame's result depends on its number and its inputs, and on nothing else. */
#include "conformance/conformance.h"

#include <pthread.h>

enum {
    N_TILES = 3,
    N_FRAMES = N_TILES * LL_LANES,
    ODD_FRAMES = N_FRAMES - 27,
    ODD_STRIP_UNITS = 3,
    N_THREADS = 4,
};

/* All that a stage gave. */
typedef struct take {
    const ll_recording *recording;
    uint64_t file, rows;
} take;

static ll_bench *wired(const ll_case *c, ll_isa isa) {
    ll_bench *bench = ll_trial_memory(1, sizeof *bench);
    *bench = ll_bench_wire(c, isa, NULL);
    bench->experiment->n_tiles = N_TILES;
    return bench;
}

/* For the checks of how frames are handed over. */
static ll_bench *wired_for_frames(const ll_case *c) {
    if (c->component->role == LL_ROLE_ANALYSIS && !c->component->process && !c->component->digest) {
        ll_conclude_moot();
    }
    return wired(c, c->context->isa);
}

static const ll_recording *played(const ll_bench *bench, size_t n_frames, bool is_backwards) {
    return ll_record_play(bench, (ll_play){.db = bench->db,
                                           .n_frames = n_frames,
                                           .is_backwards = is_backwards,
                                           .tapes_stage = true});
}

static take take_of(const ll_bench *bench) {
    const ll_recording *recording = played(bench, N_FRAMES, false);
    return (take){recording, ll_play_commits(recording, ODD_FRAMES, ODD_FRAMES), 0};
}

/* The analysis gets a bench of its own, for it ends that. */
static take whole_take(const ll_case *c, ll_isa isa) {
    take whole = take_of(wired(c, isa));
    whole.rows = c->component->role == LL_ROLE_ANALYSIS ? ll_bench_finish(wired(c, isa)) : 0;
    return whole;
}

static size_t first_difference(const uint64_t *a, const uint64_t *b, size_t n_frames) {
    size_t frame = 0;
    while (frame < n_frames && a[frame] == b[frame]) {
        frame++;
    }
    return frame;
}

static void compare_frames(const ll_recording *a, const ll_recording *b, const char *when,
                           const char *hint) {
    const size_t n_frames = ll_smaller(a->play.n_frames, b->play.n_frames);
    const ll_instance *instance = a->bench->instance;
    /* Slots are numbered along the chain, so inputs come first. */
    for (size_t slot = 0; slot < a->bench->experiment->n_slots; slot++) {
        const ll_tape *tape = &a->tapes[slot];
        const size_t frame = tape->digests
                                 ? first_difference(tape->digests, b->tapes[slot].digests, n_frames)
                                 : n_frames;
        if (frame < n_frames && tape->signal->producer == instance) {
            ll_conclude(LL_CHECK_FAILED, "frame %zu of its output \"%s\" is different %s\n%s",
                        frame, tape->signal->port.name, when, hint);
        }
        if (frame < n_frames) {
            ll_conclude(LL_CHECK_SKIPPED,
                        "its input from the %s \"%s\" is already different %s\nmend the stages "
                        "before it, or give a --pipeline without them",
                        tape->signal->producer->component->kind,
                        tape->signal->producer->component->type, when);
        }
    }
    const size_t frame = first_difference(a->statistics, b->statistics, n_frames);
    if (frame < n_frames) {
        ll_conclude(LL_CHECK_FAILED, "its statistics of frame %zu are different %s\n%s", frame,
                    when, hint);
    }
    if (memcmp(a->entries, b->entries, n_frames * instance->config.entry_bytes) != 0) {
        ll_conclude(LL_CHECK_FAILED, "its entries are different %s\n%s", when, hint);
    }
}

static void compare(take a, take b, const char *when, const char *hint) {
    if (a.recording && b.recording) {
        compare_frames(a.recording, b.recording, when, hint);
    }
    if (a.file != b.file || a.rows != b.rows) {
        ll_conclude(LL_CHECK_FAILED, "%s different %s\n%s",
                    a.file != b.file ? "its file is" : "its tables are", when, hint);
    }
}

void ll_try_rerun(const void *c) {
    const ll_isa isa = ((const ll_case *)c)->context->isa;
    const take first = whole_take(c, isa);
    compare(first, whole_take(c, isa), "in a second run",
            "take random numbers from host->draw_frame or draw_lanes, and use no rand(), clock, "
            "static variable or uninitialised local");
}

void ll_try_leftovers(const void *c) {
    const ll_bench *bench = wired_for_frames(c);
    ll_set_conditions((ll_conditions){.leftovers = 0});
    const take first = take_of(bench);
    ll_set_conditions((ll_conditions){.leftovers = UINT64_MAX});
    compare(first, take_of(bench), "when memory held other values before the call",
            "outputs and scratch are not zeroed, and scratch does not last between calls: write "
            "before you read or add, and read nothing past the end of a buffer");
}

void ll_try_batches(const void *c) {
    ll_set_conditions((ll_conditions){LL_UNWRITTEN, .seeks_stray_writes = true});
    const ll_bench *bench = wired_for_frames(c);
    ll_experiment *experiment = bench->experiment;
    const take first = take_of(bench);
    experiment->n_tiles = 1;
    const size_t n_frames = experiment->is_analysis ? N_FRAMES : ODD_FRAMES;
    const ll_recording *backwards = played(bench, n_frames, true);
    compare(first, (take){backwards, ll_play_commits(backwards, ODD_FRAMES, 7), 0},
            "in smaller batches that come in another order",
            "carry nothing over from one frame or point to the next, work on all n_tiles, and "
            "number each frame from work->first_frame");
    for (size_t i = 0; i < experiment->n_steps; i++) {
        size_t *units = &experiment->steps[i]->units_per_strip;
        *units = *units > ODD_STRIP_UNITS ? ODD_STRIP_UNITS : 1;
    }
    compare(first, take_of(bench), "in shorter strips",
            "a strip starts at the buffer's position `first`: count positions and draws from "
            "there, or give the ports a step of 0");
}

typedef struct runner {
    const ll_bench *bench;
    pthread_barrier_t *start;
    pthread_t thread;
    const ll_recording *recording;
} runner;

static void *run_beside_others(void *argument) {
    runner *r = argument;
    pthread_barrier_wait(r->start);
    r->recording = played(r->bench, N_FRAMES, false);
    return NULL;
}

/* Threads meet in a race only by chance, so first look for writes to what they share. */
static void seek_shared_writes(const ll_bench *bench, uint64_t plans) {
    const uint64_t globals = ll_digest_of_globals(bench->component);
    ll_record_play(bench, (ll_play){.db = bench->db, .n_frames = LL_LANES});
    if (ll_digest_of_plans() != plans) {
        ll_conclude(LL_CHECK_FAILED,
                    "it writes to its plan, which all threads share\nkeep what changes in "
                    "worker->state or worker->scratch");
    }
    if (ll_digest_of_globals(bench->component) != globals) {
        ll_conclude(LL_CHECK_FAILED,
                    "it writes to a static or global variable, which all threads share\nkeep what "
                    "changes in worker->state or worker->scratch");
    }
}

void ll_try_threads(const void *c) {
    const ll_bench *bench = wired_for_frames(c);
    const uint64_t plans = ll_digest_of_plans();
    const take alone = take_of(bench);
    seek_shared_writes(bench, plans);
    pthread_barrier_t start;
    runner runners[N_THREADS];
    pthread_barrier_init(&start, NULL, N_THREADS);
    for (size_t i = 0; i < N_THREADS; i++) {
        runners[i] = (runner){.bench = bench, .start = &start};
        if (pthread_create(&runners[i].thread, NULL, run_beside_others, &runners[i]) != 0) {
            ll_conclude(LL_CHECK_SKIPPED, "cannot start %d threads", N_THREADS);
        }
    }
    for (size_t i = 0; i < N_THREADS; i++) {
        pthread_join(runners[i].thread, NULL);
    }
    for (size_t i = 0; i < N_THREADS; i++) {
        compare_frames(alone.recording, runners[i].recording, "on several threads",
                       "write to nothing but outputs, statistics, worker->state and scratch");
    }
}

void ll_try_isas(const void *c) {
    const take plain = whole_take(c, LL_ISA_C);
    const char *tried = ll_isa_name(LL_ISA_C);
    size_t n_others = 0;
    for (ll_isa isa = LL_ISA_C + 1; isa <= LL_ISA_NEON; isa++) {
        const char *name = ll_isa_name(isa);
        ll_isa chosen = isa;
        ll_error ignored;
        if (ll_isa_choose(name, &chosen, &ignored)) {
            compare(plain, whole_take(c, isa), ll_trial_text("with %s than in plain C", name),
                    "do the same operations in the same order for every host->isa, and build with "
                    "-ffp-contract=off and without -ffast-math");
            tried = ll_trial_text("%s, %s", tried, name);
            n_others++;
        }
    }
    if (n_others == 0) {
        ll_conclude(LL_CHECK_REMARK, "this machine has only plain C, so there is nothing to "
                                     "compare\ncheck it on one with vector instructions");
    }
    ll_conclude(LL_CHECK_PASSED, "%s", tried);
}
