#include "core/support/toys.h"
#include "host/pipeline/pipeline.h"

static ll_arena arena;
static ll_error error;

static const ll_value *checked(const ll_parameter *parameter, const char *yaml) {
    const ll_reading reading = {&arena, test_context(), "folder/test.yaml", &error, NULL};
    const ll_node *node = ll_yaml_read(&arena, yaml, strlen(yaml), "test.yaml", true, &error);
    ck_assert_msg(node, "%s", error.cause);
    const ll_checked *result = ll_check_value(&reading, parameter, node, LL_NOWHERE);
    return result ? &result->value : NULL;
}

static const ll_parameter matrix = {.name = "taps", .type = LL_OCTAL, .flags = LL_MATRIX};

START_TEST(a_matrix_has_rows_however_it_is_written) {
    static const struct {
        const char *yaml, *text;
        size_t n_rows, n_columns;
    } cases[] = {
        {"17", "17", 1, 1},
        {"[[17]]", "17", 1, 1},
        {"[15, 17]", "[15, 17]", 1, 2},
        {"[[15, 17]]", "[15, 17]", 1, 2},
        {"[[15], [17]]", "[[15], [17]]", 2, 1},
        {"- [1, 2, 3]\n- [4, 5, 17]", "[[1, 2, 3], [4, 5, 17]]", 2, 3},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_value *value = checked(&matrix, cases[i].yaml);
        ck_assert_uint_eq(value->n_items, cases[i].n_rows);
        const ll_value *row = value->items[value->n_items - 1];
        ck_assert_uint_eq(row->n_items, cases[i].n_columns);
        ck_assert_int_eq(row->items[row->n_items - 1]->integer, 15);
        ck_assert_str_eq(ll_value_text(&arena, value), cases[i].text);
    }
}
END_TEST

START_TEST(a_ragged_matrix_is_refused_at_its_row) {
    ck_assert_ptr_null(checked(&matrix, "- [1, 2]\n- [3, 4]\n- [5]"));
    ck_assert_str_eq(error.cause, "row 3 of taps has length 1, and row 1 has length 2");
    ck_assert_uint_eq(error.line, 3);
    ck_assert_uint_eq(error.column, 3);
    ck_assert_ptr_null(checked(&matrix, "[1, [2, 3]]"));
    ck_assert_ptr_null(checked(&matrix, "[[]]"));
    ck_assert_ptr_null(checked(&matrix, "[[[1]]]"));
    ck_assert_ptr_nonnull(strstr(error.hint, "a list of equally long such lists"));
}
END_TEST

static const char *const colours[] = {"red", "green", NULL};

START_TEST(values_are_read_as_people_write_them) {
    static const struct {
        ll_type type;
        const char *yaml, *text; /* NULL if it is refused */
    } cases[] = {
        {LL_INTEGER, "1e6", "1000000"},
        {LL_INTEGER, "1_000", "1000"},
        {LL_INTEGER, "010", "10"},
        {LL_INTEGER, "1.5", NULL},
        {LL_INTEGER, "1e19", NULL},
        {LL_INTEGER, "1,000", NULL},
        {LL_REAL, "+.75", "0.75"},
        {LL_REAL, "nan", NULL},
        {LL_REAL, "3 dB", NULL},
        {LL_REAL, "", NULL},
        {LL_REAL, "[1]", NULL},
        {LL_OCTAL, "13", "13"},
        {LL_OCTAL, "013", "13"},
        {LL_OCTAL, "'13'", "13"},
        {LL_OCTAL, "0o13", "13"},
        {LL_OCTAL, "19", NULL},
        {LL_BOOLEAN, "Yes", "true"},
        {LL_BOOLEAN, "off", "false"},
        {LL_BOOLEAN, "maybe", NULL},
        {LL_CHOICE, "GREEN", "green"},
        {LL_CHOICE, "blue", NULL},
        {LL_PATH, "a.txt", "\"folder/a.txt\""},
        {LL_PATH, "/a.txt", "\"/a.txt\""},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        const ll_parameter parameter = {.name = "x", .type = cases[i].type, .choices = colours};
        const ll_value *value = checked(&parameter, cases[i].yaml);
        ck_assert_pstr_eq(value ? ll_value_text(&arena, value) : NULL, cases[i].text);
    }
}
END_TEST

START_TEST(a_range_includes_its_ends_and_holds_for_each_item) {
    const ll_parameter list = {.name = "x", .flags = LL_LIST, .min = 1, .max = 8};
    ck_assert_uint_eq(checked(&list, "[1, 8]")->n_items, 2);
    ck_assert_uint_eq(checked(&list, "4")->n_items, 1);
    ck_assert_ptr_null(checked(&list, "[1, 9]"));
    ck_assert_uint_eq(error.column, 5);
    ck_assert_str_eq(error.hint, "it takes a whole number from 1 to 8, or a list of them");
}
END_TEST

