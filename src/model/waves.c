/* One pass through the instructions writes each term as a slope times the time, plus something
 * periodic. A sine, a tangent or `mod` takes the slope away and adds a period; `floor` keeps the
 * slope and adds one. So t − floor(t) is periodic, as is any function of periodic terms. Two
 * straight lines cross once, and from then on their comparison, `min` or `max` is decided. */
#include "model/waves.h"

#include <float.h>

/* The most periods of the slower of two waves in their common one, and of the faster. */
enum { MOST_SLOW_WAVES = 32, MOST_FAST_WAVES = 10000 };

/* A number of waves is whole within this share of itself. */
#define WHOLE 1e-12
/* Two slopes cancel if their sum is below this share of one, which is rounding. */
#define CANCELLED (8 * DBL_EPSILON)

typedef struct {
  double slope;  /* NaN if the term has no such form */
  double offset; /* what it adds to that, if this is a constant; else NaN */
  double period, onset;
} Term;

typedef struct {
  gboolean drops_idle; /* whether a wave of amplitude 0 counts for nothing */
  double slowest;
} Reading;

double rf_common_period(double first, double second) {
  if (first == 0 || second == 0 || isnan(first + second))
    return first + second;
  double slow = MAX(first, second), fast = MIN(first, second);
  for (int count = 1; count <= MOST_SLOW_WAVES; count++) {
    double waves = count * slow / fast;
    if (round(waves) <= MOST_FAST_WAVES && fabs(waves - round(waves)) < WHOLE * waves)
      return count * slow;
  }
  return NAN;
}

static gboolean is_constant(Term term) {
  return term.slope == 0 && !isnan(term.offset);
}

static double add_slopes(double first, double second) {
  return fabs(first + second) <= CANCELLED * fabs(first) ? 0 : first + second;
}

/* `plain` with the wave of a function that repeats when its argument grows by `length`. */
static Term with_wave(Reading *self, Term plain, double slope, double length, double new_slope) {
  double period = fabs(length / slope);
  if (!isnormal(period))
    return plain;
  self->slowest = MAX(self->slowest, period);
  return (Term){new_slope, NAN, rf_common_period(plain.period, period), plain.onset};
}

static Term choose(RfOp op, Term a, Term b, Term plain) {
  double gain = add_slopes(a.slope, -b.slope), crossing = (b.offset - a.offset) / gain;
  gboolean picks = op == RF_OP_MIN || op == RF_OP_MAX;
  if (gain == 0)
    return (Term){picks ? a.slope : 0, plain.offset, plain.period, plain.onset};
  if (!isfinite(crossing))
    return plain;
  Term late = !picks                            ? (Term){0, rf_op_apply(op, gain, 0)}
              : (gain > 0) == (op == RF_OP_MAX) ? a
                                                : b;
  late.onset = MAX(plain.onset, crossing);
  return late;
}

static Term scale(const Reading *self, Term factor, Term other, Term plain) {
  if (factor.offset == 0 && (self->drops_idle || factor.onset > 0))
    return (Term){.onset = factor.onset};
  plain.slope = factor.offset * other.slope;
  return plain;
}

static Term apply(Reading *self, RfOp op, Term a, Term b) {
  Term plain = {a.slope == 0 && b.slope == 0 ? 0 : NAN, rf_op_apply(op, a.offset, b.offset),
                rf_common_period(a.period, b.period), MAX(a.onset, b.onset)};
  if (isnan(a.offset + b.offset))
    plain.offset = NAN;
  if (op == RF_OP_WHEN && is_constant(a))
    return scale(self, (Term){0, a.offset != 0, 0, a.onset}, b, plain);
  if (op == RF_OP_MULTIPLY && (is_constant(a) || is_constant(b)))
    return is_constant(a) ? scale(self, a, b, plain) : scale(self, b, a, plain);
  if (plain.slope == 0)
    return plain;
  switch (op) {
  case RF_OP_ADD: plain.slope = add_slopes(a.slope, b.slope); return plain;
  case RF_OP_SUBTRACT: plain.slope = add_slopes(a.slope, -b.slope); return plain;
  case RF_OP_NEGATE: plain.slope = -a.slope; return plain;
  case RF_OP_DIVIDE: plain.slope = is_constant(b) ? a.slope / b.offset : NAN; return plain;
  case RF_OP_SIN:
  case RF_OP_COS: return with_wave(self, plain, a.slope, 2 * G_PI, 0);
  case RF_OP_TAN: return with_wave(self, plain, a.slope, G_PI, 0);
  case RF_OP_FLOOR: return with_wave(self, plain, a.slope, 1, a.slope);
  case RF_OP_MODULO: return is_constant(b) ? with_wave(self, plain, a.slope, b.offset, 0) : plain;
  case RF_OP_POWER:
    return is_constant(a) && a.offset == -1 ? with_wave(self, plain, b.slope, 2, 0) : plain;
  case RF_OP_MIN:
  case RF_OP_MAX:
  case RF_OP_LESS:
  case RF_OP_LESS_EQUAL:
  case RF_OP_EQUAL: return choose(op, a, b, plain);
  default: return plain;
  }
}

static RfWaves read_terms(const RfProgram *program, const RfEvaluator *evaluator,
                          gboolean drops_idle) {
  int first = rf_program_first_result(program);
  g_autofree Term *terms = g_new0(Term, first + program->n_instructions);
  Reading self = {drops_idle};
  for (int i = 0; i < first + program->n_hoisted; i++)
    terms[i].offset = i < program->n_inputs ? NAN : evaluator->inputs[i];
  terms[RF_INPUT_TIME] = (Term){.slope = 1};
  for (int i = program->n_hoisted; i < program->n_instructions; i++) {
    RfInstruction step = program->instructions[i];
    terms[first + i] = apply(&self, step.op, terms[step.a], terms[step.b]);
  }
  RfWaves waves = {.slowest = self.slowest};
  for (int i = 0; i < program->n_outputs; i++) {
    Term output = terms[program->outputs[i]];
    waves.period = output.slope == 0 ? rf_common_period(waves.period, output.period) : NAN;
    waves.onset = MAX(waves.onset, output.onset);
  }
  return waves;
}

/* A wave keeps its period as its amplitude passes 0, unless it alone spoils the common one. */
RfWaves rf_waves_read(const RfProgram *program, const double *values) {
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(program, values);
  RfWaves waves = read_terms(program, evaluator, FALSE);
  return isnan(waves.period) ? read_terms(program, evaluator, TRUE) : waves;
}
