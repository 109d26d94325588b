#include "estimators/branches.h"

static bool check_shape(ll_config *config, const ll_port *port, const branches *shape) {
    const ll_host *host = config->host;
    const ll_medium *medium = config->partner;
    if (ll_axis_size(port, LL_AXIS_PATH) > 1) {
        return !host->refuse(config, NULL,
                             "the %s has %zu paths, and no despreader resolves them\nadd an "
                             "equalizer, with the estimator perfect or pilot; or a spreader; or "
                             "use a channel of one path",
                             medium->channel, medium->n_paths);
    }
    const size_t n_values = ll_port_width(port) / (port->type == LL_COMPLEX_SAMPLES ? 2 : 1);
    if (port->length != shape->n_symbols || n_values != ll_axis_size(port, LL_AXIS_ANTENNA) ||
        (n_values > 1 && n_values != shape->n_antennas)) {
        return !host->refuse(config, NULL,
                             "after the %s, \"%s\" has %zu positions of %zu values\nit takes one "
                             "value for each of %zu symbols and %zu antennas",
                             medium->channel, port->name, port->length, n_values, shape->n_symbols,
                             shape->n_antennas);
    }
    return true;
}

bool take_branches(ll_config *config, const uint32_t flags[N_BRANCH_PORTS], uint32_t other_types,
                   size_t step, branches *shape) {
    static const char *const names[] = {LL_PORT_DATA, LL_PORT_GAIN, LL_PORT_VARIANCE};
    uint32_t types = LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES | other_types;
    for (size_t i = 0; i < N_BRANCH_PORTS; i++) {
        const ll_port *port =
            config->host->input(config, names[i], i == VARIANCE ? LL_REAL_SAMPLES : types,
                                flags[i] | LL_ANY_AXES | (i == DATA ? 0 : LL_OPTIONAL), step);
        if (!port) {
            return false;
        }
        if (port->type & other_types) {
            *shape = (branches){.n_antennas = 1};
            return true;
        }
        const size_t n_antennas = ll_axis_size(port, LL_AXIS_ANTENNA);
        if (i == DATA) {
            *shape = (branches){.n_symbols = port->length, .n_antennas = n_antennas};
            types = LL_REAL_SAMPLES | port->type; /* real samples have no phase to take out */
        }
        if (port->length && !check_shape(config, port, shape)) {
            return false;
        }
        const size_t width = port->type == LL_COMPLEX_SAMPLES ? 2 : 1;
        shape->ports[i] = (branch_port){.width = width,
                                        .symbol_slices = port->length ? n_antennas * width : 0,
                                        .antenna_slices = n_antennas > 1 ? width : 0};
    }
    return true;
}

void set_branch_defaults(branch_defaults *defaults, const ll_point *point) {
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        defaults->gain[lane] = 1;
        defaults->variance[lane] = (float)point->n0;
    }
}

branch_values branches_of_tile(const branches *shape, branch_defaults *defaults,
                               const ll_work *work, size_t tile) {
    branch_values values = {.shape = shape,
                            .ports = {NULL, &defaults->gain, &defaults->variance},
                            .n_symbols = work->inputs[DATA]->count};
    for (size_t i = 0; i < N_BRANCH_PORTS; i++) {
        if (shape->ports[i].symbol_slices) {
            values.ports[i] = ll_tile_of(work->inputs[i], tile);
        }
    }
    return values;
}
