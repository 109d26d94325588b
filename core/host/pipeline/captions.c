/* "10 users" for spreader.users=10. The host knows no parameter, so the words follow from the
 * spelling of the key alone. Where they read badly, the user gives a label. */
#include "host/pipeline/pipeline.h"

/* What a key is called. */
typedef struct wording {
    const char *stage; /* "" unless another key has the same name */
    const char *name;
    bool is_in_db;
    size_t plural_end; /* the length of the name up to its plural's "s"; 0 if it is no plural */
} wording;

static const char *label_for(const ll_plot_key *plot, const char *key) {
    for (size_t i = 0; plot && i < plot->n_labels; i++) {
        if (ll_same_name(plot->labels[i].key, key)) {
            return plot->labels[i].text;
        }
    }
    return NULL;
}

static const char *label_of_value(ll_arena *arena, ll_setting_list cell, size_t k) {
    return label_for(cell.plot, ll_format(arena, "%s=%s", cell.keys[k], cell.values[k]));
}

static bool ends_with(const char *text, size_t length, const char *end) {
    return length > strlen(end) && strncmp(text + length - strlen(end), end, strlen(end)) == 0;
}

static const char *last_name(const char *key) {
    const char *dot = strrchr(key, '.');
    return dot ? dot + 1 : key;
}

static wording wording_of(ll_arena *arena, ll_setting_list cell, size_t k) {
    const char *key = cell.keys[k];
    if (ll_same_name(key, "ebn0_db") || ll_same_name(key, "esn0_db")) {
        return (wording){"", ll_same_name(key, "ebn0_db") ? "Eb/N0" : "Es/N0", true, 0};
    }
    char *words = ll_format(arena, "%s", key);
    if (ends_with(words, strlen(words), ".type")) {
        words[strlen(words) - strlen(".type")] = '\0';
    }
    wording w = {.stage = "", .is_in_db = ends_with(words, strlen(words), "_db")};
    words[strlen(words) - (w.is_in_db ? strlen("_db") : 0)] = '\0';
    w.name = last_name(words);
    for (char *c = words; *c; c++) {
        *c = (char)(*c == '.' || *c == '_' ? ' ' : *c);
    }
    for (size_t other = 0; other < cell.count; other++) {
        if (other != k && ll_same_name(last_name(cell.keys[other]), last_name(key))) {
            w.stage = ll_format(arena, "%.*s", (int)(w.name - words), words);
        }
    }
    const char *per = strstr(w.name, " per ");
    const size_t end = per ? (size_t)(per - w.name) : strlen(w.name);
    const bool is_plural =
        ends_with(w.name, end, "s") && end > 3 && !strchr("siu", w.name[end - 2]) && !w.is_in_db;
    w.plural_end = is_plural ? end : 0;
    return w;
}

static const char *singular_of(ll_arena *arena, wording w) {
    const bool ends_in_y = ends_with(w.name, w.plural_end, "ies");
    const size_t n_cut = ends_in_y ? 3 : ends_with(w.name, w.plural_end, "sses") ? 2 : 1;
    return ll_format(arena, "%.*s%s%s", (int)(w.plural_end - n_cut), w.name, ends_in_y ? "y" : "",
                     w.name + w.plural_end);
}

/* "{type: qam, order: 16}" becomes "qam, order: 16". */
static const char *plain_value(ll_arena *arena, const char *value) {
    static const char start[] = "{type: ";
    const size_t length = strlen(value);
    return strncmp(value, start, strlen(start)) == 0 && value[length - 1] == '}'
               ? ll_format(arena, "%.*s", (int)(length - sizeof start), value + strlen(start))
               : value;
}

static bool speaks_for_itself(const char *value) {
    for (const char *const *vague =
             LL_NAMES("true", "false", "yes", "no", "on", "off", "none", "auto", "null", "inf");
         *vague; vague++) {
        if (ll_same_name(value, *vague)) {
            return false;
        }
    }
    return ll_lower_case(*value) >= 'a' && ll_lower_case(*value) <= 'z';
}

static const char *setting_in_words(ll_arena *arena, ll_setting_list cell, size_t k) {
    const char *own = label_of_value(arena, cell, k);
    const char *pattern = label_for(cell.plot, cell.keys[k]);
    const char *value = plain_value(arena, cell.values[k]);
    const char *gap = pattern ? strstr(pattern, "{}") : NULL;
    if (own || pattern) {
        return own   ? own
               : gap ? ll_format(arena, "%.*s%s%s", (int)(gap - pattern), pattern, value, gap + 2)
                     : ll_format(arena, "%s = %s", pattern, value);
    }
    const wording w = wording_of(arena, cell, k);
    double number = 0;
    if (!ll_parse_real(value, &number)) {
        return speaks_for_itself(value) && !*w.stage
                   ? value
                   : ll_format(arena, "%s%s: %s", w.stage, w.name, value);
    }
    if (w.plural_end) {
        return ll_format(arena, "%s %s%s", value, w.stage,
                         number == 1 ? singular_of(arena, w) : w.name);
    }
    return ll_format(arena, "%s%s %s%s%s", w.stage, w.name, strlen(w.name) == 1 ? "= " : "", value,
                     w.is_in_db ? " dB" : "");
}

