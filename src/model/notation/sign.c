/* Which variables are populations. A variable can become negative only if its rate is negative
 * somewhere with the variable itself at zero. Such a point is sought among seeded random ones, over
 * many decades, with the other populations not negative. A variable that is found out may then take
 * either sign in the others' equations, so the search repeats until nothing changes.
 * A point where some rate is undefined does not count: a total that divides cannot pass zero.
 *
 * Finding no point proves nothing; but a run that does overdraw a population says so. */
#include "model/jumps.h"
#include "model/noise.h"
#include "model/notation/parts.h"
#include "model/values.h"

#include <math.h>

enum { MOST_TRIALS = 600, FEWEST_TRIALS = 8, OPERATIONS_PER_ROUND = 20000000, SEED = 1 };

/* Densities are drawn from 10^-DECADES to 10^DECADES, to cover any choice of units. */
#define DECADES 12.0
/* Parameters without a value stay below this, so that shares such as 1 - p - q remain positive. */
#define LARGEST_PLACEHOLDER 0.3

/* At random values, time and states. */
static RfEvaluator *draw(const RfModel *model, const gboolean *placeholders,
                         const gboolean *populations, GRand *random, int trial) {
  double values[RF_MAX_PARAMETERS];
  for (int i = 0; i < model->n_parameters; i++)
    values[i] = placeholders[i] ? g_rand_double_range(random, 0, LARGEST_PLACEHOLDER)
                                : model->parameters[i].value;
  RfEvaluator *evaluator = rf_evaluator_new(model->next ? model->next : model->rates, values);
  double decades = trial % 2 ? DECADES : 2;
  evaluator->inputs[RF_INPUT_TIME] = g_rand_double_range(random, 0, model->duration.value);
  for (int slot = 0; slot < model->n_slots; slot++) {
    for (int i = 0; i < model->n_states; i++) {
      double size = pow(10, g_rand_double_range(random, -decades, decades));
      evaluator->inputs[rf_model_input(model, slot, i)] =
          populations[i] || g_rand_boolean(random) ? size : -size;
    }
  }
  return evaluator;
}

static gboolean can_fall(const RfModel *model, const gboolean *placeholders,
                         const gboolean *populations, int state, int trials) {
  g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
  double rates[RF_MAX_STATES];
  for (int trial = 0; trial < trials; trial++) {
    g_autoptr(RfEvaluator) evaluator = draw(model, placeholders, populations, random, trial);
    evaluator->inputs[rf_model_input(model, 0, state)] = 0;
    rf_evaluator_run(evaluator, rates);
    gboolean defined = TRUE;
    for (int i = 0; i < model->n_states; i++)
      defined &= isfinite(rates[i]) != 0;
    if (defined && rates[state] < 0)
      return TRUE;
  }
  return FALSE;
}

/* A map can leap over 0 from anywhere. One that does so is still a population's, like the logistic
 * map, if nothing comes of nothing, and unless it treats both signs alike. */
static gboolean can_leap(const RfModel *model, const gboolean *placeholders,
                         const gboolean *populations, int state, int trials) {
  g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
  double next[RF_MAX_STATES], other[RF_MAX_STATES];
  gboolean negative = FALSE, keeps_zero = TRUE, odd = TRUE;
  for (int trial = 0; trial < trials; trial++) {
    g_autoptr(RfEvaluator) evaluator = draw(model, placeholders, populations, random, trial);
    rf_evaluator_run(evaluator, next);
    negative |= next[state] < 0;
    for (int k = 0; k < model->n_slots * model->n_states; k++)
      evaluator->inputs[rf_model_input(model, 0, k)] *= -1;
    rf_evaluator_run(evaluator, other);
    odd &= other[state] == -next[state] || !isfinite(next[state]);
    for (int slot = 0; slot < model->n_slots; slot++)
      evaluator->inputs[rf_model_input(model, slot, state)] = 0;
    rf_evaluator_run(evaluator, other);
    keeps_zero &= !(fabs(other[state]) > 0);
  }
  return negative && (odd || !keeps_zero);
}

static double jump_from(const RfModel *model, RfEvaluator *jump, int state, double value) {
  double after[RF_MAX_STATES];
  for (int slot = 0; slot < model->n_slots; slot++)
    jump->inputs[rf_model_input(model, slot, state)] = value;
  rf_evaluator_run(jump, after);
  return after[state];
}

/* A jump that takes too much only overdraws a population. One that at some time ends below 0
 * however large or small the variable was, as a bounce or a reset does, is meant to. If nothing
 * comes of nothing, the other variables count by their signs alone, lest x (1 − p y) seem so. */
