/* One step of continuous collocation of degree 7, at the Gauss–Lobatto points. This file sets up
 * its equations from the memory and the delayed values, and collocation.c solves them.
 *
 * H. Brunner, Collocation Methods for Volterra Integral and Related Functional Differential
 * Equations (2004), chapter 6. */
#include "solve/volterra.h"

#include "solve/instruction-set.h"
#include "solve/methods.h"
#include "solve/polynomial.h"

enum { NODES = RF_MEMORY_NODES, LAST = NODES - 1 };

static RfCollocate *const collocators[] = {RF_IN_EACH_SET(rf_collocate)};

static RfNodes *spread(RfNodes *registers, const RfEvaluator *evaluator) {
  const RfProgram *program = evaluator->program;
  for (int i = 0; i < rf_program_first_result(program) + program->n_hoisted; i++)
    for (int j = 0; j < NODES; j++)
      registers[i][j] = evaluator->inputs[i];
  return registers;
}

static int count_registers(const RfProgram *program) {
  return rf_program_first_result(program) + program->n_instructions;
}

/* All in one block, which begins with the states and is aligned for vectors. */
static void allocate_nodes(RfVolterra *self) {
  const RfModel *model = self->field.model;
  int n = self->n, rates = count_registers(model->rates);
  int count = (3 + self->slots) * n + (LAST + self->slots) * n * n + rates +
              count_registers(model->jacobian);
  self->states = g_aligned_alloc0(count, sizeof(RfNodes), sizeof(RfNodes));
  self->rates = self->states + n;
  self->past = self->rates + n;
  self->delayed = self->past + n;
  self->matrix = self->delayed + self->slots * n;
  self->jacobian = self->matrix + LAST * n * n;
  self->rate_registers = spread(self->jacobian + self->slots * n * n, self->field.rates);
  self->jacobian_registers = spread(self->rate_registers + rates, self->field.jacobian);
}

RfVolterra *rf_volterra_new(RfTrajectory *trajectory, const double *values, RfArguments ghf,
                            double tolerance) {
  int n = trajectory->model->n_states, slots = trajectory->model->n_slots;
  RfVolterra *self = g_new0(RfVolterra, 1);
  self->n = n;
  self->slots = slots;
  self->tolerance = tolerance;
  self->trajectory = trajectory;
  self->collocate = collocators[rf_best_instruction_set()];
  self->step = rf_trajectory_new_segment(trajectory);
  self->step->length = 1;
  self->weights = g_new0(RfStepWeights, n);
  self->visited = g_new0(double, slots *n);
  self->overlaps = g_new0(RfNodeWeights, slots);
  self->scratch = g_new(double, slots *n *n);
  for (int k = 0; k < n; k++) {
    RfStepWeights *weights = &self->weights[k];
    weights->alpha = ghf[k][RF_GHF_ALPHA];
    weights->beta = ghf[k][RF_GHF_BETA];
    weights->kappa = ghf[k][RF_GHF_KAPPA];
    while (weights->like < k && !rf_arguments_are_alike(ghf[weights->like], ghf[k]))
      weights->like++;
    if (weights->like == k)
      rf_memory_integrate_kernel(weights->beta, weights->kernel);
  }
  rf_echoes_init(&self->echoes, trajectory, values);
  rf_field_init(&self->field, trajectory, self->step, values, ghf, self->echoes.delays);
  self->field.delayed = self->visited;
  allocate_nodes(self);
  rf_volterra_look_back(self, FALSE);
  return self;
}

void rf_volterra_free(RfVolterra *self) {
  rf_field_clear(&self->field);
  rf_echoes_clear(&self->echoes);
  rf_memory_free(self->memory);
  g_aligned_free(self->states);
  g_free(self->step);
  g_free(self->weights);
  g_free(self->visited);
  g_free(self->overlaps);
  g_free(self->scratch);
  g_free(self);
}

