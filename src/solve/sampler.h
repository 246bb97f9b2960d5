/* Reads a trajectory as rows: the state variables, then the model's outputs. */
#pragma once

#include "solve/trajectory.h"

typedef struct RfSampler RfSampler;

RfSampler *rf_sampler_new(const RfModel *model, const double *values);
void rf_sampler_free(RfSampler *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfSampler, rf_sampler_free)

int rf_sampler_width(const RfSampler *self);
const char *rf_sampler_name(const RfSampler *self, int column);

/* The row belongs to the sampler, until the next call. */
const double *rf_sampler_row(RfSampler *self, const RfTrajectory *trajectory, double time);

/* The state alone, also at a time before 0. */
void rf_sampler_state(RfSampler *self, const RfTrajectory *trajectory, double time, double *state);

/* The index-th of `count` evenly spaced values, with both ends exact. */
double rf_grid_value(double from, double to, gint64 index, gint64 count);
