/* A random order with spread S: positions at most S apart take positions more than S apart.
 * Each output position in turn takes a random input that suits the S before it. Where none is left
 * that does, the remaining ones are traded with earlier positions until one does.
 *
 * Effort is counted in comparisons, not in seconds, so that the outcome depends on the seed alone.
 */
#include <linkloom/sdk/interleaver.h>

#include <math.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "spread", .min = 0, .max = INT32_MAX,
                 .help = "Positions at most this far apart end up further apart than this. Left "
                         "out, about sqrt(length / 2)."),
    LL_PER_FRAME_PARAMETER, NULL};

enum {
    MAX_EFFORT = INT32_MAX,
    /* A spread is good for every frame if so many consecutive searches succeed. Each frame's search
     * then gets so many times their effort. */
    PER_FRAME_TRIALS = 8,
    PER_FRAME_PATIENCE = 64,
};

typedef struct search {
    size_t length, spread;
    int64_t effort_left;
    uint32_t *order; /* the positions that are placed, then those that remain */
} search;

static search start_search(size_t length, size_t spread, uint32_t *order) {
    const double effort = 1e6 + 4000 * (double)length * (double)(spread + 1);
    return (search){length, spread, (int64_t)fmin(effort, MAX_EFFORT), order};
}

static bool is_far_from(search *s, uint32_t candidate, size_t first, size_t end) {
    const size_t spread = s->spread;
    size_t i = first;
    /* Unsigned wrapping tests both sides at once. */
    while (i < end && s->order[i] + spread - candidate > 2 * spread) {
        i++;
    }
    s->effort_left -= (int64_t)(i - first) + 8; /* with the cost of picking a candidate */
    return i == end;
}

static bool suits(search *s, uint32_t candidate, size_t place, size_t n_placed) {
    const size_t end = place + s->spread < n_placed ? place + s->spread + 1 : n_placed;
    return is_far_from(s, candidate, place > s->spread ? place - s->spread : 0, place) &&
           (place == n_placed || is_far_from(s, candidate, place + 1, end));
}

/* Moves the remaining position at `from` to `place`, if it suits there. */
static bool try_to_move(search *s, size_t from, size_t place, size_t n_placed) {
    const uint32_t candidate = s->order[from];
    if (!suits(s, candidate, place, n_placed)) {
        return false;
    }
    s->order[from] = s->order[place];
    s->order[place] = candidate;
    return true;
}

static bool place_next(search *s, ll_dice *dice, size_t n_placed) {
    const uint32_t n_left = (uint32_t)(s->length - n_placed);
    const size_t start =
        ll_roll(dice, n_left); /* or those that failed last time would come first */
    for (size_t i = 0; i < n_left && s->effort_left > 0; i++) {
        if (try_to_move(s, n_placed + (start + i) % n_left, n_placed, n_placed)) {
            return true;
        }
    }
    /* A short frame can be stuck for good, and must start again. */
    for (size_t trade = 0; trade < s->length * s->length && s->effort_left > 0; trade++) {
        const size_t from = n_placed + ll_roll(dice, n_left);
        if (try_to_move(s, from, ll_roll(dice, (uint32_t)n_placed), n_placed) &&
            try_to_move(s, from, n_placed, n_placed)) {
            return true;
        }
    }
    return false;
}

static bool find_order(search s, ll_dice *dice) {
    size_t n_placed = 0;
    while (n_placed < s.length && s.effort_left > 0) {
        if (n_placed == 0) {
            ll_shuffle_positions(dice, 0, 1, s.length, s.order);
        }
        n_placed = place_next(&s, dice, n_placed) ? n_placed + 1 : 0;
    }
    return n_placed == s.length;
}

static bool can_meet(const ll_config *config, size_t length, size_t spread, uint32_t *order) {
    ll_dice dice = {.host = config->host, .stream = config->stream};
    /* S + 1 neighbours must find room, each more than S from the others. */
    bool is_met = length == 1 || spread * (spread + 1) < length;
    for (int trial = ll_is_per_frame(config) ? PER_FRAME_TRIALS : 1; is_met && trial > 0; trial--) {
        is_met = find_order(start_search(length, spread, order), &dice);
    }
    return is_met;
}

/* A search compares each position with S others a few times, which limits S on huge frames. */
static size_t usual_spread(size_t length) {
    return (size_t)fmin(sqrt((double)length / 2), MAX_EFFORT / 8.0 / (double)length);
}

static size_t find_default_spread(const ll_config *config, size_t length, uint32_t *order) {
    size_t spread = usual_spread(length);
    while (!can_meet(config, length, spread, order) && spread > 0) {
        spread -= 1 + spread / 16;
    }
    return spread;
}

static void shuffle(const void *settings, ll_dice *dice, size_t length, uint32_t *order) {
    const search *found = settings;
    search s = start_search(length, found->spread, order);
    s.effort_left *= PER_FRAME_PATIENCE;
    if (!find_order(s, dice)) {
        memcpy(order, found->order, length * sizeof *order);
    }
}

static ll_status draw_per_frame(ll_config *config, size_t length, size_t spread, uint32_t *order) {
    search *found = config->host->allocate(config, 1, sizeof *found);
    uint32_t *reserve = config->host->allocate(config, length, sizeof *reserve);
    if (!found || !reserve) {
        return LL_BAD_INPUT;
    }
    *found = start_search(length, spread, memcpy(reserve, order, length * sizeof *order));
    return ll_draw_order(config, shuffle, found, order);
}

static ll_status fill(ll_config *config, size_t length, uint32_t *order) {
    const ll_value *wanted = ll_member(config->parameters, "spread");
    size_t spread = (size_t)wanted->integer;
    const search longest =
        start_search(length, wanted->present ? spread : usual_spread(length), order);
    const int n_trials = ll_is_per_frame(config) ? PER_FRAME_TRIALS : 1;
    if (ll_postpone_order(config, (double)longest.effort_left * n_trials, length, order)) {
        return LL_OK;
    }
    if (!wanted->present) {
        spread = find_default_spread(config, length, order);
        config->host->note(config, "a spread of %zu", spread);
    } else if (!can_meet(config, length, spread, order)) {
        const size_t reachable = find_default_spread(config, length, order);
        return config->host->refuse(
            config, "spread",
            "no order of %zu positions with a spread of %zu %s\n%zu works, and is the default",
            length, spread, spread * (spread + 1) < length ? "was found" : "exists", reachable);
    }
    return ll_is_per_frame(config) ? draw_per_frame(config, length, spread, order) : LL_OK;
}

LL_INTERLEAVER_MODULE("s-random", fill, .summary = "Random, but near positions end up far apart",
                      .version = "1", .parameters = parameters);
