/* How often the verdict is right, over many seeds. With CALIBRATION_SEEDS=N, each case runs that
 * many and prints its figure: that is where docs/comparing.md has them from. */
#include "core/support/toys.h"

#include <stdlib.h>

#define UNCODED "chain: [source: {bits: 16}, encoder: none, modulator: bpsk, channel: awgn]\n"
#define TURBO                                                                                      \
    "chain: [source: {bits: 40}, encoder: {type: turbo, feedback: 13, feedforward: 15, "           \
    "interleaver: {type: random, per_frame: true}}, modulator: bpsk, channel: awgn, "              \
    "decoder: {type: turbo, siso: max-log-map, iterations: 2}]\n"
#define OTHER_NOISE "compare: {a: {}, b: {channel.stream: 1}}\n"
#define OTHER_INTERLEAVERS "compare: {a: {}, b: {encoder.interleaver.stream: 1}}\n"
/* Sending 17 bits for 16 costs 10 log10(17/16) dB at every error rate. */
#define PADDED(more)                                                                               \
    "compare: {a: {}, b: {encoder: {type: toy-repeat, times: 1, tail: 1}" more "}}\n"
#define PADDING_DB 0.26329
/* Leaving 12 tail bits of 132 out of the budget gains 10 log10(132/120) dB. */
#define FREE_TAILS "compare: {a: {}, b: {energy: nominal, encoder.interleaver.stream: 1}}\n"
#define FREE_TAILS_DB (-0.41393)
#define UNTIL(errors) "until: {frame_errors: " #errors "}\n"

typedef struct scenario {
    const char *name;
    size_t n_seeds;
    const char *yaml;
    double truth; /* the gap in dB, or the least power */
} scenario;

typedef struct outcomes {
    size_t n_runs, n_with_finding, n_better, n_worse;
    size_t n_with_gap, n_covered;
    double median_width_db;
} outcomes;

static void count_verdict(const scenario *s, const ll_verdict *verdict, outcomes *o,
                          double *widths) {
    bool has_finding = false;
    bool has_gap = false;
    bool is_covered = true;
    for (size_t i = 0; i < verdict->n_comparisons; i++) {
        const ll_gap *gap = verdict->comparisons[i]->gap;
        has_finding |= verdict->comparisons[i]->finding != LL_NO_DIFFERENCE_SHOWN;
        if (gap->rate > 0) {
            has_gap = true;
            is_covered &= gap->db.low <= s->truth && s->truth <= gap->db.high;
            widths[o->n_with_gap] = gap->db.high - gap->db.low;
        }
    }
    o->n_with_finding += has_finding;
    o->n_better += verdict->comparisons[0]->finding == LL_BETTER;
    o->n_worse += verdict->comparisons[0]->finding == LL_WORSE;
    o->n_with_gap += has_gap;
    o->n_covered += has_gap && is_covered;
}

