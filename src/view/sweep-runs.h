/* The simulated runs in the bifurcation diagram, as far as no branch of cycles explains them. */
#pragma once

#include "view/sweep-parts.h"

typedef struct {
  RfViewBuilder *builder;
  const RfSweepSurvey *survey;
  int state;
  GPtrArray *points;      /* the RfSweepPoints that are done and valid */
  const RfCycles *cycles; /* or NULL */
  gboolean sampled;       /* once in each period of the forcing */
} RfSweepDrawing;

static inline const RfSweepPoint *rf_sweep_run_at(const RfSweepDrawing *self, guint index) {
  return self->points->pdata[index];
}

/* Above the shading of the stable cycles. The limits must be set. */
void rf_sweep_add_attractors(const RfSweepDrawing *self);

/* The same under a periodic forcing, with one sample in each period. */
void rf_sweep_add_samples(const RfSweepDrawing *self);

/* Their periods instead. It sets the vertical limits, which also hold the branches. */
void rf_sweep_add_periods(const RfSweepDrawing *self);
