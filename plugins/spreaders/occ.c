/* Offset-stacked complete complementary codes (Tjahjadi 4.1). A symbol starts on every chip, and
 * carrier c sends the sum over i of code_c[i] x[n - i].
 *
 * With H the Hadamard matrix of size M, chip a M + b of flock u on carrier c is
 * H[u][a] H[a][b] H[b][c]. As a matrix of polynomials that is H D(z^M) H D(z) H, where D(z) is
 * diag(1, z, z^2...). Each factor is paraunitary, so the correlations summed over the carriers
 * vanish at every shift but a flock's own 0. M = 2 gives the paper's four codes.
 *
 * A user may have several flocks, and deals its symbols out to them in turn (figure 4.9). */
#include "spreaders/occ.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "length", .preset = "4",
                 .help = "Chips in an element code: 4, 16, 64 or 256. Its root is the number of "
                         "carriers."),
    LL_PARAMETER(
            .name = "users", .preset = "1", .min = 1, .max = 4096,
            .help =
                "At most the root of length. Errors count for the first. The others send "
                "random data through channels of their own. Leave it out if the source has users."),
    LL_PARAMETER(.name = "codes", .preset = "1", .min = 1, .max = 4096,
                 .help = "Each user sends this many symbols on every chip, each with a code of its "
                         "own. users times codes is at most the root of length."),
    NULL};

#define LL_KERNELS "spreaders/occ_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_component spreader;

static ll_status plan_flocks(ll_config *config, occ_plan *plan) {
    const size_t n_users = plan->sent.n_users;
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
    if (n_users * plan->n_codes > plan->flock) {
        return config->host->refuse(config, "codes",
                                    "length %zu has %zu flocks, too few for %zu user%s with %zu "
                                    "codes\nuse at most %zu, or a greater length",
                                    plan->length, plan->flock, n_users, n_users == 1 ? "" : "s",
                                    plan->n_codes, plan->flock / n_users);
    }
    const double amplitude = 1 / sqrt((double)(plan->length * plan->flock));
    for (size_t code = 0; code < n_users * plan->n_codes; code++) {
        for (size_t i = 0; i < plan->length; i++) {
            const size_t a = i / plan->flock;
            plan->chips[code][i] = (float)(amplitude * walsh_chip(code, a) * walsh_chip(a, i));
        }
    }
    return LL_OK;
}

static ll_status configure(ll_config *config) {
    const size_t n_users = (size_t)ll_member(config->parameters, "users")->integer;
    occ_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    plan->n_codes = (size_t)ll_member(config->parameters, "codes")->integer;
    if (!take_symbols(config, &plan->sent, n_users, plan->n_codes) ||
        plan_flocks(config, plan) != LL_OK) {
        return LL_BAD_INPUT;
    }
    transmission *sent = &plan->sent;
    plan->n_starts = (sent->n_symbols - 1) / plan->n_codes + 1;
    sent->n_samples = plan->n_starts + plan->length - 1;
    sent->n_carriers = plan->flock;
    sent->waveform = (ll_waveform){.size = sizeof(ll_waveform),
                                   .sender = "spreader \"occ\"",
                                   .samples_per_symbol = 1 / (double)plan->n_codes,
                                   .samples_per_block = 1,
                                   .blocks_per_symbol = plan->length};
    if (plan->n_codes > 1) {
        config->host->note(config, "a chip lasts %zu symbols", plan->n_codes);
    }
    plan->history_at = reserve_slices(config, plan->length * slices_per_start(plan));
    config->plan = plan;
    config->host->disclaim(config, LL_SYMMETRIC, "symbols overlap, and may disturb one another");
    send_samples(config, sent, sent->symbol_width, sent->n_users);
    config->host->offer(config, OCC_ID, plan);
    return offer_signatures(config, &spreader, sizeof *plan, sent,
                            (ll_signatures){.n_users = sent->n_users,
                                            .n_signals = sent->n_users,
                                            .measure_leaks = measure_occ_leaks,
                                            .sample_width = sent->symbol_width});
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const occ_plan *plan = worker->plan;
    const ll_buffer *output = work->outputs[0];
    const size_t n_slices = plan->sent.n_users * plan->sent.symbol_width;
    slice *history = state_slices(worker, plan->history_at);
    slice *samples = output->data;
    if (output->first == 0) {
        memset(history, 0, plan->length * slices_per_start(plan) * sizeof(slice));
    }
    for (size_t n = output->first; n < output->first + output->count; n++) {
        slice *newest = history + (n & (plan->length - 1)) * slices_per_start(plan);
        for (size_t code = 0; code < plan->n_codes; code++, newest += n_slices) {
            if (n * plan->n_codes + code < plan->sent.n_symbols) {
                gather_symbols(&plan->sent, worker, work, n * plan->n_codes + code, newest);
            } else {
                memset(newest, 0, n_slices * sizeof(slice));
            }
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
    .known_axes = LL_NAMES(LL_AXIS_USER),
    .configure = configure,
    .process = process};

LL_MODULE(&spreader, &occ_despreader);
