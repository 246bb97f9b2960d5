/* Bifurcations whose kind and place are known exactly. */
#include "analysis/survey/branches.h"
#include "support.h"

#define P " in [0, inf)\n"

typedef struct {
  RfEventKind kind;
  double value;
} Event;

static void test_names(void) {
  const struct {
    const char *text;
    double from, to;
    int count;
    Event events[3];
  } cases[] = {
      {"state x = 1\nx' = p x - x^3", -1, 1, 1, {{RF_EVENT_PITCHFORK, 0}}},
      {"state x = 1\nx' = p (x - 1) + (x - 1)^3", -1, 2, 1, {{RF_EVENT_PITCHFORK, 0}}},
      {"state x = 1\nx' = p x - x^2 - x^3", -0.2, 1, 1, {{RF_EVENT_TRANSCRITICAL, 0}}},
      {"state x = 1\nx' = p - x^2", -1, 2, 1, {{RF_EVENT_FOLD, 0}}},
      /* Lorenz's equations, whose cubic term comes from the quadratic ones. */
      {"state x = 1\nstate y = 1\nstate z = 1\nx' = 10 (y - x)\ny' = x (p - z) - y\n"
       "z' = x y - 8/3 * z",
       0,
       30,
       3,
       {{RF_EVENT_PITCHFORK, 1}, {RF_EVENT_HOPF, 470. / 19}, {RF_EVENT_HOPF, 470. / 19}}},
      /* A toggle switch breaks its symmetry. */
      {"state x = 1" P "state y = 2" P "x' = p/(1 + y^2) - x\ny' = p/(1 + x^2) - y",
       1,
       5,
       1,
       {{RF_EVENT_PITCHFORK, 2}}},
      /* A group invades; and with a delay in the same term. */
      {"state S = 1" P "state E = 0" P "state I = 1" P "S' = 1 - S - p S I\nE' = p S I - 2 E\n"
       "I' = E - 3 I",
       0,
       20,
       1,
       {{RF_EVENT_TRANSCRITICAL, 6}}},
      {"state x = 1" P "x' = p x(t - 5) exp(-x(t - 5)) - x",
       0.5,
       2,
       1,
       {{RF_EVENT_TRANSCRITICAL, 1}}},
      {"state S = 3" P "state I = 1" P "S' = I - p S I\nI' = p S I - I",
       0,
       1,
       1,
       {{RF_EVENT_TRANSCRITICAL, 0.25}}},
      /* The total stays known where p - 1.4369 has lost most of its digits. */
      {"state S = 593.63" P "state I = 4.7325" P "state R = 5.559" P "N = S + I + R\n"
       "S' = 0.0055525 R - p S I/N\nI' = p S I/N - 1.4369 I\nR' = 1.4369 I - 0.0055525 R",
       0.1281,
       3.2024,
       1,
       {{RF_EVENT_TRANSCRITICAL, 1.4369}}},
      /* Hawks and doves: a branch leaves the range where it crosses another. */
      {"state x = 0.07098 in [0, 1]\nx' = x (1 - x) (6.338 - p x)/2",
       0.79932,
       19.983,
       1,
       {{RF_EVENT_TRANSCRITICAL, 6.338}}},
      {"state x = 0.11467 in [0, 1]\nx' = x (1 - x) (1.247 - p x)/2",
       0.2117,
       5.2925,
       1,
       {{RF_EVENT_TRANSCRITICAL, 1.247}}},
      /* The top of a food chain invades just beside the level below it, which is still slow. */
      {"state x = 2" P "state y = 0.4" P "state z = 1" P "state w = 0.3" P
       "x' = x (3.8921 - 0.18013 x - 3.2907 y)\ny' = y (1.3163 * 3.2907 x - 0.25493 - 0.20192 z)\n"
       "z' = z (1.3163 * 0.20192 y - p - 2.5075 w)\nw' = w (1.3163 * 2.5075 z - 0.030207)",
       0.15397,
       1.0024,
       2,
       {{RF_EVENT_TRANSCRITICAL, 0.313499434203}, {RF_EVENT_TRANSCRITICAL, 0.313505641177}}},
      /* A corner at which the branch hardly bends. */
      {"state x = 1" P "x' = p - max(x, 1.01 x - 0.01)", 0.1, 2, 1, {{RF_EVENT_BOUNDARY, 1}}},
      /* Two strains change places along a line of rest states, which is no pitchfork. */
      {"state I = 0.1" P "state J = 0.1" P "I' = I (p (1 - I - J) - 1)\nJ' = J (3 (1 - I - J) - 1)",
       2,
       4.5,
       2,
       {{RF_EVENT_TRANSCRITICAL, 3}, {RF_EVENT_TRANSCRITICAL, 3}}},
      /* The rest slides from p = 0.2 to p = 1. */
      {"state x = 1" P "x' = x (1 - x) - 0.8 x heav(x - p)",
       0.1,
       2,
       2,
       {{RF_EVENT_BOUNDARY, 0.2}, {RF_EVENT_BOUNDARY, 1}}},
      {"state x = 1" P "x' = min(p, 2 - x) - x", 0.1, 2, 1, {{RF_EVENT_BOUNDARY, 1}}},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_test_message("%s", cases[i].text);
    g_autofree char *text = g_strconcat("parameter p = 1\n", cases[i].text, NULL);
    g_auto(Setup) setup = setup_new(text, "");
    g_autoptr(RfDiagram) diagram = rf_diagram_new(setup.model, setup.values, setup.start,
                                                  (RfVary){0, cases[i].from, cases[i].to}, NULL);
    g_assert_cmpuint(diagram->gaps, ==, 0);
    g_assert_cmpuint(diagram->events->len, ==, cases[i].count);
    for (int k = 0; k < cases[i].count; k++) {
      const RfEvent *event = &g_array_index(diagram->events, RfEvent, k);
      g_assert_cmpstr(rf_event_id(event->kind), ==, rf_event_id(cases[i].events[k].kind));
      assert_near(event->value, cases[i].events[k].value, 1e-7, 0);
    }
  }
}

static void test_gaps(void) {
  const struct {
    const char *text;
    guint gaps;
  } cases[] = {
      {"state S = 1" P "state I = 1" P "S' = -p S I\nI' = p S I - I", RF_GAP_CONTINUUM},
      {"state x = 1" P "state y = 1" P "x' = x (p - y)\ny' = y (x - 1)", RF_GAP_UNDECIDED},
      {"state x = 1\nx' = p sin(t) - x", RF_GAP_FORCED},
      {"state x = 1\nx' = if(p > 1.5, 3, 1) - x", RF_GAP_BRANCH_LOST},
  };
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = g_strconcat("parameter p = 1\n", cases[i].text, NULL);
    g_auto(Setup) setup = setup_new(text, "");
    g_autoptr(RfDiagram) diagram =
        rf_diagram_new(setup.model, setup.values, setup.start, (RfVary){0, 1, 2}, NULL);
    g_assert_cmpuint(diagram->gaps, ==, cases[i].gaps);
    g_assert_cmpuint(diagram->events->len, ==, 0);
  }
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/events/names", test_names);
  g_test_add_func("/events/gaps", test_gaps);
  return g_test_run();
}
