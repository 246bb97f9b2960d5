/* A section is where one variable rises through the middle of its range. The run is a cycle if its
 * passes through the section repeat in a pattern, but for rare populations that fall by the same
 * factor in each repeat: those die out. Each variable is measured by its own range and its own
 * peak, and one that has sunk into rounding noise is neither a section nor compared. */
#include "analysis/fate/recurrence.h"

#include "analysis/fate/limit-cycle.h"
#include "analysis/fate/passes.h"
#include "analysis/fate/sawtooth.h"

enum { LONGEST_PATTERN = 32, LONGEST_BURST = 1000 /* jumps */, MOST_REFERENCES = 4 };
enum { FEWEST_IRREGULAR = 24, MOST_IRREGULAR = 48 }; /* passes, of which half may be a pattern */

/* A forced oscillation needs only stand so many times above the tolerance to be told from rest, as
 * it cannot be a slow decay. */
#define LEAST_FORCED_SWING 2000
#define PASS_ERROR 20 /* tolerances, by which the solver alone can make two passes differ */

/* A dying population's logarithm falls by at least the first in each repeat, and by the same amount
 * each time to within the second, a share of the fall. */
#define LEAST_FALL 1e-3
#define SAME_FALL 0.01

#define LOOSE_TIMING 10  /* a forced period may vary by so many times the precision */
#define NEARLY 0.01      /* of the swing: passes that come this close may yet repeat */
#define NEAR_MISS 100    /* and so may those within so many times what is allowed */
#define STEADY_MISS 0.01 /* of itself: a miss that changes less over the window is not closing */
#define CLEAR_MISS 20 /* times what is allowed: by less, the choice of steps can double a cycle */
#define SAME_SIZE 0.2 /* by less, an irregular swing differs between the window's halves */

static inline double first_coordinate(const RfPasses *self, guint segment, int state) {
  return rf_segment_first(self->trajectory, rf_trajectory_segment(self->trajectory, segment), state,
                          rf_has_bit(self->logarithmic, state));
}

static double coordinate(const RfPasses *self, guint index, int state, double fraction) {
  const RfSegment *segment = rf_trajectory_segment(self->trajectory, index);
  if (!rf_has_bit(self->logarithmic, state))
    return rf_trajectory_value(self->trajectory, segment, state, fraction);
  double logarithm = rf_trajectory_logarithm(self->trajectory, segment, state, fraction);
  return isinf(logarithm) ? log(DBL_TRUE_MIN) : logarithm;
}

static inline void include(RfInterval *range, double value) {
  *range = (RfInterval){MIN(range->low, value), MAX(range->high, value)};
}

/* Of all variables at once, since the steps of a window are too many for the processor's cache. */
static void find_ranges(const RfPasses *self, guint first, guint end, RfInterval *restrict ranges) {
  const RfTrajectory *trajectory = self->trajectory;
  guint jump = rf_first_jump_into(trajectory, first);
  for (int i = 0; i < self->n; i++)
    ranges[i] = (RfInterval){INFINITY, -INFINITY};
  for (guint k = first; k < end; k++) {
    for (int i = 0; i < self->n; i++)
      include(&ranges[i], first_coordinate(self, k, i));
    /* The value before a jump begins no segment. */
    if (rf_jumps_into_next(trajectory, k + 1, &jump))
      for (int i = 0; i < self->n; i++)
        include(&ranges[i], coordinate(self, k, i, 1));
  }
}

/* What the solver's error in the coordinate is relative to. */
static double unit_of(const RfPasses *self, int state) {
  double size = rf_interval_magnitude(self->ranges[state]);
  return rf_has_bit(self->logarithmic, state) ? MAX(1, size / 100) : size;
}

/* Where in the segment the variable's coordinate passes the level. */
static double find_pass(const RfPasses *self, guint segment, int state, double level) {
  gboolean own = rf_has_bit(rf_trajectory_segment(self->trajectory, segment)->logarithmic, state);
  if (own != rf_has_bit(self->logarithmic, state))
    level = own ? log(level) : exp(level);
  return rf_polynomial_pass(rf_step_polynomial(self->trajectory, segment, state),
                            self->trajectory->n_coefficients, level);
}

