/* Runs the rates' program on sums of terms, once for each case of the signs that it leaves open.
 *
 * On a threshold the rates f₋ and f₊ of its two sides can also cancel, f₋ + w f₊ = 0 with w > 0.
 * That is one more case: A. F. Filippov, Differential Equations with Discontinuous Righthand Sides
 * (1988). */
#include "analysis/equilibria/expansion-parts.h"

gboolean rf_expansion_advance(RfExpansion *self) {
  while (self->n_choices > 0 &&
         self->choices[self->n_choices - 1] == self->last_choices[self->n_choices - 1])
    self->n_choices--;
  if (self->n_choices > 0)
    self->choices[self->n_choices - 1]++;
  return self->n_choices > 0;
}

void rf_expansion_restart(RfExpansion *self) {
  self->n_choices = 0;
}

static int side_of_tie(RfExpansion *self, RfInstruction step) {
  Tie tie = {MIN(step.a, step.b), MAX(step.a, step.b)};
  int index = 0;
  while (index < self->n_ties &&
         (self->ties[index].low != tie.low || self->ties[index].high != tie.high))
    index++;
  if (index == self->n_ties) {
    tie.sliding = choose(self, TIED, SLIDING) == SLIDING ? self->system.n_sliding++ : -1;
    self->ties[self->n_ties++] = tie;
  }
  int sliding = self->ties[index].sliding;
  return sliding < 0 ? 0 : ((self->sides >> sliding) & 1 ? 1 : -1) * (step.a < step.b ? 1 : -1);
}

static void run(RfExpansion *self, int from, int to) {
  RfSum *results = self->registers + rf_program_first_result(self->program);
  for (int i = from; i < to && !self->terms->failed; i++) {
    RfInstruction step = self->program->instructions[i];
    RfSum a = self->registers[step.a], b = self->registers[step.b];
    gboolean tied = self->at_signed_zero &&
                    (step.op == RF_OP_LESS || step.op == RF_OP_LESS_EQUAL) && a.count == 0 &&
                    b.count == 0;
    results[i] = self->idle[results + i - self->registers] ? zero
                 : tied ? constant(self, rf_op_apply(step.op, 0, side_of_tie(self, step)))
                        : rf_expansion_apply(self, step.op, a, b);
  }
}

static int count_unknowns(const RfModel *model, const RfProgram *program) {
  int count = SPARE_UNKNOWNS;
  for (int i = program->n_hoisted; i < program->n_instructions; i++) {
    RfOp op = program->instructions[i].op;
    count += op == RF_OP_EXP || op == RF_OP_POWER       ? 3
             : op >= RF_OP_DIVIDE && op != RF_OP_NEGATE ? 1 + (op != RF_OP_DIVIDE)
                                                        : 0;
  }
  return (model->switches ? 2 * count : count) + model->n_states +
         (program == model->rates ? model->n_lags : 0);
}

RfExpansion *rf_expansion_new(const RfModel *model, const RfProgram *program,
                              const double *values) {
  RfExpansion *self = g_new0(RfExpansion, 1);
  self->model = model;
  self->program = program;
  self->terms = self->system.terms = rf_terms_new(count_unknowns(model, program));
  self->system.n_states = model->n_states;
  self->system.equations = g_array_new(FALSE, FALSE, sizeof(RfSum));
  self->system.links = g_array_new(FALSE, FALSE, sizeof(RfLink));
  self->known = g_array_new(FALSE, FALSE, sizeof(Known));
  self->registers = g_new0(RfSum, rf_program_first_result(program) + program->n_instructions);
  self->idle = g_new0(guint8, rf_program_first_result(program) + program->n_instructions);
  /* A decimal number is known to half a unit in its last binary place. */
  for (int i = 0; i < program->n_parameters + program->n_constants; i++)
    self->registers[program->n_inputs + i] = rf_sum_constant(
        self->terms,
        i < program->n_parameters ? values[i] : program->constants[i - program->n_parameters],
        DBL_EPSILON / 2);
  run(self, 0, program->n_hoisted);
  self->constants_end = self->terms->used;
  self->constants_failed = self->terms->failed;
  return self;
}

void rf_expansion_free(RfExpansion *self) {
  rf_terms_free(self->terms);
  g_array_unref(self->system.equations);
  g_array_unref(self->system.links);
  g_array_unref(self->known);
  g_free(self->registers);
  g_free(self->idle);
  g_free(self);
}

RfTerms *rf_expansion_terms(const RfExpansion *self) {
  return self->terms;
}

static void begin(RfExpansion *self, gboolean formal) {
  rf_terms_rewind(self->terms, self->constants_end);
  self->terms->failed = self->constants_failed;
  self->formal = formal;
  self->at_signed_zero = FALSE;
  self->depth = self->n_ties = self->system.n_unknowns = self->system.n_sliding = 0;
  g_array_set_size(self->system.equations, 0);
  g_array_set_size(self->system.links, 0);
  g_array_set_size(self->known, 0);
}

