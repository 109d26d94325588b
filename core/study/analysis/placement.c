#include "study/analysis/analysis.h"

static bool can_replace(const ll_component *analysis, const ll_stage *stage) {
    bool found = false;
    for (const char *const *id = analysis->replaces; id && *id; id++) {
        found |= ll_same_name(*id, stage->component->undoes) ||
                 (stage->partner && ll_same_name(*id, stage->component->offers));
    }
    return found;
}

bool ll_studies_whole_link(const ll_component *component) {
    return component->role == LL_ROLE_ANALYSIS && component->replaces &&
           ll_same_name(component->replaces[0], LL_SINKS_ID);
}

static bool place_at_end(ll_experiment *experiment, const ll_component *analysis, ll_link *link) {
    ll_chain *chain = &link->chain;
    while (chain->n_stages && chain->stages[chain->n_stages - 1]->component->role == LL_ROLE_SINK) {
        chain->n_stages--;
    }
    ll_stage **stages = LL_NEW(&experiment->arena, ll_stage *, chain->n_stages + 1);
    memcpy((void *)stages, (void *)chain->stages, chain->n_stages * sizeof(ll_stage *));
    ll_stage *stage = stages[chain->n_stages++] = LL_NEW(&experiment->arena, ll_stage, 1);
    *stage = (ll_stage){.kind = analysis->kind,
                        .place = chain->place,
                        .component = analysis,
                        .values = ll_check_analysis(&experiment->reading, link->root, analysis)};
    chain->stages = stages;
    return stage->values != NULL;
}

static bool is_followed_by(const ll_stage *stage, const ll_component *analysis) {
    bool found = false;
    for (const char *const *kind = analysis->follows; kind && *kind; kind++) {
        found |= ll_same_name(*kind, stage->kind);
    }
    return found;
}

/* The chain ends with a loop of passes, whose own stage is at `end`. */
static bool place_in_loop(ll_experiment *experiment, const ll_component *analysis, ll_link *link,
                          size_t end) {
    ll_chain *chain = &link->chain;
    ll_stage *own = chain->stages[end];
    ll_loop *loop = (ll_loop *)own->loop; /* only this chain has it */
    size_t at = end;
    while (chain->stages[at - 1]->loop && !is_followed_by(chain->stages[at - 1], analysis)) {
        at--;
    }
    if (!chain->stages[at - 1]->loop) {
        return ll_refuse(experiment->reading.error, own->place,
                         "the loop has no %s, after which \"%s\" could study it\nleave the loop "
                         "out with --set %s=none",
                         analysis->follows ? analysis->follows[0] : "stage", analysis->type,
                         own->component->type);
    }
    ll_component *as_receiver = LL_NEW(&experiment->arena, ll_component, 1);
    *as_receiver = *analysis;
    as_receiver->role = LL_ROLE_RECEIVE;
    ll_stage *stage = LL_NEW(&experiment->arena, ll_stage, 1);
    *stage = (ll_stage){.kind = analysis->kind,
                        .place = own->place,
                        .component = as_receiver,
                        .partner = chain->stages[at - 1]->partner,
                        .values = ll_check_analysis(&experiment->reading, link->root, as_receiver),
                        .request = &own->values->value,
                        .loop = loop};
    own->component = as_receiver;
    own->values = stage->values;
    loop->n_turns++;
    ll_stage **stages = LL_NEW(&experiment->arena, ll_stage *, end + 2);
    for (size_t i = 0; i <= end; i++) {
        stages[i + (i >= at)] = chain->stages[i];
    }
    stages[at] = stage;
    chain->stages = stages;
    chain->n_stages = end + 2;
    return stage->values != NULL;
}

size_t ll_analysis_stage(const ll_chain *chain) {
    size_t index = 0;
    while (!ll_same_name(chain->stages[index]->kind, LL_KIND_ANALYSIS)) {
        index++;
    }
    return index;
}

