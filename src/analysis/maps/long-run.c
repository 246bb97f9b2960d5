/* The run is looked at whenever its length has doubled. It has settled if its latest generations
 * repeat to within rounding, leaving aside variables that fade to 0. It is irregular if it is long,
 * does not repeat, and has kept its range: over the blocks of its second half, neither the highest
 * nor the lowest value of any variable drifts. Each variable is measured by its own size. One that
 * is too small for a number, but rising, is in a trough: nothing is decided until it is back. */
#include "analysis/maps/long-run.h"

#include "analysis/fate/last-change.h"
#include "analysis/maps/extremes.h"
#include "base/vector.h"
#include "solve/iterator.h"

#include <float.h>
#include <math.h>

/* In generations, but for the first. */
enum {
  BLOCKS = 8,
  FIRST_LOOK = 64,
  LONGEST_WINDOW = 4096,    /* that is searched for a period of up to half its length */
  BEFORE_IRREGULAR = 32768, /* and before a model that uses the time is believed to repeat */
  HORIZON = 262144,
  LONGEST_RUN = 50000000,
  BETWEEN_CANCELS = 4096,
  WIDE_COST = 5, /* what one in a trough costs besides */
  SPURT = 4,     /* times its present pace, which is the most that a climb is expected to reach */
};

/* Shares of a variable's size. Generations a period apart agree to the first; the second is for a
 * model that uses the time, whose sines lose digits as that grows. A divisor of the period that
 * fits to the third is the true period, which rounding or a slow approach has multiplied. */
#define REPEATS 1e-11
#define REPEATS_IF_FORCED 1e-9
#define DIVIDES 1e-6
/* Shares of a variable's peak: below the first, one that still falls is fading to 0; the second is
 * the noise of one that may be negative and has come to 0. */
#define FADED 1e-12
#define NOISE 1e-15
/* A rest is a listed fixed point if it is this near, relatively. */
#define LISTED 1e-5
/* The generation up to which the equations are read for a lasting change. */
#define FAR 1e15

typedef struct {
  RfIterator *iterator;
  const RfModel *model;
  const RfFateOptions *options;
  int n, room;
  double *recent;              /* [time % room][state] */
  double peaks[RF_MAX_STATES]; /* of the absolute values */
  double low[BLOCKS][RF_MAX_STATES], high[BLOCKS][RF_MAX_STATES];
  int window;  /* how many of the recent generations count */
  int witness; /* the lag at which the last period that was tried failed */
  RfFace fading;
  double sizes[RF_MAX_STATES];  /* within the window */
  gint64 horizon, looked;       /* the latter is the time of the last look */
  double levels[RF_MAX_STATES]; /* then, as powers of two */
  double onset;                 /* of the last such change */
  const double *values;
  gint64 probed; /* the generations for which an outbreak has been tried out */
} Run;

/* What is too small for a full number is 0, as it may never fall further. */
static double ago(const Run *self, int lag, int state) {
  double value = self->recent[(self->iterator->time - lag) % self->room * self->n + state];
  return fabs(value) < DBL_MIN || rf_face_lacks(self->fading, state) ? 0 : value;
}

static void keep(Run *self, int block) {
  const double *state = rf_iterator_state(self->iterator, 0);
  double *row = &self->recent[self->iterator->time % self->room * self->n];
  for (int i = 0; i < self->n; i++) {
    row[i] = state[i];
    self->low[block][i] = MIN(self->low[block][i], state[i]);
    self->high[block][i] = MAX(self->high[block][i], state[i]);
    self->peaks[i] = MAX(self->peaks[i], fabs(state[i]));
  }
}

/* In blocks. FALSE if the run stops or is cancelled. */
static gboolean advance(Run *self, gint64 until) {
  RfIterator *iterator = self->iterator;
  gint64 from = iterator->time;
  for (int block = 0; block < BLOCKS; block++) {
    for (int i = 0; i < self->n; i++) {
      self->low[block][i] = INFINITY;
      self->high[block][i] = -INFINITY;
    }
    for (gint64 end = from + (until - from) * (block + 1) / BLOCKS; iterator->time < end;) {
      if (iterator->time % BETWEEN_CANCELS == 0 &&
          g_cancellable_is_cancelled(self->options->cancellable))
        iterator->stop = RF_STOP_ASKED;
      if (iterator->stop != RF_STOP_FINISHED || !rf_iterator_step(iterator))
        return FALSE;
      keep(self, block);
    }
  }
  self->window = (int)MIN(until - from + 1, self->room);
  return TRUE;
}

