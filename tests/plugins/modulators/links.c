#include "plugins/modulators/links.h"

const scheme schemes[N_SCHEMES] = {{"bpsk", 1}, {"psk", 1},  {"psk", 2},  {"psk", 3},  {"psk", 4},
                                   {"psk", 5},  {"psk", 6},  {"psk", 7},  {"psk", 8},  {"qam", 2},
                                   {"qam", 3},  {"qam", 4},  {"qam", 5},  {"qam", 6},  {"qam", 7},
                                   {"qam", 8},  {"qam", 9},  {"qam", 10}, {"qam", 11}, {"qam", 12},
                                   {"wifi", 2}, {"wifi", 4}, {"wifi", 6}, {"wifi", 10}};

const char *modulator_of(scheme s) {
    const char *type = s.type[0] == 'w' ? "qam, labels: wifi" : s.type;
    return s.type[0] == 'b' ? "bpsk" : text_of("{type: %s, order: %d}", type, 1 << s.n_bits);
}

static size_t rank_of_gray(size_t label) {
    return label ? label ^ rank_of_gray(label >> 1) : 0;
}

/* The first bit is the sign, and the others are a Gray code for the distance from the axis. In
 * LTE's tables, the outermost level has them all set if there is one, and runs 11, 10, 00, 01
 * inwards if there are two: a reflected code with every bit inverted. */
static double level_on_axis(size_t label, size_t n_bits, size_t axis) {
    size_t inverted = 0;
    size_t n_levels = 1;
    for (size_t bit = axis + 2; bit < n_bits; bit += 2, n_levels *= 2) {
        inverted = 2 * inverted + !(label >> (n_bits - 1 - bit) & 1);
    }
    const double distance = (double)(2 * (n_levels - rank_of_gray(inverted)) - 1);
    return label >> (n_bits - 1 - axis) & 1 ? -distance : distance;
}

/* In 802.11, each half of the label is a Gray code that counts the levels from the lowest. */
static double complex point_of_wifi(size_t label, size_t n_bits) {
    const size_t n_levels = (size_t)1 << n_bits / 2;
    return 2.0 * (rank_of_gray(label / n_levels) + I * rank_of_gray(label % n_levels)) -
           (n_levels - 1.0) * (1 + I);
}

const double complex *points_of(scheme s) {
    const size_t order = (size_t)1 << s.n_bits;
    double complex *points = test_memory(order, sizeof *points);
    double energy = 0;
    for (size_t label = 0; label < order; label++) {
        points[label] =
            s.type[0] == 'w' ? point_of_wifi(label, s.n_bits)
            : s.type[0] == 'q'
                ? level_on_axis(label, s.n_bits, 0) + I * level_on_axis(label, s.n_bits, 1)
                : cexp(2 * M_PI * I * (double)rank_of_gray(label) / (double)order);
        energy += creal(points[label] * conj(points[label])) / (double)order;
    }
    for (size_t label = 0; label < order; label++) {
        points[label] /= sqrt(energy);
    }
    return points;
}

double complex sample_of(const tapped_port *port, size_t index) {
    return port->port.type == LL_COMPLEX_SAMPLES
               ? port->values[2 * index] + I * port->values[2 * index + 1]
               : port->values[index];
}

const char *link_of(scheme s, size_t n_bits, const char *level, size_t n_frames, const char *rest) {
    return text_of("%s\nuntil: {min_frames: %zu, max_frames: %zu}\nchain:\n- source: {bits: %zu}\n"
                   "- transmit-tap: {name: bits}\n- modulator: %s\n- transmit-tap: {name: x}\n%s",
                   level, n_frames, n_frames, n_bits, modulator_of(s), rest);
}

enum {
    DATA,
    GAIN,
    VARIANCE,
    HOLD,
    CLAIM
};

#define WIDTH(its_name)                                                                            \
    LL_PARAMETER(.name = (its_name), .type = LL_CHOICE, .preset = "none",                          \
                 .choices = LL_NAMES("none", "real", "complex"), .help = "The port's type.")

static const ll_parameter *const parameters[] = {
    WIDTH(LL_PORT_DATA),
    WIDTH(LL_PORT_GAIN),
    WIDTH(LL_PORT_VARIANCE),
    LL_PARAMETER(.name = "hold", .preset = "1", .help = "Symbols for each gain."),
    LL_PARAMETER(.name = "claim", .type = LL_REAL, .help = "The variance to report."),
    NULL};

typedef struct uneven {
    const ll_value *const *values;
    size_t sent_width;
} uneven;

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *sent =
        host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, 0, 0);
    uneven *plan = test_memory(1, sizeof *plan);
    *plan = (uneven){config->parameters->items, ll_port_width(sent)};
    for (size_t port = DATA; port <= VARIANCE; port++) {
        const ll_value *width = plan->values[port];
        if (width->integer) {
            host->output(config, width->name,
                         width->integer == 1 ? LL_REAL_SAMPLES : LL_COMPLEX_SAMPLES,
                         sent->length / (port == GAIN ? plan->values[HOLD]->integer : 1), 0);
        }
    }
    config->plan = plan;
    config->state_bytes = sizeof(double);
    return LL_OK;
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    *(double *)worker->state = point->n0;
    return LL_OK;
}

static void put_sample(void *port, size_t index, size_t width, double complex value) {
    const float parts[] = {(float)creal(value), (float)cimag(value)};
    memcpy((float *)port + index * width, parts, width * sizeof(float));
}

static double complex random_complex(void) {
    const double re = random_normal();
    return (re + I * random_normal()) / M_SQRT2;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const uneven *plan = worker->plan;
    const ll_value *const *values = plan->values;
    seed_random(work->first_frame);
    for (size_t i = 0; i < work->inputs[0]->count; i++) {
        const float *sent = (const float *)work->inputs[0]->data + i * plan->sent_width;
        const double complex x = sent[0] + I * (plan->sent_width == 2 ? sent[1] : 0);
        const double complex fade = random_below(8) ? random_complex() : 0;
        const double complex gains[] = {1, creal(fade), fade};
        const double complex gain = gains[values[GAIN]->integer];
        const double variance =
            *(double *)worker->state * (values[VARIANCE]->integer ? exp(random_normal()) : 1);
        const double complex given[] = {gain * x + sqrt(variance) * random_complex(), gain,
                                        values[CLAIM]->present ? values[CLAIM]->real : variance};
        for (size_t port = DATA, output = 0; port <= VARIANCE; port++) {
            if (values[port]->integer) {
                put_sample(work->outputs[output++]->data, i, values[port]->integer, given[port]);
            }
        }
    }
    return LL_OK;
}

void add_uneven_channel(void) {
    static const ll_component channel = {.size = sizeof(ll_component),
                                         .kind = "channel",
                                         .type = "uneven",
                                         .summary = "A gain and a noise level for each symbol",
                                         .version = "1",
                                         .role = LL_ROLE_CHANNEL,
                                         .parameters = parameters,
                                         .configure = configure,
                                         .set_point = set_point,
                                         .process = process};
    add_component(&channel);
}
