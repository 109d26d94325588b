#include "host/random/random.h"
#include "host/random/steering.h"
#include "host/wiring/wiring.h"

#include <math.h>

static ll_status fail_in_worker(ll_worker *worker, const char *format, ...) LL_PRINTF(2);

static ll_status fail_in_worker(ll_worker *worker, const char *format, ...) {
    ll_hosted_worker *hosted = (ll_hosted_worker *)worker;
    va_list arguments;
    va_start(arguments, format);
    ll_error_set(hosted->error, LL_FAILED, LL_NOWHERE, format, arguments);
    va_end(arguments);
    hosted->gave_reason = true;
    return LL_FAILED;
}

ll_experiment *ll_experiment_new(const ll_context *context, const char *path, ll_error *error) {
    ll_arena arena = {0};
    ll_experiment *experiment = LL_NEW(&arena, ll_experiment, 1);
    experiment->arena = arena;
    experiment->reading =
        (ll_reading){&experiment->arena, context, path, error, &experiment->warnings};
    experiment->host = (ll_host){.size = sizeof(ll_host),
                                 .isa = context->isa,
                                 .fail = fail_in_worker,
                                 .derive = ll_stream_derive,
                                 .draw_lanes = ll_serve_lanes,
                                 .draw_frame = ll_serve_frame,
                                 .add_part = ll_add_part};
    ll_host_fill_configure(&experiment->host);
    return experiment;
}

static void discard_plans(ll_experiment *experiment) {
    while (experiment->n_cleanups) {
        const ll_cleanup *cleanup = &experiment->cleanups[--experiment->n_cleanups];
        cleanup->destroy(cleanup->plan);
    }
    experiment->sources = (ll_offspring){0};
    experiment->n_instances = experiment->n_nodes = experiment->n_slots = experiment->n_steps = 0;
    experiment->n_all_nodes = 0;
    experiment->n_commit_stages = experiment->n_file_uses = experiment->record_width = 0;
    experiment->least_thread_bytes = experiment->scratch_bytes = experiment->frame_copy_bytes = 0;
    ll_arena_free(&experiment->plan_arena);
}

bool ll_configure_chain(ll_experiment *experiment, ll_variant *variant) {
    const size_t n_stages = variant->link->chain.n_stages;
    variant->instances = LL_NEW(&experiment->plan_arena, const ll_instance *, n_stages);
    for (size_t i = 0; i < n_stages; i++) {
        variant->instances[i] = ll_instantiate(experiment, variant, i);
        if (!variant->instances[i]) {
            return false;
        }
    }
    return true;
}

static bool check_has_channel(const ll_experiment *experiment, const ll_chain *chain) {
    for (size_t i = 0; i < chain->n_stages; i++) {
        if (chain->stages[i]->component->role == LL_ROLE_CHANNEL) {
            return true;
        }
    }
    return ll_refuse(experiment->reading.error, chain->place,
                     "the chain has no channel\nadd one after the transmit stages; \"linkloom "
                     "list channel\" shows them");
}

static bool check_has_points(const ll_experiment *experiment, const ll_variant *variant) {
    static const double no_noise_level = NAN;
    ll_link *link = variant->link;
    if (link->info.points_are_searched) {
        return true;
    }
    for (size_t i = 0; !link->info.n_points && i < link->chain.n_stages; i++) {
        const ll_component *component = link->chain.stages[i]->component;
        if (ll_needs_noise_level(variant->instances[i])) {
            return ll_refuse(experiment->reading.error, link->points_place,
                             "the %s needs a noise level\nadd a key like \"ebn0_db: [0, 1, 2]\" or "
                             "\"ebn0_db: auto\"",
                             ll_component_in_words(experiment->reading.arena, component));
        }
    }
    if (!link->info.n_points) {
        link->info.n_points = 1;
        link->info.points_db = &no_noise_level;
    }
    return true;
}

