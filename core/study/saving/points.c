/* Totals as JSON, and back. */
#include "study/saving/saving.h"

#include <math.h>
#include <nettle/base16.h>

#define MAX_FRAMES UINT64_C(1000000000000000)
#define MAX_REAL 1e100

/* The integers of a tally, which are written and read alike. */
#define COUNT(key, member)                                                                         \
    { key, offsetof(ll_tally, member) }
static const struct {
    const char *key;
    size_t offset;
} counts[] = {COUNT("frames", counts.frames),
              COUNT("frame_errors", counts.frame_errors),
              COUNT("bit_errors", counts.bit_errors),
              COUNT("worst_frame", counts.worst_frame),
              COUNT("iterations", iterations),
              COUNT("paired_frames", pairs.frames),
              COUNT("lost_alone", pairs.lost_alone),
              COUNT("lost_by_baseline_alone", pairs.lost_by_baseline_alone),
              COUNT("lost_by_both", pairs.lost_by_both),
              COUNT("paired_bit_errors", pairs.bit_errors),
              COUNT("paired_baseline_bit_errors", pairs.baseline_bit_errors)};

/* ---- Writing ---- */

static json_t *range_to_json(ll_frame_range range) {
    json_t *json = json_object();
    ll_json_put(json, "shard", ll_json_count(range.shard.number));
    ll_json_put(json, "of", ll_json_count(range.shard.count));
    ll_json_put(json, "below", ll_json_count(ll_range_end(range)));
    return json;
}

static json_t *checkpoint_to_json(const ll_checkpoint *checkpoint, size_t stage) {
    const uint8_t *state = checkpoint->state;
    size_t n_bytes = checkpoint->state_bytes;
    while (n_bytes && !state[n_bytes - 1]) {
        n_bytes--;
    }
    ll_arena arena = {0};
    char *hex = LL_NEW(&arena, char, 2 * n_bytes + 1);
    base16_encode_update(hex, n_bytes, state);
    json_t *json = json_object();
    ll_json_put(json, "stage", ll_json_count(stage));
    ll_json_put(json, "file_bytes", ll_json_count(checkpoint->file_bytes));
    ll_json_put(json, "file_names_point", json_boolean(checkpoint->file_names_point));
    ll_json_put(json, "file_hash", ll_json_text(checkpoint->file_hash.hex));
    ll_json_put(json, "state", ll_json_text(hex));
    ll_arena_free(&arena);
    return json;
}

static json_t *total_to_json(const ll_variant_total *total, const ll_variant *variant) {
    const ll_tally *tally = &total->tally;
    json_t *json = json_object();
    for (size_t i = 0; i < LL_COUNT(counts); i++) {
        ll_json_put(json, counts[i].key,
                    ll_json_count(*(const uint64_t *)((const char *)tally + counts[i].offset)));
    }
    ll_json_put(json, "squared_bit_errors", ll_json_real(tally->counts.squared_bit_errors));
    ll_json_put(json, "bit_error_products", ll_json_real(tally->pairs.bit_error_products));
    ll_json_put(json, "seconds", ll_json_real(total->seconds));
    ll_json_put(json, "finished", json_boolean(total->finished));
    json_t *ranges = ll_json_put(json, "ranges", json_array());
    for (size_t i = 0; i < total->n_ranges; i++) {
        ll_json_add(ranges, range_to_json(total->ranges[i]));
    }
    json_t *sums = ll_json_put(json, "sums", json_array());
    for (size_t i = 0; i < variant->record_width; i++) {
        ll_json_add(sums, json_integer(tally->sums[i]));
    }
    json_t *failed = ll_json_put(json, "failed_frames", json_array());
    for (size_t i = 0; i < tally->n_failed; i++) {
        ll_json_add(failed, ll_json_count(tally->failed[i]));
    }
    json_t *checkpoints = ll_json_put(json, "bookmarks", json_array());
    for (size_t i = 0; i < variant->n_nodes; i++) {
        if (total->checkpoints[i].frames == tally->counts.frames) { /* not so after a merge */
            ll_json_add(checkpoints, checkpoint_to_json(&total->checkpoints[i], i));
        }
    }
    return json;
}

