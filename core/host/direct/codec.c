/* The coding stages on the caller's frames. */
#include "host/direct/partial_chain.h"

struct ll_codec {
    ll_arena arena;
    ll_partial_chain partial;
    bool is_asked_for_llrs, gives_symbols;
};

enum {
    OUTPUT_BITS,
    OUTPUT_LLRS /* if the last stage gives any */
};

static ll_status configure_decisions(ll_config *config) {
    const ll_port *data = config->host->input(config, LL_PORT_DATA, LL_BITS | LL_LLRS, 0, 0);
    if (!data) {
        return LL_BAD_INPUT;
    }
    config->plan = data;
    config->host->output(config, LL_PORT_DATA, LL_BITS, data->length, 0);
    if (data->type == LL_LLRS) {
        config->host->output(config, "llrs", LL_LLRS, data->length, 0);
    }
    return LL_OK;
}

static ll_status decide(ll_worker *worker, const ll_work *work) {
    const ll_port *data = worker->plan;
    uint8_t *bits = work->outputs[OUTPUT_BITS]->data;
    if (data->type == LL_BITS) {
        memcpy(bits, work->inputs[0]->data, data->length);
        return LL_OK;
    }
    const float *llrs = work->inputs[0]->data;
    memcpy(work->outputs[OUTPUT_LLRS]->data, llrs, data->length * sizeof *llrs);
    worker->host->draw_frame(worker->host, worker->stream, LL_DRAW_BITS, work->first_frame, 0,
                             data->length, bits);
    for (size_t i = 0; i < data->length; i++) {
        bits[i] = llrs[i] == 0 ? bits[i] : llrs[i] < 0; /* a tie keeps its random bit */
    }
    return LL_OK;
}

static const ll_component decisions = {.kind = "output",
                                       .type = "bits",
                                       .role = LL_ROLE_SINK,
                                       .configure = configure_decisions,
                                       .process = decide,
                                       .known_axes = LL_NAMES(LL_AXIS_BLOCK)};

/* The source, and the transmit stages after it that turn bits into bits. 0 on an error. */
static size_t count_bit_stages(ll_partial_chain *x) {
    const ll_chain *chain = &x->variant->link->chain;
    size_t count = 0;
    for (; count < chain->n_stages && chain->stages[count]->component->role < LL_ROLE_CHANNEL;
         count++) {
        if (!ll_partial_configure(x, count)) {
            return 0;
        }
        const ll_signal *data = ll_data_output(x->variant->instances[count]);
        if (data && data->port.type != LL_BITS) {
            break;
        }
    }
    return count;
}

static bool undoes_one_of(const ll_stage *stage, ll_stage *const *senders, size_t n_senders) {
    bool found = false;
    for (size_t i = 0; i < n_senders; i++) {
        found |= stage->partner == senders[i];
    }
    return found;
}

/* The last stage that undoes the one after the bit stages; the number of stages if there is none.
 */
static size_t find_demodulator(const ll_chain *chain, size_t n_bit_stages) {
    size_t found = chain->n_stages;
    for (size_t i = n_bit_stages; i < chain->n_stages; i++) {
        found = chain->stages[i]->partner == chain->stages[n_bit_stages] ? i : found;
    }
    return found;
}

static void warn_if_settings_are_lost(const ll_reading *reading, const ll_stage *stage) {
    const ll_value *values = &stage->values->value;
    for (size_t i = 0; i < values->n_items; i++) {
        if (values->items[i]->written) {
            ll_warn(reading->context, ll_checked_of(values->items[i])->place,
                    "\"%s\" has no effect here, as the %s takes no LLRs\napply it to the LLRs "
                    "yourself, if it would change them",
                    values->items[i]->name,
                    ll_component_in_words(reading->arena, stage->component));
        }
    }
}

