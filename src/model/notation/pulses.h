/* Private to the reading of pulses: pulses.c, schedule.c and threshold.c. */
#pragma once

#include "model/notation/parts.h"

enum { RF_MOST_PULSE_PARTS = 6 };

typedef struct {
  const RfWord *first, *end;
} RfWords;

/* The times (n + shift + phases) T + lags, for a count n. */
typedef struct {
  RfWord period; /* without a text if the times are not known */
  char counter;
  int shift, n_phases, n_lags;
  RfWords phases[RF_MOST_PULSE_PARTS], lags[RF_MOST_PULSE_PARTS]; /* each with its sign, if any */
} RfSchedule;

/* Comparisons that must all hold. */
typedef struct {
  int count;
  RfWords tests[RF_MOST_PULSE_PARTS];
} RfThreshold;

/* schedule.c */
gboolean rf_schedule_read(RfSchedule *self, const RfWord *first, const RfWord *end);
gboolean rf_schedules_equal(const RfSchedule *a, const RfSchedule *b);
/* Whether this word is the count, alone or as in nT. */
gboolean rf_schedule_is_count(const RfSchedule *self, const char *word);
/* Adds “every T” and its “from”. */
void rf_schedule_write(RfReading *reading, const RfSchedule *self);

/* threshold.c. The relation or "=" of a comparison with a variable on its left; or NULL. */
const RfWord *rf_threshold_relation(RfReading *reading, RfWords test);
gboolean rf_thresholds_equal(const RfThreshold *a, const RfThreshold *b);
/* Whether a rate's condition holds exactly until this threshold is reached. */
gboolean rf_threshold_bounds(const RfThreshold *self, RfWords condition);
/* Adds “when” and the comparisons. `conditions` are those of the rates, as RfWords. */
void rf_threshold_write(RfReading *reading, const RfThreshold *self, const GArray *conditions);
