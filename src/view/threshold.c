/* R0 against a parameter, and where it passes 1. */
#include "analysis/reproduction/curve.h"
#include "view/parts/builder.h"
#include "view/parts/csv.h"
#include "view/words/reproduction.h"

#include <glib/gi18n.h>

enum { SAMPLES = 240 };

/* The slider's range, stretched to the end of a bounded range and to the marker. */
static RfScale automatic_range(const RfQuantity *quantity, double value) {
  RfScale range = {MIN(quantity->slider_low, value), MAX(quantity->slider_high, value)};
  double near = (range.high - range.low) / 16;
  range.low = range.low - quantity->valid.low < near ? quantity->valid.low : range.low;
  range.high = quantity->valid.high - range.high < near ? quantity->valid.high : range.high;
  return range;
}

static void add_side(RfLayer *persists, RfLayer *dies, RfR0Curve *curve, RfLimits box) {
  double r0 = box.x.high > box.x.low ? rf_r0_curve_at(curve, (box.x.low + box.x.high) / 2) : NAN;
  if (!isnan(r0))
    rf_layer_add_box(r0 > 1 ? persists : dies, box.x.low, box.y.low, box.x.high, box.y.high);
}

/* Between the thresholds, wherever the samples in `points` have a value. */
static void add_sides(RfViewBuilder *self, RfR0Curve *curve, const GArray *points,
                      const GArray *thresholds, gboolean settled) {
  const RfReproduction *reproduction = self->scene->dynamics->reproduction;
  g_autofree char *above = rf_r0_side(reproduction, TRUE, settled),
                  *below = rf_r0_side(reproduction, FALSE, settled);
  RfLayer look = {RF_LAYER_FILL, RF_ROLE_REGIONS, RF_INK_GREEN, .fade = 0.9, .direct = TRUE};
  RfLayer *persists = rf_figure_add(self->figure, look, above);
  look.ink = RF_INK_RED;
  look.fade = 0.78;
  RfLayer *dies = rf_figure_add(self->figure, look, below);
  RfLimits box = {{NAN}, self->figure->limits.y};
  for (guint i = 0, next = 0; i < points->len; i++) {
    RfPoint point = rf_points_get(points, i);
    if (isnan(point.y))
      continue;
    box.x.low = isnan(box.x.low) ? point.x : box.x.low;
    for (; next < thresholds->len && g_array_index(thresholds, double, next) <= point.x; next++) {
      box.x.high = g_array_index(thresholds, double, next);
      add_side(persists, dies, curve, box);
      box.x.low = MAX(box.x.low, box.x.high);
    }
    /* Besides thresholds, a pole or a change of the resident state can change the side. */
    RfPoint after = i + 1 < points->len ? rf_points_get(points, i + 1) : RF_GAP;
    gboolean explained =
        next < thresholds->len && g_array_index(thresholds, double, next) <= after.x;
    if (isnan(after.y) || ((after.y > 1) != (point.y > 1) && !explained)) {
      box.x.high = point.x;
      add_side(persists, dies, curve, box);
      box.x.low = NAN;
    }
  }
}

static void add_thresholds(RfViewBuilder *self, const RfQuantity *quantity,
                           const GArray *thresholds) {
  RfLayer rule = {.role = RF_ROLE_EVENTS,
                  .ink = RF_INK_MUTED,
                  .dash = RF_DOTTED,
                  .weight = 0.8,
                  .direct = TRUE};
  /* A star marks the critical value, unless the model's own names use it here. */
  g_autofree char *starred = g_strconcat(quantity->name, "_star", NULL);
  gboolean taken = g_str_has_suffix(quantity->name, "_star") ||
                   rf_model_find_parameter(self->model, starred) >= 0;
  for (guint i = 0; i < thresholds->len; i++) {
    double critical = g_array_index(thresholds, double, i);
    g_autofree char *label = g_strdup_printf("%s%s = %s", RF_SYMBOL(quantity->name),
                                             taken ? "" : "*", RF_NUMBER(critical, 4));
    rf_view_add_upright(self, rule, label, critical);
  }
  rule.role = RF_ROLE_ALWAYS;
  rule.dash = RF_DASHED;
  rf_view_add_level(self, rule, "<i>R</i><sub>0</sub> = 1", 1);
}

/* Closer together towards the ends, where R0 tends to bend. */
static GArray *sample(RfR0Curve *curve, RfScale scale) {
  GArray *points = rf_points_new();
  for (int i = 0; i <= SAMPLES; i++) {
    double x = rf_scale_value(scale, (1 - cos(G_PI * i / SAMPLES)) / 2);
    RfPoint point = {x, rf_r0_curve_at(curve, x)};
    g_array_append_val(points, point);
  }
  return points;
}

/* Near a pole the rest of the curve would be flattened. Returns whether any point has a value. */
static gboolean add_to_extent(RfScale *extent, const GArray *points, double r0) {
  gboolean any = FALSE;
  for (guint i = 0; i < points->len; i++) {
    double y = rf_points_get(points, i).y;
    any |= !isnan(y);
    if (extent->log || y <= 4 * fmax(r0, 2))
      rf_extent_add(extent, y);
  }
  return any;
}

