/* Runs frames through a bench, and records what its ports carried. */
#include "conformance/conformance.h"
#include "study/analysis/analysis.h"

#include <math.h>
#include <stdlib.h>

/* Sums of these don't depend on the order in which values come. */
/* Of a tile. Its loops have a fixed length and no other memory, so they become vector code. */
typedef struct lane_sums {
    uint64_t digests[LL_LANES];
    double energies[LL_LANES];
} lane_sums;

static void read_slice(const ll_port *port, const void *slice, float values[LL_LANES]) {
    if (port->type != LL_BITS) {
        memcpy(values, slice, LL_LANES * sizeof(float));
        return;
    }
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        values[lane] = 1 - 2 * (float)(*(const uint64_t *)slice >> lane & 1);
    }
}

/* Each place in each turn has a random factor, so two changes all but never cancel. */
static void add_slice(lane_sums *restrict sums, const float *restrict values, size_t index) {
    const uint32_t factor = (uint32_t)(ll_mix(index + 1, 0) >> 32) | 1;
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        const float value = values[lane] + 0.0F; /* -0 is 0 */
        uint32_t word = 0;
        memcpy(&word, &value, sizeof word);
        sums->digests[lane] += (uint64_t)word * factor;
        sums->energies[lane] += (double)value * (double)value;
    }
}

static void record_tile(const ll_tape *tape, const ll_buffer *buffer, const ll_work *work,
                        size_t tile) {
    const ll_port *port = &tape->signal->port;
    const size_t width = ll_port_width(port);
    const size_t slice_bytes = ll_slice_bytes(port) / width;
    const size_t first_frame = work->first_frame + tile * LL_LANES;
    const size_t n_lanes = ll_smaller(work->n_frames - tile * LL_LANES, LL_LANES);
    const char *slice = ll_tile_of(buffer, tile);
    const size_t turn = work->transmission << 10 | work->pass;
    lane_sums sums = {0};
    for (size_t i = buffer->first * width; i < (buffer->first + buffer->count) * width;
         i++, slice += slice_bytes) {
        float values[LL_LANES];
        read_slice(port, slice, values);
        add_slice(&sums, values, turn * tape->n_values + i);
        for (size_t lane = 0; tape->values && !turn && lane < n_lanes; lane++) {
            tape->values[(first_frame + lane) * tape->n_values + i] = values[lane] + 0.0F;
        }
    }
    for (size_t lane = 0; lane < n_lanes; lane++) {
        tape->digests[first_frame + lane] += work->done >> lane & 1 ? 0 : sums.digests[lane];
        tape->energies[first_frame + lane] += turn ? 0 : sums.energies[lane];
    }
}

/* A part of the stage under test, or its way back, counts as the stage. */
static bool is_own(const ll_recording *r, const ll_call *call) {
    return call->node->index == r->bench->stage;
}

static void require_finite(const ll_call *call) {
    const ll_instance *instance = call->node->instance;
    const ll_signal *signal = ll_output_named(instance, LL_PORT_EXTRINSIC);
    const ll_buffer *buffer = signal ? &call->outputs[signal->index] : NULL;
    if (!buffer || !buffer->data ||
        (call->has_strips_to_come && !ll_output_step(call->node, signal->index))) {
        return;
    }
    for (size_t i = 0; i < buffer->count * ll_port_width(&signal->port) * LL_LANES; i++) {
        if (isinf(((const float *)buffer->data)[i]) && !(call->work.done >> i % LL_LANES & 1)) {
            ll_conclude(LL_CHECK_FAILED, "it gave an infinite \"extrinsic\"\nstages take their "
                                         "priors as finite: limit it, say to 10000 either way");
        }
    }
}

static _Noreturn void conclude_nan(const ll_recording *r, const ll_call *call) {
    if (is_own(r, call)) {
        ll_conclude(LL_CHECK_FAILED,
                    "%s\nlook for 0/0, 0 * inf, inf - inf or the logarithm of a negative number; "
                    "LLRs may be zero or infinite, and N0 tiny or huge",
                    r->executor.error.cause);
    }
    ll_conclude(LL_CHECK_SKIPPED, "%s\ncheck that plugin, or give a --pipeline without it",
                r->executor.error.cause);
}

static bool inspect(ll_executor *executor, const ll_call *call) {
    const ll_recording *r = (const ll_recording *)executor;
    if (r->play.seeks_nan && call->node->index <= r->bench->stage &&
        !ll_check_for_nan(executor, call)) {
        conclude_nan(r, call);
    }
    if (r->play.seeks_nan && is_own(r, call)) {
        require_finite(call);
    }
    for (size_t i = 0; i < r->play.n_probes; i++) {
        ll_apply_probe(&r->play.probes[i], call);
    }
    /* Later inputs may depend on the stage's own outputs, and so could not clear it of blame. */
    const bool is_taped = is_own(r, call) || (!call->work.pass && !call->work.transmission);
    for (size_t i = 0; r->tapes && is_taped && i < call->node->instance->n_outputs; i++) {
        const ll_tape *tape = &r->tapes[call->node->outputs[i].index];
        const bool is_complete = !call->has_strips_to_come || ll_output_step(call->node, i) > 0;
        const bool is_recorded = tape->digests && call->outputs[i].data && is_complete;
        for (size_t tile = 0; is_recorded && tile < call->work.n_tiles; tile++) {
            record_tile(tape, &call->outputs[i], &call->work, tile);
        }
    }
    return true;
}

