/* Finds the light words of one interleaver by branch and bound. It walks all paths of the first
 * trellis with 1 linked one, then with 2, and so on, and weighs each in the second trellis. A table
 * of the least weight still to come cuts off all that cannot stay under the limit. */
#include "analyses/weights.h"

#include <stdatomic.h>

enum {
    MAX_ONES = 64,
    MAX_SHARES = 256,
    TOO_HEAVY = INT16_MAX
};

typedef struct search {
    const weighed_code *code;
    search_limits limits;
    spectrum *found;
    const uint32_t *destination;  /* of each linked bit, among the second trellis's inputs */
    int16_t *least[MAX_ONES + 1]; /* by linked ones still to come: [step][state] */
    size_t start;
    uint32_t ones[MAX_ONES]; /* the destinations of the path so far */
    double steps_left;
} search;

typedef struct path {
    size_t step, state;
    size_t n_linked, n_to_come;
    size_t sent, data;
} path;

static void fill_least(const search *s, size_t n_to_come) {
    const weighed_trellis *w = &s->code->first;
    int16_t *least = s->least[n_to_come];
    for (size_t state = 0; state < w->n_states; state++) {
        const bool is_done = n_to_come == 0 && may_end_in(w->trellis, state, s->start);
        least[w->trellis->n_steps * w->n_states + state] = is_done ? 0 : TOO_HEAVY;
    }
    for (size_t i = w->trellis->n_steps * w->n_states; i-- > 0;) {
        const size_t t = i / w->n_states;
        const weighed_branch *branches = &w->steps[t][i % w->n_states * w->fan];
        int best = TOO_HEAVY;
        for (const weighed_branch *b = branches; b < branches + fan_at(w, t); b++) {
            if (b->linked <= n_to_come) {
                const int weight =
                    b->sent + s->least[n_to_come - b->linked][(t + 1) * w->n_states + b->to];
                best = weight < best ? weight : best;
            }
        }
        least[i] = (int16_t)best;
    }
}

/* `ones` rise. Gives more than `most` if it is too heavy, or doesn't end where it must. */
static size_t weigh_in_second(search *s, const uint32_t *ones, size_t n_ones, size_t start,
                              size_t most) {
    const weighed_trellis *w = &s->code->second;
    const size_t n_inputs = w->trellis->n_inputs;
    size_t state = start;
    size_t weight = 0;
    for (size_t t = 0, next = 0; t < w->trellis->n_steps && weight <= most; t++) {
        s->steps_left--;
        if (state == 0 && next == n_ones) {
            break;
        }
        /* NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): next < n_ones here */
        t = state == 0 ? ones[next] / n_inputs : t;
        size_t inputs = 0;
        for (; next < n_ones && ones[next] < (t + 1) * n_inputs; next++) {
            inputs |= (size_t)1 << (ones[next] - t * n_inputs);
        }
        const weighed_branch *branch = &w->steps[t][state * w->fan + inputs];
        weight += branch->sent;
        state = branch->to;
    }
    return may_end_in(w->trellis, state, start) ? weight : most + 1;
}

static size_t second_weight(search *s, const path *p) {
    const weighed_trellis *w = &s->code->second;
    const size_t most = s->found->most - p->sent;
    uint32_t sorted[MAX_ONES];
    for (size_t i = 0; i < p->n_linked; i++) {
        size_t place = i;
        for (; place > 0 && sorted[place - 1] > s->ones[i]; place--) {
            sorted[place] = sorted[place - 1];
        }
        sorted[place] = s->ones[i];
    }
    const size_t n_starts = w->trellis->termination == LL_ENDS_AT_START ? w->n_states : 1;
    size_t weight = most + 1;
    for (size_t start = 0; weight > most && start < n_starts; start++) {
        weight = weigh_in_second(s, sorted, p->n_linked, start, most);
    }
    return weight;
}

