/* Each start is followed until it joins an attractor. What is known of the attractors changes only
 * between batches of starts, on one thread and in the grid's order, so that no label depends on the
 * number of threads. */
#include "analysis/survey/basins.h"

#include "analysis/fate/cloud.h"
#include "analysis/fate/trap.h"
#include "analysis/lyapunov/lyapunov.h"
#include "analysis/maps/long-run.h"
#include "solve/linear.h"

enum {
  BUDGET = 30000,
  FORCED_BUDGET = 90000, /* a run can wander for hundreds of seasons before it locks */
  EXAMINED_FROM = 15000,
  /* If no more than one start in so many is undecided, each gets so many times the budget. */
  STRAGGLERS = 10,
  SECOND_BUDGET = 4,
  CONFIRMING_STEPS = 8000,
  /* An exponent is measured over so many times its transient, and at least so many periods. */
  UNSTABLE_SPAN = 8,
  UNSTABLE_PERIODS = 32,
  RIM_POINTS = 32,
  FEW_STARTS = 100,
  MOST_CLOUDS = 4,
  MOST_CLOUD_STATES = 8
};
#define WIDEST 0.5 /* the largest trap that is tried, relative to its equilibrium */
#define TOLERANCE 1e-6
#define NUDGE 1e-3 /* of each variable, at most: from a start to its neighbour */

RfBasins *rf_basins_new(const RfModel *model, const double *values, const double *start,
                        const RfVary *axes, const RfFateOptions *options) {
  RfBasins *self = g_new0(RfBasins, 1);
  self->model = model;
  rf_vector_copy(model->n_parameters, self->values, values);
  rf_vector_copy(model->n_states, self->start, start);
  self->states[0] = axes[0].index;
  self->states[1] = axes[1].index;
  rf_vector_copy(model->n_states, self->sizes, start);
  for (int k = 0; k < 2 && axes[k].index >= 0; k++)
    self->sizes[axes[k].index] = MAX(fabs(axes[k].from), fabs(axes[k].to)) / 2;
  self->analysis = rf_analysis_new(model, values, self->sizes, RF_ANALYSE_ALL, NULL);
  self->groups = g_array_new(FALSE, FALSE, sizeof(RfBasinGroup));
  self->unstable = g_array_new(FALSE, FALSE, sizeof(RfFate));
  self->clouds = g_ptr_array_new_with_free_func((GDestroyNotify)rf_cloud_free);
  self->cycles = g_array_new(FALSE, FALSE, sizeof(RfFate));
  self->options = (RfFateOptions){
      .until = options->until,
      .tolerance = options->tolerance > 0 ? options->tolerance : TOLERANCE,
      .budget = options->until > 0 ? 100 * BUDGET
                : model->forced    ? FORCED_BUDGET
                                   : BUDGET,
      .known = self->cycles,
      .cancellable = options->cancellable,
      .clouds = self->clouds,
      .other_level = self->analysis->n_totals > 0,
      .examiner = model->forced && options->until == 0 ? &rf_lyapunov_examiner : NULL,
      .examined_from = EXAMINED_FROM,
      .outlasts_chaos = TRUE};
  return self;
}

void rf_basins_free(RfBasins *self) {
  rf_analysis_unref(self->analysis);
  g_array_unref(self->cycles);
  g_array_unref(self->unstable);
  g_array_unref(self->groups);
  g_ptr_array_unref(self->clouds);
  g_clear_pointer(&self->ends, g_ptr_array_unref);
  g_clear_pointer(&self->options.traps, g_array_unref);
  g_free(self);
}

static void place_start(const RfBasins *self, double x, double y, double *start) {
  rf_vector_copy(self->model->n_states, start, self->start);
  start[self->states[0]] = x;
  if (self->states[1] >= 0)
    start[self->states[1]] = y;
}

static gboolean is_grouped(const RfBasins *self, const RfFate *fate) {
  return (fate->kind == RF_FATE_REST && fate->equilibrium < 0) ||
         (fate->kind == RF_FATE_CYCLE && self->options.other_level);
}

static int group_of(const RfBasins *self, const RfFate *fate) {
  for (int i = 0; i < (int)self->groups->len; i++) {
    const RfFate *first = &g_array_index(self->groups, RfBasinGroup, i).first;
    if (first->kind == fate->kind && first->extinct == fate->extinct)
      return RF_BASIN_GROUP + i;
  }
  return self->groups->len < RF_MOST_GROUPS ? RF_LABEL_NEW : RF_BASIN_UNDECIDED;
}

/* A cloud needs few variables, no memory, one level, and leave to run as long as it takes. Where
 * one run could not cover its attractor, the next would not either. */
