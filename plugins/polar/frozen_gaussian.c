/* The Gaussian approximation of density evolution. Every LLR in the decoder is taken to be normal,
 * with a variance of twice its mean, and a position's reliability is that mean. Means add at a
 * variable node. At a check node, 1 - phi multiplies, where phi(m) = 1 - E tanh(LLR / 2). */
#include <linkloom/sdk/frozen.h>

#include <math.h>
#include <stdlib.h>

enum {
    LOWEST_DB = -60,
    HIGHEST_DB = 30,
    STEPS_PER_DB = 100,
    STEPS_PER_POSITION = 400, /* of work, for one evolution and one sort */
    N_BISECTIONS = 14
};

static const double design_fer = 1e-2;

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "esn0_db", .type = LL_REAL, .min = LOWEST_DB, .max = HIGHEST_DB,
                 .help = "The Es/N0 of one code bit that the code is designed for. By default, "
                         "that at which successive cancellation loses about 1 frame in 100."),
    NULL};

/* ---- phi, in two fitted pieces that meet at `knee`. Its logarithm cannot underflow. ---- */

static const double knee = 0.867861;

static double log_phi(double mean) {
    return mean < knee ? (0.0564 * mean - 0.4856) * mean : 0.0218 - 0.4527 * pow(mean, 0.86);
}

static double mean_of_log_phi(double value) {
    return value > log_phi(knee)
               ? -2 * value / (0.4856 + sqrt(0.4856 * 0.4856 + 4 * 0.0564 * value))
               : pow((0.0218 - value) / 0.4527, 1 / 0.86);
}

static double check_node(double a, double b) {
    if (isinf(a) || isinf(b)) {
        return fmin(a, b);
    }
    const double weak = log_phi(fmin(a, b));
    const double strong = log_phi(fmax(a, b));
    /* Two forms of ln(1 - (1 - e^weak) (1 - e^strong)), each accurate where it is used. */
    return mean_of_log_phi(weak > -1 ? log1p(-expm1(weak) * expm1(strong))
                                     : weak + log1p(-expm1(weak) * exp(strong - weak)));
}

static void evolve(const ll_frozen_request *code, double esn0_db, double *means) {
    const double channel_mean = 4 * pow(10, esn0_db / 10);
    for (size_t i = 0; i < code->n_positions; i++) {
        const bool is_known = code->is_shortened && !code->copies[i];
        means[i] = is_known ? HUGE_VAL : code->copies[i] * channel_mean;
    }
    for (size_t half = code->n_positions / 2; half > 0; half /= 2) {
        double a = -1;
        double b = -1;
        double checked = 0;
        for (size_t i = 0; i < code->n_positions; i++) {
            if (!(i & half)) {
                /* Neighbours mostly have the same means, which saves most of the work. */
                if (means[i] != a || means[i + half] != b) {
                    a = means[i];
                    b = means[i + half];
                    checked = check_node(a, b);
                }
                means[i] = checked;
                means[i + half] = a + b;
            }
        }
    }
}

/* ---- The design point, if the user gives none ---- */

static int falling(const void *left, const void *right) {
    const double a = *(const double *)left;
    const double b = *(const double *)right;
    return (a < b) - (a > b);
}

/* The union bound over the best positions. */
static double estimate_fer(const ll_frozen_request *code, double esn0_db, double *means) {
    evolve(code, esn0_db, means);
    for (size_t i = 0; i < code->n_positions; i++) {
        means[i] = code->copies[i] ? means[i] : 0;
    }
    qsort(means, code->n_positions, sizeof *means, falling);
    double fer = 0;
    for (size_t i = 0; i < code->n_unfrozen; i++) {
        fer += erfc(sqrt(means[i]) / 2) / 2;
    }
    return fer;
}

/* A whole number of steps, so that the figure that the user is shown gives the same code. */
static double find_design_point(const ll_frozen_request *code, double *means) {
    int low = LOWEST_DB * STEPS_PER_DB;
    int high = HIGHEST_DB * STEPS_PER_DB;
    while (high - low > 1) {
        const int middle = low + (high - low) / 2;
        const bool is_enough =
            estimate_fer(code, (double)middle / STEPS_PER_DB, means) < design_fer;
        *(is_enough ? &high : &low) = middle;
    }
    return (double)high / STEPS_PER_DB;
}

static ll_status configure(ll_config *config) {
    const ll_frozen_request *code = ll_frozen_request_of(config);
    const ll_value *given = ll_member(config->parameters, "esn0_db");
    ll_frozen *frozen = ll_offer_frozen(config);
    if (!frozen) {
        return LL_BAD_INPUT;
    }
    frozen->allows_for_puncturing = true;
    const double steps = (double)code->n_positions * STEPS_PER_POSITION;
    if (config->host->postpone(config, given->present ? steps : steps * N_BISECTIONS)) {
        return LL_OK;
    }
    double esn0_db = given->real;
    if (!given->present) {
        esn0_db = find_design_point(code, frozen->reliabilities);
        config->host->note(config, "designed for esn0_db: %.2f", esn0_db);
    }
    evolve(code, esn0_db, frozen->reliabilities);
    return LL_OK;
}

static const ll_component construction = {
    .size = sizeof(ll_component),
    .kind = "frozen",
    .type = "gaussian",
    .summary = "The Gaussian approximation for BPSK over AWGN, at any length",
    .version = "1",
    .role = LL_ROLE_NESTED,
    .traits = LL_SYMMETRIC,
    .parameters = parameters,
    .configure = configure};

LL_MODULE(&construction);
