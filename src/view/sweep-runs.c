#include "view/sweep-runs.h"

#include "view/parts/builder.h"
#include "view/sweep-cycles.h"

#include <glib/gi18n.h>
#include <gsl/gsl_sort_double.h>

/* Neighbouring samples that differ by more than this share of the axis are not joined. */
#define SAMPLE_LEAP 0.04
/* The crosses of runs that failed keep this share of the axis apart, so that they read as such. */
#define CROSS_GAP 0.025

static gboolean has_chaos(const RfSweepDrawing *self) {
  gboolean chaos = FALSE;
  for (guint i = 0; i < self->points->len; i++)
    chaos |= rf_sweep_run_at(self, i)->fate.kind == RF_FATE_IRREGULAR;
  return chaos;
}

static gboolean is_simple_cycle(const RfFate *fate) {
  return fate->kind == RF_FATE_CYCLE && fate->n_peaks <= 1;
}

/* A doubled cycle is still drawn from its run, which has all its peaks. */
static gboolean is_explained(const RfSweepDrawing *self, guint index) {
  const RfSweepPoint *point = rf_sweep_run_at(self, index);
  return self->cycles && is_simple_cycle(&point->fate) &&
         rf_sweep_is_on_branch(self->cycles, point, self->state);
}

/* Whether two neighbouring points plausibly show one attractor, rather than a leap to another. */
static gboolean continues(const RfSweepDrawing *self, guint index) {
  const RfFate *a = &rf_sweep_run_at(self, index - 1)->fate,
               *b = &rf_sweep_run_at(self, index)->fate;
  RfScale y = self->builder->figure->limits.y;
  double leap = MAX(fabs(a->low[self->state] - b->low[self->state]),
                    fabs(MIN(a->high[self->state], y.high) - MIN(b->high[self->state], y.high)));
  return a->kind == b->kind && a->extinct == b->extinct &&
         is_simple_cycle(a) == is_simple_cycle(b) && leap < 0.2 * (y.high - y.low) &&
         is_explained(self, index - 1) == is_explained(self, index);
}

/* Along the minima, and back along the maxima. */
static void add_band(const RfSweepDrawing *self, guint first, guint last, RfLayer *layer) {
  for (guint i = first; i <= last; i++)
    rf_layer_add(layer, rf_sweep_run_at(self, i)->value,
                 rf_sweep_run_at(self, i)->fate.low[self->state]);
  g_array_append_vals(layer->points, &RF_GAP, layer->kind == RF_LAYER_LINE);
  for (guint i = last + 1; i-- > first;)
    rf_layer_add(layer, rf_sweep_run_at(self, i)->value,
                 rf_sweep_run_at(self, i)->fate.high[self->state]);
  g_array_append_val(layer->points, RF_GAP);
}

static void add_turns(const RfSweepDrawing *self, const RfSweepPoint *point, RfLayer *layer) {
  const RfFate *fate = &point->fate;
  gboolean turns = fate->kind == RF_FATE_CYCLE || fate->kind == RF_FATE_IRREGULAR;
  for (int i = 0; turns && i < fate->n_peaks + fate->n_troughs; i++)
    rf_layer_add(layer, point->value,
                 i < fate->n_peaks ? fate->peaks[i] : fate->troughs[i - fate->n_peaks]);
  rf_layer_add(layer, point->value, fate->low[self->state]);
  if (fate->high[self->state] != fate->low[self->state])
    rf_layer_add(layer, point->value, fate->high[self->state]);
}

/* Whether chaos lies on both sides of a stretch. Shaded, that would no longer read as a gap. */
static gboolean is_window(const RfSweepDrawing *self, guint first, guint last) {
  gboolean before = FALSE, after = FALSE;
  for (guint i = 0; i < self->points->len; i++) {
    gboolean irregular = rf_sweep_run_at(self, i)->fate.kind == RF_FATE_IRREGULAR;
    before |= irregular && i < first;
    after |= irregular && i > last;
  }
  return before && after;
}

static RfLayer *add_failures(RfFigure *figure) {
  return rf_figure_add(figure,
                       (RfLayer){RF_LAYER_MARKS, RF_ROLE_ATTRACTOR, RF_INK_RED,
                                 .mark = RF_MARK_CROSS, .weight = 0.6},
                       _("solver stopped"));
}

