#include "host/wiring/wiring.h"
#include "support/support.h"

static const char *const isa_names[] = {NULL, "c", "sse4", "avx2", "avx512", "neon"};
static ll_context *contexts[LL_COUNT(isa_names)];
static size_t isa;
static size_t n_added;
static const ll_component *added[32];

void *kept(void *object) {
    void **holder = test_memory(1, sizeof object);
    return *holder = object;
}

void fail_on(bool failed, const ll_error *error) {
    ck_assert_msg(!failed, "%s:%zu:%zu: %s (%s)", error->file, error->line, error->column,
                  error->cause, error->hint);
}

const char *const *usable_isas(void) {
    const char **usable = test_memory(LL_COUNT(isa_names), sizeof *usable);
    size_t count = 0;
    for (size_t i = 1; i < LL_COUNT(isa_names); i++) {
        ll_isa chosen = LL_ISA_C;
        ll_error error;
        if (ll_isa_choose(isa_names[i], &chosen, &error)) {
            usable[count++] = isa_names[i];
        }
    }
    return usable;
}

void use_isa(const char *name) {
    for (isa = name != NULL; name && strcmp(name, isa_names[isa]) != 0; isa++) {
        ck_assert_uint_lt(isa + 1, LL_COUNT(isa_names));
    }
}

void add_component(const ll_component *component) {
    ck_assert_uint_lt(n_added + 1, LL_COUNT(added));
    added[n_added++] = component;
    memset(contexts, 0, sizeof contexts);
}

static void adopt_components(ll_context *context, const ll_component *const *components) {
    for (; *components; components++) {
        ll_error error = {0};
        const ll_entry entry = {
            .component = ll_descriptor_adopt(&context->arena, *components, &error), .file = "test"};
        fail_on(!entry.component, &error);
        LL_APPEND(&context->arena, ll_entry, context->entries, context->n_entries, entry);
    }
    ll_inherit_parameters(context);
}

ll_context *test_context(void) {
    if (!contexts[isa]) {
        ll_error error = {0};
        const ll_context_options options = {.size = sizeof options, .isa = isa_names[isa]};
        ll_context *context = contexts[isa] = kept(ll_context_open(&options, &error));
        fail_on(!context, &error);
        ck_assert_msg(!context->unloaded, "not loaded: %s", context->unloaded);
        adopt_components(context, tap_components);
        adopt_components(context, added);
    }
    return contexts[isa];
}

static const ll_experiment *try_to_wire(const char *yaml, ll_error *error) {
    const ll_pipeline *pipeline = kept(ll_pipeline_read_text(yaml, "test.yaml", error));
    return pipeline ? kept(ll_experiment_wire(test_context(), pipeline, error)) : NULL;
}

const ll_experiment *wire_link(const char *yaml) {
    ll_error error = {0};
    const ll_experiment *experiment = try_to_wire(yaml, &error);
    fail_on(!experiment, &error);
    return experiment;
}

const ll_error *assert_refused(const char *yaml, const char *words) {
    ll_error *error = test_memory(1, sizeof *error);
    ck_assert_msg(!try_to_wire(yaml, error), "accepted: %.2000s", yaml);
    fail_on(error->status != LL_BAD_INPUT, error);
    ck_assert_msg(strstr(error->cause, words) || strstr(error->hint, words),
                  "\"%s\" is not in: %s (%s)", words, error->cause, error->hint);
    return error;
}

static void note_warning(void *user, const ll_error *warning) {
    const char **all = user;
    *all = text_of("%s%s (%s)\n", *all, warning->cause, warning->hint);
}

const char *warnings_on(const char *yaml) {
    const char *all = "";
    ll_context_options *options = &test_context()->options;
    options->warn = note_warning;
    options->user = (void *)&all;
    (void)wire_link(yaml);
    options->warn = NULL;
    options->user = NULL;
    return all;
}

static const uint8_t *code_frames(const char *yaml, ll_direction direction, const void *input,
                                  size_t n_frames, size_t *length) {
    ll_error error = {0};
    ll_pipeline *pipeline = ll_pipeline_read_text(yaml, "test.yaml", &error);
    fail_on(!pipeline, &error);
    ll_codec *codec = ll_codec_open(test_context(), pipeline, NULL, direction, &error);
    fail_on(!codec, &error);
    *length = ll_codec_output_length(codec);
    uint8_t *output = test_memory(n_frames, *length);
    fail_on(ll_codec_process(codec, input, n_frames, output, &error) != LL_OK, &error);
    ll_codec_close(codec);
    ll_pipeline_free(pipeline);
    return output;
}

const uint8_t *encode_frames(const char *yaml, const uint8_t *bits, size_t n_frames,
                             size_t *length) {
    return code_frames(yaml, LL_ENCODE, bits, n_frames, length);
}

const uint8_t *decode_frames(const char *yaml, const float *llrs, size_t n_frames, size_t *length) {
    return code_frames(yaml, LL_DECODE, llrs, n_frames, length);
}

const void *nest_alone(const char *kind, const char *yaml, const char *id, const void *request,
                       ll_error *error) {
    ll_error *used = error ? error : test_memory(1, sizeof *used);
    ll_experiment *experiment = kept(ll_experiment_new(test_context(), "test.yaml", used));
    const void *extension = ll_nest_alone(experiment, kind, yaml, id, request);
    fail_on(!extension && !error, used);
    return extension;
}
