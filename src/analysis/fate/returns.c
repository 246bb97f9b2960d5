/* The long run says how long the transient lasts. A second run then goes on beyond it, and each of
 * its steps is searched as it is taken, by bisection on the step's own polynomial, so the points
 * are as accurate as the run. A jump across a plane is no pass through it, but a peak can lie at
 * one.
 *
 * An automatic plane lies at the mean of a variable, or where it can, halfway between its highest
 * trough and its lowest peak, so that every oscillation passes it once. */
#include "analysis/fate/returns.h"

#include "analysis/fate/epochs.h"
#include "base/number.h"
#include "model/forcing.h"
#include "solve/polynomial.h"

enum { MOST_ROWS = 2000, BUDGET = 600000, KEPT_STEPS = 10000, HALVINGS = 52 };
enum { PIECES = 4 }; /* of a step, in each of which one turn and one pass are looked for */

/* In durations of the long run: when the points begin, if that settled and if it did not. */
#define AFTER_SETTLING 1.5
#define AFTER_TRANSIENT 0.2
#define HORIZON 50
/* A peak must stand above its troughs by so many tolerances of its size. */
#define PROMINENCE 100
/* A cycle's returns are taken for this share beyond its period, to be sure of the closing one. */
#define OVERLAP 1e-3
/* A sample waits until the run is this share beyond its time, and so beyond a jump there. */
#define BEYOND 1e-12

typedef struct {
  double time, value;
} Turn;

/* Follows one variable, and tells its peaks and troughs from the solver's error. */
typedef struct {
  int direction; /* +1 while it rises, −1 while it falls, and 0 at first */
  Turn best;     /* since the last turn */
  gboolean begun;
} Follower;

typedef struct {
  RfReturns *returns;
  RfForcing forcing;
  double tolerance, from;
  double next_sample; /* counted in periods */
  gboolean begun, complete;
  Follower follower;
  double best_row[1 + RF_MAX_STATES];
} Search;

/* Returns +1 if the value confirms a peak, −1 a trough, and else 0; the turn is then in `turn`. */
static int follow(Follower *self, Turn now, double tolerance, Turn *turn) {
  double change = now.value - self->best.value;
  gboolean clear = fabs(change) > PROMINENCE * tolerance * fabs(self->best.value);
  int confirmed = 0;
  if (self->begun && clear && change * self->direction <= 0) {
    confirmed = self->direction;
    *turn = self->best;
    self->direction = change > 0 ? 1 : -1;
  }
  if (!self->begun || change * self->direction > 0)
    self->best = now;
  self->begun = TRUE;
  return confirmed;
}

static double slope_at(const RfTrajectory *trajectory, const RfSegment *segment, int state,
                       double fraction) {
  return rf_polynomial_slope(&segment->coefficients[state * trajectory->n_coefficients],
                             trajectory->n_coefficients, fraction);
}

typedef double (*Curve)(const RfTrajectory *trajectory, const RfSegment *segment, int state,
                        double fraction);

static double bisect(Curve curve, const RfTrajectory *trajectory, const RfSegment *segment,
                     int state, double level, RfInterval within) {
  gboolean below = curve(trajectory, segment, state, within.low) < level;
  for (int i = 0; i < HALVINGS; i++) {
    double middle = (within.low + within.high) / 2;
    *((curve(trajectory, segment, state, middle) < level) == below ? &within.low : &within.high) =
        middle;
  }
  return within.high;
}

/* The step's ends and the turns between them, as fractions. Returns how many there are. */
static int list_turns(const RfTrajectory *trajectory, const RfSegment *segment, int state,
                      double *fractions) {
  int count = 0;
  fractions[count++] = 0;
  for (int k = 0; k < PIECES; k++) {
    RfInterval piece = {(double)k / PIECES, (k + 1.0) / PIECES};
    if ((slope_at(trajectory, segment, state, piece.low) < 0) !=
        (slope_at(trajectory, segment, state, piece.high) < 0))
      fractions[count++] = bisect(slope_at, trajectory, segment, state, 0, piece);
  }
  fractions[count++] = 1;
  return count;
}