static bool touches(const ll_instance *instance, const ll_signal *signal) {
    bool found = signal->producer == instance;
    for (size_t i = 0; i < instance->n_inputs; i++) {
        found |= instance->inputs[i].signal == signal;
    }
    return found;
}

static void add_tapes(ll_recording *r) {
    const ll_experiment *experiment = r->bench->experiment;
    const size_t n_frames = r->play.n_frames;
    r->tapes = ll_trial_memory(experiment->n_slots, sizeof(ll_tape));
    for (size_t n = 0; n < experiment->n_nodes; n++) {
        const ll_node_plan *node = experiment->nodes[n];
        for (size_t i = 0; i < node->instance->n_outputs; i++) {
            const ll_signal *signal = &node->instance->outputs[i];
            const bool is_kept = r->play.keeps_values && (signal->port.type & (LL_BITS | LL_LLRS));
            ll_tape *tape = &r->tapes[node->outputs[i].index];
            tape->signal = signal;
            tape->n_values = signal->port.length * ll_port_width(&signal->port);
            if (is_kept || (r->play.tapes_stage && touches(r->bench->instance, signal))) {
                tape->digests = ll_trial_memory(n_frames, sizeof(uint64_t));
                tape->energies = ll_trial_memory(n_frames, sizeof(double));
                tape->values =
                    is_kept ? ll_trial_memory(n_frames * tape->n_values, sizeof(float)) : NULL;
            }
        }
    }
    r->statistics = ll_trial_memory(n_frames, sizeof(uint64_t));
    r->entries = ll_trial_memory(n_frames, r->bench->instance->config.entry_bytes);
}

const ll_tape *ll_tape_of(const ll_recording *recording, const ll_signal *signal) {
    for (size_t i = 0; i < recording->bench->experiment->n_slots; i++) {
        if (recording->tapes[i].signal == signal) {
            return &recording->tapes[i];
        }
    }
    ll_conclude(LL_CHECK_SKIPPED,
                "a stage takes only the first user's \"%s\"\ngive a --pipeline "
                "whose source has one user",
                signal->port.name);
}

static void record_statistics(const ll_recording *r, const ll_batch *batch) {
    const ll_experiment *experiment = r->bench->experiment;
    const ll_instance *instance = r->bench->instance;
    const ll_node_plan *node = r->bench->variant->nodes[r->bench->stage];
    const bool takes_sums = experiment->is_analysis; /* so it may count on any frame of a tile */
    for (size_t i = 0; i < instance->n_counters; i++) {
        const size_t width = instance->counters[i].width;
        const int64_t *values = ll_records_at(experiment, batch, node->record_offsets[i]);
        for (size_t at = 0; at < batch->n_frames * width; at++) {
            r->statistics[takes_sums ? 0 : batch->first_frame + at / width] +=
                (ll_mix(at % width * LL_MAX_PORTS + i + 1, 0) | 1) * (uint64_t)values[at];
        }
    }
    memcpy(r->entries + batch->first_frame * instance->config.entry_bytes,
           ll_records_at(experiment, batch, node->entry_offset),
           batch->n_frames * instance->config.entry_bytes);
}

static _Noreturn void conclude_failure(const ll_recording *r, const ll_hosted_worker *own,
                                       bool is_at_fault) {
    const ll_error *error = &r->executor.error;
    if (!is_at_fault) {
        ll_conclude(LL_CHECK_SKIPPED, "%s\ngive a --pipeline in which the other stages work",
                    error->cause);
    }
    if (own->gave_reason && r->play.may_fail) {
        ll_conclude_with(&(ll_ruling){.was_refused = true, .words = *error});
    }
    ll_conclude(LL_CHECK_FAILED,
                "%s\nreturn LL_OK, and refuse in configure or check_point what cannot work; for "
                "anything else, return host->fail(...)",
                error->cause);
}

static void require(const ll_recording *r, bool is_ok) {
    if (!is_ok) {
        const ll_component *stage = r->bench->instance->component;
        const char *blame = ll_trial_text("the %s \"%s\" failed", stage->kind, stage->type);
        conclude_failure(r, &r->executor.calls[r->bench->stage].hosted,
                         strncmp(r->executor.error.cause, blame, strlen(blame)) == 0);
    }
}