/* Keeps the bit stages, and the receive stages from the first LLRs on. The caller's LLRs go through
 * the demodulator too, if it can take them; it then needs its modulator. Gives the number of stages
 * that come before those LLRs. */
static size_t keep_decoding_stages(ll_partial_chain *x, size_t n_bit_stages) {
    ll_chain *chain = &x->variant->link->chain;
    const size_t demodulator = find_demodulator(chain, n_bit_stages);
    const ll_stage *stage = demodulator < chain->n_stages ? chain->stages[demodulator] : NULL;
    const bool takes_llrs = stage && (stage->component->traits & LL_ALSO_TAKES_LLRS);
    if (stage && !takes_llrs) {
        warn_if_settings_are_lost(&x->experiment->reading, stage);
    }
    const size_t n_senders = n_bit_stages + takes_llrs;
    size_t n_kept = n_senders;
    bool has_llrs = !stage;
    for (size_t i = n_senders; i < chain->n_stages; i++) {
        ll_stage *each = chain->stages[i];
        const bool is_wanted = each->partner ? undoes_one_of(each, chain->stages, n_bit_stages) ||
                                                   (i == demodulator && takes_llrs)
                                             : has_llrs;
        has_llrs |= i == demodulator;
        if (is_wanted && each->component->role == LL_ROLE_RECEIVE) {
            chain->stages[n_kept++] = each;
        }
    }
    chain->n_stages = n_kept;
    return n_senders;
}

/* count_bit_stages has configured the stage that ended its count. */
static bool keep_modulator(ll_partial_chain *x, size_t n_bit_stages, ll_error *error) {
    ll_chain *chain = &x->variant->link->chain;
    if (n_bit_stages == chain->n_stages ||
        chain->stages[n_bit_stages]->component->role != LL_ROLE_TRANSMIT) {
        return ll_refuse(error, chain->place,
                         "the chain has no modulator, so it makes no symbols\nadd one after the "
                         "encoder");
    }
    chain->n_stages = n_bit_stages + 1;
    return true;
}

static bool wire_codec(ll_codec *codec, ll_direction direction, ll_error *error) {
    ll_partial_chain *x = &codec->partial;
    ll_chain *chain = &x->variant->link->chain;
    x->experiment->foreign_data = x->experiment->has_one_user = true;
    const size_t n_bit_stages = count_bit_stages(x);
    if (!n_bit_stages) {
        return false;
    }
    size_t first = 1;
    codec->gives_symbols = direction == LL_MODULATE;
    if (codec->gives_symbols) {
        if (!keep_modulator(x, n_bit_stages, error)) {
            return false;
        }
    } else if (direction == LL_ENCODE) {
        chain->n_stages = n_bit_stages;
    } else {
        const size_t n_senders = keep_decoding_stages(x, n_bit_stages);
        const ll_instance *last = x->variant->instances[n_bit_stages - 1];
        while (last->previous && !ll_data_output(last)) {
            last = last->previous;
        }
        ll_partial_insert_llrs(x, n_senders, ll_data_output(last));
        first = n_senders + 1;
    }
    if (!codec->gives_symbols) {
        ll_partial_insert(x, chain->n_stages, &decisions);
    }
    if (!ll_configure_chain(x->experiment, x->variant)) {
        return false;
    }
    for (size_t i = first; i < chain->n_stages; i++) {
        codec->is_asked_for_llrs |= x->variant->instances[i]->config.is_asked_for_llrs;
    }
    ll_settle_energy(x->variant);
    if (!ll_partial_start(x, first, 0, error)) {
        return false;
    }
    if (x->feed.n_outputs != 1 || !ll_data_output(&x->feed)) {
        return ll_refuse(error, chain->place,
                         "the coding stages take other ports than the data\nonly a simulation, or "
                         "a unit of the library, can give those");
    }
    return ll_partial_set_point(x, 0, error);
}

