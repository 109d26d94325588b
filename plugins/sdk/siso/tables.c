#include <linkloom/sdk/siso/tables.h>

#define NO_BIT SIZE_MAX

typedef struct builder {
    ll_config *config;
    const ll_trellis *trellis;
    ll_trellis_tables *tables;
    ll_metric_sum *sums;
    uint32_t
        *known; /* a hash table of the sums' branch_metrics, twice their room; 0 where it is free */
    size_t room;
    bool failed;
} builder;

static void *allocate(builder *b, size_t count, size_t item_bytes) {
    void *memory = b->config->host->allocate(b->config, count, item_bytes);
    b->failed |= !memory;
    return memory;
}

/* The bucket of the hash table that holds this sum's entry, or the free one that is to. */
static uint32_t *bucket_for(const builder *b, ll_metric_sum sum) {
    const uint64_t key = (uint64_t)sum.left << 32 | sum.right;
    for (size_t i = (size_t)(key * 0x9E3779B97F4A7C15U >> 32);; i++) {
        uint32_t *bucket = &b->known[i % (2 * b->room)];
        if (!*bucket || memcmp(&b->sums[*bucket - b->tables->first_sum], &sum, sizeof sum) == 0) {
            return bucket;
        }
    }
}

static bool make_room(builder *b, size_t room) {
    ll_metric_sum *sums = allocate(b, room, sizeof *sums);
    uint32_t *known = allocate(b, 2 * room, sizeof *known);
    if (!sums || !known) {
        return false;
    }
    const ll_metric_sum *earlier = b->sums;
    b->tables->sums = b->sums = sums;
    b->known = known;
    b->room = room;
    for (size_t i = 0; earlier && i < b->tables->n_sums; i++) {
        sums[i] = earlier[i];
        *bucket_for(b, sums[i]) = (uint32_t)(b->tables->first_sum + i);
    }
    return true;
}

static uint32_t joined(builder *b, uint32_t left, uint32_t right) {
    ll_trellis_tables *tables = b->tables;
    const size_t nothing = tables->first_sum - 1;
    if (left == nothing || right == nothing) {
        return left == nothing ? right : left;
    }
    if (tables->n_sums == b->room && !make_room(b, 2 * b->room)) {
        return 0;
    }
    const ll_metric_sum sum = {left, right};
    uint32_t *bucket = bucket_for(b, sum);
    if (!*bucket) {
        b->sums[tables->n_sums] = sum;
        *bucket = (uint32_t)(tables->first_sum + tables->n_sums++);
    }
    return *bucket;
}

static uint32_t entry_of(builder *b, ll_branch branch, size_t skipped_bit) {
    uint32_t parts[LL_MAX_TRELLIS_BITS] = {0};
    const size_t n_bits = b->trellis->n_bits;
    for (size_t bit = 0; bit < n_bits; bit++) {
        parts[bit] =
            (uint32_t)(bit == skipped_bit ? b->tables->first_sum - 1
                                          : 2 * bit + ll_branch_bit(b->trellis, branch, bit));
    }
    for (size_t span = 1; span < n_bits; span *= 2) {
        for (size_t i = 0; i + span < n_bits; i += 2 * span) {
            parts[i] = joined(b, parts[i], parts[i + span]);
        }
    }
    return parts[0];
}

static ll_branch branch_at(const ll_trellis_tables *tables, size_t index) {
    return (ll_branch){(uint32_t)(index / tables->fan), (uint32_t)(index % tables->fan)};
}

static void list_edges(builder *b) {
    ll_trellis_tables *tables = b->tables;
    const size_t n_branches = tables->n_states * tables->fan;
    ll_edge *leaving = allocate(b, n_branches, sizeof *leaving);
    ll_edge *arriving = allocate(b, n_branches, sizeof *arriving);
    uint32_t *n_arriving = allocate(b, tables->n_states, sizeof *n_arriving);
    for (size_t i = 0; leaving && arriving && n_arriving && i < n_branches; i++) {
        const ll_branch branch = branch_at(tables, i);
        const uint32_t to = ll_branch_end(b->trellis, branch);
        leaving[i] = (ll_edge){to, entry_of(b, branch, NO_BIT)};
        arriving[to * tables->fan + n_arriving[to]++] = (ll_edge){branch.from, leaving[i].entry};
    }
    tables->leaving = leaving;
    tables->arriving = arriving;
    tables->n_branch_sums = tables->n_sums;
}

/* The code is linear, so every label has as many branches. Gives one branch of each. */
static const ll_branch *list_labels(builder *b) {
    ll_trellis_tables *tables = b->tables;
    const size_t n_branches = tables->n_states * tables->fan;
    ll_transition *labelled = allocate(b, n_branches, sizeof *labelled);
    ll_branch *examples = allocate(b, n_branches, sizeof *examples);
    size_t n_listed = 0;
    for (size_t entry = 0; labelled && examples && n_listed < n_branches; entry++) {
        const size_t n_before = n_listed;
        for (size_t i = 0; i < n_branches; i++) {
            if (tables->leaving[i].entry == entry) {
                const ll_branch branch = examples[tables->n_labels] = branch_at(tables, i);
                labelled[n_listed++] = (ll_transition){branch.from, tables->leaving[i].state};
            }
        }
        tables->n_labels += n_listed > n_before;
    }
    tables->labelled = labelled;
    return examples;
}

static void list_rests(builder *b, const ll_branch *examples, size_t n_exchanged) {
    ll_trellis_tables *tables = b->tables;
    ll_label_rest *rest = allocate(b, n_exchanged * tables->n_labels, sizeof *rest);
    tables->rests = rest;
    for (size_t half = 0; rest && half < 2 * n_exchanged; half++) {
        for (uint32_t label = 0; label < tables->n_labels; label++) {
            if (ll_branch_bit(b->trellis, examples[label], half / 2) == half % 2) {
                *rest++ = (ll_label_rest){label, entry_of(b, examples[label], NO_BIT),
                                          entry_of(b, examples[label], half / 2)};
            }
        }
    }
}

bool ll_make_trellis_tables(ll_config *config, const ll_trellis *trellis, size_t n_exchanged,
                            ll_trellis_tables *tables) {
    builder b = {.config = config, .trellis = trellis, .tables = tables};
    *tables = (ll_trellis_tables){.n_states = (size_t)1 << ll_trellis_memory(trellis),
                                  .fan = (size_t)1 << trellis->n_inputs,
                                  .first_sum = 2 * trellis->n_bits + 1};
    if (!make_room(&b, 16)) {
        return false;
    }
    for (uint32_t label = 0; trellis->n_bits == 2 && label < 4; label++) {
        joined(&b, label / 2, 2 + label % 2);
    }
    list_edges(&b);
    const ll_branch *examples = b.failed ? NULL : list_labels(&b);
    if (examples && !b.failed) {
        list_rests(&b, examples, n_exchanged);
    }
    return !b.failed;
}
