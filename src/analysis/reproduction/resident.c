/* Of the equilibria without the group, those count that the other species could settle at or
 * around: not an Allee threshold, and not a state that a further species would invade. One in which
 * the group has offspring is preferred to one without its food, and a stable one to one that the
 * residents circle. The R₀ found there is checked against the group's characteristic roots.
 * Where no isolated equilibrium counts, the residents are followed from the start until they rest.
 */
#include "analysis/reproduction/resident.h"

#include "analysis/reproduction/settle.h"
#include "analysis/stability/stability.h"
#include "model/kinds/kind.h"
#include "solve/linear.h"

/* An R₀ closer to 1 than this is not compared with the roots, and two closer to each other than
 * this share are one. */
#define INDISTINCT 1e-7

RfInvasion rf_invasion_at(const RfNextGeneration *group, const RfModel *model, const double *values,
                          const RfEquilibrium *point) {
  RfInvasion self = {group, .located = TRUE, .resident = *point};
  self.r0 = rf_next_generation_radius(group, model, values, point->state, &self.obstacle);
  return self;
}

static RfVerdict verdict_of(const RfLinearisation *part) {
  return part->n == 0 ? RF_STABLE : rf_stability_verdict(part);
}

/* The variables in which two states differ. */
static RfFace differences(const RfModel *model, const double *a, const double *b) {
  RfFace face = 0;
  for (int i = 0; i < model->n_states; i++)
    face |= (RfFace)(fabs(a[i] - b[i]) > INDISTINCT * fabs(a[i])) << i;
  return face;
}

/* Whether the rates at this state change when the past is halved. */
static gboolean feels_past(const RfModel *model, const double *values, const double *state) {
  double rates[2][RF_MAX_STATES];
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->rates, values);
  evaluator->inputs[RF_INPUT_TIME] = 0;
  for (int halved = 0; halved < 2; halved++) {
    for (int slot = 0; slot < model->n_slots; slot++)
      for (int i = 0; i < model->n_states; i++)
        evaluator->inputs[rf_model_input(model, slot, i)] = ldexp(state[i], -halved * slot);
    rf_evaluator_run(evaluator, rates[halved]);
  }
  return differences(model, rates[0], rates[1]) != 0;
}

/* The rest state that the origin leads to. It is sought without delays or memory, so where the
 * residents have those, it counts only if it attracts the variables that moved from all sides. */
static gboolean follow_origin(const RfNextGeneration *group, const RfModel *model,
                              const double *values, const double *origin, RfEquilibrium *end) {
  double state[RF_MAX_STATES] = {0};
  rf_vector_copy(model->n_states, state, origin);
  if (!rf_is_at_rest(model, values, state) && !rf_settle(model, values, group->members, state))
    return FALSE;
  RfEquilibrium point = rf_equilibrium_at(model, state);
  RfFace moved = differences(model, origin, state);
  if (moved && (rf_model_derivative(model, values).remembers || feels_past(model, values, origin) ||
                feels_past(model, values, state))) {
    g_autoptr(RfLinearisation) whole = rf_linearisation_new(model, values, &point);
    g_autoptr(RfLinearisation) part = rf_linearisation_without(whole, ~moved);
    if (!part->defined || verdict_of(part) != RF_STABLE)
      return FALSE;
  }
  *end = point;
  return TRUE;
}

gboolean rf_invasion_left_start(const RfInvasion *self, const RfModel *model) {
  return self->from_start && differences(model, self->origin, self->resident.state);
}

gboolean rf_invasion_move(RfInvasion *self, const RfModel *model, const double *values) {
  if (!self->located ||
      !(self->from_start ? follow_origin(self->group, model, values, self->origin, &self->resident)
                         : rf_equilibrium_move(&self->resident, model, values)))
    return FALSE;
  self->r0 =
      rf_next_generation_radius(self->group, model, values, self->resident.state, &self->obstacle);
  return TRUE;
}

static RfLinearisation *residents_alone(const RfInvasion *self, const RfModel *model,
                                        const double *values) {
  g_autoptr(RfLinearisation) whole = rf_linearisation_new(model, values, &self->resident);
  return rf_linearisation_without(whole, self->group->members);
}

gboolean rf_invasion_is_tenable(const RfInvasion *self, const RfModel *model,
                                const double *values) {
  if (self->from_start)
    return TRUE;
  g_autoptr(RfLinearisation) alone = residents_alone(self, model, values);
  RfLosses losses = rf_model_losses(model, values);
  RfFace absent = self->resident.face & ~self->group->members;
  if (!alone->defined || alone->repels || rf_linearisation_invaders(alone, absent, losses.of))
    return FALSE;
  /* An odd number of positive real roots makes the determinant negative. */
  g_autoptr(RfLinearisation) present = rf_linearisation_without(alone, absent);
  g_autofree double *matrix = g_new0(double, present->n * present->n + 1);
  size_t pivots[RF_MAX_STATES];
  rf_linearisation_at_rest(present, losses.of, matrix);
  return present->n == 0 || rf_linear_factor(present->n, matrix, pivots) > 0;
}

