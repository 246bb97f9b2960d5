/* Each group of species is scanned on its own, and their bands are joined. */
#include "analysis/turing/dispersion.h"

#include "analysis/principal.h"
#include "analysis/turing/crossings.h"
#include "analysis/turing/scan.h"

/* The shortest waves grow without bound if their rate still rises by this factor from one sample to
 * the next, where one that has a limit hardly changes. */
#define UNBOUNDED 1.2
/* Below this share of q_low, the rise of a root from 0 is rounding. */
#define LONGEST 1e-2
/* A plot reaches this many times as far as the last edge, or the last peak that lies below 0. */
#define PAST_EDGE 1.35
#define PAST_PEAK 1.9
/* Where a band has no end, it reaches this many times as far as its beginning. */
#define INTO_ENDLESS 4

static const RfMode no_mode = {NAN, NAN, NAN};

static RfMode mode_of(const RfWave *wave) {
  return (RfMode){sqrt(wave->q), wave->rate, wave->count > 0 ? cimag(wave->roots[0]) : NAN};
}

static void keep_faster(RfMode *best, RfMode mode) {
  if (mode.rate > best->rate || (isnan(best->rate) && !isnan(mode.rate)))
    *best = mode;
}

/* The last wave gives the limit for all that count as shortest. */
static RfMode mode_in_scan(const RfWaveGroup *group, const GArray *scan, guint index) {
  const RfWave *wave = &g_array_index(scan, RfWave, index);
  if (wave[-(gssize)index].rate == 0 && wave->q < LONGEST * group->q_low)
    return mode_of(wave - index);
  if (index == 0 || !rf_wave_is_shortest(group, wave))
    return mode_of(wave);
  const RfWave *last = &g_array_index(scan, RfWave, scan->len - 1);
  RfMode limit = mode_of(last);
  limit.k = INFINITY;
  if (last->rate > 0 && last[-1].rate > 0 && last->rate > UNBOUNDED * last[-1].rate)
    limit.rate = INFINITY;
  if (last[-1].count > 0 && limit.frequency > UNBOUNDED * cimag(last[-1].roots[0]))
    limit.frequency = INFINITY;
  return limit;
}

static void read_modes(RfDispersion *self, const RfWaveGroup *group, const GArray *scan) {
  for (guint i = 0; i < scan->len; i++) {
    const RfWave *wave = &g_array_index(scan, RfWave, i);
    RfMode mode = mode_in_scan(group, scan, i);
    keep_faster(&self->fastest, mode);
    if (i > 0 && i + 1 < scan->len && isfinite(mode.k) && wave->rate > wave[-1].rate &&
        wave->rate >= wave[1].rate)
      keep_faster(&self->hump, mode);
  }
}

static void add_bands(GArray *bands, const RfWaveGroup *group, const GArray *scan) {
  for (guint i = 0; i < scan->len; i++) {
    const RfWave *wave = &g_array_index(scan, RfWave, i);
    if (wave->verdict != RF_UNSTABLE)
      continue;
    if (i == 0 || wave[-1].verdict != RF_UNSTABLE) {
      gboolean from_zero = i == 0 || (i == 1 && wave[-1].rate == 0);
      RfBand band = {from_zero ? 0 : sqrt(rf_wave_edge(group, *wave, wave[-1])), INFINITY, no_mode};
      g_array_append_val(bands, band);
    }
    RfBand *band = &g_array_index(bands, RfBand, bands->len - 1);
    keep_faster(&band->fastest, mode_in_scan(group, scan, i));
    if (i + 1 < scan->len && wave[1].verdict != RF_UNSTABLE)
      band->high = sqrt(rf_wave_edge(group, *wave, wave[1]));
  }
}

static int compare_bands(gconstpointer first, gconstpointer second) {
  double a = ((const RfBand *)first)->low, b = ((const RfBand *)second)->low;
  return (a > b) - (a < b);
}

static void find_bands(RfDispersion *self) {
  g_autoptr(GArray) bands = g_array_new(FALSE, FALSE, sizeof(RfBand));
  for (guint i = 0; i < self->scans->len; i++)
    add_bands(bands, self->groups->pdata[i], self->scans->pdata[i]);
  g_array_sort(bands, compare_bands);
  self->bands = g_new0(RfBand, bands->len + 1);
  for (guint i = 0; i < bands->len; i++) {
    RfBand band = g_array_index(bands, RfBand, i);
    RfBand *last = self->n_bands > 0 ? &self->bands[self->n_bands - 1] : NULL;
    if (last && band.low <= last->high) {
      last->high = MAX(last->high, band.high);
      keep_faster(&last->fastest, band.fastest);
    } else {
      self->bands[self->n_bands++] = band;
    }
  }
}

static void find_reach(RfDispersion *self) {
  double plain = 0;
  for (guint i = 0; i < self->groups->len; i++) {
    const RfWaveGroup *group = self->groups->pdata[i];
    if (group->diffusivity > 0)
      plain = MAX(plain, 2 * sqrt(group->rate / group->diffusivity));
  }
  self->reach = fmax(0, (self->hump.rate > 0 ? PAST_EDGE : PAST_PEAK) * self->hump.k);
  for (int i = 0; i < self->n_bands; i++) {
    const RfBand *band = &self->bands[i];
    self->reach = fmax(self->reach, isfinite(band->high) ? PAST_EDGE * band->high
                                                         : MAX(plain, INTO_ENDLESS * band->low));
  }
  if (!(self->reach > 0))
    self->reach = plain > 0 ? plain : 1;
}

