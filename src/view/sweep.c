/* The bifurcation diagram: equilibria, cycles and simulated attractors along a parameter. */
#include "model/kinds/kind.h"
#include "study/framing.h"
#include "view/parts/builder.h"
#include "view/parts/exponents.h"
#include "view/results/present.h"
#include "view/sweep-cycles.h"
#include "view/sweep-exponent.h"
#include "view/sweep-extent.h"
#include "view/sweep-orbits.h"
#include "view/sweep-runs.h"
#include "view/sweep-turing.h"
#include "view/words/notes.h"
#include "view/words/terms.h"
#include "view/words/turing.h"

#include <glib/gi18n.h>

extern const RfView rf_sweep_view;

/* Bifurcations of cycles come in clusters, so fewer of them have room for a label each. */
enum { MOST_LABELS = 6, MOST_CYCLE_LABELS = 3 };

static void add_branches(const RfSweepDrawing *self) {
  const char *labels[] = {_("undecided"), _("stable equilibrium"), _("unstable equilibrium")};
  static const RfDash dashes[] = {RF_DOTTED, RF_SOLID, RF_DASHED};
  RfLayer *layers[3];
  for (int i = 0; i < 3; i++)
    layers[i] = rf_figure_add(self->builder->figure,
                              (RfLayer){.role = RF_ROLE_EQUILIBRIA,
                                        .ink = RF_INK_TEXT,
                                        .dash = dashes[i],
                                        .weight = i == RF_STABLE ? 1.1 : 0.7},
                              labels[i]);
  /* Two branches can coincide in this variable, and their dashes would then fill each other's gaps.
   */
  layers[RF_UNSTABLE]->orbit = TRUE;
  const GArray *branches = self->survey->diagram->branches;
  for (guint b = 0; b < branches->len; b++) {
    const GArray *branch = g_array_index(branches, RfBranch, b).points;
    const RfBranchPoint *points = &g_array_index(branch, RfBranchPoint, 0);
    for (guint i = 0; i + 1 < branch->len; i++) {
      RfLayer *layer = layers[points[i].verdict];
      if (i == 0 || points[i - 1].verdict != points[i].verdict) {
        g_array_append_val(layer->points, RF_GAP);
        rf_layer_add(layer, points[i].value, points[i].state[self->state]);
      }
      rf_layer_add(layer, points[i + 1].value, points[i + 1].state[self->state]);
    }
  }
}

static const char *event_name(const RfEvent *event) {
  const char *names[] = {NULL,
                         _("fold"),
                         _("transcritical"),
                         _("pitchfork"),
                         _("meets a threshold"),
                         _("infinitely many roots cross")};
  if (event->kind != RF_EVENT_HOPF)
    return event->linear ? _("zero growth") : names[event->kind];
  return event->criticality == RF_SUPERCRITICAL ? _("supercritical Hopf")
         : event->criticality == RF_SUBCRITICAL ? _("subcritical Hopf")
                                                : _("Hopf");
}

static void add_events(const RfSweepDrawing *self, gboolean few) {
  static const RfMark marks[] = {RF_MARK_DISC,           RF_MARK_SQUARE, RF_MARK_DIAMOND,
                                 RF_MARK_HOLLOW_DIAMOND, RF_MARK_CROSS,  RF_MARK_TARGET};
  const GArray *events = self->survey->diagram->events;
  for (guint i = 0; i < events->len; i++) {
    const RfEvent *event = &g_array_index(events, RfEvent, i);
    RfLayer look = {
        RF_LAYER_MARKS,
        RF_ROLE_EVENTS,
        RF_INK_RED,
        .weight = 0.9,
        .direct = few,
        .mark = event->criticality == RF_SUBCRITICAL ? RF_MARK_RING : marks[event->kind]};
    if (event->kind == RF_EVENT_HOPF && event->criticality == RF_DEGENERATE)
      look.mark = RF_MARK_HALF_DISC;
    g_autofree char *label =
        g_strconcat(event_name(event), few ? ", " : NULL, RF_NUMBER(event->value, 4), NULL);
    rf_layer_add(rf_figure_add(self->builder->figure, look, label), event->value,
                 event->state[self->state]);
  }
}

