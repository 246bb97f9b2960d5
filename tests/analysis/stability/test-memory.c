/* Stability with memory and delays, or with a derivative for each variable. */
#include "analysis/analysis.h"
#include "analysis/curves/curves.h"
#include "analysis/survey/branches.h"
#include "support.h"
#include "view/list.h"
#include "view/words/aftereffects.h"
#include "view/words/summary.h"

#define ORDERS "\nparameter A = 1\nparameter B = 1\nparameter W = 0\nderivative ghf(A, B, W)\n"

static const char scalar[] =
    "x' = a x + b x(t - tau) + c x(t - sigma) + d x(t - 2 tau)\nstate x = 1\n"
    "parameter a = 0\nparameter b = -1\nparameter c = 0\nparameter d = 0\n"
    "parameter tau = 1\nparameter sigma = 0" ORDERS;

static const char predation[] =
    "x' = x (1 - x/K) - x y/(1 + x)\ny' = y (x/(1 + x) - 0.5)\n"
    "state x = 1 in [0, inf)\nstate y = 1 in [0, inf)\nparameter K = 3.5\n"
    "parameter q1 = 0.9\nparameter q2 = 0.9\nderivative x caputo(q1)\nderivative y caputo(q2)";

typedef struct {
  Setup setup;
  RfAnalysis *analysis;
  const RfRestPoint *point;
} Analysed;

static Analysed analyse(const char *source, const char *settings) {
  Analysed self = {setup_new(source, settings)};
  self.analysis =
      rf_analysis_new(self.setup.model, self.setup.values, self.setup.start, RF_ANALYSE_ALL, NULL);
  self.point = rf_analysis_principal(self.analysis);
  g_assert_nonnull(self.point);
  return self;
}

static void clear_analysed(Analysed *self) {
  rf_analysis_unref(self->analysis);
  setup_clear(&self->setup);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Analysed, clear_analysed)

static const RfCritical *critical_in(const Analysed *self, const char *name) {
  const RfCritical *critical =
      rf_rest_point_critical(self->point, rf_model_find_parameter(self->setup.model, name));
  g_assert_true(critical && critical->decided);
  return critical;
}

static void assert_stable_in(const Analysed *self, const char *name, double low, double high) {
  const GArray *stable = critical_in(self, name)->stable;
  g_assert_cmpuint(stable->len, ==, 1);
  assert_near(g_array_index(stable, RfInterval, 0).low, low, 1e-8, 0);
  assert_near(g_array_index(stable, RfInterval, 0).high, high, 1e-8, 0);
}

static char *with_own_orders(const char *id) {
  g_auto(Setup) plain = setup_new(id, "");
  return g_strconcat(strchr(plain.model->text, '\n'),
                     "\nparameter A = 1\nparameter q1 = 1\nparameter q2 = 1\n"
                     "derivative x ghf(A, q1, 0)\nderivative y ghf(A, q2, 0)\n",
                     NULL);
}

static void test_reference(void) {
  static const struct {
    const char *model, *settings, *delay;
    double value, omega;
  } cases[] = {
      {"refuge", "tau2=1 q1=0.9 q2=0.9", "tau2", 1.3600705519659055, 0.2938974914007043},
      {"refuge", "tau2=1 A=0.9 q1=0.9 q2=0.9", "tau2", 1.7846241062564296, 0.25896015144588613},
      {"refuge", "tau2=1 A=0.95", "tau2", 0.3849965504474593, 0.3362032277737586},
      {"refuge", "tau2=1 q1=0.95 q2=0.8", "tau2", 1.5515470432087448, 0.2815467704250631},
      {"gestation", "tau=2 q1=0.95 q2=0.95", "tau", 0.9358851952588189, 0.33909761878494377},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = with_own_orders(cases[i].model);
    g_auto(Analysed) run = analyse(text, cases[i].settings);
    const GArray *crossings = critical_in(&run, cases[i].delay)->crossings;
    g_assert_cmpuint(crossings->len, ==, 1);
    const RfCrossing *crossing = &g_array_index(crossings, RfCrossing, 0);
    assert_near(crossing->value, cases[i].value, 1e-10, 0);
    assert_near(crossing->hopf.omega, cases[i].omega, 1e-10, 0);
    g_assert_cmpint(crossing->direction, ==, 1);
    g_assert_true(isnan(crossing->hopf.l1));
    assert_stable_in(&run, cases[i].delay, 0, cases[i].value);
    g_autofree char *shift = rf_tell_shift(run.setup.model, run.setup.values, run.point, -1);
    assert_contains(shift, i == 0 ? "1.36, not 0.266." : "cycles begin");
  }
}

