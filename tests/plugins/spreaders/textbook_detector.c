#include "plugins/spreaders/textbook_detector.h"

#include "support/support.h"

#include <linkloom/sdk/alphabet.h>
#include <linkloom/sdk/direct_sequence.h>
#include <linkloom/sdk/radio.h>

#include <complex.h>

enum {
    DATA,
    GAIN,
    USER_GAIN,
    PRIOR,
    PRIOR_VARIANCE
};

typedef enum rule {
    ZF,
    MMSE,
    MAP
} rule;

/* A column is user * n_places + place, and place 0 is the symbol -1. */
static struct {
    const ll_direct_sequence *ds;
    const ll_medium *medium;
    const ll_alphabet *alphabet;
    const float *points;
    rule rule;
    size_t every, n_rows, n_places, n_columns, n_served, n_blocks;
    size_t sample_width, symbol_width;
    double n0;
    double complex *h, *y, *matrix, *means; /* h is [column][row] */
    double *variances;
    float *signature;
} it;

static double complex value_of(const ll_buffer *port, size_t width, size_t index) {
    const float *values = port->data;
    return width == 2 ? values[2 * index] + I * values[2 * index + 1] : values[index];
}

static void declare_ports(ll_config *config) {
    const ll_host *host = config->host;
    const size_t n_symbols = it.n_served * it.ds->n_symbols;
    if (it.rule == MAP) {
        static size_t lengths[LL_MAX_ENTRIES];
        static ll_outer_axis users;
        for (size_t user = 0; user < it.n_served; user++) {
            lengths[user] = it.ds->n_symbols * it.alphabet->symbol_bits;
        }
        users = (ll_outer_axis){sizeof users, LL_AXIS_USER, it.n_served, lengths};
        host->output(config, LL_PORT_DATA, LL_LLRS, it.n_served * lengths[0], 0)->outer =
            it.ds->users ? &users : NULL;
        host->input(config, LL_PORT_PRIOR, LL_LLRS, LL_OPTIONAL, 0);
        return;
    }
    host->output(config, LL_PORT_DATA, LL_COMPLEX_SAMPLES, n_symbols, 0)->outer = it.ds->users;
    host->output(config, LL_PORT_VARIANCE, LL_REAL_SAMPLES, n_symbols, 0)->outer = it.ds->users;
    host->input(config, LL_PORT_PRIOR, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, LL_OPTIONAL, 0);
    host->input(config, LL_PORT_PRIOR_VARIANCE, LL_REAL_SAMPLES, LL_OPTIONAL, 0);
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, UINT32_MAX, LL_ANY_AXES, 0);
    const ll_port *gains =
        host->input(config, LL_PORT_GAIN, LL_COMPLEX_SAMPLES, LL_ANY_AXES | LL_OPTIONAL, 0);
    if (!data || !gains || !ll_take_user_gains(config, gains, 0)) {
        return LL_BAD_INPUT;
    }
    it.ds = config->partner;
    it.medium = host->find(config, LL_MEDIUM_ID);
    it.alphabet = host->find(config, LL_ALPHABET_ID);
    it.points = ll_alphabet_points(config, it.alphabet);
    it.rule = (rule)ll_member(config->parameters, "rule")->integer;
    it.every = (size_t)ll_member(config->parameters, "every")->integer;
    it.n_rows = data->length * it.medium->n_antennas;
    it.n_places = it.ds->n_symbols + 1;
    it.n_columns = it.ds->n_users * it.n_places;
    it.n_served = it.ds->users ? it.ds->n_users : 1;
    it.n_blocks = (data->length - it.medium->delays[it.medium->n_paths - 1]) / it.ds->length;
    it.sample_width = data->type == LL_COMPLEX_SAMPLES ? 2 : 1;
    it.symbol_width = it.alphabet->is_complex ? 2 : 1;
    it.h = test_memory(it.n_columns * it.n_rows, sizeof *it.h);
    it.y = test_memory(it.n_rows, sizeof *it.y);
    it.matrix = test_memory(it.n_columns * it.n_columns, sizeof *it.matrix);
    it.means = test_memory(it.n_columns, sizeof *it.means);
    it.variances = test_memory(it.n_columns, sizeof *it.variances);
    it.signature = test_memory(2 * it.ds->signature_length, sizeof(float));
    declare_ports(config);
    return LL_OK;
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    (void)worker;
    it.n0 = point->n0;
    return LL_OK;
}

