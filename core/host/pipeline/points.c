/* The noise levels of a link: one number, a list or a range, in dB; or `auto`. */
#include "host/pipeline/keys.h"
#include "host/pipeline/steps.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

/* So that 3 x 0.1 and 0.3 are one point, with the same noise. Adding 0 turns -0 into 0. */
static double to_the_millionth(double db) {
    return round(db * 1e6) / 1e6 + 0.0;
}

static int in_rising_order(const void *a, const void *b) {
    const double left = *(const double *)a;
    const double right = *(const double *)b;
    return (left > right) - (left < right);
}

static double *make_room(const ll_reading *reading, size_t n_points, ll_link *link) {
    if (n_points > LL_MAX_POINTS) {
        ll_refuse(reading->error, link->points_place, "%zu points are too many\nthe limit is %d",
                  n_points, LL_MAX_POINTS);
        return NULL;
    }
    double *points_db = LL_NEW(reading->arena, double, n_points);
    link->info.n_points = n_points;
    link->info.points_db = points_db;
    return points_db;
}

bool ll_check_range_rises(const ll_reading *reading, const ll_value *range) {
    const ll_value *from = ll_member(range, "from");
    const ll_value *to = ll_member(range, "to");
    return from->real <= to->real ||
           ll_refuse(reading->error, ll_checked_of(to)->place,
                     "the range ends at %g, before its start at %g\nswap from and to", to->real,
                     from->real);
}

static bool read_range(const ll_reading *reading, const ll_value *range, ll_link *link) {
    const double from = ll_member(range, "from")->real;
    const double to = ll_member(range, "to")->real;
    const double step = ll_member(range, "step")->real;
    if (!ll_check_range_rises(reading, range)) {
        return false;
    }
    double *points_db = make_room(reading, (size_t)((to - from + 5e-7) / step) + 1, link);
    for (size_t i = 0; points_db && i < link->info.n_points; i++) {
        points_db[i] = to_the_millionth(from + (double)i * step);
    }
    return points_db != NULL;
}

static ll_place last_place_of(const ll_value *list, double db) {
    size_t i = list->n_items - 1;
    while (i > 0 && to_the_millionth(list->items[i]->real) != db) {
        i--;
    }
    return ll_checked_of(list->items[i])->place;
}

static bool read_list(const ll_reading *reading, const ll_value *list, ll_link *link) {
    double *points_db = make_room(reading, list->n_items, link);
    if (!points_db) {
        return false;
    }
    for (size_t i = 0; i < list->n_items; i++) {
        points_db[i] = to_the_millionth(list->items[i]->real);
    }
    qsort(points_db, list->n_items, sizeof *points_db, in_rising_order);
    for (size_t i = 1; i < list->n_items; i++) {
        if (points_db[i] == points_db[i - 1]) {
            return ll_refuse(reading->error, last_place_of(list, points_db[i]),
                             "%g dB is in the list twice\nlist each point once, with a "
                             "decimal point and not a comma",
                             points_db[i]);
        }
    }
    return true;
}

bool ll_read_points(const ll_reading *reading, const ll_node *root, ll_link *link) {
    const ll_node *ebn0 = ll_node_get(root, "ebn0_db");
    const ll_node *esn0 = ll_node_get(root, "esn0_db");
    const ll_node *node = esn0 ? esn0 : ebn0;
    link->points_place = node ? node->place : root->place;
    if (!node) {
        return true; /* the wiring knows whether the chain needs any */
    }
    if (ebn0 && esn0) {
        return ll_refuse(reading->error, node->place,
                         "both ebn0_db and esn0_db are given\nkeep one: the other follows from it");
    }
    if (strchr(node->text, ':')) {
        return ll_refuse(reading->error, node->place,
                         "\"%s\" is no number\nwrite a range as {from: 0, to: 2, step: 0.5}",
                         node->text);
    }
    link->info.points_are_esn0 = esn0 != NULL;
    link->info.points_are_searched = ll_same_name(node->text, ll_points_as_search.choices[0]);
    if (link->info.points_are_searched) {
        return true; /* the wiring knows where the chain has a meaning */
    }
    double number = 0;
    if (node->shape == LL_SCALAR && isalpha((unsigned char)*node->text) && !node->is_null &&
        !ll_parse_real(node->text, &number)) {
        return ll_refuse(reading->error, node->place,
                         "%s cannot be %s\nit takes a number, a list, {from, to, step} or auto",
                         esn0 ? "esn0_db" : "ebn0_db", ll_node_in_words(reading->arena, node));
    }
    const bool is_range = node->shape == LL_MAPPING;
    ll_parameter form = is_range ? ll_points_as_range : ll_points_as_list;
    form.name = esn0 ? "esn0_db" : "ebn0_db";
    const ll_checked *checked = ll_check_value(reading, &form, node, node->place);
    return checked && (is_range ? read_range : read_list)(reading, &checked->value, link);
}