static const char *with_comma(ll_arena *arena, const char *first, const char *second) {
    return *second ? ll_join(arena, first, ", ", second) : first;
}

const char *ll_cell_in_words(ll_arena *arena, ll_setting_list cell, size_t left_out) {
    const char *words = "";
    for (size_t k = 0; k < cell.count; k++) {
        words = k == left_out ? words : with_comma(arena, words, setting_in_words(arena, cell, k));
    }
    return words;
}

/* A key has a dot or an underscore, which tells it from a user's name such as "K=3". */
static bool starts_setting(const char *text) {
    const size_t length = strcspn(text, "= ");
    return text[length] == '=' && ll_lower_case(*text) >= 'a' && strcspn(text, "._") < length;
}

const char *ll_label_in_words(ll_arena *arena, const char *label) {
    char *text = ll_format(arena, " %s", label);
    ll_list_text keys = {0};
    ll_list_text values = {0};
    for (char *space = text; (space = strchr(space, ' ')); space++) {
        if (starts_setting(space + 1)) {
            *space = '\0';
            ll_list_text_add(arena, &keys, space + 1);
            space += 1 + strcspn(space + 1, "=");
            *space = '\0';
            ll_list_text_add(arena, &values, space + 1);
        }
    }
    const ll_setting_list cell = {keys.n_items, keys.items, values.items, NULL};
    return with_comma(arena, *text ? text + 1 : "", ll_cell_in_words(arena, cell, LL_NO_KEY));
}

const char *ll_key_in_words(ll_arena *arena, ll_setting_list cell, size_t key) {
    const char *label = label_for(cell.plot, cell.keys[key]);
    if (label && !strstr(label, "{}")) {
        return label;
    }
    const wording w = wording_of(arena, cell, key);
    double number = 0;
    const bool counts = w.plural_end && ll_parse_real(cell.values[key], &number);
    char *words = ll_format(arena, "%s%s%s%s", counts ? "number of " : "", w.stage, w.name,
                            w.is_in_db ? " (dB)" : "");
    if (*words >= 'a' && *words <= 'z' && words[1]) { /* a single letter is a symbol */
        *words = (char)(*words - 'a' + 'A');
    }
    return words;
}

const char *ll_value_in_words(ll_arena *arena, ll_setting_list cell, size_t key) {
    const char *own = label_of_value(arena, cell, key);
    return own ? own : plain_value(arena, cell.values[key]);
}

bool ll_cell_precedes(ll_setting_list a, ll_setting_list b) {
    for (size_t k = 0; k < a.count && k < b.count && ll_same_name(a.keys[k], b.keys[k]); k++) {
        double first = 0;
        double second = 0;
        if (strcmp(a.values[k], b.values[k]) != 0) {
            return ll_parse_real(a.values[k], &first) && ll_parse_real(b.values[k], &second) &&
                   first < second;
        }
    }
    return false;
}

ll_setting_list ll_settings_of_cell(const ll_description *description, size_t variant) {
    return (ll_setting_list){description->info.n_swept_keys, description->info.swept_keys,
                             description->links[variant].info.swept_values, &description->plot};
}

void ll_add_captions(ll_arena *arena, ll_description *description) {
    size_t *order = LL_NEW(arena, size_t, description->n_links);
    for (size_t v = 0; v < description->n_links; v++) {
        ll_link *link = &description->links[v];
        const ll_setting_list cell = ll_settings_of_cell(description, v);
        const bool is_compared =
            cell.count ? strcmp(link->info.label, link->info.name) != 0 : description->n_links > 1;
        const char *own =
            cell.count && !is_compared ? NULL : label_for(&description->plot, link->info.name);
        link->compared_as = own ? own : is_compared ? link->info.name : "";
        link->caption =
            with_comma(arena, link->compared_as, ll_cell_in_words(arena, cell, LL_NO_KEY));
        link->caption = *link->caption ? link->caption : link->info.label;
        size_t at = v;
        for (; at && ll_cell_precedes(cell, ll_settings_of_cell(description, order[at - 1]));
             at--) {
            order[at] = order[at - 1];
        }
        order[at] = v;
    }
    description->order = order;
}
