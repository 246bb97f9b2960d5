/* A long implicit step damps an oscillation that it does not resolve, even one that ought to grow.
 * While that is smaller than the tolerance no estimate of the error sees it, and the run would
 * creep on to an unstable equilibrium. So from time to time the equation is linearised at the
 * step's end, and the unstable roots that are too fast for the step are counted by the argument
 * principle, around a quarter of a ring. They are the zeros of
 *
 *   det(I − diag(1 − α + α (s + κ)^−β) Σ A_k exp(−sτ_k)).
 *
 * One real root is left alone: under memory a real disturbance fades too slowly to hide. */
#include "solve/ripples.h"

#include "base/complex-matrix.h"
#include "base/vector.h"

enum { POWER_ROUNDS = 4, MOST_POINTS = 2000, STEPS_PER_LOOK = 16, DOUBLINGS_AHEAD = 3 };

/* Radians of an oscillation in a step: what the method follows to 1e-4, and what calls for a count
 * even though the last is recent. */
#define RESOLVED 4.0
#define UNRESOLVED 12.0
/* A look is due once the time has grown by the first factor. It leads to a count if a slope has
 * changed by the share that follows, or if the time has grown by the last factor since a count. */
#define AGED 1.1
#define CHANGED 0.01
#define LONG_AGED 4.0
/* With α < 1 the roots have no bound. Those that need 1 − (1 − α) × slope below this are left out.
 */
#define NEAR_POLE 0.2
#define BEYOND 1.1 /* the bound, on which a root may lie */
/* Of a root's size: a smaller real part is none. */
#define NO_GROWTH 1e-6
/* In units of a delay: beyond the first frequency the path leans away from the imaginary axis by
 * the second share, until at the third real part that delay's waves no longer matter. */
#define MANY_WAVES 20.0
#define LEAN 0.2
#define NO_WAVES 5.0
/* The most that a phase may turn from one point to the next, in radians; and the shortest stride.
 */
#define TURN 0.8
#define SHORTEST_STRIDE 1e-9

typedef struct {
  const RfVolterra *method;
  const double *slopes; /* [slot][rate][state] */
  double inner, outer;  /* the ring's radii */
} Ring;

void rf_ripples_clear(RfRipples *self) {
  g_free(self->slopes);
}

/* No eigenvalue of Σ A_k exp(−sτ_k) is larger, by the quotient of Collatz and Wielandt. */
static double bound_slopes(const RfVolterra *method, const double *slopes) {
  int n = method->n;
  double vector[RF_MAX_STATES], image[RF_MAX_STATES], least = INFINITY;
  rf_vector_copy(n, vector, method->scales);
  for (int round = 0; round < POWER_ROUNDS && least > 0; round++) {
    double bound = 0;
    for (int i = 0; i < n; i++) {
      image[i] = 0;
      for (int slot = 0; slot < method->slots; slot++)
        for (int j = 0; j < n; j++)
          image[i] += fabs(slopes[(slot * n + i) * n + j]) * (vector[j] / vector[i]);
      bound = MAX(bound, image[i]);
    }
    for (int i = 0; i < n; i++)
      vector[i] *= sqrt(MAX(image[i] / bound, DBL_EPSILON));
    least = MIN(least, bound);
  }
  return least;
}

static double bound_roots(const RfVolterra *method, const double *slopes) {
  double slope = bound_slopes(method, slopes), bound = 0;
  for (const RfStepWeights *own = method->weights; own < method->weights + method->n; own++) {
    double size = own->alpha * slope / MAX(1 - (1 - own->alpha) * slope, NEAR_POLE);
    bound = MAX(bound, pow(size, 1 / own->beta));
  }
  return bound;
}

static double complex determinant(const Ring *self, double complex s) {
  const RfVolterra *method = self->method;
  int n = method->n;
  double complex *matrix = g_newa0(double complex, n *n), factors[RF_MAX_STATES];
  for (int slot = 0; slot < method->slots; slot++) {
    double delay = method->echoes.delays[slot];
    double complex lag = delay > 0 ? cexp(-s * delay) : 1;
    for (int i = 0; i < n * n; i++)
      matrix[i] += lag * self->slopes[slot * n * n + i];
  }
  for (int i = 0; i < n; i++) {
    const RfStepWeights *own = &method->weights[i];
    double complex base = s + own->kappa;
    factors[i] =
        own->like < i
            ? factors[own->like]
            : 1 - own->alpha + own->alpha * cexp(-own->beta * CMPLX(log(cabs(base)), carg(base)));
    for (int j = 0; j < n; j++)
      matrix[i * n + j] = (i == j) - rf_complex_times(factors[i], matrix[i * n + j]) *
                                         (method->scales[j] / method->scales[i]);
  }
  return rf_matrix_invert(n, matrix);
}

