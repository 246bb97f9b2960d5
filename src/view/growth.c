/* The leading root of one equilibrium along a parameter that has critical values. */
#include "solve/scalar.h"
#include "view/kinds/words.h"
#include "view/parts/csv.h"
#include "view/parts/roots.h"
#include "view/words/notes.h"
#include "view/words/terms.h"

#include <glib/gi18n.h>

/* With memory a root can leave through the cut, and one far to the left then leads. The axis goes
 * no lower than this many times the curve's typical size. Half a step that makes the second share
 * of the step's rise, and more than the third number of flatnesses, is such a jump. */
#define DEPTH 4
#define ONE_SIDED 0.9
#define LEAST_JUMP 40

enum { GROWTH_SAMPLES = 32, GROWTH_HALVINGS = 3, END_HALVINGS = 3 };

typedef struct {
  const RfStudy *study;
  const RfEquilibrium *equilibrium;
  int parameter;
  GArray *points;
  double flatness;
  double floor; /* nothing is shown below this; −∞ for a curve without jumps */
} Growth;

static RfPoint growth_at(const Growth *self, double value) {
  return (RfPoint){value, rf_critical_growth(self->study->model, self->study->values,
                                             self->equilibrium, self->parameter, value)};
}

static void add_point(const Growth *self, RfPoint from, RfPoint to, double whole_rise) {
  if (isfinite(self->floor) &&
      fabs(to.y - from.y) > MAX(ONE_SIDED * fabs(whole_rise), LEAST_JUMP * self->flatness))
    g_array_append_val(self->points, ((RfPoint){(from.x + to.x) / 2, NAN}));
  g_array_append_val(self->points, to);
}

/* The leading root changes hands at corners, which need more points, as does the curve's end. */
static void refine(const Growth *self, RfPoint from, RfPoint to, int halvings) {
  RfPoint middle = growth_at(self, (from.x + to.x) / 2);
  gboolean shown = !(MAX(from.y, to.y) < self->floor);
  if ((halvings > 0 && shown && fabs(middle.y - (from.y + to.y) / 2) > self->flatness) ||
      (halvings > -END_HALVINGS && isnan(from.y) != isnan(to.y))) {
    refine(self, from, middle, halvings - 1);
    refine(self, middle, to, halvings - 1);
  } else {
    add_point(self, from, middle, to.y - from.y);
    add_point(self, middle, to, to.y - from.y);
  }
}

static double find_floor(const RfPoint *coarse) {
  double heights[GROWTH_SAMPLES + 1];
  int count = 0;
  for (int i = 0; i <= GROWTH_SAMPLES; i++)
    if (!isnan(coarse[i].y))
      heights[count++] = coarse[i].y;
  qsort(heights, count, sizeof *heights, rf_scalar_compare);
  return count == 0 ? 0 : -DEPTH * MAX(fabs(heights[count - 1]), fabs(heights[2 * count / 3]));
}

static void add_switches(RfViewBuilder *self, const RfCritical *critical,
                         const RfQuantity *quantity) {
  RfLayer *stable = rf_roots_add_region(self, TRUE);
  RfScale x = self->figure->limits.x, y = self->figure->limits.y;
  stable->fade = 0.86;
  for (guint i = 0; i < critical->stable->len; i++) {
    RfInterval interval = g_array_index(critical->stable, RfInterval, i);
    if (interval.low < x.high && interval.high > x.low)
      rf_layer_add_box(stable, MAX(interval.low, x.low), y.low, MIN(interval.high, x.high), y.high);
  }
  for (int side = 0; side < 2 && critical->decided; side++) {
    double end = side ? critical->range.high : critical->range.low;
    RfLayer look = {.role = RF_ROLE_EVENTS, .ink = RF_INK_MUTED, .dash = RF_DOTTED};
    if (critical->ends[side] != RF_END_RANGE && end > x.low && end < x.high)
      rf_view_add_upright(self, look,
                          critical->ends[side] == RF_END_SEARCH ? _("the search ends")
                                                                : _("the equilibrium ends"),
                          end);
  }
  g_autoptr(GArray) switches = rf_critical_switches(critical);
  for (guint i = 0; i < switches->len; i++) {
    double value = g_array_index(switches, double, i);
    g_autofree char *label = switches->len <= 5 ? rf_quantity_equation(quantity, value, 4) : NULL;
    RfLayer look = {RF_LAYER_MARKS,          RF_ROLE_EVENTS, RF_INK_RED,
                    .mark = RF_MARK_DIAMOND, .weight = 0.8,  .direct = TRUE};
    rf_layer_add(rf_figure_add(self->figure, look, label), value, 0);
  }
}

