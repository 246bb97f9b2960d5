/* The run goes on until it has stayed near a stable equilibrium for a whole delay, has come to a
 * standstill anywhere else, or repeats itself. All tests read the solution's polynomials, so no
 * sampling rate can fool them, and measure each variable by itself, so no unit can. */
#include "analysis/equilibria/disturbance.h"
#include "analysis/fate/cloud.h"
#include "analysis/fate/oscillation.h"
#include "analysis/fate/strobe.h"
#include "analysis/maps/long-run.h"
#include "model/kinds/kind.h"
#include "solve/linear.h"

enum {
  DEFAULT_BUDGET = 100000,
  MEMORY_BUDGET = 150000, /* a fractional step counts as ten */
  FIRST_LOOK = 150,       /* in steps */
  FIRST_EPOCH = 32,       /* in units of the fastest time scale */
  COSTLY_STEP = 10,       /* ordinary steps that an implicit or fractional one counts for */
  EXAMINED_STEP = 4,      /* and that an examiner adds to one */
  SMALL_MODEL = 4,        /* values that the rates read, beyond which steps count for more */
};

#define CREEPING 0.2 /* of an equilibrium: its trap for a run that provably closes in on it */

/* Beyond this share of the horizon, steps may collapse only because the time has too few digits. */
#define LATE 1e-3

static const RfSegment *last_segment(const RfTrajectory *trajectory) {
  return rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
}

/* Species that are absent from the start can never invade, so they have no say in stability. */
static RfVerdict verdict_on_face(const RfRestPoint *point, RfFace absent) {
  if (absent == 0)
    return point->stability.verdict;
  if ((point->equilibrium.face & absent) != absent)
    return RF_UNSTABLE;
  if (point->stability.verdict == RF_STABLE)
    return RF_STABLE;
  g_autoptr(RfLinearisation) rest = rf_linearisation_without(point->linearisation, absent);
  return rf_rest_verdict(rest);
}

/* At the listed equilibrium, or with an index of −1 at the state. */
static void settle(RfWatcher *self, int index, const double *state) {
  state = index >= 0 ? self->analysis->points[index].equilibrium.state : state;
  self->fate.kind = RF_FATE_REST;
  self->fate.equilibrium = index;
  self->fate.n_peaks = self->fate.n_troughs = 0;
  for (int i = 0; i < self->model->n_states; i++) {
    self->fate.low[i] = self->fate.high[i] = state[i];
    if (state[i] == 0 && rf_model_is_population(self->model, i))
      self->fate.extinct |= (RfFace)1 << i;
  }
}

/* The equilibrium within `share` of the state, or within its own uncertainty; or −1. */
static int find_listed(const RfWatcher *self, const double *state, double share) {
  int nearest = -1;
  double least = INFINITY;
  for (int k = 0; k < self->analysis->n_points; k++) {
    const RfEquilibrium *listed = &self->analysis->points[k].equilibrium;
    double distance = 0;
    for (int i = 0; i < self->model->n_states; i++)
      if (state[i] != listed->state[i])
        distance = MAX(distance, fabs(state[i] - listed->state[i]) /
                                     (share * fabs(state[i]) + listed->uncertainty[i]));
    if (distance <= 1 && distance < least) {
      least = distance;
      nearest = k;
    }
  }
  return nearest;
}

static gboolean is_captured(RfWatcher *self, const RfTrajectory *trajectory) {
  const RfSegment *last = last_segment(trajectory);
  if (self->inside && rf_trap_holds_start(self->inside, trajectory, last))
    return last->start - self->inside_since >= self->outlook.longest_delay;
  self->inside = NULL;
  self->inside_since = last->start;
  for (guint i = 0; i < self->traps->len; i++)
    if (rf_trap_holds_start(&g_array_index(self->traps, RfTrap, i), trajectory, last))
      self->inside = &g_array_index(self->traps, RfTrap, i);
  return FALSE;
}

