/* Offset-stacked complete complementary codes (Tjahjadi 4.1). A symbol starts on every chip, and
 * carrier c sends the sum over i of code_c[i] x[n - i].
 *
 * With H the Hadamard matrix of size M, chip a M + b of user u on carrier c is
 * H[u][a] H[a][b] H[b][c]. As a matrix of polynomials that is H D(z^M) H D(z) H, where D(z) is
 * diag(1, z, z^2...). Each factor is paraunitary, so the correlations summed over the carriers
 * vanish at every shift but a user's own 0. M = 2 gives the paper's four codes. */
#include "spreaders/occ.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "length", .preset = "4",
                 .help = "Chips in an element code: 4, 16, 64 or 256. Its root is the number of "
                         "carriers."),
    LL_PARAMETER(.name = "users", .preset = "1", .min = 1, .max = 4096,
                 .help = "At most the root of length. Errors count for the first. The others send "
                         "random data through channels of their own."),
    NULL};

#define LL_KERNELS "spreaders/occ_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status plan_flocks(ll_config *config, occ_plan *plan, size_t n_users) {
    const int64_t length = ll_member(config->parameters, "length")->integer;
    for (size_t flock = 2; flock <= MAX_FLOCK; flock *= 2) {
        plan->flock = (int64_t)(flock * flock) == length ? flock : plan->flock;
    }
    if (!plan->flock) {
        return config->host->refuse(
            config, "length", "no element code has %lld chips\nthe lengths are 4, 16, 64 and 256",
            (long long)length);
    }
    plan->length = (size_t)length;
    if (n_users > plan->flock) {
        return config->host->refuse(config, "users",
                                    "length %zu has %zu flocks, too few for %zu users\nthe lengths "
                                    "4, 16, 64 and 256 carry 2, 4, 8 and 16 users",
                                    plan->length, plan->flock, n_users);
    }
    const double amplitude = 1 / sqrt((double)(plan->length * plan->flock));
    for (size_t user = 0; user < n_users; user++) {
        for (size_t i = 0; i < plan->length; i++) {
            const size_t a = i / plan->flock;
            plan->chips[user][i] = (float)(amplitude * walsh_chip(user, a) * walsh_chip(a, i));
        }
    }
    return LL_OK;
}

static ll_status configure(ll_config *config) {
    const size_t n_users = (size_t)ll_member(config->parameters, "users")->integer;
    occ_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan || plan_flocks(config, plan, n_users) != LL_OK ||
        !take_symbols(config, &plan->sent, n_users, 1)) {
        return LL_BAD_INPUT;
    }
    transmission *sent = &plan->sent;
    sent->n_samples = sent->n_symbols + plan->length - 1;
    sent->n_carriers = plan->flock;
    sent->waveform = (ll_waveform){.size = sizeof(ll_waveform),
                                   .sender = "spreader \"occ\"",
                                   .samples_per_symbol = 1,
                                   .samples_per_block = 1,
                                   .blocks_per_symbol = plan->length};
    plan->history_at = reserve_slices(config, plan->length * n_users * sent->symbol_width);
    config->plan = plan;
    config->host->disclaim(config, LL_SYMMETRIC, "symbols overlap, and may disturb one another");
    send_samples(config, sent, sent->symbol_width, n_users);
    config->host->offer(config, OCC_ID, plan);
    return LL_OK;
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const occ_plan *plan = worker->plan;
    const ll_buffer *output = work->outputs[0];
    const size_t n_slices = plan->sent.n_users * plan->sent.symbol_width;
    slice *history =
        state_slices(worker, plan->history_at); /* a ring of the last `length` symbols */
    slice *samples = output->data;
    if (output->first == 0) {
        memset(history, 0, plan->length * n_slices * sizeof(slice));
    }
    for (size_t n = output->first; n < output->first + output->count; n++) {
        slice *newest = history + (n & (plan->length - 1)) * n_slices;
        if (n < plan->sent.n_symbols) {
            gather_symbols(&plan->sent, worker, work, n, newest);
        } else {
            memset(newest, 0, n_slices * sizeof(slice));
        }
        LL_FOR_ISA(worker->host->isa, stack)(plan, history, n, samples);
        samples += n_slices * plan->flock;
    }
    return LL_OK;
}

static const ll_component spreader = {
    .size = sizeof(ll_component),
    .kind = "spreader",
    .type = "occ",
    .summary = "Complete complementary codes on several carriers, offset-stacked",
    .version = "1",
    .role = LL_ROLE_TRANSMIT,
    .layout = LL_LAYOUT_LANES,
    .parameters = parameters,
    .receivers = LL_NAMES("despreader: occ"),
    .offers = OCC_ID,
    .configure = configure,
    .process = process};

LL_MODULE(&spreader, &occ_despreader);
