/* All that the equations alone say about a model at given values. */
#pragma once

#include "analysis/stability/critical.h"
#include "analysis/stability/stability.h"

#include <gio/gio.h>

typedef struct {
  RfEquilibrium equilibrium;
  RfLinearisation *linearisation;
  RfStability stability;
  GArray *critical; /* RfCritical: for each delay, or each order of the derivative */
} RfRestPoint;

/* Immutable and reference counted. */
typedef struct {
  gboolean exhaustive; /* whether it is proven that there are no other equilibria */
  guint gaps;          /* if not, a set of RfGap */
  int n_totals;        /* conserved ones; the equilibria are then those on the level of: */
  double start[RF_MAX_STATES];
  RfTotals *totals; /* or NULL */
  RfTotals *broken; /* as rf_totals_find_broken() gives them, in a full analysis */
  GArray *continua; /* RfContinuum: rest states that are not isolated, and not among the points */
  int n_points;     /* none for a forced model */
  RfRestPoint *points;
  int principal; /* an index, or -1: see principal.h */
} RfAnalysis;

typedef enum {
  RF_ANALYSE_VERDICTS, /* no roots, types or critical values */
  RF_ANALYSE_TYPES,    /* no critical values */
  RF_ANALYSE_ALL,
} RfAnalysisDepth;

/* `start` gives the level of any conserved total. Returns NULL if it is cancelled. */
RfAnalysis *rf_analysis_new(const RfModel *model, const double *values, const double *start,
                            RfAnalysisDepth depth, GCancellable *cancellable);
RfAnalysis *rf_analysis_ref(const RfAnalysis *self);
void rf_analysis_unref(RfAnalysis *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfAnalysis, rf_analysis_unref)

/* The equilibrium that the papers call E*: the interior one that is stable, or could become so.
 * Without any, a stable one on the boundary, or else the last. Only those that lack the species
 * `absent` count. -1 if there are none at all. */
int rf_analysis_most_promising(const RfAnalysis *self, RfFace absent);

/* The one that the sentence, the tables and the sliders' marks speak of, or NULL. */
static inline const RfRestPoint *rf_analysis_principal(const RfAnalysis *self) {
  return self->principal >= 0 ? &self->points[self->principal] : NULL;
}

/* The verdict without the roots. A rest on a threshold that repels is unstable whatever they are.
 */
RfVerdict rf_rest_verdict(const RfLinearisation *linearisation);

/* The point's critical values in a parameter, or NULL. */
const RfCritical *rf_rest_point_critical(const RfRestPoint *self, int parameter);

/* The coefficients that the papers' theorems test, for two variables. With every delay at 0 the
 * characteristic polynomial is λ² + damping λ + stiffness. */
typedef struct {
  double damping, stiffness;
} RfRouthHurwitz;
gboolean rf_routh_hurwitz(const RfLinearisation *linearisation, RfRouthHurwitz *pair);

/* With the other delays at 0, the frequencies that can cross solve ω⁴ + p₁ω² + p₀ = 0. FALSE if the
 * delay enters the characteristic equation squared, so that they do not. */
typedef struct {
  double p0, p1, discriminant;
} RfQuartic;
gboolean rf_frequency_quartic(const RfLinearisation *linearisation, int slot, RfQuartic *quartic);