static void fill_column(const ll_worker *worker, const ll_work *work, size_t column) {
    const size_t user = column / it.n_places;
    const ptrdiff_t symbol = (ptrdiff_t)(column % it.n_places) - 1;
    const size_t n_branches = it.medium->n_antennas * it.medium->n_paths;
    double complex *h = it.h + column * it.n_rows;
    memset(h, 0, it.n_rows * sizeof *h);
    if (symbol < 0 && it.ds->users) {
        return;
    }
    it.ds->signature(it.ds, worker, work->first_frame, 1, user, symbol, it.signature);
    for (size_t i = symbol < 0 ? it.ds->length : 0; i < it.ds->signature_length; i++) {
        const size_t sample = (size_t)symbol * it.ds->length + i;
        const size_t block = sample / it.ds->length;
        for (size_t branch = 0; block < it.n_blocks && branch < n_branches; branch++) {
            const double complex gain =
                work->inputs[USER_GAIN]->data
                    ? value_of(work->inputs[USER_GAIN], 2,
                               (block * it.ds->n_users + user) * n_branches + branch)
                    : 1;
            const size_t arrival = sample + it.medium->delays[branch % it.medium->n_paths];
            h[arrival * it.medium->n_antennas + branch / it.medium->n_paths] +=
                gain * (it.signature[2 * i] + I * it.signature[2 * i + 1]);
        }
    }
}

static double complex dot(const double complex *a, const double complex *b) {
    double complex sum = 0;
    for (size_t row = 0; row < it.n_rows; row++) {
        sum += a[row] != 0 ? conj(a[row]) * b[row] : 0;
    }
    return sum;
}

/* Gauss and Jordan, in place. */
static void invert(double complex *a, size_t n) {
    for (size_t i = 0; i < n; i++) {
        const double complex inverse = 1 / a[i * n + i];
        a[i * n + i] = 1;
        for (size_t j = 0; j < n; j++) {
            a[i * n + j] *= inverse;
        }
        for (size_t row = 0; row < n; row++) {
            const double complex factor = row == i ? 0 : a[row * n + i];
            a[row * n + i] -= factor;
            for (size_t j = 0; factor != 0 && j < n; j++) {
                a[row * n + j] -= factor * a[i * n + j];
            }
        }
    }
}

/* The column of output position i. */
static size_t column_of(size_t i) {
    return i / it.ds->n_symbols * it.n_places + i % it.ds->n_symbols + 1;
}

/* The Gaussian posterior of all symbols, and each one's own prior divided out of it. */
static void filter(const ll_work *work) {
    const size_t n = it.n_columns;
    const double noise = it.symbol_width == 1 && it.sample_width == 1 ? it.n0 / 2 : it.n0;
    for (size_t c = 0; c < n; c++) {
        it.means[c] = 0;
        it.variances[c] = it.rule == ZF ? 1e8 : 1;
    }
    for (size_t i = 0; work->inputs[PRIOR]->data && i < it.n_served * it.ds->n_symbols; i++) {
        it.means[column_of(i)] = value_of(work->inputs[PRIOR], it.symbol_width, i);
        it.variances[column_of(i)] =
            fmax(creal(value_of(work->inputs[PRIOR_VARIANCE], 1, i)), 1e-7);
    }
    double complex *informed = test_memory(n, sizeof *informed);
    for (size_t c = 0; c < n; c++) {
        for (size_t other = 0; other < n; other++) {
            it.matrix[c * n + other] = dot(it.h + c * it.n_rows, it.h + other * it.n_rows) / noise;
        }
        it.matrix[c * n + c] += 1 / it.variances[c];
        informed[c] = dot(it.h + c * it.n_rows, it.y) / noise + it.means[c] / it.variances[c];
    }
    invert(it.matrix, n);
    for (size_t i = 0; i < it.n_served * it.ds->n_symbols; i++) {
        const size_t c = column_of(i);
        const double error = creal(it.matrix[c * n + c]);
        const double precision = 1 / error - 1 / it.variances[c];
        double complex mean = 0;
        for (size_t other = 0; other < n; other++) {
            mean += it.matrix[c * n + other] * informed[other];
        }
        const double complex estimate = (mean / error - it.means[c] / it.variances[c]) / precision;
        ((float complex *)work->outputs[0]->data)[i] = (float complex)estimate;
        ((float *)work->outputs[1]->data)[i] = (float)(it.n0 / noise / precision);
    }
}

