/* Intersymbol interference: y(t) = sum over d of h(d) x(t - d), plus noise. The taps h are fixed
 * and have unit energy. There is silence before and after a frame, so it comes out longer than it
 * went in. Real samples stay real if the taps are.
 *
 * To receivers it is a multipath channel whose gains never change, with a path for each tap that
 * is not 0. */
#include <linkloom/sdk/complex_list.h>
#include <linkloom/sdk/radio.h>

enum {
    MAX_TAPS = 256
};

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "taps", .type = LL_REAL, .flags = LL_REQUIRED | LL_MATRIX, .min = -1e30,
                 .max = 1e30,
                 .help = "One sample apart, at any scale: real numbers, or pairs [real, "
                         "imaginary]."),
    NULL};

typedef struct isi_plan {
    ll_medium medium;
    size_t delays[MAX_TAPS];
    double powers[MAX_TAPS];
    float taps[MAX_TAPS][2];
    size_t sent_width, width; /* 1 if real, 2 if complex; the second also of the gains */
} isi_plan;

#define LL_KERNELS "channels/isi_kernel.h"
#include <linkloom/sdk/each_isa.h>

/* Zeros before the first tap would only delay the frame. */
static void list_paths(isi_plan *plan, const ll_complex_list *taps) {
    size_t n_paths = 0;
    for (size_t i = 0, first = 0; i < taps->count; i++) {
        const double power = taps->re[i] * taps->re[i] + taps->im[i] * taps->im[i];
        if (power > 1e-30) {
            first = n_paths ? first : i;
            plan->delays[n_paths] = i - first;
            plan->powers[n_paths] = power;
            plan->taps[n_paths][0] = (float)taps->re[i];
            plan->taps[n_paths++][1] = (float)taps->im[i];
        }
    }
    plan->medium = (ll_medium){.size = sizeof(ll_medium),
                               .channel = "channel \"isi\"",
                               .n_antennas = 1,
                               .n_paths = n_paths,
                               .delays = plan->delays,
                               .powers = plan->powers,
                               .fades = true,
                               .carriers_fade_alike = true,
                               .steady_share = 1};
}

static const ll_port *take_one_signal(ll_config *config, const ll_waveform *waveform) {
    const ll_host *host = config->host;
    const ll_port *sent = ll_take_transmission(config, 0);
    const ll_port *phases =
        sent ? ll_take_phases(config, sent, waveform ? waveform->samples_per_block : 1) : NULL;
    if (phases && (phases->length || (waveform && waveform->keeps_paths_apart) ||
                   ll_axis_size(sent, LL_AXIS_USER) * ll_axis_size(sent, LL_AXIS_CARRIER) > 1)) {
        host->refuse(config, NULL,
                     "it carries the plain samples of one user, which the %s does not send\nuse "
                     "the channel \"multipath\"",
                     waveform ? waveform->sender : "stage before it");
        return NULL;
    }
    return phases ? sent : NULL;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_waveform *waveform = host->find(config, LL_WAVEFORM_ID);
    const ll_port *sent = take_one_signal(config, waveform);
    isi_plan *plan = host->allocate(config, 1, sizeof *plan);
    ll_complex_list taps;
    if (!sent || !plan || !ll_read_complex_list(config, "taps", &taps)) {
        return LL_BAD_INPUT;
    }
    if (taps.count > MAX_TAPS) {
        return host->refuse(config, "taps", "it has %zu taps\ngive 1 to %d", taps.count, MAX_TAPS);
    }
    list_paths(plan, &taps);
    host->note(config, "%zu %s tap%s", taps.count, taps.is_complex ? "complex" : "real",
               taps.count == 1 ? "" : "s");
    host->disclaim(config, LL_SYMMETRIC | LL_IDEAL, "its taps are fixed, and mix the symbols");

    /* Despreaders know echoes only with complex gains. */
    const ll_port_type type = taps.is_complex || waveform ? LL_COMPLEX_SAMPLES : sent->type;
    const size_t n_paths = plan->medium.n_paths;
    const size_t n_blocks = (sent->length - 1) / (waveform ? waveform->samples_per_block : 1) + 1;
    plan->sent_width = ll_port_width(sent);
    plan->width = ll_port_width(
        host->output(config, LL_PORT_DATA, type, sent->length + plan->delays[n_paths - 1], 0));
    ll_add_axis(host->output(config, LL_PORT_GAIN, type, n_blocks, 0), LL_AXIS_PATH, n_paths);
    host->offer(config, LL_MEDIUM_ID, &plan->medium);
    config->plan = plan;
    config->state_bytes = sizeof(float);
    return LL_OK;
}

static ll_status set_point(ll_worker *worker, const ll_point *point) {
    *(float *)worker->state = (float)sqrt(point->n0 / 2);
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const ll_host *host = worker->host;
    const isi_plan *plan = worker->plan;
    const ll_buffer *sent = work->inputs[0];
    const ll_buffer *received = work->outputs[0];
    const ll_buffer *gains = work->outputs[1];
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        host->draw_lanes(host, worker->stream, LL_DRAW_NORMAL, work->first_frame + tile * LL_LANES,
                         0, received->count * plan->width, ll_tile_of(received, tile));
        LL_FOR_ISA(host->isa, add_echoes)
        (plan, ll_tile_of(sent, tile), sent->count, *(const float *)worker->state,
         ll_tile_of(received, tile));
        LL_FOR_ISA(host->isa, repeat_taps)(plan, gains->count, ll_tile_of(gains, tile));
    }
    return LL_OK;
}

static const ll_component channel = {.size = sizeof(ll_component),
                                     .kind = "channel",
                                     .type = "isi",
                                     .summary =
                                         "Fixed taps that mix each sample with the last, and noise",
                                     .version = "1",
                                     .role = LL_ROLE_CHANNEL,
                                     .layout = LL_LAYOUT_LANES,
                                     .parameters = parameters,
                                     .receivers = LL_NAMES("estimator: perfect", "equalizer: map"),
                                     .offers = LL_MEDIUM_ID,
                                     .configure = configure,
                                     .set_point = set_point,
                                     .process = process};

LL_MODULE(&channel);
