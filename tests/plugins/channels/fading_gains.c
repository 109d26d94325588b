/* The statistics of the gains. Frames are the independent trials. */
#include "plugins/channels/fading_links.h"

static const char *const generators[] = {"fft", "sinusoids", "jakes"};

static const tapped_port *gains_of(const char *channel, size_t length, size_t n_frames) {
    run_point(link_of(10, length, n_frames,
                      text_of("modulator: bpsk, channel: {%s}, %s", channel,
                              tap_of("channel", "g", "gain", n_frames))));
    return tapped("g");
}

static const char *rayleigh(const char *generator, double doppler) {
    return text_of("type: rayleigh, generator: %s, doppler: %g", generator, doppler);
}

static double power_of(double complex x) {
    return creal(x) * creal(x) + cimag(x) * cimag(x);
}

/* 1 - R(lag), from differences: so it is as precise at a low Doppler rate as at a high one. */
static tally decorrelation(const tapped_port *gains, size_t lag) {
    const size_t n_pairs = gains->port.length - lag;
    tally figures = {0};
    for (size_t frame = 0; frame < gains->n_frames; frame++) {
        double sum = 0;
        for (size_t i = 0; i < n_pairs; i++) {
            sum += power_of(sample_of(gains, frame, i + lag) - sample_of(gains, frame, i));
        }
        add_sample(&figures, sum / (2 * (double)n_pairs));
    }
    return figures;
}

START_TEST(the_autocorrelation_at_doppler_0_01_is_j0_past_its_first_zero) {
    static const size_t lags[] = {10, 20, 38, 61};
    const tapped_port *gains = gains_of(rayleigh(generators[_i], 0.01), 1000, 1024);
    for (size_t i = 0; i < LL_COUNT(lags); i++) {
        const tally figures = decorrelation(gains, lags[i]);
        assert_mean_near(&figures, 1 - j0(2 * M_PI * 0.01 * (double)lags[i]), 0.001, 0.07);
    }
}
END_TEST

static const struct {
    double doppler;
    size_t length, n_frames;
} settings[] = {{1e-4, 12, 4096}, {0.002, 100, 4096}, {0.05, 40, 2048},
                {0.2, 30, 2048},  {0.7, 30, 2048},    {0.1, 2500, 128}};

START_TEST(power_is_1_and_the_autocorrelation_is_j0_at_any_rate_and_length) {
    const double doppler = settings[_i / 2].doppler;
    const size_t length = settings[_i / 2].length;
    const tapped_port *gains =
        gains_of(rayleigh(generators[_i % 2], doppler), length, settings[_i / 2].n_frames);
    for (size_t lag = 1; lag < length && lag < 100; lag += 1 + lag) {
        const double expected = 1 - j0(2 * M_PI * doppler * (double)lag);
        const tally figures = decorrelation(gains, lag);
        assert_mean_near(&figures, expected, 0.01 * expected, 0.1 * expected);
    }
    tally power = {0};
    for (size_t frame = 0; frame < gains->n_frames; frame++) {
        double sum = 0;
        for (size_t i = 0; i < length; i++) {
            sum += power_of(sample_of(gains, frame, i));
        }
        add_sample(&power, sum / (double)length);
    }
    assert_mean_near(&power, 1, 0, 0.07);
}
END_TEST

START_TEST(each_position_is_gaussian_from_the_first_on) {
    const size_t n_frames = 16384;
    const tapped_port *gains = gains_of(
        text_of("%s%s", rayleigh(generators[_i], 0.03), _i ? ", sinusoids: 2" : ""), 14, n_frames);
    for (size_t i = 0; i < 14; i += 13) {
        for (int quarter = 0; quarter < 5; quarter++) {
            const double level = 4 * pow(0.25, quarter);
            uint64_t n_weak = 0;
            uint64_t n_left = 0;
            for (size_t frame = 0; frame < n_frames; frame++) {
                n_weak += power_of(sample_of(gains, frame, i)) < level;
                n_left += creal(sample_of(gains, frame, i)) < -sqrt(level / 2);
            }
            assert_rate_is(n_weak, n_frames, -expm1(-level));
            assert_rate_is(n_left, n_frames, q_function(sqrt(level)));
        }
    }
}
END_TEST

