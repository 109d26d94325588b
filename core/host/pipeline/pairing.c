/* Who undoes whom. All of it comes from the descriptors. */
#include "host/pipeline/steps.h"

static bool check_name(const ll_reading *reading, const ll_stage *stage, const char *key) {
    const ll_node *node = ll_node_get(stage->mapping, key);
    if (node && (node->shape != LL_SCALAR || node->is_null)) {
        return ll_refuse(reading->error, node->place, "%s cannot be %s\nit takes a name", key,
                         ll_node_in_words(reading->arena, node));
    }
    return true;
}

bool ll_identify_stage(const ll_reading *reading, ll_stage *stage) {
    if (!check_name(reading, stage, "type") || !check_name(reading, stage, "id") ||
        !check_name(reading, stage, "for")) {
        return false;
    }
    const ll_node *type = ll_node_get(stage->mapping, "type");
    const ll_node *id = ll_node_get(stage->mapping, "id");
    stage->id = id ? id->text : NULL;
    stage->component = type ? ll_lookup(reading->context, stage->kind, type->text) : NULL;
    stage->is_vacant = type && !stage->component && ll_same_name(type->text, "none");
    return true;
}

typedef struct stage_list {
    size_t count;
    ll_stage **items;
} stage_list;

typedef struct pairing {
    const ll_reading *reading;
    const ll_chain *written;
    stage_list senders; /* source, transmit stages and channels */
    stage_list receivers;
    stage_list sinks;
} pairing;

static void add(const pairing *p, stage_list *list, ll_stage *stage) {
    LL_APPEND(p->reading->arena, ll_stage *, list->items, list->count, stage);
}

const char *ll_stage_in_words(const ll_reading *reading, const ll_stage *stage) {
    return stage->component ? ll_component_in_words(reading->arena, stage->component) : stage->kind;
}

/* The type that `sender` names for a receiver of this kind, or NULL. */
static const char *named_receiver(const ll_reading *reading, const ll_component *sender,
                                  const char *kind) {
    for (const char *const *entry = sender->receivers; entry && *entry; entry++) {
        const char *colon = strstr(*entry, ": ");
        if (ll_same_name(ll_format(reading->arena, "%.*s", (int)(colon - *entry), *entry), kind)) {
            return colon + 2;
        }
    }
    return NULL;
}

/* For a receiver that was written without a type. NULL if none of its kind undoes the sender. */
static const char *usual_receiver(const ll_reading *reading, const ll_component *sender,
                                  const char *kind) {
    const char *named = named_receiver(reading, sender, kind);
    const ll_component *usual = ll_lookup_default(reading->context, kind);
    return !named && usual && ll_same_name(usual->undoes, sender->offers) ? usual->type : named;
}

static bool can_undo(const ll_reading *reading, const ll_stage *receiver,
                     const ll_component *sender) {
    if (!sender) {
        return false;
    }
    return receiver->component ? ll_undoes(receiver->component, sender)
                               : usual_receiver(reading, sender, receiver->kind) != NULL;
}

bool ll_require_component(const ll_reading *reading, const ll_stage *stage) {
    if (stage->component) {
        return true;
    }
    const ll_node *type = ll_node_get(stage->mapping, "type");
    const bool kind_is_known = ll_lookup(reading->context, stage->kind, NULL) != NULL;
    ll_refuse_missing(reading->context, stage->kind, type ? type->text : NULL,
                      type && kind_is_known ? type->place : stage->place, reading->error);
    if (stage->implied && stage->partner && !stage->swapped) {
        ll_error_prefix(reading->error, ll_format(reading->arena, "the %s cannot be undone: ",
                                                  ll_stage_in_words(reading, stage->partner)));
    }
    return false;
}

bool ll_check_partner(const ll_reading *reading, const ll_stage *receiver) {
    const ll_stage *partner = receiver->partner;
    if (!partner || can_undo(reading, receiver, partner->component)) {
        return true;
    }
    return ll_refuse(reading->error, receiver->place,
                     "the %s cannot undo the %s\nits own %s is \"%s\"",
                     ll_stage_in_words(reading, receiver), ll_stage_in_words(reading, partner),
                     receiver->kind, named_receiver(reading, partner->component, receiver->kind));
}

