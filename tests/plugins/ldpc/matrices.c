/* The encoder on any matrix, against dense linear algebra, and the constructions. */
#include "core/support/files.h"
#include "plugins/ldpc/support.h"

/* Of the columns from `first` on, by Gaussian elimination. */
static size_t rank_from(dense_matrix h, size_t first) {
    const dense_matrix copy = zero_matrix(h.n_rows, h.n_columns);
    memcpy(copy.entries, h.entries, h.n_rows * h.n_columns);
    size_t rank = 0;
    for (size_t row = 0; row < h.n_rows; row++) {
        const uint8_t *own = entry_of(copy, row, 0);
        const uint8_t *pivot = memchr(own + first, 1, h.n_columns - first);
        rank += pivot != NULL;
        for (size_t later = row + 1; pivot && later < h.n_rows; later++) {
            uint8_t *other = entry_of(copy, later, 0);
            for (size_t column = other[pivot - own] ? 0 : h.n_columns; column < h.n_columns;
                 column++) {
                other[column] ^= own[column];
            }
        }
    }
    return rank;
}

/* The shortest way from a row to one of its columns, but not by their own edge; by relaxation. */
static size_t detour(dense_matrix h, size_t from, size_t to) {
    size_t *distances = test_memory(h.n_rows + h.n_columns, sizeof *distances);
    distances[from] = 1; /* 0 is not reached */
    for (size_t d = 1; d < h.n_rows + h.n_columns; d++) {
        for (size_t i = 0; i < h.n_rows * h.n_columns; i++) {
            size_t *row = &distances[i / h.n_columns];
            size_t *column = &distances[h.n_rows + i % h.n_columns];
            if (h.entries[i] && i != from * h.n_columns + to && *row + *column == d &&
                !(*row && *column)) {
                *(*row ? column : row) = d + 1;
            }
        }
    }
    return distances[h.n_rows + to];
}

static const char *girth_of(dense_matrix h) {
    size_t girth = SIZE_MAX;
    for (size_t i = 0; i < h.n_rows * h.n_columns; i++) {
        const size_t cycle = h.entries[i] ? detour(h, i / h.n_columns, i % h.n_columns) : 0;
        girth = cycle > 0 && cycle < girth ? cycle : girth;
    }
    return girth == SIZE_MAX ? "no cycles;" : text_of("girth %zu;", girth);
}

static dense_matrix random_matrix(size_t n_rows, size_t n_columns, size_t most_per_column) {
    const dense_matrix h = zero_matrix(n_rows, n_columns);
    for (size_t column = 0; column < n_columns; column++) {
        for (size_t n_ones = random_below(most_per_column + 1); n_ones > 0; n_ones--) {
            *entry_of(h, random_below(n_rows), column) = 1;
        }
    }
    h.entries[0] = 1;
    return h;
}

static void make_rows_redundant(dense_matrix h, size_t count) {
    for (; count > 0; count--) {
        uint8_t *row = entry_of(h, 1 + random_below(h.n_rows - 1), 0);
        const uint8_t *a = entry_of(h, random_below(h.n_rows), 0);
        const uint8_t *b = entry_of(h, random_below(h.n_rows), 0);
        for (size_t column = 0; column < h.n_columns; column++) {
            row[column] = a[column] ^ b[column];
        }
    }
}

START_TEST(any_matrix_is_encoded_with_the_data_first_where_it_can_be) {
    size_t n_with_data_first = 0;
    for (size_t trial = 0; trial < 24; trial++) {
        /* The dense ones leave a gap of several times 64 rows. */
        const size_t n_rows = 2 + random_below(trial % 3 ? 30 : 250);
        const dense_matrix h =
            random_matrix(n_rows, n_rows + 1 + random_below(60), trial % 2 ? 3 * n_rows : 5);
        for (size_t row = 0; trial % 5 < 2 && row < n_rows; row++) { /* a triangle at the end */
            uint8_t *diagonal = entry_of(h, row, h.n_columns - n_rows + row);
            memset(diagonal, 0, n_rows - row);
            *diagonal = 1;
        }
        make_rows_redundant(h, trial % 4 < 2 ? 0 : n_rows / 3);
        const size_t rank = rank_from(h, 0);
        const size_t n_bits = h.n_columns - rank;
        const char *matrix = matrix_as_alist(h);
        assert_encodes_code_words(n_bits, matrix);
        const bool can_be_first = rank_from(h, n_bits) == rank;
        n_with_data_first += can_be_first;
        ck_assert_int_eq(offer_of(n_bits, matrix)->data_columns[n_bits - 1] == n_bits - 1,
                         can_be_first);
        assert_refused_with(link_to_wire(n_bits + 1, matrix),
                            text_of("takes %zu data bits, not %zu: it has %zu columns and rank %zu",
                                    n_bits, n_bits + 1, h.n_columns, rank));
    }
    ck_assert(n_with_data_first > 2 && n_with_data_first < 22);
}
END_TEST