static void add_failure(const RfFigure *figure, RfLayer *layer, double value) {
  guint count = layer->points->len;
  RfScale x = figure->limits.x;
  if (count == 0 ||
      fabs(rf_scale_fraction(x, value) -
           rf_scale_fraction(x, rf_points_get(layer->points, count - 1).x)) > CROSS_GAP)
    rf_layer_add(layer, value, rf_scale_value(figure->limits.y, 0.02));
}

void rf_sweep_add_attractors(const RfSweepDrawing *self) {
  if (self->cycles)
    rf_sweep_shade_cycles(self->builder, self->cycles, self->state, has_chaos(self));
  RfFigure *figure = self->builder->figure;
  RfLayer *fill = rf_figure_add(
      figure, (RfLayer){RF_LAYER_FILL, RF_ROLE_ATTRACTOR, RF_INK_BLUE, .fade = 0.88}, NULL);
  RfLayer *rest = rf_figure_add(
      figure, (RfLayer){.role = RF_ROLE_ATTRACTOR, .ink = RF_INK_BLUE, .weight = 3.2, .fade = 0.6},
      _("simulated rest"));
  RfLayer *edges = rf_figure_add(figure, (RfLayer){.role = RF_ROLE_ATTRACTOR, .ink = RF_INK_BLUE},
                                 _("simulated cycle, extremes"));
  RfLayer *dots = rf_figure_add(
      figure, (RfLayer){RF_LAYER_MARKS, RF_ROLE_ATTRACTOR, RF_INK_BLUE, .mark = RF_MARK_DOT},
      _("simulated extremes"));
  RfLayer *unsettled = rf_figure_add(
      figure, (RfLayer){RF_LAYER_MARKS, RF_ROLE_ATTRACTOR, RF_INK_MUTED, .mark = RF_MARK_DOT},
      _("not settled"));
  RfLayer *failed = add_failures(figure);
  for (guint first = 0, last = 0; first < self->points->len; first = ++last) {
    while (last + 1 < self->points->len && continues(self, last + 1))
      last++;
    if (is_explained(self, first))
      continue;
    const RfFate *fate = &rf_sweep_run_at(self, first)->fate;
    if (last > first && is_simple_cycle(fate) && !is_window(self, first, last)) {
      add_band(self, first, last, fill);
      add_band(self, first, last, edges);
      continue;
    }
    for (guint i = first; i <= last; i++) {
      if (fate->kind == RF_FATE_FAILED)
        add_failure(figure, failed, rf_sweep_run_at(self, i)->value);
      else
        add_turns(self, rf_sweep_run_at(self, i),
                  fate->kind == RF_FATE_UNSETTLED              ? unsettled
                  : fate->kind == RF_FATE_REST && last > first ? rest
                                                               : dots);
    }
    g_array_append_vals(rest->points, &RF_GAP, rest->points->len > 0);
  }
}

/* Rising. A rest has one. */
static GArray *sorted_samples(const RfSweepDrawing *self, guint index) {
  const RfFate *fate = &rf_sweep_run_at(self, index)->fate;
  gboolean rests = fate->kind == RF_FATE_REST;
  GArray *samples = g_array_new(FALSE, FALSE, sizeof(double));
  g_array_append_vals(samples, rests ? &fate->low[self->state] : fate->samples,
                      rests ? 1 : fate->n_samples);
  gsl_sort((double *)(gpointer)samples->data, 1, samples->len);
  return samples;
}

/* Joins a rest or a locked cycle to the run before it, if that plausibly shows the same one. */
static gboolean join_samples(const RfSweepDrawing *self, guint index, RfLayer *line) {
  const RfSweepPoint *a = rf_sweep_run_at(self, index - 1), *b = rf_sweep_run_at(self, index);
  g_autoptr(GArray) before = sorted_samples(self, index - 1);
  g_autoptr(GArray) after = sorted_samples(self, index);
  RfScale y = self->builder->figure->limits.y;
  gboolean same = a->fate.kind == b->fate.kind && before->len == after->len &&
                  (b->fate.kind == RF_FATE_REST || b->fate.forcings > 0);
  for (guint k = 0; same && k < after->len; k++)
    same = fabs(rf_scale_fraction(y, g_array_index(after, double, k)) -
                rf_scale_fraction(y, g_array_index(before, double, k))) < SAMPLE_LEAP;
  for (guint k = 0; same && k < after->len; k++)
    rf_layer_add_line(line, a->value, g_array_index(before, double, k), b->value,
                      g_array_index(after, double, k));
  return same;
}

