/* Direct-sequence CDMA from the codes' correlations, against the same link with chips. */
#include "core/support/toys.h"
#include "plugins/spreaders/links.h"

#include <linkloom/sdk/correlations.h>

typedef struct filtered_link {
    const char *source, *modulator, *spreader, *channel;
    size_t n_paths, delays[4];
} filtered_link;

#define LATE_USERS "users: 3, asynchronous: true, interferer_db: [3, -2]"

/* Echoes that are a whole number of symbols late, and several symbols late, are among them. With
 * row 0 of Walsh's matrix, or more fingers than chips, the noise's covariance is singular. The
 * kernel takes 18 users in groups of each of its sizes. */
static const filtered_link links[] = {
    {"", "bpsk", "length: 7, " LATE_USERS, "multipath, delays: [0, 2, 7, 17]", 4, {0, 2, 7, 17}},
    {"",
     QPSK,
     "length: 31, " LATE_USERS,
     "multipath, paths: 3, antennas: 2, doppler: 0.05",
     3,
     {0, 1, 2}},
    {"", "bpsk", "code: walsh, length: 2, users: 2", "multipath, paths: 4", 4, {0, 1, 2, 3}},
    {"", QPSK, "length: 7, " LATE_USERS, "awgn", 1, {0}},
    {", users: 3", "bpsk", "length: 7, asynchronous: true", "multipath, delays: [0, 9]", 2, {0, 9}},
    {"", "bpsk", "length: 7, users: 9", "awgn", 1, {0}},
    {"", "bpsk", "length: 31, users: 18, asynchronous: true", "multipath, paths: 2", 2, {0, 1}},
    {"", "bpsk", "code: m-sequence, length: 15", "rice, k: 2, antennas: 3, doppler: 0", 1, {0}}};

static ll_status configure_knowing_tap(ll_config *config) {
    (void)ll_find_correlations(config);
    return tap_components[1]->configure(config);
}

/* A tap that takes the filters' outputs. The usual one would bring the chips back. */
static void add_knowing_tap(void) {
    ll_component *tap = test_memory(1, sizeof *tap);
    *tap = *tap_components[1];
    tap->kind = "filter-tap";
    tap->configure = configure_knowing_tap;
    add_component(tap);
}

static void run_tapped(const filtered_link *link, bool has_chips, double ebn0_db, size_t n_frames,
                       const char *estimator) {
    const char *model = has_chips ? "chips" : "correlations";
    run_point(text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\nchain:\n"
                      "- source: {bits: 38%s}\n- modulator: %s\n"
                      "- spreader: {type: ds, model: %s, %s}\n- channel: {type: %s}\n"
                      "- filter-tap: {name: %s, frames: %zu}\n- estimator: %s\n- despreader: rake\n"
                      "- receive-tap: {name: value-%s}\n"
                      "- receive-tap: {name: variance-%s, port: variance}\n",
                      ebn0_db, n_frames, n_frames, link->source, link->modulator, model,
                      link->spreader, link->channel, model, n_frames, estimator, model, model));
}

/* The first user's chips over the root of their number, as one user alone sends a +1. */
static const tapped_port *code_of(const filtered_link *link) {
    const char *end = strstr(link->spreader, ", users");
    end = end ? end : strstr(link->spreader, ", asynchronous");
    run_point(text_of("ebn0_db: 0\nuntil: {max_frames: 1}\nchain: [source: {type: zeros, bits: 1}, "
                      "modulator: bpsk, spreader: {type: ds, %.*s}, transmit-tap: {name: code}, "
                      "channel: awgn]",
                      end ? (int)(end - link->spreader) : 100, link->spreader));
    return tapped("code");
}

typedef struct finger {
    size_t symbol, antenna, path;
} finger;

static size_t count_antennas(void) {
    return ll_axis_size(&tapped("correlations")->port, LL_AXIS_ANTENNA);
}

static finger finger_numbered(const filtered_link *link, size_t number) {
    return (finger){number / link->n_paths / count_antennas(),
                    number / link->n_paths % count_antennas(), number % link->n_paths};
}

static double complex from_chips(const filtered_link *link, size_t frame, size_t number) {
    const tapped_port *code = tapped("code");
    const tapped_port *chips = tapped("chips");
    const finger f = finger_numbered(link, number);
    const size_t n_antennas = count_antennas();
    const size_t start = f.symbol * code->n_values + link->delays[f.path];
    double complex sum = 0;
    for (size_t i = 0; i < code->n_values; i++) {
        sum += code->values[i] * value_at(chips, frame, (start + i) * n_antennas + f.antenna);
    }
    return sum;
}

/* The port's first values, which stand for no symbol. */
static size_t count_leading(const filtered_link *link) {
    const size_t length = tapped("code")->n_values;
    const size_t n_late = (link->delays[link->n_paths - 1] + length - 1) / length;
    return n_late * count_antennas() * link->n_paths;
}

