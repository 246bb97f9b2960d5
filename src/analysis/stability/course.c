/* The equilibrium is moved by Newton's method, in steps over which no coefficient of the
 * linearisation and no delay changes by much. A step that fails is halved, so the steps close in on
 * any value at which the equilibrium ends. Towards infinity they grow, and the course counts as
 * complete if the coefficients have long stopped changing. */
#include "analysis/stability/course.h"

#include "model/values.h"
#include "solve/linear.h"

enum { MOST_STEPS = 1500, MOST_HALVINGS = 6 };

/* How much a coefficient may change in a step, relative to its size plus the next share of the
 * largest size that it has had. */
#define LARGEST_CHANGE 0.5
#define NEGLIGIBLE_SHARE 0.02
/* The factor by which a population may fall in a step. More is a leap to where it is absent. */
#define STEEPEST_FALL 1e4
/* How much longer a step may be than the one before. */
#define STEP_GROWTH 4
/* The share of the way to a population's zero that a step goes. */
#define SECANT_SHARE 0.998
/* An end is located to this, and the last station stays the next share short of it. Both are
 * relative to the value. */
#define END_RESOLUTION 1e-11
#define END_DISTANCE 1e-6
/* The search stops this many times the parameter's natural size away. */
#define FURTHEST 1e12
/* It also stops when the rates, or a delay that is not linear in the parameter, have grown by the
 * first factor, or a variable has grown or shrunk by the second. */
#define LARGEST_RISE 1e6
#define LARGEST_FALL 1e30
/* The equilibrium has ended, and is not merely lost, if the determinant of its Jacobian or one of
 * its variables has changed by this factor. */
#define SINGULAR 1e3
/* Coefficients within this share of each other have stopped changing. */
#define SETTLED 1e-13

void rf_parameter_slopes(const RfProgram *program, const double *values, int parameter,
                         double *slopes) {
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(program, values);
  rf_evaluator_run(evaluator, slopes);
  int first = rf_program_first_result(program);
  const double *value = evaluator->inputs;
  g_autofree double *slope = g_new0(double, first + program->n_instructions);
  slope[program->n_inputs + parameter] = 1;
  for (int i = 0; i < program->n_instructions; i++) {
    RfInstruction step = program->instructions[i];
    double a = slope[step.a], b = step.op < RF_OP_NEGATE ? slope[step.b] : 0, result = NAN;
    if (a == 0 && b == 0)
      result = 0;
    else if (step.op == RF_OP_ADD)
      result = a + b;
    else if (step.op == RF_OP_SUBTRACT)
      result = a - b;
    else if (step.op == RF_OP_NEGATE)
      result = -a;
    else if (step.op == RF_OP_MULTIPLY && (a == 0 || b == 0))
      result = a == 0 ? value[step.a] * b : a * value[step.b];
    else if (step.op == RF_OP_DIVIDE && b == 0)
      result = a / value[step.b];
    slope[first + i] = result;
  }
  for (int i = 0; i < program->n_outputs; i++)
    slopes[i] = slope[program->outputs[i]];
}

gboolean rf_parameter_moves(const RfModel *model, const double *values, int parameter) {
  if (model->in_rates[parameter] || !model->kind->moves_rests)
    return model->in_rates[parameter];
  RfArguments arguments;
  double slopes[RF_MAX_STATES * RF_MAX_ARGUMENTS];
  rf_model_each_arguments(model, values, arguments);
  rf_parameter_slopes(model->arguments, values, parameter, slopes);
  for (int i = 0; i < model->n_states; i++)
    if (model->kind->moves_rests(arguments[i], &slopes[i * RF_MAX_ARGUMENTS]))
      return TRUE;
  return FALSE;
}

void rf_station_clear(RfStation *self) {
  g_clear_pointer(&self->linearisation, g_free);
}

static gboolean is_alike(const RfLinearisation *a, const RfLinearisation *b) {
  return a->defined && a->n == b->n && a->repels == b->repels &&
         memcmp(a->variables, b->variables, sizeof *a->variables * a->n) == 0;
}

