/* The coordinate of a variable that stays positive is its logarithm, so that its error is relative
 * however far it falls. Any other variable is divided by its swing. Absent species have no
 * coordinate, and neither has one variable for each conserved total, which is computed from the
 * others. */
#include "analysis/cycles/coordinates.h"

#include "base/vector.h"
#include "model/forcing.h"
#include "solve/trajectory.h"

/* Below this logarithm, a product of two densities is no safe floating-point number. A species that
 * is rarer is read as if it were here, provided that the rates, within the second share, cannot
 * tell. */
#define LOWEST_LOGARITHM (-300.0)
#define UNNOTICED 1e-10
/* A population that is given by a total must keep this share of it, or it has too few digits. */
#define LEAST_SHARE 1e-8

/* For trying whether a variable can pass zero: how many states, and the decades that they span on
 * either side of the first cycle. */
enum { TRIALS = 200, DECADES = 5 };

/* Those of the `positive` variables that fall on at zero in some state in which the others are so.
 */
static RfFace find_leaks(const RfCycleProblem *problem, RfFace absent, RfFace positive,
                         const double *sizes) {
  const RfModel *model = problem->model;
  g_autoptr(GRand) random = g_rand_new_with_seed(0);
  double values[RF_MAX_PARAMETERS], rates[RF_MAX_STATES];
  RfFace leaks = 0;
  rf_vector_copy(model->n_parameters, values, problem->values);
  for (int trial = 0; trial < TRIALS; trial++) {
    values[problem->parameter] = g_rand_double_range(random, problem->low, problem->high);
    g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->rates, values);
    if (model->forced)
      evaluator->inputs[RF_INPUT_TIME] =
          g_rand_double(random) * rf_forcing_common_period(model, values);
    double *state = &evaluator->inputs[rf_model_input(model, 0, 0)];
    for (int k = 0; k < model->n_slots * model->n_states; k++) {
      int i = k % model->n_states;
      double size = sizes[i] * pow(10, g_rand_double_range(random, -DECADES, DECADES));
      state[k] = rf_face_lacks(absent, i)                            ? 0
                 : rf_has_bit(positive, i) || g_rand_boolean(random) ? size
                                                                     : -size;
    }
    for (int i = 0; i < model->n_states; i++) {
      double kept = state[i];
      state[i] = 0;
      rf_evaluator_run(evaluator, rates);
      state[i] = kept;
      leaks |= (RfFace)(rates[i] < 0) << i;
    }
  }
  return leaks & positive;
}

/* The variables that begin positive, and are declared or found to stay so. Should one come to zero
 * after all, the branch ends there and says so. */
static RfFace find_positive(const RfCycleProblem *problem, RfFace absent, const double *least,
                            const double *swing) {
  const RfModel *model = problem->model;
  RfFace positive = 0, sure = 0;
  double sizes[RF_MAX_STATES];
  for (int i = 0; i < model->n_states; i++) {
    positive |= (RfFace)(least[i] > 0) << i;
    sure |= (RfFace)(rf_model_is_population(model, i) || model->growth[i] == RF_GROWTH_PER_CAPITA)
            << i;
    sizes[i] = fabs(least[i]) + (isfinite(swing[i]) ? swing[i] : 0);
  }
  for (RfFace leaks = positive & ~sure; leaks != 0; positive &= ~leaks)
    leaks = find_leaks(problem, absent, positive, sizes) & ~sure;
  return positive;
}

/* At a value within the range, since the forcing may vanish at an end. */
static int count_repeats(RfCycleProblem problem) {
  problem.values[problem.parameter] = problem.low + (problem.high - problem.low) * G_LN2;
  return (int)fmax(1, round(rf_forcing_common_period(problem.model, problem.values) /
                            rf_forcing_of(problem.model, problem.values).period));
}

RfFrame *rf_frame_new(const RfCycleProblem *problem, RfFace absent, RfFace given,
                      const double *least, const double *swing) {
  const RfModel *model = problem->model;
  RfFrame *self = g_atomic_rc_box_new0(RfFrame);
  *self = (RfFrame){*problem, absent, given, .n_slots = 1};
  rf_model_ref(model);
  RfFace positive = find_positive(problem, absent, least, swing);
  for (int i = 0; i < model->n_states; i++) {
    if (rf_face_lacks(absent | given, i))
      continue;
    self->states[self->n++] = i;
    self->logarithmic[i] = rf_has_bit(positive, i);
    double size = self->logarithmic[i] ? least[i] + swing[i] : swing[i];
    size = isnormal(size) ? size : MAX(fabs(least[i]), fabs(problem->start[i]));
    self->sizes[i] = isnormal(size) ? size : 1;
  }
  for (int i = 0; i < model->n_states; i++)
    if (rf_face_lacks(absent & ~given, i))
      self->states[self->n + self->n_invaders++] = i;
  double delays[RF_MAX_DELAYS];
  rf_program_run(model->delays, problem->values, delays);
  for (int k = 0; k < model->n_delays; k++)
    if (delays[k] != 0 || model->in_delays[problem->parameter])
      self->n_slots = model->n_slots;
  self->repeats = model->forced ? count_repeats(*problem) : 0;
  return self;
}

