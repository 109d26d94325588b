#include "study/saving/saving.h"

#include <linkloom/sdk/text_reader.h>

#include <math.h>

json_t *ll_json_text(const char *text) {
    json_t *string = json_string(text);
    if (!string) {
        ll_arena arena = {0};
        char *utf8 = LL_NEW(&arena, char, LL_UTF8_GROWTH *(strlen(text) + 1));
        ll_make_utf8(text, utf8);
        string = json_string(utf8);
        ll_arena_free(&arena);
    }
    return string;
}

json_t *ll_json_real(double value) {
    return isfinite(value) ? json_real(value) : json_null();
}

json_t *ll_json_count(uint64_t value) {
    return value == UINT64_MAX ? json_null() : json_integer((json_int_t)value);
}

json_t *ll_json_put(json_t *object, const char *key, json_t *value) {
    json_t *clean_key = ll_json_text(key);
    if (json_object_set_new(object, json_string_value(clean_key), value) != 0) {
        ll_out_of_memory();
    }
    json_decref(clean_key);
    return value;
}

json_t *ll_json_add(json_t *array, json_t *value) {
    if (json_array_append_new(array, value) != 0) {
        ll_out_of_memory();
    }
    return value;
}

json_t *ll_json_copy(json_t *object) {
    json_t *copy = json_object();
    if (json_object_update(copy, object) != 0) {
        ll_out_of_memory();
    }
    return copy;
}

bool ll_json_require(ll_json_reader *reader, bool fact, const char *key) {
    if (!fact && !reader->fault) {
        reader->fault = key;
    }
    return fact;
}

static const json_t *member_or_item(const json_t *from, const char *key) {
    return json_is_object(from) ? json_object_get(from, key) : from;
}

const char *ll_json_get_text(ll_json_reader *reader, const json_t *from, const char *key) {
    const char *text = json_string_value(member_or_item(from, key));
    return ll_json_require(reader, text != NULL, key) ? ll_format(reader->arena, "%s", text) : "";
}

int64_t ll_json_get_integer(ll_json_reader *reader, const json_t *from, const char *key) {
    const json_t *value = member_or_item(from, key);
    (void)ll_json_require(reader, json_is_integer(value), key);
    return json_integer_value(value);
}

uint64_t ll_json_get_count(ll_json_reader *reader, const json_t *from, const char *key,
                           uint64_t min, uint64_t max) {
    const int64_t value = ll_json_get_integer(reader, from, key);
    const bool is_in_range = value >= 0 && (uint64_t)value >= min && (uint64_t)value <= max;
    return ll_json_require(reader, is_in_range, key) ? (uint64_t)value : min;
}

double ll_json_get_real(ll_json_reader *reader, const json_t *from, const char *key, double min,
                        double max) {
    const json_t *number = member_or_item(from, key);
    const double value = json_number_value(number);
    return ll_json_require(reader, json_is_number(number) && value >= min && value <= max, key)
               ? value
               : min;
}

bool ll_json_get_flag(ll_json_reader *reader, const json_t *from, const char *key) {
    const json_t *value = member_or_item(from, key);
    return ll_json_require(reader, json_is_boolean(value), key) && json_is_true(value);
}

const json_t *ll_json_get_list(ll_json_reader *reader, const json_t *from, const char *key,
                               size_t min, size_t max) {
    const json_t *list = json_object_get(from, key);
    const size_t size = json_array_size(list);
    (void)ll_json_require(reader, json_is_array(list) && size >= min && size <= max, key);
    return reader->fault ? NULL : list;
}