bool ll_place_analysis(ll_experiment *experiment, const ll_component *analysis, ll_link *link) {
    experiment->is_analysis = true;
    ll_chain *chain = &link->chain;
    const ll_loop *transmissions = chain->n_stages > 1 ? chain->stages[1]->loop : NULL;
    if (transmissions) {
        return ll_refuse(
            experiment->reading.error, transmissions->end->place,
            "\"%s\" knows nothing of retransmissions\nleave them out with --set %s=none",
            analysis->type, transmissions->end->component->type);
    }
    if (ll_studies_whole_link(analysis)) {
        return place_at_end(experiment, analysis, link);
    }
    for (size_t i = 0; analysis->way_back && i < chain->n_stages; i++) {
        if (chain->stages[i]->loop && chain->stages[i]->loop->end == chain->stages[i]) {
            return place_in_loop(experiment, analysis, link, i);
        }
    }
    ll_drop_loops(chain);
    size_t index = 0;
    while (index < chain->n_stages && !can_replace(analysis, chain->stages[index])) {
        index++;
    }
    if (index == chain->n_stages) {
        return ll_refuse(
            experiment->reading.error, chain->place,
            "the chain has no code that \"%s\" can study\nit gives: %s. Of a code that is "
            "made of others, give it the inner one alone",
            analysis->type, analysis->summary);
    }
    const ll_stage *replaced = chain->stages[index];
    ll_component *as_receiver = LL_NEW(&experiment->arena, ll_component, 1);
    *as_receiver = *analysis;
    as_receiver->undoes = replaced->component->undoes;
    const ll_checked *values = ll_check_analysis(&experiment->reading, link->root, as_receiver);
    ll_stage *stage = LL_NEW(&experiment->arena, ll_stage, 1);
    *stage = (ll_stage){.kind = analysis->kind,
                        .place = replaced->place,
                        .component = as_receiver,
                        .partner = replaced->partner,
                        .values = values,
                        .request = &replaced->values->value};
    chain->stages[index] = stage;
    chain->n_stages = index + 1;
    return values != NULL;
}

ll_experiment *ll_wire_analysis(const ll_context *context, const ll_pipeline *pipeline,
                                const ll_component *analysis, ll_error *error) {
    ll_experiment *experiment = ll_experiment_new(context, pipeline->path, error);
    const ll_description *description = &experiment->description;
    bool ok = ll_describe(&experiment->reading, pipeline, &experiment->description);
    bool has_place = false;
    for (size_t i = 0; ok && i < description->n_links; i++) {
        ll_link *link = &description->links[i];
        if (ll_place_analysis(experiment, analysis, link)) {
            has_place = true;
        } else {
            link->unfit = memcpy(LL_NEW(&experiment->arena, ll_error, 1), error, sizeof *error);
        }
    }
    if (ok && !has_place) {
        *error = *description->links[0].unfit;
    }
    if (has_place && ll_wire_described(experiment)) {
        return experiment;
    }
    ll_experiment_free(experiment);
    return NULL;
}

static bool configure_last(ll_experiment *experiment, const ll_variant *wired) {
    ll_link *link = experiment->description.links;
    const size_t last = link->chain.n_stages - 1;
    const ll_instance **instances = LL_NEW(&experiment->arena, const ll_instance *, last + 1);
    memcpy((void *)instances, (const void *)wired->instances, last * sizeof(ll_instance *));
    /* A stage is entered among the offspring of the one before it, so that one is a copy. */
    ll_instance *previous = LL_NEW(&experiment->arena, ll_instance, 1);
    *previous = *instances[last - 1];
    previous->offspring = LL_NEW(&experiment->arena, ll_offspring, 1);
    instances[last - 1] = previous;
    experiment->variants = LL_NEW(&experiment->arena, ll_variant, 1);
    *experiment->variants =
        (ll_variant){.link = link, .instances = instances, .energy = wired->energy};
    instances[last] = ll_instantiate(experiment, experiment->variants, last);
    return instances[last] != NULL;
}

ll_experiment *ll_wire_analysis_after(const ll_experiment *wired, size_t variant,
                                      const ll_component *analysis, ll_error *error) {
    ll_experiment *experiment =
        ll_experiment_new(wired->reading.context, wired->reading.path, error);
    ll_link *link = experiment->description.links = LL_NEW(&experiment->arena, ll_link, 1);
    experiment->description.n_links = 1;
    *link = wired->description.links[variant];
    if (ll_place_analysis(experiment, analysis, link) &&
        configure_last(experiment, &wired->variants[variant])) {
        return experiment;
    }
    ll_experiment_free(experiment);
    return NULL;
}
