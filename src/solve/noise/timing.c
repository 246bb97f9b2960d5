/* Samples can miss a season or a pulse at two steps alike, and then agree. So the terms that depend
 * on the time alone are enclosed by interval arithmetic, which misses nothing. The duration is
 * halved until in each part no term jumps, or crosses much of its range. A first pass only learns
 * those ranges. */
#include "solve/noise/timing.h"

#include "model/expression/interval.h"
#include "model/model.h"

/* In halvings of the duration: to locate a jump, and to close in on a term without bound. */
enum { JUMP_DEPTH = 38, POLE_DEPTH = 12 };
enum { MOST_PARTS = 3000000, PARTS_BETWEEN_LOOKS = 4096 };

/* In one step a term may cross this share of its range, plus that of its size, by which the
 * enclosure of a constant such as sin² + cos² may be too wide. */
#define SHARE_OF_RANGE 0.35
#define SHARE_OF_SIZE 0.05
/* Jumps within so many of their blurs are one. */
#define SAME_JUMP 16.0
/* This share of the stretches between jumps may be shorter than two steps, as when the jumps of two
 * periods happen to meet. */
#define RAREST 0.1

typedef struct {
  const RfProgram *program;
  GCancellable *cancellable;
  int first, n_terms;
  int *terms;     /* the instructions that read the time and no state */
  double *points; /* by register, like the next two */
  RfInterval *bounds, *ranges;
  gboolean learning;
  int parts, depth; /* the deepest that a smooth term has asked for */
  RfTiming timing;
} Search;

static void list_terms(Search *self) {
  const RfProgram *program = self->program;
  g_autofree int *uses = g_new0(int, self->first + program->n_instructions);
  for (int input = 0; input < program->n_inputs; input++)
    uses[input] = input == RF_INPUT_TIME ? RF_USES_TIME : RF_USES_STATE;
  for (int k = program->n_hoisted; k < program->n_instructions; k++) {
    uses[self->first + k] = uses[program->instructions[k].a] | uses[program->instructions[k].b];
    if (uses[self->first + k] == RF_USES_TIME)
      self->terms[self->n_terms++] = k;
  }
}

static void learn_ranges(Search *self, double time) {
  self->points[RF_INPUT_TIME] = time;
  for (int k = 0; k < self->n_terms; k++) {
    RfInstruction step = self->program->instructions[self->terms[k]];
    int own = self->first + self->terms[k];
    double value = rf_op_apply(step.op, self->points[step.a], self->points[step.b]);
    self->points[own] = value;
    if (isfinite(value))
      self->ranges[own] =
          (RfInterval){fmin(self->ranges[own].low, value), fmax(self->ranges[own].high, value)};
  }
}

/* What is constant between its jumps stays a point, without a margin for rounding. */
static RfInterval enclose(RfInstruction step, RfInterval a, RfInterval b, gboolean *jumps) {
  if (a.low == a.high && b.low == b.high)
    return rf_interval_point(rf_op_apply(step.op, a.low, b.low));
  if (step.op == RF_OP_MULTIPLY && step.a == step.b)
    return rf_interval_apply(RF_OP_POWER, a, rf_interval_point(2));
  RfInterval result = step.op == RF_OP_FLOOR ? (RfInterval){floor(a.low), floor(a.high)}
                                             : rf_interval_apply(step.op, a, b);
  if (step.op == RF_OP_MODULO)
    *jumps |= floor(a.low / b.high) < floor(a.high / b.low);
  else if (step.op == RF_OP_FLOOR || (step.op >= RF_OP_LESS && step.op <= RF_OP_EQUAL))
    *jumps |= result.low < result.high;
  return result;
}

typedef enum { QUIET, UNBOUNDED, VARIES, JUMPS } Part;

