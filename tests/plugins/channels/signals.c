/* What channels do to a spreader's users, carriers and samples, against plain sums. */
#include "plugins/channels/fading_links.h"

typedef struct passage {
    const tapped_port *sent, *received, *gains;
} passage;

static passage pass(const char *spreader, const char *channel, double ebn0_db, size_t n_symbols,
                    size_t n_frames) {
    const bool fades = strcmp(channel, "awgn") != 0;
    run_point(link_of(
        ebn0_db, n_symbols, n_frames,
        text_of("modulator: bpsk, spreader: {type: toy, %s}, %s, channel: {type: %s}, %s, %s",
                spreader, tap_of("transmit", "x", "data", n_frames), channel,
                tap_of("channel", "y", "data", n_frames),
                tap_of("channel", "g", fades ? "gain" : "data", n_frames))));
    return (passage){tapped("x"), tapped("y"), tapped("g")};
}

static size_t samples_in(const tapped_port *port) {
    return port->n_values / (port->port.type == LL_COMPLEX_SAMPLES ? 2 : 1);
}

static double largest_difference(const tapped_port *port, size_t frame,
                                 const double complex *expected) {
    double largest = 0;
    for (size_t i = 0; i < samples_in(port); i++) {
        const double difference = cabs(sample_of(port, frame, i) - expected[i]);
        largest = difference <= largest ? largest : difference;
    }
    return largest;
}

START_TEST(awgn_adds_the_users_and_keeps_the_carriers_apart) {
    const passage p =
        pass(text_of("users: 3, carriers: 2, block: 5, complex: %d", _i), "awgn", 200, 9, 64);
    double complex expected[5 * 9 * 2] = {0};
    ck_assert_uint_eq(samples_in(p.received), LL_COUNT(expected));
    for (size_t i = 0; i < samples_in(p.sent); i++) {
        expected[i / 6 * 2 + i % 2] += sample_of(p.sent, 63, i);
    }
    ck_assert_double_lt(largest_difference(p.received, 63, expected), 1e-5);
}
END_TEST

/* A sample meets the gains of the block that it was sent in. The last cases take the fast FIR:
 * real samples of several users, over six or more neighbouring paths. */
START_TEST(each_path_delays_and_weighs_what_was_sent) {
    seed_random((uint64_t)_i);
    use_isa(_i % 2 ? "c" : NULL);
    const bool is_fast = _i >= 35;
    const size_t n_users = 1 + is_fast + random_below(3);
    const size_t n_carriers = 1 + random_below(3);
    const size_t n_antennas = 1 + random_below(2);
    const size_t block = 1 + random_below(9);
    const size_t n_paths = is_fast ? (size_t)_i - 29 : 1 + (size_t)_i % 7;
    size_t delays[16] = {0};
    const char *list = "0";
    for (size_t path = 1; path < n_paths; path++) {
        delays[path] = delays[path - 1] + 1 + (is_fast || random_below(3) ? 0 : random_below(12));
        list = text_of("%s, %zu", list, delays[path]);
    }
    const bool apart = !is_fast && _i % 5 == 4;
    const char *spreader =
        text_of("users: %zu, carriers: %zu, block: %zu, complex: %zu, apart: %d, only: 0", n_users,
                n_carriers, block, is_fast ? 0 : random_below(2), apart);
    const char *channel = text_of("multipath, delays: [%s], antennas: %zu%s%s", list, n_antennas,
                                  random_below(2) ? ", doppler: 0.1" : "",
                                  n_carriers > 1 && random_below(2) ? ", carriers: common" : "");
    const passage p = pass(spreader, channel, 200, 1 + random_below(40), 70);
    ck_assert_uint_eq(p.received->port.length,
                      p.sent->port.length + (apart ? 0 : delays[n_paths - 1]));
    const size_t n_gains = n_carriers * n_antennas * n_paths;
    for (size_t frame = 0; frame < 70; frame += 23) {
        double complex *expected = test_memory(samples_in(p.received), sizeof *expected);
        for (size_t i = 0; i < p.sent->port.length * n_gains; i++) {
            const size_t time = i / n_gains;
            const size_t output = i % n_gains / n_paths;
            const size_t at = (time + delays[i % n_paths]) * n_carriers * n_antennas + output;
            expected[apart ? i : at] +=
                sample_of(p.gains, frame, time / block * n_gains + i % n_gains) *
                sample_of(p.sent, frame, time * n_users * n_carriers + output / n_antennas);
        }
        ck_assert_double_lt(largest_difference(p.received, frame, expected), 1e-5);
    }
}
END_TEST

/* With one gain for the frame, correlating finds the gain that another user met on a path. */
START_TEST(another_user_has_paths_of_its_own) {
    const size_t length = 100;
    const size_t n_paths = _i ? 2 : 1;
    const passage p = pass("users: 3, block: 10, complex: 1, only: 2",
                           text_of("multipath, paths: %zu, doppler: 0", n_paths), 200, 10, 1024);
    for (size_t path = 0; path < n_paths; path++) {
        tally power = {0};
        tally likeness = {0};
        for (size_t frame = 0; frame < 1024; frame++) {
            double complex gain = 0;
            for (size_t i = 0; i < length; i++) {
                gain += sample_of(p.received, frame, i + path) *
                        conj(sample_of(p.sent, frame, 3 * i + 2)) / (2 * (double)length);
            }
            add_sample(&power, pow(cabs(gain), 2));
            add_sample(&likeness, creal(gain * conj(sample_of(p.gains, frame, path))));
        }
        assert_mean_near(&power, 1 / (double)n_paths + 1 / (double)length, 0, 0.15);
        assert_mean_near(&likeness, 0, 0, 0.15);
    }
}
END_TEST

