/* The trajectory has only zeros in a trough, so the map is iterated a second time beside it, as far
 * as is needed, and the Jacobian is worked out from those values without underflow. */
#include "solve/variation/depths.h"

#include "solve/iterator.h"

/* Of a variable's typical size: above this it is back from its trough. */
#define BACK 1e-6
/* Below this value, a term of the Jacobian may have underflowed. */
#define LOW 1e-150

struct RfDepths {
  const RfTangents *tangents;
  guint64 returned;
  double low_at; /* the last generation in which one of those was low */
  RfIterator *run;
  RfEvaluator *jacobian;
  RfWide *registers;
  double *entries;
};

RfDepths *rf_depths_new(const RfTangents *tangents) {
  RfDepths *self = g_new0(RfDepths, 1);
  self->tangents = tangents;
  self->low_at = -INFINITY;
  return self;
}

void rf_depths_free(RfDepths *self) {
  g_clear_pointer(&self->run, rf_iterator_free);
  g_free(self->jacobian);
  g_free(self->registers);
  g_free(self->entries);
  g_free(self);
}

static void begin_run(RfDepths *self, const RfTrajectory *trajectory) {
  const RfProgram *program = trajectory->model->variational;
  self->run = rf_iterator_new(trajectory->model, self->tangents->values, trajectory->start);
  self->jacobian = rf_evaluator_new(program, self->tangents->values);
  self->registers = g_new0(RfWide, rf_program_first_result(program) + program->n_instructions);
  self->entries = g_new0(double, program->n_outputs);
}

guint64 rf_depths_follow(RfDepths *self, const RfTrajectory *trajectory) {
  const RfTangents *tangents = self->tangents;
  const double *state =
      rf_trajectory_segment(trajectory, trajectory->segments->len - 1)->coefficients;
  for (int i = 0; i < tangents->model->n_states; i++) {
    if (isnan(trajectory->given_up_at[i]) || rf_has_bit(tangents->dying, i))
      continue;
    self->returned |= (guint64)(fabs(state[i]) > BACK * tangents->sizes[i]) << i;
    if (rf_has_bit(self->returned, i) && fabs(state[i]) < LOW)
      self->low_at = trajectory->end;
  }
  if (self->returned && !self->run)
    begin_run(self, trajectory);
  return self->returned;
}

const double *rf_depths_jacobian(RfDepths *self, const RfTrajectory *trajectory, guint64 relative) {
  const RfModel *model = trajectory->model;
  const double *sizes = self->tangents->sizes;
  RfIterator *run = self->run;
  int n = model->n_states;
  if (!run || trajectory->end > self->low_at + run->depth)
    return NULL;
  while ((double)run->time + 1 < trajectory->end)
    if (!rf_iterator_step(run))
      return NULL;
  rf_iterator_run_widely(run, self->jacobian, self->registers);
  rf_iterator_step(run);
  for (int k = 0; k < model->n_slots * n * n; k++) {
    int slot = k / n / n, row = k / n % n, column = k % n;
    RfWide scale = rf_has_bit(relative, column)
                       ? self->registers[rf_model_input(model, slot, column)]
                       : rf_wide_from(sizes[column]);
    RfWide unit =
        rf_has_bit(relative, row) ? rf_iterator_wide(run, 0, row) : rf_wide_from(sizes[row]);
    self->entries[k] =
        rf_wide_value(rf_wide_apply(RF_OP_MULTIPLY, self->registers[model->variational->outputs[k]],
                                    rf_wide_apply(RF_OP_DIVIDE, scale, unit)));
  }
  return self->entries;
}
