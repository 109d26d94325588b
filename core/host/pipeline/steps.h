/* What the files of this folder need of one another. */
#ifndef LL_PIPELINE_STEPS_H
#define LL_PIPELINE_STEPS_H

#include "host/pipeline/pipeline.h"

typedef struct ll_overrides {
    size_t count;
    ll_override *items;
} ll_overrides;

/* top_level.c */
bool ll_is_top_level(const ll_context *context, const char *path);
void ll_guess_top_level(const ll_context *context, ll_guess *guess);
bool ll_check_top_level_keys(const ll_reading *reading, const ll_node *root);
bool ll_read_top_level(const ll_reading *reading, const ll_node *root, ll_link *link);

/* octal.c. A node here is a parameter's whole value: a number, a list or a matrix. */
bool ll_parse_octal(const char *text, int64_t *value);
/* For a value that was accepted. */
void ll_warn_if_binary(const ll_reading *reading, const ll_parameter *parameter,
                       const ll_node *node);
/* For one that was refused: adds its octal form to the hint, if it seems to be in another base. */
void ll_advise_on_base(const ll_reading *reading, const ll_node *node);

/* points.c */
bool ll_read_points(const ll_reading *reading, const ll_node *root, ll_link *link);
/* For a checked {from, to, step}. */
bool ll_check_range_rises(const ll_reading *reading, const ll_value *range);

/* sweep_range.c: a range as its list, and any other node as it is. NULL on an error. */
const ll_node *ll_swept_values(const ll_reading *reading, const ll_node *key, const ll_node *node);

/* adjustments.c */
/* Adds the override, or those that it stands for. It stops soon after LL_MAX_OVERRIDES. */
void ll_add_override(const ll_reading *reading, ll_overrides *list, ll_override override);
/* The first that gives `key` a value, or NULL. */
const ll_override *ll_override_of(const ll_overrides *list, const char *key);

/* overrides.c */
/* The root with a top-level override applied. NULL on an error. */
const ll_node *ll_override_root(const ll_reading *reading, const ll_node *root,
                                const ll_override *override);
/* Applies the overrides of whole stages to those that were written, or else to the implied. */
bool ll_swap_stages(const ll_reading *reading, ll_chain *chain, const ll_overrides *overrides,
                    bool implied);
bool ll_override_parameters(const ll_reading *reading, ll_chain *chain,
                            const ll_overrides *overrides);
bool ll_refuse_unreached(const ll_reading *reading, const ll_chain *chain,
                         const ll_override *override);

/* chain.c */
bool ll_read_chain(const ll_reading *reading, const ll_node *root, const ll_overrides *overrides,
                   ll_chain *chain);

/* pairing.c: drops vacant stages, pairs the written receive stages and adds the others. */
bool ll_complete_chain(const ll_reading *reading, ll_chain *chain);
/* Looks up the component that the stage's mapping names, if it names one. */
bool ll_identify_stage(const ll_reading *reading, ll_stage *stage);
/* Says which plugin is missing, if the stage has no component. */
bool ll_require_component(const ll_reading *reading, const ll_stage *stage);
bool ll_check_partner(const ll_reading *reading, const ll_stage *receiver);
/* Its kind alone, if it has no component. */
const char *ll_stage_in_words(const ll_reading *reading, const ll_stage *stage);

/* loops.c */
/* Adds the receive stages that the loops imply, before the receivers are put in order. */
bool ll_add_loop_receivers(const ll_reading *reading, const ll_node *root, ll_chain *chain);
/* For a chain whose stages are checked: marks those in each loop, and adds the loop's own. */
bool ll_close_loops(const ll_reading *reading, const ll_node *root, ll_chain *chain);

/* order.c: for a complete chain whose stages have their final types. */
bool ll_order_receivers(const ll_reading *reading, ll_chain *chain);

#endif
