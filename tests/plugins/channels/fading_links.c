#include "plugins/channels/fading_links.h"

#include <linkloom/sdk/radio.h>

const char *link_of(double ebn0_db, size_t n_bits, size_t n_frames, const char *stages) {
    return text_of("ebn0_db: %g\nuntil: {min_frames: %zu, max_frames: %zu}\n"
                   "chain: [source: {type: random, bits: %zu}, %s]\n",
                   ebn0_db, n_frames, n_frames, n_bits, stages);
}

const char *tap_of(const char *role, const char *name, const char *port, size_t n_frames) {
    return text_of("%s-tap: {name: %s, port: %s, frames: %zu}", role, name, port, n_frames);
}

double complex sample_of(const tapped_port *port, size_t frame, size_t index) {
    const float *values = port->values + frame * port->n_values;
    return port->port.type == LL_COMPLEX_SAMPLES
               ? (double)values[2 * index] + (double complex)I * (double)values[2 * index + 1]
               : (double)values[index];
}

double rayleigh_ber(double snr, int n_branches) {
    const double p = (1 - sqrt(snr / (1 + snr))) / 2;
    double sum = 0;
    double term = 1;
    for (int k = 0; k < n_branches; k++) {
        sum += term;
        term *= (1 - p) * (n_branches + k) / (k + 1);
    }
    return pow(p, n_branches) * sum;
}

typedef struct toy_plan {
    ll_waveform waveform;
    size_t n_symbols, n_users, user_rows;
    int64_t only;
} toy_plan;

static size_t number(const ll_config *config, const char *name) {
    return (size_t)ll_member(config->parameters, name)->integer;
}

static ll_status configure_spreader(ll_config *config) {
    const size_t block = number(config, "block");
    toy_plan *plan = test_memory(1, sizeof *plan);
    *plan =
        (toy_plan){.waveform = {.size = sizeof(ll_waveform),
                                .sender = "spreader \"toy\"",
                                .samples_per_symbol = (double)block,
                                .samples_per_block = block,
                                .keeps_paths_apart = number(config, "apart")},
                   .n_symbols = config->host->input(config, LL_PORT_DATA, UINT32_MAX, 0, 1)->length,
                   .n_users = number(config, "users"),
                   .only = ll_member(config->parameters, "only")->integer};
    ll_port *sent = config->host->output(
        config, LL_PORT_DATA, number(config, "complex") ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES,
        plan->n_symbols * block, block);
    ll_add_axis(sent, LL_AXIS_USER, plan->n_users);
    ll_add_axis(sent, LL_AXIS_CARRIER, number(config, "carriers"));
    plan->user_rows = number(config, "carriers") * (1 + number(config, "complex"));
    config->plan = plan;
    config->host->offer(config, LL_WAVEFORM_ID, &plan->waveform);
    config->host->offer(config, "toy", plan);
    return LL_OK;
}

static ll_status send_noise(ll_worker *worker, const ll_work *work) {
    const toy_plan *plan = worker->plan;
    const ll_buffer *sent = work->outputs[0];
    const size_t width = plan->n_users * plan->user_rows;
    worker->host->draw_lanes(worker->host, worker->stream, LL_DRAW_NORMAL, work->first_frame,
                             sent->first * width, sent->count * width, sent->data);
    for (size_t i = 0; plan->only >= 0 && i < sent->count * width; i++) {
        if (i % width / plan->user_rows != (size_t)plan->only) {
            memset((float *)sent->data + i * LL_LANES, 0, sizeof(float[LL_LANES]));
        }
    }
    return LL_OK;
}

static ll_status configure_despreader(ll_config *config) {
    static const ll_despreading despreading = {sizeof despreading, "despreader \"toy\"", true};
    const ll_host *host = config->host;
    const toy_plan *plan = config->partner;
    const ll_medium *medium = host->find(config, LL_MEDIUM_ID);
    const uint32_t flags = LL_ANY_AXES | LL_OPTIONAL;
    host->input(config, LL_PORT_DATA, UINT32_MAX, flags, plan->waveform.samples_per_block);
    host->input(config, LL_PORT_GAIN, UINT32_MAX, flags, 1);
    host->input(config, LL_PORT_VARIANCE, UINT32_MAX, flags, 1);
    ll_add_axis(host->output(config, LL_PORT_DATA, LL_REAL_SAMPLES, plan->n_symbols, 1),
                LL_AXIS_ANTENNA, medium->n_antennas);
    host->offer(config, LL_DESPREADING_ID, &despreading);
    config->plan = medium;
    return LL_OK;
}

static ll_status give_zeros(ll_worker *worker, const ll_work *work) {
    const ll_medium *medium = worker->plan;
    memset(work->outputs[0]->data, 0,
           work->outputs[0]->count * medium->n_antennas * sizeof(float[LL_LANES]));
    return LL_OK;
}

#define SETTING(its_name, its_preset)                                                              \
    LL_PARAMETER(.name = (its_name), .preset = (its_preset), .help = "")
#define TOY(its_kind, its_role, ...)                                                               \
    {                                                                                              \
        .size = sizeof(ll_component), .kind = (its_kind), .type = "toy", .summary = "",            \
        .version = "1", .role = (its_role), .layout = LL_LAYOUT_LANES, __VA_ARGS__                 \
    }

static const ll_component toys[] = {
    TOY("spreader", LL_ROLE_TRANSMIT,
        .parameters =
            LL_TABLE(SETTING("users", "1"), SETTING("carriers", "1"), SETTING("block", "1"),
                     SETTING("complex", "0"), SETTING("apart", "0"), SETTING("only", "-1")),
        .receivers = LL_NAMES("despreader: toy"), .offers = "toy", .configure = configure_spreader,
        .process = send_noise),
    TOY("despreader", LL_ROLE_RECEIVE, .undoes = "toy", .configure = configure_despreader,
        .process = give_zeros)};

void add_toy_spreader(void) {
    add_component(&toys[0]);
    add_component(&toys[1]);
}