RfFrame *rf_frame_ref(const RfFrame *self) {
  return g_atomic_rc_box_acquire((RfFrame *)self);
}

static void clear_frame(RfFrame *self) {
  rf_model_unref((RfModel *)self->problem.model);
}

void rf_frame_unref(RfFrame *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear_frame);
}

double rf_frame_forcing_period(const RfFrame *self, double value) {
  RfCycleProblem problem = self->problem;
  problem.values[problem.parameter] = value;
  return rf_forcing_common_period(problem.model, problem.values) / self->repeats;
}

double rf_frame_to_state(const RfFrame *self, int coordinate, double value) {
  int i = self->states[coordinate];
  return self->sizes[i] * (self->logarithmic[i] ? exp(value) : value);
}

double rf_frame_from_state(const RfFrame *self, int coordinate, double value) {
  int i = self->states[coordinate];
  return self->logarithmic[i] ? log(value / self->sizes[i]) : value / self->sizes[i];
}

static RfTotals *solve_totals(RfCycleField *self, double value) {
  const RfCycleProblem *problem = &self->frame->problem;
  double marks[RF_MAX_STATES];
  self->values[problem->parameter] = value;
  for (int i = 0; i < problem->model->n_states; i++)
    marks[i] = rf_face_lacks(self->frame->given, i);
  g_autoptr(RfTotals) totals = rf_totals_find(problem->model, self->values);
  return totals && totals->count == __builtin_popcountll(self->frame->given)
             ? rf_totals_solved(totals, totals->n, NULL, marks)
             : NULL;
}

RfCycleField *rf_cycle_field_new(const RfFrame *frame) {
  const RfCycleProblem *problem = &frame->problem;
  RfCycleField *self = g_new0(RfCycleField, 1);
  self->frame = rf_frame_ref(frame);
  self->derivatives = g_new(double, problem->model->jacobian->n_outputs);
  rf_vector_copy(problem->model->n_parameters, self->values, problem->values);
  if (frame->given) {
    double range = problem->high - problem->low;
    g_autoptr(RfTotals) other = solve_totals(self, problem->low + range / G_PI);
    self->totals = solve_totals(self, problem->low + range * G_LN2);
    self->totals_move = !other || !self->totals;
    for (int i = 0; !self->totals_move && i < other->n * other->count; i++)
      self->totals_move = other->weights[i] != self->totals->weights[i];
  }
  return self;
}

void rf_cycle_field_free(RfCycleField *self) {
  rf_frame_unref(self->frame);
  g_free(self->totals);
  g_free(self->rates);
  g_free(self->jacobian);
  g_free(self->derivatives);
  g_free(self);
}

gboolean rf_cycle_field_set(RfCycleField *self, double value) {
  const RfCycleProblem *problem = &self->frame->problem;
  if (self->rates && self->values[problem->parameter] == value)
    return TRUE;
  g_clear_pointer(&self->rates, g_free);
  g_clear_pointer(&self->jacobian, g_free);
  self->values[problem->parameter] = value;
  if (self->totals_move) {
    RfTotals *totals = solve_totals(self, value);
    if (!totals)
      return FALSE;
    g_free(self->totals);
    self->totals = totals;
  }
  for (int k = 0; self->totals && k < self->totals->count; k++)
    self->levels[k] = rf_totals_level(self->totals, k, problem->start);
  rf_program_run(problem->model->delays, self->values, self->delays + 1);
  for (int slot = 1; slot < problem->model->n_slots; slot++)
    if (!(self->delays[slot] >= 0 && isfinite(self->delays[slot])))
      return FALSE;
  self->forcing_period = problem->model->forced ? rf_frame_forcing_period(self->frame, value) : 0;
  if (!isfinite(self->forcing_period))
    return FALSE;
  self->rates = rf_evaluator_new(problem->model->rates, self->values);
  return TRUE;
}

double rf_cycle_field_period(const RfCycleField *self, double period) {
  return self->forcing_period > 0
             ? MAX(1, round(period / self->forcing_period)) * self->forcing_period
             : period;
}

static void give(const RfCycleField *self, double *state) {
  for (int k = 0; self->totals && k < self->totals->count; k++) {
    state[self->totals->pivots[k]] = 0;
    state[self->totals->pivots[k]] = self->levels[k] - rf_totals_level(self->totals, k, state);
  }
}

void rf_cycle_field_state(const RfCycleField *self, const double *coordinates, double *state) {
  const RfFrame *frame = self->frame;
  for (int i = 0; i < frame->problem.model->n_states; i++)
    state[i] = 0;
  for (int c = 0; c < frame->n; c++)
    state[frame->states[c]] = rf_frame_to_state(frame, c, coordinates[c]);
  give(self, state);
}

