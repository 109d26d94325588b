#include "core/support/toys.h"
#include "plugins/spreaders/links.h"

#include <linkloom/sdk/direct_sequence.h>

enum {
    N_PATHS = 4,
    N_CHIPS = 7,
    N_SYMBOLS = 9
};

/* The last echo is more than two symbols late. */
static const size_t delays[N_PATHS] = {0, 2, 7, 17};

static bool has_finger(const double complex *gains, size_t path, size_t n_fingers, bool strongest) {
    size_t n_before = 0;
    for (size_t other = 0; other < N_PATHS; other++) {
        n_before += strongest ? cabs(gains[other]) > cabs(gains[path]) : other < path;
    }
    return n_before < n_fingers;
}

/* The receiver as one filter, matched to the echoes that have a finger. */
static void assert_symbol_is_filtered(size_t frame, size_t symbol, size_t n_fingers,
                                      bool strongest) {
    double complex gains[N_PATHS];
    double complex filter[N_CHIPS + 17] = {0};
    double complex echoes[N_CHIPS + 17] = {0};
    double weight_power = 0;
    for (size_t path = 0; path < N_PATHS; path++) {
        gains[path] = value_at(tapped("fading"), frame, symbol * N_PATHS + path);
    }
    for (size_t path = 0; path < N_PATHS; path++) {
        const double complex weight = has_finger(gains, path, n_fingers, strongest) * gains[path];
        weight_power += pow(cabs(weight), 2);
        for (size_t i = 0; i < N_CHIPS; i++) {
            const double complex chip =
                value_at(tapped("sent"), frame, 2 * (symbol * N_CHIPS + i)) /
                value_at(tapped("symbols"), frame, symbol);
            filter[delays[path] + i] += weight * chip;
            echoes[delays[path] + i] += gains[path] * chip;
        }
    }
    double complex value = 0;
    double complex gain = 0;
    for (size_t i = 0; i < LL_COUNT(filter); i++) {
        value += conj(filter[i]) * value_at(tapped("received"), frame, symbol * N_CHIPS + i);
        gain += conj(filter[i]) * echoes[i];
    }
    assert_near(value_at(tapped("gain"), frame, symbol), cabs(gain) / sqrt(weight_power), 1e-5);
    assert_near(value_at(tapped("value"), frame, symbol),
                value * conj(gain) / cabs(gain) / sqrt(weight_power), 1e-3);
}

START_TEST(the_rake_is_a_filter_matched_to_its_fingers) {
    const size_t n_fingers = 1 + (size_t)_i / 4;
    const bool strongest = _i & 1;
    tap_link((spread_link){
        .modulator = QPSK,
        .spreader = text_of("{type: ds, code: %s, length: 7, users: 2, asynchronous: true}",
                            _i & 2 ? "random" : "gold"),
        .channel = "{type: multipath, delays: [0, 2, 7, 17], powers_db: [0, -1, -2, -3]}",
        .despreader =
            text_of("{fingers: %zu, select: %s}", n_fingers, strongest ? "strongest" : "first"),
        .bits = (size_t)2 * N_SYMBOLS,
        .frames = 130,
        .ebn0_db = 5});
    for (size_t i = 0; i < (size_t)130 * N_SYMBOLS; i++) {
        assert_symbol_is_filtered(i / N_SYMBOLS, i % N_SYMBOLS, n_fingers, strongest);
    }
}
END_TEST

static const double mean_snr = 2.5;

static const ll_result *run_m_sequence(const char *channel, const char *despreader) {
    return run_point(yaml_of((spread_link){.spreader = "{type: ds, code: m-sequence, length: 63}",
                                           .channel = channel,
                                           .despreader = despreader,
                                           .bits = 256,
                                           .frames = 640,
                                           .ebn0_db = 10 * log10(mean_snr)}));
}

START_TEST(equal_paths_give_their_full_diversity) {
    const size_t n_paths = (size_t)1 << _i;
    const double mean = mean_snr / (double)n_paths;
    const char *channel =
        _i ? text_of("{type: multipath, paths: %zu, decay: 0}", n_paths) : "rayleigh";
    assert_ber_is(run_m_sequence(channel, NULL),
                  diversity_ber((double[]){mean, mean, mean, mean}, n_paths));
}
END_TEST

