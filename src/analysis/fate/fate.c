/* The run goes on until it has stayed near a stable equilibrium for a whole delay, has come to a
 * standstill anywhere else, or repeats itself. All tests read the solution's polynomials, so no
 * sampling rate can fool them, and measure each variable by itself, so no unit can. */
#include "analysis/equilibria/disturbance.h"
#include "analysis/fate/cloud.h"
#include "analysis/fate/recurrence.h"
#include "analysis/fate/strobe.h"
#include "analysis/fate/watcher.h"
#include "analysis/maps/long-run.h"
#include "model/kinds/kind.h"
#include "solve/linear.h"

enum {
  DEFAULT_BUDGET = 100000,
  MEMORY_BUDGET = 150000, /* a fractional step counts as ten */
  LONGEST_WINDOW = 12000, /* in steps, like the next */
  FIRST_LOOK = 150,
  FORCED_WINDOW = 100000, /* steps times variables: forced cycles can span many seasons */
  FIRST_EPOCH = 32,       /* in units of the fastest time scale */
  MEMORY_PERIODS = 30,    /* before which a power-law memory still shapes a cycle */
};

#define CREEPING 0.2 /* likewise, for a run that provably closes in on it */

/* To which share of its swing a cycle must repeat: a new one; one that is known; and one under a
 * power-law memory, which never lets it repeat exactly. */
#define PRECISION 1e-5
#define KNOWN_PRECISION 1e-2
#define MEMORY_PRECISION 3e-3

/* Around a stable equilibrium, its damping must have had time to show: so many times what the test
 * for a cycle overlooks, and so many e-folds before a run is called irregular. */
#define DAMPING_MARGIN 5
#define IRREGULAR_DAMPING 1

/* An irregular run has the same range from epoch to epoch, to within this factor. */
#define SAME_SPREAD 1.5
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

static int longest_window(const RfModel *model) {
  return MAX(LONGEST_WINDOW, model->forced ? FORCED_WINDOW / model->n_states : 0);
}

/* The last third of the run, as far as it is kept. */
static RfWindow window_of(const RfWatcher *self, const RfTrajectory *trajectory) {
  gint64 length = MIN(trajectory->n_steps / 3 + 1, longest_window(self->model));
  return (RfWindow){trajectory, (guint)MAX(0, (gint64)trajectory->segments->len - length),
                    &self->epochs, self->tolerance, self->options->watched};
}

static RfInterval times_of(const RfWindow *window) {
  return (RfInterval){rf_trajectory_segment(window->trajectory, window->first)->start,
                      window->trajectory->end};
}

/* Whether the range holds a stable equilibrium whose disturbances fade more slowly than `rate`. */
static gboolean surrounds_damping(const RfWatcher *self, const RfFate *fate, double rate) {
  for (guint k = 0; k < self->traps->len; k++) {
    const RfTrap *trap = &g_array_index(self->traps, RfTrap, k);
    gboolean within = TRUE;
    for (int i = 0; i < self->model->n_states; i++)
      within &= trap->centre[i] >= fate->low[i] && trap->centre[i] <= fate->high[i];
    if (within && self->outlook.beta < 1)
      return TRUE;
    if (!within || !rf_criterion_of(self->model)->roots_are_rates)
      continue;
    g_autoptr(RfLinearisation) present =
        rf_linearisation_without(self->analysis->points[trap->index].linearisation, fate->extinct);
    g_auto(RfStability) stability = rf_stability_new(present, 1);
    const double complex *roots = (gpointer)stability.roots->data;
    for (guint i = 0; i < stability.roots->len; i++)
      if (cimag(roots[i]) != 0 && -creal(roots[i]) < rate)
        return TRUE;
  }
  return FALSE;
}

