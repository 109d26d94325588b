#include "support/support.h"

#include <linkloom/sdk/refinement.h>

static const char bursts[] = "type: gilbert-elliott, to_bad: 0.01, to_good: 0.1, p_good: 0.001";

static const char *uncoded(const char *top, const char *source, const char *channel,
                           size_t n_frames) {
    return text_of("%s\nuntil: {min_frames: %zu, max_frames: %zu}\nchain: [source: {%s}, "
                   "channel: {%s}, receive-tap: {name: llrs, frames: 500}]",
                   top, n_frames, n_frames, source, channel);
}

START_TEST(memoryless_channels_have_their_error_rates) {
    const char *source = _i ? "type: zeros, bits: 999" : "bits: 999";
    const ll_result *flipped = run_point(uncoded("", source, "type: bsc, p: 0.03", 1000));
    assert_rate_is(flipped->bit_errors, flipped->bits, 0.03);
    ck_assert_double_eq_tol(fabsf(tapped("llrs")->values[0]), log(0.97 / 0.03), 1e-6);
    const ll_result *erased = run_point(uncoded("", source, "type: bec, p: 0.3", 1000));
    assert_rate_is(erased->bit_errors, erased->bits, 0.15);
    for (const char *const *sure =
             LL_NAMES("type: bsc, p: 0", "type: bsc, p: 1", "type: bec, p: 0");
         *sure; sure++) {
        ck_assert_uint_eq(run_point(uncoded("", source, *sure, 100))->bit_errors, 0);
    }
}
END_TEST

START_TEST(a_burst_channel_has_its_stationary_error_rate) {
    const char *channel = text_of("%s, p_bad: 0.5, output: %s, state: %s", bursts,
                                  _i % 2 ? "soft" : "hard", _i / 2 ? "unknown" : "known");
    const double bad_share = 0.01 / (0.01 + 0.1);
    const double ber = bad_share * 0.5 + (1 - bad_share) * 0.001;
    assert_ber_is(run_point(uncoded("", "bits: 1000", channel, 2000)), ber);
    assert_ber_is(run_point(uncoded("", "bits: 2", channel, 100000)), ber);
}
END_TEST

/* A known state shows in the size of the LLR. */
static void assert_transitions(double to_bad, double to_good) {
    const tapped_port *llrs = tapped("llrs");
    float largest = 0;
    for (size_t i = 0; i < llrs->n_frames * llrs->n_values; i++) {
        largest = fmaxf(largest, fabsf(llrs->values[i]));
    }
    uint64_t visits[2] = {0};
    uint64_t departures[2] = {0};
    for (size_t i = 1; i < llrs->n_frames * llrs->n_values; i++) {
        const bool was_bad = fabsf(llrs->values[i - 1]) < largest;
        visits[was_bad] += i % llrs->n_values != 0;
        departures[was_bad] +=
            i % llrs->n_values != 0 && was_bad != (fabsf(llrs->values[i]) < largest);
    }
    assert_rate_is(departures[0], visits[0], to_bad);
    assert_rate_is(departures[1], visits[1], to_good);
}

START_TEST(depth_takes_that_many_transitions_a_bit) {
    const int depth = 1 + 6 * _i;
    double to_bad = 0;
    double to_good = 0;
    for (int step = 0; step < depth; step++) {
        to_bad = to_bad * 0.9 + (1 - to_bad) * 0.01;
        to_good = to_good * 0.99 + (1 - to_good) * 0.1;
    }
    run_point(uncoded("", "bits: 1000", text_of("%s, p_bad: 0.3, depth: %d", bursts, depth), 500));
    assert_transitions(to_bad, to_good);
}
END_TEST

START_TEST(a_matched_channel_has_the_error_rate_and_fades_of_rayleigh_fading) {
    const char *matched = "type: gilbert-elliott, doppler: 0.02, threshold_db: 4";
    assert_ber_is(run_point(uncoded("ebn0_db: 10", "bits: 1000", matched, 4000)),
                  (1 - sqrt(10.0 / 11)) / 2);
    const double level = pow(10, -0.6);
    const double crossings = sqrt(2 * M_PI * level) * 0.02 * exp(-level);
    assert_transitions(crossings / exp(-level), crossings / (1 - exp(-level)));

    /* Ten users of 63 chips add 9 / 189 to N0 / 2. */
    const double snr = 0.5 / (9.0 / 189 + 0.05);
    assert_ber_is(
        run_point(uncoded("ebn0_db: 10", "bits: 1000",
                          text_of("%s, users: 10, length: 63, output: soft", matched), 4000)),
        (1 - sqrt(snr / (1 + snr))) / 2);
}
END_TEST

