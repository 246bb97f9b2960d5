/* Populations at and near 0.
 *
 * One that its equation takes through 0 is caught on the step's polynomial. One that comes in along
 * a power of the time left, as under x' = −√x, is followed until the steps can shrink no further.
 * Either is then held at exactly 0, for as long as its rate there is not positive.
 *
 * One that only decays goes on as its logarithm once it is far below its peak. It then has no floor
 * and no rounding noise, and comes back from the trough at the right time. */
#include "solve/piecewise.h"
#include "solve/polynomial.h"

/* Of a population's peak: above this it has left a trough, and is a logarithm no more. */
#define RECOVERED 1e-20
/* The logarithms of shares of its peak, below which it is given up for 0: the first because too few
 * digits are left, and the second if steps must be saved. */
#define BOTTOM (-1e6)
#define THRIFTY_BOTTOM (-1000 * G_LN10)
/* Of the time: a variable that would be gone sooner, when steps have collapsed, has reached 0. */
#define IMMINENT 1e-10
/* Of its peak: below this, a variable is lost in the error that is allowed when steps collapse. */
#define LOST 1e-14

static gboolean is_plain_population(const RfSystem *system, int state) {
  return !system->logarithmic[state] && rf_model_is_population(system->model, state) &&
         !rf_has_bit(system->trajectory->extinct, state);
}

static gboolean is_in_trough(const RfSystem *system, int state, double value) {
  return value > 0 && value < RF_TROUGH * system->peak[state];
}

/* The vector lanes raise logarithms that are all very low. That keeps ratios, but not powers, nor
 * the ratio of two that are low beside a third that is not. */
static gboolean outgrows_lanes(const RfSystem *system) {
  const RfProgram *program = system->model->per_capita;
  for (int k = program->n_hoisted; k < program->n_instructions; k++) {
    RfOp op = program->instructions[k].op;
    if (op == RF_OP_POWER || op == RF_OP_SQRT || op == RF_OP_LOG ||
        (op == RF_OP_OR && system->n > 2))
      return TRUE;
  }
  return FALSE;
}

static inline gboolean enters_trough(const RfSystem *system, int state) {
  double next = system->next[state];
  if (system->logarithmic[state])
    return next < RF_LOWEST_LOGARITHM && system->now[state] >= RF_LOWEST_LOGARITHM &&
           outgrows_lanes(system);
  return rf_model_is_population(system->model, state) && is_in_trough(system, state, next);
}

gboolean rf_extinction_enters_trough(const RfSystem *system) {
  for (int i = 0; i < system->n; i++)
    if (enters_trough(system, i))
      return TRUE;
  return FALSE;
}

typedef struct {
  RfSystem *system;
  int state;
} Population;

/* The polynomial, where it is positive or the equation bears out that it is not. */
static double overdraft(double time, void *data) {
  const Population *self = data;
  RfSystem *system = self->system;
  double fraction = (time - system->step->start) / system->step->length;
  double point[RF_MAX_STATES], rates[RF_MAX_STATES];
  rf_system_point(system, fraction, point);
  double value = point[self->state];
  if (value >= 0)
    return value;
  for (int i = 0; i < system->n; i++)
    point[i] = is_plain_population(system, i) ? MAX(0, point[i]) : point[i];
  rf_system_rates(system, fraction, point, rates);
  return rates[self->state] < 0 ? value : 0;
}

double rf_extinction_time(RfSystem *system, int state, double end) {
  if (!is_plain_population(system, state) || rf_extinction_lowest(system, state) >= 0)
    return INFINITY;
  return rf_first_negative(overdraft, &(Population){system, state}, system->step->start, end);
}

void rf_extinction_set_coordinate(RfSystem *system, int state, gboolean logarithmic) {
  rf_system_make_piecewise(system);
  if (logarithmic != system->logarithmic[state])
    system->now[state] = logarithmic ? log(system->now[state]) : exp(system->now[state]);
  guint64 bit = (guint64)1 << state;
  system->logarithmic[state] = logarithmic;
  system->step->logarithmic = (system->step->logarithmic & ~bit) | (logarithmic ? bit : 0);
  system->piecewise->deep = (system->piecewise->deep & ~bit) | (logarithmic ? bit : 0);
}

void rf_extinction_hold(RfSystem *system, int state) {
  rf_extinction_set_coordinate(system, state, FALSE);
  system->now[state] = 0;
  /* A threshold at 0 may have been crossed by rounding. */
  for (int j = 0; j < system->switches->count; j++)
    system->switches->settled[j] = NAN;
  system->trajectory->extinct |= (guint64)1 << state;
  system->trajectory->extinct_at[state] = system->trajectory->end;
}