static double size_in(const Run *self, int block, int state) {
  return MAX(fabs(self->low[block][state]), fabs(self->high[block][state]));
}

static double noise_of(const Run *self, int state) {
  return rf_model_is_population(self->model, state) ? 0 : NOISE * self->peaks[state];
}

static gboolean is_falling(const Run *self, int state) {
  double last = INFINITY;
  for (int block = 0; block < BLOCKS; block++) {
    double size = size_in(self, block, state);
    if (size >= last && size >= DBL_MIN)
      return FALSE;
    last = size;
  }
  return last <= FADED * self->peaks[state];
}

/* A variable that falls towards a small inflow is not fading. */
static void find_fading(Run *self) {
  RfEvaluator *next = self->iterator->next;
  double after[RF_MAX_STATES];
  self->fading = 0;
  for (int i = 0; i < self->n; i++)
    self->fading |= (RfFace)(is_falling(self, i) && !rf_iterator_climbs(self->iterator, i)) << i;
  for (RfFace before = 0; self->fading != before;) {
    before = self->fading;
    rf_iterator_load(self->iterator, next);
    for (int k = 0; k < self->model->n_slots * self->n; k++)
      if (rf_face_lacks(before, k % self->n))
        next->inputs[rf_model_input(self->model, 0, k)] = 0;
    rf_evaluator_run(next, after);
    for (int i = 0; i < self->n; i++)
      if (fabs(after[i]) > 0)
        self->fading &= ~((RfFace)1 << i);
  }
}

static gboolean differs(const Run *self, int lag, int period, double share) {
  for (int i = 0; i < self->n; i++)
    if (fabs(ago(self, lag, i) - ago(self, lag + period, i)) >
        share * self->sizes[i] + noise_of(self, i))
      return TRUE;
  return FALSE;
}

/* After a long trough, the generation that told against one period mostly tells against the next.
 */
static gboolean repeats(Run *self, int period, double share) {
  if (self->witness >= period && self->witness < self->window &&
      differs(self, self->witness - period, period, share))
    return FALSE;
  for (int lag = 0; lag + period < self->window; lag++) {
    if (differs(self, lag, period, share)) {
      self->witness = lag + period;
      return FALSE;
    }
  }
  return TRUE;
}

/* 0 if there is none. The generations compared must also span the longest lag. */
static int find_period(Run *self) {
  for (int i = 0; i < self->n; i++) {
    self->sizes[i] = 0;
    for (int lag = 0; lag < self->window; lag++)
      self->sizes[i] = MAX(self->sizes[i], fabs(ago(self, lag, i)));
  }
  for (int period = 1; period + MAX(period, self->iterator->depth) <= self->window; period++) {
    if (!repeats(self, period, self->model->forced ? REPEATS_IF_FORCED : REPEATS))
      continue;
    int least = 1;
    while (period % least != 0 || !repeats(self, least, DIVIDES))
      least++;
    return least;
  }
  return 0;
}

static gboolean drifts(const double (*ends)[RF_MAX_STATES], int state) {
  int rises = 0, falls = 0;
  for (int block = 1; block < BLOCKS; block++) {
    rises += ends[block][state] > ends[block - 1][state];
    falls += ends[block][state] < ends[block - 1][state];
  }
  return MAX(rises, falls) == BLOCKS - 1;
}

/* Nothing is known of the range of a variable that has spent a whole block in a trough. */
static gboolean keeps_its_range(const Run *self) {
  for (int i = 0; i < self->n; i++) {
    gboolean keeps = !drifts(self->low, i) && !drifts(self->high, i);
    for (int block = 0; block < BLOCKS; block++)
      keeps &= size_in(self, block, i) >= DBL_MIN;
    if (!keeps && !rf_face_lacks(self->fading, i))
      return FALSE;
  }
  return TRUE;
}

