/* The gauges of the conditions and the values after a jump are enclosed by interval arithmetic over
 * a box of states and a stretch of time. A condition can become true there only if each of its
 * comparisons may hold and one of them may also fail. */
#include "analysis/equilibria/disturbance.h"

#include "model/jumps.h"
#include "solve/linear.h"

enum { PROBES = 16 };

/* Of a total's terms: a smaller change is rounding. */
#define UNCHANGED 1e-13
/* Stands for any size, so that 0 times it is 0. */
#define VAST 1e100

#define FOR_RULES(rule, model)                                                                     \
  for (const RfJumpRule *(rule) = (model)->jumps ? (model)->jumps->rules : NULL;                   \
       (rule) && (rule) < (model)->jumps->rules + (model)->jumps->n_rules; (rule)++)

/* Returns whether the program may jump or be undefined there. */
static gboolean enclose(const RfWhereabouts *where, const RfProgram *program, RfInterval *results) {
  const RfModel *model = where->model;
  g_autoptr(RfIntervalEvaluator) evaluator = rf_interval_evaluator_new(program, where->values);
  evaluator->inputs[RF_INPUT_TIME] = where->times;
  for (int k = 0; k < model->n_slots * model->n_states; k++)
    evaluator->inputs[rf_model_input(model, 0, k)] = where->box[k % model->n_states];
  rf_interval_evaluator_run(evaluator, results);
  return evaluator->partial;
}

static RfInterval gauge_over(const RfWhereabouts *where, int comparison) {
  RfInterval gauge;
  enclose(where, where->model->jumps->comparisons[comparison].gauge, &gauge);
  return gauge;
}

/* With `edges`, a gauge that only reaches 0 counts as passing it. */
static gboolean may_become_true(const RfWhereabouts *where, const RfJumpRule *rule,
                                gboolean edges) {
  gboolean changes = FALSE;
  for (int k = rule->first_comparison; k < rule->first_comparison + rule->n_comparisons; k++) {
    RfInterval gauge = gauge_over(where, k);
    if (gauge.high < 0 || (where->model->jumps->comparisons[k].is_equality && gauge.low > 0))
      return FALSE;
    /* The rounding of an exact 0 is no change. */
    changes |= edges ? !(gauge.low > 0) : gauge.low < -DBL_MIN && gauge.high > DBL_MIN;
  }
  return changes;
}

static gboolean can_fire(const RfWhereabouts *where, const RfJumpRule *rule) {
  return rule->schedule || may_become_true(where, rule, FALSE);
}

gboolean rf_jumps_can_fire(const RfWhereabouts *where) {
  FOR_RULES(rule, where->model)
    if (can_fire(where, rule))
      return TRUE;
  return FALSE;
}

gboolean rf_jumps_touch(const RfWhereabouts *where) {
  FOR_RULES(rule, where->model)
    if (may_become_true(where, rule, TRUE))
      return TRUE;
  return FALSE;
}

gboolean rf_jumps_spare(const RfWhereabouts *where, const double *state, double share) {
  const RfModel *model = where->model;
  RfInterval point[RF_MAX_STATES], after[RF_MAX_STATES];
  RfWhereabouts at_rest = {model, where->values, point, where->times};
  for (int i = 0; i < model->n_states; i++)
    point[i] = rf_interval_point(state[i]);
  FOR_RULES(rule, model) {
    if (!can_fire(where, rule))
      continue;
    if (!can_fire(&at_rest, rule))
      return FALSE;
    enclose(&at_rest, rule->after, after);
    for (int i = 0; i < model->n_states; i++) {
      double reach = share * fabs(state[i]) + DBL_MIN;
      gboolean held = state[i] == 0 && rf_model_is_population(model, i);
      if (!(after[i].high <= state[i] + reach && (held || after[i].low >= state[i] - reach)))
        return FALSE;
    }
  }
  return TRUE;
}

