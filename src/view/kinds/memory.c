#include "analysis/kinds/memory.h"
#include "view/kinds/delays.h"
#include "view/words/aftereffects.h"

#include <glib/gi18n.h>

static gboolean is_number(const RfSyntax *node, double value) {
  return node->kind == RF_SYNTAX_NUMBER && node->number == value;
}

static RfLatexPatterns latex(RfSyntax *const *ghf) {
  if (!ghf)
    return (RfLatexPatterns){"\\frac{\\mathrm{d}@}{\\mathrm{d}t}"};
  if (!is_number(ghf[RF_GHF_KAPPA], 0))
    return (RfLatexPatterns){"D_{0,w~}^{#1,#2} @", "w~(t) &= \\exp(!3 t)"};
  return (RfLatexPatterns){is_number(ghf[RF_GHF_ALPHA], 1) ? "{}^{C}D^{#2} @" : "D^{#1,#2} @"};
}

static char *tell_edge(const RfEdgeWords *edge) {
  return g_strdup_printf(
      edge->stable
          ? (edge->coexistence
                 ? _("Memory keeps coexistence stable, because %s is below the critical value %s.")
                 : _("Memory keeps the equilibrium stable, because %s is below the critical value "
                     "%s."))
          : (edge->coexistence ? _("Coexistence is unstable: the memory is too weak, as %s exceeds "
                                   "the critical value %s.")
                               : _("The equilibrium is unstable: the memory is too weak, as %s "
                                   "exceeds the critical value %s.")),
      edge->present, edge->critical);
}

static const char *tell_cause(const RfModel *model, const RfRestPoint *point,
                              gboolean coexistence) {
  if (point->stability.verdict != RF_STABLE || point->linearisation->arguments[RF_GHF_KAPPA] != 0 ||
      rf_model_has_order_elsewhere(model))
    return NULL;
  for (int i = 0; point->linearisation->orders && i < point->linearisation->n; i++)
    if (point->linearisation->orders[i].kappa != 0)
      return NULL;
  g_autoptr(RfLinearisation) ordinary = rf_linearisation_without(point->linearisation, 0);
  ordinary->arguments[RF_GHF_ALPHA] = ordinary->arguments[RF_GHF_BETA] = 1;
  ordinary->orders = NULL;
  if (rf_stability_verdict(ordinary) == RF_STABLE)
    return coexistence ? _("Coexistence is stable, and would be even without memory.")
                       : _("The equilibrium is stable, and would be even without memory.");
  return coexistence ? _("Memory keeps coexistence stable: without it, it would not be.")
                     : _("Memory keeps the equilibrium stable: without it, it would not be.");
}

static const char *second_hurwitz(gboolean moves) {
  return _("The second. Both positive suffices for stability, but is not needed.");
}

static void add_sector(RfTable *table, const RfRestPoint *point) {
  const double *ghf = point->linearisation->arguments;
  double angle = INFINITY;
  for (guint i = 0; i < point->stability.roots->len; i++) {
    double complex eigenvalue = g_array_index(point->stability.roots, double complex, i);
    if (rf_fractional_jumps_away(ghf, eigenvalue)) {
      rf_table_explain(
          table, "(1 − <i>α</i>)<i>e</i>", (1 - ghf[RF_GHF_ALPHA]) * creal(eigenvalue),
          _("At least 1 for a real eigenvalue <i>e</i>, so unstable: runs jump away at once."));
      return;
    }
  }
  for (guint i = 0; i < point->stability.roots->len; i++)
    angle = fmin(angle, fabs(carg(rf_fractional_lambda(
                            ghf, g_array_index(point->stability.roots, double complex, i)))));
  if (isinf(angle) || point->stability.doubt == RF_DOUBT_JUMP)
    return;
  rf_table_explain(
      table, "|arg <i>λ</i>|", angle,
      _("The least angle of <i>λ</i> = <i>αe</i>/(1 − (1 − <i>α</i>)<i>e</i>) over the "
        "eigenvalues <i>e</i>."));
  rf_table_explain(table, "<i>βπ</i>/2", ghf[RF_GHF_BETA] * G_PI / 2,
                   ghf[RF_GHF_KAPPA] == 0
                       ? _("Stable exactly when that angle is larger than this.")
                       : _("Stable if that angle is larger; the weight also allows smaller ones."));
}

static RfSector sector(const double *ghf) {
  return (RfSector){ghf[RF_GHF_BETA], ghf[RF_GHF_KAPPA]};
}

