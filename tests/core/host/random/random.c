#include "host/random/random.h"
#include "host/loader/loader.h"
#include "support/support.h"

#include <Random123/philox.h>

static const ll_stream stream = {0x0123456789ABCDEFU};

static ll_host host_for(const char *isa_name) {
    ll_isa isa = LL_ISA_C;
    ll_error error;
    ck_assert(ll_isa_choose(isa_name, &isa, &error));
    return (ll_host){.size = sizeof(ll_host), .isa = isa};
}

static philox4x32_ctr_t reference_block(uint32_t domain, uint64_t frame, size_t block) {
    const philox4x32_key_t key = {{(uint32_t)stream.key, (uint32_t)(stream.key >> 32)}};
    const philox4x32_ctr_t counter = {
        {(uint32_t)block, domain, (uint32_t)frame, (uint32_t)(frame >> 32)}};
    return philox4x32_R(LL_PHILOX_ROUNDS, counter, key);
}

/* Box-Muller in double precision. The top bits of the second word are the two signs, and the rest
 * is an angle from the middle of the quadrant. */
static double reference_normal(uint64_t frame, size_t position) {
    const size_t pair = position % 4 / 2;
    const philox4x32_ctr_t words = reference_block(LL_DOMAIN_NORMAL, frame, position / 4);
    const uint32_t first = words.v[2 * pair];
    const uint32_t second = words.v[2 * pair + 1];
    const uint32_t more = reference_block(LL_DOMAIN_NORMAL_TAIL, frame, position / 4).v[pair];
    const double uniform =
        first < LL_TAIL_WORD ? (first + (more + 0.5) * 0x1p-32) * 0x1p-32 : (first | 1U) * 0x1p-32;
    const double angle = M_PI / 4 * (1 + (int32_t)(second << 2) * 0x1p-31);
    const double size = sqrt(-2 * log(uniform)) * (position % 2 ? sin(angle) : cos(angle));
    return second << position % 2 >> 31 ? -size : size;
}

static void *tile_of(const ll_host *host, ll_draw draw, uint64_t frame, size_t first,
                     size_t count) {
    void *values = test_memory(count * LL_LANES, sizeof(float));
    ll_draw_lanes(host, stream, draw, frame, first, count, values);
    return values;
}

START_TEST(vector_philox_equals_random123_on_every_isa) {
    static const uint64_t frames[] = {0, 64, 0xFFFFFFC0U, 0x100000000U, 0xABCDE00000040U};
    const size_t first = (size_t)_i * 500000001;
    size_t n_wrong = 0;
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        const ll_host host = host_for(*isa);
        const uint32_t *words = tile_of(&host, LL_DRAW_WORDS, frames[_i], first, 101);
        for (size_t i = 0; i < (size_t)101 * LL_LANES; i++) {
            const size_t position = first + i / LL_LANES;
            n_wrong += words[i] !=
                       reference_block(LL_DOMAIN_WORDS, frames[_i] + i % LL_LANES, position / 4)
                           .v[position % 4];
        }
    }
    ck_assert_uint_eq(n_wrong, 0);
}
END_TEST

static void assert_frame_is_its_lane(const ll_host *host, ll_draw draw) {
    const ll_host plain = host_for("c");
    const uint64_t tile_start = (uint64_t)random_below((size_t)1 << 40) * LL_LANES;
    const size_t lane = random_below(LL_LANES);
    const size_t first = random_below(1000);
    const size_t skipped = random_below(9);
    const size_t count = 1 + random_below(600);
    const void *tile = tile_of(&plain, draw, tile_start, first, skipped + count);
    void *frame = test_memory(count, draw == LL_DRAW_BITS ? 1 : sizeof(uint32_t));
    ll_draw_frame(host, stream, draw, tile_start + lane, first + skipped, count, frame);
    size_t n_wrong = 0;
    for (size_t i = 0; i < count; i++) {
        n_wrong +=
            draw == LL_DRAW_BITS
                ? ((uint8_t *)frame)[i] != (((const uint64_t *)tile)[skipped + i] >> lane & 1)
                : ((uint32_t *)frame)[i] !=
                      ((const uint32_t *)tile)[(skipped + i) * LL_LANES + lane];
    }
    ck_assert_uint_eq(n_wrong, 0);
}

START_TEST(a_frame_draws_what_its_lane_does_from_any_offset_on_any_isa) {
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        const ll_host host = host_for(*isa);
        for (size_t trial = 0; trial < 12; trial++) {
            assert_frame_is_its_lane(&host, (ll_draw)_i);
        }
    }
}
END_TEST

