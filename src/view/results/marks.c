/* The marks are the events of the bifurcation diagram over the slider's range. If that range is
 * automatic and no stability changes in it, ever longer stretches beside it are searched. */
#include "view/results/marks.h"

#include "analysis/equilibria/threshold.h"
#include "analysis/reproduction/curve.h"
#include "analysis/survey/branches.h"
#include "base/number.h"
#include "model/values.h"
#include "view/kinds/words.h"
#include "view/view.h"
#include "view/words/notes.h"
#include "view/words/turing.h"

#include <glib/gi18n.h>

/* Each look beyond an automatic range goes this many times as far as the last. A longer slider
 * than these give could not be set near the parameter's own value. */
enum { FARTHER = 4, LOOKS = 3 };

/* Two marks are one within this share of the range. */
#define SAME_VALUE 1e-6
/* A value is taken to be one of so few digits if it is within this share of the range from it. */
enum { ROUND_DIGITS = 3 };
#define BISECTED 1e-8
/* A range ends at least this far past the value that it reaches, as a share of its length. */
#define ROOM 0.2
/* It keeps this far from an end that is not valid itself, likewise. */
#define OPEN_END 0.01
/* A crossing of branches is the invasion threshold if R0 is this near to 1. */
#define R0_IS_ONE 1e-6

/* The bifurcations of a map's cycles of longer periods lie too close together for marks. */
enum { LONGEST_MARKED = 2 };

static void clear_mark(gpointer mark) {
  g_free(((RfSliderMark *)mark)->what);
}

static GArray *list_new(void) {
  GArray *marks = g_array_new(FALSE, FALSE, sizeof(RfSliderMark));
  g_array_set_clear_func(marks, clear_mark);
  return marks;
}

static RfSliderMark *find(GArray *marks, double value, RfInterval range) {
  for (guint i = 0; i < marks->len; i++)
    if (fabs(g_array_index(marks, RfSliderMark, i).value - value) <=
        SAME_VALUE * (range.high - range.low))
      return &g_array_index(marks, RfSliderMark, i);
  return NULL;
}

static void insert(GArray *marks, double value, gboolean changes_stability, const char *what) {
  RfSliderMark mark = {value, changes_stability, g_strdup(what)};
  guint place = 0;
  while (place < marks->len && g_array_index(marks, RfSliderMark, place).value < value)
    place++;
  g_array_insert_val(marks, place, mark);
}

static const char *name_event(const RfEvent *event) {
  if (event->period > 1)
    return event->kind == RF_EVENT_PERIOD_DOUBLING ? _("Period doubling of a cycle.")
                                                   : _("Bifurcation of a cycle.");
  if (event->linear)
    return _("The equations are linear: here they neither grow nor decay.");
  switch (event->kind) {
  case RF_EVENT_FOLD: return _("Fold: two equilibria meet and vanish.");
  case RF_EVENT_TRANSCRITICAL: return _("Transcritical bifurcation: two equilibria cross.");
  case RF_EVENT_PITCHFORK: return _("Pitchfork bifurcation: an equilibrium splits.");
  case RF_EVENT_BOUNDARY: return _("An equilibrium meets a threshold.");
  case RF_EVENT_NEUTRAL: return _("Infinitely many roots cross at once.");
  case RF_EVENT_PERIOD_DOUBLING: return _("Period doubling: the generations begin to alternate.");
  case RF_EVENT_TORUS: return _("Torus bifurcation: the generations begin to circle.");
  case RF_EVENT_HOPF: break;
  }
  return event->criticality == RF_SUPERCRITICAL ? _("Supercritical Hopf bifurcation.")
         : event->criticality == RF_SUBCRITICAL ? _("Subcritical Hopf bifurcation.")
                                                : _("Hopf bifurcation.");
}

static void add_sentence(RfSliderMark *mark, const char *sentence) {
  g_autofree char *former = mark->what;
  mark->what = strstr(former, sentence) ? g_strdup(former) : g_strjoin(" ", former, sentence, NULL);
}

/* Bisection ends beside a round value, never on it. */
static double tidy(double value, RfInterval range) {
  double length = range.high - range.low;
  double near = rf_number_round(value, pow(10, floor(log10(length)) - ROUND_DIGITS));
  return fabs(near - value) <= MIN(BISECTED * length, SAME_VALUE * fabs(value)) ? near : value;
}

