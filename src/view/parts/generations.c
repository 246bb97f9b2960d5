#include "view/parts/generations.h"

#include <math.h>

/* More generations than this are too close for a line between them to help the eye. */
enum { MOST_JOINED = 300, MOST_JOINED_IN_A_PORTRAIT = 60 };

/* Weights: of the points while there are at most FEW, of the finest, and of the line. */
#define LARGEST 1.9
#define FINEST 0.55
#define FEW 60.0
#define JOINING 0.5
/* In a portrait the line only shows the order. */
#define PORTRAIT_FADE 0.65

void rf_layer_make_points(RfLayer *layer, guint count) {
  layer->kind = RF_LAYER_MARKS;
  layer->mark = RF_MARK_POINT;
  layer->arrows = layer->orbit = FALSE;
  layer->weight = CLAMP(LARGEST * pow(FEW / (count + 1), 0.25), FINEST, LARGEST);
}

static guint first_generation(const RfTrajectory *trajectory, double from) {
  return (guint)MIN(ceil(from), trajectory->segments->len);
}

static void add_places(RfLayer *layer, const RfTrajectory *trajectory, const int *states,
                       int n_axes, double from) {
  for (guint i = first_generation(trajectory, from); i < trajectory->segments->len; i++) {
    const RfSegment *generation = rf_trajectory_segment(trajectory, i);
    double place[3] = {0};
    for (int k = 0; k < n_axes; k++)
      place[k] = states[k] == RF_TIME ? generation->start : generation->coefficients[states[k]];
    if (n_axes == 3)
      rf_layer_add_3d(layer, place[0], place[1], place[2]);
    else
      rf_layer_add(layer, place[0], place[1]);
  }
}

void rf_generations_add(RfLayer *layer, const RfTrajectory *trajectory, const int *states,
                        int n_axes, double from) {
  add_places(layer, trajectory, states, n_axes, from);
  rf_layer_make_points(layer, layer->points->len);
}

void rf_generations_follow(const RfViewBuilder *self, RfLayer *layer,
                           const RfTrajectory *trajectory, const int *states) {
  double from = self->settings->transient;
  int n_axes = self->figure->space.on ? 3 : 2;
  guint count = trajectory->segments->len - first_generation(trajectory, from);
  gboolean series = states[0] == RF_TIME;
  if (count <= 1 + (series ? MOST_JOINED : MOST_JOINED_IN_A_PORTRAIT)) {
    RfLayer *line = layer;
    layer = rf_figure_add(
        self->figure, (RfLayer){.role = line->role, .ink = line->ink, .fade = line->fade}, NULL);
    add_places(line, trajectory, states, n_axes, from);
    line->weight = JOINING;
    line->arrows = FALSE;
    if (!series) {
      line->fade = PORTRAIT_FADE;
      layer->label = g_steal_pointer(&line->label);
    }
  }
  rf_generations_add(layer, trajectory, states, n_axes, from);
}