/* Over the last `count` generations, which are a whole cycle if `closed`. */
static void measure(const Run *self, int count, gboolean closed, RfFate *fate) {
  for (int i = 0; i < self->n; i++) {
    fate->low[i] = fate->high[i] = ago(self, 0, i);
    for (int lag = 1; lag < count; lag++) {
      fate->low[i] = MIN(fate->low[i], ago(self, lag, i));
      fate->high[i] = MAX(fate->high[i], ago(self, lag, i));
    }
    if (fate->high[i] == 0 && rf_model_is_population(self->model, i))
      fate->extinct |= (RfFace)1 << i;
  }
  int watched = MAX(self->options->watched, 0);
  for (int lag = count - 1 - !closed; lag >= !closed; lag--) {
    double value = ago(self, lag, watched), before = ago(self, (lag + 1) % count, watched),
           after = ago(self, (lag + count - 1) % count, watched);
    if (value > before && value >= after && fate->n_peaks < RF_MOST_TURNS)
      fate->peaks[fate->n_peaks++] = value;
    if (value < before && value <= after && fate->n_troughs < RF_MOST_TURNS)
      fate->troughs[fate->n_troughs++] = value;
  }
}

static void name_the_rest(const Run *self, const RfAnalysis *analysis, RfFate *fate) {
  double least = 1;
  for (int k = 0; k < analysis->n_points && !self->options->other_level; k++) {
    const RfEquilibrium *listed = &analysis->points[k].equilibrium;
    double distance = 0;
    for (int i = 0; i < self->n; i++)
      distance = MAX(distance, fabs(fate->low[i] - listed->state[i]) /
                                   (LISTED * fabs(listed->state[i]) + listed->uncertainty[i] +
                                    NOISE * self->peaks[i] + DBL_MIN));
    if (distance <= least) {
      least = distance;
      fate->equilibrium = k;
    }
  }
  if (fate->equilibrium < 0)
    return;
  rf_vector_copy(self->n, fate->low, analysis->points[fate->equilibrium].equilibrium.state);
  rf_vector_copy(self->n, fate->high, fate->low);
}

/* A variable that is rising out of a trough, in which it has spent a whole block; or −1. */
static int find_submerged(const Run *self) {
  for (int i = 0; i < self->n; i++)
    if (rf_iterator_climbs(self->iterator, i) && size_in(self, BLOCKS - 1, i) < DBL_MIN)
      return i;
  return -1;
}

/* Whether a variable has been in a trough since the last look, and will be at the horizon. */
static gboolean is_out_of_reach(Run *self) {
  gint64 time = self->iterator->time;
  int submerged = find_submerged(self);
  gboolean hopeless = FALSE;
  for (int i = 0; i < self->n; i++) {
    double level = rf_iterator_wide(self->iterator, 0, i).exponent;
    double pace = (level - self->levels[i]) / (double)(time - self->looked);
    hopeless |= i == submerged && self->levels[i] < DBL_MIN_EXP && pace > 0 &&
                level + SPURT * pace * (double)(self->horizon - time) < DBL_MIN_EXP;
    self->levels[i] = level;
  }
  self->looked = time;
  return hopeless;
}

/* A variable that is rising towards an outbreak without bound; or −1. One is tried out at most. */
static int find_outbreak(Run *self) {
  for (int i = 0; i < self->n && !self->probed; i++)
    if (rf_rises_alone(self->iterator, i))
      return rf_breaks_out(self->iterator, self->values, i, self->peaks[i], self->horizon,
                           &self->probed)
                 ? i
                 : -1;
  return -1;
}

/* Whether a variable is too small within the window to show there, and yet growing. */
static gboolean is_hidden(const Run *self) {
  for (int i = 0; i < self->n; i++) {
    gboolean doubles = size_in(self, BLOCKS - 1, i) > 2 * size_in(self, BLOCKS - 2, i) &&
                       size_in(self, BLOCKS - 2, i) >= 2 * size_in(self, BLOCKS - 3, i);
    if (self->sizes[i] <= noise_of(self, i) && (doubles || rf_iterator_climbs(self->iterator, i)))
      return TRUE;
  }
  return FALSE;
}

