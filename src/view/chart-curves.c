/* Where stability changes, a curve is drawn in full and named. The rest of such a curve is faint,
 * and so are folds of coexistence; its neutral borders are always in full. All else changes nothing
 * that a run would show, and with a delay there is no end of it: that is a layer of its own, which
 * is hidden at first. */
#include "view/chart-curves.h"

#include "view/words/bifurcations.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

/* More special points of one kind than this are only named in the legend, and get no letters. */
enum { MOST_LETTERED = 4 };

/* Shares of the ranges: within the first of a lettered point, the letters of another could be
 * mistaken; and within the second the readout names a curve. */
#define CROWDED 0.07
#define NEAR 0.008

static const struct {
  RfEventKind kind;
  RfCriticality criticality;
  RfLayer look;
} styles[] = {
    {RF_EVENT_TRANSCRITICAL, RF_DEGENERATE, {.ink = RF_INK_BLUE, .dash = RF_DASH_DOTTED}},
    {RF_EVENT_PITCHFORK, RF_DEGENERATE, {.ink = RF_INK_PURPLE, .dash = RF_LONG_DASHED}},
    {RF_EVENT_NEUTRAL, RF_DEGENERATE, {.ink = RF_INK_PURPLE, .weight = 1.25}},
    {RF_EVENT_FOLD, RF_DEGENERATE, {.ink = RF_INK_TEXT, .weight = 0.8}},
    {RF_EVENT_HOPF, RF_DEGENERATE, {.ink = RF_INK_RED, .dash = RF_DOTTED, .weight = 1.25}},
    {RF_EVENT_HOPF, RF_SUBCRITICAL, {.ink = RF_INK_RED, .dash = RF_DASHED, .weight = 1.25}},
    {RF_EVENT_HOPF, RF_SUPERCRITICAL, {.ink = RF_INK_RED, .weight = 1.25}},
};

static const RfBifurcationCurve *curve_of(const RfCurves *curves, guint index) {
  return &g_array_index(curves->curves, RfBifurcationCurve, index);
}

static const RfCurvePoint *point_of(const RfBifurcationCurve *curve, guint index) {
  return &g_array_index(curve->points, RfCurvePoint, index);
}

static gboolean is_border_of_coexistence(const RfBifurcationCurve *curve) {
  return curve->kind == RF_EVENT_NEUTRAL && curve->face == 0;
}

static RfRole role_of_curve(const RfBifurcationCurve *curve) {
  gboolean matters =
      (curve->kind == RF_EVENT_FOLD && curve->face == 0) || is_border_of_coexistence(curve);
  for (guint i = 0; i < curve->points->len && !matters; i++)
    matters = point_of(curve, i)->change != RF_CHANGE_NOTHING;
  return matters ? RF_ROLE_CURVES : RF_ROLE_FURTHER_CURVES;
}

static RfRole role_of_point(const RfSpecialPoint *point) {
  gboolean of_a_fold = point->kind == RF_SPECIAL_CUSP || point->kind == RF_SPECIAL_BOGDANOV_TAKENS;
  return of_a_fold || point->change != RF_CHANGE_NOTHING ? RF_ROLE_CURVES : RF_ROLE_FURTHER_CURVES;
}

/* Adds the stretches that change nothing, or else the others that have this criticality. With
 * memory none has any, though an end at which the orders are 1 does. */
static void add_stretches(RfLayer *layer, const RfBifurcationCurve *curve, gboolean idle,
                          RfCriticality criticality, gboolean remembers) {
  gboolean drawing = FALSE;
  for (guint i = 0; i < curve->points->len; i++) {
    const RfCurvePoint *point = point_of(curve, i);
    gboolean faint = point->change == RF_CHANGE_NOTHING && !is_border_of_coexistence(curve);
    gboolean onward = i + 1 < curve->points->len && faint == idle &&
                      (idle || (remembers ? RF_DEGENERATE : point->criticality) == criticality);
    if (drawing || onward)
      rf_layer_add(layer, point->values[0], point->values[1]);
    if (drawing && !onward)
      rf_layer_add(layer, NAN, NAN);
    drawing = onward;
  }
}

static void drop_if_empty(RfFigure *figure, RfLayer *layer) {
  if (layer->points->len == 0)
    g_ptr_array_remove(figure->layers, layer);
}

static void add_idle(RfViewBuilder *self, const RfCurves *curves) {
  RfLayer look = {.ink = RF_INK_MUTED, .weight = 0.45, .fade = 0.15};
  RfLayer *layer = rf_figure_add(self->figure, look, _("no change of stability"));
  for (guint i = 0; i < curves->curves->len; i++)
    if (rf_view_shows(self->settings, role_of_curve(curve_of(curves, i))))
      add_stretches(layer, curve_of(curves, i), TRUE, RF_DEGENERATE, FALSE);
  drop_if_empty(self->figure, layer);
}

static double distance(const RfCurves *curves, const double *a, const double *b) {
  const RfVary *axes = curves->axes;
  return hypot((a[0] - b[0]) / (axes[0].to - axes[0].from),
               (a[1] - b[1]) / (axes[1].to - axes[1].from));
}

