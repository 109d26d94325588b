#include "support/support.h"

static const char *uncoded(size_t bits, size_t longest) {
    return text_of("ebn0_db: -8\nuntil: {min_frames: 4000, max_frames: 4000}\n"
                   "chain: [source: {bits: %zu}, modulator: bpsk, channel: awgn, sink: {type: "
                   "bursts, longest: %zu}]",
                   bits, longest);
}

/* A run of l bits has a right bit on each side, except at the frame's two ends. */
START_TEST(runs_of_independent_errors_are_geometric) {
    const size_t n_bits = _i ? 1000 : 9; /* many strips; and mostly ends */
    const double p = q_function(sqrt(2 * pow(10, -0.8)));
    const ll_result *result = run_point(uncoded(n_bits, 64));
    const int64_t *runs = result->statistics[0]->sums;
    uint64_t bit_errors = 0;
    for (size_t length = 1; length <= 64; length++) {
        const double inner_places = (double)n_bits - (double)length - 1;
        const double per_frame = pow(p, (double)length) * (1 - p) * (inner_places * (1 - p) + 2);
        if (length <= 5) {
            assert_rate_is((uint64_t)runs[length - 1], result->bits, per_frame / (double)n_bits);
        }
        bit_errors += length * (uint64_t)runs[length - 1];
    }
    ck_assert_uint_eq(bit_errors, result->bit_errors);
}
END_TEST

START_TEST(the_last_length_takes_all_longer_runs) {
    const int64_t *full = run_point(uncoded(100, 100))->statistics[0]->sums;
    const int64_t *cut = run_point(uncoded(100, 3))->statistics[0]->sums;
    int64_t longer = 0;
    for (size_t i = 2; i < 100; i++) {
        longer += full[i];
    }
    ck_assert(cut[0] == full[0] && cut[1] == full[1] && cut[2] == longer && longer > full[2]);
    assert_same_on_every_isa(uncoded(100, 3));
}
END_TEST

SUITE(bursts) {
    tcase_add_loop_test(quick, runs_of_independent_errors_are_geometric, 0, 2);
    tcase_add_test(quick, the_last_length_takes_all_longer_runs);
}
