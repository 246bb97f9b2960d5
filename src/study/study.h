/* Everything that the user has chosen: the model, its values and starts, and how each view and the
 * exported figure look. A plain value; workers are given copies. */
#pragma once

#include "base/vector.h"
#include "figure/writer.h"
#include "study/views.h"

enum { RF_MAX_PINS = 3, RF_TEXT_SIZE = 400 };

typedef struct {
  int index;        /* of the parameter or state variable on it, where there is a choice; or -1 */
  double low, high; /* NaN for automatic */
  gboolean log;
  int count; /* of grid points in a computed view; 0 for automatic */
  char label[RF_TEXT_SIZE];
} RfAxisSettings;

/* Texts are in the notation of rf_markup_from_text(); an empty one means the view's own. */
typedef struct {
  RfAxisSettings axes[2];
  char title[RF_TEXT_SIZE];
  gboolean hide_legend;
  guint hidden; /* a bit for each RfRole */

  /* These count only where the view offers them: see study/framing.h. */
  double transient;                    /* runs are drawn from this time on */
  gboolean fit;                        /* automatic limits enclose the runs and nothing else */
  gboolean stacked;                    /* each variable has a strip of its own */
  char strip_limits[2 * RF_TEXT_SIZE]; /* "NAME=LOW:HIGH,…" */
  char z_name[RF_TEXT_SIZE];           /* the variable on a third axis, or "" */
  RfAxisSettings z;                    /* its limits and label; the index is not used */
  double azimuth, elevation;           /* as in RfSpace */
  gboolean period;          /* the vertical axis has the period of cycles, and not its variable */
  gboolean extremes;        /* of a forced run, in place of one sample in each period */
  char plane[RF_TEXT_SIZE]; /* of a section: "NAME", "NAME=LEVEL", or "" for automatic */
  gboolean falling;         /* the section is of the downward passes */
} RfViewSettings;

typedef struct {
  RfFormat format;
  int columns;          /* 0 for automatic */
  double width, height; /* in mm; a height of 0 is automatic */
  double max_height;    /* that the journal allows, in mm; or 0 */
  gboolean inches;      /* how the window shows them */
  int dpi;
  char font[RF_FONT_NAME_SIZE];
  double font_size, line_width; /* in points */
  gboolean transparent, greyscale, editable_text, omit_study;
  gboolean translated; /* in the user's language rather than in English */
  gboolean share_x, share_y, separate_legends, hide_headings;
} RfExportSettings;

/* Earlier values whose curves stay in the plots, for comparison. */
typedef struct {
  double values[RF_MAX_PARAMETERS];
  double start[RF_MAX_STATES];
} RfPin;

typedef struct RfStudy RfStudy;

/* A view in the exported figure. It follows the study, unless it has one of its own: that holds its
 * values, starts, pins, duration and settings, and the model as it was when the panel was made. It
 * has no panels, and never changes once it is shared. */
typedef struct {
  const RfView *view;
  RfStudy *own;
} RfPanel;

struct RfStudy {
  RfModel *model;
  const RfScenario *scenario; /* the last one loaded, or NULL */
  double values[RF_MAX_PARAMETERS];
  int n_starts, active_start;
  double starts[RF_MAX_STARTS][RF_MAX_STATES];
  double duration, tolerance;
  int seed;                 /* of all that is random */
  RfDomain domain;          /* this and the next two count only with diffusion */
  double disturbance;       /* of the start from place to place, relative to it */
  double pattern_tolerance; /* 0 for automatic */
  int runs; /* of an ensemble. This and the next two count only with noise; 0 is automatic */
  double extinct_below, noise_tolerance;
  int n_pins;
  RfPin pins[RF_MAX_PINS];

  const RfViewList *view_list;
  const RfView *front; /* the view whose page is shown */
  gboolean enlarged;
  int equilibrium; /* the one whose roots are shown, counted from 1; 0 for the principal one */
  RfViewSettings views[RF_MAX_VIEWS]; /* in the order of the list */
  RfExportSettings export;
  int n_panels;
  RfPanel panels[RF_MAX_PANELS];
};

RfStudy *rf_study_new(const RfViewList *views, const RfModel *model);
RfStudy *rf_study_copy(const RfStudy *self);
void rf_study_free(RfStudy *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfStudy, rf_study_free)

/* Back to the model's defaults, and then to the scenario's if there is one. How figures are
 * exported stays. So do panels that the user has gathered, unless the scenario has panels with
 * values of their own. */
void rf_study_load_scenario(RfStudy *self, const RfScenario *scenario);

/* Takes over what is the user's rather than the model's: the page, and the look of figures. */
void rf_study_keep_presentation(RfStudy *self, const RfStudy *other);

/* A parameter, or a state variable's value in the active start. It is not checked. */
gboolean rf_study_set(RfStudy *self, const char *name, double value, GError **error);

/* Whether all of it is valid. Nothing else takes a study that is not. */
gboolean rf_study_check(const RfStudy *self, GError **error);

/* The new start becomes the active one. */
gboolean rf_study_add_start(RfStudy *self, const double *start, GError **error);
void rf_study_remove_start(RfStudy *self, int index);

/* Pins the present values, in place of the oldest pin if need be. */
void rf_study_pin(RfStudy *self);

static inline const double *rf_study_start(const RfStudy *self) {
  return self->starts[self->active_start];
}

static inline const RfViewSettings *rf_study_view(const RfStudy *self, const RfView *view) {
  return &self->views[rf_views_slot(self->view_list, view)];
}

static inline RfViewSettings *rf_study_edit_view(RfStudy *self, const RfView *view) {
  return &self->views[rf_views_slot(self->view_list, view)];
}

/* What a panel is drawn from. */
static inline const RfStudy *rf_study_panel(const RfStudy *self, int index) {
  return self->panels[index].own ? self->panels[index].own : self;
}

/* A copy that can be a panel's own. */
RfStudy *rf_study_for_panel(const RfStudy *self);

/* Makes the figure one panel that follows the study, or else the other study's panels. */
void rf_study_reset_panels(RfStudy *self, const RfView *view);
void rf_study_take_panels(RfStudy *self, const RfStudy *other);

/* Names the panel in the error, and returns FALSE. */
gboolean rf_study_blame_panel(int index, GError **error);

gboolean rf_study_has_own_panels(const RfStudy *self);

/* Whether the two figures have the same views of the same runs, whatever their look. */
gboolean rf_study_same_panels(const RfStudy *a, const RfStudy *b);

/* Whether the panels are those that the scenario gave. */
gboolean rf_study_has_scenario_panels(const RfStudy *self);

/* Whether the two have the same solutions. */
gboolean rf_study_same_dynamics(const RfStudy *a, const RfStudy *b);

/* Whether its solutions are those of its scenario, or else of the model's defaults. */
gboolean rf_study_is_pristine(const RfStudy *self);
