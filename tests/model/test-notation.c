#include "model/kinds/kind.h"
#include "support.h"

#include "model/catalog.h"
#include "study/edit.h"
#include "view/list.h"
#include "view/words/model-latex.h"

#include <math.h>

static RfModel *read_text(const char *text) {
  g_autoptr(GError) error = NULL;
  RfModel *model = rf_notation_read("test", text, NULL, &error);
  if (!model)
    g_error("%s\n%s", text, error->message);
  return model;
}

static int find_alike(const RfQuantity *quantities, int count, const char *name) {
  g_autoptr(GString) bare = g_string_new(name);
  g_string_replace(bare, "_", "", 0);
  for (int pass = 0; pass < 2; pass++)
    for (int i = 0; i < count; i++)
      if (g_str_equal(quantities[i].name, pass ? bare->str : name))
        return i;
  return -1;
}

/* The past is a function of the delay, so that the two models may number their delays freely. */
static void rates_at(const RfModel *model, const double *values, const double *state, double time,
                     double *rates) {
  double delays[RF_MAX_DELAYS + 1] = {0};
  rf_program_run(model->delays, values, delays + 1);
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(model->rates, values);
  evaluator->inputs[RF_INPUT_TIME] = time;
  for (int slot = 0; slot < model->n_slots; slot++)
    for (int i = 0; i < model->n_states; i++)
      evaluator->inputs[rf_model_input(model, slot, i)] =
          state[i] * (1 + 0.5 * sin(delays[slot] * (i + 1)));
  rf_evaluator_run(evaluator, rates);
}

/* Parameters are matched by name, and varied unless `own_values`. */
static void assert_same_rates(const RfModel *model, const RfModel *expected, gboolean own_values) {
  g_autoptr(GRand) random = g_rand_new_with_seed(7);
  g_assert_cmpint(model->n_states, ==, expected->n_states);
  g_assert_cmpint(model->n_delays, ==, expected->n_delays);
  for (int trial = 0; trial < 4; trial++) {
    g_autofree double *values = rf_values_new_default(model),
                      *wanted = rf_values_new_default(expected);
    for (int i = 0; i < model->n_parameters && !own_values; i++) {
      int k = find_alike(expected->parameters, expected->n_parameters, model->parameters[i].name);
      if (k < 0)
        g_error("%s is a parameter in\n%s", model->parameters[i].name, model->text);
      values[i] = wanted[k] = g_rand_double_range(random, 0.1, 0.9);
    }
    double state[RF_MAX_STATES], rates[2][RF_MAX_STATES];
    RfArguments orders[2] = {0};
    for (int i = 0; i < model->n_states; i++)
      state[i] = g_rand_double_range(random, 0.1, 2);
    rates_at(model, values, state, 2.2 * trial, rates[0]);
    rates_at(expected, wanted, state, 2.2 * trial, rates[1]);
    g_assert_true(model->kind == expected->kind);
    rf_model_each_arguments(model, values, orders[0]);
    rf_model_each_arguments(expected, wanted, orders[1]);
    g_assert_cmpmem(orders[0], sizeof orders[0], orders[1], sizeof orders[1]);
    for (int i = 0; i < model->n_states; i++)
      if (!(fabs(rates[0][i] - rates[1][i]) <= 1e-11 * (1 + fabs(rates[1][i]))) &&
          !(isnan(rates[0][i]) && isnan(rates[1][i])))
        g_error("%g is not %g in\n%s", rates[0][i], rates[1][i], model->text);
  }
}

/* Format 1, which the freer reader has no part in. */
static RfModel *reference(const char *equations) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_string_printf(text, "refugia model 1\n%s\nstate x = 1\n%s", equations,
                  strstr(equations, "y' =") ? "state y = 1\n" : "");
  g_auto(GStrv) names = g_strsplit(
      "r K a b c d e m q q1 q2 A tau tau1 alpha alpha1 beta gamma omega epsilon K_max x_star", " ",
      -1);
  for (char **name = names; *name; name++)
    g_string_append_printf(text, "parameter %s = 0.5\n", *name);
  g_autoptr(GError) error = NULL;
  RfModel *model = rf_model_parse("reference", text->str, &error);
  g_assert_no_error(error);
  return model;
}

#define LOGISTIC "x' = r*x*(1 - x/K)"
#define PAIR "x' = r*x - a*x*y\ny' = b*x*y - d*y^2"

