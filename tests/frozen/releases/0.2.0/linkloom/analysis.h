/* Analyses: plugins that study a chain in another way than by counting its errors.
 *
 * A component with the role LL_ROLE_ANALYSIS is a command and a top-level key, both named by its
 * type. It takes the place of the first receive stage that undoes or offers one of its `replaces`,
 * and the chain ends there. So in `configure` it has that stage's partner, and as its request that
 * stage's parameters, an ll_value. It offers an ll_analysis.
 *
 * An analysis that replaces LL_SINKS_ID studies the whole link. It follows all the other stages,
 * and has no partner or request.
 *
 * Any other analysis gets the chain without its loop of passes, unless it has a `way_back`. It then
 * stands in that loop twice, as a receive stage would, and the loop gets one pass more. First it
 * follows the last stage of one of the kinds in `follows`, with that stage's partner, and the
 * loop's parameters as its request. This is the one that is run, and whose statistic is measured.
 * Then, with no request, it ends the loop and the chain, and must give "done". */
#ifndef LINKLOOM_ANALYSIS_H
#define LINKLOOM_ANALYSIS_H

#include <linkloom/plugin.h>

#ifdef __cplusplus
extern "C" {
#endif

#define LL_ANALYSIS_ID "linkloom.analysis/1"
#define LL_SINKS_ID "linkloom.sinks/1" /* since ABI 2 */

/* Among error rates, a FER of 1 and then of 0 at the same Eb/N0 is drawn as a vertical line. */
typedef enum ll_table_use {
    LL_TABLE_SAVED,       /* only written to a file */
    LL_TABLE_PRINTED,     /* printed too */
    LL_TABLE_ERROR_RATES, /* printed, and drawn beside simulated curves: ebn0_db, ber, fer */
    LL_TABLE_CHART,       /* drawn in the unit square, a panel for each ebn0_db: ebn0_db, x, y */
    LL_TABLE_CURVES,      /* since ABI 2: as LL_TABLE_ERROR_RATES, but not printed */
} ll_table_use;

typedef struct ll_table_form {
    size_t size;
    const char *name; /* for its file */
    const char *title;
    const char *const *columns;
    ll_table_use use;
    const char *x_label, *y_label; /* of a chart */
} ll_table_form;

/* The argument of an analysis's `run`, for one variant. */
typedef struct ll_inquiry {
    size_t size;
    const void *plan;
    size_t n_points;
    const ll_point *const *points; /* the variant's; one of NaNs without a noise level */

    /* Runs the chain, the analysis's own `process` included, on whole tiles that hold at least
     * `n_frames`. Gives the sums of its first statistic, valid until the next call; NULL on a
     * failure, which has been recorded. */
    const int64_t *(*measure)(struct ll_inquiry *inquiry, double ebn0_db, uint64_t n_frames);
    /* False where a stage refuses that Eb/N0, so that `measure` would fail. */
    bool (*can_measure)(struct ll_inquiry *inquiry, double ebn0_db);
    /* A value for each column. `series` names the curve that the row belongs to. The first table
     * that gets a row is the one that --csv writes. */
    void (*add_row)(struct ll_inquiry *inquiry, const ll_table_form *table, const char *series,
                    const double *values);
    /* A finding in words, or a limit of the method. */
    void (*remark)(struct ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);
    /* As the host's `refuse`. */
    ll_status (*refuse)(struct ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);
    /* Zeroed memory until `run` returns. NULL, with the failure recorded, if there is no room. */
    void *(*allocate)(struct ll_inquiry *inquiry, size_t count, size_t item_bytes);
    /* Since ABI 2. Its model does not describe this variant, for this reason; a second line is the
     * hint. The variant's rows and remarks are dropped, and the other variants go on. If it
     * declines them all, the command is refused. Return its result. */
    ll_status (*decline)(struct ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);

    /* Since ABI 2. */
    size_t n_bits; /* that the source puts into a frame */
    /* As the host's `doubt`, but of the stages from the modulator to the channel. */
    const char *(*doubt_channel)(struct ll_inquiry *inquiry, const char *const *vouching);
    /* A remark without which its error rates could mislead, so it also stands under their figures.
     * Keep it short, and name the curve that it is about. */
    void (*caveat)(struct ll_inquiry *inquiry, const char *format, ...) LL_PRINTF(2);
    /* Calls `job` once for each index below `n_jobs`, on the threads that are free, and returns
     * when all calls have. They start in rising order. A job must not call the inquiry's functions.
     */
    void (*share_out)(struct ll_inquiry *inquiry, size_t n_jobs,
                      void (*job)(void *context, size_t index), void *context);
    /* The values that `measure` is likely to get after its next call, the likeliest first, with as
     * many frames. Threads that would be idle then measure those too. It changes no result. */
    void (*expect)(struct ll_inquiry *inquiry, const double *ebn0_db, size_t count);
} ll_inquiry;

typedef struct ll_analysis {
    size_t size;
    ll_status (*run)(ll_inquiry *inquiry);
    /* Since ABI 2. `run` may be called for several variants at once, on different threads. */
    bool is_thread_safe;
} ll_analysis;

/* Since ABI 2. An analysis of the whole link may offer this too. A run saves the limit with its
 * results, and its figures show it. */
#define LL_LIMIT_FINDER_ID "linkloom.limit-finder/1"

typedef struct ll_limit_finder {
    size_t size;
    /* Gives the Eb/N0 in dB below which no code works, and its name for a figure's key; or NaN. It
     * must be quick, and cannot measure. */
    double (*find)(ll_inquiry *inquiry, char *name, size_t name_bytes);
} ll_limit_finder;

#ifdef __cplusplus
}
#endif

#endif
