/* The codes of NR and Wi-Fi. The checksums are of matrices that were expanded apart from linkloom,
 * from tables on which several other implementations agree. The code words agree with srsRAN's. */
#include "core/support/files.h"
#include "plugins/ldpc/support.h"

static const struct {
    size_t n_bits;
    const char *parameters, *data, *last_bits; /* in hex */
} nr_words[] = {
    {66, "length: 100, graph: 1, rv: 0", "5f0a8ea50e59b0e04", "c2a3a943966c38122bcad4ca9"},
    {20, "length: 100, graph: 2, rv: 0", "26aa9", "aa92a28d8b192d9cae51123f0"},
    {193, "length: 386, graph: 2, rv: 0", "ff04acffa423423d7b046a210e413fb9479395f757e9357d0",
     "a3289c222c9126ad0c12d84686900bb1d1f8fd54"},
    {56, "length: 96, graph: 2, rv: 1", "1d3f35dd57ba1b", "b7fac957e05598a6c997f735"},
    {72, "length: 96, graph: 2, rv: 2", "d85b5fadf610f70fb7", "da61762546ed54124f0fb225"},
    {88, "length: 96, graph: 2, rv: 3", "24eba33e6b54310f62cb81", "45e247422922995842c298a1"}};

static uint8_t bit_of_hex(const char *hex, size_t i) {
    const int digit = hex[i / 4] <= '9' ? hex[i / 4] - '0' : hex[i / 4] - 'a' + 10;
    return digit >> (3 - i % 4) & 1;
}

START_TEST(nr_sends_the_bits_that_other_encoders_do) {
    uint8_t *data = test_memory(nr_words[_i].n_bits, 1);
    for (size_t i = 0; i < nr_words[_i].n_bits; i++) {
        data[i] = bit_of_hex(nr_words[_i].data, i);
    }
    size_t length = 0;
    const uint8_t *word = encode_frames(
        link_to_wire(nr_words[_i].n_bits, text_of("standard: nr, %s", nr_words[_i].parameters)),
        data, 1, &length);
    const size_t first = 4 * ((length + 3) / 4 - strlen(nr_words[_i].last_bits));
    for (size_t i = first; i < length; i++) {
        ck_assert_uint_eq(word[i], bit_of_hex(nr_words[_i].last_bits, i - first));
    }
}
END_TEST

START_TEST(nr_has_both_graphs_for_every_lifting_set) {
    static const size_t liftings[] = {256, 384, 320, 224, 288, 352, 208, 240};
    static const uint32_t checksums[2][8] = {{0x1b3a7400, 0x6b29de80, 0x8ad65940, 0xb1a48fc0,
                                              0x11c440e0, 0xf2b273a0, 0x6edbc8d0, 0xde2caf20},
                                             {0x33737580, 0x9fbbea40, 0x4576aa60, 0x6931b7f0,
                                              0x79df86f0, 0xe8e5b270, 0x0c1503b8, 0x951470e8}};
    for (size_t set = 0; set < LL_COUNT(liftings); set++) {
        const size_t z = liftings[set];
        const ll_parity_check *code =
            offer_of((_i == 1 ? 22 : 10) * z,
                     text_of("standard: nr, graph: %d, length: %zu", _i, (_i == 1 ? 66 : 50) * z));
        ck_assert_uint_eq(code->lifting, z);
        ck_assert_uint_eq(checksum_of(code), checksums[_i - 1][set]);
    }
}
END_TEST

/* Table 5.4.2.1-2, after the two columns that are never sent. */
START_TEST(each_redundancy_version_starts_at_its_place) {
    static const size_t starts[2][4] = {{0, 17, 33, 56}, {0, 13, 25, 43}};
    for (size_t i = 0; i < 8; i++) {
        const ll_parity_check *code = offer_of(
            880, text_of("standard: nr, length: 900, graph: %zu, rv: %zu", i / 4 + 1, i % 4));
        ck_assert_uint_eq(code->sent[0], (2 + starts[i / 4][i % 4]) * code->lifting);
    }
}
END_TEST

