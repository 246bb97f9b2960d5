/* Every term of the equations is enclosed by interval arithmetic, over all time and over the remote
 * future. One that has next to no range left there comes to a limit, and bisection finds the time
 * from which all such terms are at theirs. Waves and endless trends have no limit, and no say.
 *
 * The time then has no part in a term that is made only of the variables and of terms at their
 * limits, or that has a factor of 0. */
#include "analysis/fate/last-change.h"

#include "model/expression/interval.h"
#include "model/jumps.h"

/* Of a term's range over all time: with less left, it is at its limit. */
#define AT_LIMIT 1e-4

enum { OCTAVES = 100, HALVINGS = 20 }; /* the former below the far time, for the bisection */

typedef struct {
  const double *values, *state;
  int n_states;
  double far;
} Setting;

typedef struct {
  RfInterval range; /* from some time on */
  double slack;     /* the width that is left at its limit */
  gboolean has_limit, reads_state, timeless, vanishes;
} Term;

typedef struct {
  RfIntervalEvaluator *evaluator;
  double far;
  int count;   /* of terms: one for each register, and then the sign of the first output */
  Term *terms; /* that last has a limit only in the gauge of a condition */
} Reading;

static void enclose(const Reading *self, double from) {
  RfInterval outputs[RF_MAX_STATES];
  self->evaluator->inputs[RF_INPUT_TIME] = (RfInterval){from, self->far};
  rf_interval_evaluator_run(self->evaluator, outputs);
  for (int k = 0; k < self->count - 1; k++)
    self->terms[k].range = self->evaluator->inputs[k];
  self->terms[self->count - 1].range = (RfInterval){outputs[0].low > 0, outputs[0].high > 0};
}

static gboolean is_at_limit(const Term *term) {
  return rf_interval_width(term->range) <= term->slack;
}

static gboolean are_at_limits(const Reading *self, double from) {
  enclose(self, from);
  for (int k = 0; k < self->count; k++)
    if (self->terms[k].has_limit && !is_at_limit(&self->terms[k]))
      return FALSE;
  return TRUE;
}

static double find_time(const Reading *self) {
  if (are_at_limits(self, 0))
    return 0;
  double early = ldexp(self->far, -OCTAVES), late = self->far / 2;
  for (int i = 0; i < HALVINGS; i++) {
    double middle = sqrt(early) * sqrt(late);
    *(are_at_limits(self, middle) ? &late : &early) = middle;
  }
  return late;
}

/* The terms are those of the remote future. */
static void trace_time(const Reading *self) {
  const RfProgram *program = self->evaluator->program;
  int first = rf_program_first_result(program);
  for (int k = 0; k < self->count - 1; k++) {
    Term *term = &self->terms[k];
    if (k < first) {
      term->reads_state = k < program->n_inputs && k != RF_INPUT_TIME;
      term->timeless = k != RF_INPUT_TIME;
    } else {
      RfInstruction step = program->instructions[k - first];
      const Term *a = &self->terms[step.a], *b = &self->terms[step.b];
      term->reads_state = a->reads_state || b->reads_state;
      term->vanishes = step.op == RF_OP_MULTIPLY || step.op == RF_OP_WHEN
                           ? a->vanishes || b->vanishes
                           : (step.op == RF_OP_DIVIDE || step.op == RF_OP_NEGATE) && a->vanishes;
      term->timeless = (a->timeless && b->timeless) || term->vanishes;
    }
    if (!term->reads_state && is_at_limit(term)) {
      term->timeless = TRUE;
      term->vanishes |= rf_interval_magnitude(term->range) <= term->slack + DBL_MIN;
    }
  }
}

typedef struct {
  double onset;
  gboolean timeless;
  int sign; /* +1 or −1 if that of a gauge is in the end the same at every state; else 0 */
} Finding;

static Finding read_program(const Setting *setting, const RfProgram *program, gboolean is_gauge) {
  g_autoptr(RfIntervalEvaluator) evaluator = rf_interval_evaluator_new(program, setting->values);
  int count = rf_program_first_result(program) + program->n_instructions + 1;
  g_autofree Term *terms = g_new0(Term, count);
  const Reading self = {evaluator, setting->far, count, terms};
  /* A little off the state, at which a forced term may happen to vanish. */
  for (int k = 1; k < program->n_inputs; k++)
    evaluator->inputs[k] =
        rf_interval_point(setting->state[(k - 1) % setting->n_states] * (1 - 0.1 / (k + G_PI)));
  enclose(&self, 0);
  for (int k = 0; k < count; k++) {
    double width = rf_interval_width(terms[k].range);
    terms[k].slack = isfinite(width) ? AT_LIMIT * width : 0;
  }
  /* What does not change has the range of its rounding throughout, and no limit to come to. */
  enclose(&self, setting->far / 2);
  for (int k = 0; k < count - !is_gauge; k++)
    terms[k].has_limit = terms[k].slack > 0 && is_at_limit(&terms[k]);
  trace_time(&self);
  Finding found = {.timeless = TRUE};
  for (int i = 0; i < program->n_outputs; i++)
    found.timeless &= terms[program->outputs[i]].timeless;
  if (is_gauge && !terms[program->outputs[0]].reads_state && is_at_limit(&terms[count - 1]))
    found.sign = terms[count - 1].range.low > 0 ? 1 : -1;
  found.onset = find_time(&self);
  return found;
}

static void read_rule(RfLastChange *self, const Setting *setting, const RfJumps *jumps, int index) {
  const RfJumpRule *rule = &jumps->rules[index];
  gboolean timeless = !rule->schedule, changes = rule->schedule != NULL, fails = FALSE;
  for (int k = rule->first_comparison; k < rule->first_comparison + rule->n_comparisons; k++) {
    Finding gauge = read_program(setting, jumps->comparisons[k].gauge, TRUE);
    self->time = MAX(self->time, gauge.onset);
    timeless &= gauge.timeless || gauge.sign != 0;
    changes |= gauge.sign == 0;
    fails |= gauge.sign < 0 || (gauge.sign > 0 && jumps->comparisons[k].is_equality);
  }
  if (fails || !changes) {
    self->spent_rules |= G_GUINT64_CONSTANT(1) << index;
    return;
  }
  Finding after = read_program(setting, rule->after, FALSE);
  self->time = MAX(self->time, after.onset);
  self->autonomous &= timeless && after.timeless;
}

RfLastChange rf_last_change_find(const RfModel *model, const double *values, const double *state,
                                 double far) {
  if (!model->forced)
    return (RfLastChange){.autonomous = TRUE};
  const Setting setting = {values, state, model->n_states, far};
  Finding rates = read_program(&setting, model->rates, FALSE);
  RfLastChange self = {rates.onset, rates.timeless};
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++)
    read_rule(&self, &setting, model->jumps, r);
  return self;
}
