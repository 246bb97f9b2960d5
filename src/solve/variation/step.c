/* One Runge–Kutta step of the linearised equations, with an estimate of its error: the explicit
 * pair of Dormand and Prince, or an L-stable one of order 4 where the equations are stiff. They are
 * linear, so an implicit stage is one linear system. A delay shorter than the step reads the step's
 * own polynomial, which is found by iteration. This file is compiled for each set of vector
 * instructions, with CARRIER_STEP as its entry.
 *
 * E. Hairer, S. P. Nørsett and G. Wanner, Solving Ordinary Differential Equations I, 2nd ed.
 * (1993), II.5–6; E. Hairer and G. Wanner, the same, II, 2nd ed. (1996), IV.6. */
#include "solve/linear.h"
#include "solve/variation/along-lanes.h"
#include "solve/variation/carrier.h"

enum { MOST_ITERATIONS = 16 };
/* Of the tolerance: the iteration has settled once it changes less. */
#define SETTLED 0.1

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the first argument is declared. */
#define UNROLLED(k, from, to) _Pragma("GCC unroll 8") for (int k = (from); k < (to); k++)

/* The last stage is the result. */
typedef struct {
  int stages;
  double diagonal;
  RfAtNodes nodes;
  double tableau[RF_MOST_STAGES][RF_MOST_STAGES];
  double errors[RF_MOST_STAGES];
  double bulge[RF_MOST_STAGES]; /* the interpolant's fourth power */
} Method;

