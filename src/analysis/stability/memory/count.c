/* The phase of det T is followed round the upper half of a region: from the real axis, along the
 * upper bank of the cut if the region reaches past the branch point, then upwards, and round the
 * great arc to +∞. Each step is short enough that the phase turns by less than π.
 *
 * The delayed terms fade only as a power of the frequency, and for α < 1 not at all, so their waves
 * cannot be followed to the end. But where their gain is below 1 they add no turn. So the line is
 * first scanned without them, in steps that grow geometrically, for the last frequency at which the
 * gain reaches 1. Only up to there is the whole function followed. */
#include "analysis/stability/memory/count.h"

#include "analysis/stability/memory/gain.h"
#include "analysis/stability/memory/neutral.h"
#include "analysis/stability/memory/sheet.h"
#include "analysis/stability/rounding.h"
#include "analysis/stability/winding.h"

enum { MOST_WORK = 1000000, MOST_SCANNED = 4000 };

/* How far a count may be from a whole number, in roots. */
#define COUNT_SLACK 0.01
/* Rounding cannot matter at a point whose sensitivity is below this. */
#define SENSITIVE 1e3
/* The scan begins at this many radians over the longest delay. */
#define FIRST_WAVE 0.1
/* A step of the scan may change the gain by its distance d from 1. It may also change it by √d/2,
 * up to the first of these, since a peak between two samples rises by about the square of that. A
 * gain within the second of 1 has reached it. */
#define SMOOTH_ROOM 0.02
#define REACHED 1e-9
/* From there on ln ω grows by the first of these with each step; or ln p does, beyond the second
 * number of radians, which no count could follow. A step below the third share of the frequency and
 * of d shows a root of the undelayed terms. */
#define BOLD_STEP 0.25
#define COUNTLESS_WAVES 1e5
#define SHORT_STEP 1e-4
/* Several delays get only a bound on their gain, if that is below the first of these, or if fewer
 * radians than the second are at stake. */
#define LOW_BOUND 0.5
#define FEW_WAVES 30
/* A gain above 1 over this many radians of the delays' common measure makes roots; or without such
 * a measure, over the next number of radians of each delay. */
#define SWARM_WAVES 30
#define UNRELATED_SWARM_WAVES 1e6

/* A factor 1 + μ with |μ| below this turns by less than π/n. */
static double room_of(const RfLinearisation *block) {
  return 0.9 * sin(G_PI / MAX(block->n, 2));
}

static double gain_here(RfLoop *loop, const RfSheetPoint *point, double limit) {
  const RfLinearisation *block = loop->block;
  double complex shares[RF_MAX_STATES];
  for (int i = 0; i < block->n; i++)
    shares[i] = point->rows[i].q;
  rf_loop_set(loop, point->inverse, shares, creal(point->origin));
  if (block->n_slots == 2)
    return rf_loop_gain(loop);
  double bound = rf_loop_bound(loop);
  gboolean cheap = limit < LOW_BOUND && fabs(bound - 1) > SMOOTH_ROOM &&
                   cimag(point->s) * rf_linearisation_longest_delay(block) < FEW_WAVES;
  return bound < LOW_BOUND || cheap ? bound : rf_loop_gain(loop);
}

static gboolean is_swarm(const RfLoop *loop, const RfSheetPoint *point, double gain, double reach) {
  const RfLinearisation *block = loop->block;
  double shortest = INFINITY;
  for (int slot = 1; slot < block->n_slots; slot++)
    shortest = MIN(shortest, block->delays[slot]);
  double way = cimag(point->s) * expm1(reach - point->reach) * MIN(1, (gain - 1) / SMOOTH_ROOM);
  return gain > 1 && cimag(point->s) * shortest > FEW_WAVES &&
         (way * loop->measure > SWARM_WAVES || way * shortest > UNRELATED_SWARM_WAVES);
}

RfTail rf_memory_tail(const RfLinearisation *block, double sigma) {
  RfTail self = {0};
  if (block->n_slots == 1)
    return self;
  double sign = 0, limit = rf_neutral_gain_at(block, sigma, &sign);
  if (!(limit < 1))
    return (RfTail){NAN};
  int size = block->n * block->n;
  g_autofree double complex *room = g_new(double complex, block->n_slots *size);
  RfSheetPoint point = {block, .inverse = room};
  RfLoop loop;
  rf_loop_init(&loop, block, room + size);
  double steepest = 0, most = 0, loud = MAX(1 - REACHED, (1 + limit) / 2);
  for (int i = 0; i < block->n; i++)
    steepest = MAX(steepest, block->orders[i].beta);
  rf_sheet_start(&point, sigma, I);
  rf_sheet_move(&point, log(FIRST_WAVE / rf_linearisation_longest_delay(block)));
  self.top = NAN;
  for (int count = 0; count < MOST_SCANNED; count++) {
    double gain = point.phase == 0 ? INFINITY : gain_here(&loop, &point, limit);
    double share = MIN(fabs(1 - gain), room_of(block));
    RfSheetStep step = {point.reach};
    if (isfinite(gain))
      step = rf_sheet_step(&point, MAX(share, MIN(SMOOTH_ROOM, sqrt(share) / 2)));
    if (isinf(step.reach) && (gain >= loud || isfinite(rf_sheet_step(&point, share).reach)))
      step.reach = point.reach + MAX(1 / steepest, BOLD_STEP * point.reach);
    if (gain > most) {
      most = gain;
      self.loudest = cimag(point.s);
    }
    if (!(gain < loud) || step.reach - point.reach < SHORT_STEP * share) {
      self.swarms |= is_swarm(&loop, &point, gain, step.reach);
      self.top = NAN;
      gboolean countless = cimag(point.s) * rf_linearisation_longest_delay(block) > COUNTLESS_WAVES;
      rf_sheet_move(&point, countless ? MAX(step.reach, point.reach + BOLD_STEP / steepest)
                                      : point.reach + BOLD_STEP);
      continue;
    }
    if (isnan(self.top)) {
      self.top = cimag(point.s);
      self.turned = -rf_loop_phase(&loop, self.top);
    }
    self.turned += rf_sheet_advance(&point, step, INFINITY, sign);
    if (isinf(point.reach))
      return self;
  }
  self.top = NAN;
  return self;
}