static const char *coded(const char *stages, const char *channel, size_t n_frames) {
    return text_of("until: {min_frames: %zu, max_frames: %zu}\nchain: [source: {bits: 200}, %s, "
                   "channel: {type: gilbert-elliott, to_bad: 0.02, to_good: 0.04, %s}]\n",
                   n_frames, n_frames, stages, channel);
}

START_TEST(an_estimated_state_lies_between_a_known_and_an_unknown_one) {
    static const char *const chains[] = {
        "encoder: {type: turbo, standard: lte}",
        "encoder: {type: turbo, standard: lte}, encoder: {type: rate-match, bits: 700}, "
        "interleaver: {type: block, rows: 20}",
        "encoder: {type: sccc, standard: 3gpp-proposal}, interleaver: random",
        "encoder: {type: turbo, feedback: 7, feedforward: 5, puncture: [11, 10, 01], interleaver: "
        "{type: random, per_frame: true}}, encoder: {type: repetition, times: 2}, interleaver: "
        "golden"};
    /* The last code has the lowest rate, and needs more noise to lose enough frames. */
    const char *channel = text_of("p_good: %g, p_bad: 0.45", _i == 3 ? 0.06 : 0.02);
    const ll_results *results = run_link(text_of(
        "%ssweep: {channel.state: [estimated, known, unknown]}", coded(chains[_i], channel, 256)));
    ck_assert_double_gt(lead_over_baseline(ll_results_at(results, 1)), TOLERATED_DEVIATIONS);
    ck_assert_double_lt(lead_over_baseline(ll_results_at(results, 2)), -TOLERATED_DEVIATIONS);
}
END_TEST

enum {
    N_SUMMED = 7
};
static const ll_refinement *refinement;

static ll_status take_refinement(ll_config *config) {
    refinement = config->host->find(config, LL_REFINEMENT_ID);
    return config->host->input(config, refinement->evidence, UINT32_MAX, LL_ANY_AXES, 0)
               ? LL_OK
               : LL_BAD_INPUT;
}

/* Over all paths of the two states. logs[position][state][bit] ends with the moves. */
static double summed_llr(float (*logs)[2][2][LL_LANES], const ll_row *extrinsics, size_t at,
                         size_t lane) {
    const double moves[2][2] = {{0.8, 0.2}, {0.3, 0.7}};
    double sums[2] = {0};
    for (size_t path = 0; path < 1 << N_SUMMED; path++) {
        double weight = path & 1 ? 0.4 : 0.6;
        for (size_t i = 0; i < N_SUMMED; i++) {
            const size_t state = path >> i & 1;
            weight *= i ? moves[path >> (i - 1) & 1][state] : 1;
            weight *= i == at ? 1
                              : exp((double)logs[i][state][0][lane]) +
                                    exp((double)logs[i][state][1][lane] - extrinsics[i].real[lane]);
        }
        for (size_t bit = 0; bit < 2; bit++) {
            sums[bit] += weight * exp((double)logs[at][path >> at & 1][bit][lane]);
        }
    }
    return log(sums[0] / sums[1]);
}

static ll_status compare_with_sums(ll_worker *worker, const ll_work *work) {
    ll_row extrinsics[N_SUMMED];
    ll_row llrs[N_SUMMED];
    for (size_t i = 0; i < (size_t)N_SUMMED * 16; i++) {
        extrinsics[i / 16].real[i % 16] = (float)(3 * random_normal());
    }
    const ll_refinement_rows rows = {.size = sizeof rows,
                                     .worker = worker,
                                     .first_frame = work->first_frame,
                                     .evidence = work->inputs[0]->data,
                                     .extrinsics = extrinsics,
                                     .llrs = llrs,
                                     .scratch = test_memory(refinement->scratch_bytes, 1)};
    refinement->refine(refinement, &rows);
    for (size_t i = 0; i < (size_t)N_SUMMED * 16; i++) {
        ck_assert_double_eq_tol(llrs[i / 16].real[i % 16],
                                summed_llr(work->inputs[0]->data, extrinsics, i / 16, i % 16),
                                1e-4);
    }
    return LL_OK;
}

