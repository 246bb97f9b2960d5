/* Private to src/solve/space: FFTW's cosine transforms along the sides of a grid of cells. */
#pragma once

#include <glib.h>

typedef struct RfCosines RfCosines;

/* An interval has one row, and then no side 1. */
RfCosines *rf_cosines_new(int columns, int rows);
void rf_cosines_free(RfCosines *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfCosines, rf_cosines_free)

/* In place and on any thread: on the one line of an interval, or else on RF_LANES padded lines in a
 * row, aligned as by rf_aligned_numbers(). One after the other, they multiply a line by twice its
 * length. */
void rf_cosines_analyse(const RfCosines *self, int side, double *lines);
void rf_cosines_synthesise(const RfCosines *self, int side, double *lines);

/* What −Δ multiplies each mode by, for cells of unit width. It is padded with zeros. */
const double *rf_cosines_eigenvalues(const RfCosines *self, int side);
