/* A replayed frame as hardware sees it: the ports at the edges of a test bench, and the stages'
 * traces, all as integers of a known word length. */
#include "study/replay.h"

#include <linkloom/sdk/quantizer.h>

#include <inttypes.h>
#include <math.h>

typedef struct gathering {
    ll_replaying *r;
    ll_arena *arena;
    ll_error *error;
    size_t n_words;
    const ll_words **words;
} gathering;

/* ---- Ports ---- */

/* A stage that runs for each user or block has the same parameters in all of them. */
static const ll_quantizer *quantizer_of(const ll_instance *instance) {
    while (instance->axis) {
        instance = instance->parts[0];
    }
    return ll_extension_in(&instance->extensions, LL_QUANTIZER_ID);
}

static bool is_candidate(const ll_instance *instance, const ll_port *data, ll_bench_port port) {
    const ll_role role = instance->component->role;
    switch (port) {
    case LL_BENCH_SENT:
        return role == LL_ROLE_SOURCE;
    case LL_BENCH_CODED:
        return role == LL_ROLE_TRANSMIT && data->type == LL_BITS;
    case LL_BENCH_INPUT:
        return data->type == LL_LLRS && quantizer_of(instance);
    default:
        return role != LL_ROLE_SINK;
    }
}

ll_slot *ll_bench_slot(const ll_variant *variant, ll_bench_port port) {
    for (size_t stage = variant->n_nodes; stage-- > 0;) {
        ll_node_plan *node = variant->nodes[stage];
        const ll_signal *data = ll_data_output(node->instance);
        if (data && is_candidate(node->instance, &data->port, port)) {
            const bool has_words = port == LL_BENCH_INPUT || data->port.type == LL_BITS;
            return has_words ? &node->outputs[data->index] : NULL;
        }
    }
    return NULL;
}

/* ---- Names ---- */

static size_t stage_of(const ll_variant *variant, const ll_instance *instance) {
    instance = ll_outermost(instance);
    instance = instance->forward ? ll_outermost(instance->forward) : instance;
    size_t stage = 0;
    while (stage + 1 < variant->n_nodes && variant->instances[stage] != instance) {
        stage++;
    }
    return stage;
}

/* "decoder", or for a part "decoder_user0_block2". */
static const char *name_of(const gathering *g, const ll_instance *instance) {
    const ll_instance *owner = instance->owner;
    if (!owner) {
        const ll_variant *variant = g->r->variant;
        const ll_stage *stage = variant->link->chain.stages[stage_of(variant, instance)];
        return stage->id ? stage->id : stage->component->kind;
    }
    const char *outer = name_of(g, owner);
    return owner->axis
               ? ll_format(g->arena, "%s_%s%zu", outer, owner->axis->name, instance->part_index)
               : outer;
}

static bool is_taken(const gathering *g, const char *name) {
    bool found = false;
    for (size_t i = 0; i < g->n_words && !found; i++) {
        found = ll_same_name(g->words[i]->name, name);
    }
    return found;
}

/* It must do for a file, and for an identifier of Verilog. */
static const char *unique_name(const gathering *g, const char *wanted) {
    const bool starts_with_digit = *wanted >= '0' && *wanted <= '9';
    char *plain = ll_format(g->arena, "%s%.200s", starts_with_digit ? "_" : "", wanted);
    for (char *c = plain; *c; c++) {
        const int letter = ll_lower_case(*c);
        *c = (char)((letter >= 'a' && letter <= 'z') || (*c >= '0' && *c <= '9') ? letter : '_');
    }
    const char *name = plain;
    for (size_t number = 2; is_taken(g, name); number++) {
        name = ll_format(g->arena, "%s_%zu", plain, number);
    }
    return name;
}

/* ---- Words ---- */

static bool blame(const gathering *g, const ll_instance *instance, const char *fault) {
    return ll_fail(g->error, instance->stage->place, "the %s %s",
                   ll_component_in_words(g->arena, instance->component), fault);
}

/* Hex would hide a word that is too long, by dropping its top bits. */
static bool add_words(gathering *g, const ll_instance *instance, ll_words words) {
    const int64_t lowest = words.is_signed ? -((int64_t)1 << (words.bits - 1)) : 0;
    const int64_t highest = lowest + ((int64_t)1 << words.bits) - 1;
    for (size_t record = 0; record < words.n_records; record++) {
        for (size_t i = 0; i < words.length * words.width; i++) {
            const int32_t word = words.records[record][i];
            if (word < lowest || word > highest) {
                return blame(g, instance,
                             ll_format(g->arena,
                                       "has %" PRId32 " among the words of \"%s\", which have %d "
                                       "bits\nits plugin is at fault",
                                       word, words.name, words.bits));
            }
        }
    }
    words.name = unique_name(g, words.name);
    words.stage = stage_of(g->r->variant, instance);
    ll_words *kept = LL_NEW(g->arena, ll_words, 1);
    *kept = words;
    LL_APPEND(g->arena, const ll_words *, g->words, g->n_words, kept);
    return true;
}

