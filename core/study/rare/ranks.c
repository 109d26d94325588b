/* Errands over a network. Rank 0 sends one for each idle thread of another rank, and gets it back
 * when it is done. */
#include "study/rare/crew.h"

#include <unistd.h>

static const double pause_seconds = 1e-3;
/* Of an errand that has neither a ladder nor outcomes. */
static const size_t heading_bytes = offsetof(ll_errand, ladder);

static void send_heading(const ll_network *network, size_t rank, const ll_errand *errand) {
    network->send(network->user, rank, errand, heading_bytes);
}

static bool receive(const ll_network *network, size_t *rank, ll_errand *errand, size_t room) {
    size_t n_bytes = 0;
    const void *bytes = network->receive(network->user, rank, &n_bytes);
    if (bytes) {
        memset(errand, 0, heading_bytes);
        memcpy(errand, bytes, ll_smaller(n_bytes, room));
    }
    return bytes != NULL;
}

/* A run's ranks may differ in their points, for only rank 0 uses them. Here all do. */
bool ll_ranks_open(ll_crew *crew, const ll_run_options *options, ll_error *error) {
    if (!ll_mailbox_open(&crew->mailbox, crew->experiment, options, error)) {
        return false;
    }
    ll_list_text facts = {0};
    ll_list_text_add(&crew->arena, &facts, crew->mailbox.fingerprint.hex);
    for (size_t v = 0; v < crew->experiment->description.n_links; v++) {
        const ll_variant_info *info = &crew->experiment->description.links[v].info;
        for (size_t p = 0; p < info->n_points; p++) {
            ll_list_text_add(&crew->arena, &facts,
                             ll_format(&crew->arena, "%zu %.6f", v, info->points_db[p]));
        }
    }
    crew->fingerprint = ll_hash_text(ll_list_text_finish(&crew->arena, &facts, "[]"));
    crew->idle_threads = LL_NEW(&crew->arena, size_t, options->network->n_ranks);
    return true;
}

bool ll_ranks_give(ll_crew *crew, const ll_errand *errand) {
    const ll_network *network = &crew->mailbox.network;
    for (size_t rank = 1; rank < network->n_ranks; rank++) {
        if (crew->idle_threads[rank]) {
            crew->idle_threads[rank]--;
            network->send(network->user, rank, errand, sizeof *errand);
            return true;
        }
    }
    return false;
}

bool ll_ranks_take(ll_crew *crew, ll_errand *errand) {
    const ll_network *network = &crew->mailbox.network;
    size_t rank = 0;
    while (network->n_ranks > 1 && receive(network, &rank, errand, crew->errand_bytes)) {
        const bool is_hello = errand->kind == LL_HELLO_ERRAND;
        crew->idle_threads[rank] += is_hello ? errand->n_threads : 1;
        if (errand->error.status != LL_OK) {
            ll_error_prefix(&errand->error, ll_format(&crew->arena, "on rank %zu, ", rank));
        } else if (is_hello && strcmp(errand->fingerprint.hex, crew->fingerprint.hex) != 0) {
            ll_refuse_other_work(&errand->error, rank);
        }
        if (!is_hello || errand->error.status != LL_OK) {
            return true;
        }
    }
    return false;
}

void ll_ranks_close(const ll_network *network) {
    ll_errand errand = {.kind = LL_STOP_ERRAND};
    for (size_t rank = 1; rank < network->n_ranks; rank++) {
        send_heading(network, rank, &errand);
    }
    for (size_t n_gone = 1, rank = 0; n_gone < network->n_ranks;) {
        if (receive(network, &rank, &errand, heading_bytes)) {
            n_gone += errand.kind == LL_BYE_ERRAND;
        } else {
            (void)usleep((useconds_t)(1e6 * pause_seconds));
        }
    }
}

/* ---- The other ranks ---- */

static bool join_crew(ll_crew *crew, const ll_experiment *experiment, const ll_run_options *given,
                      ll_errand **errand, ll_error *error) {
    LL_IF_MEMORY_RUNS_OUT(error) {
        return false;
    }
    ll_run_options options;
    if (!ll_settle_options(experiment, given, &options, error) ||
        !ll_crew_open(crew, experiment, options.n_threads, error)) {
        return false;
    }
    *errand = ll_new_errand(crew);
    return ll_ranks_open(crew, &options, error);
}

static void serve(ll_crew *crew, const ll_network *network, ll_errand *errand) {
    for (size_t rank = 0;;) {
        if (ll_crew_take(crew, errand)) {
            network->send(network->user, 0, errand, crew->errand_bytes);
        } else if (!receive(network, &rank, errand, crew->errand_bytes)) {
            ll_crew_wait(crew, pause_seconds);
        } else if (errand->kind == LL_STOP_ERRAND) {
            return;
        } else {
            (void)ll_crew_give(crew, errand);
        }
    }
}

void ll_serve_rare(const ll_experiment *experiment, const ll_run_options *options) {
    const ll_network *network = options->network;
    ll_crew crew = {0};
    ll_errand *errand = NULL;
    ll_errand word = {.kind = LL_HELLO_ERRAND};
    const bool ok = join_crew(&crew, experiment, options, &errand, &word.error);
    word.n_threads = ok ? crew.n_threads : 0;
    word.fingerprint = crew.fingerprint;
    send_heading(network, 0, &word);
    if (ok) {
        serve(&crew, network, errand);
    }
    for (size_t rank = 0; !ok && !receive(network, &rank, &word, heading_bytes);) {
        (void)usleep((useconds_t)(1e6 * pause_seconds));
    }
    word = (ll_errand){.kind = LL_BYE_ERRAND};
    send_heading(network, 0, &word);
    ll_crew_close(&crew);
}
