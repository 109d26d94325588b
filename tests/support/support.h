/* What the suites share. Check runs each test in a process of its own, so nothing that these
 * functions hand out needs freeing. They fail the test on anything unexpected. */
#ifndef LL_TEST_SUPPORT_H
#define LL_TEST_SUPPORT_H

#include "host/base/base.h"

#include <check.h>
#include <math.h>

/* Check writes the place of every assertion that holds to a file, which in a loop costs more than
 * the test itself. Without that, a failure still has its place, but a crash only its test. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): the name is Check's */
#define _mark_point(file, line) ((void)0)

/* ---- main.c ---- */

/* SUITE(name) { tcase_add_test(quick, ...); } Tests that simulate for more than a moment go to
 * `long_runs`, which CK_EXCLUDE_TAGS=long skips. */
#define SUITE(name)                                                                                \
    static void add_tests(TCase *quick, TCase *long_runs);                                         \
    __attribute__((constructor)) static void register_suite(void) {                                \
        add_suite(#name, add_tests);                                                               \
    }                                                                                              \
    static void add_tests(TCase *quick __attribute__((unused)),                                    \
                          TCase *long_runs __attribute__((unused)))

void add_suite(const char *name, void (*add_tests)(TCase *quick, TCase *long_runs));

/* Zeroed, aligned, and kept until the test ends. */
void *test_memory(size_t count, size_t item_bytes) __attribute__((returns_nonnull));
const char *text_of(const char *format, ...) LL_PRINTF(1);

/* ---- link.c and run.c: pipelines given as YAML text ---- */

/* What a test holds stays reachable, so that the leak checker reports only the product's leaks. */
void *kept(void *object);
void fail_on(bool failed, const ll_error *error);

/* The instruction sets that this machine can run, ending with NULL. */
const char *const *usable_isas(void);
/* These hold for the rest of the test. NULL is the best instruction set; one thread is usual. */
void use_isa(const char *name);
void use_threads(size_t count);
/* With the shipped plugins, the taps, and the components that the test has added. */
ll_context *test_context(void);
void add_component(const ll_component *component);

const ll_experiment *wire_link(const char *yaml);
const ll_results *run_link(const char *yaml);
/* The result of a pipeline that has only one. */
const ll_result *run_point(const char *yaml);
/* The first of that name, which the result must have. */
const ll_statistic *statistic_named(const ll_result *result, const char *name);
/* The pipeline must be refused as bad input, with `words` in the cause or the hint. */
const ll_error *assert_refused(const char *yaml, const char *words);
/* The causes and hints of the warnings that wiring the pipeline gives, a line each. */
const char *warnings_on(const char *yaml);
/* Every instruction set gives the same counts and statistics. */
void assert_same_on_every_isa(const char *yaml);
void assert_same_counts(const ll_results *a, const ll_results *b);

/* As the commands do. *length gets the bits in a frame of the output. */
const uint8_t *encode_frames(const char *yaml, const uint8_t *bits, size_t n_frames,
                             size_t *length);
const uint8_t *decode_frames(const char *yaml, const float *llrs, size_t n_frames, size_t *length);
/* The extension `id` of a nested component that is configured on its own. NULL if it refuses and
 * `error` is not NULL. */
const void *nest_alone(const char *kind, const char *yaml, const char *id, const void *request,
                       ll_error *error);

/* ---- tap.c ----
 *
 * `- transmit-tap: {name: x}`, `- channel-tap: ...` and `- receive-tap: ...` copy the first
 * `frames` (64) frames of `port` (data) at their place in a chain. A receive tap goes just before
 * the next receive stage that is written, or else just after the last. */

typedef struct tapped_port {
    ll_port port;
    size_t n_frames;
    size_t n_values; /* in a frame */
    float *values;   /* [frame][position][width]; bits too */
} tapped_port;

const tapped_port *tapped(const char *name);
extern const ll_component *const tap_components[];

/* ---- sampling.c ---- */

/* A generator that shares nothing with the product's. Each test starts from the same seed. */
void seed_random(uint64_t seed);
size_t random_below(size_t limit);
double random_uniform(void);
double random_normal(void);
uint8_t *random_bits(size_t count);

double q_function(double x);

/* A right result is off by more than this many standard errors once in 16000 times. */
#define TOLERATED_DEVIATIONS 4.0

/* A figure and its standard error. */
typedef struct measured {
    double value, error;
} measured;

/* Of independent samples. */
typedef struct tally {
    double n, sum, squares;
} tally;

void add_sample(tally *figures, double value);
measured mean_of(const tally *figures);
/* Bit errors may come in bursts, so the standard error is from the spread between frames. */
measured ber_of(const ll_result *result);
/* Within sampling error and `bias`. It fails if those are too wide to show `resolution`. */
void assert_agree(measured seen, measured expected, double bias, double resolution);
void assert_mean_near(const tally *figures, double expected, double bias, double resolution);
/* These need enough errors to show a difference of an eighth. */
void assert_ber_is(const ll_result *result, double ber);
void assert_bers_agree(const ll_result *result, const ll_result *other);

/* For independent trials. */
void assert_rate_is(uint64_t events, uint64_t trials, double probability);
/* Gives the difference in standard errors. */
double assert_rates_agree(uint64_t events, uint64_t trials, uint64_t other_events,
                          uint64_t other_trials);
/* The sign test on the frames that only a variant or only its baseline lost, in standard errors.
 * It is positive if the variant is the better. */
double lead_over_baseline(const ll_result *variant);

#endif