typedef struct {
  RfSheetPoint point;
  const double *errors; /* or NULL */
  GArray *trail;
  double limit, turned;
  int steps_left;
  RfRootCount count;
} Walk;

/* Follows one side, from where the last one ended. FALSE if the count has failed. */
static gboolean follow(Walk *self, double complex from, double complex direction, double length) {
  RfSheetPoint *point = &self->point;
  if (!(length > 0))
    return TRUE;
  rf_sheet_start(point, from, direction);
  rf_sheet_move(point, -INFINITY);
  double last = log(length), room = room_of(point->block);
  while (point->phase != 0 && point->reach < last) {
    RfSheetStep step = rf_sheet_step(point, room);
    self->count.clearance = MIN(self->count.clearance, 1 / step.sensitivity);
    if (self->errors && step.sensitivity > SENSITIVE && rf_sheet_may_be_root(point, self->errors))
      break;
    if (self->trail)
      g_array_append_val(self->trail, point->s);
    self->turned += rf_sheet_advance(point, step, last, self->limit);
    if (self->steps_left-- == 0 || (isnan(self->turned) && point->phase != 0))
      return FALSE;
  }
  if (point->phase != 0 && point->reach >= last)
    return TRUE;
  self->count = (RfRootCount){self->errors ? RF_ROOT_ON_AXIS : RF_UNKNOWN_COUNT};
  return FALSE;
}

RfRootCount rf_memory_count(const RfLinearisation *block, RfRootRegion region, const RfTail *tail,
                            gboolean surely, GArray *trail) {
  int n = block->n;
  Walk self = {{block, .delayed = TRUE, .inverse = g_newa(double complex, n *n)},
               .trail = trail,
               .steps_left = MOST_WORK / (16 + n * n * n) + MOST_SCANNED,
               .count = {RF_UNKNOWN_COUNT, 1}};
  double *errors = g_newa(double, n *n);
  if (surely) {
    rf_rounding_errors(block, errors);
    self.errors = errors;
  }
  gboolean delayed = block->n_slots > 1;
  double branch = rf_linearisation_branch_point(block), top = delayed ? tail->top : INFINITY;
  if (!delayed)
    rf_neutral_gain_at(block, 0, &self.limit);
  if (delayed ? !(top * rf_linearisation_longest_delay(block) < self.steps_left / 2.0)
              : self.limit == 0)
    return self.count;
  /* Without a cut or a delay, det T is a polynomial. */
  if (isinf(region.left) && isinf(branch))
    return (RfRootCount){n, 1};
  double complex corner = CMPLX(region.horizon, region.height);
  gboolean goes_on = follow(&self, branch, -1, branch - region.left);
  if (goes_on && isfinite(region.left))
    goes_on = follow(&self, region.left, I, region.height) &&
              follow(&self, CMPLX(region.left, region.height), 1, region.horizon - region.left) &&
              follow(&self, corner, I, top - region.height);
  /* The tail begins lower down, so the way back to it is taken off. */
  if (goes_on && region.height > top) {
    double ahead = self.turned;
    self.turned = 0;
    goes_on = follow(&self, CMPLX(region.horizon, top), I, region.height - top);
    self.turned = ahead - self.turned;
  }
  double count = -(self.turned + tail->turned) / G_PI;
  if (goes_on && count > -COUNT_SLACK && fabs(count - round(count)) < COUNT_SLACK)
    self.count.roots = (int)round(count);
  return self.count;
}

double rf_memory_slowest(const RfLinearisation *block) {
  int n = block->n;
  double *errors = g_newa(double, n *n);
  RfSheetPoint point = {block, .delayed = TRUE, .inverse = g_newa(double complex, n *n)};
  rf_rounding_errors(block, errors);
  rf_sheet_start(&point, 0, I);
  if (!rf_sheet_move(&point, -INFINITY) || rf_sheet_may_be_root(&point, errors))
    return 0;
  return exp(rf_sheet_step(&point, 1).reach);
}
