/* What a figure shows against what. The key `plot` and the options of "linkloom plot" share this.
 */
#include "host/pipeline/keys.h"
#include "host/pipeline/pipeline.h"

const char *const ll_names_of_quantities[] = {"ber",        "fer",        "required",
                                              "throughput", "iterations", NULL};

static bool is_among(const char *word, const char *const *names) {
    while (*names && !ll_same_name(word, *names)) {
        names++;
    }
    return *names != NULL;
}

static bool names_esn0(const char *word) {
    return is_among(word, LL_NAMES("esn0_db", "esn0", "Es/N0"));
}

static bool names_noise(const char *word) {
    return names_esn0(word) || is_among(word, LL_NAMES("ebn0_db", "ebn0", "Eb/N0"));
}

bool ll_is_numeric_key(const ll_description *description, size_t key) {
    double number = 0;
    for (size_t v = 0; v < description->n_links; v++) {
        if (!ll_parse_real(description->links[v].info.swept_values[key], &number)) {
            return false;
        }
    }
    return true;
}

size_t ll_swept_noise_key(const ll_description *description) {
    for (size_t k = 0; k < description->info.n_swept_keys; k++) {
        if (names_noise(description->info.swept_keys[k]) && ll_is_numeric_key(description, k)) {
            return k;
        }
    }
    return LL_NO_KEY;
}

/* Saved results have no root, and a link that is not wired yet may have no points. */
static bool lacks_noise(const ll_link *link) {
    return link->root ? !ll_node_get(link->root, "ebn0_db") && !ll_node_get(link->root, "esn0_db")
                      : link->info.n_points == 1 && isnan(link->info.points_db[0]);
}

/* One that a noise level can reach. */
static bool has_target(const ll_description *description) {
    bool found = false;
    for (size_t v = 0; v < description->n_links; v++) {
        const ll_variant_info *info = &description->links[v].info;
        found |=
            (info->target_fer > 0 || info->target_ber > 0) && !lacks_noise(&description->links[v]);
    }
    return found;
}

/* A key with one value, as --set leaves it, makes a poor axis. */
static int merit_of_key(const ll_description *description, size_t key) {
    bool varies = false;
    for (size_t v = 1; v < description->n_links; v++) {
        varies |= strcmp(description->links[v].info.swept_values[key],
                         description->links->info.swept_values[key]) != 0;
    }
    return 2 * varies + ll_is_numeric_key(description, key);
}

enum {
    NUMBERS_THAT_VARY = 3
};

/* The last of those that suit best. */
static size_t usual_key(const ll_description *description, int least_merit) {
    size_t best = LL_NO_KEY;
    for (size_t k = 0; k < description->info.n_swept_keys; k++) {
        const int merit = merit_of_key(description, k);
        if (merit >= least_merit && !names_noise(description->info.swept_keys[k])) {
            best = k;
            least_merit = merit;
        }
    }
    return best;
}

static bool find_key(ll_arena *arena, const ll_experiment_info *info, ll_named_axes named,
                     size_t *key, ll_error *error) {
    ll_guess guess = ll_guess_start(arena, named.x);
    size_t n_by_last_name = 0;
    for (size_t k = 0; k < info->n_swept_keys; k++) {
        const char *dot = strrchr(info->swept_keys[k], '.');
        if (ll_same_name(info->swept_keys[k], named.x)) {
            *key = k;
            return true;
        }
        if (dot && ll_same_name(dot + 1, named.x)) {
            *key = k;
            n_by_last_name++;
        }
        ll_guess_consider(&guess, info->swept_keys[k]);
    }
    ll_guess_consider(&guess, "ebn0_db");
    ll_guess_consider(&guess, "esn0_db");
    guess.best = n_by_last_name ? NULL : guess.best;
    return n_by_last_name == 1 ||
           ll_refuse(error, named.x_place, "x cannot be \"%s\", as %s\n%s", named.x,
                     n_by_last_name ? "several swept keys end so" : "no such key is swept",
                     ll_guess_hint(&guess, "choices"));
}

static bool find_quantity(ll_arena *arena, ll_named_axes named, ll_quantity *y, ll_error *error) {
    const char *name = is_among(named.y, ll_names_of_fer) ? "fer" : named.y;
    ll_guess guess = ll_guess_start(arena, name);
    for (size_t i = 0; ll_names_of_quantities[i]; i++) {
        if (ll_same_name(ll_names_of_quantities[i], name)) {
            *y = (ll_quantity)i;
            return true;
        }
        ll_guess_consider(&guess, ll_names_of_quantities[i]);
    }
    return ll_refuse(error, named.y_place, "y cannot be \"%s\"\n%s", named.y,
                     ll_guess_hint(&guess, "choices"));
}

static bool check_required(const ll_description *description, ll_named_axes named,
                           const ll_axes *axes, ll_error *error) {
    if (!has_target(description)) {
        return ll_refuse(error, named.y_place,
                         "\"required\" is the Eb/N0 for a target, and there is none\nrun the "
                         "pipeline with noise levels and a target, such as target: {fer: 1e-3}");
    }
    return axes->x_key != LL_NO_KEY ||
           ll_refuse(
               error, named.x ? named.x_place : named.y_place,
               "\"required\" is drawn against a swept key\n%s",
               usual_key(description, 0) != LL_NO_KEY
                   ? "name one as x"
                   : "run the pipeline with a sweep, such as sweep: {stage.parameter: [1, 2]}");
}

static bool settle_for_run(ll_arena *arena, const ll_description *description, ll_named_axes named,
                           ll_axes *axes, ll_error *error) {
    const ll_variant_info *first = &description->links->info;
    if (named.x && !names_noise(named.x) &&
        !find_key(arena, &description->info, named, &axes->x_key, error)) {
        return false;
    }
    if (!named.y) {
        const size_t key = named.x ? axes->x_key : usual_key(description, NUMBERS_THAT_VARY);
        axes->y = key != LL_NO_KEY && has_target(description) ? LL_Y_REQUIRED
                  : first->target_fer > 0                     ? LL_Y_FER
                                                              : LL_Y_BER;
    }
    if (!named.x) {
        axes->x_is_esn0 = first->points_are_esn0 || axes->y == LL_Y_THROUGHPUT;
        if (axes->y == LL_Y_REQUIRED || lacks_noise(description->links)) {
            axes->x_key = usual_key(description, 0);
        }
    }
    return axes->y != LL_Y_REQUIRED || check_required(description, named, axes, error);
}

bool ll_settle_axes(ll_arena *arena, const ll_description *description, ll_named_axes named,
                    ll_axes *axes, ll_error *error) {
    *axes = (ll_axes){.y = LL_Y_BER, .x_key = LL_NO_KEY, .x_is_esn0 = names_esn0(named.x)};
    if (named.y && !find_quantity(arena, named, &axes->y, error)) {
        return false;
    }
    if (description) {
        return settle_for_run(arena, description, named, axes, error);
    }
    return ((!named.x || names_noise(named.x)) && axes->y <= LL_Y_FER) ||
           ll_refuse(error, named.x_place,
                     "this holds only error rates against a noise level\nfor other axes, name a "
                     "folder that \"run --out\" has written");
}
