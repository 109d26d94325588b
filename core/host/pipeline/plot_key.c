/* Reads the key `plot`, and checks it against the variants. */
#include "host/pipeline/pipeline.h"

#define TEXT(its_name, its_help)                                                                   \
    LL_PARAMETER(.name = (its_name), .type = LL_TEXT, .help = (its_help))
#define RANGE(its_name, its_help)                                                                  \
    LL_PARAMETER(.name = (its_name), .type = LL_REAL, .flags = LL_LIST, .min = -1e18, .max = 1e18, \
                 .help = (its_help))

/* A table cannot describe a mapping with the user's own keys, so `labels` is read apart. */
static const ll_parameter *const members[] = {
    TEXT("x", "A swept key, ebn0_db or esn0_db."),
    LL_PARAMETER(.name = "y", .type = LL_CHOICE, .choices = ll_names_of_quantities,
                 .help = "required is the Eb/N0 that reaches the target."),
    TEXT("title", "Stands above the figure."),
    TEXT("x_label", "Of the horizontal axis."),
    TEXT("y_label", "Of the vertical axis."),
    RANGE("x_range", "[lowest, highest]"),
    RANGE("y_range", "[lowest, highest]"),
    LL_PARAMETER(.name = "size", .type = LL_REAL, .flags = LL_LIST, .min = LL_MIN_FIGURE_INCHES,
                 .max = LL_MAX_FIGURE_INCHES, .help = "[width, height] in inches."),
    TEXT("labels", "Words for a variant, a swept key or KEY=VALUE. {} stands for a key's value."),
    NULL};

const ll_parameter ll_plot_parameter = {.size = sizeof(ll_parameter),
                                        .name = "plot",
                                        .type = LL_GROUP,
                                        .members = members,
                                        .help = "A figure to draw, and the words of all legends."};

static ll_place place_of(const ll_value *plot, const char *name) {
    return ll_checked_of(ll_member(plot, name))->place;
}

static const char *text_in(const ll_value *plot, const char *name) {
    return ll_member(plot, name)->present ? ll_member(plot, name)->text : NULL;
}

static bool read_pair(const ll_reading *reading, const ll_value *plot, const char *name,
                      double pair[2]) {
    const ll_value *list = ll_member(plot, name);
    const bool is_range = strcmp(name, "size") != 0;
    if (!list->present) {
        return true;
    }
    if (list->n_items != 2) {
        return ll_refuse(reading->error, place_of(plot, name), "%s takes two numbers\nwrite %s",
                         name, is_range ? "[lowest, highest]" : "[width, height], in inches");
    }
    pair[0] = list->items[0]->real;
    pair[1] = list->items[1]->real;
    return !is_range || pair[1] - pair[0] > 1e-9 * fmax(fabs(pair[0]), fabs(pair[1])) ||
           ll_refuse(reading->error, place_of(plot, name),
                     "%s does not rise from %g to %g\nwrite [lowest, highest]", name, pair[0],
                     pair[1]);
}

static bool retransmits(const ll_description *description) {
    bool found = false;
    for (size_t v = 0; v < description->n_links; v++) {
        const ll_chain *chain = &description->links[v].chain;
        for (size_t i = 0; i < chain->n_stages; i++) {
            found |= chain->stages[i]->loop && !chain->stages[i]->loop->decoder;
        }
    }
    return found;
}

static bool check_axes(const ll_reading *reading, const ll_value *plot,
                       const ll_description *description) {
    const ll_plot_key *key = &description->plot;
    const ll_named_axes named = {key->x, key->y, place_of(plot, "x"), place_of(plot, "y")};
    ll_axes axes;
    if (!ll_settle_axes(reading->arena, description, named, &axes, reading->error)) {
        return false;
    }
    if (axes.y == LL_Y_THROUGHPUT && !retransmits(description)) {
        return ll_refuse(reading->error, named.y_place,
                         "this pipeline gives no throughput\n" LL_HINT_ON_THROUGHPUT);
    }
    if (axes.y <= LL_Y_FER && ll_member(plot, "y_range")->present && key->y_range[0] < 1e-300) {
        return ll_refuse(reading->error, place_of(plot, "y_range"),
                         "the axis of the %s is logarithmic, so it cannot start at %g\nwrite a "
                         "range such as [1e-6, 1]",
                         axes.y == LL_Y_BER ? "BER" : "FER", key->y_range[0]);
    }
    return axes.x_key == LL_NO_KEY || !ll_member(plot, "x_range")->present ||
           ll_is_numeric_key(description, axes.x_key) ||
           ll_refuse(reading->error, place_of(plot, "x_range"),
                     "the values of %s are no numbers, so they have no range\nremove x_range",
                     description->info.swept_keys[axes.x_key]);
}

