/* Words for spans of time, and for runs under a forcing. All of them are markup. */
#pragma once

#include "analysis/fate/fate.h"

/* "2 years", or "2 time units" where the model names no unit. */
char *rf_time_span(const RfModel *model, double time, int digits);

/* Markup for an axis of time, with the model's unit if it names one. */
const char *rf_time_label(const RfModel *model);

/* "every year", "every 2 years", or "every 2 periods of the forcing". `period` is the forcing's, or
 * NaN if it has no one value. */
char *rf_seasons_every(const RfModel *model, int forcings, double period);

/* The sentence on a cycle that is locked to its forcing. */
char *rf_seasons_tell_cycle(const RfModel *model, const RfFate *fate);

/* How a forced run stands to its forcing, or how to give the period that is lacking. */
char *rf_seasons_tell_forcing(const RfModel *model, const double *values, const RfFate *fate);

/* Why a forced model is not sampled once a period, and what the user can do about it. */
const char *rf_seasons_lack(const RfModel *model);