static json_t *point_to_json(const ll_point_totals *point, const ll_experiment *experiment) {
    json_t *json = json_object();
    ll_json_put(json, "db", ll_json_real(point->db));
    json_t *results = ll_json_put(json, "results", json_array());
    for (size_t v = 0; v < experiment->description.n_links; v++) {
        const ll_variant_total *total = ll_counted_total(point, v);
        ll_json_add(results, total ? total_to_json(total, &experiment->variants[v]) : json_null());
    }
    json_t *frames = ll_json_put(json, "node_frames", json_array());
    json_t *seconds = ll_json_put(json, "node_seconds", json_array());
    for (size_t i = 0; i < experiment->n_nodes; i++) {
        ll_json_add(frames, ll_json_count(point->timings[i].frames));
        ll_json_add(seconds, ll_json_real(point->timings[i].seconds));
    }
    return json;
}

json_t *ll_points_to_json(const ll_totals *totals) {
    json_t *points = json_array();
    for (size_t p = 0; p < totals->n_points; p++) {
        if (totals->points[p].variants) {
            ll_json_add(points, point_to_json(&totals->points[p], totals->experiment));
        }
    }
    return points;
}

/* ---- Reading ---- */

double ll_db_from_json(ll_json_reader *reader, const json_t *db) {
    return json_is_null(db) ? (double)NAN : ll_json_get_real(reader, db, "db", -1000, 1000);
}

static void read_tally(ll_json_reader *r, const json_t *json, ll_tally *tally) {
    for (size_t i = 0; i < LL_COUNT(counts); i++) {
        *(uint64_t *)((char *)tally + counts[i].offset) =
            ll_json_get_count(r, json, counts[i].key, 0, INT64_MAX);
    }
    const ll_error_counts *c = &tally->counts;
    const ll_pair_counts *p = &tally->pairs;
    tally->counts.squared_bit_errors = ll_json_get_real(r, json, "squared_bit_errors", 0, MAX_REAL);
    tally->pairs.bit_error_products = ll_json_get_real(r, json, "bit_error_products", 0, MAX_REAL);
    (void)ll_json_require(r, c->frames >= 1 && c->frames <= MAX_FRAMES, "frames");
    (void)ll_json_require(r,
                          c->frame_errors <= ll_smaller(c->frames, c->bit_errors) &&
                              !c->frame_errors == !c->bit_errors,
                          "frame_errors");
    (void)ll_json_require(r, c->worst_frame <= c->bit_errors, "worst_frame");
    /* Pairs may hold more lost frames than the counts do, if a plugin changed between two runs. */
    (void)ll_json_require(r,
                          p->frames <= c->frames && p->lost_alone + p->lost_by_both <= p->frames &&
                              p->lost_alone + p->lost_by_both + p->lost_by_baseline_alone <=
                                  p->frames,
                          "paired_frames");
    const size_t n_kept = ll_smaller(c->frame_errors, LL_MAX_FAILED_FRAMES);
    const json_t *failed = ll_json_get_list(r, json, "failed_frames", n_kept, n_kept);
    for (size_t i = 0; i < json_array_size(failed); i++) {
        tally->failed[tally->n_failed++] =
            ll_json_get_count(r, json_array_get(failed, i), "failed_frames",
                              i ? tally->failed[i - 1] + 1 : 0, MAX_FRAMES);
    }
}

static void read_ranges(ll_json_reader *r, const json_t *json, ll_variant_total *total) {
    const json_t *list = ll_json_get_list(r, json, "ranges", 1, LL_MAX_SHARDS);
    uint64_t frames = 0;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *item = json_array_get(list, i);
        ll_shard shard = {.count = (uint32_t)ll_json_get_count(r, item, "of", 1, LL_MAX_SHARDS)};
        shard.number = (uint32_t)ll_json_get_count(r, item, "shard", 1, shard.count);
        const ll_frame_range range = {
            shard, ll_frames_below(shard, ll_json_get_count(r, item, "below", 1, MAX_FRAMES))};
        (void)ll_json_require(r, range.n_frames > 0, "below");
        frames += range.n_frames;
        LL_APPEND(r->arena, ll_frame_range, total->ranges, total->n_ranges, range);
    }
    (void)ll_json_require(r, frames == total->tally.counts.frames, "ranges");
}

