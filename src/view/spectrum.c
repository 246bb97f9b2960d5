/* The roots of one equilibrium in the complex plane. */
#include "view/kinds/words.h"
#include "view/parts/csv.h"
#include "view/parts/roots.h"
#include "view/spectrum-circle.h"
#include "view/words/notes.h"
#include "view/words/terms.h"

#include <glib/gi18n.h>

enum { EDGE_POINTS = 120 };

static double complex drawn_root(const RfModel *model, const RfRestPoint *point, guint index) {
  return rf_words_of(model)->drawn_root(
      point->linearisation->arguments,
      g_array_index(point->stability.roots, double complex, index));
}

/* Roots far to the left would squeeze the ones that matter against the axis. */
static void frame_roots(RfViewBuilder *self, const RfRestPoint *point) {
  gboolean angles_matter = rf_words_of(self->model)->angles_matter;
  RfScale x = {0, 0}, y = {0, 0};
  double scale = rf_linearisation_scale(point->linearisation);
  gboolean empty = point->stability.roots->len == 0;
  double leading = MAX(empty ? 0 : cabs(drawn_root(self->model, point, 0)), 0.05 * scale);
  if (empty)
    rf_extent_add(&x, -scale);
  /* Roots that gather along a line are told by how high they go. */
  if (point->stability.neutral.endless) {
    rf_extent_add(&x, point->stability.neutral.line);
    leading = INFINITY;
  }
  for (guint i = 0; i < point->stability.roots->len; i++) {
    double complex root = drawn_root(self->model, point, i);
    if (cabs(root) <= 16 * leading || creal(root) > 0 || angles_matter) {
      rf_extent_add(&x, creal(root));
      rf_extent_add(&y, fabs(cimag(root)));
    }
  }
  double size = MAX(x.high - x.low, (angles_matter                      ? 1
                                     : point->stability.neutral.endless ? 0
                                                                        : 0.25) *
                                        y.high);
  double height = 1.25 * (y.high > 0 ? y.high : size / 2);
  rf_view_set_scale(
      self, 0,
      rf_extent_round((RfScale){MIN(1.1 * x.low, -0.6 * size), MAX(1.1 * x.high, 0.4 * size)},
                      FALSE),
      TRUE);
  rf_view_set_scale(self, 1, rf_extent_round((RfScale){-height, height}, FALSE), TRUE);
}

/* The edge of stability is λ = (κ + iω)^β: the imaginary axis, or a sector's two sides. */
static void add_regions(RfViewBuilder *self, const RfLinearisation *linearisation) {
  RfLimits limits = self->figure->limits;
  RfSector sector = rf_words_of(self->model)->sector(linearisation->arguments);
  double beta = sector.beta, tip = pow(sector.kappa, beta);
  double far = 4 * (tip + fabs(limits.x.low) + fabs(limits.x.high) + fabs(limits.y.low) +
                    fabs(limits.y.high));
  RfLayer *stable = rf_roots_add_region(self, TRUE);
  RfLayer *unstable = rf_roots_add_region(self, FALSE);
  RfLayer *edge = rf_figure_add(self->figure, (RfLayer){.ink = RF_INK_MUTED, .weight = 0.6}, NULL);
  for (int i = -EDGE_POINTS; i <= EDGE_POINTS; i++) {
    double radius = tip + (far - tip) * pow((double)i / EDGE_POINTS, 4);
    double angle = copysign(beta * acos(tip > 0 ? pow(tip / radius, 1 / beta) : 0), i);
    rf_layer_add(edge, radius * cos(angle), radius * sin(angle));
  }
  g_array_append_vals(unstable->points, edge->points->data, edge->points->len);
  g_array_append_vals(stable->points, edge->points->data, edge->points->len);
  g_array_append_vals(unstable->points, ((RfPoint[]){{far, far}, {far, -far}}), 2);
  g_array_append_vals(stable->points,
                      ((RfPoint[]){{far, far}, {-far, far}, {-far, -far}, {far, -far}}), 4);
}

static void add_memory(RfViewBuilder *self, const RfRestPoint *point) {
  const RfNeutral *neutral = &point->stability.neutral;
  RfScale x = self->figure->limits.x;
  double branch = rf_linearisation_branch_point(point->linearisation);
  if (branch > x.low) {
    RfLayer *cut = rf_figure_add(self->figure, (RfLayer){.ink = RF_INK_PURPLE, .weight = 1.4},
                                 point->stability.roots->len == 0
                                     ? _("slow fading (branch cut); there are no roots")
                                     : _("slow fading (branch cut)"));
    rf_layer_add(cut, x.low, 0);
    rf_layer_add(cut, branch, 0);
  }
  if (neutral->gain > 0 && neutral->line > x.low && neutral->line < x.high)
    rf_view_add_upright(self, (RfLayer){.ink = RF_INK_RED, .dash = RF_DOTTED},
                        _("infinitely many gather here"), neutral->line);
  if (neutral->jumps > 0)
    self->figure->title = g_strdup(_("Unstable all the same: starts jump away"));
}

