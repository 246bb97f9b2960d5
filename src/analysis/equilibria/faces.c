/* The rates are run on signs instead of numbers. That shows which of them are zero when some
 * variables are, and which cannot be zero, without any rounding. */
#include "analysis/equilibria/faces.h"

#include "model/expression/interval.h"
#include "model/steady.h"

#include <pthread.h>

/* A set of these is what a register holds. */
enum {
  BELOW = 1,
  ZERO = 2,
  ABOVE = 4,
  FAR_BELOW = 8,
  FAR_ABOVE = 16,
  UNDEFINED = 32,
  FINITE = BELOW | ZERO | ABOVE,
  CLASSES = 6,
};
typedef guint8 Signs;

/* Partial assignments that may be tried for each orthant that is allowed. */
enum { TRIALS_PER_ORTHANT = 8 };

/* A state is beyond the end of a range if it is past it by this share of that end. */
#define BEYOND 1e-9

static Signs sign_of(double value) {
  if (isnan(value))
    return UNDEFINED;
  if (isinf(value))
    return value < 0 ? FAR_BELOW : FAR_ABOVE;
  return value < 0 ? BELOW : value > 0 ? ABOVE : ZERO;
}

static Signs table[RF_OP_SIGN + 1][CLASSES][CLASSES];

/* These samples show every sign that an operation can give, unless it oscillates. */
static void fill_table(void) {
  const double samples[] = {-INFINITY, -2, -1, -0.5, 0, 0.5, 1, 2, INFINITY, NAN};
  for (RfOp op = RF_OP_ADD; op <= RF_OP_SIGN; op++) {
    gboolean oscillates = op == RF_OP_SIN || op == RF_OP_COS || op == RF_OP_TAN ||
                          op == RF_OP_LOG_GAMMA || (op >= RF_OP_MODULO && op <= RF_OP_BESSEL_I);
    for (gsize i = 0; i < G_N_ELEMENTS(samples); i++) {
      for (gsize j = 0; j < G_N_ELEMENTS(samples); j++) {
        double a = samples[i], b = samples[j];
        table[op][__builtin_ctz(sign_of(a))][__builtin_ctz(sign_of(b))] |=
            oscillates && (a != 0 || b != 0) ? FINITE | UNDEFINED : sign_of(rf_op_apply(op, a, b));
      }
    }
  }
}

static Signs apply(RfOp op, Signs a, Signs b) {
  Signs result = 0;
  for (guint first = a; first; first &= first - 1)
    for (guint second = b; second; second &= second - 1)
      result |= table[op][__builtin_ctz(first)][__builtin_ctz(second)];
  return result;
}

/* With `sliding`, a comparison at a tie may take either value. */
static void run(const RfProgram *program, Signs *registers, gboolean sliding) {
  Signs *results = registers + rf_program_first_result(program);
  for (int i = program->n_hoisted; i < program->n_instructions; i++) {
    RfInstruction step = program->instructions[i];
    results[i] = apply(step.op, registers[step.a], registers[step.b]);
    if (sliding && (step.op == RF_OP_LESS || step.op == RF_OP_LESS_EQUAL) &&
        (registers[step.a] & registers[step.b] & ZERO))
      results[i] |= ZERO | ABOVE;
  }
}

static Signs any_value(const RfModel *model, int state) {
  return rf_model_is_population(model, state) ? ZERO | ABOVE : FINITE;
}

/* With the terms of parameters alone filled in. `values` may be NULL for any. */
static Signs *registers_new(const RfModel *model, const double *values) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, fill_table);
  const RfProgram *program = model->steady->rates;
  int first_constant = program->n_inputs + program->n_parameters;
  int first_result = rf_program_first_result(program);
  Signs *registers = g_new0(Signs, first_result + program->n_instructions);
  g_autoptr(RfIntervalEvaluator) known = values ? rf_interval_evaluator_new(program, values) : NULL;
  for (int i = 0; i < first_result + program->n_hoisted; i++) {
    registers[i] = FINITE;
    if (i >= first_constant && i < first_result) {
      registers[i] = sign_of(program->constants[i - first_constant]);
    } else if (known && i >= program->n_inputs) {
      Signs ends = sign_of(known->inputs[i].low) | sign_of(known->inputs[i].high);
      registers[i] = ends == BELOW || ends == ZERO || ends == ABOVE ? ends : ends | FINITE;
    }
  }
  return registers;
}