static int in_rising_order(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

static outcomes run_seeds(const scenario *s) {
    const char *wanted = getenv("CALIBRATION_SEEDS");
    outcomes o = {.n_runs = wanted ? strtoul(wanted, NULL, 10) : s->n_seeds};
    double *widths = test_memory(o.n_runs, sizeof *widths);
    add_toys();
    for (size_t seed = 1; seed <= o.n_runs; seed++) {
        ll_error error = {0};
        ll_results *results = NULL;
        ll_pipeline *pipeline =
            ll_pipeline_read_text(text_of("seed: %zu\n%s", seed, s->yaml), "test.yaml", &error);
        ll_experiment *experiment =
            pipeline ? ll_experiment_wire(test_context(), pipeline, &error) : NULL;
        const ll_run_options options = {.size = sizeof options, .n_threads = 1};
        ck_assert_msg(experiment && ll_run(experiment, &options, &results, &error) == LL_OK, "%s",
                      error.cause);
        ll_verdict *verdict = ll_verdict_of(results);
        count_verdict(s, verdict, &o, widths);
        ll_verdict_free(verdict);
        ll_results_free(results);
        ll_experiment_free(experiment);
        ll_pipeline_free(pipeline);
    }
    qsort(widths, o.n_with_gap, sizeof *widths, in_rising_order);
    o.median_width_db = widths[o.n_with_gap / 2];
    if (wanted) {
        printf("%-50s findings %6.2f%%, %zu gaps, covered %6.2f%%, median width %.3f dB\n", s->name,
               100.0 * (double)o.n_with_finding / (double)o.n_runs, o.n_with_gap,
               100.0 * (double)o.n_covered / fmax((double)o.n_with_gap, 1), o.median_width_db);
        ck_assert_int_eq(fflush(stdout), 0);
    }
    return o;
}

static void assert_at_most(size_t events, size_t trials, double probability) {
    const double expected = probability * (double)trials;
    const double most = expected + TOLERATED_DEVIATIONS * sqrt(expected * (1 - probability));
    ck_assert_msg(most < (double)trials, "%zu trials are too few for any count to fail", trials);
    ck_assert_double_le((double)events, most);
}

static const scenario equals[] = {
    {"1 point, 10 errors", 1000, "ebn0_db: 4\n" UNTIL(10) UNCODED OTHER_NOISE, 0},
    {"1 point, 100 errors", 1000, "ebn0_db: 4\n" UNTIL(100) UNCODED OTHER_NOISE, 0},
    {"1 point, 10 against 100 errors", 300,
     "ebn0_db: 4\n" UNTIL(10) UNCODED
     "compare: {a: {}, b: {channel.stream: 1, until.frame_errors: 100}}",
     0},
    {"5 points, 10 errors", 100, "ebn0_db: {from: 2, to: 6}\n" UNTIL(10) UNCODED OTHER_NOISE, 0},
    {"points cut short by a target, 30 errors", 50,
     "ebn0_db: {from: 2, to: 12}\ntarget: {fer: 0.1}\n" UNTIL(30) UNCODED OTHER_NOISE, 0},
    {"8 variants in 3 cells at 3 points, 30 errors", 15,
     "ebn0_db: [1, 3, 5]\n" UNTIL(30) UNCODED
     "sweep: {source.bits: [12, 16, 20]}\ncompare: {a: {}, b: {channel.stream: 1}, c: "
     "{channel.stream: 2}, "
     "d: {channel.stream: 3}, e: {channel.stream: 4}, f: {channel.stream: 5}, g: {channel.stream: "
     "6}, h: {channel.stream: 7}}",
     0},
    {"20 variants at 1 point, 100 errors", 100,
     "ebn0_db: 4\n" UNTIL(100) UNCODED "sweep: {channel.stream: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, "
                                       "11, 12, 13, 14, 15, 16, 17, 18, 19]}",
     0},
    {"every frame lost, 100 errors", 400, "ebn0_db: -10\n" UNTIL(100) UNCODED OTHER_NOISE, 0},
    {"every frame lost, 200 bit errors", 400,
     "ebn0_db: -10\nuntil: {bit_errors: 200}\n" UNCODED OTHER_NOISE, 0},
    {"turbo, 3 points, 10 errors", 40, "ebn0_db: [1, 2, 3]\n" UNTIL(10) TURBO OTHER_INTERLEAVERS,
     0},
    {"turbo, 3 points, 100 errors", 15, "ebn0_db: [0, 1, 2]\n" UNTIL(100) TURBO OTHER_INTERLEAVERS,
     0},
    {"turbo, 1 point, 300 bit errors", 100,
     "ebn0_db: 1\nuntil: {bit_errors: 300}\n" TURBO OTHER_INTERLEAVERS, 0},
};

START_TEST(equal_variants_raise_a_false_alarm_in_at_most_one_run_of_twenty) {
    const outcomes o = run_seeds(&equals[_i]);
    assert_at_most(o.n_with_finding, o.n_runs, 0.05);
    if (o.n_with_gap) { /* one point gives none */
        assert_at_most(o.n_with_gap - o.n_covered, o.n_with_gap, 0.05);
    }
}
END_TEST

static const scenario known_gaps[] = {
    {"padding, 10 errors", 80, "ebn0_db: {from: 2, to: 6}\n" UNTIL(10) UNCODED PADDED(""),
     PADDING_DB},
    {"padding, 100 errors", 60,
     "ebn0_db: {from: 3, to: 6}\ntarget: {fer: 0.1}\n" UNTIL(100) UNCODED PADDED(""), PADDING_DB},
    {"padding, 100 errors, other noise", 60,
     "ebn0_db: {from: 3, to: 6}\ntarget: {fer: 0.1}\n" UNTIL(100)
         UNCODED PADDED(", channel.stream: 1"),
     PADDING_DB},
    {"padding, steps of 0.1 dB, 30 errors", 25,
     "ebn0_db: {from: 4, to: 6, step: 0.1}\ntarget: {fer: 0.1}\n" UNTIL(30) UNCODED PADDED(""),
     PADDING_DB},
    {"padding, other points", 50,
     "ebn0_db: {from: 3, to: 6}\ntarget: {ber: 1e-2}\n" UNTIL(100)
         UNCODED PADDED(", ebn0_db: [3.5, 4.5, 5.5]"),
     PADDING_DB},
    /* 1 - (1 - Q(sqrt(2 Eb/N0)))^bits is 0.1 at 4.8798 dB for 16 bits, and at 2.7600 dB for 4. */
    {"4 bits against 16, steps of 2 dB, 2000 errors", 30,
     "ebn0_db: [0, 2, 4, 6]\ntarget: {fer: 0.1}\n" UNTIL(2000) UNCODED
     "compare: {a: {}, b: {source.bits: 4}}",
     2.7600 - 4.8798},
    {"turbo with free tails, FER, 100 errors", 15,
     "ebn0_db: [0, 1, 2, 3]\ntarget: {fer: 0.2}\n" UNTIL(100) TURBO FREE_TAILS, FREE_TAILS_DB},
    {"turbo with free tails, BER, 20 errors", 30,
     "ebn0_db: [0, 1, 2, 3]\ntarget: {ber: 0.03}\n" UNTIL(20) TURBO FREE_TAILS, FREE_TAILS_DB},
};

START_TEST(the_interval_covers_a_known_gap) {
    const outcomes o = run_seeds(&known_gaps[_i]);
    ck_assert_uint_gt(o.n_with_gap, o.n_runs / 2);
    ck_assert(isfinite(o.median_width_db));
    assert_at_most(o.n_with_gap - o.n_covered, o.n_with_gap, 0.05);
}
END_TEST

START_TEST(shared_noise_narrows_the_interval) {
    scenario shared = known_gaps[1];
    scenario apart = known_gaps[2];
    shared.n_seeds = apart.n_seeds = 9;
    ck_assert_double_lt(run_seeds(&shared).median_width_db,
                        0.75 * run_seeds(&apart).median_width_db);
}
END_TEST

/* Sending 101 bits for 100 costs 0.043 dB. */
#define SLIGHTLY_PADDED(more)                                                                      \
    "chain: [source: {bits: 100}, encoder: none, modulator: bpsk, channel: awgn]\n" PADDED(more)

/* On shared noise only the padded link loses frames alone: at 6 dB, by the Q function, 3.8% of
 * those that it loses. The sign test needs 6 of them, so its power is a binomial tail. Four points
 * of 100 errors give more than one of 300. With other noise there is hardly any power to ask for.
 */
static const scenario small_differences[] = {
    {"0.043 dB, 1 point, 100 errors", 100, "ebn0_db: 6\n" UNTIL(100) SLIGHTLY_PADDED(""), 0.17},
    {"0.043 dB, 1 point, 300 errors", 50, "ebn0_db: 6\n" UNTIL(300) SLIGHTLY_PADDED(""), 0.97},
    {"0.043 dB, 4 points, 100 errors", 30,
     "ebn0_db: [5.5, 6, 6.5, 7]\n" UNTIL(100) SLIGHTLY_PADDED(""), 0.97},
    {"0.043 dB, 1 point, 300 errors, other noise", 20,
     "ebn0_db: 6\n" UNTIL(300) SLIGHTLY_PADDED(", channel.stream: 1"), 0},
};

START_TEST(a_small_loss_is_found_and_not_taken_for_a_gain) {
    scenario s = small_differences[_i];
    const double power = s.truth;
    s.truth = 10 * log10(1.01);
    const outcomes o = run_seeds(&s);
    if (power > 0) {
        assert_at_most(o.n_runs - o.n_worse, o.n_runs, 1 - power);
    }
    assert_at_most(o.n_better, o.n_runs, 0.025);
}
END_TEST

SUITE(calibration) {
    if (getenv("CALIBRATION_SEEDS")) {
        tcase_set_timeout(long_runs, 0);
    }
    tcase_add_loop_test(long_runs, equal_variants_raise_a_false_alarm_in_at_most_one_run_of_twenty,
                        0, LL_COUNT(equals));
    tcase_add_loop_test(long_runs, the_interval_covers_a_known_gap, 0, LL_COUNT(known_gaps));
    tcase_add_loop_test(long_runs, a_small_loss_is_found_and_not_taken_for_a_gain, 0,
                        LL_COUNT(small_differences));
    tcase_add_test(quick, shared_noise_narrows_the_interval);
}
