/* A rectangle divided into labelled regions, found from coarse to fine. */
#pragma once

#include "analysis/contour.h"
#include "analysis/parallel.h"
#include "model/model.h"

/* The most points that a grid may have. */
#define RF_MAX_GRID 1000000

typedef struct {
  double x, y;
  int label;
  gint64 work; /* what the label cost, in steps of the solver, if the labeller counts them */
} RfSite;

/* What gives points their labels, which must not depend on the number of threads. */
typedef struct {
  gboolean (*label)(RfSite *sites, int count, const RfRun *run,
                    gpointer data); /* FALSE if cancelled */
  /* Called in grid order, on one thread, for each point labelled RF_LABEL_NEW. May be NULL. */
  int (*name_new)(double x, double y, gpointer data);
  gpointer data;
  gboolean by_columns; /* whether neighbours in y share more work than neighbours in x */
} RfLabeller;

enum { RF_LABEL_NEW = -1 };

/* Immutable and reference counted. */
typedef struct {
  RfVary axes[2];
  int *labels;        /* [row][column] */
  float *shares;      /* [row][column][upward]: where along that edge the label changes */
  gint64 work;        /* of its sites, and of those of the planes that it refines */
  gboolean cut_short; /* whether it was left coarser than usual, because of that work */
} RfPlane;

/* Which of the new points of a finer plane are computed. The others take a neighbour's label. */
typedef enum {
  RF_REFINE_EVERYWHERE,
  RF_REFINE_NEAR,   /* within a cell of a boundary */
  RF_REFINE_ACROSS, /* between points whose labels differ */
} RfRefinement;

/* Each returns NULL if it is cancelled. */
RfPlane *rf_plane_new(const RfVary *axes, const RfLabeller *labeller, const RfRun *run);
/* With twice the resolution. */
RfPlane *rf_plane_refine(const RfPlane *self, RfRefinement where, const RfLabeller *labeller,
                         const RfRun *run);
/* How many points that computes. */
int rf_plane_count_refined(const RfPlane *self, RfRefinement where);
/* With each boundary located along the grid's edges by bisection. */
RfPlane *rf_plane_sharpen(const RfPlane *self, int halvings, const RfLabeller *labeller,
                          const RfRun *run);

/* One that its owner may still change. */
RfPlane *rf_plane_copy(const RfPlane *self);
RfPlane *rf_plane_ref(const RfPlane *self);
void rf_plane_unref(RfPlane *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfPlane, rf_plane_unref)

static inline int rf_plane_size(const RfPlane *self) {
  return self->axes[0].count * self->axes[1].count;
}

/* The outline of one label's region, as RfVertex in the axes' units. Empty if it has none. */
GArray *rf_plane_outline(const RfPlane *self, int label, gboolean closed);