/* `valid` tells whether the model accepts the value at all. */
static RfStation move_to(const RfCourse *self, const RfStation *from, double value,
                         gboolean *valid) {
  RfStation station = {value, from->equilibrium};
  double values[RF_MAX_PARAMETERS];
  rf_vector_copy(self->model->n_parameters, values, self->values);
  values[self->parameter] = value;
  if (valid)
    *valid = rf_values_check(self->model, values, NULL);
  if ((valid && !*valid) ||
      (self->moves && !rf_equilibrium_move(&station.equilibrium, self->model, values)))
    return station;
  station.linearisation = rf_linearisation_new(self->model, values, &station.equilibrium);
  if (!is_alike(station.linearisation, from->linearisation))
    rf_station_clear(&station);
  return station;
}

static gboolean collapses(const RfModel *model, const RfStation *from, const RfStation *to) {
  for (int i = 0; i < model->n_states; i++)
    if (rf_model_is_population(model, i) &&
        from->equilibrium.state[i] > STEEPEST_FALL * to->equilibrium.state[i])
      return TRUE;
  return FALSE;
}

/* In two halves, and so on, where Newton's method cannot go all the way. */
static RfStation reach(const RfCourse *self, const RfStation *from, double value, int halvings) {
  RfStation station = move_to(self, from, value, NULL);
  if (halvings == 0 || !self->moves ||
      (station.linearisation && !collapses(self->model, from, &station)))
    return station;
  rf_station_clear(&station);
  g_auto(RfStation) middle = reach(self, from, (from->value + value) / 2, halvings - 1);
  return middle.linearisation ? reach(self, &middle, value, halvings - 1) : station;
}

/* The course in one direction. */
typedef struct {
  RfCourse *course;
  int side;         /* 0 downwards, 1 upwards */
  GArray *stations; /* outwards from the present one, which is borrowed */
  double slopes[RF_MAX_DELAYS];
  double *peaks;     /* the largest size of each coefficient so far */
  double time, size; /* natural ones, of the system and of the parameter */
} Walk;

static RfStation *from_end(const Walk *self, guint back) {
  return &g_array_index(self->stations, RfStation, self->stations->len - 1 - back);
}

static int count_entries(const RfLinearisation *linearisation) {
  return linearisation->n_slots * linearisation->n * linearisation->n;
}

/* In units of the largest change that is allowed. */
static double measure_change(const Walk *self, const RfLinearisation *a, const RfLinearisation *b) {
  double change = 0;
  for (int i = 0; i < count_entries(a); i++) {
    double size = MAX(fabs(a->matrices[i]), fabs(b->matrices[i]));
    double difference = fabs(a->matrices[i] - b->matrices[i]);
    /* One that has been 0 so far has no size to be measured by. */
    if (self->peaks[i] > 0 && difference > a->errors[i % (a->n * a->n)] + SETTLED * size)
      change = MAX(change, difference / (size + NEGLIGIBLE_SHARE * self->peaks[i]));
  }
  for (int slot = 1; slot < a->n_slots; slot++)
    if (isnan(self->slopes[slot - 1]))
      change = MAX(change, fabs(a->delays[slot] - b->delays[slot]) /
                               (MAX(a->delays[slot], b->delays[slot]) + self->time));
  return change / LARGEST_CHANGE;
}

/* The largest factor by which a variable differs between the two, or for any but a population by
 * which it has grown. */
static double measure_states(const RfModel *model, const RfStation *from, const RfStation *to) {
  double factor = 1;
  for (int i = 0; i < model->n_states; i++) {
    double ratio = fabs(to->equilibrium.state[i] / from->equilibrium.state[i]);
    if (ratio > 0 && isfinite(ratio))
      factor = MAX(factor, rf_model_is_population(model, i) ? MAX(ratio, 1 / ratio) : ratio);
  }
  return factor;
}

static gboolean has_gone_far(const Walk *self) {
  const RfStation *first = &g_array_index(self->stations, RfStation, 0), *last = from_end(self, 0);
  gboolean far = rf_linearisation_scale(last->linearisation) * self->time > LARGEST_RISE ||
                 measure_states(self->course->model, first, last) > LARGEST_FALL;
  for (int slot = 1; slot < last->linearisation->n_slots; slot++)
    far |= isnan(self->slopes[slot - 1]) &&
           last->linearisation->delays[slot] >
               LARGEST_RISE * (first->linearisation->delays[slot] + self->time);
  return far;
}

static double determinant_size(const RfLinearisation *linearisation) {
  double complex *matrix = g_newa(double complex, linearisation->n * linearisation->n + 1);
  rf_linearisation_characteristic(linearisation, 0, matrix, NULL);
  return rf_complex_size(rf_matrix_invert(linearisation->n, matrix));
}

