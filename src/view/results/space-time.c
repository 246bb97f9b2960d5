/* Values at equal times show a fast oscillation as a slow one that is not there. So each record
 * also tells what happened since the last. A period covers twice its range, which gives the number
 * of periods in a window of records. Where they are too many, or where peaks fall between the
 * records, the picture is of the upper envelope. */
#include "view/results/space-time.h"

#include <math.h>

enum { WINDOW = 12 };    /* records */
#define MOST_PERIODS 1.5 /* in a window */
#define VISIBLE 0.1      /* a swing, over the range of the whole picture */
#define NOTABLE 0.002    /* the share of windows that may be drawn wrongly */
#define SPARE 1.25       /* the envelope spans so many mean periods */
#define LEVEL 1e-6       /* a range, over the size, that the colours do not show */

void rf_record_follow(double *parts, int columns, const double *cells, int n_cells) {
  double *value = parts, *low = value + columns, *high = low + columns, *path = high + columns;
  for (gint64 k = 0; k < columns; k++) {
    double next = cells[(2 * k + 1) * n_cells / (2 * (gint64)columns)];
    path[k] += fabs(next - value[k]);
    low[k] = MIN(low[k], next);
    high[k] = MAX(high[k], next);
    value[k] = next;
  }
}

void rf_record_restart(double *parts, int columns) {
  double *low = parts + columns, *high = low + columns, *path = high + columns;
  for (int k = 0; k < columns; k++) {
    low[k] = high[k] = parts[k];
    path[k] = 0;
  }
}

typedef struct {
  double low, high, path;
  double highest_value, lowest_value; /* of those at the records' times */
} Swing;

static Swing measure(const GPtrArray *records, int columns, int state, guint first, guint end,
                     int column) {
  Swing self = {INFINITY, -INFINITY, 0, -INFINITY, INFINITY};
  for (guint row = first - 1; row < end; row++) {
    const double *at = rf_record_part(records, row, columns, state, RF_RECORD_VALUE) + column;
    self.highest_value = MAX(self.highest_value, *at);
    self.lowest_value = MIN(self.lowest_value, *at);
    if (row >= first) {
      self.low = MIN(self.low, at[(gsize)RF_RECORD_LOW * columns]);
      self.high = MAX(self.high, at[(gsize)RF_RECORD_HIGH * columns]);
      self.path += at[(gsize)RF_RECORD_PATH * columns];
    }
  }
  return self;
}

/* The records that the envelope must span, or 0 if the values will do. */
static int find_span(const GPtrArray *records, int columns, int state) {
  int pitch = MAX(1, columns / 64), windows = 0, fast = 0, missed = 0;
  double low = INFINITY, high = -INFINITY, periods = 0;
  for (int column = 0; column < columns; column += pitch) {
    Swing all = measure(records, columns, state, 1, records->len, column);
    low = MIN(low, all.low);
    high = MAX(high, all.high);
  }
  double visible = MAX(VISIBLE * (high - low), LEVEL * MAX(high, -low));
  for (guint first = 1; first + WINDOW <= records->len; first += WINDOW) {
    for (int column = 0; column < columns; column += pitch, windows++) {
      Swing swing = measure(records, columns, state, first, first + WINDOW, column);
      double range = swing.high - swing.low;
      missed += range - (swing.highest_value - swing.lowest_value) > 2 * visible;
      if (range > visible && swing.path > 2 * MOST_PERIODS * range) {
        fast++;
        periods += swing.path / (2 * range);
      }
    }
  }
  return fast > NOTABLE * windows ? (int)ceil(SPARE * WINDOW * fast / periods)
                                  : missed > NOTABLE * windows;
}

gboolean rf_space_time_draw(const GPtrArray *records, int columns, int state, double *picture) {
  int span = find_span(records, columns, state), rows = (int)records->len;
  RfRecordPart part = span > 0 ? RF_RECORD_HIGH : RF_RECORD_VALUE;
  for (int row = 0; row < rows; row++) {
    double *line = picture + (gsize)row * columns;
    int first = span > 0 ? CLAMP(row - span / 2 + 1, 0, rows - span) : row;
    for (int other = first; other < first + MAX(span, 1); other++) {
      const double *values = rf_record_part(records, other, columns, state, part);
      for (int k = 0; k < columns; k++)
        line[k] = other == first ? values[k] : MAX(line[k], values[k]);
    }
  }
  return span > 0;
}
