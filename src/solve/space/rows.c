/* The arithmetic of a step, on RF_LANES neighbouring cells at once. It is compiled for each set of
 * vector instructions, with the same result. Lanes beyond the end of a row are computed too, and
 * never read.
 *
 * The Laplacian is the central difference of fourth order, with the field mirrored at the boundary.
 * The cosine transform diagonalises just that. Unlike a spectral derivative it is local, so that a
 * steep front sends no ripples ahead of itself. */
#include "solve/space/elimination.h"
#include "solve/space/tail.h"

/* The error at a place counts relative to the value there, down to this share of the largest. */
#define TROUGH 0.01
/* A population is rare at a place below this share of its largest density. */
#define RARE 1e-10

static inline int mirror(int index, int count) {
  return index < 0 ? -1 - index : index >= count ? 2 * count - 1 - index : index;
}

/* From differences, so that it is exactly 0 where the field is level. */
static inline double bend(double far, double near, double here, double next, double beyond) {
  return 16 * ((near - here) + (next - here)) - ((far - here) + (beyond - here));
}

static void find_laplacian(const RfMedium *self, const double *plane, int row, double *out) {
  const double *u = plane + row * self->stride;
  int n = self->columns;
  double factor = 1 / (12 * self->widths[0] * self->widths[0]);
#pragma omp simd
  for (int i = 2; i < n - 2; i++)
    out[i] = factor * bend(u[i - 2], u[i - 1], u[i], u[i + 1], u[i + 2]);
  const int ends[] = {0, 1, n - 2, n - 1};
  for (const int *i = ends; i < ends + G_N_ELEMENTS(ends); i++)
    out[*i] = factor * bend(u[mirror(*i - 2, n)], u[mirror(*i - 1, n)], u[*i], u[mirror(*i + 1, n)],
                            u[mirror(*i + 2, n)]);
  if (self->rows == 1)
    return;
  const double *lines[5];
  for (int k = 0; k < 5; k++)
    lines[k] = plane + mirror(row + k - 2, self->rows) * self->stride;
  factor = 1 / (12 * self->widths[1] * self->widths[1]);
#pragma omp simd
  for (int i = 0; i < n; i++)
    out[i] += factor * bend(lines[0][i], lines[1][i], u[i], lines[3][i], lines[4][i]);
}

/* The equations never see a negative population. */
static inline void load(const RfMedium *self, int state, double *input, const double *from) {
  double least = self->non_negative[state] ? 0 : -INFINITY;
  FOR_LANES(l)
    input[l] = from[l] < least ? least : from[l];
}

static void load_present(const RfMedium *self, const double *field, gsize at, double time,
                         Lanes *registers) {
  FOR_LANES(l)
    registers[RF_INPUT_TIME][l] = time;
  for (int i = 0; i < self->n; i++)
    load(self, i, registers[1 + i], field + i * self->plane + at);
}

static void load_past(const RfMedium *self, const RfBlend *blends, gsize at, Lanes *registers) {
  for (int k = 0; k < self->model->n_lags; k++) {
    Lanes sum;
    FOR_LANES(l)
      sum[l] = blends[k].offset;
    for (int term = 0; term < blends[k].count; term++)
      FOR_LANES(l)
        sum[l] += blends[k].weights[term] * blends[k].planes[term][at + l];
    load(self, self->model->lags[k].state, registers[1 + self->model->lags[k].index], sum);
  }
}

/* A term whose factor is an absent population is 0, even if the rest of it is undefined. */
static inline void add_term(const RfModel *model, Lanes *registers, int state, int slot,
                            double *rate) {
  const double *factor = registers[model->per_capita->outputs[state * model->n_slots + slot]];
  const double *value = registers[rf_model_input(model, slot, state)];
  FOR_LANES(l) {
    double term = factor[l] * value[l];
    rate[l] += value[l] != 0 ? term : 0;
  }
}

