/* Plans the matched filters of ds_filters.h for a channel's paths, if they are worth it. */
#include "spreaders/ds_filters.h"

#include <math.h>

/* The time to draw a normal number, beside that of a sum or a product. */
static const double normal_cost = 40;

/* Lists the windows of all fingers that overlap block 0 after `delay`. Gives their number, which is
 * at most two for each finger. */
static size_t list_windows(const filter_plan *plan, const ll_medium *medium, size_t delay,
                           window *windows) {
    const long length = (long)plan->sender->length;
    size_t count = 0;
    for (size_t finger = 0; finger < medium->n_paths; finger++) {
        const long gap = (long)delay - (long)medium->delays[finger];
        const long into_window = (gap % length + length) % length;
        for (long shift = into_window; shift > -length; shift -= length) {
            const long symbol = (gap - shift) / length + (long)plan->offered.n_late_blocks;
            windows[count++] = (window){(size_t)symbol * medium->n_paths + finger, shift};
        }
    }
    return count;
}

/* Sorts the echoes by their shifts: it counts those of each, and then deals them out. */
static bool plan_echoes(ll_config *config, filter_plan *plan, const ll_medium *medium) {
    const ll_host *host = config->host;
    const long length = (long)plan->sender->length;
    const size_t n_paths = plan->n_paths;
    window *windows = host->allocate(config, 2 * n_paths, sizeof *windows);
    echo *echoes = host->allocate(config, 2 * n_paths * n_paths, sizeof *echoes);
    long *shifts = host->allocate(config, 2 * (size_t)length, sizeof *shifts);
    size_t *row_ends = host->allocate(config, 2 * (size_t)length, sizeof *row_ends);
    size_t *places = host->allocate(config, 2 * (size_t)length, sizeof *places);
    if (!windows || !echoes || !shifts || !row_ends || !places) {
        return false;
    }
    for (size_t path = 0; path < n_paths; path++) {
        for (size_t i = list_windows(plan, medium, medium->delays[path], windows); i-- > 0;) {
            places[length + windows[i].shift]++;
        }
    }
    for (long shift = 1 - length; shift < length; shift++) {
        const size_t count = places[length + shift];
        places[length + shift] = plan->n_echoes;
        if (count) {
            plan->n_echoes += count;
            shifts[plan->n_rows] = shift;
            row_ends[plan->n_rows++] = plan->n_echoes;
        }
    }
    for (size_t path = 0; path < n_paths; path++) {
        for (size_t i = list_windows(plan, medium, medium->delays[path], windows); i-- > 0;) {
            echoes[places[length + windows[i].shift]++] =
                (echo){windows[i].output, path * plan->sender->n_users};
        }
    }
    plan->echoes = echoes;
    plan->shifts = shifts;
    plan->row_ends = row_ends;
    plan->n_pieces = list_windows(plan, medium, 0, windows);
    plan->pieces = windows;
    return true;
}

/* Takes what lies along a unit vector out of `rest`, and gives how much that was. */
static double take_out(const double *unit, size_t length, double *rest) {
    double amount = 0;
    for (size_t i = 0; i < length; i++) {
        amount += unit[i] * rest[i];
    }
    for (size_t i = 0; i < length; i++) {
        rest[i] -= amount * unit[i];
    }
    return amount;
}

/* A piece that depends on earlier ones adds nothing to the basis. */
static bool plan_noise(ll_config *config, filter_plan *plan) {
    const size_t length = plan->sender->length;
    const size_t n_pieces = plan->n_pieces;
    double *basis = config->host->allocate(config, n_pieces * length, sizeof *basis);
    float *coordinates = config->host->allocate(config, n_pieces * n_pieces, sizeof *coordinates);
    plan->coordinates = coordinates;
    for (size_t p = 0; basis && coordinates && p < n_pieces; p++, coordinates += n_pieces) {
        double *rest = basis + plan->n_normals * length;
        for (size_t i = 0; i < length; i++) {
            const size_t chip = i + (size_t)plan->pieces[p].shift; /* wraps if before the code */
            rest[i] = chip < length ? plan->sender->codes[chip] / sqrt((double)length) : 0;
        }
        for (size_t k = 0; k < plan->n_normals; k++) {
            coordinates[k] = (float)take_out(basis + k * length, length, rest);
        }
        double power = 0;
        for (size_t i = 0; i < length; i++) {
            power += rest[i] * rest[i];
        }
        if (power > 1e-14) {
            coordinates[plan->n_normals++] = (float)sqrt(power);
            for (size_t i = 0; i < length; i++) {
                rest[i] /= sqrt(power);
            }
        }
    }
    return basis && coordinates;
}