static bool set_point(ll_recording *r, double db) {
    const bool runs = true;
    const bool ok = ll_executor_set_point(&r->executor, db, &runs);
    const ll_experiment *experiment = r->bench->experiment;
    for (size_t i = r->bench->stage + 1; r->play.tapes_stage && i < experiment->n_nodes; i++) {
        r->executor.is_needed[i] = experiment->nodes[i]->loop != NULL;
    }
    return ok;
}

const ll_recording *ll_record_play(const ll_bench *bench, ll_play play) {
    const ll_experiment *experiment = bench->experiment;
    const size_t batch_frames = experiment->n_tiles * LL_LANES;
    const size_t n_batches = (play.n_frames + batch_frames - 1) / batch_frames;
    ll_recording *r = ll_trial_memory(1, sizeof *r);
    *r = (ll_recording){.executor.inspect = inspect, .bench = bench, .play = play};
    const ll_component *stage = bench->instance->component;
    if (!stage->process && !stage->digest && !bench->instance->n_parts) {
        return NULL;
    }
    int64_t *records = ll_trial_memory(experiment->record_width, batch_frames * sizeof(int64_t));
    require(r, ll_executor_open(&r->executor, experiment));
    if (play.is_backwards && ll_bench_takes_point(bench, play.db + 1)) {
        require(r, set_point(r, play.db + 1) &&
                       ll_executor_run(&r->executor, &(ll_batch){0, LL_LANES, records}));
    }
    add_tapes(r);
    require(r, set_point(r, play.db));
    for (size_t i = 0; i < n_batches; i++) {
        const size_t first = (play.is_backwards ? n_batches - 1 - i : i) * batch_frames;
        const ll_batch batch = {first, ll_smaller(play.n_frames - first, batch_frames), records};
        require(r, ll_executor_run(&r->executor, &batch));
        record_statistics(r, &batch);
    }
    ll_executor_close(&r->executor);
    return r;
}

uint64_t ll_play_commits(const ll_recording *recording, size_t n_frames, size_t at_a_time) {
    const ll_bench *bench = recording ? recording->bench : NULL;
    if (!bench || !bench->instance->component->commit) {
        return 0;
    }
    const ll_instance *instance = bench->instance;
    const ll_experiment *experiment = bench->experiment;
    const ll_point point = ll_point_at(&bench->variant->energy, recording->play.db);
    ll_recording failed = {.play = recording->play};
    ll_fence state = {0};
    ll_hosted_worker hosted = {
        .worker = {.size = sizeof(ll_worker),
                   .host = &experiment->host,
                   .plan = instance->config.plan,
                   .state = ll_fence_fit(&state, instance->config.state_bytes, LL_UNWRITTEN)},
        .error = &failed.executor.error};
    ll_label_point(&hosted.worker, instance, recording->play.db);
    char *text = NULL;
    size_t n_bytes = 0;
    ll_commit commit = {sizeof commit, bench->variant->link->info.label, &point, 0, 0, NULL, NULL};
    for (size_t i = 0; i < experiment->n_commit_stages; i++) {
        if (experiment->commit_stages[i].node->instance == instance &&
            experiment->commit_stages[i].path) {
            commit.file = open_memstream(&text, &n_bytes);
        }
    }
    ll_blame_crash_on("commit");
    for (; commit.first_frame < n_frames; commit.first_frame += commit.n_frames) {
        commit.n_frames = ll_smaller(n_frames - commit.first_frame, at_a_time);
        commit.entries = recording->entries + commit.first_frame * instance->config.entry_bytes;
        if (instance->component->commit(&hosted.worker, &commit) != LL_OK) {
            ll_blame_stage(instance, &hosted, hosted.error);
            conclude_failure(&failed, &hosted, true);
        }
    }
    ll_blame_crash_on(NULL);
    ll_fence_check(&state, "commit", "its state", "raise config->state_bytes");
    if (commit.file) {
        (void)fclose(commit.file);
    }
    return ll_digest(text, n_bytes);
}

uint64_t ll_bench_finish(const ll_bench *bench) {
    if (bench->component->role != LL_ROLE_ANALYSIS) {
        ll_experiment_free(bench->experiment);
        return 0;
    }
    ll_error error;
    ll_blame_crash_on("its run");
    ll_findings *findings = ll_analyse_wired(bench->experiment, bench->component->type, 1, &error);
    ll_blame_crash_on(NULL);
    if (!findings && error.status == LL_BAD_INPUT) {
        ll_conclude_with(&(ll_ruling){.was_refused = true, .words = error});
    }
    if (!findings) {
        ll_conclude(LL_CHECK_FAILED,
                    "%s\noffer an ll_analysis whose run returns LL_OK or inquiry->refuse(...)",
                    error.cause);
    }
    uint64_t digest = 0;
    for (size_t t = 0; t < findings->info.n_tables; t++) {
        const ll_finding_table *table = findings->tables[t];
        for (size_t i = 0; i < table->n_rows; i++) {
            digest = ll_mix(digest,
                            ll_digest(table->rows[i]->values, table->n_columns * sizeof(double)));
        }
    }
    ll_findings_free(findings);
    return digest;
}