static void give_type(const ll_reading *reading, ll_stage *stage, const char *type) {
    stage->mapping = ll_node_with(reading->arena, stage->mapping,
                                  ll_node_scalar(reading->arena, "type", stage->place),
                                  ll_node_scalar(reading->arena, type, stage->place));
    stage->component = ll_lookup(reading->context, stage->kind, type);
}

static ll_stage *implied_stage(const pairing *p, const char *kind, const char *type,
                               const ll_stage *partner) {
    const ll_place place = partner ? partner->place : p->written->place;
    ll_stage *stage = LL_NEW(p->reading->arena, ll_stage, 1);
    *stage = (ll_stage){.kind = kind,
                        .place = place,
                        .mapping = ll_node_new(p->reading->arena, LL_MAPPING, place),
                        .partner = partner,
                        .implied = true};
    give_type(p->reading, stage, type);
    return stage;
}

/* A receive stage without a type gets one from its partner, later. */
static bool find_role(const ll_reading *reading, ll_stage *stage, ll_role *role) {
    const ll_component *of_kind = ll_lookup(reading->context, stage->kind, NULL);
    if (of_kind && !ll_node_get(stage->mapping, "type")) {
        if (of_kind->role == LL_ROLE_RECEIVE && of_kind->undoes) {
            *role = LL_ROLE_RECEIVE;
            return true;
        }
        stage->component = ll_lookup_default(reading->context, stage->kind);
    }
    if (!stage->component) {
        return ll_require_component(reading, stage);
    }
    *role = stage->component->role;
    if (*role == LL_ROLE_ANALYSIS) {
        return ll_refuse(
            reading->error, stage->place, "the %s is no stage of a chain\nrun \"linkloom %s FILE\"",
            ll_component_in_words(reading->arena, stage->component), stage->component->type);
    }
    if (ll_is_written_at_top(stage->component)) {
        return ll_refuse(reading->error, stage->place,
                         "the %s is not written in the chain\nwrite \"%s: {...}\" beside \"chain\"",
                         ll_stage_in_words(reading, stage), stage->component->type);
    }
    if (*role == LL_ROLE_NESTED) {
        return ll_refuse(reading->error, stage->place,
                         "the %s is no stage of a chain\ngive it as a parameter of the stage that "
                         "uses it",
                         ll_stage_in_words(reading, stage));
    }
    return true;
}

static bool sort_by_role(pairing *p) {
    static const char order[] = "a chain is one source, then transmit stages, a channel, receive "
                                "stages and sinks";
    const ll_stage *previous = NULL;
    ll_role previous_role = LL_ROLE_SOURCE;
    for (size_t i = 0; i < p->written->n_stages; i++) {
        ll_stage *stage = p->written->stages[i];
        ll_role role = LL_ROLE_SOURCE;
        stage->written_at = i;
        if (stage->is_vacant) {
            continue;
        }
        if (!find_role(p->reading, stage, &role)) {
            return false;
        }
        if (!previous && role != LL_ROLE_SOURCE) {
            return ll_refuse(p->reading->error, stage->place,
                             "the chain starts with the %s, not with a source\n%s",
                             ll_stage_in_words(p->reading, stage), order);
        }
        if (previous && (role < previous_role || role == LL_ROLE_SOURCE)) {
            return ll_refuse(p->reading->error, stage->place, "the %s cannot follow the %s\n%s",
                             ll_stage_in_words(p->reading, stage),
                             ll_stage_in_words(p->reading, previous), order);
        }
        add(p,
            role == LL_ROLE_SINK      ? &p->sinks
            : role == LL_ROLE_RECEIVE ? &p->receivers
                                      : &p->senders,
            stage);
        previous = stage;
        previous_role = role;
    }
    return previous ||
           ll_refuse(p->reading->error, p->written->place, "the chain has no source\n%s", order);
}

