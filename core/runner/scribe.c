#include "runner/runner.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct ll_open_journal {
    const ll_journal *plan;
    size_t stage;
    bool new_files_name_point;
    ll_hosted_worker hosted;
    ll_bookmark *bookmark; /* of the point at hand; NULL before the first */
    const char *path;
    FILE *file;
    ll_running_hash hash; /* of that file */
} ll_open_journal;

static bool fail_to_write(ll_scribe *scribe, const ll_open_journal *journal) {
    return scribe->error.status == LL_OK && ll_fail(&scribe->error, (ll_place){journal->path, 0, 0},
                                                    "cannot write: %s", strerror(errno));
}

/* A pipe or a terminal has nothing to bring to a disk, and no bytes to hash. */
static bool sync_file(ll_scribe *scribe, ll_open_journal *journal) {
    if (!journal->file || !scribe->is_durable) {
        return true;
    }
    ll_bookmark *bookmark = journal->bookmark;
    const bool ok =
        (fsync(fileno(journal->file)) == 0 || errno == EINVAL) &&
        (!bookmark->file_bytes || ll_hash_file_up_to(&journal->hash, journal->path,
                                                     bookmark->file_bytes, &bookmark->file_hash));
    return ok || fail_to_write(scribe, journal);
}

static bool close_file(ll_scribe *scribe, ll_open_journal *journal) {
    const bool is_synced = sync_file(scribe, journal);
    const bool is_closed = !journal->file || fclose(journal->file) == 0;
    journal->file = NULL;
    return is_synced && (is_closed || fail_to_write(scribe, journal));
}

static bool starts_as_saved(const char *path, const ll_bookmark *bookmark,
                            ll_running_hash *running) {
    struct stat status;
    ll_hash hash;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           ll_hash_file_up_to(running, path, bookmark->file_bytes, &hash) &&
           running->n_bytes == bookmark->file_bytes &&
           (!*bookmark->file_hash.hex || strcmp(hash.hex, bookmark->file_hash.hex) == 0);
}

/* What was written after the last save is cut off, and will be written again. */
static bool open_file(ll_scribe *scribe, ll_open_journal *journal, double db) {
    ll_bookmark *bookmark = journal->bookmark;
    const ll_place place = ll_checked_of(journal->plan->path)->place;
    if (!bookmark->frames) {
        bookmark->file_names_point = journal->new_files_name_point;
    }
    journal->path = ll_journal_file(&scribe->arena, journal->plan,
                                    bookmark->file_names_point ? db : (double)NAN, scribe->shard);
    journal->hash = (ll_running_hash){0};
    if (bookmark->file_bytes) {
        if (!starts_as_saved(journal->path, bookmark, &journal->hash)) {
            return ll_refuse(&scribe->error, place,
                             "\"%s\" no longer holds the frames that were counted before\nput it "
                             "back, or start afresh with --fresh",
                             journal->path);
        }
        if (truncate(journal->path, (off_t)bookmark->file_bytes) != 0) {
            return fail_to_write(scribe, journal);
        }
    }
    journal->file = fopen(journal->path, bookmark->file_bytes ? "ae" : "we");
    return journal->file ||
           ll_refuse(&scribe->error, place,
                     "cannot create \"%s\": %s\nname a file in a folder that you may write to",
                     journal->path, strerror(errno));
}

static bool give_state(ll_scribe *scribe, ll_open_journal *journal) {
    ll_bookmark *bookmark = journal->bookmark;
    const size_t state_bytes = journal->plan->node->instance->config.state_bytes;
    void *state = ll_arena_try(&scribe->book->scribe_arena, 1, state_bytes);
    if (!state) {
        return ll_fail(&scribe->error, LL_NOWHERE, "out of memory\nuse fewer variants or points");
    }
    if (bookmark->state) {
        memcpy(state, bookmark->state, ll_smaller(bookmark->state_bytes, state_bytes));
    }
    journal->hosted.worker.state = bookmark->state = state;
    bookmark->state_bytes = state_bytes;
    return true;
}

static bool start_point(ll_scribe *scribe, ll_open_journal *journal, const ll_parcel *parcel) {
    const ll_instance *instance = journal->plan->node->instance;
    const uint64_t position = parcel->order.first + parcel->counted[journal->plan->variant].first;
    if (journal->bookmark->frames != position) {
        return ll_refuse(&scribe->error, instance->stage->place,
                         "the %s has not seen all frames that were counted before\nmerged shards "
                         "keep their files apart: extend the shards, and merge again",
                         ll_component_in_words(&scribe->arena, instance->component));
    }
    ll_label_point(&journal->hosted.worker, instance, parcel->order.db);
    return give_state(scribe, journal) &&
           (!journal->plan->path || open_file(scribe, journal, parcel->order.db));
}

static bool flush_file(ll_scribe *scribe, const ll_open_journal *journal) {
    struct stat status;
    if (ferror(journal->file) || fflush(journal->file) != 0 ||
        fstat(fileno(journal->file), &status) != 0) {
        return fail_to_write(scribe, journal);
    }
    journal->bookmark->file_bytes = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    return true;
}