/* A level for the variable, and the share of its oscillations that pass it. */
static double choose_level(const Search *self, const RfTrajectory *trajectory, int state,
                           double *share) {
  g_autoptr(GArray) turns = g_array_new(FALSE, FALSE, sizeof(double));
  Follower follower = {0};
  RfInterval gap = {-INFINITY, INFINITY};
  double sum = 0, span = 0, fractions[PIECES + 2];
  for (guint k = trajectory->segments->len / 2; k < trajectory->segments->len; k++) {
    const RfSegment *segment = rf_trajectory_segment(trajectory, k);
    sum += segment->length * rf_trajectory_value(trajectory, segment, state, 0.5);
    span += segment->length;
    for (int i = 0, count = list_turns(trajectory, segment, state, fractions); i < count; i++) {
      Turn turn = {0};
      int kind = follow(&follower,
                        (Turn){0, rf_trajectory_value(trajectory, segment, state, fractions[i])},
                        self->tolerance, &turn);
      g_array_append_vals(turns, &turn.value, kind != 0);
      gap = (RfInterval){kind < 0 ? MAX(gap.low, turn.value) : gap.low,
                         kind > 0 ? MIN(gap.high, turn.value) : gap.high};
    }
  }
  double level = turns->len >= 2 && gap.low < gap.high ? (gap.low + gap.high) / 2 : sum / span;
  int passes = 0;
  for (guint i = 1; i < turns->len; i++)
    passes +=
        (g_array_index(turns, double, i - 1) < level) != (g_array_index(turns, double, i) < level);
  *share = passes / fmax(1, turns->len - 1.0);
  /* A round level can be quoted, and typed again. */
  double unit =
      pow(10, floor(log10(self->returns->fate.high[state] - self->returns->fate.low[state])) - 2);
  return isnormal(unit) ? rf_number_round(level, unit) : level;
}

static void choose_plane(const Search *self, const RfTrajectory *trajectory) {
  RfSection *section = &self->returns->section;
  int given = section->state;
  double best = 0;
  for (int i = 0; i < trajectory->model->n_states; i++) {
    if (given >= 0 ? i != given : rf_face_lacks(self->returns->fate.extinct, i))
      continue;
    double share = 0, level = choose_level(self, trajectory, i, &share);
    double merit = share + (share > 0 && !rf_has_bit(section->spared, i));
    if (merit > best || given >= 0) {
      best = merit;
      section->state = i;
      section->level = level;
    }
  }
}

static void fill_row(const RfTrajectory *trajectory, const RfSegment *segment, double fraction,
                     double *row) {
  row[0] = segment->start + fraction * segment->length;
  for (int i = 0; i < trajectory->model->n_states; i++)
    row[1 + i] = rf_trajectory_value(trajectory, segment, i, fraction);
}

static void add_row(Search *self, const RfTrajectory *trajectory, const double *time_and_state) {
  RfReturns *returns = self->returns;
  const RfFate *fate = &returns->fate;
  gboolean closes = fate->kind == RF_FATE_CYCLE &&
                    (fate->forcings > 0 || returns->section.kind != RF_RETURNS_STROBE);
  int count = rf_returns_count(returns), n = trajectory->model->n_states;
  self->complete |= count >= MOST_ROWS || (closes && count > 0 &&
                                           time_and_state[0] - rf_returns_row(returns, 0)[0] >
                                               (1 + OVERLAP) * fate->period);
  if (self->complete)
    return;
  g_array_append_vals(returns->rows, time_and_state, 1 + n);
  for (int k = 1; k < returns->width - n; k++) {
    double past[RF_MAX_STATES];
    rf_trajectory_state(trajectory, time_and_state[0] - returns->delay / k, past);
    g_array_append_val(returns->rows, past[returns->section.state]);
  }
}