double rf_passes_error(const RfPasses *self, int state) {
  return PASS_ERROR * self->window->tolerance * unit_of(self, state);
}

double rf_passes_least_swing(const RfWindow *window) {
  return window->trajectory->model->forced
             ? MIN(RF_LEAST_SWING, LEAST_FORCED_SWING * window->tolerance)
             : RF_LEAST_SWING;
}

void rf_passes_add(RfPasses *self, guint segment, double fraction) {
  const RfSegment *step = rf_trajectory_segment(self->trajectory, segment);
  double row[RF_MAX_STATES + 1];
  for (int i = 0; i < self->n; i++)
    row[i] = coordinate(self, segment, i, fraction);
  row[self->n] = step->start + fraction * step->length;
  g_array_append_vals(self->rows, row, self->n + 1);
}

/* The upward passes of one variable through the middle of its range. */
static void collect(RfPasses *self, int reference) {
  const RfTrajectory *trajectory = self->trajectory;
  double level = (self->ranges[reference].low + self->ranges[reference].high) / 2, peak = NAN;
  double least = rf_passes_least_swing(self->window);
  g_array_set_size(self->rows, 0);
  if (rf_has_bit(self->noise, reference) ||
      !(rf_interval_width(self->ranges[reference]) > least * unit_of(self, reference)))
    return;
  double next = first_coordinate(self, self->window->first, reference);
  guint jump = rf_first_jump_into(trajectory, self->window->first);
  for (guint k = self->window->first; k + 1 < trajectory->segments->len; k++) {
    gboolean jumps = rf_jumps_into_next(trajectory, k + 1, &jump);
    double now = next;
    next = first_coordinate(self, k + 1, reference);
    if (now < level && next >= level && !jumps) {
      if (!isnan(peak)) {
        rf_passes_add(self, k, find_pass(self, k, reference, level));
        g_array_index(self->rows, double, self->rows->len - (self->n + 1) + reference) = peak;
      }
      peak = level;
    }
    if (!isnan(peak) && rf_turn_in(trajectory, k, reference, jumps) > 0)
      peak = fmax(peak, coordinate(self, k, reference, rf_turn_find(trajectory, k, reference)));
  }
}

/* The states just after the jumps, if those go on. Each may put a variable to the same value, so
 * the first is read halfway to the next. */
gboolean rf_passes_add_jumps(RfPasses *self) {
  g_autoptr(GArray) laps = rf_sawtooth_laps(self->trajectory, self->window->first);
  for (guint k = 0; laps && k < laps->len; k++) {
    RfLap lap = g_array_index(laps, RfLap, k);
    rf_passes_add(self, lap.first, 0);
    g_array_index(self->rows, double, k *(self->n + 1)) =
        coordinate(self, lap.halfway, 0, lap.fraction);
  }
  return laps != NULL;
}

/* How much a column has grown over the repeat that ends so many passes before the last. */
static double growth(const RfPasses *self, int column, int back, int pattern) {
  return rf_passes_back(self, back)[column] - rf_passes_back(self, back + pattern)[column];
}

/* The rare populations that fall by the same factor in each repeat of the pattern. */
static RfFace find_dying(const RfPasses *self, int pattern) {
  RfFace dying = 0;
  for (int i = 0; i < self->n; i++) {
    double fall = -growth(self, i, 0, pattern), before = -growth(self, i, pattern, pattern);
    if (rf_has_bit(self->rare, i) && fall > LEAST_FALL && fabs(fall - before) < SAME_FALL * fall)
      dying |= (RfFace)1 << i;
  }
  return dying;
}

/* How far two passes differ, as a multiple of what is allowed. */
static double mismatch(const RfPasses *self, int back, int further, RfFace dying,
                       double precision) {
  double worst = 0;
  for (int i = 0; i < self->n; i++) {
    double allowed = precision * rf_interval_width(self->ranges[i]) + rf_passes_error(self, i);
    if (!rf_has_bit(dying | self->noise, i))
      worst = MAX(worst, fabs(growth(self, i, back, further - back)) / (allowed + DBL_MIN));
  }
  return worst;
}