static void add_event(RfMarks *self, const RfStudy *study, int parameter, const RfEvent *event) {
  const char *what = rf_reword(study->model, name_event(event));
  if (!find(self->marks, event->value, self->range))
    insert(self->marks, tidy(event->value, self->range), FALSE, what);
  RfSliderMark *mark = find(self->marks, event->value, self->range);
  add_sentence(mark, what);
  mark->changes_stability |= event->changes_stability;
  if (event->kind == RF_EVENT_TRANSCRITICAL && study->model->in_r0[parameter] &&
      fabs(rf_r0_at(study->model, study->values, parameter, event->value) - 1) < R0_IS_ONE)
    add_sentence(mark, _("Here R₀ = 1."));
}

static void add_onsets(RfMarks *self, const RfOnsets *onsets) {
  for (guint i = 0; onsets && i < onsets->onsets->len; i++) {
    const RfOnset *onset = &g_array_index(onsets->onsets, RfOnset, i);
    if (!find(self->marks, onset->value, self->range))
      insert(self->marks, tidy(onset->value, self->range), TRUE, rf_onset_describe(onset));
    add_sentence(find(self->marks, onset->value, self->range), rf_onset_describe(onset));
  }
}

/* Changes of stability are the last to go. Returns how many went. */
static int thin_out(GArray *marks) {
  int before = (int)marks->len;
  for (int pass = 0; pass < 2; pass++)
    for (guint i = marks->len; i-- > 0 && marks->len > RF_MOST_MARKS;)
      if (pass == 1 || !g_array_index(marks, RfSliderMark, i).changes_stability)
        g_array_remove_index(marks, i);
  return before - (int)marks->len;
}

static RfMarks *marks_of(const RfDiagram *diagram, const RfStudy *study, int parameter,
                         RfInterval range) {
  RfMarks *self = g_memdup2(&(RfMarks){range, list_new()}, sizeof *self);
  for (guint i = 0; i < diagram->events->len; i++)
    if (g_array_index(diagram->events, RfEvent, i).period <= LONGEST_MARKED)
      add_event(self, study, parameter, &g_array_index(diagram->events, RfEvent, i));
  for (guint i = 0; i < self->marks->len; i++) {
    RfSliderMark *mark = &g_array_index(self->marks, RfSliderMark, i);
    if (mark->changes_stability)
      add_sentence(mark, _("Stability changes here."));
  }
  add_onsets(self, diagram->onsets);
  g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
  rf_notes_add_onsets(notes, diagram->onsets);
  int total = (int)self->marks->len;
  rf_notes_add_count(notes, _("Bifurcations without a mark, for lack of room: %d of %d."),
                     thin_out(self->marks), total);
  rf_notes_add_gaps(notes, diagram->gaps & ~(RF_GAP_FORCED | RF_GAP_LONG_CYCLES));
  g_autofree char *markup = rf_notes_join(notes);
  self->caveat = markup ? rf_markup_strip(markup) : NULL;
  return self;
}

static RfDiagram *search(const RfStudy *study, int parameter, RfInterval range,
                         GCancellable *cancellable) {
  return rf_diagram_new_with_onsets(study->model, study->values, rf_study_start(study),
                                    (RfVary){parameter, range.low, range.high}, cancellable);
}

/* NaN if stability changes nowhere. */
static double nearest_change(const RfDiagram *diagram, double value) {
  double nearest = NAN;
  for (guint i = 0; i < diagram->events->len; i++) {
    const RfEvent *event = &g_array_index(diagram->events, RfEvent, i);
    if (event->changes_stability && !(fabs(event->value - value) >= fabs(nearest - value)))
      nearest = event->value;
  }
  for (guint i = 0; diagram->onsets && i < diagram->onsets->onsets->len; i++) {
    double onset = g_array_index(diagram->onsets->onsets, RfOnset, i).value;
    nearest = fabs(onset - value) >= fabs(nearest - value) ? nearest : onset;
  }
  return nearest;
}

/* Moves the end on `side` (−1 or 1) outwards to `end`, or as near to it as is valid. */
static RfInterval stretch(RfInterval range, const RfQuantity *quantity, int side, double end) {
  double *moved = side > 0 ? &range.high : &range.low;
  double limit = side > 0 ? quantity->valid.high : quantity->valid.low;
  if (!rf_range_contains(quantity->valid, end))
    end = rf_range_contains(quantity->valid, limit) ? limit : limit - OPEN_END * (limit - *moved);
  if (isfinite(end) && (end - *moved) * side > 0)
    *moved = end;
  return range;
}

