#include "spreaders/transmission.h"

enum {
    WORDS_AT_ONCE = 256
};

/* The users lie one after another, so a strip of the port is no strip of the frame. */
static bool take_all_users(ll_config *config, const ll_outer_axis *users) {
    const ll_host *host = config->host;
    const ll_value *own = ll_member(config->parameters, "users");
    if (own && own->written && (size_t)own->integer != users->n_entries) {
        host->refuse(config, "users",
                     "it has %d user%s, but the source has %zu\nleave \"users\" out here: the "
                     "spreader takes their number from the source",
                     (int)own->integer, own->integer == 1 ? "" : "s", users->n_entries);
        return false;
    }
    return host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, 0, 0);
}

bool take_symbols(ll_config *config, transmission *sent, size_t n_users, size_t step) {
    const ll_host *host = config->host;
    const ll_waveform *earlier = host->find(config, LL_WAVEFORM_ID);
    if (earlier) {
        host->refuse(config, NULL,
                     "it takes symbols, but the %s has spread them\nkeep one spreader in a chain",
                     earlier->sender);
        return false;
    }
    const ll_port *symbols =
        host->input(config, LL_PORT_DATA, LL_REAL_SAMPLES | LL_COMPLEX_SAMPLES, LL_PEEK, step);
    const ll_outer_axis *users = symbols ? symbols->outer : NULL;
    if (!symbols || (users && !take_all_users(config, users))) {
        return false;
    }
    const size_t width = ll_port_width(symbols);
    const ll_alphabet *alphabet = host->find(config, LL_ALPHABET_ID);
    if (!users && n_users > 1 && (!alphabet || (alphabet->is_complex && width == 1))) {
        host->refuse(config, "users",
                     "the modulator does not say which symbols other users would send\nuse one "
                     "user, or let the modulator offer " LL_ALPHABET_ID);
        return false;
    }
    *sent = (transmission){.n_symbols = users ? users->lengths[0] : symbols->length,
                           .symbol_width = width,
                           .n_users = users ? users->n_entries : n_users,
                           .users = users,
                           .n_carriers = 1,
                           .has_real_symbols = width == 1 || (alphabet && !alphabet->is_complex),
                           .alphabet = alphabet,
                           .stream = config->stream};
    return true;
}

void send_samples(ll_config *config, const transmission *sent, size_t sample_width,
                  size_t n_signals) {
    ll_port *samples = config->host->output(
        config, LL_PORT_DATA, sample_width == 2 ? LL_COMPLEX_SAMPLES : LL_REAL_SAMPLES,
        sent->n_samples, sent->filter_length ? FILTERED_STEP : sent->waveform.samples_per_block);
    ll_add_axis(samples, LL_AXIS_USER, n_signals);
    ll_add_axis(samples, LL_AXIS_CARRIER, sent->n_carriers);
    config->host->offer(config, LL_WAVEFORM_ID, &sent->waveform);
}

size_t reserve_slices(ll_config *config, size_t n_slices) {
    const size_t first = (config->state_bytes + sizeof(slice) - 1) / sizeof(slice);
    config->state_bytes = (first + n_slices) * sizeof(slice);
    return first;
}

ll_stream stream_for(const transmission *sent, const ll_worker *worker, size_t label) {
    return worker->host->derive(worker->host->derive(sent->stream, worker->point_label), label);
}

void draw_others(const transmission *sent, const ll_worker *worker, uint64_t first_frame,
                 size_t symbol, slice *symbols) {
    const ll_alphabet *alphabet = sent->alphabet;
    const ll_stream stream = stream_for(sent, worker, DRAW_SYMBOLS);
    const size_t n_others = sent->n_users - 1;
    const size_t n_bits = alphabet->symbol_bits;
    const size_t width = alphabet->is_complex ? 2 : 1;
    const size_t most = WORDS_AT_ONCE / n_bits;
    for (size_t done = 0; done < n_others; done += most) {
        _Alignas(LL_ALIGNMENT) uint64_t bits[WORDS_AT_ONCE];
        const size_t count = n_others - done < most ? n_others - done : most;
        worker->host->draw_lanes(worker->host, stream, LL_DRAW_BITS, first_frame,
                                 (symbol * n_others + done) * n_bits, count * n_bits, bits);
        alphabet->map(alphabet, bits, count, symbols + done * width);
    }
    /* A stage after the modulator may have made its real symbols complex. */
    for (size_t i = n_others; width < sent->symbol_width && i-- > 0;) {
        memmove(symbols[2 * i], symbols[i], sizeof(slice));
        memset(symbols[2 * i + 1], 0, sizeof(slice));
    }
}

void gather_symbols(const transmission *sent, const ll_worker *worker, const ll_work *work,
                    size_t symbol, slice *symbols) {
    const ll_buffer *input = work->inputs[sent->users ? 1 : 0];
    const size_t width = sent->symbol_width;
    const size_t n_given = sent->users ? sent->n_users : 1;
    for (size_t user = 0; user < (sent->is_replica ? sent->n_users : n_given); user++) {
        slice *own = symbols + user * width;
        if (user < n_given && symbol < sent->n_symbols) {
            memcpy(own,
                   (slice *)input->data + (user * sent->n_symbols + symbol - input->first) * width,
                   width * sizeof(slice));
            continue;
        }
        memset(own, 0, width * sizeof(slice));
        for (size_t lane = 0; lane < LL_LANES; lane++) {
            own[0][lane] = sent->is_replica ? 0 : 1;
        }
    }
    if (!sent->is_replica && sent->n_users > n_given) {
        draw_others(sent, worker, work->first_frame, symbol, symbols + width);
    }
}