static void count_word(search *s, const path *p) {
    spectrum *found = s->found;
    const size_t weight = p->sent + second_weight(s, p);
    if (weight <= found->most && p->data > 0) {
        found->words[weight]++;
        found->data_weights[weight] += (double)p->data;
        found->most = weight + s->limits.span < found->most ? weight + s->limits.span : found->most;
    }
}

/* False if the path cannot end within the limit. */
static bool take_branch(search *s, path *p, size_t inputs) {
    const weighed_trellis *w = &s->code->first;
    const ll_trellis *trellis = w->trellis;
    const weighed_branch *b = &w->steps[p->step][p->state * w->fan + inputs];
    s->steps_left--;
    if (b->linked > p->n_to_come ||
        p->sent + b->sent +
                (size_t)s->least[p->n_to_come - b->linked][(p->step + 1) * w->n_states + b->to] >
            s->found->most) {
        return false;
    }
    if (b->linked) {
        const ll_branch branch =
            branch_with_inputs(trellis, p->step, (uint32_t)p->state, (uint32_t)inputs);
        for (size_t bit = 0; bit < trellis->n_bits; bit++) {
            const uint32_t link = w->link_of_bit[p->step * trellis->n_bits + bit];
            if (link && ll_branch_bit(trellis, branch, bit)) {
                s->ones[p->n_linked++] = s->destination[link - 1];
            }
        }
    }
    *p = (path){p->step + 1,      b->to, p->n_linked, p->n_to_come - b->linked, p->sent + b->sent,
                p->data + b->data};
    return true;
}

static void walk(search *s, path p);

/* Walks all paths that leave this one here, and takes it on by the input 0. False at its end. */
static bool branch_out(search *s, path *p) {
    const weighed_trellis *w = &s->code->first;
    const bool is_quiet = p->state == 0 && p->n_to_come == 0 && s->start == 0;
    if (p->step == w->trellis->n_steps || (is_quiet && p->data > 0)) {
        count_word(s, p);
        return false;
    }
    for (size_t inputs = 1; inputs < fan_at(w, p->step); inputs++) {
        path longer = *p;
        if (take_branch(s, &longer, inputs)) {
            walk(s, longer);
        }
    }
    return take_branch(s, p, 0);
}

/* A path with that many data ones and so few linked ones belongs to a catastrophic code, and ends
 * the search. */
static void walk(search *s, path p) {
    s->steps_left = p.data > (size_t)4 * MAX_ONES ? 0 : s->steps_left;
    while (s->steps_left > 0 && branch_out(s, &p)) {
    }
}

/* The paths whose first input other than 0 comes at one step. Threads walk such shares side by
 * side, each as if no earlier one lowered the limit of the weight, or used up the steps. A share
 * counts only if that came true. So the search finds just what one thread would. */
typedef struct share {
    search own;
    spectrum found;
    path p;
    double steps_given; /* 0 if it was not walked */
    bool goes_on;
} share;

typedef struct shares {
    share items[MAX_SHARES];
    atomic_uint_least64_t steps_taken; /* by those that have ended */
    atomic_bool has_lowered_limit;
} shares;

static void walk_share(void *context, size_t index) {
    shares *all = context;
    share *one = &all->items[index];
    search own = one->own; /* on this thread's stack, for it changes at every step */
    own.steps_left -= index ? (double)atomic_load(&all->steps_taken) : 0;
    if (index && (own.steps_left <= 0 || atomic_load(&all->has_lowered_limit))) {
        return;
    }
    const size_t most = one->found.most;
    memset(one->found.words, 0, (most + 1) * sizeof(double));
    memset(one->found.data_weights, 0, (most + 1) * sizeof(double));
    one->steps_given = own.steps_left;
    one->goes_on = branch_out(&own, &one->p);
    one->own = own;
    atomic_fetch_add(&all->steps_taken, (uint64_t)(one->steps_given - own.steps_left));
    if (one->found.most < most) {
        atomic_store(&all->has_lowered_limit, true);
    }
}

