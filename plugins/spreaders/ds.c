/* Direct-sequence CDMA: each symbol times `length` chips of +-1 / sqrt(length).
 *
 * A sample is the output of the first user's filter for rectangular chips. So a user with chips x
 * who is late by d + f chips, f being the fraction, gives (1 - f) x[n - d] + f x[n - d - 1], turned
 * by its phase. Real samples leave that turn to the channel, which then has half the arithmetic.
 *
 * A late user who sends random symbols was already sending when the frame began. One with data of
 * its own sends just that, so the frame lasts a symbol longer. */
#include "spreaders/ds.h"

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "code", .type = LL_CHOICE, .preset = "gold",
                 .choices = LL_NAMES("gold", "m-sequence", "walsh", "ovsf", "random"),
                 .help = "The users of an m-sequence have shifts of it. Random chips are new for "
                         "every symbol, and are the default for a length of 1."),
    LL_PARAMETER(.name = "length", .min = 1, .max = MAX_CHIPS,
                 .help = "Chips in a symbol. Unless given it is 63, or 64 for walsh and ovsf."),
    LL_PARAMETER(.name = "users", .preset = "1", .min = 1, .max = 4096,
                 .help = "Errors count for the first. The others send random data through "
                         "channels of their own. Leave it out if the source has users."),
    LL_PARAMETER(.name = "asynchronous", .type = LL_BOOLEAN, .preset = "false",
                 .help = "Gives each other user a uniform phase, and a uniform delay of up to a "
                         "symbol, new for each frame."),
    LL_PARAMETER(.name = "interferer_db", .type = LL_REAL, .flags = LL_LIST, .preset = "0",
                 .min = -100, .max = 100,
                 .help = "The power of each other user over the first's: one value, or one for "
                         "each."),
    LL_PARAMETER(.name = "first_code", .preset = "0", .min = 0, .max = 4095,
                 .help = "The number of the first user's code in its family. The others follow."),
    LL_PARAMETER(.name = "model", .type = LL_CHOICE, .preset = "auto",
                 .choices = LL_NAMES("chips", "gaussian", "correlations", "auto"),
                 .help = "chips and correlations are both exact, and auto takes the faster that "
                         "the chain allows. gaussian gives each finger Gaussian noise of the "
                         "mean power of its interference."),
    NULL};

/* One symbol's time, for one user. */
typedef struct stretch {
    size_t user;
    slice *symbols, *earlier_symbols; /* of all users */
    slice *timing;
    const uint64_t *chips; /* as draw_chips gives them, but on the first user's clock */
    slice *samples;
} stretch;

#define LL_KERNELS "spreaders/ds_kernel.h"
#include <linkloom/sdk/each_isa.h>

static const ll_component spreader;

static bool plan_powers(ll_config *config, ds_plan *plan) {
    const ll_value *levels = ll_member(config->parameters, "interferer_db");
    if (levels->n_items != 1 && levels->n_items != plan->n_users - 1) {
        config->host->refuse(config, "interferer_db",
                             "interferer_db has %zu values for %zu other users\ngive one value, or "
                             "one for each",
                             levels->n_items, plan->n_users - 1);
        return false;
    }
    double *powers = config->host->allocate(config, plan->n_users, sizeof *powers);
    float *amplitudes = config->host->allocate(config, plan->n_users, sizeof *amplitudes);
    for (size_t user = 0; powers && amplitudes && user < plan->n_users; user++) {
        powers[user] = user ? pow(10, levels->items[(user - 1) % levels->n_items]->real / 10) : 1;
        amplitudes[user] = (float)sqrt(powers[user] / (double)plan->length);
    }
    if (plan->n_users == 1 && (levels->written || plan->is_asynchronous)) {
        config->host->note(config, "with one user, asynchronous and interferer_db change nothing");
    }
    plan->powers = powers;
    plan->amplitudes = amplitudes;
    return powers && amplitudes;
}

/* With "auto", the channel and the host may still forbid the correlations. */
static bool plan_model(ll_config *config, ds_plan *plan) {
    const ll_host *host = config->host;
    const char *model = ll_member(config->parameters, "model")->text;
    const bool has_codes = !has_random_chips(config->parameters);
    ll_shortcut *shortcut = &plan->shortcut;
    *shortcut = (ll_shortcut){.size = sizeof(ll_shortcut),
                              .id = LL_CORRELATIONS_ID,
                              .value_with = "correlations",
                              .value_without = "chips"};
    if (strcmp(model, "auto") == 0) {
        shortcut->parameter = "model";
        shortcut->is_taken = ll_agree_on_shortcut(config, has_codes);
        if (has_codes) {
            host->note(config, "model: auto took %s",
                       shortcut->is_taken ? "correlations" : "chips");
        }
    } else if (strcmp(model, "correlations") == 0) {
        shortcut->parameter = "model";
        shortcut->is_taken = true;
        shortcut->refusal = "it needs chips, but with \"model: correlations\" the spreader \"ds\" "
                            "sends none\nleave \"model\" out";
    }
    if (shortcut->is_taken && !has_codes) {
        return !host->refuse(config, "model",
                             "random chips have no fixed correlations\nleave \"model\" out, or "
                             "use another code");
    }
    if (shortcut->is_taken) {
        plan->correlations = (ll_correlations){sizeof(ll_correlations), plan_filters};
        host->offer(config, LL_CORRELATIONS_ID, &plan->correlations);
    }
    host->offer(config, LL_SHORTCUT_ID, shortcut);
    return true;
}

