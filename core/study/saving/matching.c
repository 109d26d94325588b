/* Finds each saved variant among those of a pipeline, by its settings, or says what differs. */
#include "study/saving/saving.h"

#include <math.h>
#include <strings.h>

enum {
    MAX_DIFFERENCES_NAMED = 3
};

typedef struct side {
    const json_t *heading;
    const ll_experiment *experiment;
} side;

typedef struct matching {
    ll_arena *arena;
    side theirs, ours;
    size_t *matches; /* SIZE_MAX for none yet */
    bool *is_wanted; /* of theirs */
    bool *is_taken;  /* of ours */
} matching;

static size_t count_of(side s) {
    return s.experiment->description.n_links;
}

static json_t *member_of(side s, size_t v, const char *name) {
    return json_object_get(json_array_get(json_object_get(s.heading, "variants"), v), name);
}

static json_t *settings_of(side s, size_t v) {
    return member_of(s, v, "settings");
}

static const ll_variant_info *info_of(side s, size_t v) {
    return &s.experiment->description.links[v].info;
}

bool ll_same_settings(const json_t *heading, size_t variant, const json_t *other_heading,
                      size_t other_variant) {
    return json_equal(settings_of((side){.heading = heading}, variant),
                      settings_of((side){.heading = other_heading}, other_variant));
}

/* The keys of a pipeline that are not among the settings, and where a heading has their values. */
static const struct {
    const char *key, *members[2];
} other_keys[] = {{"ebn0_db", {"points_db", "points_are_searched"}},
                  {"esn0_db", {"points_db", "points_are_searched"}},
                  {"until", {"until", "until"}},
                  {"target", {"target_fer", "target_ber"}},
                  {"rare", {NULL, NULL}}};

static bool has_swept_value(side s, size_t v, const char *key, const char *value) {
    const ll_experiment_info *info = &s.experiment->description.info;
    bool has = false;
    for (size_t k = 0; k < info->n_swept_keys; k++) {
        has |= ll_same_name(info->swept_keys[k], key) &&
               strcmp(info_of(s, v)->swept_values[k], value) == 0;
    }
    return has;
}

static bool have_same_member(const matching *m, size_t their, size_t our, const char *name) {
    return name && json_equal(member_of(m->theirs, their, name), member_of(m->ours, our, name));
}

/* The cells of a sweep over such a key have the same settings, but each stands for its own value.
 * Gives a key whose value in our cell their variant did not have, or NULL. */
static const char *key_of_other_cell(const matching *m, size_t their, size_t our) {
    const ll_experiment_info *info = &m->ours.experiment->description.info;
    for (size_t k = 0; k < info->n_swept_keys; k++) {
        const char *key = info->swept_keys[k];
        for (size_t i = 0; i < LL_COUNT(other_keys); i++) {
            const size_t length = strlen(other_keys[i].key);
            if (strncasecmp(key, other_keys[i].key, length) == 0 && strchr(".", key[length]) &&
                !has_swept_value(m->theirs, their, key, info_of(m->ours, our)->swept_values[k]) &&
                !(have_same_member(m, their, our, other_keys[i].members[0]) &&
                  have_same_member(m, their, our, other_keys[i].members[1]))) {
                return key;
            }
        }
    }
    return NULL;
}

/* Whether the two would have the same settings without their shortcuts. */
static bool are_one_link(const matching *m, size_t their, size_t our) {
    json_t *theirs = ll_plain_settings(m->theirs.heading, their);
    json_t *ours = ll_plain_settings(m->ours.heading, our);
    const bool are_equal = json_equal(theirs, ours);
    json_decref(theirs);
    json_decref(ours);
    return are_equal;
}

typedef enum likeness {
    SETTINGS = 1,
    LABEL = 2,
    LINK = 4
} likeness;