static size_t lay_out_shares(const search *s, path p, shares *all) {
    search scout = *s;
    size_t count = 0;
    atomic_store(&all->steps_taken, 0);
    atomic_store(&all->has_lowered_limit, false);
    do {
        share *one = &all->items[count++];
        one->own = scout;
        one->own.found = &one->found;
        one->own.steps_left = s->steps_left;
        one->found.most = s->found->most;
        one->p = p;
        one->steps_given = 0;
    } while (count < MAX_SHARES && p.step < s->code->first.trellis->n_steps &&
             take_branch(&scout, &p, 0));
    return count;
}

static bool is_as_on_one_thread(const search *s, const share *one) {
    const double steps_taken = one->steps_given - one->own.steps_left;
    return one->steps_given == s->steps_left ||
           (one->own.steps_left > 0 && one->steps_given > 0 && steps_taken < s->steps_left);
}

static void take_share(search *s, const share *one) {
    for (size_t weight = 0; weight <= s->found->most; weight++) {
        s->found->words[weight] += one->found.words[weight];
        s->found->data_weights[weight] += one->found.data_weights[weight];
    }
    s->found->most = one->found.most;
    s->steps_left -= one->steps_given - one->own.steps_left;
    memcpy(s->ones, one->own.ones, sizeof s->ones);
}

static void walk_in_shares(ll_inquiry *inquiry, search *s, path p, shares *all) {
    for (bool goes_on = true; goes_on && s->steps_left > 0;) {
        const size_t most = s->found->most;
        const size_t count = lay_out_shares(s, p, all);
        inquiry->share_out(inquiry, count, walk_share, all);
        for (const share *one = all->items;
             goes_on && s->steps_left > 0 && s->found->most == most && one < all->items + count &&
             is_as_on_one_thread(s, one);
             one++) {
            take_share(s, one);
            p = one->p;
            goes_on = one->goes_on;
        }
    }
}

static shares *open_shares(ll_inquiry *inquiry, size_t most) {
    shares *all = inquiry->allocate(inquiry, 1, sizeof *all);
    for (size_t i = 0; all && i < MAX_SHARES; i++) {
        if (!start_spectrum(inquiry, most, &all->items[i].found)) {
            return NULL;
        }
    }
    return all;
}

bool search_low_weights(ll_inquiry *inquiry, const weighed_code *code, search_limits limits,
                        spectrum *found, size_t *complete_to) {
    const weighed_trellis *w = &code->first;
    const size_t n_starts = w->trellis->termination == LL_ENDS_AT_START ? w->n_states : 1;
    const size_t n_cells = (w->trellis->n_steps + 1) * w->n_states;
    shares *all = open_shares(inquiry, found->most);
    uint32_t *destination =
        all ? inquiry->allocate(inquiry, code->n_linked, sizeof *destination) : NULL;
    for (size_t i = 0; destination && i < code->n_linked; i++) {
        destination[code->code->permutation->order[i]] = (uint32_t)i;
    }
    search s = {code, limits, found, destination, .steps_left = limits.steps};
    for (size_t n_ones = 0; destination && n_ones <= limits.most_linked && n_ones <= MAX_ONES;
         n_ones++) {
        s.least[n_ones] = inquiry->allocate(inquiry, n_cells, sizeof(int16_t));
        for (s.start = 0; s.least[n_ones] && s.start < n_starts && s.steps_left > 0; s.start++) {
            for (size_t n = n_starts > 1 ? 0 : n_ones; n <= n_ones; n++) {
                fill_least(&s, n);
                s.steps_left -= (double)n_cells;
            }
            walk_in_shares(inquiry, &s, (path){.state = s.start, .n_to_come = n_ones}, all);
        }
        if (!s.least[n_ones] || s.steps_left <= 0) {
            return s.least[n_ones] != NULL;
        }
        *complete_to = n_ones;
    }
    return destination != NULL;
}
