#include "core/support/files.h"
#include "core/support/toys.h"

static const char *coded(const char *decoder, const char *keys) {
    return text_of("ebn0_db: [0, 1]\n%s\nchain: [source: {bits: 8}, encoder: toy-repeat, "
                   "interleaver: none, modulator: bpsk, channel: awgn, %s]",
                   keys, decoder);
}

static const char *with_variant(const char *decoder, const char *overrides) {
    return coded(decoder, text_of("compare: {a: {}, b: {%s}}", overrides));
}

static const char written[] = "decoder: {type: toy-sum, iterations: 5}";

START_TEST(overrides_reach_written_implied_and_nested_parameters) {
    static const char *const cases[][3] = {
        {"", "decoder.iterations: 2", "iterations: 2, rule: {type: toy-scale, factor: 2,"},
        {written, "decoder.iterations: 2", "iterations: 2,"},
        {written, "decoder.iterations: null", "iterations: 8,"},
        {written, "decoder.rule: toy-scale", "5, rule: {type: toy-scale, factor: 1,"},
        {"", "decoder.rule.offset: 3", "{type: toy-scale, factor: 2, offset: 3}"},
        {"", "decoder.rule.offset: 3, decoder.rule: toy-scale", "factor: 1, offset: 3}"},
        {"decoder: {id: it}", "it.iterations: 2", "iterations: 2,"},
        {"", "decoder: toy-first", "toy-first"},
        {written, "decoder: toy-first", "toy-first"},
        {written, "decoder: toy-sum", "iterations: 8,"},
        {written, "encoder: {type: toy-repeat, times: 2}", "iterations: 5,"},
        {written, "encoder: toy-scramble", "toy-scramble"},
        {written, "encoder: none", "absent"},
        {written, "encoder: none, decoder: none", "absent"},
        {"", "encoder: none, decoder: none", "absent"},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const char *yaml = with_variant(cases[i][0], cases[i][1]);
        assert_contains(parameters_of(wired_variant(yaml, 1), "decoder"), cases[i][2]);
        ck_assert_str_eq(parameters_of(wired_variant(yaml, 0), "decoder"),
                         parameters_of(wired_variant(coded(cases[i][0], ""), 0), "decoder"));
    }
}
END_TEST

