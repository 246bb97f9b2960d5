/* Computes what fills in behind the phase portrait. */
#include "analysis/cycles/manifolds.h"
#include "study/framing.h"
#include "view/basins-parts.h"
#include "view/phase-parts.h"
#include "view/results/present.h"
#include "view/words/cycles.h"

/* Takes the basins. */
static RfPhaseSurvey *snapshot(const RfSurveyJob *job, RfSurvey *basins, GArray *manifolds) {
  RfPhaseSurvey *self = rf_survey_new(job);
  self->basins = basins;
  self->manifolds = manifolds ? g_array_ref(manifolds) : NULL;
  return self;
}

static void clear(gpointer survey) {
  RfPhaseSurvey *self = survey;
  g_clear_pointer(&self->basins, rf_survey_unref);
  g_clear_pointer(&self->cycles, rf_present_cycles_free);
  g_clear_pointer(&self->manifolds, g_array_unref);
}

static void preview_basins(RfSurvey *basins, gpointer data) {
  const RfSurveyJob *job = data;
  job->preview(&snapshot(job, basins, NULL)->base, job->data);
}

static RfSurvey *find_basins(RfSurveyJob *job) {
  RfSurveyRequest request = *job->request;
  request.method = &rf_basins_method;
  request.start[request.axes[0].index] = request.start[request.axes[1].index] = 0;
  RfSurvey *basins = rf_survey_run(&request, job->outer, job->preview ? preview_basins : NULL, job);
  if (basins && job->preview)
    preview_basins(rf_survey_ref(basins), job);
  return basins;
}

static GArray *find_manifolds(const RfSurveyRequest *request, GCancellable *cancellable) {
  double low[2], high[2];
  for (int axis = 0; axis < 2; axis++) {
    low[request->axes[axis].index] = request->axes[axis].from;
    high[request->axes[axis].index] = request->axes[axis].to;
  }
  g_autoptr(RfAnalysis) analysis = rf_analysis_new(request->model, request->values, request->start,
                                                   RF_ANALYSE_TYPES, cancellable);
  return analysis
             ? rf_manifolds_new(request->model, request->values, analysis, low, high, cancellable)
             : NULL;
}

static RfSurvey *run(RfSurveyJob *job) {
  const RfSurveyRequest *request = job->request;
  GCancellable *cancellable = job->run.cancellable;
  g_autoptr(RfSurvey) basins = request->layers & RF_ROLE_BIT(BASINS) ? find_basins(job) : NULL;
  if (job->preview && request->layers != RF_ROLE_BIT(BASINS))
    rf_present_wait(cancellable);
  if (g_cancellable_is_cancelled(cancellable))
    return NULL;
  g_autoptr(GArray) manifolds =
      request->layers & RF_ROLE_BIT(MANIFOLDS) ? find_manifolds(request, cancellable) : NULL;
  RfPresentCycles *cycles = NULL;
  if (request->layers & RF_ROLE_BIT(CYCLES)) {
    if (job->preview && manifolds && manifolds->len > 0)
      job->preview(&snapshot(job, basins ? rf_survey_ref(basins) : NULL, manifolds)->base,
                   job->data);
    cycles = rf_present_find(request->model, request->values, request->start, &job->run);
  }
  RfPhaseSurvey *self = snapshot(job, g_steal_pointer(&basins), manifolds);
  g_autoptr(RfSurvey) result = &self->base;
  self->cycles = cycles;
  return g_cancellable_is_cancelled(cancellable) ? NULL : g_steal_pointer(&result);
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfPhaseSurvey *self = rf_phase_of(survey);
  if (self->basins)
    g_ptr_array_extend_and_steal(notes, rf_survey_notes(self->basins));
  /* The other gaps lie along the branches, and mostly far from these values. */
  if (self->cycles)
    g_ptr_array_extend_and_steal(notes,
                                 rf_notes_on_cycle_gaps(self->cycles->gaps & RF_CYCLES_GAP_GRID));
}

static const RfSurveyMethod with_basins = {sizeof(RfPhaseSurvey), run, clear, add_notes};
static const RfSurveyMethod curves_only = {sizeof(RfPhaseSurvey), run, clear, add_notes,
                                           .unobtrusive = TRUE};

gboolean rf_phase_request(const RfView *view, const RfStudy *framed, const RfDynamics *dynamics,
                          RfSurveyRequest *request) {
  const RfModel *model = framed->model;
  guint layers = (model->n_states > 1 ? RF_ROLE_BIT(BASINS) : 0) |
                 (rf_present_applies(model) ? RF_ROLE_BIT(CYCLES) : 0) |
                 (rf_manifolds_apply(model, framed->values) ? RF_ROLE_BIT(MANIFOLDS) : 0);
  layers &= ~rf_study_view(framed, view)->hidden;
  gboolean basins = (layers & RF_ROLE_BIT(BASINS)) != 0;
  *request = rf_survey_request_over(basins ? &with_basins : &curves_only, framed, view);
  request->layers = layers;
  /* The basins must not be computed again as a start is dragged over them, so the search for cycles
   * then sets out from the model's own, unless that may have other conserved totals. */
  gboolean any_start =
      basins && (layers == RF_ROLE_BIT(BASINS) || dynamics->analysis->n_totals == 0);
  for (int axis = 0; axis < 2; axis++) {
    RfVary *range = &request->axes[axis];
    if (range->index >= 0)
      request->start[range->index] =
          any_start ? model->states[range->index].value : rf_study_start(framed)[range->index];
    /* Cycles do not depend on the limits. */
    if (layers == RF_ROLE_BIT(CYCLES))
      *range = (RfVary){range->index};
  }
  return layers != 0;
}
