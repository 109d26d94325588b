/* Maximal-ratio combining of only those antennas whose gain is near the strongest. It lies between
 * the combiners "selection" and "mrc". The gain and variance are those of the sum, so the LLRs are
 * exact whatever the weights. */
#include <linkloom/sdk/frame.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "within_db", .type = LL_REAL, .preset = "3", .min = 0, .max = 100,
                 .help = "How much weaker than the strongest an antenna may be."),
    NULL};

typedef struct combining {
    ll_observed_ports ports;
    float least_share; /* of the strongest antenna's power */
} combining;

static ll_status configure(ll_config *config) {
    const double within_db = ll_member(config->parameters, "within_db")->real;
    combining plan = {.least_share = (float)pow(10, -within_db / 10)};
    if (!ll_take_observations(config, LL_ANY_AXES, &plan.ports)) {
        return LL_BAD_INPUT;
    }
    ll_give_observations(config, &plan.ports, plan.ports.data->length);
    return ll_keep_plan(config, &plan, sizeof plan);
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const combining *plan = worker->plan;
    const ll_observed_ports *ports = &plan->ports;
    for (size_t i = 0; i < ports->data->length; i++) {
        float strongest = 0;
        for (size_t antenna = 0; antenna < ports->n_antennas; antenna++) {
            strongest =
                fmaxf(strongest, ll_power(ll_observe(ports, worker, work, i, antenna).gain));
        }
        ll_observation sum = {.variance = 1e-30F}; /* not 0, even if every gain is */
        for (size_t antenna = 0; antenna < ports->n_antennas; antenna++) {
            const ll_observation y = ll_observe(ports, worker, work, i, antenna);
            const bool counts = ll_power(y.gain) >= plan->least_share * strongest;
            const float complex weight = counts ? conjf(y.gain) : 0; /* CHANGE HERE */
            sum.value += weight * y.value;
            sum.gain += weight * y.gain;
            sum.variance += ll_power(weight) * y.variance;
        }
        ll_put_observation(ports, work, i, sum);
    }
    return LL_OK;
}

static const ll_component combiner = {.size = sizeof(ll_component),
                                      .kind = "combiner",
                                      .type = "@NAME@",
                                      .summary = "Combines the strong antennas",
                                      .version = "1",
                                      .role = LL_ROLE_RECEIVE,
                                      .layout = LL_LAYOUT_FRAME,
                                      .parameters = parameters,
                                      .undoes = LL_MEDIUM_ID,
                                      .follows = LL_NAMES("despreader", "estimator", "equalizer"),
                                      .configure = configure,
                                      .set_point = ll_keep_n0,
                                      .process = process};

LL_MODULE(&combiner);
