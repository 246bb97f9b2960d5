/* What the window adds to the figures: the sliders' marks against closed forms, the point of Play,
 * and the choice of explanations. */
#include "support.h"
#include "view/explain.h"
#include "view/list.h"
#include "view/results/marks.h"

static RfStudy *study_of(const char *source) {
  g_autofree char *path = g_test_build_filename(G_TEST_DIST, source, NULL);
  g_autofree char *text = NULL;
  if (!g_str_has_suffix(source, ".model")) {
    g_auto(Setup) setup = setup_new(source, "");
    return rf_study_new(&rf_views, setup.model);
  }
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_autoptr(RfModel) model = rf_model_parse("test", text, NULL);
  return rf_study_new(&rf_views, model);
}

static RfMarks *marks_along(const RfStudy *study, const char *name) {
  return rf_marks_new(study, rf_model_find_parameter(study->model, name), NULL);
}

/* The changes of stability are just these, and the last is of this kind. */
static void check(const char *source, const char *name, const char *kind, int count,
                  const double *expected) {
  g_autoptr(RfStudy) study = study_of(source);
  g_autoptr(RfMarks) found = marks_along(study, name);
  int seen = 0;
  g_test_message("%s along %s", source, name);
  for (guint i = 0; i < found->marks->len; i++) {
    const RfSliderMark *mark = &g_array_index(found->marks, RfSliderMark, i);
    if (!mark->changes_stability)
      continue;
    g_assert_cmpint(seen, <, count);
    assert_near(mark->value, expected[seen], 1e-7, 1e-9);
    seen++;
    g_assert_cmpfloat(mark->value, <, found->range.high);
    if (seen == count)
      assert_contains(mark->what, kind);
  }
  g_assert_cmpint(seen, ==, count);
}

/* Prey rests at c/(a (b - c h)). Predators invade where K passes that, and cycles begin at
 * K = 2 x + 1/(a h). */
static void test_built_in(void) {
  check("rosenzweig", "K", "Supercritical Hopf", 2, (double[]){1, 3});
  check("rosenzweig", "a", "Hopf", 2, (double[]){0.4, 1.2});
  check("rosenzweig", "c", "R₀ = 1", 2, (double[]){3.0 / 7, 5.0 / 7});
  check("rosenzweig", "r", "", 0, (double[]){NAN});
}

static void test_zoo(void) {
  double b = 2.6667, slope = 0.2 * (log(20) - 1);
  check("zoo/models/lorenz.model", "r", "Subcritical Hopf", 2,
        (double[]){1, 10 * (13 + b) / (9 - b)});
  check("zoo/models/hutchinson.model", "tau", "Hopf", 1, (double[]){G_PI / 2});
  check("zoo/models/hutchinson.model", "r", "Hopf", 1, (double[]){G_PI / 2.4});
  check("zoo/models/levins.model", "c", "Transcritical", 1, (double[]){0.125});
  check("zoo/models/mackey-glass.model", "tau", "Hopf", 1, (double[]){acos(-0.25) / sqrt(0.15)});
  check("zoo/models/nicholson.model", "tau", "Hopf", 1,
        (double[]){acos(-0.2 / slope) / sqrt(slope * slope - 0.04)});
}

/* Wright's equation. Its variable is no population, and so can cycle about 0. */
static void test_about_zero(void) {
  check("x' = -a x(t - 1) (1 + x)\nstate x = 0.5\nparameter a = 1", "a", "Supercritical Hopf", 1,
        (double[]){G_PI / 2});
  check("x' = a x(t - 1) - x - x^2\nstate x = 0.5\nparameter a = 0.5", "a", "Transcritical", 1,
        (double[]){1});
}

/* The point of Play on x = 2 exp(-t), y = 4 exp(-2 t), in axes from 0 to 4 that are 100 wide. */
static void test_spots(void) {
  g_autoptr(RfStudy) study = study_of("x' = -x\ny' = -2 y\nstate x = 2\nstate y = 4");
  g_autoptr(RfDynamics) dynamics = rf_dynamics_new(study, NULL);
  RfScene scene = {study, dynamics};
  RfFrames frames = {1, {{{{0, 4}, {0, 4}}, {0, 0, 100, 100}}}};
  g_autoptr(GArray) orbit = rf_view_locate(view_named("phase"), &scene, &frames, G_LN2);
  g_autoptr(GArray) series = rf_view_locate(view_named("series"), &scene, &frames, 2 * G_LN2);
  g_autoptr(GArray) outside = rf_view_locate(view_named("series"), &scene, &frames, 5);
  g_assert_cmpuint(orbit->len, ==, 1);
  assert_near(g_array_index(orbit, RfSpot, 0).place.x, 25, 1e-5, 0);
  assert_near(g_array_index(orbit, RfSpot, 0).place.y, 75, 1e-5, 0);
  g_assert_cmpuint(series->len, ==, 2);
  assert_near(g_array_index(series, RfSpot, 1).place.x, 50 * G_LN2, 1e-5, 0);
  assert_near(g_array_index(series, RfSpot, 1).place.y, 93.75, 1e-5, 0);
  g_assert_cmpuint(outside->len, ==, 0);
}