static gboolean wants_cloud(const RfBasins *self, const RfFate *fate) {
  for (guint i = 0; i < self->clouds->len; i++)
    if (rf_cloud_lasts(self->clouds->pdata[i]) && !rf_cloud_is_covered(self->clouds->pdata[i]))
      return FALSE;
  return fate->kind == RF_FATE_IRREGULAR && !fate->joined && !fate->quasiperiodic &&
         (fate->forcing > 0 || !self->model->forced) && self->clouds->len < MOST_CLOUDS &&
         self->model->n_states <= MOST_CLOUD_STATES && !self->model->kind->iterates &&
         self->model->kind->forgets && !self->options.other_level && self->options.until == 0;
}

/* Once a run that seemed irregular has settled after all, only the clouds that last are believed.
 */
static int label_of_irregular(const RfBasins *self, const RfFate *fate) {
  if (fate->quasiperiodic)
    return RF_BASIN_QUASIPERIODIC;
  for (guint i = 0; i < self->clouds->len && !fate->joined; i++)
    if (!rf_cloud_lasts(self->clouds->pdata[i]))
      return RF_BASIN_UNDECIDED;
  return RF_BASIN_IRREGULAR;
}

static int label_of(const RfBasins *self, const RfFate *fate) {
  if (is_grouped(self, fate))
    return group_of(self, fate);
  switch (fate->kind) {
  case RF_FATE_REST: return RF_BASIN_REST + fate->equilibrium;
  case RF_FATE_IRREGULAR:
    return wants_cloud(self, fate) ? RF_LABEL_NEW : label_of_irregular(self, fate);
  case RF_FATE_FAILED: return rf_long_run_escapes(fate) ? RF_BASIN_UNBOUNDED : RF_BASIN_FAILED;
  case RF_FATE_UNSETTLED:
    return fate->stop == RF_STOP_IN_TROUGH ? RF_BASIN_TROUGH : RF_BASIN_UNDECIDED;
  case RF_FATE_CYCLE: break;
  }
  if (rf_basins_are_crowded(self->model, self->cycles))
    return RF_BASIN_UNDECIDED;
  for (int i = 0; i < (int)self->cycles->len; i++)
    if (rf_fate_same_cycle(fate, &g_array_index(self->cycles, RfFate, i), self->model->n_states))
      return RF_BASIN_CYCLE + i;
  for (guint i = 0; i < self->unstable->len; i++)
    if (rf_fate_same_cycle(fate, &g_array_index(self->unstable, RfFate, i), self->model->n_states))
      return RF_BASIN_UNSTABLE_CYCLE;
  return RF_LABEL_NEW;
}

typedef struct {
  const RfBasins *basins;
  RfSite *sites;
  double **ends; /* for each site, NULL unless it is in a group */
} Task;

static RfAnalysis *prepare(int item, double *values, double *start, gpointer data) {
  const Task *task = data;
  rf_vector_copy(task->basins->model->n_parameters, values, task->basins->values);
  place_start(task->basins, task->sites[item].x, task->sites[item].y, start);
  return rf_analysis_ref(task->basins->analysis);
}

static void report(int item, const RfFate *fate, gpointer data) {
  const Task *task = data;
  const RfModel *model = task->basins->model;
  task->sites[item].label = label_of(task->basins, fate);
  task->sites[item].work += fate->work;
  if (!task->ends || !is_grouped(task->basins, fate))
    return;
  double *end = task->ends[item] = g_new(double, rf_basin_end_size(model));
  end[0] = fate->period;
  rf_vector_copy(model->n_states, &end[1], fate->low);
  rf_vector_copy(model->n_states, &end[1 + model->n_states], fate->high);
}

static gboolean follow_all(Task *task, int count, const RfRun *run) {
  const RfBasins *self = task->basins;
  return rf_fate_follow_all(&(RfFateBatch){self->model, &self->options, prepare, report, task},
                            count, run);
}

/* Whether starts all around the rim of the box come to rest at its centre. */
static gboolean drains(const RfBasins *self, const RfTrap *box, const RfRun *run) {
  RfSite sites[RIM_POINTS];
  for (int k = 0; k < RIM_POINTS; k++) {
    double angle = 2 * G_PI * k / RIM_POINTS, side = fmax(fabs(cos(angle)), fabs(sin(angle))),
           place[2];
    for (int axis = 0; axis < 2; axis++) {
      int i = self->states[axis];
      place[axis] = box->centre[i] + box->radius[i] * (axis ? sin(angle) : cos(angle)) / side;
      if (rf_model_is_population(self->model, i))
        place[axis] = MAX(place[axis], box->radius[i] / 100);
    }
    sites[k] = (RfSite){place[0], place[1]};
  }
  gboolean all =
      follow_all(&(Task){self, sites}, RIM_POINTS, &(RfRun){run->threads, run->cancellable});
  for (int k = 0; k < RIM_POINTS; k++)
    all &= sites[k].label == RF_BASIN_REST + box->index;
  return all;
}