/* A forcing is part of the state that the passes do not show. So every repeat in the window must
 * be the same, and take as long. Returns the worst mismatch. */
static double forced_mismatch(const RfPasses *self, int pattern, RfFace dying, double precision) {
  double period = growth(self, self->n, 0, pattern), worst = 0;
  if (self->trajectory->end - rf_passes_back(self, 0)[self->n] > 2 * period)
    return INFINITY;
  for (int back = 0; back + pattern < rf_passes_count(self); back++)
    worst =
        fmax(fmax(worst, mismatch(self, back, back + pattern, dying, precision)),
             fabs(growth(self, self->n, back, pattern) / period - 1) / (LOOSE_TIMING * precision));
  return worst;
}

/* Whether the repeats differ by more than the solver's error, and more at the end than at first, as
 * they do close to an unstable cycle. */
static gboolean is_leaving(const RfPasses *self, int pattern, RfFace dying) {
  int last = rf_passes_count(self) - 1;
  return mismatch(self, 0, pattern, dying, 0) >
         fmax(1, mismatch(self, last - pattern, last, dying, 0));
}

/* Whether passes so far apart differ by as much at the end as in the middle and at the start, as
 * they do in a cycle that has doubled. */
static gboolean misses_steadily(const RfPasses *self, int pattern, RfFace dying, double precision) {
  int doubles = (rf_passes_count(self) - 1 - pattern) / (2 * pattern);
  double miss = mismatch(self, 0, pattern, dying, precision);
  for (int part = 1; part <= 2; part++) {
    int back = 2 * pattern * (doubles / part);
    if (!(fabs(mismatch(self, back, back + pattern, dying, precision) - miss) < STEADY_MISS * miss))
      return FALSE;
  }
  return doubles >= 2 && miss > CLEAR_MISS;
}

/* The fewest passes after which they repeat, or 0. */
static int find_pattern(const RfPasses *self, double precision, int longest, RfFace *dying) {
  int last = rf_passes_count(self) - 1;
  for (int pattern = 1; pattern <= longest && 2 * pattern <= last; pattern++) {
    *dying = find_dying(self, pattern);
    double worst = mismatch(self, 0, last - last % pattern, *dying, precision), recent = 0;
    double near = MIN(NEAR_MISS, NEARLY / precision);
    for (int back = 0; back <= pattern && recent <= MAX(1, near); back++)
      recent = fmax(recent, mismatch(self, back, back + pattern, *dying, precision));
    if ((self->trajectory->model->forced || self->trajectory->model->jumps) && recent <= near)
      recent = forced_mismatch(self, pattern, *dying, precision);
    if (worst <= 1 && recent <= 1)
      return precision < NEARLY && is_leaving(self, pattern, *dying) ? 0 : pattern;
    /* Close, but not yet: a multiple of it may match first if it converges in alternation. */
    if (recent <= near && !misses_steadily(self, pattern, *dying, precision))
      return 0;
  }
  return 0;
}

RfPasses rf_passes_new(const RfWindow *window) {
  const RfTrajectory *trajectory = window->trajectory;
  guint end = trajectory->segments->len;
  RfPasses self = {window, trajectory, trajectory->model->n_states,
                   .rows = g_array_new(FALSE, FALSE, sizeof(double))};
  for (int i = 0; i < self.n; i++)
    self.logarithmic |= (RfFace)(trajectory->logarithmic[i] != 0) << i;
  find_ranges(&self, window->first, end, self.ranges);
  for (int i = 0; i < self.n; i++) {
    RfFace bit = (RfFace)1 << i;
    double size = trajectory->logarithmic[i] ? exp(self.ranges[i].high)
                                             : rf_interval_magnitude(self.ranges[i]);
    if (rf_epochs_is_noise(window->epochs, trajectory, i, size)) {
      self.noise |= bit;
    } else if (size <= RF_RARE * window->epochs->peaks[i] &&
               (trajectory->logarithmic[i] || rf_model_is_population(trajectory->model, i))) {
      self.rare |= bit;
    }
  }
  if (self.rare & ~self.logarithmic) {
    self.logarithmic |= self.rare;
    find_ranges(&self, window->first, end, self.ranges);
  }
  return self;
}

