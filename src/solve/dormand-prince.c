/* The explicit Runge–Kutta pair of orders 5 and 4 with dense output.
 *
 * J. R. Dormand and P. J. Prince, J. Comput. Appl. Math. 6 (1980) 19–26.
 * The interpolant: L. F. Shampine, Math. Comp. 46 (1986) 135–150. */
#include "solve/linear.h"
#include "solve/polynomial.h"
#include "solve/system.h"

enum { STAGES = 7, MOST_ITERATIONS = 7 };

static const double nodes[STAGES] = {0, 1. / 5, 3. / 10, 4. / 5, 8. / 9, 1, 1};
static const double tableau[STAGES][STAGES] = {
    {0},
    {1. / 5},
    {3. / 40, 9. / 40},
    {44. / 45, -56. / 15, 32. / 9},
    {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
    {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
    {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84},
};
static const double error_weights[STAGES] = {71. / 57600,      0,         -71. / 16695, 71. / 1920,
                                             -17253. / 339200, 22. / 525, -1. / 40};
static const double dense_weights[STAGES] = {
    -12715105075. / 11282082432,  0,
    87487479700. / 32700410799,   -10690763975. / 1880347072,
    701980252875. / 199316789632, -1453857185. / 822651844,
    69997945. / 29380423};

typedef double Stages[STAGES][RF_MAX_STATES];

static inline double combine(const double *weights, Stages rates, int count, int state) {
  double sum = 0;
  for (int j = 0; j < count; j++)
    sum += weights[j] * rates[j][state];
  return sum;
}

/* One pass over the stages. `changes` gets how far each polynomial moved. */
static void take_stages(RfSystem *system, double *errors, double *changes) {
  double h = system->step->length;
  Stages rates;
  rf_vector_copy(system->n, rates[0], system->now_rate);
  for (int stage = 1; stage < STAGES; stage++) {
    for (int i = 0; i < system->n; i++)
      system->next[i] = system->now[i] + h * combine(tableau[stage], rates, stage, i);
    rf_system_rates(system, nodes[stage], system->next, rates[stage]);
  }
  for (int i = 0; i < system->n; i++) {
    double *c = &system->step->coefficients[i * RF_DELAY_COEFFICIENTS];
    double old_middle = rf_polynomial_value(c, RF_DELAY_COEFFICIENTS, 0.5);
    double old_end = rf_polynomial_value(c, RF_DELAY_COEFFICIENTS, 1);
    double rise = system->next[i] - system->now[i];
    double first = h * rates[0][i], last = h * rates[STAGES - 1][i];
    double bulge = h * combine(dense_weights, rates, STAGES, i);
    c[0] = system->now[i];
    c[1] = first;
    c[2] = 3 * rise - 2 * first - last + bulge;
    c[3] = first + last - 2 * rise - 2 * bulge;
    c[4] = bulge;
    c[5] = 0;
    system->next_rate[i] = rates[STAGES - 1][i];
    errors[i] = h * combine(error_weights, rates, STAGES, i);
    changes[i] = fabs(system->next[i] - old_end) +
                 fabs(rf_polynomial_value(c, RF_DELAY_COEFFICIENTS, 0.5) - old_middle);
  }
}

/* A first polynomial for the step: the last one carried on if it is long enough, else a line. */
static void predict(RfSystem *system) {
  const RfTrajectory *trajectory = system->trajectory;
  guint count = trajectory->segments->len;
  const RfSegment *last = count ? rf_trajectory_segment(trajectory, count - 1) : NULL;
  double h = system->step->length;
  for (int i = 0; i < system->n; i++) {
    double *c = &system->step->coefficients[i * RF_DELAY_COEFFICIENTS];
    for (int k = 0; k < RF_DELAY_COEFFICIENTS; k++)
      c[k] = 0;
    if (last && h < 2 * last->length) {
      rf_vector_copy(RF_DELAY_COEFFICIENTS, c, &last->coefficients[i * RF_DELAY_COEFFICIENTS]);
      double scale = 1;
      for (int k = 0; k < RF_DELAY_COEFFICIENTS; k++) {
        for (int j = RF_DELAY_COEFFICIENTS - 2; j >= k; j--)
          c[j] += c[j + 1];
        c[k] *= scale;
        scale *= h / last->length;
      }
    }
    c[0] = system->now[i];
    c[1] = h * system->now_rate[i];
  }
}

double rf_dormand_prince_attempt(RfSystem *system) {
  /* How much of a change in the step's polynomial can come back through the delays. */
  double feedback = 0;
  for (int slot = 1; slot < system->model->n_slots; slot++)
    if (system->delays[slot] < system->step->length)
      feedback = MAX(feedback, MIN(1, 4 * system->delays[slot] / system->step->length));
  if (feedback > 0)
    predict(system);

  double errors[RF_MAX_STATES], changes[RF_MAX_STATES], previous = INFINITY;
  for (int iteration = 0; iteration < MOST_ITERATIONS; iteration++) {
    take_stages(system, errors, changes);
    double change = feedback > 0 ? feedback * rf_system_error(system, changes) : 0;
    double remaining = iteration > 0 ? change * MIN(1, 2 * change / previous) : change;
    if (remaining <= 0.02 || !isfinite(change))
      return rf_system_error(system, errors);
    if (change >= previous)
      break;
    previous = change;
  }
  return MAX(30, rf_system_error(system, errors)); /* about halves the step */
}
