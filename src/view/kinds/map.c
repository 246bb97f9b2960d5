#include "view/kinds/map-phrases.h"
#include "view/kinds/words.h"

#include <glib/gi18n.h>
#include <math.h>

static RfLatexPatterns latex(RfSyntax *const *arguments) {
  return (RfLatexPatterns){"@(t + 1)"};
}

static const char *tell_cause(const RfModel *model, const RfRestPoint *point,
                              gboolean coexistence) {
  if (point->stability.verdict == RF_STABLE || point->stability.roots->len == 0)
    return point->stability.verdict == RF_STABLE
               ? (coexistence ? _("Coexistence is stable.") : _("The fixed point is stable."))
               : (coexistence ? _("Coexistence is unstable.") : _("The fixed point is unstable."));
  double complex leading = g_array_index(point->stability.roots, double complex, 0);
  if (cimag(leading) != 0)
    return coexistence ? _("Coexistence is unstable: disturbances spiral outwards.")
                       : _("The fixed point is unstable: disturbances spiral outwards.");
  if (creal(leading) < 0)
    return coexistence ? _("Coexistence is unstable: each generation overshoots it further.")
                       : _("The fixed point is unstable: each generation overshoots it further.");
  return coexistence ? _("Coexistence is unstable: disturbances grow with each generation.")
                     : _("The fixed point is unstable: disturbances grow with each generation.");
}

/* E. I. Jury's conditions, for two variables without lags. */
static void add_jury(RfTable *table, const RfLinearisation *linearisation) {
  const double *a = rf_linearisation_matrix(linearisation, 0);
  double trace = 2 + a[0] + a[3], determinant = (1 + a[0]) * (1 + a[3]) - a[1] * a[2];
  rf_table_explain(table, "1 − tr <i>J</i> + det <i>J</i>", a[0] * a[3] - a[1] * a[2],
                   _("Jury’s first value, which is 0 where a multiplier is 1."));
  rf_table_explain(table, "1 + tr <i>J</i> + det <i>J</i>", 1 + trace + determinant,
                   _("The second, which is 0 at a period doubling."));
  rf_table_explain(table, "1 − det <i>J</i>", 1 - determinant,
                   _("The third, which is 0 at a torus point. Stable exactly when all three are "
                     "positive."));
}

static void add_conditions(RfTable *table, const RfRestPoint *point) {
  if (point->stability.roots->len == 0)
    return;
  double complex leading = g_array_index(point->stability.roots, double complex, 0);
  rf_table_explain(table, "|<i>λ</i>|", cabs(leading),
                   _("The factor by which a small disturbance changes each generation. Stable "
                     "below 1."));
  if (cimag(leading) != 0)
    rf_table_explain(table, "2<i>π</i>/arg <i>λ</i>", 2 * G_PI / carg(leading),
                     _("The generations that a disturbance takes to go once around."));
  if (point->linearisation->n == 2 && rf_linearisation_longest_delay(point->linearisation) == 0 &&
      point->linearisation->n_slots == 1)
    add_jury(table, point->linearisation);
}

static double complex drawn_root(const double *arguments, double complex multiplier) {
  return multiplier;
}

const RfKindWords rf_map_words = {
    .latex = latex,
    .rewordings = rf_map_phrases,
    .tell_cause = tell_cause,
    .leading_root = N_("largest multiplier"),
    .add_conditions = add_conditions,
    .drawn_root = drawn_root,
    .roots = N_("multipliers at %s"),
    .criterion = N_("Disturbances fade if every multiplier lies inside the unit circle."),
};
