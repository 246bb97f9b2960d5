/* Computes the basins, and writes them as data. */
#include "model/kinds/kind.h"
#include "view/basins-parts.h"
#include "view/parts/csv.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { FULL_SIDE = 33, FINEST_SIDE = 129 };
enum { ALLOWANCE = 40000000 }; /* steps */

gboolean rf_basins_apply(const RfModel *model, GError **error) {
  return model->n_states >= 2 || model->kind->iterates ||
         rf_refuse(error, _("This view needs two state variables."));
}

static RfSurvey *snapshot(const RfSurveyJob *job, const RfPlane *plane, gconstpointer data) {
  const RfBasins *basins = data;
  RfBasinsSurvey *self = rf_survey_new(job);
  self->plane = rf_basins_settle(basins, plane);
  self->analysis = rf_analysis_ref(basins->analysis);
  self->cycles = g_array_copy(basins->cycles);
  self->groups = g_array_copy(basins->groups);
  self->ends = job->request->as_data ? g_ptr_array_ref(basins->ends) : NULL;
  return &self->base;
}

static void clear(gpointer survey) {
  RfBasinsSurvey *self = survey;
  rf_plane_unref(self->plane);
  rf_analysis_unref(self->analysis);
  g_array_unref(self->cycles);
  g_array_unref(self->groups);
  g_clear_pointer(&self->ends, g_ptr_array_unref);
}

static RfSurvey *run(RfSurveyJob *job) {
  const RfSurveyRequest *request = job->request;
  RfFateOptions options = {request->until, request->tolerance, .cancellable = job->run.cancellable};
  g_autoptr(RfBasins) basins =
      rf_basins_new(request->model, request->values, request->start, request->axes, &options);
  if (request->model->n_states == 1)
    return rf_basins_line_run(
        job, &(RfRegionPlan){rf_basins_labeller(basins), .snapshot = snapshot, .data = basins});
  /* A run with memory costs several others. Bisection still locates the boundaries. */
  gboolean costly = rf_model_derivative(request->model, request->values).remembers;
  return rf_regions_run(job, &(RfRegionPlan){rf_basins_labeller(basins),
                                             costly ? FULL_SIDE / 2 + 1 : FULL_SIDE,
                                             costly ? FINEST_SIDE / 2 + 1 : FINEST_SIDE, snapshot,
                                             basins, .rough = request->model->forced,
                                             .allowance = ALLOWANCE, .sparing = costly});
}

static void add_notes(GPtrArray *notes, const RfSurvey *survey) {
  const RfBasinsSurvey *self = rf_basins_of(survey);
  int size = rf_plane_size(self->plane), undecided = 0, failed = 0, submerged = 0, unbounded = 0;
  for (int i = 0; i < size; i++) {
    undecided += self->plane->labels[i] == RF_BASIN_UNDECIDED;
    failed += self->plane->labels[i] == RF_BASIN_FAILED;
    unbounded += self->plane->labels[i] == RF_BASIN_UNBOUNDED;
    submerged += self->plane->labels[i] == RF_BASIN_TROUGH;
  }
  gboolean crowded = rf_basins_are_crowded(survey->request.model, self->cycles);
  if (crowded)
    rf_notes_add_count(
        notes,
        _("Starts that are undecided, as each seems to lie on a cycle of its own: %d of %d."),
        undecided, size);
  double drift = 0;
  for (guint i = 0; i < self->cycles->len; i++)
    drift = MAX(drift, g_array_index(self->cycles, RfFate, i).drift);
  rf_notes_add_drift(notes, drift);
  rf_notes_add_count(notes, _("Runs that grow without bound: %d of %d."), unbounded, size);
  rf_notes_add_troughs(notes, submerged, size);
  rf_notes_add_unsettled(notes, crowded ? 0 : undecided, failed, size);
  rf_regions_add_coarseness(notes, self->plane);
}

const RfSurveyMethod rf_basins_method = {sizeof(RfBasinsSurvey), run, clear, add_notes};

static void add_basin(GString *csv, const RfBasinsSurvey *survey, int node) {
  int label = survey->plane->labels[node];
  int n = survey->base.request.model->n_states;
  if (label >= RF_BASIN_REST) {
    const double *state = survey->analysis->points[label - RF_BASIN_REST].equilibrium.state;
    g_string_append_printf(csv, ",equilibrium-%d", label - RF_BASIN_REST + 1);
    rf_csv_range(csv, n, rf_fate_id(RF_FATE_REST), 0, state, state);
  } else if (label >= RF_BASIN_GROUP) {
    const double *end = survey->ends ? survey->ends->pdata[node] : NULL;
    RfFateKind kind =
        g_array_index(survey->groups, RfBasinGroup, label - RF_BASIN_GROUP).first.kind;
    g_string_append_printf(csv, ",group-%d", label - RF_BASIN_GROUP + 1);
    rf_csv_range(csv, n, rf_fate_id(kind), end ? end[0] : 0, end ? &end[1] : NULL,
                 end ? &end[1 + n] : NULL);
  } else if (label >= RF_BASIN_CYCLE) {
    const RfFate *cycle = &g_array_index(survey->cycles, RfFate, label - RF_BASIN_CYCLE);
    g_string_append_printf(csv, ",cycle-%d", label - RF_BASIN_CYCLE + 1);
    rf_csv_range(csv, n, rf_fate_id(RF_FATE_CYCLE), cycle->period, cycle->low, cycle->high);
  } else if (label == RF_BASIN_UNSTABLE_CYCLE) {
    g_string_append(csv, ",unstable-cycle");
    rf_csv_range(csv, n, rf_fate_id(RF_FATE_CYCLE), 0, NULL, NULL);
  } else if (label == RF_BASIN_QUASIPERIODIC) {
    g_string_append(csv, ",quasi-periodic");
    rf_csv_range(csv, n, rf_fate_id(RF_FATE_IRREGULAR), 0, NULL, NULL);
  } else {
    RfFateKind kind = label == RF_BASIN_IRREGULAR                               ? RF_FATE_IRREGULAR
                      : label == RF_BASIN_FAILED || label == RF_BASIN_UNBOUNDED ? RF_FATE_FAILED
                                                                                : RF_FATE_UNSETTLED;
    g_string_append(csv, label == RF_BASIN_IRREGULAR ? ",irregular" : ",undecided");
    rf_csv_range(csv, n, rf_fate_id(kind), 0, NULL, NULL);
  }
}

/* Most rows end like the one before, and printing numbers costs as much as a short run. */
typedef struct {
  const RfBasinsSurvey *survey;
  int label;
  GString *text;
} LastRow;

static void finish_row(GString *csv, int node, gpointer data) {
  LastRow *last = data;
  const RfBasinsSurvey *survey = last->survey;
  gboolean grouped = survey->ends && survey->ends->pdata[node];
  if (survey->plane->labels[node] != last->label || grouped) {
    last->label = survey->plane->labels[node];
    add_basin(g_string_truncate(last->text, 0), survey, node);
  }
  g_string_append(csv, last->text->str);
}

void rf_basins_write_csv(GString *csv, const RfSurvey *survey) {
  const RfModel *model = survey->request.model;
  const RfPlane *plane = rf_basins_of(survey)->plane;
  for (int k = 0; k < 2 && plane->axes[k].index >= 0; k++)
    g_string_append_printf(csv, "%s,", model->states[plane->axes[k].index].name);
  g_string_append(csv, "attractor");
  rf_csv_range_heading(csv, model);
  g_autoptr(GString) text = g_string_new(NULL);
  rf_regions_write_rows(csv, plane, finish_row, &(LastRow){rf_basins_of(survey), -1, text});
}
