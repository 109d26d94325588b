/* Checks nodes against parameter tables. */
#include "host/pipeline/keys.h"
#include "host/pipeline/steps.h"

const ll_parameter *ll_parameter_named(const ll_parameter *const *table, const char *name) {
    for (; table && *table; table++) {
        if (ll_same_name((*table)->name, name)) {
            return *table;
        }
    }
    return NULL;
}

const ll_node *ll_component_mapping(ll_arena *arena, const ll_node *node) {
    if (node->shape != LL_SCALAR) {
        return node->shape == LL_MAPPING ? node : NULL;
    }
    ll_node *mapping = ll_node_new(arena, LL_MAPPING, node->place);
    if (!node->is_null) {
        ll_node_add(arena, mapping, ll_node_scalar(arena, "type", node->place), node);
    }
    return mapping;
}

const ll_node *ll_spelled_out(ll_arena *arena, const ll_parameter *parameter, const ll_node *node) {
    if (!parameter || !(parameter->flags & LL_SHORTHAND) || !node || node->shape == LL_MAPPING ||
        node->is_null) {
        return node;
    }
    ll_node *mapping = ll_node_new(arena, LL_MAPPING, node->place);
    ll_node_add(arena, mapping, ll_node_scalar(arena, parameter->members[0]->name, node->place),
                node);
    return mapping;
}

static ll_checked *new_checked(const ll_reading *reading, const ll_parameter *parameter,
                               ll_place place) {
    ll_checked *checked = LL_NEW(reading->arena, ll_checked, 1);
    *checked = (ll_checked){
        .value = {.size = sizeof(ll_value), .name = parameter ? parameter->name : "", .text = ""},
        .place = place,
        .parameter = parameter};
    return checked;
}

/* For a number that was written as another language or program would have it. */
static const char *advice_on(const ll_parameter *parameter, const char *text) {
    if (parameter->type != LL_REAL && parameter->type != LL_INTEGER &&
        parameter->type != LL_OCTAL) {
        return "";
    }
    const char *gap = strpbrk(text, " ;\t");
    if (gap && strpbrk(gap, "0123456789") && (parameter->flags & (LL_LIST | LL_MATRIX))) {
        return "; write a list as [1, 2], and fractions with a decimal point";
    }
    return !strchr(text, ',')           ? ""
           : parameter->type == LL_REAL ? ", written with a decimal point and without commas"
                                        : ", written without commas";
}

static bool refuse_value(const ll_reading *reading, const ll_parameter *parameter,
                         const ll_node *node) {
    return ll_refuse(reading->error, node->place, "%s cannot be %s\nit takes %s%s", parameter->name,
                     ll_node_in_words(reading->arena, node),
                     ll_parameter_in_words(reading->arena, parameter),
                     advice_on(parameter, node->text));
}

static bool parse_boolean(const char *text, int64_t *value) {
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on"};
    for (size_t i = 0; i < LL_COUNT(words); i++) {
        if (ll_same_name(text, words[i])) {
            *value = (int64_t)(i % 2);
            return true;
        }
    }
    return false;
}

static bool check_number(const ll_reading *reading, const ll_node *node, ll_checked *checked) {
    const ll_parameter *parameter = checked->parameter;
    ll_value *value = &checked->value;
    if (parameter->type == LL_REAL && node->may_be_cut) {
        return ll_refuse(reading->error, node->place,
                         "the list for %s seems to have a decimal comma after this \"%s\"\nwrite "
                         "numbers with a decimal point, and a space after each comma between them",
                         parameter->name, node->text);
    }
    bool ok = false;
    if (parameter->type == LL_REAL) {
        ok = ll_parse_real(node->text, &value->real);
    } else {
        ok = parameter->type == LL_INTEGER ? ll_parse_integer(node->text, &value->integer)
             : parameter->type == LL_OCTAL ? ll_parse_octal(node->text, &value->integer)
                                           : parse_boolean(node->text, &value->integer);
        value->real = (double)value->integer;
    }
    const bool has_range = parameter->min != 0 || parameter->max != 0;
    if (has_range && (value->real < parameter->min || value->real > parameter->max)) {
        ok = false;
    }
    return ok || refuse_value(reading, parameter, node);
}

