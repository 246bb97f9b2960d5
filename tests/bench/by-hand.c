/* The Dormand–Prince pair with a relative tolerance, and steps no longer than the one delay. */
#include "by-hand.h"

#include "rates.h"

#include <glib.h>
#include <math.h>

enum { MOST_STEPS = 200000, BREAKS = 6 };

typedef void (*Rates)(const double *u, const double *past, double *rates);

typedef struct {
  double start, length, c[2][5];
} Piece;

static Piece pieces[MOST_STEPS];

static const double nodes[7] = {0, 0.2, 0.3, 0.8, 8. / 9, 1, 1};
static const double weights[9][7] = {
    {0},
    {0.2},
    {3. / 40, 9. / 40},
    {44. / 45, -56. / 15, 32. / 9},
    {19372. / 6561, -25360. / 2187, 64448. / 6561, -212. / 729},
    {9017. / 3168, -355. / 33, 46732. / 5247, 49. / 176, -5103. / 18656},
    {35. / 384, 0, 500. / 1113, 125. / 192, -2187. / 6784, 11. / 84},
    /* The error, and the interpolant. */
    {71. / 57600, 0, -71. / 16695, 71. / 1920, -17253. / 339200, 22. / 525, -1. / 40},
    {-12715105075. / 11282082432, 0, 87487479700. / 32700410799, -10690763975. / 1880347072,
     701980252875. / 199316789632, -1453857185. / 822651844, 69997945. / 29380423}};

static inline double combine(double k[7][2], int row, int i) {
  double sum = 0;
#pragma GCC unroll 7
  for (int j = 0; j < MIN(row, 7); j++)
    if (weights[row][j] != 0)
      sum += weights[row][j] * k[j][i];
  return sum;
}

/* Piece 0 is the history. */
static inline void read_at(double time, int count, int *index, double *u) {
  while (*index + 1 < count && pieces[*index + 1].start < time)
    ++*index;
  while (*index > 0 && pieces[*index].start > time)
    --*index;
  double x = (time - pieces[*index].start) / pieces[*index].length;
  for (int i = 0; i < 2; i++) {
    const double *c = pieces[*index].c[i];
    u[i] = c[0] + x * (c[1] + x * (c[2] + x * (c[3] + x * c[4])));
  }
}

static inline __attribute__((always_inline)) void solve(Rates rates, double x, double y,
                                                        double delay, double until,
                                                        double tolerance, Samples samples) {
  double u[2] = {x, y}, next[2], past[2], k[7][2], t = 0, h = 1e-3;
  int count = 1, index = 0, passed = 0;
  pieces[0] = (Piece){-delay, delay, {{x}, {y}}};
  rates(u, u, k[0]);
  while (t < until && count < MOST_STEPS) {
    double stop = passed < BREAKS ? (passed + 1) * delay : until,
           end = MIN(stop, t + MIN(h, delay));
    h = end - t;
#pragma GCC unroll 7
    for (int stage = 1; stage < 7; stage++) {
      for (int i = 0; i < 2; i++)
        next[i] = u[i] + h * combine(k, stage, i);
      if (stage < 6)
        read_at(t + nodes[stage] * h - delay, count, &index, past);
      rates(next, past, k[stage]);
    }
    double error = 1e-10;
    for (int i = 0; i < 2; i++)
      error = MAX(error, fabs(h * combine(k, 7, i)) / (tolerance * MAX(u[i], next[i])));
    if (error <= 1) {
      Piece *piece = &pieces[count++];
      piece->start = t;
      piece->length = h;
      for (int i = 0; i < 2; i++) {
        double rise = next[i] - u[i], first = h * k[0][i], last = h * k[6][i], *c = piece->c[i];
        c[0] = u[i];
        c[1] = first;
        c[4] = h * combine(k, 8, i);
        c[2] = 3 * rise - 2 * first - last + c[4];
        c[3] = first + last - 2 * rise - 2 * c[4];
        u[i] = next[i];
        k[0][i] = k[6][i];
      }
      passed += end == stop;
      t = end;
    }
    double growth = 0.9 * pow(error, -0.2);
    h *= CLAMP(growth, 0.2, 5);
  }
  index = 0;
  for (int i = 0; i < SAMPLES; i++)
    read_at(until * i / (SAMPLES - 1), count, &index, samples[i]);
}

void solve_refuge_by_hand(double tolerance, Samples samples) {
  solve(refuge_rates, 0.3, 0.2, REFUGE_DELAY, 1000, tolerance, samples);
}

void solve_fear_by_hand(double tolerance, Samples samples) {
  solve(fear_rates, 7, 3, FEAR_DELAY, 200, tolerance, samples);
}