static void match_by(const matching *m, unsigned likenesses) {
    for (size_t their = 0; their < count_of(m->theirs); their++) {
        for (size_t our = 0;
             m->is_wanted[their] && m->matches[their] == SIZE_MAX && our < count_of(m->ours);
             our++) {
            if (!m->is_taken[our] &&
                (!(likenesses & LABEL) ||
                 strcmp(info_of(m->theirs, their)->label, info_of(m->ours, our)->label) == 0) &&
                (!(likenesses & SETTINGS) ||
                 (json_equal(settings_of(m->theirs, their), settings_of(m->ours, our)) &&
                  !key_of_other_cell(m, their, our))) &&
                (!(likenesses & LINK) ||
                 (are_one_link(m, their, our) && !key_of_other_cell(m, their, our)))) {
                m->matches[their] = our;
                m->is_taken[our] = true;
            }
        }
    }
}

/* Those that are matched by their link or label alone are so only to say how they differ. */
static void match(const matching *m) {
    match_by(m, SETTINGS | LABEL);
    match_by(m, SETTINGS);
    match_by(m, LABEL);
    match_by(m, LINK);
}

static matching start_matching(ll_arena *arena, const ll_saved *theirs, const json_t *heading,
                               const ll_experiment *experiment) {
    const size_t n_theirs = theirs->experiment->description.n_links;
    const matching m = {.arena = arena,
                        .theirs = {theirs->heading, theirs->experiment},
                        .ours = {heading, experiment},
                        .matches = LL_NEW(arena, size_t, n_theirs),
                        .is_wanted = LL_NEW(arena, bool, n_theirs),
                        .is_taken = LL_NEW(arena, bool, experiment->description.n_links)};
    for (size_t v = 0; v < n_theirs; v++) {
        m.matches[v] = SIZE_MAX;
        m.is_wanted[v] = true;
    }
    return m;
}

typedef struct differences {
    const char *words;
    const char *cause; /* the key of the last one, which explains those of its members */
    size_t count;
} differences;

static void compare_setting(ll_arena *arena, const char *key, const json_t *theirs,
                            const json_t *ours, differences *d) {
    const char *there = json_string_value(json_object_get(theirs, key));
    const char *here = json_string_value(json_object_get(ours, key));
    const size_t length = strlen(d->cause);
    const bool follows =
        strcmp(d->cause, "chain") == 0 ||
        (length && strncmp(key, d->cause, length) == 0 && strchr(". ", key[length]));
    if (follows || (there && here && strcmp(there, here) == 0)) {
        return;
    }
    d->cause = key;
    if (d->count++ < MAX_DIFFERENCES_NAMED) {
        d->words = ll_join(arena, d->words, "; ",
                           ll_format(arena, "%s is %.120s there and %.120s here", key,
                                     there ? there : "not set", here ? here : "not set"));
    }
}

static const char *differences_between(ll_arena *arena, json_t *theirs, json_t *ours) {
    differences d = {.words = "", .cause = ""};
    json_t *all = ll_json_copy(ours);
    json_object_update_missing(all, theirs);
    for (void *each = json_object_iter(all); each; each = json_object_iter_next(all, each)) {
        const char *key = json_object_iter_key(each);
        const bool is_shared = json_object_get(theirs, key) && json_object_get(ours, key);
        if (is_shared || !d.count) { /* or it is likely to follow from another */
            compare_setting(arena, key, theirs, ours, &d);
        }
    }
    json_decref(all);
    return d.count > MAX_DIFFERENCES_NAMED
               ? ll_format(arena, "%s; and %zu more", d.words, d.count - MAX_DIFFERENCES_NAMED)
               : d.words;
}

/* Only a plugin that has changed without a new version could fail this. */
static bool count_alike(const ll_variant *a, const ll_variant *b) {
    bool alike = a->n_nodes == b->n_nodes && a->n_records == b->n_records &&
                 a->link->info.n_bits == b->link->info.n_bits;
    for (size_t i = 0; alike && i < a->n_records; i++) {
        alike = a->records[i].counter.width == b->records[i].counter.width &&
                strcmp(a->records[i].counter.name, b->records[i].counter.name) == 0;
    }
    return alike;
}

/* In dB, by which the noise at a point of the one value would differ. */
static double noise_shift_db(const ll_variant *a, const ll_variant *b) {
    return 10 * log10(ll_point_at(&a->energy, 0).n0 / ll_point_at(&b->energy, 0).n0);
}

