#include "study/analysis/analysis.h"

static bool can_replace(const ll_component *analysis, const ll_stage *stage) {
    bool found = false;
    for (const char *const *id = analysis->replaces; id && *id; id++) {
        found |= ll_same_name(*id, stage->component->undoes) ||
                 (stage->partner && ll_same_name(*id, stage->component->offers));
    }
    return found;
}

bool ll_place_analysis(ll_experiment *experiment, const ll_component *analysis, ll_link *link) {
    experiment->is_analysis = true;
    ll_chain *chain = &link->chain;
    size_t index = 0;
    while (index < chain->n_stages && !can_replace(analysis, chain->stages[index])) {
        index++;
    }
    if (index == chain->n_stages) {
        return ll_refuse(experiment->reading.error, chain->place,
                         "the chain has no code that \"%s\" can study\nit gives: %s",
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
    for (size_t i = 0; ok && i < description->n_links; i++) {
        ok = ll_place_analysis(experiment, analysis, &description->links[i]);
        if (!ok) {
            ll_blame_variant(description, &description->links[i], error);
        }
    }
    if (ok && ll_wire_described(experiment)) {
        return experiment;
    }
    ll_experiment_free(experiment);
    return NULL;
}
