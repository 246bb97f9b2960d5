/* Curves are clipped to the box, projected, and cut where they pass from one slice of its depth to
 * the next. Painting the slices from the back lets near curves cover far ones, with plain strokes
 * that every vector format has. */
#include "figure/depth.h"

#include "figure/paint.h"

/* At the very back: the share of a line's ink that is lost, and its width. At the very front. */
#define FAR_FADE 0.62
#define FAR_WEIGHT 0.5
#define NEAR_WEIGHT 1.0
/* As a share of a side: rounding must not hide what lies on a wall. */
#define WALL 1e-9
/* Fractions are bounded so that their differences stay finite. */
#define FARTHEST 1e300

enum { MOST_STEMS = 8 };

/* Fractions of the three scales. */
typedef struct {
  double at[3];
} Place;

/* FALSE at a gap. */
static gboolean find_place(const RfLayer *layer, guint index, const RfProjection *projection,
                           Place *place) {
  RfPoint point = rf_points_get(layer->points, index);
  double data[] = {point.x, point.y, g_array_index(layer->heights, double, index)};
  for (int axis = 0; axis < 3; axis++) {
    double fraction = rf_scale_fraction(projection->scales[axis], data[axis]);
    if (isnan(fraction))
      return FALSE;
    place->at[axis] = CLAMP(fraction, -FARTHEST, FARTHEST);
  }
  return TRUE;
}

static gboolean is_inside(const Place *place) {
  return fabs(place->at[0] - 0.5) <= 0.5 + WALL && fabs(place->at[1] - 0.5) <= 0.5 + WALL &&
         fabs(place->at[2] - 0.5) <= 0.5 + WALL;
}

static Place between(const Place *from, const Place *to, double share) {
  Place place;
  for (int axis = 0; axis < 3; axis++)
    place.at[axis] = from->at[axis] + share * (to->at[axis] - from->at[axis]);
  return place;
}

static gboolean clip(Place *p, Place *q) {
  for (int wall = 0; wall < 6; wall++) {
    int axis = wall / 2;
    double level = wall % 2, outwards = 2 * level - 1;
    gboolean p_out = (p->at[axis] - level) * outwards > WALL;
    gboolean q_out = (q->at[axis] - level) * outwards > WALL;
    if (p_out && q_out)
      return FALSE;
    if (!p_out && !q_out)
      continue;
    /* Measured from the nearer end: the other may be too far away to leave any digits. */
    const Place *near = fabs(p->at[axis]) < fabs(q->at[axis]) ? p : q, *far = near == p ? q : p;
    Place crossing =
        between(near, far, (level - near->at[axis]) / (far->at[axis] - near->at[axis]));
    crossing.at[axis] = level;
    *(p_out ? p : q) = crossing;
  }
  return TRUE;
}

/* From 0 at the back to RF_DEPTHS at the front. */
static double nearness(const RfProjection *projection, const Place *place) {
  double sum = 0.5;
  for (int axis = 0; axis < 3; axis++)
    sum += (place->at[axis] - 0.5) * projection->nearer[axis];
  return sum * RF_DEPTHS;
}

typedef struct {
  const RfProjection *projection;
  RfDepths *depths;
  GArray *path, *run;
  double flatness;
  gboolean whole; /* a dashed line is not cut, which would break its pattern */
  int slice;      /* of the run */
} Tracer;

static void end_run(Tracer *self) {
  guint first = self->path->len;
  rf_path_take_run(self->run, self->flatness, self->path);
  if (self->path->len > first)
    g_array_append_vals(self->depths->slices[self->slice],
                        &g_array_index(self->path, RfPoint, first), self->path->len - first);
}

static void extend_run(Tracer *self, const Place *place) {
  RfPoint point = rf_projection_place(self->projection, place->at);
  g_array_append_val(self->run, point);
}

static int slice_at(const Tracer *self, double near) {
  return self->whole ? RF_DEPTHS * 3 / 4 : CLAMP((int)near, 0, RF_DEPTHS - 1);
}

