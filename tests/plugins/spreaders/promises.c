/* What every spreader and despreader must keep to. */
#include "plugins/spreaders/links.h"

#include <linkloom/sdk/radio.h>

#define ECHOES "{type: multipath, paths: 4, decay: 0.3, doppler: 0.02}"
#define FAR_ECHOES "{type: multipath, delays: [0, 5, 40], powers_db: [0, -2, -4]}"

static const char *const spreaders[] = {
    "{type: ds, length: 31, users: 3, asynchronous: true, interferer_db: 6}",
    "{type: ds, code: random, length: 10, users: 2, asynchronous: true}",
    "{type: ds, code: ovsf, length: 16, users: 4}",
    "{type: ds, code: m-sequence, length: 15, users: 2, model: gaussian}",
    "{type: occ, length: 4, users: 2}",
    "{type: occ, length: 16, users: 3}",
    "{type: mc, length: 8, subcarriers: 32, prefix: 5}",
    "{type: mc, length: 8, subcarriers: 32, prefix: 8, mapping: adjacent}",
    "{type: mc, length: 16}",
    "{type: occ, length: 16, users: 1, codes: 4}"};

/* At 0 dB, the noise that the channel adds shows what the host took Eb to be. */
START_TEST(the_energy_in_the_samples_is_what_the_host_assumes) {
    spread_link link = {.modulator = _i & 1 ? "{type: qam, order: 16}" : NULL,
                        .spreader = spreaders[_i / 2],
                        .bits = 36,
                        .frames = 1024};
    tap_link(link);
    const tapped_port *sent = tapped("sent");
    const size_t n_users = ll_axis_size(&sent->port, LL_AXIS_USER);
    const size_t n_carriers = ll_axis_size(&sent->port, LL_AXIS_CARRIER);
    tally energy = {0};
    for (size_t frame = 0; frame < link.frames; frame++) {
        double sum = 0;
        for (size_t i = 0; i < count_values(sent); i++) {
            sum += i / n_carriers % n_users ? 0 : pow(cabs(value_at(sent, frame, i)), 2);
        }
        add_sample(&energy, sum / (double)link.bits);
    }
    tally noise = {0};
    const tapped_port *received = tapped("received");
    for (size_t frame = 0; frame < link.frames; frame++) {
        for (size_t i = 0; i < count_values(received); i++) {
            double complex rest = value_at(received, frame, i);
            for (size_t user = 0; user < n_users; user++) {
                rest -= value_at(sent, frame,
                                 (i / n_carriers * n_users + user) * n_carriers + i % n_carriers);
            }
            add_sample(&noise, 2 * creal(rest) * creal(rest));
        }
    }
    assert_agree(mean_of(&energy), mean_of(&noise), 0, 0.07 * mean_of(&noise).value);
}
END_TEST

static const struct {
    spread_link link;
    double slack; /* for a model that is not exact */
} noisy_links[] = {
    {{.spreader = "{type: ds, code: walsh, length: 8, users: 8}", .channel = "rayleigh"}, 0},
    {{.spreader = "{type: ds, length: 7, users: 9}"}, 0},
    {{.spreader = "{type: ds, length: 7, users: 9, model: gaussian}"}, 0},
    {{.spreader = "{type: ds, length: 7, users: 3, asynchronous: true, interferer_db: [3, -2]}"},
     0},
    {{.spreader = "{type: ds, code: random, length: 6, users: 4}", .modulator = QPSK}, 0},
    {{.spreader = "{type: ds, length: 31, users: 6, asynchronous: true}", .channel = ECHOES}, 0.01},
    {{.spreader = "{type: ds, code: walsh, length: 8, users: 4}", .channel = ECHOES}, 0.1},
    {{.spreader = "{type: ds, code: random, length: 15}", .channel = FAR_ECHOES}, 0.05},
    {{.spreader = "{type: ds, length: 7, users: 2, model: gaussian}",
      .channel = ECHOES,
      .despreader = "{fingers: 2, select: strongest}",
      .modulator = QPSK},
     0},
    {{.spreader = "{type: ds, length: 7, users: 2}", .channel = "{type: rayleigh, antennas: 3}"},
     0},
    {{.spreader = "{type: mc, length: 8, subcarriers: 16, prefix: 3, users: 5}",
      .channel = "{type: multipath, paths: 4, antennas: 2}",
      .despreader = "{combining: mrc}"},
     0},
    {{.spreader = "{type: mc, length: 4, subcarriers: 16, prefix: 3, users: 4}",
      .channel = ECHOES,
      .modulator = QPSK},
     0},
    {{.spreader = "{type: mc, length: 16, subcarriers: 64, prefix: 2, users: 16}",
      .channel = FAR_ECHOES,
      .modulator = QPSK},
     0.1},
    /* The first of the 32 OFDM symbols follows silence, so it has about half the interference. */
    {{.spreader = "{type: mc, length: 1, subcarriers: 2, prefix: 0}",
      .channel = "{type: multipath, paths: 2}",
      .modulator = QPSK},
     1.0 / 64},
    {{.spreader = "{type: occ, length: 16, users: 4}",
      .channel = "{type: rayleigh, doppler: 0, carriers: common, antennas: 2}"},
     0},
    {{.spreader = "{type: occ, length: 16}", .channel = "rayleigh"}, 0.05},
    {{.spreader = "{type: occ, length: 16, users: 4}", .channel = "rayleigh"}, 0.05},
    {{.spreader = "{type: occ}", .channel = "{type: rayleigh, doppler: 0.02}"}, 0.1},
    {{.spreader = "{type: occ, length: 16, users: 3}",
      .channel = "{type: rayleigh, doppler: 0.02, carriers: common}",
      .despreader = "{combining: weighted}"},
     0.25},
    {{.spreader = "{type: occ, length: 16, users: 2}",
      .channel = "{type: rice, k: 4, doppler: 0.005}",
      .modulator = QPSK},
     0.1},
    {{.spreader = "{type: occ, length: 16, users: 2}",
      .channel = ECHOES,
      .despreader = "{combining: weighted}"},
     0.1},
    {{.spreader = "{type: occ, codes: 2}", .channel = "{type: rayleigh, doppler: 0.01}"}, 0.1},
    {{.spreader = "{type: occ, length: 16, users: 2, codes: 2}", .channel = ECHOES}, 0.1},
};

