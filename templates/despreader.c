/* Soft parallel interference cancellation for the spreader "ds". From each user's matched filter it
 * takes the means of the other users' symbols, and counts their variances as noise. It never uses
 * the symbol's own prior, so the result is extrinsic. Without priors it is the matched filter. */
#include <linkloom/sdk/direct_sequence.h>
#include <linkloom/sdk/symbols.h>

typedef struct detector {
    const ll_direct_sequence *sent;
    ll_observed_ports ports;
    const ll_port *priors, *user_gains;
    size_t n_detected;   /* the users who have decoders in the loop, or else the first */
    float *correlations; /* [user][user] of the codes */
} detector;

static ll_status configure(ll_config *config) {
    const ll_host *host = config->host;
    const ll_direct_sequence *sent = config->partner;
    const size_t n_users = sent->n_users;
    if (!sent->codes || sent->is_asynchronous) {
        return host->refuse(config, NULL,
                            "it needs the chips of synchronous users with fixed codes\n"
                            "use the despreader \"rake\"");
    }
    detector plan = {.sent = sent,
                     .correlations = host->allocate(config, n_users, n_users * sizeof(float))};
    if (!plan.correlations || !ll_take_observations(config, 0, &plan.ports) ||
        !ll_require_length(config, plan.ports.data, sent->n_symbols * sent->length)) {
        return LL_BAD_INPUT;
    }
    plan.priors = ll_take_symbol_priors(config);
    plan.user_gains = n_users > 1 ? ll_take_user_gains(config, plan.ports.gain, 0) : NULL;
    if (!plan.priors || (n_users > 1 && !plan.user_gains)) {
        return LL_BAD_INPUT;
    }
    for (size_t user = 0; user < n_users; user++) {
        const int8_t *code = sent->codes + user * sent->length;
        for (size_t i = 0; i < n_users * sent->length; i++) {
            plan.correlations[user * n_users + i / sent->length] +=
                (float)(code[i % sent->length] * sent->codes[i]);
        }
    }
    plan.n_detected =
        ll_give_observations_of_users(config, &plan.ports, plan.priors, sent->n_symbols);
    return ll_keep_plan(config, &plan, sizeof plan);
}

static ll_observation detect(const ll_worker *worker, const ll_work *work, size_t user,
                             size_t symbol) {
    const detector *plan = worker->plan;
    const ll_direct_sequence *sent = plan->sent;
    ll_observation y = {0};
    ll_observation sum = {0};
    for (size_t chip = 0; chip < sent->length; chip++) {
        y = ll_observe(&plan->ports, worker, work, symbol * sent->length + chip, 0);
        sum.value += (float)sent->codes[user * sent->length + chip] * y.value;
        sum.variance += y.variance;
    }
    for (size_t other = 0; other < sent->n_users; other++) {
        if (plan->user_gains && plan->user_gains->length) {
            y.gain =
                ll_get_sample(plan->user_gains, work->inputs[5], symbol * sent->n_users + other);
        }
        const float complex leak =
            y.gain * sent->amplitudes[other] * plan->correlations[user * sent->n_users + other];
        if (other == user) {
            sum.gain = leak;
            continue;
        }
        const ll_symbol_prior prior =
            ll_prior_of(plan->priors, work, other * sent->n_symbols + symbol);
        sum.value -= leak * prior.mean; /* CHANGE HERE. What is left belongs in the variance. */
        sum.variance += ll_as_variance(plan->ports.data, ll_power(leak) * prior.variance);
    }
    return sum;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const detector *plan = worker->plan;
    const size_t n_symbols = plan->sent->n_symbols;
    for (size_t i = 0; i < plan->n_detected * n_symbols; i++) {
        ll_put_observation(&plan->ports, work, i,
                           detect(worker, work, i / n_symbols, i % n_symbols));
    }
    return LL_OK;
}

static const ll_component despreader = {.size = sizeof(ll_component),
                                        .kind = "despreader",
                                        .type = "@NAME@",
                                        .summary = "Cancels synchronous users softly",
                                        .version = "1",
                                        .role = LL_ROLE_RECEIVE,
                                        .layout = LL_LAYOUT_FRAME,
                                        .undoes = LL_DIRECT_SEQUENCE_ID,
                                        .traits = LL_TAKES_PRIORS,
                                        .known_axes = LL_NAMES(LL_AXIS_USER),
                                        .configure = configure,
                                        .set_point = ll_keep_n0,
                                        .process = process};

LL_MODULE(&despreader);