/* The path leaves the real axis along the inner arc, climbs, and returns along the outer arc. Its
 * parameter is the angle on the arcs, and between them the logarithm of the radius. */
static double complex point_at(const Ring *self, double way, double length) {
  double radius = CLAMP(self->inner * exp(way - G_PI_2), self->inner, self->outer);
  double real = MAX(NO_GROWTH, cos(MIN(G_PI_2, MIN(way, length - way)))) * radius;
  for (int slot = 1; slot < self->method->slots; slot++) {
    double delay = self->method->echoes.delays[slot];
    if (radius * delay > MANY_WAVES)
      real = MAX(real, MIN(LEAN * (radius * delay - MANY_WAVES), NO_WAVES) / delay);
  }
  return CMPLX(real, radius * sqrt(1 - (real / radius) * (real / radius)));
}

static double longest_stride(const Ring *self, double complex s) {
  double stride = TURN;
  for (int slot = 1; slot < self->method->slots; slot++) {
    double delay = self->method->echoes.delays[slot];
    if (creal(s) * delay < NO_WAVES - TURN)
      stride = MIN(stride, TURN / (rf_complex_size(s) * delay));
  }
  return stride;
}

/* FALSE also if the count fails. */
static gboolean holds_pair(const Ring *self) {
  if (!(self->inner < self->outer))
    return FALSE;
  double length = G_PI + log(self->outer / self->inner), way = 0, stride = TURN, turned = 0;
  double complex s = self->inner, value = determinant(self, s);
  for (int count = 0; count < MOST_POINTS && stride > SHORTEST_STRIDE && way < length; count++) {
    stride = MIN(stride, longest_stride(self, s));
    double onward = MIN(way + stride, length);
    double complex there = point_at(self, onward, length), next = determinant(self, there);
    double turn = carg(next * conj(value));
    if (fabs(turn) < TURN && next != 0) {
      turned += turn;
      way = onward;
      s = there;
      value = next;
    }
    stride *= way == onward ? 2 : 0.3;
  }
  return way == length && turned < -1.5 * G_PI;
}

static gboolean have_changed(int count, const double *before, const double *now) {
  for (int i = 0; i < count; i++)
    if (fabs(now[i] - before[i]) > CHANGED * fabs(before[i]))
      return TRUE;
  return FALSE;
}

/* A run that began exactly on an equilibrium has nothing that could grow. */
static gboolean moves(const RfVolterra *method) {
  for (int k = 0; k < method->n; k++)
    if (method->rates[k][RF_MEMORY_NODES - 1] != 0 ||
        method->state[k] != method->trajectory->start[k])
      return TRUE;
  return FALSE;
}

gboolean rf_ripples_are_hidden(RfRipples *self, RfVolterra *method) {
  int count = method->slots * method->n * method->n;
  double length = method->step->length, time = method->step->start + length, end[RF_MAX_STATES];
  gint64 steps = method->trajectory->n_steps;
  gboolean longer = length > self->allowed, aged = time > AGED * self->time;
  if (!(longer || aged || steps >= self->steps + STEPS_PER_LOOK) || !moves(method))
    return FALSE;
  rf_field_jacobian(&method->field, rf_volterra_visit(method, RF_MEMORY_NODES - 1, end), end,
                    method->scratch);
  Ring ring = {method, method->scratch, .outer = BEYOND * bound_roots(method, method->scratch)};
  gboolean pressing = longer || time > LONG_AGED * self->counted_at;
  self->steps = steps;
  self->time = time;
  if (!isfinite(ring.outer) || length * ring.outer <= (pressing ? RESOLVED : UNRESOLVED)) {
    self->allowed = MAX(self->allowed, MIN(RESOLVED / ring.outer, ldexp(length, DOUBLINGS_AHEAD)));
    return FALSE;
  }
  if (!pressing && self->slopes && !have_changed(count, self->slopes, ring.slopes))
    return FALSE;
  self->counted_at = time;
  self->slopes = self->slopes ? self->slopes : g_new(double, count);
  rf_vector_copy(count, self->slopes, ring.slopes);
  self->allowed = ldexp(length, DOUBLINGS_AHEAD);
  ring.inner = RESOLVED / self->allowed;
  while (holds_pair(&ring)) {
    ring.inner *= 2;
    self->allowed /= 2;
  }
  return length > self->allowed;
}