/* At 15 dB, what interference there is outweighs the noise. */
START_TEST(what_is_left_of_a_value_has_the_stated_variance) {
    spread_link link = noisy_links[_i].link;
    link.bits = 128;
    link.frames = 512;
    link.ebn0_db = 15;
    tap_link(link);
    const tapped_port *values = tapped("value");
    const size_t count = count_values(values);
    const size_t n_antennas = ll_axis_size(&values->port, LL_AXIS_ANTENNA);
    tally ratio = {0};
    for (size_t frame = 0; frame < link.frames; frame++) {
        double sum = 0;
        for (size_t i = 0; i < count; i++) {
            const double complex rest =
                value_at(values, frame, i) - value_at(tapped("gain"), frame, i) *
                                                 value_at(tapped("symbols"), frame, i / n_antennas);
            sum += creal(rest * conj(rest) / value_at(tapped("variance"), frame, i));
        }
        add_sample(&ratio, sum / (double)count * (link.modulator ? 1 : 2));
    }
    assert_mean_near(&ratio, 1, noisy_links[_i].slack, noisy_links[_i].slack + 0.25);
}
END_TEST

START_TEST(counts_are_equal_on_every_isa) {
    assert_same_on_every_isa(yaml_of((spread_link){.modulator = "{type: psk, order: 8}",
                                                   .spreader = spreaders[_i],
                                                   .channel = ECHOES,
                                                   .frames = 100,
                                                   .ebn0_db = 8}));
}
END_TEST

START_TEST(counts_are_equal_on_any_number_of_threads) {
    const char *yaml = yaml_of((spread_link){
        .spreader = spreaders[_i], .channel = FAR_ECHOES, .bits = 70, .frames = 600, .ebn0_db = 3});
    const ll_results *alone = run_link(yaml);
    use_threads(3);
    assert_same_counts(alone, run_link(yaml));
}
END_TEST

/* Random sizes, with codes and a prefix that leave no interference. */
static spread_link random_clean_link(int kind) {
    const size_t length = (size_t)1 << random_below(4);
    const size_t n_users = 1 + random_below(length);
    const size_t n_subcarriers = length * (1 + random_below(5));
    const size_t prefix = random_below(n_subcarriers + 1);
    const size_t n_antennas = 1 + random_below(3);
    spread_link link = {.modulator = text_of("{type: psk, order: %d}", 2 << random_below(3)),
                        .channel = text_of("{type: rayleigh, doppler: 0, antennas: %zu%s}",
                                           n_antennas, kind == 1 ? ", carriers: common" : ""),
                        .bits = 1 + random_below(50),
                        .frames = 1 + random_below(200),
                        .ebn0_db = 100};
    if (kind == 0) {
        link.spreader = text_of("{type: ds, code: ovsf, length: %zu, users: %zu}", length, n_users);
    } else if (kind == 1) {
        link.spreader = text_of("{type: occ, length: 16, users: %zu}", 1 + n_users % 4);
    } else {
        link.spreader =
            text_of("{type: mc, length: %zu, subcarriers: %zu, prefix: %zu, users: %zu}", length,
                    n_subcarriers, prefix, n_users);
        link.channel =
            text_of("{type: multipath, paths: %zu, antennas: %zu}", prefix + 1, n_antennas);
    }
    return link;
}