static void build(RfViewBuilder *self) {
  RfVary range = rf_view_set_range(self, 0);
  const RfStudy *study = self->scene->dynamics->study;
  self->figure->y_label = g_strdup(_(rf_words_of(self->model)->excess_label));
  const RfRestPoint *point = rf_roots_focus(self);
  if (!point)
    return;
  g_autoptr(GArray) curve = rf_points_new();
  Growth growth = {study, &point->equilibrium, range.index, curve};
  RfPoint coarse[GROWTH_SAMPLES + 1], present = growth_at(&growth, study->values[range.index]);
  RfScale extent = {0, 0};
  for (int i = 0; i <= GROWTH_SAMPLES; i++) {
    coarse[i] = growth_at(&growth, range.from + (range.to - range.from) * i / GROWTH_SAMPLES);
    rf_extent_add(&extent, coarse[i].y);
  }
  growth.floor = point->linearisation->criterion->keeps_orders ? find_floor(coarse) : -INFINITY;
  extent.low = MAX(extent.low, growth.floor);
  growth.flatness = (extent.high - extent.low) / 400;
  g_array_append_val(curve, coarse[0]);
  for (int i = 0; i < GROWTH_SAMPLES; i++)
    refine(&growth, coarse[i], coarse[i + 1], GROWTH_HALVINGS);
  for (guint i = 0; i < curve->len; i++)
    if (rf_points_get(curve, i).y >= growth.floor)
      rf_extent_add(&extent, rf_points_get(curve, i).y);
  double room = 0.12 * (extent.high - extent.low);
  rf_view_set_scale(self, 1,
                    rf_extent_round((RfScale){extent.low - room, extent.high + room}, FALSE), TRUE);

  const RfCritical *critical = rf_rest_point_critical(point, range.index);
  if (critical)
    add_switches(self, critical, &self->model->parameters[range.index]);
  rf_view_add_level(self, (RfLayer){.ink = RF_INK_MUTED, .weight = 0.6}, NULL, 0);
  g_array_append_vals(
      rf_figure_add(self->figure, (RfLayer){.role = RF_ROLE_GRAPH, .ink = RF_INK_BLUE}, NULL)
          ->points,
      curve->data, curve->len);
  RfLayer marker = {RF_LAYER_MARKS, RF_ROLE_MARKER, RF_INK_TEXT, .mark = RF_MARK_TARGET};
  rf_layer_add(rf_figure_add(self->figure, marker, NULL), present.x, present.y);
}

static gboolean takes(const RfModel *model, int parameter) {
  return (model->in_delays[parameter] && !model->kind->iterates) ||
         rf_model_is_order(model, parameter);
}

static int first_choice(const RfModel *model) {
  if (model->sweep.index >= 0 && takes(model, model->sweep.index))
    return model->sweep.index;
  for (int i = 0; i < model->n_parameters; i++)
    if (takes(model, i))
      return i;
  return -1;
}

static gboolean applies(const RfModel *model, GError **error) {
  if (model->kind->iterates)
    return rf_refuse(error, _("A map has no critical delays: its lags are whole generations."));
  return rf_has_equilibria(model, error) &&
         (first_choice(model) >= 0 ||
          rf_refuse(error, _("This model has no delay or fractional order to vary.")));
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_csv_graph(csv, view, scene, rf_words_of(scene->study->model)->excess_column);
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  rf_readout_add(markup, _(rf_words_of(scene->study->model)->excess_symbol), at.y);
}

static const char *brief(const RfModel *model) {
  return _("Stability changes where this curve crosses zero.");
}

static const char *const terms[] = {
    rf_term_leading_root,
    N_("At a critical delay, or a critical order, the equilibrium loses or regains its stability."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Stability"),
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .gesture = RF_GESTURE_CLICK_MARKER,
    .log = RF_LOG_NEVER,
    .brief = brief,
    .terms = terms,
    .shows_term = rf_roots_are_shown,
};

const RfView rf_growth_view = {
    .id = "growth",
    .name = N_("Leading root"),
    .applies = applies,
    .axes = {{RF_AXIS_PARAMETER, .takes = takes, .first_choice = first_choice}},
    .roles = RF_ROLE_BIT(REGIONS) | RF_ROLE_BIT(EVENTS) | RF_ROLE_BIT(MARKER),
    .hidden = RF_ROLE_BIT(MARKER),
    .display = &display,
};
