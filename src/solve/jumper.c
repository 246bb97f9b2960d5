/* Makes the jumps of a run. The time of a scheduled one is a break, on which a step ends. Each
 * comparison of a condition is a switch, whose crossings are found on the step's polynomials; the
 * step is cut there, and a rule fires if its condition holds and did not before.
 *
 * The rules that are due at one time act in the file's order, each on the state that the last one
 * left. The conditions are judged anew after each, so a jump can set off others.
 *
 * A jump may leave a gauge on its threshold, as a bouncing ball's does. Its side is then the one
 * that it moves to. If it comes back again and again before it has left by more than rounding, the
 * jumps pile up, and the run stops. */
#include "solve/jumper.h"

#include "model/jumps.h"
#include "solve/linear.h"
#include "solve/piecewise.h"

enum {
  MOST_PASSES = 100,   /* over the rules at one time */
  MOST_HASTY = 8,      /* jumps in a row by one rule, each hard on the heels of the last */
  MOST_CROWDED = 1000, /* and each after a shorter wait than the last, below CROWDED */
};

/* A gauge that moves by less than so many times its rounding has hardly moved. */
#define HARDLY 1e3
/* Of the time: no run could go on for long with jumps this close. */
#define CROWDED 1e-9
/* Of a gauge's slope along the step: if the equations give it less, its crossing is only error. */
#define BORNE_OUT 0.5
/* Of the time: the length of a step that stands for the instant just after it. */
#define INSTANT (16 * RF_SAME_TIME)
/* Below this logarithm, a product of three populations may underflow. */
#define NEEDS_WIDE (-200.0)

typedef struct {
  RfEvaluator *after;
  double period, first, count; /* of its schedule, and the jumps made by it */
  gboolean holds, due;
  double last_time, last_wait;
  int hasty, crowded;
} Rule;

typedef struct {
  gboolean on_threshold; /* at the present time */
  gboolean reached;      /* from either side, at the present time */
  double haste;          /* the time in which it then hardly moves */
} Comparison;

struct RfJumper {
  RfSystem *system;
  RfBreaks *breaks;
  const RfJumps *jumps;
  RfSwitches *switches;
  int first;           /* the switch of the first comparison */
  RfCrossing crossing; /* in the step last tried */
  gboolean cut;        /* whether that step was ended for it */
  Rule *rules;
  Comparison *comparisons;
};

static double next_time(const Rule *rule) {
  return rule->first + rule->count * rule->period;
}

static gboolean is_scheduled_now(const Rule *rule, double time) {
  return rule->period > 0 && next_time(rule) <= time * (1 + 2 * RF_SAME_TIME);
}

static void note_early_slots(const RfJumper *self) {
  for (int slot = 1; slot < self->system->model->n_slots; slot++)
    self->switches->early[slot] = rf_system_reads_history(self->system, slot);
}

/* Makes the step stand for the present state, so that delays read what comes after a jump. */
static void stand_still(const RfJumper *self) {
  RfSystem *system = self->system;
  system->step->start = system->trajectory->end;
  system->step->length = MAX(INSTANT * system->step->start, DBL_MIN);
  rf_system_hold_step(system);
  note_early_slots(self);
  rf_switches_move(self->switches, system->step->start, system->now);
}

static gboolean holds(const RfJumper *self, const RfJumpRule *rule) {
  for (int k = rule->first_comparison; k < rule->first_comparison + rule->n_comparisons; k++) {
    const RfComparison *comparison = &self->jumps->comparisons[k];
    double mode = self->switches->modes[self->first + k];
    if (comparison->is_equality ? mode != 0 && !self->comparisons[k].reached
                                : !(mode > 0 || (mode == 0 && !comparison->strict)))
      return FALSE;
  }
  return rule->n_comparisons > 0;
}

/* Unless `fire` is FALSE, the rules whose conditions have become true are then due. */
static void judge(RfJumper *self, gboolean fire) {
  RfTrajectory *trajectory = self->system->trajectory;
  trajectory->lingers_from = trajectory->overdue_at = NAN;
  for (int r = 0; r < self->jumps->n_rules; r++) {
    Rule *rule = &self->rules[r];
    gboolean now = holds(self, &self->jumps->rules[r]);
    rule->due |= fire && now && !rule->holds;
    rule->holds = now;
    if (now && !rule->due && isfinite(rule->last_time)) {
      trajectory->lingers_from = rule->last_time;
      trajectory->overdue_at = rule->last_time + (isfinite(rule->last_wait) ? rule->last_wait : 0);
    }
  }
}

