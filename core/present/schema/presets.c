/* Defaults, from the YAML of a parameter table to JSON. */
#include "host/document/document.h"
#include "present/schema/schema.h"

static json_t *json_of_scalar(const char *text, ll_type type) {
    if (type == LL_TEXT || type == LL_PATH || type == LL_CHOICE) {
        return json_string(text);
    }
    if (strcmp(text, "true") == 0 || strcmp(text, "false") == 0) {
        return json_boolean(text[0] == 't');
    }
    double number = 0;
    if (!ll_parse_real(text, &number)) {
        return json_string(text);
    }
    return number == floor(number) && fabs(number) < 0x1p53 ? json_integer((json_int_t)number)
                                                            : json_real(number);
}

static json_t *json_of_node(const ll_node *node, ll_type type) {
    if (node->shape == LL_SCALAR) {
        return json_of_scalar(node->text, type);
    }
    json_t *json = node->shape == LL_SEQUENCE ? json_array() : json_object();
    for (size_t i = 0; i < node->n_items; i++) {
        json_t *item = json_of_node(node->items[i], type);
        (void)(node->shape == LL_SEQUENCE ? json_array_append_new(json, item)
                                          : json_object_set_new(json, node->keys[i]->text, item));
    }
    return json;
}

json_t *json_of_preset(const ll_parameter *parameter) {
    const char *text = parameter->preset;
    ll_arena arena = {0};
    ll_error ignored;
    const ll_node *node =
        text && *text ? ll_yaml_read(&arena, text, strlen(text), "", false, &ignored) : NULL;
    json_t *value = node ? json_of_node(node, parameter->type) : NULL;
    ll_arena_free(&arena);
    return value;
}
