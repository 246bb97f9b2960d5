#include "figure/share.h"

typedef struct {
  RfScale *scale;
  const char *quantity, *label;
  int direction;
  gboolean fixed;
} Axis;

enum { MOST_AXES = 2 * RF_MOST_STRIPS + 2 };

static Axis axis_of(RfFigure *figure, int direction) {
  RfScale *scales[] = {&figure->limits.x, &figure->limits.y, &figure->space.z};
  const char *labels[] = {figure->x_label, figure->y_label, figure->z_label};
  const char *quantity = figure->quantities[direction];
  return (Axis){scales[direction], quantity ? quantity : labels[direction], labels[direction],
                direction, figure->fixed[direction]};
}

/* Returns their number. */
static int list_colours(const RfFigure *figure, Axis *axes) {
  int count = 0;
  for (int i = 0; i < rf_figure_count_strips(figure); i++) {
    RfImage *image = rf_figure_strip(figure, i)->image;
    if (image)
      axes[count++] = (Axis){&image->scale, image->label, image->label, 3, image->fixed};
  }
  return count;
}

/* Likewise. */
static int list_axes(const RfFigure *figure, RfShare which, Axis axes[MOST_AXES]) {
  int count = 0;
  if (which & RF_SHARE_X)
    axes[count++] = axis_of((RfFigure *)figure, 0);
  for (int i = 0; (which & RF_SHARE_Y) && i < rf_figure_count_strips(figure); i++)
    axes[count++] = axis_of(rf_figure_strip(figure, i), 1);
  if ((which & RF_SHARE_Y) && figure->space.on)
    axes[count++] = axis_of((RfFigure *)figure, 2);
  return count;
}

static gboolean are_comparable(const Axis *a, const Axis *b) {
  return a->direction == b->direction && a->quantity && *a->quantity &&
         g_strcmp0(a->quantity, b->quantity) == 0 && !a->scale->log == !b->scale->log;
}

void rf_share_limits(GPtrArray *figures, RfShare axes) {
  g_autofree Axis *all = g_new(Axis, (gsize)figures->len * MOST_AXES + 1);
  int count = 0;
  for (guint i = 0; i < figures->len; i++) {
    const RfFigure *figure = figures->pdata[i];
    if (!figure->notice) /* whose limits come from no data */
      count += list_axes(figure, axes, all + count);
    if (!figure->notice && (axes & RF_SHARE_Y))
      count += list_colours(figure, all + count);
  }
  for (const Axis *axis = all; axis < all + count; axis++) {
    for (const Axis *other = all; other < all + count; other++) {
      if (axis->fixed || other->fixed || !are_comparable(axis, other))
        continue;
      axis->scale->low = MIN(axis->scale->low, other->scale->low);
      axis->scale->high = MAX(axis->scale->high, other->scale->high);
    }
  }
}

static gboolean match(const RfFigure *a, const RfFigure *b, RfShare which, gboolean exactly) {
  Axis first[MOST_AXES], second[MOST_AXES];
  int count = list_axes(a, which, first);
  if (list_axes(b, which, second) != count)
    return FALSE;
  for (int i = 0; i < count; i++)
    if (!are_comparable(&first[i], &second[i]) ||
        (exactly && (first[i].scale->low != second[i].scale->low ||
                     first[i].scale->high != second[i].scale->high ||
                     g_strcmp0(first[i].label, second[i].label) != 0)))
      return FALSE;
  return TRUE;
}

gboolean rf_share_repeats(const RfFigure *a, const RfFigure *b, RfShare axis) {
  return !a->space.on && !b->space.on && match(a, b, axis, TRUE);
}

gboolean rf_share_repeats_colours(const RfFigure *a, const RfFigure *b) {
  Axis first[MOST_AXES], second[MOST_AXES];
  return list_colours(a, first) == 1 && list_colours(b, second) == 1 &&
         are_comparable(first, second) && first->scale->low == second->scale->low &&
         first->scale->high == second->scale->high;
}

gboolean rf_share_same_kind(const RfFigure *a, const RfFigure *b) {
  return match(a, b, RF_SHARE_BOTH, FALSE);
}