/* The commonest gaps are told briefly, to leave room for the plot. */
static void add_cycle_gaps(GPtrArray *notes, const RfCycles *cycles) {
  RfCycles rest = *cycles;
  rest.gaps &= ~(RF_CYCLES_GAP_UNCONFIRMED | RF_CYCLES_GAP_CASCADE);
  rf_sweep_add_cycle_notes(notes, &rest);
  if (cycles->gaps & RF_CYCLES_GAP_UNCONFIRMED)
    g_ptr_array_add(notes, g_strdup(_("Some cycles are only simulated.")));
  if (cycles->gaps & RF_CYCLES_GAP_CASCADE)
    g_ptr_array_add(notes, g_strdup(_("Cycles beyond the last doubling were not followed.")));
}

/* The window has room for the reasons. A printed figure only warns. */
static void add_gaps(RfViewBuilder *self, const RfDiagram *diagram, const RfCycles *cycles) {
  g_autoptr(GPtrArray) notes = g_ptr_array_new_with_free_func(g_free);
  rf_notes_add_onsets(notes, diagram->onsets);
  rf_notes_add_gaps(notes, diagram->gaps & ~(RF_GAP_FORCED | RF_GAP_LONG_CYCLES));
  rf_sweep_add_forcing_notes(notes, self->scene->survey);
  guint missing =
      diagram->gaps & ~(RF_GAP_FORCED | RF_GAP_UNDECIDED | RF_GAP_LONG_CYCLES | RF_GAP_WHOLE_LAG);
  missing |= diagram->onsets && diagram->onsets->doubtful ? RF_GAP_UNCOUNTED : 0;
  gboolean lacks_cycles =
      cycles && cycles->gaps & (RF_CYCLES_GAP_NOT_STARTED | RF_CYCLES_GAP_BUDGET);
  if (cycles)
    add_cycle_gaps(notes, cycles);
  if (self->scene->interactive)
    self->figure->title = rf_notes_join(notes);
  else if (missing || lacks_cycles)
    self->figure->title = g_markup_escape_text(
        missing == RF_GAP_CONTINUUM ? _("Curves of rest states are not drawn")
                                    : _("Some branches or bifurcations may be missing"),
        -1);
}

static void add_states(const RfSweepDrawing *self) {
  RfViewBuilder *builder = self->builder;
  gboolean population = rf_model_is_population(builder->model, self->state);
  rf_view_set_scale(
      builder, 1, rf_extent_round(rf_sweep_find_extent(self), population && !self->sampled), TRUE);
  (builder->model->kind->iterates ? rf_orbits_add
   : self->sampled                ? rf_sweep_add_samples
                                  : rf_sweep_add_attractors)(self);
  rf_sweep_add_patterned(builder, self->survey->diagram->onsets, self->state);
  add_branches(self);
}

static RfHeight find_height(const RfStudy *study, const RfView *view) {
  const RfViewSettings *settings = rf_study_view(study, view);
  return rf_view_shows_period(study, view)
             ? (RfHeight){RF_PERIOD}
             : (RfHeight){settings->axes[1].index,
                          !settings->extremes &&
                              rf_view_offers(study->model, view, RF_OFFER_EXTREMES)};
}

static char *label_height(const RfModel *model, RfHeight height) {
  if (height.state == RF_PERIOD)
    return g_markup_escape_text(_("period"), -1);
  g_autofree char *label = rf_quantity_label(&model->states[height.state]);
  /* Translators: the label of an axis; %s is a variable. */
  return height.sampled ? g_strdup_printf(_("%s, once a period"), label) : g_steal_pointer(&label);
}

static const RfCycles *shown_cycles(const RfScene *scene, const RfView *view) {
  return scene->survey && rf_view_shows(rf_study_view(scene->study, view), RF_ROLE_CYCLES)
             ? rf_sweep_of(scene->survey)->cycles
             : NULL;
}