void rf_sweep_add_samples(const RfSweepDrawing *self) {
  RfFigure *figure = self->builder->figure;
  RfLayer look = {.role = RF_ROLE_ATTRACTOR, .ink = RF_INK_SKY};
  RfLayer *rest = rf_figure_add(figure, (RfLayer){.role = RF_ROLE_ATTRACTOR, .ink = RF_INK_TEXT},
                                _("simulated rest"));
  RfLayer *locked = rf_figure_add(figure, look, _("simulated cycle"));
  look = (RfLayer){RF_LAYER_MARKS, RF_ROLE_ATTRACTOR, RF_INK_SKY, .mark = RF_MARK_DOT};
  RfLayer *lone = rf_figure_add(figure, look, NULL);
  look.ink = RF_INK_BLUE;
  RfLayer *irregular = rf_figure_add(figure, look, NULL);
  gboolean all_chaotic = TRUE;
  look.ink = RF_INK_GREEN;
  RfLayer *torus = rf_figure_add(figure, look, _("quasi-periodic"));
  look.ink = RF_INK_MUTED;
  RfLayer *unsettled = rf_figure_add(figure, look, _("not settled"));
  RfLayer *failed = add_failures(figure);
  gboolean joined = FALSE;
  for (guint i = 0; i < self->points->len; i++) {
    const RfSweepPoint *point = rf_sweep_run_at(self, i);
    const RfFate *fate = &point->fate;
    gboolean drawn = joined || (self->cycles && fate->forcings > 0 &&
                                rf_sweep_is_on_branch(self->cycles, point, self->state));
    joined = (joined || !drawn) && i + 1 < self->points->len &&
             join_samples(self, i + 1, fate->kind == RF_FATE_REST ? rest : locked);
    if (fate->kind == RF_FATE_FAILED)
      add_failure(figure, failed, point->value);
    g_autoptr(GArray) samples = sorted_samples(self, i);
    for (guint k = 0; !drawn && !joined && k < samples->len; k++)
      rf_layer_add(fate->kind == RF_FATE_UNSETTLED   ? unsettled
                   : fate->quasiperiodic             ? torus
                   : fate->kind == RF_FATE_IRREGULAR ? irregular
                                                     : lone,
                   point->value, g_array_index(samples, double, k));
    all_chaotic &= fate->kind != RF_FATE_IRREGULAR || fate->chaotic || fate->quasiperiodic;
  }
  irregular->label = g_strdup(all_chaotic ? _("chaos") : _("chaotic or irregular"));
  lone->label = locked->points->len == 0 ? g_strdup(_("simulated rest or cycle")) : NULL;
}

void rf_sweep_add_periods(const RfSweepDrawing *self) {
  RfViewBuilder *builder = self->builder;
  RfScale extent = rf_extent_new(&builder->settings->axes[1]);
  RfLayer *dots =
      rf_figure_add(builder->figure,
                    (RfLayer){RF_LAYER_MARKS, RF_ROLE_ATTRACTOR, RF_INK_BLUE, .mark = RF_MARK_DOT},
                    _("simulated cycle"));
  for (guint i = 0; i < self->points->len; i++) {
    const RfSweepPoint *point = rf_sweep_run_at(self, i);
    if (point->fate.kind != RF_FATE_CYCLE)
      continue;
    rf_extent_add(&extent, point->fate.period);
    if (!self->cycles || !rf_sweep_is_on_branch(self->cycles, point, self->state))
      rf_layer_add(dots, point->value, point->fate.period);
  }
  if (self->cycles)
    rf_sweep_extend_to_cycles(&extent, self->cycles, (RfHeight){RF_PERIOD});
  if (extent.low > extent.high && (self->cycles || !builder->scene->interactive))
    builder->figure->notice = g_markup_escape_text(_("No cycle was found in this range."), -1);
  rf_view_set_scale(builder, 1, rf_extent_round(extent, TRUE), TRUE);
}