static bool configure_variants(ll_experiment *experiment) {
    const ll_description *description = &experiment->description;
    experiment->variants = LL_NEW(&experiment->plan_arena, ll_variant, description->n_links);
    for (size_t i = 0; i < description->n_links; i++) {
        ll_variant *variant = &experiment->variants[i];
        ll_link *link = variant->link = &description->links[i];
        if (!check_has_channel(experiment, &link->chain) ||
            !ll_configure_chain(experiment, variant) ||
            !(experiment->is_analysis ||
              ll_check_all_read(experiment, variant->instances[link->chain.n_stages - 1])) ||
            !check_has_points(experiment, variant)) {
            ll_blame_variant(description, link, experiment->reading.error);
            return false;
        }
    }
    return true;
}

/* True if an early stage was told less than a later one proposed. Levels only rise. */
static bool agreements_changed(const ll_experiment *experiment) {
    bool changed = false;
    for (size_t i = 0; i < experiment->n_topics; i++) {
        ll_topic *topic = &experiment->topics[i];
        changed |= topic->first_answer < topic->highest;
        topic->first_answer = topic->highest;
    }
    return changed;
}

static const ll_stage_info *describe_stage(ll_experiment *experiment, const ll_variant *variant,
                                           size_t index) {
    const ll_instance *instance = variant->instances[index];
    const ll_stage *stage = variant->link->chain.stages[index];
    const ll_port **outputs = LL_NEW(&experiment->arena, const ll_port *, instance->n_outputs);
    for (size_t i = 0; i < instance->n_outputs; i++) {
        outputs[i] = &instance->outputs[i].port;
    }
    ll_stage_info *info = LL_NEW(&experiment->arena, ll_stage_info, 1);
    *info = (ll_stage_info){.component = instance->component,
                            .id = stage->id,
                            .parameters = instance->parameters,
                            .notes = instance->notes,
                            .implied = stage->implied,
                            .shared_with = variant->nodes[index]->first_variant,
                            .n_outputs = instance->n_outputs,
                            .outputs = outputs};
    return info;
}

/* Points would then differ by chance alone. */
static void warn_if_points_are_idle(const ll_experiment *experiment) {
    for (size_t i = 0; i < experiment->n_instances; i++) {
        if (ll_needs_noise_level(experiment->instances[i])) {
            return;
        }
    }
    const ll_link *link = experiment->description.links;
    if (!isnan(link->info.points_db[0])) {
        ll_warn(experiment->reading.context, link->points_place,
                "no stage of the chain depends on the noise level\nleave this key out");
    }
}

static bool add_variant(ll_experiment *experiment, ll_variant *variant) {
    ll_link *link = variant->link;
    ll_settle_energy(variant);
    ll_warn_if_data_matter(experiment, variant);
    if (link->info.points_are_searched && !ll_set_coarse_points(experiment, variant)) {
        return false;
    }
    for (size_t i = 0; i < link->info.n_points; i++) {
        if (!ll_check_point(experiment, variant, link->info.points_db[i],
                            experiment->reading.error)) {
            return false;
        }
    }
    ll_add_nodes(experiment, variant);
    const ll_stage_info **stages =
        LL_NEW(&experiment->arena, const ll_stage_info *, link->chain.n_stages);
    for (size_t i = 0; i < link->chain.n_stages; i++) {
        stages[i] = describe_stage(experiment, variant, i);
    }
    link->info.n_stages = link->chain.n_stages;
    link->info.stages = stages;
    return variant->bit_errors || experiment->is_analysis ||
           ll_refuse(experiment->reading.error, link->chain.place,
                     "no sink of the chain counts bit errors\n\"linkloom list sink\" shows those "
                     "that are installed");
}

