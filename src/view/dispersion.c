/* The dispersion relation: how fast a small wave about the equilibrium grows, by its wavenumber. */
#include "analysis/domain.h"
#include "figure/ticks.h"
#include "view/parts/csv.h"
#include "view/parts/curves.h"
#include "view/parts/roots.h"
#include "view/words/turing.h"

#include <glib/gi18n.h>

enum { SAMPLES = 48, HALVINGS = 4, MOST_DOTS = 60 };

/* The curve is refined until it is straight to this share of its height. */
#define FLATNESS 1e-3
/* The axis reaches this many times as far below 0 as the curve's peak or start lies from it, or
 * up to the second to hold a valley between them. */
#define DEPTH 2.5
#define VALLEY_DEPTH 8
/* Room above the curve for its label, as a share of the height. */
#define HEADROOM 0.2

static void refine(const RfDispersion *dispersion, GArray *modes, RfMode from, RfMode to,
                   double flatness, int halvings) {
  RfMode middle = rf_dispersion_mode(dispersion, (from.k + to.k) / 2);
  if (halvings > 0 && (fabs(middle.rate - (from.rate + to.rate) / 2) > flatness ||
                       (from.frequency > 0) != (to.frequency > 0))) {
    refine(dispersion, modes, from, middle, flatness, halvings - 1);
    refine(dispersion, modes, middle, to, flatness, halvings - 1);
  } else {
    g_array_append_vals(modes, ((RfMode[]){middle, to}), 2);
  }
}

/* RfModes over the scale. */
static GArray *sample(const RfDispersion *dispersion, RfScale scale) {
  RfMode coarse[SAMPLES + 1];
  RfScale extent = {0, 0};
  scale.low = MAX(scale.low, 0);
  for (int i = 0; i <= SAMPLES; i++) {
    coarse[i] = rf_dispersion_mode(dispersion, rf_scale_value(scale, (double)i / SAMPLES));
    rf_extent_add(&extent, coarse[i].rate);
  }
  GArray *modes = g_array_new(FALSE, FALSE, sizeof(RfMode));
  g_array_append_val(modes, coarse[0]);
  for (int i = 0; i < SAMPLES; i++)
    refine(dispersion, modes, coarse[i], coarse[i + 1], FLATNESS * (extent.high - extent.low),
           HALVINGS);
  return modes;
}

/* Short waves decay so fast that they would flatten the rest. */
static void extend(RfScale *extent, const RfDispersion *dispersion, const GArray *modes) {
  RfScale own = {0, 0};
  double valley = 0;
  for (guint i = 0; i < modes->len; i++) {
    RfMode mode = g_array_index(modes, RfMode, i);
    rf_extent_add(&own, mode.rate);
    valley = mode.k < dispersion->hump.k ? fmin(valley, mode.rate) : valley;
  }
  double size =
      fmax(fmax(own.high, fabs(dispersion->hump.rate)), fabs(g_array_index(modes, RfMode, 0).rate));
  double deepest = CLAMP(valley, -VALLEY_DEPTH * size, -DEPTH * size);
  gboolean only_falls = isnan(dispersion->hump.rate) && own.high == 0;
  rf_extent_add(extent, own.high);
  rf_extent_add(extent, only_falls ? own.low : fmax(own.low, deepest));
}

static void add_bands(RfViewBuilder *self, const RfDispersion *dispersion) {
  RfScale x = self->figure->limits.x, y = self->figure->limits.y;
  RfLayer look = {RF_LAYER_FILL, RF_ROLE_REGIONS, RF_INK_ORANGE, .fade = 0.85, .direct = TRUE};
  RfLayer *layer =
      dispersion->n_bands > 0 ? rf_figure_add(self->figure, look, _("unstable band")) : NULL;
  for (int i = 0; i < dispersion->n_bands; i++) {
    const RfBand *band = &dispersion->bands[i];
    if (band->low < x.high && band->high > x.low)
      rf_layer_add_box(layer, MAX(band->low, x.low), y.low, MIN(band->high, x.high), y.high);
  }
}