/* Brings the modes into line with gauges that have jumped. */
static void look_again(RfJumper *self, gboolean state_changed) {
  RfSwitches *switches = self->switches;
  stand_still(self);
  if (switches->count == 0)
    return;
  rf_switches_follow_jumps(switches);
  for (int j = self->first; j < switches->count; j++) {
    Comparison *comparison = &self->comparisons[j - self->first];
    if (state_changed ? switches->gauges[j] == switches->settled[j]
                      : !rf_switches_jumped(switches, j))
      continue;
    comparison->on_threshold = fabs(switches->gauges[j]) <= switches->noise[j];
    comparison->reached = FALSE;
    switches->modes[j] = comparison->on_threshold ? 0 : rf_switches_natural_mode(switches, j);
  }
  /* A comparison that is undefined does not hold, and is watched as such. */
  for (int j = self->first; j < switches->count; j++)
    switches->modes[j] = isnan(switches->modes[j]) ? -1 : switches->modes[j];
  rf_switches_settle(switches);
}

/* The new values; and their logarithms, which hold where the values underflow. */
static void evaluate(RfJumper *self, RfEvaluator *after, double *values, double *logarithms) {
  RfSystem *system = self->system;
  int n = system->n, count = system->model->n_slots * n;
  gboolean low = FALSE;
  rf_system_read_slots(system, 0, system->now);
  after->inputs[RF_INPUT_TIME] = system->trajectory->end;
  for (int k = 0; k < count; k++) {
    after->inputs[1 + k] = system->logarithmic[k % n] ? exp(system->slots[k]) : system->slots[k];
    low |= system->logarithmic[k % n] && system->slots[k] < NEEDS_WIDE;
  }
  rf_evaluator_run(after, values);
  for (int i = 0; i < n; i++)
    logarithms[i] = log(values[i]);
  if (!low)
    return;
  const RfProgram *program = after->program;
  g_autofree RfWide *registers =
      g_new(RfWide, rf_program_first_result(program) + program->n_instructions);
  for (int k = 0; k <= count; k++)
    registers[k] = k > 0 && system->logarithmic[(k - 1) % n] ? rf_wide_exp(system->slots[k - 1])
                                                             : rf_wide_from(after->inputs[k]);
  rf_wide_run(after, registers);
  for (int i = 0; i < n; i++) {
    RfWide value = registers[program->outputs[i]];
    values[i] = rf_wide_value(value);
    logarithms[i] = rf_wide_value(rf_wide_apply(RF_OP_LOG, value, value));
  }
}

/* Returns the value that the variable then has. */
static double assign(RfSystem *system, int state, double value, double logarithm) {
  RfTrajectory *trajectory = system->trajectory;
  guint64 bit = (guint64)1 << state;
  if (system->logarithmic[state] && isfinite(logarithm)) {
    system->now[state] = logarithm;
  } else if (rf_model_is_population(system->model, state) &&
             (value < 0 || system->logarithmic[state])) {
    if (!(trajectory->extinct & bit))
      rf_extinction_hold(system, state);
    if (value < 0 && !(trajectory->overdrawn & bit)) {
      trajectory->overdrawn |= bit;
      trajectory->overdrawn_at[state] = trajectory->end;
    }
    return 0;
  } else {
    if (system->logarithmic[state])
      rf_extinction_set_coordinate(system, state, FALSE);
    system->now[state] = value;
    trajectory->extinct &= value != 0 ? ~bit : G_MAXUINT64;
  }
  system->peak[state] = MAX(system->peak[state], fabs(value));
  return value;
}

static void stop(RfJumper *self, RfStop cause, int state) {
  self->system->trajectory->stop = cause;
  self->system->trajectory->stop_state = state;
}

