/* Carries disturbances along the run of a map: each generation multiplies them by its Jacobian.
 * With lags, a vector holds the generations that those reach, the newest first. A disturbance of a
 * population that persists is relative to it, and that of another variable to its typical size. */
#include "base/vector.h"
#include "model/generations.h"
#include "solve/variation/depths.h"
#include "solve/variation/graded.h"

/* A derivative, in the units of the disturbances, that is smaller may be mere rounding. */
#define SUSPECT 1e-12
/* A vector that keeps less than this share of its length in one generation has lost too many
 * digits, and the step is taken again in factors, unless it has more components than the next. */
#define FLATTENED 1e-10
enum { MOST_GRADED = 64 };

typedef struct {
  int n, depth;
  int lags[1 + RF_MAX_DELAYS];
  RfEvaluator *jacobian;
  double *matrices, *next;   /* the former end in the units of the disturbances */
  double *before;            /* the vectors of the last generation, and room for a copy */
  guint64 relative, touched; /* the latter have been 0 */
  gboolean started;
  RfDepths *depths;
} Work;

static gpointer begin(RfTangents *tangents) {
  const RfModel *model = tangents->model;
  Work *self = g_new0(Work, 1);
  self->n = model->n_states;
  self->depth = 1 + rf_generations_lags(model, tangents->values, self->lags);
  self->jacobian = rf_evaluator_new(model->variational, tangents->values);
  self->matrices = g_new0(double, model->variational->n_outputs);
  self->next = g_new0(double, self->n * tangents->wanted);
  self->before = g_new0(double, (gsize)2 * self->n * self->depth * tangents->wanted);
  self->depths = rf_depths_new(tangents);
  return self;
}

static void free_work(gpointer data) {
  Work *self = data;
  g_free(self->jacobian);
  g_free(self->matrices);
  g_free(self->next);
  g_free(self->before);
  rf_depths_free(self->depths);
  g_free(self);
}

static const double *state_of(const RfTrajectory *trajectory, int ago) {
  return rf_trajectory_segment(trajectory, trajectory->segments->len - 1 - ago)->coefficients;
}

static void find_scales(const Work *self, const RfTangents *tangents, const double *state,
                        double *scales) {
  for (int i = 0; i < self->n; i++)
    scales[i] = rf_has_bit(self->relative, i) ? state[i] : tangents->sizes[i];
}

static guint64 choose_relative(Work *self, const RfTangents *tangents, const double *state) {
  guint64 positive = 0;
  for (int i = 0; i < self->n; i++)
    positive |= (guint64)(state[i] >= DBL_MIN && rf_model_is_population(tangents->model, i)) << i;
  self->touched |= self->relative & ~positive;
  return positive &
         ~(self->touched | rf_tangents_idle(tangents) | tangents->dying | tangents->trends.one_way);
}

static gboolean has_suspect(const Work *self, const RfTangents *tangents) {
  const double *sizes = tangents->sizes;
  const double *entry = self->matrices;
  for (int slot = 0; slot < tangents->model->n_slots; slot++)
    for (int row = 0; row < self->n; row++)
      for (int column = 0; column < self->n; column++, entry++)
        if (*entry != 0 && fabs(*entry) * sizes[column] < SUSPECT * sizes[row])
          return TRUE;
  return FALSE;
}

