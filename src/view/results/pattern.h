/* The pattern that a model with diffusion forms: at once, as a survey, or bit by bit, as a run that
 * can be steered. Left alone, both give the same numbers. */
#pragma once

#include "analysis/domain.h"
#include "solve/space/medium.h"
#include "view/results/space-time.h"
#include "view/results/survey.h"

/* An interval is recorded at so many times in each duration, in at most so many columns. */
enum { RF_RECORDS = 500, RF_RECORD_COLUMNS = 1024 };

/* Fewer cells in a wavelength are too few: the Laplacian is then wrong by over 0.7%. */
#define RF_FEWEST_IN_A_WAVE 7.0

typedef struct {
  RfSurvey survey;
  RfDomain domain; /* with nothing automatic */
  RfLengths lengths;
  RfMediumStatus status;
  double end;        /* the time that it runs to */
  gboolean steered;  /* so that it is no longer what its request gives */
  int rough_state;   /* one whose field the grid was too coarse for, or −1 */
  gboolean outgrown; /* it was given up for that */
  gboolean unformed; /* it has ended nearly level, but its disturbance lives on */
  double *field;     /* as in solve/space/medium.h */

  /* On an interval, the latest records: as in space-time.h, the oldest first. */
  GPtrArray *records;
  gint64 first_record; /* counted from t = 0 */
  int record_columns;
} RfPattern;

extern const RfSurveyMethod rf_pattern_method;

gboolean rf_pattern_applies(const RfModel *model, GError **error);
RfSurveyRequest rf_pattern_request(const RfStudy *study);

/* Fails with the time and the cause if the run stopped early. */
gboolean rf_pattern_check(const RfPattern *self, GError **error);
void rf_pattern_add_notes(GPtrArray *notes, const RfSurvey *survey);

static inline const double *rf_pattern_cells(const RfPattern *self, int state) {
  return self->field + state * rf_domain_count(&self->domain);
}

static inline const double *rf_pattern_record(const RfPattern *self, guint index, int state) {
  return rf_record_part(self->records, index, self->record_columns, state, RF_RECORD_VALUE);
}

/* For one thread at a time. */
typedef struct RfPatternRun RfPatternRun;

RfPatternRun *rf_pattern_run_new(const RfSurveyRequest *request, int threads);
void rf_pattern_run_free(RfPatternRun *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfPatternRun, rf_pattern_run_free)

double rf_pattern_run_time(const RfPatternRun *self);

/* Tries one step, which ends at `stop` at the latest. FALSE once that or its end is reached. */
gboolean rf_pattern_run_step(RfPatternRun *self, double stop);

/* Steps up to `stop`, and tells the run how far it is and what the user should know by then.
 * Returns FALSE if it is cancelled. */
gboolean rf_pattern_run_advance(RfPatternRun *self, double stop, const RfRun *run);

/* Makes it go on for another duration. */
void rf_pattern_run_extend(RfPatternRun *self);

/* So does each of these. The first takes over a request's values, or returns
 * FALSE if that needs a new run. The second adds some of a variable about a place. */
gboolean rf_pattern_run_follow(RfPatternRun *self, const RfSurveyRequest *request);
void rf_pattern_run_disturb(RfPatternRun *self, int state, const double place[2]);

/* What it has come to. Free it as a survey. */
RfPattern *rf_pattern_run_show(const RfPatternRun *self);