static void scan_groups(RfDispersion *self, GCancellable *cancellable) {
  gboolean grows = FALSE, uncounted = FALSE;
  for (guint i = 0; i < self->groups->len; i++) {
    GArray *scan = rf_wave_scan(self->groups->pdata[i], cancellable);
    g_ptr_array_add(self->scans, scan);
    read_modes(self, self->groups->pdata[i], scan);
    for (guint k = 0; k < scan->len; k++) {
      const RfWave *wave = &g_array_index(scan, RfWave, k);
      grows |= wave->verdict == RF_UNSTABLE;
      uncounted |= wave->verdict == RF_UNDECIDED;
      self->sparse |= wave->sparse;
      if (rf_wave_failed(wave))
        self->doubt = RF_DOUBT_TOO_MANY_ROOTS;
    }
  }
  if (self->mixed == RF_UNSTABLE)
    return;
  if (grows && self->fastest.rate >= 0)
    self->outlook = self->fastest.frequency > 0 ? RF_SPACE_WAVE : RF_SPACE_TURING;
  else if (!grows && !uncounted)
    self->outlook = RF_SPACE_STABLE;
}

static RfDispersion *begin(const RfModel *model, const double *values,
                           const RfEquilibrium *equilibrium) {
  RfDispersion *self = g_new0(RfDispersion, 1);
  g_autoptr(RfLinearisation) mixed = rf_linearisation_new(model, values, equilibrium);
  self->mixed = rf_rest_verdict(mixed);
  self->outlook = self->mixed == RF_UNSTABLE ? RF_SPACE_UNSTABLE : RF_SPACE_UNDECIDED;
  self->fastest = self->hump = no_mode;
  self->scans = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref);
  self->groups = rf_wave_groups_new(model, values, equilibrium);
  if (!self->groups) {
    self->groups = g_ptr_array_new();
    self->doubt = RF_DOUBT_NO_DERIVATIVE;
  }
  for (guint i = 0; i < self->groups->len; i++)
    self->stationary_band |= rf_wave_has_stationary_band(self->groups->pdata[i]);
  return self;
}

RfDispersion *rf_dispersion_new_brief(const RfModel *model, const double *values,
                                      const RfEquilibrium *equilibrium) {
  RfDispersion *self = begin(model, values, equilibrium);
  if (!self->doubt && self->mixed != RF_UNSTABLE)
    scan_groups(self, NULL);
  return self;
}

RfDispersion *rf_dispersion_new(const RfModel *model, const double *values,
                                const RfEquilibrium *equilibrium, GCancellable *cancellable) {
  g_autoptr(RfDispersion) self = begin(model, values, equilibrium);
  if (!self->doubt)
    scan_groups(self, cancellable);
  if (g_cancellable_is_cancelled(cancellable))
    return NULL;
  find_bands(self);
  find_reach(self);
  return g_steal_pointer(&self);
}

void rf_dispersion_free(RfDispersion *self) {
  g_ptr_array_unref(self->groups);
  g_ptr_array_unref(self->scans);
  g_free(self->bands);
  g_free(self);
}

RfMode rf_dispersion_mode(const RfDispersion *self, double k) {
  RfMode best = no_mode;
  double unsought = -INFINITY;
  for (guint i = 0; i < self->scans->len; i++) {
    const GArray *scan = self->scans->pdata[i];
    const RfWave *near = &g_array_index(scan, RfWave, 0), *last = near + scan->len - 1;
    while (near < last && near->q + near[1].q < 2 * k * k)
      near++;
    RfWave wave = rf_wave_failed(near) ? *near : rf_wave_at(self->groups->pdata[i], k * k, near);
    if (rf_wave_failed(&wave))
      return (RfMode){k, NAN, NAN};
    unsought = wave.below ? MAX(unsought, wave.level) : unsought;
    keep_faster(&best, mode_of(&wave));
  }
  best = best.rate < unsought ? no_mode : best;
  best.k = k;
  return best;
}

gboolean rf_dispersion_is_stationary(const RfDispersion *self, double k) {
  for (guint i = 0; i < self->groups->len; i++)
    if (rf_wave_is_stationary(self->groups->pdata[i], k * k))
      return TRUE;
  return FALSE;
}

const RfBand *rf_dispersion_main_band(const RfDispersion *self) {
  const RfBand *best = self->n_bands > 0 ? self->bands : NULL;
  for (int i = 1; i < self->n_bands; i++)
    if (self->bands[i].fastest.rate > best->fastest.rate)
      best = &self->bands[i];
  return best;
}

const char *rf_outlook_id(RfSpaceOutlook outlook) {
  static const char *const ids[] = {"undecided", "stable", "turing", "wave", "unstable"};
  return ids[outlook];
}

RfMode rf_turing_mode(const RfModel *model, const double *values, const double *start) {
  g_autoptr(RfAnalysis) analysis = rf_analysis_of_run(model, values, start, NULL);
  const RfRestPoint *point = rf_analysis_principal(analysis);
  g_autoptr(RfDispersion) self =
      point ? rf_dispersion_new(model, values, &point->equilibrium, NULL) : NULL;
  return self && self->hump.rate > 0 ? self->hump : no_mode;
}
