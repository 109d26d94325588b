/* Who runs which frames. Orders go out on demand, and their parcels are committed in turn. */
#include "runner/crew.h"

#include <math.h>

/* Long enough to hide the network, and short enough to be run again when a point ends in it. */
static const double parcel_seconds = 0.1;
/* A stage that wants a large batch must not keep the counts waiting for longer. */
static const double batch_seconds = 0.5;

void ll_crew_start_round(ll_crew *crew) {
    crew->round++;
    crew->n_handed_out = crew->n_chased = crew->n_committed;
    crew->next_position = crew->ledger.next - crew->ledger.next % LL_LANES;
}

/* Orders grow with the point, so that all which are out stay a small part of it. */
static uint64_t frames_to_order(const ll_crew *crew) {
    const ll_ledger *ledger = &crew->ledger;
    const ll_experiment *experiment = ledger->book->experiment;
    const uint64_t batch = ll_batch_frames(experiment, ledger->shard);
    const uint64_t left = ledger->end - crew->next_position;
    const uint64_t n_hands = crew->n_threads + crew->n_remote_hands;
    const uint64_t share = ll_smaller(crew->next_position / 8, left) / n_hands;
    const double frames_per_second = crew->seconds_per_frame > 0 ? 1 / crew->seconds_per_frame : 0;
    const uint64_t tiles =
        (uint64_t)fmin(batch_seconds * frames_per_second, (double)share) / LL_LANES;
    uint64_t frames = ll_smaller(ll_larger(tiles, experiment->n_least_tiles) * LL_LANES, batch);
    if (crew->n_remote_hands && !experiment->n_journals &&
        crew->next_position >= crew->single_batches_end) {
        const uint64_t many = (uint64_t)fmin(parcel_seconds * frames_per_second, (double)share);
        frames = ll_larger(many - many % batch, frames);
    }
    return ll_smaller(frames, left);
}

static const ll_job *new_job(ll_crew *crew) {
    ll_ledger *ledger = &crew->ledger;
    ll_job *job = ll_job_at(crew, crew->n_handed_out);
    job->is_done = false;
    job->parcel.order = (ll_order){.round = crew->round,
                                   .turn = crew->n_handed_out++,
                                   .db = ledger->book->points[ledger->current].db,
                                   .shard = ledger->shard,
                                   .first = crew->next_position,
                                   .n_frames = frames_to_order(crew)};
    crew->next_position += job->parcel.order.n_frames;
    if (isnan(ledger->counted_at)) {
        ledger->counted_at = ll_now_seconds();
    }
    return job;
}

/* A job that half the ring has overtaken goes to a second hand, and so does any job rather than
 * leave a hand idle. Whoever is first counts, so a slow machine holds nobody back. */
static const ll_job *job_to_chase(ll_crew *crew, bool has_new_work) {
    crew->n_chased = ll_larger(crew->n_chased, crew->n_committed);
    while (crew->n_chased < crew->n_handed_out && ll_job_at(crew, crew->n_chased)->is_done) {
        crew->n_chased++;
    }
    if (crew->n_handed_out - crew->n_chased > (has_new_work ? crew->n_jobs / 2 : 0)) {
        return ll_job_at(crew, crew->n_chased++);
    }
    const bool is_held_up = !has_new_work && crew->n_committed < crew->n_handed_out;
    return is_held_up ? ll_job_at(crew, crew->n_committed) : NULL;
}

bool ll_crew_hand_out(ll_crew *crew, ll_parcel *parcel) {
    const ll_ledger *ledger = &crew->ledger;
    if (atomic_load(&crew->abandon) || ledger->current == ledger->book->n_points) {
        return false;
    }
    const bool has_new_work =
        crew->next_position < ledger->end && crew->n_handed_out - crew->n_written < crew->n_jobs;
    const ll_job *job = crew->n_remote_hands ? job_to_chase(crew, has_new_work) : NULL;
    if (!job && has_new_work) {
        job = new_job(crew);
    }
    if (job) {
        parcel->order = job->parcel.order;
        ll_ledger_choose(ledger, &parcel->order, parcel->runs);
    }
    return job != NULL;
}

static double seconds_per_frame(const ll_experiment *experiment, const ll_parcel *parcel) {
    double seconds = 0;
    for (size_t i = 0; i < experiment->n_nodes; i++) {
        seconds += parcel->efforts[i].seconds;
    }
    return seconds / (double)parcel->order.n_frames;
}

/* The counts are in before the next point takes memory, so they can be saved whatever happens. */
static bool try_to_commit(ll_ledger *ledger, ll_parcel *parcel, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    ll_ledger_commit(ledger, parcel, ll_now_seconds());
    return true;
}

static void commit(ll_crew *crew, ll_parcel *parcel) {
    ll_ledger *ledger = &crew->ledger;
    const ll_experiment *experiment = ledger->book->experiment;
    const uint64_t end = parcel->order.first + parcel->order.n_frames;
    if (!ll_ledger_can_commit(ledger, parcel)) {
        crew->single_batches_end = end;
        ll_crew_start_round(crew);
        return;
    }
    crew->seconds_per_frame = seconds_per_frame(experiment, parcel);
    ll_error failure;
    if (!try_to_commit(ledger, parcel, &failure)) {
        ll_crew_abandon(crew, &failure);
    }
    crew->n_committed++;
    crew->n_written += !experiment->n_journals;
    const bool point_has_ended = ledger->current != parcel->point;
    if (point_has_ended || ledger->next != end) {
        crew->single_batches_end = 0;
        ll_crew_start_round(crew);
    }
    if (point_has_ended || experiment->n_journals) {
        pthread_cond_signal(&crew->news);
    }
}

void ll_crew_hand_in(ll_crew *crew, ll_parcel *parcel) {
    ll_job *job = ll_job_at(crew, parcel->order.turn);
    if (atomic_load(&crew->abandon) || parcel->order.round != crew->round ||
        parcel->order.turn < crew->n_committed || job->is_done) {
        return;
    }
    const ll_parcel spare = job->parcel;
    *job = (ll_job){.is_done = true, .parcel = *parcel};
    *parcel = spare;
    while (crew->n_committed < crew->n_handed_out && ll_job_at(crew, crew->n_committed)->is_done) {
        commit(crew, &ll_job_at(crew, crew->n_committed)->parcel);
        pthread_cond_broadcast(&crew->work_changed);
    }
}
