/* Finds each saved variant among those of a pipeline, by its settings, or says what differs. */
#include "study/saving/saving.h"

#include <math.h>

enum {
    MAX_DIFFERENCES_NAMED = 3
};

typedef struct side {
    const json_t *variants;
    const ll_experiment *experiment;
} side;

typedef struct matching {
    ll_arena *arena;
    side theirs, ours;
    size_t n_variants;
    size_t *matches; /* SIZE_MAX for none yet */
    bool *is_taken;
} matching;

static json_t *settings_of(side s, size_t v) {
    return json_object_get(json_array_get(s.variants, v), "settings");
}

static const ll_variant_info *info_of(side s, size_t v) {
    return &s.experiment->description.links[v].info;
}

typedef enum likeness {
    SETTINGS = 1,
    LABEL = 2
} likeness;

static void match_by(const matching *m, unsigned likenesses) {
    for (size_t their = 0; their < m->n_variants; their++) {
        for (size_t our = 0; m->matches[their] == SIZE_MAX && our < m->n_variants; our++) {
            if (!m->is_taken[our] &&
                (!(likenesses & LABEL) ||
                 strcmp(info_of(m->theirs, their)->label, info_of(m->ours, our)->label) == 0) &&
                (!(likenesses & SETTINGS) ||
                 json_equal(settings_of(m->theirs, their), settings_of(m->ours, our)))) {
                m->matches[their] = our;
                m->is_taken[our] = true;
            }
        }
    }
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
                               const json_t *heading, const ll_experiment *experiment, size_t our) {
    json_t *their_settings =
        settings_of((side){.variants = json_object_get(theirs->heading, "variants")}, their);
    json_t *our_settings =
        settings_of((side){.variants = json_object_get(heading, "variants")}, our);
    if (!json_equal(their_settings, our_settings)) {
        return differences_between(arena, their_settings, our_settings);
    }
    return fabs(noise_shift_db(&theirs->experiment->variants[their], &experiment->variants[our])) >
                   1e-9
               ? "the energy is counted differently"
               : NULL;
}

static const char *difference_in(const matching *m, size_t their) {
    const size_t our = m->matches[their];
    const size_t their_baseline = info_of(m->theirs, their)->baseline;
    const size_t our_baseline = info_of(m->ours, our)->baseline;
    if (!json_equal(settings_of(m->theirs, their), settings_of(m->ours, our))) {
        return differences_between(m->arena, settings_of(m->theirs, their),
                                   settings_of(m->ours, our));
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
    return m->matches[their_baseline] == our_baseline
               ? NULL
               : ll_format(m->arena, "the baseline is \"%s\" there and \"%s\" here",
                           info_of(m->theirs, their_baseline)->label,
                           info_of(m->ours, our_baseline)->label);
}

static const char *labels_of(ll_arena *arena, side s) {
    ll_list_text labels = {0};
    for (size_t v = 0; v < s.experiment->description.n_links; v++) {
        ll_list_text_add(arena, &labels, info_of(s, v)->label);
    }
    return ll_format(arena, "%zu, %.300s,", labels.n_items,
                     ll_list_text_finish(arena, &labels, "[]"));
}

const size_t *ll_match_variants(ll_arena *arena, const ll_saved *theirs, const json_t *heading,
                                const ll_experiment *experiment, const char **difference) {
    const size_t n_variants = experiment->description.n_links;
    const matching m = {
        .arena = arena,
        .theirs = {json_object_get(theirs->heading, "variants"), theirs->experiment},
        .ours = {json_object_get(heading, "variants"), experiment},
        .n_variants = n_variants,
        .matches = LL_NEW(arena, size_t, n_variants),
        .is_taken = LL_NEW(arena, bool, n_variants)};
    if (theirs->experiment->description.n_links != n_variants) {
        *difference = ll_format(arena, "the variants are %s there and %s here",
                                labels_of(arena, m.theirs), labels_of(arena, m.ours));
        return NULL;
    }
    memset(m.matches, 0xFF, n_variants * sizeof *m.matches);
    match_by(&m, SETTINGS | LABEL);
    match_by(&m, SETTINGS);
    match_by(&m, LABEL); /* what is left is matched only to say how it differs */
    match_by(&m, 0);
    for (size_t v = 0; v < n_variants; v++) {
        const char *words = difference_in(&m, v);
        if (words) {
            *difference = n_variants == 1 ? words
                                          : ll_format(arena, "in the variant \"%s\", %s",
                                                      info_of(m.ours, m.matches[v])->label, words);
            return NULL;
        }
    }
    return m.matches;
}
