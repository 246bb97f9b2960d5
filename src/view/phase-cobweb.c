#include "view/phase-cobweb.h"

#include "model/kinds/kind.h"
#include "view/parts/builder.h"
#include "view/parts/curves.h"
#include "view/parts/runs.h"
#include "view/words/quantities.h"

#include <glib/gi18n.h>
#include <math.h>

/* Beyond so many steps a cobweb is a blot, and only their points are drawn. */
enum { GRAPH_SAMPLES = 800, MOST_STEPS = 300, JUMP_HALVINGS = 20 };

/* Of the vertical axis: a step of the graph this high is looked at for a jump. */
#define STEEP 0.02
/* The axes reach so many times as far as the runs, and as the fixed points that lie within the
 * next.
 */
#define ROOM 1.1
#define NEAR 4

gboolean rf_cobweb_has_graph(const RfModel *model) {
  return model->kind->iterates && model->n_states == 1 && model->n_delays == 0 && !model->forced;
}

static double generation(const RfTrajectory *trajectory, guint time) {
  return rf_trajectory_segment(trajectory, MIN(time, trajectory->segments->len - 1))
      ->coefficients[0];
}

RfPoint rf_cobweb_point(const RfTrajectory *trajectory, double time) {
  guint next = MIN((guint)time + 1, trajectory->segments->len - 1);
  return (RfPoint){generation(trajectory, MAX(next, 1) - 1), generation(trajectory, next)};
}

static RfScale choose_scale(const RfViewBuilder *self, int axis) {
  const RfDynamics *dynamics = self->scene->dynamics;
  RfScale extent = rf_runs_extent(dynamics, self->settings, &self->settings->axes[axis], 0);
  if (self->settings->fit)
    return rf_extent_fit(extent);
  double size = MAX(fabs(extent.low), fabs(extent.high));
  for (int i = 0; i < dynamics->analysis->n_points; i++)
    if (fabs(dynamics->analysis->points[i].equilibrium.state[0]) <= NEAR * size || size == 0)
      rf_extent_add(&extent, dynamics->analysis->points[i].equilibrium.state[0]);
  rf_extent_add(&extent, extent.high * ROOM);
  return rf_extent_round(extent, rf_model_is_population(self->model, 0));
}

static RfPoint graph_at(RfEvaluator *next, double x) {
  RfPoint point = {x};
  next->inputs[RF_INPUT_TIME + 1] = x;
  rf_evaluator_run(next, &point.y);
  return isfinite(point.y) ? point : RF_GAP;
}

/* A steep stretch flattens as it is halved, and a jump does not. */
static gboolean jumps_between(RfEvaluator *next, RfPoint a, RfPoint b) {
  double height = fabs(b.y - a.y);
  for (int i = 0; i < JUMP_HALVINGS; i++) {
    RfPoint middle = graph_at(next, (a.x + b.x) / 2);
    *(fabs(middle.y - a.y) > fabs(middle.y - b.y) ? &b : &a) = middle;
  }
  return !(fabs(b.y - a.y) < height / 4);
}

static void add_graph(RfViewBuilder *self, const double *values, RfLayer look, const char *label) {
  g_autoptr(RfEvaluator) next = rf_evaluator_new(self->model->next, values);
  RfLayer *layer = rf_figure_add(self->figure, look, label);
  RfScale x = self->figure->limits.x, y = self->figure->limits.y;
  if (rf_model_is_population(self->model, 0))
    x.low = MAX(x.low, 0);
  RfPoint last = RF_GAP;
  for (int i = 0; i <= GRAPH_SAMPLES; i++) {
    RfPoint point = graph_at(next, rf_scale_value(x, (double)i / GRAPH_SAMPLES));
    if (fabs(rf_scale_fraction(y, point.y) - rf_scale_fraction(y, last.y)) > STEEP &&
        jumps_between(next, last, point))
      g_array_append_val(layer->points, RF_GAP);
    g_array_append_val(layer->points, point);
    last = point;
  }
}

static void add_run(RfViewBuilder *self, int run) {
  const RfDynamics *dynamics = self->scene->dynamics;
  const RfTrajectory *trajectory = rf_dynamics_curve(dynamics, run);
  guint count = trajectory->segments->len,
        first = (guint)MIN(ceil(self->settings->transient), count);
  g_autofree char *label = rf_curve_name(dynamics->study, run);
  RfLayer look = rf_run_look(dynamics->study, run);
  look.role = RF_ROLE_TRAJECTORIES;
  look.weight = 0.5;
  look.fade = 0.25;
  look.orbit = TRUE;
  RfLayer *steps = rf_figure_add(self->figure, look, NULL);
  look.fade = 0;
  RfLayer *points = rf_figure_add(self->figure, look, label);
  for (guint time = first; time + 1 < count; time++) {
    RfPoint point = rf_cobweb_point(trajectory, time);
    g_array_append_val(points->points, point);
    if (rf_cobweb_has_graph(self->model) && time - first < MOST_STEPS)
      g_array_append_vals(steps->points, ((RfPoint[]){{point.x, point.x}, point}), 2);
  }
  rf_layer_make_points(points, 2 * points->points->len);
  RfLayer *start = rf_run_add_start(self, run);
  if (start)
    rf_layer_add(start, trajectory->start[0], trajectory->start[0]);
}

void rf_cobweb_build(RfViewBuilder *self) {
  const RfDynamics *dynamics = self->scene->dynamics;
  const RfStudy *study = dynamics->study;
  for (int axis = 0; axis < 2; axis++)
    rf_view_set_scale(self, axis, choose_scale(self, axis), TRUE);
  RfMarkup name = rf_markup_symbol(self->model->states[0].name);
  self->figure->x_label = rf_generation_symbol(name.text, "<i>t</i>");
  self->figure->y_label = rf_generation_symbol(name.text, "<i>t</i>+1");
  RfLayer *diagonal = rf_figure_add(
      self->figure, (RfLayer){.ink = RF_INK_MUTED, .dash = RF_LONG_DASHED, .weight = 0.7},
      _("no change"));
  for (int i = 0; i <= GRAPH_SAMPLES; i++) {
    double x = rf_scale_value(self->figure->limits.x, (double)i / GRAPH_SAMPLES);
    rf_layer_add(diagonal, x, x);
  }
  for (int pin = 0; pin < study->n_pins && rf_cobweb_has_graph(self->model); pin++)
    add_graph(self, study->pins[pin].values, rf_run_look(study, study->n_starts + pin), NULL);
  if (rf_cobweb_has_graph(self->model))
    add_graph(self, study->values, (RfLayer){.ink = RF_INK_BLUE}, _("next generation"));
  for (int i = 0; i < rf_dynamics_count(dynamics); i++)
    add_run(self, rf_run_in_order(study, i));
  rf_view_add_compared_equilibria(self, (const int[]){0, 0});
  rf_runs_check_transient(self);
}