START_TEST(a_mapping_without_a_type_adjusts_as_the_dotted_form_does) {
    static const char decoder[] =
        "decoder: {type: toy-sum, iterations: 5, rule: {type: toy-scale, factor: 7}}";
    static const char *const cases[][2] = {
        {"decoder: {rule: {offset: 3}}", "5, rule: {type: toy-scale, factor: 7, offset: 3}"},
        {"decoder.rule: {offset: 3}", "5, rule: {type: toy-scale, factor: 7, offset: 3}"},
        {"decoder: {rule: toy-scale}", "5, rule: {type: toy-scale, factor: 1,"},
        {"decoder: {iterations: null}", "8, rule: {type: toy-scale, factor: 7,"},
        {"decoder: {id: it, iterations: 2}", "2, rule: {type: toy-scale, factor: 7,"},
        {"decoder: {}", "5, rule: {type: toy-scale, factor: 7,"},
        {"decoder: {type: toy-sum}", "8, rule: {type: toy-scale, factor: 2,"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_variant_info *variant = wired_variant(with_variant(decoder, cases[i][0]), 1);
        assert_contains(parameters_of(variant, "decoder"), cases[i][1]);
    }
    const char *swept = coded(decoder, "sweep: {decoder: [{}, {iterations: 2}]}");
    assert_contains(parameters_of(wired_variant(swept, 1), "decoder"),
                    "2, rule: {type: toy-scale, factor: 7,");
    const char *filled = with_variant(decoder, "interleaver: {per_frame: true}");
    assert_contains(parameters_of(wired_variant(filled, 1), "interleaver"), "per_frame: true");
}
END_TEST

START_TEST(a_second_antenna_given_as_a_mapping_keeps_the_block_fading) {
    const ll_results *results = run_link(
        "ebn0_db: 4\nuntil: {max_frames: 200}\n"
        "chain: [source: {bits: 40}, modulator: bpsk, channel: {type: rayleigh, doppler: 0}]"
        "\ncompare: {dotted: {channel.antennas: 2}, nested: {channel: {antennas: 2}}}");
    const ll_result *nested = ll_results_at(results, 1);
    ck_assert_uint_gt(nested->bit_errors, 0);
    ck_assert_uint_eq(nested->bit_errors, ll_results_at(results, 0)->bit_errors);
}
END_TEST

START_TEST(a_variant_fills_a_vacant_place_or_brings_its_own_keys) {
    const char *yaml = "ebn0_db: [0, 1]\n"
                       "chain: [source: {bits: 8}, encoder: none, modulator: bpsk, channel: awgn]\n"
                       "compare:\n"
                       "  plain:\n"
                       "  filled: {encoder: toy-repeat, esn0_db: 7, until.max_frames: 5}\n"
                       "  other: {chain: [source: {bits: 4}, channel: toy-flip]}";
    ck_assert_str_eq(parameters_of(wired_variant(yaml, 0), "decoder"), "absent");
    const ll_variant_info *filled = wired_variant(yaml, 1);
    assert_contains(chain_text(filled), "decoder toy-sum");
    ck_assert(filled->points_are_esn0 && filled->n_points == 1 && filled->until->max_frames == 5);
    ck_assert_str_eq(chain_text(wired_variant(yaml, 2)),
                     "source random, channel toy-flip, sink errors");
}
END_TEST

START_TEST(sweep_and_compare_multiply_with_a_baseline_in_each_cell) {
    const ll_experiment_info *info = ll_experiment_describe(
        wire_link(coded("", "sweep: {source.bits: [8, 16], decoder.iterations: [1, 2, 3]}\n"
                            "compare: {coded: {}, plain: {encoder: none}}")));
    ck_assert_uint_eq(info->n_variants, 12);
    for (size_t i = 0; i < info->n_variants; i++) {
        const ll_variant_info *variant = info->variants[i];
        const char *iterations = text_of("iterations: %zu,", i / 2 % 3 + 1);
        ck_assert_str_eq(variant->name, i % 2 ? "plain" : "coded");
        ck_assert_uint_eq(variant->baseline, i - i % 2);
        ck_assert_uint_eq(variant->n_bits, i < 6 ? 8 : 16);
        assert_contains(parameters_of(variant, "decoder"), i % 2 ? "absent" : iterations);
    }
    ck_assert_str_eq(info->variants[9]->label, "plain source.bits=16 decoder.iterations=2");
}
END_TEST

START_TEST(a_swept_range_stands_for_its_values_without_rounding_errors) {
    static const char *const cases[][2] = {
        {"seed: {from: 2, to: 5}", " 2 3 4 5"},
        {"seed: {from: 1e6, to: 3.5e6, step: 1e6}", " 1000000 2000000 3000000"},
        {"seed: {from: 0, to: 0}", " 0"},
        {"ebn0_db: {from: -0.3, to: 0.3, step: 0.1}", " -0.3 -0.2 -0.1 0 0.1 0.2 0.3"},
        {"target.fer: {from: 1e-7, to: 3e-7, step: 1e-7}", " 1e-07 2e-07 3e-07"},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_experiment_info *info =
            ll_experiment_describe(wire_link(coded("", text_of("sweep: {%s}", cases[i][0]))));
        const char *values = "";
        for (size_t v = 0; v < info->n_variants; v++) {
            values = text_of("%s %s", values, info->variants[v]->swept_values[0]);
        }
        ck_assert_str_eq(values, cases[i][1]);
    }
}
END_TEST

START_TEST(faulty_overrides_are_refused) {
    static const char *const cases[][2] = {
        {"compare: {a: {decodr.iterations: 1}}", "did you mean \"decoder\"?"},
        {"compare: {a: {iterations: 1}}", "did you mean \"decoder.iterations\"?"},
        {"compare: {a: {decodr: none}}", "did you mean \"decoder\"?"},
        {"compare: {a: {}, b: {decoder.iteration: 1}}", "in the variant \"b\""},
        {"compare: {a: {decoder: none}}", "cannot do without"},
        {"compare: {a: {decoder: toy-scramble}}", "cannot undo"},
        {"compare: {a: {name: x}}", "belongs to the whole pipeline"},
        {"compare: [a, b]", "compare cannot be a list"},
        {"sweep: {seed: 3}", "needs a list"},
        {"sweep: {seed: [3, 3]}", "twice"},
        {"sweep: {seed: {from: 3, to: 1}}", "swap from and to"},
        {"sweep: {seed: {from: 1, to: 3, step: 0}}", "step cannot be"},
        {"sweep: {seed: {from: 1, to: 3, step: 0.5}}", "seed cannot be \"1.5\""},
        {"sweep: {seed: {from: 1, to: 3, by: 2}}", "\"by\""},
        {"sweep: {seed: {from: 1, to: 1e9}}", "use a larger step"},
        {"sweep: {nothing.x: [1, 2]}", "no stage or key \"nothing\""},
        {"sweep: {seed: [1, 2]}\ncompare: {a: {seed: 3}}", "both swept and set"},
        {"sweep: {encoder.times: [1, 2]}\ncompare: {a: {encoder: {times: 3}}}", "both swept"},
        {"compare: {a: {decodr: {iterations: 1}}}", "did you mean \"decoder\"?"},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(coded("", cases[i][0]), cases[i][1]);
    }
}
END_TEST

/* What the last variant comes to, or the cause of a refusal. */
static const char *after_sets(const char *yaml, const char *const *sets) {
    ll_error error = {0};
    ll_pipeline *pipeline = ll_pipeline_read_text(yaml, "test.yaml", &error);
    while (*sets && ll_pipeline_set(pipeline, *sets, &error) == LL_OK) {
        sets++;
    }
    ll_experiment *experiment = *sets ? NULL : ll_experiment_wire(test_context(), pipeline, &error);
    const char *text = text_of("%s: %s", error.file, error.cause);
    if (experiment) {
        const ll_experiment_info *info = ll_experiment_describe(experiment);
        const ll_variant_info *last = info->variants[info->n_variants - 1];
        text = text_of("%zu variants to %g dB, %s", info->n_variants,
                       last->points_db[last->n_points - 1], parameters_of(last, "decoder"));
    }
    ll_experiment_free(experiment);
    ll_pipeline_free(pipeline);
    return text;
}

START_TEST(set_changes_the_file_and_yields_to_a_variants_own_value) {
    static const struct {
        const char *keys, *sets[3], *words;
    } cases[] = {
        {"", {"decoder.iterations=2", "decoder.iterations = 3"}, "iterations: 3,"},
        {"", {"ebn0_db={from: 0, to: 4}"}, "to 4 dB"},
        {"", {"esn0_db=[5, 6]"}, "to 6 dB"},
        {"", {"sweep.decoder.iterations=[1, 2, 4]"}, "3 variants"},
        {"", {"sweep.decoder.iterations={from: 1, to: 7, step: 2}"}, "4 variants"},
        {"sweep: {decoder.iterations: [1, 2]}", {"decoder.iterations=7"}, "iterations: 7,"},
        {"compare: {a: {}, b: {}}", {"compare=none"}, "1 variants"},
        {"compare: {a: {}}", {"compare.b.decoder.iterations=6"}, "iterations: 6,"},
        {"compare: {a: {decoder.iterations: 2}}", {"decoder.iterations=3"}, "iterations: 2,"},
        {"compare: {a: {decoder: {iterations: 2}}}", {"decoder.iterations=3"}, "iterations: 2,"},
        {"compare: {a: {decoder.rule: {factor: 5}}}", {"decoder.rule.factor=3"}, "factor: 5,"},
        {"compare: {a: {decoder: toy-sum}}",
         {"decoder.iterations=2", "decoder.iterations=3"},
         "iterations: 3,"},
        {"", {"decoder.iterations=3", "decoder={rule: {offset: 1}}"}, "iterations: 3,"},
        {"sweep: {decoder.iterations: [1, 2]}", {"decoder={iterations: 7}"}, "1 variants"},
        {"", {"iterations"}, "--set iterations: an override needs a key and a value"},
        {"", {"snr_db=3"}, "could mean two things"},
        {"", {"encoder.times=10"}, "--set encoder.times=10: times cannot be"},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_contains(after_sets(coded("", cases[i].keys), cases[i].sets), cases[i].words);
    }
}
END_TEST

START_TEST(a_mapping_that_is_set_inside_a_variant_adjusts_its_stage) {
    enter_scratch_folder();
    write_file("p.yaml",
               "ebn0_db: 4\nchain: [source: {bits: 8}, modulator: bpsk, channel: rayleigh]"
               "\ncompare: {a: {channel: {antennas: 2}}}");
    const outcome result =
        run_command_line("linkloom check p.yaml --set 'compare.a.channel={doppler: 0.1}'");
    leave_scratch_folder();
    assert_contains(result.out, "antennas: 2");
    assert_contains(result.out, "doppler: 0.1");
}
END_TEST

SUITE(overrides) {
    tcase_add_checked_fixture(quick, add_toys, NULL);
    tcase_add_test(quick, overrides_reach_written_implied_and_nested_parameters);
    tcase_add_test(quick, a_mapping_without_a_type_adjusts_as_the_dotted_form_does);
    tcase_add_test(quick, a_second_antenna_given_as_a_mapping_keeps_the_block_fading);
    tcase_add_test(quick, a_variant_fills_a_vacant_place_or_brings_its_own_keys);
    tcase_add_test(quick, sweep_and_compare_multiply_with_a_baseline_in_each_cell);
    tcase_add_test(quick, a_swept_range_stands_for_its_values_without_rounding_errors);
    tcase_add_test(quick, faulty_overrides_are_refused);
    tcase_add_test(quick, set_changes_the_file_and_yields_to_a_variants_own_value);
    tcase_add_test(quick, a_mapping_that_is_set_inside_a_variant_adjusts_its_stage);
}