static void add_part(RfViewBuilder *self, const GArray *modes, gboolean oscillating) {
  RfLayer look = {
      .role = RF_ROLE_GRAPH, .ink = RF_INK_BLUE, .dash = oscillating ? RF_DASHED : RF_SOLID};
  RfLayer *layer = NULL;
  const RfMode *all = &g_array_index(modes, RfMode, 0);
  for (guint i = 0; i + 1 < modes->len; i++) {
    if ((all[i].frequency > 0) != oscillating || isnan(all[i].rate))
      continue;
    if (!layer)
      layer = rf_figure_add(self->figure, look, oscillating ? _("oscillating") : _("stationary"));
    if (i == 0 || (all[i - 1].frequency > 0) != oscillating || isnan(all[i - 1].rate)) {
      g_array_append_val(layer->points, RF_GAP);
      rf_layer_add(layer, all[i].k, all[i].rate);
    }
    rf_layer_add(layer, all[i + 1].k, all[i + 1].rate);
  }
}

/* Curves that are compared are told apart by their look, which leaves none for their kind. */
static void add_compared(RfViewBuilder *self, const GArray *modes, int pin) {
  const RfStudy *study = self->scene->dynamics->study;
  RfLayer look = rf_run_look(study, pin < 0 ? 0 : study->n_starts + pin);
  g_autofree char *label = rf_curve_difference(study, pin);
  RfLayer *layer = rf_figure_add(
      self->figure,
      (RfLayer){
          .role = RF_ROLE_GRAPH, .ink = look.ink, .dash = look.dash, .grey_dash = look.grey_dash},
      label);
  for (guint i = 0; i < modes->len; i++)
    rf_layer_add(layer, g_array_index(modes, RfMode, i).k, g_array_index(modes, RfMode, i).rate);
}

static void add_fitting(RfViewBuilder *self, const RfDispersion *dispersion,
                        const double *lengths) {
  g_autoptr(GArray) modes = rf_fitting_modes(dispersion, lengths);
  if (modes->len == 0 || modes->len > MOST_DOTS)
    return;
  RfLayer look = {RF_LAYER_MARKS, RF_ROLE_EVENTS, RF_INK_BLUE, .weight = 0.55};
  RfLayer *layer = rf_figure_add(self->figure, look, _("fits the domain"));
  for (guint i = 0; i < modes->len; i++) {
    RfMode mode = rf_dispersion_mode(dispersion, g_array_index(modes, RfFittingMode, i).mode.k);
    rf_layer_add(layer, mode.k, mode.rate);
  }
}

static void add_fastest(RfViewBuilder *self, RfMode mode) {
  if (!(mode.rate > 0))
    return;
  g_autofree char *label = g_strdup_printf(_("wavelength %s"), RF_NUMBER(2 * G_PI / mode.k, 3));
  RfLayer look = {RF_LAYER_MARKS,          RF_ROLE_EVENTS, RF_INK_RED,
                  .mark = RF_MARK_DIAMOND, .weight = 0.8,  .direct = TRUE};
  rf_layer_add(rf_figure_add(self->figure, look, label), mode.k, mode.rate);
}

static const double *find_lengths(const RfStudy *study, double *sides) {
  RfDomain domain = study->domain;
  if (domain.size[0] == 0 || domain.size[domain.dimensions - 1] == 0)
    domain = rf_domain_resolve(study->model, study->values, rf_study_start(study), study->duration,
                               domain);
  rf_vector_copy(2, sides, domain.size);
  return sides;
}

static RfDispersion *dispersion_in_focus(const RfStudy *study, const RfDynamics *dynamics) {
  const RfRestPoint *point = rf_dynamics_focus(dynamics, study->equilibrium);
  return point ? rf_dispersion_new(study->model, dynamics->study->values, &point->equilibrium, NULL)
               : NULL;
}

/* The present one first, and then each pin's, which may be NULL. */
static void find_compared(const RfDynamics *dynamics, RfDispersion **all) {
  for (int i = 0; i < dynamics->study->n_pins; i++) {
    const RfRestPoint *point = rf_analysis_principal(dynamics->pinned_analyses[i]);
    all[1 + i] = point ? rf_dispersion_new(dynamics->study->model, dynamics->study->pins[i].values,
                                           &point->equilibrium, NULL)
                       : NULL;
  }
}