RfFace rf_face_at(const RfModel *model, const double *values, const double *state) {
  RfFace face = 0, doubtful = 0;
  for (int i = 0; i < model->n_states; i++) {
    gboolean general = model->growth[i] == RF_GROWTH_GENERAL;
    if (state[i] == 0 && (!general || rf_model_is_population(model, i)))
      *(general ? &doubtful : &face) |= (RfFace)1 << i;
  }
  if (doubtful == 0)
    return face;
  const RfProgram *program = model->steady->rates;
  g_autofree Signs *registers = registers_new(model, values);
  for (RfFace before = 0; doubtful != before && doubtful != 0;) {
    before = doubtful;
    for (int i = 0; i < model->n_states; i++)
      registers[rf_model_input(model, 0, i)] =
          rf_face_lacks(face | doubtful, i) ? ZERO : any_value(model, i);
    run(program, registers, FALSE);
    for (int i = 0; i < model->n_states; i++)
      if (registers[program->outputs[i]] & ~(ZERO | UNDEFINED))
        doubtful &= ~((RfFace)1 << i);
  }
  return face | doubtful;
}

RfFace rf_face_of(const RfModel *model, const double *state) {
  return rf_face_at(model, NULL, state);
}

/* With the variable at `value`, and all else anywhere in its range. */
static RfInterval rate_at(const RfModel *model, const double *values, int state, double value) {
  g_autoptr(RfIntervalEvaluator) rates = rf_interval_evaluator_new(model->rates, values);
  for (int k = 0; k < model->n_slots * model->n_states; k++) {
    RfRange own = model->states[k % model->n_states].valid;
    rates->inputs[rf_model_input(model, 0, k)] =
        k == state ? rf_interval_point(value) : (RfInterval){own.low, own.high};
  }
  RfInterval ranges[RF_MAX_STATES];
  rf_interval_evaluator_run(rates, ranges);
  return ranges[state];
}

gboolean rf_is_out_of_reach(const RfModel *model, const double *values, const double *state) {
  for (int i = 0; i < model->n_states; i++) {
    RfRange range = model->states[i].valid;
    double end = CLAMP(state[i], range.low, range.high);
    if (end == 0 || fabs(state[i] - end) <= BEYOND * fabs(end))
      continue;
    /* Rounding can hide that a rate is zero at the end itself. */
    for (int side = -1; side <= 1; side++) {
      RfInterval rate = rate_at(model, values, i, end * (1 + side * BEYOND / 2));
      if (state[i] > end ? rate.high <= 0 : rate.low >= 0)
        return TRUE;
    }
  }
  return FALSE;
}

typedef struct {
  const RfModel *model;
  Signs *registers;
  const double *losses;
  GArray *found;
  guint most, trials;
} Listing;

static gboolean can_rest(const Listing *self) {
  const RfProgram *program = self->model->steady->rates;
  run(program, self->registers, TRUE);
  for (int i = 0; i < self->model->n_states; i++) {
    Signs lost = apply(RF_OP_MULTIPLY, sign_of(self->losses[i]),
                       self->registers[rf_model_input(self->model, 0, i)]);
    Signs rate = apply(RF_OP_SUBTRACT, self->registers[program->outputs[i]], lost);
    if (!(rate & ZERO) && !(self->model->switches && (rate & BELOW) && (rate & ABOVE)))
      return FALSE;
  }
  return TRUE;
}

/* Gives the variables from `state` on each of their signs in turn. FALSE if there are too many. */
static gboolean assign(Listing *self, int state, RfOrthant orthant) {
  if (++self->trials > TRIALS_PER_ORTHANT * self->most)
    return FALSE;
  if (!can_rest(self))
    return TRUE;
  if (state == self->model->n_states) {
    g_array_append_val(self->found, orthant);
    return self->found->len <= self->most;
  }
  Signs *own = &self->registers[rf_model_input(self->model, 0, state)], any = *own;
  gboolean whole = TRUE;
  for (Signs sign = ABOVE; sign != 0 && whole; sign >>= 1) {
    *own = sign;
    whole =
        !(any & sign) || assign(self, state + 1,
                                (RfOrthant){orthant.zero | (RfFace)(sign == ZERO) << state,
                                            orthant.negative | (RfFace)(sign == BELOW) << state});
  }
  *own = any;
  return whole;
}

GArray *rf_orthants_list(const RfModel *model, const double *values, const double *losses,
                         guint most) {
  g_autofree Signs *registers = registers_new(model, values);
  g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(RfOrthant));
  for (int i = 0; i < model->n_states; i++)
    registers[rf_model_input(model, 0, i)] = any_value(model, i);
  Listing listing = {model, registers, losses, found, most};
  return assign(&listing, 0, (RfOrthant){0}) ? g_steal_pointer(&found) : NULL;
}
