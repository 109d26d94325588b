/* Loops of passes and of transmissions, and users. The toys make a loop whose every value is known:
 * the decoder's extrinsic comes from what was sent, and the detector adds its prior. */
#include "core/support/toys.h"

/* Gives its input plus the prior, and counts the passes in its state. */
static ll_status configure_detector(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0);
    if (!data) {
        return LL_BAD_INPUT;
    }
    host->output(config, LL_PORT_DATA, LL_LLRS, data->length, 0);
    host->output(config, LL_PORT_STATE, LL_REAL_SAMPLES, 1, 0)->flags = LL_OPTIONAL;
    host->input(config, LL_PORT_PRIOR, LL_LLRS, LL_OPTIONAL, 0);
    host->input(config, LL_PORT_STATE, LL_REAL_SAMPLES, LL_OPTIONAL, 0);
    ll_add_statistic(config, "seen", 1);
    return LL_OK;
}

static ll_status detect(ll_worker *worker, const ll_work *work) {
    (void)worker;
    const float *prior = work->inputs[1]->data;
    const float *earlier = work->inputs[2]->data;
    ck_assert((prior != NULL) == (work->pass > 0));
    for (size_t i = 0; i < work->inputs[0]->count; i++) {
        ((float *)work->outputs[0]->data)[i] =
            ((const float *)work->inputs[0]->data)[i] + (prior ? prior[i] : 0);
    }
    work->statistics[0][0] = earlier ? (int64_t)*earlier + 1 : 1;
    if (work->outputs[1]->data) {
        *(float *)work->outputs[1]->data = (float)work->statistics[0][0];
    }
    return LL_OK;
}

static ll_status configure_copy(ll_config *config) {
    const ll_port *data = config->host->input(config, LL_PORT_DATA, LL_BITS, 0, 0);
    config->host->output(config, LL_PORT_DATA, LL_BITS, data->length, 0);
    config->host->offer(config, "toy.copy", data);
    return LL_OK;
}

static ll_status copy(ll_worker *worker, const ll_work *work) {
    (void)worker;
    memcpy(work->outputs[0]->data, work->inputs[0]->data, work->inputs[0]->count);
    return LL_OK;
}

static ll_status configure_genie(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_LLRS, 0, 0);
    host->input(config, LL_PORT_CODED, LL_BITS, LL_OPTIONAL, 0);
    host->output(config, LL_PORT_DATA, LL_LLRS, data->length, 0);
    if (config->is_asked_for_extrinsic) {
        host->output(config, LL_PORT_EXTRINSIC, LL_LLRS, data->length, 0)->flags = LL_OPTIONAL;
    }
    ll_add_statistic(config, LL_STATISTIC_ITERATIONS, 1);
    ll_add_statistic(config, "told", 1);
    return LL_OK;
}

/* After pass p, counted from 0, it tells of each bit with an LLR of p + 1. */
static ll_status tell(ll_worker *worker, const ll_work *work) {
    (void)worker;
    const uint8_t *sent = work->inputs[1]->data;
    float *extrinsic = work->outputs[1] ? work->outputs[1]->data : NULL;
    memcpy(work->outputs[0]->data, work->inputs[0]->data, work->inputs[0]->count * sizeof(float));
    for (size_t i = 0; extrinsic && i < work->inputs[0]->count; i++) {
        extrinsic[i] = (float)(work->pass + 1) * (sent[i] ? -1.0F : 1.0F);
    }
    work->statistics[0][0] = 3;
    work->statistics[1][0] = extrinsic != NULL;
    return LL_OK;
}

static const ll_component components[] = {
    TOY("detector", "toy-adder", LL_ROLE_RECEIVE, .traits = LL_TAKES_PRIORS,
        .follows = LL_NAMES("demodulator"), .configure = configure_detector, .process = detect),
    TOY("encoder", "toy-copy", LL_ROLE_TRANSMIT, .receivers = LL_NAMES("decoder: toy-genie"),
        .offers = "toy.copy", .configure = configure_copy, .process = copy),
    TOY("decoder", "toy-genie", LL_ROLE_RECEIVE, .traits = LL_GIVES_EXTRINSIC, .undoes = "toy.copy",
        .configure = configure_genie, .process = tell),
};

