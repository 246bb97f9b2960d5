#include "model/catalog.h"
#include "study/axes.h"
#include "study/study-file.h"
#include "support.h"
#include "view/export/export.h"
#include "view/list.h"
#include "view/words/report.h"
#include "view/words/summary.h"

/* For each start: R coexists at rest, C cycles, X loses the prey, Y the predator, 0 both, c is
 * a cycle without the predator, x one without the prey, and I is irregular. For each printed value:
 * whether it agrees. */
static const char *const expected[][4] = {
    {"refuge", "fig1", "R", "==="},
    {"refuge", "fig2", "R", "=≠"},
    {"refuge", "fig3", "C", "=≠"},
    {"refuge", "fig4", "C", "≠"},
    {"refuge", "fig5", "R", ""},
    {"refuge", "fig6", "C", ""},
    {"refuge", "crowding", "c", ""},
    {"gestation", "fig1", "RRR", "≠="},
    {"gestation", "fig2", "R", "≠≠"},
    {"gestation", "fig3", "R", "≠=≠≠≠"},
    {"gestation", "fig4", "C", "≠=≠"},
    {"allee", "bistable", "RR00", ""},
    {"allee", "cycles", "C", ""},
    {"allee", "collapse", "0", ""},
    {"allee", "starved", "Y0", ""},
    {"fear", "fig1a", "RRRR", "≠="},
    {"fear", "fig1c", "XXXR", "="},
    {"fear", "fig2a", "XXX", "="},
    {"fear", "fig2c", "CX", "="},
    {"fear", "fig3a", "C", "≠"},
    {"fear", "fig3c", "C", "="},
    {"fear", "fig3e", "C", "="},
    {"fear", "fig3g", "X", "="},
    {"fear", "fig4a", "XR", "="},
    {"fear", "fig4b", "RX", "="},
    {"fear", "fig4c", "C", "="},
    {"fear", "fig4d", "X", "="},
    {"fear", "fig5a", "C", "="},
    {"fear", "fig5c", "X", "="},
    {"fear", "fig6a", "R", "="},
    {"fear", "fig6c", "C", "="},
    {"fear", "fig6e", "X", "="},
    {"fear", "fig7a", "X", "="},
    {"fear", "fig7c", "C", "="},
    {"fear", "window", "R", "≠"},
    {"fractional", "ordinary", "C", ""},
    {"fractional", "caputo", "R", ""},
    {"fractional", "kernels", "R", ""},
    {"fractional", "weight", "R", ""},
    {"refuge", "hopf", "C", ""},
    {"gestation", "hopf", "C", ""},
    {"fear", "fig1", "RX", ""},
    {"fear", "fig2", "C", ""},
    {"fear", "fig3", "C", ""},
    {"fear", "fig4", "C", ""},
    {"fear", "fig5", "C", ""},
    {"fear", "fig6", "C", ""},
    {"fear", "fig7", "C", ""},
    {"bazykin", "map", "R", ""},
    {"bazykin", "tipping", "R", ""},
    {"bazykin", "escape", "RR", ""},
    {"bazykin", "cycles", "C", ""},
    {"defence", "map", "C", ""},
    {"defence", "abrupt", "C", ""},
    {"defence", "both", "RC", ""},
    {"defence", "enriched", "Y", ""},
    {"seasons", "annual", "C", ""},
    {"seasons", "biennial", "C", ""},
    {"seasons", "unlocked", "I", ""},
    {"seasons", "chaos", "I", ""},
    {"seasons", "doubling", "C", ""},
    {"seasons", "rivals", "CC", ""},
    {"seasons", "map", "C", ""},
    {"interference", "spots", "R", ""},
    {"interference", "stripes", "R", ""},
    {"interference", "holes", "R", ""},
    {"interference", "invasion", "C", ""},
    {"interference", "rings", "C", ""},
    {"hastings", "chaos", "I", ""},
    {"hastings", "section", "I", ""},
    {"hastings", "peaks", "I", ""},
    {"pest", "eradication", "x", ""},
    {"pest", "persistence", "C", ""},
    {"pest", "chaos", "I", ""},
    {"pest", "route", "C", ""},
    {"ricker", "overshoot", "R", ""},
    {"ricker", "alternation", "C", ""},
    {"ricker", "chaos", "II", ""},
    {"ricker", "cascade", "C", ""},
    {"nicholson-bailey", "swings", "?", ""},
    {"nicholson-bailey", "crowding", "R", ""},
    {"nicholson-bailey", "circle", "I", ""},
    {"nicholson-bailey", "refuge", "R", ""},
};

