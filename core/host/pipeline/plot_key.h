/* The key `plot`, and the words by which figures and tables name a variant. None of it changes a
 * count. */
#ifndef LL_PLOT_KEY_H
#define LL_PLOT_KEY_H

#include "host/document/document.h"

#define LL_MIN_FIGURE_INCHES 2
#define LL_MAX_FIGURE_INCHES 20

struct ll_description;
struct ll_reading;

/* The user's words for a variant under `compare`, for a swept key, or for KEY=VALUE. */
typedef struct ll_label {
    const char *key, *text;
} ll_label;

/* A text that is not given is NULL, and a pair of numbers is all 0. */
typedef struct ll_plot_key {
    bool asks_for_figure; /* it holds more than labels */
    const char *x, *y;
    const char *title, *x_label, *y_label;
    double x_range[2], y_range[2];
    double size[2]; /* width and height, in inches */
    size_t n_labels;
    ll_label *labels;
} ll_plot_key;

/* ---- plot_key.c ---- */

extern const ll_parameter ll_plot_parameter;

/* For a description that has its links. It also gives them their captions. */
bool ll_read_plot_key(const struct ll_reading *reading, const ll_node *root,
                      struct ll_description *description);

/* ---- axes.c ---- */

typedef enum ll_quantity {
    LL_Y_BER,
    LL_Y_FER,
    LL_Y_REQUIRED,
    LL_Y_THROUGHPUT,
    LL_Y_ITERATIONS,
} ll_quantity;

extern const char *const ll_names_of_quantities[];

#define LL_HINT_ON_THROUGHPUT                                                                      \
    "it comes with the key harq; harq: {transmissions: 1} sends each frame once"
#define LL_NO_KEY SIZE_MAX

typedef struct ll_axes {
    ll_quantity y;
    size_t x_key; /* among the swept keys, or LL_NO_KEY for the noise level */
    bool x_is_esn0;
} ll_axes;

/* The axes as the user has named them. Either may be NULL. */
typedef struct ll_named_axes {
    const char *x, *y;
    ll_place x_place, y_place;
} ll_named_axes;

/* Chooses what is not named, and refuses what the pipeline cannot give. Without a description,
 * only error rates against a noise level are possible. */
bool ll_settle_axes(ll_arena *arena, const struct ll_description *description, ll_named_axes named,
                    ll_axes *axes, ll_error *error);
bool ll_is_numeric_key(const struct ll_description *description, size_t key);
/* The swept key that is ebn0_db or esn0_db and has single numbers, or LL_NO_KEY. */
size_t ll_swept_noise_key(const struct ll_description *description);

/* ---- captions.c ---- */

/* A cell of a sweep. */
typedef struct ll_setting_list {
    size_t count;
    const char *const *keys, *const *values;
    const ll_plot_key *plot; /* for the user's labels; may be NULL */
} ll_setting_list;

ll_setting_list ll_settings_of_cell(const struct ll_description *description, size_t variant);
/* "10 users, doppler 0.01", without the key `left_out`, which may be LL_NO_KEY. */
const char *ll_cell_in_words(ll_arena *arena, ll_setting_list cell, size_t left_out);
/* For a variant of which only the label is known, such as "a spreader.users=10". */
const char *ll_label_in_words(ll_arena *arena, const char *label);
/* For an axis, "Number of users", and for a tick on it, "10". */
const char *ll_key_in_words(ll_arena *arena, ll_setting_list cell, size_t key);
const char *ll_value_in_words(ll_arena *arena, ll_setting_list cell, size_t key);
/* True only if a number says so. Other values stay in the order in which they were listed. */
bool ll_cell_precedes(ll_setting_list a, ll_setting_list b);
/* Sets the captions of the links, and their order. */
void ll_add_captions(ll_arena *arena, struct ll_description *description);

#endif
