/* The bifurcation diagram of a map is an orbit diagram: the late generations of each run. */
#pragma once

#include "view/sweep-runs.h"

/* Its result is an RfSweepSurvey, which has runs only `as_data`. */
extern const RfSurveyMethod rf_orbits_method;

/* How long each run is, for the request's `until`. */
double rf_orbits_generations(const RfStudy *study);

/* To the bulk of the runs. What lies far beyond them is cut off. */
void rf_orbits_extend(RfScale *extent, const RfSweepSurvey *survey);
/* The limits must be set. */
void rf_orbits_add(const RfSweepDrawing *self);
/* Marks the bifurcations of the fixed points and the shorter cycles. */
void rf_orbits_add_events(const RfSweepDrawing *self);
/* Among many events, those of long cycles get no mark. */
gboolean rf_orbits_marks_event(const RfDiagram *diagram, guint index);
void rf_orbits_write_csv(GString *csv, const RfSweepSurvey *survey);