static void read_checkpoint(ll_json_reader *r, const json_t *json, ll_checkpoint *checkpoint) {
    const char *hex = ll_json_get_text(r, json, "state");
    size_t n_bytes = BASE16_DECODE_LENGTH(strlen(hex));
    uint8_t *state = LL_NEW(r->arena, uint8_t, n_bytes);
    struct base16_decode_ctx decoder;
    base16_decode_init(&decoder);
    const bool is_hex = base16_decode_update(&decoder, &n_bytes, state, strlen(hex), hex) &&
                        base16_decode_final(&decoder);
    n_bytes = ll_json_require(r, is_hex, "state") ? n_bytes : 0;
    checkpoint->file_bytes = ll_json_get_count(r, json, "file_bytes", 0, INT64_MAX);
    checkpoint->file_names_point = ll_json_get_flag(r, json, "file_names_point");
    const char *hash =
        ll_json_lacks(json, "file_hash") ? "" : ll_json_get_text(r, json, "file_hash");
    (void)snprintf(checkpoint->file_hash.hex, sizeof checkpoint->file_hash.hex, "%s", hash);
    checkpoint->state_bytes = n_bytes;
    checkpoint->state = state;
}

static void read_total(ll_json_reader *r, const json_t *json, ll_totals *totals,
                       ll_point_totals *point, size_t v) {
    const ll_variant *variant = &totals->experiment->variants[v];
    const json_t *sums =
        ll_json_get_list(r, json, "sums", variant->record_width, variant->record_width);
    if (!sums) { /* so the heading alone cannot ask for much memory */
        return;
    }
    ll_variant_total *total = ll_totals_open_variant(totals, point, v);
    for (size_t i = 0; i < variant->record_width; i++) {
        total->tally.sums[i] = ll_json_get_integer(r, json_array_get(sums, i), "sums");
    }
    read_tally(r, json, &total->tally);
    read_ranges(r, json, total);
    total->seconds = ll_json_get_real(r, json, "seconds", 0, MAX_REAL);
    total->finished = ll_json_get_flag(r, json, "finished");
    const json_t *checkpoints = ll_json_get_list(r, json, "bookmarks", 0, variant->n_nodes);
    for (size_t i = 0; i < json_array_size(checkpoints); i++) {
        const json_t *item = json_array_get(checkpoints, i);
        ll_checkpoint *checkpoint =
            &total->checkpoints[ll_json_get_count(r, item, "stage", 0, variant->n_nodes - 1)];
        checkpoint->frames = total->tally.counts.frames;
        read_checkpoint(r, item, checkpoint);
    }
}

static void read_point(ll_json_reader *r, const json_t *json, ll_totals *totals) {
    const size_t n_variants = totals->experiment->description.n_links;
    const size_t n_nodes = totals->experiment->n_nodes;
    const json_t *results = ll_json_get_list(r, json, "results", n_variants, n_variants);
    const json_t *frames = ll_json_get_list(r, json, "node_frames", n_nodes, n_nodes);
    const json_t *seconds = ll_json_get_list(r, json, "node_seconds", n_nodes, n_nodes);
    const size_t n_before = totals->n_points;
    ll_point_totals *point = ll_totals_at(totals, ll_db_from_json(r, json_object_get(json, "db")));
    (void)ll_json_require(r, point == &totals->points[n_before], "db");
    for (size_t v = 0; !r->fault && v < n_variants; v++) {
        if (!json_is_null(json_array_get(results, v))) {
            read_total(r, json_array_get(results, v), totals, point, v);
        }
    }
    for (size_t i = 0; !r->fault && point->timings && i < n_nodes; i++) {
        point->timings[i] = (ll_timing){
            ll_json_get_count(r, json_array_get(frames, i), "node_frames", 0, INT64_MAX),
            ll_json_get_real(r, json_array_get(seconds, i), "node_seconds", 0, MAX_REAL)};
    }
}

void ll_points_from_json(ll_json_reader *reader, const json_t *root, ll_totals *totals) {
    const json_t *points = ll_json_get_list(reader, root, "points", 0, SIZE_MAX);
    for (size_t p = 0; !reader->fault && p < json_array_size(points); p++) {
        read_point(reader, json_array_get(points, p), totals);
    }
}
