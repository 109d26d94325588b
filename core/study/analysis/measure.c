/* Runs an analysis's chain on all threads, and sums its statistic. The sums are integers, so they
 * are the same however the frames are shared out. */
#include "study/analysis/analysis.h"

/* An executor, with room for the records of a batch. */
typedef struct ll_work_place {
    ll_executor executor;
    int64_t *records;
    struct ll_work_place *next;
} place;

typedef struct sharing {
    ll_workbench *bench;
    const ll_measurements *wanted;
    size_t frames_per_turn, turns_per_point;
    size_t failed_turn; /* the first of the first point, or SIZE_MAX */
    ll_error *error;
} sharing;

static place *take_place(ll_workbench *bench) {
    pthread_mutex_lock(&bench->lock);
    place *p = bench->idle;
    bench->idle = p ? p->next : NULL;
    p = p ? p : ll_arena_try(&bench->arena, 1, sizeof *p);
    pthread_mutex_unlock(&bench->lock);
    return p;
}

static bool open_place(place *p, const ll_experiment *experiment) {
    if (p->records) {
        return true;
    }
    if (ll_executor_open(&p->executor, experiment)) {
        p->records =
            ll_arena_try(&p->executor.arena, experiment->record_width * experiment->n_tiles,
                         LL_LANES * sizeof(int64_t));
        return p->records ||
               ll_fail(&p->executor.error, LL_NOWHERE, "out of memory\nuse fewer threads");
    }
    return false;
}

static void add_batch(const sharing *s, const ll_batch *batch, int64_t *sums) {
    const ll_record *record = s->wanted->record;
    const size_t width = record->counter.width;
    const int64_t *values = ll_records_at(s->bench->experiment, batch, record->offset);
    for (size_t frame = 0; frame < batch->n_frames; frame++, values += width) {
        for (size_t i = 0; i < width; i++) {
            sums[i] += values[i];
        }
    }
}

static void run_turn(void *context, size_t turn) {
    sharing *s = context;
    ll_workbench *bench = s->bench;
    ll_measurement *m = &s->wanted->items[turn / s->turns_per_point];
    const uint64_t first = turn % s->turns_per_point * s->frames_per_turn;
    place *p = atomic_load(&m->has_failed) ? NULL : take_place(bench);
    bool ok = p && open_place(p, bench->experiment);
    const ll_batch batch = {first, ll_smaller(s->wanted->n_frames - first, s->frames_per_turn),
                            ok ? p->records : NULL};
    ok = ok && ll_executor_set_point(&p->executor, m->db, s->wanted->runs) &&
         ll_executor_run(&p->executor, &batch);
    pthread_mutex_lock(&bench->lock);
    if (ok) {
        add_batch(s, &batch, m->sums);
        p->next = bench->idle;
        bench->idle = p;
    } else {
        atomic_store(&m->has_failed, true);
    }
    if (!ok && p && m == s->wanted->items && turn < s->failed_turn) {
        s->failed_turn = turn;
        *s->error = p->executor.error;
    }
    pthread_mutex_unlock(&bench->lock);
    if (!ok && p) {
        ll_executor_close(&p->executor);
    }
}

size_t ll_points_at_once(const ll_workbench *bench, uint64_t n_frames) {
    return ll_larger((atomic_load(&bench->spare.count) + 1) / ll_larger(n_frames / LL_LANES, 1), 1);
}

bool ll_measure(ll_workbench *bench, const ll_measurements *wanted, ll_error *error) {
    const size_t n_tiles = wanted->n_frames / LL_LANES;
    const size_t n_threads = bench->spare.most + 1;
    const size_t tiles_per_turn =
        ll_smaller(ll_larger(n_tiles / n_threads, 1), bench->experiment->n_tiles);
    sharing s = {.bench = bench,
                 .wanted = wanted,
                 .frames_per_turn = tiles_per_turn * LL_LANES,
                 .turns_per_point = (n_tiles + tiles_per_turn - 1) / tiles_per_turn,
                 .failed_turn = SIZE_MAX,
                 .error = error};
    for (size_t i = 0; i < wanted->count; i++) {
        memset(wanted->items[i].sums, 0, wanted->record->counter.width * sizeof(int64_t));
        atomic_store(&wanted->items[i].has_failed, false);
    }
    ll_parallel_for(&bench->spare, wanted->count * s.turns_per_point, run_turn, &s);
    if (atomic_load(&wanted->items[0].has_failed)) {
        return s.failed_turn == SIZE_MAX &&
               ll_fail(error, LL_NOWHERE, "out of memory\nuse fewer threads");
    }
    return true;
}

void ll_workbench_close(ll_workbench *bench) {
    for (place *p = bench->idle; p; p = p->next) {
        ll_executor_close(&p->executor);
    }
    pthread_mutex_destroy(&bench->lock);
    ll_arena_free(&bench->arena);
}
