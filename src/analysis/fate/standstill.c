/* A run is quiet when over the later half of its time each variable was either steady, or fading
 * and already faint. That is no rest yet: it may be a slow passage. So the fading variables are set
 * to 0, and the Gauss–Newton method, which also works on a curve of rest states, must find a state
 * close by at which the rates vanish to within rounding. There is none in the ghost of a fold, or
 * while a slow variable still drifts. That state must not be unstable either, as it is near a
 * saddle and in the trough between two epidemics. Variables that were 0 throughout have no say in
 * this.
 *
 * Where the rates have no derivative, jump, or depend on the time, no linearisation can tell, and
 * the run itself has to give more evidence: a deeper fall, or a longer quiet. */
#include "analysis/fate/standstill.h"

#include "analysis/equilibria/disturbance.h"
#include "solve/linear.h"

#include <gsl/gsl_linalg.h>

enum {
  MOST_ITERATIONS = 60,
  FORCED_FALLS = 3,    /* epochs, each with the whole of the forcing in it */
  THRESHOLD_QUIET = 10 /* epochs: a thousand times as long as the run took to get there */
};

/* Relative to the variable. */
#define STEADY 1e-6    /* the range of a steady one, */
#define WOBBLE 30      /* or so many tolerances, by which steps at their limit of stability miss */
#define ROUNDING 1e-14 /* the box in which a rate must vanish to be 0 within rounding */
#define UNMOVED 1e-12  /* a jump by less than this leaves an exact rest as it is */
#define PROBE 1e-3     /* the box over which a rate's range shows the size of its terms */

/* Relative to the variable's peak. */
#define FAINT 1e-6 /* a fading one below this no longer moves the others */
#define DEEP 1e-30 /* and below this it counts as lost without a rate of decline to prove it */

#define NEUTRAL 1e-10 /* singular values below this share of the largest lie along a curve */
/* Of its range over the probe: what a forcing may leave of a rate at rest. */
#define UNFORCED 1e-6

typedef struct {
  double state[RF_MAX_STATES];
  RfFace zero, absent; /* the variables that are set to 0, and those of them that always were */
  gboolean deep;       /* whether all of the former are */
} Candidate;

static gboolean is_last(const RfStandstill *self) {
  return self->epochs->times.high >= self->outlook->horizon;
}

/* A variable may be on its way to an equilibrium far below its peak. A slow power of the time gets
 * no further than being rare. */
static double faint_size(const RfStandstill *self, int state) {
  double size = self->epochs->peaks[state];
  for (int k = 0; k < self->analysis->n_points; k++)
    if (self->analysis->points[k].equilibrium.state[state] != 0)
      size = MIN(size, fabs(self->analysis->points[k].equilibrium.state[state]));
  return (is_last(self) ? RF_RARE : FAINT) * size;
}

static double steady_share(const RfStandstill *self) {
  return MIN(MAX(STEADY, WOBBLE * self->tolerance), rf_fate_capture(self->tolerance) * 3);
}

static gboolean is_quiet(const RfStandstill *self, const RfTrajectory *trajectory,
                         Candidate *rest) {
  const RfEpochs *epochs = self->epochs;
  rest->zero = rest->absent = 0;
  rest->deep = TRUE;
  for (int i = 0; i < epochs->n; i++) {
    RfInterval range = epochs->last[i].range;
    double size = rf_interval_magnitude(range);
    gboolean noise = rf_epochs_is_noise(epochs, trajectory, i, size);
    if (!noise && size > 0 && rf_interval_width(range) <= steady_share(self) * size)
      continue;
    if (!rf_epochs_is_fading(epochs, trajectory, i, faint_size(self, i)))
      return FALSE;
    rest->zero |= (RfFace)1 << i;
    rest->absent |= (RfFace)(epochs->peaks[i] == 0) << i;
    rest->deep &= noise || size <= DEEP * epochs->peaks[i];
  }
  double latest[RF_MAX_STATES];
  rf_trajectory_state(trajectory, epochs->times.high, latest);
  for (int i = 0; i < epochs->n; i++)
    rest->state[i] = rf_face_lacks(rest->zero, i) ? 0 : latest[i];
  return TRUE;
}

static gboolean enclose_around(RfOutlook *outlook, const double *state, double share,
                               RfInterval times, RfInterval *rates) {
  RfInterval box[RF_MAX_STATES];
  for (int i = 0; i < outlook->model->n_states; i++)
    box[i] = (RfInterval){state[i] - share * fabs(state[i]), state[i] + share * fabs(state[i])};
  return rf_outlook_enclose(outlook, box, times, rates);
}

/* A population at 0 stays there unless its rate is positive, also if that is undefined. */
static gboolean is_held(const RfModel *model, const double *state, int i, RfInterval rate) {
  return state[i] == 0 && rf_model_is_population(model, i) && !(rate.high > 0);
}

static gboolean may_balance(const RfModel *model, const double *state, const RfInterval *rates) {
  for (int i = 0; i < model->n_states; i++)
    if (!(rates[i].low <= 0 && rates[i].high >= 0) && !is_held(model, state, i, rates[i]))
      return FALSE;
  return TRUE;
}

