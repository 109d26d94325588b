#include "plugins/spreaders/links.h"

#include <linkloom/sdk/radio.h>

static const char *either(const char *given, const char *usual) {
    return given ? given : usual;
}

static const char *tap_if(bool has_taps, const char *place, const char *name, const char *port,
                          size_t n_frames) {
    return has_taps ? text_of("- %s-tap: {name: %s, port: %s, frames: %zu}\n", place, name, port,
                              n_frames)
                    : "";
}

static bool has_phases(spread_link link) {
    return !link.modulator && strstr(link.spreader, "asynchronous") &&
           !strstr(link.spreader, "gaussian");
}

static const char *write_link(spread_link link, bool has_taps) {
    const size_t n = link.frames ? link.frames : 64;
    return text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\n%schain:\n"
                   "- source: {type: %s, bits: %zu}\n- modulator: %s\n%s- spreader: %s\n%s%s"
                   "- channel: %s\n%s%s- despreader: %s\n%s%s%s",
                   link.ebn0_db, n, n, link.is_nominal ? "energy: nominal\n" : "",
                   either(link.source, "random"), link.bits ? link.bits : 32,
                   either(link.modulator, "bpsk"),
                   tap_if(has_taps, "transmit", "symbols", "data", n), link.spreader,
                   tap_if(has_taps, "transmit", "sent", "data", n),
                   tap_if(has_taps && has_phases(link), "transmit", "phase", "phase", n),
                   either(link.channel, "awgn"), tap_if(has_taps, "channel", "received", "data", n),
                   tap_if(has_taps && link.channel, "channel", "fading", "gain", n),
                   either(link.despreader, "{}"), tap_if(has_taps, "receive", "value", "data", n),
                   tap_if(has_taps, "receive", "gain", "gain", n),
                   tap_if(has_taps, "receive", "variance", "variance", n));
}

const char *yaml_of(spread_link link) {
    return write_link(link, false);
}

static void turn_users(tapped_port *sent, const tapped_port *phases) {
    const size_t n_users = ll_axis_size(&sent->port, LL_AXIS_USER);
    const size_t n_chips = sent->port.length / phases->port.length;
    const size_t count = sent->n_frames * sent->n_values;
    float *turned = test_memory(2 * count, sizeof *turned);
    for (size_t i = 0; i < count; i++) {
        const float *phase = phases->values + 2 * (i / n_users / n_chips * n_users + i % n_users);
        turned[2 * i] = sent->values[i] * phase[0];
        turned[2 * i + 1] = sent->values[i] * phase[1];
    }
    sent->port.type = LL_COMPLEX_SAMPLES;
    sent->n_values *= 2;
    sent->values = turned;
}

void tap_link(spread_link link) {
    run_point(write_link(link, true));
    if (has_phases(link)) {
        turn_users((tapped_port *)tapped("sent"), tapped("phase"));
    }
}

size_t count_values(const tapped_port *tap) {
    return tap->n_values / (tap->port.type == LL_COMPLEX_SAMPLES ? 2 : 1);
}

double complex value_at(const tapped_port *tap, size_t frame, size_t index) {
    const float *values = tap->values + frame * tap->n_values;
    return tap->port.type == LL_COMPLEX_SAMPLES ? values[2 * index] + I * values[2 * index + 1]
                                                : values[index];
}

void assert_near(double complex seen, double complex expected, double tolerance) {
    ck_assert_msg(cabs(seen - expected) <= tolerance, "%g%+gi is not %g%+gi", creal(seen),
                  cimag(seen), creal(expected), cimag(expected));
}

/* Craig's form of the Q function turns the mean into an integral of a product. */
double diversity_ber(const double *means, size_t count) {
    const int n_steps = 1000;
    double sum = 0;
    for (int step = 0; step < n_steps; step++) {
        const double sine_squared = pow(sin(M_PI_2 * (step + 0.5) / n_steps), 2);
        double product = 1;
        for (size_t i = 0; i < count; i++) {
            product *= sine_squared / (sine_squared + means[i]);
        }
        sum += product;
    }
    return sum / (2 * n_steps);
}
