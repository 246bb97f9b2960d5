/* Time scales come from the Jacobian at the start and at the equilibria: from its diagonal and its
 * loops of two variables, which no unit of density changes. The horizon is a multiple of the
 * slowest. It can lie very far off, because steps grow with the time wherever little happens, and
 * the budget of steps ends the other runs.
 *
 * A forcing of no known period is read by interval arithmetic over stretches of time, so no pulse
 * is too brief for it.
 */
#include "analysis/fate/outlook.h"

#include "analysis/equilibria/disturbance.h"

/* Horizons, in units of the slowest time scale. */
#define HORIZON 1e12          /* leaves four digits of the time to resolve that scale */
#define POWER_LAW_HORIZON 1e9 /* a memory costs more the more decades it spans */
#define BOUNDED_HORIZON 1e5   /* for a forcing or a fading memory, which keep steps short */

/* The fractional solver's errors are typically so many times below its tolerance. Under a power law
 * nothing settles closely enough to need that margin, which is given up until the second. */
#define MEMORY_MARGIN 100
#define COARSEST_MEMORY 1e-4

#define WIDEST_SPREAD 1e9 /* a rate so many times below the fastest is rounding, not a process */
#define LONGEST_TIME 1e200
#define SAME_RANGE 1e-6 /* relative to a rate's size: two ranges closer than this are the same */
#define CLEARLY_MOVING 1e-9 /* a rate above this share of its terms is not 0 by rounding */

static double rate_at_start(RfOutlook *self, const double *start) {
  const RfModel *model = self->model;
  int n = model->n_states;
  double rates[RF_MAX_STATES], largest = 0, relative = 0;
  g_autofree double *sizes = g_new(double, model->n_slots *n *n);
  g_autoptr(RfEvaluator) jacobian = rf_evaluator_new(model->jacobian, self->values);
  g_autoptr(RfEvaluator) field = rf_evaluator_new(model->rates, self->values);
  jacobian->inputs[RF_INPUT_TIME] = field->inputs[RF_INPUT_TIME] = 0;
  rf_model_set_steady_inputs(model, jacobian, start);
  rf_model_set_steady_inputs(model, field, start);
  rf_evaluator_run(jacobian, sizes);
  rf_evaluator_run(field, rates);
  for (int i = 0; i < model->n_slots * n * n; i++)
    sizes[i % (n * n)] =
        (i < n * n ? 0 : sizes[i % (n * n)]) + (isfinite(sizes[i]) ? fabs(sizes[i]) : 0);
  self->may_start_at_rest = TRUE;
  for (int i = 0; i < n; i++) {
    double terms = 0, per_capita = fabs(rates[i] / start[i]);
    for (int j = 0; j < n; j++) {
      largest = MAX(largest, sqrt(sizes[i * n + j]) * sqrt(sizes[j * n + i]));
      terms += sizes[i * n + j] * fabs(start[j]);
    }
    self->may_start_at_rest &=
        !model->has_history[i] &&
        fabs(rates[i] - self->losses.of[i] * start[i]) <= CLEARLY_MOVING * terms;
    /* With an inflow, the rate per capita only tells how small the start is. */
    if (isfinite(per_capita) && model->growth[i] == RF_GROWTH_GENERAL)
      relative = MAX(relative, per_capita);
    else if (isfinite(per_capita))
      largest = MAX(largest, per_capita);
  }
  return largest > 0 ? largest : relative;
}

/* The slowest and the fastest. Where the equations offer no rate, the model's duration has to. */
static RfInterval find_rates(RfOutlook *self, const double *start, const RfAnalysis *analysis) {
  double *rates = g_newa(double, analysis->n_points + 1), fastest = 0;
  for (int i = 0; i <= analysis->n_points; i++) {
    const RfLinearisation *near = i < analysis->n_points ? analysis->points[i].linearisation : NULL;
    rates[i] = !near           ? rate_at_start(self, start)
               : near->defined ? rf_linearisation_scale(near)
                               : 0;
    fastest = MAX(fastest, rates[i]);
  }
  if (!(fastest > 0 && isfinite(fastest)))
    return rf_interval_point(1 / self->model->duration.value);
  double slowest = fastest;
  for (int i = 0; i <= analysis->n_points; i++)
    if (rates[i] > fastest / WIDEST_SPREAD)
      slowest = MIN(slowest, rates[i]);
  return (RfInterval){slowest, fastest};
}

static gboolean shows_all_within(RfOutlook *self, const double *state, RfInterval times) {
  RfInterval box[RF_MAX_STATES], seen[RF_MAX_STATES], all[RF_MAX_STATES];
  /* A little off the state, at which a forced term may happen to vanish. */
  for (int i = 0; i < self->model->n_states; i++)
    box[i] = rf_interval_point(state[i] * (1 - 0.1 / (i + G_PI)));
  if (!rf_jumps_have_shown_all(&(RfWhereabouts){self->model, self->values, box, times}, self->far))
    return FALSE;
  rf_outlook_enclose(self, box, times, seen);
  rf_outlook_enclose(self, box, rf_outlook_future(self, times.low), all);
  for (int i = 0; i < self->model->n_states; i++)
    if (rf_interval_width(all[i]) - rf_interval_width(seen[i]) >
        SAME_RANGE * rf_interval_magnitude(seen[i]))
      return FALSE;
  return TRUE;
}

