/* Tries each choice of a parameter, and both ends of its range. It may refuse any of them. */
#include "conformance/conformance.h"

/* What a value may add to the chain as it was given. */
enum {
    SPARE_VALUES = 1 << 17,  /* in a frame, on all ports: a longer chain is only wired */
    SPARE_BYTES = 256 << 20, /* a larger one is refused */
};

/* At the top of a range, such as that of a number of iterations, slowness is no fault. So such a
 * value gets only a part of the timeout: half a second by default. */
static const double share_of_timeout_at_top = 1.0 / 60;

typedef struct survey {
    const ll_case *c;
    ll_arena arena;
    ll_setting setting;
    size_t n_run, n_refused;
    const char *unfinished;
    ll_ruling failure;
} survey;

static void try_setting(const void *argument) {
    const survey *s = argument;
    ll_context *context = s->c->context;
    const ll_bench usual = ll_bench_wire(s->c, context->isa, NULL);
    const size_t usual_bytes =
        usual.experiment->description.info.bytes_per_thread + usual.experiment->plan_arena.n_bytes;
    context->memory_bytes = ll_smaller(context->memory_bytes, SPARE_BYTES + usual_bytes);
    ll_set_conditions(
        (ll_conditions){LL_UNWRITTEN, .seeks_stray_writes = true, .seeks_unwritten = true});
    const ll_bench bench = ll_bench_wire(s->c, context->isa, &s->setting);
    if (ll_bench_frame_values(&bench) > SPARE_VALUES + ll_bench_frame_values(&usual)) {
        ll_conclude_with(&(ll_ruling){0});
    }
    bench.experiment->n_tiles = 1;
    ll_record_play(
        &bench,
        (ll_play){.db = bench.db, .n_frames = LL_LANES, .seeks_nan = true, .may_fail = true});
    ll_set_conditions((ll_conditions){.leftovers = LL_UNWRITTEN});
    ll_bench_finish(&bench);
}

static void try_value(survey *s, const char *yaml, bool is_top) {
    if (s->failure.outcome == LL_CHECK_FAILED) {
        return;
    }
    const char *name = "";
    for (size_t i = 0; i < s->setting.depth; i++) {
        name = ll_join(&s->arena, name, ".", s->setting.path[i]->name);
    }
    name = ll_format(&s->arena, "%s: %s", name, yaml);
    s->setting.yaml = yaml;
    ll_patience patience = s->c->patience;
    if (is_top) {
        patience.seconds_in_all =
            share_of_timeout_at_top * patience.seconds_per_call + 2 * s->c->first_run.seconds;
    }
    const ll_ruling ruling = ll_isolate(try_setting, s, patience);
    if (ruling.was_refused) {
        s->n_refused++;
    } else if (ruling.outcome == LL_CHECK_PASSED) {
        s->n_run++;
    } else if (ruling.outcome == LL_CHECK_SKIPPED || (ruling.timed_out && is_top)) {
        s->unfinished = ll_join(&s->arena, s->unfinished, ", ", name);
    } else {
        s->failure = ll_ruling_of(LL_CHECK_FAILED,
                                  "with %s, %s\nnarrow the parameter's min and max, or refuse that "
                                  "value in configure; or else %s",
                                  name, ruling.words.cause, ruling.words.hint);
    }
}

static void try_numbers(survey *s, const ll_parameter *parameter) {
    const bool has_range = parameter->min != 0 || parameter->max != 0;
    try_value(s, ll_limit_text(&s->arena, parameter, parameter->min), false);
    try_value(s, ll_limit_text(&s->arena, parameter, has_range ? parameter->max : 1e9), true);
    if (!has_range && parameter->type != LL_OCTAL) {
        try_value(s, "-1", false);
    }
    if (parameter->min < 0 && parameter->max > 0) {
        try_value(s, "0", false);
    }
}

static void try_table(survey *s, const ll_parameter *const *table) {
    const size_t depth = s->setting.depth++;
    for (; *table; table++) {
        const ll_parameter *parameter = s->setting.path[depth] = *table;
        const ll_type type = parameter->type;
        if (type == LL_INTEGER || type == LL_REAL || type == LL_OCTAL) {
            try_numbers(s, parameter);
        } else if (type == LL_BOOLEAN) {
            try_value(s, "false", false);
            try_value(s, "true", false);
        } else if (type == LL_GROUP && !(parameter->flags & (LL_LIST | LL_MATRIX))) {
            try_table(s, parameter->members);
        }
        for (size_t i = 0; type == LL_CHOICE && parameter->choices[i]; i++) {
            try_value(s, ll_format(&s->arena, "\"%s\"", parameter->choices[i]), false);
        }
    }
    s->setting.depth = depth;
}

ll_ruling ll_try_limits(const ll_case *c) {
    survey s = {.c = c};
    try_table(&s, c->component->parameters);
    const char *counts = ll_format(&s.arena, "values run: %zu, refused: %zu", s.n_run, s.n_refused);
    ll_ruling ruling = ll_ruling_of(LL_CHECK_PASSED, "%s", counts);
    if (s.failure.outcome == LL_CHECK_FAILED) {
        ruling = s.failure;
    } else if (s.unfinished) {
        ruling = ll_ruling_of(LL_CHECK_REMARK, "%s; too large or slow to run through: %s", counts,
                              s.unfinished);
    }
    ruling.is_moot = ruling.outcome == LL_CHECK_PASSED && s.n_run + s.n_refused == 0;
    ll_arena_free(&s.arena);
    return ruling;
}
