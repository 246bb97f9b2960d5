/* Water among plants is a follower: it spreads far, and is used up much faster than they grow. The
 * product of a matrix for its diffusion and one for its decay would make it lag badly. So one
 * constant decay joins its diffusion in a single matrix instead. That is sound if it relaxes fast
 * everywhere, which is judged by its mean decay in blocks that it crosses quickly. What the
 * constant leaves out of its row of the Jacobian is then moved to the right side, and the system is
 * solved again, for a few rounds. Without that it would lag by a share of each step. */
#include "solve/space/follower.h"

#include <gsl/gsl_linalg.h>

#define LEAST_LEAD 4.0     /* its relaxation over the rates of the others */
#define MOST_MISMATCH 30.0 /* its fastest decay over its relaxation */
/* The least constant, over the fastest decay. Below a half the rounds would diverge. */
#define SHARE_OF_DECAY 0.6
enum { MOST_ROUNDS = 6 };
#define SINGULAR 1e-10 /* a determinant, over the product of the largest entries of the rows */

gboolean rf_reactions_may_conserve(const RfMedium *medium) {
  const RfModel *model = medium->model;
  int n = medium->n, sign = 0;
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->jacobian, medium->values);
  g_autofree double *jacobian = g_new(double, model->jacobian->n_outputs);
  rf_model_set_steady_inputs(model, evaluator, medium->peak);
  rf_evaluator_run(evaluator, jacobian);
  double product = 1;
  for (int i = 0; i < n; i++) {
    double largest = 0;
    for (int j = 0; j < n; j++)
      largest = MAX(largest, fabs(jacobian[i * n + j]));
    product *= largest;
  }
  size_t order[RF_MAX_STATES];
  gsl_matrix_view view = gsl_matrix_view_array(jacobian, n, n);
  gsl_linalg_LU_decomp(&view.matrix, &(gsl_permutation){n, order}, &sign);
  return !(fabs(gsl_linalg_LU_det(&view.matrix, sign)) > SINGULAR * product);
}

/* The least mean decay in blocks of about that side. */
static double find_relaxation(const RfMedium *medium, int state, double side) {
  int across = (int)CLAMP(medium->columns * medium->widths[0] / side, 1, medium->columns);
  int up = (int)CLAMP(medium->rows * medium->widths[1] / side, 1, medium->rows);
  double least = INFINITY;
  for (gint64 j = 0; j < up; j++) {
    for (gint64 i = 0; i < across; i++) {
      gint64 left = i * medium->columns / across, right = (i + 1) * medium->columns / across;
      gint64 bottom = j * medium->rows / up, top = (j + 1) * medium->rows / up;
      double sum = 0;
      for (gint64 row = bottom; row < top; row++)
        for (gint64 column = left; column < right; column++)
          sum += medium->decays[rf_medium_at(medium, state, (int)row) + column];
      least = MIN(least, sum / (double)((right - left) * (top - bottom)));
    }
  }
  return least;
}

RfFollower rf_follower_find(const RfMedium *medium, const RfTally *tallies) {
  int n = medium->n, state = 0;
  for (int i = 1; i < n; i++)
    state = tallies[i].decay > tallies[state].decay ? i : state;
  double decay = tallies[state].decay, own = medium->diffusion[state * n + state], slow = 0;
  for (int i = 0; i < n && decay > 0; i++) {
    double through_it = tallies[i].swing * tallies[i].swing / decay;
    slow = MAX(MAX(slow, i != state ? tallies[i].decay : 0), MAX(tallies[i].growth, through_it));
  }
  if (medium->crossed || medium->past || own == 0 || slow == 0 || decay < LEAST_LEAD * slow)
    return RF_NO_FOLLOWER;
  double needed = MAX(LEAST_LEAD * slow, decay / MOST_MISMATCH);
  double relaxation = find_relaxation(medium, state, G_PI * sqrt(own / needed));
  if (!(relaxation >= needed))
    return RF_NO_FOLLOWER;
  double constant = MAX(SHARE_OF_DECAY * decay, (decay + relaxation) / 2);
  /* Each round leaves this share of the lag. They go on to about the root of the tolerance. */
  double left = MAX(1 - relaxation / constant, DBL_EPSILON);
  double rounds = floor(log(medium->options.tolerance) / 2 / log(left));
  return (RfFollower){state, constant, slow, relaxation / slow, (int)CLAMP(rounds, 1, MOST_ROUNDS)};
}
