/* What a study knows of a view: enough to give it settings, to check them and to save them. The
 * tables themselves are in src/view, and a study is handed their list. */
#pragma once

#include "model/model.h"
#include "study/roles.h"

enum { RF_MAX_VIEWS = 24 };

typedef enum { RF_AXIS_FIXED, RF_AXIS_STATE, RF_AXIS_PARAMETER } RfAxisKind;

/* Any of the functions may be NULL. */
typedef struct {
  RfAxisKind kind;
  gboolean only_shown;       /* the view neither varies this quantity nor has a marker along it */
  gboolean follows_scenario; /* it takes a scenario's `vary` */
  gboolean (*takes)(const RfModel *model, int index); /* else it takes all of its kind */
  RfVary (*suggestion)(const RfModel *model);         /* from the model's file, or an index of -1 */
  int (*first_choice)(const RfModel *model);          /* where there is no suggestion */
} RfViewAxis;

/* The ways to frame a run that a view may have, as bits. */
typedef enum {
  RF_OFFER_TRANSIENT = 1,
  RF_OFFER_FIT = 2,
  RF_OFFER_STRIPS = 4,
  RF_OFFER_SPACE = 8,
  RF_OFFER_PERIOD = 16,
  RF_OFFER_PLANE = 32,
  RF_OFFER_COLOUR = 1024, /* the settings of a third axis are those of a colour scale */
  RF_OFFER_EXTREMES = 64,
  RF_OFFER_ENSEMBLE = 2048, /* it shows the ensemble, and not the model without noise */
} RfOffer;

typedef struct RfDisplay RfDisplay; /* see view/view.h */

typedef struct {
  const char *id;   /* for files and the command line */
  const char *name; /* untranslated */
  /* The error says why the view means nothing for this model. NULL if it always applies. */
  gboolean (*applies)(const RfModel *model, GError **error);
  RfViewAxis axes[2];
  /* Refuses too many grid points. A count of 0 is automatic. NULL for a view without a grid. */
  gboolean (*check_counts)(int across, int up, GError **error);
  guint roles, hidden;    /* a bit for each RfRole that it has, and that it hides at first */
  guint offers;           /* of RfOffer */
  gboolean outlasts_edit; /* its settings suit any model, and so stay when the equations change */
  const RfDisplay *display;
} RfView;

typedef struct {
  const RfView *const *all;
  int count;
  const RfView *opening; /* what a new study shows; it applies to every model */
} RfViewList;

/* NULL if there is none. */
const RfView *rf_views_find(const RfViewList *self, const char *id, GError **error);

/* Where a study keeps the view's settings. */
int rf_views_slot(const RfViewList *self, const RfView *view);

/* Refuses a model whose scenarios name an unknown view. Errors begin "LINE:COLUMN: ". */
gboolean rf_views_check_model(const RfViewList *self, const RfModel *model, GError **error);

const char *rf_view_name(const RfView *view);
gboolean rf_view_applies(const RfModel *model, const RfView *view, GError **error);

static inline gboolean rf_view_has_role(const RfView *view, RfRole role) {
  return (view->roles & (1U << role)) != 0;
}