static gboolean look_for_standstill(RfWatcher *self, const RfTrajectory *trajectory) {
  double state[RF_MAX_STATES];
  while (rf_epochs_advance(&self->epochs, trajectory)) {
    if (rf_standstill_check(&self->standstill, trajectory, state)) {
      settle(self, find_listed(self, state, rf_fate_capture(self->tolerance)), state);
      return TRUE;
    }
  }
  return FALSE;
}

/* A run that may only be slow to settle is given half as long again before it is examined. */
static void begin_test(RfWatcher *self, const RfTrajectory *trajectory) {
  const RfFateOptions *options = self->options;
  if (!options->examiner || self->tested_steps > 0 ||
      trajectory->n_steps < options->examined_from || rf_oscillation_is_early(self, trajectory))
    return;
  RfFate seeming = rf_oscillation_so_far(self, trajectory);
  if (seeming.kind == RF_FATE_IRREGULAR || 2 * trajectory->n_steps >= 3 * options->examined_from)
    self->test =
        options->examiner->begin(trajectory, self->outlook.values, &seeming, self->tolerance);
}

/* Returns whether that has decided the fate. A cycle that has come about meanwhile goes first. */
static gboolean follow_test(RfWatcher *self, const RfTrajectory *trajectory) {
  const RfExaminer *examiner = self->options->examiner;
  self->tested_steps++;
  if (examiner->follow(trajectory, self->test))
    return FALSE;
  RfFate fate = rf_oscillation_so_far(self, trajectory);
  examiner->end(g_steal_pointer(&self->test), trajectory, &fate);
  if (!fate.quasiperiodic && (!fate.chaotic || self->options->outlasts_chaos))
    return FALSE;
  fate.kind = RF_FATE_IRREGULAR;
  if (!rf_oscillation_is_cycle(self, trajectory, FALSE))
    self->fate = fate;
  return TRUE;
}

static gboolean observe(const RfTrajectory *trajectory, gpointer data) {
  RfWatcher *self = data;
  if (self->fate.kind == RF_FATE_REST)
    return FALSE;
  if (is_captured(self, trajectory)) {
    settle(self, self->inside->index, NULL);
    return FALSE;
  }
  if (self->options->record)
    rf_cloud_record(self->options->record, trajectory);
  gboolean due = trajectory->n_steps >= self->next_look;
  /* Most short runs end in a trap, and the epochs can wait for that, as their steps are kept. */
  gboolean waits = self->traps->len > 0 && trajectory->n_steps < FIRST_LOOK;
  if ((due || (!waits && trajectory->end >= self->epochs.next.high)) &&
      look_for_standstill(self, trajectory))
    return FALSE;
  if (self->test && follow_test(self, trajectory))
    return FALSE;
  if (!due)
    return TRUE;
  self->next_look += MIN(trajectory->n_steps / 4, rf_oscillation_longest_window(self->model) / 2);
  if (trajectory->n_steps < self->options->least_steps)
    return TRUE;
  if (rf_oscillation_is_cycle(self, trajectory, FALSE) ||
      rf_oscillation_is_torus(self, trajectory, FALSE))
    return FALSE;
  begin_test(self, trajectory);
  return TRUE;
}

/* Under a power-law memory the distance to a stable equilibrium falls only as t^−β. */
static gboolean is_creeping_to(const RfWatcher *self, const RfTrajectory *trajectory, int index) {
  RfTrap trap = rf_trap_around(self->model, self->analysis, index, CREEPING, self->epochs.peaks);
  double previous = INFINITY;
  for (int decade = -3; decade <= 0; decade++) {
    double state[RF_MAX_STATES];
    rf_trajectory_state(trajectory, trajectory->end * pow(10, decade), state);
    double distance = rf_trap_distance(&trap, state);
    if (!(distance <= previous * pow(10, -self->outlook.beta / 2)))
      return FALSE;
    previous = distance;
  }
  return previous <= 1;
}

/* Where the approach is too slow for a standstill, as at a bifurcation, the run must have stayed
 * close, have come closer, and have the missing species still falling. */
