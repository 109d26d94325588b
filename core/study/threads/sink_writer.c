#include "study/threads/batches.h"

#include <errno.h>
#include <math.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct ll_open_sink {
    const ll_commit_stage *plan;
    size_t stage;
    bool new_files_name_point;
    ll_hosted_worker hosted;
    ll_checkpoint *checkpoint; /* of the point at hand; NULL before the first */
    const char *path;
    FILE *file;
    ll_running_hash hash; /* of that file */
} ll_open_sink;

static bool fail_to_write(ll_sink_writer *writer, const ll_open_sink *sink) {
    return writer->error.status == LL_OK && ll_fail(&writer->error, (ll_place){sink->path, 0, 0},
                                                    "cannot write: %s", strerror(errno));
}

/* A pipe or a terminal has nothing to bring to a disk, and no bytes to hash. */
static bool sync_file(ll_sink_writer *writer, ll_open_sink *sink) {
    if (!sink->file || !writer->is_durable) {
        return true;
    }
    ll_checkpoint *checkpoint = sink->checkpoint;
    const bool ok = (fsync(fileno(sink->file)) == 0 || errno == EINVAL) &&
                    (!checkpoint->file_bytes ||
                     ll_hash_file_up_to(&sink->hash, sink->path, checkpoint->file_bytes,
                                        &checkpoint->file_hash));
    return ok || fail_to_write(writer, sink);
}

static bool close_file(ll_sink_writer *writer, ll_open_sink *sink) {
    const bool is_synced = sync_file(writer, sink);
    const bool is_closed = !sink->file || fclose(sink->file) == 0;
    sink->file = NULL;
    return is_synced && (is_closed || fail_to_write(writer, sink));
}

static bool starts_as_saved(const char *path, const ll_checkpoint *checkpoint,
                            ll_running_hash *running) {
    struct stat status;
    ll_hash hash;
    return stat(path, &status) == 0 && S_ISREG(status.st_mode) &&
           ll_hash_file_up_to(running, path, checkpoint->file_bytes, &hash) &&
           running->n_bytes == checkpoint->file_bytes &&
           (!*checkpoint->file_hash.hex || strcmp(hash.hex, checkpoint->file_hash.hex) == 0);
}

/* What was written after the last save is cut off, and will be written again. */
static bool open_file(ll_sink_writer *writer, ll_open_sink *sink, double db) {
    ll_checkpoint *checkpoint = sink->checkpoint;
    const ll_place place = ll_checked_of(sink->plan->path)->place;
    if (!checkpoint->frames) {
        checkpoint->file_names_point = sink->new_files_name_point;
    }
    sink->path = ll_sink_file(&writer->arena, sink->plan,
                              checkpoint->file_names_point ? db : (double)NAN, writer->shard);
    sink->hash = (ll_running_hash){0};
    if (checkpoint->file_bytes) {
        if (!starts_as_saved(sink->path, checkpoint, &sink->hash)) {
            return ll_refuse(&writer->error, place,
                             "\"%s\" no longer holds the frames that were counted before\nput it "
                             "back, or start afresh with --fresh",
                             sink->path);
        }
        if (truncate(sink->path, (off_t)checkpoint->file_bytes) != 0) {
            return fail_to_write(writer, sink);
        }
    }
    sink->file = fopen(sink->path, checkpoint->file_bytes ? "ae" : "we");
    return sink->file ||
           ll_refuse(&writer->error, place,
                     "cannot create \"%s\": %s\nname a file in a folder that you may write to",
                     sink->path, strerror(errno));
}

static bool give_state(ll_sink_writer *writer, ll_open_sink *sink) {
    ll_checkpoint *checkpoint = sink->checkpoint;
    const size_t state_bytes = sink->plan->node->instance->config.state_bytes;
    void *state = ll_arena_try(&writer->totals->writer_arena, 1, state_bytes);
    if (!state) {
        return ll_fail(&writer->error, LL_NOWHERE, "out of memory\nuse fewer variants or points");
    }
    if (checkpoint->state) {
        memcpy(state, checkpoint->state, ll_smaller(checkpoint->state_bytes, state_bytes));
    }
    sink->hosted.worker.state = checkpoint->state = state;
    checkpoint->state_bytes = state_bytes;
    return true;
}

static bool start_point(ll_sink_writer *writer, ll_open_sink *sink, const ll_batch_result *result) {
    const ll_instance *instance = sink->plan->node->instance;
    const uint64_t position = result->task.first + result->counted[sink->plan->variant].first;
    if (sink->checkpoint->frames != position) {
        return ll_refuse(&writer->error, instance->stage->place,
                         "the %s has not seen all frames that were counted before\nmerged shards "
                         "keep their files apart: extend the shards, and merge again",
                         ll_component_in_words(&writer->arena, instance->component));
    }
    ll_label_point(&sink->hosted.worker, instance, result->task.db);
    return give_state(writer, sink) &&
           (!sink->plan->path || open_file(writer, sink, result->task.db));
}

static bool flush_file(ll_sink_writer *writer, const ll_open_sink *sink) {
    struct stat status;
    if (ferror(sink->file) || fflush(sink->file) != 0 || fstat(fileno(sink->file), &status) != 0) {
        return fail_to_write(writer, sink);
    }
    sink->checkpoint->file_bytes = S_ISREG(status.st_mode) ? (uint64_t)status.st_size : 0;
    return true;
}

