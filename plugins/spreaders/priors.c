/* A despreader's part in a loop: the priors that it takes, and those that go by it to an estimator.
 */
#include "spreaders/reception.h"

bool take_priors(ll_config *config, const transmission *sent) {
    const ll_host *host = config->host;
    const ll_port *means =
        host->input(config, LL_PORT_PRIOR, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, 0, 0);
    if (!means || !host->input(config, LL_PORT_PRIOR_VARIANCE, LL_REAL_SAMPLES, 0, 0)) {
        return false;
    }
    return (means->length == sent->n_symbols * (sent->users ? sent->n_users : 1) &&
            ll_port_width(means) == sent->symbol_width) ||
           !host->refuse(
               config, NULL,
               "the loop cannot close: a stage has changed the modulator's symbols before "
               "they are spread\nstart the loop later with \"from\"");
}

/* An earlier stage expects priors of all users. If only the first was decoded, the others get the
 * mean 0 and the variance 1. */
static ll_status configure_way_back(ll_config *config) {
    static const char *const names[] = {LL_PORT_EXTRINSIC, LL_PORT_EXTRINSIC_VARIANCE};
    const reception *receiver = config->plan = config->request;
    const ll_outer_axis *users = receiver->sent->users;
    for (size_t i = 0; users && !receiver->served && i < 2; i++) {
        const ll_port *own =
            config->host->input(config, names[i], LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, 0, 0);
        if (!own) {
            return LL_BAD_INPUT;
        }
        config->host->output(config, names[i], own->type, own->length * users->n_entries, 0)
            ->outer = users;
    }
    return LL_OK;
}

static ll_status add_other_users(ll_worker *worker, const ll_work *work) {
    const transmission *sent = ((const reception *)worker->plan)->sent;
    for (size_t i = 0; i < 2; i++) {
        const size_t n_floats = sent->n_symbols * (i == 0 ? sent->symbol_width : 1) * LL_LANES;
        float *all = work->outputs[i]->data;
        memcpy(all, work->inputs[i]->data, n_floats * sizeof *all);
        for (size_t at = n_floats; at < sent->n_users * n_floats; at++) {
            all[at] = (float)i;
        }
    }
    return LL_OK;
}

const ll_component unchanged_way_back = {.size = sizeof(ll_component),
                                         .layout = LL_LAYOUT_LANES,
                                         .known_axes = LL_NAMES(LL_AXIS_USER),
                                         .configure = configure_way_back,
                                         .process = add_other_users};