ll_codec *ll_codec_open(const ll_context *context, const ll_pipeline *pipeline, const char *variant,
                        ll_direction direction, ll_error *error) {
    ll_codec *volatile codec = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_codec_close(codec);
        return NULL;
    }
    ll_arena arena = {0};
    codec = LL_NEW(&arena, ll_codec, 1);
    codec->arena = arena;
    if (ll_partial_open(&codec->partial, context, pipeline, variant, error) &&
        wire_codec(codec, direction, error)) {
        return codec;
    }
    ll_codec_close(codec);
    return NULL;
}

size_t ll_codec_input_length(const ll_codec *codec) {
    return codec->partial.feed.outputs[0].port.length;
}

size_t ll_codec_output_length(const ll_codec *codec) {
    const ll_port *port = &ll_data_output(codec->partial.last)->port;
    return port->length * ll_port_width(port);
}

bool ll_codec_has_llrs(const ll_codec *codec) {
    return !codec->gives_symbols && codec->partial.last->n_outputs > OUTPUT_LLRS;
}

bool ll_codec_is_asked_for_llrs(const ll_codec *codec) {
    return codec->is_asked_for_llrs && ll_codec_has_llrs(codec);
}

void ll_codec_seek(ll_codec *codec, uint64_t frame) {
    codec->partial.first_frame = frame;
}

const ll_statistic_form *ll_codec_statistic(const ll_codec *codec, size_t index,
                                            const char **stage) {
    const ll_variant *variant = codec->partial.variant;
    if (index >= variant->n_records) {
        return NULL;
    }
    const ll_stage *owner = variant->link->chain.stages[variant->records[index].stage];
    *stage = owner->id ? owner->id : owner->kind;
    return &variant->records[index].counter;
}

void ll_codec_bind_statistics(ll_codec *codec, int64_t *values) {
    codec->partial.records = values;
}

static ll_status process(ll_codec *codec, const void *input, size_t n_frames, uint8_t *bits,
                         float *llrs, ll_error *error) {
    if (codec->gives_symbols) {
        ll_refuse(error, LL_NOWHERE, "this codec gives symbols\ncall ll_codec_modulate");
        return LL_BAD_INPUT;
    }
    codec->partial.inputs[0] = input;
    codec->partial.outputs[OUTPUT_BITS] = bits;
    codec->partial.outputs[OUTPUT_LLRS] = llrs;
    return ll_partial_run(&codec->partial, n_frames, error) ? LL_OK : error->status;
}

ll_status ll_codec_process(ll_codec *codec, const void *input, size_t n_frames, uint8_t *output,
                           ll_error *error) {
    return process(codec, input, n_frames, output, NULL, error);
}

ll_status ll_codec_process_soft(ll_codec *codec, const float *input, size_t n_frames, float *output,
                                ll_error *error) {
    if (!ll_codec_has_llrs(codec)) {
        ll_refuse(error, codec->partial.variant->link->chain.place,
                  "the last stage gives bits, not LLRs\nchoose a decoder with soft output, and "
                  "give it \"output: llrs\"; \"linkloom check\" shows what each stage gives");
        return LL_BAD_INPUT;
    }
    return process(codec, input, n_frames, NULL, output, error);
}

ll_status ll_codec_modulate(ll_codec *codec, const uint8_t *bits, size_t n_frames, float *symbols,
                            ll_error *error) {
    if (!codec->gives_symbols) {
        ll_refuse(error, LL_NOWHERE, "this codec gives no symbols\nopen it with LL_MODULATE");
        return LL_BAD_INPUT;
    }
    codec->partial.inputs[0] = bits;
    codec->partial.outputs[ll_data_output(codec->partial.last)->index] = symbols;
    return ll_partial_run(&codec->partial, n_frames, error) ? LL_OK : error->status;
}

void ll_codec_close(ll_codec *codec) {
    if (codec) {
        ll_partial_close(&codec->partial);
        ll_arena_free(&codec->arena);
    }
}