static bool write_sink(ll_sink_writer *writer, ll_open_sink *sink, const ll_batch_result *result) {
    const ll_experiment *experiment = writer->totals->experiment;
    const ll_commit_stage *plan = sink->plan;
    const ll_instance *instance = plan->node->instance;
    const ll_variant *variant = &experiment->variants[plan->variant];
    ll_checkpoint *checkpoint = &result->totals[plan->variant].checkpoints[sink->stage];
    if (checkpoint != sink->checkpoint) {
        const bool is_closed = close_file(writer, sink);
        sink->checkpoint = checkpoint;
        if (!is_closed || !start_point(writer, sink, result)) {
            return false;
        }
    }
    const ll_span span = result->counted[plan->variant];
    const ll_point point = ll_point_at(&variant->energy, result->task.db);
    const void *entries = ll_records_at(experiment, &result->batch, plan->node->entry_offset);
    const ll_commit commit = {.size = sizeof commit,
                              .variant = variant->link->info.label,
                              .point = &point,
                              .first_frame = result->batch.first_frame + span.first,
                              .n_frames = span.end - span.first,
                              .entries =
                                  (const char *)entries + span.first * instance->config.entry_bytes,
                              .file = sink->file};
    if (instance->component->commit(&sink->hosted.worker, &commit) != LL_OK) {
        return ll_blame_stage(instance, &sink->hosted, &writer->error);
    }
    checkpoint->frames += commit.n_frames;
    return !sink->file || flush_file(writer, sink);
}

/* Also those of earlier runs, whose files must not be overwritten. */
static bool has_several_points(const ll_totals *totals, size_t variant) {
    const ll_variant_info *info = &totals->experiment->description.links[variant].info;
    bool has_other = info->n_points > 1;
    for (size_t p = 0; !has_other && p < totals->n_points; p++) {
        has_other = ll_counted_total(&totals->points[p], variant) &&
                    ll_in_rising_order(&totals->points[p].db, info->points_db) != 0;
    }
    return has_other;
}

/* The run will not touch these, but their user would take them for the frames of its counts. */
static void warn_of_changed_files(ll_sink_writer *writer, const ll_open_sink *sink) {
    const ll_totals *totals = writer->totals;
    for (size_t p = 0; sink->plan->path && p < totals->n_points; p++) {
        const ll_variant_total *total = ll_counted_total(&totals->points[p], sink->plan->variant);
        const ll_checkpoint *checkpoint = total ? &total->checkpoints[sink->stage] : NULL;
        if (!checkpoint || !total->finished || !checkpoint->file_bytes) {
            continue;
        }
        const double db = checkpoint->file_names_point ? totals->points[p].db : (double)NAN;
        const char *path = ll_sink_file(&writer->arena, sink->plan, db, writer->shard);
        if (!starts_as_saved(path, checkpoint, &(ll_running_hash){0})) {
            ll_warn(totals->experiment->reading.context, ll_checked_of(sink->plan->path)->place,
                    "\"%s\" no longer holds the frames that were counted before\n--fresh runs them "
                    "again",
                    path);
        }
    }
}

void ll_sink_writer_open(ll_sink_writer *writer, const ll_scheduler *scheduler, bool is_durable) {
    const ll_experiment *experiment = scheduler->totals->experiment;
    *writer = (ll_sink_writer){
        .totals = scheduler->totals, .shard = scheduler->shard, .is_durable = is_durable};
    writer->commit_stages = LL_NEW(&writer->arena, ll_open_sink, experiment->n_commit_stages);
    for (size_t i = 0; i < experiment->n_commit_stages; i++) {
        const ll_commit_stage *plan = &experiment->commit_stages[i];
        const ll_worker worker = {.size = sizeof worker,
                                  .host = &experiment->host,
                                  .plan = plan->node->instance->config.plan};
        size_t stage = 0;
        while (experiment->variants[plan->variant].nodes[stage] != plan->node) {
            stage++;
        }
        writer->commit_stages[i] = (ll_open_sink){
            .plan = plan,
            .stage = stage,
            .new_files_name_point = has_several_points(scheduler->totals, plan->variant),
            .hosted = {.worker = worker, .error = &writer->error}};
        warn_of_changed_files(writer, &writer->commit_stages[i]);
    }
}

void ll_sink_writer_write(ll_sink_writer *writer, const ll_batch_result *result) {
    LL_IF_MEMORY_RUNS_OUT(&writer->error) {
        return;
    }
    bool ok = writer->error.status == LL_OK;
    for (size_t i = 0; ok && i < writer->totals->experiment->n_commit_stages; i++) {
        ll_open_sink *sink = &writer->commit_stages[i];
        const ll_span span = result->counted[sink->plan->variant];
        ok = span.first == span.end || write_sink(writer, sink, result);
    }
}

bool ll_sink_writer_sync(ll_sink_writer *writer) {
    bool ok = writer->error.status == LL_OK;
    for (size_t i = 0; ok && i < writer->totals->experiment->n_commit_stages; i++) {
        ok = sync_file(writer, &writer->commit_stages[i]);
    }
    return ok;
}

void ll_sink_writer_close(ll_sink_writer *writer) {
    for (size_t i = 0; writer->commit_stages && i < writer->totals->experiment->n_commit_stages;
         i++) {
        (void)close_file(writer, &writer->commit_stages[i]);
    }
    ll_arena_free(&writer->arena);
}