static RfStudy *open_scenario(const char *model, const char *id) {
  RfStudy *study = rf_study_open(&rf_views, model, NULL, NULL);
  const RfScenario *scenario = rf_model_find_scenario(study->model, id, NULL);
  g_assert_nonnull(scenario);
  rf_study_load_scenario(study, scenario);
  g_assert_true(rf_study_check(study, NULL));
  return study;
}

static void test_outcomes(void) {
  guint total = 0;
  g_auto(GStrv) ids = rf_catalog_ids();
  for (char **id = ids; *id; id++) {
    g_autoptr(RfModel) model = rf_catalog_load(*id, NULL);
    total += model->scenarios->len;
  }
  g_assert_cmpuint(total, ==, G_N_ELEMENTS(expected));

  for (gsize i = 0; i < G_N_ELEMENTS(expected); i++) {
    g_autoptr(RfStudy) study = open_scenario(expected[i][0], expected[i][1]);
    g_autoptr(RfDynamics) dynamics = rf_dynamics_new(study, NULL);
    g_autoptr(GString) outcomes = g_string_new(NULL);
    g_autoptr(GString) agreements = g_string_new(NULL);
    g_autoptr(GPtrArray) tables = rf_tables_new();
    g_assert_true(rf_dynamics_check(dynamics, NULL));
    for (int k = 0; k < study->n_starts; k++) {
      RfFate fate = rf_dynamics_fate(dynamics, k, NULL);
      const char *letters = fate.kind == RF_FATE_REST        ? "RXY0"
                            : fate.kind == RF_FATE_CYCLE     ? "Cxc?"
                            : fate.kind == RF_FATE_IRREGULAR ? "I???"
                                                             : "????";
      g_string_append_c(outcomes, letters[fate.extinct]);
    }
    rf_report_printed(tables, study, dynamics->analysis, NULL);
    const RfTable *table = tables->len > 0 ? tables->pdata[0] : NULL;
    for (int row = 2; table && row <= rf_table_rows(table); row++)
      g_string_append(agreements, table->cells->pdata[row * table->columns - 1]);
    if (!g_str_equal(outcomes->str, expected[i][2]) ||
        !g_str_equal(agreements->str, expected[i][3]))
      g_test_fail_printf("%s %s: %s %s", expected[i][0], expected[i][1], outcomes->str,
                         agreements->str);
  }
}

static void test_summaries(void) {
  const char *cases[][3] = {
      {"refuge", "fig3",
       "cycle with period 49.2, with x between 2.43e-6 and 0.963. Coexistence is unstable "
       "because τ2\u00a0=\u00a04.3 exceeds the critical delay 0.266."},
      {"refuge", "crowding", "The predator population dies out. What remains cycles"},
      {"gestation", "fig1", "stable for every delay"},
      {"gestation", "fig2", "fade slowly, by half every 277 time units"},
      {"allee", "collapse", "All populations die out."},
      {"allee", "starved", "R0 = 0.806 is below 1"},
      {"fear", "fig1c", "not reached from this start"},
      {"fear", "window", "in the window from 5.05 to 5.51"},
      {"hastings", "chaos", "is chaotic: errors grow tenfold in"},
      {"hastings", "chaos", "tested to t = "},
      {"pest", "persistence", "every 3 time units"},
      {"nicholson-bailey", "swings", "H has ever larger outbreaks"},
      {"fractional", "caputo", "below the critical value 0.992"},
      {"fractional", "kernels", "Memory keeps coexistence stable: without it"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RfStudy) study = open_scenario(cases[i][0], cases[i][1]);
    g_autoptr(RfDynamics) dynamics = rf_dynamics_new(study, NULL);
    RfFate fate = rf_dynamics_fate(dynamics, 0, NULL);
    g_autofree char *markup = rf_summary_new(dynamics, &fate, NULL),
                    *text = rf_markup_strip(markup);
    assert_contains(text, cases[i][2]);
  }
}

