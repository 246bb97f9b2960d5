/* Every number of columns is tried, and the one with the least faults is taken: panels far from a
 * comfortable width or shape, empty cells, a sheet higher than its limit, and columns that mix
 * kinds of panel which alternate in the list. */
#include "figure/grid.h"

#include "figure/image.h"
#include "figure/share.h"

/* In units of the font size. */
#define COMFORTABLE_WIDTH 28.0
#define NARROWEST 16.0
#define TEXT_HEIGHT 7.0  /* of all that is above and below a panel's axes */
#define STRIP_HEIGHT 6.0 /* with the gap below it */
#define LOWEST_ROW 11.0
#define BESIDE_IMAGE 11.0 /* the width of its axis and its colour bar */
#define AROUND_IMAGE 5.5  /* the height of its title and its axis */

#define PAGE_HEIGHT (230 * RF_POINTS_PER_MM)
/* The share of their natural height to which panels may be flattened. */
#define FLATTEST 0.65
/* A sheet that is more times as high as it is wide looks like a ribbon. */
#define SLIMMEST 2.2

/* Faults, on a scale where 1 is a panel e times too wide or too narrow. */
#define EMPTY_CELL 0.3
#define MIXED_KINDS 0.8
#define TOO_HIGH 6.0   /* for each factor of e */
#define TOO_NARROW 8.0 /* likewise */

static int count_rows(const GPtrArray *figures, int columns) {
  return MAX(1, ((int)figures->len + columns - 1) / columns);
}

static double natural_height(const GPtrArray *figures, int columns, RfGridRoom room) {
  int rows = count_rows(figures, columns);
  double width = room.width / columns;
  double row = TEXT_HEIGHT * room.em + (rows > 1 ? 0.5 : 0.58) * width;
  double to_scale = LOWEST_ROW * room.em;
  gboolean all_to_scale = TRUE;
  for (guint i = 0; i < figures->len; i++) {
    const RfFigure *figure = figures->pdata[i];
    double aspect = MIN(rf_image_aspect(figure), SLIMMEST);
    if (rf_figure_strip(figure, 0)->image && rf_figure_count_strips(figure) > 1)
      row = MAX(row, 0.85 * width);
    if (aspect > 0)
      to_scale = MAX(to_scale, AROUND_IMAGE * room.em + aspect * MAX(width - BESIDE_IMAGE * room.em,
                                                                     LOWEST_ROW * room.em / 2));
    all_to_scale &= aspect > 0;
    row =
        MAX(row, figure->space.on
                     ? MIN(0.85 * width, 40 * room.em)
                     : (TEXT_HEIGHT - 2 + STRIP_HEIGHT * rf_figure_count_strips(figure)) * room.em);
  }
  return rows * (all_to_scale ? to_scale : row);
}

static double limit_of(RfGridRoom room) {
  return room.most_height > 0 ? room.most_height : MAX(PAGE_HEIGHT, 1.2 * room.width);
}

double rf_grid_height(const GPtrArray *figures, int columns, RfGridRoom room, double extra) {
  double natural = natural_height(figures, columns, room);
  double lowest = MAX(FLATTEST * natural, count_rows(figures, columns) * LOWEST_ROW * room.em);
  double whole_millimetres = round((natural + extra) / RF_POINTS_PER_MM) * RF_POINTS_PER_MM;
  return MIN(whole_millimetres, MAX(limit_of(room), lowest + extra));
}

/* After how many panels their kinds repeat; 1 if they never do. */
static int find_period(const GPtrArray *figures) {
  for (guint period = 1; 2 * period <= figures->len; period++) {
    guint i = period;
    while (i < figures->len && rf_share_same_kind(figures->pdata[i], figures->pdata[i - period]))
      i++;
    if (i == figures->len)
      return (int)period;
  }
  return 1;
}

static double count_faults(const GPtrArray *figures, int columns, RfGridRoom room) {
  double width = room.width / columns / room.em, natural = natural_height(figures, columns, room);
  double faults =
      fabs(log(width / COMFORTABLE_WIDTH)) + TOO_NARROW * MAX(0, log(NARROWEST / width));
  faults += EMPTY_CELL * (count_rows(figures, columns) * columns - (int)figures->len);
  faults += columns % find_period(figures) == 0 ? 0 : MIXED_KINDS;
  if (room.height > 0)
    return faults + 2 * fabs(log(natural / room.height));
  return faults + MAX(0, log(natural / limit_of(room))) +
         MAX(0, log(natural / (SLIMMEST * room.width))) +
         TOO_HIGH * MAX(0, log(rf_grid_height(figures, columns, room, 0) / limit_of(room)));
}

int rf_grid_choose_columns(const GPtrArray *figures, RfGridRoom room) {
  int best = 1;
  for (int columns = 2; columns <= (int)figures->len; columns++)
    if (count_faults(figures, columns, room) < count_faults(figures, best, room))
      best = columns;
  return best;
}