static gboolean jump(RfJumper *self, int index, int cause) {
  RfSystem *system = self->system;
  RfEvaluator *evaluator = self->rules[index].after;
  guint64 targets = self->jumps->rules[index].targets;
  double after[RF_MAX_STATES], logarithms[RF_MAX_STATES];
  const double *before = &evaluator->inputs[rf_model_input(system->model, 0, 0)];
  evaluate(self, evaluator, after, logarithms);
  for (int i = 0; i < system->n; i++) {
    if (!(fabs(after[i]) <= RF_LARGEST_VALUE)) {
      stop(self, isfinite(after[i]) ? RF_STOP_BLOW_UP : RF_STOP_UNDEFINED_JUMP, i);
      return FALSE;
    }
  }
  for (int i = 0; i < system->n; i++)
    if (rf_has_bit(targets, i) && (after[i] != before[i] || before[i] < DBL_MIN))
      after[i] = assign(system, i, after[i], logarithms[i]);
  rf_trajectory_add_jump(system->trajectory, system->trajectory->end, index, cause, before, after);
  look_again(self, TRUE);
  judge(self, TRUE);
  return TRUE;
}

/* Whether the rule has fired too often, each time hard on the heels of the last. */
static gboolean piles_up(RfJumper *self, int index) {
  const RfJumpRule *written = &self->jumps->rules[index];
  Rule *rule = &self->rules[index];
  double time = self->system->trajectory->end, haste = HARDLY * DBL_EPSILON * time;
  if (time == rule->last_time)
    return FALSE;
  for (int k = 0; k < written->n_comparisons; k++)
    haste = MAX(haste, self->comparisons[written->first_comparison + k].haste);
  double wait = time - rule->last_time;
  rule->hasty = wait <= haste ? rule->hasty + 1 : 0;
  rule->crowded = wait < MIN(CROWDED * time, rule->last_wait) ? rule->crowded + 1 : 0;
  rule->last_time = time;
  rule->last_wait = wait;
  return rule->hasty >= MOST_HASTY || rule->crowded >= MOST_CROWDED;
}

/* `cause` is the comparison whose crossing set the time, or −1. */
static void make_jumps(RfJumper *self, int cause) {
  RfTrajectory *trajectory = self->system->trajectory;
  gint64 earlier = trajectory->n_jumps;
  for (Rule *rule = self->rules; rule < self->rules + self->jumps->n_rules; rule++) {
    if (!is_scheduled_now(rule, trajectory->end))
      continue;
    cause = -1;
    rule->due = TRUE;
    rule->count++;
    if (is_scheduled_now(rule, trajectory->end))
      stop(self, RF_STOP_JUMPS_PILE_UP, 0);
    rf_breaks_add(self->breaks, next_time(rule));
  }
  gboolean any = trajectory->stop == RF_STOP_FINISHED;
  for (int pass = 0; any; pass++) {
    any = FALSE;
    for (int r = 0; r < self->jumps->n_rules; r++) {
      if (!self->rules[r].due)
        continue;
      self->rules[r].due = FALSE;
      if (pass == MOST_PASSES || piles_up(self, r)) {
        stop(self, pass == MOST_PASSES ? RF_STOP_JUMPS_IN_A_CIRCLE : RF_STOP_JUMPS_PILE_UP, 0);
        return;
      }
      if (!jump(self, r, cause))
        return;
      any = TRUE;
    }
  }
  if (trajectory->n_jumps > earlier)
    rf_breaks_add_kink(self->breaks, trajectory->end);
}

RfJumper *rf_jumper_new(RfSystem *system, const double *values, RfBreaks *breaks) {
  const RfJumps *jumps = system->model->jumps;
  RfJumper *self = g_new(RfJumper, 1);
  *self = (RfJumper){
      system,
      breaks,
      jumps,
      rf_switches_of(jumps->switching, system->trajectory, system->step, values, system->delays),
      jumps->switching->count - jumps->n_comparisons,
      .rules = g_new0(Rule, jumps->n_rules),
      .comparisons = g_new0(Comparison, jumps->n_comparisons + 1)};
  for (int r = 0; r < jumps->n_rules; r++) {
    Rule *rule = &self->rules[r];
    rule->after = rf_evaluator_new(jumps->rules[r].after, values);
    rule->last_time = -INFINITY;
    if (rf_jump_schedule(&jumps->rules[r], values, &rule->period, &rule->first) && rule->first > 0)
      rf_breaks_add(breaks, rule->first);
  }
  look_again(self, TRUE);
  judge(self, FALSE);
  make_jumps(self, -1);
  return self;
}

