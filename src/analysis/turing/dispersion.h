/* The dispersion relation of a uniform equilibrium: how fast a small wave of each wavenumber k
 * grows, and so whether a pattern is expected. */
#pragma once

#include "analysis/analysis.h"

typedef enum {
  RF_SPACE_UNDECIDED,
  RF_SPACE_STABLE,   /* no wave grows */
  RF_SPACE_TURING,   /* diffusion alone makes waves grow, and the fastest stands still */
  RF_SPACE_WAVE,     /* likewise, but it oscillates */
  RF_SPACE_UNSTABLE, /* as it is when well mixed */
} RfSpaceOutlook;

typedef struct {
  double k;         /* infinite if ever shorter waves come ever nearer to the rate */
  double rate;      /* infinite if those grow without bound; NaN if it is not known */
  double frequency; /* angular; 0 for a wave that stands still, and infinite like the rate */
} RfMode;

/* The wavenumbers that grow, between two that do not. `high` may be infinite. */
typedef struct {
  double low, high;
  RfMode fastest;
} RfBand;

typedef struct {
  RfSpaceOutlook outlook;
  RfDoubt doubt;   /* why that is undecided, or else why rates are missing */
  RfVerdict mixed; /* without diffusion */
  /* A real root turns positive as waves get shorter. With an oscillatory instability of the
   * well-mixed model, this makes the Turing–Hopf region. */
  gboolean stationary_band;
  gboolean sparse; /* a narrow oscillatory band could lie between the waves that were tried */
  RfMode fastest;  /* of all, also if it decays */
  RfMode hump;     /* the highest peak at a k > 0; all NaN without any */
  double reach;    /* a wavenumber up to which a plot shows what there is to see */
  int n_bands;
  RfBand *bands; /* rising */
  GPtrArray *groups, *scans;
} RfDispersion;

/* For a model with diffusion. Returns NULL if it is cancelled. */
RfDispersion *rf_dispersion_new(const RfModel *model, const double *values,
                                const RfEquilibrium *equilibrium, GCancellable *cancellable);
/* Quicker: it has no bands and no reach, and no modes either if the well-mixed model is unstable.
 */
RfDispersion *rf_dispersion_new_brief(const RfModel *model, const double *values,
                                      const RfEquilibrium *equilibrium);
void rf_dispersion_free(RfDispersion *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfDispersion, rf_dispersion_free)

/* With delays the rate is NaN where it lies far below both 0 and the fastest. */
RfMode rf_dispersion_mode(const RfDispersion *self, double k);

/* Whether a real root of this wave has turned positive, whatever the others do. */
gboolean rf_dispersion_is_stationary(const RfDispersion *self, double k);

/* The band of the fastest mode, or NULL. */
const RfBand *rf_dispersion_main_band(const RfDispersion *self);

static inline gboolean rf_outlook_is_pattern(RfSpaceOutlook outlook) {
  return outlook == RF_SPACE_TURING || outlook == RF_SPACE_WAVE;
}

/* For JSON and CSV, not translated. */
const char *rf_outlook_id(RfSpaceOutlook outlook);

/* The principal equilibrium's highest peak at a k > 0, if waves grow there; or all NaN. */
RfMode rf_turing_mode(const RfModel *model, const double *values, const double *start);