static void add_curve(RfViewBuilder *self, RfLayer look, const char *label, const GArray *points) {
  g_array_append_vals(rf_figure_add(self->figure, look, label)->points, points->data, points->len);
}

static void build(RfViewBuilder *self) {
  const double *values = self->scene->study->values;
  const RfReproduction *reproduction = self->scene->dynamics->reproduction;
  int parameter = self->settings->axes[0].index;
  const RfQuantity *quantity = &self->model->parameters[parameter];
  g_autoptr(RfR0Curve) shown = rf_r0_curve_new(reproduction, values, parameter, FALSE);
  double r0 = rf_r0_curve_at(shown, values[parameter]);
  rf_view_set_scale(self, 0, automatic_range(quantity, values[parameter]), TRUE);
  RfScale x = self->figure->limits.x;
  self->figure->x_label = rf_quantity_label(quantity);
  self->figure->y_label = rf_r0_label(reproduction);

  /* Beside a written R0 that is wrong, that of the equations gives the sides. */
  gboolean wrong = reproduction->written == RF_WRITTEN_WRONG;
  g_autoptr(RfR0Curve) derived =
      wrong ? rf_r0_curve_new(reproduction, values, parameter, TRUE) : NULL;
  RfR0Curve *decisive = wrong ? derived : shown;
  g_autoptr(GArray) thresholds = rf_r0_curve_thresholds(decisive, x.low, x.high);
  gboolean settled = rf_r0_curve_is_settled(decisive);
  g_autoptr(GArray) points = sample(shown, x), corrected = wrong ? sample(derived, x) : NULL;
  RfScale extent = rf_extent_new(&self->settings->axes[1]);
  if (!add_to_extent(&extent, points, r0)) {
    self->figure->notice = rf_r0_obstacle(reproduction);
    if (self->figure->notice)
      return;
  }
  if (wrong)
    add_to_extent(&extent, corrected, reproduction->derived.r0);
  const char *warning = rf_r0_warning(reproduction);
  self->figure->title = g_strdup(
      warning || settled
          ? warning
          : _("In part, this <i>R</i><sub>0</sub> is for an equilibrium that is not stable"));
  rf_extent_add(&extent, 1.25);
  rf_extent_add(&extent, 0.8);
  extent.high *= 1.15;
  rf_view_set_scale(self, 1, rf_extent_round(extent, TRUE), TRUE);

  add_sides(self, decisive, wrong ? corrected : points, thresholds, settled);
  add_curve(self, (RfLayer){.role = RF_ROLE_GRAPH, .ink = RF_INK_BLUE},
            wrong ? _("as written") : NULL, points);
  if (wrong)
    add_curve(self, (RfLayer){.ink = RF_INK_ORANGE, .dash = RF_LONG_DASHED},
              _("from the equations"), corrected);
  add_thresholds(self, quantity, thresholds);
  if (isnan(r0))
    return;
  g_autofree char *label = g_strdup_printf("%s(%s) = %s", RF_SYMBOL("R0"),
                                           RF_NUMBER(values[parameter], 4), RF_NUMBER(r0, 4));
  RfLayer marker = {RF_LAYER_MARKS, RF_ROLE_MARKER, RF_INK_TEXT, .mark = RF_MARK_TARGET,
                    .direct = TRUE};
  rf_layer_add(rf_figure_add(self->figure, marker, label), values[parameter], r0);
}

static gboolean takes(const RfModel *model, int parameter) {
  return rf_r0_applies(model);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_csv_graph(csv, view, scene, "R0");
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  const RfStudy *study = scene->study;
  int parameter = rf_study_view(study, view)->axes[0].index;
  if (parameter < 0 || !scene->dynamics)
    return;
  g_autoptr(RfR0Curve) curve =
      rf_r0_curve_new(scene->dynamics->reproduction, study->values, parameter, FALSE);
  rf_readout_add(markup, RF_SYMBOL("R0"), rf_r0_curve_at(curve, at.x));
}

static const char *const terms[] = {
    N_("A rare population or infection can invade if R₀ exceeds 1. A star marks the value at which "
       "it equals 1."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Dynamics"),
    .marks_r0 = TRUE,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .gesture = RF_GESTURE_CLICK_MARKER,
    .brief = rf_r0_meaning,
    .terms = terms,
};

const RfView rf_threshold_view = {
    .id = "threshold",
    .name = N_("Threshold R₀"),
    .applies = rf_has_r0,
    .axes = {{RF_AXIS_PARAMETER, .takes = takes, .first_choice = rf_r0_parameter}},
    .roles = RF_ROLE_BIT(REGIONS) | RF_ROLE_BIT(EVENTS) | RF_ROLE_BIT(MARKER),
    .hidden = RF_ROLE_BIT(MARKER),
    .display = &display,
};