gboolean rf_extinction_review(RfSystem *system) {
  RfTrajectory *trajectory = system->trajectory;
  gboolean changed = FALSE;
  for (int i = 0; i < system->n; i++) {
    guint64 bit = (guint64)1 << i;
    if (trajectory->extinct & bit) {
      double pressure = system->piecewise->pressure[i];
      if (pressure > 0 || (pressure < 0 && !rf_model_is_population(system->model, i))) {
        trajectory->extinct &= ~bit;
        changed = TRUE;
      } else if (pressure < 0 && !(trajectory->overdrawn & bit)) {
        trajectory->overdrawn |= bit;
        trajectory->overdrawn_at[i] = trajectory->end;
      }
    } else if (system->now[i] == 0 && system->now_rate[i] < 0 && is_plain_population(system, i)) {
      rf_extinction_hold(system, i);
      changed = TRUE;
    }
  }
  return changed;
}

gboolean rf_extinction_follow_troughs(RfSystem *system, gboolean thrifty) {
  gboolean changed = FALSE;
  for (int i = 0; i < system->n; i++) {
    gboolean deep = rf_has_bit(system->piecewise->deep, i);
    double depth = deep ? system->now[i] - log(system->peak[i]) : 0;
    gboolean given_up = depth < (thrifty ? THRIFTY_BOTTOM : BOTTOM) && system->now_rate[i] < 0;
    if (given_up)
      system->trajectory->given_up_at[i] = system->trajectory->end;
    if (deep ? given_up || depth > log(RECOVERED)
             : is_plain_population(system, i) && is_in_trough(system, i, system->now[i]) &&
                   system->now_rate[i] < 0) {
      rf_extinction_set_coordinate(system, i, !deep);
      changed = TRUE;
    }
  }
  return changed;
}

/* A variable that may be negative stays at 0 only if 0 is at rest. */
static gboolean can_stay_at_zero(RfSystem *system, int state) {
  double kept = system->now[state], rates[RF_MAX_STATES];
  if (system->logarithmic[state])
    return system->model->growth[state] == RF_GROWTH_PER_CAPITA ||
           rf_model_is_population(system->model, state);
  system->now[state] = 0;
  rf_system_rates(system, 0, system->now, rates);
  system->now[state] = kept;
  if (!rf_model_is_population(system->model, state))
    return rates[state] == 0;
  /* An inflow may run dry at the same moment. */
  return !(rates[state] > 0) || kept < LOST * system->peak[state];
}

/* The variable that is about to vanish soonest, or −1. */
static int find_vanishing(RfSystem *system) {
  int found = -1;
  double fastest = 1 / (IMMINENT * system->trajectory->end);
  for (int i = 0; i < system->n; i++) {
    double decline = -system->now_rate[i] / (system->logarithmic[i] ? 1 : system->now[i]);
    if (decline > fastest && (system->logarithmic[i] || system->now[i] > 0) &&
        can_stay_at_zero(system, i)) {
      fastest = decline;
      found = i;
    }
  }
  for (int i = 0; i < system->n && found < 0; i++)
    if (!system->logarithmic[i] && !rf_model_is_population(system->model, i) &&
        system->now[i] != 0 && fabs(system->now[i]) < LOST * system->peak[i] &&
        can_stay_at_zero(system, i))
      found = i;
  return found;
}

/* As x (r − h/x), which is a constant harvest. */
static void find_singular(RfSystem *system, int state) {
  double rates[RF_MAX_STATES];
  guint64 bit = (guint64)1 << state;
  if (system->model->growth[state] == RF_GROWTH_GENERAL)
    return;
  system->piecewise->singular |= bit;
  rf_system_rates(system, 0, system->now, rates);
  if (system->piecewise->pressure[state] == 0 || isnan(rates[state]))
    system->piecewise->singular &= ~bit;
}

gboolean rf_extinction_rescue(RfSystem *system) {
  gboolean changed = FALSE;
  int vanishing = find_vanishing(system);
  if (vanishing >= 0) {
    rf_extinction_hold(system, vanishing);
    find_singular(system, vanishing);
    return TRUE;
  }
  /* No logarithm can follow an inflow that begins at a population next to 0. */
  for (int i = 0; i < system->n && system->piecewise; i++) {
    if (system->logarithmic[i] && system->model->growth[i] != RF_GROWTH_PER_CAPITA &&
        system->now[i] < log(system->peak[i]) + log(RECOVERED)) {
      rf_extinction_set_coordinate(system, i, FALSE);
      changed = TRUE;
    }
  }
  /* The ordinary arithmetic may have underflowed, or taken the root of a population below 0. */
  for (int i = 0; i < system->n && !system->piecewise; i++) {
    if (system->logarithmic[i]
            ? system->now[i] < RF_LOWEST_LOGARITHM
            : is_plain_population(system, i) && system->now[i] <= LOST * system->peak[i]) {
      rf_system_make_piecewise(system);
      changed = TRUE;
    }
  }
  return changed;
}
