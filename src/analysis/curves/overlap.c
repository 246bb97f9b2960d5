/* Curves are compared as the polygons of their points, with each parameter as a share of its
 * range. */
#include "analysis/curves/overlap.h"

#include "analysis/curves/trace.h"

/* So many points of a curve are looked for on another. */
enum { SAMPLES = 24 };

/* Places are one within this share of the ranges, and frequencies within the next of their size. */
#define SAME_PLACE (20 * RF_CHORD_ERROR)
#define SAME_FREQUENCY 1e-3
/* Shares of a variable's size: within which it is at one of a curve's points, and all but absent.
 */
#define SAME_STATE 0.05
#define ABSENT 1e-3

static double share(const RfCurveDomain *domain, int axis, double difference) {
  return difference / (domain->high[axis] - domain->low[axis]);
}

gboolean rf_overlap_points(const RfCurveDomain *domain, const double *a, const double *b) {
  return hypot(share(domain, 0, a[0] - b[0]), share(domain, 1, a[1] - b[1])) < SAME_PLACE;
}

gboolean rf_overlap_crosses(const RfCurveDomain *domain, const GArray *curves, int axis,
                            const double *from, const double *to) {
  double level = from[!axis], slack = SAME_PLACE * (domain->high[axis] - domain->low[axis]);
  for (guint k = 0; k < curves->len; k++) {
    const GArray *points = g_array_index(curves, RfBifurcationCurve, k).points;
    for (guint i = 1; i < points->len; i++) {
      const double *a = g_array_index(points, RfCurvePoint, i - 1).values;
      const double *b = g_array_index(points, RfCurvePoint, i).values;
      if ((a[!axis] > level) == (b[!axis] > level))
        continue;
      double at = a[axis] + (b[axis] - a[axis]) * (level - a[!axis]) / (b[!axis] - a[!axis]);
      if (at > from[axis] - slack && at < to[axis] + slack)
        return TRUE;
    }
  }
  return FALSE;
}

static gboolean same_frequency(double a, double b) {
  return !(fabs(a - b) > SAME_FREQUENCY * a);
}

/* Whether the curve has the point, with the same frequency, and changes stability if that does. */
static gboolean has_point(const RfCurveDomain *domain, const GArray *points,
                          const RfCurvePoint *point) {
  for (guint i = 1; i < points->len; i++) {
    const RfCurvePoint *a = &g_array_index(points, RfCurvePoint, i - 1), *b = a + 1;
    double chord[2], offset[2], foot[2];
    for (int k = 0; k < 2; k++) {
      chord[k] = share(domain, k, b->values[k] - a->values[k]);
      offset[k] = share(domain, k, point->values[k] - a->values[k]);
    }
    double along = CLAMP(rf_dot(2, chord, offset) / (rf_dot(2, chord, chord) + DBL_MIN), 0, 1);
    for (int k = 0; k < 2; k++)
      foot[k] = a->values[k] + along * (b->values[k] - a->values[k]);
    if (rf_overlap_points(domain, foot, point->values) &&
        same_frequency(point->omega,
                       CLAMP(point->omega, MIN(a->omega, b->omega), MAX(a->omega, b->omega))) &&
        (point->change != RF_CHANGE_STABILITY || a->change == point->change ||
         b->change == point->change))
      return TRUE;
  }
  return FALSE;
}

static gboolean covers(const RfCurveDomain *domain, const RfBifurcationCurve *self,
                       const RfBifurcationCurve *other) {
  const GArray *points = other->points;
  if (self->kind != other->kind)
    return FALSE;
  for (guint i = 0; i < points->len; i++) {
    const RfCurvePoint *point = &g_array_index(points, RfCurvePoint, i);
    gboolean telling = i % (points->len / SAMPLES + 1) == 0 || i + 1 == points->len ||
                       (i > 1 && point[-2].change != point[-1].change);
    if (telling && !has_point(domain, self->points, point))
      return FALSE;
  }
  return TRUE;
}

void rf_overlap_merge_curves(const RfCurveDomain *domain, GArray *curves) {
  for (guint i = curves->len; i-- > 0;) {
    gboolean covered = FALSE;
    for (guint k = 0; k < curves->len && !covered; k++)
      covered = k != i && covers(domain, &g_array_index(curves, RfBifurcationCurve, k),
                                 &g_array_index(curves, RfBifurcationCurve, i));
    if (covered)
      g_array_remove_index(curves, i);
  }
}

static gboolean shares_state(const RfCurveDomain *domain, const RfBifurcationCurve *curve,
                             const double *state) {
  int n = domain->model->n_states;
  for (guint k = 0; k < curve->points->len; k++) {
    gboolean same = TRUE;
    for (int i = 0; i < n; i++)
      same &= fabs(g_array_index(curve->states, double, k *n + i) - state[i]) <
              (rf_face_lacks(curve->face, i) ? ABSENT * domain->typical[i]
                                             : SAME_STATE * (domain->typical[i] + fabs(state[i])));
    if (same)
      return TRUE;
  }
  return FALSE;
}

void rf_overlap_drop_false_cusps(const RfCurveDomain *domain, const GArray *curves,
                                 GArray *specials) {
  for (guint i = specials->len; i-- > 0;) {
    const RfSpecialPoint *special = &g_array_index(specials, RfSpecialPoint, i);
    RfCurvePoint point = {{special->values[0], special->values[1]}, NAN};
    gboolean meets = FALSE;
    for (guint k = 0; k < curves->len && special->kind == RF_SPECIAL_CUSP; k++) {
      const RfBifurcationCurve *curve = &g_array_index(curves, RfBifurcationCurve, k);
      meets |= rf_event_is_crossing(curve->kind) && has_point(domain, curve->points, &point) &&
               shares_state(domain, curve, special->state);
    }
    if (meets)
      g_array_remove_index(specials, i);
  }
}

gboolean rf_overlap_specials(const RfCurveDomain *domain, const RfSpecialPoint *a,
                             const RfSpecialPoint *b) {
  return a->kind == b->kind && rf_overlap_points(domain, a->values, b->values) &&
         same_frequency(a->omegas[0], b->omegas[0]) && same_frequency(a->omegas[1], b->omegas[1]);
}

void rf_overlap_merge_points(const RfCurveDomain *domain, GArray *specials) {
  for (guint i = specials->len; i-- > 0;) {
    const RfSpecialPoint *later = &g_array_index(specials, RfSpecialPoint, i);
    for (guint k = 0; k < i; k++) {
      RfSpecialPoint *earlier = &g_array_index(specials, RfSpecialPoint, k);
      if (!rf_overlap_specials(domain, earlier, later))
        continue;
      if (later->change == RF_CHANGE_STABILITY && earlier->change != later->change)
        *earlier = *later;
      g_array_remove_index(specials, i);
      break;
    }
  }
}