static bool check_choice(const ll_reading *reading, const ll_node *node, ll_checked *checked) {
    const ll_parameter *parameter = checked->parameter;
    ll_guess guess = ll_guess_start(reading->arena, node->text);
    for (size_t i = 0; parameter->choices[i]; i++) {
        if (ll_same_name(parameter->choices[i], node->text)) {
            checked->value.integer = (int64_t)i;
            checked->value.text = parameter->choices[i];
            return true;
        }
        ll_guess_consider(&guess, parameter->choices[i]);
    }
    if (!guess.best ||
        strpbrk(node->text, "0123456789")) { /* a near number is no slip of the pen */
        return refuse_value(reading, parameter, node);
    }
    return ll_refuse(reading->error, node->place, "%s cannot be \"%s\"\n%s", parameter->name,
                     node->text, ll_guess_hint(&guess, "choices"));
}

static const char *resolve_path(const ll_reading *reading, const char *path) {
    const char *slash = strrchr(reading->path, '/');
    if (path[0] == '/' || !slash) {
        return path;
    }
    return ll_format(reading->arena, "%.*s%s", (int)(slash + 1 - reading->path), reading->path,
                     path);
}

static bool check_keys(const ll_reading *reading, const char *owner,
                       const ll_parameter *const *table, const char *const *host_keys,
                       const ll_node *mapping) {
    for (size_t i = 0; i < mapping->n_items; i++) {
        const ll_node *key = mapping->keys[i];
        ll_guess guess = ll_guess_start(reading->arena, key->text);
        for (size_t j = 0; table[j]; j++) {
            ll_guess_consider(&guess, table[j]->name);
        }
        const char *parameters = guess.known;
        for (size_t j = 0; host_keys && host_keys[j]; j++) {
            ll_guess_consider(&guess, host_keys[j]);
        }
        guess.known = parameters;
        if (guess.distance == 0) {
            continue;
        }
        const char *hint = ll_guess_hint(&guess, "parameters");
        if (strchr(key->text, ':')) {
            hint = "put a space after the colon";
        } else if (i > 0 && mapping->items[i]->is_null && key->text[0] >= '0' &&
                   key->text[0] <= '9') {
            hint = "a comma ends a value: write numbers with a decimal point, and lists in [ ]";
        }
        return ll_refuse(reading->error, key->place, "%s has no parameter \"%s\"\n%s", owner,
                         key->text, hint);
    }
    return true;
}

static bool check_members(const ll_reading *reading, const char *owner,
                          const ll_parameter *const *table, const char *const *host_keys,
                          const ll_node *mapping, ll_checked *checked) {
    if (!check_keys(reading, owner, table, host_keys, mapping)) {
        return false;
    }
    const ll_value **members = NULL;
    for (; *table; table++) {
        const ll_node *node = ll_node_get(mapping, (*table)->name);
        if (!node && ((*table)->flags & LL_REQUIRED)) {
            return ll_refuse(reading->error, mapping->place, "%s needs \"%s\"\nit takes %s", owner,
                             (*table)->name, ll_parameter_in_words(reading->arena, *table));
        }
        const ll_checked *member = ll_check_value(reading, *table, node, mapping->place);
        if (!member) {
            return false;
        }
        LL_APPEND(reading->arena, const ll_value *, members, checked->value.n_items,
                  &member->value);
    }
    checked->value.items = members;
    return true;
}

static bool check_component(const ll_reading *reading, const ll_component *component,
                            const char *const *host_keys, const ll_node *mapping,
                            ll_checked *checked) {
    const ll_checked *stream =
        ll_check_value(reading, &ll_stream_key, ll_node_get(mapping, "stream"), mapping->place);
    if (!stream) {
        return false;
    }
    checked->component = component;
    checked->stream = (uint64_t)stream->value.integer;
    checked->value.text = component->type;
    return check_members(reading, ll_component_in_words(reading->arena, component),
                         component->parameters, host_keys, mapping, checked);
}