static ll_status configure(ll_config *config) {
    const ll_value *values = config->parameters;
    ds_plan *plan = config->host->allocate(config, 1, sizeof *plan);
    if (!plan) {
        return LL_BAD_INPUT;
    }
    plan->n_users = (size_t)ll_member(values, "users")->integer;
    plan->is_asynchronous = ll_member(values, "asynchronous")->integer;
    plan->is_gaussian = strcmp(ll_member(values, "model")->text, "gaussian") == 0;
    transmission *sent = &plan->sent;
    if (!plan_model(config, plan) ||
        !take_symbols(config, sent, plan->is_gaussian ? 1 : plan->n_users,
                      plan->shortcut.is_taken ? FILTERED_STEP : 1)) {
        return LL_BAD_INPUT;
    }
    plan->n_users = sent->users ? sent->n_users : plan->n_users;
    if (!plan_codes(config, plan) || !plan_powers(config, plan)) {
        return LL_BAD_INPUT;
    }
    if (plan->is_gaussian) {
        sent->n_users = 1;
    }
    const size_t n_blocks = sent->n_symbols + (sent->users && has_late_users(plan));
    sent->filter_length = plan->shortcut.is_taken ? plan->length : 0;
    const bool sends_chips = !plan->is_gaussian && !sent->filter_length;
    const size_t n_chips = sends_chips ? plan->length : 1;
    sent->n_samples = n_blocks * n_chips;
    sent->waveform = (ll_waveform){.size = sizeof(ll_waveform),
                                   .sender = "spreader \"ds\"",
                                   .samples_per_symbol = (double)n_chips,
                                   .samples_per_block = n_chips,
                                   .keeps_paths_apart = !sends_chips,
                                   .blocks_per_symbol = 1};
    plan->gives_phases = sends_chips && has_late_users(plan) && sent->symbol_width == 1;
    plan->symbols_at = reserve_slices(config, 2 * sent->n_users * sent->symbol_width);
    plan->timings_at = reserve_slices(config, sent->n_users * TIMING_SLICES);
    plan->chips_at = reserve_slices(config, 0);
    config->state_bytes += sent->n_users * (plan->length / 8 + 1) * sizeof(uint64_t[8]);
    config->plan = plan;
    send_samples(config, sent, plan->sent.symbol_width, sent->n_users);
    if (plan->gives_phases) {
        ll_add_axis(config->host->output(config, LL_PORT_PHASE, LL_COMPLEX_SAMPLES, n_blocks, 1),
                    LL_AXIS_USER, sent->n_users);
    }
    plan->offered =
        (ll_direct_sequence){.size = sizeof(ll_direct_sequence),
                             .n_symbols = sent->n_symbols,
                             .length = plan->length,
                             .n_users = plan->n_users,
                             .codes = plan->is_gaussian ? NULL : plan->codes,
                             .amplitudes = plan->amplitudes,
                             .is_asynchronous = plan->is_asynchronous,
                             .users = plan->is_gaussian ? NULL : sent->users,
                             .signature_length = plan->length * (has_late_users(plan) ? 2 : 1),
                             .signature = sends_chips ? write_signature : NULL};
    if (plan->offered.users) {
        config->host->disclaim(config, LL_SYMMETRIC, "all users would send the same data");
    }
    config->host->offer(config, LL_DIRECT_SEQUENCE_ID, &plan->offered);
    config->host->offer(config, DS_PLAN_ID, plan);
    return offer_signatures(config, &spreader, sizeof *plan, sent,
                            (ll_signatures){.n_users = plan->n_users,
                                            .n_signals = plan->is_gaussian ? 0 : plan->n_users,
                                            .powers = plan->powers,
                                            .has_late_users = has_late_users(plan),
                                            .measure_leaks = measure_ds_leaks,
                                            .sample_width = sent->symbol_width});
}

static uint64_t *chips_of(const ll_worker *worker, size_t user) {
    const ds_plan *plan = worker->plan;
    return (uint64_t *)state_slices(worker, plan->chips_at) + user * (plan->length / 8 + 1) * 8;
}

/* The symbols of two neighbouring places take turns. */
static slice *symbols_of(const ll_worker *worker, size_t symbol) {
    const ds_plan *plan = worker->plan;
    return state_slices(worker,
                        plan->symbols_at + symbol % 2 * plan->n_users * plan->sent.symbol_width);
}

