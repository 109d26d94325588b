#include "study/recorder.h"

static const char *fault_of(const ll_trace *trace) {
    const char *const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_";
    if (!trace->name || !*trace->name || trace->name[strspn(trace->name, letters)]) {
        return "it needs its size, and a name of letters, digits and _";
    }
    if (trace->bits < 1 || trace->bits > 32 - trace->is_unsigned) {
        return "its words need 1 to 32 bits, or up to 31 if they are unsigned";
    }
    if (trace->length == 0 || ll_size_product(trace->length, trace->width) > LL_MAX_PORT_VALUES) {
        return "a record holds 1 to 2^30 words";
    }
    return trace->kind > LL_TRACE_TABLE ? "its kind needs a newer linkloom" : NULL;
}

/* A plugin is running, so running out of memory must not jump to a guard. */
static void *allocate(ll_recorder *recorder, size_t bytes) {
    void *memory = ll_arena_try(recorder->arena, 1, bytes);
    recorder->lacks_memory |= !memory;
    return memory;
}

static ll_trace_series *series_of(ll_recorder *recorder, const ll_call *call,
                                  const ll_trace *trace) {
    ll_trace_series **link = &recorder->series[call->node->call_index];
    while (*link && (*link)->source != trace) {
        link = &(*link)->next;
    }
    if (!*link && (*link = allocate(recorder, sizeof **link))) {
        ll_trace_series *series = *link;
        series->source = trace;
        (void)LL_COPY_SIZED(ll_trace, width, &series->trace, trace); /* or it has no name */
        series->trace.width = ll_larger(series->trace.width, 1);
        series->fault = fault_of(&series->trace);
    }
    return *link;
}

static int32_t *record(const ll_tracer *tracer, const ll_worker *worker, const ll_trace *trace,
                       uint64_t frame) {
    ll_recorder *recorder = (ll_recorder *)tracer;
    const ll_call *call = (const ll_call *)worker;
    const size_t lane = frame % LL_LANES;
    if (frame < recorder->first_frame || frame >= recorder->end_frame ||
        call->work.done >> lane & 1) {
        return NULL;
    }
    ll_trace_series *series = series_of(recorder, call, trace);
    if (!series || series->fault) {
        return NULL;
    }
    const ll_trace_kind kind = series->trace.kind;
    if (!tracer->keeps_details &&
        (kind == LL_TRACE_DETAIL || (kind == LL_TRACE_TABLE && frame != recorder->first_frame))) {
        return NULL;
    }
    const size_t bytes = series->trace.length * series->trace.width * sizeof(int32_t);
    if (!tracer->keeps_details && series->latest[lane]) {
        return memset(series->latest[lane]->words, 0, bytes);
    }
    ll_trace_record *next = allocate(recorder, sizeof *next + bytes);
    if (!next) {
        return NULL;
    }
    next->earlier = series->latest[lane];
    series->latest[lane] = next;
    series->n_records[lane]++;
    return next->words;
}

void ll_offer_recorder(ll_recorder *recorder, ll_experiment *experiment, bool keeps_details) {
    *recorder = (ll_recorder){.tracer = {sizeof(ll_tracer), keeps_details, record}};
    experiment->own_extension = (ll_extension){LL_TRACER_ID, &recorder->tracer};
}

void ll_start_recording(ll_recorder *recorder, const ll_experiment *experiment, ll_arena *arena,
                        uint64_t first_frame, uint64_t end_frame) {
    *recorder = (ll_recorder){.tracer = recorder->tracer,
                              .arena = arena,
                              .first_frame = first_frame,
                              .end_frame = end_frame,
                              .series = LL_NEW(arena, ll_trace_series *, experiment->n_all_nodes)};
}