static void search_step(Search *self, const RfTrajectory *trajectory) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
  RfSection section = self->returns->section;
  double fractions[PIECES + 2], row[1 + RF_MAX_STATES], before = NAN;
  for (int i = 0, count = list_turns(trajectory, segment, section.state, fractions); i < count;
       i++) {
    Turn turn, now = {segment->start + fractions[i] * segment->length,
                      rf_trajectory_value(trajectory, segment, section.state, fractions[i])};
    if (section.kind == RF_RETURNS_PEAKS) {
      if (follow(&self->follower, now, self->tolerance, &turn) > 0)
        add_row(self, trajectory, self->best_row);
      if (self->follower.direction > 0 && self->follower.best.time == now.time &&
          self->follower.best.value == now.value)
        fill_row(trajectory, segment, fractions[i], self->best_row);
    } else if (section.falling ? before >= section.level && now.value < section.level
                               : before < section.level && now.value >= section.level) {
      fill_row(trajectory, segment,
               bisect(rf_trajectory_value, trajectory, segment, section.state, section.level,
                      (RfInterval){fractions[i - 1], fractions[i]}),
               row);
      row[1 + section.state] = section.level;
      add_row(self, trajectory, row);
    }
    before = now.value;
  }
}

static void take_samples(Search *self, const RfTrajectory *trajectory) {
  while (!self->complete) {
    double row[1 + RF_MAX_STATES] = {self->forcing.phase +
                                     self->next_sample * self->forcing.period};
    if (!(row[0] * (1 + BEYOND) < trajectory->end))
      return;
    rf_trajectory_state(trajectory, row[0], row + 1);
    add_row(self, trajectory, row);
    self->next_sample++;
  }
}

static gboolean observe(const RfTrajectory *trajectory, gpointer data) {
  Search *self = data;
  RfSection *section = &self->returns->section;
  if (trajectory->end < self->from)
    return TRUE;
  if (section->kind == RF_RETURNS_STROBE) {
    take_samples(self, trajectory);
    return !self->complete;
  }
  if (!self->begun && section->kind == RF_RETURNS_PLANE && isnan(section->level))
    choose_plane(self, trajectory);
  self->begun = TRUE;
  if (section->state >= 0)
    search_step(self, trajectory);
  return section->state >= 0 && !self->complete;
}

void rf_returns_init(RfReturns *self, const RfModel *model, const double *values,
                     const double *start, RfSection section, const RfFateOptions *options) {
  double delays[RF_MAX_DELAYS];
  *self = (RfReturns){section, .rows = g_array_new(FALSE, FALSE, sizeof(double))};
  rf_program_run(model->delays, values, delays);
  for (int k = 0; k < model->n_delays; k++)
    self->delay = MAX(self->delay, delays[k]);
  self->width = 1 + model->n_states +
                (section.kind == RF_RETURNS_PLANE && self->delay > 0 ? RF_RETURN_LAGS : 0);
  g_autoptr(RfAnalysis) analysis = rf_analysis_new(model, values, start, RF_ANALYSE_VERDICTS, NULL);
  const RfFate *fate = &self->fate;
  self->fate = rf_fate_follow(model, values, analysis, start, options);
  if (fate->kind == RF_FATE_REST || fate->kind == RF_FATE_FAILED ||
      g_cancellable_is_cancelled(options->cancellable) ||
      (section.kind != RF_RETURNS_STROBE && section.state >= 0 &&
       rf_face_lacks(fate->extinct, section.state)))
    return;
  gboolean settled = fate->kind == RF_FATE_CYCLE || fate->quasiperiodic;
  Search search = {self, rf_forcing_of(model, values), options->tolerance,
                   MAX(self->delay, fate->time * (settled ? AFTER_SETTLING : AFTER_TRANSIENT))};
  search.next_sample = ceil((search.from - search.forcing.phase) / search.forcing.period);
  /* A cycle that has not returned within a few periods never will. */
  double until = fate->kind == RF_FATE_CYCLE && section.kind != RF_RETURNS_STROBE
                     ? search.from + 4 * fate->period
                     : MAX(HORIZON * fate->time, search.from + (MOST_ROWS + 2) * fate->forcing);
  g_autoptr(RfTrajectory) run =
      rf_solve(model, values, start,
               &(RfSolveOptions){until, options->tolerance, BUDGET, KEPT_STEPS, observe, &search,
                                 options->cancellable});
  if (run->stop != RF_STOP_FINISHED && run->stop != RF_STOP_ASKED && run->stop != RF_STOP_BUDGET) {
    self->fate = (RfFate){RF_FATE_FAILED, .time = run->end, .stop = run->stop,
                          .stop_state = run->stop_state};
    g_array_set_size(self->rows, 0);
  }
}

void rf_returns_clear(RfReturns *self) {
  g_array_unref(self->rows);
}
