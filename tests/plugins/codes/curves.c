/* Error rates against those of others, and of approximate decoders against exact ones. */
#include "plugins/codes/reference.h"

static const char *link_of(double ebn0_db, const char *until, size_t n_bits, const char *encoder,
                           const char *decoder) {
    return text_of("ebn0_db: %g\nuntil: {%s}\nchain: [source: {bits: %zu}, encoder: {%s}, "
                   "modulator: bpsk, channel: awgn, decoder: {%s}]\n",
                   ebn0_db, until, n_bits, encoder, decoder);
}

#define LTE(precision)                                                                             \
    6144, "type: turbo, standard: lte", /* AFF3CT leaves the tenth pass unscaled */                \
        "siso: max-log-map, iterations: 6, precision: " precision ", "                             \
        "scale: [.75, .75, .75, .75, .75, .75, .75, .75, .75, 1, .75]"
#define CCSDS 1784, "type: turbo, standard: ccsds", "iterations: 10"
#define RSC                                                                                        \
    1024, "type: convolutional, feedback: 23, feedforward: 33", "type: bcjr, siso: max-log-map"
#define UMTS(precision) 40, "type: turbo, standard: umts", "iterations: 10, precision: " precision

typedef struct peer_point {
    double ebn0_db;
    uint64_t frames, frame_errors;
} peer_point;

static const struct {
    size_t n_bits;
    const char *encoder, *decoder, *until;
    peer_point points[6]; /* until one without frames */
} peers[] = {
    /* The AFF3CT project's published runs (aff3ct/error_rate_references). */
    {LTE("float"),
     "frame_errors: 600, max_frames: 3072",
     {{0.3, 824, 725}, {0.4, 1148, 644}, {0.5, 2508, 555}, {0.6, 13188, 507}}},
    {LTE("int16"), "frame_errors: 500, max_frames: 10240", {{0.6, 13188, 507}, {0.7, 128480, 500}}},
    {CCSDS,
     "frame_errors: 300, max_frames: 2048",
     {{0, 184, 138}, {0.1, 251, 125}, {0.2, 420, 112}, {0.3, 868, 105}, {0.4, 1868, 104}}},
    {RSC,
     "frame_errors: 1000, max_frames: 25000",
     {{2.5, 787, 510}, {4, 8817, 500}, {5, 118751, 500}}},
    /* Turbo_Codec of IT++ 4.3.1 with LOGMAP and wcdma_turbo_interleaver_sequence, tails in Eb. */
    {UMTS("float"), "frame_errors: 4000", {{1, 200000, 44713}}},
    {UMTS("int16"),
     "frame_errors: 8000, max_frames: 100000",
     {{1, 200000, 44713}, {3, 500000, 2118}}}};

/* A fault moves all points of a curve the same way, so their sum shows what no one of them does. */
START_TEST(frame_error_rates_are_those_of_aff3ct_and_itpp) {
    tally deviations = {0};
    for (const peer_point *peer = peers[_i].points; peer->frames; peer++) {
        const ll_result *ours = run_point(link_of(peer->ebn0_db, peers[_i].until, peers[_i].n_bits,
                                                  peers[_i].encoder, peers[_i].decoder));
        add_sample(&deviations, assert_rates_agree(ours->frame_errors, ours->frames,
                                                   peer->frame_errors, peer->frames));
    }
    ck_assert_double_le(fabs(deviations.sum), TOLERATED_DEVIATIONS * sqrt(deviations.n));
}
END_TEST

/* Each gap is a claim, and the exact decoders are checked against enumeration. */
static const struct {
    double gap_db;
    const char *near, *exact;
} approximations[] = {
    {0.1, "siso: constant-log-map", "siso: map"},
    {0.02, "siso: linear-log-map", "siso: map"},
    {0.02, "siso: log-map, precision: int16", "siso: map"},
    {0.02, "siso: max-log-map, precision: int16", "siso: max-log-map, precision: float"}};

/* A decoder is within a gap of another if, given that much more energy, it is clearly the better.
 * Nominal energy gives it 1 + 4 / bits times as much on the very same noise, so that chance enters
 * only through the frames that just one of them loses. */
START_TEST(each_approximate_decoder_loses_less_than_its_gap) {
    const double gap_db = approximations[_i].gap_db;
    const size_t n_bits = (size_t)ceil(4 / (pow(10, gap_db / 10) - 1));
    const ll_results *results = run_link(
        text_of("%scompare: {exact: {}, near: {energy: nominal, decoder: {type: turbo, %s}}}",
                link_of(0.3, "min_frames: 3072, max_frames: 3072", n_bits,
                        "type: turbo, standard: umts", approximations[_i].exact),
                approximations[_i].near));
    const ll_result *near = ll_results_at(results, 1);
    ck_assert_double_le(near->esn0_db - ll_results_at(results, 0)->esn0_db, gap_db);
    ck_assert_double_gt(lead_over_baseline(near), TOLERATED_DEVIATIONS);
}
END_TEST

/* In the waterfall, one random interleaver is as good as the average of all. */
START_TEST(an_interleaver_for_each_frame_decodes_as_well_as_a_fixed_one) {
    const char *code =
        _i ? "type: sccc, standard: 3gpp-proposal" : "type: turbo, feedback: 7, feedforward: 5";
    const ll_results *results = run_link(
        text_of("%ssweep: {encoder.interleaver: [random, {type: random, per_frame: true}]}",
                link_of(0.5, "min_frames: 6400, max_frames: 6400", 300, code,
                        "siso: max-log-map, scale: 0.75")));
    assert_bers_agree(ll_results_at(results, 1), ll_results_at(results, 0));
}
END_TEST

SUITE(curves) {
    tcase_add_loop_test(long_runs, frame_error_rates_are_those_of_aff3ct_and_itpp, 0,
                        LL_COUNT(peers));
    tcase_add_loop_test(long_runs, each_approximate_decoder_loses_less_than_its_gap, 0,
                        LL_COUNT(approximations));
    tcase_add_loop_test(long_runs, an_interleaver_for_each_frame_decodes_as_well_as_a_fixed_one, 0,
                        2);
}