static void trace_segment(Tracer *self, const Place *from, const Place *to) {
  double end = nearness(self->projection, to);
  if (self->run->len == 0) {
    self->slice = slice_at(self, nearness(self->projection, from));
    extend_run(self, from);
  }
  for (int last = slice_at(self, end); self->slice != last;) {
    int step = last > self->slice ? 1 : -1;
    double start = nearness(self->projection, from);
    Place cut = between(from, to, (self->slice + (step > 0) - start) / (end - start));
    extend_run(self, &cut);
    end_run(self);
    self->slice += step;
    extend_run(self, &cut);
  }
  extend_run(self, to);
}

static void trace_line(Tracer *self, const RfLayer *layer) {
  Place previous = {0}, place = {0};
  gboolean joined = FALSE;
  for (guint i = 0; i < layer->heights->len; i++, previous = place) {
    gboolean found = find_place(layer, i, self->projection, &place);
    if (found && joined && is_inside(&previous) && is_inside(&place)) {
      trace_segment(self, &previous, &place);
    } else {
      Place from = previous, to = place;
      if (found && joined && clip(&from, &to))
        trace_segment(self, &from, &to);
      if (!found || !is_inside(&place))
        end_run(self);
    }
    joined = found;
  }
  end_run(self);
}

static void place_marks(Tracer *self, const RfLayer *layer) {
  gboolean stems = !rf_mark_is_fine(layer->mark) && layer->heights->len <= MOST_STEMS;
  for (guint i = 0; i < layer->heights->len; i++) {
    Place place;
    if (!find_place(layer, i, self->projection, &place) || !is_inside(&place))
      continue;
    RfPoint at = rf_projection_place(self->projection, place.at);
    g_array_append_val(self->path, at);
    place.at[2] = self->projection->nearer[2] < 0;
    RfPoint stem[] = {at, rf_projection_place(self->projection, place.at), RF_GAP};
    if (stems)
      g_array_append_vals(self->depths->stems, stem, G_N_ELEMENTS(stem));
  }
}

GArray *rf_depths_project(RfDepths *depths, const RfLayer *layer, const RfProjection *projection,
                          const RfStyle *style) {
  g_autoptr(GArray) run = rf_points_new();
  Tracer tracer = {projection,
                   depths,
                   rf_points_new(),
                   run,
                   rf_path_flatness(style),
                   rf_paint_dash(style, layer) != RF_SOLID};
  depths->stems = rf_points_new();
  for (int i = 0; i < RF_DEPTHS; i++)
    depths->slices[i] = rf_points_new();
  if (layer->heights && layer->kind == RF_LAYER_LINE)
    trace_line(&tracer, layer);
  else if (layer->heights && layer->kind == RF_LAYER_MARKS)
    place_marks(&tracer, layer);
  for (int i = 0; layer->orbit && i < RF_DEPTHS; i++) {
    g_autoptr(GArray) laps = depths->slices[i];
    depths->slices[i] =
        rf_path_drop_retraced(laps, rf_projection_outline(projection), tracer.flatness);
  }
  return tracer.path;
}

void rf_depths_clear(RfDepths *self) {
  for (int i = 0; i < RF_DEPTHS; i++)
    g_clear_pointer(&self->slices[i], g_array_unref);
  g_clear_pointer(&self->stems, g_array_unref);
}

void rf_depths_paint(const RfDepths *self, RfCanvas *canvas, const RfLayer *layer, int slice) {
  /* Data seldom reach the nearest and the farthest corner, so the cue is spent between them. */
  double far = CLAMP((RF_DEPTHS - 3.0 - slice) / (RF_DEPTHS - 4.0), 0, 1);
  RfLayer look = *layer;
  look.arrows = FALSE;
  look.fade = 1 - (1 - layer->fade) * (1 - FAR_FADE * far);
  look.weight *= NEAR_WEIGHT + (FAR_WEIGHT - NEAR_WEIGHT) * far;
  if (layer->kind == RF_LAYER_LINE)
    rf_paint_layer(canvas, &look, self->slices[slice]);
}

void rf_depths_paint_stems(const RfDepths *self, RfCanvas *canvas) {
  rf_paint_layer(canvas, &(RfLayer){.ink = RF_INK_MUTED, .dash = RF_DOTTED, .weight = 0.55},
                 self->stems);
}