static void draw(RfViewBuilder *self, RfDispersion **all, int count) {
  GArray *curves[1 + RF_MAX_PINS] = {NULL};
  RfScale reach = {0, 0}, extent = {0, 0};
  for (int i = 0; i < count; i++)
    rf_extent_add(&reach, all[i] ? all[i]->reach : 0);
  rf_view_set_scale(self, 0, rf_scale_round(reach), TRUE);
  for (int i = 0; i < count; i++) {
    curves[i] = all[i] ? sample(all[i], self->figure->limits.x) : NULL;
    if (curves[i])
      extend(&extent, all[i], curves[i]);
  }
  extent.high += HEADROOM * (extent.high - extent.low);
  rf_view_set_scale(self, 1, rf_extent_round(extent, FALSE), TRUE);
  add_bands(self, all[0]);
  rf_view_add_level(self, (RfLayer){.ink = RF_INK_MUTED, .weight = 0.6}, NULL, 0);
  for (int oscillating = FALSE; oscillating <= TRUE && count == 1; oscillating++)
    add_part(self, curves[0], oscillating);
  for (int i = count; i-- > 0;) {
    if (curves[i] && count > 1)
      add_compared(self, curves[i], i - 1);
    g_clear_pointer(&curves[i], g_array_unref);
  }
}

static void build(RfViewBuilder *self) {
  const RfDynamics *dynamics = self->scene->dynamics;
  self->figure->x_label = g_strdup(_("wavenumber <i>k</i>"));
  self->figure->y_label = g_strdup(_("growth rate Re <i>λ</i>"));
  RfDispersion *all[1 + RF_MAX_PINS] = {dispersion_in_focus(self->scene->study, dynamics)};
  g_autoptr(RfDispersion) present = all[0];
  if (!present) {
    rf_roots_focus(self);
    return;
  }
  if (isnan(present->fastest.rate)) {
    self->figure->notice = g_strdup(rf_doubt_describe(present->doubt));
    return;
  }
  find_compared(dynamics, all);
  draw(self, all, 1 + dynamics->study->n_pins);
  for (int i = 0; i < dynamics->study->n_pins; i++)
    g_clear_pointer(&all[1 + i], rf_dispersion_free);
  double sides[2];
  const double *lengths = find_lengths(self->scene->study, sides);
  if (lengths)
    add_fitting(self, present, lengths);
  add_fastest(self, present->hump);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  g_autoptr(RfDispersion) dispersion = dispersion_in_focus(scene->study, scene->dynamics);
  g_string_append(csv, "k,growth_rate,omega\n");
  if (!dispersion)
    return;
  RfScale scale = rf_scale_apply(rf_scale_round((RfScale){0, dispersion->reach}),
                                 &rf_study_view(scene->study, view)->axes[0]);
  g_autoptr(GArray) modes = sample(dispersion, scale);
  for (guint i = 0; i < modes->len; i++) {
    RfMode mode = g_array_index(modes, RfMode, i);
    rf_csv_number(csv, mode.k);
    rf_csv_number(csv, mode.rate);
    rf_csv_number(csv, mode.frequency);
    g_string_append_c(csv, '\n');
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  rf_readout_add(markup, RF_SYMBOL("k"), at.x);
  rf_readout_add(markup, _("wavelength"), at.x > 0 ? 2 * G_PI / at.x : NAN);
  rf_readout_add(markup, _("Re <i>λ</i>"), at.y);
}

static char *summarise(const RfStudy *study, const RfDynamics *dynamics, const RfRun *run,
                       char **aside) {
  g_autoptr(RfDispersion) dispersion = dispersion_in_focus(study, dynamics);
  g_autoptr(GError) reason = NULL;
  if (!rf_has_dispersion(study->model, &reason))
    return g_markup_escape_text(reason->message, -1);
  if (!dispersion)
    return g_strdup(_("No equilibrium was found, so linearisation cannot tell whether a pattern "
                      "forms."));
  double sides[2];
  const double *lengths = find_lengths(study, sides);
  *aside = rf_turing_fit(dispersion, lengths);
  return rf_turing_verdict(study->model, dispersion, lengths);
}

static const char *brief(const RfModel *model) {
  return _("Waves of small amplitude grow where this curve lies above zero.");
}

static const char *const terms[] = {
    N_("A wave of wavenumber k has the length 2π/k. It stands still if its root is real, and "
       "oscillates or travels if it is complex."),
    N_("In a Turing instability an equilibrium is stable when well mixed, but diffusion makes "
       "stationary waves grow."),
    N_("With no flux through the boundary, each side of the domain holds a whole number of half "
       "waves."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Space"),
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .summarise = summarise,
    .log = RF_LOG_NEVER,
    .brief = brief,
    .terms = terms,
};

const RfView rf_dispersion_view = {
    .id = "dispersion",
    .name = N_("Dispersion relation"),
    .applies = rf_has_dispersion,
    .roles = RF_ROLE_BIT(REGIONS) | RF_ROLE_BIT(EVENTS),
    .display = &display,
};
