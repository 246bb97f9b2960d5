/* A view leads from a study and its results to a figure, data and words. Each is one RfView, whose
 * RfDisplay says how. view/list.c lists them. */
#pragma once

#include "figure/path.h"
#include "study/axes.h"
#include "view/results/survey.h"

/* Borrowed. */
typedef struct {
  const RfStudy *study;       /* how the view looks, and where its marker is */
  const RfDynamics *dynamics; /* of the same model, if perhaps of slightly earlier values */
  const RfSurvey *survey;     /* for the views that need one; may be NULL while it is computed */
  /* Automatic limits never shrink from these, unless it is NULL: axes hold still during a drag. */
  const RfLimits *held;
  gboolean interactive;        /* adds handles that a printed figure has no use for */
  const RfFrames *held_frames; /* as `held`, for strips and for three axes */
  int strip;                   /* the one that a readout is for */
} RfScene;

/* A figure in the making. */
typedef struct {
  const RfView *view;
  const RfScene *scene;
  const RfModel *model;
  const RfViewSettings *settings;
  RfFigure *figure;
} RfViewBuilder;

/* Where a run is at some time, on the canvas. */
typedef struct {
  RfPoint place;
  RfInk ink;
} RfSpot;

/* What a page of the window holds besides its own views. */
typedef enum {
  RF_LEADS_NO_PAGE,
  RF_LEADS_PLOTS,  /* nothing */
  RF_LEADS_REPORT, /* the tables of the analysis, before them */
  RF_LEADS_SURVEY, /* small plots of the views that accompany, after them */
} RfLead;

/* What the pointer does, besides zooming. */
typedef enum {
  RF_GESTURE_PAN,
  RF_GESTURE_CLICK_MARKER, /* a click sets the marker; a drag pans, unless it begins there */
  RF_GESTURE_DRAG_MARKER,  /* any click or drag sets the marker */
  RF_GESTURE_STARTS,       /* starts are added, dragged and removed */
  RF_GESTURE_DISTURB,      /* a click or drag disturbs what grows on screen */
} RfGesture;

/* How the window offers a logarithmic vertical axis. */
typedef enum { RF_LOG_IN_MENU, RF_LOG_BUTTON, RF_LOG_NEVER } RfLogOffer;

/* A command of refugia-cli, named for the view, that writes its survey. The writers are given one
 * that was computed `as_data`. */
typedef struct {
  const char *summary; /* untranslated */
  gboolean simulates;  /* so that it takes a duration and a tolerance */
  void (*write_csv)(GString *csv, const RfSurvey *survey);
  void (*write_aside)(GString *text, const RfSurvey *survey); /* lines beside the CSV; or NULL */
  char *(*to_json)(const RfSurvey *survey);                   /* or NULL */
} RfViewCommand;

/* A second table that the window can save, of a layer whose rows do not fit the view's own. */
typedef struct {
  const char *id;    /* for the file's name */
  const char *label; /* of the menu item; untranslated */
  char *(*to_csv)(const RfView *view, const RfStudy *study, const RfRun *run);
  gboolean (*applies)(const RfModel *model); /* NULL if it always does */
} RfFurtherData;

/* Only `page`, `build` and `write_csv` must be given. */
struct RfDisplay {
  /* Views with the same untranslated title share a page. One of them leads it: the page has its id,
   * and is there when it applies. */
  const char *page;
  RfLead leads;
  gboolean accompanies;
  /* It is shown only enlarged, from the menu of a view that has the same `applies`. */
  gboolean on_request;
  gboolean beside_runs; /* or from that of any view that `shows_runs` */

  /* Its long computation, or FALSE if it needs none now. `dynamics` may be NULL. */
  gboolean (*request)(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                      RfSurveyRequest *request);
  gboolean backdrop;   /* that only lies behind a picture which is whole without it */
  gboolean shows_runs; /* the study's trajectories are its subject */
  gboolean marks_r0;   /* the slider of its parameter shows where R0 = 1 */