static double complex from_correlations(const filtered_link *link, size_t frame, size_t number) {
    return value_at(tapped("correlations"), frame, count_leading(link) + number);
}

static void assert_taps_are_near(const char *name) {
    const tapped_port *seen = tapped(text_of("%s-correlations", name));
    const tapped_port *expected = tapped(text_of("%s-chips", name));
    ck_assert_uint_eq(seen->n_values, expected->n_values);
    for (size_t i = 0; i < LL_LANES * seen->n_values; i++) {
        assert_near(seen->values[i], expected->values[i], 1e-4);
    }
}

START_TEST(without_noise_the_fingers_and_the_rake_give_what_chips_give) {
    const filtered_link *link = &links[_i];
    const size_t n_frames = 70;
    const char *estimator = strstr(link->channel, "doppler") ? "pilot" : "perfect";
    add_knowing_tap();
    code_of(link);
    run_tapped(link, true, 200, n_frames, estimator);
    run_tapped(link, false, 200, n_frames, estimator);
    const size_t n_outputs = count_values(tapped("correlations")) - count_leading(link);
    ck_assert_uint_ge(n_outputs, 19 * link->n_paths);
    for (size_t frame = 0; frame < n_frames; frame++) {
        for (size_t i = 0; i < count_leading(link); i++) {
            assert_near(value_at(tapped("correlations"), frame, i), 0, 0);
        }
        for (size_t i = 0; i < n_outputs; i++) {
            assert_near(from_correlations(link, frame, i), from_chips(link, frame, i), 1e-5);
        }
    }
    assert_taps_are_near("value");
    assert_taps_are_near("variance");
}
END_TEST

/* Over N0: the code's correlation with itself, where the two windows overlap. */
static double covariance_of(const filtered_link *link, finger a, finger b) {
    const tapped_port *code = tapped("code");
    const size_t length = code->n_values;
    const size_t gap = (size_t)labs((long)(a.symbol * length + link->delays[a.path]) -
                                    (long)(b.symbol * length + link->delays[b.path]));
    double sum = 0;
    for (size_t i = 0; a.antenna == b.antenna && i + gap < length; i++) {
        sum += (double)code->values[i] * code->values[i + gap];
    }
    return sum;
}

/* At -80 dB there is only noise. Hundreds of means are tested, so each may be off by five standard
 * errors. The chips are held to the same figures, which shows that those are the right ones. */
START_TEST(the_noise_has_the_covariance_of_filtered_chips_between_fingers_and_symbols) {
    const filtered_link *link = &links[_i / 2];
    const bool has_chips = _i % 2;
    const size_t n_frames = 2048;
    add_knowing_tap();
    code_of(link);
    run_tapped(link, true, -80, has_chips ? n_frames : 1, "perfect");
    run_tapped(link, false, -80, has_chips ? 1 : n_frames, "perfect");
    const size_t per_symbol = count_antennas() * link->n_paths;
    const size_t n_outputs = count_values(tapped("correlations")) - count_leading(link);
    const double n0 = 1e8 * (strcmp(link->modulator, QPSK) == 0 ? 0.5 : 1);
    double complex *noise = test_memory(n_outputs * n_frames, sizeof *noise);
    for (size_t i = 0; i < n_outputs * n_frames; i++) {
        noise[i] = (has_chips ? from_chips : from_correlations)(link, i % n_frames, i / n_frames) /
                   sqrt(n0);
    }
    for (size_t first = 0; first < per_symbol; first++) {
        for (size_t lag = 0; lag < 4 * per_symbol; lag++) {
            const double expected = covariance_of(link, finger_numbered(link, first),
                                                  finger_numbered(link, first + lag));
            tally parts[3] = {{0}};
            for (size_t frame = 0; frame < n_frames; frame++) {
                double complex product = 0;
                double complex plain_product = 0; /* 0 for circular noise */
                double n = 0;
                for (size_t i = first; i + lag < n_outputs; i += per_symbol) {
                    const double complex later = noise[(i + lag) * n_frames + frame];
                    product += noise[i * n_frames + frame] * conj(later);
                    plain_product += noise[i * n_frames + frame] * later;
                    n++;
                }
                add_sample(&parts[0], creal(product) / n);
                add_sample(&parts[1], cimag(product) / n);
                add_sample(&parts[2], creal(plain_product) / n);
            }
            for (size_t k = 0; k < 3; k++) {
                const measured mean = mean_of(&parts[k]);
                ck_assert_double_lt(mean.error, 0.01);
                assert_near(mean.value, k ? 0 : expected, 5 * mean.error + 1e-6);
            }
        }
    }
}
END_TEST

