/* The keys of a pipeline that belong to no plugin. The reader and "linkloom schema" share them. */
#ifndef LL_PIPELINE_KEYS_H
#define LL_PIPELINE_KEYS_H

#include <linkloom/plugin.h>

/* Those at the top level, but for the points, the chain and the variants. */
extern const ll_parameter *const ll_top_level_keys[];
/* In a target, these mean the same. */
extern const char *const ll_names_of_fer[];
/* The forms of ebn0_db and esn0_db, which have no name of their own. */
extern const ll_parameter ll_points_as_range, ll_points_as_list, ll_points_as_search;
/* What a swept key takes in place of a list. */
extern const ll_parameter ll_sweep_as_range;
extern const ll_parameter ll_stream_key;

#endif