/* The log of the likelihood. User u sends the label in the u-th group of the hypothesis's bits. */
static double score_of(size_t symbol, size_t hypothesis) {
    const size_t n_bits = it.alphabet->symbol_bits;
    const size_t n_rows = it.ds->length * it.medium->n_antennas;
    double score = 0;
    for (size_t row = symbol * n_rows; row < (symbol + 1) * n_rows; row++) {
        double complex rest = it.y[row];
        for (size_t user = 0; user < it.ds->n_users; user++) {
            const float *x = it.points + 2 * (hypothesis >> user * n_bits & ((1U << n_bits) - 1));
            rest -= it.h[(user * it.n_places + symbol + 1) * it.n_rows + row] * (x[0] + I * x[1]);
        }
        score -= creal(rest * conj(rest)) / it.n0;
    }
    return score;
}

static double add_logs(double a, double b) {
    return fmax(a, b) + log1p(exp(-fabs(a - b)));
}

static void enumerate(const ll_work *work, size_t symbol) {
    const size_t n_bits = it.alphabet->symbol_bits;
    const size_t n_wanted = it.n_served * n_bits;
    const float *priors = work->inputs[PRIOR]->data;
    size_t positions[16] = {0};
    double sums[16][2] = {{0}};
    for (size_t i = 0; i < n_wanted; i++) {
        positions[i] = (i / n_bits * it.ds->n_symbols + symbol + 1) * n_bits - 1 - i % n_bits;
        sums[i][0] = sums[i][1] = -1e300;
    }
    for (size_t hypothesis = 0; hypothesis >> it.ds->n_users * n_bits == 0; hypothesis++) {
        const double score = score_of(symbol, hypothesis);
        for (size_t i = 0; i < n_wanted; i++) {
            double total = score;
            for (size_t other = 0; priors && other < n_wanted; other++) {
                total -= other != i && hypothesis >> other & 1 ? priors[positions[other]] : 0;
            }
            sums[i][hypothesis >> i & 1] = add_logs(sums[i][hypothesis >> i & 1], total);
        }
    }
    for (size_t i = 0; i < n_wanted; i++) {
        ((float *)work->outputs[0]->data)[positions[i]] = (float)(sums[i][0] - sums[i][1]);
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const size_t count = work->outputs[0]->count;
    memset(work->outputs[0]->data, 0, count * sizeof(float) * (it.rule == MAP ? 1 : 2));
    for (size_t i = 0; it.rule != MAP && i < count; i++) {
        ((float *)work->outputs[1]->data)[i] = 1;
    }
    if (work->first_frame % it.every) {
        return LL_OK;
    }
    for (size_t row = 0; row < it.n_rows; row++) {
        it.y[row] = value_of(work->inputs[DATA], it.sample_width, row);
    }
    for (size_t column = 0; column < it.n_columns; column++) {
        fill_column(worker, work, column);
    }
    for (size_t symbol = 0; it.rule == MAP && symbol < it.ds->n_symbols; symbol++) {
        enumerate(work, symbol);
    }
    if (it.rule != MAP) {
        filter(work);
    }
    return LL_OK;
}

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "rule", .type = LL_CHOICE, .flags = LL_REQUIRED,
                 .choices = LL_NAMES("zf", "mmse", "map"), .help = "Which detector."),
    LL_PARAMETER(.name = "every", .preset = "1", .min = 1, .max = 64, .help = "Frames."), NULL};

static const ll_component passing = {.size = sizeof(ll_component)};

const ll_component textbook_detector = {.size = sizeof(ll_component),
                                        .kind = "despreader",
                                        .type = "textbook",
                                        .summary = "Multiuser detection with dense matrices",
                                        .version = "1",
                                        .role = LL_ROLE_RECEIVE,
                                        .traits = LL_TAKES_PRIORS,
                                        .parameters = parameters,
                                        .undoes = LL_DIRECT_SEQUENCE_ID,
                                        .known_axes = LL_NAMES(LL_AXIS_USER),
                                        .way_back = &passing,
                                        .configure = configure,
                                        .set_point = set_point,
                                        .process = process};
