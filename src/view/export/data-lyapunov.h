/* Lyapunov exponents as JSON and CSV. */
#pragma once

#include "view/results/exponents.h"

char *rf_data_lyapunov_json(const RfModel *model, const double *values, const RfLyapunov *result);
char *rf_data_lyapunov_csv(const RfLyapunov *result);

/* For a survey by rf_exponents_method. */
char *rf_data_exponents_json(const RfSurvey *survey);
void rf_data_exponents_csv(GString *csv, const RfSurvey *survey);

/* Two cells: an exponent and its error, which are empty if there is none. */
void rf_data_exponent_csv(GString *csv, const RfLyapunov *result, int index);