static void find_reactions(const RfMedium *self, gsize at, Lanes *registers, Lanes *rates) {
  const RfModel *model = self->model;
  load_present(self, rf_stage_field(self), at, self->stage_time, registers);
  load_past(self, self->blends, at, registers);
  run_program(model->per_capita, registers);
  for (int i = 0; i < self->n; i++) {
    if (model->growth[i] == RF_GROWTH_GENERAL) {
      copy_lanes(rates[i], registers[model->per_capita->outputs[i * model->n_slots]]);
    } else {
      copy_lanes(rates[i], (Lanes){0});
      add_term(model, registers, i, 0, rates[i]);
    }
  }
  for (const RfLag *lag = model->lags; lag < model->lags + model->n_lags; lag++)
    if (lag->is_factor)
      add_term(model, registers, lag->state, lag->slot, rates[lag->state]);
}

/* At the start of the step, for all its stages. The method keeps its order with any matrix, so an
 * undefined entry may be 0. */
static void find_jacobian(const RfMedium *self, gsize at, const RfScratch *scratch) {
  const RfModel *model = self->model;
  Lanes *registers = LANES_AT(scratch->jacobian), *matrix = LANES_AT(scratch->matrix);
  int size = self->n * self->n;
  load_present(self, self->now, at, self->status.time, registers);
  load_past(self, self->blends + model->n_lags, at, registers);
  run_program(model->jacobian, registers);
  for (int slot = 0; slot < model->n_slots; slot++) {
    for (int k = 0; k < size && self->delays[slot] == 0; k++) {
      const double *entry = registers[model->jacobian->outputs[slot * size + k]];
      FOR_LANES(l)
        matrix[k][l] = (slot ? matrix[k][l] : 0) + (fabs(entry[l]) < INFINITY ? entry[l] : 0);
    }
  }
}

enum { DECAY, GROWTH, PULL, PRODUCT, EXTREMES };

static inline double larger(double a, double b) {
  return b > a ? b : a; /* never −0 */
}

/* Only entries and products that do not depend on the variables' units. */
static void tally_jacobian(const RfMedium *self, gsize at, int count, Lanes *matrix,
                           Lanes *extremes) {
  int n = self->n;
  Lanes inside;
  for (int l = 0; l < LANES; l++)
    inside[l] = l < count;
  for (int i = 0; i < n; i++, extremes += EXTREMES) {
    const double *own = matrix[i * n + i], *now = self->now + i * self->plane + at;
    double *decays = self->decays + i * self->plane + at, rare = RARE * self->peak[i];
    FOR_LANES(l) {
      double rate = inside[l] * own[l], growth = now[l] != 0 ? rate : 0;
      double when_rare = fabs(now[l]) < rare ? growth : 0;
      decays[l] = -rate;
      extremes[DECAY][l] = larger(extremes[DECAY][l], -rate);
      extremes[GROWTH][l] = larger(extremes[GROWTH][l], growth);
      extremes[PULL][l] = larger(extremes[PULL][l], when_rare);
    }
    for (int j = 0; j < i; j++)
      FOR_LANES(l)
        extremes[PRODUCT][l] = larger(
            extremes[PRODUCT][l], fabs(inside[l] * matrix[i * n + j][l] * matrix[j * n + i][l]));
  }
}

static void tally_extremes(Lanes *extremes, RfTally *tally) {
  for (int l = 0; l < LANES; l++) {
    tally->decay = MAX(tally->decay, extremes[DECAY][l]);
    tally->growth = MAX(tally->growth, extremes[GROWTH][l]);
    tally->pull = MAX(tally->pull, extremes[PULL][l]);
    tally->swing = MAX(tally->swing, extremes[PRODUCT][l]);
  }
  tally->swing = sqrt(tally->swing);
}

/* Where a step finds a population at 0, no more can be taken from it than flows in. */
static void hold_at_zero(const RfMedium *self, gsize at, int count, const double *flow,
                         double *rate, RfTally *tally) {
  const double *field = rf_stage_field(self);
  for (int l = 0; l < count; l++) {
    gboolean drained = field[at + l] <= 0 && rate[l] < 0;
    tally->drained |= drained;
    if (self->stage == 0)
      self->held[at + l] = drained;
    if (self->held[at + l] && rate[l] < 0)
      rate[l] = MIN(0, MAX(rate[l], -flow[l]));
  }
}