/* A preset has no place in the file, so whatever goes wrong with it is blamed on its owner. */
static const ll_node *moved_to(ll_arena *arena, const ll_node *node, ll_place place) {
    ll_node *copy = ll_node_new(arena, node->shape, place);
    copy->text = node->text;
    copy->is_null = node->is_null;
    for (size_t i = 0; i < node->n_items; i++) {
        ll_node_add(arena, copy, node->keys ? moved_to(arena, node->keys[i], place) : NULL,
                    moved_to(arena, node->items[i], place));
    }
    return copy;
}

static const ll_node *preset_at(const ll_reading *reading, const ll_parameter *parameter,
                                ll_place place) {
    const ll_node *node = ll_yaml_read(reading->arena, parameter->preset, strlen(parameter->preset),
                                       parameter->name, false, reading->error);
    return node ? moved_to(reading->arena, node, place) : NULL;
}

/* Parameters without a type adjust the preset component. */
static const ll_node *over_preset(const ll_reading *reading, const ll_parameter *parameter,
                                  const ll_node *mapping) {
    const bool adjusts = mapping && parameter->preset && !ll_node_get(mapping, "type");
    const ll_node *preset = adjusts ? preset_at(reading, parameter, mapping->place) : NULL;
    const ll_node *merged = preset ? ll_component_mapping(reading->arena, preset) : NULL;
    for (size_t i = 0; merged && i < mapping->n_items; i++) {
        merged = ll_node_with(reading->arena, merged, mapping->keys[i], mapping->items[i]);
    }
    return merged ? merged : mapping;
}

const ll_parameter *const *ll_table_within(const ll_reading *reading, const ll_parameter *parameter,
                                           const ll_node *node) {
    if (!parameter || parameter->type != LL_COMPONENT) {
        return parameter ? parameter->members : NULL;
    }
    const ll_node *mapping = node ? ll_component_mapping(reading->arena, node)
                                  : ll_node_new(reading->arena, LL_MAPPING, LL_NOWHERE);
    const ll_node *type = ll_node_get(over_preset(reading, parameter, mapping), "type");
    const ll_component *component = type ? ll_lookup(reading->context, parameter->kind, type->text)
                                         : ll_lookup_default(reading->context, parameter->kind);
    return component ? component->parameters : NULL;
}

static bool check_nested(const ll_reading *reading, const ll_node *node, ll_checked *checked) {
    const ll_parameter *parameter = checked->parameter;
    const ll_node *mapping =
        over_preset(reading, parameter, ll_component_mapping(reading->arena, node));
    const ll_node *type = ll_node_get(mapping, "type");
    if (!mapping || node->is_null || (type && type->shape != LL_SCALAR)) {
        return refuse_value(reading, parameter, type && !node->is_null ? type : node);
    }
    const ll_component *component = type ? ll_lookup(reading->context, parameter->kind, type->text)
                                         : ll_lookup_default(reading->context, parameter->kind);
    if (!component) {
        return ll_refuse_missing(reading->context, parameter->kind, type ? type->text : NULL,
                                 type ? type->place : node->place, reading->error);
    }
    return check_component(reading, component, LL_NAMES("type", "stream"), mapping, checked);
}

static bool check_single(const ll_reading *reading, const ll_node *node, ll_checked *checked) {
    const ll_parameter *parameter = checked->parameter;
    if (parameter->type == LL_COMPONENT) {
        return check_nested(reading, node, checked);
    }
    node = ll_spelled_out(reading->arena, parameter, node);
    if (node->shape != (parameter->type == LL_GROUP ? LL_MAPPING : LL_SCALAR) || node->is_null) {
        return refuse_value(reading, parameter, node);
    }
    switch (parameter->type) {
    case LL_GROUP:
        return check_members(reading, parameter->name, parameter->members, NULL, node, checked);
    case LL_CHOICE:
        return check_choice(reading, node, checked);
    case LL_TEXT:
        checked->value.text = node->text;
        return true;
    case LL_PATH:
        checked->value.text = resolve_path(reading, node->text);
        return true;
    default:
        return check_number(reading, node, checked);
    }
}

