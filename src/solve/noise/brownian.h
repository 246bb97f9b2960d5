/* Private to step.c: Brownian paths that are the same at every step. An increment over an interval
 * is split between its halves by a normal number, as in Lévy's construction, down to the step. That
 * number is a hash of the run's key and of the interval, so nothing depends on what else is drawn.
 */
#pragma once

#include "solve/lanes.h"
#include "solve/noise/walk.h"

/* To 1e-11, for a positive normal number: the series of artanh, after taking out a power of 2. */
static inline double lane_log(double x) {
  guint64 bits = (RfBits){x}.bits,
          whole = (bits + (RfBits){1}.bits - (RfBits){G_SQRT2 / 2}.bits) >> 52;
  double power = (RfBits){.bits = (RfBits){0x1p52}.bits | whole}.value - (0x1p52 + 1023);
  double part = (RfBits){.bits = bits - ((whole - 1023) << 52)}.value;
  double s = (part - 1) / (part + 1), s2 = s * s, s4 = s2 * s2;
  return power * G_LN2 + s * ((2 + s2 * (2. / 3)) +
                              s4 * ((2. / 5 + s2 * (2. / 7)) + s4 * (2. / 9 + s2 * (2. / 11))));
}

/* To 1e-9, between −π/2 and π/2. */
static inline double lane_sine(double x) {
  double x2 = x * x, x4 = x2 * x2;
  return x * ((1 - x2 * (1. / 6)) +
              x4 * ((1. / 120 - x2 * (1. / 5040)) +
                    x4 * ((1. / 362880 - x2 * (1. / 39916800)) + x4 * (1. / 6227020800))));
}

/* Strictly between 0 and 1, from so many of the lowest bits. */
static inline double lane_uniform(guint64 bits, int count) {
  guint64 fraction = (bits << (64 - count) >> 12) | ((guint64)1 << (51 - count));
  return (RfBits){.bits = (RfBits){1}.bits | fraction}.value - 1;
}

/* By Box and Muller's method, with 40 bits for the radius and 24 for the angle. */
static inline void draw_normals(const guint64 *keys, guint64 counter, double *normals) {
  guint64 offset = rf_scramble(counter);
  FOR_LANES(l) {
    guint64 bits = rf_scramble(keys[l] + offset);
    normals[l] = sqrt(-2 * lane_log(lane_uniform(bits >> 24, 40))) *
                 lane_sine(G_PI * (lane_uniform(bits, 24) - 0.5));
  }
}

/* Names an interval of 2^level units of time. */
static inline guint64 interval_counter(int level, gint64 index) {
  return ((guint64)level << 48) + (guint64)index;
}

/* A process's increment over the step, once that is drawn. */
static inline const double *increment_of(const RfWalk *self, int process) {
  return self->pending[(gsize)process * (self->depth + 1) + self->depth];
}

/* It must be called once in each step. */
static inline void draw_increment(RfWalk *self, int process) {
  Lanes *pending = self->pending + (gsize)process * (self->depth + 1), increment, normals;
  int rise = self->steps > 0 ? __builtin_ctzll(self->steps) : self->depth;
  if (self->steps == 0) {
    draw_normals(self->keys[process], interval_counter(self->level + rise + 1, 0), normals);
    FOR_LANES(l)
      pending[rise][l] = 2 * self->spreads[rise] * normals[l];
  }
  copy_lanes(increment, pending[rise]);
  for (; rise > 0; rise--) {
    double spread = self->spreads[rise];
    draw_normals(self->keys[process],
                 interval_counter(self->level + rise, self->steps >> MIN(rise, 62)), normals);
    FOR_LANES(l) {
      double half = increment[l] / 2, bulge = spread * normals[l];
      pending[rise - 1][l] = half - bulge;
      increment[l] = half + bulge;
    }
  }
  copy_lanes(pending[self->depth], increment);
}