/* Replaces the state's reaction by the right side of the stage. */
static void form_right_side(const RfMedium *self, int state, int row, int column,
                            const double *laplacians, double *rate) {
  gsize at = rf_medium_at(self, state, row) + column;
  double gamma = self->tableau.gamma, step = self->step;
  Lanes flow = {0}, earlier = {0};
  for (int j = 0; j < self->n; j++) {
    double coefficient = self->diffusion[state * self->n + j];
    if (coefficient != 0)
      FOR_LANES(l)
        flow[l] += coefficient * laplacians[j * self->stride + column + l];
  }
  if (self->non_negative[state] && self->model->growth[state] != RF_GROWTH_PER_CAPITA)
    hold_at_zero(self, at, MIN(LANES, self->columns - column), flow, rate,
                 &self->tallies[row * self->n + state]);
  for (int k = 0; k < self->stage; k++)
    FOR_LANES(l)
      earlier[l] += self->tableau.c[self->stage][k] * self->increments[k][at + l];
  double *local = self->local + at;
  FOR_LANES(l) {
    local[l] = gamma * (step * rate[l] + earlier[l]);
    rate[l] = local[l] + gamma * step * flow[l];
  }
}

static void tally_source(const double *line, int count, RfTally *tally) {
  double largest = tally->source, undefined = 0;
#pragma omp simd reduction(max : largest) reduction(+ : undefined)
  for (int i = 0; i < count; i++) {
    double size = fabs(line[i]);
    undefined += size < INFINITY ? 0 : 1;
    largest = size > largest ? size : largest;
  }
  tally->source = largest;
  tally->undefined |= undefined > 0;
}

static void react(const RfMedium *self, int row, const RfScratch *scratch) {
  int n = self->n;
  Lanes *matrix = LANES_AT(scratch->matrix), *vector = LANES_AT(scratch->vector);
  RfTally *tallies = self->tallies + (gsize)row * n;
  double *increment = self->increments[self->stage], scale = self->tableau.gamma * self->step;
  Lanes extremes[RF_MAX_STATES * EXTREMES];
  memset(extremes, 0, sizeof(Lanes) * n * EXTREMES);
  for (int j = 0; j < n; j++)
    if (self->transformed[j])
      find_laplacian(self, rf_stage_field(self) + j * self->plane, row,
                     scratch->lines + j * self->stride);
  for (int column = 0; column < self->columns; column += LANES) {
    gsize at = row * self->stride + column;
    find_reactions(self, at, LANES_AT(scratch->rates), vector);
    for (int i = 0; i < n; i++)
      form_right_side(self, i, row, column, scratch->lines, vector[i]);
    if (self->stage == 0 || self->implicit)
      find_jacobian(self, at, scratch);
    if (self->stage == 0)
      tally_jacobian(self, at, MIN(LANES, self->columns - column), matrix, extremes);
    for (int j = 0; self->stage == 0 && self->follower.rounds > 0 && j < n; j++)
      copy_lanes(self->follower_row + j * self->plane + at, matrix[self->follower.state * n + j]);
    for (int k = 0; self->implicit && k < n * n; k++) {
      double identity = k % (n + 1) == 0;
      FOR_LANES(l)
        matrix[k][l] = identity - scale * matrix[k][l];
    }
    if (self->implicit)
      solve_lanes(n, matrix, vector);
    for (int i = 0; i < n; i++)
      copy_lanes(increment + i * self->plane + at, vector[i]);
  }
  for (int i = 0; i < n; i++) {
    double *line = increment + rf_medium_at(self, i, row);
    for (gsize column = self->columns; column < self->stride; column++)
      line[column] = 0;
    if (i == self->follower.state)
      memcpy(self->local + rf_medium_at(self, i, row), line, self->stride * sizeof(double));
    tally_source(line, self->columns, &tallies[i]);
    if (self->stage == 0)
      tally_extremes(extremes + (gsize)i * EXTREMES, &tallies[i]);
  }
}

static void correct(const RfMedium *self, int row) {
  gsize own = rf_medium_at(self, self->follower.state, row);
  double *increment = self->increments[self->stage], scale = self->tableau.gamma * self->step;
  for (int column = 0; column < self->columns; column += LANES) {
    Lanes sum;
    FOR_LANES(l)
      sum[l] = self->follower.decay * increment[own + column + l];
    for (int j = 0; j < self->n; j++) {
      gsize at = rf_medium_at(self, j, row) + column;
      FOR_LANES(l)
        sum[l] += self->follower_row[at + l] * increment[at + l];
    }
    FOR_LANES(l)
      increment[own + column + l] = self->local[own + column + l] + scale * sum[l];
  }
  memset(increment + own + self->columns, 0, (self->stride - self->columns) * sizeof(double));
}

