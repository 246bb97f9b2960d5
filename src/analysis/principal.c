#include "analysis/principal.h"

#include "analysis/equilibria/disturbance.h"
#include "analysis/fate/fate.h"

/* Enough to see where most runs go, and little enough to follow a slider. */
enum { BUDGET = 20000 };
#define TOLERANCE 1e-6

/* Whether a run could end at it, or on a cycle around it. */
static gboolean can_hold(const RfRestPoint *point, RfFace absent) {
  if ((point->equilibrium.face & absent) != absent)
    return FALSE;
  g_autoptr(RfLinearisation) rest = rf_linearisation_without(point->linearisation, absent);
  g_auto(RfStability) own = absent ? rf_stability_new(rest, 1) : (RfStability){0};
  const RfStability *stability = absent ? &own : &point->stability;
  return !point->linearisation->repels &&
         (stability->verdict != RF_UNSTABLE || stability->type == RF_TYPE_FOCUS ||
          (stability->type != RF_TYPE_SADDLE && point->equilibrium.face == absent && rest->n > 1));
}

/* From the middle of the run's range, in units of each variable's size. */
static double distance(int n, const RfEquilibrium *equilibrium, const RfFate *fate) {
  double sum = 0;
  for (int i = 0; i < n; i++) {
    double value = equilibrium->state[i], middle = (fate->low[i] + fate->high[i]) / 2;
    double size = fabs(value) + fabs(fate->low[i]) + fabs(fate->high[i]);
    gboolean within = value >= fate->low[i] && value <= fate->high[i];
    sum += size > 0 ? fabs(value - middle) / size + !within : 0;
  }
  return sum;
}

static int nearest(const RfModel *model, const RfAnalysis *analysis, const gboolean *eligible,
                   const RfFate *fate) {
  int best = -1;
  double least = INFINITY;
  for (int i = 0; i < analysis->n_points; i++) {
    double gap = distance(model->n_states, &analysis->points[i].equilibrium, fate);
    if (eligible[i] && gap < least) {
      least = gap;
      best = i;
    }
  }
  return best;
}

static int choose(const RfModel *model, const double *values, const RfAnalysis *analysis,
                  GCancellable *cancellable) {
  RfFace absent = rf_face_for_ever(model, values, analysis->start);
  for (int i = 0; i < model->n_states; i++)
    absent = rf_face_lacks(absent, i) && model->has_history[i] ? 0 : absent;
  int count = analysis->n_points, n_holding = 0, n_full = 0;
  int promising = rf_analysis_most_promising(analysis, absent);
  g_autofree gboolean *holds = g_new0(gboolean, 2 * count + 1);
  gboolean *full = holds + count, species = rf_model_is_community(model);
  for (int i = 0; i < count; i++) {
    n_holding += holds[i] = can_hold(&analysis->points[i], absent);
    n_full += full[i] = holds[i] && analysis->points[i].equilibrium.face == absent;
  }
  if (promising < 0 || n_holding == 0 || (n_holding == 1 && holds[promising]) ||
      (species && model->n_states == 2 && n_full == 1 && full[promising]))
    return promising;

  RfFate fate = rf_fate_follow(
      model, values, analysis, analysis->start,
      &(RfFateOptions){.tolerance = TOLERANCE, .budget = BUDGET, .cancellable = cancellable});
  gboolean rests = fate.kind == RF_FATE_REST, lost = (fate.extinct & ~absent) != 0;
  if (species && rests && lost && n_full > 0)
    return full[promising] ? promising : nearest(model, analysis, full, &fate);
  if (rests && fate.equilibrium >= 0)
    return fate.equilibrium;
  /* A cycle goes around an equilibrium of the species that are left, whatever might invade there.
   */
  gboolean any = FALSE;
  for (int i = 0; i < count && lost; i++)
    any |= full[i] = analysis->points[i].equilibrium.face == fate.extinct &&
                     can_hold(&analysis->points[i], fate.extinct);
  return fate.kind == RF_FATE_FAILED
             ? promising
             : nearest(model, analysis, any || (!lost && n_full > 0) ? full : holds, &fate);
}

RfAnalysis *rf_analysis_of_run(const RfModel *model, const double *values, const double *start,
                               GCancellable *cancellable) {
  RfAnalysis *analysis = rf_analysis_new(model, values, start, RF_ANALYSE_ALL, cancellable);
  if (analysis)
    analysis->principal = choose(model, values, analysis, cancellable);
  return analysis;
}
