/* Stability along an order of a fractional derivative. Without a weight the eigenvalues e stay, and
 * |arg λ| = |arg (1/e − 1 + α)| only falls as α rises, while the unstable sector only widens with
 * β. So there is at most one critical order, with stability below it, and bisection cannot miss it.
 * Where the equilibrium moves with the order it is followed, and sampled for changes and dips.
 * With delays, or a derivative for each variable, see stability/critical-orders.c. */
#include "analysis/kinds/search.h"
#include "analysis/stability/critical-parts.h"
#include "analysis/stability/stability.h"
#include "model/kinds/memory.h"
#include "solve/scalar.h"

enum { ORDER_STEPS = 50, STEPS_TO_ONE = 16 };

/* The lowest order that is tried: for an equilibrium that stays, and for one that moves. */
#define LOWEST_ORDER 1e-12
#define LOWEST_MOVING_ORDER 1e-6

static double growth_along(double value, void *course) {
  g_auto(RfStation) station = rf_course_at(course, value);
  return station.linearisation ? rf_linearisation_growth(station.linearisation) : NAN;
}

/* The verdict there, or why there is none. */
static RfDoubt judge(const RfCourse *course, double value, gboolean *stable) {
  g_auto(RfStation) station = rf_course_at(course, value);
  if (!station.linearisation)
    return RF_DOUBT_LOST;
  g_auto(RfStability) stability = rf_stability_new(station.linearisation, 1);
  *stable = stability.verdict == RF_STABLE && !station.linearisation->repels;
  return stability.doubt;
}

static RfDoubt find_stable_intervals(RfCritical *self, const RfCourse *course, RfInterval span,
                                     int steps) {
  g_autoptr(GArray) grid = g_array_new(FALSE, FALSE, sizeof(double));
  for (int i = 0; i <= steps; i++)
    g_array_append_val(grid, ((double){span.high - (span.high - span.low) * (steps - i) / steps}));
  g_autoptr(GArray) changes = rf_scalar_roots(growth_along, (gpointer)course, grid);
  g_array_prepend_val(changes, self->range.low);
  g_array_append_val(changes, self->range.high);
  double present = course->values[self->parameter];
  for (guint i = 1; i < changes->len; i++) {
    RfInterval piece = {g_array_index(changes, double, i - 1), g_array_index(changes, double, i)};
    if (piece.high - piece.low <= RF_SAME_VALUE * piece.high)
      continue;
    gboolean stable = FALSE, stable_now = FALSE;
    RfDoubt doubt = judge(course, (piece.low + piece.high) / 2, &stable);
    if (doubt)
      return doubt;
    if (present > piece.low && present <= piece.high && !judge(course, present, &stable_now) &&
        stable_now != stable)
      return RF_DOUBT_DISAGREEMENT;
    if (stable)
      g_array_append_val(self->stable, piece);
  }
  return RF_DOUBT_NONE;
}

/* An order may stand in the rates or delays too, as where each rate is raised to its power. This
 * takes those orders to 1, and the equilibrium along with them. FALSE if it is lost. */
static gboolean raise_orders(const RfModel *model, double *values, RfEquilibrium *equilibrium) {
  if (!rf_model_has_order_elsewhere(model))
    return TRUE;
  for (int left = STEPS_TO_ONE; left > 0; left--) {
    for (int i = 0; i < model->n_parameters; i++)
      if (rf_model_is_order(model, i))
        values[i] = 1 - (1 - values[i]) * (left - 1) / left;
    if (!rf_equilibrium_move(equilibrium, model, values))
      return FALSE;
  }
  return TRUE;
}

/* Beside them, those of the model under the ordinary derivative. A weight moves the equilibrium,
 * which may then have no counterpart. */
