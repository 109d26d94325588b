/* The keys beside the chain: seed, limits, target and energy. */
#include "host/pipeline/keys.h"
#include "host/pipeline/steps.h"

#include <inttypes.h>
#include <math.h>

static const char *const keys[] = {"name",   "seed",  "ebn0_db", "esn0_db", "until", "target",
                                   "energy", "chain", "compare", "sweep",   "plot",  "rare"};

static bool is_snr(const char *key) {
    return ll_same_name(key, "snr") || ll_same_name(key, "snr_db");
}

bool ll_is_top_level(const ll_context *context, const char *path) {
    ll_arena arena = {0};
    const char *head = ll_format(&arena, "%.*s", (int)strcspn(path, "."), path);
    bool found = is_snr(head); /* so that it gets its own message */
    for (size_t i = 0; i < LL_COUNT(keys); i++) {
        found |= ll_same_name(head, keys[i]);
    }
    found |= ll_lookup_top_level(context, head) != NULL;
    ll_arena_free(&arena);
    return found;
}

void ll_guess_top_level(const ll_context *context, ll_guess *guess) {
    for (size_t i = 0; i < LL_COUNT(keys); i++) {
        ll_guess_consider(guess, keys[i]);
    }
    const ll_component *component = NULL;
    for (size_t i = 0; (component = ll_context_component(context, i)); i++) {
        if (ll_is_written_at_top(component)) {
            ll_guess_consider(guess, component->type);
        }
    }
}

bool ll_check_top_level_keys(const ll_reading *reading, const ll_node *root) {
    for (size_t i = 0; i < root->n_items; i++) {
        const ll_node *key = root->keys[i];
        if (is_snr(key->text)) {
            return ll_refuse(reading->error, key->place,
                             "there is no key \"%s\", for it could mean two things\nwrite ebn0_db "
                             "for the energy per information bit, or esn0_db for that per symbol",
                             key->text);
        }
        ll_guess guess = ll_guess_start(reading->arena, key->text);
        ll_guess_top_level(reading->context, &guess);
        if (guess.distance != 0) {
            const bool is_kind = ll_lookup(reading->context, key->text, NULL) != NULL;
            return ll_refuse(
                reading->error, key->place, "a pipeline has no key \"%s\"\n%s", key->text,
                is_kind ? "stages go in the list under \"chain\"" : ll_guess_hint(&guess, "keys"));
        }
    }
    return true;
}

static const ll_value *read_key(const ll_reading *reading, const ll_node *root, const char *name) {
    const ll_checked *checked = ll_check_value(reading, ll_parameter_named(ll_top_level_keys, name),
                                               ll_node_get(root, name), root->place);
    return checked ? &checked->value : NULL;
}

static bool read_limits(const ll_reading *reading, const ll_value *until, ll_limits *limits) {
    const ll_value *frame_errors = ll_member(until, "frame_errors");
    const ll_value *bit_errors = ll_member(until, "bit_errors");
    const ll_value *min_frames = ll_member(until, "min_frames");
    const ll_value *max_frames = ll_member(until, "max_frames");
    const ll_value *seconds = ll_member(until, "seconds");
    /* Someone who asks for so many bit errors does not expect a default to stop the point. */
    const bool counts_frame_errors = frame_errors->written || !bit_errors->written;
    *limits = (ll_limits){
        .min_frames = (uint64_t)min_frames->integer,
        .max_frames = (uint64_t)max_frames->integer,
        .frame_errors = counts_frame_errors ? (uint64_t)frame_errors->integer : UINT64_MAX,
        .bit_errors = bit_errors->written ? (uint64_t)bit_errors->integer : UINT64_MAX,
        .seconds = seconds->written ? seconds->real : (double)INFINITY};
    if (limits->min_frames <= limits->max_frames) {
        return true;
    }
    if (max_frames->written) {
        return ll_refuse(reading->error, ll_checked_of(min_frames)->place,
                         "min_frames is more than max_frames, which is %" PRIu64
                         "\nraise max_frames or lower min_frames",
                         limits->max_frames);
    }
    limits->max_frames = limits->min_frames;
    return true;
}

