#include "base/text-file.h"
#include "model/catalog.h"
#include "support.h"

/* The rate of x, at x = 2 with a = 3. */
static double evaluate(const char *expression) {
  g_autofree char *text =
      g_strconcat("state x = 2\nparameter a = 3\nf(a, u) = a - u\nx' = ", expression, NULL);
  g_auto(Setup) setup = setup_new(text, "");
  g_autoptr(RfEvaluator) rates = rf_evaluator_new(setup.model->rates, setup.values);
  double rate = 0;
  rf_model_set_steady_inputs(setup.model, rates, setup.start);
  rf_evaluator_run(rates, &rate);
  return rate;
}

static void test_expressions(void) {
  const struct {
    const char *text;
    double value;
  } cases[] = {
      {"1 + a x", 7},         {"2x", 4},          {"a x (1 - x)", -6},
      {"-x^2", -4},           {"x^a^2", 512},     {"x^-1", 0.5},
      {"a - x - 1", 0},       {"12 / a / x", 2},  {"a x / 4 * x", 3},
      {"(x)(a)", 6},          {"a x^2 a", 36},    {"f(x, a)", -1},
      {"5e-1 x", 1},          {".5 +\n x", 2.5},  {"min(a, x) max(a, x)", 6},
      {"ln(exp(x))", 2},      {"cos(pi) x", -2},  {"(x - 2) / (x - 2) or 7", 7},
      {"x(t) + x(t - 0)", 4}, {"x # comment", 2},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    assert_near(evaluate(cases[i].text), cases[i].value, 1e-15, 0);
}

static void assert_refused(const char *text, const char *place, const char *reason) {
  g_autoptr(GError) error = NULL;
  g_assert_null(rf_model_parse("test", text, &error));
  g_assert_error(error, RF_ERROR, RF_ERROR_INPUT);
  assert_contains(error->message, reason);
  if (!g_str_has_prefix(error->message, place))
    g_error("“%s” is not at %s", error->message, place);
}

static void test_errors(void) {
  const char *cases[][3] = {
      {"x' = -x(t - tua)", "4:13:", "Did you mean “tau”?"},
      {"x' = (1 + x", "4:12:", "Expected: “)”"},
      {"x' = 1 / tau x", "4:14:", "above or below"},
      {"x' = -x (t - tau)", "4:9:", "no space"},
      {"x' = x(1 - x)", "4:6:", "For a product"},
      {"x' = tau(1 - x)", "4:6:", "not a function"},
      {"x' = x(t - x)", "4:6:", "must be constant"},
      {"x' = x(2 t)", "4:6:", "must be constant"},
      {"x' = x(t + 1)", "3:11:", "negative"},
      {"x' = exp(x, x)", "4:6:", "1 argument"},
      {"x' = 0,3", "4:7:", "Unexpected “,”"},
      {"x' = 1e999", "4:6:", "too large"},
      {"x' = 1/0", "4:7:", "no finite value"},
      {"x' = é", "4:6:", "U+00E9"},
      {"x' = f\nf = g\ng = f", "6:5:", "itself"},
      {"x' = 1\nx' = 2", "5:1:", "already defined"},
      {"x' = 1\ny' = 2", "5:1:", "state y = 1"},
      {"", "2:7:", "has no equation"},
      {"paramter a = 1", "4:1:", "Did you mean “parameter”?"},
      {"parameter t = 1", "4:11:", "reserved"},
      {"parameter a = 2 in [0, 1)", "4:11:", "0 ≤ a < 1"},
      {"parameter a = 1 in (0, 2) slider 0 to 1", "4:34:", "cannot be 0"},
      {"title \"open", "4:7:", "closing quotation"},
      {"x' = -x\nderivative z caputo(1)", "5:12:", "not a state variable"},
      {"x' = -x\nderivative x, x caputo(1)", "5:15:", "already given"},
      {"x' = -x\nderivative caputo(1)\nderivative ghf(1, 1, 0)", "6:12:", "already given"},
      {"x' = -x\nderivative x riemann(1)", "5:14:", "ghf, caputo"},
      {"x' = 1\nR0 = x", "5:6:", "state variables"},
      {"x' = 1\nscenario s \"S\"\nset tua = 1", "6:5:", "Did you mean “tau”?"},
      {"x' = 1\nset tau = 1", "5:1:", "below a “scenario”"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text =
        g_strconcat("refugia model 1\nstate x = 1\nparameter tau = 1\n", cases[i][0], NULL);
    assert_refused(text, cases[i][1], cases[i][2]);
  }
  assert_refused("", "1:1:", "not a model file");
  assert_refused("refugia model 2\n", "1:15:", "newer Refugia");
  assert_refused("refugia model 1\n", "2:1:", "no state variable");
}

static void test_limits(void) {
  g_autoptr(GString) nested = g_string_new("refugia model 1\nstate x = 1\nx' = ");
  g_autoptr(GString) chained = g_string_new(nested->str);
  g_autoptr(GString) doubling =
      g_string_new("refugia model 1\nstate x = 1\nx' = f40(x)\nf0(u) = u\n");
  for (int i = 0; i < 100000; i++) {
    g_string_append(nested, "(-");
    g_string_append(chained, "x + ");
  }
  for (int i = 1; i <= 40; i++)
    g_string_append_printf(doubling, "f%d(u) = f%d(u + 1) + f%d(2 u)\n", i, i - 1, i - 1);
  assert_refused(nested->str, "3:", "at most 200");
  assert_refused(chained->str, "3:", "at most 200");
  assert_refused(doubling->str, "", "too large");
}

static void test_format_1(void) {
  g_autoptr(GError) error = NULL;
  g_autoptr(RfModel) model =
      rf_catalog_load(g_test_get_filename(G_TEST_DIST, "data", "format-1.model", NULL), &error);
  g_assert_no_error(error);
  g_assert_cmpstr(model->summary, ==, "A text that runs over two lines, with \"quotes\".");
  g_assert_cmpint(model->n_parameters, ==, 6);
  g_assert_true(model->parameters[0].slider_log);
  g_assert_cmpstr(model->parameters[0].explanation, ==, "How fast the prey breeds.");
  g_assert_cmpstr(model->parameters[3].group, ==, "Predator");
  g_assert_cmpint(model->delay_parameter[0], ==, 2);
  g_assert_cmpint(model->threshold_parameter, ==, 1);
  g_assert_true(model->has_history[0] && !model->has_history[1]);
  g_assert_cmpstr(model->output_names->pdata[0], ==, "total");
  g_autofree double *values = rf_values_new_default(model);
  g_assert_cmpint(rf_family_current(model->families->pdata[0], values), ==, 1);
  const RfScenario *scenario = rf_model_find_scenario(model, "first", NULL);
  rf_settings_apply(scenario->settings, values);
  g_assert_cmpfloat(values[1], ==, 3);
  g_assert_cmpuint(scenario->starts->len, ==, 4);
  g_assert_cmpfloat(scenario->duration, ==, 80);
  assert_near(g_array_index(scenario->printed, RfPrinted, 0).last_digit[1], 0.01, 1e-15, 0);
}

/* Whatever is done to a file, it is read or refused with a place. */
static void test_damage(void) {
  g_autofree char *whole =
      rf_text_read_file(g_test_get_filename(G_TEST_DIST, "data", "format-1.model", NULL), NULL);
  g_autoptr(GRand) random = g_rand_new_with_seed(1);
  const char alphabet[] = "()[],='\"^-*/ \nxt01.e#<:";
  int length = (int)strlen(whole), accepted = 0;
  for (int trial = 0; trial < 3000; trial++) {
    g_autofree char *text = g_strndup(whole, trial < length ? trial : length);
    for (int i = 0; trial >= length && i < 2; i++)
      text[g_rand_int_range(random, 0, length)] =
          alphabet[g_rand_int_range(random, 0, sizeof alphabet - 1)];
    g_autoptr(GError) error = NULL;
    g_autoptr(RfModel) model = rf_model_parse("test", text, &error);
    accepted += model != NULL;
    g_assert_true(model ? !error : g_regex_match_simple("^\\d+:\\d+: \\S", error->message, 0, 0));
  }
  g_assert_cmpint(accepted, >, 100);
}

static void test_encodings(void) {
  const char *encodings[] = {"UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "ISO-8859-1"};
  for (gsize i = 0; i < G_N_ELEMENTS(encodings); i++) {
    gsize length = 0;
    g_autofree char *bytes = g_convert(i == 0 ? "\ufeffa é\r\nb\rc\n" : "a é\r\nb\rc\n", -1,
                                       encodings[i], "UTF-8", NULL, &length, NULL);
    g_autofree char *text = rf_text_decode(bytes, length, NULL);
    g_assert_cmpstr(text, ==, "a é\nb\nc\n");
  }
  g_assert_null(rf_text_decode("ab\0cd", 5, NULL));
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/parser/expressions", test_expressions);
  g_test_add_func("/parser/errors", test_errors);
  g_test_add_func("/parser/limits", test_limits);
  g_test_add_func("/parser/format-1", test_format_1);
  g_test_add_func("/parser/damage", test_damage);
  g_test_add_func("/parser/encodings", test_encodings);
  return g_test_run();
}
