/* What decoders give back in a loop, and the stages that pass it on. */
#include "plugins/codes/reference.h"
#include "plugins/codes/spy.h"

enum {
    TINY = 6,
    N_WORDS = 1 << TINY,
    N_FRAMES = 70
};

static const char *link_of(const char *keys, size_t n_bits, const char *encoders,
                           const char *decoders, size_t n_frames) {
    return text_of(
        "%s\nuntil: {min_frames: %zu, max_frames: %zu}\nchain: [source: {bits: %zu}, %s, "
        "transmit-tap: {name: coded, frames: %d}, modulator: bpsk, channel: awgn, "
        "detector: {type: spy, id: spy}, %s]",
        keys, n_frames, n_frames, n_bits, encoders, N_SPIED_FRAMES, decoders);
}

/* ---- Enumeration ---- */

static const bit_string *code_words_of(const char *encoders) {
    uint8_t *data = test_memory(N_WORDS, TINY);
    for (size_t w = 0; w < N_WORDS; w++) {
        memcpy(data + w * TINY, bits_of_number(w, TINY), TINY);
    }
    size_t length = 0;
    const uint8_t *bits = encode_frames(text_of("chain: [source: {bits: %d}, %s]", TINY, encoders),
                                        data, N_WORDS, &length);
    bit_string *words = test_memory(N_WORDS, sizeof *words);
    for (size_t w = 0; w < N_WORDS; w++) {
        words[w] = (bit_string){length, (uint8_t *)bits + w * length};
    }
    return words;
}

typedef struct exactness {
    max_star *combine;
    double tolerance, reach; /* larger LLRs need only be as large */
} exactness;

static const exactness exact = {exact_max_star, 2e-4, 30};

static double within(double llr, double reach) {
    return fmax(fmin(llr, reach), -reach);
}

static void assert_enumeration_agrees(const char *encoders, const char *decoders, exactness e) {
    const bit_string *words = code_words_of(encoders);
    run_link(link_of("ebn0_db: 0\niterate: {passes: 3}\nsweep: {spy.drift: [0.25]}", TINY, encoders,
                     decoders, N_FRAMES));
    for (size_t frame = 0; frame < N_FRAMES; frame += 17) {
        const turn when = {0, frame % 2};
        const double *llrs = spied_llrs(frame, when);
        const double *posteriors =
            posteriors_of_words(words, N_WORDS, llrs, words->count, e.combine);
        for (size_t i = 0; i < words->count; i++) {
            ck_assert_double_eq_tol(within(spied_extrinsics(frame, when)[i], e.reach),
                                    within(posteriors[i] - llrs[i], e.reach), e.tolerance);
        }
    }
}

#define CONVOLUTIONAL(parameters) "encoder: {type: convolutional, " parameters "}"

static const char *const trellis_codes[] = {
    CONVOLUTIONAL("feedforward: [7, 5]"),
    CONVOLUTIONAL("feedforward: [7, 5], terminate: none, puncture: [110, 101]"),
    CONVOLUTIONAL("feedback: 7, feedforward: 5"),
    CONVOLUTIONAL("feedback: 13, feedforward: 15"),
    CONVOLUTIONAL("feedback: 23, feedforward: [33, 25, 37]"),
    CONVOLUTIONAL("standard: ccsds"),
    CONVOLUTIONAL("feedforward: [[17, 5, 0], [0, 3, 2]]"),
};

static const char *bcjr_with(const char *siso, const char *precision) {
    return text_of("decoder: {type: bcjr, siso: %s, precision: %s}", siso, precision);
}

START_TEST(the_extrinsics_of_bcjr_equal_enumeration) {
    const char *code = trellis_codes[_i];
    assert_enumeration_agrees(code, bcjr_with("map", "float"), exact);
    assert_enumeration_agrees(code, bcjr_with("max-log-map", "float"), (exactness){fmax, 2e-4, 30});
    assert_enumeration_agrees(code, bcjr_with("max-log-map", "int8"), (exactness){fmax, 0.8, 8});
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        assert_enumeration_agrees(code, bcjr_with("log-map", "float"), exact);
        assert_enumeration_agrees(code, bcjr_with("log-map", "int16"),
                                  (exactness){exact_max_star, 0.25, 30});
    }
}
END_TEST

SUITE(extrinsics) {
    tcase_add_checked_fixture(quick, add_spy, NULL);
    tcase_add_loop_test(quick, the_extrinsics_of_bcjr_equal_enumeration, 0,
                        LL_COUNT(trellis_codes));
}