START_TEST(every_output_has_noise_of_n0_to_the_last_echo) {
    const passage p = pass("users: 2, carriers: 2, block: 2, only: 2",
                           "multipath, delays: [0, 3], antennas: 2", 3, 2, 2048);
    for (size_t i = 0; i < samples_in(p.received); i++) {
        tally power = {0};
        for (size_t frame = 0; frame < 2048; frame++) {
            add_sample(&power, pow(cabs(sample_of(p.received, frame, i)), 2));
        }
        assert_mean_near(&power, pow(10, -0.3), 0, 0.06);
    }
}
END_TEST

START_TEST(paths_have_the_powers_that_were_asked_for) {
    static const struct {
        const char *parameters;
        size_t last_delay;
        double powers[3];
    } cases[] = {
        {"paths: 3, decay: 0.5", 2, {0.5065, 0.3072, 0.1863}},
        {"paths: 3, decay: 0.5, normalize: first", 2, {1, 0.6065, 0.3679}},
        {"delays: [0, 2, 7], powers_db: [-10, 0, -3.0103]", 7, {0.0625, 0.625, 0.3125}},
        /* 0, 30, 70 and 90 ns meet at 0, then 110 and 190 ns at 1, and 410 ns goes to 2. */
        {"profile: epa, sample_rate: 5e6", 2, {0.94036, 0.05705, 0.002673}},
    };
    const passage p = pass("block: 1", text_of("multipath, %s", cases[_i].parameters), 9, 100, 64);
    ck_assert_uint_eq(p.received->port.length, 100 + cases[_i].last_delay);
    for (size_t path = 0; path < 3; path++) {
        tally power = {0};
        for (size_t i = path; i < 64 * samples_in(p.gains); i += 3) {
            add_sample(&power, pow(cabs(sample_of(p.gains, 0, i)), 2) / cases[_i].powers[path]);
        }
        assert_mean_near(&power, 1, 0, 0.06);
    }
}
END_TEST

START_TEST(carriers_fade_alike_only_on_request) {
    const passage p =
        pass("carriers: 2", _i ? "rayleigh, carriers: common" : "rayleigh", 9, 100, 64);
    tally likeness = {0};
    for (size_t i = 0; i < 64 * samples_in(p.gains); i += 2) {
        add_sample(&likeness, creal(sample_of(p.gains, 0, i) * conj(sample_of(p.gains, 0, i + 1))));
    }
    assert_mean_near(&likeness, _i, 0, 0.06);
}
END_TEST

START_TEST(echoes_are_equal_on_every_isa) {
    const tapped_port *first = NULL;
    for (const char *const *isa = usable_isas(); *isa; isa++) {
        use_isa(*isa);
        const passage p =
            pass("users: 2, block: 7, complex: 1", "multipath, paths: 4, doppler: 0.02", 3, 9, 64);
        first = first ? first : p.received;
        ck_assert_mem_eq(p.received->values, first->values, 64 * first->n_values * sizeof(float));
    }
}
END_TEST

START_TEST(the_chips_of_many_users_are_never_held_whole) {
    const char *stages =
        "modulator: bpsk, spreader: {type: toy, users: 10, block: 63, complex: 1}, "
        "channel: {type: multipath, paths: 6, doppler: 0.01}";
    const ll_experiment_info *info =
        ll_experiment_describe(wire_link(link_of(5, 180000, 1, stages)));
    ck_assert_uint_lt(info->bytes_per_thread, 48 << 20);
}
END_TEST

SUITE(signals) {
    tcase_add_checked_fixture(quick, add_toy_spreader, NULL);
    tcase_add_loop_test(quick, awgn_adds_the_users_and_keeps_the_carriers_apart, 0, 2);
    tcase_add_checked_fixture(long_runs, add_toy_spreader, NULL);
    tcase_add_loop_test(quick, each_path_delays_and_weighs_what_was_sent, 0, 10);
    tcase_add_loop_test(quick, each_path_delays_and_weighs_what_was_sent, 35, 44);
    tcase_add_loop_test(long_runs, each_path_delays_and_weighs_what_was_sent, 10, 35);
    tcase_add_loop_test(quick, another_user_has_paths_of_its_own, 0, 2);
    tcase_add_test(quick, every_output_has_noise_of_n0_to_the_last_echo);
    tcase_add_loop_test(quick, paths_have_the_powers_that_were_asked_for, 0, 4);
    tcase_add_loop_test(quick, carriers_fade_alike_only_on_request, 0, 2);
    tcase_add_test(quick, echoes_are_equal_on_every_isa);
    tcase_add_test(quick, the_chips_of_many_users_are_never_held_whole);
}
