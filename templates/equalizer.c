/* Soft cancellation of intersymbol interference. From each sample that holds an echo of a symbol,
 * it takes the means of the other symbols, and counts their variances as noise. Then it adds the
 * echoes by their strengths. It never uses the symbol's own prior, so the result is extrinsic. */
#include <linkloom/sdk/symbols.h>

typedef struct equalizing {
    ll_echoes in;
    const ll_port *priors;
    ll_observed_ports out;
} equalizing;

static ll_status configure(ll_config *config) {
    equalizing plan;
    if (!ll_take_echoes(config, &plan.in)) {
        return LL_BAD_INPUT;
    }
    plan.priors = ll_take_symbol_priors(config);
    plan.out = (ll_observed_ports){.data = plan.in.data};
    ll_give_observations(config, &plan.out, plan.in.n_symbols);
    ll_reserve_n0(config);
    return ll_keep_plan(config, &plan, sizeof plan);
}

/* The echo of `symbol` on one path, without those of the others that arrive with it. */
static ll_observation isolate(const ll_worker *worker, const ll_work *work, size_t symbol,
                              size_t antenna, size_t path) {
    const equalizing *plan = worker->plan;
    const ll_medium *medium = plan->in.medium;
    const size_t t = symbol + medium->delays[path];
    ll_observation y = ll_echo_sample(&plan->in, worker, work, t, antenna);
    y.gain = ll_echo_gain(&plan->in, work, symbol, antenna, path);
    for (size_t other = 0; other < medium->n_paths && medium->delays[other] <= t; other++) {
        const size_t neighbour = t - medium->delays[other];
        if (neighbour != symbol && neighbour < plan->in.n_symbols) {
            const float complex gain = ll_echo_gain(&plan->in, work, neighbour, antenna, other);
            const ll_symbol_prior prior = ll_prior_of(plan->priors, work, neighbour);
            y.value -= gain * prior.mean;
            y.variance += ll_as_variance(plan->in.data, ll_power(gain) * prior.variance);
        }
    }
    return y;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const equalizing *plan = worker->plan;
    const size_t n_paths = plan->in.medium->n_paths;
    for (size_t symbol = 0; symbol < plan->in.n_symbols; symbol++) {
        ll_observation sum = {.variance = 1e-30F}; /* not 0, even if every gain is */
        for (size_t i = 0; i < plan->in.medium->n_antennas * n_paths; i++) {
            const ll_observation y = isolate(worker, work, symbol, i / n_paths, i % n_paths);
            const float complex weight = conjf(y.gain) / y.variance; /* CHANGE HERE */
            sum.value += weight * y.value;
            sum.gain += weight * y.gain;
            sum.variance += ll_power(weight) * y.variance;
        }
        ll_put_observation(&plan->out, work, symbol, sum);
    }
    return LL_OK;
}

static const ll_component equalizer = {.size = sizeof(ll_component),
                                       .kind = "equalizer",
                                       .type = "@NAME@",
                                       .summary = "Soft cancellation and a matched filter",
                                       .version = "1",
                                       .role = LL_ROLE_RECEIVE,
                                       .layout = LL_LAYOUT_FRAME,
                                       .undoes = LL_MEDIUM_ID,
                                       .follows = LL_NAMES("estimator"),
                                       .traits = LL_TAKES_PRIORS,
                                       .configure = configure,
                                       .set_point = ll_keep_n0,
                                       .process = process};

LL_MODULE(&equalizer);