START_TEST(normal_draws_equal_box_muller_in_double_precision) {
    const ll_host host = host_for(NULL);
    const float *values = tile_of(&host, LL_DRAW_NORMAL, 640, 0, 1000);
    double worst = 0;
    for (size_t i = 0; i < (size_t)1000 * LL_LANES; i++) {
        const double exact = reference_normal(640 + i % LL_LANES, i / LL_LANES);
        const double radius = hypot(exact, reference_normal(640 + i % LL_LANES, i / LL_LANES ^ 1));
        /* Near a radius of 0, the 24 bits of a uniform number near 1 set the error. */
        worst = fmax(worst, fabs(values[i] - exact) / (1e-6 * radius + 1e-7 / radius));
    }
    ck_assert_double_lt(worst, 1);
}
END_TEST

enum {
    N_POSITIONS = 8192,
    N_SAMPLES = N_POSITIONS * LL_LANES
};

static void assert_mean_is(double sum, double mean, double variance) {
    ck_assert_double_eq_tol(sum / N_SAMPLES, mean,
                            TOLERATED_DEVIATIONS * sqrt(variance / N_SAMPLES));
}

START_TEST(normal_draws_have_the_moments_of_a_gaussian) {
    static const double moments[] = {1, 0, 1, 0, 3, 0, 15, 0, 105};
    const ll_host host = host_for(NULL);
    const float *values = tile_of(&host, LL_DRAW_NORMAL, 0, 0, N_POSITIONS);
    double sums[5] = {0};
    for (size_t i = 0; i < N_SAMPLES; i++) {
        double power = 1;
        for (size_t k = 1; k < LL_COUNT(sums); k++) {
            power *= values[i];
            sums[k] += power;
        }
    }
    for (size_t k = 1; k < LL_COUNT(sums); k++) {
        assert_mean_is(sums[k], moments[k], moments[2 * k] - moments[k] * moments[k]);
    }
}
END_TEST

/* Squares too, for the two draws of a pair share their radius. */
static void assert_independent(const float *a, const float *b) {
    double products = 0;
    double squares = 0;
    for (size_t i = 0; i < N_SAMPLES; i++) {
        products += (double)a[i] * b[i];
        squares += ((double)a[i] * a[i] - 1) * ((double)b[i] * b[i] - 1);
    }
    assert_mean_is(products, 0, 1);
    assert_mean_is(squares, 0, 4);
}

START_TEST(normal_draws_are_independent_across_frames_positions_and_streams) {
    const ll_host host = host_for(NULL);
    const float *values = tile_of(&host, LL_DRAW_NORMAL, 0, 0, N_POSITIONS + 4);
    assert_independent(values, values + 1);
    for (size_t lag = 1; lag <= 4; lag++) {
        assert_independent(values, values + lag * LL_LANES);
    }
    assert_independent(values, tile_of(&host, LL_DRAW_NORMAL, LL_LANES, 0, N_POSITIONS));
    float *derived = test_memory(N_SAMPLES, sizeof(float));
    ll_draw_lanes(&host, ll_stream_derive(stream, 0), LL_DRAW_NORMAL, 0, 0, N_POSITIONS, derived);
    assert_independent(values, derived);
}
END_TEST

START_TEST(bits_are_fair_and_uniform_draws_fill_the_open_interval) {
    const ll_host host = host_for(NULL);
    const uint64_t *bits = tile_of(&host, LL_DRAW_BITS, 0, 0, N_POSITIONS + 1);
    uint64_t n_ones = 0;
    uint64_t n_changes = 0;
    for (size_t i = 0; i < N_POSITIONS; i++) {
        n_ones += (uint64_t)__builtin_popcountll(bits[i]);
        n_changes += (uint64_t)__builtin_popcountll(bits[i] ^ bits[i + 1]);
    }
    assert_rate_is(n_ones, N_SAMPLES, 0.5);
    assert_rate_is(n_changes, N_SAMPLES, 0.5);
    const float *uniform = tile_of(&host, LL_DRAW_UNIFORM, 0, 0, N_POSITIONS);
    uint64_t tenths[11] = {0};
    for (size_t i = 0; i < N_SAMPLES; i++) {
        tenths[uniform[i] > 0 && uniform[i] < 1 ? (size_t)(uniform[i] * 10.0) : 10]++;
    }
    for (size_t i = 0; i < LL_COUNT(tenths); i++) {
        assert_rate_is(tenths[i], N_SAMPLES, i < 10 ? 0.1 : 0);
    }
}
END_TEST