static bool wire(ll_experiment *experiment) {
    ll_description *description = &experiment->description;
    const ll_error before = *experiment->reading.error;
    bool ok = false;
    do { /* a refusal may come of what a stage was told too early */
        *experiment->reading.error = before;
        discard_plans(experiment);
        ok = configure_variants(experiment);
    } while (agreements_changed(experiment));
    if (!ok) {
        return false;
    }
    const ll_variant_info **infos =
        LL_NEW(&experiment->arena, const ll_variant_info *, description->n_links);
    description->info.variants = infos;
    for (size_t i = 0; i < description->n_links; i++) {
        infos[i] = &description->links[i].info;
        if (!add_variant(experiment, &experiment->variants[i])) {
            ll_blame_variant(description, &description->links[i], experiment->reading.error);
            return false;
        }
    }
    ll_schedule(experiment);
    return ll_plan_memory(experiment) && ll_plan_files(experiment);
}

bool ll_rehearse(ll_experiment *experiment) {
    experiment->is_rehearsal = true;
    return wire(experiment);
}

static bool make_up_for_postponed(ll_experiment *experiment) {
    const bool has_postponed = ll_has_postponed(experiment);
    experiment->is_rehearsal = false;
    return !has_postponed || wire(experiment);
}

bool ll_wire_described(ll_experiment *experiment) {
    return ll_rehearse(experiment) && make_up_for_postponed(experiment);
}

bool ll_forgo_shortcuts(ll_experiment *experiment, ll_error *error) {
    const ll_pipeline *pipeline = experiment->pipeline;
    experiment->pipeline = NULL; /* for as long as it has no plans */
    experiment->reading.error = error;
    experiment->allows_shortcuts = false;
    experiment->forgone_plans = experiment->plan_arena;
    experiment->plan_arena = (ll_arena){0};
    if (!wire(experiment)) {
        return false;
    }
    experiment->pipeline = pipeline;
    return true;
}

bool ll_wire_pipeline(ll_experiment *experiment, const ll_pipeline *pipeline) {
    experiment->pipeline = pipeline;
    experiment->allows_shortcuts = true;
    const bool ok = ll_describe(&experiment->reading, pipeline, &experiment->description) &&
                    ll_wire_described(experiment);
    if (ok) {
        warn_if_points_are_idle(experiment);
    }
    return ok;
}

ll_experiment *ll_experiment_wire(const ll_context *context, const ll_pipeline *pipeline,
                                  ll_error *error) {
    ll_experiment *volatile experiment = NULL;
    LL_IF_MEMORY_RUNS_OUT(error) {
        ll_experiment_free(experiment);
        return NULL;
    }
    experiment = ll_experiment_new(context, pipeline->path, error);
    if (ll_wire_pipeline(experiment, pipeline)) {
        return experiment;
    }
    ll_experiment_free(experiment);
    return NULL;
}

ll_link *ll_link_labelled(ll_experiment *experiment, const char *label) {
    const ll_description *description = &experiment->description;
    ll_guess guess = ll_guess_start(&experiment->arena, label ? label : "");
    for (size_t i = 0; i < description->n_links; i++) {
        if (!label || ll_same_name(label, description->links[i].info.label)) {
            return &description->links[i];
        }
        ll_guess_consider(&guess, description->links[i].info.label);
    }
    ll_refuse(experiment->reading.error, (ll_place){experiment->reading.path, 0, 0},
              "there is no variant \"%s\"\n%s", label, ll_guess_hint(&guess, "variants"));
    return NULL;
}

bool ll_check_has_plans(const ll_experiment *experiment, ll_error *error) {
    return experiment->pipeline ||
           ll_refuse(error, LL_NOWHERE,
                     "the experiment of saved results cannot be run\nwire their pipeline afresh");
}

const ll_experiment_info *ll_experiment_describe(const ll_experiment *experiment) {
    return &experiment->description.info;
}

void ll_experiment_free(ll_experiment *experiment) {
    if (experiment) {
        discard_plans(experiment);
        ll_arena_free(&experiment->forgone_plans);
        ll_arena_free(&experiment->arena);
    }
}
