/* A step is tried with everything frozen: the modes, the slides and the extinct populations. Its
 * polynomials then show when the first of those should have changed. The step is cut there, the
 * change is made, and the run starts afresh, so that every step is of a smooth equation.
 *
 * E. Hairer, S. P. Nørsett and G. Wanner, Solving Ordinary Differential Equations I, 2nd ed.
 * (1993), II.6. */
#include "solve/piecewise.h"
#include "solve/polynomial.h"

/* Of a population's fall in a step, and of the time: what is left is rounding. */
#define ROUNDING (8 * DBL_EPSILON)

/* What keeps a slide or an extinction going; it ends when this turns negative. */
typedef struct {
  RfSystem *system;
  RfEvent event;
} Hold;

static double strength(double time, void *data) {
  const Hold *self = data;
  RfSystem *system = self->system;
  int index = self->event.at.index;
  double fraction = (time - system->step->start) / system->step->length;
  double point[RF_MAX_STATES], rates[RF_MAX_STATES];
  rf_system_point(system, fraction, point);
  rf_system_rates(system, fraction, point, rates);
  if (self->event.kind == RF_EVENT_SLIDE_ENDS)
    return rf_piecewise_slide(system->piecewise, index)->pull[self->event.at.direction > 0];
  double pressure = system->piecewise->pressure[index];
  return rf_model_is_population(system->model, index) ? -pressure : -fabs(pressure);
}

static void watch(RfSystem *system, RfEventKind kind, int index, int direction, RfEvent *first) {
  Hold hold = {system, {kind, {0, index, direction}}};
  hold.event.at.time =
      kind == RF_EVENT_EXTINCTION
          ? rf_extinction_time(system, index, first->at.time)
          : rf_first_negative(strength, &hold, system->step->start, first->at.time);
  if (hold.event.at.time <= first->at.time)
    *first = hold.event;
}

void rf_events_shorten_step(RfSystem *system, double end) {
  RfSegment *step = system->step;
  double share = (end - step->start) / step->length;
  rf_system_point(system, share, system->next);
  for (int i = 0; i < system->n; i++) {
    double *c = &step->coefficients[i * RF_DELAY_COEFFICIENTS], power = 1;
    for (int k = 1; k < RF_DELAY_COEFFICIENTS; k++)
      c[k] *= power *= share;
  }
  step->length = end - step->start;
}

/* The populations that are at 0 at an event but for rounding are put there. */
static void round_to_zero(RfSystem *system, double end) {
  for (int i = 0; i < system->n; i++) {
    const double *c = &system->step->coefficients[i * RF_DELAY_COEFFICIENTS];
    double speed = fabs(rf_polynomial_slope(c, RF_DELAY_COEFFICIENTS, 1)) / system->step->length;
    if (!system->logarithmic[i] && rf_model_is_population(system->model, i) &&
        system->next[i] <= system->now[i] &&
        fabs(system->next[i]) <= ROUNDING * (system->now[i] + speed * end))
      system->next[i] = 0;
  }
}

/* A population that ends below 0 by no more than its error has reached 0. */
static void forgive_overdrafts(RfSystem *system, RfEvent *event) {
  for (int i = 0; i < system->n; i++) {
    if (system->logarithmic[i] || !rf_model_is_population(system->model, i) ||
        system->next[i] >= 0 || -system->next[i] > rf_system_least_error(system, i))
      continue;
    system->next[i] = 0;
    if (event->kind == RF_EVENT_NONE && system->now[i] > 0) {
      rf_system_make_piecewise(system);
      *event = (RfEvent){RF_EVENT_EXTINCTION, {event->at.time, i}};
    }
  }
}

RfEvent rf_events_cut_step(RfSystem *system, double end) {
  RfEvent first = {RF_EVENT_NONE, {end, -1}};
  gboolean has_switches = system->model->switching->count > 0;
  if (has_switches) {
    first.at = rf_switches_find_crossing(system->switches, end);
    first.kind = first.at.index >= 0 ? RF_EVENT_CROSSING : RF_EVENT_NONE;
  }
  for (int s = 0; s < system->trajectory->n_sliding; s++) {
    watch(system, RF_EVENT_SLIDE_ENDS, s, -1, &first);
    watch(system, RF_EVENT_SLIDE_ENDS, s, 1, &first);
  }
  for (int i = 0; i < system->n; i++) {
    gboolean extinct = rf_has_bit(system->trajectory->extinct, i);
    if (!extinct || system->model->growth[i] != RF_GROWTH_PER_CAPITA ||
        rf_has_bit(system->piecewise->singular, i))
      watch(system, extinct ? RF_EVENT_RETURN : RF_EVENT_EXTINCTION, i, 0, &first);
  }
  if (first.kind != RF_EVENT_NONE || rf_extinction_enters_trough(system))
    rf_system_make_piecewise(system);
  if (first.at.time < end)
    rf_events_shorten_step(system, first.at.time);
  if (has_switches) {
    rf_switches_move(system->switches, first.at.time, system->next);
    rf_switches_measure(system->switches);
    rf_switches_settle(system->switches);
  }
  if (first.kind != RF_EVENT_NONE)
    round_to_zero(system, first.at.time);
  if (first.kind == RF_EVENT_EXTINCTION)
    system->next[first.at.index] = 0;
  forgive_overdrafts(system, &first);
  return first;
}

static void act(RfSystem *system, RfEvent event) {
  RfTrajectory *trajectory = system->trajectory;
  if (event.kind == RF_EVENT_CROSSING) {
    trajectory->n_crossings++;
    rf_sliding_cross(system, event.at);
  } else if (event.kind == RF_EVENT_SLIDE_ENDS) {
    rf_sliding_leave(system, event.at.index, event.at.direction > 0);
  } else if (event.kind == RF_EVENT_RETURN) {
    trajectory->extinct &= ~((guint64)1 << event.at.index);
  }
}

RfStop rf_events_resume(RfSystem *system, RfEvent event) {
  const RfTrajectory *trajectory = system->trajectory;
  for (int slot = 1; system->switches && slot < system->model->n_slots; slot++)
    system->switches->early[slot] = rf_system_reads_history(system, slot);
  if (event.kind != RF_EVENT_NONE) {
    const RfSegment *last = rf_trajectory_segment(trajectory, trajectory->segments->len - 1);
    act(system, event);
    for (int i = 0; i < system->n; i++)
      if (!system->logarithmic[i] && system->now[i] == 0 &&
          rf_model_is_population(system->model, i) &&
          rf_trajectory_value(trajectory, last, i, 0) > 0)
        rf_extinction_hold(system, i);
  }
  /* Each variable can be held and released at most once at one time. */
  for (int round = 0; round <= 2 * system->n; round++) {
    if (system->switches && system->switches->count > 0 && !rf_sliding_review(system))
      return RF_STOP_TWO_THRESHOLDS;
    rf_system_rates(system, 0, system->now, system->now_rate);
    if (!rf_extinction_review(system))
      return RF_STOP_FINISHED;
  }
  return RF_STOP_CHATTER;
}
