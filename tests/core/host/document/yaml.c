#include "core/support/files.h"
#include "host/document/document.h"

static ll_arena arena;
static ll_error error;

static const ll_node *parsed(const char *yaml) {
    return ll_yaml_read(&arena, yaml, strlen(yaml), "test.yaml", true, &error);
}

START_TEST(every_form_of_yaml_gives_the_same_tree) {
    static const char *const forms[] = {
        "a: 1\nb: [2, 3]",
        "a: 1\r\nb:\r\n  - 2\r\n  - 3\r\n",
        "\357\273\277a: 1\nb: [2, 3]",
        "{\"a\": 1, \"b\": [2, \"3\"]}",
        "%YAML 1.1\n---\n# note\na: '1' # one\nb: [2, 3,]\n...\n",
        "a: 1\nb: [2, 3]\n---\n",
        "a: 1\n<<: {a: 9, b: [2, 3]}",
        "<<: [{a: 1}, {a: 9, b: [2, 3]}]",
        "<<: {a: &one 1}\na: *one\nb: [2, 3]",
    };
    for (size_t i = 0; i < LL_COUNT(forms); i++) {
        const ll_node *root = parsed(forms[i]);
        ck_assert_msg(root, "form %zu: %s", i, error.cause);
        ck_assert_str_eq(ll_node_text(&arena, root), "{a: 1, b: [2, 3]}");
    }
    static const char utf16[] = "\xFF\xFE"
                                "a\0:\0 \0"
                                "1\0";
    const ll_node *root = ll_yaml_read(&arena, utf16, sizeof utf16 - 1, "test.yaml", true, &error);
    ck_assert_str_eq(ll_node_text(&arena, root), "{a: 1}");
}
END_TEST

START_TEST(bad_yaml_is_refused_at_its_place) {
    static const struct {
        const char *yaml, *words;
        size_t line, column;
    } cases[] = {
        {"a: 1\nb: 2\nA: 3", "given twice", 3, 1},
        {"a:\n\t- 1", "tab", 2, 1},
        {"a: [1, 2\nb: 3", "bad YAML", 2, 2},
        {"a: 1\nb: caf\xE9 x", "not text", 2, 8},
        {"a:\302\2401\nb: 2", "no-break space", 1, 1},
        {"a: 1\nb:\302\2402\nc: 3", "no-break space", 2, 1},
        {"a:\n\302\240\302\240b: 2", "no-break space", 2, 1},
        {"```yaml\na: 1\n```", "Markdown fence", 1, 1},
        {"a: *nowhere", "no anchor", 1, 4},
        {"a: &loop [*loop]", "no anchor", 1, 11},
        {"a: 1\n---\nb: 2", "second YAML document", 2, 1},
        {"[1]: 2", "a key must be a name", 1, 1},
        {"<<: 1", "takes a mapping", 1, 5},
    };
    for (size_t i = 0; i < LL_COUNT(cases); i++) {
        ck_assert_ptr_null(parsed(cases[i].yaml));
        assert_contains(error.cause, cases[i].words);
        ck_assert_msg(error.line == cases[i].line && error.column == cases[i].column && *error.hint,
                      "%zu:%zu: %s", error.line, error.column, error.cause);
    }
}
END_TEST

START_TEST(nesting_and_aliases_are_bounded) {
    const char *nested = "1";
    const char *doubled = "k0: &k0 [1, 2]\n";
    for (size_t i = 0; i <= LL_MAX_NESTING; i++) {
        ck_assert_ptr_nonnull(parsed(nested));
        nested = text_of("[%s]", nested);
        doubled = text_of("%sk%zu: &k%zu [*k%zu, *k%zu]\n", doubled, i + 1, i + 1, i, i);
    }
    ck_assert_ptr_null(parsed(nested));
    assert_contains(error.cause, "nested too deeply");
    ck_assert_ptr_null(parsed(doubled));
    assert_contains(error.cause, "too large");
}
END_TEST

SUITE(yaml) {
    tcase_add_test(quick, every_form_of_yaml_gives_the_same_tree);
    tcase_add_test(quick, bad_yaml_is_refused_at_its_place);
    tcase_add_test(quick, nesting_and_aliases_are_bounded);
}
