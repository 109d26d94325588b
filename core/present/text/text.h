/* Results as plain text, for a terminal and for the report. <linkloom/text.h> is the interface. */
#ifndef LL_TEXT_H
#define LL_TEXT_H

#include "host/base/base.h"

#include <linkloom/text.h>

enum {
    PAGE_WIDTH = 100
};

typedef struct table {
    FILE *file;
    const ll_experiment_info *info;
    int label_width; /* 0 with one variant */
} table;

table ll_table_start(FILE *file, const ll_experiment *experiment);
/* The start of a row: the variant, if there are several, and the point. NULL for their titles. */
void ll_table_start_row(const table *t, const ll_result *result);
/* The result's noise level, in 6 columns and on the axis of its variant's points. */
void ll_print_point(FILE *file, const ll_experiment_info *info, const ll_result *result);
const char *ll_axis_name(bool is_esn0);

/* Writes nothing unless a result has one. */
void ll_text_write_throughput(FILE *file, const ll_results *results);

#endif