static void build_diagram(RfViewBuilder *self) {
  const RfSweepSurvey *survey = rf_sweep_of(self->scene->survey);
  RfVary range = rf_view_set_range(self, 0);
  int state = self->settings->axes[1].index;
  RfHeight height = find_height(self->scene->study, self->view);
  self->figure->y_label = label_height(self->model, height);
  if (!survey)
    return;
  g_autoptr(GPtrArray) points = g_ptr_array_new();
  for (guint i = 0; i < survey->points->len; i++) {
    RfSweepPoint *point = &g_array_index(survey->points, RfSweepPoint, i);
    if (point->done && point->valid)
      g_ptr_array_add(points, point);
  }
  const RfCycles *cycles = shown_cycles(self->scene, self->view);
  RfSweepDrawing diagram = {self, survey, state, points, cycles, height.sampled};
  (height.state == RF_PERIOD ? rf_sweep_add_periods : add_states)(&diagram);
  if (cycles)
    rf_sweep_add_cycles(self, cycles, height);
  double value = self->scene->study->values[range.index];
  g_autofree char *label = rf_quantity_equation(&self->model->parameters[range.index], value, 4);
  rf_view_add_upright(
      self, (RfLayer){.role = RF_ROLE_MARKER, .ink = RF_INK_GREEN, .weight = 0.8, .direct = TRUE},
      label, value);
  /* The points of equilibria keep their labels when those of cycles are too many for theirs. */
  int own = (int)survey->diagram->events->len;
  if (self->model->kind->iterates)
    rf_orbits_add_events(&diagram);
  else if (height.state != RF_PERIOD)
    add_events(&diagram, own <= MOST_LABELS);
  if (height.state != RF_PERIOD)
    rf_sweep_add_onsets(self, survey->diagram->onsets, state);
  int further = cycles ? rf_sweep_count_cycle_events(cycles) : 0;
  if (cycles)
    rf_sweep_add_cycle_events(self, cycles, height,
                              further <= MOST_CYCLE_LABELS && own + further <= MOST_LABELS);
  add_gaps(self, survey->diagram, cycles);
}

static void build(RfViewBuilder *self) {
  build_diagram(self);
  rf_sweep_add_exponent(self);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_sweep_write_csv(csv, view, scene);
  rf_sweep_write_exponent(csv, scene->survey);
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  if (rf_sweep_read_exponent(markup, view, scene, at))
    return;
  RfHeight height = find_height(scene->study, view);
  if (height.state == RF_PERIOD) {
    g_string_truncate(markup, 0);
    rf_readout_add(markup, RF_SYMBOL(rf_axis_quantity(scene->study, view, 0)->name), at.x);
    rf_readout_add(markup, _("period"), at.y);
  }
  if (shown_cycles(scene, view))
    rf_sweep_read_cycles(markup, shown_cycles(scene, view), height, at);
}

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  *request = rf_survey_request_over(&rf_sweep_method, study, view);
  if (study->model->kind->iterates) {
    request->method = &rf_orbits_method;
    request->until = rf_orbits_generations(study);
  }
  if (rf_view_shows(rf_study_view(study, view), RF_ROLE_CYCLES) && rf_present_applies(study->model))
    request->layers = RF_ROLE_BIT(CYCLES);
  rf_sweep_request_exponent(request, study, view);
  return TRUE;
}

static gboolean applies(const RfModel *model, GError **error) {
  return model->n_parameters > 0 ||
         rf_refuse(error, _("This model has too few parameters for the view “%s”."), "sweep");
}

static RfVary suggest(const RfModel *model) {
  return model->sweep;
}

static gboolean check_counts(int across, int up, GError **error) {
  return across <= RF_MAX_SWEEP ||
         rf_refuse(error, _("A sweep may have at most %d points."), RF_MAX_SWEEP);
}

static const char term_criticality[] =
    N_("A supercritical Hopf bifurcation lets a small cycle grow gently; a subcritical one ends in "
       "an abrupt jump.");
static const char term_fold[] = N_("At a fold, two equilibria meet and vanish.");
static const char term_transcritical[] =
    N_("At a transcritical bifurcation two equilibria cross, as when a species dies out.");
static const char term_pitchfork[] =
    N_("At a pitchfork one equilibrium splits into a symmetric pair.");

static const char term_cycle_events[] =
    N_("At a fold of cycles two of them meet and vanish. After a period doubling the peaks "
       "alternate, and after a torus point they swell and shrink. At a homoclinic or heteroclinic "
       "loop a cycle runs into saddles and ends.");

static const char term_samples[] = N_(
    "Runs are sampled once a period: a cycle of two periods gives two points, and chaos a band.");
