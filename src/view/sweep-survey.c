/* Computes the bifurcation diagram: the branches of equilibria, a run at each value, and then the
 * branches of cycles. */
#include "analysis/lyapunov/lyapunov.h"
#include "analysis/maps/long-run.h"
#include "model/kinds/kind.h"
#include "view/export/data-cycles.h"
#include "view/sweep-cycles.h"
#include "view/words/notes.h"
#include "view/words/seasons.h"
#include "view/words/turing.h"

#include <glib/gi18n.h>

/* Of a swing: extremes that differ by less are the same, as far as a run finds them. */
#define ALIKE 1e-5

enum { SWEEP_POINTS = 201, FIRST_STRIDE = 16 };
/* Periodic windows are narrower than the usual grid. Where the runs are irregular, a figure divides
 * each of its steps into so many. */
enum { CHAOS_PARTS = 4 };
/* Those further runs are only drawn, and take longer steps. So do all in a forced model's figure.
 */
#define DRAWN_TOLERANCE 1e-6
enum { DRAWN_BUDGET = 60000, DRAWN_EXAMINED_FROM = 20000, EXAMINED_FROM = 60000 }; /* steps */

/* The branches of cycles have a point at each of so many values, and more where they bend. */
enum { CYCLE_POINTS = 61, LOW_SUBHARMONIC = 3 };
/* Where they are wanted, the runs count for this share of the whole. */
#define RUNS_SHARE 0.7

static gboolean wants_cycles(const RfSurveyRequest *request) {
  return request->layers & RF_ROLE_BIT(CYCLES) && !request->as_data;
}

static int count_regular(const RfSurveyRequest *request) {
  return request->axes[0].count > 0 ? request->axes[0].count : SWEEP_POINTS;
}

static RfSurvey *snapshot(const RfSurveyJob *job, const RfDiagram *diagram, GArray *points) {
  RfSweepSurvey *self = rf_survey_new(job);
  self->diagram = rf_diagram_ref(diagram);
  self->points = g_array_copy(points);
  self->n_regular = count_regular(job->request);
  return &self->base;
}

static void clear(gpointer survey) {
  RfSweepSurvey *self = survey;
  rf_diagram_unref(self->diagram);
  g_array_unref(self->points);
  g_clear_pointer(&self->cycles, rf_cycles_unref);
}

/* With previews the branches get a thread of their own, so that slow ones hold up no points. */
typedef struct {
  const RfSurveyJob *job;
  RfDiagram *diagram;
  GThread *thread;
  GAsyncQueue *done;
} Branches;

static gpointer find_branches(gpointer data) {
  Branches *self = data;
  const RfSurveyRequest *request = self->job->request;
  self->diagram = rf_diagram_new_with_onsets(request->model, request->values, request->start,
                                             request->axes[0], self->job->run.cancellable);
  g_async_queue_push(self->done, self);
  return NULL;
}

/* Waits no longer than makes the survey slow. Returns NULL if they are not known by then. */
static const RfDiagram *peek_branches(Branches *self) {
  gint64 left = rf_survey_patience(self->job);
  if (self->thread && g_async_queue_timeout_pop(self->done, MAX(left, 0)))
    g_thread_join(g_steal_pointer(&self->thread));
  return self->thread ? NULL : self->diagram;
}

static void preview_sweep(const RfSurveyJob *job, Branches *branches, GArray *points,
                          gboolean has_points) {
  g_autoptr(RfDiagram) none = rf_diagram_new_empty();
  const RfDiagram *diagram = peek_branches(branches);
  if (has_points || (diagram && diagram->branches->len > 0))
    job->preview(snapshot(job, diagram ? diagram : none, points), job->data);
}

static gboolean is_irregular(const RfSweepPoint *point) {
  return point->done && point->valid && point->fate.kind == RF_FATE_IRREGULAR;
}

/* Not a torus, which looks the same from one value to the next. */
static gboolean is_intricate(const RfSweepPoint *point) {
  return (is_irregular(point) && !point->fate.quasiperiodic) ||
         (point->valid &&
          (point->fate.kind == RF_FATE_UNSETTLED ||
           (point->fate.kind == RF_FATE_CYCLE &&
            (point->fate.forcings > 0 ? point->fate.forcings : point->fate.n_peaks) > 1)));
}

static gboolean wants_refining(const RfSurveyRequest *request, const GArray *points) {
  gboolean irregular = FALSE;
  for (guint i = 0; i < points->len; i++)
    irregular |= is_irregular(&g_array_index(points, RfSweepPoint, i));
  return irregular && request->axes[0].count == 0 && !request->as_data;
}

/* With further points to compute, in the chaos and in the doubled cycles that lead to it. */
static GArray *refine(const GArray *points) {
  GArray *finer = g_array_new(FALSE, FALSE, sizeof(RfSweepPoint));
  for (guint i = 0; i < points->len; i++) {
    const RfSweepPoint *point = &g_array_index(points, RfSweepPoint, i);
    for (int k = 1; k < CHAOS_PARTS && i > 0 && (is_intricate(point - 1) || is_intricate(point));
         k++) {
      RfSweepPoint between = {point[-1].value + (point->value - point[-1].value) * k / CHAOS_PARTS};
      g_array_append_val(finer, between);
    }
    g_array_append_vals(finer, point, 1);
  }
  return finer;
}