/* Whether jumps let a run rest at the state, if it comes through the last epoch's ranges; or with
 * no `spans`, if it is there. */
static gboolean is_spared(const RfOutlook *outlook, const double *state, const RfSpan *spans,
                          double from, double share) {
  RfInterval box[RF_MAX_STATES];
  if (!outlook->model->jumps)
    return TRUE;
  for (int i = 0; i < outlook->model->n_states; i++)
    box[i] =
        spans ? (RfInterval){MIN(spans[i].range.low, state[i]), MAX(spans[i].range.high, state[i])}
              : rf_interval_point(state[i]);
  return rf_jumps_spare(
      &(RfWhereabouts){outlook->model, outlook->values, box, rf_outlook_future(outlook, from)},
      state, share);
}

gboolean rf_standstill_jumps_keep_out(const RfStandstill *self, const RfFate *fate, RfFace dying,
                                      double from) {
  const RfOutlook *outlook = self->outlook;
  RfInterval box[RF_MAX_STATES];
  for (int i = 0; i < outlook->model->n_states; i++) {
    /* A threshold at which the run turns back is at the very end of its range. */
    double margin = PROBE * (fate->high[i] - fate->low[i]);
    box[i] = rf_face_lacks(dying, i) ? (RfInterval){0, RF_RARE * self->epochs->peaks[i]}
                                     : (RfInterval){fate->low[i] - margin, fate->high[i] + margin};
  }
  return !rf_jumps_feed(
      &(RfWhereabouts){outlook->model, outlook->values, box, rf_outlook_future(outlook, from)},
      dying);
}

gboolean rf_standstill_is_exact(RfOutlook *outlook, const double *state, double from) {
  const RfModel *model = outlook->model;
  RfInterval rates[RF_MAX_STATES], terms[RF_MAX_STATES];
  RfInterval future = rf_outlook_future(outlook, from);
  enclose_around(outlook, state, ROUNDING, future, rates);
  if (!may_balance(model, state, rates) || !is_spared(outlook, state, NULL, from, UNMOVED))
    return FALSE;
  enclose_around(outlook, state, PROBE, future, terms);
  for (int i = 0; i < model->n_states && model->forced; i++)
    if (!(rf_interval_magnitude(rates[i]) <= UNFORCED * rf_interval_magnitude(terms[i])) &&
        !is_held(model, state, i, rates[i]))
      return FALSE;
  return TRUE;
}

/* The equations for the relative changes of the variables, each divided by the size of its terms.
 */
static gboolean linearise(const RfOutlook *outlook, const double *state, double time,
                          double *matrix, double *residuals) {
  const RfModel *model = outlook->model;
  int n = model->n_states;
  g_autofree double *slopes = g_new(double, model->n_slots *n *n);
  g_autoptr(RfEvaluator) jacobian = rf_evaluator_new(model->jacobian, outlook->values);
  g_autoptr(RfEvaluator) rates = rf_evaluator_new(model->rates, outlook->values);
  jacobian->inputs[RF_INPUT_TIME] = rates->inputs[RF_INPUT_TIME] = time;
  rf_model_set_steady_inputs(model, jacobian, state);
  rf_model_set_steady_inputs(model, rates, state);
  rf_evaluator_run(jacobian, slopes);
  rf_evaluator_run(rates, residuals);
  for (int i = 0; i < n; i++) {
    double terms = 0, *row = &matrix[i * n];
    residuals[i] -= outlook->losses.of[i] * state[i];
    for (int j = 0; j < n; j++) {
      row[j] = i == j ? -outlook->losses.of[i] * state[j] : 0;
      for (int slot = 0; slot < model->n_slots && state[j] != 0; slot++) {
        row[j] += slopes[(slot * n + i) * n + j] * state[j];
        terms += fabs(slopes[(slot * n + i) * n + j] * state[j]);
      }
    }
    gboolean idle = terms == 0 || is_held(model, state, i, rf_interval_point(residuals[i]));
    if (!idle && !isfinite(terms + residuals[i]))
      return FALSE;
    for (int j = 0; j < n; j++)
      row[j] = idle ? 0 : row[j] / terms;
    residuals[i] = idle ? 0 : residuals[i] / terms;
  }
  return TRUE;
}

/* The least relative change that solves the linearised equations as well as any does. */
static gboolean find_change(const RfOutlook *outlook, const double *state, double time,
                            double *change) {
  int n = outlook->model->n_states;
  double residuals[RF_MAX_STATES], singular[RF_MAX_STATES];
  g_autofree double *matrices = g_new(double, 2 * n * n);
  if (!linearise(outlook, state, time, matrices, residuals))
    return FALSE;
  gsl_matrix_view u = gsl_matrix_view_array(matrices, n, n);
  gsl_matrix_view v = gsl_matrix_view_array(&matrices[n * n], n, n);
  gsl_vector_view s = gsl_vector_view_array(singular, n), x = gsl_vector_view_array(change, n);
  gsl_vector_view b = gsl_vector_view_array(residuals, n);
  if (gsl_linalg_SV_decomp(&u.matrix, &v.matrix, &s.vector, &x.vector) != GSL_SUCCESS)
    return FALSE;
  for (int i = 1; i < n; i++)
    singular[i] = singular[i] > NEUTRAL * singular[0] ? singular[i] : 0;
  return singular[0] > 0 &&
         gsl_linalg_SV_solve(&u.matrix, &v.matrix, &s.vector, &b.vector, &x.vector) == GSL_SUCCESS;
}