START_TEST(without_noise_or_interference_no_bit_is_lost_at_any_size) {
    for (int trial = 0; trial < 12; trial++) {
        const char *yaml = yaml_of(random_clean_link(_i));
        ck_assert_msg(run_point(yaml)->bit_errors == 0, "bits are lost in\n%s", yaml);
    }
}
END_TEST

/* Beside the others, its strips are longer. */
START_TEST(a_spreader_counts_the_same_beside_other_variants) {
    const char *yaml = yaml_of((spread_link){
        .spreader = spreaders[_i], .channel = FAR_ECHOES, .bits = _i % 2 ? 70 : 3, .ebn0_db = 3});
    const uint64_t alone = run_point(yaml)->bit_errors;
    const ll_results *results =
        run_link(text_of("%scompare: {it: {}, wide: {spreader: {type: mc, length: 2, "
                         "subcarriers: 14}}, other: {spreader: {type: ds, length: 7}}}",
                         yaml));
    ck_assert_uint_gt(alone, 0);
    ck_assert_uint_eq(ll_results_at(results, 0)->bit_errors, alone);
}
END_TEST

static const struct {
    const char *spreader, *despreader, *words;
} refusals[] = {
    {"{type: ds, length: 15}", NULL, "no Gold code has 15 chips"},
    {"{type: ds, length: 64}", NULL, "7, 31, 63, 127, 511, 1023 and 2047"},
    {"{type: ds, code: m-sequence, length: 64}", NULL, "63 and 127"},
    {"{type: ds, code: m-sequence, length: 1}", NULL, "3 and 7"},
    {"{type: ds, code: ovsf, length: 63}", NULL, "32 and 64"},
    {"{type: ds, users: 66}", NULL, "65 codes, too few for 66 users"},
    {"{type: ds, code: walsh, length: 8, users: 9}", NULL, "8 codes, too few for 9 users"},
    {"{type: ds, code: m-sequence, length: 7, users: 8}", NULL, "7 codes, too few"},
    {"{type: ds, code: random, length: 4096, users: 65}", NULL, "this length allows 64"},
    {"{type: ds, first_code: 65}", NULL, "0 to 64"},
    {"{type: ds, code: random, first_code: 1}", NULL, "no numbers"},
    {"{type: ds, users: 4, interferer_db: [1, 2]}", NULL, "2 values for 3 other users"},
    {"ds", "{fingers: 2}", "2 fingers, but the channel \"awgn\" has 1 path"},
    {"ds", "mc", "cannot undo the spreader \"ds\""},
    {"occ\n- spreader: ds", "rake", "the spreader \"occ\" has spread them"},
    {"{type: mc, length: 12}", NULL, "8 and 16"},
    {"{type: mc, length: 8, subcarriers: 20}", NULL, "such as 24"},
    {"{type: mc, length: 8, subcarriers: 16, prefix: 17}", NULL, "longer than the OFDM symbol"},
    {"{type: mc, length: 8, users: 9}", NULL, "too few for 9 users"},
    {"{type: occ, length: 8}", NULL, "4, 16, 64 and 256"},
    {"{type: occ, length: 1024}", NULL, "4, 16, 64 and 256"},
    {"{type: occ, length: 16, users: 5}", NULL, "4 flocks, too few for 5 users"},
    {"{type: occ, length: 16, users: 2, codes: 3}", NULL, "too few for 2 users with 3 codes"},
};

START_TEST(an_impossible_set_up_is_refused_with_its_cause) {
    for (size_t i = 0; i < LL_COUNT(refusals); i++) {
        assert_refused(yaml_of((spread_link){.spreader = refusals[i].spreader,
                                             .despreader = refusals[i].despreader}),
                       refusals[i].words);
    }
}
END_TEST

SUITE(promises) {
    tcase_add_loop_test(quick, the_energy_in_the_samples_is_what_the_host_assumes, 0,
                        2 * LL_COUNT(spreaders));
    tcase_add_loop_test(quick, counts_are_equal_on_every_isa, 0, LL_COUNT(spreaders));
    tcase_add_loop_test(long_runs, counts_are_equal_on_any_number_of_threads, 0,
                        LL_COUNT(spreaders));
    tcase_add_loop_test(quick, without_noise_or_interference_no_bit_is_lost_at_any_size, 0, 3);
    tcase_add_loop_test(long_runs, a_spreader_counts_the_same_beside_other_variants, 0,
                        LL_COUNT(spreaders));
    tcase_add_test(quick, an_impossible_set_up_is_refused_with_its_cause);
    tcase_add_loop_test(long_runs, what_is_left_of_a_value_has_the_stated_variance, 0,
                        LL_COUNT(noisy_links));
}
