/* The phase portrait of a single variable: x(t) against x(t − τ), or without a delay x' against x.
 */
#include "view/phase-line.h"

#include "solve/sampler.h"
#include "view/kinds/words.h"
#include "view/parts/curves.h"
#include "view/parts/runs.h"
#include "view/phase-parts.h"

#include <glib/gi18n.h>

enum { LEAST_SAMPLES = 2000, MOST_SAMPLES = 200000, SAMPLES_PER_STEP = 6, RATE_SAMPLES = 400 };

/* Two samples that are this near, relatively, are the same state. */
#define HELD 1e-12
/* Of the time: a sample this far from a jump is on its own side of it. */
#define BESIDE (100 * RF_SAME_TIME)

/* A stable equilibrium belongs in the picture if it is at most so many times as far from 0 as the
 * runs. */
#define IN_PICTURE 30.0

typedef struct {
  const RfModel *model;
  int slot; /* of the longest delay, or 0 */
  double delay;
  RfEvaluator *rates;
  RfSampler *sampler;
} Plane;

static Plane plane_new(const RfModel *model, const double *values, int slot) {
  double delays[1 + RF_MAX_DELAYS] = {0};
  rf_program_run(model->delays, values, &delays[1]);
  Plane self = {model, MAX(slot, 0), .rates = rf_evaluator_new(model->rates, values),
                .sampler = rf_sampler_new(model, values)};
  for (int k = 1; k < model->n_slots && slot < 0; k++)
    self.slot = delays[k] > delays[self.slot] ? k : self.slot;
  self.delay = delays[self.slot];
  return self;
}

static void plane_clear(Plane *self) {
  g_free(self->rates);
  rf_sampler_free(self->sampler);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Plane, plane_clear)

static double rate_at(const Plane *self, double time, double x) {
  double rate = 0;
  self->rates->inputs[RF_INPUT_TIME] = time;
  rf_model_set_steady_inputs(self->model, self->rates, &x);
  rf_evaluator_run(self->rates, &rate);
  return rate;
}

static RfPoint point_at(const Plane *plane, const RfTrajectory *trajectory, double time) {
  double now = 0, past = 0;
  rf_sampler_state(plane->sampler, trajectory, time, &now);
  rf_sampler_state(plane->sampler, trajectory, time - plane->delay, &past);
  return (RfPoint){past, plane->slot > 0 ? now : rate_at(plane, time, now)};
}

static gboolean is_held(const Plane *plane, const RfTrajectory *trajectory, double x, double next) {
  return plane->slot == 0 && trajectory->n_sliding > 0 && fabs(next - x) <= HELD * fabs(next);
}

RfPoint rf_phase_line_point(const RfStudy *study, const RfTrajectory *trajectory, double time) {
  g_auto(Plane) plane = plane_new(study->model, study->values, -1);
  double step = trajectory->end / LEAST_SAMPLES;
  RfPoint point = point_at(&plane, trajectory, time);
  RfPoint beside =
      point_at(&plane, trajectory, time + (time + step <= trajectory->end ? step : -step));
  return (RfPoint){point.x, is_held(&plane, trajectory, point.x, beside.x) ? 0 : point.y};
}

static void add_stretch(RfLayer *layer, const Plane *plane, const RfTrajectory *trajectory,
                        double from, double to, int count, RfScale *extents) {
  for (int i = 0; i <= count; i++) {
    RfPoint point = point_at(plane, trajectory, MIN(from + (to - from) * i / count, to));
    g_array_append_val(layer->points, point);
    rf_extent_add(&extents[0], point.x);
  }
  RfPoint *points = &g_array_index(layer->points, RfPoint, layer->points->len - count - 1);
  for (int i = 0; i <= count; i++) {
    /* A threshold holds a run at rest, though the rate on neither side is 0. */
    double next = points[i < count ? i + 1 : i - 1].x;
    if (is_held(plane, trajectory, points[i].x, next))
      points[i].y = 0;
    rf_extent_add(&extents[1], points[i].y);
  }
}

/* The first time after `from` at which the present or the past jumps; or infinity. */
static double next_break(const Plane *plane, const RfTrajectory *trajectory, double from) {
  double first = INFINITY;
  for (int past = 0; past < 2; past++) {
    guint k =
        rf_trajectory_next_jump(trajectory, from * (1 + BESIDE) - past * plane->delay + DBL_MIN);
    if (k < rf_trajectory_count_jumps(trajectory))
      first = MIN(first, rf_trajectory_jump(trajectory, k)->time + past * plane->delay);
  }
  return first;
}