/* FALSE if a given population has too few digits. Those that are too rare are read at the lowest
 * logarithm, less a different multiple of `spread` for each, and counted in `raised`. */
static gboolean place(const RfCycleField *self, const double *coordinates, double spread,
                      int *raised, double *state) {
  const RfFrame *frame = self->frame;
  for (int c = 0; c < frame->n; c++) {
    gboolean low = frame->logarithmic[frame->states[c]] && coordinates[c] < LOWEST_LOGARITHM;
    *raised += low;
    state[frame->states[c]] =
        rf_frame_to_state(frame, c, low ? LOWEST_LOGARITHM - spread / *raised : coordinates[c]);
  }
  give(self, state);
  for (int k = 0; self->totals && k < self->totals->count; k++) {
    int i = self->totals->pivots[k];
    if (rf_model_is_population(frame->problem.model, i) && state[i] < LEAST_SHARE * self->levels[k])
      return FALSE;
  }
  return TRUE;
}

/* Returns how many densities were raised. */
static int evaluate(RfCycleField *self, const double *slots, double spread, double *rates) {
  const RfFrame *frame = self->frame;
  const RfModel *model = frame->problem.model;
  double *present = &self->rates->inputs[rf_model_input(model, 0, 0)], plain[RF_MAX_STATES];
  gboolean placed = TRUE;
  int raised = 0;
  for (int slot = 0; slot < model->n_slots; slot++)
    if (slot < frame->n_slots)
      placed &=
          place(self, &slots[slot * frame->n], spread, &raised, &present[slot * model->n_states]);
    else
      rf_vector_copy(model->n_states, &present[slot * model->n_states], present);
  self->too_deep |= !placed;
  rf_evaluator_run(self->rates, plain);
  for (int c = 0; c < frame->n; c++) {
    int i = frame->states[c];
    rates[c] = placed ? plain[i] / (frame->logarithmic[i] ? present[i] : frame->sizes[i]) : NAN;
  }
  return raised;
}

void rf_cycle_field_rates(RfCycleField *self, double time, const double *slots, double *rates) {
  self->rates->inputs[RF_INPUT_TIME] = time;
  if (evaluate(self, slots, 0, rates) == 0)
    return;
  double others[RF_MAX_STATES], largest = 0, change = 0;
  evaluate(self, slots, 1, others);
  for (int c = 0; c < self->frame->n; c++) {
    largest = MAX(largest, fabs(rates[c]));
    change += fabs(rates[c] - others[c]);
  }
  if (!(change <= UNNOTICED * largest)) {
    self->too_deep = TRUE;
    rates[0] = NAN;
  }
}

/* Of rate i by state j, which the given variables follow. */
static double derivative(const RfCycleField *self, int slot, int i, int j) {
  int n = self->frame->problem.model->n_states;
  const double *row = &self->derivatives[(slot * n + i) * n];
  double sum = row[j];
  for (int k = 0; self->totals && k < self->totals->count; k++)
    sum -= row[self->totals->pivots[k]] * rf_totals_weights(self->totals, k)[j];
  return sum;
}

void rf_cycle_field_derivatives(RfCycleField *self, const double *rates, double *own,
                                double *invaders) {
  const RfFrame *frame = self->frame;
  const RfModel *model = frame->problem.model;
  int n = frame->n, absent = frame->n_invaders, states = model->n_states;
  if (!self->jacobian)
    self->jacobian = rf_evaluator_new(model->jacobian, self->values);
  rf_vector_copy(rf_model_input(model, model->n_slots, 0), self->jacobian->inputs,
                 self->rates->inputs);
  rf_evaluator_run(self->jacobian, self->derivatives);
  for (int slot = frame->n_slots; slot < model->n_slots; slot++)
    for (int i = 0; i < states * states; i++)
      self->derivatives[i] += self->derivatives[slot * states * states + i];
  const double *present = &self->rates->inputs[rf_model_input(model, 0, 0)];
  for (int slot = 0; slot < frame->n_slots; slot++) {
    for (int a = 0; a < n; a++) {
      int i = frame->states[a];
      double shrink = 1 / (frame->logarithmic[i] ? present[i] : frame->sizes[i]);
      for (int b = 0; b < n; b++) {
        int j = frame->states[b];
        double unit = frame->logarithmic[j] ? present[slot * states + j] : frame->sizes[j];
        own[(slot * n + a) * n + b] = derivative(self, slot, i, j) * (unit * shrink);
      }
      if (slot == 0 && frame->logarithmic[i])
        own[a * n + a] -= rates[a];
    }
    for (int a = 0; a < absent; a++)
      for (int b = 0; b < absent; b++)
        invaders[(slot * absent + a) * absent + b] =
            derivative(self, slot, frame->states[n + a], frame->states[n + b]);
  }
}
