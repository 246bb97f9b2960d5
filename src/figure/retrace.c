/* Leaves out the laps of an orbit that lie on earlier ones. They would only swell the file. */
#include "figure/path.h"

/* The segments kept so far, listed in the square cells that they pass through. */
typedef struct {
  RfRect area;
  double cell;
  int columns;
  int *latest;     /* by cell: an entry's number, counted from 1 */
  GArray *entries; /* Entry */
} Trail;

typedef struct {
  RfPoint from, to;
  int earlier;
} Entry;

static int *cell_of(const Trail *trail, RfPoint point) {
  int column = (int)((point.x - trail->area.x) / trail->cell);
  return &trail->latest[(int)((point.y - trail->area.y) / trail->cell) * trail->columns + column];
}

static gboolean is_on_trail(const Trail *trail, RfPoint point, double flatness) {
  for (int number = *cell_of(trail, point), tried = 0; number > 0 && tried < 24; tried++) {
    const Entry *entry = &g_array_index(trail->entries, Entry, number - 1);
    if (rf_path_squared_distance(point, entry->from, entry->to) < 4 * flatness * flatness)
      return TRUE;
    number = entry->earlier;
  }
  return FALSE;
}

/* Whether the segment is new. If so, it joins the trail. */
static gboolean extend_trail(Trail *trail, RfPoint from, RfPoint to, double flatness) {
  int steps = 2 + (int)(3 * hypot(to.x - from.x, to.y - from.y) / trail->cell), missed = 0;
  for (int adding = FALSE; adding <= (missed > 0); adding++) {
    for (int k = 0; k <= steps; k++) {
      RfPoint point = {from.x + (to.x - from.x) * k / steps, from.y + (to.y - from.y) * k / steps};
      if (!adding && !is_on_trail(trail, point, flatness) && ++missed)
        break;
      int *latest = cell_of(trail, point);
      if (adding && (k == 0 || *latest != (int)trail->entries->len)) {
        g_array_append_val(trail->entries, ((Entry){from, to, *latest}));
        *latest = (int)trail->entries->len;
      }
    }
  }
  return missed > 0;
}

GArray *rf_path_drop_retraced(const GArray *path, RfRect area, double flatness) {
  enum { CELLS = 48 };
  g_autofree int *latest = g_new0(int, (CELLS + 1) * (CELLS + 1));
  g_autoptr(GArray) entries = g_array_new(FALSE, FALSE, sizeof(Entry));
  area = rf_rect_grow(area, 1);
  Trail trail = {area, MAX(area.width, area.height) / CELLS, CELLS + 1, latest, entries};
  GArray *kept = rf_points_new();
  gboolean drawing = FALSE;
  for (guint i = 0; i + 1 < path->len; i++) {
    RfPoint from = rf_points_get(path, i), to = rf_points_get(path, i + 1);
    gboolean wanted = rf_rect_contains(area, from) && rf_rect_contains(area, to) &&
                      extend_trail(&trail, from, to, flatness);
    if (wanted != drawing)
      g_array_append_vals(kept, wanted ? &from : &RF_GAP, 1);
    if (wanted)
      g_array_append_val(kept, to);
    drawing = wanted;
  }
  return kept;
}