void draw_timing(const ds_plan *plan, const ll_worker *worker, uint64_t first_frame, size_t user,
                 slice *timing) {
    const ll_host *host = worker->host;
    if (plan->is_asynchronous && user > 0) {
        host->draw_lanes(host, stream_for(&plan->sent, worker, DRAW_TIMING), LL_DRAW_UNIFORM,
                         first_frame, user * TIMING_SLICES, TIMING_SLICES, timing);
        LL_FOR_ISA(host->isa, settle_timing)(plan->length, timing);
        return;
    }
    memset(timing, 0, TIMING_SLICES * sizeof(slice));
    for (size_t lane = 0; lane < LL_LANES; lane++) {
        timing[PHASE_RE][lane] = 1;
    }
}

/* They are drawn for the place past the last symbol. */
void draw_symbols_before_frame(const ds_plan *plan, const ll_worker *worker, uint64_t first_frame,
                               slice *symbols) {
    const transmission *sent = &plan->sent;
    memset(symbols, 0, sent->n_users * sent->symbol_width * sizeof(slice));
    if (!sent->users && !sent->is_replica && sent->n_users > 1) {
        draw_others(sent, worker, first_frame, sent->n_symbols, symbols + sent->symbol_width);
    }
}

static void next_symbols(const ll_worker *worker, const ll_work *work, size_t symbol,
                         slice *symbols) {
    const transmission *sent = &((const ds_plan *)worker->plan)->sent;
    if (sent->users && symbol == sent->n_symbols) {
        memset(symbols, 0, sent->n_users * sent->symbol_width * sizeof(slice));
    } else {
        gather_symbols(sent, worker, work, symbol, symbols);
    }
}

static void start_frames(const ll_worker *worker, const ll_work *work) {
    const ds_plan *plan = worker->plan;
    for (size_t user = 0; user < plan->n_users; user++) {
        slice *timing = state_slices(worker, plan->timings_at + user * TIMING_SLICES);
        draw_timing(plan, worker, work->first_frame, user, timing);
        if (plan->codes) {
            shift_code(plan, user, timing[WHOLE_CHIPS], chips_of(worker, user));
        }
    }
    draw_symbols_before_frame(plan, worker, work->first_frame, symbols_of(worker, 1));
}

static ll_status process(ll_worker *worker, const ll_work *work) {
    const ds_plan *plan = worker->plan;
    const size_t n_chips = plan->sent.waveform.samples_per_block;
    const size_t first = work->outputs[0]->first / n_chips;
    const size_t count = work->outputs[0]->count / n_chips;
    slice *samples = work->outputs[0]->data;
    if (plan->is_gaussian) {
        memcpy(samples, work->inputs[0]->data, count * plan->sent.symbol_width * sizeof(slice));
        return LL_OK;
    }
    if (plan->sent.filter_length) {
        for (size_t i = 0; i < count; i++) {
            next_symbols(worker, work, first + i,
                         samples + i * plan->n_users * plan->sent.symbol_width);
        }
        return LL_OK;
    }
    if (first == 0) {
        start_frames(worker, work);
    }
    for (size_t symbol = first; symbol < first + count; symbol++) {
        stretch now = {.symbols = symbols_of(worker, symbol),
                       .earlier_symbols = symbols_of(worker, symbol + 1),
                       .samples = samples};
        next_symbols(worker, work, symbol, now.symbols);
        for (; now.user < plan->n_users; now.user++) {
            uint64_t *chips = chips_of(worker, now.user);
            if (!plan->codes) {
                draw_chips(plan, worker, work->first_frame, now.user, symbol, 1, chips);
            }
            now.chips = chips;
            now.timing = state_slices(worker, plan->timings_at + now.user * TIMING_SLICES);
            LL_FOR_ISA(worker->host->isa, spread)(plan, &now);
            if (plan->gives_phases) {
                const size_t index = (symbol - first) * plan->n_users + now.user;
                memcpy((slice *)work->outputs[1]->data + 2 * index, now.timing + PHASE_RE,
                       2 * sizeof(slice));
            }
        }
        samples += plan->length * plan->n_users * plan->sent.symbol_width;
    }
    return LL_OK;
}

static const ll_component spreader = {.size = sizeof(ll_component),
                                      .kind = "spreader",
                                      .type = "ds",
                                      .summary = "Direct-sequence CDMA, with other users",
                                      .version = "1",
                                      .role = LL_ROLE_TRANSMIT,
                                      .traits = LL_SYMMETRIC,
                                      .layout = LL_LAYOUT_LANES,
                                      .parameters = parameters,
                                      .receivers = LL_NAMES("despreader: rake"),
                                      .offers = LL_DIRECT_SEQUENCE_ID,
                                      .known_axes = LL_NAMES(LL_AXIS_USER),
                                      .configure = configure,
                                      .process = process};

LL_MODULE(&spreader, &rake_despreader, &decorrelator_despreader, &mmse_despreader, &sic_despreader,
          &pic_despreader, &optimal_despreader);