/* A population that falls towards a small inflow is not dying out. */
static gboolean can_die_out(RfWatcher *self, const RfFate *fate, double from) {
  RfFace dying = fate->extinct & ~self->fate.extinct;
  return dying == 0 || (rf_outlook_keeps_out(&self->outlook, dying, fate->low, fate->high, from) &&
                        rf_standstill_jumps_keep_out(&self->standstill, fate, dying, from));
}

static gboolean find_cycle(const RfWatcher *self, const RfWindow *window, double precision,
                           RfFate *fate) {
  return self->fate.forcing > 0
             ? rf_strobe_find_cycle(window, self->outlook.forcing, precision, fate)
             : rf_recurrence_find_cycle(window, precision, fate);
}

static gboolean join_known(RfWatcher *self, const RfWindow *window) {
  const GArray *known = self->options->known;
  const GPtrArray *clouds = self->options->clouds;
  RfFate cycle = self->fate;
  gboolean looked = known && known->len > 0;
  gboolean close = looked && find_cycle(self, window, KNOWN_PRECISION, &cycle);
  for (guint i = 0; close && i < known->len; i++) {
    if (rf_fate_same_cycle(&cycle, &g_array_index(known, RfFate, i), self->model->n_states)) {
      self->fate = g_array_index(known, RfFate, i);
      return TRUE;
    }
  }
  for (guint i = 0; !close && clouds && i < clouds->len; i++) {
    const RfCloud *cloud = clouds->pdata[i];
    if (rf_cloud_lasts(cloud) && rf_cloud_holds(cloud, window->trajectory, window->first) &&
        (looked || !find_cycle(self, window, KNOWN_PRECISION, &cycle))) {
      RfInterval times = times_of(window);
      rf_recurrence_measure(window, times.low, times.high, &self->fate);
      self->fate.kind = RF_FATE_IRREGULAR;
      self->fate.extinct = rf_cloud_extinct(cloud);
      self->fate.joined = TRUE;
      return TRUE;
    }
  }
  return FALSE;
}

/* A forcing that cannot be read ahead is believed to repeat only at the end of the run. */
static gboolean look_for_cycle(RfWatcher *self, const RfTrajectory *trajectory, gboolean ended) {
  RfWindow window = window_of(self, trajectory);
  RfInterval times = times_of(&window);
  if (trajectory->end < 3 * self->outlook.longest_delay)
    return FALSE;
  if (join_known(self, &window))
    return TRUE;
  RfFate cycle = self->fate;
  cycle.kind = RF_FATE_CYCLE;
  gboolean memory = self->outlook.beta < 1;
  double precision = memory ? MEMORY_PRECISION : PRECISION;
  if (!find_cycle(self, &window, precision, &cycle) ||
      (memory && trajectory->end < MEMORY_PERIODS * cycle.period) ||
      !(rf_outlook_has_shown_all(&self->outlook, cycle.high, times) ||
        (ended && !self->outlook.forcing_is_known)) ||
      !can_die_out(self, &cycle, times.low) ||
      surrounds_damping(self, &cycle,
                        DAMPING_MARGIN * rf_recurrence_oversight(precision, self->tolerance) /
                            rf_interval_width(times)))
    return FALSE;
  self->fate = cycle;
  return TRUE;
}

