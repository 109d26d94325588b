/* Every spreader over every channel, with each receiver, gives a sane link or a clear refusal. */
#include "support/support.h"

enum {
    /* spreaders */
    INTERFERES = 1 << 0,   /* on any channel */
    FEARS_FADING = 1 << 1, /* its codes cancel only under one steady gain */
    FEARS_ECHOES = 1 << 2,
    USES_MAGNITUDES = 1 << 3, /* of gains, where they differ between its branches */
    /* channels */
    TAKES_BITS = 1 << 4,
    FADES = 1 << 5,
    INDEPENDENT = 1 << 6,
    ECHOES = 1 << 7,
    /* receivers */
    NEEDS_DOPPLER = 1 << 8,
    GUESSES_MAGNITUDES = 1 << 9,
    TWO_ANTENNAS = 1 << 10,
    /* modulators */
    HAS_MAGNITUDES = 1 << 11,
};

typedef struct stage {
    const char *kind, *type, *parameters;
    unsigned traits;
} stage;

static const stage spreaders[] = {
    {0},
    {"spreader", "ds", "length: 7", FEARS_ECHOES | USES_MAGNITUDES},
    {"spreader", "ds", "length: 15, code: random, users: 2, asynchronous: true",
     INTERFERES | USES_MAGNITUDES},
    {"spreader", "ds", "length: 31, users: 2, model: gaussian", INTERFERES | USES_MAGNITUDES},
    {"spreader", "mc", "length: 4, subcarriers: 16, prefix: 2", USES_MAGNITUDES},
    {"spreader", "occ", "length: 4", FEARS_FADING},
};

static const stage channels[] = {
    {"channel", "awgn", "", 0},
    {"channel", "rayleigh", "", FADES | INDEPENDENT},
    {"channel", "rayleigh", "doppler: 0.005", FADES},
    {"channel", "rice", "k: 3, doppler: 0.005", FADES},
    {"channel", "nakagami", "m: 2, doppler: 0", FADES},
    {"channel", "multipath", "paths: 3, decay: 1, doppler: 0.005", FADES | ECHOES},
    {"channel", "bsc", "p: 0.1", TAKES_BITS},
    {"channel", "bec", "p: 0.1", TAKES_BITS},
    {"channel", "gilbert-elliott", "doppler: 0.01, threshold_db: 0", TAKES_BITS},
};

static const stage receivers[] = {
    {"estimator", "perfect", "", 0},
    {"estimator", "none", "", GUESSES_MAGNITUDES},
    {"estimator", "moving-average", "span: 9", GUESSES_MAGNITUDES},
    {"estimator", "wiener", "span: 9", GUESSES_MAGNITUDES | NEEDS_DOPPLER},
    {"estimator", "pilot", "spacing: 4", NEEDS_DOPPLER},
    {"combiner", "mrc", "", TWO_ANTENNAS},
    {"combiner", "selection", "", TWO_ANTENNAS},
    {"combiner", "average", "", TWO_ANTENNAS},
    {"estimator", "moving-average", "span: 9", GUESSES_MAGNITUDES | TWO_ANTENNAS},
    {"estimator", "pilot", "spacing: 4, noise: blind", NEEDS_DOPPLER | TWO_ANTENNAS},
};

static const stage modulators[] = {
    {"modulator", "bpsk", "", 0},
    {"modulator", "qam", "order: 16", HAS_MAGNITUDES},
};

typedef struct mix {
    stage modulator, spreader, channel, receiver;
    unsigned traits; /* of all four */
} mix;

enum {
    N_FRAMES = 64
};

static bool has(mix m, unsigned traits) {
    return (m.traits & traits) == traits;
}

static const char *in_yaml(stage s, const char *more) {
    return s.kind ? text_of("%s: {%stype: %s, %s}, ", s.kind, more, s.type, s.parameters) : "";
}

static const char *link_at(mix m, double ebn0_db) {
    return text_of("ebn0_db: %g\nuntil: {min_frames: %d, max_frames: %d}\nchain: [source: {type: "
                   "random, bits: 150}, %s%s%s%s%s]",
                   ebn0_db, N_FRAMES, N_FRAMES, in_yaml(m.modulator, ""), in_yaml(m.spreader, ""),
                   in_yaml(m.channel, has(m, TWO_ANTENNAS | FADES) ? "antennas: 2, " : ""),
                   in_yaml(m.receiver, ""),
                   has(m, TAKES_BITS) ? "" : "demodulator: {}, receive-tap: {name: llrs}");
}

static const ll_result *run_at(mix m, double ebn0_db) {
    const ll_result *result = run_point(link_at(m, ebn0_db));
    const tapped_port *llrs = tapped("llrs");
    bool are_finite = llrs->port.type == LL_LLRS;
    for (size_t i = 0; i < llrs->n_frames * llrs->n_values; i++) {
        are_finite &= isfinite(llrs->values[i]) != 0;
    }
    ck_assert_msg(are_finite, "an LLR is not finite: %s", link_at(m, ebn0_db));
    return result;
}

