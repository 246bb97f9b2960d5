#include "view/parts/regions.h"

#include "solve/sampler.h"
#include "view/parts/csv.h"

#include <glib/gi18n.h>

/* In points a side: a plane's first stage, the first that is always shown, and a grid of data.
 * Stages between the first two are shown only by a survey that is slow. */
enum { FIRST_SIDE = 3, COARSEST = 9, GRID_SIDE = 101 };
enum { HALVINGS = 6 }; /* of an edge, to locate a boundary on it */

static int side_of(int count) {
  return count > 0 ? count : GRID_SIDE;
}

gboolean rf_regions_check_counts(int across, int up, GError **error) {
  return (double)side_of(across) * side_of(up) <= RF_MAX_GRID ||
         rf_refuse(error, _("A grid may have at most %d points."), RF_MAX_GRID);
}

/* Even for a given grid: it finds the attractors, which the other runs can then join early. */
static RfPlane *run_first_stages(RfSurveyJob *job, const RfRegionPlan *plan) {
  RfVary axes[2] = {job->request->axes[0], job->request->axes[1]};
  axes[0].count = axes[1].count = FIRST_SIDE;
  RfPlane *plane = rf_plane_new(axes, &plan->labeller, rf_survey_stage(job, 0.01));
  while (plane && plane->axes[0].count < COARSEST) {
    if (job->preview && !job->request->as_data && rf_survey_patience(job) < 0)
      job->preview(plan->snapshot(job, plane, plan->data), job->data);
    g_autoptr(RfPlane) coarse = plane;
    plane = rf_plane_refine(coarse, RF_REFINE_EVERYWHERE, &plan->labeller,
                            rf_survey_stage(job, 2 * job->stage_to));
  }
  return plane;
}

/* How many more points the share of the allowance pays for, at so much work each. */
static double affordable(const RfRegionPlan *plan, const RfPlane *plane, double share,
                         double each) {
  return plan->allowance > 0 && each > 0
             ? (share * (double)plan->allowance - (double)plane->work) / each
             : INFINITY;
}

/* Points around the boundaries get only half of the allowance, since those across them do more for
 * the picture. Returns FALSE if not even these can be paid for. */
static gboolean choose_refinement(const RfRegionPlan *plan, const RfPlane *plane, gboolean given,
                                  double each, RfRefinement *where) {
  int side = MAX(plane->axes[0].count, plane->axes[1].count);
  *where = side < plan->full && !given          ? RF_REFINE_EVERYWHERE
           : plan->sparing && side > plan->full ? RF_REFINE_ACROSS
                                                : RF_REFINE_NEAR;
  for (; *where <= RF_REFINE_ACROSS; (*where)++) {
    double share = *where == RF_REFINE_NEAR && side > plan->full ? 0.5 : 1;
    if (rf_plane_count_refined(plane, *where) <= affordable(plan, plane, share, each))
      return TRUE;
  }
  return FALSE;
}

/* A boundary crosses about half as many edges as it has points across it. */
static RfPlane *sharpen(RfSurveyJob *job, const RfRegionPlan *plan, const RfPlane *plane,
                        double each) {
  double edges = 1 + rf_plane_count_refined(plane, RF_REFINE_ACROSS) / 2.0;
  double halvings = plan->rough ? 0 : affordable(plan, plane, 1, each) / edges;
  return rf_plane_sharpen(plane, (int)CLAMP(halvings, 0, HALVINGS), &plan->labeller,
                          rf_survey_stage(job, 1));
}