static const Method explicit_method = {
    7,
    0,
    {0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1},
    {{0},
     {1. / 5},
     {3. / 40, 9. / 40},
     {44. / 45, -56. / 15, 32. / 9},
     {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
     {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
     {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84}},
    {71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40},
    {-12715105075. / 11282082432, 0, 87487479700. / 32700410799, -10690763975. / 1880347072,
     701980252875. / 199316789632, -1453857185. / 822651844, 69997945. / 29380423},
};

/* Its first stage serves the interpolant alone. */
static const Method implicit_method = {
    6,
    1. / 4,
    {0, 1. / 4, 3. / 4, 11. / 20, 1. / 2, 1},
    {{0},
     {0},
     {0, 1. / 2},
     {0, 17. / 50, -1. / 25},
     {0, 371. / 1360, -137. / 2720, 15. / 544},
     {0, 25. / 24, -49. / 48, 125. / 16, -85. / 12}},
    {0, -3. / 16, -27. / 32, 25. / 32, 0, 1. / 4},
};

static inline void add_products(const RfAlong *along, int from, int to, int node, int count,
                                const double *restrict vectors, double *restrict slopes) {
  for (int e = from; e < to; e++) {
    double value = along->values[e][node];
    const double *source = &vectors[along->entries[e].column * count];
    double *target = &slopes[along->entries[e].row * count];
    for (int j = 0; j < count; j++)
      target[j] += value * source[j];
  }
}

/* The terms in past values, at each node. */
static void find_delayed(RfCarrier *self, const RfAtNodes times) {
  const RfAlong *along = &self->along;
  int count = self->tangents->count, size = along->n * count;
  memset(self->delayed, 0, RF_NODES * sizeof(double) * size);
  for (int from = along->n_present, to = from; from < along->n_entries; from = to) {
    int slot = along->entries[from].slot;
    while (to < along->n_entries && along->entries[to].slot == slot)
      to++;
    for (int node = 0; node < RF_NODES; node++) {
      rf_past_read(&self->past, slot, times[node] - along->delays[slot], self->errors);
      add_products(along, from, to, node, count, self->errors, &self->delayed[node * size]);
    }
  }
}

static gboolean factor(RfCarrier *self, int node, double weight, size_t *pivots) {
  const RfAlong *along = &self->along;
  int n = along->n;
  for (int k = 0; k < n * n; k++)
    self->matrix[k] = k / n == k % n;
  for (int e = 0; e < along->n_present; e++)
    self->matrix[along->entries[e].row * n + along->entries[e].column] -=
        weight * along->values[e][node];
  return rf_linear_factor_small(n, self->matrix, pivots) != 0;
}

static void solve(const RfCarrier *self, const size_t *pivots, double *vectors) {
  int n = self->along.n, count = self->tangents->count;
  for (int j = 0; j < count; j++) {
    double column[RF_MAX_STATES];
    for (int i = 0; i < n; i++)
      column[i] = vectors[i * count + j];
    rf_linear_solve_small(n, self->matrix, pivots, column);
    for (int i = 0; i < n; i++)
      vectors[i * count + j] = column[i];
  }
}

static inline double combine(const double *weights, int stages, const double *slopes, int size) {
  double sum = 0;
#pragma GCC unroll 8
  for (int stage = 0; stage < stages; stage++)
    sum += weights[stage] * slopes[stage * size];
  return sum;
}

G_ALWAYS_INLINE static inline gboolean take_stages(RfCarrier *self, const Method *method, int count,
                                                   double h) {
  const RfAlong *along = &self->along;
  const double *now = self->tangents->vectors;
  double *restrict next = self->next, *restrict slopes = self->slopes;
  int size = along->n * count;
  size_t pivots[RF_MAX_STATES];
#pragma GCC unroll 8
  for (int stage = 0; stage < method->stages; stage++) {
    int node = MIN(stage, RF_NODES - 1);
    double *slope = &slopes[stage * size];
    for (int i = 0; i < size; i += count) {
      for (int k = i; k < i + count; k++) {
        next[k] = now[k] + h * combine(method->tableau[stage], stage, &slopes[k], size);
        slope[k] = self->delayed[node * size + k];
      }
    }
    add_products(along, 0, along->n_present, node, count, next, slope);
    if (method->diagonal == 0 || stage == 0)
      continue;
    if (!factor(self, node, h * method->diagonal, pivots))
      return FALSE;
    solve(self, pivots, slope);
    for (int k = 0; k < size; k++)
      next[k] += h * method->diagonal * slope[k];
  }
  for (int k = 0; k < size; k++)
    self->errors[k] = h * combine(method->errors, method->stages, &slopes[k], size);
  /* What the step damps, it damps in its error too. */
  if (method->diagonal != 0)
    solve(self, pivots, self->errors);
  return TRUE;
}

/* The explicit stages of a small model without delays, which stay in the processor's registers. Two
 * vectors, from the `first` on, share each operation. */
G_ALWAYS_INLINE static inline void take_dense_stages(RfCarrier *self, int n, int first, double h) {
  typedef double Pair __attribute__((vector_size(2 * sizeof(double))));
  const Method *method = &explicit_method;
  const double *vectors = self->tangents->vectors;
  int count = self->tangents->count, second = MIN(first + 1, count - 1);
  Pair next[RF_MOST_STAGES][RF_MOST_DENSE], errors[RF_MOST_DENSE];
  UNROLLED(i, 0, n) {
    errors[i] = (Pair){0};
    UNROLLED(stage, 0, RF_MOST_STAGES)
      next[stage][i] = (Pair){vectors[i * count + first], vectors[i * count + second]};
  }
  UNROLLED(stage, 0, RF_MOST_STAGES) {
    int node = MIN(stage, RF_NODES - 1);
    UNROLLED(i, 0, n) {
      Pair slope = self->along.dense[i][0][node] * next[stage][0];
      UNROLLED(j, 1, n)
        slope += self->along.dense[i][j][node] * next[stage][j];
      slope *= h;
      errors[i] += method->errors[stage] * slope;
      UNROLLED(later, stage + 1, RF_MOST_STAGES)
        next[later][i] += method->tableau[later][stage] * slope;
    }
  }
  UNROLLED(i, 0, n) {
    self->next[i * count + second] = next[RF_MOST_STAGES - 1][i][1];
    self->next[i * count + first] = next[RF_MOST_STAGES - 1][i][0];
    self->errors[i * count + second] = errors[i][1];
    self->errors[i * count + first] = errors[i][0];
  }
}

static void take_all_dense_stages(RfCarrier *self, double h) {
  for (int first = 0; first < self->tangents->count; first += 2) {
    switch (self->along.n) {
    case 1: take_dense_stages(self, 1, first, h); break;
    case 2: take_dense_stages(self, 2, first, h); break;
    case 3: take_dense_stages(self, 3, first, h); break;
    default: take_dense_stages(self, RF_MOST_DENSE, first, h);
    }
  }
}

/* The usual numbers of vectors get loops of a fixed length. */
static gboolean take_all_stages(RfCarrier *self, gboolean implicit, double h) {
  int count = self->tangents->count;
  if (!implicit && self->along.dense[0][0]) {
    take_all_dense_stages(self, h);
    return TRUE;
  }
  return implicit     ? take_stages(self, &implicit_method, count, h)
         : count == 1 ? take_stages(self, &explicit_method, 1, h)
         : count == 2 ? take_stages(self, &explicit_method, 2, h)
                      : take_stages(self, &explicit_method, count, h);
}

/* Returns how far the polynomials moved, relative to the vectors. */
static double fit(RfCarrier *self, const Method *method, double h) {
  int count = self->tangents->count, size = self->along.n * count;
  double largest = 0;
  for (int j = 0; j < count; j++) {
    double moved = 0, length = DBL_MIN;
    for (int k = j; k < size; k += count) {
      double *c = &self->past.open->numbers[k], now = self->tangents->vectors[k];
      double rise = self->next[k] - now, first = h * self->slopes[k];
      double last = h * self->slopes[(method->stages - 1) * size + k];
      double bulge = h * combine(method->bulge, method->stages, &self->slopes[k], size);
      moved += fabs(c[size] + c[2 * size] + c[3 * size] + c[4 * size] - rise);
      length += fabs(now) + fabs(self->next[k]);
      c[0] = now;
      c[size] = first;
      c[2 * size] = 3 * rise - 2 * first - last + bulge;
      c[3 * size] = first + last - 2 * rise - 2 * bulge;
      c[4 * size] = bulge;
    }
    largest = MAX(largest, moved / length);
  }
  return largest;
}

static gboolean take_delayed_step(RfCarrier *self, gboolean implicit, double h,
                                  const RfAtNodes times) {
  int size = self->along.n * self->tangents->count;
  RfPiece *open = self->past.open;
  open->length = h;
  memset(open->numbers, 0, RF_PIECE_POWERS * sizeof(double) * size);
  rf_vector_copy(size, open->numbers, self->tangents->vectors);
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    find_delayed(self, times);
    if (!take_all_stages(self, implicit, h))
      return FALSE;
    double moved = fit(self, implicit ? &implicit_method : &explicit_method, h);
    if (times[RF_NODES - 1] - self->shortest <= open->start ||
        moved < SETTLED * self->tangents->tolerance)
      return TRUE;
    rf_tangents_spend(self->tangents);
  }
  return FALSE;
}

/* Liouville's formula: volumes grow at the rate of the trace. */
static inline void integrate_trace(RfCarrier *self, const Method *method, double h) {
  const RfAlong *along = &self->along;
  Lanes sums = {0};
  double traces[RF_MOST_STAGES], stiffness = 0;
  for (int e = 0; e < along->n_present; e++) {
    if (along->entries[e].row != along->entries[e].column)
      continue;
    FOR_LANES(l)
      sums[l] += along->values[e][l];
    stiffness += fabs(along->values[e][RF_NODES - 1]);
  }
  self->stiffness = stiffness;
  if (!self->by_volume)
    return;
  UNROLLED(stage, 0, RF_MOST_STAGES)
    traces[stage] = sums[MIN(stage, RF_NODES - 1)];
  self->volume = h * (combine(method->tableau[method->stages - 1], RF_NODES, traces, 1) +
                      method->diagonal * traces[RF_NODES]);
  self->volume_error = h * combine(method->errors, RF_MOST_STAGES, traces, 1);
}

RfStepOutcome CARRIER_STEP(RfCarrier *self, const RfTrajectory *trajectory, double from, double to,
                           gboolean implicit, guint64 *zeros) {
  const RfModel *model = self->along.model;
  const Method *method = implicit ? &implicit_method : &explicit_method;
  double h = to - from;
  RfAtNodes times;
  FOR_LANES(l)
    times[l] = from + h * method->nodes[l];
  if (model->switching->count > 0 || model->jumps) {
    times[0] += rf_carrier_inset(from, to);
    times[RF_NODES - 1] -= rf_carrier_inset(from, to);
  }
  if (!evaluate_along(&self->along, trajectory, times, zeros))
    return RF_STEP_UNDEFINED;
  integrate_trace(self, method, h);
  if (self->tangents->count == 0)
    return RF_STEP_DONE;
  if (self->longest == 0)
    return take_all_stages(self, implicit, h) ? RF_STEP_DONE : RF_STEP_TOO_LONG;
  self->past.open->start = from;
  return take_delayed_step(self, implicit, h, times) ? RF_STEP_DONE : RF_STEP_TOO_LONG;
}