static bool assert_refusal_names(mix m, const char *one, const char *other) {
    const ll_error *error = assert_refused(link_at(m, 0), one);
    ck_assert_msg(strstr(error->cause, one) && strstr(error->cause, other) && error->hint[0],
                  "%s and %s, or a hint, are missing: %s", one, other, error->cause);
    return true;
}

static const char *name_of(stage s) {
    return text_of("%s \"%s\"", s.kind, s.type);
}

/* False if the mix has a meaning. */
static bool is_rightly_refused(mix m) {
    if (has(m, TAKES_BITS)) {
        assert_refusal_names(m, name_of(m.receiver), name_of(m.channel));
        m.receiver.kind = NULL;
        return assert_refusal_names(m, name_of(m.spreader.kind ? m.spreader : m.modulator),
                                    name_of(m.channel));
    }
    if (has(m, NEEDS_DOPPLER | INDEPENDENT)) {
        return assert_refusal_names(m, name_of(m.receiver), name_of(m.channel));
    }
    if (has(m, ECHOES) && !m.spreader.kind) {
        return assert_refusal_names(m, "no despreader", name_of(m.channel));
    }
    return has(m, GUESSES_MAGNITUDES | USES_MAGNITUDES | ECHOES) &&
           assert_refusal_names(m, name_of(m.receiver), "despreader \"");
}

/* `snr` is Eb/N0, and with Rayleigh fading its mean. */
static double theory(mix m, double snr, bool fades) {
    static const struct {
        double weight, distance;
    } terms[2][3] = {{{1, 1}}, {{0.75, 0.4}, {0.5, 3.6}, {-0.25, 10}}}; /* BPSK, Gray 16-QAM */
    double ber = 0;
    for (size_t i = 0; i < 3; i++) {
        const double x = snr * terms[has(m, HAS_MAGNITUDES)][i].distance;
        ber += terms[has(m, HAS_MAGNITUDES)][i].weight *
               (fades ? (1 - sqrt(x / (1 + x))) / 2 : q_function(sqrt(2 * x)));
    }
    return ber;
}

static bool has_error_floor(mix m) {
    return has(m, INTERFERES) || has(m, FEARS_FADING | FADES) || has(m, FEARS_ECHOES | ECHOES) ||
           has(m, HAS_MAGNITUDES | GUESSES_MAGNITUDES);
}

/* No link beats AWGN with all antennas' energy. One without a floor does as well as one antenna
 * with perfect knowledge, in flat Rayleigh fading if it fades, and with 3 dB less for prefix,
 * pilots and their errors. */
static void assert_sane(mix m) {
    static const double levels_db[] = {0, 10, 40};
    double ber_at_0_db = 0;
    double previous = 0.5;
    for (size_t i = 0; i < LL_COUNT(levels_db); i++) {
        const measured ber = ber_of(run_at(m, levels_db[i]));
        const double snr = pow(10, levels_db[i] / 10);
        const double slack = TOLERATED_DEVIATIONS * ber.error;
        const double least = theory(m, has(m, TWO_ANTENNAS | FADES) ? 2 * snr : snr, false);
        const double most = has_error_floor(m) ? previous : theory(m, snr / 2, has(m, FADES));
        ck_assert_msg(ber.value + slack >= least && ber.value - slack <= most &&
                          ber.value < (i ? ber_at_0_db : 0.4),
                      "the BER %.2e is not within %.2e to %.2e, or does not fall: %s", ber.value,
                      least, most, link_at(m, levels_db[i]));
        ber_at_0_db = i ? ber_at_0_db : ber.value;
        previous = ber.value;
    }
}

static void check_mix(size_t spreader, size_t channel, size_t receiver, size_t modulator) {
    mix m = {.modulator = modulators[modulator],
             .spreader = spreaders[spreader],
             .channel = channels[channel],
             .receiver = receivers[receiver]};
    m.traits = m.modulator.traits | m.spreader.traits | m.channel.traits | m.receiver.traits;
    if (!is_rightly_refused(m)) {
        assert_sane(m);
    }
}

START_TEST(each_spreader_and_channel_give_a_sane_link_or_a_refusal_that_names_both) {
    for (size_t channel = 0; channel < LL_COUNT(channels); channel++) {
        check_mix(_i, channel, 0, 0);
    }
}
END_TEST

START_TEST(so_they_do_with_each_estimator_combiner_and_modulator) {
    for (size_t channel = 0; channel < LL_COUNT(channels); channel++) {
        for (size_t i = 1; i < LL_COUNT(receivers) * LL_COUNT(modulators); i++) {
            check_mix(_i, channel, i % LL_COUNT(receivers), i / LL_COUNT(receivers));
        }
    }
}
END_TEST

SUITE(mixes) {
    tcase_add_loop_test(quick,
                        each_spreader_and_channel_give_a_sane_link_or_a_refusal_that_names_both, 0,
                        LL_COUNT(spreaders));
    tcase_add_loop_test(long_runs, so_they_do_with_each_estimator_combiner_and_modulator, 0,
                        LL_COUNT(spreaders));
}