static gboolean has_ended(const Walk *self) {
  const RfStation *last = from_end(self, 0);
  double determinant = determinant_size(last->linearisation);
  for (guint i = 0; i + 1 < self->stations->len; i++) {
    const RfStation *earlier = &g_array_index(self->stations, RfStation, i);
    if (determinant_size(earlier->linearisation) > SINGULAR * determinant ||
        measure_states(self->course->model, earlier, last) > SINGULAR)
      return TRUE;
  }
  return FALSE;
}

static gboolean has_settled(const Walk *self) {
  const RfLinearisation *a = from_end(self, 1)->linearisation,
                        *b = from_end(self, 0)->linearisation;
  gboolean settled = TRUE;
  for (int i = 0; i < count_entries(a); i++)
    settled &= fabs(a->matrices[i] - b->matrices[i]) <=
               SETTLED * fabs(a->matrices[i]) + a->errors[i % (a->n * a->n)];
  for (int slot = 1; slot < a->n_slots; slot++)
    settled &= !isnan(self->slopes[slot - 1]) || a->delays[slot] == b->delays[slot];
  return settled;
}

static void add_station(Walk *self, RfStation station) {
  for (int i = 0; i < count_entries(station.linearisation); i++)
    self->peaks[i] = MAX(self->peaks[i], fabs(station.linearisation->matrices[i]));
  g_array_append_val(self->stations, station);
}

static void drop_last(Walk *self) {
  rf_station_clear(from_end(self, 0));
  g_array_set_size(self->stations, self->stations->len - 1);
}

/* Near a singular end a root is 0 within rounding, so the stations there give way to one. */
static void back_off(Walk *self, double end, double distance) {
  double value = end + (self->side ? -distance : distance);
  gboolean dropped = FALSE;
  for (; self->stations->len > 1 && fabs(from_end(self, 0)->value - end) < distance; dropped = TRUE)
    drop_last(self);
  if (!dropped || fabs(from_end(self, 0)->value - end) <= distance)
    return;
  RfStation station = reach(self->course, from_end(self, 0), value, MOST_HALVINGS);
  if (station.linearisation)
    add_station(self, station);
}

static void finish(Walk *self, double value, RfEnd end, RfDoubt doubt) {
  *(self->side ? &self->course->range.high : &self->course->range.low) = value;
  self->course->ends[self->side] = end;
  self->course->doubt = doubt ? doubt : self->course->doubt;
}

/* The steps have closed in on a value that cannot be passed. */
static void finish_at_wall(Walk *self, double limit, gboolean valid) {
  double wall = from_end(self, 0)->value, distance = END_DISTANCE * MAX(fabs(wall), self->size);
  if (fabs(wall - limit) < distance)
    finish(self, limit, RF_END_RANGE, RF_DOUBT_NONE);
  else if (!valid || has_ended(self))
    finish(self, wall, valid ? RF_END_EQUILIBRIUM : RF_END_RANGE, RF_DOUBT_NONE);
  else
    finish(self, wall, RF_END_SEARCH, RF_DOUBT_LOST);
  back_off(self, wall, distance);
}

/* How far on a falling population would reach 0, by the secant through two stations. */
static double distance_to_zero(const RfModel *model, const RfStation *from, const RfStation *to) {
  double steps = INFINITY;
  for (int i = 0; i < model->n_states; i++) {
    double before = from->equilibrium.state[i], after = to->equilibrium.state[i];
    if (after < before && rf_model_is_population(model, i))
      steps = MIN(steps, after / (before - after));
  }
  return steps * fabs(to->value - from->value);
}

