/* What a result leaves out, and why, in sentences. Notes are arrays of markup strings. */
#pragma once

#include "analysis/analysis.h"
#include "view/words/quantities.h"

/* Refuses a model that has no equilibria to analyse. */
gboolean rf_has_equilibria(const RfModel *model, GError **error);
/* The reason, for a model that is forced. */
const char *rf_why_no_equilibria(const RfModel *model);

/* Conserved totals, curves of rest states, and gaps in the search. It may be empty. */
GPtrArray *rf_notes_on_analysis(const RfModel *model, const RfAnalysis *analysis);

/* A sentence for each RfGap. */
void rf_notes_add_gaps(GPtrArray *notes, guint gaps);

/* `format` takes the count and the total. A count of 0 adds nothing. */
void rf_notes_add_count(GPtrArray *notes, const char *format, int count, int total);
void rf_notes_add_unsettled(GPtrArray *notes, int unsettled, int failed, int total);
void rf_notes_add_troughs(GPtrArray *notes, int count, int total);

/* Where the first of those just counted is. */
void rf_notes_add_first(GPtrArray *notes, const RfModel *model, const int *parameters,
                        const double *values, int count);

/* All of them as one text, or NULL if there are none. */
char *rf_notes_join(const GPtrArray *notes);

/* What equilibria do and do not say about a model with jumps at thresholds. */
void rf_notes_add_jumps(GPtrArray *notes, const RfModel *model);

/* For the largest `drift` of the fates that a result shows. */
void rf_notes_add_drift(GPtrArray *notes, double drift);
