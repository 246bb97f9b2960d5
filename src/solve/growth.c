/* An implicit step damps whatever it does not resolve, even a disturbance that ought to grow. While
 * that is smaller than the tolerance no estimate of the error sees it, and the run would cling to
 * an unstable state. So the step is also held to the roots that grow.
 *
 * Each delayed variable is replaced by four more, which pass it on through Padé's approximant of
 * degree 4 to the delay. That keeps the gain at every frequency, and the phase to 1e-3 up to half
 * a turn. The roots are then eigenvalues. */
#include "solve/growth.h"

#include "base/eigenvalues.h"

#include <math.h>

enum { DEGREE = 4 };

/* The approximant is P(−s) / P(s), with these coefficients of P below its leading 1. */
static const double pade[DEGREE] = {1680, 840, 180, 20};

/* Of the step: a shorter delay counts as none, since its poles would round the roots away. */
#define NO_DELAY 1e-9
/* Of a root, or of the fastest rate of one variable: a smaller real part may be only the error of
 * a Jacobian from differences. */
#define NO_GROWTH 1e-6

static gboolean is_read(int n, const double *jacobian, int state) {
  for (int i = 0; i < n; i++)
    if (jacobian[i * n + state] != 0)
      return TRUE;
  return FALSE;
}

/* The rows and columns from `first` on hold the state's past. */
static void add_lag(int n, int size, double *matrix, int first, int state, double delay,
                    const double *jacobian) {
  double *last_row = &matrix[(first + DEGREE - 1) * size];
  last_row[state] = 1 / delay;
  for (int k = 0; k < DEGREE; k++) {
    last_row[first + k] = -pade[k] / delay;
    if (k > 0)
      matrix[(first + k - 1) * size + first + k] = 1 / delay;
    for (int i = 0; k % 2 == 1 && i < n; i++)
      matrix[i * size + first + k] = -2 * pade[k] * jacobian[i * n + state];
  }
}

double rf_fastest_growing_root(int n, int n_slots, const double *delays, const double *jacobians) {
  int size = n;
  for (int slot = 0; slot < n_slots; slot++)
    for (int j = 0; j < n && delays[slot] > NO_DELAY; j++)
      size += DEGREE * is_read(n, &jacobians[slot * n * n], j);
  g_autofree double *matrix = g_new0(double, (gsize)size *size);
  g_autofree double complex *roots = g_new(double complex, size);
  double own_rate = 0, fastest = 0;
  for (int slot = 0, first = n; slot < n_slots; slot++) {
    const double *jacobian = &jacobians[slot * n * n];
    for (int j = 0; j < n; j++) {
      own_rate = MAX(own_rate, fabs(jacobian[j * n + j]));
      for (int i = 0; i < n; i++)
        matrix[i * size + j] += jacobian[i * n + j];
      if (delays[slot] > NO_DELAY && is_read(n, jacobian, j)) {
        add_lag(n, size, matrix, first, j, delays[slot], jacobian);
        first += DEGREE;
      }
    }
  }
  if (!rf_matrix_eigenvalues(size, matrix, roots))
    return 0;
  for (int i = 0; i < size; i++)
    if (creal(roots[i]) > NO_GROWTH * MAX(own_rate, cabs(roots[i])))
      fastest = MAX(fastest, cabs(roots[i]));
  return fastest;
}
