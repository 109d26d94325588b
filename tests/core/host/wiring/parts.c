/* Stages that are mapped over an axis, and stages that are made of parts. */
#include "core/support/toys.h"

static const char *link_of(size_t n_bits, const char *stages) {
    return text_of("ebn0_db: 2\nuntil: {min_frames: 4000, max_frames: 4000}\n"
                   "chain: [source: {bits: %zu}, %s]",
                   n_bits, stages);
}

#define RAGGED "encoder: {type: segment, lengths: [7, 30, 13]}, "
#define REPEATED "encoder: {type: repetition, times: 3}, "
#define BPSK "modulator: bpsk, channel: awgn"

static const char *const mapped_links[] = {
    RAGGED REPEATED "interleaver: random, encoder: concatenate, " BPSK,
    RAGGED REPEATED BPSK,
    RAGGED "encoder: {type: toy-repeat, times: 2}, " BPSK,
    RAGGED "encoder: toy-pair, " BPSK,
    RAGGED "encoder: {type: toy-pair, blocks: 2}, encoder: concatenate, " BPSK,
    "encoder: {type: toy-pair, blocks: 5}, modulator: bpsk, channel: awgn",
};

/* Repeats each bit and interleaves, in blocks if asked. A bit counts twice in each case. */
static ll_status configure_pair(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS, LL_PEEK, 0);
    const size_t n_blocks = count_of(config, "blocks");
    if (!data) {
        return LL_BAD_INPUT;
    }
    const char *const parts[][2] = {
        {"encoder", n_blocks > 2 ? text_of("{type: segment, blocks: %zu}", n_blocks)
                    : n_blocks == 2
                        ? text_of("{type: segment, lengths: [3, %zu]}", data->length - 3)
                        : "{type: segment, blocks: 1}"},
        {"encoder", "{type: toy-repeat, times: 2}"},
        {"interleaver", "random"},
        {"encoder", "concatenate"}};
    host->offer(config, "toy-pair", data);
    for (size_t i = 0; i < LL_COUNT(parts); i++) {
        const ll_value *part = host->component(config, parts[i][0], parts[i][1]);
        if (!part || !host->add_part(config, &part, 1)) {
            return LL_BAD_INPUT;
        }
    }
    return LL_OK;
}

static ll_status configure_nothing(ll_config *config) {
    (void)config;
    return LL_OK;
}

static ll_status configure_endless(ll_config *config) {
    const ll_value *part = config->host->component(config, "encoder", "toy-endless");
    return config->host->add_part(config, &part, 1) ? LL_OK : LL_BAD_INPUT;
}

static const ll_component components[] = {
    TOY("encoder", "toy-pair", LL_ROLE_TRANSMIT, .flags = LL_MADE_OF_PARTS,
        .parameters = LL_TABLE(TOY_PARAMETER("blocks", .preset = "1")), .offers = "toy-pair",
        .receivers = LL_NAMES("decoder: toy-pair"), .configure = configure_pair),
    TOY("decoder", "toy-pair", LL_ROLE_RECEIVE, .flags = LL_MADE_OF_PARTS, .undoes = "toy-pair",
        .inherits = "decoder: toy-sum", .configure = configure_nothing),
    TOY("encoder", "toy-endless", LL_ROLE_TRANSMIT, .flags = LL_MADE_OF_PARTS,
        .configure = configure_endless),
    TOY("encoder", "toy-empty", LL_ROLE_TRANSMIT, .flags = LL_MADE_OF_PARTS,
        .configure = configure_nothing),
};

START_TEST(repetition_in_blocks_has_the_error_rate_of_bpsk) {
    assert_ber_is(run_point(link_of(50, mapped_links[_i])), q_function(sqrt(2 * pow(10, 0.2))));
}
END_TEST

START_TEST(counts_do_not_depend_on_threads) {
    const ll_results *alone = run_link(link_of(50, mapped_links[_i]));
    use_threads(3);
    assert_same_counts(alone, run_link(link_of(50, mapped_links[_i])));
}
END_TEST

/* With equal data, blocks with equal noise would be lost together. */
START_TEST(each_entry_has_noise_of_its_own) {
    const ll_result *result = run_point(
        "ebn0_db: 2\nuntil: {min_frames: 4000, max_frames: 4000}\nchain: [source: {type: zeros, "
        "bits: 20}, encoder: {type: segment, blocks: 4}, " BPSK "]");
    const double right = 1 - q_function(sqrt(2 * pow(10, 0.2)));
    assert_rate_is(result->frame_errors, result->frames, 1 - pow(right, 20));
}
END_TEST

START_TEST(entry_0_draws_what_the_stage_draws_alone) {
    uint8_t twice[200];
    memcpy(twice, random_bits(100), 100);
    memcpy(twice + 100, twice, 100);
    size_t length = 0;
    const uint8_t *alone = encode_frames(link_of(100, "interleaver: random"), twice, 1, &length);
    const uint8_t *mapped =
        encode_frames(link_of(200, "encoder: {type: segment, blocks: 2}, interleaver: random"),
                      twice, 1, &length);
    ck_assert_uint_eq(length, 200);
    ck_assert_mem_eq(mapped, alone, 100);
    ck_assert_mem_ne(mapped + 100, alone, 100);
}
END_TEST