/* In the plane, no other attractor fits inside a box whose rim drains to its centre. A past that
 * is not constant can carry a run further out, so the trap is smaller the longer the delay is. */
static RfTrap widest_trap(const RfBasins *self, int index, const RfRun *run) {
  const RfLinearisation *linearisation = self->analysis->points[index].linearisation;
  double lag =
      rf_linearisation_scale(linearisation) * rf_linearisation_longest_delay(linearisation);
  double margin = 2 * (1 + lag), least = rf_fate_capture(self->options.tolerance);
  for (int halvings = 0; ldexp(WIDEST, -halvings) > 20 * least * margin; halvings++) {
    RfTrap box =
        rf_trap_around(self->model, self->analysis, index, ldexp(WIDEST, -halvings), self->sizes);
    if (drains(self, &box, run)) {
      rf_trap_shrink(&box, 1 / margin);
      return box;
    }
  }
  return rf_trap_around(self->model, self->analysis, index, least, self->sizes);
}

static gboolean can_widen_traps(const RfBasins *self) {
  const RfModel *model = self->model;
  return model->n_states == 2 && model->kind->forgets && !model->kind->iterates &&
         !model->switches && !model->jumps && !model->has_history[0] && !model->has_history[1] &&
         self->analysis->exhaustive && self->options.until == 0 && !self->options.other_level;
}

/* Most of a run is the slow approach to its equilibrium, which a wide trap saves. */
static void widen_traps(RfBasins *self, const RfRun *run) {
  GArray *traps = g_array_new(FALSE, FALSE, sizeof(RfTrap));
  for (int i = 0; i < self->analysis->n_points; i++) {
    if (self->analysis->points[i].stability.verdict == RF_STABLE) {
      RfTrap trap = widest_trap(self, i, run);
      g_array_append_val(traps, trap);
    }
  }
  self->options.traps = traps;
}

static void note_end(RfBasins *self, int label, const double *low, const double *high) {
  if (label < RF_BASIN_GROUP || label >= RF_BASIN_REST)
    return;
  RfBasinGroup *group = &g_array_index(self->groups, RfBasinGroup, label - RF_BASIN_GROUP);
  for (int i = 0; i < self->model->n_states; i++)
    group->varies |= fabs(low[i] - group->first.low[i]) + fabs(high[i] - group->first.high[i]) >
                     rf_fate_capture(self->options.tolerance) * (fabs(low[i]) + fabs(high[i]));
}

/* The lengths of chaotic transients fall off exponentially, so a few always outlast the budget, and
 * hardly any outlasts a multiple of it. */
static gboolean follow_stragglers(RfBasins *self, RfSite *sites, int count, const RfRun *run) {
  g_autoptr(GArray) open = g_array_new(FALSE, FALSE, sizeof(RfSite));
  for (int i = 0; i < count; i++)
    g_array_append_vals(open, &sites[i], sites[i].label == RF_BASIN_UNDECIDED);
  if (!(self->model->forced || self->clouds->len > 0) || self->options.until > 0 ||
      (int)open->len > 1 + count / STRAGGLERS)
    return TRUE;
  RfSite *again = (gpointer)open->data;
  self->options.budget *= SECOND_BUDGET;
  gboolean going =
      follow_all(&(Task){self, again}, (int)open->len, &(RfRun){run->threads, run->cancellable});
  self->options.budget /= SECOND_BUDGET;
  for (int i = 0; i < count; i++) {
    if (sites[i].label != RF_BASIN_UNDECIDED)
      continue;
    sites[i] = *again++;
    /* Such a start must tell where it ended, or be found again within the usual budget. */
    if (sites[i].label == RF_LABEL_NEW ||
        (sites[i].label >= RF_BASIN_GROUP && sites[i].label < RF_BASIN_REST))
      sites[i].label = RF_BASIN_UNDECIDED;
  }
  return going;
}

