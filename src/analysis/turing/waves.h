/* Small waves about a uniform equilibrium. One of wavenumber k obeys the well-mixed linearisation
 * with −qD added to the present's matrix, where q = k². */
#pragma once

#include "analysis/stability/stability.h"

/* Species that act on each other both ways, through the rates or through cross-diffusion. The roots
 * of all the groups together are those of the model. */
typedef struct {
  RfLinearisation *kinetics;
  double *diffusion;
  gboolean delayed;
  gboolean damps_all;   /* D is regular, so that short enough waves decay */
  double rate, slowest; /* a typical rate of the kinetics, and about the least */
  double diffusivity;   /* the largest; 0 if nothing moves */
  double q_low, q_high; /* between which diffusion and the kinetics are of a size */
} RfWaveGroup;

enum { RF_WAVE_ROOTS = 4 };

typedef struct {
  double q;
  RfVerdict verdict; /* undecided only if the roots could not even be counted */
  double rate;       /* of the leading root; NaN without roots */
  int count;
  double complex roots[RF_WAVE_ROOTS]; /* the rightmost first, Im ≥ 0 */
  double slopes[RF_WAVE_ROOTS];        /* of their real parts, by q */
  /* With delays, short waves have countless roots side by side, far left of the fastest mode. None
   * is sought if a count shows that all lie below a level, which follows from the waves before. */
  double level;
  gboolean below;
  gboolean sparse; /* roots near the imaginary axis moved too far from the wave before to follow */
} RfWave;

/* RfWaveGroups, or NULL where the rates have no derivative. A conserved total holds only over the
 * whole domain, so every variable stays. */
GPtrArray *rf_wave_groups_new(const RfModel *model, const double *values,
                              const RfEquilibrium *equilibrium);

/* `near`, which may be NULL, is a wave of the same group whose roots are worth following. If they
 * could not be found, only the verdict is sought. */
RfWave rf_wave_at(const RfWaveGroup *group, double q, const RfWave *near);

static inline gboolean rf_wave_failed(const RfWave *self) {
  return self->count == 0 && !self->below;
}