/* How long the forcing takes to show all that it does, or `least` if it never has. */
static double forcing_time(RfOutlook *self, const double *start, double least) {
  self->forcing_is_known = !isnan(self->forcing.period);
  if (self->forcing_is_known)
    return MAX(least, self->forcing.onset + self->forcing.period);
  for (int doublings = 0; ldexp(least, doublings) < least * HORIZON / BOUNDED_HORIZON;
       doublings++) {
    self->forcing_is_known =
        shows_all_within(self, start, (RfInterval){0, ldexp(least, doublings)});
    if (self->forcing_is_known)
      return ldexp(least, doublings);
  }
  return least;
}

void rf_outlook_init(RfOutlook *self, const RfModel *model, const double *values,
                     const double *start, const RfAnalysis *analysis, double until) {
  double delays[RF_MAX_DELAYS];
  *self = (RfOutlook){model, g_memdup2(values, model->n_parameters * sizeof *values)};
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    self->longest_delay = MAX(self->longest_delay, delays[k]);
  RfDerivative derivative = rf_model_derivative(model, values);
  self->beta = derivative.power;
  self->losses = rf_model_losses(model, values);
  /* Under a power-law memory a rate has the dimension of time^−β. */
  RfInterval rates = find_rates(self, start, analysis);
  self->fastest = CLAMP(pow(rates.high, -1 / self->beta), 1 / LONGEST_TIME, LONGEST_TIME);
  double slowest = MAX(pow(rates.low, -1 / self->beta), MAX(self->fastest, self->longest_delay));
  self->has_memory = derivative.remembers;
  self->far = 2 * MIN(MAX(HORIZON * slowest, until), LONGEST_TIME);
  self->forcing = rf_forcing_of(model, values);
  self->last_change = rf_last_change_find(model, values, start, self->far);
  if (model->forced)
    slowest = MAX(forcing_time(self, start, slowest), self->last_change.time);
  if (until == 0)
    until = model->forced      ? BOUNDED_HORIZON * slowest
            : self->beta < 1   ? POWER_LAW_HORIZON * slowest
            : self->has_memory ? BOUNDED_HORIZON * slowest
                               : HORIZON * slowest;
  self->horizon = MIN(until, LONGEST_TIME);
}

double rf_outlook_tolerance(const RfOutlook *self, double tolerance) {
  return self->beta < 1 ? MAX(tolerance, MIN(MEMORY_MARGIN * tolerance, COARSEST_MEMORY))
                        : tolerance;
}

void rf_outlook_clear(RfOutlook *self) {
  g_clear_pointer(&self->values, g_free);
  g_clear_pointer(&self->rates, g_free);
}

gboolean rf_outlook_enclose(RfOutlook *self, const RfInterval *box, RfInterval times,
                            RfInterval *rates) {
  const RfModel *model = self->model;
  if (!self->rates)
    self->rates = rf_interval_evaluator_new(model->rates, self->values);
  self->rates->inputs[RF_INPUT_TIME] = times;
  for (int i = 0; i < model->n_slots * model->n_states; i++)
    self->rates->inputs[rf_model_input(model, 0, i)] = box[i % model->n_states];
  rf_interval_evaluator_run(self->rates, rates);
  for (int i = 0; i < model->n_states && self->losses.any; i++)
    rates[i] = rf_interval_apply(
        RF_OP_SUBTRACT, rates[i],
        rf_interval_apply(RF_OP_MULTIPLY, rf_interval_point(self->losses.of[i]), box[i]));
  return self->rates->partial;
}

gboolean rf_outlook_has_shown_all(RfOutlook *self, const double *state, RfInterval times) {
  if (!self->model->forced)
    return TRUE;
  if (times.low < self->last_change.time)
    return FALSE;
  if (!isnan(self->forcing.period))
    return times.low >= self->forcing.onset && rf_interval_width(times) >= self->forcing.period;
  return shows_all_within(self, state, times);
}

gboolean rf_outlook_keeps_out(RfOutlook *self, RfFace face, const double *low, const double *high,
                              double from) {
  RfInterval box[RF_MAX_STATES], rates[RF_MAX_STATES];
  for (int i = 0; i < self->model->n_states; i++)
    box[i] = rf_face_lacks(face, i) ? rf_interval_point(0) : (RfInterval){low[i], high[i]};
  rf_outlook_enclose(self, box, rf_outlook_future(self, from), rates);
  for (int i = 0; i < self->model->n_states; i++)
    if (rf_face_lacks(face, i) && rates[i].high > 0)
      return FALSE;
  return TRUE;
}