START_TEST(refined_llrs_equal_a_sum_over_all_paths_of_the_state) {
    static const ll_component checker = {.size = sizeof checker,
                                         .kind = "checker",
                                         .type = "sums",
                                         .summary = "Calls a refinement",
                                         .version = "1",
                                         .role = LL_ROLE_RECEIVE,
                                         .layout = LL_LAYOUT_LANES,
                                         .configure = take_refinement,
                                         .process = compare_with_sums};
    add_component(&checker);
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        const ll_result *result = run_point(text_of(
            "until: {max_frames: 64}\nchain: [source: {bits: %d}, channel: {type: gilbert-elliott, "
            "to_bad: 0.2, to_good: 0.3, p_good: 0.02, p_bad: 0.3, state: estimated, output: %s}, "
            "checker: sums]",
            N_SUMMED, _i ? "soft" : "hard"));
        ck_assert_uint_eq(result->frames, 64);
    }
}
END_TEST

START_TEST(burst_counts_are_equal_on_every_isa) {
    assert_same_on_every_isa(text_of(
        "%ssweep: {channel.output: [hard, soft], channel.state: [unknown, estimated, known]}",
        coded("encoder: {type: turbo, standard: umts, puncture: [11, 10, 01]}",
              "p_good: 0.02, p_bad: 0.3", 20)));
}
END_TEST

START_TEST(burst_channels_without_a_meaning_are_refused) {
    static const char *const cases[][3] = {
        {"", "to_bad: 0.1, to_good: 0.1, p_good: 0", "needs \"p_bad\""},
        {"", "to_bad: 0, to_good: 0, p_good: 0, p_bad: 0.5", "stationary"},
        {"", "to_bad: 1, to_good: 1, p_good: 0, p_bad: 0.6, output: soft", "above 0.5"},
        {"", "doppler: 0.01, threshold_db: 10", "needs a noise level"},
        {"ebn0_db: 5", "doppler: 0.01, threshold_db: 10, p_bad: 0.5", "settles \"p_bad\""},
        {"ebn0_db: 5", "doppler: 0.01, threshold_db: 10, users: 4", "go together"},
        {"ebn0_db: [-5, 5]", "doppler: 0.1, threshold_db: 10", "at -5 dB: matching gives to_bad"},
        {"ebn0_db: [5, 40]", "doppler: 0.1, threshold_db: 10", "at 40 dB: matching gives to_good"},
        {"ebn0_db: 5", "doppler: 0.01, threshold_db: 10, state: estimated", "iterative decoder"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(
            uncoded(cases[i][0], "bits: 8", text_of("type: gilbert-elliott, %s", cases[i][1]), 1),
            cases[i][2]);
    }
    assert_refused(
        coded("encoder: {type: turbo, standard: lte}, interleaver: {type: random, per_frame: true}",
              "p_good: 0, p_bad: 0.5, state: estimated", 1),
        "cannot be mapped back");
}
END_TEST

/* Extrinsics on all 128 chips of a step take tens of thousands of partial sums. */
START_TEST(the_state_is_estimated_under_the_longest_orthogonal_words) {
    const ll_result *result = run_point(
        "until: {max_frames: 1}\nchain: [source: {bits: 4}, "
        "encoder: {type: superorthogonal, feedback: 435}, channel: {type: gilbert-elliott, "
        "to_bad: 0.1, to_good: 0.1, p_good: 0.1, p_bad: 0.4, state: estimated}, "
        "decoder: {siso: max-log-map, iterations: 2}]");
    ck_assert_uint_eq(result->frame_errors, 0);
}
END_TEST

SUITE(channels_of_bits) {
    tcase_add_test(long_runs, the_state_is_estimated_under_the_longest_orthogonal_words);
    tcase_add_loop_test(quick, memoryless_channels_have_their_error_rates, 0, 2);
    tcase_add_loop_test(quick, a_burst_channel_has_its_stationary_error_rate, 0, 4);
    tcase_add_loop_test(quick, depth_takes_that_many_transitions_a_bit, 0, 3);
    tcase_add_test(quick, a_matched_channel_has_the_error_rate_and_fades_of_rayleigh_fading);
    tcase_add_loop_test(long_runs, an_estimated_state_lies_between_a_known_and_an_unknown_one, 0,
                        4);
    tcase_add_loop_test(quick, refined_llrs_equal_a_sum_over_all_paths_of_the_state, 0, 2);
    tcase_add_test(quick, burst_counts_are_equal_on_every_isa);
    tcase_add_test(quick, burst_channels_without_a_meaning_are_refused);
}