static gboolean has_stayed_at(const RfWatcher *self, const RfTrajectory *trajectory, int index) {
  RfTrap trap = rf_trap_around(self->model, self->analysis, index, RF_CAPTURE, self->epochs.peaks);
  rf_trap_avoid_jumps(&trap, self->model, self->outlook.values);
  const RfSegment *last = last_segment(trajectory);
  for (int i = 0; i < self->model->n_states; i++)
    if (rf_has_bit(last->logarithmic, i) && trap.centre[i] == 0 &&
        last->coefficients[i * trajectory->n_coefficients + 1] >= 0)
      return FALSE;
  double distance =
      fmax(rf_trap_distance(&trap, self->fate.low), rf_trap_distance(&trap, self->fate.high));
  return distance <= 1 && distance < rf_trap_distance(&trap, trajectory->start);
}

static void judge_the_end(RfWatcher *self, const RfTrajectory *trajectory) {
  if (look_for_standstill(self, trajectory) || rf_oscillation_is_cycle(self, trajectory, TRUE) ||
      rf_oscillation_is_torus(self, trajectory, TRUE))
    return;
  RfFate seeming = rf_oscillation_so_far(self, trajectory);
  rf_vector_copy(self->model->n_states, self->fate.low, seeming.low);
  rf_vector_copy(self->model->n_states, self->fate.high, seeming.high);
  for (int i = 0; i < self->analysis->n_points; i++) {
    RfVerdict verdict = verdict_on_face(&self->analysis->points[i], self->fate.extinct);
    if ((verdict != RF_UNSTABLE && has_stayed_at(self, trajectory, i)) ||
        (verdict == RF_STABLE && self->outlook.beta < 1 && is_creeping_to(self, trajectory, i))) {
      settle(self, i, NULL);
      return;
    }
  }
  self->fate = seeming;
}

/* A variable with a history of its own was there before the start, and may feed its group. */
static RfFace never_there(const RfModel *model, const double *values, const double *start) {
  double presence[RF_MAX_STATES];
  for (int i = 0; i < model->n_states; i++)
    presence[i] = model->has_history[i] ? 1 : start[i];
  return model->jumps ? rf_face_for_ever(model, values, presence) : rf_face_of(model, presence);
}

static void set_traps(RfWatcher *self, const double *start) {
  if (self->options->traps && self->fate.extinct == 0) {
    self->traps = g_array_ref(self->options->traps);
    return;
  }
  self->traps = g_array_new(FALSE, FALSE, sizeof(RfTrap));
  for (int i = 0; i < self->analysis->n_points; i++) {
    if (verdict_on_face(&self->analysis->points[i], self->fate.extinct) == RF_STABLE) {
      RfTrap trap =
          rf_trap_around(self->model, self->analysis, i, rf_fate_capture(self->tolerance), start);
      rf_trap_avoid_jumps(&trap, self->model, self->outlook.values);
      g_array_append_val(self->traps, trap);
    }
  }
}

