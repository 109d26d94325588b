/* The code families of the direct-sequence spreader. User k has code first_code + k. */
#include "spreaders/ds.h"

typedef enum family {
    GOLD,
    M_SEQUENCE,
    WALSH,
    OVSF,
    RANDOM,
} family;

enum {
    MAX_CHIPS_OF_ALL_USERS = 1 << 18 /* one symbol of a tile then takes 128 MiB */
};

static bool check_length(ll_config *config, family code, size_t length) {
    const ll_host *host = config->host;
    const size_t below = power_of_two_within(length + (code == M_SEQUENCE));
    const int degree = __builtin_ctzll(length + 1);
    /* No degree that 4 divides has a preferred pair. */
    if (code == GOLD && (!is_power_of_two(length + 1) || degree < 3 || degree % 4 == 0)) {
        host->refuse(config, "length",
                     "no Gold code has %zu chips\nthe lengths are 7, 31, 63, 127, 511, 1023 and "
                     "2047",
                     length);
        return false;
    }
    if (code == M_SEQUENCE && (below != length + 1 || length < 3)) {
        const size_t shorter = below < 4 ? 4 : below < 2048 ? below : 2048;
        host->refuse(
            config, "length",
            "no m-sequence has %zu chips\nits length is a power of two less 1: the nearest "
            "are %zu and %zu",
            length, shorter - 1, 2 * shorter - 1);
        return false;
    }
    if ((code == WALSH || code == OVSF) && below != length) {
        host->refuse(config, "length",
                     "the length of a Walsh or OVSF code is a power of two, not %zu\nthe nearest "
                     "are %zu and %zu",
                     length, below, 2 * below);
        return false;
    }
    return true;
}

static bool check_users(ll_config *config, family code, const ds_plan *plan) {
    const ll_host *host = config->host;
    const ll_value *first = ll_member(config->parameters, "first_code");
    const char *name = ll_member(config->parameters, "code")->text;
    const size_t n_codes = plan->length + (code == GOLD ? 2 : 0);
    if (code == RANDOM && first->integer != 0) {
        host->refuse(config, "first_code", "random codes have no numbers\nleave first_code out");
    } else if (code != RANDOM && plan->n_users > n_codes) {
        host->refuse(config, "users",
                     "the %s family of length %zu has %zu codes, too few for %zu users\nuse a "
                     "longer code, or code: random",
                     name, plan->length, n_codes, plan->n_users);
    } else if (code != RANDOM && (size_t)first->integer >= n_codes) {
        host->refuse(config, "first_code",
                     "the %s family of length %zu has no code %d\nits codes are 0 to %zu", name,
                     plan->length, (int)first->integer, n_codes - 1);
    } else if (plan->n_users * plan->length > MAX_CHIPS_OF_ALL_USERS) {
        host->refuse(config, "users",
                     "%zu users of %zu chips need too much memory\nthis length allows %zu",
                     plan->n_users, plan->length, MAX_CHIPS_OF_ALL_USERS / plan->length);
    } else {
        return true;
    }
    return false;
}

/* From the smallest primitive polynomial of its degree, with the register full of ones. */
static void fill_m_sequence(size_t length, int8_t *chips) {
    const size_t top = (length + 1) / 2;
    size_t period = 0;
    for (size_t taps = 1; period != length; taps += 2) {
        size_t state = length;
        period = 0;
        do {
            chips[period++] = state & 1 ? -1 : 1;
            state = state >> 1 | (__builtin_parityll(state & taps) ? top : 0);
        } while (state != length);
    }
}

/* u times each shift of v, then u and v. Every third chip of u gives its preferred partner v if
 * the degree is odd, and every fifth if it is twice an odd number. */
static int8_t gold_chip(const int8_t *u, size_t length, size_t number, size_t chip) {
    const size_t decimation = __builtin_ctzll(length + 1) % 2 ? 3 : 5;
    if (number >= length) {
        return u[number == length ? chip : decimation * chip % length];
    }
    return (int8_t)(u[chip] * u[decimation * (chip + number) % length]);
}

/* The OVSF tree holds the Walsh codes, in the order of their reversed numbers. */
static size_t reversed(size_t number, size_t length) {
    size_t result = 0;
    for (size_t bit = 1; bit < length; bit *= 2) {
        result = 2 * result + ((number & bit) != 0);
    }
    return result;
}

static void fill_code(const ds_plan *plan, family code, const int8_t *m_sequence, size_t first,
                      size_t user, int8_t *chips) {
    const size_t length = plan->length;
    const size_t number = (first + user) % (length + (code == GOLD ? 2 : 0));
    /* As far apart as can be, so that one user's echo does not match the next user. */
    const size_t shift = first + user * length / plan->n_users;
    for (size_t i = 0; i < length; i++) {
        if (code == GOLD) {
            chips[i] = gold_chip(m_sequence, length, number, i);
        } else if (code == M_SEQUENCE) {
            chips[i] = m_sequence[(i + shift) % length];
        } else {
            chips[i] = (int8_t)walsh_chip(code == OVSF ? reversed(number, length) : number, i);
        }
    }
}

bool has_random_chips(const ll_value *parameters) {
    const ll_value *name = ll_member(parameters, "code");
    const ll_value *length = ll_member(parameters, "length");
    return name->written ? name->integer == RANDOM : length->present && length->integer == 1;
}

bool plan_codes(ll_config *config, ds_plan *plan) {
    const ll_value *name = ll_member(config->parameters, "code");
    const ll_value *length = ll_member(config->parameters, "length");
    family code = (family)name->integer;
    if (code != RANDOM && has_random_chips(config->parameters)) {
        config->host->note(config, "the one chip of each symbol is random");
        code = RANDOM;
    }
    const size_t usual_length = code == WALSH || code == OVSF ? 64 : 63;
    plan->length = length->present ? (size_t)length->integer : usual_length;
    if (!check_length(config, code, plan->length) || !check_users(config, code, plan)) {
        return false;
    }
    if (code == RANDOM) {
        return true;
    }
    int8_t *codes = config->host->allocate(config, plan->n_users + 1, plan->length);
    if (!codes) {
        return false;
    }
    int8_t *m_sequence = codes + plan->n_users * plan->length;
    if (code == GOLD || code == M_SEQUENCE) {
        fill_m_sequence(plan->length, m_sequence);
    }
    const size_t first = (size_t)ll_member(config->parameters, "first_code")->integer;
    for (size_t user = 0; user < plan->n_users; user++) {
        fill_code(plan, code, m_sequence, first, user, codes + user * plan->length);
    }
    plan->codes = codes;
    return true;
}

void draw_chips(const ds_plan *plan, const ll_worker *worker, uint64_t first_frame, size_t user,
                size_t block, size_t n_blocks, uint64_t *chips) {
    worker->host->draw_lanes(worker->host, stream_for(&plan->sent, worker, DRAW_CHIPS + user),
                             LL_DRAW_BITS, first_frame, block * plan->length,
                             n_blocks * plan->length + 1, chips);
}

/* Random chips need no such shift: they would be just as random after it. */
void shift_code(const ds_plan *plan, size_t user, const float *delays, uint64_t *chips) {
    const size_t length = plan->length;
    const int8_t *code = plan->codes + user * length;
    memset(chips, 0, (length + 1) * sizeof *chips);
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        size_t place = length - 1 - (size_t)delays[lane];
        for (size_t i = 0; i <= length; i++) {
            chips[i] |= (uint64_t)(code[place] < 0) << lane;
            place = place + 1 < length ? place + 1 : 0;
        }
    }
}
