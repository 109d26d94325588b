/* Log-MAP with a table, after Robertson, Villebrun and Hoeher. Distances up to `range` fall into
 * equal cells, and each has the correction of its middle. Vectors compute that sooner than they
 * could look it up, so this shows a table's error rate but not its cost. */
#define CELL(d, entries, range)                                                                    \
    vf32_from_integers(vi32_truncate(vf32_min(d, vf32_splat(range)) * ((entries) / (range))))
#define MIDDLE(d, entries, range) ((CELL(d, entries, range) + 0.5F) * ((range) / (entries)))
#define LL_CORRECTION(d, parameters)                                                               \
    vf32_select((d) < (parameters)[1],                                                             \
                vf32_log1p_exp_minus(MIDDLE(d, (parameters)[0], (parameters)[1])), vf32_splat(0))
#include <linkloom/sdk/max_star.h>

static const ll_parameter *const parameters[] = {
    LL_PARAMETER(.name = "entries", .preset = "8", .min = 1, .max = 65536, .help = "Of the table."),
    LL_PARAMETER(.name = "range", .type = LL_REAL, .preset = "5", .min = 0.1, .max = 40,
                 .help = "The distance from which the correction is 0."),
    NULL};

static const ll_component siso = {.size = sizeof(ll_component),
                                  .kind = "siso",
                                  .type = "table-log-map",
                                  .summary = "MAP with a table for the correction of max*",
                                  .version = "1",
                                  .role = LL_ROLE_NESTED,
                                  .parameters = parameters,
                                  .configure = ll_configure_max_star};

LL_MODULE(&siso);
