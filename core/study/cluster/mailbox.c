/* Messages as bytes. One function lists the parts of each, for packing and unpacking alike. Ranks
 * with one fingerprint have the same structs, so those travel as they are. */
#include "study/cluster/cluster.h"

#include <math.h>

static const double shortest_pause = 50e-6;
static const double longest_pause = 2e-3;

typedef struct cursor {
    char *to;         /* when packing */
    const char *from; /* when unpacking; with neither, it only measures */
    size_t at, n_bytes;
} cursor;

static void pass(cursor *c, void *part, size_t n_bytes) {
    if (c->to) {
        memcpy(c->to + c->at, part, n_bytes);
    } else if (c->from && c->at + n_bytes <= c->n_bytes) {
        memcpy(part, c->from + c->at, n_bytes);
    }
    c->at += n_bytes;
}

static void pass_tally(cursor *c, const ll_variant *variant, ll_tally *tally) {
    pass(c, &tally->counts, sizeof tally->counts);
    pass(c, &tally->iterations, sizeof tally->iterations);
    pass(c, &tally->pairs, sizeof tally->pairs);
    pass(c, tally->sums, variant->record_width * sizeof *tally->sums);
    pass(c, &tally->n_failed, sizeof tally->n_failed);
    tally->n_failed = ll_smaller(tally->n_failed, LL_MAX_FAILED_FRAMES);
    pass(c, tally->failed, tally->n_failed * sizeof *tally->failed);
}

static void pass_result(cursor *c, const ll_experiment *experiment, ll_batch_result *result) {
    pass(c, result->timings, experiment->n_nodes * sizeof *result->timings);
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        if (result->runs[v]) {
            pass_tally(c, &experiment->variants[v], &result->tallies[v]);
        }
    }
    if (ll_is_one_batch(experiment, &result->task)) {
        pass(c, &result->batch.first_frame, sizeof result->batch.first_frame);
        pass(c, &result->batch.n_frames, sizeof result->batch.n_frames);
        pass(c, result->batch.records,
             experiment->record_width * experiment->n_tiles * LL_LANES * sizeof(int64_t));
    }
}

static void pass_message(cursor *c, const ll_experiment *experiment, ll_message *message) {
    pass(c, &message->subject, sizeof message->subject);
    if (message->subject == LL_HELLO) {
        pass(c, message->fingerprint, sizeof *message->fingerprint);
        pass(c, message->n_threads, sizeof *message->n_threads);
        pass(c, &message->has_chosen_shortcuts, sizeof message->has_chosen_shortcuts);
    } else if (message->subject == LL_FAILURE) {
        pass(c, message->failure, sizeof *message->failure);
    } else if (message->result && (message->subject == LL_TASK || message->subject == LL_RESULT)) {
        pass(c, &message->result->task, sizeof message->result->task);
        pass(c, message->result->runs, experiment->description.n_links * sizeof(bool));
        if (message->subject == LL_RESULT) {
            pass_result(c, experiment, message->result);
        }
    }
}

void ll_mailbox_send(ll_mailbox *mailbox, ll_message message) {
    cursor size = {0};
    pass_message(&size, mailbox->experiment, &message);
    if (size.at > mailbox->outgoing_bytes) {
        mailbox->outgoing_bytes = 2 * size.at;
        mailbox->outgoing = LL_NEW(&mailbox->arena, char, mailbox->outgoing_bytes);
    }
    pass_message(&(cursor){.to = mailbox->outgoing}, mailbox->experiment, &message);
    mailbox->network.send(mailbox->network.user, message.rank, mailbox->outgoing, size.at);
    mailbox->pause_seconds = 0;
}

bool ll_mailbox_receive(ll_mailbox *mailbox, ll_message *message) {
    cursor c = {0};
    c.from = mailbox->network.receive(mailbox->network.user, &message->rank, &c.n_bytes);
    if (c.from) {
        pass_message(&c, mailbox->experiment, message);
        mailbox->pause_seconds = 0;
    }
    return c.from != NULL;
}

double ll_mailbox_pause(ll_mailbox *mailbox) {
    mailbox->pause_seconds =
        fmin(fmax(1.5 * mailbox->pause_seconds, shortest_pause), longest_pause);
    return mailbox->pause_seconds;
}

bool ll_mailbox_open(ll_mailbox *mailbox, const ll_experiment *experiment,
                     const ll_run_options *options, ll_error *error) {
    *mailbox = (ll_mailbox){.experiment = experiment, .network = *options->network};
    json_t *heading =
        ll_check_has_plans(experiment, error) ? ll_heading_of(experiment, error) : NULL;
    if (!heading) {
        return false;
    }
    ll_list_text facts = {0};
    ll_list_text_add(&mailbox->arena, &facts,
                     ll_format(&mailbox->arena, "%s %d %zu %zu %zu %zu %u/%u", ll_version(),
                               __BYTE_ORDER__, sizeof(ll_tally), experiment->n_nodes,
                               experiment->record_width, experiment->n_tiles, options->shard.number,
                               options->shard.count));
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const ll_hash settings = ll_hash_of_settings(heading, v);
        ll_list_text_add(&mailbox->arena, &facts,
                         ll_format(&mailbox->arena, "%s %zu", settings.hex,
                                   experiment->description.links[v].info.baseline));
    }
    for (size_t i = 0; i < experiment->n_foreign_entries; i++) {
        ll_list_text_add(&mailbox->arena, &facts, experiment->foreign_entries[i]->file_hash);
    }
    json_decref(heading);
    mailbox->fingerprint = ll_hash_text(ll_list_text_finish(&mailbox->arena, &facts, "[]"));
    return true;
}

void ll_mailbox_close(ll_mailbox *mailbox) {
    ll_arena_free(&mailbox->arena);
}