static bool read_rare_limits(const ll_reading *reading, const ll_node *root, ll_link *link) {
    const ll_value *rare = read_key(reading, root, "rare");
    if (rare) {
        const ll_value *seconds = ll_member(rare, "seconds");
        link->rare =
            (ll_rare_settings){.relative_error = ll_member(rare, "relative_error")->real,
                               .seconds = seconds->written ? seconds->real : (double)INFINITY,
                               .max_frames = (uint64_t)ll_member(rare, "max_frames")->integer};
    }
    return rare != NULL;
}

static bool read_target(const ll_reading *reading, const ll_value *target, ll_variant_info *info) {
    if (!target->present) {
        return true;
    }
    size_t n_rates = 0;
    for (size_t i = 0; i < target->n_items; i++) {
        n_rates += target->items[i]->present;
    }
    for (const char *const *name = ll_names_of_fer; *name; name++) {
        info->target_fer += ll_member(target, *name)->real;
    }
    info->target_ber = ll_member(target, "ber")->real;
    if (n_rates != 1) {
        return ll_refuse(reading->error, ll_checked_of(target)->place,
                         "a target is one error rate\nwrite {fer: 1e-3} or {ber: 1e-5}");
    }
    return true;
}

/* The usual limit of frames would leave a search for a low rate without errors to go by. */
static void allow_frames_for_target(const ll_reading *reading, const ll_value *until,
                                    ll_link *link) {
    const double target = fmax(link->info.target_fer, link->info.target_ber);
    const ll_value *max_frames = ll_member(until, "max_frames");
    ll_limits *limits = &link->until;
    if (!link->info.points_are_searched || target <= 0) {
        return;
    }
    if (!max_frames->written) {
        const double errors = fmin((double)limits->frame_errors, (double)limits->bit_errors);
        const double most = ll_checked_of(max_frames)->parameter->max;
        limits->max_frames =
            ll_larger(limits->max_frames, (size_t)round(fmin(3 * errors / target, most)));
    } else if (link->info.target_fer > 0 && (double)limits->max_frames * target < 4) {
        ll_warn_once(reading, ll_checked_of(max_frames)->place,
                     ll_format(reading->arena,
                               "so few frames cannot show a FER of %g\nleave max_frames out, and "
                               "the search takes what it needs",
                               target));
    }
}

const ll_checked *ll_check_analysis(const ll_reading *reading, const ll_node *root,
                                    const ll_component *analysis) {
    const ll_node *settings = ll_node_get(root, analysis->type);
    if (settings && !settings->is_null && settings->shape != LL_MAPPING) {
        ll_refuse(reading->error, settings->place,
                  "%s cannot be %s\nit takes the parameters that \"linkloom list %s %s\" shows",
                  analysis->type, ll_node_in_words(reading->arena, settings), analysis->kind,
                  analysis->type);
        return NULL;
    }
    const bool is_given = settings && !settings->is_null;
    return ll_check_stage(reading, analysis,
                          is_given ? settings
                                   : ll_node_new(reading->arena, LL_MAPPING, root->place));
}

static bool check_analyses(const ll_reading *reading, const ll_node *root) {
    bool ok = true;
    for (size_t i = 0; ok && i < root->n_items; i++) {
        const ll_component *analysis =
            ll_lookup(reading->context, LL_KIND_ANALYSIS, root->keys[i]->text);
        ok = !analysis || ll_check_analysis(reading, root, analysis);
    }
    return ok;
}

bool ll_read_top_level(const ll_reading *reading, const ll_node *root, ll_link *link) {
    if (!ll_check_top_level_keys(reading, root) || !read_key(reading, root, "name") ||
        !check_analyses(reading, root) || !read_rare_limits(reading, root, link)) {
        return false;
    }
    const ll_value *seed = read_key(reading, root, "seed");
    const ll_value *energy = seed ? read_key(reading, root, "energy") : NULL;
    const ll_value *until = energy ? read_key(reading, root, "until") : NULL;
    const ll_value *target = until ? read_key(reading, root, "target") : NULL;
    if (!target) {
        return false;
    }
    link->info.seed = (uint64_t)seed->integer;
    link->root = root;
    link->info.until = &link->until;
    link->nominal_energy = strcmp(energy->text, "nominal") == 0;
    if (!read_limits(reading, until, &link->until) || !read_target(reading, target, &link->info) ||
        !ll_read_points(reading, root, link)) {
        return false;
    }
    allow_frames_for_target(reading, until, link);
    return true;
}