/* Moves the state to an exact rest, if there is one within reach. */
static gboolean polish(const RfStandstill *self, double *state) {
  int n = self->epochs->n;
  double moved[RF_MAX_STATES], change[RF_MAX_STATES], now = self->epochs->times.high;
  rf_vector_copy(n, moved, state);
  for (int iteration = 0; !rf_standstill_is_exact(self->outlook, moved, now); iteration++) {
    if (iteration == MOST_ITERATIONS || !find_change(self->outlook, moved, now, change))
      return FALSE;
    for (int i = 0; i < n; i++) {
      moved[i] -= change[i] * moved[i];
      if (!(fabs(moved[i] - state[i]) <= rf_fate_capture(self->tolerance) * fabs(state[i])))
        return FALSE;
    }
  }
  rf_vector_copy(n, state, moved);
  return TRUE;
}

static RfVerdict verdict_without(const RfLinearisation *linearisation, RfFace left_out) {
  g_autoptr(RfLinearisation) part = rf_linearisation_without(linearisation, left_out);
  return part->n == 0 ? RF_STABLE : rf_stability_verdict(part);
}

static gboolean holds_the_run(const RfStandstill *self, const Candidate *rest) {
  const RfModel *model = self->outlook->model;
  RfEquilibrium equilibrium = rf_equilibrium_at(model, rest->state);
  g_autoptr(RfLinearisation) linearisation =
      rf_linearisation_new(model, self->outlook->values, &equilibrium);
  RfInterval rates[RF_MAX_STATES];
  enclose_around(self->outlook, rest->state, ROUNDING, rf_interval_point(0), rates);
  RfFace silent = rest->absent, dying = 0;
  for (int i = 0; i < model->n_states; i++) {
    if (rf_face_lacks(rest->zero, i) && rf_model_is_population(model, i)) {
      dying |= (RfFace)1 << i;
      silent |= (RfFace)(rates[i].high < 0) << i; /* held at 0 against a loss */
    }
  }
  RfVerdict whole = verdict_without(linearisation, silent);
  if (whole != RF_UNDECIDED)
    return whole == RF_STABLE;
  return verdict_without(linearisation, silent | dying) != RF_UNSTABLE &&
         (rest->deep || is_last(self) ||
          verdict_without(linearisation, silent | ~dying) == RF_STABLE);
}

/* Whether a switch close to the state lets every rate take either sign. */
static gboolean is_on_threshold(const RfStandstill *self, const double *state) {
  RfInterval rates[RF_MAX_STATES], now = rf_interval_point(self->epochs->times.high);
  return enclose_around(self->outlook, state, steady_share(self), now, rates) &&
         may_balance(self->outlook->model, state, rates);
}

/* A season of decline is no loss, so a forced fall must outlast the forcing several times. */
static gboolean has_fallen_throughout(const RfStandstill *self, const Candidate *rest) {
  for (int i = 0; i < self->epochs->n; i++)
    if (rf_face_lacks(rest->zero, i) && self->falls[i] < FORCED_FALLS)
      return FALSE;
  return TRUE;
}

gboolean rf_standstill_check(RfStandstill *self, const RfTrajectory *trajectory, double *state) {
  const RfEpochs *epochs = self->epochs;
  const RfModel *model = trajectory->model;
  gboolean telling =
      epochs->count >= 2 && rf_outlook_has_shown_all(self->outlook, epochs->peaks, epochs->times);
  for (int i = 0; i < epochs->n && model->forced; i++)
    self->falls[i] =
        telling && rf_epochs_is_fading(epochs, trajectory, i, INFINITY) ? self->falls[i] + 1 : 0;
  Candidate rest;
  self->quiet = telling && is_quiet(self, trajectory, &rest) ? self->quiet + 1 : 0;
  if (self->quiet == 0 ||
      !is_spared(self->outlook, rest.state, epochs->last, epochs->times.high, steady_share(self)))
    return FALSE;
  rf_vector_copy(epochs->n, state, rest.state);
  if (model->switches &&
      (self->quiet >= THRESHOLD_QUIET || (is_last(self) && trajectory->n_sliding > 0)) &&
      is_on_threshold(self, state))
    return TRUE;
  if ((model->forced && !has_fallen_throughout(self, &rest)) || !polish(self, rest.state))
    return FALSE;
  rf_vector_copy(epochs->n, state, rest.state);
  return model->forced || holds_the_run(self, &rest);
}