RfFace rf_jumps_feed(const RfWhereabouts *where, RfFace face) {
  const RfModel *model = where->model;
  RfInterval box[RF_MAX_STATES], after[RF_MAX_STATES];
  RfFace fed = 0;
  for (int i = 0; i < model->n_states; i++)
    box[i] = rf_face_lacks(face, i) ? rf_interval_point(0) : where->box[i];
  FOR_RULES(rule, model) {
    if (!(rule->targets & face) || !can_fire(where, rule))
      continue;
    enclose(&(RfWhereabouts){model, where->values, box, where->times}, rule->after, after);
    for (int i = 0; i < model->n_states; i++)
      if (after[i].high > DBL_MIN || (after[i].low < -DBL_MIN && !rf_model_is_population(model, i)))
        fed |= face & (RfFace)1 << i;
  }
  return fed;
}

static RfWhereabouts anywhere(const RfModel *model, const double *values, RfInterval *box) {
  for (int i = 0; i < model->n_states; i++)
    box[i] = (RfInterval){rf_model_is_population(model, i) ? 0 : -VAST, VAST};
  return (RfWhereabouts){model, values, box, {0, VAST}};
}

RfFace rf_face_for_ever(const RfModel *model, const double *values, const double *state) {
  double presence[RF_MAX_STATES];
  RfInterval box[RF_MAX_STATES];
  RfWhereabouts where = anywhere(model, values, box);
  RfFace face = rf_face_at(model, values, state);
  rf_vector_copy(model->n_states, presence, state);
  while (model->jumps) {
    /* A gauge may well reach a threshold at 0. */
    for (int i = 0; i < model->n_states; i++)
      box[i] = rf_face_lacks(face, i) ? rf_interval_point(0) : (RfInterval){-VAST, VAST};
    RfFace fed = rf_jumps_feed(&where, face);
    if (fed == 0)
      break;
    for (int i = 0; i < model->n_states; i++)
      presence[i] = rf_face_lacks(fed, i) ? 1 : presence[i];
    face = rf_face_at(model, values, presence);
  }
  return face;
}

gboolean rf_jumps_have_shown_all(const RfWhereabouts *where, double far) {
  RfWhereabouts ahead = *where;
  ahead.times.high = far;
  FOR_RULES(rule, where->model) {
    double period = 0, first = 0;
    if (rf_jump_schedule(rule, where->values, &period, &first) &&
        where->times.high < MAX(where->times.low, first) + period)
      return FALSE;
    if (may_become_true(&ahead, rule, FALSE) && !may_become_true(where, rule, FALSE))
      return FALSE;
  }
  return TRUE;
}

/* A smooth change that vanishes at states drawn from many decades vanishes everywhere. */
static gboolean conserves(const RfModel *model, const double *values, const RfJumpRule *rule,
                          const double *weights) {
  RfInterval box[RF_MAX_STATES], ranges[RF_MAX_STATES];
  RfWhereabouts where = anywhere(model, values, box);
  gboolean smooth = !enclose(&where, rule->after, ranges);
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(rule->after, values);
  for (int probe = 0; probe < PROBES; probe++) {
    double after[RF_MAX_STATES], change = 0, size = 0;
    for (int k = 0; k < rule->after->n_inputs; k++)
      evaluator->inputs[k] = exp(probe * sin((k + 1) * (probe + G_SQRT2)));
    rf_evaluator_run(evaluator, after);
    for (int i = 0; i < model->n_states; i++) {
      double before = evaluator->inputs[rf_model_input(model, 0, i)];
      if (weights[i] == 0 || !((rule->targets >> i) & 1))
        continue;
      change += weights[i] * (after[i] - before);
      size += fabs(weights[i]) * (fabs(after[i]) + before);
    }
    if (size != 0 && !(smooth && fabs(change) <= UNCHANGED * size))
      return FALSE;
  }
  return TRUE;
}

gboolean rf_jumps_conserve(const RfModel *model, const double *values, const double *weights,
                           guint64 ignored) {
  FOR_RULES(rule, model)
    if (!(ignored & G_GUINT64_CONSTANT(1) << (rule - model->jumps->rules)) &&
        !conserves(model, values, rule, weights))
      return FALSE;
  return TRUE;
}
