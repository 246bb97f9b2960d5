/* The period with which a model depends on the time. */
#pragma once

#include "model/model.h"

typedef struct {
  double period; /* the least; NaN if there is no forcing, or none is known */
  double phase;  /* a run is sampled at this time, and whole periods from it */
  double onset;  /* the time from which the forcing repeats */
  gboolean idle; /* the rates' waves have the amplitude 0, so that it may well do nothing */
} RfForcing;

/* From the form of the rates, or else from the model's `period` where the rates bear that out; and
 * from the schedules of its jumps. */
RfForcing rf_forcing_of(const RfModel *model, const double *values);

/* For the rates alone: a whole multiple of their period which changes smoothly with the values, and
 * is quick to find. */
double rf_forcing_common_period(const RfModel *model, const double *values);

/* The forcing at values in general, and not just where two frequencies happen to fit. */
RfForcing rf_forcing_in_general(const RfModel *model);

/* Where no period is known although the rates hold waves, the period of the slowest: a first guess
 * for the user to state. Otherwise NaN. */
double rf_forcing_guess(const RfModel *model, const double *values);

/* Refuses a stated period with which the rates do not repeat at these values. */
gboolean rf_forcing_check_stated(const RfModel *model, const double *values, GError **error);