START_TEST(nr_chooses_graph_and_lifting_at_the_standards_borders) {
    static const struct {
        size_t n_bits, length;
        const char *choice;
    } borders[] = {{292, 300, "graph 2, lifting 40,"},
                   {293, 300, "graph 1, lifting 14,"},
                   {670, 1000, "graph 2,"},
                   {671, 1000, "graph 1,"},
                   {3824, 6000, "graph 2,"},
                   {3825, 6000, "graph 1,"},
                   {3840, 15360, "graph 2, lifting 384, 0 fillers"},
                   {3840, 15359, "graph 1,"},
                   {3841, 20000, "graph 1,"},
                   {192, 999, "lifting 32,"},
                   {193, 999, "lifting 26,"},
                   {560, 999, "lifting 72,"},
                   {561, 999, "lifting 64,"},
                   {640, 999, "lifting 72, 80 fillers"},
                   {650, 999, "lifting 72,"},
                   {1, 9, "lifting 2, 19 fillers"}};
    for (size_t i = 0; i < LL_COUNT(borders); i++) {
        const char *encoder = text_of("standard: nr, length: %zu", borders[i].length);
        assert_contains(notes_on(link_to_wire(borders[i].n_bits, encoder), "encoder"),
                        borders[i].choice);
    }
}
END_TEST

START_TEST(wifi_has_its_twelve_codes_with_the_data_first) {
    static const uint32_t checksums[] = {0x13006d6c, 0xc0cdb6e8, 0xdf29ce64, 0xa61e2e5e,
                                         0xf8748f54, 0xfaabd716, 0x623a4ae2, 0x126439fd,
                                         0xf52f3279, 0x3e54e0ca, 0x7bb1e888, 0x1918ad71};
    static const size_t twelfths[] = {6, 8, 9, 10};
    for (size_t i = 0; i < LL_COUNT(checksums); i++) {
        const size_t length = 648 * (i / 4 + 1);
        const size_t n_bits = length / 12 * twelfths[i % 4];
        const char *encoder = text_of("standard: wifi, length: %zu", length);
        const ll_parity_check *code = offer_of(n_bits, encoder);
        ck_assert_uint_eq(checksum_of(code), checksums[i]);
        ck_assert_uint_eq(code->data_columns[n_bits - 1], n_bits - 1);
        assert_encodes_code_words(n_bits, encoder);
        assert_contains(notes_on(link_to_wire(n_bits, encoder), "encoder"),
                        i == 2 || i == 5 || i == 9 ? "girth 4;" : "girth 6;");
    }
}
END_TEST

static const struct {
    size_t n_bits;
    const char *encoder, *words;
} refusals[] = {{100, "length: 200", "it needs a standard, a matrix or degrees"},
                {100, "standard: nr", "needs a length"},
                {8449, "standard: nr, length: 20000", "at most 8448"},
                {3841, "standard: nr, length: 20000, graph: 2", "at most 3840"},
                {100, "standard: nr, length: 200, degrees: [3, 6]",
                 "\"degrees\" does not go with \"standard: nr\""},
                {540, "standard: wifi, length: 648, rv: 1", "\"rv\" does not go with"},
                {540, "standard: wifi, length: 650", "648, 1296 and 1944"},
                {540, "standard: wifi, length: 2592", "648, 1296 and 1944"},
                {500, "standard: wifi, length: 648", "324, 432, 486 or 540 bits"},
                {100, "degrees: [3, 6], length: 100", "no room for parity bits"},
                {100, "degrees: [3, 6], length: 240",
                 "takes 120 data bits, not 100\nfor 100 bits use length 200"},
                {100, "degrees: [6, 3], length: 200", "above the column degree"},
                {100, "degrees: [2, 3, 8], length: 200", "come in pairs"},
                {100, "degrees: [[2.5, 1]], length: 200", "the degree 2.5"},
                {100, "degrees: [3], length: 102", "from 1 to 2"},
                {100, "degrees: [[2, 0.5], [3, 0.3]], length: 200", "add up to 0.8"}};

START_TEST(what_does_not_fit_is_refused_with_what_does) {
    assert_refused_with(link_to_wire(refusals[_i].n_bits, refusals[_i].encoder),
                        refusals[_i].words);
}
END_TEST

START_TEST(a_rate_above_one_gets_a_warning) {
    assert_contains(warnings_on(link_to_wire(100, "standard: nr, length: 99")), "no decoder can");
    ck_assert_str_eq(warnings_on(link_to_wire(100, "standard: nr, length: 100")), "");
}
END_TEST

SUITE(standards) {
    tcase_add_loop_test(quick, nr_sends_the_bits_that_other_encoders_do, 0, LL_COUNT(nr_words));
    tcase_add_loop_test(quick, nr_has_both_graphs_for_every_lifting_set, 1, 3);
    tcase_add_test(quick, each_redundancy_version_starts_at_its_place);
    tcase_add_test(quick, nr_chooses_graph_and_lifting_at_the_standards_borders);
    tcase_add_test(quick, wifi_has_its_twelve_codes_with_the_data_first);
    tcase_add_loop_test(quick, what_does_not_fit_is_refused_with_what_does, 0, LL_COUNT(refusals));
    tcase_add_test(quick, a_rate_above_one_gets_a_warning);
}
