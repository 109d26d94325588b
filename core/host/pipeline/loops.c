/* The top-level keys "iterate" and "harq": which stages each loop takes in. All of it comes from
 * the descriptors; the wiring finds out whether the way back is whole. */
#include "host/pipeline/steps.h"

static const char passes_key[] = "iterate";
static const char transmissions_key[] = "harq";

/* NULL if the pipeline has no such loop. Its key is known only if its plugin is there. */
static const ll_node *settings_of(const ll_node *root, const char *key) {
    const ll_node *settings = ll_node_get(root, key);
    return settings && !ll_same_name(settings->text, "none") ? settings : NULL;
}

static ll_stage *insert_stage(const ll_reading *reading, ll_chain *chain, size_t index,
                              const ll_component *component, ll_place place) {
    ll_stage *stage = LL_NEW(reading->arena, ll_stage, 1);
    *stage = (ll_stage){.kind = component->kind,
                        .place = place,
                        .mapping = ll_node_new(reading->arena, LL_MAPPING, place),
                        .component = component,
                        .serves_loop = true};
    LL_APPEND(reading->arena, ll_stage *, chain->stages, chain->n_stages, stage);
    for (size_t i = chain->n_stages - 1; i > index; i--) {
        chain->stages[i] = chain->stages[i - 1];
    }
    return chain->stages[index] = stage;
}

static size_t first_sink(const ll_chain *chain) {
    size_t index = 0;
    while (index < chain->n_stages && (!chain->stages[index]->component ||
                                       chain->stages[index]->component->role != LL_ROLE_SINK)) {
        index++;
    }
    return index;
}

bool ll_add_loop_receivers(const ll_reading *reading, const ll_node *root, ll_chain *chain) {
    const ll_node *settings = settings_of(root, transmissions_key);
    if (!settings || ll_node_get(settings, "rv")) {
        return true;
    }
    const ll_component *loop = ll_lookup_top_level(reading->context, transmissions_key);
    for (const char *const *pair = loop->receivers; pair && *pair; pair++) {
        const ll_component *receiver = ll_lookup_pair(reading->context, *pair);
        if (!receiver) {
            return ll_refuse(reading->error, settings->place,
                             "%s needs the plugin \"%s\"\ninstall it", transmissions_key, *pair);
        }
        insert_stage(reading, chain, first_sink(chain), receiver, settings->place)->implied = true;
    }
    return true;
}

/* The loop takes in the stages from `first` up to `end`, where its own stage goes. */
static ll_loop *enclose(const ll_reading *reading, ll_chain *chain, const ll_checked *values,
                        size_t first, size_t end) {
    ll_loop *loop = LL_NEW(reading->arena, ll_loop, 1);
    ll_stage *own = insert_stage(reading, chain, end, values->component, values->place);
    own->values = values;
    *loop =
        (ll_loop){.outer = chain->stages[first]->loop, .first = chain->stages[first], .end = own};
    own->ordinal = loop->outer != NULL;
    for (size_t i = first; i <= end; i++) {
        chain->stages[i]->loop = loop;
    }
    return loop;
}

/* ---- Transmissions ---- */

static bool read_redundancy_versions(const ll_reading *reading, const ll_chain *chain,
                                     const ll_value *list, ll_loop *loop) {
    size_t n_followers = 0;
    for (size_t i = 0; i < chain->n_stages; i++) {
        n_followers += (chain->stages[i]->component->traits & LL_FOLLOWS_RV) != 0;
    }
    if (n_followers != 1) {
        return ll_refuse(reading->error, ll_checked_of(list)->place,
                         "%s stage of the chain has redundancy versions\nleave \"rv\" out to send "
                         "the same bits again, or use one stage that matches a code to a rate",
                         n_followers ? "more than one" : "no");
    }
    int *versions = LL_NEW(reading->arena, int, loop->n_turns);
    for (size_t i = 0; i < loop->n_turns; i++) {
        versions[i] = (int)list->items[i % list->n_items]->integer;
    }
    loop->redundancy_versions = versions;
    return true;
}

static bool close_transmissions(const ll_reading *reading, const ll_checked *values,
                                ll_chain *chain) {
    const ll_value *versions = ll_member(&values->value, "rv");
    ll_loop *loop = enclose(reading, chain, values, 1, first_sink(chain));
    loop->n_turns = (size_t)ll_member(&values->value, "transmissions")->integer;
    return !versions->present || read_redundancy_versions(reading, chain, versions, loop);
}

/* ---- Passes ---- */

/* The receive stage that has this id, or else the first of this kind. 0 if refused. */
static size_t find_named(const ll_reading *reading, const ll_chain *chain, const ll_value *name) {
    ll_guess guess = ll_guess_start(reading->arena, name->text);
    size_t found = 0;
    for (size_t i = chain->n_stages; i-- > 0;) {
        const ll_stage *stage = chain->stages[i];
        if (stage->component->role != LL_ROLE_RECEIVE || stage->serves_loop) {
            continue;
        }
        if (ll_same_name(stage->id, name->text)) {
            return i;
        }
        found = ll_same_name(stage->kind, name->text) ? i : found;
        ll_guess_consider(&guess, stage->id ? stage->id : stage->kind);
    }
    if (!found) {
        ll_refuse(reading->error, ll_checked_of(name)->place,
                  "the chain has no receive stage \"%s\"\n%s", name->text,
                  ll_guess_hint(&guess, "stages"));
    }
    return found;
}