/* `units` are the scales of the new generation. FALSE if the map has no derivative. */
static gboolean multiply(Work *self, RfTangents *tangents, const RfTrajectory *trajectory,
                         const double *units) {
  const RfModel *model = tangents->model;
  int n = self->n, count = tangents->count, size = n * count;
  double scales[RF_MAX_STATES], sum = 0;
  const double *deep = rf_depths_jacobian(self->depths, trajectory, self->relative);
  self->jacobian->inputs[RF_INPUT_TIME] = trajectory->end - 1;
  for (int slot = 0; slot < model->n_slots; slot++)
    rf_vector_copy(n, &self->jacobian->inputs[rf_model_input(model, slot, 0)],
                   state_of(trajectory, 1 + self->lags[slot]));
  rf_evaluator_run(self->jacobian, self->matrices);
  if (has_suspect(self, tangents))
    rf_tangents_flush(tangents, self->jacobian, self->matrices);
  memset(self->next, 0, size * sizeof(double));
  for (int slot = 0; slot < model->n_slots; slot++) {
    const double *vectors = &tangents->vectors[self->lags[slot] * size];
    find_scales(self, tangents, state_of(trajectory, 1 + self->lags[slot]), scales);
    for (int k = 0; k < n * n; k++) {
      int row = k / n, column = k % n;
      if (rf_has_bit(rf_tangents_idle(tangents), row) ||
          rf_has_bit(rf_tangents_idle(tangents), column)) {
        self->matrices[slot * n * n + k] = 0;
        continue;
      }
      double entry = deep ? deep[slot * n * n + k]
                          : self->matrices[slot * n * n + k] * scales[column] / units[row];
      for (int j = 0; j < count; j++)
        self->next[row * count + j] += entry * vectors[column * count + j];
      self->matrices[slot * n * n + k] = entry;
      sum += entry;
    }
  }
  rf_vector_copy(size * self->depth, self->before, tangents->vectors);
  memmove(tangents->vectors + size, tangents->vectors, (self->depth - 1) * sizeof(double) * size);
  rf_vector_copy(size, tangents->vectors, self->next);
  return isfinite(sum);
}

/* Tallies a generation that seems to flatten the vectors, if it does not truly. Under a conserved
 * total that cannot be told, as rounding takes them off its level. */
static gboolean survives_flattening(Work *self, RfTangents *tangents, double time) {
  int n = self->n, size = tangents->n, count = tangents->count;
  double gains[RF_MAX_EXPONENTS];
  if (tangents->n_totals > 0 || size > MOST_GRADED)
    return FALSE;
  double *trial = self->before + (gsize)size * count;
  rf_vector_copy(size * count, trial, tangents->vectors);
  if (rf_orthonormalise(count, size, size, trial, FLATTENED, gains, &(int){0}) >= FLATTENED)
    return FALSE;
  g_autofree double *whole = g_new0(double, (gsize)size *size);
  for (int k = 0; k < tangents->model->n_slots * n * n; k++)
    whole[k / n % n * size + self->lags[k / n / n] * n + k % n] += self->matrices[k];
  for (int i = n; i < size; i++)
    whole[i * size + i - n] = 1;
  if (!rf_graded_multiply(size, whole, count, self->before, gains))
    return FALSE;
  rf_vector_copy(size * count, tangents->vectors, self->before);
  rf_tally_add(&tangents->tally, time, gains);
  return TRUE;
}

static void carry(gpointer work, RfTangents *tangents, const RfTrajectory *trajectory,
                  gboolean afresh) {
  Work *self = work;
  guint64 relative = choose_relative(self, tangents, state_of(trajectory, 0)) |
                     rf_depths_follow(self->depths, trajectory);
  double scales[RF_MAX_STATES];
  self->started &= !afresh && relative == self->relative;
  self->relative = relative;
  if (trajectory->end < self->depth)
    return;
  find_scales(self, tangents, state_of(trajectory, 0), scales);
  if (!self->started) {
    int n = self->n * self->depth,
        count = MIN(tangents->wanted, rf_tangents_dimension(tangents, n));
    rf_tangents_restart(tangents, n, count, count, trajectory->end);
  } else if (!multiply(self, tangents, trajectory, scales)) {
    rf_tangents_give_up(tangents, RF_HITCH_NO_DERIVATIVE);
    self->started = FALSE;
    return;
  } else if (tangents->count > 1 && survives_flattening(self, tangents, trajectory->end)) {
    return;
  }
  self->started = rf_tangents_renew(tangents, scales, trajectory->end);
}

const RfVariation rf_discrete_variation = {FALSE, begin, carry, free_work};
