#include "base/text-file.h"
#include "model/kinds/kind.h"
#include "study/axes.h"
#include "study/study-file.h"
#include "support.h"
#include "view/list.h"

static const char *format_1_path(void) {
  return g_test_get_filename(G_TEST_DIST, "data", "format-1.refugia", NULL);
}

static RfStudy *open_kept(const char *kind) {
  g_autoptr(GError) error = NULL;
  g_autofree char *name = g_strdup_printf("format-2-%s.refugia", kind);
  RfStudy *study =
      rf_study_open(&rf_views, g_test_get_filename(G_TEST_DIST, "data", name, NULL), NULL, &error);
  g_assert_no_error(error);
  return study;
}

static void test_kept_kinds(void) {
  g_autoptr(RfStudy) memory = open_kept("memory"), noise = open_kept("noise"),
                     space = open_kept("space"), jumps = open_kept("jumps"), map = open_kept("map");
  int beta = rf_model_find_parameter(memory->model, "beta"),
      sigma = rf_model_find_parameter(noise->model, "sigma_x");
  g_assert_true(memory->values[beta] == 0.9 && memory->pins[0].values[beta] == 1);
  g_assert_cmpstr(memory->scenario->id, ==, "memory");
  g_assert_true(noise->model->noise && noise->values[sigma] == 0.07 && noise->seed == 5);
  g_assert_cmpstr(noise->panels[0].view->id, ==, "ensemble");
  g_assert_true(space->model->diffusion && space->domain.size[1] == 200 &&
                space->domain.cells[1] == 200);
  g_assert_nonnull(jumps->model->jumps);
  g_assert_true(map->model->kind->iterates);
}

static void test_format_1(void) {
  g_autoptr(GError) error = NULL;
  gboolean is_study_file = FALSE;
  g_autoptr(RfStudy) study = rf_study_open(&rf_views, format_1_path(), &is_study_file, &error);
  g_assert_no_error(error);
  g_assert_true(is_study_file);
  g_assert_cmpstr(study->model->title, ==, "Every statement");
  g_assert_cmpstr(study->scenario->id, ==, "first");
  g_assert_true(rf_same_numbers(study->values, (double[]){1, 3, 0.25, 1, 0.3, 1}, 6));
  g_assert_true(study->n_starts == 2 && study->starts[1][1] == 1 && study->duration == 80 &&
                study->tolerance == 1e-9);
  g_assert_true(study->n_pins == 1 && study->pins[0].values[4] == 0.4 && study->equilibrium == 2);
  const RfViewSettings *phase = rf_study_view(study, view_named("phase"));
  g_assert_cmpstr(phase->title, ==, "A $\\tau$ <b> & \"q\"");
  g_assert_true(phase->axes[0].high == 2.5 && isnan(phase->axes[1].high) &&
                !rf_view_shows(phase, RF_ROLE_FIELD));
  g_assert_cmpstr(rf_axis_quantity(study, view_named("chart"), 0)->name, ==, "b");
  g_assert_true(rf_study_edit_view(study, view_named("chart"))->axes[1].log);
  const RfExportSettings *export = &study->export;
  g_assert_true(study->n_panels == 2 && study->panels[1].view == view_named("chart") &&
                export->format == RF_FORMAT_TIFF);
  g_assert_true(export->width == 190.5 && export->dpi == 600 && export->greyscale);
}

static void test_round_trip(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(12);
  g_auto(Setup) setup = setup_new("fractional", "");
  for (int trial = 0; trial < 50; trial++) {
    g_autoptr(RfStudy) study = rf_study_new(&rf_views, setup.model);
    setup_randomise(&setup, random, FALSE);
    for (int i = 0; i < setup.model->n_parameters; i++)
      study->values[i] = setup.values[i];
    rf_study_pin(study);
    rf_study_add_start(
        study,
        (double[]){pow(10, g_rand_int_range(random, -300, 300)), g_rand_double(random) * 1e16},
        NULL);
    g_autofree char *text = rf_study_to_text(study);
    g_autoptr(RfStudy) back = rf_study_from_text(&rf_views, text, NULL, NULL);
    g_assert_null(back->model->path);
    g_autofree char *again = rf_study_to_text(back);
    g_assert_cmpstr(again, ==, text);
    g_assert_true(rf_same_numbers(back->values, study->values, setup.model->n_parameters));
    g_assert_true(rf_same_numbers(back->starts[1], study->starts[1], 2));
  }
}