  void (*build)(RfViewBuilder *builder);
  /* The scene has a survey `as_data` and no dynamics, if the view has one that is no backdrop. */
  void (*write_csv)(GString *csv, const RfView *view, const RfScene *scene);
  const RfFurtherData *further_data;
  const RfViewCommand *command;

  /* Completes a readout that holds the quantities on the axes. */
  void (*read)(GString *markup, const RfView *view, const RfScene *scene, RfPoint at);
  /* Adds an RfSpot for each place that shows this run at the time, which the run reaches. */
  void (*locate)(GArray *spots, const RfView *view, const RfScene *scene, const RfFrames *frames,
                 int start, double time);
  /* Appends the RfPoints to which a pointer nearby goes exactly. */
  void (*list_landmarks)(GArray *points, const RfView *view, const RfScene *scene);
  gboolean ruler; /* an upright line follows the pointer */
  RfGesture gesture;
  RfLogOffer log;

  /* For a page that is not about the well-mixed runs: what stands in place of the sentence on them,
   * and a further line, which may stay NULL. Both are markup. It is called on a worker, and
   * returns NULL if that is cancelled. */
  char *(*summarise)(const RfStudy *study, const RfDynamics *dynamics, const RfRun *run,
                     char **aside);

  const char *(*name)(const RfModel *model);  /* translated, or NULL for the view's own */
  const char *(*brief)(const RfModel *model); /* one translated sentence, or "" */
  const char *const *terms;                   /* untranslated sentences, ending with NULL */
  /* Whether the scene has what a term speaks of; its dynamics and its survey may be NULL. Without
   * `brief`, the first such term stands above the plot. */
  gboolean (*shows_term)(const RfScene *scene, const char *term);
  /* Whether this study gives it such a layer at all. */
  gboolean (*has_layer)(const RfStudy *study, RfRole role);
};

/* FALSE if the view needs no survey. Without `dynamics`, it may be that it cannot tell yet. */
gboolean rf_view_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                         RfSurveyRequest *request);

/* A marker that is hidden at first stands for a slider. The window always shows it, and the setting
 * is for exported figures. */
static inline gboolean rf_view_marker_is_handle(const RfView *view) {
  return (view->hidden & RF_ROLE_BIT(MARKER)) != 0;
}

/* The view's name in words that suit the model. */
const char *rf_view_title(const RfView *view, const RfModel *model);

RfFigure *rf_view_figure(const RfView *view, const RfScene *scene);

/* What the view shows. It computes all it needs, and returns NULL if that is cancelled. `used`,
 * unless NULL, gets the survey behind it, if there is one. */
char *rf_view_csv(const RfView *view, const RfStudy *study, const RfRun *run, RfSurvey **used);

/* What the view shows at a point, as markup. */
char *rf_view_readout(const RfView *view, const RfScene *scene, RfPoint at);

/* The RfSpots of the starts' runs at a time, in a figure that was drawn at `frames`. */
GArray *rf_view_locate(const RfView *view, const RfScene *scene, const RfFrames *frames,
                       double time);

/* Adds a spot, unless it is outside the axes. */
void rf_spots_add(GArray *spots, const RfFrame *frame, RfPoint data, RfInk ink);

/* Whether there is such a layer to show or hide. */
gboolean rf_view_has_layer(const RfView *view, const RfStudy *study, RfRole role);

/* Adds "symbol = value" to a readout, unless the value is NaN. */
void rf_readout_add(GString *markup, const char *symbol, double value);
enum { RF_READOUT_DIGITS = 5 };

/* The view that leads its page. */
const RfView *rf_view_leader(const RfViewList *views, const RfView *view);

/* Whether some view has the parameter on its axis, and marks R0 = 1 on its slider. */
gboolean rf_views_mark_r0(const RfStudy *study, int parameter);