static void describe_cycle(const RfPasses *self, int pattern, RfFace dying, RfFate *fate) {
  double from = rf_passes_back(self, pattern)[self->n], to = rf_passes_back(self, 0)[self->n];
  rf_turns_measure(self->window, from, to, fate);
  fate->period = to - from;
  fate->extinct |= dying;
  for (int i = 0; i < self->n; i++) {
    if (rf_has_bit(dying | self->noise, i))
      fate->low[i] = fate->high[i] = 0;
    if (rf_has_bit(self->noise, i) && rf_model_is_population(self->trajectory->model, i))
      fate->extinct |= (RfFace)1 << i;
  }
  if (rf_has_bit(dying | self->noise, self->window->watched))
    fate->n_peaks = fate->n_troughs = 0;
  int last = rf_passes_count(self) - 1, first = last - last % pattern;
  if (self->window->power < 1)
    rf_cycle_take_to_limit(self->window,
                           (RfInterval){rf_passes_back(self, first)[self->n],
                                        rf_passes_back(self, first - pattern)[self->n]},
                           (RfInterval){from, to}, fate);
}

int rf_passes_find_cycle(const RfPasses *self, double precision, int longest, RfFate *fate) {
  RfFace dying = 0;
  int pattern = find_pattern(self, precision, longest, &dying);
  if (pattern > 0)
    describe_cycle(self, pattern, dying, fate);
  return pattern;
}

gboolean rf_recurrence_find_cycle(const RfWindow *window, double precision, RfFate *fate) {
  RfPasses passes = rf_passes_new(window);
  RfFace dying = 0;
  int pattern =
      rf_passes_add_jumps(&passes) ? find_pattern(&passes, precision, LONGEST_BURST, &dying) : 0;
  /* A rare population may be dying, and its passes are then no cycle's. So the others go first. */
  for (int k = 0, tried = 0; k < 2 * passes.n && tried < MOST_REFERENCES && pattern == 0; k++) {
    int i = k % passes.n;
    if (rf_has_bit(passes.rare, i) != (k >= passes.n))
      continue;
    collect(&passes, i);
    tried += rf_passes_count(&passes) > 0;
    pattern = find_pattern(&passes, precision, LONGEST_PATTERN, &dying);
    if (rf_has_bit(dying, i))
      pattern = 0;
  }
  if (pattern > 0)
    describe_cycle(&passes, pattern, dying, fate);
  g_array_unref(passes.rows);
  return pattern > 0;
}

double rf_recurrence_oversight(double precision, double tolerance) {
  return precision + PASS_ERROR * tolerance / RF_LEAST_SWING;
}

gboolean rf_recurrence_is_irregular(const RfWindow *window) {
  RfPasses passes = rf_passes_new(window);
  guint end = window->trajectory->segments->len, middle = (window->first + end) / 2;
  int reference = 0;
  gboolean at_jumps = rf_passes_add_jumps(&passes) && rf_passes_count(&passes) >= FEWEST_IRREGULAR;
  for (; reference < passes.n && !at_jumps; reference++) {
    collect(&passes, reference);
    if (rf_passes_count(&passes) >= FEWEST_IRREGULAR)
      break;
  }
  gboolean irregular = reference < passes.n;
  if (irregular) {
    RfInterval halves[2][RF_MAX_STATES] = {0};
    find_ranges(&passes, window->first, middle, halves[0]);
    find_ranges(&passes, middle, end, halves[1]);
    double early = rf_interval_width(halves[0][reference]);
    double late = rf_interval_width(halves[1][reference]);
    irregular = fabs(late - early) <= SAME_SIZE * early;
  }
  int count = MIN(rf_passes_count(&passes), at_jumps ? G_MAXINT : MOST_IRREGULAR);
  for (int pattern = 1; irregular && pattern <= count / 2; pattern++) {
    double worst = 0;
    for (int back = 0; back + pattern < count && worst <= 1; back++)
      worst = fmax(worst, mismatch(&passes, back, back + pattern, passes.rare, NEARLY));
    irregular = worst > 1;
  }
  g_array_unref(passes.rows);
  return irregular;
}
