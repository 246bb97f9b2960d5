#include "analysis/turing/fit.h"

/* Among more modes than this, the fastest is sought only beside the bands' peaks. */
enum { FEW = 64 };
/* No side is taken to hold more half waves than this. */
#define MOST_HALVES 1e9

static int compare_modes(gconstpointer first, gconstpointer second) {
  double a = ((const RfFittingMode *)first)->mode.k, b = ((const RfFittingMode *)second)->mode.k;
  return (a > b) - (a < b);
}

static void add_row(GArray *modes, const RfBand *band, double step, int row, double across) {
  double first = floor(sqrt(fmax(0, band->low * band->low - across * across)) / step);
  for (int m = (int)fmin(first, MOST_HALVES); m < MOST_HALVES && modes->len < RF_MOST_FITTING;
       m++) {
    RfFittingMode fitting = {{m, row}, {hypot(m * step, across), NAN, NAN}};
    if (fitting.mode.k >= band->high)
      break;
    if (fitting.mode.k > band->low)
      g_array_append_val(modes, fitting);
  }
}

GArray *rf_fitting_modes(const RfDispersion *dispersion, const double *lengths) {
  GArray *modes = g_array_new(FALSE, FALSE, sizeof(RfFittingMode));
  int rows = lengths[1] > 0 ? RF_MOST_FITTING : 1;
  for (int i = 0; i < dispersion->n_bands; i++) {
    const RfBand *band = &dispersion->bands[i];
    for (int row = 0; row < rows && modes->len < RF_MOST_FITTING; row++) {
      double across = row ? row * G_PI / lengths[1] : 0;
      if (across >= band->high)
        break;
      add_row(modes, band, G_PI / lengths[0], row, across);
    }
  }
  g_array_sort(modes, compare_modes);
  return modes;
}

RfFittingMode rf_fitting_fastest(const RfDispersion *dispersion, const GArray *modes) {
  const RfFittingMode *all = &g_array_index(modes, RfFittingMode, 0);
  RfFittingMode best = all[0];
  for (guint i = 0; i < modes->len; i++) {
    gboolean candidate = modes->len <= FEW;
    for (int b = 0; b < dispersion->n_bands; b++) {
      double peak = dispersion->bands[b].fastest.k;
      candidate |= (i == 0 || all[i - 1].mode.k <= peak) &&
                   (i + 1 == modes->len || all[i + 1].mode.k >= peak);
    }
    RfMode mode = candidate ? rf_dispersion_mode(dispersion, all[i].mode.k) : all[i].mode;
    if (mode.rate > best.mode.rate || (isnan(best.mode.rate) && !isnan(mode.rate)))
      best = (RfFittingMode){{all[i].halves[0], all[i].halves[1]}, mode};
  }
  return best;
}