/* D^q x = −b x(t − τ) loses stability at τ = (π − qπ/2)/b^(1/q), in any unit of time. */
static void test_exact(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(15);
  for (int i = 0; i < (g_test_thorough() ? 2000 : 40); i++) {
    double q = g_rand_double_range(random, 0.1, 1),
           omega = pow(10, g_rand_double_range(random, -6, 6));
    double critical = (G_PI - q * G_PI / 2) / omega,
           tau = critical * g_rand_double_range(random, 0.01, 30);
    g_autofree char *settings =
        g_strdup_printf("B=%.17g b=%.17g tau=%.17g", q, -pow(omega, q), tau);
    g_auto(Analysed) run = analyse(scalar, settings);
    assert_stable_in(&run, "tau", 0, critical);
    int pairs = (int)ceil((tau - critical) * omega / (2 * G_PI));
    g_assert_cmpint(rf_stability_sure_count(run.point->linearisation), ==, 2 * pairs);
    g_assert_cmpint(run.point->stability.verdict, ==, pairs > 0 ? RF_UNSTABLE : RF_STABLE);
    const GArray *roots = run.point->stability.roots;
    g_assert_cmpint(roots->len, >=, MAX(pairs, 1));
    for (guint k = 0; k < roots->len; k++) {
      double complex s = g_array_index(roots, double complex, k);
      assert_near(cabs(cpow(s / omega, q) * cexp(s * tau) + 1), 0, 0, 1e-9);
      g_assert_true((creal(s) > 0) == ((int)k < pairs));
    }
  }
}

/* With b = −1 the frequency is 1 at every order. */
static void test_critical_order(void) {
  g_auto(Analysed) run = analyse(scalar, "B=0.9 tau=2");
  assert_stable_in(&run, "B", 0, 2 - 4 / G_PI);
  g_auto(Analysed) unequal = analyse(predation, "K=4.99225986 q1=0.5 q2=0.8");
  assert_stable_in(&unequal, "q1", 0, 0.9);
  g_auto(Analysed) centre = analyse(
      "x' = -y\ny' = x\nstate x = 1\nstate y = 0\nparameter q = 0.7\nderivative y caputo(q)", "");
  assert_stable_in(&centre, "q", 0, 1);
  g_assert_false(rf_critical_is_always_stable(critical_in(&centre, "q")));
}

static void test_hopf_with_unequal_orders(void) {
  const char *settings[] = {"q1=0.9 q2=0.9", "q1=0.9 q2=0.8", "q1=0.8 q2=0.9"};
  const double values[] = {4.12252888, 4.99225986, 5.38039196};
  for (int i = 0; i < 3; i++) {
    g_auto(Setup) setup = setup_new(predation, settings[i]);
    g_autoptr(RfDiagram) diagram =
        rf_diagram_new(setup.model, setup.values, setup.start, (RfVary){0, 0.5, 8}, NULL);
    g_assert_cmpuint(diagram->gaps, ==, 0);
    g_assert_cmpuint(diagram->events->len, ==, 2);
    const RfEvent *events = (const RfEvent *)(gconstpointer)diagram->events->data;
    g_assert_cmpint(events[0].kind, ==, RF_EVENT_TRANSCRITICAL);
    g_assert_cmpint(events[1].kind, ==, RF_EVENT_HOPF);
    assert_near(events[1].value, values[i], 1e-8, 0);
  }
}

/* D x = a x has the root (αa/(1 − (1 − α)a))^(1/β) − κ if a is positive, and else none. */
static void test_sheet(void) {
  g_auto(Analysed) none = analyse(scalar, "B=0.7 a=-1 b=0 tau=1");
  g_assert_cmpint(none.point->stability.verdict, ==, RF_STABLE);
  g_assert_true(rf_has_no_roots(none.point));
  g_auto(Analysed) weighted = analyse(scalar, "A=0.8 B=0.5 W=2 a=1 b=0 tau=0");
  g_assert_cmpint(weighted.point->stability.verdict, ==, RF_STABLE);
  g_assert_cmpuint(weighted.point->stability.roots->len, ==, 1);
  assert_near(creal(g_array_index(weighted.point->stability.roots, double complex, 0)), -1, 1e-12,
              0);
  g_auto(Setup) edge = setup_new("x' = -x(t - 1)^3\nstate x = 1" ORDERS, "B=0.6");
  RfEquilibrium zero = rf_equilibrium_at(edge.model, (const double[]){0});
  g_autoptr(RfLinearisation) flat = rf_linearisation_new(edge.model, edge.values, &zero);
  g_assert_cmpint(rf_stability_verdict(flat), ==, RF_UNDECIDED);
}