enum {
    N_FRAMES = 6000,
    N_BITS = 10
};

static const char *link_of(const char *keys, const char *source, const char *stages) {
    return text_of("esn0_db: 0\nuntil: {min_frames: %d, max_frames: %d}\n%s\n"
                   "chain: [source: {bits: %d%s}, %s]",
                   N_FRAMES, N_FRAMES, keys, N_BITS, source, stages);
}

#define BPSK "modulator: bpsk, channel: awgn"
#define LOOP(between) "encoder: toy-copy, " between BPSK ", detector: toy-adder"

/* At 0 dB, an LLR has the mean 4 and the variance 8. */
static double ber_with_prior(double prior) {
    return q_function((4 + prior) / sqrt(8));
}

static double fer_with_prior(double prior) {
    return 1 - pow(1 - ber_with_prior(prior), N_BITS);
}

static const char *const loops[][2] = {
    {"", LOOP("")},
    {"", LOOP("interleaver: {type: random, per_frame: true}, ")},
    {"", "encoder: {type: segment, lengths: [3, 7]}, " LOOP("interleaver: random, ")},
    {", users: 3", LOOP("interleaver: random, ")},
};

START_TEST(each_pass_gets_the_extrinsics_of_the_one_before) {
    const ll_result *result = run_point(link_of("iterate: {passes: 3}", loops[_i][0],
                                                text_of("%s, sink: iterations", loops[_i][1])));
    const ll_statistic *lost = statistic_named(result, "iteration_frame_errors");
    for (size_t pass = 0; pass < 3; pass++) {
        assert_rate_is((uint64_t)lost->sums[pass], N_FRAMES, fer_with_prior((double)pass));
    }
    ck_assert_int_eq(lost->sums[2], result->frame_errors);
    ck_assert_double_eq(result->mean_iterations, 9);
    ck_assert_double_eq(statistic_named(result, "passes")->values[0], 3);
}
END_TEST

START_TEST(one_pass_is_the_receiver_without_the_loop) {
    const ll_result *plain = run_point(link_of("", "", LOOP("")));
    ck_assert_uint_eq(run_point(link_of("iterate: {passes: 1}", "", LOOP("")))->bit_errors,
                      plain->bit_errors);
}
END_TEST

START_TEST(damping_mixes_in_the_last_extrinsics) {
    const ll_result *result =
        run_point(link_of("iterate: {passes: 3, damping: 0.75}", "", LOOP("")));
    assert_rate_is(result->frame_errors, N_FRAMES, fer_with_prior(0.75 * 1 + 0.25 * 2));
}
END_TEST

/* A frame's statistic is that of its own last pass. */
START_TEST(an_optional_extrinsic_is_left_out_only_in_the_last_pass) {
    const ll_result *result = run_point(link_of("iterate: {passes: 2, stop: genie}", "", LOOP("")));
    const int64_t n_second_passes = statistic_named(result, "passes")->sums[0] - N_FRAMES;
    ck_assert_int_gt(n_second_passes, 0);
    ck_assert_int_eq(statistic_named(result, "told")->sums[0], N_FRAMES - n_second_passes);
}
END_TEST

/* A frame gets a further pass as long as it is wrong. */
START_TEST(a_frame_that_is_done_keeps_its_output_and_statistics) {
    const ll_result *result = run_point(link_of("iterate: {passes: 2, stop: genie}", "", LOOP("")));
    const int64_t n_passes = statistic_named(result, "passes")->sums[0];
    assert_rate_is((uint64_t)n_passes - N_FRAMES, N_FRAMES, fer_with_prior(0));
    assert_rate_is(result->frame_errors, N_FRAMES, fer_with_prior(1));
    ck_assert_int_eq(statistic_named(result, "seen")->sums[0], n_passes);
    ck_assert_int_eq(statistic_named(result, "iterations")->sums[0], 3 * n_passes);
}
END_TEST