static void add_trajectory(RfViewBuilder *self, RfLayer *layer, const Plane *plane,
                           const RfTrajectory *trajectory, RfScale *extents) {
  double count = CLAMP(SAMPLES_PER_STEP * trajectory->n_steps, LEAST_SAMPLES, MOST_SAMPLES);
  double from = self->settings->transient, end = trajectory->end, span = end - from;
  layer->role = RF_ROLE_TRAJECTORIES;
  layer->arrows = layer->orbit = !self->model->noise;
  RfLayer *links =
      trajectory->jump_list ? rf_figure_add(self->figure, rf_curve_link_look(*layer), NULL) : NULL;
  while (from <= end) {
    double jump = next_break(plane, trajectory, from), to = MIN(jump * (1 - BESIDE), end);
    add_stretch(layer, plane, trajectory, from, to,
                span > 0 ? 1 + (int)((count - 1) * ((to - from) / span)) : 1, extents);
    if (!links || jump > end)
      break;
    from = jump * (1 + BESIDE);
    RfPoint before = point_at(plane, trajectory, to),
            after = point_at(plane, trajectory, MIN(from, end));
    rf_layer_add(layer, NAN, NAN);
    rf_layer_add_line(links, before.x, before.y, after.x, after.y);
  }
}

/* With the past equal to the present, the state lies on the diagonal, or on the graph of the rate.
 */
static void add_guide(RfViewBuilder *self, const Plane *plane, RfLayer *guide, RfScale *extent) {
  for (int i = 0; i <= RATE_SAMPLES && (plane->slot > 0 || !self->model->forced); i++) {
    double x = rf_scale_value(self->figure->limits.x, (double)i / RATE_SAMPLES);
    rf_layer_add(guide, x, plane->slot > 0 ? x : rate_at(plane, 0, x));
    if (plane->slot == 0 && (x >= 0 || !rf_model_is_population(self->model, 0)))
      rf_extent_add(extent, rate_at(plane, 0, x));
  }
}

void rf_phase_line_build(RfViewBuilder *self) {
  const RfDynamics *dynamics = self->scene->dynamics;
  const RfStudy *study = dynamics->study;
  const RfModel *model = self->model;
  g_auto(Plane) plane = plane_new(model, study->values, -1);
  gboolean fit = self->settings->fit, delayed = plane.slot > 0,
           population = rf_model_is_population(model, 0);
  RfScale extents[] = {rf_extent_new(&self->settings->axes[0]),
                       rf_extent_new(&self->settings->axes[1])};
  RfLayer *guide = rf_figure_add(
      self->figure, (RfLayer){.role = RF_ROLE_NULLCLINES, .dash = RF_LONG_DASHED, .weight = 0.7},
      delayed ? _("past = present") : _("rate"));
  double from = self->settings->transient;
  for (int i = 0; i < rf_dynamics_count(dynamics); i++) {
    int run = rf_run_in_order(study, i), pin = run - study->n_starts;
    g_auto(Plane) own =
        plane_new(model, pin < 0 ? study->values : study->pins[pin].values, plane.slot);
    g_autofree char *label = rf_curve_name(study, run);
    RfLayer *curve = rf_figure_add(self->figure, rf_run_look(study, run), label);
    add_trajectory(self, curve, &own, rf_dynamics_curve(dynamics, run), extents);
    RfLayer *start = from == 0 ? rf_run_add_start(self, run) : NULL;
    if (start)
      g_array_append_vals(start->points, curve->points->data, 1);
  }
  double reach = IN_PICTURE * MAX(fabs(extents[0].low), fabs(extents[0].high));
  for (int i = 0; i < dynamics->analysis->n_points && !fit && !delayed; i++) {
    const RfRestPoint *point = &dynamics->analysis->points[i];
    double x = point->equilibrium.state[0];
    if ((x >= model->states[0].slider_low && x <= model->states[0].slider_high) ||
        (point->stability.verdict == RF_STABLE && fabs(x) <= reach))
      rf_extent_add(&extents[0], x);
  }
  rf_view_set_scale(
      self, 0, fit ? rf_extent_fit(extents[0]) : rf_extent_round(extents[0], population), TRUE);
  add_guide(self, &plane, guide, &extents[1]);
  rf_view_set_scale(
      self, 1,
      fit ? rf_extent_fit(extents[1]) : rf_extent_round(extents[1], population || !delayed), TRUE);
  if (delayed)
    rf_phase_add_lagged_cycles(self, plane.delay);
  else
    rf_view_add_level(self, (RfLayer){.ink = RF_INK_MUTED, .weight = 0.5}, NULL, 0);
  /* The state after the first one is 0, which is the rate at an equilibrium. */
  rf_view_add_compared_equilibria(self, (const int[]){0, delayed ? 0 : 1});
  rf_runs_check_transient(self);

  RfMarkup name = rf_markup_symbol(model->states[0].name);
  int parameter = delayed ? model->delay_parameter[plane.slot - 1] : -1;
  RfMarkup lag = parameter >= 0 ? rf_markup_symbol(model->parameters[parameter].name)
                                : rf_markup_number(plane.delay, 4);
  self->figure->x_label = delayed ? g_strdup_printf("%s(<i>t</i> − %s)", name.text, lag.text)
                                  : rf_quantity_label(&model->states[0]);
  const char *symbol = rf_words_of(model)->operator_symbol;
  self->figure->y_label = delayed  ? g_strdup_printf("%s(<i>t</i>)", name.text)
                          : symbol ? g_strconcat(symbol, name.text, NULL)
                                   : g_strconcat(name.text, "′", NULL);
}
