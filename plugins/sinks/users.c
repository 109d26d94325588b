/* The error rates of each user. The run's own figures are the first user's. */
#include "sinks/decisions.h"

enum {
    BIT_ERRORS,
    FRAME_ERRORS
};

typedef struct users_plan {
    received_bits received; /* of all users, one after another */
    size_t n_users;
} users_plan;

static size_t users_on(const ll_port *port) {
    return port->outer ? port->outer->n_entries : 1;
}

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_port *data = host->input(config, LL_PORT_DATA, LL_BITS | LL_LLRS, 0, 0);
    const ll_port *sent = host->input(config, LL_PORT_SENT, LL_BITS, 0, 0);
    users_plan *plan = host->allocate(config, 1, sizeof *plan);
    if (!data || !sent || !plan) {
        return LL_BAD_INPUT;
    }
    if (users_on(sent) == 1) {
        return host->refuse(config, NULL,
                            "only one user has data of its own\ngive the source \"users\"");
    }
    if (data->length != sent->length) {
        return host->refuse(config, NULL,
                            "the data of %zu of the %zu users arrives\n\"harq\" keeps only the "
                            "first user, and so do some despreaders",
                            users_on(data), users_on(sent));
    }
    *plan = (users_plan){{data->length, data->type == LL_LLRS}, users_on(sent)};
    config->plan = plan;
    ll_statistic_form form = {.size = sizeof form,
                              .name = "user_bit_errors",
                              .width = plan->n_users,
                              .title = "BER",
                              .index = "user",
                              .first_index = 1,
                              .trials = data->length / plan->n_users};
    host->statistic(config, &form);
    form.name = "user_frame_errors";
    form.title = "FER";
    form.trials = 1;
    host->statistic(config, &form);
    return LL_OK;
}

static void count_tile(const ll_worker *worker, const ll_work *work, size_t tile) {
    const users_plan *plan = worker->plan;
    const size_t n_bits = plan->received.length / plan->n_users;
    const uint64_t *sent = ll_tile_of(work->inputs[INPUT_SENT], tile);
    ll_work of_tile = *work;
    of_tile.first_frame += tile * LL_LANES;
    decisions d = decisions_on(worker, &of_tile, &plan->received);
    d.data = ll_tile_of(work->inputs[INPUT_RECEIVED], tile);
    for (size_t user = 0; user < plan->n_users; user++) {
        ll_lane_counts counts = {{0}};
        for (size_t i = user * n_bits; i < (user + 1) * n_bits; i++) {
            ll_count_lanes(&counts, decided_at(&d, i) ^ sent[i]);
        }
        int64_t errors[LL_LANES] = {0};
        ll_add_lane_counts(&counts, errors);
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            const size_t at = (tile * LL_LANES + lane) * plan->n_users + user;
            work->statistics[BIT_ERRORS][at] = errors[lane];
            work->statistics[FRAME_ERRORS][at] = errors[lane] > 0;
        }
    }
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    for (size_t tile = 0; tile < work->n_tiles; tile++) {
        count_tile(worker, work, tile);
    }
    return LL_OK;
}

static const ll_component sink = {.size = sizeof(ll_component),
                                  .kind = "sink",
                                  .type = "users",
                                  .summary = "The error rates of each user",
                                  .version = "1",
                                  .role = LL_ROLE_SINK,
                                  .layout = LL_LAYOUT_LANES,
                                  .known_axes = LL_NAMES(LL_AXIS_USER),
                                  .configure = configure,
                                  .process = process};

LL_MODULE(&sink);
