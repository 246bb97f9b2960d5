/* The thresholds of a model's jumps, as curves in the phase plane. */
#include "analysis/contour.h"
#include "model/jumps.h"
#include "view/phase-parts.h"

#include <glib/gi18n.h>

enum { NODES = 65, HALVINGS = 14 };

typedef struct {
  const RfViewBuilder *builder;
  const int *states;
  RfEvaluator *gauge;
} Grid;

static RfPoint place_of(const Grid *self, double column, double row) {
  RfLimits limits = self->builder->figure->limits;
  return (RfPoint){rf_scale_value(limits.x, column / (NODES - 1)),
                   rf_scale_value(limits.y, row / (NODES - 1))};
}

static gboolean holds_at(const Grid *self, double column, double row) {
  RfPoint place = place_of(self, column, row);
  double gauge = 0;
  self->gauge->inputs[rf_model_input(self->builder->model, 0, self->states[0])] = place.x;
  self->gauge->inputs[rf_model_input(self->builder->model, 0, self->states[1])] = place.y;
  rf_evaluator_run(self->gauge, &gauge);
  return gauge > 0;
}

static double find_threshold(int column, int row, gboolean upward, gpointer data) {
  gboolean first = holds_at(data, column, row);
  double share = 0.5;
  for (int i = 0; i < HALVINGS; i++)
    share += ldexp(holds_at(data, column + !upward * share, row + upward * share) == first ? 1 : -1,
                   -2 - i);
  return share;
}

void rf_phase_add_thresholds(RfViewBuilder *self, const int *states) {
  const RfJumps *jumps = self->model->jumps;
  RfLayer *layer = NULL;
  for (int k = 0; jumps && k < jumps->n_comparisons; k++) {
    g_autoptr(RfEvaluator) gauge =
        rf_evaluator_new(jumps->comparisons[k].gauge, self->scene->dynamics->study->values);
    /* A condition on the past has no curve in the plane. */
    for (int input = 0; input < gauge->program->n_inputs; input++)
      gauge->inputs[input] = NAN;
    Grid grid = {self, states, gauge};
    guint8 inside[NODES * NODES];
    for (int row = 0; row < NODES; row++)
      for (int column = 0; column < NODES; column++)
        inside[row * NODES + column] = holds_at(&grid, column, row);
    g_autoptr(GArray) curves = rf_contour_trace(inside, NODES, NODES, FALSE, find_threshold, &grid);
    RfLayer look = {.role = RF_ROLE_NULLCLINES, .ink = RF_INK_GREEN, .dash = RF_DOTTED};
    if (!layer && curves->len > 0)
      layer = rf_figure_add(self->figure, look, _("threshold of a jump"));
    for (guint i = 0; layer && i < curves->len; i++) {
      RfVertex vertex = g_array_index(curves, RfVertex, i);
      RfPoint point = place_of(&grid, vertex.column, vertex.row);
      rf_layer_add(layer, point.x, point.y);
    }
  }
}
