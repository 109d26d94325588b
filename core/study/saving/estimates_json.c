/* The sums of "linkloom rare" as JSON, and back. docs/rare.md gives the format. */
#include "study/saving/saving.h"

#define MAX_REAL 1e100

/* Members that are written and read alike. */
typedef struct field {
    const char *key;
    size_t offset;
    bool is_real; /* else a uint64_t */
} field;

#define POINT(key, member, is_real)                                                                \
    { key, offsetof(ll_point_sums, member), is_real }
static const field point_fields[] = {POINT("populations", n_populations, false),
                                     POINT("decoded_frames", frames, false),
                                     POINT("frames", counts.frames, false),
                                     POINT("frame_errors", counts.frame_errors, false),
                                     POINT("bit_errors", counts.bit_errors, false),
                                     POINT("worst_frame", counts.worst_frame, false),
                                     POINT("squared_bit_errors", counts.squared_bit_errors, true),
                                     POINT("foot_frames", start_frames, false),
                                     POINT("climb_db", climb_db, true),
                                     POINT("fer_sum", fer.sum, true),
                                     POINT("fer_family_squares", fer.family_squares, true),
                                     POINT("fer_population_squares", fer.population_squares, true),
                                     POINT("fer_largest_family", fer.largest, true),
                                     POINT("ber_sum", ber.sum, true),
                                     POINT("ber_family_squares", ber.family_squares, true),
                                     POINT("ber_population_squares", ber.population_squares, true),
                                     POINT("ber_largest_family", ber.largest, true),
                                     POINT("cut_short", cut_short, true),
                                     POINT("too_fine", too_fine, true),
                                     POINT("hardy_before", settling.before, true),
                                     POINT("hardy_after", settling.after, true),
                                     POINT("hardy_squared_changes", settling.squared_changes, true),
                                     {NULL, 0, false}};

#define PATTERN(key, member, is_real)                                                              \
    { key, offsetof(ll_pattern_sums, member), is_real }
static const field pattern_fields[] = {PATTERN("fer_sum", sum, true),
                                       PATTERN("bit_error_sum", bit_errors, true),
                                       PATTERN("populations", n_populations, false),
                                       PATTERN("last_population", last_population, false),
                                       PATTERN("example", example_number, false),
                                       {NULL, 0, false}};

/* ---- Writing ---- */

static json_t *fields_to_json(const field *fields, const void *sums) {
    json_t *json = json_object();
    for (const field *f = fields; f->key; f++) {
        const void *member = (const char *)sums + f->offset;
        ll_json_put(json, f->key,
                    f->is_real ? ll_json_real(*(const double *)member)
                               : ll_json_count(*(const uint64_t *)member));
    }
    return json;
}

static json_t *pattern_to_json(const ll_pattern_sums *pattern) {
    const ll_specimen *example = &pattern->example;
    json_t *json = fields_to_json(pattern_fields, pattern);
    ll_json_put(json, "weight", ll_json_count(example->weight));
    ll_json_put(json, "failed_checks",
                example->failed_checks < 0 ? json_null() : json_integer(example->failed_checks));
    ll_json_put(json, "bit_errors", ll_json_count(example->bit_errors));
    json_t *positions = ll_json_put(json, "positions", json_array());
    for (size_t i = 0; i < example->n_positions; i++) {
        ll_json_add(positions, ll_json_count(example->positions[i]));
    }
    json_t *hashes = ll_json_put(json, "hashes", json_array());
    for (size_t i = 0; i < pattern->n_distinct; i++) {
        ll_json_add(hashes, ll_json_count(pattern->hashes[i]));
    }
    return json;
}

static json_t *variant_to_json(const ll_rare_variant *variant, size_t n_points) {
    json_t *json = json_object();
    ll_json_put(json, "finished", json_boolean(variant->finished));
    ll_json_put(json, "loses_nothing", json_boolean(variant->loses_nothing));
    ll_json_put(json, "seconds", ll_json_real(variant->seconds));
    json_t *points = ll_json_put(json, "points", json_array());
    for (const ll_rare_point *point = variant->points; point < variant->points + n_points;
         point++) {
        json_t *item = ll_json_add(points, fields_to_json(point_fields, &point->sums));
        json_t *patterns = ll_json_put(item, "patterns", json_array());
        for (size_t i = 0; i < point->n_patterns; i++) {
            ll_json_add(patterns, pattern_to_json(&point->patterns[i]));
        }
    }
    return json;
}

void ll_estimates_to_json(json_t *root, const ll_rare_totals *totals) {
    json_t *shards = ll_json_put(root, "shards", json_array());
    for (size_t i = 0; i < totals->n_shards; i++) {
        json_t *shard = ll_json_add(shards, json_object());
        ll_json_put(shard, "shard", ll_json_count(totals->shards[i].number));
        ll_json_put(shard, "of", ll_json_count(totals->shards[i].count));
    }
    json_t *variants = ll_json_put(root, "estimates", json_array());
    for (size_t v = 0; v < totals->experiment->description.n_links; v++) {
        ll_json_add(variants,
                    variant_to_json(&totals->variants[v], ll_n_points(totals->experiment, v)));
    }
}

/* ---- Reading ---- */

static void read_fields(ll_json_reader *r, const json_t *json, const field *fields, void *sums) {
    for (const field *f = fields; f->key; f++) {
        void *member = (char *)sums + f->offset;
        if (f->is_real) {
            *(double *)member = ll_json_get_real(r, json, f->key, 0, MAX_REAL);
        } else {
            *(uint64_t *)member = ll_json_get_count(r, json, f->key, 0, INT64_MAX);
        }
    }
}