START_TEST(large_limits_are_shown_in_full) {
    const ll_parameter wide = {.name = "x", .min = INT32_MIN, .max = INT32_MAX};
    ck_assert_ptr_null(checked(&wide, "3e9"));
    ck_assert_str_eq(error.hint, "it takes a whole number from -2147483648 to 2147483647");
    const ll_parameter widest = {.name = "x", .max = (double)INT64_MAX};
    ck_assert_str_eq(ll_parameter_in_words(&arena, &widest),
                     "a whole number from 0 to 9223372036854775807");
}
END_TEST

static const ll_parameter *const pattern_parameters[] = {
    TOY_PARAMETER("pattern", .type = LL_GROUP, .flags = LL_SHORTHAND,
                  .members = LL_TABLE(TOY_PARAMETER("both", .flags = LL_LIST),
                                      TOY_PARAMETER("lower", .flags = LL_LIST))),
    TOY_PARAMETER("inner", .type = LL_COMPONENT, .kind = "holder"), NULL};

START_TEST(a_shorthand_is_the_first_member_of_its_group) {
    const ll_parameter *pattern = pattern_parameters[0];
    ck_assert_str_eq(ll_value_text(&arena, checked(pattern, "[1, 2]")), "{both: [1, 2]}");
    ck_assert_str_eq(ll_value_text(&arena, checked(pattern, "3")), "{both: 3}");
    ck_assert_str_eq(ll_value_text(&arena, checked(pattern, "{lower: 3}")), "{lower: 3}");
    ck_assert_ptr_null(checked(pattern, "~"));
    ck_assert_str_eq(error.hint, "it takes a mapping {both, lower}, or just the value of \"both\"");
}
END_TEST

static ll_status configure_nothing(ll_config *config) {
    (void)config;
    return LL_OK;
}

static ll_status do_nothing(ll_worker *worker, const ll_work *work) {
    (void)worker, (void)work;
    return LL_OK;
}

START_TEST(dotted_overrides_reach_into_a_shorthand) {
    static const ll_component holders[] = {
        TOY("channel", "toy-holder", LL_ROLE_CHANNEL, .parameters = pattern_parameters,
            .configure = configure_nothing, .process = do_nothing),
        TOY("holder", "toy-holder", LL_ROLE_NESTED, .parameters = pattern_parameters,
            .configure = configure_nothing)};
    add_component(&holders[0]);
    add_component(&holders[1]);
    const char *yaml =
        "chain:\n"
        "- source: {type: zeros, bits: 8}\n"
        "- channel: {type: toy-holder, pattern: [1, 2], inner: {type: toy-holder, pattern: 5}}\n"
        "sweep: {channel.pattern.both: [7]}\n"
        "compare:\n"
        "  a: {channel.pattern.lower: 3, channel.inner.pattern.lower: 6}\n"
        "  b: {channel.pattern: [8, 9]}\n";
    ck_assert_str_eq(parameters_of(wired_variant(yaml, 0), "channel"),
                     "{type: toy-holder, pattern: {both: 7, lower: 3}, "
                     "inner: {type: toy-holder, pattern: {both: 5, lower: 6}}}");
    ck_assert_ptr_nonnull(
        strstr(parameters_of(wired_variant(yaml, 1), "channel"), "{both: [8, 9]}"));
}
END_TEST

START_TEST(a_hint_never_leads_to_another_modulation) {
    static const char *const cases[][2] = {{"qpsk", "write it as {type: psk, order: 4}"},
                                           {"QPSK", "{type: psk, order: 4}"},
                                           {"8psk", "{type: psk, order: 8}"},
                                           {"16qam", "{type: qam, order: 16}"},
                                           {"64-QAM", "{type: qam, order: 64}"},
                                           {"qam256", "{type: qam, order: 256}"},
                                           {"dpsk", "the types are"},
                                           {"dbpsk", "the types are"},
                                           {"oqpsk", "the types are"},
                                           {"bfsk", "the types are"},
                                           {"16apsk", "the types are"},
                                           {"pam", "the types are"},
                                           {"bpks", "did you mean \"bpsk\"?"}};
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        assert_refused(
            text_of("ebn0_db: 1\nchain: [source: {bits: 8}, modulator: %s, channel: awgn]",
                    cases[i][0]),
            cases[i][1]);
    }
}
END_TEST

SUITE(values) {
    tcase_add_test(quick, large_limits_are_shown_in_full);
    tcase_add_test(quick, a_shorthand_is_the_first_member_of_its_group);
    tcase_add_test(quick, dotted_overrides_reach_into_a_shorthand);
    tcase_add_test(quick, values_are_read_as_people_write_them);
    tcase_add_test(quick, a_range_includes_its_ends_and_holds_for_each_item);
    tcase_add_test(quick, a_matrix_has_rows_however_it_is_written);
    tcase_add_test(quick, a_ragged_matrix_is_refused_at_its_row);
    tcase_add_test(quick, a_hint_never_leads_to_another_modulation);
}
