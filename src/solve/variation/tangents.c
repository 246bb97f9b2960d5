/* The first vector turns towards the direction that grows fastest. Each later one is cleared of the
 * earlier ones time and again, and so grows at the next rate.
 *
 * G. Benettin, L. Galgani, A. Giorgilli and J.-M. Strelcyn, Meccanica 15 (1980) 9–30. */
#include "solve/variation/tangents.h"

/* Of a vector's length: if less is left once the others are taken from it, that is rounding. */
#define ROUNDING 1e-12
/* No component of a unit vector falls below this, so that it can come back when its turn comes. */
#define FAINTEST 1e-100
/* A unit vector that has shrunk to this at once had only such components left. */
#define VANISHED 1e-90
/* Of a state: what rounding may have left in it. */
#define LAST_DIGITS (16 * DBL_EPSILON)

/* A run may pass a point that flattens a vector, but no more often than this. */
enum { MOST_COLLAPSES = 3 };
/* In steps. More hitches are no transient. */
enum { MOST_HITCHES = 2000, FIRST_REVIEW = 512 };

void rf_tangents_begin(RfTangents *self, const RfVariation *variation, const double *start) {
  rf_trends_init(&self->trends, self->model, start);
  self->trends.dying = self->dying;
  self->normals = g_new0(double, (self->n_totals + 1) * self->model->n_states);
  self->next_review = FIRST_REVIEW;
  self->work = variation->begin(self);
}

gboolean rf_tangents_follow(RfTangents *self, const RfVariation *variation,
                            const RfTrajectory *trajectory) {
  if (rf_trajectory_segment(trajectory, trajectory->segments->len - 1)->start < self->onset) {
    self->from = MAX(self->from, trajectory->end);
    return TRUE;
  }
  gint64 spent = self->spent;
  gboolean afresh = rf_trends_follow(&self->trends, trajectory) || spent == 0;
  rf_section_follow(&self->section, trajectory);
  if (trajectory->end < self->from)
    return TRUE;
  variation->carry(self->work, self, trajectory, afresh);
  if (self->spent == spent)
    rf_tangents_spend(self);
  return !self->done;
}

void rf_tangents_end(RfTangents *self, const RfVariation *variation) {
  g_clear_pointer(&self->work, variation->free);
  g_clear_pointer(&self->vectors, g_free);
  g_clear_pointer(&self->normals, g_free);
}

void rf_tangents_spend(RfTangents *self) {
  if (++self->spent < self->next_review)
    return;
  self->next_review += self->spent / 8;
  self->done |= self->enough(self->data);
}

/* Takes from a vector, whose components are `stride` apart, its part along a unit normal. */
static void take_out(int n, const double *normal, double *vector, int stride) {
  double part = 0;
  for (int i = 0; i < n; i++)
    part += normal[i] * vector[i * stride];
  for (int i = 0; i < n; i++)
    vector[i * stride] -= part * normal[i];
}

static double length_of(int n, const double *vector, int stride) {
  double square = 0;
  for (int i = 0; i < n; i++)
    square += vector[i * stride] * vector[i * stride];
  return sqrt(square);
}

/* Orthonormal ones to the level of the totals. Returns their number. */
static int find_normals(RfTangents *self, const double *scales) {
  int n = self->model->n_states, found = 0;
  for (int total = 0; total < self->n_totals; total++) {
    double *normal = &self->normals[found * n];
    for (int i = 0; i < n; i++)
      normal[i] = rf_has_bit(self->trends.absent, i)
                      ? 0
                      : self->totals[total * n + i] * (scales ? scales[i] : 1);
    double whole = length_of(n, normal, 1);
    for (int k = 0; k < found; k++)
      take_out(n, &self->normals[k * n], normal, 1);
    double length = length_of(n, normal, 1);
    if (!(length > ROUNDING * whole))
      continue;
    for (int i = 0; i < n; i++)
      normal[i] /= length;
    found++;
  }
  return found;
}

int rf_tangents_dimension(RfTangents *self, int n) {
  int present = 0;
  for (int i = 0; i < n; i++)
    present += !rf_has_bit(rf_tangents_idle(self), i % self->model->n_states);
  return present - find_normals(self, NULL);
}