const char *ll_variants_differ(ll_arena *arena, const ll_saved *theirs, size_t their,
                               const json_t *heading, const ll_experiment *experiment, size_t our,
                               ll_sameness sameness) {
    const bool is_exact = sameness == LL_SAME_COUNTS;
    json_t *there = is_exact ? json_incref(settings_of((side){.heading = theirs->heading}, their))
                             : ll_plain_settings(theirs->heading, their);
    json_t *here = is_exact ? json_incref(settings_of((side){.heading = heading}, our))
                            : ll_plain_settings(heading, our);
    const char *words = json_equal(there, here) ? NULL : differences_between(arena, there, here);
    json_decref(there);
    json_decref(here);
    if (words) {
        return words;
    }
    return fabs(noise_shift_db(&theirs->experiment->variants[their], &experiment->variants[our])) >
                   1e-9
               ? "the energy is counted differently"
               : NULL;
}

static const char *changed_topic(const matching *m) {
    json_t *theirs = json_object_get(m->theirs.heading, "agreements");
    const json_t *ours = json_object_get(m->ours.heading, "agreements");
    for (void *each = json_object_iter(theirs); each; each = json_object_iter_next(theirs, each)) {
        const json_t *here = json_object_get(ours, json_object_iter_key(each));
        if (here && !json_equal(here, json_object_iter_value(each))) {
            return json_object_iter_key(each);
        }
    }
    return NULL;
}

/* Such a stage notes its choice, which linkloom 0.1.0 did not have. The settings tell of it too. */
static bool chooses_shortcut(const ll_variant *variant, size_t stage) {
    const ll_shortcut *shortcut =
        variant->instances ? ll_shortcut_of(variant->instances[stage]) : NULL;
    return shortcut && shortcut->parameter;
}

/* Variants agree on such things as precision, so one that comes or goes may change the others.
 * Results of linkloom 0.1.0 tell of that only in their notes. */
static const char *changed_agreement(const matching *m, size_t their) {
    const ll_variant_info *there = info_of(m->theirs, their);
    const ll_variant_info *here = info_of(m->ours, m->matches[their]);
    const char *topic = changed_topic(m);
    bool has_other_variants = count_of(m->theirs) != count_of(m->ours);
    for (size_t v = 0; v < count_of(m->theirs); v++) {
        has_other_variants |= m->is_wanted[v] && m->matches[v] == SIZE_MAX;
    }
    const bool is_in_doubt =
        topic || (has_other_variants && !json_object_get(m->theirs.heading, "agreements"));
    for (size_t i = 0; is_in_doubt && i < here->n_stages; i++) {
        if (strcmp(there->stages[i]->notes, here->stages[i]->notes) != 0 &&
            !chooses_shortcut(&m->ours.experiment->variants[m->matches[their]], i)) {
            return ll_format(m->arena,
                             "the %s says \"%.200s\" there and \"%.200s\" here, as all variants "
                             "choose that together",
                             here->stages[i]->component->kind, there->stages[i]->notes,
                             here->stages[i]->notes);
        }
    }
    return topic ? ll_format(m->arena,
                             "all variants together choose another \"%s\" there than here", topic)
                 : NULL;
}

static const char *difference_in(const matching *m, size_t their) {
    const size_t our = m->matches[their];
    if (!json_equal(settings_of(m->theirs, their), settings_of(m->ours, our))) {
        return differences_between(m->arena, settings_of(m->theirs, their),
                                   settings_of(m->ours, our));
    }
    const char *key = key_of_other_cell(m, their, our);
    if (key) {
        return ll_format(m->arena, "%s has another value there than here", key);
    }
    const ll_variant *there = &m->theirs.experiment->variants[their];
    const ll_variant *here = &m->ours.experiment->variants[our];
    if (!count_alike(there, here)) {
        return "the stages count other statistics there than here";
    }
    if (fabs(noise_shift_db(there, here)) > 1e-9) {
        return ll_format(m->arena, "each point has %+.3g dB of noise there against here, as %s",
                         noise_shift_db(there, here),
                         here->energy.points_are_esn0
                             ? "Es is counted differently: linkloom 0.1.0 included prefix, padding "
                               "and pilots"
                             : "Eb is counted differently");
    }
    return changed_agreement(m, their);
}