/* "a, b or c": the installed components with the trait, of this kind or of any. */
static const char *those_with(const ll_reading *reading, uint32_t trait, const char *kind) {
    const char *names = NULL;
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(reading->context, i)); i++) {
        if ((component->traits & trait) && (!kind || ll_same_name(component->kind, kind))) {
            names = ll_join(reading->arena, names, ", ",
                            ll_format(reading->arena, "%s: %s", component->kind, component->type));
        }
    }
    return names;
}

static size_t refuse_end(const ll_reading *reading, ll_place place, const ll_stage *stage,
                         uint32_t trait) {
    const char *lack = trait == LL_TAKES_PRIORS ? "priors" : "extrinsics";
    const char *verb = trait == LL_TAKES_PRIORS ? "takes" : "gives";
    const char *rivals = stage ? those_with(reading, trait, stage->kind) : NULL;
    rivals = rivals ? rivals : those_with(reading, trait, NULL);
    ll_refuse(reading->error, place, "the loop cannot close: %s\nthese do: %s",
              stage ? ll_format(reading->arena, "the %s %s no %s",
                                ll_stage_in_words(reading, stage), verb, lack)
                    : ll_format(reading->arena, "no stage %s %s", verb, lack),
              rivals ? rivals : "none that is installed");
    return 0;
}

/* A decoder with a way back, as of a repetition code, ends the loop only if no other follows. */
static size_t find_decoder(const ll_reading *reading, const ll_chain *chain,
                           const ll_checked *values) {
    const ll_value *name = ll_member(&values->value, "to");
    size_t found = name->present ? find_named(reading, chain, name) : 0;
    if (name->present) {
        return !found || (chain->stages[found]->component->traits & LL_GIVES_EXTRINSIC)
                   ? found
                   : refuse_end(reading, values->place, chain->stages[found], LL_GIVES_EXTRINSIC);
    }
    const ll_stage *obstacle = NULL;
    for (size_t i = 0; i < chain->n_stages; i++) {
        const ll_stage *stage = chain->stages[i];
        const bool can_pass_back = stage->component->way_back != NULL;
        if (stage->component->traits & LL_GIVES_EXTRINSIC) {
            found = i;
            if (!can_pass_back) {
                break;
            }
        } else if (!can_pass_back && stage->partner && !stage->serves_loop &&
                   stage->partner->component->role == LL_ROLE_TRANSMIT) {
            obstacle = stage;
        }
    }
    return found ? found : refuse_end(reading, values->place, obstacle, LL_GIVES_EXTRINSIC);
}

static size_t find_start(const ll_reading *reading, const ll_chain *chain, const ll_checked *values,
                         size_t decoder) {
    const ll_value *name = ll_member(&values->value, "from");
    const ll_stage *candidate = NULL;
    size_t found = name->present ? find_named(reading, chain, name) : 0;
    if (name->present && found >= decoder) {
        ll_refuse(reading->error, ll_checked_of(name)->place,
                  "the %s does not come before the %s\n\"from\" names the loop's first stage, and "
                  "\"to\" its decoder",
                  ll_stage_in_words(reading, chain->stages[found]),
                  ll_stage_in_words(reading, chain->stages[decoder]));
        return 0;
    }
    if (name->present) {
        return !found || (chain->stages[found]->component->traits & LL_TAKES_PRIORS)
                   ? found
                   : refuse_end(reading, values->place, chain->stages[found], LL_TAKES_PRIORS);
    }
    for (size_t i = decoder; i-- > 0 && chain->stages[i]->component->role == LL_ROLE_RECEIVE;) {
        const ll_stage *stage = chain->stages[i];
        found = stage->component->traits & LL_TAKES_PRIORS ? i : found;
        candidate = those_with(reading, LL_TAKES_PRIORS, stage->kind) ? stage : candidate;
    }
    return found ? found : refuse_end(reading, values->place, candidate, LL_TAKES_PRIORS);
}

static bool close_passes(const ll_reading *reading, const ll_checked *values, ll_chain *chain) {
    const size_t decoder = find_decoder(reading, chain, values);
    const size_t first = decoder ? find_start(reading, chain, values, decoder) : 0;
    if (!first) {
        return false;
    }
    ll_loop *loop = enclose(reading, chain, values, first, decoder + 1);
    loop->decoder = chain->stages[decoder];
    loop->n_turns = (size_t)ll_member(&values->value, "passes")->integer;
    /* So it knows the bits that the decoder is to find. */
    chain->stages[decoder + 1]->partner = loop->decoder->partner;
    return true;
}

bool ll_close_loops(const ll_reading *reading, const ll_node *root, ll_chain *chain) {
    const char *const keys[] = {transmissions_key, passes_key};
    for (size_t i = 0; i < LL_COUNT(keys); i++) {
        if (!settings_of(root, keys[i])) {
            continue;
        }
        const ll_checked *values =
            ll_check_analysis(reading, root, ll_lookup(reading->context, LL_KIND_LOOP, keys[i]));
        if (!values ||
            !(keys[i] == passes_key ? close_passes : close_transmissions)(reading, values, chain)) {
            return false;
        }
    }
    return true;
}

void ll_drop_loops(ll_chain *chain) {
    size_t n_kept = 0;
    for (size_t i = 0; i < chain->n_stages; i++) {
        chain->stages[i]->loop = NULL;
        if (!chain->stages[i]->serves_loop) {
            chain->stages[n_kept++] = chain->stages[i];
        }
    }
    chain->n_stages = n_kept;
}