gboolean rf_invasion_is_settled(const RfInvasion *self, const RfModel *model,
                                const double *values) {
  g_autoptr(RfLinearisation) alone = self->from_start ? NULL : residents_alone(self, model, values);
  return !alone || verdict_of(alone) == RF_STABLE;
}

void rf_invasion_check(RfInvasion *self, const RfModel *model, const double *values) {
  if (self->obstacle || fabs(self->r0 - 1) < INDISTINCT)
    return;
  RfEquilibrium free = self->resident;
  free.confinement.conserved = FALSE;
  free.confinement.given = 0;
  g_autoptr(RfLinearisation) whole = rf_linearisation_new(model, values, &free);
  g_autoptr(RfLinearisation) rare = rf_linearisation_without(whole, ~self->group->members);
  if (!rare->defined)
    self->obstacle = RF_R0_SINGULAR;
  else if (verdict_of(rare) == (self->r0 > 1 ? RF_STABLE : RF_UNSTABLE))
    self->obstacle = RF_R0_NO_THRESHOLD;
  self->r0 = self->obstacle ? NAN : self->r0;
}

/* Where the start leads without the group, whose infected are counted among their hosts again. */
static RfInvasion at_start(const RfNextGeneration *group, const RfModel *model,
                           const double *values, const double *start, const GArray *points) {
  int n = model->n_states;
  double state[RF_MAX_STATES] = {0};
  for (int i = 0; i < n; i++) {
    double hosts = 0;
    for (int j = 0; j < n; j++)
      hosts += rf_face_lacks(group->hosts[i], j) ? start[j] : 0;
    for (int j = 0; j < n && hosts > 0; j++)
      state[j] +=
          rf_face_lacks(group->hosts[i], j) ? group->worth[i] * start[i] * start[j] / hosts : 0;
    state[i] += rf_face_lacks(group->members, i) ? 0 : start[i];
  }
  RfEquilibrium point = rf_equilibrium_at(model, state);
  gboolean rests = follow_origin(group, model, values, state, &point);
  RfInvasion self = rf_invasion_at(group, model, values, &point);
  self.from_start = TRUE;
  rf_vector_copy(n, self.origin, state);
  if (!rests)
    return (RfInvasion){group,
                        self.obstacle == RF_R0_SINGULAR ? RF_R0_SINGULAR : RF_R0_PATH_UNKNOWN, NAN};
  /* An isolated equilibrium has been turned down already. */
  for (guint i = 0; i < points->len && rf_invasion_left_start(&self, model); i++)
    if (!differences(model, g_array_index(points, RfEquilibrium, i).state, point.state))
      return (RfInvasion){group, RF_R0_NO_RESIDENT, NAN};
  return self;
}

static int merit(const RfInvasion *self, const RfModel *model) {
  if (self->r0 == 0)
    return model->n_states - __builtin_popcountll(self->resident.face);
  return RF_MAX_STATES + 1 + !self->unsettled;
}

RfInvasion rf_invasion_find(const RfNextGeneration *group, const RfModel *model,
                            const double *values, const double *start, const GArray *points) {
  RfInvasion best = {group, RF_R0_NO_RESIDENT, NAN};
  gboolean several = FALSE;
  for (guint i = 0; i < points->len; i++) {
    const RfEquilibrium *point = &g_array_index(points, RfEquilibrium, i);
    gboolean lacks = TRUE;
    for (int j = 0; j < model->n_states; j++)
      lacks &= !rf_face_lacks(group->members, j) || point->state[j] == 0;
    if (!lacks)
      continue;
    RfInvasion here = rf_invasion_at(group, model, values, point);
    if (!rf_invasion_is_tenable(&here, model, values))
      continue;
    here.unsettled = !rf_invasion_is_settled(&here, model, values);
    int gain = best.located ? merit(&here, model) - merit(&best, model) : 1;
    if (gain > 0) {
      best = here;
      several = FALSE;
    } else if (gain == 0) {
      several |= !(fabs(here.r0 - best.r0) <= INDISTINCT * best.r0);
    }
  }
  if (several)
    return (RfInvasion){group, RF_R0_SEVERAL_STATES, NAN};
  if (!best.located)
    best = at_start(group, model, values, start, points);
  rf_invasion_check(&best, model, values);
  return best;
}
