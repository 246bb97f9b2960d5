/* Lyapunov exponents in words and tables. Each result is markup. */
#pragma once

#include "analysis/lyapunov/curve.h"
#include "view/words/table.h"

const char *rf_motion_name(RfMotion motion);

/* "0.0068 ± 0.0002", to the digits that the error allows. */
char *rf_exponent_markup(double exponent, double error);

/* The verdict, or why there is none. */
char *rf_chaos_verdict(const RfModel *model, const double *values, const RfLyapunov *result);

/* How they were found, the check, and what they leave out. */
GPtrArray *rf_chaos_notes(const RfModel *model, const RfLyapunov *result);
void rf_chaos_add_curve_notes(GPtrArray *notes, const RfModel *model, const double *values,
                              int parameter, const GArray *points);

/* Why no point has an exponent, or NULL if one has or none is done. */
char *rf_chaos_why_no_curve(const RfModel *model, const double *values, int parameter,
                            const GArray *points);

GPtrArray *rf_chaos_tables(const RfLyapunov *result);
GPtrArray *rf_chaos_curve_tables(const RfModel *model, int parameter, const GArray *points);

/* The most exponents that any RfLyapunovPoint has, and at least 1. */
int rf_chaos_count_columns(const GArray *points);
