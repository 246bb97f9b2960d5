#include "view/kinds/delays.h"

#include <glib/gi18n.h>

static RfLatexPatterns latex(RfSyntax *const *arguments) {
  return (RfLatexPatterns){"\\frac{\\mathrm{d}@}{\\mathrm{d}t}"};
}

static const char *second_hurwitz(gboolean moves) {
  return moves ? _("The second. With these coefficients but no lag, stable exactly when both are "
                   "positive.")
               : _("The second. Without delay, stable exactly when both are positive.");
}

static double complex drawn_root(const double *arguments, double complex root) {
  return root;
}

static RfSector sector(const double *arguments) {
  return (RfSector){1, 0};
}

const RfKindWords rf_flow_words = {
    .latex = latex,
    .tell_edge = rf_delays_tell_edge,
    .tell_cause = rf_delays_tell_cause,
    .leading_root = N_("leading root"),
    .critical_values = N_("Critical delays of %s"),
    .second_hurwitz = second_hurwitz,
    .drawn_root = drawn_root,
    .sector = sector,
    .roots = N_("rightmost roots at %s"),
    .criterion = N_("Disturbances fade if every root has a negative real part."),
    .excess_label = N_("leading Re <i>λ</i>"),
    .excess_symbol = "Re <i>λ</i>",
    .excess_column = "real",
};
