#include "view/parts/returns.h"

#include "model/forcing.h"
#include "model/kinds/kind.h"
#include "solve/overdraft.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { FEW_POINTS = RF_MOST_TURNS + 1 };

static RfSurvey *run(RfSurveyJob *job, RfSection section) {
  const RfSurveyRequest *request = job->request;
  RfReturnsSurvey *self = rf_survey_new(job);
  g_autoptr(RfSurvey) survey = &self->base;
  rf_returns_init(
      &self->returns, request->model, request->values, request->start, section,
      &(RfFateOptions){.tolerance = request->tolerance, .cancellable = job->run.cancellable});
  const RfFate *fate = &self->returns.fate;
  if (section.kind != RF_RETURNS_PEAKS && fate->kind == RF_FATE_IRREGULAR)
    self->motion = fate->quasiperiodic
                       ? RF_MOTION_QUASI_PERIODIC
                       : rf_lyapunov_classify(request->model, request->values, request->start, fate,
                                              job->run.cancellable);
  survey->overdrawn = rf_solve_overdrafts(request->model, request->values, request->start,
                                          self->returns.fate.time, job->run.cancellable);
  return g_cancellable_is_cancelled(job->run.cancellable) ? NULL : g_steal_pointer(&survey);
}

static RfSurvey *run_section(RfSurveyJob *job) {
  const RfSurveyRequest *request = job->request;
  RfVary plane = request->plane;
  gboolean strobe =
      plane.index < 0 && !isnan(rf_forcing_of(request->model, request->values).period);
  RfSection section = {strobe ? RF_RETURNS_STROBE : RF_RETURNS_PLANE, plane.index, plane.from,
                       plane.count < 0};
  for (int axis = 0; axis < 2; axis++)
    section.spared |= request->axes[axis].index < 0 ? 0 : (guint64)1 << request->axes[axis].index;
  return run(job, section);
}

static RfSurvey *run_peaks(RfSurveyJob *job) {
  return run(job, (RfSection){RF_RETURNS_PEAKS, job->request->axes[0].index});
}

static void clear(gpointer survey) {
  rf_returns_clear(&((RfReturnsSurvey *)survey)->returns);
}

static char *why_empty(const RfSurvey *survey) {
  const RfReturns *returns = rf_returns_of(survey);
  const RfFate *fate = &returns->fate;
  const RfQuantity *states = survey->request.model->states;
  RfSection section = returns->section;
  if (fate->kind == RF_FATE_FAILED)
    return rf_stop_describe(fate->stop, fate->time, RF_SYMBOL(states[fate->stop_state].name));
  if (fate->kind == RF_FATE_REST)
    return g_strdup(_("The run comes to rest, so there is nothing to show."));
  if (section.state < 0)
    return g_strdup(_("The run does not oscillate, so there is nothing to show."));
  const char *name = states[section.state].name;
  if (rf_face_lacks(fate->extinct, section.state))
    return g_strdup_printf(_("The %s population dies out."), RF_SYMBOL(name));
  return g_strdup_printf(section.kind == RF_RETURNS_PEAKS
                             ? _("In the long run %s has no series of peaks.")
                             : _("In the long run %s does not pass this level."),
                         RF_SYMBOL(name));
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfReturns *returns = rf_returns_of(survey);
  if (rf_returns_count(returns) == 0)
    g_ptr_array_add(notes, why_empty(survey));
  else if (returns->fate.kind == RF_FATE_UNSETTLED)
    g_ptr_array_add(notes,
                    g_strdup(_("The run had not settled, so the points may show a transient.")));
}

const RfSurveyMethod rf_section_method = {sizeof(RfReturnsSurvey), run_section, clear, add_notes};
const RfSurveyMethod rf_peaks_method = {sizeof(RfReturnsSurvey), run_peaks, clear, add_notes};

RfSurveyRequest rf_returns_request(const RfSurveyMethod *method, const RfStudy *study,
                                   const RfView *view) {
  RfSurveyRequest request = rf_survey_request_over(method, study, view);
  request.tolerance = MIN(study->tolerance, RF_DEFAULT_TOLERANCE);
  return request;
}

gboolean rf_returns_apply(const RfModel *model, GError **error) {
  if (model->kind->iterates)
    return rf_refuse(
        error, _("A map already has just one point in each generation, so it needs no section."));
  return model->n_states > 1 || model->n_delays > 0 || model->forced || model->jumps ||
         rf_refuse(error, _("One variable cannot oscillate without a delay, a forcing or jumps."));
}

void rf_returns_draw(RfViewBuilder *self, const GArray *points, gboolean diagonal) {
  RfScale extents[2];
  for (int axis = 0; axis < 2; axis++) {
    extents[axis] = rf_extent_new(&self->settings->axes[axis]);
    for (guint i = 0; i < points->len; i++) {
      RfPoint point = rf_points_get(points, i);
      rf_extent_add(&extents[axis], axis ? point.y : point.x);
      if (diagonal)
        rf_extent_add(&extents[axis], axis ? point.x : point.y);
    }
    rf_view_set_scale(self, axis, rf_extent_fit(extents[axis]), FALSE);
  }
  RfFigure *figure = self->figure;
  if (!self->scene->survey)
    return;
  if (points->len == 0) {
    figure->notice = why_empty(self->scene->survey);
    return;
  }
  RfScale x = figure->limits.x;
  RfLayer *line =
      rf_figure_add(figure, (RfLayer){.ink = RF_INK_MUTED, .dash = RF_DASHED, .weight = 0.6}, NULL);
  for (int k = 0; diagonal && k <= FEW_POINTS; k++) /* it bends if one axis is logarithmic */
    rf_layer_add(line, rf_scale_value(x, (double)k / FEW_POINTS),
                 rf_scale_value(x, (double)k / FEW_POINTS));
  gboolean settled = rf_returns_of(self->scene->survey)->fate.kind != RF_FATE_UNSETTLED;
  RfLayer look = {RF_LAYER_MARKS, RF_ROLE_GRAPH, settled ? RF_INK_BLUE : RF_INK_MUTED,
                  .mark = points->len <= FEW_POINTS ? RF_MARK_DISC : RF_MARK_POINT,
                  .weight = points->len <= FEW_POINTS ? 1 : 0.75};
  g_array_append_vals(rf_figure_add(figure, look, settled ? NULL : _("not settled"))->points,
                      points->data, points->len);
}