START_TEST(error_rates_are_those_of_chips) {
    const filtered_link *link = &links[_i];
    const ll_results *results = run_link(
        text_of("ebn0_db: 2\nuntil: {min_frames: 2048, max_frames: 2048}\nchain: [source: {bits: "
                "128%s}, modulator: %s, spreader: {type: ds, model: chips, %s}, channel: {type: "
                "%s}]\ncompare: {chips: {}, correlations: {spreader.model: correlations}}",
                link->source, link->modulator, link->spreader, link->channel));
    assert_bers_agree(ll_results_at(results, 1), ll_results_at(results, 0));
}
END_TEST

START_TEST(error_rates_meet_the_closed_forms) {
    const spread_link walsh = {
        .spreader = "{type: ds, code: walsh, length: 8, users: 8, model: correlations}",
        .bits = 512,
        .frames = 1024,
        .ebn0_db = 4};
    assert_ber_is(run_point(yaml_of(walsh)), 1.250e-2);
    const spread_link two_paths = {.spreader = "{type: ds, code: m-sequence, model: correlations}",
                                   .channel = "{type: multipath, paths: 2}",
                                   .bits = 512,
                                   .frames = 2048,
                                   .ebn0_db = 10};
    assert_ber_is(run_point(yaml_of(two_paths)), 5.528e-3);
}
END_TEST

static const char *link_with(const char *spreader, const char *rest) {
    return text_of("ebn0_db: 2\nuntil: {min_frames: 128, max_frames: 128}\nchain:\n"
                   "- source: {bits: 64}\n- modulator: bpsk\n"
                   "- spreader: {type: ds, users: 3, asynchronous: true%s}\n%s",
                   spreader, rest);
}

#define ECHOES "- channel: {type: multipath, paths: 3, doppler: 0.01}\n"

/* Each with chips, though the rake alone could do without. */
static const char *const needs_chips[] = {ECHOES "- despreader: mmse",
                                          ECHOES "- channel-tap: {name: x, port: gain}",
                                          "- channel: awgn\n- estimator: pilot",
                                          ECHOES "- channel-tap: {name: x}",
                                          "- transmit-tap: {name: x}\n" ECHOES,
                                          ECHOES "compare: {rake: {}, pic: {despreader: pic}}",
                                          ECHOES "compare: {pic: {despreader: pic}, rake: {}}"};

START_TEST(a_stage_that_reads_chips_gets_them_and_so_do_its_rivals) {
    assert_same_counts(run_link(link_with("", needs_chips[_i])),
                       run_link(link_with(", model: chips", needs_chips[_i])));
    assert_refused(link_with(", model: correlations", needs_chips[_i]), "it needs chips");
}
END_TEST

static bool sends_chips(const char *yaml) {
    return ll_experiment_describe(wire_link(yaml))->variants[0]->stages[2]->outputs[0]->length > 64;
}

START_TEST(auto_takes_correlations_only_where_they_are_less_work) {
    ck_assert(!sends_chips(link_with("", ECHOES)));
    ck_assert(!sends_chips(link_with("", "- channel: awgn")));
    ck_assert(
        !sends_chips(link_with("", ECHOES "compare: {a: {}, b: {spreader.model: gaussian}}")));
    ck_assert(!sends_chips(link_with("", ECHOES "compare: {a: {}, b: {spreader.code: random}}")));
    ck_assert(sends_chips(link_with("", ECHOES "compare: {a: {}, b: {channel.paths: 100}}")));
    ck_assert(sends_chips(link_with(", code: random", ECHOES)));
    ck_assert(sends_chips(link_with(", length: 7", "- channel: {type: multipath, paths: 20}")));
    assert_refused(link_with(", code: random, model: correlations", ECHOES),
                   "no fixed correlations");
}
END_TEST

START_TEST(variants_that_share_the_channel_share_its_noise) {
    const char *yaml = link_with("", ECHOES "compare: {all: {}, three: {despreader.fingers: 3}}");
    const ll_results *results = run_link(yaml);
    ck_assert(!sends_chips(yaml));
    ck_assert_uint_gt(ll_results_at(results, 0)->bit_errors, 100);
    ck_assert_uint_eq(ll_results_at(results, 0)->bit_errors, ll_results_at(results, 1)->bit_errors);
    assert_same_on_every_isa(yaml);
}
END_TEST

SUITE(correlations) {
    tcase_add_loop_test(quick, without_noise_the_fingers_and_the_rake_give_what_chips_give, 0,
                        LL_COUNT(links));
    tcase_add_loop_test(long_runs,
                        the_noise_has_the_covariance_of_filtered_chips_between_fingers_and_symbols,
                        0, 7);
    tcase_add_loop_test(long_runs, error_rates_are_those_of_chips, 0, 5);
    tcase_add_test(long_runs, error_rates_meet_the_closed_forms);
    tcase_add_loop_test(quick, a_stage_that_reads_chips_gets_them_and_so_do_its_rivals, 0,
                        LL_COUNT(needs_chips));
    tcase_add_test(quick, auto_takes_correlations_only_where_they_are_less_work);
    tcase_add_test(quick, variants_that_share_the_channel_share_its_noise);
}
