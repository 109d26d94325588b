/* Counts the paths through a trellis by their weights, step by step.
 *
 * That is all that the uniform interleaver of Benedetto and Montorsi needs: it takes a word with l
 * linked ones to each of the C(N, l) such words alike. */
#include "analyses/weights.h"

typedef struct paths {
    double count, data_weight;
} paths;

/* Paths by linked weight, then by sent weight. */
typedef struct grid {
    size_t n_linked, n_sent;
    bool ignores_linked; /* then n_linked is 1 */
} grid;

static void extend(const paths *restrict from, const weighed_branch *branch, grid size,
                   paths *restrict to) {
    const double data = branch->data;
    const size_t more_linked = size.ignores_linked ? 0 : branch->linked;
    for (size_t linked = more_linked; linked < size.n_linked; linked++) {
        const paths *before = from + (linked - more_linked) * size.n_sent;
        paths *after = to + linked * size.n_sent;
        for (size_t sent = branch->sent; sent < size.n_sent; sent++, before++) {
            after[sent].count += before->count;
            after[sent].data_weight += before->data_weight + data * before->count;
        }
    }
}

/* For single error events there are two copies of the states: before a path has left the zero
 * state, and after. */
typedef struct counting {
    const weighed_trellis *w;
    grid size;
    bool single_events;
    size_t cells, n_states; /* in a grid, and of all copies */
    paths *total, *now, *next;
    /* The events that have ended in the last `period` data steps, on paths that started at zero. */
    size_t period;
    paths *recent;
} counting;

static void take_step(counting *c, size_t t, size_t start) {
    const weighed_trellis *w = c->w;
    memset(c->next, 0, c->n_states * c->cells * sizeof(paths));
    for (size_t from = 0; from < c->n_states; from++) {
        const size_t state = from % w->n_states;
        const bool has_left = from != state;
        if (c->single_events && !has_left && start == 0 && state != 0) {
            continue; /* no path is there */
        }
        for (size_t inputs = 0; inputs < fan_at(w, t); inputs++) {
            const weighed_branch *branch = &w->steps[t][state * w->fan + inputs];
            const bool leaves = c->single_events && state == 0 && inputs != 0;
            const size_t to = branch->to + (has_left || leaves ? w->n_states : 0);
            if (!(has_left && leaves)) {
                extend(c->now + from * c->cells, branch, c->size, c->next + to * c->cells);
            }
        }
    }
    paths *done = c->now;
    c->now = c->next;
    c->next = done;
}

static void add_ended_events(const counting *c, double sign) {
    const paths *ended = c->now + c->w->n_states * c->cells;
    for (size_t i = 0; i < c->cells; i++) {
        c->recent[i].count += sign * ended[i].count;
        c->recent[i].data_weight += sign * ended[i].data_weight;
    }
}

static void count_from(counting *c, size_t start) {
    const ll_trellis *trellis = c->w->trellis;
    memset(c->now, 0, c->n_states * c->cells * sizeof(paths));
    c->now[start * c->cells].count = 1;
    for (size_t t = 0; t < trellis->n_steps; t++) {
        if (c->single_events && start == 0 && t + c->period == trellis->n_data_steps) {
            add_ended_events(c, -1);
        }
        take_step(c, t, start);
        if (c->single_events && start == 0 && t + 1 == trellis->n_data_steps) {
            add_ended_events(c, 1);
        }
    }
    for (size_t state = 0; state < c->n_states; state++) {
        if (may_end_in(trellis, state % c->w->n_states, start)) {
            extend(c->now + state * c->cells, &(weighed_branch){0}, c->size, c->total);
        }
    }
}

/* Of the puncturing. Where it has none, the second half of the frame stands in. */
static size_t period_of(const weighed_trellis *w) {
    const size_t n_steps = w->trellis->n_data_steps;
    size_t period = 1;
    for (size_t t = period; t < n_steps && 2 * period < n_steps; t++) {
        if (w->steps[t] != w->steps[t - period]) {
            t = period++;
        }
    }
    return period;
}

/* Its `total` is NULL without memory. */
static counting count_paths(ll_inquiry *inquiry, const weighed_trellis *w, grid size,
                            bool single_events) {
    counting c = {.w = w,
                  .size = size,
                  .single_events = single_events,
                  .cells = size.n_linked * size.n_sent,
                  .n_states = w->n_states * (single_events ? 2 : 1),
                  .period = single_events ? period_of(w) : 0};
    c.total = inquiry->allocate(inquiry, (2 * c.n_states + 2) * c.cells, sizeof(paths));
    if (!c.total) {
        return c;
    }
    c.recent = c.total + c.cells;
    c.now = c.recent + c.cells;
    c.next = c.now + c.n_states * c.cells;
    const size_t n_starts = w->trellis->termination == LL_ENDS_AT_START ? w->n_states : 1;
    for (size_t start = 0; start < n_starts; start++) {
        count_from(&c, start);
    }
    return c;
}

static grid grid_for(const weighed_code *code, size_t most_linked, const spectrum *found) {
    const size_t most = most_linked < code->n_linked ? most_linked : code->n_linked;
    const bool has_no_limit = most_linked == SIZE_MAX;
    return (grid){has_no_limit ? 1 : most + 1, found->most + 1, has_no_limit};
}

bool event_spectrum(ll_inquiry *inquiry, const weighed_code *code, size_t most_data,
                    spectrum *in_frame, spectrum *per_step) {
    const grid size = grid_for(code, most_data, in_frame);
    const counting c = count_paths(inquiry, &code->first, size, true);
    in_frame->words[0] = -1; /* the word that was sent */
    for (size_t i = 0; c.total && i < c.cells; i++) {
        const size_t weight = i % size.n_sent;
        in_frame->words[weight] += c.total[i].count;
        in_frame->data_weights[weight] += c.total[i].data_weight;
        per_step->words[weight] += c.recent[i].count / (double)c.period;
        per_step->data_weights[weight] += c.recent[i].data_weight / (double)c.period;
    }
    return c.total != NULL;
}

bool average_spectrum(ll_inquiry *inquiry, const weighed_code *code, size_t most_linked,
                      spectrum *found) {
    const grid size = grid_for(code, most_linked, found);
    const paths *first = count_paths(inquiry, &code->first, size, false).total;
    const paths *second = first ? count_paths(inquiry, &code->second, size, false).total : NULL;
    double n_patterns = 1;
    for (size_t linked = 0; second && linked < size.n_linked; linked++) {
        for (size_t own = 0; own < size.n_sent; own++) {
            paths p = first[linked * size.n_sent + own];
            p.count -= linked == 0 && own == 0; /* the word that was sent */
            for (size_t other = 0; other < size.n_sent - own; other++) {
                const double share = second[linked * size.n_sent + other].count / n_patterns;
                found->words[own + other] += p.count * share;
                found->data_weights[own + other] += p.data_weight * share;
            }
        }
        n_patterns *= (double)(code->n_linked - linked) / (double)(linked + 1);
    }
    return second != NULL;
}
