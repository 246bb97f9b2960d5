/* A long computation behind a view. It runs in stages, from coarse to fine. What it computes is
 * the view's own affair: each has an RfSurveyMethod, and a result that begins with an RfSurvey. */
#pragma once

#include "analysis/parallel.h"
#include "view/results/dynamics.h"

typedef struct RfSurveyMethod RfSurveyMethod;

/* All that a survey depends on. */
typedef struct {
  const RfSurveyMethod *method;
  RfModel *model;
  double values[RF_MAX_PARAMETERS]; /* those on an axis are 0 */
  double start[RF_MAX_STATES];      /* likewise */
  RfVary axes[2];                   /* a count of 0 leaves the resolution open */
  double until, tolerance;          /* of each run; 0 for automatic */
  gboolean as_data;                 /* every point of just that grid, not boundaries to draw */
  guint layers; /* a bit for each RfRole to compute, where the method offers a choice */
  RfVary plane; /* of a section: its variable or −1, its level or NaN, and a count of ±1 */
  /* As in a study, for the methods that use them; else 0. */
  int seed;
  RfDomain domain;
  double disturbance;
  int runs;
  double extinct_below;
} RfSurveyRequest;

/* Immutable and reference counted. */
typedef struct {
  RfSurveyRequest request;
  guint64 overdrawn; /* a bit for each population that any of its runs had to hold at 0 */
} RfSurvey;

/* Gets each coarser result on the way, and owns it. */
typedef void (*RfSurveyPreview)(RfSurvey *survey, gpointer data);

/* A survey under way. */
typedef struct {
  const RfSurveyRequest *request;
  const RfRun *outer;
  RfSurveyPreview preview; /* may be NULL */
  gpointer data;
  gint64 began;
  double stage_from, stage_to; /* the share of the whole that the present stage stands for */
  RfRun run;
  _Atomic guint64 overdrawn;
} RfSurveyJob;

struct RfSurveyMethod {
  gsize size;                         /* of its result */
  RfSurvey *(*run)(RfSurveyJob *job); /* returns NULL if it is cancelled */
  GDestroyNotify clear;               /* what the result holds besides its request */
  /* Adds sentences, as markup, on what it leaves out or undecided. */
  void (*add_notes)(GPtrArray *notes, const RfSurvey *survey);
  /* It only adds curves, which the view leaves out while they are outdated. So the picture is never
   * behind on its account, and shows no progress. */
  gboolean unobtrusive;
  /* Fails with the cause if the computation stopped short. NULL if it cannot. */
  gboolean (*check)(const RfSurvey *survey, GError **error);
};

/* A request over the view's axes, at the study's values and start. It borrows the study's model. */
RfSurveyRequest rf_survey_request_over(const RfSurveyMethod *method, const RfStudy *study,
                                       const RfView *view);

/* Whether the two show the same thing, if perhaps another part of it; and whether they are equal.
 */
gboolean rf_survey_requests_agree(const RfSurveyRequest *a, const RfSurveyRequest *b);
gboolean rf_survey_requests_equal(const RfSurveyRequest *a, const RfSurveyRequest *b);

/* Returns NULL if it is cancelled. `preview` may be NULL. */
RfSurvey *rf_survey_run(const RfSurveyRequest *request, const RfRun *run, RfSurveyPreview preview,
                        gpointer data);

RfSurvey *rf_survey_ref(const RfSurvey *self);
void rf_survey_unref(RfSurvey *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfSurvey, rf_survey_unref)

/* Markup strings. */
GPtrArray *rf_survey_notes(const RfSurvey *self);

/* For methods. */

/* An empty result of the method's size. */
gpointer rf_survey_new(const RfSurveyJob *job);

/* Begins a stage, at whose end that share of the whole is done. */
const RfRun *rf_survey_stage(RfSurveyJob *job, double until);

/* The microseconds until the survey counts as slow and should show what it has; negative after. */
gint64 rf_survey_patience(const RfSurveyJob *job);