/* Running Philox backwards gave this counter, whose two radius words are 0. There, 32 bits alone
 * would always give 6.8 sigma. */
START_TEST(the_far_tail_takes_more_digits_and_passes_seven_sigma) {
    const uint64_t frame = 0xF9EBE966AD200152U;
    const size_t first = (size_t)4 * 0x61ABC91DU;
    const size_t lane = frame % LL_LANES;
    double furthest = 0;
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        const ll_host host = host_for(*isa);
        for (size_t position = first; position < first + 4; position++) {
            const float *tile = tile_of(&host, LL_DRAW_NORMAL, frame - lane, position, 1);
            float alone = 0;
            ll_draw_frame(&host, stream, LL_DRAW_NORMAL, frame, position, 1, &alone);
            ck_assert_double_eq_tol(alone, reference_normal(frame, position), 1e-5);
            ck_assert_float_eq(tile[lane], alone);
            furthest = fmax(furthest, fabsf(alone));
        }
    }
    ck_assert_double_gt(furthest, 7.29);
    ck_assert_double_gt(sqrt(-2 * log((double)ll_tail_uniform(0, 0))), 9.4);
}
END_TEST

/* Every place in a slice and every slice of a call must find its own extra digits. */
START_TEST(tail_draws_are_refined_wherever_they_fall) {
    const ll_host host = host_for(NULL);
    float *tile = test_memory(N_SAMPLES, sizeof(float));
    float *alone = test_memory(N_POSITIONS, sizeof(float));
    size_t n_refined = 0;
    for (uint64_t start = 0; n_refined < 12; start += LL_LANES) {
        ll_draw_lanes(&host, stream, LL_DRAW_NORMAL, start, 0, N_POSITIONS, tile);
        for (size_t i = 0; i < N_SAMPLES; i++) {
            const uint64_t frame = start + i % LL_LANES;
            const size_t at = i / LL_LANES;
            if (fabsf(tile[i]) > 3.6F &&
                reference_block(LL_DOMAIN_NORMAL, frame, at / 4).v[at & 2] < LL_TAIL_WORD) {
                ll_draw_frame(&host, stream, LL_DRAW_NORMAL, frame, 0, N_POSITIONS, alone);
                ck_assert_float_eq(alone[at], tile[i]);
                ck_assert_double_eq_tol(tile[i], reference_normal(frame, at), 4e-6);
                n_refined++;
            }
        }
    }
}
END_TEST

START_TEST(normal_tails_hold_their_share_out_to_five_and_a_half_sigma) {
    enum {
        N_TILES = 1000,
        N_HALVES = 12
    };
    const ll_host host = host_for(NULL);
    float *values = test_memory(N_SAMPLES, sizeof(float));
    uint64_t beyond[2][N_HALVES] = {{0}};
    for (uint64_t tile = 0; tile < N_TILES; tile++) {
        ll_draw_lanes(&host, stream, LL_DRAW_NORMAL, tile * LL_LANES, 0, N_POSITIONS, values);
        for (size_t i = 0; i < N_SAMPLES; i++) {
            for (size_t half = 6; half < N_HALVES && 2 * fabsf(values[i]) > (float)half; half++) {
                beyond[values[i] < 0][half]++;
            }
        }
    }
    for (size_t half = 6; half < N_HALVES; half++) {
        const uint64_t n_draws = (uint64_t)N_TILES * N_SAMPLES;
        assert_rate_is(beyond[0][half], n_draws, q_function((double)half / 2));
        assert_rate_is(beyond[1][half], n_draws, q_function((double)half / 2));
    }
}
END_TEST

SUITE(random) {
    tcase_add_loop_test(quick, vector_philox_equals_random123_on_every_isa, 0, 5);
    tcase_add_loop_test(quick, a_frame_draws_what_its_lane_does_from_any_offset_on_any_isa,
                        LL_DRAW_BITS, LL_DRAW_NORMAL + 1);
    tcase_add_test(quick, normal_draws_equal_box_muller_in_double_precision);
    tcase_add_test(quick, normal_draws_have_the_moments_of_a_gaussian);
    tcase_add_test(quick, normal_draws_are_independent_across_frames_positions_and_streams);
    tcase_add_test(quick, bits_are_fair_and_uniform_draws_fill_the_open_interval);
    tcase_add_test(quick, the_far_tail_takes_more_digits_and_passes_seven_sigma);
    tcase_add_test(quick, tail_draws_are_refined_wherever_they_fall);
    tcase_add_test(long_runs, normal_tails_hold_their_share_out_to_five_and_a_half_sigma);
}
