/* Cells are numbers, names from the model and fixed words, so none needs quoting. */
#include "view/parts/csv.h"

#include "base/number.h"
#include "model/kinds/kind.h"
#include "solve/sampler.h"

enum { LEAST_ROWS = 1000, MOST_ROWS = 200000, ROWS_PER_STEP = 3 };

void rf_csv_number(GString *csv, double value) {
  if (csv->len > 0 && csv->str[csv->len - 1] != '\n')
    g_string_append_c(csv, ',');
  if (isfinite(value))
    g_string_append(csv, rf_number_exact(value).text);
}

void rf_csv_range_heading(GString *csv, const RfModel *model) {
  g_string_append(csv, ",outcome,period");
  for (int i = 0; i < model->n_states; i++)
    g_string_append_printf(csv, ",%s_min,%s_max", model->states[i].name, model->states[i].name);
  g_string_append_c(csv, '\n');
}

void rf_csv_range(GString *csv, int n_states, const char *outcome, double period, const double *low,
                  const double *high) {
  g_string_append_printf(csv, ",%s", outcome);
  rf_csv_number(csv, period > 0 ? period : NAN);
  for (int i = 0; i < n_states; i++) {
    rf_csv_number(csv, low ? low[i] : NAN);
    rf_csv_number(csv, high ? high[i] : NAN);
  }
  g_string_append_c(csv, '\n');
}

void rf_csv_row(GString *csv, const char *name, int number, double first, const double *values,
                int count, int width) {
  g_string_append_printf(csv, number > 0 ? "%s-%d" : "%s", name, number);
  rf_csv_number(csv, first);
  for (int i = 0; i < width; i++)
    rf_csv_number(csv, i < count ? values[i] : NAN);
  g_string_append_c(csv, '\n');
}

/* A row before and one after each jump up to the time, from the jump `next` on. */
static void add_jumps(GString *csv, const char *name, int number, const RfTrajectory *trajectory,
                      double time, int width, guint *next) {
  int n = trajectory->model->n_states;
  for (; trajectory->model->jumps && *next < rf_trajectory_count_jumps(trajectory); ++*next) {
    const RfJump *jump = rf_trajectory_jump(trajectory, *next);
    if (jump->time > time * (1 + 3 * RF_SAME_TIME))
      return;
    rf_csv_row(csv, name, number, MIN(jump->time, time), jump->states, n, width);
    rf_csv_row(csv, name, number, MIN(jump->time, time), jump->states + n, n, width);
  }
}

/* Evenly spaced, and close enough together to redraw the curve from. */
static void add_trajectory(GString *csv, const char *name, int number,
                           const RfTrajectory *trajectory, const double *values) {
  g_autoptr(RfSampler) sampler = rf_sampler_new(trajectory->model, values);
  int width = rf_sampler_width(sampler);
  int rows = 1 + LEAST_ROWS * (1 + (int)MIN(ROWS_PER_STEP * trajectory->n_steps, MOST_ROWS - 1) /
                                       LEAST_ROWS);
  gboolean iterates = trajectory->model->kind->iterates;
  rows = iterates ? 1 + (int)trajectory->end : rows;
  guint next_jump = 0;
  for (int i = 0; i < (trajectory->end > 0 ? rows : 1); i++) {
    double time = iterates ? i : rf_grid_value(0, trajectory->end, i, rows);
    add_jumps(csv, name, number, trajectory, time, width, &next_jump);
    rf_csv_row(csv, name, number, time, rf_sampler_row(sampler, trajectory, time), width, width);
    if (i == 0 && trajectory->jumps)
      rf_csv_row(csv, name, number, 0, trajectory->after_jump, trajectory->model->n_states, width);
  }
}

void rf_csv_trajectories(GString *csv, const RfDynamics *dynamics) {
  const RfStudy *study = dynamics->study;
  g_autoptr(RfSampler) sampler = rf_sampler_new(study->model, study->values);
  g_string_append(csv, "curve,t");
  for (int i = 0; i < rf_sampler_width(sampler); i++)
    g_string_append_printf(csv, ",%s", rf_sampler_name(sampler, i));
  g_string_append_c(csv, '\n');
  for (int i = 0; i < study->n_starts; i++)
    add_trajectory(csv, "start", i + 1, rf_dynamics_curve(dynamics, i), study->values);
  for (int i = 0; i < study->n_pins; i++)
    add_trajectory(csv, "pin", i + 1, rf_dynamics_curve(dynamics, study->n_starts + i),
                   study->pins[i].values);
  if (study->model->noise)
    add_trajectory(csv, "without-noise", 0, dynamics->trajectories[study->active_start],
                   study->values);
}

const char *rf_csv_verdict(RfVerdict verdict) {
  return verdict == RF_STABLE ? "stable" : verdict == RF_UNSTABLE ? "unstable" : "undecided";
}

void rf_csv_graph(GString *csv, const RfView *view, const RfScene *scene, const char *column) {
  g_autoptr(RfFigure) figure = rf_view_figure(view, scene);
  g_string_append_printf(csv, "%s,%s\n", rf_axis_quantity(scene->study, view, 0)->name, column);
  for (guint i = 0; i < figure->layers->len; i++) {
    const RfLayer *layer = figure->layers->pdata[i];
    for (guint k = 0; layer->role == RF_ROLE_GRAPH && k < layer->points->len; k++) {
      if (rf_point_is_gap(rf_points_get(layer->points, k)))
        continue;
      rf_csv_number(csv, rf_points_get(layer->points, k).x);
      rf_csv_number(csv, rf_points_get(layer->points, k).y);
      g_string_append_c(csv, '\n');
    }
  }
}