/* A jump where one piece meets the next would hide in any mean over the frame. */
START_TEST(a_long_frame_has_no_seam) {
    const size_t n_frames = 256;
    const tapped_port *gains = gains_of(rayleigh(generators[_i], 0.06), 4500, n_frames);
    const double expected = 2 * (1 - j0(2 * M_PI * 0.06));
    double least = INFINITY;
    double most = 0;
    for (size_t i = 1; i < gains->port.length; i++) {
        double sum = 0;
        for (size_t frame = 0; frame < n_frames; frame++) {
            sum += power_of(sample_of(gains, frame, i) - sample_of(gains, frame, i - 1));
        }
        least = fmin(least, sum / (double)n_frames / expected);
        most = fmax(most, sum / (double)n_frames / expected);
    }
    /* Each is a mean of exponential variables, and there are thousands of them. */
    ck_assert_double_gt(least, 1 - 6 / sqrt((double)n_frames));
    ck_assert_double_lt(most, 1 + 6 / sqrt((double)n_frames));
}
END_TEST

static double bessel_i0(double x) {
    double sum = 0;
    for (int k = 0; k < 60; k++) {
        sum += pow(x / 2, 2 * k) / pow(tgamma(k + 1), 2);
    }
    return sum;
}

/* Downward crossings of the magnitude `level` in one Doppler period. */
static double crossing_rate(int law, double level) {
    const double power = level * level;
    if (law == 3) {
        /* Nakagami's with m = 2 crosses where Rayleigh's crosses the same quantile. */
        return crossing_rate(0, sqrt(2 * power - log(1 + 2 * power)));
    }
    const double k = law == 2 ? 3 : 0;
    return sqrt(2 * M_PI * (k + 1)) * level * exp(-k - (k + 1) * power) *
           bessel_i0(2 * level * sqrt(k * (k + 1)));
}

START_TEST(levels_are_crossed_as_often_as_rice_found) {
    static const char *const channels[] = {"type: rayleigh", "type: rayleigh, generator: sinusoids",
                                           "type: rice, k: 3", "type: nakagami, m: 2"};
    const double doppler = 0.005;
    const size_t length = 4000;
    const tapped_port *gains =
        gains_of(text_of("%s, doppler: %g", channels[_i], doppler), length, 512);
    for (int step = 1; step <= 3; step++) {
        const double level = 0.4 * step;
        tally rates = {0};
        for (size_t frame = 0; frame < gains->n_frames; frame++) {
            double n_crossings = 0;
            for (size_t i = 1; i < length; i++) {
                n_crossings += power_of(sample_of(gains, frame, i - 1)) >= level * level &&
                               power_of(sample_of(gains, frame, i)) < level * level;
            }
            add_sample(&rates, n_crossings / ((double)(length - 1) * doppler));
        }
        assert_mean_near(&rates, crossing_rate(_i, level), 0, 0.1 * crossing_rate(_i, level));
    }
}
END_TEST

START_TEST(doppler_0_holds_one_gain_for_each_frame) {
    const tapped_port *gains = gains_of(rayleigh(generators[_i], 0), 150, 70);
    size_t n_changes = 0;
    for (size_t i = 1; i < gains->n_frames * 150; i++) {
        n_changes += sample_of(gains, 0, i) != sample_of(gains, 0, i - 1);
    }
    ck_assert_uint_eq(n_changes, gains->n_frames - 1);
}
END_TEST

START_TEST(a_second_antenna_leaves_the_first_as_it_was) {
    const char *channel = _i ? "type: rice, k: 1, doppler: 0.02" : "type: rayleigh";
    const tapped_port *one = gains_of(channel, 50, 64);
    const tapped_port *two = gains_of(text_of("%s, antennas: 2", channel), 50, 64);
    size_t n_equal[2] = {0};
    for (size_t i = 0; i < one->n_frames * 2 * 50; i++) {
        n_equal[i % 2] += sample_of(two, 0, i) == sample_of(one, 0, i / 2);
    }
    ck_assert_uint_eq(n_equal[0], 50 * one->n_frames);
    ck_assert_uint_eq(n_equal[1], 0);
}
END_TEST

SUITE(fading_gains) {
    tcase_add_loop_test(long_runs, the_autocorrelation_at_doppler_0_01_is_j0_past_its_first_zero, 0,
                        2);
    tcase_add_loop_test(long_runs, power_is_1_and_the_autocorrelation_is_j0_at_any_rate_and_length,
                        0, 2 * LL_COUNT(settings));
    tcase_add_loop_test(long_runs, each_position_is_gaussian_from_the_first_on, 0, 2);
    tcase_add_loop_test(quick, a_long_frame_has_no_seam, 0, 3);
    tcase_add_loop_test(long_runs, levels_are_crossed_as_often_as_rice_found, 0, 4);
    tcase_add_loop_test(quick, doppler_0_holds_one_gain_for_each_frame, 0, 3);
    tcase_add_loop_test(quick, a_second_antenna_leaves_the_first_as_it_was, 0, 2);
}