static ll_stage *written_receiver(const pairing *p, const ll_stage *sender, const char *kind) {
    for (size_t i = 0; i < p->receivers.count; i++) {
        ll_stage *receiver = p->receivers.items[i];
        if (receiver->partner == sender && ll_same_name(receiver->kind, kind)) {
            return receiver;
        }
    }
    return NULL;
}

static bool is_candidate(const pairing *p, const ll_stage *receiver, const ll_stage *sender) {
    const ll_node *wanted = ll_node_get(receiver->mapping, "for");
    return (!wanted || ll_same_name(wanted->text, sender->id)) &&
           can_undo(p->reading, receiver, sender->component) &&
           !written_receiver(p, sender, receiver->kind);
}

static bool lost_its_partner_to_a_swap(const pairing *p, const ll_stage *receiver) {
    for (size_t i = 0; i < p->written->n_stages; i++) {
        const ll_stage *stage = p->written->stages[i];
        const bool swapped_later = !receiver->swapped || receiver->swapped_by < stage->swapped_by;
        if (stage->swapped && swapped_later && can_undo(p->reading, receiver, stage->former)) {
            return true;
        }
    }
    return false;
}

static bool refuse_unpaired(const pairing *p, ll_stage *receiver) {
    const ll_reading *reading = p->reading;
    const ll_node *wanted = ll_node_get(receiver->mapping, "for");
    ll_guess ids = ll_guess_start(reading->arena, wanted ? wanted->text : "");
    for (size_t i = p->senders.count; i-- > 0;) {
        const ll_stage *sender = p->senders.items[i];
        const bool is_meant = !wanted || ll_same_name(wanted->text, sender->id);
        if (is_meant && named_receiver(reading, sender->component, receiver->kind) &&
            !written_receiver(p, sender, receiver->kind)) {
            receiver->partner = sender;
            return ll_check_partner(reading, receiver);
        }
        if (sender->id) {
            ll_guess_consider(&ids, sender->id);
        }
    }
    if (wanted && ids.distance != 0) {
        return ll_refuse(reading->error, wanted->place, "no transmit stage has the id \"%s\"\n%s",
                         wanted->text, ll_guess_hint(&ids, "ids"));
    }
    const ll_stage *before = p->senders.items[p->senders.count - 1];
    return ll_refuse(reading->error, receiver->place,
                     "the %s has nothing to undo between the %s and the %s\nremove it, or add "
                     "the stage that it belongs to",
                     ll_stage_in_words(reading, receiver),
                     ll_stage_in_words(reading, p->senders.items[0]),
                     ll_stage_in_words(reading, before));
}

static bool pair_receiver(const pairing *p, ll_stage *receiver) {
    const ll_stage *last_candidate = NULL;
    size_t n_candidates = 0;
    for (size_t i = 0; i < p->senders.count; i++) {
        if (is_candidate(p, receiver, p->senders.items[i])) {
            last_candidate = p->senders.items[i];
            n_candidates++;
        }
    }
    if (!last_candidate) {
        receiver->is_vacant = lost_its_partner_to_a_swap(p, receiver);
        return receiver->is_vacant || refuse_unpaired(p, receiver);
    }
    /* With as many receivers written as there are candidates, the order decides. */
    size_t n_rivals = 0;
    for (size_t i = 0; i < p->receivers.count; i++) {
        const ll_stage *other = p->receivers.items[i];
        n_rivals += !other->partner && ll_same_name(other->kind, receiver->kind) &&
                    is_candidate(p, other, last_candidate);
    }
    if (n_candidates > n_rivals) {
        return ll_refuse(p->reading->error, receiver->place,
                         "the %s could undo any of %zu stages\ngive the one that you mean an "
                         "\"id\", and name that here with \"for\"",
                         ll_stage_in_words(p->reading, receiver), n_candidates);
    }
    receiver->partner = last_candidate;
    if (!receiver->component) {
        give_type(p->reading, receiver,
                  usual_receiver(p->reading, last_candidate->component, receiver->kind));
    }
    return true;
}