RfSolveOptions rf_watcher_begin(RfWatcher *self, const RfModel *model, const double *values,
                                const RfAnalysis *analysis, const double *start,
                                const RfFateOptions *options) {
  static const RfAnalysis no_equilibria;
  RfOutlook *outlook = &self->outlook;
  self->model = model;
  self->analysis = options->other_level ? &no_equilibria : analysis;
  self->options = options;
  self->tolerance = options->tolerance > 0 ? options->tolerance : RF_DEFAULT_TOLERANCE;
  self->inside = NULL;
  self->next_look = FIRST_LOOK;
  self->test = NULL;
  self->tested_steps = 0;
  self->fate = (RfFate){.equilibrium = -1, .extinct = never_there(model, values, start)};
  rf_outlook_init(outlook, model, values, start, self->analysis, options->until);
  self->fate.forcing = fmax(outlook->forcing.period, 0);
  rf_epochs_init(&self->epochs, model->n_states, start,
                 MAX(FIRST_EPOCH * outlook->fastest, outlook->longest_delay), outlook->horizon);
  self->standstill = (RfStandstill){outlook, &self->epochs, self->analysis, self->tolerance};
  set_traps(self, start);
  /* Rounding alone would carry such a run away from an unstable equilibrium. */
  if (outlook->may_start_at_rest && rf_standstill_is_exact(outlook, start, 0))
    settle(self, find_listed(self, start, RF_FINEST_TOLERANCE), start);
  return (RfSolveOptions){.until = outlook->horizon,
                          .tolerance = rf_outlook_tolerance(outlook, self->tolerance),
                          .budget = options->budget > 0   ? options->budget
                                    : outlook->has_memory ? MEMORY_BUDGET
                                                          : DEFAULT_BUDGET,
                          .keep_steps = rf_oscillation_longest_window(model) + 1,
                          .observer = observe,
                          .observer_data = self,
                          .cancellable = options->cancellable};
}

static gint64 work_of(const RfWatcher *self, const RfTrajectory *trajectory) {
  gint64 steps = trajectory->n_steps + trajectory->n_rejected;
  gint64 costly = self->outlook.has_memory ? steps : trajectory->n_implicit;
  return (steps + (COSTLY_STEP - 1) * costly + EXAMINED_STEP * self->tested_steps) *
         MAX(SMALL_MODEL, self->model->n_slots * self->model->n_states) / SMALL_MODEL;
}

const RfFate *rf_watcher_conclude(RfWatcher *self, const RfTrajectory *trajectory) {
  RfFate *fate = &self->fate;
  if (self->test)
    self->options->examiner->end(g_steal_pointer(&self->test), trajectory, NULL);
  gboolean ran_out = trajectory->stop == RF_STOP_FINISHED || trajectory->stop == RF_STOP_BUDGET ||
                     (trajectory->stop == RF_STOP_STEP_COLLAPSE && self->options->until == 0 &&
                      trajectory->end > LATE * self->outlook.horizon);
  if (fate->kind == RF_FATE_UNSETTLED && ran_out && trajectory->segments->len > 0) {
    judge_the_end(self, trajectory);
  } else if (fate->kind == RF_FATE_UNSETTLED && !look_for_standstill(self, trajectory)) {
    fate->kind = trajectory->stop == RF_STOP_ASKED ? RF_FATE_UNSETTLED : RF_FATE_FAILED;
    rf_trajectory_state(trajectory, trajectory->end, fate->low);
    rf_vector_copy(self->model->n_states, fate->high, fate->low);
  }
  if (fate->forcing > 0 && fate->n_samples == 0 && fate->kind != RF_FATE_REST &&
      fate->kind != RF_FATE_FAILED && trajectory->segments->len > 0) {
    RfWindow window = rf_oscillation_window(self, trajectory);
    rf_strobe_sample(&window, self->outlook.forcing, fate);
  }
  fate->time = trajectory->end;
  fate->tolerance = self->tolerance;
  fate->work = work_of(self, trajectory);
  fate->stop = trajectory->stop;
  fate->stop_state = trajectory->stop_state;
  g_clear_pointer(&self->traps, g_array_unref);
  rf_outlook_clear(&self->outlook);
  return fate;
}

RfFate rf_fate_follow(const RfModel *model, const double *values, const RfAnalysis *analysis,
                      const double *start, const RfFateOptions *options) {
  if (model->kind->iterates)
    return rf_long_run_follow(model, values, analysis, start, options);
  RfWatcher watcher;
  RfSolveOptions run = rf_watcher_begin(&watcher, model, values, analysis, start, options);
  g_autoptr(RfTrajectory) trajectory = rf_solve(model, values, start, &run);
  return *rf_watcher_conclude(&watcher, trajectory);
}

const char *rf_fate_id(RfFateKind kind) {
  static const char *const ids[] = {"unsettled", "rest", "cycle", "irregular", "failed"};
  return ids[kind];
}