/* `lettered` has the RfSpecialPoints that have their letters beside them so far. */
static void add_specials(RfViewBuilder *self, const RfCurves *curves, RfSpecialKind kind,
                         GPtrArray *lettered) {
  static const RfMark marks[RF_SPECIAL_KINDS] = {RF_MARK_SQUARE, RF_MARK_TRIANGLE, RF_MARK_DISC,
                                                 RF_MARK_HOLLOW_DIAMOND, RF_MARK_DIAMOND};
  g_autoptr(GPtrArray) shown = g_ptr_array_new();
  for (guint i = 0; i < curves->points->len; i++) {
    RfSpecialPoint *point = &g_array_index(curves->points, RfSpecialPoint, i);
    if (point->kind == kind && rf_view_shows(self->settings, role_of_point(point)))
      g_ptr_array_add(shown, point);
  }
  gboolean few = shown->len <= MOST_LETTERED;
  RfLayer look = {RF_LAYER_MARKS, .ink = RF_INK_TEXT, .mark = marks[kind],
                  .weight = few ? 0.85 : 0.65};
  if (shown->len == 0)
    return;
  g_autofree char *name =
      few ? g_strdup_printf("%s (%s)", rf_special_name(kind), rf_special_letters(kind))
          : g_strdup(rf_special_name(kind));
  RfLayer *in_legend = rf_figure_add(self->figure, look, name);
  for (guint i = 0; i < shown->len; i++) {
    const double *values = ((RfSpecialPoint *)shown->pdata[i])->values;
    look.direct = few;
    for (guint k = 0; k < lettered->len; k++)
      look.direct &=
          distance(curves, values, ((RfSpecialPoint *)lettered->pdata[k])->values) > CROWDED;
    rf_layer_add(in_legend, values[0], values[1]);
    if (!look.direct)
      continue;
    g_ptr_array_add(lettered, shown->pdata[i]);
    rf_layer_add(rf_figure_add(self->figure, look, rf_special_letters(kind)), values[0], values[1]);
  }
}

/* The window has room for the reasons. A printed figure only warns. */
static void add_notes(RfViewBuilder *self, const RfCurves *curves) {
  g_autoptr(GPtrArray) notes = rf_notes_on_curves(curves);
  if (curves->exhaustive || !rf_view_shows(self->settings, RF_ROLE_CURVES))
    return;
  /* With one variable, the curves that change stability are the boundaries of the regions. */
  if (self->model->n_states == 1 && curves->bounds_regions &&
      !rf_view_shows(self->settings, RF_ROLE_FURTHER_CURVES))
    return;
  self->figure->title = self->scene->interactive
                            ? rf_notes_join(notes)
                            : g_markup_escape_text(_("Some curves may be missing"), -1);
}

void rf_chart_add_curves(RfViewBuilder *self, const RfCurves *curves) {
  add_idle(self, curves);
  for (gsize k = 0; k < G_N_ELEMENTS(styles); k++) {
    RfLayer look = styles[k].look;
    look.role = RF_ROLE_CURVES;
    /* With memory, all of a Hopf curve is without criticality. */
    if (look.dash == RF_DOTTED && (curves->omissions & RF_OMISSION_MEMORY))
      look.dash = RF_SOLID;
    RfLayer *layer = rf_figure_add(self->figure, look,
                                   rf_bifurcation_name(styles[k].kind, styles[k].criticality));
    for (guint i = 0; i < curves->curves->len; i++)
      if (curve_of(curves, i)->kind == styles[k].kind)
        add_stretches(layer, curve_of(curves, i), FALSE, styles[k].criticality,
                      (curves->omissions & RF_OMISSION_MEMORY) != 0);
    drop_if_empty(self->figure, layer);
  }
  g_autoptr(GPtrArray) lettered = g_ptr_array_new();
  for (int kind = 0; kind < RF_SPECIAL_KINDS; kind++)
    add_specials(self, curves, kind, lettered);
  add_notes(self, curves);
}

void rf_chart_list_points(GArray *points, const RfViewSettings *settings, const RfCurves *curves) {
  for (guint i = 0; i < curves->points->len; i++) {
    const RfSpecialPoint *point = &g_array_index(curves->points, RfSpecialPoint, i);
    if (rf_view_shows(settings, role_of_point(point)))
      g_array_append_val(points, ((RfPoint){point->values[0], point->values[1]}));
  }
}

gboolean rf_chart_read_curves(GString *markup, const RfViewSettings *settings,
                              const RfCurves *curves, RfPoint at) {
  for (guint i = 0; i < curves->points->len; i++) {
    const RfSpecialPoint *point = &g_array_index(curves->points, RfSpecialPoint, i);
    if (point->values[0] == at.x && point->values[1] == at.y) {
      g_string_append_printf(markup, "   %s", rf_special_name(point->kind));
      return TRUE;
    }
  }
  const RfCurvePoint *nearest = NULL;
  RfEventKind kind = RF_EVENT_HOPF;
  double place[2] = {at.x, at.y}, least = NEAR;
  for (guint k = 0; k < curves->curves->len; k++) {
    const RfBifurcationCurve *curve = curve_of(curves, k);
    guint shown = rf_view_shows(settings, role_of_curve(curve)) ? curve->points->len : 0;
    for (guint i = 0; i < shown; i++) {
      double away = distance(curves, place, point_of(curve, i)->values);
      if (away < least) {
        least = away;
        nearest = point_of(curve, i);
        kind = curve->kind;
      }
    }
  }
  if (!nearest)
    return FALSE;
  g_string_append_printf(markup, "   %s", rf_bifurcation_name(kind, nearest->criticality));
  rf_readout_add(markup, RF_SYMBOL("omega"), nearest->omega);
  return TRUE;
}
