/* Private to src/solve: a run of a delay equation, taken one step at a time. */
#pragma once

#include "solve/system.h"

typedef struct RfStepper RfStepper;
typedef enum { RF_PLAN_NOTHING, RF_PLAN_EXPLICIT, RF_PLAN_IMPLICIT } RfPlan;

RfStepper *rf_stepper_new(const RfModel *model, const double *values, const double *start,
                          double decay, const RfSolveOptions *options);
/* Frees the stepper. */
RfTrajectory *rf_stepper_finish(RfStepper *self);
RfSystem *rf_stepper_system(const RfStepper *self);

/* Sets up the system's next step, unless the run is over. */
RfPlan rf_stepper_plan(RfStepper *self);
/* Accepts or rejects the planned step, once a method has attempted it. */
void rf_stepper_conclude(RfStepper *self, double error);
/* Attempts the planned step and concludes it. */
void rf_stepper_take(RfStepper *self, RfPlan plan);
