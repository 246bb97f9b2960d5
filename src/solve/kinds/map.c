/* The trajectory of a map has a constant segment for each generation, which begins at its time. */
#include "base/vector.h"
#include "solve/iterator.h"
#include "solve/kinds/solver.h"
#include "solve/methods.h"
#include "solve/variation/tangents.h"

#include <math.h>

static void record(RfTrajectory *trajectory, RfSegment *segment, RfIterator *iterator) {
  segment->start = (double)iterator->time;
  segment->length = 1;
  rf_vector_copy(iterator->n, segment->coefficients, rf_iterator_state(iterator, 0));
  rf_trajectory_append(trajectory, segment);
  trajectory->end = segment->start;
  trajectory->n_steps = iterator->time;
  for (int i = 0; i < iterator->n; i++)
    if (isnan(trajectory->given_up_at[i]) && rf_iterator_is_faint(iterator, 0, i))
      trajectory->given_up_at[i] = segment->start;
}

static RfTrajectory *solve(const RfModel *model, const double *values, const double *start,
                           const RfSolveOptions *options) {
  RfTrajectory *trajectory = rf_trajectory_new(model, start, 1);
  g_autoptr(RfIterator) iterator = rf_iterator_new(model, values, start);
  g_autofree RfSegment *segment = rf_trajectory_new_segment(trajectory);
  record(trajectory, segment, iterator);
  for (gint64 spent = 0; trajectory->end + 1 <= options->until;) {
    if (!rf_solve_spend(trajectory, options, &spent, 1))
      return trajectory;
    if (!rf_iterator_step(iterator)) {
      trajectory->stop = iterator->stop;
      trajectory->stop_state = iterator->stop_state;
      return trajectory;
    }
    record(trajectory, segment, iterator);
    if (!rf_solve_notify(trajectory, options, iterator->depth + 1))
      return trajectory;
  }
  trajectory->end = options->until;
  return trajectory;
}

static gboolean is_ordinary(const RfModel *model, const double *values, double *decay) {
  *decay = 0;
  return FALSE;
}

const RfSolver rf_map_solver = {solve, is_ordinary, .variation = &rf_discrete_variation};
