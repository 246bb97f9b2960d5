/* Private to src/solve: the rates and the errors of LANES systems of one model at once. A source
 * file is compiled for one number of lanes. Each lane's arithmetic is the same for any number, so
 * no result depends on the processor, or on the systems that were stepped beside it. */
#pragma once

#include "solve/elementary.h"
#include "solve/many.h"
#include "solve/system.h"

#ifndef PACKED
#define LANES 1
#elif !defined(LANES)
#define LANES RF_LANES
#endif
/* The others are padding, for which no function is called. */
#ifndef USED_LANES
#define USED_LANES LANES
#endif

/* The result is the same whether or not a loop is vectorised, so that is nothing to warn of. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

/* NOLINTBEGIN(bugprone-macro-parentheses): the argument is declared. */
#ifdef PACKED
#define FOR_LANES(l) _Pragma("omp simd") for (int l = 0; l < LANES; l++)
#else
#define FOR_LANES(l) for (int l = 0; l < LANES; l++)
#endif
/* NOLINTEND(bugprone-macro-parentheses) */

typedef double Lanes[LANES];

static inline gboolean any_lane(const Lanes flags) {
  guint64 bits = 0;
  for (int l = 0; l < LANES; l++)
    bits |= (RfBits){flags[l]}.bits;
  return bits != 0;
}

typedef struct {
  const RfModel *model;
  const gboolean *logarithmic; /* by state, in all lanes */
  guint instant;               /* a bit for each slot that holds the present in all lanes */
  Lanes *registers;            /* of the per-capita program */
  Lanes *slots;                /* [slot][state]: coordinates */
  Lanes decay;
} Rates;

static inline gboolean is_instant(const Rates *self, int slot) {
  return ((self->instant >> slot) & 1) != 0;
}

G_GNUC_NO_INLINE G_GNUC_UNUSED static void find_sines(RfOp op, const double *angles,
                                                      double *result) {
  guint64 quarters = op == RF_OP_COS;
  Lanes large;
  FOR_LANES(l) {
    result[l] = rf_sine(angles[l], quarters);
    large[l] = fabs(angles[l]) > RF_LARGEST_ANGLE ? 1 : 0;
  }
  if (!any_lane(large))
    return;
  for (int l = 0; l < USED_LANES; l++)
    result[l] = large[l] != 0 ? rf_op_apply(op, angles[l], 0) : result[l];
}

static inline void run_program(const RfProgram *program, Lanes *registers) {
  double *result = registers[rf_program_first_result(program) + program->n_hoisted];
  const RfInstruction *end = program->instructions + program->n_instructions;
  for (const RfInstruction *step = program->instructions + program->n_hoisted; step < end;
       step++, result += LANES) {
    const double *a = registers[step->a], *b = registers[step->b];
    /* NOLINTNEXTLINE(bugprone-branch-clone): the check does not look inside a simd loop. */
    if (step->op == RF_OP_MULTIPLY) {
      FOR_LANES(l)
        result[l] = a[l] * b[l];
    } else if (step->op == RF_OP_ADD) {
      FOR_LANES(l)
        result[l] = a[l] + b[l];
    } else if (step->op == RF_OP_SUBTRACT) {
      FOR_LANES(l)
        result[l] = a[l] - b[l];
    } else if (step->op == RF_OP_DIVIDE) {
      FOR_LANES(l)
        result[l] = a[l] / b[l];
    } else if (step->op == RF_OP_NEGATE) {
      FOR_LANES(l)
        result[l] = -a[l];
    } else if (step->op == RF_OP_OR) {
      FOR_LANES(l) {
        double first = a[l], second = b[l];
        result[l] = isnan(first) ? second : first;
      }
    } else if (step->op == RF_OP_SIN || step->op == RF_OP_COS) {
      find_sines(step->op, a, result);
    } else {
      for (int l = 0; l < USED_LANES; l++)
        result[l] = rf_op_apply(step->op, a[l], b[l]);
    }
  }
}

/* Whether a present logarithm is below the lowest in any lane, which calls for the slower ways. */
static inline gboolean is_low(const Rates *self) {
  Lanes low = {0};
  for (int i = 0; i < self->model->n_states; i++)
    if (self->logarithmic[i])
      FOR_LANES(l)
        low[l] = self->slots[i][l] < RF_LOWEST_LOGARITHM ? 1 : low[l];
  return any_lane(low);
}

