/* Multicarrier CDMA in the downlink. User k spreads each symbol over `length` subcarriers with
 * Walsh code k; the sum of all users goes through an inverse FFT and gets a cyclic prefix.
 *
 * All users share a random sign on each subcarrier. That keeps them orthogonal, and spreads each
 * one's power evenly in time: bare Walsh codes give bursts, so that the energy of the prefix, and
 * the harm of a short one, would depend on the code. */
#include "spreaders/mc.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "length", .preset = "32", .min = 1, .max = 4096,
                 .help = "Chips in a symbol, a power of two. 1 is plain OFDM."),
    LL_PARAMETER(.name = "subcarriers", .min = 1, .max = 32768,
                 .help =
                     "The size of the FFT: a multiple of length, and equal to it unless given."),
    LL_PARAMETER(.name = "prefix", .preset = "0", .min = 0, .max = 32768,
                 .help = "Samples in the cyclic prefix."),
    LL_PARAMETER(.name = "users", .preset = "1", .min = 1, .max = 4096,
                 .help = "At most length. Errors count for the first, and all go through its "
                         "channel."),
    LL_PARAMETER(.name = "mapping", .type = LL_CHOICE, .preset = "interleaved",
                 .choices = LL_NAMES("interleaved", "adjacent"),
                 .help = "A symbol's chips lie evenly over the band, or side by side."),
    NULL};

#define LL_KERNELS "spreaders/mc_kernel.h"
#include <linkloom/sdk/each_isa.h>

static ll_status check_sizes(ll_config *config, const mc_plan *plan, size_t n_users) {
    const ll_host *host = config->host;
    const size_t length = plan->length;
    if (!is_power_of_two(length)) {
        return host->refuse(config, "length",
                            "no Walsh code has %zu chips\nthe nearest lengths are %zu and %zu",
                            length, power_of_two_within(length), 2 * power_of_two_within(length));
    }
    if (plan->n_subcarriers % length) {
        return host->refuse(
            config, "subcarriers",
            "%zu subcarriers do not hold whole symbols of %zu chips\nuse a multiple "
            "of the length, such as %zu",
            plan->n_subcarriers, length, (plan->n_subcarriers / length + 1) * length);
    }
    if (plan->prefix > plan->n_subcarriers) {
        return host->refuse(config, "prefix",
                            "a prefix of %zu samples is longer than the OFDM symbol that it repeats"
                            "\nuse at most %zu, or more subcarriers",
                            plan->prefix, plan->n_subcarriers);
    }
    if (n_users > length) {
        return host->refuse(config, "users",
                            "there are %zu Walsh codes of length %zu, too few for %zu users\nuse a "
                            "longer code",
                            length, length, n_users);
    }
    return LL_OK;
}

static void plan_blocks(ll_config *config, mc_plan *plan) {
    transmission *sent = &plan->sent;
    const size_t per_block = plan->symbols_per_block;
    const size_t n_blocks = (sent->n_symbols + per_block - 1) / per_block;
    const size_t block_length = plan->n_subcarriers + plan->prefix;
    sent->n_samples = n_blocks * block_length;
    sent->waveform = (ll_waveform){.size = sizeof(ll_waveform),
                                   .sender = "spreader \"mc\"",
                                   .samples_per_symbol = (double)block_length / (double)per_block,
                                   .samples_per_block = block_length,
                                   .blocks_per_symbol = 1};
    /* A sample has the energy of a chip. */
    config->energy_factor = (double)sent->n_samples / (double)(plan->length * sent->n_symbols);
    config->nominal_energy_factor = 1;
    if (sent->n_symbols % per_block) {
        config->host->note(config, "padding fills %zu of the last OFDM symbol's %zu places",
                           n_blocks * per_block - sent->n_symbols, per_block);
    }
}

static ll_status configure(ll_config *config) {
    const ll_value *subcarriers = ll_member(config->parameters, "subcarriers");
    const ll_value *mapping = ll_member(config->parameters, "mapping");
    const size_t n_users = (size_t)ll_member(config->parameters, "users")->integer;
    mc_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    plan->length = (size_t)ll_member(config->parameters, "length")->integer;
    plan->n_subcarriers = subcarriers->present ? (size_t)subcarriers->integer : plan->length;
    plan->prefix = (size_t)ll_member(config->parameters, "prefix")->integer;
    plan->symbols_per_block = plan->n_subcarriers / plan->length;
    if (check_sizes(config, plan, n_users) != LL_OK ||
        !take_symbols(config, &plan->sent, n_users, plan->symbols_per_block)) {
        return LL_BAD_INPUT;
    }
    if (mapping->written && (plan->symbols_per_block == 1 || plan->length == 1)) {
        config->host->note(config, "at these sizes both mappings are the same");
    }
    const bool is_adjacent = strcmp(mapping->text, "adjacent") == 0;
    plan->symbol_stride = is_adjacent ? plan->length : 1;
    plan->chip_stride = is_adjacent ? 1 : plan->symbols_per_block;
    plan->amplitude = (float)(1 / sqrt((double)(plan->length * plan->n_subcarriers)));
    plan_blocks(config, plan);
    reserve_transform(config, plan->n_subcarriers);
    plan->chips_at = reserve_slices(config, plan->length * plan->sent.symbol_width);
    plan->signs_at = reserve_signs(config, plan);
    config->plan = plan;
    send_samples(config, &plan->sent, 2, 1);
    config->host->offer(config, MC_ID, plan);
    return LL_OK;
}

static ll_status create_worker(ll_worker *worker) {
    return create_transform(worker, ((const mc_plan *)worker->plan)->n_subcarriers, TO_SAMPLES);
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const mc_plan *plan = worker->plan;
    const ll_buffer *output = work->outputs[0];
    const size_t block_length = plan->sent.waveform.samples_per_block;
    slice *chips = state_slices(worker, plan->chips_at);
    void *signs = state_slices(worker, plan->signs_at);
    for (size_t done = 0; done < output->count; done += block_length) {
        const size_t block = (output->first + done) / block_length;
        slice *prefix = (slice *)output->data + 2 * done;
        slice *body = prefix + 2 * plan->prefix;
        draw_signs(plan, worker, work->first_frame, block, signs);
        for (size_t place = 0; place < plan->symbols_per_block; place++) {
            gather_symbols(&plan->sent, worker, work, block * plan->symbols_per_block + place,
                           chips);
            LL_FOR_ISA(worker->host->isa, spread)(plan, chips, signs, place, body);
        }
        transform(worker, body, body);
        memcpy(prefix, prefix + 2 * plan->n_subcarriers, 2 * plan->prefix * sizeof(slice));
    }
    return LL_OK;
}

static const ll_component spreader = {.size = sizeof(ll_component),
                                      .kind = "spreader",
                                      .type = "mc",
                                      .summary = "Multicarrier CDMA: Walsh codes across OFDM",
                                      .version = "1",
                                      .role = LL_ROLE_TRANSMIT,
                                      .traits = LL_SYMMETRIC,
                                      .layout = LL_LAYOUT_LANES,
                                      .parameters = parameters,
                                      .receivers = LL_NAMES("despreader: mc"),
                                      .offers = MC_ID,
                                      .configure = configure,
                                      .create_worker = create_worker,
                                      .process = process,
                                      .destroy_worker = destroy_transform};

LL_MODULE(&spreader, &mc_despreader);
