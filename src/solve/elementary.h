/* The exponential, and rough powers, in plain arithmetic. Unlike the C library's they can run in
 * vector lanes, and give the same bits there and on every processor. */
#pragma once

#include <glib.h>
#include <math.h>

typedef union {
  double value;
  guint64 bits;
} RfBits;

/* Added to a number below 2^51, it leaves the nearest whole number in the lowest bits. */
#define RF_ROUNDER 0x1.8p52

static inline double rf_power_of_two(double rounded) {
  return (RfBits){.bits = ((RfBits){rounded}.bits + 1023) << 52}.value;
}

/* To a relative error of 5e-16. It is 0 below 1e-307 and infinite above 1e307. */
static inline double rf_exp(double x) {
  const double ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33;
  double rounded = x * (1 / G_LN2) + RF_ROUNDER, whole = rounded - RF_ROUNDER;
  double r = (x - whole * ln2_high) - whole * ln2_low;
  double r2 = r * r, r4 = r2 * r2, r8 = r4 * r4;
  double low = r + r2 * (1. / 2 + r * (1. / 6));
  double middle = (1. / 24 + r * (1. / 120)) + r2 * (1. / 720 + r * (1. / 5040));
  double high = (1. / 40320 + r * (1. / 362880)) + r2 * (1. / 3628800 + r * (1. / 39916800)) +
                r4 * (1. / 479001600);
  double scale = rf_power_of_two(rounded);
  double result = scale + scale * ((low + r4 * middle) + r8 * high);
  return fabs(x) > 707 ? (x > 0 ? INFINITY : 0) : result;
}

/* Within 0.01, for a positive normal number. */
static inline double rf_rough_log2(double x) {
  guint64 bits = (RfBits){x}.bits;
  double part = (RfBits){.bits = (bits << 12 >> 12) | (RfBits){1}.bits}.value - 1;
  return (double)((int)(bits >> 52) - 1023) + part * (1.3466 - 0.3466 * part);
}

/* Within 1%, for a power between −1000 and 1000. */
static inline double rf_rough_exp2(double x) {
  double rounded = x + RF_ROUNDER, part = x - (rounded - RF_ROUNDER);
  return rf_power_of_two(rounded) * (1 + part * (0.7071 + 0.2426 * part));
}