static void read_pattern(ll_json_reader *r, const json_t *json, ll_pattern_sums *pattern) {
    const json_t *positions = ll_json_get_list(r, json, "positions", 0, LL_MAX_POSITIONS);
    const json_t *hashes = ll_json_get_list(r, json, "hashes", 1, LL_MAX_DISTINCT);
    ll_specimen *example = &pattern->example;
    read_fields(r, json, pattern_fields, pattern);
    example->weight = (uint32_t)ll_json_get_count(r, json, "weight", 0, UINT32_MAX);
    example->bit_errors = (uint32_t)ll_json_get_count(r, json, "bit_errors", 0, UINT32_MAX);
    example->failed_checks =
        ll_json_lacks(json, "failed_checks")
            ? -1
            : (int32_t)ll_json_get_count(r, json, "failed_checks", 0, INT32_MAX);
    example->n_positions = (uint32_t)json_array_size(positions);
    for (size_t i = 0; i < example->n_positions; i++) {
        example->positions[i] = (uint32_t)ll_json_get_count(r, json_array_get(positions, i),
                                                            "positions", 0, UINT32_MAX);
    }
    pattern->n_distinct = json_array_size(hashes);
    for (size_t i = 0; i < pattern->n_distinct; i++) {
        pattern->hashes[i] =
            ll_json_get_count(r, json_array_get(hashes, i), "hashes", 0, INT64_MAX);
    }
}

static bool is_at_most(double a, double b) {
    return a <= b * (1 + 1e-9); /* sums are rounded */
}

static bool could_be_sums(const ll_family_sums *sums, const ll_point_sums *point) {
    const double squared = sums->sum * sums->sum;
    return (point->start_frames || sums->sum == 0) && is_at_most(sums->largest, sums->sum) &&
           is_at_most(sums->largest * sums->largest, sums->family_squares) &&
           is_at_most(sums->family_squares, sums->largest * sums->sum) &&
           is_at_most(sums->family_squares, sums->population_squares) &&
           is_at_most(sums->population_squares, squared) &&
           is_at_most(squared, sums->population_squares * (double)point->n_populations);
}

static void check_point(ll_json_reader *r, const ll_point_sums *sums, size_t n_bits) {
    const ll_error_counts *counts = &sums->counts;
    (void)ll_json_require(r, counts->frames <= sums->frames, "decoded_frames");
    (void)ll_json_require(r,
                          counts->frame_errors <= ll_smaller(counts->frames, counts->bit_errors) &&
                              counts->bit_errors <= ll_size_product(counts->frame_errors, n_bits),
                          "frame_errors");
    (void)ll_json_require(r, could_be_sums(&sums->fer, sums), "fer_sum");
    (void)ll_json_require(r,
                          could_be_sums(&sums->ber, sums) &&
                              is_at_most(sums->ber.sum, sums->fer.sum) &&
                              is_at_most(sums->fer.sum, sums->ber.sum * (double)n_bits),
                          "ber_sum");
}

static void read_point(ll_json_reader *r, const json_t *json, ll_arena *arena,
                       ll_rare_point *point) {
    const json_t *patterns = ll_json_get_list(r, json, "patterns", 0, LL_MAX_PATTERNS);
    double pattern_sum = 0;
    read_fields(r, json, point_fields, &point->sums);
    for (size_t i = 0; i < json_array_size(patterns); i++) {
        ll_pattern_sums pattern = {0};
        read_pattern(r, json_array_get(patterns, i), &pattern);
        LL_APPEND(arena, ll_pattern_sums, point->patterns, point->n_patterns, pattern);
        pattern_sum += pattern.sum;
    }
    (void)ll_json_require(r, is_at_most(pattern_sum, point->sums.fer.sum), "patterns");
}

static void read_variant(ll_json_reader *r, const json_t *json, ll_rare_totals *totals, size_t v) {
    const ll_variant_info *info = &totals->experiment->description.links[v].info;
    const json_t *points = ll_json_get_list(r, json, "points", info->n_points, info->n_points);
    ll_rare_variant *variant = &totals->variants[v];
    variant->finished = ll_json_get_flag(r, json, "finished");
    variant->loses_nothing = ll_json_get_flag(r, json, "loses_nothing");
    variant->seconds = ll_json_get_real(r, json, "seconds", 0, MAX_REAL);
    for (size_t p = 0; !r->fault && p < info->n_points; p++) {
        const ll_point_sums *sums = &variant->points[p].sums;
        read_point(r, json_array_get(points, p), &totals->arena, &variant->points[p]);
        check_point(r, sums, info->n_bits);
        (void)ll_json_require(r, sums->n_populations == variant->points[0].sums.n_populations,
                              "populations");
    }
    (void)ll_json_require(
        r, info->n_points && !variant->points[0].sums.n_populations == !ll_rare_frames(totals, v),
        "decoded_frames");
}

void ll_estimates_from_json(ll_json_reader *reader, const json_t *root, ll_rare_totals *totals) {
    const size_t n_variants = totals->experiment->description.n_links;
    const json_t *shards = ll_json_get_list(reader, root, "shards", 1, LL_MAX_SHARDS);
    const json_t *variants = ll_json_get_list(reader, root, "estimates", n_variants, n_variants);
    for (size_t i = 0; i < json_array_size(shards); i++) {
        const json_t *item = json_array_get(shards, i);
        const uint64_t count = ll_json_get_count(reader, item, "of", 1, LL_MAX_SHARDS);
        const ll_shard shard = {(uint32_t)ll_json_get_count(reader, item, "shard", 1, count),
                                (uint32_t)count};
        LL_APPEND(&totals->arena, ll_shard, totals->shards, totals->n_shards, shard);
    }
    for (size_t v = 0; !reader->fault && v < n_variants; v++) {
        read_variant(reader, json_array_get(variants, v), totals, v);
    }
}
