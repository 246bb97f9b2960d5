/* The step is halved, along the same Brownian path, until that moves no variable by more than the
 * tolerance: as a root mean square over the run, relative to the variable's range. */
#include "solve/noise/path.h"

#include "solve/elementary.h"

/* The points that are kept. Between them a path is straight, so a sample needs several. */
#define LEAST_POINTS 8192.0
#define POINTS_PER_SAMPLE 8.0
#define MOST_NUMBERS 4e6
/* A path that is sensitive, as in chaos, agrees at no step. The search ends at so many steps, or at
 * that multiple of the first that were not far too long. */
#define USUAL_STEPS 6e5
#define USUAL_REFINEMENT 32.0
/* A variable whose range is below this share of its size is constant but for rounding. */
#define CONSTANT 1e-9

static void append(RfTrajectory *trajectory, RfSegment *segment, const RfWalk *walk, double end) {
  const RfModel *model = trajectory->model;
  segment->start += segment->length;
  segment->length = end - segment->start;
  for (int i = 0; i < model->n_states; i++) {
    const RfWalker *walker = &walk->walkers[i];
    double *line = &segment->coefficients[2 * i], now = walker->now[0];
    if (model->noise->proportional[i] && walker->sign <= 0)
      now = walker->sign * rf_exp(now);
    line[0] += line[1];
    line[1] = now - line[0];
    if (now == 0 && line[0] > 0 && !trajectory->logarithmic[i])
      trajectory->extinct_at[i] = end;
  }
  rf_trajectory_append(trajectory, segment);
}

static void note_extinctions(RfTrajectory *trajectory, const RfWalk *walk) {
  for (int i = 0; i < trajectory->model->n_states; i++) {
    if (walk->walkers[i].now[0] == 0 && !isnan(trajectory->extinct_at[i]) &&
        walk->walkers[i].bounded)
      trajectory->extinct |= (guint64)1 << i;
    else
      trajectory->extinct_at[i] = NAN;
  }
}

/* `calm` gets the count of segments before the first step that was far too long. */
static RfTrajectory *follow(const RfNoisyProblem *problem, int level, double spacing, double budget,
                            guint *calm, GCancellable *cancellable) {
  const RfModel *model = problem->model;
  g_autoptr(RfWalk) walk = rf_walk_new(problem, level, 0, NULL, rf_best_instruction_set());
  RfTrajectory *trajectory = rf_trajectory_new(model, problem->start, 2);
  g_autofree RfSegment *segment = rf_trajectory_new_segment(trajectory);
  for (int i = 0; i < model->n_states; i++) {
    trajectory->logarithmic[i] = model->noise->proportional[i] && problem->start[i] > 0;
    segment->logarithmic |= (guint64)trajectory->logarithmic[i] << i;
    segment->coefficients[2 * i] =
        trajectory->logarithmic[i] ? walk->walkers[i].now[0] : problem->start[i];
  }
  while (trajectory->end < problem->until && trajectory->stop == RF_STOP_FINISHED) {
    double end = trajectory->end + spacing, failed_at = 0;
    trajectory->stop = end / walk->step > budget ? RF_STOP_BUDGET
                       : rf_walk_reach(walk, end, cancellable)
                           ? rf_walk_failure(walk, 0, &failed_at, &trajectory->stop_state)
                           : RF_STOP_ASKED;
    if (trajectory->stop == RF_STOP_FINISHED)
      append(trajectory, segment, walk, end);
    *calm = walk->strained[0] == 0 ? trajectory->segments->len : *calm;
  }
  trajectory->end = MIN(trajectory->end, problem->until);
  note_extinctions(trajectory, walk);
  return trajectory;
}

static void cut_short(RfTrajectory *trajectory, guint count) {
  trajectory->end = rf_trajectory_segment(trajectory, count)->start;
  trajectory->stop = RF_STOP_BUDGET;
  trajectory->extinct = 0;
  g_array_set_size(trajectory->segments, count);
}

static double largest_change(const RfTrajectory *coarse, const RfTrajectory *fine) {
  guint count = fine->segments->len;
  double largest = 0;
  for (int i = 0; i < fine->model->n_states; i++) {
    double low = fine->start[i], high = low, norm = 0, unit = DBL_MIN;
    for (guint k = 0; k < count; k++) {
      double value = rf_trajectory_value(fine, rf_trajectory_segment(fine, k), i, 1);
      double gap =
          fabs(value - rf_trajectory_value(coarse, rf_trajectory_segment(coarse, k), i, 1));
      low = MIN(low, value);
      high = MAX(high, value);
      if (gap > unit) { /* squares of the gaps themselves could overflow */
        norm *= (unit / gap) * (unit / gap);
        unit = gap;
      }
      norm += (gap / unit) * (gap / unit);
    }
    double range = MAX(high - low, CONSTANT * fabs(high) + DBL_MIN);
    largest = MAX(largest, unit * sqrt(norm / count) / range);
  }
  return largest;
}

static RfSamplePath refine(const RfNoisyProblem *problem, double samples, double budget,
                           GCancellable *cancellable) {
  double pace = rf_noise_pace(problem, cancellable).steps;
  if (isinf(pace)) /* so that the run stops at once */
    pace = budget = 0;
  double tolerance = problem->tolerance > 0 ? problem->tolerance : RF_NOISE_TOLERANCE;
  budget = MIN(budget, rf_noise_most_steps(problem));
  double points = MIN(MAX(LEAST_POINTS, POINTS_PER_SAMPLE * samples), budget / 4);
  points = MIN(MAX(points, pace), MOST_NUMBERS / problem->model->n_states);
  double spacing = ldexp(1, rf_noise_level(problem, MAX(points, 1))),
         first = MAX(MAX(points, pace), 1);
  double most =
      problem->tolerance > 0 ? budget : MIN(budget, MAX(USUAL_STEPS, USUAL_REFINEMENT * first));
  RfSamplePath path = {.check.change = INFINITY};
  gboolean was_sound = FALSE;
  for (int level = rf_noise_level(problem, first);; level--) {
    guint calm = 0;
    g_autoptr(RfTrajectory) coarse = path.trajectory;
    path.trajectory = follow(problem, level, spacing, budget, &calm, cancellable);
    gboolean finished = path.trajectory->stop == RF_STOP_FINISHED;
    gboolean sound = finished && calm == path.trajectory->segments->len;
    path.check.step = ldexp(1, level);
    path.check.change = sound && was_sound ? largest_change(coarse, path.trajectory) : INFINITY;
    path.check.converged = path.check.change <= tolerance;
    double steps = (problem->until + spacing) / path.check.step;
    if (finished && !was_sound)
      most = MIN(budget, MAX(most, USUAL_REFINEMENT * steps));
    if (path.check.converged || path.trajectory->stop == RF_STOP_ASKED || 2 * steps > most) {
      if (finished && !sound)
        cut_short(path.trajectory, calm);
      return path;
    }
    was_sound = sound;
  }
}

RfSamplePath rf_sample_path(const RfNoisyProblem *problem, double samples, double budget,
                            GCancellable *cancellable) {
  g_auto(RfTiming) timing =
      rf_timing_of(problem->model->noise->program, problem->values, problem->until, cancellable);
  RfNoisyProblem timed = *problem;
  timed.timing = timing;
  return refine(&timed, samples, budget, cancellable);
}