START_TEST(the_girth_is_the_shortest_detour_round_any_edge) {
    for (size_t trial = 0; trial < 40; trial++) {
        const dense_matrix h = zero_matrix(20, 21);
        for (size_t n_ones = 36 + trial / 2; n_ones > 0; n_ones--) {
            *entry_of(h, random_below(h.n_rows), random_below(h.n_columns)) = 1;
        }
        const size_t rank = rank_from(h, 0);
        const char *notes =
            notes_on(link_to_wire(h.n_columns - rank, matrix_as_alist(h)), "encoder");
        assert_contains(notes, girth_of(h));
        assert_contains(notes, text_of("rank %zu;", rank));
    }
}
END_TEST

/* Tanner, Sridhara and Fuja's (155, 64) code has two redundant rows, and girth 8. */
START_TEST(tanners_code_has_its_rank_degrees_and_girth) {
    const char *matrix = matrix_of_text("5 3 31\n1 2 4 8 16\n5 10 20 9 18\n25 19 7 14 28\n");
    assert_contains(
        notes_on(link_to_wire(64, matrix), "encoder"),
        "93 rows, 155 columns, 465 ones, rank 91; column degrees 3; row degrees 5; girth 8;");
    assert_encodes_code_words(64, matrix);
}
END_TEST

START_TEST(constructions_have_their_degrees) {
    static const struct {
        size_t n_bits;
        const char *encoder, *notes;
    } cases[] = {
        {252, "degrees: [3, 6], length: 504, construction: random",
         "column degrees 3; row degrees 6;"},
        {100, "degrees: [4, 8], length: 200, construction: random", "which are sent as 0: 1;"},
        {6, "degrees: [5], length: 12, construction: random", "column degrees 5; row degrees 10;"},
        {200, "degrees: [[2, 0.5], [8, 0.2], [3, 0.3]], length: 300, construction: random",
         "column degrees 2 (x150), 3 (x90), 8 (x60); row degrees 10 (x50), 11 (x50);"},
        {200, "degrees: [[2, 0.5], [8, 0.2], [3, 0.3]], length: 300",
         "column degrees 2 (x150), 3 (x90), 8 (x60);"},
        {2, "degrees: [3], length: 5", "row degrees 5;"},
        {252, "degrees: [3, 6], length: 504, construction: peg", "girth 8;"}}; /* as Hu's own */
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_contains(notes_on(link_to_wire(cases[i].n_bits, cases[i].encoder), "encoder"),
                        cases[i].notes);
        assert_encodes_code_words(cases[i].n_bits, cases[i].encoder);
    }
}
END_TEST

START_TEST(a_construction_follows_from_its_stream) {
    const char *encoder =
        text_of("degrees: [3, 6], length: 96, construction: %s", _i ? "peg" : "random");
    const uint32_t checksum = checksum_of(offer_of(48, encoder));
    ck_assert_uint_eq(checksum_of(offer_of(48, encoder)), checksum);
    ck_assert_uint_ne(checksum_of(offer_of(48, text_of("%s, stream: 1", encoder))), checksum);
}
END_TEST

/* Too long to keep the data first, and with a gap of about a thousand rows. */
START_TEST(a_long_random_code_is_encoded) {
    assert_encodes_code_words(32400, "degrees: [3, 6], length: 64800, construction: random");
}
END_TEST

SUITE(matrices) {
    tcase_add_test(quick, any_matrix_is_encoded_with_the_data_first_where_it_can_be);
    tcase_add_test(quick, the_girth_is_the_shortest_detour_round_any_edge);
    tcase_add_test(quick, tanners_code_has_its_rank_degrees_and_girth);
    tcase_add_test(quick, constructions_have_their_degrees);
    tcase_add_loop_test(quick, a_construction_follows_from_its_stream, 0, 2);
    tcase_add_test(long_runs, a_long_random_code_is_encoded);
}