static RfCritical find_delays(const RfModel *model, const double *values,
                              const RfEquilibrium *equilibrium, int parameter) {
  RfCritical self = rf_critical_delays(model, values, equilibrium, parameter);
  RfDerivative derivative = rf_model_derivative(model, values);
  RfModel ordinary = *model; /* borrows all its parts, and is never referenced */
  ordinary.kind = rf_kind_at(0);
  ordinary.arguments = NULL;
  RfEquilibrium counterpart = *equilibrium;
  double plain[RF_MAX_PARAMETERS];
  rf_vector_copy(model->n_parameters, plain, values);
  if (derivative.remembers && raise_orders(model, plain, &counterpart) &&
      (derivative.loss == 0 || rf_equilibrium_move(&counterpart, &ordinary, plain))) {
    RfCritical without = rf_critical_delays(&ordinary, plain, &counterpart, parameter);
    self.without_memory = g_memdup2(&without, sizeof without);
  }
  return self;
}

static RfCritical find(const RfModel *model, const double *values, const RfEquilibrium *equilibrium,
                       int parameter) {
  if (model->in_delays[parameter])
    return find_delays(model, values, equilibrium, parameter);
  RfCritical self = rf_critical_new(parameter, 0);
  RfArguments arguments;
  rf_model_each_arguments(model, values, arguments);
  double slopes[RF_MAX_STATES * RF_GHF_COUNT];
  rf_parameter_slopes(model->arguments, values, parameter, slopes);
  self.moves = rf_parameter_moves(model, values, parameter);
  gboolean is_order = FALSE, is_plain = !self.moves;
  for (int order = RF_GHF_ALPHA; order <= RF_GHF_BETA; order++) {
    is_order |= rf_model_is_argument(model, parameter, order);
    for (int i = 0; i < model->n_states; i++) {
      double slope = slopes[i * RF_GHF_COUNT + order];
      is_plain &= slope == 0 || (slope == 1 && arguments[i][order] == values[parameter]);
    }
  }
  g_auto(RfCourse) course = rf_course_new(
      model, values, equilibrium, parameter,
      is_plain || !is_order ? rf_interval_point(values[parameter])
                            : (RfInterval){MIN(LOWEST_MOVING_ORDER, values[parameter]), 1});
  if (!is_order || !rf_course_station(&course, 0)->linearisation->defined) {
    self.doubt = is_order ? RF_DOUBT_NO_DERIVATIVE : RF_DOUBT_ORDER_IN_EXPRESSION;
    return self;
  }
  RfInterval span = {rf_course_station(&course, 0)->value,
                     rf_course_station(&course, course.stations->len - 1)->value};
  self.range = is_plain ? (RfInterval){0, 1} : course.range;
  self.range.low = self.range.low <= LOWEST_MOVING_ORDER ? 0 : self.range.low;
  self.ends[0] = course.ends[0];
  self.ends[1] = course.ends[1];
  if (rf_criterion_of(model)->keeps_orders) {
    self.doubt = course.doubt;
    rf_critical_orders(&self, &course,
                       is_plain ? (RfInterval){MIN(LOWEST_MOVING_ORDER, span.low), 1} : span);
    return self;
  }
  RfDoubt doubt = is_plain ? find_stable_intervals(&self, &course, (RfInterval){LOWEST_ORDER, 1}, 1)
                           : find_stable_intervals(&self, &course, span, ORDER_STEPS);
  doubt = doubt || self.range.high > self.range.low ? doubt : RF_DOUBT_LOST;
  self.decided = !doubt;
  self.doubt = doubt ? doubt : course.doubt;
  if (!self.decided)
    g_array_set_size(self.stable, 0);
  return self;
}

static int rank(const RfModel *model, const double *values, int parameter) {
  if (model->in_delays[parameter])
    return rf_critical_delay_rank(model, values, parameter);
  double slopes[RF_MAX_STATES * RF_GHF_COUNT];
  rf_parameter_slopes(model->arguments, values, parameter, slopes);
  for (int order = RF_GHF_ALPHA; order <= RF_GHF_BETA; order++)
    for (int i = 0; i < model->n_states; i++)
      if (slopes[i * RF_GHF_COUNT + order] != 0)
        return MIN(model->n_delays + order, RF_MAX_DELAYS - 1);
  return -1;
}

const RfCriticalSearch rf_memory_search = {rank, find};