/* Chaos has countless periodic windows, each with a cascade of its own, which the runs show well
 * enough. So no run between the first and the last irregular one starts a branch, but for the low
 * subharmonics of a forcing, whose windows are wide. High ones start none outside that stretch
 * either: their unstable branches would run back through it. */
static GArray *choose_seeds(GArray *points) {
  GArray *seeds = g_array_copy(points);
  guint first = points->len, last = 0;
  for (guint i = 0; i < points->len; i++) {
    if (is_irregular(&g_array_index(points, RfSweepPoint, i))) {
      first = MIN(first, i);
      last = i;
    }
  }
  for (guint i = first <= last ? points->len : 0; i-- > 0;) {
    int forcings = g_array_index(seeds, RfSweepPoint, i).fate.forcings;
    if (forcings > LOW_SUBHARMONIC || (forcings == 0 && i >= first && i <= last))
      g_array_remove_index(seeds, i);
  }
  return seeds;
}

typedef struct {
  const RfSurveyJob *job;
  GArray *points;
} Runs;

/* Takes the cycles. */
static RfSurvey *snapshot_with(const Runs *runs, RfCycles *cycles) {
  RfSurvey *self = snapshot(runs->job, cycles->diagram, runs->points);
  ((RfSweepSurvey *)self)->cycles = cycles;
  return self;
}

static void preview_cycles(RfCycles *cycles, gpointer data) {
  const Runs *runs = data;
  runs->job->preview(snapshot_with(runs, cycles), runs->job->data);
}

static RfSurvey *add_cycles(RfSurveyJob *job, const RfDiagram *diagram, GArray *points) {
  Runs runs = {job, points};
  const RfSurveyRequest *whole = job->request;
  g_autoptr(GArray) seeds = choose_seeds(points);
  RfCyclesRequest request = {whole->model,
                             whole->values,
                             whole->start,
                             whole->axes[0],
                             diagram,
                             seeds,
                             job->preview ? preview_cycles : NULL,
                             &runs};
  request.vary.count = CYCLE_POINTS;
  if (job->preview)
    job->preview(snapshot(job, diagram, points), job->data);
  RfCycles *cycles = rf_cycles_new(&request, rf_survey_stage(job, 1));
  return cycles ? snapshot_with(&runs, cycles) : NULL;
}

char *rf_sweep_cycles_csv(const RfView *view, const RfStudy *study, const RfRun *run) {
  RfSurveyRequest survey = rf_survey_request_over(&rf_sweep_method, study, view);
  survey.layers = RF_ROLE_BIT(CYCLES);
  g_autoptr(RfSurvey) result = rf_survey_run(&survey, run, NULL, NULL);
  return result ? rf_data_cycles_csv(rf_sweep_of(result)->cycles) : NULL;
}

/* In a forced model the exponents know a torus near a resonance, and end a chaotic run that is only
 * drawn. */
static RfFateOptions choose_options(const RfSurveyRequest *request, gboolean only_drawn) {
  RfFateOptions options = {request->until,
                           request->tolerance,
                           .watched = request->axes[1].index,
                           .budget = request->until > 0 ? 5000000 : 0,
                           .examined_from = only_drawn ? DRAWN_EXAMINED_FROM : EXAMINED_FROM,
                           .outlasts_chaos = !only_drawn};
  if (request->until > 0 || !rf_lyapunov_apply(request->model, request->values, NULL))
    return options;
  options.examiner = request->model->forced ? &rf_lyapunov_examiner : NULL;
  if (only_drawn && options.tolerance == 0) {
    options.tolerance = DRAWN_TOLERANCE;
    options.budget = DRAWN_BUDGET;
  }
  return options;
}

static RfSurvey *run_sweep(RfSurveyJob *job) {
  const RfSurveyRequest *request = job->request;
  RfVary vary = request->axes[0];
  vary.count = count_regular(request);
  RfFateOptions options = choose_options(request, request->model->forced && !request->as_data);
  g_autoptr(GAsyncQueue) done = g_async_queue_new();
  g_autoptr(GArray) points = rf_sweep_new(vary);
  Branches branches = {job, .done = done};
  if (job->preview) {
    branches.thread = g_thread_new("branches", find_branches, &branches);
    preview_sweep(job, &branches, points, FALSE);
  } else {
    find_branches(&branches);
  }
  gboolean going = TRUE;
  double share = wants_cycles(request) ? RUNS_SHARE : 1;
  for (int stride = job->preview ? FIRST_STRIDE : 1; stride >= 1 && going; stride /= 2) {
    going = rf_sweep_fill(
        points, stride, request->model, request->values, vary.index, request->start, &options,
        rf_survey_stage(job, share * (wants_refining(request, points) ? 1.0 / CHAOS_PARTS : 1) /
                                 stride));
    if (going && job->preview && (stride > 1 || branches.thread))
      preview_sweep(job, &branches, points, TRUE);
  }
  if (going && wants_refining(request, points)) {
    if (job->preview)
      preview_sweep(job, &branches, points, TRUE);
    g_autoptr(GArray) coarse = points;
    points = refine(coarse);
    options = choose_options(request, TRUE);
    going = rf_sweep_fill(points, 1, request->model, request->values, vary.index, request->start,
                          &options, rf_survey_stage(job, share));
  }
  if (branches.thread)
    g_thread_join(branches.thread);
  g_autoptr(RfDiagram) diagram = branches.diagram;
  if (!going || !diagram)
    return NULL;
  return wants_cycles(request) ? add_cycles(job, diagram, points) : snapshot(job, diagram, points);
}