static gboolean jumps_below_zero(const RfModel *model, const gboolean *placeholders,
                                 const gboolean *populations, int state, int trials) {
  g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
  for (int r = 0; r < model->jumps->n_rules; r++) {
    const RfJumpRule *rule = &model->jumps->rules[r];
    for (int trial = 0; trial < trials && (rule->targets >> state & 1); trial++) {
      g_autoptr(RfEvaluator) point = draw(model, placeholders, populations, random, trial);
      int count = point->program->n_inputs;
      g_autoptr(RfEvaluator) jump = rf_evaluator_new(rule->after, point->inputs + count);
      memcpy(jump->inputs, point->inputs, MIN(count, rule->after->n_inputs) * sizeof(double));
      gboolean keeps_zero = jump_from(model, jump, state, 0) == 0, negative = TRUE;
      for (int k = 0; k < model->n_slots * model->n_states && keeps_zero; k++)
        jump->inputs[rf_model_input(model, 0, k)] =
            copysign(1, point->inputs[rf_model_input(model, 0, k)]);
      for (int size = -1; size <= 1; size++)
        negative &= jump_from(model, jump, state, pow(10, size * 4 * DECADES)) < 0;
      if (negative)
        return TRUE;
    }
  }
  return FALSE;
}

static gboolean shakes_at_zero(const RfModel *model, const RfEvaluator *point, int state) {
  const RfNoise *noise = model->noise;
  const double *values = point->inputs + point->program->n_inputs;
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(noise->program, values);
  double outputs[RF_MAX_NOISE_OUTPUTS];
  memcpy(evaluator->inputs, point->inputs, noise->program->n_inputs * sizeof(double));
  evaluator->inputs[rf_model_input(model, 0, state)] = 0;
  rf_evaluator_run(evaluator, outputs);
  gboolean shakes = FALSE;
  for (int k = 0; k < noise->n_terms; k++)
    shakes |= noise->terms[k].state == state && fabs(outputs[model->n_states + k]) > 0;
  return shakes && !noise->proportional[state];
}

static double rate_with(const RfModel *model, RfEvaluator *evaluator, int state, double value) {
  double rates[RF_MAX_STATES];
  for (int slot = 0; slot < model->n_slots; slot++)
    evaluator->inputs[rf_model_input(model, slot, state)] = value;
  rf_evaluator_run(evaluator, rates);
  return rates[state];
}

/* Noise that does not vanish at 0 can carry any variable across. That is meant where the rate
 * always leads back from far below 0, as in a relaxation; but if nothing comes of nothing, only
 * where the rate treats both signs alike. */
static gboolean wanders_across_zero(const RfModel *model, const gboolean *placeholders,
                                    const gboolean *populations, int state, int trials) {
  g_autoptr(GRand) random = g_rand_new_with_seed(SEED);
  gboolean shakes = FALSE, returns = TRUE, keeps_zero = TRUE, odd = TRUE;
  for (int trial = 0; trial < trials && returns; trial++) {
    g_autoptr(RfEvaluator) evaluator = draw(model, placeholders, populations, random, trial);
    double own = evaluator->inputs[rf_model_input(model, 0, state)];
    shakes |= shakes_at_zero(model, evaluator, state);
    returns &= rate_with(model, evaluator, state, -pow(10, 4 * DECADES)) >= 0;
    keeps_zero &= rate_with(model, evaluator, state, 0) == 0;
    odd &= rate_with(model, evaluator, state, -own) == -rate_with(model, evaluator, state, own);
  }
  return shakes && returns && (odd || !keeps_zero);
}

void rf_find_populations(const RfModel *model, const gboolean *placeholders, const gboolean *open,
                         gboolean *populations) {
  int cost =
      model->n_states * (model->rates->n_instructions + 20 * model->n_states * model->n_slots);
  int trials = CLAMP(OPERATIONS_PER_ROUND / cost, FEWEST_TRIALS, MOST_TRIALS);
  for (int i = 0; i < model->n_states; i++)
    populations[i] = open[i] ? model->states[i].value >= 0 : rf_model_is_population(model, i);
  for (gboolean changed = TRUE; changed;) {
    changed = FALSE;
    for (int i = 0; i < model->n_states; i++) {
      if (open[i] && populations[i] &&
          ((model->next ? can_leap : can_fall)(model, placeholders, populations, i, trials) ||
           (model->jumps && jumps_below_zero(model, placeholders, populations, i, trials)) ||
           (model->noise && wanders_across_zero(model, placeholders, populations, i, trials)))) {
        populations[i] = FALSE;
        changed = TRUE;
      }
    }
  }
}
