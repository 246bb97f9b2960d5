/* The linear analysis of diffusion as JSON. Each function adds members to an open object. What is
 * infinite is written as null. */
#pragma once

#include "base/json.h"
#include "view/words/turing.h"

/* As for rf_report_dispersions(). */
void rf_data_dispersions_json(RfJson *json, const RfModel *model, const RfAnalysis *analysis,
                              const GPtrArray *dispersions, const double *lengths);
void rf_data_onsets_json(RfJson *json, const char *key, const RfModel *model,
                         const RfOnsets *onsets);

/* The curves of a plane that has the labels of analysis/turing/borders.h, and their meetings with
 * Hopf curves. */
void rf_data_turing_curves_json(RfJson *json, const RfModel *model, const RfBorders *borders,
                                const GArray *meetings);
