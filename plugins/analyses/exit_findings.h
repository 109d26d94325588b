/* What the EXIT charts of all codes have in common: their tables, the test for a channel that
 * changes too slowly, and the search for the threshold. */
#ifndef LL_EXIT_FINDINGS_H
#define LL_EXIT_FINDINGS_H

#include <linkloom/analysis.h>

extern const ll_table_form transfer_table, chart_table, summary_table;

/* One iteration of a trajectory. `extrinsics` are those of the two decoders. */
void add_stair(ll_inquiry *inquiry, double db, size_t iteration, double prior,
               const double extrinsics[2]);

/* The standard deviation of a frame's mean quality, beyond chance. */
double spread_in(const int64_t *sums);
ll_status decline_slow_channel(ll_inquiry *inquiry, const char *evidence);
/* The sums of the statistic, whose sums of quality start at `quality_at`. NULL on a failure, or if
 * it declines the variant. */
const int64_t *measure_steady_channel(ll_inquiry *inquiry, double db, size_t quality_at);
/* Lets idle threads measure the points that follow this one of the pipeline. */
void expect_points_after(ll_inquiry *inquiry, size_t point);
void remark_on_spread(ll_inquiry *inquiry, double spread);

/* The highest Eb/N0 at which the curves cross, and the lowest at which they don't. */
typedef struct bracket {
    double closed_db, open_db;
} bracket;

typedef struct threshold_search {
    /* False on a failure, or if it declines the variant. */
    bool (*try_point)(void *study, double db, bool *converges);
    void *study;
    double resolution_db;
} threshold_search;

void narrow(bracket *b, double db, bool converges);
/* Does nothing if the user wants none, or the chain has no noise level. */
ll_status find_threshold(ll_inquiry *inquiry, bracket b, const threshold_search *search);

#endif
