#include "model/catalog.h"
#include "study/addition.h"
#include "study/edit.h"
#include "study/study-file.h"
#include "support.h"
#include "view/export/export.h"
#include "view/list.h"

/* Its names are those that the additions would take. */
#define TYPED                                                                                      \
  "x' = alpha x - beta x y\ny' = sigma_x x y - D_y y\nalpha = 1, beta = 2, sigma_x = 3, D_y = 4"

static RfStudy *typed_study(void) {
  g_autoptr(RfModel) model = rf_catalog_parse_file("typed.model", TYPED, NULL);
  return rf_study_new(&rf_views, model);
}

static double value_of(const RfStudy *study, const char *name) {
  int index = rf_model_find_parameter(study->model, name);
  g_assert_cmpint(index, >=, 0);
  return study->values[index];
}

static void check_round_trip(const RfStudy *plain, const RfAddition *addition) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RfStudy) study = rf_study_with(plain, addition, &error);
  g_assert_no_error(error);
  g_assert_true(rf_study_check(study, NULL));
  g_assert_cmpint(study->model->n_parameters, >, plain->model->n_parameters);
  g_autofree char *text = rf_study_to_text(study);
  g_autoptr(RfStudy) opened = rf_study_from_text(&rf_views, text, plain->model->path, NULL);
  g_assert_true(opened->model->addition == addition);
  g_assert_cmpstr(opened->model->path, ==, plain->model->path);
  g_autoptr(RfStudy) without = rf_study_with(opened, NULL, NULL);
  g_autofree char *before = rf_study_to_text(plain), *after = rf_study_to_text(without);
  g_assert_cmpstr(before, ==, after);
}

static void test_round_trips(void) {
  g_autoptr(RfStudy) built_in = rf_study_open(&rf_views, "refuge", NULL, NULL),
                     typed = typed_study();
  rf_study_set(built_in, "tau2", 1.5, NULL);
  rf_study_set(typed, "beta", 2.5, NULL);
  for (const RfAddition *addition = rf_additions; addition->id; addition++) {
    check_round_trip(built_in, addition);
    check_round_trip(typed, addition);
  }
}

static void test_names_and_pins(void) {
  g_autoptr(RfStudy) plain = typed_study();
  rf_study_pin(plain);
  g_autoptr(RfStudy) study = rf_study_with(plain, rf_addition_find("memory", NULL), NULL);
  g_assert_cmpfloat(value_of(study, "beta"), ==, 2);
  g_assert_cmpfloat(value_of(study, "beta_m"), ==, 0.9);
  g_assert_cmpint(study->n_pins, ==, 1);
  g_assert_cmpfloat(study->pins[0].values[rf_model_find_parameter(study->model, "beta_m")], ==, 1);
  g_autofree char *command = rf_export_command(study);
  assert_contains(command, "--with memory");
}

static void test_editing(void) {
  g_autoptr(RfStudy) plain = typed_study(),
                     study = rf_study_with(plain, rf_addition_find("memory", NULL), NULL);
  g_autofree char *text = rf_edit_text(study->model);
  assert_contains(text, TYPED);
  g_autoptr(RfEdit) kept = rf_edit_new(&rf_views, study->model, "z' = -z");
  g_assert_true(kept->model->addition == study->model->addition);
  g_autoptr(RfEdit) own = rf_edit_new(
      &rf_views, study->model, "refugia model 1\nstate z = 1\nz' = -z\nderivative ghf(1, 0.5, 0)");
  g_assert_null(own->model->addition);
  g_autoptr(GError) error = NULL;
  g_assert_null(rf_model_with(own->model, study->model->addition, &error));
  assert_contains(error->message, "already given");
}

/* A block that differs from today's is the user's text, and keeps its meaning. */
static void test_changed_block(void) {
  g_autoptr(RfStudy) plain = typed_study(),
                     study = rf_study_with(plain, rf_addition_find("memory", NULL), NULL);
  g_autofree char *text = rf_study_to_text(study);
  g_autoptr(GString) changed = g_string_new(text);
  g_assert_cmpuint(g_string_replace(changed, "beta_m, kappa)", "beta_m, 2 kappa)", 0), ==, 1);
  g_autoptr(RfStudy) opened = rf_study_from_text(&rf_views, changed->str, NULL, NULL);
  g_assert_null(opened->model->addition);
  assert_contains(opened->model->text, "2 kappa)");
}

/* The scenarios' captions say so. */
static void test_memory_calms(void) {
  const char *ids[] = {"refuge", "gestation", "allee"};
  for (gsize i = 0; i < G_N_ELEMENTS(ids); i++) {
    g_autoptr(RfStudy) plain = rf_study_open(&rf_views, ids[i], NULL, NULL);
    g_autoptr(GArray) choices = rf_scenario_choices(plain->model);
    g_assert_cmpuint(choices->len, ==, plain->model->scenarios->len + 2);
    g_autoptr(RfStudy) study =
        rf_study_of_choice(plain, &g_array_index(choices, RfScenarioChoice, choices->len - 2));
    for (int ordinary = FALSE; ordinary <= TRUE; ordinary++) {
      if (ordinary)
        rf_study_set(study, "beta", 1, NULL);
      g_autoptr(RfDynamics) dynamics = rf_dynamics_new(study, NULL);
      RfFate fate = rf_dynamics_fate(dynamics, 0, NULL);
      g_assert_cmpint(fate.kind, ==, ordinary ? RF_FATE_CYCLE : RF_FATE_REST);
      g_assert_cmpuint(fate.extinct, ==, 0);
    }
    g_autoptr(RfStudy) paper =
        rf_study_of_choice(study, &g_array_index(choices, RfScenarioChoice, 0));
    g_assert_null(paper->model->addition);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/addition/round-trips", test_round_trips);
  g_test_add_func("/addition/names-and-pins", test_names_and_pins);
  g_test_add_func("/addition/editing", test_editing);
  g_test_add_func("/addition/changed-block", test_changed_block);
  g_test_add_func("/addition/memory-calms", test_memory_calms);
  return g_test_run();
}
