#include "plugins/codes/reference.h"

#include <stdlib.h>

#define NEVER (-1e300)

double exact_max_star(double a, double b) {
    return fmax(a, b) + log1p(exp(-fabs(a - b)));
}

double log_likelihood(const bit_string *word, const double *llrs) {
    double sum = 0;
    for (size_t i = 0; i < word->count; i++) {
        sum += word->bits[i] ? -llrs[i] / 2 : llrs[i] / 2;
    }
    return sum;
}

double *posteriors_of_words(const bit_string *words, size_t n_words, const double *llrs,
                            size_t n_wanted, max_star *combine) {
    double *likelihoods = test_memory(n_words, sizeof(double));
    double *posteriors = test_memory(n_wanted, sizeof(double));
    for (size_t w = 0; w < n_words; w++) {
        likelihoods[w] = log_likelihood(&words[w], llrs);
    }
    for (size_t i = 0; i < n_wanted; i++) {
        double sums[2] = {NEVER, NEVER};
        for (size_t w = 0; w < n_words; w++) {
            sums[words[w].bits[i]] = combine(sums[words[w].bits[i]], likelihoods[w]);
        }
        posteriors[i] = fmax(fmin(sums[0] - sums[1], 1e4), -1e4); /* a tail may fix a bit */
    }
    return posteriors;
}

typedef struct plain_branch {
    unsigned from, to;
    uint8_t input;
    bit_string sent;
} plain_branch;

static const plain_branch *branches_of(const plain_code *code) {
    const size_t n_branches = (size_t)2 << memory_of(code, 0);
    plain_branch *branches = test_memory(n_branches, sizeof *branches);
    for (unsigned i = 0; i < n_branches; i++) {
        plain_branch *b = &branches[i];
        *b = (plain_branch){i / 2, i / 2, i % 2, {sent_per_step(code), test_memory(8, 1)}};
        step_code(code, &b->to, &b->input, b->sent.bits);
    }
    return branches;
}

static double *metrics_from_zero(size_t n_steps, size_t n_states, size_t start) {
    double *metrics = calloc((n_steps + 1) * n_states, sizeof(double));
    ck_assert_ptr_nonnull(metrics);
    for (size_t i = 0; i < (n_steps + 1) * n_states; i++) {
        metrics[i] = i == start * n_states ? 0 : NEVER;
    }
    return metrics;
}

void bcjr_plainly(const plain_code *code, ending end, size_t n_bits, const double *llrs,
                  const double *priors, max_star *combine, double *posteriors) {
    const size_t n_states = (size_t)1 << memory_of(code, 0);
    const size_t n_steps = n_bits + (end == ZERO ? memory_of(code, 0) : 0);
    const plain_branch *branches = branches_of(code);
    double *alpha = metrics_from_zero(n_steps, n_states, 0);
    double *beta = metrics_from_zero(n_steps, n_states, n_steps);
    double *gamma = metrics_from_zero(n_steps, 2 * n_states, 0);
    for (size_t s = 0; end == OPEN && s < n_states; s++) {
        beta[n_steps * n_states + s] = 0;
    }
    for (size_t i = 0; i < n_steps * 2 * n_states; i++) {
        const size_t t = i / (2 * n_states);
        const plain_branch *b = &branches[i % (2 * n_states)];
        double *next = &alpha[(t + 1) * n_states + b->to];
        gamma[i] = log_likelihood(&b->sent, llrs + t * b->sent.count) -
                   (priors && t < n_bits && b->input ? priors[t] : 0);
        *next = combine(*next, alpha[t * n_states + b->from] + gamma[i]);
    }
    for (size_t t = n_steps; t-- > 0;) {
        double sums[2] = {NEVER, NEVER};
        for (const plain_branch *b = branches; b < branches + 2 * n_states; b++) {
            const double onward =
                gamma[t * 2 * n_states + (size_t)(b - branches)] + beta[(t + 1) * n_states + b->to];
            beta[t * n_states + b->from] = combine(beta[t * n_states + b->from], onward);
            sums[b->input] = combine(sums[b->input], alpha[t * n_states + b->from] + onward);
        }
        if (t < n_bits) {
            posteriors[t] = sums[0] - sums[1];
        }
    }
    free(alpha);
    free(beta);
    free(gamma);
}

typedef struct survivor {
    double metric;
    uint8_t bits[64];
    double reliabilities[64];
} survivor;

/* Hagenauer's rule: where the two paths differ, the winner is no surer than its lead. */
static survivor merged(const survivor *a, const survivor *b, size_t n_steps) {
    survivor winner = a->metric > b->metric ? *a : *b;
    for (size_t t = 0; t < n_steps; t++) {
        if (a->bits[t] != b->bits[t]) {
            winner.reliabilities[t] = fmin(winner.reliabilities[t], fabs(a->metric - b->metric));
        }
    }
    return winner;
}

double *sova_plainly(const plain_code *code, size_t n_bits, const double *llrs) {
    const size_t n_states = (size_t)1 << memory_of(code, 0);
    const size_t n_steps = n_bits + memory_of(code, 0);
    const plain_branch *branches = branches_of(code);
    survivor *paths = test_memory((n_steps + 1) * n_states, sizeof *paths);
    for (size_t i = 1; i < (n_steps + 1) * n_states; i++) {
        paths[i].metric = NEVER;
    }
    for (size_t t = 0; t < n_steps; t++) {
        for (const plain_branch *b = branches; b < branches + 2 * n_states; b++) {
            survivor longer = paths[t * n_states + b->from];
            survivor *next = &paths[(t + 1) * n_states + b->to];
            longer.metric += log_likelihood(&b->sent, llrs + t * b->sent.count);
            longer.bits[t] = b->input;
            longer.reliabilities[t] = INFINITY;
            *next = merged(&longer, next, t + 1);
        }
    }
    survivor *best = &paths[n_steps * n_states];
    for (size_t t = 0; t < n_bits; t++) {
        best->reliabilities[t] *= best->bits[t] ? -1 : 1;
    }
    return best->reliabilities;
}

const ll_result *run_tapped(size_t n_bits, const char *encoder, const char *decoder, double ebn0_db,
                            size_t n_frames) {
    return run_point(text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\nchain:\n"
                             "- source: {bits: %zu}\n- transmit-tap: {name: sent, frames: %zu}\n"
                             "- encoder: {%s}\n- modulator: bpsk\n- channel: awgn\n"
                             "- demodulator: bpsk\n- receive-tap: {name: in, frames: %zu}\n"
                             "- decoder: {%s}\n- receive-tap: {name: out, frames: %zu}\n",
                             ebn0_db, n_frames, n_frames, n_bits, n_frames, encoder, n_frames,
                             decoder, n_frames));
}

double *tapped_frame(const char *name, size_t frame) {
    const tapped_port *port = tapped(name);
    double *values = test_memory(port->n_values, sizeof *values);
    for (size_t i = 0; i < port->n_values; i++) {
        values[i] = port->values[frame * port->n_values + i];
    }
    return values;
}
