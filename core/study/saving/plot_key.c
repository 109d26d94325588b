/* The pipeline's key `plot` in a heading, so that a folder can be drawn without its pipeline. */
#include "study/saving/saving.h"

static void put_text(json_t *json, const char *key, const char *text) {
    if (text) {
        ll_json_put(json, key, ll_json_text(text));
    }
}

static void put_pair(json_t *json, const char *key, const double pair[2]) {
    if (pair[0] != 0 || pair[1] != 0) {
        json_t *list = ll_json_put(json, key, json_array());
        ll_json_add(list, ll_json_real(pair[0]));
        ll_json_add(list, ll_json_real(pair[1]));
    }
}

void ll_add_plot_key_to_heading(json_t *heading, const ll_plot_key *plot) {
    if (plot->asks_for_figure) {
        json_t *json = ll_json_put(heading, "plot", json_object());
        put_text(json, "x", plot->x);
        put_text(json, "y", plot->y);
        put_text(json, "title", plot->title);
        put_text(json, "x_label", plot->x_label);
        put_text(json, "y_label", plot->y_label);
        put_pair(json, "x_range", plot->x_range);
        put_pair(json, "y_range", plot->y_range);
        put_pair(json, "size", plot->size);
    }
    json_t *labels = plot->n_labels ? ll_json_put(heading, "labels", json_array()) : NULL;
    for (size_t i = 0; i < plot->n_labels; i++) {
        json_t *label = ll_json_add(labels, json_object());
        put_text(label, "key", plot->labels[i].key);
        put_text(label, "text", plot->labels[i].text);
    }
}

static const char *get_text(ll_json_reader *r, const json_t *json, const char *key) {
    return ll_json_lacks(json, key) ? NULL : ll_json_get_text(r, json, key);
}

static void get_pair(ll_json_reader *r, const json_t *json, const char *key, double min, double max,
                     double pair[2]) {
    const json_t *list = ll_json_lacks(json, key) ? NULL : ll_json_get_list(r, json, key, 2, 2);
    for (size_t i = 0; list && i < 2; i++) {
        pair[i] = ll_json_get_real(r, json_array_get(list, i), key, min, max);
    }
}

void ll_restore_plot_key(ll_json_reader *reader, const json_t *heading, ll_plot_key *plot) {
    const json_t *json = json_object_get(heading, "plot");
    *plot = (ll_plot_key){.asks_for_figure = json != NULL,
                          .x = get_text(reader, json, "x"),
                          .y = get_text(reader, json, "y"),
                          .title = get_text(reader, json, "title"),
                          .x_label = get_text(reader, json, "x_label"),
                          .y_label = get_text(reader, json, "y_label")};
    get_pair(reader, json, "x_range", -1e18, 1e18, plot->x_range);
    get_pair(reader, json, "y_range", -1e18, 1e18, plot->y_range);
    get_pair(reader, json, "size", LL_MIN_FIGURE_INCHES, LL_MAX_FIGURE_INCHES, plot->size);
    const json_t *labels = ll_json_lacks(heading, "labels")
                               ? NULL
                               : ll_json_get_list(reader, heading, "labels", 0, LL_MAX_KEYS);
    for (size_t i = 0; i < json_array_size(labels); i++) {
        const ll_label label = {ll_json_get_text(reader, json_array_get(labels, i), "key"),
                                ll_json_get_text(reader, json_array_get(labels, i), "text")};
        LL_APPEND(reader->arena, ll_label, plot->labels, plot->n_labels, label);
    }
}