static const char *const loop_keys[] = {"iterate: {passes: 9, stop: hda}",
                                        "harq: {transmissions: 3}",
                                        "iterate: {passes: 2, stop: genie}\nharq: {}"};

START_TEST(counts_depend_on_neither_threads_nor_other_variants) {
    const char *yaml = link_of(loop_keys[_i], "", LOOP("interleaver: random, "));
    const ll_results *alone = run_link(yaml);
    use_threads(3);
    assert_same_counts(alone, run_link(yaml));
    const ll_results *beside = run_link(text_of(
        "%s\ncompare: {plain: {iterate: none, harq: none}, longer: {iterate.passes: 5}, same: {}}",
        yaml));
    ck_assert_uint_eq(ll_results_at(beside, 2)->bit_errors, ll_results_at(alone, 0)->bit_errors);
}
END_TEST

START_TEST(memory_does_not_grow_with_the_passes) {
    const ll_experiment *few = wire_link(link_of("iterate: {passes: 2}", "", LOOP("")));
    const ll_experiment *many = wire_link(link_of("iterate: {passes: 200}", "", LOOP("")));
    ck_assert_uint_eq(ll_experiment_describe(many)->bytes_per_thread,
                      ll_experiment_describe(few)->bytes_per_thread);
}
END_TEST

/* The chance that y1 < 0 and y1 + y2 < 0, for two samples of mean 1 and variance 1/2. */
static double wrong_twice(void) {
    const double step = 1e-3;
    double sum = 0;
    for (int i = 0; i < 8000; i++) {
        const double y = -(i + 0.5) * step;
        sum += exp(-(y - 1) * (y - 1)) / sqrt(M_PI) * q_function((y + 1) * M_SQRT2) * step;
    }
    return sum;
}

START_TEST(two_transmissions_of_a_bit_follow_from_one_integral) {
    const ll_result *result = run_point(text_of(
        "esn0_db: 0\nuntil: {min_frames: 1e5, max_frames: 1e5}\nharq: {transmissions: 2, ack: "
        "genie}\nchain: [source: {bits: 1}, interleaver: {type: random, per_frame: true}, " BPSK
        "]"));
    assert_rate_is(result->frame_errors, result->frames, wrong_twice());
    assert_rate_is((uint64_t)statistic_named(result, "transmissions")->sums[0] - result->frames,
                   result->frames, q_function(M_SQRT2));
    const double throughput = (1 - wrong_twice()) / (1 + q_function(M_SQRT2));
    assert_agree((measured){result->throughput.value,
                            (result->throughput.high - result->throughput.low) / 4},
                 (measured){throughput, 0}, 0, 0.01);
}
END_TEST

/* A CRC of 24 bits all but never fails to see an error, so only its own bits set it apart. */
START_TEST(a_crc_acknowledges_a_frame_once_it_holds) {
    const ll_result *result = run_point(
        link_of("harq: {transmissions: 2}", "", "encoder: {type: crc, polynomial: crc24a}, " BPSK));
    assert_rate_is((uint64_t)statistic_named(result, "transmissions")->sums[0] - N_FRAMES, N_FRAMES,
                   1 - pow(1 - q_function(M_SQRT2), N_BITS + 24));
}
END_TEST

START_TEST(the_crcs_of_blocks_acknowledge_a_frame_once_all_hold) {
    const ll_result *result = run_point(link_of(
        "harq: {transmissions: 2}", "",
        "encoder: {type: segment, blocks: 2}, encoder: {type: crc, polynomial: crc16}, " BPSK));
    assert_rate_is((uint64_t)statistic_named(result, "transmissions")->sums[0] - N_FRAMES, N_FRAMES,
                   1 - pow(1 - q_function(M_SQRT2), N_BITS + 2 * 16));
}
END_TEST

/* Its six bits let some wrong frames through, which a genie would have had sent again. */
START_TEST(a_codes_own_crc_acknowledges_too) {
    const char *rest = "ebn0_db: -3\nuntil: {min_frames: 1000, max_frames: 1000}\nchain: [source: "
                       "{bits: 12}, encoder: {type: nr-polar, link: uplink, length: 36}, " BPSK "]";
    const ll_result *once = run_point(rest);
    const ll_result *twice = run_point(text_of("harq: {transmissions: 2}\n%s", rest));
    const int64_t n_refused = statistic_named(once, "crc_failures")->sums[0];
    ck_assert_int_eq(statistic_named(twice, "transmissions")->sums[0], 1000 + n_refused);
    ck_assert_int_lt(n_refused, once->frame_errors);
}
END_TEST