void rf_volterra_look_back(RfVolterra *self, gboolean before_echo) {
  self->step->start = self->trajectory->end;
  rf_echoes_read(&self->echoes, 0, before_echo, self->visited);
  for (int slot = 0; self->field.switches && slot < self->slots; slot++)
    self->field.switches->early[slot] = self->echoes.early[slot];
}

static void weigh(RfStepWeights *self, double h) {
  double share = self->alpha * pow(h, self->beta), rows[NODES];
  for (int i = 0; i < NODES; i++) {
    self->growth[i] = self->kappa > 0 ? exp(self->kappa * h * rf_memory_nodes[i]) : 1;
    rows[i] = share / self->growth[i];
  }
  for (int j = 0; j < NODES; j++) {
#pragma omp simd
    for (int i = 0; i < NODES; i++)
      self->coupling[j][i] = rows[i] * self->kernel[j][i] * self->growth[j];
    self->coupling[j][j] += j > 0 ? 1 - self->alpha : 0;
  }
  self->length = h;
}

static void read_delays(RfVolterra *self, gboolean to_echo) {
  double h = self->step->length;
  for (int j = 1; j < NODES && isfinite(self->echoes.shortest); j++) {
    rf_echoes_read(&self->echoes, rf_memory_nodes[j] * h, to_echo && j == LAST, self->visited);
    for (int i = self->n; i < self->slots * self->n; i++)
      self->delayed[i][j] = self->visited[i];
  }
  for (int slot = 1; slot < self->slots; slot++) {
    double delay = self->echoes.delays[slot];
    gboolean behind =
        self->echoes.early[slot] || (to_echo && self->echoes.next->sources[slot] >= 0);
    self->first_overlap[slot] = NODES;
    for (int j = LAST; delay > 0 && !behind && rf_memory_nodes[j] * h > delay; j--) {
      self->first_overlap[slot] = j;
      for (int m = 1; m < NODES; m++)
        self->overlaps[slot][m][j] =
            rf_polynomial_lagrange(rf_memory_nodes, NODES, m, rf_memory_nodes[j] - delay / h);
    }
  }
}

static void prepare(RfVolterra *self, double length, const double *guess) {
  self->step->start = self->trajectory->end;
  self->step->length = length;
  rf_memory_choose_step(self->memory, length);
  for (int k = 0; k < self->n; k++) {
    const RfStepWeights *weights = rf_volterra_weights(self, k);
    double sums[NODES], terms = rf_memory_recall(self->memory, k, sums);
    if (weights->length != length)
      weigh(&self->weights[k], length);
#pragma omp simd
    for (int i = 0; i < NODES; i++)
      self->past[k][i] = sums[i] / weights->growth[i] + weights->coupling[0][i] * self->rate[k];
    self->past[k][0] = self->state[k];
    double size = MAX(fabs(guess[k]), terms);
    self->scales[k] = size > 0 ? MAX(size, DBL_MIN / DBL_EPSILON) : 1;
    self->noise[k] = 16 * DBL_EPSILON * self->scales[k];
  }
}

RfStop rf_volterra_try(RfVolterra *self, double length, gboolean to_echo, const double *guess,
                       double useless, double *error) {
  prepare(self, length, guess);
  read_delays(self, to_echo);
  return self->collocate(self, guess, useless, error);
}

void rf_volterra_accept(RfVolterra *self) {
  double weighted[RF_MAX_STATES][NODES];
  for (int k = 0; k < self->n; k++) {
    for (int j = 0; j < NODES; j++)
      weighted[k][j] = rf_volterra_weights(self, k)->growth[j] * self->rates[k][j];
    weighted[k][0] = self->rate[k];
    self->state[k] = self->states[k][LAST];
    self->rate[k] = self->rates[k][LAST];
  }
  rf_memory_advance(self->memory, weighted);
  rf_trajectory_append(self->trajectory, self->step);
}
