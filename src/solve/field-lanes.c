/* The field at all the nodes of a step at once, which shares the cost of reading the programs. */
#define PACKED
#include "solve/field.h"
#include "solve/lanes.h"

G_STATIC_ASSERT((int)RF_LANES == (int)RF_FIELD_POINTS + 1);

static double *spread(const RfEvaluator *evaluator) {
  const RfProgram *program = evaluator->program;
  int count = rf_program_first_result(program) + program->n_instructions;
  double *registers = g_new(double, count *RF_LANES);
  for (int i = 0; i < count * RF_LANES; i++)
    registers[i] = evaluator->inputs[i / RF_LANES];
  return registers;
}

/* The spare lane repeats the last point. */
static const Lanes *run(const RfField *self, const RfEvaluator *evaluator, double **kept,
                        const RfFieldPoints *points) {
  const RfModel *model = self->model;
  int n = model->n_states, slots = model->n_slots;
  *kept = *kept ? *kept : spread(evaluator);
  Lanes *registers = (Lanes *)*kept;
  for (int lane = 0; lane < RF_LANES; lane++) {
    int point = MIN(lane, RF_FIELD_POINTS - 1);
    const double *state = points->states[point], *delayed = &points->delayed[point * slots * n];
    registers[RF_INPUT_TIME][lane] = points->times[point];
    for (int i = 0; i < n; i++)
      registers[rf_model_input(model, 0, i)][lane] = state[i];
    for (const RfLag *lag = model->lags; lag < model->lags + model->n_lags; lag++)
      registers[1 + lag->index][lane] =
          self->delays[lag->slot] == 0 ? state[lag->state] : delayed[lag->index];
  }
  run_program(evaluator->program, registers);
  return (const Lanes *)registers;
}

static double visit(RfField *self, const RfFieldPoints *points, int point) {
  self->delayed = &points->delayed[point * self->model->n_slots * self->model->n_states];
  return points->times[point];
}

void rf_field_all_rates(RfField *self, const RfFieldPoints *points,
                        double (*rates)[RF_MAX_STATES]) {
  if (self->frozen_jacobian) {
    for (int point = 0; point < RF_FIELD_POINTS; point++)
      rf_field_rates(self, visit(self, points, point), points->states[point], rates[point]);
    return;
  }
  const Lanes *registers = run(self, self->rates, &self->rate_lanes, points);
  for (int i = 0; i < self->model->n_states; i++)
    for (int point = 0; point < RF_FIELD_POINTS; point++)
      rates[point][i] = self->absent[i] ? 0 : registers[self->model->rates->outputs[i]][point];
}

void rf_field_all_jacobians(RfField *self, const RfFieldPoints *points, double *jacobians) {
  const RfProgram *program = self->model->jacobian;
  const Lanes *registers =
      self->frozen_jacobian ? NULL : run(self, self->jacobian, &self->jacobian_lanes, points);
  for (int point = 0; point < RF_FIELD_POINTS; point++) {
    double *jacobian = &jacobians[point * program->n_outputs];
    if (!registers) {
      rf_field_jacobian(self, visit(self, points, point), points->states[point], jacobian);
      continue;
    }
    for (int i = 0; i < program->n_outputs; i++)
      jacobian[i] = registers[program->outputs[i]][point];
    rf_field_reduce(self, jacobian);
  }
}
