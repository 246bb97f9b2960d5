#include "view/chart-turing.h"

#include "view/parts/regions.h"
#include "view/words/turing.h"

#include <glib/gi18n.h>

static gboolean is_bistable(int label) {
  return rf_chart_read_label(label % RF_PATTERN_LABEL).region == RF_REGION_BISTABLE;
}

const char *rf_chart_pattern_name(int label) {
  gboolean bistable = is_bistable(label);
  const char *names[RF_PATTERN_REGIONS] = {
      NULL, bistable ? _("bistable, Turing patterns") : _("Turing patterns"),
      bistable ? _("bistable, wave instability") : _("wave instability"), _("Turing–Hopf"),
      _("undecided in space")};
  return names[label / RF_PATTERN_LABEL];
}

void rf_chart_add_pattern_region(RfViewBuilder *self, const RfPlane *plane, int label) {
  static const RfLayer looks[RF_PATTERN_REGIONS] = {
      [RF_PATTERN_TURING] = {.ink = RF_INK_PURPLE, .fade = 0.55},
      [RF_PATTERN_WAVE] = {.ink = RF_INK_GREEN, .fade = 0.42},
      [RF_PATTERN_TURING_HOPF] = {.ink = RF_INK_RED, .fade = 0.58},
      [RF_PATTERN_UNDECIDED] = {.ink = RF_INK_MUTED, .fade = 0.5}};
  RfLayer look = looks[label / RF_PATTERN_LABEL];
  look.kind = RF_LAYER_FILL;
  look.direct = TRUE;
  look.fade += is_bistable(label) ? 0.2 : 0;
  rf_regions_outline(rf_figure_add(self->figure, look, rf_chart_pattern_name(label)), plane, label,
                     TRUE);
}

static void add_curves(RfViewBuilder *self, const RfBorders *borders, RfPatternRegion kind,
                       RfDash dash) {
  RfLayer look = {.role = RF_ROLE_CURVES,
                  .ink = kind == RF_PATTERN_WAVE ? RF_INK_GREEN : RF_INK_PURPLE,
                  .dash = dash,
                  .weight = 1.75};
  RfLayer *layer = NULL;
  for (guint i = 0; i < borders->curves->len; i++) {
    const RfBorder *curve = &g_array_index(borders->curves, RfBorder, i);
    if (curve->kind != kind)
      continue;
    layer = layer ? layer : rf_figure_add(self->figure, look, rf_border_name(kind));
    for (int k = 0; k < curve->count; k++)
      rf_layer_add(layer, curve->points[k][0], curve->points[k][1]);
    rf_layer_add(layer, NAN, NAN);
  }
}

void rf_chart_add_turing_curves(RfViewBuilder *self, const RfBorders *borders,
                                const GArray *meetings) {
  add_curves(self, borders, RF_PATTERN_TURING, RF_SOLID);
  add_curves(self, borders, RF_PATTERN_WAVE, RF_LONG_DASHED);
  if (borders->lost && !self->figure->title && rf_view_shows(self->settings, RF_ROLE_CURVES))
    self->figure->title = g_markup_escape_text(_("Some curves may be missing"), -1);
  RfLayer look = {RF_LAYER_MARKS,       RF_ROLE_CURVES, RF_INK_TEXT,
                  .mark = RF_MARK_DISC, .weight = 0.85, .direct = TRUE};
  for (guint i = 0; i < meetings->len; i++) {
    const double *values = g_array_index(meetings, RfTuringHopf, i).values;
    rf_layer_add(rf_figure_add(self->figure, look, _("Turing–Hopf point")), values[0], values[1]);
  }
}

gboolean rf_chart_read_meeting(GString *markup, const GArray *meetings, RfPoint at) {
  for (guint i = 0; i < meetings->len; i++) {
    const RfTuringHopf *point = &g_array_index(meetings, RfTuringHopf, i);
    if (point->values[0] == at.x && point->values[1] == at.y) {
      g_string_append_printf(markup, "   %s", _("Turing–Hopf point"));
      rf_readout_add(markup, RF_SYMBOL("k"), isfinite(point->k) ? point->k : NAN);
      rf_readout_add(markup, RF_SYMBOL("omega"), point->omega);
      return TRUE;
    }
  }
  return FALSE;
}