static void build(RfViewBuilder *self) {
  self->figure->x_label = g_strdup("Re <i>λ</i>");
  self->figure->y_label = g_strdup("Im <i>λ</i>");
  const RfRestPoint *point = rf_roots_focus(self);
  if (!point)
    return;
  const RfAnalysis *analysis = self->scene->dynamics->analysis;
  const RfLinearisation *linearisation = point->linearisation;
  const RfKindWords *words = rf_words_of(self->model);
  if (linearisation->criterion->roots_are_multipliers) {
    rf_spectrum_add_circle(self, point);
  } else {
    frame_roots(self, point);
    add_regions(self, linearisation);
  }
  if (linearisation->orders)
    add_memory(self, point);
  RfMarkup name = rf_equilibrium_name(analysis, (int)(point - analysis->points));
  g_autofree char *label = g_strdup_printf(_(words->roots), name.text);
  RfLayer *layers[] = {rf_figure_add(self->figure,
                                     (RfLayer){RF_LAYER_MARKS, .ink = RF_INK_TEXT, .weight = 0.85},
                                     label),
                       rf_figure_add(self->figure,
                                     (RfLayer){RF_LAYER_MARKS, .ink = RF_INK_TEXT,
                                               .mark = RF_MARK_RING, .weight = 0.85},
                                     label)};
  for (guint i = 0; i < point->stability.roots->len; i++) {
    double complex root = g_array_index(point->stability.roots, double complex, i),
                   drawn = drawn_root(self->model, point, i);
    const char *outlier = words->outlier ? words->outlier(linearisation->arguments, root) : NULL;
    if (outlier) {
      RfLayer look = {RF_LAYER_MARKS, .ink = RF_INK_RED, .mark = RF_MARK_RING, .weight = 0.85};
      rf_layer_add(rf_figure_add(self->figure, look, outlier), creal(drawn), 0);
      continue;
    }
    RfLayer *layer = layers[rf_root_excess(linearisation, root) >= 0];
    rf_layer_add(layer, creal(drawn), cimag(drawn));
    if (cimag(root) != 0)
      rf_layer_add(layer, creal(drawn), -cimag(drawn));
  }
  if (linearisation->criterion->roots_are_multipliers && layers[0]->points->len > 0) {
    g_free(layers[1]->label);
    layers[1]->label = g_strdup(_("outside the circle"));
  }
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  const RfRestPoint *point = rf_dynamics_focus(scene->dynamics, scene->study->equilibrium);
  g_string_append(csv, "real,imaginary\n");
  for (guint i = 0; point && i < point->stability.roots->len; i++) {
    double complex root = drawn_root(scene->study->model, point, i);
    rf_csv_number(csv, creal(root));
    rf_csv_number(csv, cimag(root));
    g_string_append_c(csv, '\n');
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  rf_readout_add(markup, "Re <i>λ</i>", at.x);
  rf_readout_add(markup, "Im <i>λ</i>", at.y);
}

static const char *brief(const RfModel *model) {
  return _(rf_words_of(model)->criterion);
}

static const char term_cut[] =
    N_("Memory adds the branch cut, which stands for disturbances that fade slowly, as a power of "
       "time. "
       "Roots can slip through it off the principal sheet, and then no longer count.");

static gboolean shows_term(const RfScene *scene, const char *term) {
  return rf_roots_are_shown(scene, term) &&
         (term != term_cut || rf_criterion_of(scene->study->model)->keeps_orders);
}

static const char *const terms[] = {
    N_("Each characteristic root is one way for a small disturbance to grow or fade: its real part "
       "is the rate, and its imaginary part the angular frequency."),
    rf_term_leading_root,
    term_cut,
    NULL,
};

static const RfDisplay display = {
    .page = N_("Stability"),
    .leads = RF_LEADS_REPORT,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .log = RF_LOG_NEVER,
    .brief = brief,
    .terms = terms,
    .shows_term = shows_term,
};

const RfView rf_spectrum_view = {
    .id = "spectrum",
    .name = N_("Characteristic roots"),
    .applies = rf_has_equilibria,
    .roles = RF_ROLE_BIT(REGIONS),
    .display = &display,
};