static const char *outlier(const double *ghf, double complex eigenvalue) {
  return rf_fractional_jumps_away(ghf, eigenvalue)
             ? _("unstable all the same: <i>e</i> ≥ 1/(1 − <i>α</i>)")
             : NULL;
}

/* With delays, or a derivative for each variable, the roots are the true ones. */

static char *tell_any_edge(const RfEdgeWords *edge) {
  return edge->is_order ? tell_edge(edge) : rf_delays_tell_edge(edge);
}

static const char *tell_any_cause(const RfModel *model, const RfRestPoint *point,
                                  gboolean coexistence) {
  const char *cause = rf_delays_tell_cause(model, point, coexistence);
  if (rf_linearisation_longest_delay(point->linearisation) == 0 &&
      point->stability.verdict != RF_STABLE)
    return NULL;
  return cause || !point->linearisation->orders ? cause : tell_cause(model, point, coexistence);
}

static const char *ordinary_hurwitz(gboolean moves) {
  return _("The second. Without memory or lag, stable exactly when both are positive.");
}

static void add_count(RfTable *table, const RfRestPoint *point) {
  const RfNeutral *neutral = &point->stability.neutral;
  if (!point->linearisation->orders)
    return;
  int count = point->stability.unstable;
  rf_table_add(table, _("unstable roots"));
  if (count >= 0)
    rf_table_add_printf(table, "%d", count);
  else
    rf_table_add(table, neutral->endless ? "∞" : "–");
  rf_table_add(table, count < 0 && !neutral->endless ? _("They could not be counted.")
                      : neutral->endless             ? _("They gather along a vertical line.")
                                         : _("Each is a way for a disturbance to grow."));
  if (neutral->gain > 0) {
    rf_table_explain(
        table, _("return of a jump"), neutral->gain,
        _("The factor by which a jump comes back after the delay. Stability needs less than 1."));
    rf_table_explain(
        table, "lim Re <i>λ</i>", neutral->line,
        _("Infinitely many roots gather along this line: the equation is of neutral type."));
  }
  if (neutral->jumps > 0)
    rf_table_explain(table, "(1 − <i>α</i>)<i>e</i>", neutral->jump,
                     _("At least 1 for a real eigenvalue of the undelayed terms, so unstable: runs "
                       "jump away at once."));
  g_autofree char *remark = rf_tell_neutral(neutral);
  table->note = g_strjoin(" ", remark ? remark : rf_tell_left_out(point),
                          remark ? rf_tell_left_out(point) : NULL, NULL);
}

static double complex true_root(const double *ghf, double complex root) {
  return root;
}

static RfSector half_plane(const double *ghf) {
  return (RfSector){1, 0};
}

#define EQUATION_WORDS                                                                             \
  .latex = latex, .operator_symbol = "<i>D</i>", .field = N_("memory-free field"),                 \
  .jump = N_("At <i>t</i> = 0 the solution jumps to %s: with <i>α</i> &lt; 1, a share 1 − "     \
             "<i>α</i> of the growth acts at once.")

static const RfKindWords general = {
    EQUATION_WORDS,
    .tell_edge = tell_any_edge,
    .tell_cause = tell_any_cause,
    .leading_root = N_("leading root"),
    .critical_values = N_("Critical values of %s"),
    .second_hurwitz = ordinary_hurwitz,
    .add_conditions = add_count,
    .drawn_root = true_root,
    .sector = half_plane,
    .roots = N_("roots at %s"),
    .criterion = N_("Disturbances fade if no root lies right of the axis."),
    .excess_label = N_("leading Re <i>λ</i>"),
    .excess_symbol = "Re <i>λ</i>",
    .excess_column = "real",
};

const RfKindWords rf_memory_words = {
    EQUATION_WORDS,
    .tell_edge = tell_edge,
    .tell_cause = tell_cause,
    .leading_root = N_("leading eigenvalue"),
    .critical_values = N_("Critical orders of %s"),
    .second_hurwitz = second_hurwitz,
    .add_conditions = add_sector,
    .drawn_root = rf_fractional_lambda,
    .sector = sector,
    .outlier = outlier,
    .angles_matter = TRUE,
    .roots =
        N_("<i>λ</i> = <i>αe</i>/(1 − (1 − <i>α</i>)<i>e</i>) for the eigenvalues <i>e</i> at %s"),
    .criterion = N_("Disturbances fade if every point lies outside the unstable sector."),
    .excess_label = N_("angle into the unstable sector"),
    .excess_symbol = N_("angle"),
    .excess_column = "angle",
    .general = &general,
};