START_TEST(the_first_user_has_the_counts_of_a_link_without_users) {
    const char *stages = "interleaver: {type: random, per_frame: true}, " BPSK;
    const ll_result *alone = run_point(link_of("", "", stages));
    const ll_result *result =
        run_point(link_of("", ", users: 4", text_of("%s, sink: users", stages)));
    const ll_statistic *errors = statistic_named(result, "user_bit_errors");
    ck_assert_uint_eq(result->bit_errors, alone->bit_errors);
    ck_assert_uint_eq(result->bits, alone->bits);
    ck_assert_int_eq(errors->sums[0], alone->bit_errors);
    for (size_t user = 1; user < 4; user++) {
        ck_assert_int_ne(errors->sums[user], errors->sums[0]);
        assert_rate_is((uint64_t)errors->sums[user], result->bits, ber_with_prior(0));
    }
    ck_assert_ptr_nonnull(
        strstr(warnings_on(link_of("", ", users: 4", stages)), "do not interfere"));
}
END_TEST

START_TEST(a_loop_that_cannot_close_names_the_stage) {
    assert_refused(link_of("iterate: {}", "", "encoder: toy-copy, " BPSK), "takes");
    assert_refused(link_of("iterate: {}", "", "encoder: toy-repeat, " BPSK ", detector: toy-adder"),
                   "the decoder \"toy-sum\" gives no extrinsics");
    assert_refused(link_of("iterate: {}", "", LOOP("encoder: toy-repeat, ")),
                   "the decoder \"toy-sum\" has no way back");
    assert_refused(link_of("iterate: {from: detecter}", "", LOOP("")), "\"detector\"");
    assert_refused(link_of("iterate: {from: decoder}", "", LOOP("")), "does not come before");
    assert_refused(link_of("iterate: {stop: sdr}", "", LOOP("")), "hda, crc or genie");
    assert_refused(link_of("harq: {rv: [0, 2]}", "", BPSK), "no stage of the chain has redundancy");
    assert_refused(link_of("harq: {ack: crc}", "", BPSK), "has no CRC");
    assert_refused(link_of("", "", BPSK ", loop: harq"), "beside \"chain\"");
}
END_TEST

static void add_components(void) {
    add_toys();
    for (size_t i = 0; i < LL_COUNT(components); i++) {
        add_component(&components[i]);
    }
}

SUITE(loops) {
    tcase_add_checked_fixture(quick, add_components, NULL);
    tcase_add_loop_test(quick, each_pass_gets_the_extrinsics_of_the_one_before, 0, LL_COUNT(loops));
    tcase_add_test(quick, one_pass_is_the_receiver_without_the_loop);
    tcase_add_test(quick, an_optional_extrinsic_is_left_out_only_in_the_last_pass);
    tcase_add_test(quick, damping_mixes_in_the_last_extrinsics);
    tcase_add_test(quick, a_frame_that_is_done_keeps_its_output_and_statistics);
    tcase_add_loop_test(quick, counts_depend_on_neither_threads_nor_other_variants, 0,
                        LL_COUNT(loop_keys));
    tcase_add_test(quick, memory_does_not_grow_with_the_passes);
    tcase_add_test(quick, two_transmissions_of_a_bit_follow_from_one_integral);
    tcase_add_test(quick, a_crc_acknowledges_a_frame_once_it_holds);
    tcase_add_test(quick, the_crcs_of_blocks_acknowledge_a_frame_once_all_hold);
    tcase_add_test(quick, a_codes_own_crc_acknowledges_too);
    tcase_add_test(quick, the_first_user_has_the_counts_of_a_link_without_users);
    tcase_add_test(quick, a_loop_that_cannot_close_names_the_stage);
}