/* Chips cost in proportion to the length times the paths, and correlations to the square of the
 * paths. Those also need their tables for each frame. */
static bool is_faster_than_chips(const filter_plan *plan, const ll_medium *medium) {
    const ds_plan *sender = plan->sender;
    const double length = (double)sender->length;
    const double n_users = (double)sender->n_users;
    const double n_paths = (double)plan->n_paths;
    const double n_antennas = (double)plan->n_antennas;
    const double n_pieces = (double)plan->n_pieces;
    const double width = (double)sender->sent.symbol_width;
    /* Chips stay real if nothing turns them. */
    const double chip_width = medium->fades || has_late_users(sender) ? 2 : width;
    const double of_chips =
        length * (4 * width * n_users +
                  n_antennas * chip_width * (normal_cost + 2 * n_paths * (width * n_users + 1)));
    const double of_tables = n_users * length * 4 * (double)plan->n_rows;
    const double of_correlations =
        n_users * width * 4 * (double)plan->n_rows + of_tables / (double)sender->sent.n_symbols +
        n_antennas *
            ((double)plan->n_echoes * (6 * width * n_users + 10) + 8 * n_users * n_paths +
             2 * n_pieces * (normal_cost + n_pieces) + 4.0 * (double)plan->n_sums / FILTERED_STEP);
    return of_correlations < of_chips;
}

static size_t reserve(filter_plan *plan, size_t n_slices) {
    const size_t first = plan->offered.state_bytes / sizeof(slice);
    plan->offered.state_bytes += n_slices * sizeof(slice);
    return first;
}

static void reserve_memory(filter_plan *plan) {
    const ds_plan *sender = plan->sender;
    const size_t n_users = sender->n_users;
    const size_t width = sender->sent.symbol_width;
    plan->tables_at = reserve(plan, 2 * plan->n_rows * n_users);
    plan->phases_at = reserve(plan, 2 * n_users);
    plan->earlier_at = reserve(plan, n_users * width);
    plan->sums_at = reserve(plan, 2 * plan->n_antennas * plan->n_sums);
    plan->normals_at = reserve(plan, 2 * plan->n_normals * plan->n_antennas * FILTERED_STEP);
    plan->scratch_at = reserve(plan, 2 * (n_users * plan->n_paths + sender->length));
    plan->chips_at = reserve(plan, (sender->length + 1) * sizeof(uint64_t) / sizeof(slice) + 1);
}

const ll_matched_filters *plan_filters(const ll_correlations *correlations, ll_config *channel,
                                       const ll_medium *medium) {
    const ds_plan *sender =
        (const ds_plan *)((const char *)correlations - offsetof(ds_plan, correlations));
    filter_plan *plan = channel->host->allocate(channel, 1, sizeof *plan);
    ll_shortcut *shortcut = channel->host->allocate(channel, 1, sizeof *shortcut);
    if (!plan || !shortcut) {
        return NULL;
    }
    const size_t n_late = count_late_blocks(medium, sender->length);
    *plan = (filter_plan){.offered = {.size = sizeof(ll_matched_filters),
                                      .n_late_blocks = n_late,
                                      .run = run_filters},
                          .sender = sender,
                          .n_antennas = medium->n_antennas,
                          .n_paths = medium->n_paths,
                          .n_sums = (2 * n_late + FILTERED_STEP) * medium->n_paths};
    *shortcut = sender->shortcut;
    shortcut->parameter = NULL; /* that is the spreader's */
    channel->host->offer(channel, LL_SHORTCUT_ID, shortcut);
    if (!plan_echoes(channel, plan, medium)) {
        return NULL;
    }
    if (!shortcut->refusal && !ll_agree_on_shortcut(channel, is_faster_than_chips(plan, medium))) {
        return &plan->offered; /* never run, for the host starts again with chips */
    }
    if (!plan_noise(channel, plan)) {
        return NULL;
    }
    reserve_memory(plan);
    return &plan->offered;
}
