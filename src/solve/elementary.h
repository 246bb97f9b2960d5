/* The exponential, the sine and rough powers, in plain arithmetic. Unlike the C library's they can
 * run in vector lanes, and give the same bits there and on every processor. */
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

/* Up to here, a whole number of quarter turns has few enough digits to be taken off exactly. */
#define RF_LARGEST_ANGLE 2e8

/* The sine of x plus so many quarter turns, to a relative error of 4e-16. The quarter turn is given
 * in parts of 26 bits, and what is left of x goes into Taylor's series. */
static inline double rf_sine(double x, guint64 quarters) {
  const double parts[] = {0x1.921fb5p0, 0x1.110b46p-26, 0x1.1a6263p-54, 0x1.8a2e03707344ap-81};
  double rounded = x * (2 / G_PI) + RF_ROUNDER, whole = rounded - RF_ROUNDER;
  double r = ((x - whole * parts[0]) - whole * parts[1]) - whole * parts[2] - whole * parts[3];
  double r2 = r * r, r4 = r2 * r2, r8 = r4 * r4;
  double odd = ((-1. / 6 + r2 * (1. / 120)) + r4 * (-1. / 5040 + r2 * (1. / 362880))) +
               r8 * ((-1. / 39916800 + r2 * (1. / 6227020800)) + r4 * (-1. / 1307674368000));
  double even = ((1. / 24 - r2 * (1. / 720)) + r4 * (1. / 40320 - r2 * (1. / 3628800))) +
                r8 * ((1. / 479001600 - r2 * (1. / 87178291200)) + r4 * (1. / 20922789888000));
  guint64 sine = (RfBits){r + r * r2 * odd}.bits, cosine = (RfBits){1 - (r2 / 2 - r4 * even)}.bits;
  guint64 quadrant = (RfBits){rounded}.bits + quarters, swapped = -(quadrant & 1);
  return (RfBits){.bits = ((cosine & swapped) | (sine & ~swapped)) ^ (quadrant >> 1 << 63)}.value;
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
