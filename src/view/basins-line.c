/* The basins of a map of one variable: bands of starts, behind the graph of where each is a
 * generation later. */
#include "solve/iterator.h"
#include "solve/sampler.h"
#include "view/basins-parts.h"

#include <glib/gi18n.h>

/* In starts: of a first look, of a figure, and of data. */
enum { FIRST_COUNT = 65, DRAWN_COUNT = 1025, DATA_COUNT = 101 };

RfSurvey *rf_basins_line_run(RfSurveyJob *job, const RfRegionPlan *plan) {
  const RfSurveyRequest *request = job->request;
  RfVary axes[2] = {request->axes[0], {-1, 0, 1, 1}};
  axes[0].count = FIRST_COUNT;
  g_autoptr(RfPlane) first = rf_plane_new(axes, &plan->labeller, rf_survey_stage(job, 0.1));
  if (!first)
    return NULL;
  if (job->preview && !request->as_data)
    job->preview(plan->snapshot(job, first, plan->data), job->data);
  axes[0].count = request->axes[0].count > 0 ? request->axes[0].count
                  : request->as_data         ? DATA_COUNT
                                             : DRAWN_COUNT;
  g_autoptr(RfPlane) line = rf_plane_new(axes, &plan->labeller, rf_survey_stage(job, 1));
  return line ? plan->snapshot(job, line, plan->data) : NULL;
}

static GArray *sample_graph(const RfStudy *study, RfVary range) {
  GArray *graph = rf_points_new();
  for (int i = 0; i < DRAWN_COUNT; i++) {
    double start = rf_grid_value(range.from, range.to, i, DRAWN_COUNT);
    g_autoptr(RfIterator) run = rf_iterator_new(study->model, study->values, &start);
    RfPoint point = rf_iterator_step(run) ? (RfPoint){start, *rf_iterator_state(run, 0)} : RF_GAP;
    g_array_append_val(graph, point);
  }
  return graph;
}

void rf_basins_line_build(RfViewBuilder *self) {
  const RfDynamics *dynamics = self->scene->dynamics;
  RfFigure *figure = self->figure;
  RfVary range = rf_view_set_range(self, 0);
  g_autoptr(GArray) graph = sample_graph(dynamics->study, range);
  /* A graph that leaves the starts' range by more than its width is cut off. */
  double width = range.to - range.from;
  RfScale extent = rf_extent_new(&self->settings->axes[1]);
  for (guint i = 0; i < graph->len; i++)
    rf_extent_add(&extent, CLAMP(rf_points_get(graph, i).y, range.from - width, range.to + width));
  rf_view_set_scale(self, 1, rf_extent_round(extent, rf_model_is_population(self->model, 0)), TRUE);
  g_free(figure->x_label);
  figure->x_label = rf_generation_symbol(RF_SYMBOL(self->model->states[0].name), "0");
  figure->y_label = rf_generation_symbol(RF_SYMBOL(self->model->states[0].name), "1");
  if (self->scene->survey)
    rf_basins_add_regions(self, FALSE);
  RfLayer *diagonal =
      rf_figure_add(figure, (RfLayer){.ink = RF_INK_MUTED, .dash = RF_LONG_DASHED, .weight = 0.7},
                    _("no change"));
  for (int i = 0; i < DRAWN_COUNT; i++) {
    double x = rf_scale_value(figure->limits.x, i / (DRAWN_COUNT - 1.0));
    rf_layer_add(diagonal, x, x);
  }
  g_array_append_vals(
      rf_figure_add(figure, (RfLayer){.ink = RF_INK_BLUE}, _("next generation"))->points,
      graph->data, graph->len);
  rf_view_add_equilibria(self, dynamics->analysis, (const int[]){0, 0});
  rf_view_add_upright(self, (RfLayer){.role = RF_ROLE_MARKER, .ink = RF_INK_TEXT, .weight = 0.6},
                      _("chosen start"), *rf_study_start(self->scene->study));
}