static inline void find_lift(const Rates *self, Lanes lift) {
  const RfModel *model = self->model;
  FOR_LANES(l)
    lift[l] = INFINITY;
  for (int k = 0; k < model->n_states + model->n_lags; k++) {
    RfLag input = k < model->n_states ? (RfLag){0, k, k} : model->lags[k - model->n_states];
    if (self->logarithmic[input.state] && (input.slot == 0 || !is_instant(self, input.slot)))
      FOR_LANES(l) {
        double needed = MAX(0, RF_LOWEST_LOGARITHM - self->slots[input.index][l]);
        lift[l] = MIN(lift[l], needed);
      }
  }
}

static inline void copy_lanes(double *to, const double *from) {
  FOR_LANES(l)
    to[l] = from[l];
}

/* `lift` may be NULL. */
static inline void set_input(const Rates *self, int state, int index, const double *lift) {
  double *input = self->registers[1 + index];
  const double *coordinate = self->slots[index];
  if (!self->logarithmic[state]) {
    copy_lanes(input, coordinate);
  } else if (!lift) {
    FOR_LANES(l)
      input[l] = rf_exp(coordinate[l]);
  } else {
    FOR_LANES(l)
      input[l] = rf_exp(coordinate[l] + lift[l]);
  }
}

/* From the coordinates in `slots` to the values in the registers. */
static inline void set_inputs(const Rates *self, gboolean low) {
  const RfModel *model = self->model;
  Lanes lift, *values = self->registers + 1;
  if (low)
    find_lift(self, lift);
  for (int i = 0; i < model->n_states; i++)
    set_input(self, i, i, low ? lift : NULL);
  for (const RfLag *lag = model->lags; lag < model->lags + model->n_lags; lag++) {
    if (is_instant(self, lag->slot))
      copy_lanes(values[lag->index], values[lag->state]);
    else
      set_input(self, lag->state, lag->index, low ? lift : NULL);
  }
}

/* Adds the term of a rate that has a past value of its own variable as a factor. */
static inline void add_past_term(const Rates *self, const RfLag *lag, gboolean low, double *rate) {
  const RfModel *model = self->model;
  const double *factor =
      self->registers[model->per_capita->outputs[lag->state * model->n_slots + lag->slot]];
  const double *value = self->registers[1 + lag->state],
               *past_value = self->registers[1 + lag->index];
  if (!self->logarithmic[lag->state]) {
    FOR_LANES(l) {
      double term = factor[l] * past_value[l];
      rate[l] += past_value[l] != 0 ? term : 0;
    }
    return;
  }
  Lanes ratio;
  FOR_LANES(l)
    ratio[l] = past_value[l] / value[l];
  if (low) {
    const double *present = self->slots[lag->state];
    const double *past = is_instant(self, lag->slot) ? present : self->slots[lag->index];
    FOR_LANES(l) {
      double of_logarithms = rf_exp(past[l] - present[l]);
      ratio[l] = present[l] < RF_LOWEST_LOGARITHM ? of_logarithms : ratio[l];
    }
  }
  FOR_LANES(l) {
    double term = factor[l] * ratio[l];
    rate[l] += factor[l] != 0 ? term : 0;
  }
}

/* The rates of the coordinates, once the time and the other inputs are in the registers. */
static inline void find_rates(const Rates *self, gboolean low, Lanes *rates) {
  const RfModel *model = self->model;
  const int *outputs = model->per_capita->outputs;
  run_program(model->per_capita, self->registers);
  for (int i = 0; i < model->n_states; i++) {
    const double *factor = self->registers[outputs[i * model->n_slots]];
    const double *value = self->registers[1 + i];
    if (self->logarithmic[i]) {
      FOR_LANES(l)
        rates[i][l] = factor[l] - self->decay[l];
    } else if (model->growth[i] == RF_GROWTH_GENERAL) {
      FOR_LANES(l)
        rates[i][l] = factor[l] - self->decay[l] * value[l];
    } else {
      FOR_LANES(l) {
        double rate = (factor[l] - self->decay[l]) * value[l];
        rates[i][l] = value[l] != 0 ? rate : 0;
      }
    }
  }
  for (const RfLag *lag = model->lags; lag < model->lags + model->n_lags; lag++)
    if (lag->is_factor)
      add_past_term(self, lag, low, rates[lag->state]);
}

/* One variable's error as a multiple of what a step may commit; infinite if it is undefined. */
static inline double relative_error(double error, double now, double next, gboolean logarithmic,
                                    double tolerance, double least) {
  double size = MAX(fabs(now), fabs(next)), of_logarithm = MAX(1, size * 0.01);
  double share = fabs(error) / (tolerance * (logarithmic ? of_logarithm : size) + least);
  return share + fabs(next) < INFINITY ? share : INFINITY;
}