static gboolean overlap(RfRect a, RfRect b) {
  return a.x < b.x + b.width && b.x < a.x + a.width && a.y < b.y + b.height && b.y < a.y + a.height;
}

static void check_texts(const RfStudy *study, RfExportResults *results, const char *what) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RfSheet) sheet = rf_export_sheet(study, results, &(RfRun){0}, &error);
  g_assert_no_error(error);
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_ARGB32, 1, 1);
  cairo_t *cr = cairo_create(surface);
  g_autoptr(RfCanvas) canvas = rf_canvas_new(cr, &sheet->style);
  canvas->defer_text = TRUE;
  g_assert_true(rf_sheet_draw(sheet, canvas, NULL));
  const RfDrawnText *texts = &g_array_index(canvas->texts, RfDrawnText, 0);
  g_assert_cmpuint(canvas->texts->len, >=, 6 * sheet->figures->len);
  for (guint i = 0; i < canvas->texts->len; i++) {
    RfRect ink = texts[i].ink;
    const char *text = pango_layout_get_text(texts[i].layout);
    if (ink.x < 0 || ink.y < 0 || ink.x + ink.width > sheet->width ||
        ink.y + ink.height > sheet->height || pango_layout_is_ellipsized(texts[i].layout) ||
        pango_layout_get_unknown_glyphs_count(texts[i].layout) > 0)
      g_test_fail_printf("%s: “%s” is cut off", what, text);
    for (guint k = 0; k < i; k++)
      if (overlap(ink, texts[k].ink))
        g_test_fail_printf("%s: “%s” overlaps “%s”", what, text,
                           pango_layout_get_text(texts[k].layout));
  }
  cairo_destroy(cr);
  cairo_surface_destroy(surface);
}

/* Each scenario's own view alone and beside the other quick ones, in every journal's size. */
static void test_layouts(void) {
  for (gsize i = 0; i < G_N_ELEMENTS(expected); i++) {
    g_autoptr(RfStudy) study = open_scenario(expected[i][0], expected[i][1]);
    g_auto(RfExportResults) results = {0};
    RfExportSettings *export = &study->export;
    gboolean first = i == 0 || !g_str_equal(expected[i][0], expected[i - 1][0]);
    for (int k = 0; k < rf_views.count; k++)
      if (rf_views.all[k]->check_counts)
        study->views[k].axes[0].count = study->views[k].axes[1].count = 9;
    rf_study_edit_view(study, view_named("sweep"))->axes[0].count = 12;
    rf_domain_set_cells(&study->domain, (double[]){16}, 1, NULL);
    for (int round = 0; round < (rf_study_has_own_panels(study) ? 1 : 2); round++) {
      if (round > 0)
        rf_study_reset_panels(study, study->front);
      for (int k = 0; round > 0 && k < rf_views.count && study->n_panels < RF_MAX_PANELS; k++) {
        const RfView *view = rf_views.all[k];
        if (view != study->front && (first || g_strv_contains(quick_views, view->id)) &&
            rf_view_applies(study->model, view, NULL))
          study->panels[study->n_panels++] = (RfPanel){view};
      }
      for (const RfPreset *preset = rf_presets; preset->id; preset++) {
        g_autofree char *what =
            g_strdup_printf("%s %s %s", expected[i][0], expected[i][1], preset->id);
        rf_preset_apply(preset, export);
        check_texts(study, &results, what);
      }
    }
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/scenarios/outcomes", test_outcomes);
  g_test_add_func("/scenarios/summaries", test_summaries);
  g_test_add_func("/scenarios/layouts", test_layouts);
  return g_test_run();
}