void rf_sweep_add_forcing_notes(GPtrArray *notes, const RfSurvey *survey) {
  const GArray *points = rf_sweep_of(survey)->points;
  int lacking = 0, valid = 0;
  if (survey->request.model->kind->iterates)
    return;
  for (guint i = 0; i < points->len && survey->request.model->forced; i++) {
    const RfSweepPoint *point = &g_array_index(points, RfSweepPoint, i);
    valid += point->done && point->valid;
    lacking += point->done && point->valid && point->fate.forcing == 0;
  }
  if (survey->request.model->period)
    rf_notes_add_count(
        notes, _("Values at which the rates do not repeat with the stated period: %d of %d."),
        lacking, (int)points->len);
  else if (lacking < valid)
    rf_notes_add_count(notes,
                       _("Values at which the forcing has no period that can be read: %d of %d."),
                       lacking, (int)points->len);
  else if (lacking > 0)
    g_ptr_array_add(notes, g_strdup(rf_seasons_lack(survey->request.model)));
}

/* Whether two variables start and swing alike. Such a run cannot leave its line of symmetry, so its
 * cycle need not attract any other. */
static gboolean is_symmetric(const RfSurveyRequest *request, const RfFate *fate) {
  for (int i = 0; fate->kind == RF_FATE_CYCLE && i < request->model->n_states; i++)
    for (int j = 0; j < i; j++)
      if (request->start[i] == request->start[j] &&
          fabs(fate->low[i] - fate->low[j]) + fabs(fate->high[i] - fate->high[j]) <
              ALIKE * (fate->high[i] - fate->low[i]))
        return TRUE;
  return FALSE;
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfSweepSurvey *self = rf_sweep_of(survey);
  const RfModel *model = survey->request.model;
  const RfSweepPoint *first = NULL;
  double drift = 0;
  int unsettled = 0, failed = 0, submerged = 0, unbounded = 0, symmetric = 0;
  for (guint i = self->points->len; i-- > 0;) {
    const RfSweepPoint *point = &g_array_index(self->points, RfSweepPoint, i);
    if (!point->done || !point->valid)
      continue;
    unsettled += point->fate.kind == RF_FATE_UNSETTLED;
    drift = MAX(drift, point->fate.drift);
    symmetric += is_symmetric(&survey->request, &point->fate);
    failed += point->fate.kind == RF_FATE_FAILED;
    unbounded += rf_long_run_escapes(&point->fate);
    submerged += point->fate.stop == RF_STOP_IN_TROUGH;
    first = point->fate.kind == RF_FATE_FAILED ? point : first;
  }
  if (self->diagram->gaps & RF_GAP_FORCED)
    g_ptr_array_add(notes, g_strdup(rf_why_no_equilibria(survey->request.model)));
  rf_notes_add_gaps(notes, self->diagram->gaps & ~RF_GAP_FORCED);
  gboolean linear = FALSE;
  for (guint i = 0; i < self->diagram->events->len; i++)
    linear |= g_array_index(self->diagram->events, RfEvent, i).linear;
  if (linear)
    g_ptr_array_add(
        notes,
        g_strdup(_("The equations are linear, so the transcritical point is degenerate: at that "
                   "value alone a whole line of states is at rest, and no branch leads away.")));
  rf_notes_add_onsets(notes, self->diagram->onsets);
  rf_sweep_add_forcing_notes(notes, survey);
  if (self->cycles)
    rf_sweep_add_cycle_notes(notes, self->cycles);
  rf_notes_add_drift(notes, drift);
  rf_notes_add_count(notes, _("Runs that grow without bound: %d of %d."), unbounded,
                     (int)self->points->len);
  rf_notes_add_count(
      notes, _("Runs that two equal starts hold on a cycle, which may be unstable: %d of %d."),
      symmetric, (int)self->points->len);
  rf_notes_add_troughs(notes, submerged, (int)self->points->len);
  rf_notes_add_unsettled(notes, unsettled - submerged, failed - unbounded, (int)self->points->len);
  if (!first)
    return;

  g_autofree char *reason = rf_stop_describe(first->fate.stop, first->fate.time,
                                             RF_SYMBOL(model->states[first->fate.stop_state].name));
  rf_notes_add_first(notes, model, &survey->request.axes[0].index, &first->value, 1);
  g_ptr_array_add(notes, g_steal_pointer(&reason));
}

const RfSurveyMethod rf_sweep_method = {sizeof(RfSweepSurvey), run_sweep, clear, add_notes};