static void walk(Walk *self, double limit, double furthest) {
  double step = self->size / 2, sign = self->side ? 1 : -1, refused = NAN;
  gboolean valid = TRUE, has_failed = FALSE;
  for (int count = 0; count < MOST_STEPS && !has_gone_far(self); count++) {
    const RfStation *last = from_end(self, 0);
    double size = MAX(fabs(last->value), self->size), room = sign * (limit - last->value);
    if (room <= 0) {
      finish(self, last->value, RF_END_RANGE, RF_DOUBT_NONE);
      return;
    }
    if (isinf(limit) && fabs(last->value) > furthest && has_settled(self)) {
      finish(self, limit, RF_END_RANGE, RF_DOUBT_NONE);
      return;
    }
    if (isinf(limit) && fabs(last->value) > furthest)
      break;
    if (has_failed && (step < END_RESOLUTION * size || room < END_DISTANCE * size)) {
      finish_at_wall(self, limit, valid);
      return;
    }
    step = MIN(step, room);
    RfStation next =
        move_to(self->course, last, step < room ? last->value + sign * step : limit, &valid);
    double change = next.linearisation
                        ? measure_change(self, last->linearisation, next.linearisation)
                        : INFINITY;
    refused = next.linearisation ? refused : next.value;
    if (change > 1 || collapses(self->course->model, last, &next)) {
      rf_station_clear(&next);
      step /= 2;
      has_failed = TRUE;
      continue;
    }
    double ahead = distance_to_zero(self->course->model, last, &next);
    /* Steps that close in on an end leave no stations behind. */
    if (self->stations->len > 1 && step < fabs(last->value - from_end(self, 1)->value) / 2 &&
        measure_change(self, from_end(self, 1)->linearisation, next.linearisation) <= 1)
      drop_last(self);
    add_station(self, next);
    step *= has_failed ? 0.6 : CLAMP(0.7 / change, 1, STEP_GROWTH);
    has_failed = FALSE;
    /* Short of a value that was refused, the secant closes in faster than halving does. */
    if (ahead < sign * (refused - next.value) && change < 0.5) {
      step = SECANT_SHARE * ahead;
      has_failed = TRUE;
    }
  }
  finish(self, from_end(self, 0)->value, RF_END_SEARCH, RF_DOUBT_SEARCH_LIMIT);
}

/* Adds the stations on one side of the present one. */
static void add_side(RfCourse *self, const RfStation *present, int side, double limit) {
  g_autoptr(GArray) stations = g_array_new(FALSE, FALSE, sizeof(RfStation));
  g_autofree double *peaks = g_new0(double, count_entries(present->linearisation) + 1);
  Walk state = {self, side, stations, .peaks = peaks};
  rf_parameter_slopes(self->model->delays, self->values, self->parameter, state.slopes);
  double scale = rf_linearisation_scale(present->linearisation), steepest = 0;
  for (int k = 0; k < self->model->n_delays; k++)
    steepest = fmax(steepest, fabs(state.slopes[k]));
  state.time = scale > 0 ? 1 / scale : 1;
  double natural = steepest > 0 ? state.time / steepest : 0;
  state.size = present->value != 0 ? fabs(present->value) : natural > 0 ? natural : 1;
  add_station(&state, *present);
  walk(&state, limit, FURTHEST * MAX(state.size, natural));
  for (guint i = 1; i < stations->len; i++)
    g_array_insert_vals(self->stations, side ? self->stations->len : 0,
                        &g_array_index(stations, RfStation, i), 1);
}

RfCourse rf_course_new(const RfModel *model, const double *values, const RfEquilibrium *equilibrium,
                       int parameter, RfInterval window) {
  RfCourse self = {model, values, parameter, rf_parameter_moves(model, values, parameter),
                   g_array_new(FALSE, FALSE, sizeof(RfStation))};
  g_array_set_clear_func(self.stations, (GDestroyNotify)rf_station_clear);
  RfStation present = {values[parameter], *equilibrium,
                       rf_linearisation_new(model, values, equilibrium)};
  g_array_append_val(self.stations, present);
  self.range = rf_interval_point(present.value);
  if (window.low == window.high || !present.linearisation->defined)
    return self;
  RfRange valid = model->parameters[parameter].valid;
  add_side(&self, &present, 0, MAX(window.low, valid.low));
  add_side(&self, &present, 1, MIN(window.high, valid.high));
  return self;
}

void rf_course_clear(RfCourse *self) {
  g_clear_pointer(&self->stations, g_array_unref);
}

RfStation rf_course_at(const RfCourse *self, double value) {
  guint above = 0;
  while (above + 1 < self->stations->len && rf_course_station(self, above)->value < value)
    above++;
  const RfStation *a = rf_course_station(self, above > 0 ? above - 1 : 0),
                  *b = rf_course_station(self, above);
  if (b->value == value)
    return (RfStation){value, b->equilibrium, rf_linearisation_without(b->linearisation, 0)};
  /* From beside a fold Newton's method may reach the other branch, so it starts from the inside. */
  const RfStation *inner = b->value <= self->values[self->parameter] ? b : a;
  return reach(self, inner, value, MOST_HALVINGS);
}