static ll_checked *new_item(const ll_reading *reading, const ll_checked *list,
                            const ll_node *node) {
    ll_checked *item = new_checked(reading, list->parameter, node->place);
    item->value.present = true;
    item->value.written = list->value.written;
    return item;
}

static bool check_list(const ll_reading *reading, const ll_node *node, ll_checked *checked) {
    const bool is_sequence = node->shape == LL_SEQUENCE;
    const size_t n_items = is_sequence ? node->n_items : 1;
    if (n_items == 0) {
        return ll_refuse(reading->error, node->place, "%s is an empty list\nit takes %s",
                         checked->parameter->name,
                         ll_parameter_in_words(reading->arena, checked->parameter));
    }
    const ll_value **items = LL_NEW(reading->arena, const ll_value *, n_items);
    for (size_t i = 0; i < n_items; i++) {
        const ll_node *item_node = is_sequence ? node->items[i] : node;
        ll_checked *item = new_item(reading, checked, item_node);
        if (!check_single(reading, item_node, item)) {
            return false;
        }
        items[i] = &item->value;
    }
    checked->is_list = true;
    checked->value.n_items = n_items;
    checked->value.items = items;
    return true;
}

static bool check_matrix(const ll_reading *reading, const ll_node *node, ll_checked *checked) {
    const bool has_rows =
        node->shape == LL_SEQUENCE && node->n_items > 0 && node->items[0]->shape == LL_SEQUENCE;
    const size_t n_rows = has_rows ? node->n_items : 1;
    const ll_value **rows = LL_NEW(reading->arena, const ll_value *, n_rows);
    for (size_t i = 0; i < n_rows; i++) {
        const ll_node *row_node = has_rows ? node->items[i] : node;
        ll_checked *row = new_item(reading, checked, row_node);
        if (!check_list(reading, row_node, row)) {
            return false;
        }
        rows[i] = &row->value;
        if (rows[i]->n_items != rows[0]->n_items) {
            return ll_refuse(reading->error, row_node->place,
                             "row %zu of %s has length %zu, and row 1 has length %zu\n"
                             "make all rows equally long",
                             i + 1, checked->parameter->name, rows[i]->n_items, rows[0]->n_items);
        }
    }
    checked->is_list = true;
    checked->value.n_items = n_rows;
    checked->value.items = rows;
    return true;
}

const ll_checked *ll_check_value(const ll_reading *reading, const ll_parameter *parameter,
                                 const ll_node *node, ll_place fallback) {
    ll_checked *checked = new_checked(reading, parameter, node ? node->place : fallback);
    checked->value.written = node != NULL;
    checked->value.present = node || parameter->preset;
    if (!checked->value.present) {
        return checked;
    }
    node = node ? node : preset_at(reading, parameter, fallback);
    if (!node) {
        return NULL;
    }
    const bool ok = parameter->flags & LL_MATRIX ? check_matrix(reading, node, checked)
                    : parameter->flags & LL_LIST ? check_list(reading, node, checked)
                                                 : check_single(reading, node, checked);
    if (parameter->type == LL_OCTAL && !ok) {
        ll_advise_on_base(reading, node);
    } else if (parameter->type == LL_OCTAL && checked->value.written) {
        ll_warn_if_binary(reading, parameter, node);
    }
    return ok ? checked : NULL;
}

ll_checked *ll_check_stage(const ll_reading *reading, const ll_component *component,
                           const ll_node *mapping) {
    ll_checked *checked = new_checked(reading, NULL, mapping->place);
    checked->value.present = true;
    const bool ok = check_component(reading, component, LL_NAMES("type", "stream", "id", "for"),
                                    mapping, checked);
    return ok ? checked : NULL;
}