/* The value in KEY=VALUE is not checked, since --set may have narrowed the sweep. */
static bool check_label_key(const ll_reading *reading, const ll_description *description,
                            const ll_node *key) {
    const char *head = ll_format(reading->arena, "%.*s", (int)strcspn(key->text, "="), key->text);
    ll_guess guess = ll_guess_start(reading->arena, head);
    bool is_known = false;
    for (size_t k = 0; k < description->info.n_swept_keys; k++) {
        is_known |= ll_same_name(description->info.swept_keys[k], head);
        ll_guess_consider(&guess, description->info.swept_keys[k]);
    }
    for (size_t v = 0; v < description->n_links; v++) {
        const ll_variant_info *info = &description->links[v].info;
        const bool is_cell = description->info.n_swept_keys && strcmp(info->name, info->label) == 0;
        if (info->baseline == 0 && !is_cell) {
            is_known |= ll_same_name(info->name, key->text);
            ll_guess_consider(&guess, info->name);
        }
    }
    return is_known ||
           ll_refuse(reading->error, key->place,
                     "\"%s\" is neither a variant nor a swept key, so it has no label\n%s",
                     key->text, ll_guess_hint(&guess, "names"));
}

static bool read_labels(const ll_reading *reading, const ll_node *labels,
                        ll_description *description) {
    ll_plot_key *plot = &description->plot;
    if (labels->shape != LL_MAPPING && !labels->is_null) {
        return ll_refuse(reading->error, labels->place,
                         "labels cannot be %s\nwrite it like {variant: words, stage.parameter: "
                         "words}; the axes have x_label and y_label",
                         ll_node_in_words(reading->arena, labels));
    }
    for (size_t i = 0; i < labels->n_items; i++) {
        const ll_node *text = labels->items[i];
        if (!check_label_key(reading, description, labels->keys[i])) {
            return false;
        }
        if (!*text->text || text->is_null) {
            return ll_refuse(reading->error, text->place,
                             "a label cannot be %s\nit takes text; put quotes around any that has "
                             "braces, commas or colons",
                             ll_node_in_words(reading->arena, text));
        }
        LL_APPEND(reading->arena, ll_label, plot->labels, plot->n_labels,
                  ((ll_label){labels->keys[i]->text, text->text}));
    }
    return true;
}

/* Curves are told apart by their names. */
static bool check_captions_differ(const ll_reading *reading, const ll_node *labels,
                                  const ll_description *description) {
    const ll_link *links = description->links;
    for (size_t v = 1; v < description->n_links; v++) {
        for (size_t earlier = 0; earlier < v; earlier++) {
            if (strcmp(links[earlier].caption, links[v].caption) == 0) {
                return ll_refuse(reading->error, labels->place,
                                 "\"%s\" and \"%s\" would both be called \"%s\"\ngive them labels "
                                 "that differ",
                                 links[earlier].info.label, links[v].info.label, links[v].caption);
            }
        }
    }
    return true;
}

static bool read_figure(const ll_reading *reading, const ll_node *node,
                        ll_description *description) {
    const ll_checked *checked = ll_check_value(reading, &ll_plot_parameter, node, node->place);
    if (!checked) {
        return false;
    }
    const ll_value *plot = &checked->value;
    ll_plot_key *key = &description->plot;
    *key = (ll_plot_key){.asks_for_figure = node->n_items > 0,
                         .x = text_in(plot, "x"),
                         .y = text_in(plot, "y"),
                         .title = text_in(plot, "title"),
                         .x_label = text_in(plot, "x_label"),
                         .y_label = text_in(plot, "y_label")};
    return read_pair(reading, plot, "x_range", key->x_range) &&
           read_pair(reading, plot, "y_range", key->y_range) &&
           read_pair(reading, plot, "size", key->size) && check_axes(reading, plot, description);
}

bool ll_read_plot_key(const ll_reading *reading, const ll_node *root, ll_description *description) {
    const ll_node *node = ll_node_get(root, "plot");
    const ll_node *labels = ll_node_get(node, "labels");
    if (labels) {
        node = ll_node_with(reading->arena, node,
                            ll_node_scalar(reading->arena, "labels", labels->place), NULL);
    }
    if ((node && !node->is_null && !read_figure(reading, node, description)) ||
        (labels && !read_labels(reading, labels, description))) {
        return false;
    }
    ll_add_captions(reading->arena, description);
    return !labels || check_captions_differ(reading, labels, description);
}
