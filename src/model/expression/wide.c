#include "model/expression/wide.h"

/* Powers of two: beyond the first a number is 0 or infinite as a double, and below the second it
 * is lost beside 1, so that sin x is x. */
enum { OUT_OF_RANGE = 2000, NEGLIGIBLE = -500 };

static RfWide scaled(double value, double exponent) {
  int own = 0;
  if (value == 0 || !isfinite(value))
    return (RfWide){value, 0};
  double fraction = frexp(value, &own);
  return (RfWide){fraction, exponent + own};
}

RfWide rf_wide_from(double value) {
  return scaled(value, 0);
}

RfWide rf_wide_exp(double logarithm) {
  if (!isfinite(logarithm) || fabs(logarithm) < -NEGLIGIBLE)
    return rf_wide_from(exp(logarithm));
  double power = logarithm / G_LN2, whole = floor(power);
  return scaled(exp2(power - whole), whole);
}

double rf_wide_value(RfWide self) {
  return ldexp(self.fraction, (int)CLAMP(self.exponent, -OUT_OF_RANGE, OUT_OF_RANGE));
}

static double logarithm_of(RfWide self) {
  return log(self.fraction) + self.exponent * G_LN2;
}

/* Applies an operation to both in units of the larger, and writes that unit's exponent. */
static double in_common_unit(RfOp op, RfWide a, RfWide b, double *unit) {
  *unit = a.fraction == 0 ? b.exponent : b.fraction == 0 ? a.exponent : MAX(a.exponent, b.exponent);
  a.exponent -= *unit;
  b.exponent -= *unit;
  return rf_op_apply(op, rf_wide_value(a), rf_wide_value(b));
}

static RfWide add(RfOp op, RfWide a, RfWide b) {
  double unit = 0, sum = in_common_unit(op, a, b, &unit);
  return scaled(sum, unit);
}

static double compare(RfOp op, RfWide a, RfWide b) {
  double unit = 0;
  return in_common_unit(op, a, b, &unit);
}

static RfWide power(RfWide a, double b) {
  double sign = pow(copysign(1, a.fraction), b);
  RfWide size = rf_wide_exp(logarithm_of((RfWide){fabs(a.fraction), a.exponent}) * b);
  return scaled(sign * size.fraction, size.exponent);
}

RfWide rf_wide_apply(RfOp op, RfWide a, RfWide b) {
  switch (op) {
  case RF_OP_ADD:
  case RF_OP_SUBTRACT: return add(op, a, b);
  case RF_OP_MIN: return isnan(a.fraction) || compare(RF_OP_LESS, a, b) == 1 ? a : b;
  case RF_OP_MAX: return isnan(a.fraction) || compare(RF_OP_LESS, b, a) == 1 ? a : b;
  case RF_OP_LESS:
  case RF_OP_LESS_EQUAL:
  case RF_OP_EQUAL:
  case RF_OP_ATAN2: return rf_wide_from(compare(op, a, b));
  case RF_OP_SIGN: return rf_wide_from(a.fraction / fabs(a.fraction));
  case RF_OP_MULTIPLY: return scaled(a.fraction * b.fraction, a.exponent + b.exponent);
  case RF_OP_DIVIDE: return scaled(a.fraction / b.fraction, a.exponent - b.exponent);
  case RF_OP_NEGATE: return (RfWide){-a.fraction, a.exponent};
  case RF_OP_ABS: return (RfWide){fabs(a.fraction), a.exponent};
  case RF_OP_OR: return isnan(a.fraction) ? b : a;
  case RF_OP_WHEN: return a.fraction == 0 || isnan(a.fraction) ? a : b;
  case RF_OP_EXP: return rf_wide_exp(rf_wide_value(a));
  default: break;
  }
  if (op == RF_OP_LOG && fabs(a.exponent) > -NEGLIGIBLE)
    return rf_wide_from(logarithm_of(a));
  if (op == RF_OP_SQRT && fabs(a.exponent) > -NEGLIGIBLE)
    return rf_wide_exp(logarithm_of(a) / 2);
  if (a.exponent < NEGLIGIBLE) {
    switch (op) {
    case RF_OP_SIN:
    case RF_OP_TAN:
    case RF_OP_ASIN:
    case RF_OP_ATAN:
    case RF_OP_SINH:
    case RF_OP_TANH: return a;
    case RF_OP_ERF: return scaled(M_2_SQRTPI * a.fraction, a.exponent);
    default: break;
    }
  }
  if (op == RF_OP_MODULO && a.fraction > 0 && compare(RF_OP_LESS, a, b) == 1)
    return a;
  if (op == RF_OP_POWER && isfinite(a.fraction) &&
      (a.fraction > 0 || (a.fraction < 0 && a.exponent < NEGLIGIBLE)))
    return power(a, rf_wide_value(b));
  return rf_wide_from(rf_op_apply(op, rf_wide_value(a), rf_wide_value(b)));
}

void rf_wide_run(const RfEvaluator *evaluator, RfWide *registers) {
  const RfProgram *program = evaluator->program;
  int first = rf_program_first_result(program);
  for (int i = program->n_inputs; i < first + program->n_hoisted; i++)
    registers[i] = rf_wide_from(evaluator->inputs[i]);
  for (int i = program->n_hoisted; i < program->n_instructions; i++) {
    RfInstruction step = program->instructions[i];
    registers[first + i] = rf_wide_apply(step.op, registers[step.a], registers[step.b]);
  }
}
