#include "view/sweep-extent.h"

#include "model/kinds/kind.h"
#include "view/parts/builder.h"
#include "view/sweep-cycles.h"
#include "view/sweep-orbits.h"

/* An unsettled run has run away beyond this multiple of the start and of all that has settled. */
#define RUNAWAY 30.0
/* So has any run, if one is beyond this multiple of the equilibria and of most runs. */
#define EXPLOSION 1e4

static double size_of_run(const RfSweepDrawing *self, guint index) {
  const RfFate *fate = &rf_sweep_run_at(self, index)->fate;
  return fmax(fabs(fate->low[self->state]), fabs(fate->high[self->state]));
}

/* The size above which an unsettled run does not widen the axis. Some run always does. */
static double find_runaway(const RfSweepDrawing *self, RfScale branches) {
  double size = fabs(self->survey->base.request.start[self->state]), least = INFINITY;
  if (branches.low <= branches.high)
    size = fmax(size, fmax(fabs(branches.low), fabs(branches.high)));
  for (guint i = 0; i < self->points->len; i++) {
    RfFateKind kind = rf_sweep_run_at(self, i)->fate.kind;
    if (kind != RF_FATE_FAILED)
      least = fmin(least, size_of_run(self, i));
    if (kind != RF_FATE_FAILED && kind != RF_FATE_UNSETTLED)
      size = fmax(size, size_of_run(self, i));
  }
  size = fmax(size, least);
  return size > 0 ? RUNAWAY * size : INFINITY;
}

/* The same for any run. Cycles that swell by many decades would flatten all else. */
static double find_explosion(const RfSweepDrawing *self, RfScale branches) {
  double size = branches.low <= branches.high ? fmax(fabs(branches.low), fabs(branches.high)) : 0;
  guint moderate = 0, huge = 0, count = 0;
  for (guint i = 0; i < self->points->len; i++) {
    if (rf_sweep_run_at(self, i)->fate.kind == RF_FATE_FAILED)
      continue;
    count++;
    moderate += size_of_run(self, i) <= RUNAWAY * size;
    huge += size_of_run(self, i) > EXPLOSION * size;
  }
  return size > 0 && !branches.log && huge > 0 && 2 * moderate > count ? RUNAWAY * size : INFINITY;
}

/* A branch that runs off to infinity must not flatten the rest, so only its bulk counts. */
RfScale rf_sweep_find_extent(const RfSweepDrawing *self) {
  RfScale extent = rf_extent_new(&self->builder->settings->axes[1]);
  const GArray *branches = self->survey->diagram->branches;
  RfVary range = self->survey->base.request.axes[0];
  for (guint b = 0; b < branches->len; b++) {
    const GArray *branch = g_array_index(branches, RfBranch, b).points;
    for (guint i = 1; i < branch->len; i++) {
      const RfBranchPoint *point = &g_array_index(branch, RfBranchPoint, i);
      double steepness = fabs(1 - point[-1].state[self->state] / point->state[self->state]) /
                         fabs((point->value - point[-1].value) / (range.to - range.from));
      if (steepness > 50 && fabs(point->state[self->state]) > 1e-300)
        continue;
      rf_extent_add(&extent, point->state[self->state]);
      rf_extent_add(&extent, point[-1].state[self->state]);
    }
  }
  double runaway = find_runaway(self, extent), explosion = find_explosion(self, extent);
  for (guint i = 0; i < self->points->len; i++) {
    const RfFate *fate = &rf_sweep_run_at(self, i)->fate;
    if (size_of_run(self, i) >
        fmin(explosion, fate->kind == RF_FATE_UNSETTLED ? runaway : INFINITY))
      continue;
    for (int k = 0; self->sampled && k < fate->n_samples; k++)
      rf_extent_add(&extent, fate->samples[k]);
    if (self->sampled ? fate->kind == RF_FATE_REST : fate->kind != RF_FATE_FAILED) {
      rf_extent_add(&extent, fate->low[self->state]);
      rf_extent_add(&extent, fate->high[self->state]);
    }
  }
  if (self->cycles)
    rf_sweep_extend_to_cycles(&extent, self->cycles, (RfHeight){self->state, self->sampled});
  if (self->builder->model->kind->iterates)
    rf_orbits_extend(&extent, self->survey);
  extent.high += extent.log ? 0 : 0.04 * fabs(extent.high);
  return extent;
}
