/* Private to src/analysis/curves: where curves and points coincide in the plane. */
#pragma once

#include "analysis/curves/conditions.h"

/* Whether two pairs of values are the same point. */
gboolean rf_overlap_points(const RfCurveDomain *domain, const double *a, const double *b);

/* Whether one of the RfBifurcationCurves crosses the line along the `axis` between two points. */
gboolean rf_overlap_crosses(const RfCurveDomain *domain, const GArray *curves, int axis,
                            const double *from, const double *to);

/* Removes each RfBifurcationCurve that says nothing that another does not, as the mirror image of
 * an equilibrium does; and likewise each RfSpecialPoint. */
void rf_overlap_merge_curves(const RfCurveDomain *domain, GArray *curves);
void rf_overlap_merge_points(const RfCurveDomain *domain, GArray *specials);

/* A fold curve also comes to a stand where it meets a crossing of branches. That is no cusp. */
void rf_overlap_drop_false_cusps(const RfCurveDomain *domain, const GArray *curves,
                                 GArray *specials);

/* Whether two RfSpecialPoints are of one kind, at one place and with the same frequencies. */
gboolean rf_overlap_specials(const RfCurveDomain *domain, const RfSpecialPoint *a,
                             const RfSpecialPoint *b);