static const char *other_baseline(const matching *m, size_t their) {
    const size_t their_baseline = info_of(m->theirs, their)->baseline;
    const size_t our_baseline = info_of(m->ours, m->matches[their])->baseline;
    return m->matches[their_baseline] == our_baseline
               ? NULL
               : ll_format(m->arena, "the baseline is \"%s\" there and \"%s\" here",
                           info_of(m->theirs, their_baseline)->label,
                           info_of(m->ours, our_baseline)->label);
}

static const char *labels_of(ll_arena *arena, side s) {
    ll_list_text labels = {0};
    for (size_t v = 0; v < count_of(s); v++) {
        ll_list_text_add(arena, &labels, info_of(s, v)->label);
    }
    return ll_format(arena, "%zu, %.300s,", labels.n_items,
                     ll_list_text_finish(arena, &labels, "[]"));
}

static const char *in_variant(const matching *m, size_t their, const char *words) {
    return !words || count_of(m->ours) == 1
               ? words
               : ll_format(m->arena, "in the variant \"%s\", %s",
                           info_of(m->ours, m->matches[their])->label, words);
}

const size_t *ll_match_variants(ll_arena *arena, const ll_saved *theirs, const json_t *heading,
                                const ll_experiment *experiment, const char **difference) {
    const matching m = start_matching(arena, theirs, heading, experiment);
    if (count_of(m.theirs) != count_of(m.ours)) {
        *difference = ll_format(arena, "the variants are %s there and %s here",
                                labels_of(arena, m.theirs), labels_of(arena, m.ours));
        return NULL;
    }
    match(&m);
    match_by(&m, 0);
    *difference = NULL;
    for (size_t v = 0; !*difference && v < count_of(m.theirs); v++) {
        const char *words = difference_in(&m, v);
        *difference = in_variant(&m, v, words ? words : other_baseline(&m, v));
    }
    return *difference ? NULL : m.matches;
}

ll_found_variants ll_find_saved_variants(ll_arena *arena, const ll_saved *theirs,
                                         const json_t *heading, const ll_experiment *experiment,
                                         const bool *is_taken) {
    const matching m = start_matching(arena, theirs, heading, experiment);
    memcpy(m.is_taken, is_taken, count_of(m.ours) * sizeof *is_taken);
    size_t first_wanted = SIZE_MAX;
    for (size_t v = 0; v < count_of(m.theirs); v++) {
        m.is_wanted[v] = ll_has_counts(&theirs->totals, v);
        first_wanted = m.is_wanted[v] ? ll_smaller(first_wanted, v) : first_wanted;
    }
    match(&m);
    ll_found_variants found = {.matches = m.matches};
    bool has_any = false;
    for (size_t v = 0; v < count_of(m.theirs); v++) {
        const char *words =
            m.matches[v] == SIZE_MAX ? NULL : in_variant(&m, v, difference_in(&m, v));
        found.change = found.change ? found.change : words;
        if (words && !ll_same_settings(theirs->heading, v, heading, m.matches[v]) &&
            are_one_link(&m, v, m.matches[v])) {
            found.other_way = words;
        }
        m.matches[v] = words ? SIZE_MAX : m.matches[v];
        has_any |= m.matches[v] != SIZE_MAX;
        /* A sweep over points or limits is the same pipeline, even if all its values are new. */
        for (size_t our = 0; m.is_wanted[v] && !has_any && our < count_of(m.ours); our++) {
            has_any = json_equal(settings_of(m.theirs, v), settings_of(m.ours, our));
        }
    }
    if (!has_any && first_wanted != SIZE_MAX) {
        const char *words =
            differences_between(arena, settings_of(m.theirs, first_wanted), settings_of(m.ours, 0));
        found.strangeness = count_of(m.theirs) + count_of(m.ours) > 2
                                ? ll_format(arena, "none of its variants is left, and %s", words)
                                : words;
    }
    return found;
}