static bool write_journal(ll_scribe *scribe, ll_open_journal *journal, const ll_parcel *parcel) {
    const ll_experiment *experiment = scribe->book->experiment;
    const ll_journal *plan = journal->plan;
    const ll_instance *instance = plan->node->instance;
    const ll_variant *variant = &experiment->variants[plan->variant];
    ll_bookmark *bookmark =
        &scribe->book->points[parcel->point].standings[plan->variant].bookmarks[journal->stage];
    if (bookmark != journal->bookmark) {
        const bool is_closed = close_file(scribe, journal);
        journal->bookmark = bookmark;
        if (!is_closed || !start_point(scribe, journal, parcel)) {
            return false;
        }
    }
    const ll_span span = parcel->counted[plan->variant];
    const ll_point point = ll_point_at(&variant->energy, parcel->order.db);
    const void *entries = ll_records_at(experiment, &parcel->batch, plan->node->entry_offset);
    const ll_commit commit = {.size = sizeof commit,
                              .variant = variant->link->info.label,
                              .point = &point,
                              .first_frame = parcel->batch.first_frame + span.first,
                              .n_frames = span.end - span.first,
                              .entries =
                                  (const char *)entries + span.first * instance->config.entry_bytes,
                              .file = journal->file};
    if (instance->component->commit(&journal->hosted.worker, &commit) != LL_OK) {
        return ll_blame_stage(instance, &journal->hosted, &scribe->error);
    }
    bookmark->frames += commit.n_frames;
    return !journal->file || flush_file(scribe, journal);
}

/* Also those of earlier runs, whose files must not be overwritten. */
static bool has_several_points(const ll_book *book, size_t variant) {
    const ll_variant_info *info = &book->experiment->description.links[variant].info;
    bool has_other = info->n_points > 1;
    for (size_t p = 0; !has_other && p < book->n_points; p++) {
        has_other = ll_counted_standing(&book->points[p], variant) &&
                    ll_in_rising_order(&book->points[p].db, info->points_db) != 0;
    }
    return has_other;
}

/* The run will not touch these, but their user would take them for the frames of its counts. */
static void warn_of_changed_files(ll_scribe *scribe, const ll_open_journal *journal) {
    const ll_book *book = scribe->book;
    for (size_t p = 0; journal->plan->path && p < book->n_points; p++) {
        const ll_standing *standing = ll_counted_standing(&book->points[p], journal->plan->variant);
        const ll_bookmark *bookmark = standing ? &standing->bookmarks[journal->stage] : NULL;
        if (!bookmark || !standing->finished || !bookmark->file_bytes) {
            continue;
        }
        const double db = bookmark->file_names_point ? book->points[p].db : (double)NAN;
        const char *path = ll_journal_file(&scribe->arena, journal->plan, db, scribe->shard);
        if (!starts_as_saved(path, bookmark, &(ll_running_hash){0})) {
            ll_warn(book->experiment->reading.context, ll_checked_of(journal->plan->path)->place,
                    "\"%s\" no longer holds the frames that were counted before\n--fresh runs them "
                    "again",
                    path);
        }
    }
}

void ll_scribe_open(ll_scribe *scribe, const ll_ledger *ledger, bool is_durable) {
    const ll_experiment *experiment = ledger->book->experiment;
    *scribe = (ll_scribe){.book = ledger->book, .shard = ledger->shard, .is_durable = is_durable};
    scribe->journals = LL_NEW(&scribe->arena, ll_open_journal, experiment->n_journals);
    for (size_t i = 0; i < experiment->n_journals; i++) {
        const ll_journal *plan = &experiment->journals[i];
        const ll_worker worker = {.size = sizeof worker,
                                  .host = &experiment->host,
                                  .plan = plan->node->instance->config.plan};
        size_t stage = 0;
        while (experiment->variants[plan->variant].nodes[stage] != plan->node) {
            stage++;
        }
        scribe->journals[i] = (ll_open_journal){
            .plan = plan,
            .stage = stage,
            .new_files_name_point = has_several_points(ledger->book, plan->variant),
            .hosted = {.worker = worker, .error = &scribe->error}};
        warn_of_changed_files(scribe, &scribe->journals[i]);
    }
}

void ll_scribe_write(ll_scribe *scribe, const ll_parcel *parcel) {
    LL_IF_MEMORY_RUNS_OUT(&scribe->error) {
        return;
    }
    bool ok = scribe->error.status == LL_OK;
    for (size_t i = 0; ok && i < scribe->book->experiment->n_journals; i++) {
        ll_open_journal *journal = &scribe->journals[i];
        const ll_span span = parcel->counted[journal->plan->variant];
        ok = span.first == span.end || write_journal(scribe, journal, parcel);
    }
}

bool ll_scribe_sync(ll_scribe *scribe) {
    bool ok = scribe->error.status == LL_OK;
    for (size_t i = 0; ok && i < scribe->book->experiment->n_journals; i++) {
        ok = sync_file(scribe, &scribe->journals[i]);
    }
    return ok;
}

void ll_scribe_close(ll_scribe *scribe) {
    for (size_t i = 0; scribe->journals && i < scribe->book->experiment->n_journals; i++) {
        (void)close_file(scribe, &scribe->journals[i]);
    }
    ll_arena_free(&scribe->arena);
}