static gboolean label(RfSite *sites, int count, const RfRun *run, gpointer data) {
  RfBasins *self = data;
  if (count > FEW_STARTS && !self->options.traps && can_widen_traps(self))
    widen_traps(self, run);
  /* The exponents serve only to know a torus, and the first starts have met none. */
  if (count > FEW_STARTS && !self->has_torus)
    self->options.examiner = NULL;
  g_clear_pointer(&self->ends, g_ptr_array_unref);
  GPtrArray *ends = self->ends = g_ptr_array_new_full(count, g_free);
  g_ptr_array_set_size(ends, count);
  if (!follow_all(&(Task){self, sites, (double **)ends->pdata}, count, run) ||
      !follow_stragglers(self, sites, count, run))
    return FALSE;
  for (int i = 0; i < count; i++) {
    const double *end = ends->pdata[i];
    self->has_torus |= sites[i].label == RF_BASIN_QUASIPERIODIC;
    if (end)
      note_end(self, sites[i].label, &end[1], &end[1 + self->model->n_states]);
  }
  return TRUE;
}

/* A run can shadow an unstable cycle for a few turns, and many others would then join that. So a
 * new cycle must still be there much later. Returns what the run does then. */
static RfFate confirm_cycle(const RfBasins *self, const double *start, const RfFate *cycle) {
  g_autoptr(GArray) known = g_array_copy(self->cycles);
  g_array_append_vals(known, cycle, 1);
  RfFateOptions longer = self->options;
  longer.known = known;
  longer.least_steps = CONFIRMING_STEPS;
  return rf_fate_follow(self->model, self->values, self->analysis, start, &longer);
}

/* Where a symmetry holds a run on an unstable cycle, not even rounding takes it off. Then a
 * neighbour of its start ends elsewhere, and the cycle has a positive exponent from the time
 * at which it was `reached`. */
static gboolean is_unstable(const RfBasins *self, const double *start, const RfFate *cycle,
                            double reached) {
  const RfModel *model = self->model;
  double neighbour[RF_MAX_STATES];
  if (!rf_lyapunov_apply(model, self->values, NULL))
    return FALSE;
  for (int i = 0; i < model->n_states; i++)
    neighbour[i] = start[i] * (1 - NUDGE / (i + 1));
  RfFate other = confirm_cycle(self, neighbour, cycle);
  if (other.kind == RF_FATE_CYCLE && rf_fate_same_cycle(&other, cycle, model->n_states))
    return FALSE;
  RfLyapunovOptions brief = {1, RF_EFFORT_VERDICT,
                             MAX(UNSTABLE_SPAN * reached, UNSTABLE_PERIODS * cycle->period),
                             self->options.tolerance, self->options.cancellable};
  return rf_lyapunov_measure(model, self->values, start, cycle, &brief).snag ==
         RF_SNAG_UNSTABLE_CYCLE;
}

static int name_new(double x, double y, gpointer data) {
  RfBasins *self = data;
  double start[RF_MAX_STATES];
  place_start(self, x, y, start);
  RfFate fate = rf_fate_follow(self->model, self->values, self->analysis, start, &self->options);
  const RfFate first = fate;
  if (fate.kind == RF_FATE_CYCLE && !is_grouped(self, &fate) && self->model->kind->forgets &&
      label_of(self, &fate) == RF_LABEL_NEW)
    fate = confirm_cycle(self, start, &fate);
  if (wants_cloud(self, &fate)) {
    RfFate seeming = fate;
    g_ptr_array_add(self->clouds, rf_cloud_new(self->model, self->values, self->analysis, start,
                                               &self->options, &seeming, &fate));
    fate.joined = fate.kind == RF_FATE_IRREGULAR;
  }
  double reached =
      first.kind == fate.kind && rf_fate_same_cycle(&first, &fate, self->model->n_states)
          ? first.time
          : fate.time;
  if (label_of(self, &fate) == RF_LABEL_NEW && is_grouped(self, &fate))
    g_array_append_vals(self->groups, &(RfBasinGroup){fate}, 1);
  else if (label_of(self, &fate) == RF_LABEL_NEW)
    g_array_append_vals(fate.kind == RF_FATE_CYCLE && is_unstable(self, start, &fate, reached)
                            ? self->unstable
                            : self->cycles,
                        &fate, 1);
  note_end(self, label_of(self, &fate), fate.low, fate.high);
  return label_of(self, &fate);
}

RfLabeller rf_basins_labeller(RfBasins *self) {
  return (RfLabeller){label, name_new, self};
}

RfPlane *rf_basins_settle(const RfBasins *self, const RfPlane *plane) {
  RfPlane *settled = rf_plane_copy(plane);
  for (int i = 0; i < rf_plane_size(plane) && rf_basins_are_crowded(self->model, self->cycles); i++)
    if (plane->labels[i] >= RF_BASIN_CYCLE && plane->labels[i] < RF_BASIN_GROUP)
      settled->labels[i] = RF_BASIN_UNDECIDED;
  return settled;
}
