/* Whether diffusion makes patterns, in words and tables. Each result is markup unless it says
 * otherwise. `lengths` are the two sides of the domain, with 0 for an interval's second, or NULL.
 */
#pragma once

#include "analysis/turing/borders.h"
#include "analysis/turing/fit.h"
#include "analysis/turing/onset.h"
#include "view/words/table.h"

/* Refuses a model without diffusion, or without equilibria. */
gboolean rf_has_dispersion(const RfModel *model, GError **error);

/* Whether a pattern is expected, and why. */
char *rf_turing_verdict(const RfModel *model, const RfDispersion *dispersion,
                        const double *lengths);

/* Which growing waves fit the domain, or NULL if none grows. */
char *rf_turing_fit(const RfDispersion *dispersion, const double *lengths);

/* "Turing" or "wave instability"; and a sentence, as plain text. */
const char *rf_onset_name(const RfOnset *onset);
const char *rf_onset_describe(const RfOnset *onset);

/* Adds what the search for them left open. `onsets` may be NULL. */
void rf_notes_add_onsets(GPtrArray *notes, const RfOnsets *onsets);

/* `dispersions` has one for each of the analysis's points. */
void rf_report_dispersions(GPtrArray *tables, const RfModel *model, const RfAnalysis *analysis,
                           const GPtrArray *dispersions, const double *lengths);
void rf_report_onsets(GPtrArray *tables, const RfModel *model, int parameter,
                      const RfDiagram *diagram);
const char *rf_border_name(RfPatternRegion kind);
void rf_notes_add_borders(GPtrArray *notes, const RfBorders *borders);
void rf_report_turing_curves(GPtrArray *tables, const RfModel *model, const RfVary *axes,
                             const RfBorders *borders);
void rf_report_meetings(GPtrArray *tables, const RfModel *model, const RfCurves *curves,
                        const GArray *meetings);