RfSurvey *rf_regions_run(RfSurveyJob *job, const RfRegionPlan *plan) {
  const RfSurveyRequest *request = job->request;
  RfVary axes[2] = {request->axes[0], request->axes[1]};
  gboolean given = request->as_data || axes[0].count > 0 || axes[1].count > 0;
  g_autoptr(RfPlane) plane = run_first_stages(job, plan);
  if (plane && given) {
    if (job->preview && !request->as_data)
      job->preview(plan->snapshot(job, plane, plan->data), job->data);
    for (int k = 0; k < 2; k++)
      axes[k].count = side_of(axes[k].count);
    rf_plane_unref(plane);
    plane = rf_plane_new(axes, &plan->labeller, rf_survey_stage(job, request->as_data ? 1 : 0.3));
  }
  double each = plane ? (double)plane->work / rf_plane_size(plane) : 0;
  for (gboolean done = request->as_data; plane && !done;) {
    if (job->preview)
      job->preview(plan->snapshot(job, plane, plan->data), job->data);
    g_autoptr(RfPlane) coarse = g_steal_pointer(&plane);
    int side = MAX(coarse->axes[0].count, coarse->axes[1].count);
    RfRefinement where = RF_REFINE_NEAR;
    gboolean fine = 3 * side > 2 * plan->finest || (given && plan->rough);
    done = fine || !choose_refinement(plan, coarse, given, each, &where);
    plane =
        done ? sharpen(job, plan, coarse, each)
             : rf_plane_refine(coarse, where, &plan->labeller,
                               rf_survey_stage(job, MAX(job->stage_to, 1.4 * side / plan->finest)));
    if (plane && done)
      plane->cut_short = !fine && !given && 2 * side < plan->finest;
    else if (plane)
      each = (double)(plane->work - coarse->work) / MAX(1, rf_plane_count_refined(coarse, where));
  }
  return plane ? plan->snapshot(job, plane, plan->data) : NULL;
}

void rf_regions_add_coarseness(GPtrArray *notes, const RfPlane *plane) {
  if (plane->cut_short)
    g_ptr_array_add(notes,
                    g_strdup_printf(_("These runs are slow to settle, so the grid was left at "
                                      "%d × %d points. A finer one can be asked for."),
                                    plane->axes[0].count, plane->axes[1].count));
}

GArray *rf_regions_labels(const RfPlane *plane) {
  GArray *labels = g_array_new(FALSE, FALSE, sizeof(int));
  for (int last = -1;;) {
    int next = G_MAXINT;
    for (int i = 0; i < rf_plane_size(plane); i++)
      next = plane->labels[i] > last ? MIN(next, plane->labels[i]) : next;
    if (next == G_MAXINT)
      return labels;
    g_array_append_val(labels, next);
    last = next;
  }
}

void rf_regions_outline(RfLayer *layer, const RfPlane *plane, int label, gboolean closed) {
  g_autoptr(GArray) outline = rf_plane_outline(plane, label, closed);
  for (guint i = 0; i < outline->len; i++)
    rf_layer_add(layer, g_array_index(outline, RfVertex, i).column,
                 g_array_index(outline, RfVertex, i).row);
}

/* Each boundary belongs to two regions, but `orbit` draws it once. */
void rf_regions_add_boundaries(RfViewBuilder *self, const RfPlane *plane, const GArray *labels,
                               RfLayer look) {
  look.orbit = TRUE;
  RfLayer *layer = rf_figure_add(self->figure, look, NULL);
  for (guint i = 0; i + 1 < labels->len; i++)
    rf_regions_outline(layer, plane, g_array_index(labels, int, i), FALSE);
}

void rf_regions_add_marker(RfViewBuilder *self, const double *values, const char *label) {
  RfLayer look = {RF_LAYER_MARKS, RF_ROLE_MARKER, RF_INK_TEXT, .mark = RF_MARK_TARGET};
  rf_layer_add(rf_figure_add(self->figure, look, label), values[self->settings->axes[0].index],
               values[self->settings->axes[1].index]);
}

gboolean rf_regions_label_at(const RfPlane *plane, RfPoint at, int *label) {
  const RfVary *axes = plane->axes;
  double column = round((at.x - axes[0].from) / (axes[0].to - axes[0].from) * (axes[0].count - 1));
  double row =
      axes[1].index < 0
          ? 0
          : round((at.y - axes[1].from) / (axes[1].to - axes[1].from) * (axes[1].count - 1));
  if (!(column >= 0 && column < axes[0].count && row >= 0 && row < axes[1].count))
    return FALSE;
  *label = plane->labels[(int)row * axes[0].count + (int)column];
  return TRUE;
}

void rf_regions_write_rows(GString *csv, const RfPlane *plane,
                           void (*finish)(GString *csv, int node, gpointer data), gpointer data) {
  const RfVary *axes = plane->axes;
  for (int column = 0; column < axes[0].count; column++) {
    for (int row = 0; row < axes[1].count; row++) {
      rf_csv_number(csv, rf_grid_value(axes[0].from, axes[0].to, column, axes[0].count));
      if (axes[1].index >= 0)
        rf_csv_number(csv, rf_grid_value(axes[1].from, axes[1].to, row, axes[1].count));
      finish(csv, row * axes[0].count + column, data);
    }
  }
}