void rf_tangents_confine(RfTangents *self, const double *scales, double *vectors) {
  int n = self->model->n_states;
  for (int i = 0; self->trends.absent && i < self->n; i++)
    if (rf_has_bit(rf_tangents_idle(self), i % n))
      memset(&vectors[i * self->count], 0, self->count * sizeof *vectors);
  int found = self->n_totals > 0 ? find_normals(self, scales) : 0;
  for (int k = 0; k < found; k++)
    for (int j = 0; j < self->count; j++)
      take_out(n, &self->normals[k * n], &vectors[j], self->count);
}

void rf_tangents_flush(const RfTangents *self, RfEvaluator *evaluator, double *outputs) {
  int n = self->model->n_states, count = evaluator->program->n_outputs;
  g_autofree double *moved = g_new(double, 2 * count);
  for (int side = 0; side < 2; side++) {
    for (int k = 0; k < self->model->n_slots * n; k++)
      evaluator->inputs[1 + k] *= 1 + (side ? -2 : 1) * LAST_DIGITS * (1 + (double)(k % n) / n);
    rf_evaluator_run(evaluator, &moved[side * count]);
  }
  /* A derivative that jumps is not small, and keeps its value on one side. */
  for (int k = 0; k < count; k++)
    if (fabs(outputs[k]) < fabs(moved[k] - outputs[k]) &&
        fabs(outputs[k]) < fabs(moved[count + k] - outputs[k]))
      outputs[k] = 0;
}

double rf_tangents_arbitrary(guint32 *seed) {
  *seed = *seed * 1664525U + 1013904223U;
  return (*seed ^ (*seed >> 15)) * 2246822519U * 0x1p-31 - 1;
}

void rf_tangents_restart(RfTangents *self, int n, int count, int exponents, double time) {
  guint32 seed = 1;
  self->n = n;
  self->count = count;
  self->n_steps = 0;
  self->vectors = g_renew(double, self->vectors, n *count + 1);
  for (int k = 0; k < n * count; k++)
    self->vectors[k] = rf_tangents_arbitrary(&seed);
  rf_tally_reset(&self->tally, exponents, time);
  self->done |= exponents == 0;
}

double rf_orthonormalise(int count, int measured, int rows, double *vectors, double least,
                         double *lengths, int *weakest) {
  double smallest = 1;
  *weakest = 0;
  for (int j = 0; j < count; j++) {
    double *vector = &vectors[j], removed = 0;
    for (int k = 0; k < j; k++) {
      double part = 0;
      for (int i = 0; i < measured; i++)
        part += vectors[i * count + k] * vector[i * count];
      for (int i = 0; i < rows; i++)
        vector[i * count] -= part * vectors[i * count + k];
      removed += part * part;
    }
    double length = lengths[j] = length_of(measured, vector, count), factor = 1 / length;
    double kept =
        length > VANISHED && length < INFINITY ? length * length / (length * length + removed) : 0;
    if (kept < smallest) {
      smallest = kept;
      *weakest = j;
    }
    if (!(kept >= least * least))
      return sqrt(kept);
    for (int i = 0; i < rows; i++) {
      double component = vector[i * count] * factor;
      vector[i * count] = i < measured && fabs(component) < FAINTEST ? FAINTEST : component;
    }
  }
  return sqrt(smallest);
}

void rf_tangents_collapse(RfTangents *self, int vector) {
  if (++self->n_collapses <= MOST_COLLAPSES)
    return;
  self->n_collapses = 0;
  self->wanted = vector;
}

void rf_tangents_give_up(RfTangents *self, RfHitch hitch) {
  self->hitch = hitch;
  self->done |= ++self->n_hitches > MOST_HITCHES;
  rf_tally_reset(&self->tally, 0, self->tally.time);
}

gboolean rf_tangents_renew(RfTangents *self, const double *scales, double time) {
  double gains[RF_MAX_EXPONENTS] = {0};
  int weakest = 0;
  rf_tangents_confine(self, scales, self->vectors);
  if (rf_orthonormalise(self->count, self->n, self->n, self->vectors, ROUNDING, gains, &weakest) <
      ROUNDING) {
    rf_tangents_collapse(self, weakest);
    return FALSE;
  }
  for (int j = 0; j < self->count; j++)
    gains[j] = log(gains[j]);
  rf_tally_add(&self->tally, time, gains);
  return TRUE;
}
