/* A run that does not come to rest is looked at through a window, its last third. It is a cycle if
 * it repeats there, or joins one that is known. It is irregular if it keeps its range and comes
 * nowhere near repeating. Neither is believed while a stable equilibrium inside it may still be
 * drawing it in. */
#include "analysis/fate/oscillation.h"

#include "analysis/fate/cloud.h"
#include "analysis/fate/strobe.h"
#include "model/kinds/kind.h"

enum {
  LONGEST_WINDOW = 12000, /* in steps */
  FORCED_WINDOW = 100000, /* steps times variables: forced cycles can span many seasons */
  MEMORY_PERIODS = 30,    /* before which a power-law memory still shapes a cycle */
};

/* To which share of its swing a cycle must repeat: a new one; one that is known; and one under a
 * power-law memory, which never lets it repeat exactly. */
#define PRECISION 1e-5
#define KNOWN_PRECISION 1e-2
#define MEMORY_PRECISION 3e-3
/* The share of its extrapolation by which such a cycle may be off. */
#define DOUBTFUL_DRIFT 0.5

/* Around a stable equilibrium, its damping must have had time to show: so many times what the test
 * for a cycle overlooks, and so many e-folds before a run is called irregular. */
#define DAMPING_MARGIN 5
#define IRREGULAR_DAMPING 1

/* An irregular run has the same range from epoch to epoch, to within this factor. */
#define SAME_SPREAD 1.5

int rf_oscillation_longest_window(const RfModel *model) {
  return MAX(LONGEST_WINDOW, model->forced ? FORCED_WINDOW / model->n_states : 0);
}

/* The last third of the run, as far as it is kept. */
RfWindow rf_oscillation_window(const RfWatcher *self, const RfTrajectory *trajectory) {
  gint64 length = MIN(trajectory->n_steps / 3 + 1, rf_oscillation_longest_window(self->model));
  return (RfWindow){trajectory,
                    (guint)MAX(0, (gint64)trajectory->segments->len - length),
                    &self->epochs,
                    self->tolerance,
                    self->options->watched,
                    self->outlook.beta};
}

static RfInterval times_of(const RfWindow *window) {
  return (RfInterval){rf_trajectory_segment(window->trajectory, window->first)->start,
                      window->trajectory->end};
}

gboolean rf_oscillation_is_early(const RfWatcher *self, const RfTrajectory *trajectory) {
  RfWindow window = rf_oscillation_window(self, trajectory);
  return times_of(&window).low < rf_outlook_onset(&self->outlook);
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
      rf_turns_measure(window, times.low, times.high, &self->fate);
      self->fate.kind = RF_FATE_IRREGULAR;
      self->fate.extinct = rf_cloud_extinct(cloud);
      self->fate.joined = TRUE;
      return TRUE;
    }
  }
  return FALSE;
}

/* A forcing that cannot be read ahead is believed to repeat only at the end of the run. */
gboolean rf_oscillation_is_cycle(RfWatcher *self, const RfTrajectory *trajectory, gboolean ended) {
  RfWindow window = rf_oscillation_window(self, trajectory);
  RfInterval times = times_of(&window);
  if (trajectory->end < 3 * self->outlook.longest_delay ||
      rf_oscillation_is_early(self, trajectory))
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

gboolean rf_oscillation_is_torus(RfWatcher *self, const RfTrajectory *trajectory, gboolean ended) {
  RfWindow window = rf_oscillation_window(self, trajectory);
  gboolean late =
      ended || (self->options->examiner && trajectory->n_steps >= self->options->examined_from);
  if (self->fate.forcing == 0 || self->outlook.last_change.autonomous ||
      rf_oscillation_is_early(self, trajectory) ||
      !rf_strobe_is_quasiperiodic(&window, self->outlook.forcing, late, ended))
    return FALSE;
  rf_turns_measure(&window, times_of(&window).low, trajectory->end, &self->fate);
  self->fate.kind = RF_FATE_IRREGULAR;
  self->fate.quasiperiodic = TRUE;
  return TRUE;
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

static void look_for_irregularity(RfWatcher *self, const RfWindow *window, RfFate *fate) {
  const RfTrajectory *trajectory = window->trajectory;
  RfFate irregular = *fate;
  irregular.kind = RF_FATE_IRREGULAR;
  if (rf_oscillation_is_early(self, trajectory) || !is_stationary(self, trajectory, &irregular) ||
      !rf_recurrence_is_irregular(window) || !can_die_out(self, &irregular, trajectory->end) ||
      surrounds_damping(self, &irregular, IRREGULAR_DAMPING / trajectory->end))
    return;
  if (rf_face_lacks(irregular.extinct, window->watched))
    irregular.n_peaks = irregular.n_troughs = 0;
  *fate = irregular;
}

RfFate rf_oscillation_so_far(RfWatcher *self, const RfTrajectory *trajectory) {
  RfWindow window = rf_oscillation_window(self, trajectory);
  RfFate fate = self->fate;
  rf_turns_measure(&window, MAX(times_of(&window).low, trajectory->end * 2 / 3), trajectory->end,
                   &fate);
  look_for_irregularity(self, &window, &fate);
  return fate;
}

gboolean rf_fate_same_cycle(const RfFate *a, const RfFate *b, int n_states) {
  double precision = KNOWN_PRECISION + DOUBTFUL_DRIFT * (a->drift + b->drift);
  gboolean same = a->extinct == b->extinct && a->forcings == b->forcings &&
                  fabs(a->period - b->period) <= precision * b->period;
  for (int i = 0; i < n_states; i++)
    same &= fabs(a->low[i] - b->low[i]) + fabs(a->high[i] - b->high[i]) <=
            2 * precision * (b->high[i] - b->low[i]) + RF_CAPTURE * fabs(b->high[i]);
  return same;
}