static bool add_port(gathering *g, ll_bench_port which) {
    static const char *const texts[LL_N_BENCH_PORTS][2] = {
        {"sent", "the source's bits"},
        {"coded", "the bits that are sent, after all coding"},
        {"input", "the quantised LLRs, in the order of transmission"},
        {"expected", "the bits that the receiver decides on, with its errors"}};
    const ll_slot *slot = ll_bench_slot(g->r->variant, which);
    if (!slot) {
        return true;
    }
    const ll_instance *instance = slot->signal->producer;
    const ll_port *port = &slot->signal->port;
    const ll_quantizer *quantizer = port->type == LL_LLRS ? quantizer_of(instance) : NULL;
    const size_t count = port->length * ll_port_width(port);
    const void *values = g->r->values[slot->index] +
                         (g->r->replay.frame - g->r->recorder.first_frame) * ll_frame_bytes(port);
    int32_t *words = LL_NEW(g->arena, int32_t, count);
    for (size_t i = 0; i < count; i++) {
        const float steps = quantizer ? ldexpf(((const float *)values)[i], quantizer->fraction)
                                      : (float)((const uint8_t *)values)[i];
        if (steps != rintf(steps) || fabsf(steps) >= 0x1p31F) {
            /* "replay" is there to look at such a frame, so it only lacks these words. */
            return g->r->recorder.tracer.keeps_details ||
                   blame(g, instance,
                         "gives an LLR that is no word of its quantizer\n\"linkloom replay\" saves "
                         "what it got and gave");
        }
        words[i] = (int32_t)steps;
    }
    const int32_t **records = LL_NEW(g->arena, const int32_t *, 1);
    *records = words;
    return add_words(g, instance,
                     (ll_words){.name = texts[which][0],
                                .meaning = texts[which][1],
                                .bits = quantizer ? quantizer->bits : 1,
                                .fraction = quantizer ? quantizer->fraction : 0,
                                .is_signed = quantizer != NULL,
                                .length = port->length,
                                .width = ll_port_width(port),
                                .n_records = 1,
                                .records = records});
}

static bool add_series(gathering *g, const ll_instance *instance, const ll_trace_series *series) {
    if (series->fault) {
        return blame(g, instance, ll_format(g->arena, "has a faulty trace\n%s", series->fault));
    }
    const ll_trace *trace = &series->trace;
    const size_t lane = g->r->replay.frame % LL_LANES;
    const size_t n_records = series->n_records[lane];
    if (n_records == 0) {
        return true;
    }
    const int32_t **records = LL_NEW(g->arena, const int32_t *, n_records);
    size_t left = n_records;
    for (const ll_trace_record *record = series->latest[lane]; record; record = record->earlier) {
        records[--left] = record->words;
    }
    return add_words(
        g, instance,
        (ll_words){.name = ll_format(g->arena, "%s_%s", name_of(g, instance), trace->name),
                   .meaning = trace->meaning ? trace->meaning : "",
                   .bits = trace->bits,
                   .fraction = trace->fraction,
                   .is_signed = !trace->is_unsigned,
                   .is_table = trace->kind == LL_TRACE_TABLE,
                   .length = trace->length,
                   .width = trace->width,
                   .n_records = n_records,
                   .records = records});
}

bool ll_has_traces(const ll_replaying *r) {
    bool found = false;
    for (size_t i = 0; i < r->experiment->n_all_nodes; i++) {
        found |= r->recorder.series[i] != NULL;
    }
    return found;
}

bool ll_gather_words(ll_replaying *r, ll_error *error) {
    gathering g = {.r = r, .arena = &r->tile_arena, .error = error};
    const bool has_words = ll_bench_slot(r->variant, LL_BENCH_INPUT) || ll_has_traces(r);
    bool ok = true;
    for (size_t port = 0; ok && has_words && port < LL_N_BENCH_PORTS; port++) {
        ok = add_port(&g, (ll_bench_port)port);
    }
    for (size_t i = 0; ok && i < r->experiment->n_all_nodes; i++) {
        const ll_node_plan *node = r->experiment->all_nodes[i];
        for (const ll_trace_series *series = r->recorder.series[node->call_index]; ok && series;
             series = series->next) {
            ok = add_series(&g, node->instance, series);
        }
    }
    r->replay.n_words = g.n_words;
    r->replay.words = g.words;
    return ok;
}

void ll_hex_write(FILE *file, const ll_words *words) {
    const int n_digits = (words->bits + 3) / 4;
    const uint32_t mask = UINT32_MAX >> (32 - words->bits);
    char text[4096];
    size_t end = 0;
    for (size_t record = 0; record < words->n_records; record++) {
        for (size_t i = 0; i < words->length * words->width; i++) {
            const uint32_t word = (uint32_t)words->records[record][i] & mask;
            for (int digit = n_digits; digit-- > 0;) {
                text[end++] = "0123456789abcdef"[word >> 4 * digit & 15];
            }
            text[end++] = '\n';
            if (end + sizeof "ffffffff" > sizeof text) {
                (void)fwrite(text, 1, end, file);
                end = 0;
            }
        }
    }
    (void)fwrite(text, 1, end, file);
}