/* Returns whether the fate is decided. */
static gboolean look(Run *self, const RfAnalysis *analysis, gboolean last, RfFate *fate) {
  const RfFateOptions *options = self->options;
  gint64 time = self->iterator->time;
  gboolean is_long = time >= (options->budget > 0 && options->until == 0
                                  ? MIN(BEFORE_IRREGULAR, options->budget / 4)
                                  : BEFORE_IRREGULAR);
  int outbreak = find_outbreak(self);
  if (outbreak >= 0) {
    self->iterator->stop = RF_STOP_WIDENING;
    self->iterator->stop_state = outbreak;
    return TRUE;
  }
  last |= !self->model->forced && is_out_of_reach(self);
  gboolean early = (double)time < 2 * self->onset;
  if (!last && (self->model->forced ? !is_long || early : time < options->least_steps))
    return FALSE;
  find_fading(self);
  int period = find_period(self);
  if (period > 0 && !early && !is_hidden(self)) {
    fate->kind = period == 1 ? RF_FATE_REST : RF_FATE_CYCLE;
    fate->period = period == 1 ? 0 : period;
    measure(self, period, TRUE, fate);
    fate->fewest_peaks = period > 1 ? period : 0; /* each generation counts */
    if (period == 1)
      name_the_rest(self, analysis, fate);
    return TRUE;
  }
  int submerged = find_submerged(self);
  gboolean irregular = (options->until > 0 ? last && time >= LONGEST_WINDOW / BLOCKS : is_long) &&
                       !early && keeps_its_range(self);
  if (!irregular && !last)
    return FALSE;
  fate->kind = irregular ? RF_FATE_IRREGULAR : RF_FATE_UNSETTLED;
  measure(self, self->window, FALSE, fate);
  /* A host that is on its way back may yet bring back its parasitoid. */
  gboolean recovers = submerged >= 0;
  for (int i = 0; i < self->n && !irregular; i++)
    recovers |= size_in(self, BLOCKS - 1, i) > 2 * size_in(self, BLOCKS - 2, i);
  for (int i = 0; i < self->n; i++)
    if (rf_iterator_is_faint(self->iterator, 0, i) &&
        (recovers || rf_iterator_climbs(self->iterator, i)))
      fate->extinct &= ~((RfFace)1 << i);
  if (submerged >= 0) {
    fate->stop = RF_STOP_IN_TROUGH;
    fate->stop_state = submerged;
  }
  for (int i = 0; i < self->n && irregular; i++) {
    for (int block = 0; block < BLOCKS && !rf_face_lacks(self->fading, i); block++) {
      fate->low[i] = MIN(fate->low[i], self->low[block][i]);
      fate->high[i] = MAX(fate->high[i], self->high[block][i]);
    }
  }
  return TRUE;
}

RfFate rf_long_run_follow(const RfModel *model, const double *values, const RfAnalysis *analysis,
                          const double *start, const RfFateOptions *options) {
  g_autoptr(RfIterator) iterator = rf_iterator_new(model, values, start);
  int n = model->n_states;
  g_autofree double *recent = g_new(double, LONGEST_WINDOW *n);
  Run self = {iterator, model, options, n, LONGEST_WINDOW, recent, .values = values};
  RfFate fate = {.equilibrium = -1};
  gint64 horizon = options->until > 0    ? (gint64)MIN(options->until, LONGEST_RUN)
                   : options->budget > 0 ? MIN(options->budget, HORIZON)
                                         : HORIZON;
  self.horizon = horizon;
  self.onset = rf_last_change_find(model, values, start, FAR).time;
  /* The lengths are halves of the horizon, so that the last stretch is as long as all before it. */
  int halvings = 1;
  while (horizon >> halvings >= FIRST_LOOK)
    halvings++;
  keep(&self, 0);
  gboolean going = advance(&self, horizon >> halvings);
  while (going && halvings-- > 0)
    going = advance(&self, horizon >> halvings) && !look(&self, analysis, halvings == 0, &fate);
  if (fate.kind == RF_FATE_REST &&
      (fate.equilibrium < 0 || analysis->points[fate.equilibrium].stability.verdict != RF_STABLE) &&
      rf_landing_by_rounding(model, values, start, iterator->time) > 0)
    fate = (RfFate){RF_FATE_UNSETTLED, .equilibrium = -1};
  fate.time = (double)iterator->time;
  /* For two variables, a generation costs about one step. */
  fate.work = (iterator->time + self.probed + WIDE_COST * iterator->wide_steps) * n / 2;
  if (iterator->stop != RF_STOP_FINISHED) {
    fate.stop = iterator->stop;
    fate.stop_state = iterator->stop_state;
    fate.kind = fate.stop == RF_STOP_ASKED ? RF_FATE_UNSETTLED : RF_FATE_FAILED;
    rf_vector_copy(n, fate.low, rf_iterator_state(iterator, 0));
    rf_vector_copy(n, fate.high, fate.low);
  }
  return fate;
}
