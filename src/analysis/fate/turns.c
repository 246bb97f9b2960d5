/* A variable turns where the slope of its step's polynomial changes sign, or at a jump. The place
 * is found by Newton's method, which falls back on halving whenever it would leave its bracket. */
#include "analysis/fate/turns.h"

#include "analysis/fate/sawtooth.h"

/* Of a step: after so small a correction, Newton's method has all but the last digits. */
#define CONVERGED 1e-7

enum { MOST_ITERATIONS = 60 };

double rf_polynomial_pass(const double *coefficients, int count, double level) {
  double first = coefficients[0] - level,
         last = rf_polynomial_value(coefficients, count, 1) - level;
  if ((first < 0) == (last < 0))
    return 1;
  double low = 0, high = 1, x = first == 0 || last == 0 ? 0.5 : first / (first - last);
  for (int i = 0; i < MOST_ITERATIONS; i++) {
    double miss = rf_polynomial_value(coefficients, count, x) - level;
    double next = x - miss / rf_polynomial_slope(coefficients, count, x);
    gboolean before = (miss < 0) == (first < 0);
    low = before ? x : low;
    high = before ? high : x;
    if (fabs(next - x) < CONVERGED)
      return CLAMP(next, low, high);
    x = next > low && next < high ? next : (low + high) / 2;
  }
  return x;
}

double rf_turn_find(const RfTrajectory *trajectory, guint segment, int state) {
  const double *c = rf_step_polynomial(trajectory, segment, state);
  int count = trajectory->n_coefficients;
  double *slope = g_newa0(double, count);
  for (int k = 1; k < count; k++)
    slope[k - 1] = k * c[k];
  return rf_polynomial_pass(slope, MAX(count - 1, 1), 0);
}

/* Keeps the latest. */
static void add_turn(double *turns, int *count, double value) {
  turns[*count % RF_MOST_TURNS] = value;
  (*count)++;
}

/* What one variable has done so far. */
typedef struct {
  double low, high;
  int peaks;
  RfFate *fate; /* which lists its turns; NULL unless it is watched */
} Tally;

static void tally_up(Tally *self, double value, int turn) {
  RfFate *fate = self->fate;
  self->low = MIN(self->low, value);
  self->high = MAX(self->high, value);
  self->peaks += turn > 0;
  if (fate && turn != 0)
    add_turn(turn > 0 ? fate->peaks : fate->troughs, turn > 0 ? &fate->n_peaks : &fate->n_troughs,
             value);
}

/* A jump at `from` counts and one at `to` does not, however these are rounded. */
static void tally_jump(Tally *tallies, const RfTrajectory *trajectory, guint index,
                       RfInterval times) {
  double time = rf_trajectory_segment(trajectory, index)->start * (1 + 3 * RF_SAME_TIME);
  if (index == 0 || time < times.low || time >= times.high)
    return;
  for (int i = 0; i < trajectory->model->n_states; i++) {
    RfTooth tooth = rf_sawtooth_at(trajectory, index, i);
    tally_up(&tallies[i], tooth.values[0], tooth.turns[0]);
    tally_up(&tallies[i], tooth.values[1], tooth.turns[1]);
  }
}

static void tally_segment(Tally *tallies, const RfTrajectory *trajectory, guint index,
                          gboolean jump_follows, RfInterval times) {
  const RfSegment *segment = rf_trajectory_segment(trajectory, index);
  for (int i = 0; i < trajectory->model->n_states; i++) {
    int turn = rf_turn_in(trajectory, index, i, jump_follows);
    if (turn == 0)
      continue;
    double fraction = rf_turn_find(trajectory, index, i);
    double time = segment->start + fraction * segment->length;
    if (time >= times.low && time < times.high)
      tally_up(&tallies[i], rf_trajectory_value(trajectory, segment, i, fraction), turn);
  }
}

void rf_turns_measure(const RfWindow *window, double from, double to, RfFate *fate) {
  const RfTrajectory *trajectory = window->trajectory;
  guint first = rf_trajectory_locate(trajectory, from, 0),
        last = rf_trajectory_locate(trajectory, to, 0);
  Tally tallies[RF_MAX_STATES] = {0};
  rf_trajectory_state(trajectory, to, fate->low);
  rf_trajectory_state(trajectory, from, fate->high);
  fate->n_peaks = fate->n_troughs = fate->fewest_peaks = 0;
  for (int i = 0; i < trajectory->model->n_states; i++)
    tallies[i] = (Tally){MIN(fate->low[i], fate->high[i]), MAX(fate->low[i], fate->high[i]), 0,
                         i == window->watched ? fate : NULL};
  guint jump = rf_trajectory_next_jump(trajectory, from / (1 + 4 * RF_SAME_TIME));
  for (guint k = first; k <= last && k < trajectory->segments->len; k++) {
    if (rf_jumps_into_next(trajectory, k, &jump))
      tally_jump(tallies, trajectory, k, (RfInterval){from, to});
    tally_segment(tallies, trajectory, k, rf_jumps_into_next(trajectory, k + 1, &jump),
                  (RfInterval){from, to});
  }
  for (int i = 0; i < trajectory->model->n_states; i++) {
    double low = fate->low[i] = tallies[i].low, high = fate->high[i] = tallies[i].high;
    int peaks = tallies[i].peaks;
    if (peaks > 0 && high - low > RF_LEAST_SWING * MAX(high, -low) &&
        high - low > RF_RARE * window->epochs->peaks[i])
      fate->fewest_peaks = fate->fewest_peaks > 0 ? MIN(fate->fewest_peaks, peaks) : peaks;
  }
  fate->n_peaks = MIN(fate->n_peaks, RF_MOST_TURNS);
  fate->n_troughs = MIN(fate->n_troughs, RF_MOST_TURNS);
}