/* To a round end past the value. */
static RfInterval reach(RfInterval range, const RfQuantity *quantity, double value) {
  if (!(value < range.low || value > range.high))
    return range;
  int side = value > range.high ? 1 : -1;
  double length = MAX(value - range.low, range.high - value);
  double step = pow(10, floor(log10(length))) / 2;
  range = stretch(range, quantity, side, side * step * ceil((side * value + ROOM * length) / step));
  return (RfInterval){MIN(range.low, value), MAX(range.high, value)};
}

/* A slider that begins at 0 stays so: a rate does not change its sign. */
static double look_beyond(const RfStudy *study, int parameter, RfInterval range,
                          GCancellable *cancellable) {
  const RfQuantity *quantity = &study->model->parameters[parameter];
  double value = study->values[parameter], nearest = NAN;
  for (int look = 0; look < LOOKS && isnan(nearest); look++) {
    double more = (FARTHER - 1) * (range.high - range.low);
    RfInterval wider = stretch(range, quantity, 1, range.high + more);
    if (range.low < 0)
      wider = stretch(wider, quantity, -1, range.low - more);
    if (wider.low == range.low && wider.high == range.high)
      break;
    range = wider;
    g_autoptr(RfDiagram) diagram = search(study, parameter, range, cancellable);
    if (!diagram)
      break;
    nearest = nearest_change(diagram, value);
  }
  return nearest;
}

RfMarks *rf_marks_new(const RfStudy *study, int parameter, GCancellable *cancellable) {
  const RfQuantity *quantity = &study->model->parameters[parameter];
  RfInterval range = {quantity->slider_low, quantity->slider_high};
  double value = study->values[parameter];
  if (quantity->slider_automatic)
    range = reach(range, quantity, value);
  g_autoptr(RfDiagram) diagram = search(study, parameter, range, cancellable);
  if (diagram && quantity->slider_automatic && isnan(nearest_change(diagram, value))) {
    double beyond = look_beyond(study, parameter, range, cancellable);
    if (!isnan(beyond)) {
      range = reach(range, quantity, beyond);
      rf_diagram_unref(diagram);
      diagram = search(study, parameter, range, cancellable);
    }
  }
  return diagram && !g_cancellable_is_cancelled(cancellable)
             ? marks_of(diagram, study, parameter, range)
             : NULL;
}

void rf_marks_free(RfMarks *self) {
  g_array_unref(self->marks);
  g_free(self->caveat);
  g_free(self);
}

/* These are exact to rounding, so their values take the place of those found by bisection. */
static void add_known(GArray *marks, const RfStudy *study, const RfDynamics *dynamics,
                      int parameter, RfInterval range) {
  const RfRestPoint *point = rf_analysis_principal(dynamics->analysis);
  const RfCritical *critical = point ? rf_rest_point_critical(point, parameter) : NULL;
  const RfReproduction *reproduction = dynamics->reproduction;
  gboolean wrong = reproduction->written == RF_WRITTEN_WRONG;
  gboolean on_axis =
      parameter == rf_r0_parameter(study->model) || rf_views_mark_r0(study, parameter);
  g_autoptr(RfR0Curve) curve =
      on_axis && !critical
          ? rf_r0_curve_new(reproduction, dynamics->study->values, parameter, wrong)
          : NULL;
  g_autoptr(GArray) values = critical ? rf_critical_switches(critical)
                             : curve  ? rf_r0_curve_thresholds(curve, range.low, range.high)
                                      : NULL;
  for (guint i = 0; values && i < values->len; i++) {
    double value = g_array_index(values, double, i);
    RfSliderMark *twin = find(marks, value, range);
    if (twin)
      twin->value = value;
    else if (value >= range.low && value <= range.high)
      insert(marks, value, TRUE,
             critical ? _("Stability changes here.")
             : wrong  ? _("Here the equations give R₀ = 1.")
                      : _("Here R₀ = 1."));
  }
}

GArray *rf_marks_gather(const RfStudy *study, const RfDynamics *dynamics, const RfMarks *found,
                        int parameter, RfInterval range) {
  GArray *marks = list_new();
  for (guint i = 0; found && i < found->marks->len; i++) {
    const RfSliderMark *mark = &g_array_index(found->marks, RfSliderMark, i);
    insert(marks, mark->value, mark->changes_stability, mark->what);
  }
  if (dynamics)
    add_known(marks, study, dynamics, parameter, range);
  thin_out(marks);
  return marks;
}
