/* The records of a pattern on an interval, and the picture in space and time that they make. */
#pragma once

#include <glib.h>

/* A record holds these for each state, each as a row of columns. All but the value are over the
 * time since the record before: the extremes, and the sum of all rises and falls. */
typedef enum { RF_RECORD_VALUE, RF_RECORD_LOW, RF_RECORD_HIGH, RF_RECORD_PATH } RfRecordPart;
enum { RF_RECORD_PARTS = RF_RECORD_PATH + 1 };

/* One state's part of a record that is being made takes in the cells after a step. */
void rf_record_follow(double *parts, int columns, const double *cells, int n_cells);
/* Begins the next record at the present values. */
void rf_record_restart(double *parts, int columns);

/* `records` are GBytes of doubles as [state][part][column]. */
static inline const double *rf_record_part(const GPtrArray *records, guint index, int columns,
                                           int state, RfRecordPart part) {
  return (const double *)g_bytes_get_data(records->pdata[index], NULL) +
         ((gsize)state * RF_RECORD_PARTS + part) * columns;
}

/* Fills a row for each record. Returns TRUE if the state oscillates too fast for that many rows, so
 * that they hold its highest values instead. */
gboolean rf_space_time_draw(const GPtrArray *records, int columns, int state, double *picture);
