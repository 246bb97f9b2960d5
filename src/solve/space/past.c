/* A delayed value comes from the cubic through the four nearest steps, which never reach across a
 * corner of the solution. Slopes are not used, as stiff diffusion magnifies their errors. For a
 * delay shorter than the step, the cubic is continued and then bent to meet the stage's own value,
 * so that the step is not bound by the delay, and a delay of 0 reads the present. */
#include "solve/space/past.h"

enum { POINTS = RF_MOST_TERMS - 1 };
#define MOST_BYTES 1.5e9
/* So many times the longest delay is kept where that takes little room, so that it can grow. */
#define SPARE_REACH 2.0
#define SPARE_BYTES 1e8

typedef struct {
  double time;
  gboolean corner;
  double *planes; /* of the delayed states */
} Moment;

struct RfFieldPast {
  int n_planes, plane_of[RF_MAX_STATES]; /* −1 for a state that is never delayed */
  GArray *moments;
};

static Moment *moment_at(const RfFieldPast *self, guint index) {
  return &g_array_index(self->moments, Moment, index);
}

static void clear_moment(gpointer moment) {
  g_free(((Moment *)moment)->planes);
}

RfFieldPast *rf_field_past_new(const RfMedium *medium) {
  RfFieldPast *self = g_new0(RfFieldPast, 1);
  for (int i = 0; i < medium->n; i++)
    self->plane_of[i] = -1;
  for (int k = 0; k < medium->model->n_lags; k++)
    if (self->plane_of[medium->model->lags[k].state] < 0)
      self->plane_of[medium->model->lags[k].state] = self->n_planes++;
  self->moments = g_array_new(FALSE, FALSE, sizeof(Moment));
  g_array_set_clear_func(self->moments, clear_moment);
  rf_field_past_add(self, medium, TRUE);
  return self;
}

void rf_field_past_free(RfFieldPast *self) {
  g_array_unref(self->moments);
  g_free(self);
}

/* The last moment that is not after the time, or else the first. */
static guint locate(const RfFieldPast *self, double time) {
  guint low = 0, high = self->moments->len;
  while (high - low > 1) {
    guint middle = (low + high) / 2;
    *(moment_at(self, middle)->time <= time ? &low : &high) = middle;
  }
  return low;
}

gboolean rf_field_past_add(RfFieldPast *self, const RfMedium *medium, gboolean corner) {
  guint count = self->moments->len;
  if (count > 0 && corner &&
      medium->status.time - moment_at(self, count - 1)->time <= rf_medium_instant(medium)) {
    g_array_set_size(self->moments, --count);
    if (count > 0)
      moment_at(self, count - 1)->corner = TRUE;
  }
  Moment moment = {medium->status.time, corner, g_new(double, self->n_planes * medium->plane)};
  for (int i = 0; i < medium->n; i++)
    if (self->plane_of[i] >= 0)
      memcpy(moment.planes + self->plane_of[i] * medium->plane, medium->now + i * medium->plane,
             medium->plane * sizeof(double));
  g_array_append_val(self->moments, moment);

  double longest = 0;
  double bytes =
      (double)self->moments->len * self->n_planes * (double)medium->plane * sizeof(double);
  for (int slot = 1; slot < medium->model->n_slots; slot++)
    longest = MAX(longest, medium->delays[slot]);
  guint oldest = locate(self, moment.time - (bytes < SPARE_BYTES ? SPARE_REACH : 1) * longest);
  if (oldest > 2 * POINTS)
    g_array_remove_range(self->moments, 0, oldest - POINTS);
  return bytes <= MOST_BYTES;
}

gboolean rf_field_past_reaches(const RfFieldPast *self, double time) {
  return moment_at(self, 0)->time <= MAX(time, 0);
}

static const double *plane_at(const RfFieldPast *self, const RfMedium *medium, guint index,
                              int state) {
  return moment_at(self, index)->planes + self->plane_of[state] * medium->plane;
}

/* The model's history, varied from place to place as the start is. */
static RfBlend blend_history(const RfFieldPast *self, const RfMedium *medium, int state,
                             double time) {
  RfBlend blend = {1, {plane_at(self, medium, 0, state)}, {1}};
  if (!medium->model->has_history[state])
    return blend;
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(medium->model->history, medium->values);
  double history[RF_MAX_STATES];
  evaluator->inputs[RF_INPUT_TIME] = MIN(time, 0);
  rf_evaluator_run(evaluator, history);
  if (medium->start[state] != 0)
    blend.weights[0] = history[state] / medium->start[state];
  else
    blend.offset = history[state];
  return blend;
}

static double lagrange_weight(const RfFieldPast *self, guint first, guint last, guint index,
                              double time) {
  double weight = 1, own = moment_at(self, index)->time;
  for (guint k = first; k <= last; k++)
    if (k != index)
      weight *= (time - moment_at(self, k)->time) / (own - moment_at(self, k)->time);
  return weight;
}

static RfBlend blend_steps(const RfFieldPast *self, const RfMedium *medium, int state,
                           double time) {
  guint newest = self->moments->len - 1, first = locate(self, time), last = MIN(first + 1, newest);
  for (int turn = 0; turn < POINTS; turn++) {
    if (last - first + 1 < POINTS && first > 0 && !moment_at(self, first)->corner)
      first--;
    if (last - first + 1 < POINTS && last < newest && !moment_at(self, last)->corner)
      last++;
  }
  double begun = medium->status.time, present = medium->stage_time;
  double share = time > begun ? (time - begun) / (present - begun) : 0;
  RfBlend blend = {0};
  for (guint k = first; k <= last; k++, blend.count++) {
    blend.planes[blend.count] = plane_at(self, medium, k, state);
    blend.weights[blend.count] = share == 1
                                     ? 0
                                     : lagrange_weight(self, first, last, k, time) -
                                           share * lagrange_weight(self, first, last, k, present);
  }
  if (share > 0) {
    blend.planes[blend.count] = rf_stage_field(medium) + state * medium->plane;
    blend.weights[blend.count++] = share;
  }
  return blend;
}

void rf_field_past_blend(const RfFieldPast *self, RfMedium *medium) {
  const RfModel *model = medium->model;
  for (int k = 0; k < model->n_lags; k++) {
    double delay = medium->delays[model->lags[k].slot], time = medium->stage_time - delay;
    /* No step straddles a delay, so its middle tells which side of t = 0 is meant. */
    medium->blends[k] = medium->status.time + medium->step / 2 < delay
                            ? blend_history(self, medium, model->lags[k].state, time)
                            : blend_steps(self, medium, model->lags[k].state, MAX(time, 0));
    if (medium->stage == 0)
      medium->blends[model->n_lags + k] = medium->blends[k];
  }
}