void rf_jumper_free(RfJumper *self) {
  for (int r = 0; r < self->jumps->n_rules; r++)
    g_free(self->rules[r].after);
  rf_switches_free(self->switches);
  g_free(self->rules);
  g_free(self->comparisons);
  g_free(self);
}

double rf_jumper_cut_step(RfJumper *self, double end) {
  self->crossing = (RfCrossing){end, -1};
  if (self->switches->count > 0) {
    note_early_slots(self);
    self->crossing = rf_switches_find_crossing(self->switches, end);
  }
  self->cut = self->crossing.index >= 0 || self->crossing.time < end;
  if (self->crossing.time < end)
    rf_events_shorten_step(self->system, self->crossing.time);
  return self->crossing.time;
}

/* The step's polynomials can overshoot a threshold that the solution only approaches. It leaves the
 * gauges' slopes as the equations give them. */
static gboolean is_borne_out(RfJumper *self) {
  RfSwitches *switches = self->switches;
  double rates[RF_MAX_STATES], *slope = &switches->gauge_slopes[self->crossing.index];
  double along_step = *slope * self->crossing.direction;
  rf_system_rates(self->system, 1, self->system->now, rates);
  rf_switches_set_velocity(switches, rates);
  rf_switches_measure(switches);
  return !(along_step > 0 && *slope * self->crossing.direction < BORNE_OUT * along_step);
}

/* At the end of the step. The crossing that was found changes its mode, and so does each gauge that
 * arrives at its threshold then but for rounding. Returns a comparison that changed, or −1. */
static int arrive(RfJumper *self) {
  RfSwitches *switches = self->switches;
  const RfSegment *step = self->system->step;
  double time = self->system->trajectory->end, sides[2];
  int found = self->crossing.time == time ? self->crossing.index : -1, cause = -1;
  rf_switches_move(switches, time, self->system->now);
  rf_switches_measure(switches);
  rf_switches_measure_noise(switches);
  rf_switches_settle(switches);
  if (found >= self->first && !is_borne_out(self))
    found = -1;
  for (int j = 0; j < switches->count; j++) {
    double slope = switches->gauge_slopes[j], mode = switches->modes[j];
    double blur = switches->noise[j] / fabs(slope);
    RfCrossing crossing = {time, j, j == found ? self->crossing.direction : slope > 0 ? 1 : -1};
    double threshold = rf_switches_sides(switches, crossing, sides);
    gboolean near = fabs((switches->gauges[j] - threshold) / slope) <= blur + RF_SAME_TIME * time;
    gboolean crosses =
        j == found || (near && HARDLY * blur < step->length && mode != sides[slope > 0]);
    if (isnan(mode))
      switches->settled[j] = NAN;
    else if (crosses)
      switches->modes[j] = sides[crossing.direction > 0];
    if (j < self->first)
      continue;
    self->comparisons[j - self->first] =
        (Comparison){crosses || near, crosses && mode != 0,
                     crosses ? HARDLY * (MIN(blur, step->length) + DBL_EPSILON * time) : 0};
    cause = crosses && (cause < 0 || j == found) ? j - self->first : cause;
  }
  return cause;
}

gboolean rf_jumper_act(RfJumper *self, gboolean at_break) {
  gboolean undefined = FALSE;
  for (int j = 0; j < self->switches->count; j++)
    undefined |= isnan(self->switches->modes[j]);
  if (!at_break && !self->cut && !undefined)
    return FALSE;
  int cause = self->switches->count > 0 ? arrive(self) : -1;
  look_again(self, FALSE);
  judge(self, TRUE);
  make_jumps(self, cause);
  return TRUE;
}

void rf_jumper_resume(RfJumper *self) {
  RfSwitches *switches = self->switches;
  if (switches->count == 0)
    return;
  note_early_slots(self);
  rf_switches_move(switches, self->system->step->start, self->system->now);
  rf_switches_set_velocity(switches, self->system->now_rate);
  rf_switches_measure(switches);
  for (int k = 0; k < self->jumps->n_comparisons; k++) {
    double slope = switches->gauge_slopes[self->first + k];
    gboolean either_way = self->jumps->comparisons[k].is_equality;
    if (self->comparisons[k].on_threshold && (slope < 0 || (slope > 0 && either_way)))
      switches->modes[self->first + k] = slope < 0 ? -1 : 1;
    self->comparisons[k] = (Comparison){0};
  }
  judge(self, FALSE);
}