START_TEST(decode_undoes_encode) {
    const uint8_t *bits = random_bits(70 * (size_t)50);
    size_t length = 0;
    const uint8_t *coded = encode_frames(link_of(50, mapped_links[_i]), bits, 70, &length);
    float *llrs = test_memory(70 * length, sizeof *llrs);
    for (size_t i = 0; i < 70 * length; i++) {
        llrs[i] = coded[i] ? -1 : 1;
    }
    ck_assert_mem_eq(decode_frames(link_of(50, mapped_links[_i]), llrs, 70, &length), bits,
                     70 * (size_t)50);
}
END_TEST

/* Blocks of 7, 30 and 13 bits get 16 more each, and then each bit goes out three times. */
START_TEST(energy_counts_each_entry_by_its_own_share) {
    const ll_variant_info *variant = wired_variant(
        link_of(50, RAGGED "encoder: {type: crc, polynomial: crc16}, " REPEATED BPSK), 0);
    ck_assert_double_eq_tol(variant->rate, 50.0 / 294, 1e-12);
    ck_assert_double_eq_tol(variant->esn0_gap_db, 10 * log10(50.0 / 294), 1e-9);
}
END_TEST

START_TEST(a_composite_hands_its_parameters_on_and_gives_iterations_per_block) {
    const ll_result *result = run_point(
        link_of(50, "encoder: {type: toy-pair, blocks: 5}, " BPSK ", decoder: {iterations: 7}"));
    ck_assert_double_eq(result->mean_iterations, 7);
}
END_TEST

START_TEST(replay_gives_the_whole_output_of_each_stage) {
    ll_error error = {0};
    const char *yaml = link_of(50, RAGGED REPEATED "encoder: toy-pair, " BPSK);
    const ll_pipeline *pipeline = kept(ll_pipeline_read_text(yaml, "test.yaml", &error));
    const ll_replay_request request = {.size = sizeof request, .frame = 70, .db = 2};
    const ll_replay *replay = kept(ll_replay_run(test_context(), pipeline, &request, &error));
    ck_assert_msg(replay, "%s", error.cause);
    size_t length = 0;
    const uint8_t *coded = encode_frames(yaml, replay->ports[0]->values, 1, &length);
    ck_assert_uint_eq(replay->ports[3]->stage, 3);
    ck_assert_uint_eq(replay->ports[3]->port->length, 300);
    ck_assert_mem_eq(replay->ports[3]->values, coded, 300);
}
END_TEST

START_TEST(a_unit_of_a_mapped_stage_takes_all_entries) {
    ll_error error = {0};
    const ll_pipeline *pipeline =
        kept(ll_pipeline_read_text(link_of(50, RAGGED REPEATED BPSK), "test.yaml", &error));
    ll_unit *unit = kept(ll_unit_open(test_context(), pipeline, NULL, "modulator", &error));
    fail_on(!unit, &error);
    const uint8_t *bits = random_bits(300);
    float samples[300];
    fail_on(ll_unit_process(unit, bits, 2, samples, &error) != LL_OK, &error);
    for (size_t i = 0; i < 300; i++) {
        ck_assert_float_eq(samples[i], bits[i] ? -1 : 1);
    }
}
END_TEST

START_TEST(a_refusal_names_the_block_and_the_owner) {
    assert_refused(link_of(80, "encoder: {type: segment, lengths: [40, 39, 1]}, "
                               "encoder: {type: turbo, standard: lte}, " BPSK),
                   "in block 2 of 3: interleaver \"lte\"");
    assert_refused(link_of(50, "encoder: {type: toy-pair, blocks: 3}, " BPSK),
                   "encoder \"toy-pair\": encoder \"segment\": 50 bits do not make 3 equal");
    assert_refused(link_of(50, RAGGED RAGGED BPSK), "in blocks already");
}
END_TEST

START_TEST(a_composite_without_parts_or_without_end_is_refused) {
    assert_refused(link_of(50, "encoder: toy-empty, " BPSK), "has added none");
    ll_error error = {0};
    const ll_pipeline *pipeline = kept(
        ll_pipeline_read_text(link_of(50, "encoder: toy-endless, " BPSK), "test.yaml", &error));
    ck_assert_ptr_null(ll_experiment_wire(test_context(), pipeline, &error));
    ck_assert_ptr_nonnull(strstr(error.cause, "its parts have no end"));
}
END_TEST

static void add_components(void) {
    add_toys();
    for (size_t i = 0; i < LL_COUNT(components); i++) {
        add_component(&components[i]);
    }
}

SUITE(parts) {
    tcase_add_checked_fixture(quick, add_components, NULL);
    tcase_add_loop_test(quick, repetition_in_blocks_has_the_error_rate_of_bpsk, 0,
                        LL_COUNT(mapped_links));
    tcase_add_loop_test(quick, counts_do_not_depend_on_threads, 0, 2);
    tcase_add_test(quick, each_entry_has_noise_of_its_own);
    tcase_add_test(quick, entry_0_draws_what_the_stage_draws_alone);
    tcase_add_loop_test(quick, decode_undoes_encode, 0, LL_COUNT(mapped_links));
    tcase_add_test(quick, energy_counts_each_entry_by_its_own_share);
    tcase_add_test(quick, a_composite_hands_its_parameters_on_and_gives_iterations_per_block);
    tcase_add_test(quick, replay_gives_the_whole_output_of_each_stage);
    tcase_add_test(quick, a_unit_of_a_mapped_stage_takes_all_entries);
    tcase_add_test(quick, a_refusal_names_the_block_and_the_owner);
    tcase_add_test(quick, a_composite_without_parts_or_without_end_is_refused);
}