static Part examine(Search *self, double from, double to) {
  Part part = QUIET;
  gboolean jumps = FALSE;
  self->bounds[RF_INPUT_TIME] = (RfInterval){from, to};
  for (int k = 0; k < self->n_terms && !jumps; k++) {
    RfInstruction step = self->program->instructions[self->terms[k]];
    int own = self->first + self->terms[k];
    self->bounds[own] = enclose(step, self->bounds[step.a], self->bounds[step.b], &jumps);
    double width = rf_interval_width(self->bounds[own]);
    if (isinf(width))
      part = MAX(part, UNBOUNDED);
    else if (width > SHARE_OF_RANGE * rf_interval_width(self->ranges[own]) +
                         SHARE_OF_SIZE * rf_interval_magnitude(self->ranges[own]) + FLT_MIN)
      part = VARIES;
  }
  return jumps ? JUMPS : part;
}

static void add_break(RfTiming *timing, double time) {
  if (!timing->breaks)
    timing->breaks = g_array_new(FALSE, FALSE, sizeof(double));
  guint count = timing->breaks->len;
  if (count == 0 || time > g_array_index(timing->breaks, double, count - 1) + timing->blur)
    g_array_append_val(timing->breaks, time);
}

static void divide(Search *self, double from, double to, int depth) {
  if (++self->parts % PARTS_BETWEEN_LOOKS == 0 && g_cancellable_is_cancelled(self->cancellable))
    self->parts = MOST_PARTS;
  if (self->parts >= MOST_PARTS)
    return;
  double middle = (from + to) / 2;
  if (self->learning)
    learn_ranges(self, middle);
  Part part = examine(self, from, to);
  if (part == QUIET || (part == UNBOUNDED && depth >= POLE_DEPTH))
    return;
  if (part == VARIES && !self->learning)
    self->depth = MAX(self->depth, depth + 1);
  if (depth < JUMP_DEPTH) {
    divide(self, from, middle, depth + 1);
    divide(self, middle, to, depth + 1);
  } else if (!self->learning) {
    add_break(&self->timing, middle);
  }
}

static int compare(gconstpointer a, gconstpointer b) {
  double first = *(const double *)a, second = *(const double *)b;
  return (first > second) - (first < second);
}

/* A jump at the very end bounds no pulse. */
static double short_stretch(const RfTiming *timing, double until) {
  g_autoptr(GArray) gaps = g_array_new(FALSE, FALSE, sizeof(double));
  for (guint k = 1; timing->breaks && k < timing->breaks->len; k++) {
    const double *time = &g_array_index(timing->breaks, double, k);
    double gap = time[0] - time[-1];
    if (time[0] < until - timing->blur)
      g_array_append_val(gaps, gap);
  }
  g_array_sort(gaps, compare);
  return gaps->len ? g_array_index(gaps, double, (guint)(RAREST * gaps->len)) : INFINITY;
}

RfTiming rf_timing_of(const RfProgram *program, const double *values, double until,
                      GCancellable *cancellable) {
  int first = rf_program_first_result(program), count = first + program->n_instructions;
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(program, values);
  g_autofree int *terms = g_new0(int, count);
  g_autofree RfInterval *bounds = g_new0(RfInterval, (gsize)2 * count);
  Search self = {program, cancellable, first, 0, terms, evaluator->inputs, bounds, bounds + count};
  self.timing.blur = SAME_JUMP * ldexp(until, -JUMP_DEPTH);
  list_terms(&self);
  for (int i = program->n_inputs; i < first + program->n_hoisted; i++)
    bounds[i] = rf_interval_point(evaluator->inputs[i]);
  for (int i = 0; i < count; i++)
    self.ranges[i] = rf_interval_point(NAN);
  learn_ranges(&self, 0);
  learn_ranges(&self, until);
  self.learning = TRUE;
  divide(&self, 0, until, 0);
  self.learning = FALSE;
  divide(&self, 0, until, 0);
  self.timing.steps =
      self.parts >= MOST_PARTS
          ? INFINITY
          : MAX(ldexp(1, self.depth), 2 * until / short_stretch(&self.timing, until));
  return self.timing;
}

void rf_timing_clear(RfTiming *self) {
  g_clear_pointer(&self->breaks, g_array_unref);
}