static const char term_doubling[] =
    N_("At a period doubling a multiplier passes −1, and a cycle of twice the period is born.");
static const char term_torus[] = N_(
    "At a torus point a pair of multipliers leaves the unit circle, and the generations begin to "
    "circle on a closed curve.");

static const char *const terms[] = {
    term_samples,
    rf_term_exponent,
    term_doubling,
    term_torus,
    rf_term_hopf,
    term_criticality,
    term_fold,
    term_transcritical,
    term_pitchfork,
    rf_term_cycles,
    term_cycle_events,
    N_("The diagram shows where the run ends up at each value of the parameter."),
    rf_term_equilibrium,
    NULL,
};

static gboolean shows_term(const RfScene *scene, const char *term) {
  static const char *const of_events[] = {[RF_EVENT_HOPF] = rf_term_hopf,
                                          [RF_EVENT_FOLD] = term_fold,
                                          [RF_EVENT_TRANSCRITICAL] = term_transcritical,
                                          [RF_EVENT_PITCHFORK] = term_pitchfork,
                                          [RF_EVENT_PERIOD_DOUBLING] = term_doubling,
                                          [RF_EVENT_TORUS] = term_torus};
  const RfDiagram *diagram = scene->survey ? rf_sweep_of(scene->survey)->diagram : NULL;
  const RfCycles *cycles = scene->survey ? rf_sweep_of(scene->survey)->cycles : NULL;
  if (term == term_samples)
    return find_height(scene->study, &rf_sweep_view).sampled;
  if (term == rf_term_exponent)
    return rf_sweep_shows_exponent(scene->study, &rf_sweep_view);
  if (term == rf_term_cycles)
    return cycles && cycles->branches->len > 0;
  if (term == term_cycle_events)
    return cycles && rf_sweep_count_cycle_events(cycles) > 0;
  if (term == rf_term_equilibrium)
    return diagram && diagram->branches->len > 0;
  for (guint kind = 0; kind < G_N_ELEMENTS(of_events); kind++) {
    if (of_events[kind] != (term == term_criticality ? rf_term_hopf : term))
      continue;
    gboolean found = FALSE;
    for (guint i = 0; diagram && i < diagram->events->len; i++)
      found |= g_array_index(diagram->events, RfEvent, i).kind == kind &&
               rf_orbits_marks_event(diagram, i);
    return found;
  }
  return TRUE;
}

static gboolean has_layer(const RfStudy *study, RfRole role) {
  const RfModel *model = study->model;
  if (role == RF_ROLE_EXPONENT)
    return rf_sweep_has_exponent(model);
  if (role == RF_ROLE_CYCLES)
    return rf_present_applies(model);
  return !model->forced || (role != RF_ROLE_EQUILIBRIA && role != RF_ROLE_EVENTS);
}

static const RfFurtherData further_data = {"cycles", N_("Save _Cycles as CSV…"),
                                           rf_sweep_cycles_csv, rf_present_applies};

static const RfDisplay display = {
    .page = N_("Bifurcations"),
    .leads = RF_LEADS_SURVEY,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .further_data = &further_data,
    .command = &rf_sweep_command,
    .read = read_out,
    .gesture = RF_GESTURE_DRAG_MARKER,
    .terms = terms,
    .shows_term = shows_term,
    .has_layer = has_layer,
};

const RfView rf_sweep_view = {
    .id = "sweep",
    .name = N_("Bifurcation diagram"),
    .applies = applies,
    .axes = {{RF_AXIS_PARAMETER, .follows_scenario = TRUE, .suggestion = suggest},
             {RF_AXIS_STATE, .only_shown = TRUE}},
    .check_counts = check_counts,
    .roles = RF_ROLE_BIT(EQUILIBRIA) | RF_ROLE_BIT(CYCLES) | RF_ROLE_BIT(ATTRACTOR) |
             RF_ROLE_BIT(EVENTS) | RF_ROLE_BIT(EXPONENT) | RF_ROLE_BIT(MARKER),
    .hidden = RF_ROLE_BIT(EXPONENT) | RF_ROLE_BIT(MARKER),
    .offers = RF_OFFER_PERIOD | RF_OFFER_EXTREMES,
    .display = &display,
};
