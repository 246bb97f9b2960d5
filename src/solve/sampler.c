#include "solve/sampler.h"

struct RfSampler {
  const RfModel *model;
  RfEvaluator *outputs, *history;
  double delays[1 + RF_MAX_DELAYS];
  double *row;
};

RfSampler *rf_sampler_new(const RfModel *model, const double *values) {
  RfSampler *self = g_new0(RfSampler, 1);
  self->model = model;
  self->outputs = rf_evaluator_new(model->outputs, values);
  self->history = rf_evaluator_new(model->history, values);
  rf_program_run(model->delays, values, &self->delays[1]);
  self->row = g_new0(double, rf_sampler_width(self));
  return self;
}

void rf_sampler_free(RfSampler *self) {
  g_free(self->outputs);
  g_free(self->history);
  g_free(self->row);
  g_free(self);
}

int rf_sampler_width(const RfSampler *self) {
  return self->model->n_states + (int)self->model->output_names->len;
}

const char *rf_sampler_name(const RfSampler *self, int column) {
  const RfModel *model = self->model;
  return column < model->n_states ? model->states[column].name
                                  : model->output_names->pdata[column - model->n_states];
}

void rf_sampler_state(RfSampler *self, const RfTrajectory *trajectory, double time, double *state) {
  rf_trajectory_state(trajectory, time, state);
  if (time >= 0)
    return;
  double history[RF_MAX_STATES];
  self->history->inputs[RF_INPUT_TIME] = time;
  rf_evaluator_run(self->history, history);
  for (int i = 0; i < self->model->n_states; i++)
    if (self->model->has_history[i])
      state[i] = history[i];
}

const double *rf_sampler_row(RfSampler *self, const RfTrajectory *trajectory, double time) {
  const RfModel *model = self->model;
  rf_trajectory_state(trajectory, time, self->row);
  if (model->output_names->len == 0)
    return self->row;
  self->outputs->inputs[RF_INPUT_TIME] = time;
  for (int slot = 0; slot < model->n_slots; slot++)
    rf_sampler_state(self, trajectory, time - self->delays[slot],
                     &self->outputs->inputs[rf_model_input(model, slot, 0)]);
  rf_evaluator_run(self->outputs, &self->row[model->n_states]);
  return self->row;
}

double rf_grid_value(double from, double to, gint64 index, gint64 count) {
  if (index == 0 || index == count - 1)
    return index == 0 ? from : to;
  double value = from + (to - from) * (double)index / (double)(count - 1);
  /* Within rounding of 0.3, give the 0.3 that a person would write. */
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  double rounded = g_ascii_strtod(g_ascii_formatd(text, sizeof text, "%.14g", value), NULL);
  return fabs(rounded - value) <= 2 * DBL_EPSILON * fabs(value) ? rounded : value;
}