static void test_readings(void) {
  const char *cases[][2] = {
      {"dx/dt = r x(1 - x/K)", LOGISTIC},
      {"dx(t)/dt = r x(t) [1 - x(t)/K].", LOGISTIC},
      {"x'(t) = r*x*{1 - x/K},", LOGISTIC},
      {"d/dt x = r x (1 - x/K)    (2.1)", LOGISTIC},
      {"ẋ = rx(1 − x/K), (1)", LOGISTIC},
      {"˙ x = x(1 − ǫx)", "x' = x*(1 - epsilon*x)"},
      {"𝑑𝑥/𝑑𝑡 = 𝑟𝑥(1 − 𝑥/𝐾)", LOGISTIC},
      {"dx/dT = r x(T) (1 - x/K)", LOGISTIC},
      {"⎧ ẋ = rx − axy,\n⎩ ẏ = bxy − dy². (3)", PAIR},
      {"x' = r x\n  - a x y; y' = b x y -\n d y**2", PAIR},
      {"x' = e a x e^(-d tau)", "x' = e*a*x*exp(-d*tau)"},
      {"x' = e^(-d x)\ne = 0.3", "x' = e^(-d*x)"},
      {"x' = A (t > 5) - 2 1e4 x", "x' = A*(t > 5) - 20000*x"},
      {"x' = gamma(a + 1) x", "x' = exp(lgamma(a + 1))*x"},
      {"x' = gamma(1 - x) - gamma x", "x' = gamma*(1 - x) - gamma*x"},
      {"x' = a(1 - m)x(t - tau) - |x - 1|", "x' = a*(1 - m)*x(t - tau) - abs(x - 1)"},
      {"x' = -N(t - tau) N\nN(t) = a x + x(t)", "x' = -(a + 1)^2*x(t - tau)*x"},
      {"\\dot x = rx\\Bigl(1-\\dfrac xK\\Bigr)", LOGISTIC},
      {"{\\displaystyle {\\frac {dx}{dt}}=rx\\left(1-{x \\over K}\\right)}", LOGISTIC},
      {"\\[ \\frac{1}{x}\\frac{{\\rm d}x}{{\\rm d}t} = r\\left[1-x/K\\right], \\quad t \\geq 0 \\]",
       LOGISTIC},
      {"\\begin{eqnarray}\n\\dot{x} &=& rx \\nonumber\\\\ && -axy, \\label{a:1}\\\\[2mm]\n"
       "\\frac{\\mathrm{d}y}{\\mathrm{d}t} &=& bxy % gain\n - dy^2(t).\n\\end{eqnarray}",
       PAIR},
      {"$$\\left\\{\\begin{array}{ll} x^{\\prime}(t) = rx - axy \\\\ y' = bxy - dy^{2} "
       "\\end{array}\\right.$$",
       PAIR},
      {"\\dv{x}{t} = rx - axy \\qquad \\frac{d}{dt}y(t) = f(x, y) = bxy - dy^2", PAIR},
      {"\\varepsilon\\dot{x} = be^{-d\\tau_1}x(t-\\tau_{1}) - \\frac12 x^2(t - \\tau_1)",
       "x' = (b*exp(-d*tau1)*x(t - tau1) - 0.5*x(t - tau1)^2)/epsilon"},
      {"\\dot{x} = K_{\\max}\\sin^2\\omega t - \\sqrt{x}(x - x^*)\nK_max = 2",
       "x' = K_max*sin(omega*t)^2 - sqrt(x)*(x - x_star)"},
      {"{}_0^C D_t^{\\alpha} x(t) = -x", "derivative ghf(1, alpha, 0)\nx' = -x"},
      {"{}^{c}D^q_t x = -x", "derivative ghf(1, q, 0)\nx' = -x"},
      {"D^\\alpha_* x = -x", "derivative ghf(1, alpha, 0)\nx' = -x"},
      {"\\frac{d^\\alpha x}{dt^\\alpha} = -x", "derivative ghf(1, alpha, 0)\nx' = -x"},
      {"\\dot x = max - x{(t - \\tau)} + \\log_{10} x", "x' = m*a*x - x(t - tau) + log10(x)"},
      {"{}^C D^q x = -x", "derivative ghf(1, q, 0)\nx' = -x"},
      {"D^{q_1} x = y\nD^{q_2} y = x",
       "derivative x caputo(q1)\nderivative y caputo(q2)\nx' = y\ny' = x"},
      {"{}^C_0D_t^{\\alpha_1} x(t) = -y(t - \\tau)\n\\dot y = x",
       "derivative x caputo(alpha1)\nx' = -y(t - tau)\ny' = x"},
      {"{}^{CF}_0D_t^\\alpha x = -x", "derivative ghf(alpha, 1, 0)\nx' = -x"},
      {"{}^{ABC}D_{0^+}^{q} x(t) = -x", "derivative ghf(q, q, 0)\nx' = -x"},
      {"x' = y\ny' = x\nderivative y caputo(q)", "derivative y ghf(1, q, 0)\nx' = y\ny' = x"},
      {"D_{0,w_{x}}^{a,q} x = y\nD_{0,w}^{a,q} y = x\nw_{x}(t) = \\exp(c t)\nw(t) = e^{0.2 t}",
       "derivative x ghf(a, q, c)\nderivative y ghf(a, q, 0.2)\nx' = y\ny' = x"},
      {"{}^{ABC}D^{q} x = 1 - x\nB(\\alpha) = 1 - \\alpha + \\frac{\\alpha}{\\Gamma(\\alpha)}",
       "derivative ghf(q, q, 0)\nx' = (1 - x)/(1 - q + q/exp(lgamma(q)))"},
      {"{}^{ABC}D^{q} x = -x/B(q)\nB(q) = 2", "derivative ghf(q, q, 0)\nx' = -x/2"},
      {"{}^{CF}D^{q} x = -x\nM(q) = 2/(2 - q)", "derivative ghf(q, 1, 0)\nx' = -x"},
      {"\\dot x = \\min\\{a, b, x, c, d\\} - max(x, a, b)",
       "x' = min(a, min(b, min(x, min(c, d)))) - max(max(x, a), b)"},
      {"D^0.8 x = -x", "derivative ghf(1, 0.8, 0)\nx' = -x"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RfModel) model = read_text(cases[i][0]), expected = reference(cases[i][1]);
    assert_same_rates(model, expected, FALSE);
  }
}