/* What an absent species multiplies needs no cases. */
static void mark_idle(RfExpansion *self) {
  const RfProgram *program = self->program;
  int first = rf_program_first_result(program), count = first + program->n_instructions;
  g_autofree guint8 *needed = g_new0(guint8, count);
  for (int i = 0; i < first + program->n_hoisted; i++)
    self->idle[i] = self->registers[i].count == 0;
  for (int i = program->n_hoisted; i < program->n_instructions; i++) {
    RfInstruction step = program->instructions[i];
    self->idle[first + i] = step.op == RF_OP_MULTIPLY && (self->idle[step.a] || self->idle[step.b]);
  }
  for (int i = 0; i < program->n_outputs; i++)
    needed[program->outputs[i]] = TRUE;
  for (int i = program->n_instructions; i-- > program->n_hoisted;) {
    self->idle[first + i] |= !needed[first + i];
    if (!self->idle[first + i])
      needed[program->instructions[i].a] = needed[program->instructions[i].b] = TRUE;
  }
}

RfTermSystem *rf_expansion_case(RfExpansion *self, RfOrthant orthant) {
  RfTermSystem *system = &self->system;
  const RfProgram *program = self->program;
  begin(self, FALSE);
  for (int i = 0; i < system->n_states; i++) {
    system->rates[i] = zero;
    self->at_signed_zero |=
        rf_face_lacks(orthant.zero, i) && !rf_model_is_population(self->model, i);
    system->states[i] = self->registers[rf_model_input(self->model, 0, i)] =
        rf_face_lacks(orthant.zero, i)
            ? zero
            : scaled(self, rf_face_lacks(orthant.negative, i) ? -1 : 1, new_unknown(self));
  }
  system->n_variables = system->n_unknowns;
  mark_idle(self);

  RfSum weights[1 << MOST_SLIDING] = {constant(self, 1)};
  for (self->sides = 0; self->sides < 1U << system->n_sliding; self->sides++) {
    run(self, program->n_hoisted, program->n_instructions);
    self->terms->failed |= system->n_sliding > MOST_SLIDING;
    if (self->terms->failed)
      break;
    guint lowest = self->sides & -self->sides;
    if (self->sides > 0)
      weights[self->sides] = lowest == self->sides ? new_unknown(self)
                                                   : rf_sum_multiply(self->terms, weights[lowest],
                                                                     weights[self->sides - lowest]);
    for (int i = 0; i < system->n_states; i++) {
      RfSum rate = self->registers[program->outputs[i]];
      if (!rf_expansion_is_finite(self, rate))
        return NULL;
      system->rates[i] = rf_sum_add(self->terms, system->rates[i], 1,
                                    rf_sum_multiply(self->terms, weights[self->sides], rate));
    }
  }
  return system;
}

/* Multiplies all the rates by a power of a divisor, and writes that divisor out. */
static void clear_divisor(RfExpansion *self, Known divisor) {
  RfTerms *terms = self->terms;
  RfTermSystem *system = &self->system;
  const RfTerm *unknown = only(self, divisor.value);
  int index = 0, deepest = 0;
  while (unknown->powers[index] == 0)
    index++;
  for (int i = 0; i < system->n_states; i++)
    for (int k = 0; k < system->rates[i].count; k++)
      deepest = MAX(deepest, -(int)rf_sum_term(terms, system->rates[i], k)->powers[index]);
  RfSum cleared[RF_MAX_STATES] = {{0}};
  for (int i = 0; i < system->n_states && deepest <= DEEPEST_DIVISOR; i++) {
    for (int k = 0; k < system->rates[i].count && !terms->failed; k++) {
      const RfTerm *term = rf_sum_term(terms, system->rates[i], k);
      RfSum product = rf_sum_ratio(
          terms, term, only(self, rf_sum_raise(terms, 1, unknown, term->powers[index])));
      for (int power = -deepest; power < (int)term->powers[index]; power++)
        product = rf_sum_multiply(terms, product, divisor.sum);
      cleared[i] = rf_sum_add(terms, cleared[i], 1, product);
    }
  }
  for (int i = 0; i < system->n_states && deepest <= DEEPEST_DIVISOR && !terms->failed; i++)
    system->rates[i] = cleared[i];
  terms->failed = FALSE;
}

/* Shares of a total, x/N, add up to 1, which only shows when N is written out. */
static void clear_totals(RfExpansion *self) {
  for (guint i = self->known->len; i-- > 0 && !self->terms->failed;) {
    Known known = g_array_index(self->known, Known, i);
    gboolean linear = TRUE;
    for (int k = 0; k < known.sum.count; k++) {
      gboolean variable = FALSE;
      for (int j = 0; j < self->system.n_states; j++)
        variable |= rf_sum_find(self->terms, known.sum, self->terms->weights[j]) == k;
      linear &= variable;
    }
    if (linear)
      clear_divisor(self, known);
  }
}

RfTermSystem *rf_expansion_formal(RfExpansion *self) {
  const RfModel *model = self->model;
  begin(self, TRUE);
  for (int i = 0; i < model->n_states + model->n_lags; i++)
    self->registers[1 + (i < model->n_states ? i : model->lags[i - model->n_states].index)] =
        new_unknown(self);
  run(self, self->program->n_hoisted, self->program->n_instructions);
  for (int i = 0; i < model->n_states; i++)
    self->system.rates[i] = self->registers[self->program->outputs[i]];
  clear_totals(self);
  return &self->system;
}
