/* The analysis as tables for people. Each function adds to an array from rf_tables_new(). */
#pragma once

#include "view/results/dynamics.h"
#include "view/words/table.h"

/* In a `narrow` table, states of many variables have fewer digits. */
void rf_report_equilibria(GPtrArray *tables, const RfStudy *study, const RfAnalysis *analysis,
                          gboolean narrow);

/* Its critical values, its normal form and the papers' conditions. */
void rf_report_details(GPtrArray *tables, const RfStudy *study, const RfAnalysis *analysis,
                       const RfRestPoint *point);

/* R₀ or why there is none, and its elasticities. Adds nothing where it would mean nothing. */
void rf_report_reproduction(GPtrArray *tables, const RfReproduction *reproduction);

/* What the scenario's paper prints, beside what is computed at the study's values. Adds nothing if
 * the paper prints nothing. */
void rf_report_printed(GPtrArray *tables, const RfStudy *study, const RfAnalysis *analysis,
                       GCancellable *cancellable);

/* Adds a cell. `sign` stands before the imaginary part, or its own if that is NULL. */
void rf_report_complex(RfTable *table, double complex value, const char *sign);

const char *rf_verdict_name(RfVerdict verdict);
