/* Private to src/solve/space: FFTW's transforms along a side of a grid of cells. Both kinds may be
 * run on any thread, on numbers that are aligned as by rf_aligned_numbers(). */
#pragma once

#include <glib.h>

typedef struct RfCosines {
  int count;
  double *eigenvalues;     /* what −Δ multiplies each mode by, for cells of unit width; padded */
  double *cosines, *sines; /* of π mode / (2 count) */
  struct fftw_plan_s *forth, *back;
} RfCosines;

/* For one line, or for a bundle of RF_LANES. */
RfCosines *rf_cosines_new(int count, gboolean bundled);
void rf_cosines_free(RfCosines *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfCosines, rf_cosines_free)

/* The cosine transform of one line, in place. One after the other, they multiply it by twice its
 * length. */
void rf_cosines_analyse(const RfCosines *self, double *line);
void rf_cosines_synthesise(const RfCosines *self, double *line);

/* The Fourier transform of a bundle, [place][lane], in which two neighbouring lanes are one complex
 * number. It spoils `from`. */
void rf_cosines_fourier(const RfCosines *self, gboolean back, double *from, double *to);
