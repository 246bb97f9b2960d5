/* Curves of bifurcations as JSON and CSV. Keys and column names are a promise. */
#pragma once

#include "analysis/turing/borders.h"

/* With diffusion there are borders, and RfTuringHopf meetings; else both are NULL. */
char *rf_data_curves_json(const RfModel *model, const RfCurves *curves, const RfBorders *borders,
                          const GArray *meetings);

/* A row for each point of each curve, and then one for each special point, which has no curve. */
char *rf_data_curves_csv(const RfModel *model, const RfCurves *curves, const RfBorders *borders,
                         const GArray *meetings);
