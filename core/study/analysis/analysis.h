/* The host's side of <linkloom/analysis.h>: puts an analysis into each variant's chain, answers its
 * calls, and keeps what it finds. */
#ifndef LL_ANALYSIS_H
#define LL_ANALYSIS_H

#include "host/wiring/wiring.h"

struct ll_findings {
    ll_arena arena;
    ll_findings_info info;
    ll_experiment *experiment;
    ll_finding_table **tables;
    const ll_remark **remarks;
};

bool ll_studies_whole_link(const ll_component *component);
/* Ends the described chain with the analysis. */
bool ll_place_analysis(ll_experiment *experiment, const ll_component *analysis, ll_link *link);
/* Where that has put it. */
size_t ll_analysis_stage(const ll_chain *chain);
/* NULL on an error. */
ll_experiment *ll_wire_analysis(const ll_context *context, const ll_pipeline *pipeline,
                                const ll_component *analysis, ll_error *error);
/* The analysis of a whole link, after a variant of an experiment that is wired already and stays
 * as it is. The result has that one variant, and must be freed first. NULL on an error. */
ll_experiment *ll_wire_analysis_after(const ll_experiment *wired, size_t variant,
                                      const ll_component *analysis, ll_error *error);

/* Asks the analyses of whole links, until one knows it. */
ll_limit ll_find_limit(ll_arena *arena, const ll_experiment *experiment, size_t variant);

/* Both take over the experiment. */
ll_findings *ll_analyse_wired(ll_experiment *experiment, const char *type, ll_error *error);
ll_findings *ll_findings_new(const char *type, ll_experiment *experiment);
void ll_findings_add_row(ll_findings *findings, const char *variant, const ll_table_form *form,
                         const char *series, const double *values);
void ll_findings_add_remark(ll_findings *findings, const char *variant, const char *text,
                            bool is_caveat);
/* Takes back the rows and remarks of the variant that came last. */
void ll_findings_drop_variant(ll_findings *findings, const char *variant);

#endif