/* The transforms spread their rounding over the whole domain, where it would found a population
 * far ahead of a front. Where tail.c cannot mend it, an increment that is lost in it gives way to
 * the local one. */
static void drop_noise(const RfMedium *self, int state, gsize at) {
  double *increment = self->increments[self->stage] + at;
  const double *local = self->local + at;
  double kept = self->implicit || state == self->follower.state ? 0 : 1, noise = self->noise[state];
  double least = INFINITY;
#pragma omp simd reduction(min : least)
  for (int i = 0; i < self->columns; i++)
    least = fabs(increment[i]) < least ? fabs(increment[i]) : least;
  if (least >= noise) /* which spares a pass through memory */
    return;
#pragma omp simd
  for (int i = 0; i < self->columns; i++) {
    double spread = increment[i], own = local[i];
    double clean = fabs(own) < noise ? kept * own : 0;
    increment[i] = fabs(spread) < noise ? clean : spread;
  }
}

static void tally_result(const RfMedium *self, int state, int row) {
  gsize at = rf_medium_at(self, state, row);
  RfTally *tally = &self->tallies[row * self->n + state];
  const double *now = self->now + at, *weights = self->tableau.error;
  const double *k0 = self->increments[0] + at, *k1 = self->increments[1] + at,
               *k2 = self->increments[2] + at, *k3 = self->increments[3] + at;
  /* Where a population is held at 0, its small values are cut off and have no digits to keep. */
  double depth = rf_has_bit(self->status.emptied, state) ? 1 : TROUGH;
  double *next = self->trial + at, trough = depth * self->peak[state] + RF_VANISHED;
  double least = self->non_negative[state] ? 0 : -INFINITY;
  /* Sums go lane by lane, so that their order is the same for all instructions. */
  Lanes total = {0}, deficit = {0};
  for (int first = 0; first < self->columns; first += LANES) {
    FOR_LANES(l) {
      double value = first + l < self->columns ? next[first + l] : 0;
      total[l] += value > 0 ? value : 0;
      deficit[l] -= value > 0 ? 0 : value;
    }
  }
  for (int l = 0; l < LANES; l++) {
    tally->total += total[l];
    tally->deficit += deficit[l];
  }
  double low = INFINITY, high = -INFINITY, error_low = INFINITY, error_high = -INFINITY;
  double change = 0, local_error = 0;
#pragma omp simd reduction(min                                                                     \
                           : low, error_low) reduction(max                                         \
                                                       : high, error_high, change, local_error)
  for (int i = 0; i < self->columns; i++) {
    double error =
        weights[0] * k0[i] + weights[1] * k1[i] + weights[2] * k2[i] + weights[3] * k3[i];
    double value = next[i] < least || fabs(next[i]) < RF_VANISHED ? 0 : next[i];
    double moved = fabs(value - now[i]), share = fabs(error) / (fabs(value) + trough);
    next[i] = value;
    low = value < low ? value : low;
    high = value > high ? value : high;
    error_low = error < error_low ? error : error_low;
    error_high = error > error_high ? error : error_high;
    change = moved > change ? moved : change;
    local_error = share > local_error ? share : local_error;
  }
  tally->low = low;
  tally->high = high;
  tally->error_low = error_low;
  tally->error_high = error_high;
  tally->change = change;
  tally->local_error = local_error;
}

static void combine(const RfMedium *self, int row) {
  const double *weights = self->tableau.a[self->stage + 1];
  for (int state = 0; state < self->n; state++) {
    gsize at = rf_medium_at(self, state, row);
    if (!rf_tail_is_kept(self, state))
      drop_noise(self, state, at);
    for (gsize i = at; i < at + self->stride; i += LANES) {
      Lanes sum = {0};
      for (int k = 0; k <= self->stage; k++)
        FOR_LANES(l)
          sum[l] += weights[k] * self->increments[k][i + l];
      FOR_LANES(l)
        self->trial[i + l] = self->now[i + l] + sum[l];
    }
    if (self->stage == RF_STAGES - 1)
      tally_result(self, state, row);
  }
}

const RfRowWork ROW_WORK = {react, correct, combine};