/* Far from 0 the roots solve 1 − (1 − α)(a + b exp(−sτ) + …) = 0. */
static void test_neutral(void) {
  g_auto(Analysed) endless = analyse(scalar, "A=0.5 B=0.8 a=-1 b=-4 tau=0.5");
  const RfStability *stability = &endless.point->stability;
  g_assert_true(stability->verdict == RF_UNSTABLE && stability->neutral.endless);
  assert_near(stability->neutral.line, 2 * log(4.0 / 3), 1e-12, 0);
  g_assert_cmpuint(stability->roots->len, >=, 5);
  g_assert_cmpuint(critical_in(&endless, "tau")->stable->len, ==, 0);

  g_auto(Analysed) two = analyse(scalar, "A=0.5 B=0.8 b=-1.2 c=-1.2 tau=0.01 sigma=0.01414213562");
  g_assert_true(two.point->stability.neutral.endless);
  double line = two.point->stability.neutral.line;
  assert_near(0.6 * (exp(-0.01 * line) + exp(-0.01414213562 * line)), 1, 1e-9, 0);
  g_auto(Analysed) related = analyse(scalar, "A=0.5 B=0.8 b=-1.2 d=-1.2 tau=0.01");
  g_assert_true(related.point->stability.verdict == RF_STABLE &&
                related.point->stability.neutral.fragile);

  g_auto(Analysed) jump = analyse(scalar, "A=0.5 B=0.8 a=3 b=-0.1");
  g_assert_true(jump.point->stability.verdict == RF_UNSTABLE &&
                jump.point->stability.neutral.jumps == 1);
}

/* The gain is 1 where (1 − α)|b| = 1 − (1 − α)a. Hopf points crowd towards that. */
static void test_neutral_edge(void) {
  g_auto(Setup) setup = setup_new(scalar, "A=0.9 B=0.8 a=-1 b=-4 tau=0.001");
  int alpha = rf_model_find_parameter(setup.model, "A");
  g_autoptr(RfDiagram) diagram =
      rf_diagram_new(setup.model, setup.values, setup.start, (RfVary){alpha, 0.5, 1}, NULL);
  g_assert_cmpuint(diagram->events->len, >, 0);
  g_assert_cmpint(g_array_index(diagram->events, RfEvent, 0).kind, ==, RF_EVENT_NEUTRAL);
  assert_near(g_array_index(diagram->events, RfEvent, 0).value, 2.0 / 3, 1e-8, 0);
  g_auto(Analysed) run = analyse(scalar, "A=0.9 B=0.8 a=-1 b=-4 tau=0.001");
  const RfEvent *last = &g_array_index(diagram->events, RfEvent, diagram->events->len - 1);
  g_assert_true(last->kind == RF_EVENT_HOPF && last->changes_stability);
  assert_stable_in(&run, "A", last->value, 1);
}

/* A sample falls on each crossing, and roots that are already unstable hide it from the first
 * seeds. */
static void test_recurring_hopf(void) {
  g_auto(Setup) setup = setup_new(scalar, "A=0.7071 B=0.8 a=-1 b=-4");
  int tau = rf_model_find_parameter(setup.model, "tau");
  g_autoptr(RfDiagram) diagram =
      rf_diagram_new(setup.model, setup.values, setup.start, (RfVary){tau, 0, 2}, NULL);
  g_assert_cmpuint(diagram->gaps, ==, 0);
  g_assert_cmpuint(diagram->events->len, ==, 4);
  for (guint i = 0; i < 4; i++) {
    const RfEvent *event = &g_array_index(diagram->events, RfEvent, i);
    double complex power = cpow(I * event->omega, 0.8);
    double complex rest =
        power / (0.2929 * power + 0.7071) + 1 + 4 * cexp(-I * event->omega * event->value);
    assert_near(cabs(rest), 0, 0, 1e-7);
  }
}

static void test_curve_of_delay_and_order(void) {
  g_auto(Setup) setup = setup_new(scalar, "b=-2");
  RfVary axes[] = {{rf_model_find_parameter(setup.model, "B"), 0.3, 1},
                   {rf_model_find_parameter(setup.model, "tau"), 0, 1}};
  g_autoptr(RfCurves) curves =
      rf_curves_new(setup.model, setup.values, setup.start, axes, &(RfRun){1});
  g_assert_true(curves->exhaustive);
  g_assert_cmpuint(curves->curves->len, ==, 2);
  int deciding = 0;
  for (guint k = 0; k < curves->curves->len; k++) {
    const GArray *points = g_array_index(curves->curves, RfBifurcationCurve, k).points;
    for (guint i = 0; i < points->len; i++) {
      const RfCurvePoint *point = &g_array_index(points, RfCurvePoint, i);
      double q = point->values[0], turns = point->change == RF_CHANGE_STABILITY ? 0 : 1;
      assert_near(point->values[1], (G_PI - q * G_PI / 2 + 2 * G_PI * turns) / pow(2, 1 / q), 1e-8,
                  0);
      deciding += turns == 0;
    }
  }
  g_assert_cmpint(deciding, >, 10);
}