static void test_bad_edits(void) {
  const char *cases[][3] = {
      {"\"refugia-study\": 1", "\"refugia-study\": 3", "newer Refugia"},
      {"\"refugia-study\": 1,", "", "not a study"},
      {"\"duration\": 80", "\"duraton\": 80", "Did you mean “duration”?"},
      {"\"duration\": 80", "\"duration\": \"80\"", "duration: Expected: a number"},
      {"\"duration\": 80,", "\"duration\": 80;", "not valid JSON"},
      {"\"refugia-study\": 1,", "\"refugia-study\": 1}\n{", "Line 3 has text outside"},
      {"{", "4{", "Line 1 has text outside"},
      {"\"duration\": 80", "\"duration\": 0200", "“0200” is not a number"},
      {"\"duration\": 80", "\"duration\": 0x50", "“0x50” is not a number"},
      {"\"duration\": 80", "\"duration\": 80.", "“80.” is not a number"},
      {"\"duration\": 80", "\"duration\": .5", "“.5” is not a number"},
      {"\"duration\": 80", "\"duration\": +80", "“+80” is not a number"},
      {"\"duration\": 80", "\"duration\": 8e", "“8e” is not a number"},
      {"\"duration\": 80", "\"duration\": NaN", "Unexpected “NaN"},
      {"\"duration\": 80", "\"duration\": 80,5", "Unexpected “5"},
      {"\"duration\": 80", "\"duration\": 18446744073709551696", "too many digits"},
      {"\"r\": 1", "\"r\": 1e999", "too large or too small"},
      {"\"tau\": 0.25", "\"tau\": 1e-999", "too large or too small"},
      {"\"duration\": 80", "\"duration\": 80, \"dur\\u0061tion\": 9", "“duration” is given twice"},
      {"\"refugia-study\": 1,", "\"refugia-study\": 1,\n'a': 1,", "line 3: A text must stand in"},
      {"\"refugia-study\": 1,", "\"refugia-study\": 1, // a", "line 2: Comments are not"},
      {"\"r\": 1", "\"r\\u0000x\": 1", "“\\u0000” is no valid escape"},
      {"\"r\": 1", "\"\\ud83d\": 1", "no valid escape"},
      {"\"r\": 1", "\"\\162\": 1", "no valid escape"},
      {"\"r\": 1", "\"r\t\": 1", "control character"},
      {"\"chart\"]", "\"chart\",]", "Expected: a value"},
      {"\"r\": 1", "\"r\": -1", "r > 0"},
      {"\"tau\": 0.25", "\"tua\": 0.25", "Did you mean “tau”?"},
      {"\"dpi\": 600", "\"dpi\": 1e9", "export: dpi"},
      {"\"active-start\": 0", "\"active-start\": 7", "no start 7"},
      {"\"xmax\": 2.5", "\"xmax\": -1", "smaller to a clearly larger"},
      {"\"x\": \"b\"", "\"x\": \"tau\"", "different quantities"},
      {"b eaten(x, y)", "b eatn(x, y)", "model: 11:8:"},
  };
  g_autofree char *whole = rf_text_read_file(format_1_path(), NULL);
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GString) text = g_string_new(whole);
    g_autoptr(GError) error = NULL;
    g_assert_cmpuint(g_string_replace(text, cases[i][0], cases[i][1], 1), ==, 1);
    g_assert_null(rf_study_from_text(&rf_views, text->str, NULL, &error));
    assert_contains(error->message, cases[i][2]);
  }
}

static void test_damage(void) {
  g_autofree char *whole = rf_text_read_file(format_1_path(), NULL);
  int length = (int)strlen(g_strchomp(whole));
  for (int cut = 1; cut < length; cut += 7) {
    g_autofree char *text = g_strndup(whole, cut);
    g_autoptr(GError) error = NULL;
    g_assert_null(rf_study_from_text(&rf_views, text, NULL, &error));
    assert_contains(error->message, "ends too early");
  }
  g_autoptr(GRand) random = g_rand_new_with_seed(13);
  const char alphabet[] = "{}[],:\"\\-0159e. nu";
  for (int trial = 0; trial < 2000; trial++) {
    g_autofree char *text = g_strdup(whole);
    text[g_rand_int_range(random, 0, length)] =
        alphabet[g_rand_int_range(random, 0, sizeof alphabet - 1)];
    g_autoptr(GError) error = NULL;
    g_autoptr(RfStudy) study = rf_study_from_text(&rf_views, text, NULL, &error);
    g_assert_true(study ? rf_study_check(study, NULL) : error->code == RF_ERROR_INPUT);
  }
  g_autofree char *nested = g_strnfill(500000, '[');
  const char *openings[] = {"", "{\"a\": ", "{\"a\": /* \" */ ", "{'\"': "};
  for (gsize i = 0; i < G_N_ELEMENTS(openings); i++) {
    g_autofree char *text = g_strconcat(openings[i], nested, NULL);
    g_assert_null(rf_study_from_text(&rf_views, text, NULL, NULL));
  }
}

static void test_every_form_of_json(void) {
  g_autofree char *whole = rf_text_read_file(format_1_path(), NULL);
  g_autoptr(GString) text = g_string_new(whole);
  g_string_replace(text, "\"duration\": 80", "\"duration\"\t:\r\n0.125E+3", 1);
  g_string_replace(text, "\"tau\": 0.25", "\"tau\": 5e-324", 1);
  g_string_replace(text, "<b>", "\\u03c4\\ud83d\\uDC07\\/", 1);
  g_autoptr(GError) error = NULL;
  g_autoptr(RfStudy) study = rf_study_from_text(&rf_views, text->str, NULL, &error);
  g_assert_no_error(error);
  g_assert_true(study->duration == 125 && study->values[2] == 5e-324);
  g_assert_cmpstr(rf_study_edit_view(study, view_named("phase"))->title, ==,
                  "A $\\tau$ τ\U0001f407/ & \"q\"");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/study-file/kept-kinds", test_kept_kinds);
  g_test_add_func("/study-file/format-1", test_format_1);
  g_test_add_func("/study-file/round-trip", test_round_trip);
  g_test_add_func("/study-file/bad-edits", test_bad_edits);
  g_test_add_func("/study-file/damage", test_damage);
  g_test_add_func("/study-file/every-form-of-json", test_every_form_of_json);
  return g_test_run();
}