/* A text, and the same with one plain spelling for each name. */
static void test_spellings(void) {
  const char *cases[][2] = {
      {"\\dot L_1 = -k_1 L_1\nk_1 = 3\nL_1(0) = 2", "L1' = -k_1 L1, k_1 = 3, L1(0) = 2"},
      {"L_1' = -k_1 L_1\n$k_1 = 3, L_1(0) = 2$", "L_1' = -k1 L_1, k1 = 3, L_1(0) = 2"},
      {"dL₁/dt = -k₁ L₁\nk_1 = 3\nL_1(0) = 2", "L1' = -k_1 L1, k_1 = 3, L1(0) = 2"},
      {"\\dot L_1 = -N\nN = 3 L_1\nstate L_1 = 2", "L_1' = -3 L_1, L_1(0) = 2"},
      {"\\dot x = -a_{1,2} x\na_1_2 = 3", "x' = -a_1_2 x, a_1_2 = 3"},
      {"x' = k1 - k_1 x, k1 = 3", "x' = k1 - k_1 x, k1 = 3, k_1 = 1"},
      {"\\dot x = k_1 - k_1' x\n$k_1 = 2, k_1' = 3$", "x' = k1 - k1_prime x, k1 = 2, k1_prime = 3"},
      {"\\dot x = -k'_1 x\nk_1' = 3", "x' = -k_1_prime x, k_1_prime = 3"},
      {"\\dot x = -\\beta^{\\prime} x^2", "x' = -beta_prime x^2"},
      {"x' = b - b' x, b = 2, b' = 3", "x' = b - b_prime x, b = 2, b_prime = 3"},
      {"x' = -b′ x, b' = 2 b, b = 3", "x' = -2 b x, b = 3"},
      {"x'_1 = -x_1, y' = 2", "x1' = -x1, y' = 2"},
      {"D^{q_1} x = -x\nq_1 = 0.8", "D^q_1 x = -x, q_1 = 0.8"},
      {"\\dot x = -x, p_1 = 0.2\nevery 1: x = p_1 x", "x' = -x, p1 = 0.2\nevery 1: x = p1 x"},
      {"D^{q} I = d - dI I\nd = 0.1, dI = 0.4", "D^q I = d - dI I, d = 0.1, dI = 0.4"},
      {"\\dot I = d - 2dI I, d = 0.1, dI = 0.4", "I' = d - 2 dI I, d = 0.1, dI = 0.4"},
      {"\\dot M = am - mumM, am = mum = 3", "M' = am - mum M, am = 3, mum = 3"},
      {"\\dot x = a_12 - K_max x^{2}\na_12 = 3\nparameter K_max = 2",
       "x' = a_12 - K_max x^2, a_12 = 3, K_max = 2"},
      {"D^{q} prey = mu sin(pi t) - if(t > 3, prey, 0)\nmu = 2",
       "D^q prey = mu sin(pi t) - if(t > 3, prey, 0), mu = 2"},
      {"\\dot y = prey - y^{2}\ndprey/dt = -prey", "y' = prey - y^2, prey' = -prey"},
      {"\\dot x = -eat(x)\neat(u) = u^{2}\noutput z = \\frac{x}{2}", "x' = -x^2"},
      {"\\frac{dSh}{dt} = -Sh^{2}", "Sh' = -Sh^2"},
      {"\\dot i = -pi, p = 2", "i' = -p i, p = 2"},
      {"dy = (1 - dy)dt + \\sigma y dW", "y' = 1 - d y\nnoise y = sigma y"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_test_message("%s", cases[i][0]);
    g_autoptr(RfModel) model = read_text(cases[i][0]), expected = read_text(cases[i][1]);
    assert_same_rates(model, expected, TRUE);
    g_assert_cmpstr(model->states[0].name, ==, expected->states[0].name);
    g_assert_cmpfloat(model->states[0].value, ==, expected->states[0].value);
    g_assert_cmpint(model->n_parameters, ==, expected->n_parameters);
    for (int k = 0; k < model->n_parameters; k++)
      g_assert_cmpint(rf_model_find_parameter(expected, model->parameters[k].name), >=, 0);
  }
  const char *derivatives[] = {"x' = -x, y' = x' - y",       "x' = 1, y' = x' + x",
                               "\\dot x = -x, \\dot y = x'", "x' = -N', N = 2 x",
                               "x' = f'(x), f(u) = u^2",     "\\dot x = \\dot k x"};
  for (gsize i = 0; i < G_N_ELEMENTS(derivatives); i++)
    g_assert_null(rf_notation_read("test", derivatives[i], NULL, NULL));
}

static void test_decorations_read_back(void) {
  g_autoptr(RfModel) model = read_text(
      "x_hat' = beta_star^2 - k1_prime^2 x_hat + a_bar1 b1_tilde - K_h_star y\n"
      "y' = y_prime - y\nbeta_star = 2, k1_prime = 3, a_bar1 = 4, b1_tilde = 5, K_h_star = 6\n"
      "y_prime = 7");
  g_autofree double *values = rf_values_new_default(model);
  g_autofree char *equations = rf_equations_to_latex(model),
                  *table = rf_parameters_to_latex(model, values, (double[]){1, 1}),
                  *text = g_strconcat(equations, table, NULL);
  const char *shown[] = {"\\hat{x}",     "{\\beta^{*}}^", "{k_{1}'}^",
                         "\\bar{a}_{1}", "\\tilde{b_1}",  "K_{h}^{*}"};
  for (gsize i = 0; i < G_N_ELEMENTS(shown); i++)
    assert_contains(equations, shown[i]);
  g_autoptr(RfModel) back = read_text(text);
  assert_same_rates(back, model, TRUE);
  assert_same_rates(back, model, FALSE);
}

static void test_systems_in_print(void) {
  const char *cases[][2] = {
      {"refuge",
       "$$(1) \\quad \\begin{cases} \\frac{dX(t)}{dt} = "
       "rX(t)\\left(1-\\frac{X(t-\\tau_1)}{K}\\right)"
       "-\\frac{a(1-m)XY}{\\alpha_0+\\alpha_1(1-m)X+\\alpha_2Y+\\alpha_3(1-m)XY}, \\\\ "
       "\\frac{dY(t)}{dt} = \\frac{ab(1-m)X(t-\\tau_2)Y(t-\\tau_2)}{\\alpha_0+\\alpha_1(1-m)"
       "X(t-\\tau_2)+\\alpha_2Y(t-\\tau_2)+\\alpha_3(1-m)X(t-\\tau_2)Y(t-\\tau_2)}-cY-dY^2(t),"
       "\\end{cases}$$"},
      {"fear",
       "\\begin{aligned} \\dot x &= \\frac{r_0x}{1+\\delta y(t-\\tau)}(1-x/k_0)(x-m)-(\\alpha+"
       "\\beta y)xy = F_1(x, y), \\\\ \\dot y &= r_1y\\left(1-\\frac{y}{k_1+\\sigma(\\alpha+"
       "\\beta y)x}\\right) = F_2(x, y), \\end{aligned} \\quad (1)"},
      {"fractional",
       "D_{0,w}^{\\alpha,\\beta}x = rx(1-x/K)-\\frac{axy}{\\alpha_0+\\alpha_1x+\\alpha_2y}\n"
       "D_{0,w}^{\\alpha,\\beta}y = \\frac{abxy}{\\alpha_0+\\alpha_1x+\\alpha_2y}-cy-dy^2\n(1)"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RfModel) model = read_text(cases[i][1]),
                       expected = rf_catalog_load(cases[i][0], NULL);
    assert_same_rates(model, expected, FALSE);
  }
}

static RfEdit *edit(const char *text) {
  g_autoptr(RfModel) origin = rf_catalog_load("lotka", NULL);
  return rf_edit_new(&rf_views, origin, text);
}

#define DECLARED "state x = 1 in [0, inf)\nparameter r = 1\nparameter tau = 1\n"
#define HEAD "refugia model 1\n" DECLARED

/* A text, the place of its error or "", and what its first two mends make of it. */
static void test_mends(void) {
  const char *cases[][4] = {
      {"x' = rx", "1:6", "x' = r x", "x' = rx\nparameter rx = 1\n"},
      {"x' = -x_tau", "1:7", "x' = -x(t - tau)"},
      {"x' = -X", "", "x' = -x"},
      {"x' = -X(t - 1)", "1:7", "x' = -x(t - 1)"},
      {"x' = -x(t + tau)", "1:7", "x' = -x(t - tau)"},
      {"x' = -x (t - 1)", "1:9", "x' = -x(t - 1)", "x' = -x * (t - 1)"},
      {"x' = 1 − x2", "1:10", "x' = 1 − x^2"},
      {"x' = a/b x", "1:10", "x' = a/b * x", "x' = a/(b x)"},
      {"x' = 2 500 x", "1:8", "x' = 2500 x", "x' = 2 * 500 x"},
      {"x' = e^-d x", "1:8", "x' = e^(-d x)", "x' = e^(-d) x"},
      {"x' = e x - e^2", "1:12", "x' = e x - (e)^2", "x' = e x - exp(2)"},
      {"x' = e^(-x), e = 2", "", "x' = exp(-x), e = 2"},
      {"x' = -x (1.5)", "1:9", "x' = -x ", "x' = -x * (1.5)"},
      {"x' = r x, r = 1,5", "1:16", "x' = r x, r = 1.5", "x' = r x, r = 15"},
      {"x' = \\ln x a", "1:6", "x' = \\ln(x a)", "x' = \\ln(x) a"},
      {"\\dot I = -dI\nd = 1, dI = 2", "", "\\dot I = -d I\nd = 1, dI = 2"},
      {"\\dot I = -dII\nd = 1, dI = 2", "1:11", "\\dot I = - dI I\nd = 1, dI = 2",
       "\\dot I = -d II\nd = 1, dI = 2"},
      {"dx dt = -x", "1:1", "dx/dt = -x"},
      {"x' = -x\nx = 2", "2:1", "x' = -x\nx(0) = 2"},
      {HEAD "x' = rx", "5:6", HEAD "x' = r x", HEAD "parameter rx = 1\nx' = rx"},
      {HEAD "x' = -x_tau", "5:7", HEAD "x' = -x(t - tau)"},
      {HEAD "x' = -X", "5:7", HEAD "x' = -x"},
      {HEAD "x' = -tua", "5:7", HEAD "x' = -tau"},
      {HEAD "x' = -x(t + tau)", "5:7", HEAD "x' = -x(t - tau)"},
      {HEAD "x' = x(1 - x)", "5:6", HEAD "x' = x (1 - x)"},
      {HEAD "dx/dt = -x", "5:1", DECLARED "dx/dt = -x"},
      {"refugia model 1\nx' = -x\nstate x = 1 \"prey\" slider 0 to 2", "",
       "refugia model 1\nx' = -x\nstate x = 1 \"prey\" in [0, inf) slider 0 to 2"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_test_message("%s", cases[i][0]);
    g_autoptr(RfEdit) result = edit(cases[i][0]);
    g_autofree char *place =
        result->model ? g_strdup("")
                      : g_strdup_printf("%d:%d", result->place.line, result->place.column);
    g_assert_cmpstr(place, ==, cases[i][1]);
    for (guint k = 0; k < 2 && cases[i][2 + k]; k++) {
      g_assert_cmpuint(result->mends->len, >, k);
      g_autofree char *mended = rf_mend_apply(result->mends->pdata[k], cases[i][0]);
      g_assert_cmpstr(mended, ==, cases[i][2 + k]);
      rf_model_unref(read_text(mended));
    }
  }
}

static void test_refusals(void) {
  const char *cases[][2] = {
      {"", "1:1: There is no differential"},
      {"x' = 1 - (x\ny' = x", "1:10: This bracket"},
      {"\\dot x = \\int_0^t x", "1:10: The command “\\int”"},
      {"\\ddot x = -x", "1:1: Write a higher"},
      {"\\frac{d^2x}{dt^2} = -x", "1:1: Write a higher"},
      {"dx/dt = y\ndy/ds = x", "2:1: All the equations"},
      {"{}^{RL}D^a x = -x", "1:3: This kind"},
      {"a + b x' = x", "1:1: Before"},
      {"\\dot x = \\beta(v)x", "1:10: “beta” is not defined"},
      {"\\dot x = \\log_2 x", "1:10: A function with a subscript"},
      {"x' = b(t) x", "1:6: “b” is not defined"},
      {"x' = f(x)", "1:6: “f” is not defined"},
      {"\\dot x = 1 - \\frac{x(t - x)}{2}", "1:20: A delay must be constant"},
      {"x' = -x\nparameter a = 2 in [0, 1]", "2:11: "},
      {"x' = -r x, r = 1, r = 2", "1:19: “r” is already"},
      {"x' = -N(t - 1)\nN = 2 x", "1:7: “N” is not defined"},
      {"x' = -N(t - 1)\nN(t) = 2 M\nM = x", "2:10: “N” is a function of t"},
      {"\\dot x = -hx, h = 5% of it", "1:20: The character"},
      {"u_t = u_{xx} - x u", "1:16: “x” is a position"},
      {"u_t = u_{xx} - c u_x", "1:18: This is a first derivative"},
      {"u_t = u_{xx} + 2 u_{yy}", "in every direction"},
      {"u_t = u_{xx} + u_{yy}, v_t = v_{xx}", "in every direction"},
      {"u_t = u_{xy}", "Mixed derivatives"},
      {"u_t = -u_{xxxx}", "higher order"},
      {"u_{tt} = u_{xx}", "Write a higher"},
      {"u_t = \\Delta u(x, t - 1)", "A past value cannot diffuse"},
      {"u_t = \\nabla\\cdot(u \\nabla u)", "not linear"},
      {"u_t = \\nabla\\cdot(D \\nabla u), D = 1 + u", "must be constant"},
      {"u_t = 1/\\Delta u", "not linear"},
      {"u_t = \\Delta u, v_t = -u_t", "A derivative in time"},
      {"u_t = \\Delta u, u(0, t) = 0", "boundary condition"},
      {"u_t = \\Delta u, u = 0, x \\in \\partial\\Omega", "boundary condition"},
      {"u_t = \\Delta u, \\partial_n u = 0.5 u", "boundary condition"},
      {"x' = x, x < h\nx' = -x, x > h", "1:9: A condition on a variable"},
      {"x' = x, x < h\nΔx = -1, x = g", "1:9: A condition on a variable"},
      {"x' = x\nΔx = -1, t = nT, x > 2", "A condition on a variable"},
      {"x' = x\nΔx = -1, x > 2, t = nT", "with one schedule"},
      {"x' = x\nΔx = -1, t = nT, t = (n + l)T", "with one schedule"},
      {"x' = x\nΔx = -1, t = (n + n)T", "with one schedule"},
      {"x' = x\nΔx = -1, t = t_k", "such as “t_k”"},
      {"dx = x dt + \\sigma x \\circ dW", "1:22: Noise in Stratonovich’s"},
      {"dx = x dt + s x o dB(t)", "Stratonovich"},
      {"\\dot x = x ∘ \\xi(t)", "Stratonovich"},
      {"N_{t+1} = N_t \\exp(r + \\epsilon_t)", "a map cannot have noise"},
      {"x(t + 1) = x + s randn()", "a map cannot have noise"},
      {"x_{n+1} = x_n + Z_n, Z_n \\sim N(0, 1)", "a map cannot have noise"},
      {"x' = r x\nK\n", "2:1: This is not an equation"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    g_test_message("%s", cases[i][0]);
    g_assert_null(rf_notation_read("test", cases[i][0], NULL, &error));
    assert_contains(error->message, cases[i][1]);
  }
}

#define FISHER "u' = u (1 - u)\ndiffusion u = d\n"
#define PLANE FISHER "parameter d = 1\ndomain rectangle\n"

/* The statements of a translation but those of states, without ranges and comments. */
static char *statements_of(const char *text) {
  g_autoptr(RfModel) model = read_text(text);
  g_autoptr(GRegex) noise =
      g_regex_new("^((refugia|state|#:).*)?\\n| in [[(].*|  #.*", G_REGEX_MULTILINE, 0, NULL);
  return g_regex_replace_literal(noise, model->text, -1, 0, "", 0, NULL);
}

static void assert_translations(const char *cases[][2], gsize count) {
  for (gsize i = 0; i < count; i++) {
    g_autofree char *statements = statements_of(cases[i][0]);
    if (!g_str_has_prefix(statements, cases[i][1]))
      g_error("%s\nbecame\n%s", cases[i][0], statements);
  }
}

static void test_diffusion(void) {
  const char *cases[][2] = {
      {"u_t = d u_xx + u(1 - u)", FISHER},
      {"u_t = d u_xx + u\\left(1 - u\\right)", FISHER},
      {"u_t - d\\triangle u = u(1-u), x \\in \\Omega, t > 0", FISHER},
      {"u_t = (d u_x)_x + u(1-u), 0 < x < \\pi \\\\ u_x(0,t) = u_x(\\pi,t) = 0", FISHER},
      {"\\partial_t u = d \\partial_{xx} u + u(1-u)", FISHER},
      {"∂_t u = d ∂_x² u + u(1 − u)", FISHER},
      {"∂u/∂t = ∇·(d∇u) + u(1 − u)", FISHER},
      {"∂u/∂t = u(1 − u) + ∇·d∇u", FISHER},
      {"∂u(r,t)/∂t = dΔu + u(1 − u), where Δ = ∂²/∂x² + ∂²/∂y²", FISHER},
      {"u_t = d\\nabla^2 u + u(1-u), \\frac{\\partial u}{\\partial "
       "\\vec{n}}\\Big|_{\\partial\\Omega} = 0",
       FISHER},
      {"u_t = Δu + K, v_t = 0, K_t = 3", "u' = K\nv' = 0\ndiffusion u = 1\n"},
      {"du/dt = d*laplacian(u) + u*(1-u)", FISHER},
      {"\\frac{\\partial u(t,x)}{\\partial t} = \\frac{\\partial}{\\partial x}\\left(d "
       "\\frac{\\partial u}{\\partial x}\\right) + u(t,x)(1-u)",
       FISHER},
      {"∂u/∂t = d(∂²u/∂x² + ∂²u/∂y²) + u(1 − u)", PLANE},
      {"u_t = d u_{xx} + u(1-u) + d u_{yy}", PLANE},
      {"\\partial_t u = d(\\partial_x^2 + \\partial_y^2) u + u(1-u)", PLANE},
      {"\\epsilon u_t - \\epsilon^2 \\Delta u + u = 1",
       "u' = (1 - u) / (epsilon)\ndiffusion u = epsilon^2 / (epsilon)\n"},
      {"u_t = \\Delta(d u + c v) - u \\\\ v_t = \\sigma[c \\Delta v + u - v] - (\\Delta v - u)/2",
       "u' = -u\nv' = sigma (u - v) - -u / 2\ndiffusion u = d\ndiffusion u, v = c\n"
       "diffusion v = sigma c + -1 / 2\n"},
      {"\\begin{cases} u_t = \\Delta u - N_t & \\text{in } \\Omega \\times (0,\\infty), \\\\ v_t = "
       "u "
       "\\\\ \\frac{\\partial u}{\\partial \\nu} = \\partial_\\nu v = 0, & x \\in "
       "\\partial\\Omega, "
       "\\\\ u(x,0) = u_0(x) \\geq 0 \\end{cases}\nN_t = u + v",
       "u' = -N_t\nv' = u\nN_t = u + v\ndiffusion u = 1\n"},
      {"x_t = r x_{t-1}", "x(t + 1) = r x\n"},
      {"x' = -x_t, x_t = 2 x", "x' = -x_t\nx_t = 2 x\n"},
  };
  assert_translations(cases, G_N_ELEMENTS(cases));
}

#define GROWTH "\\dot x = x \\\\ "

static void test_pulses(void) {
  const char *cases[][2] = {
      {"\\begin{cases} \\dot x = x, & x < ET \\\\ \\dot y = y & x < ET \\\\ \\Delta x = -p x, & x "
       "= "
       "ET \\\\ \\Delta y = \\tau, & x = ET \\end{cases}",
       "x' = x\ny' = y\nwhen x >= ET: x = x - p x, y = y + tau\n"},
      {"\\dot x = E x, x < ET \\\\ \\Delta x = -1, x = ET", "x' = E x\nwhen x >= E T: x = x - 1\n"},
      {"\\dot x = x, x \\neq h \\\\ x(t^+) = p x(t), x(t) = h", "x' = x\nwhen x = h: x = p x\n"},
      {"\\dot x = -x, x > h \\\\ x^+ = 1 \\quad \\text{if } x = h",
       "x' = -x\nwhen x <= h: x = 1\n"},
      {"x' = x, y' = y, x < h\nΔx = -1, x = h, y ≤ k",
       "x' = x\ny' = y\nwhen x = h and y <= k: x = x - 1\n"},
      {"\\dot x = x, & t \\neq (n+l-1)T, t \\neq nT \\\\ \\Delta x = -p x, & t = (n+l-1)T \\\\ "
       "\\Delta x = \\mu, & t = nT",
       "x' = x\nevery T from l T: x = x - p x\nevery T: x = x + mu\n"},
      {GROWTH "x((n+l)T^+) = p x((n+l)T), x((n+1)T^+) = 1, n \\in \\mathbb{N}",
       "x' = x\nevery T from l T: x = p x\nevery T: x = 1\n"},
      {GROWTH "\\Delta x = 1, t = (n+l)T, n = 1, 2, \\ldots", "x' = x\nevery T from (1 + l) T: x"},
      {GROWTH "\\Delta x = 1, t = t_0 + nT", "x' = x\nevery T from t0: x"},
      {GROWTH "\\Delta x = 1, t = nT - \\mu", "x' = x\nevery T from T - mu: x"},
      {GROWTH "\\Delta x|_{t=n\\tau} = 1", "x' = x\nevery tau: x = x + 1\n"},
  };
  assert_translations(cases, G_N_ELEMENTS(cases));
}

static void test_remarks(void) {
  const char *cases[][2] = {
      {"x' = -d x, d = 1, dx = 2, K = 3", "no equation uses them: dx, K."},
      {"{}^{ABC}D^q x = -x", "add a line such as: B(alpha) ="},
      {"x' = -d x, d = 1, T = 2\nevery T: x = 1", ""},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RfModel) model = read_text(cases[i][0]);
    g_assert_cmpuint(model->remarks->len, ==, *cases[i][1] ? 1 : 0);
    if (*cases[i][1])
      assert_contains(model->remarks->pdata[0], cases[i][1]);
  }
}

static void test_populations(void) {
  const char *cases[][2] = {
      {"S' = L - b S I, I' = b S I - g I, R' = (1 - p - q) g I", "111"},
      {"x' = r x (1 - x/K) - h", "0"},
      {"x' = s (y - x), y' = x (r - z) - y, z' = x y - b z", "000"},
      {"S' = L - b S I/N, I' = b S I/N - d I, N' = L - d I", "111"},
      {"x' = -x(t - 1)", "0"},
      {"x' = b x(t - 1)/(1 + x(t - 1)^n) - x", "1"},
      {"x' = -x, x(0) = -1", "0"},
      {"x' = -x\nstate x = 1 in (-inf, inf)", "0"},
      {"x' = -1\nstate x = 1 in [0, inf)", "1"},
      {"x' = -x\nstate x = 1 \"prey\" slider 0 to 2", "1"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RfModel) model = read_text(cases[i][0]);
    char found[8] = "";
    for (int k = 0; k < model->n_states; k++)
      found[k] = rf_model_is_population(model, k) ? '1' : '0';
    g_assert_cmpstr(found, ==, cases[i][1]);
  }
}

static void test_saving(void) {
  const char *typed = "title \"Mine\"\ndx/dt = r x (1 - x/K) - h x\nr = 3 × 10⁻⁴, K = 1/4\nx(0) = "
                      "0.2\nduration 7\n";
  g_autoptr(RfModel) model = read_text(typed), saved = rf_model_parse("test", model->text, NULL);
  assert_same_rates(saved, model, TRUE);
  g_assert_cmpstr(saved->title, ==, "Mine");
  g_assert_cmpfloat(saved->duration.value, ==, 7);
  g_assert_cmpfloat(saved->states[0].value, ==, 0.2);
  g_assert_cmpfloat(saved->parameters[0].value, ==, 3e-4);
  g_assert_cmpfloat(saved->parameters[1].value, ==, 0.25);
  for (int i = 0; i < 3; i++)
    g_assert_cmpint(rf_notation_is_placeholder(saved, &saved->parameters[i]), ==, i == 2);
  g_autofree char *again = rf_notation_typed_text(saved);
  g_assert_cmpstr(again, ==, typed);

  g_autoptr(GString) changed = g_string_new(model->text);
  g_string_replace(changed, "parameter h = 1", "parameter h = 2", 1);
  g_autoptr(RfModel) by_hand = read_text(changed->str);
  g_assert_null(rf_notation_typed_text(by_hand));
  g_assert_false(rf_notation_is_placeholder(by_hand, &by_hand->parameters[2]));

  g_autofree char *full = rf_notation_full_text(model, (double[]){NAN, NAN, 1}, (double[]){3});
  assert_contains(full, "parameter h = 1\n");
  assert_contains(full, "state x = 3 in [0, inf)\n");
}

static void test_typed_memory_of_an_earlier_release(void) {
  g_autoptr(RfModel) saved = read_text(
      "refugia model 1\n\nderivative ghf(1, q, 0)\nx' = -x + 1\n\nstate x = 0.3 in [0, "
      "inf)\nparameter q = 0.8 in (0, 1]\n\n#: D^q x = -x + 1\n#: q = 0.8\n#: x(0) = 0.3\n#: \n");
  g_autofree char *typed = rf_notation_typed_text(saved);
  g_assert_cmpstr(typed, ==, "D^q x = -x + 1\nq = 0.8\nx(0) = 0.3\n");
}

static void test_format_1(void) {
  const char *cases[][2] = {
      {"x' = e^(-2 x)", "x' = exp(-2 x)"},
      {"x' = r (t > 5) - 2 1e4 x", "x' = r*(t > 5) - 20000 x"},
      {"x' = gamma(5) + gamma(-0.5) x + gamma(-1.5) x^2",
       "x' = 24 - 2 sqrt(pi) x + 4 sqrt(pi) x^2 / 3"},
      {"x' = gamma(2) + e^x\ngamma(u) = 7 u\nparameter e = 2", "x' = 14 + 2^x"},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = g_strconcat(HEAD, cases[i][0], NULL),
                    *plain = g_strconcat(HEAD, cases[i][1], NULL);
    g_autoptr(RfModel) model = read_text(text), expected = read_text(plain);
    assert_same_rates(model, expected, TRUE);
  }
}

static void assert_reads_back(const char *source) {
  g_autoptr(RfModel) model = rf_catalog_load(source, NULL);
  g_autofree double *values = rf_values_new_default(model);
  double start[RF_MAX_STATES];
  for (int i = 0; i < model->n_states; i++)
    start[i] = model->states[i].value;
  g_autofree char *equations = rf_equations_to_latex(model),
                  *table = rf_parameters_to_latex(model, values, start);
  g_autofree char *text = g_strconcat(equations, table, NULL);
  g_autoptr(RfModel) back = read_text(text);
  assert_same_rates(back, model, TRUE);
  for (int i = 0; i < model->n_states; i++) {
    assert_near(back->states[i].value, start[i], 1e-14, 0);
    g_assert_cmpint(back->has_history[i], ==, model->has_history[i]);
  }
  /* Format 1 means the same without its header. */
  g_autoptr(RfModel) bare = read_text(strchr(strstr(model->text, "refugia model"), '\n'));
  assert_same_rates(bare, model, TRUE);
}

static void test_reading_back(void) {
  g_auto(GStrv) ids = rf_catalog_ids();
  for (char **id = ids; *id; id++)
    assert_reads_back(*id);
  const char *zoo = g_test_get_filename(G_TEST_DIST, "zoo", "models", NULL);
  g_autoptr(GDir) listing = g_dir_open(zoo, 0, NULL);
  int count = 0;
  for (const char *name = NULL; (name = g_dir_read_name(listing)); count++) {
    g_autofree char *path = g_build_filename(zoo, name, NULL);
    assert_reads_back(path);
  }
  g_assert_cmpint(count, >, 100);
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/notation/readings", test_readings);
  g_test_add_func("/notation/systems-in-print", test_systems_in_print);
  g_test_add_func("/notation/spellings", test_spellings);
  g_test_add_func("/notation/decorations-read-back", test_decorations_read_back);
  g_test_add_func("/notation/mends", test_mends);
  g_test_add_func("/notation/refusals", test_refusals);
  g_test_add_func("/notation/remarks", test_remarks);
  g_test_add_func("/notation/diffusion", test_diffusion);
  g_test_add_func("/notation/pulses", test_pulses);
  g_test_add_func("/notation/populations", test_populations);
  g_test_add_func("/notation/saving", test_saving);
  g_test_add_func("/notation/typed-memory", test_typed_memory_of_an_earlier_release);
  g_test_add_func("/notation/format-1", test_format_1);
  g_test_add_func("/notation/reading-back", test_reading_back);
  return g_test_run();
}
