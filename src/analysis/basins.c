#include "analysis/basins.h"

#include "solve/linear.h"

enum { BUDGET = 30000 };
#define TOLERANCE 1e-6

RfBasins *rf_basins_new(const RfModel *model, const double *values, const double *start,
                        const RfVary *axes, const RfFateOptions *options) {
  RfBasins *self = g_new0(RfBasins, 1);
  self->model = model;
  rf_vector_copy(model->n_parameters, self->values, values);
  rf_vector_copy(model->n_states, self->start, start);
  self->states[0] = axes[0].index;
  self->states[1] = axes[1].index;
  self->analysis = rf_analysis_new(model, values, RF_ANALYSE_ALL, NULL);
  self->cycles = g_array_new(FALSE, FALSE, sizeof(RfFate));
  self->options =
      (RfFateOptions){.until = options->until,
                      .tolerance = options->tolerance > 0 ? options->tolerance : TOLERANCE,
                      .budget = options->until > 0 ? 100 * BUDGET : BUDGET,
                      .known = self->cycles,
                      .cancellable = options->cancellable};
  return self;
}

void rf_basins_free(RfBasins *self) {
  rf_analysis_unref(self->analysis);
  g_array_unref(self->cycles);
  g_free(self);
}

static RfFate follow(const RfBasins *self, double x, double y) {
  double start[RF_MAX_STATES];
  rf_vector_copy(self->model->n_states, start, self->start);
  start[self->states[0]] = x;
  start[self->states[1]] = y;
  return rf_fate_follow(self->model, self->values, self->analysis, start, &self->options);
}

static int label_of(const RfBasins *self, const RfFate *fate) {
  switch (fate->kind) {
  case RF_FATE_REST: return RF_BASIN_REST + fate->equilibrium;
  case RF_FATE_IRREGULAR: return RF_BASIN_IRREGULAR;
  case RF_FATE_FAILED: return RF_BASIN_FAILED;
  case RF_FATE_UNSETTLED: return RF_BASIN_UNDECIDED;
  case RF_FATE_CYCLE: break;
  }
  if (self->cycles->len == RF_MOST_CYCLES)
    return RF_BASIN_UNDECIDED;
  for (int i = 0; i < (int)self->cycles->len; i++)
    if (rf_fate_same_cycle(fate, &g_array_index(self->cycles, RfFate, i), self->model->n_states))
      return RF_BASIN_CYCLE + i;
  return RF_LABEL_NEW;
}

static int label(double x, double y, int worker, gpointer data) {
  RfFate fate = follow(data, x, y);
  return label_of(data, &fate);
}

static int name_new(double x, double y, gpointer data) {
  RfBasins *self = data;
  RfFate fate = follow(self, x, y);
  if (label_of(self, &fate) == RF_LABEL_NEW)
    g_array_append_val(self->cycles, fate);
  return label_of(self, &fate);
}

RfLabeller rf_basins_labeller(RfBasins *self) {
  return (RfLabeller){label, name_new, self, .batch = 2};
}

RfPlane *rf_basins_settle(const RfBasins *self, const RfPlane *plane) {
  RfPlane *settled = rf_plane_copy(plane);
  for (int i = 0; i < rf_plane_size(plane) && self->cycles->len == RF_MOST_CYCLES; i++)
    if (plane->labels[i] >= RF_BASIN_CYCLE && plane->labels[i] < RF_BASIN_REST)
      settled->labels[i] = RF_BASIN_UNDECIDED;
  return settled;
}