static gboolean explains(const char *source, const char *id, const char *word) {
  g_autoptr(RfStudy) study = study_of(source);
  RfSurveyRequest request;
  g_assert_true(rf_view_request(view_named(id), study, NULL, &request));
  request.axes[0].count = request.axes[1].count = 9;
  request.as_data = TRUE;
  g_autoptr(RfSurvey) survey = rf_survey_run(&request, &(RfRun){1}, NULL, NULL);
  return strstr(rf_explain_briefly(view_named(id), &(RfScene){study, NULL, survey}), word) != NULL;
}

static void test_only_what_applies(void) {
  g_assert_true(explains("rosenzweig", "sweep", "Hopf"));
  g_assert_false(explains("data/models/threshold.model", "sweep", "Hopf"));
  g_assert_false(explains("rosenzweig", "chart", "Bistable"));
  g_assert_true(explains("zoo/models/toggle.model", "chart", "Bistable"));
  g_autoptr(RfStudy) resting = study_of("data/models/epidemic.model");
  g_autoptr(RfDynamics) dynamics = rf_dynamics_new(resting, NULL);
  g_assert_cmpstr(rf_explain_briefly(view_named("spectrum"), &(RfScene){resting, dynamics}), ==,
                  "");
  g_autoptr(RfStudy) two = study_of("rosenzweig"), three = study_of("zoo/models/lorenz.model");
  g_assert_true(rf_view_has_layer(view_named("phase"), two, RF_ROLE_NULLCLINES));
  g_assert_false(rf_view_has_layer(view_named("phase"), three, RF_ROLE_NULLCLINES));
}

static void test_ranges(void) {
  /* The guessed sliders end at 0.6 and 0.3. */
  check("zoo/models/levins.model", "D", "Transcritical", 1, (double[]){0.8});
  check("zoo/models/levins.model", "e", "Transcritical", 1, (double[]){0.4});
  check("x' = h + x^2\nstate x = -1\nparameter h = -1", "h", "Fold", 1, (double[]){0});
  check("x' = h + 20 + x^2\nstate x = 0\nparameter h = -1", "h", "Fold", 1, (double[]){-20});

  const char *text = "x' = x (1 - x) - a x/5 - b x/5\nstate x = 1 in [0, inf)\n"
                     "parameter a = 0 slider 0 to 2\nparameter b = 1 in [0, 4)";
  g_autoptr(RfStudy) study = study_of(text);
  g_autoptr(RfMarks) given = marks_along(study, "a"), barred = marks_along(study, "b");
  g_assert_cmpfloat(given->range.high, ==, 2);
  g_assert_cmpfloat(barred->range.high, ==, 3);
  g_assert_cmpuint(given->marks->len + barred->marks->len, ==, 0);
  study->values[1] = 3.5;
  g_autoptr(RfMarks) typed = marks_along(study, "b");
  g_assert_true(typed->range.high > 3.5 && typed->range.high < 4);
}

static void test_caveats(void) {
  g_autoptr(RfStudy) whole = study_of("rosenzweig");
  g_autoptr(RfStudy) resting = study_of("data/models/epidemic.model");
  g_autoptr(RfStudy) crowded =
      study_of("x' = -x(t - tau)\nstate x = 1\nparameter tau = 1 in [0, inf) slider 0 to 150");
  g_autoptr(RfMarks) complete = marks_along(whole, "K"), curve = marks_along(resting, "b");
  g_autoptr(RfMarks) many = marks_along(crowded, "tau");
  g_assert_null(complete->caveat);
  assert_contains(curve->caveat, "form a curve");
  /* Roots cross at π/2 + 2πk, and only the first pair changes the stability. */
  assert_contains(many->caveat, "8 of 24");
  g_assert_true(g_array_index(many->marks, RfSliderMark, 0).changes_stability);
  g_assert_false(g_array_index(many->marks, RfSliderMark, 1).changes_stability);

  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_cancellable_cancel(cancellable);
  g_assert_null(rf_marks_new(whole, 0, cancellable));
}

static void test_gathering(void) {
  g_autoptr(RfStudy) study = study_of("rosenzweig");
  g_autoptr(RfDynamics) dynamics = rf_dynamics_new(study, NULL);
  g_autoptr(RfMarks) found = marks_along(study, "K");
  int capacity = rf_model_find_parameter(study->model, "K");
  g_autoptr(GArray) early = rf_marks_gather(study, dynamics, NULL, capacity, found->range);
  g_autoptr(GArray) all = rf_marks_gather(study, dynamics, found, capacity, found->range);
  g_assert_cmpuint(early->len, ==, 1);
  g_assert_cmpuint(all->len, ==, 2);
  assert_near(g_array_index(all, RfSliderMark, 0).value, 1, 1e-13, 0);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/marks/built-in", test_built_in);
  g_test_add_func("/marks/zoo", test_zoo);
  g_test_add_func("/marks/about-zero", test_about_zero);
  g_test_add_func("/marks/spots", test_spots);
  g_test_add_func("/marks/only-what-applies", test_only_what_applies);
  g_test_add_func("/marks/ranges", test_ranges);
  g_test_add_func("/marks/caveats", test_caveats);
  g_test_add_func("/marks/gathering", test_gathering);
  return g_test_run();
}