/* The sum of the F largest of L equal exponentials is that of L independent ones: F with the same
 * mean, and one with F / l of it for each l from F + 1 to L. Paths without a finger are lost. */
START_TEST(fewer_fingers_meet_the_closed_forms_of_selection) {
    const size_t n_fingers = 1 + (size_t)_i / 2;
    const bool strongest = _i & 1;
    double means[N_PATHS];
    for (size_t l = 1; l <= N_PATHS; l++) {
        means[l - 1] = mean_snr / N_PATHS * fmin(1, (double)n_fingers / (double)l);
    }
    assert_ber_is(run_m_sequence("{type: multipath, paths: 4, decay: 0}",
                                 text_of("{fingers: %zu, select: %s}", n_fingers,
                                         strongest ? "strongest" : "first")),
                  diversity_ber(means, strongest ? N_PATHS : n_fingers));
}
END_TEST

/* Ngatched's (5.14), with each finger disturbed by the user's other paths. */
START_TEST(the_gaussian_model_of_random_codes_has_the_papers_interference) {
    const double disturbance = 0.1 + 2.0 * 9 / (3 * 63) + 5.0 / 6 / 63;
    double means[6];
    for (size_t path = 0; path < 6; path++) {
        means[path] = 1 / (6 * disturbance);
    }
    assert_ber_is(run_point(yaml_of((spread_link){
                      .spreader = "{type: ds, code: random, users: 10, asynchronous: true, "
                                  "model: gaussian}",
                      .channel = "{type: multipath, paths: 6, decay: 0}",
                      .bits = 256,
                      .frames = 2048,
                      .ebn0_db = 10})),
                  diversity_ber(means, 6));
}
END_TEST

START_TEST(a_long_frame_of_ten_users_is_never_held_as_chips) {
    const ll_experiment *experiment =
        wire_link(yaml_of((spread_link){.spreader = "{type: ds, users: 10, asynchronous: true}",
                                        .channel = "{type: multipath, paths: 6, doppler: 0.01}",
                                        .bits = 3084}));
    const size_t received_bytes = sizeof(float[3084][63][2][LL_LANES]);
    ck_assert_uint_lt(ll_experiment_describe(experiment)->bytes_per_thread, received_bytes / 2);
}
END_TEST

static ll_status configure_rival(ll_config *config) {
    static const ll_direct_sequence sequence = {.size = sizeof sequence};
    const ll_port *symbols = config->host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES, 0, 0);
    config->host->output(config, LL_PORT_DATA, symbols->type, symbols->length, 0);
    config->host->offer(config, LL_DIRECT_SEQUENCE_ID, &sequence);
    return LL_OK;
}

static ll_status never_run(ll_worker *worker, const ll_work *work) {
    (void)worker;
    (void)work;
    return LL_FAILED;
}

static const ll_component rival =
    TOY("spreader", "rival", LL_ROLE_TRANSMIT, .receivers = LL_NAMES("despreader: rake"),
        .offers = LL_DIRECT_SEQUENCE_ID, .configure = configure_rival, .process = never_run);

START_TEST(the_rake_refuses_another_spreaders_direct_sequence) {
    add_component(&rival);
    assert_refused("ebn0_db: 0\nchain: [source: {bits: 8}, modulator: bpsk, spreader: rival, "
                   "channel: awgn]",
                   "it undoes only the shipped spreader");
}
END_TEST

SUITE(rake) {
    tcase_add_test(quick, the_rake_refuses_another_spreaders_direct_sequence);
    tcase_add_loop_test(quick, the_rake_is_a_filter_matched_to_its_fingers, 0, 2);
    tcase_add_loop_test(long_runs, the_rake_is_a_filter_matched_to_its_fingers, 2, 4 * N_PATHS);
    tcase_add_test(quick, the_gaussian_model_of_random_codes_has_the_papers_interference);
    tcase_add_test(quick, a_long_frame_of_ten_users_is_never_held_as_chips);
    tcase_add_loop_test(long_runs, equal_paths_give_their_full_diversity, 0, 3);
    tcase_add_loop_test(long_runs, fewer_fingers_meet_the_closed_forms_of_selection, 0, 6);
}