/* Rates raised to the order are plain ones without memory. */
static void test_order_in_the_rates(void) {
  g_auto(Analysed) run =
      analyse("x' = 3^B - 2^B x(t - tau)\nstate x = 1\nparameter tau = 0.1" ORDERS, "B=0.6");
  assert_stable_in(&run, "tau", 0, 0.7 * G_PI / 2);
  const GArray *without = critical_in(&run, "tau")->without_memory->stable;
  assert_near(g_array_index(without, RfInterval, 0).high, G_PI / 4, 1e-10, 0);
}

/* Hosts are replaced thousands of times more slowly than the infected. */
static void test_slow_beside_fast(void) {
  g_auto(Analysed) run =
      analyse("S' = 4e-5 - b S I(t - 3) - 4e-5 S\nE' = b S I(t - 3) - 0.2 E\nI' = 0.2 E - 0.1 I\n"
              "state S = 1 in [0, inf)\nstate E = 1 in [0, inf)\nstate I = 1 in [0, inf)\n"
              "parameter b = 0.100001" ORDERS,
              "A=0.9 B=0.9");
  g_assert_true(run.point->equilibrium.interior);
  g_assert_cmpint(run.point->stability.verdict, ==, RF_STABLE);
}

/* Both variables are pushed onto x + y = 1. */
static void test_threshold(void) {
  const char *text = "x' = 1 - x - 2 heav(x + y - 1)\ny' = 0.5 - y\nstate x = 0\nstate y = 0\n"
                     "parameter q = 0.8\nderivative x caputo(0.8)\nderivative y caputo(q)";
  g_auto(Analysed) alike = analyse(text, "");
  g_assert_true(alike.point->linearisation->sliding);
  g_assert_cmpint(alike.point->stability.verdict, ==, RF_STABLE);
  g_auto(Analysed) unlike = analyse(text, "q=0.7");
  g_assert_cmpint(unlike.point->stability.verdict, ==, RF_UNDECIDED);
}

static void test_sentences(void) {
  static const char *const cases[][2] = {
      {"A=0.5 B=0.8 a=-1 b=-4 tau=0.5", "Infinitely many roots are unstable"},
      {"A=0.5 B=0.8 a=3 b=-0.1", "every start jumps away"},
      {"B=0.9 tau=1", "1.73, not 1.57."},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Setup) setup = setup_new(scalar, cases[i][0]);
    g_autoptr(RfStudy) study = rf_study_new(&rf_views, setup.model);
    memcpy(study->values, setup.values, sizeof(double) * setup.model->n_parameters);
    study->duration = 3;
    g_autoptr(RfDynamics) dynamics = rf_dynamics_new(study, NULL);
    for (int failed = 0; failed <= (i < 2); failed++) {
      RfFate fate = {failed ? RF_FATE_FAILED : RF_FATE_UNSETTLED, .time = 3,
                     .stop = RF_STOP_BUDGET};
      g_autofree char *summary = rf_summary_new(dynamics, &fate, NULL);
      assert_contains(summary, cases[i][1]);
    }
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/memory/reference", test_reference);
  g_test_add_func("/memory/exact", test_exact);
  g_test_add_func("/memory/critical-order", test_critical_order);
  g_test_add_func("/memory/hopf-with-unequal-orders", test_hopf_with_unequal_orders);
  g_test_add_func("/memory/sheet", test_sheet);
  g_test_add_func("/memory/neutral", test_neutral);
  g_test_add_func("/memory/neutral-edge", test_neutral_edge);
  g_test_add_func("/memory/recurring-hopf", test_recurring_hopf);
  g_test_add_func("/memory/curve-of-delay-and-order", test_curve_of_delay_and_order);
  g_test_add_func("/memory/order-in-the-rates", test_order_in_the_rates);
  g_test_add_func("/memory/slow-beside-fast", test_slow_beside_fast);
  g_test_add_func("/memory/threshold", test_threshold);
  g_test_add_func("/memory/sentences", test_sentences);
  return g_test_run();
}