static gboolean look_for_torus(RfWatcher *self, const RfTrajectory *trajectory, gboolean ended) {
  RfWindow window = window_of(self, trajectory);
  if (self->fate.forcing == 0 || !rf_strobe_is_quasiperiodic(&window, self->outlook.forcing, ended))
    return FALSE;
  rf_recurrence_measure(&window, times_of(&window).low, trajectory->end, &self->fate);
  self->fate.kind = RF_FATE_IRREGULAR;
  self->fate.quasiperiodic = TRUE;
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
  if (!due)
    return TRUE;
  self->next_look += MIN(trajectory->n_steps / 4, longest_window(self->model) / 2);
  return trajectory->n_steps < self->options->least_steps ||
         !(look_for_cycle(self, trajectory, FALSE) || look_for_torus(self, trajectory, FALSE));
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

/* Whether the last two epochs are alike, but for populations that die out, which `fate` gains. */
static gboolean is_stationary(const RfWatcher *self, const RfTrajectory *trajectory, RfFate *fate) {
  const RfEpochs *epochs = &self->epochs;
  for (int i = 0; i < epochs->n; i++) {
    RfInterval early = epochs->before[i].range, late = epochs->last[i].range;
    if (rf_epochs_is_fading(epochs, trajectory, i, RF_RARE * epochs->peaks[i])) {
      fate->extinct |= (RfFace)rf_model_is_population(self->model, i) << i;
      fate->low[i] = fate->high[i] = 0;
      continue;
    }
    double both = MAX(early.high, late.high) - MIN(early.low, late.low);
    double least = MIN(rf_interval_width(early), rf_interval_width(late));
    if (late.high == 0 && late.low == 0) /* a population too rare for a number, yet not falling */
      return FALSE;
    if (both > SAME_SPREAD * least + RF_CAPTURE * rf_interval_magnitude(late))
      return FALSE;
  }
  return epochs->count >= 3;
}

static void look_for_irregularity(RfWatcher *self, const RfWindow *window) {
  const RfTrajectory *trajectory = window->trajectory;
  RfFate irregular = self->fate;
  irregular.kind = RF_FATE_IRREGULAR;
  if (!is_stationary(self, trajectory, &irregular) || !rf_recurrence_is_irregular(window) ||
      !can_die_out(self, &irregular, trajectory->end) ||
      surrounds_damping(self, &irregular, IRREGULAR_DAMPING / trajectory->end))
    return;
  if (rf_face_lacks(irregular.extinct, window->watched))
    irregular.n_peaks = irregular.n_troughs = 0;
  self->fate = irregular;
}

static void judge_the_end(RfWatcher *self, const RfTrajectory *trajectory) {
  if (look_for_standstill(self, trajectory) || look_for_cycle(self, trajectory, TRUE) ||
      look_for_torus(self, trajectory, TRUE))
    return;
  RfWindow window = window_of(self, trajectory);
  rf_recurrence_measure(&window, MAX(times_of(&window).low, trajectory->end * 2 / 3),
                        trajectory->end, &self->fate);
  for (int i = 0; i < self->analysis->n_points; i++) {
    RfVerdict verdict = verdict_on_face(&self->analysis->points[i], self->fate.extinct);
    if ((verdict != RF_UNSTABLE && has_stayed_at(self, trajectory, i)) ||
        (verdict == RF_STABLE && self->outlook.beta < 1 && is_creeping_to(self, trajectory, i))) {
      settle(self, i, NULL);
      return;
    }
  }
  look_for_irregularity(self, &window);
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
                          .keep_steps = longest_window(model) + 1,
                          .observer = observe,
                          .observer_data = self,
                          .cancellable = options->cancellable};
}

const RfFate *rf_watcher_conclude(RfWatcher *self, const RfTrajectory *trajectory) {
  RfFate *fate = &self->fate;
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
    RfWindow window = window_of(self, trajectory);
    rf_strobe_sample(&window, self->outlook.forcing, fate);
  }
  fate->time = trajectory->end;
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

gboolean rf_fate_same_cycle(const RfFate *a, const RfFate *b, int n_states) {
  gboolean same = a->extinct == b->extinct && a->forcings == b->forcings &&
                  fabs(a->period - b->period) <= KNOWN_PRECISION * b->period;
  for (int i = 0; i < n_states; i++)
    same &= fabs(a->low[i] - b->low[i]) + fabs(a->high[i] - b->high[i]) <=
            2 * KNOWN_PRECISION * (b->high[i] - b->low[i]) + RF_CAPTURE * fabs(b->high[i]);
  return same;
}

const char *rf_fate_id(RfFateKind kind) {
  static const char *const ids[] = {"unsettled", "rest", "cycle", "irregular", "failed"};
  return ids[kind];
}