static bool pair_receivers(const pairing *p, bool those_with_for) {
    for (size_t i = 0; i < p->receivers.count; i++) {
        ll_stage *receiver = p->receivers.items[i];
        const bool needs_partner = !receiver->component || receiver->component->undoes;
        const bool has_for = ll_node_get(receiver->mapping, "for") != NULL;
        if (needs_partner && has_for == those_with_for && !pair_receiver(p, receiver)) {
            return false;
        }
    }
    return true;
}

/* `decoder: none` may hold a place, but cannot take away what a stage in the file needs. */
static bool check_not_removed(const pairing *p, const ll_stage *implied) {
    const ll_component *sender = implied->partner->component;
    for (size_t i = 0; i < p->written->n_stages && !implied->partner->swapped; i++) {
        const ll_stage *stage = p->written->stages[i];
        const bool was_removed = stage->is_vacant && !stage->component;
        const bool was_this = !stage->former || stage->former == implied->component ||
                              (sender && ll_undoes(stage->former, sender));
        if (was_removed && was_this && !stage->id && ll_same_name(stage->kind, implied->kind)) {
            return ll_refuse(p->reading->error, stage->place,
                             "the %s cannot do without a %s\nremove that stage instead: its %s "
                             "goes with it",
                             ll_stage_in_words(p->reading, implied->partner), stage->kind,
                             stage->kind);
        }
    }
    return true;
}

/* Every receiver that a sender names, written or implied, in the order that undoes the senders. */
static bool add_named_receivers(const pairing *p, stage_list *chain) {
    for (size_t i = p->senders.count; i-- > 0;) {
        const ll_stage *sender = p->senders.items[i];
        for (const char *const *entry = sender->component->receivers; entry && *entry; entry++) {
            const char *colon = strstr(*entry, ": ");
            const char *kind = ll_format(p->reading->arena, "%.*s", (int)(colon - *entry), *entry);
            ll_stage *receiver = written_receiver(p, sender, kind);
            receiver = receiver ? receiver : implied_stage(p, kind, colon + 2, sender);
            if (receiver->implied && !check_not_removed(p, receiver)) {
                return false;
            }
            receiver->is_named = true;
            add(p, chain, receiver);
        }
    }
    return true;
}

/* Those that no sender names come last, until ll_order_receivers finds them their places. */
static bool add_receivers(const pairing *p, stage_list *chain) {
    if (!add_named_receivers(p, chain)) {
        return false;
    }
    for (size_t i = 0; i < p->receivers.count; i++) {
        ll_stage *receiver = p->receivers.items[i];
        if (!receiver->is_named && !receiver->is_vacant) {
            add(p, chain, receiver);
        }
    }
    return true;
}

static void add_sinks(const pairing *p, stage_list *chain) {
    const ll_component *usual = ll_lookup_default(p->reading->context, "sink");
    bool has_usual = false;
    for (size_t i = 0; i < p->sinks.count; i++) {
        has_usual |= p->sinks.items[i]->component == usual;
        add(p, chain, p->sinks.items[i]);
    }
    if (usual && !has_usual) {
        add(p, chain, implied_stage(p, usual->kind, usual->type, NULL));
    }
}

bool ll_complete_chain(const ll_reading *reading, ll_chain *chain) {
    pairing p = {.reading = reading, .written = chain};
    if (!sort_by_role(&p) || !pair_receivers(&p, true) || !pair_receivers(&p, false)) {
        return false;
    }
    stage_list complete = {0};
    for (size_t i = 0; i < p.senders.count; i++) {
        add(&p, &complete, p.senders.items[i]);
    }
    if (!add_receivers(&p, &complete)) {
        return false;
    }
    add_sinks(&p, &complete);
    chain->n_stages = complete.count;
    chain->stages = complete.items;
    return true;
}
