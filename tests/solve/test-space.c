/* Reaction and diffusion, against exact solutions and the well-mixed solver. */
#include "solve/space/start.h"
#include "study/domain.h"
#include "support.h"
#include "view/export/export.h"
#include "view/list.h"
#include "view/results/pattern.h"

#define STATE(name) "state " name " in [0, inf)\n"

static const char mimura_murray[] =
    STATE("u = 5") STATE("v = 10") "u' = u ((35 + 16 u - u^2) / 9 - v)\n"
                                   "v' = v (u - 1 - 0.4 v)\n"
                                   "diffusion u = 1\ndiffusion v = 18\n";
static const char fisher[] = STATE("u = 1") "u' = 2 u (1 - u)\ndiffusion u = 0.5\n";

static RfMediumOptions options_for(double duration, double tolerance) {
  return (RfMediumOptions){duration, tolerance, rf_best_instruction_set(), 1};
}

/* The start, with each state's amplitude times the mode that has so many half waves on each side.
 */
static double *mode_new(const Setup *setup, RfDomain domain, const double *amplitudes, int halves) {
  int count = (int)rf_domain_count(&domain), columns = domain.cells[0];
  double *field = g_new(double, (gsize)count * setup->model->n_states);
  for (int k = 0; k < count * setup->model->n_states; k++) {
    double wave = 1;
    for (int side = 0; side < domain.dimensions; side++)
      wave *= cos(halves * G_PI / domain.size[side] *
                  rf_domain_position(&domain, side, side ? k % count / columns : k % columns));
    field[k] = setup->start[k / count] + amplitudes[k / count] * wave;
  }
  return field;
}

/* Replaces the field by the final one. */
static RfMediumStatus advance(const Setup *setup, RfDomain domain, double *field,
                              RfMediumOptions options) {
  g_autoptr(RfMedium) medium =
      rf_medium_new(setup->model, setup->values, &domain, setup->start, field, &options);
  while (rf_medium_step(medium, options.duration))
    ;
  for (int i = 0; i < setup->model->n_states; i++)
    rf_medium_read(medium, i, field + i * rf_domain_count(&domain));
  return *rf_medium_status(medium);
}

static double distance(const double *a, const double *b, gsize count) {
  double largest = 0;
  for (gsize i = 0; i < count; i++)
    largest = MAX(largest, fabs(a[i] - b[i]));
  return largest;
}

static double sum_of(const double *cells, gsize count) {
  double sum = 0;
  for (gsize i = 0; i < count; i++)
    sum += cells[i];
  return sum;
}

static RfStudy *study_of(const char *source, const char *size, const char *cells, double until) {
  g_auto(Setup) setup = setup_new(source, "");
  RfStudy *study = rf_study_new(&rf_views, setup.model);
  study->duration = until;
  g_assert_true(rf_study_set_domain(study, "size", size, NULL));
  g_assert_true(rf_study_set_domain(study, "cells", cells, NULL));
  return study;
}

static RfSurvey *survey_of(const RfStudy *study, int threads) {
  RfSurveyRequest request = rf_pattern_request(study);
  return rf_survey_run(&request, &(RfRun){threads}, NULL, NULL);
}

static void test_order_in_space(void) {
  g_auto(Setup) setup = setup_new("state u = 1\nu' = 0\ndiffusion u = 0.7", "");
  double errors[2];
  for (int dimensions = 1; dimensions <= 2; dimensions++) {
    for (int k = 0; k < 2; k++) {
      RfDomain domain = {dimensions, {3, 2}, {13 << k, 10 << k}};
      double square = pow(2 * G_PI / 3, 2) + (dimensions == 2 ? G_PI * G_PI : 0);
      g_autofree double *field = mode_new(&setup, domain, (double[]){0.5}, 2);
      g_autofree double *exact = mode_new(&setup, domain, (double[]){0.5 * exp(-0.07 * square)}, 2);
      advance(&setup, domain, field, options_for(0.1, 1e-7));
      errors[k] = distance(field, exact, rf_domain_count(&domain));
    }
    assert_near(log2(errors[0] / errors[1]), 4, 0, 0.15);
  }
}

static void test_order_in_time(void) {
  const char *const models[] = {
      mimura_murray,
      STATE("u = 1") STATE("v = 2") "u' = u (2 + sin(3 t) - v)\nv' = v (u - 1)\n"
                                    "diffusion u = 0.1\ndiffusion v = 0.2\ndiffusion u, v = 0.05",
      STATE("u = 0.5") STATE("v = 1") "u' = u (1 - u(t - 0.25) v)\nv' = u(t - 0.25) - v\n"
                                      "diffusion u = 0.1"};
  RfDomain domain = {1, {2.5}, {16}};
  for (gsize m = 0; m < 2 * G_N_ELEMENTS(models); m++) {
    g_auto(Setup) setup = setup_new(models[m / 2], "");
    double *fields[3];
    for (int k = 0; k < 3; k++) {
      RfMediumOptions options = options_for(1, 1);
      options.fixed_step = 1.0 / (256 << k);
      options.implicit = m % 2 == 1;
      fields[k] = mode_new(&setup, domain, (double[]){0.2, 0.3}, 1);
      advance(&setup, domain, fields[k], options);
    }
    g_assert_cmpfloat(log2(distance(fields[0], fields[1], 32) / distance(fields[1], fields[2], 32)),
                      >, 2.9);
    for (int k = 0; k < 3; k++)
      g_free(fields[k]);
  }
}

/* However faint it is. The rate is the larger root for k = 1.1964. */
static void test_mode_grows(void) {
  g_auto(Setup) setup = setup_new(mimura_murray, "");
  RfDomain domain = {1, {G_PI / 1.1964}, {32}};
  double rises[2];
  for (int k = 0; k < 2; k++) {
    g_autofree double *field = mode_new(&setup, domain, (double[]){1e-7, 0}, 1);
    advance(&setup, domain, field, options_for(5 + 10 * k, 1e-5));
    rises[k] = field[0] - field[31];
  }
  assert_near(log(rises[1] / rises[0]) / 10, 0.23529412, 1e-3, 0);
}

/* Exact rates at the coarse tolerance: alone, behind a larger and slower motion, beside a stiff
 * variable, in a wave, and through a delay. */
static void test_faint_oscillations(void) {
#define SPIRAL(rate)                                                                               \
  "state u = 1\nstate v = 1\nu' = " rate " (u - 1) - (v - 1)\n"                                    \
  "v' = (u - 1) + " rate " (v - 1)\n"
  const struct {
    const char *model;
    int halves;
    double rate;
  } cases[] = {{SPIRAL("0.002") "diffusion u = 1", 0, 0.002},
               {SPIRAL("-0.002") "diffusion u = 1", 0, -0.002},
               {SPIRAL("0.002") "state w = 1\nw' = -0.001 w\ndiffusion u = 1", 0, 0.002},
               {SPIRAL("0.002") "state w = 1\nw' = 1e4 (u - w)\ndiffusion u = 1", 0, 0.002},
               {SPIRAL("0.012") "diffusion u = 0.01\ndiffusion v = 0.01", 1, 0.002},
               {"state u = 1\nu' = 1 - u(t - pi / 2)\ndiffusion u = 1", 0, 0}};
  RfDomain domain = {1, {G_PI}, {16}};
  for (gsize m = 0; m < G_N_ELEMENTS(cases); m++) {
    g_auto(Setup) setup = setup_new(cases[m].model, "");
    g_autofree double *field = mode_new(&setup, domain, (double[]){1e-8, 0, 0}, cases[m].halves);
    RfMediumOptions options = options_for(300, 2e-3);
    g_autoptr(RfMedium) medium =
        rf_medium_new(setup.model, setup.values, &domain, setup.start, field, &options);
    double heights[2] = {0};
    while (rf_medium_step(medium, 300)) {
      double time = rf_medium_status(medium)->time;
      rf_medium_read(medium, 0, field);
      if (fmod(time, 250) > 40 && fmod(time, 250) < 50)
        heights[time > 250] = MAX(heights[time > 250], fabs(field[0] - 1));
    }
    assert_near(log(heights[1] / heights[0]) / 250, cases[m].rate, 0, 2e-4);
  }
}

/* Water follows plants. The step is not bound by its decay, and the pattern is right. */
static void test_follower(void) {
  g_auto(Setup) setup = setup_new(
      STATE("w = 0.15") STATE("n = 3") "w' = 1.5 - w - w n^2\n"
                                       "n' = w n^2 - 0.45 n\ndiffusion w = 500\ndiffusion n = 1",
      "");
  RfDomain domain = {2, {20, 20}, {16, 16}};
  g_autofree double *field = mode_new(&setup, domain, (double[]){0, 0.5}, 2);
  g_autofree double *exact = mode_new(&setup, domain, (double[]){0, 0.5}, 2);
  RfMediumOptions fixed = options_for(20, 1);
  fixed.fixed_step = 0.005;
  advance(&setup, domain, exact, fixed);
  g_assert_cmpint(advance(&setup, domain, field, options_for(20, 2e-3)).n_steps, <, 300);
  g_assert_cmpfloat(distance(field, exact, 512), <, 0.02);
}

/* Algae follow mussels 30 000 times faster. The densities are those of steps below 0.1. */
static void test_fast_follower(void) {
  g_autoptr(RfStudy) study = study_of(
      STATE("A = 0.8") STATE(
          "M = 37.5") "A' = 100 (1.1 - A) - A M\n"
                      "M' = 0.02 A M - 3 M / (150 + M)\ndiffusion A = 100\ndiffusion M = 0.0005",
      "30", "128", 20000);
  g_autoptr(RfSurvey) survey = survey_of(study, 1);
  const RfPattern *pattern = (RfPattern *)survey;
  g_assert_cmpint(pattern->status.n_steps, <, 2000);
  assert_near(rf_pattern_cells(pattern, 1)[3], 31.1048, 1e-4, 0);
  assert_near(rf_pattern_cells(pattern, 1)[48], 215.5316, 1e-4, 0);
}

/* The oscillation has the period 2π and the height 1. */
static void test_envelope(void) {
  for (int fast = 0; fast < 2; fast++) {
    g_autoptr(RfStudy) study = study_of(
        "state u = 1\nstate v = 0\nu' = -v\nv' = u\ndiffusion u = 0", "1", "4", fast ? 1500 : 100);
    study->disturbance = 0;
    g_autoptr(RfSurvey) survey = survey_of(study, 1);
    double picture[4 * (RF_RECORDS + 1)];
    g_assert_cmpint(rf_space_time_draw(((RfPattern *)survey)->records, 4, 0, picture), ==, fast);
    for (gsize row = 0; row <= RF_RECORDS; row++)
      assert_near(picture[4 * row], fast ? 1 : cos((double)row / 5), 0, 0.02);
  }
}

/* With k = 1 the amplitudes obey a' = −a − b and b' = a − b: D has complex eigenvalues. */
static void test_cross_diffusion(void) {
  g_auto(Setup) setup = setup_new("state u = 0\nstate v = 0\nu' = 0\nv' = 0\ndiffusion u = 1\n"
                                  "diffusion v = 1\ndiffusion u, v = 1\ndiffusion v, u = -1",
                                  "");
  RfDomain domain = {2, {G_PI * G_SQRT2, G_PI * G_SQRT2}, {20, 17}};
  g_autofree double *field = mode_new(&setup, domain, (double[]){1, 0}, 1);
  g_autofree double *exact =
      mode_new(&setup, domain, (double[]){cos(2) / exp(2), sin(2) / exp(2)}, 1);
  advance(&setup, domain, field, options_for(2, 1e-5));
  g_assert_cmpfloat(distance(field, exact, 2 * rf_domain_count(&domain)), <, 1e-5);
}

/* A level field is the well-mixed model, and a mode of u' = Δu − u(t − 1) has the rate −k² more. */
static void test_against_well_mixed(void) {
  const char *const models[] = {
      STATE("u = 0.5") "u' = 1.7 u (1 - u(t - 1))\nhistory u = 0.2 + 0.1 t\n",
      STATE("u = 0.5") "u' = 1.7 u (1 - u(t - 0.003))\n",
      STATE("u = 0.5") "parameter tau = 0\nu' = 1.7 u (1 - u(t - tau))\n",
      STATE("u = 1") "u' = 0.1 u (1 - u) + 500 (t > 7.3) (t < 7.301)\n",
      STATE("u = 0.1") STATE("v = 0")
          STATE("w = 0") "u' = 1 - u\nv' = u(t - 2) (t > 3) - v\nw' = v\n",
      STATE("u = 1") STATE("v = 0.1") "u' = u (1 - u) - 1e7 (u^2 - v)\nv' = 1e7 (u^2 - v) - v\n"};
  RfDomain domain = {1, {1}, {8}};
  for (gsize m = 0; m < G_N_ELEMENTS(models); m++) {
    g_autofree char *text = g_strconcat(models[m], "diffusion u = 1", NULL);
    g_auto(Setup) setup = setup_new(text, "");
    g_autofree double *field = mode_new(&setup, domain, (double[]){0, 0, 0}, 0);
    RfMediumStatus status = advance(&setup, domain, field, options_for(10, 1e-6));
    g_autoptr(RfTrajectory) run = setup_solve(&setup, 10, 1e-10);
    g_assert_cmpint(status.n_steps, <, 5000);
    for (int i = 0; i < setup.model->n_states; i++)
      assert_near(field[8 * i + 3], state_at(run, i, 10), 1e-4, 0);
  }
  g_auto(Setup) spatial = setup_new("state u = 0\nu' = -u(t - 1)\ndiffusion u = 0.1", "");
  g_auto(Setup) mode = setup_new("state u = 1\nu' = -0.1 u - u(t - 1)", "");
  g_autoptr(RfTrajectory) run = setup_solve(&mode, 6, 1e-10);
  RfDomain square = {2, {G_PI * G_SQRT2, G_PI * G_SQRT2}, {16, 16}};
  g_autofree double *field = mode_new(&spatial, square, (double[]){1}, 1);
  g_autofree double *exact = mode_new(&spatial, square, (double[]){state_at(run, 0, 6)}, 1);
  advance(&spatial, square, field, options_for(6, 1e-5));
  g_assert_cmpfloat(distance(field, exact, 256), <, 3e-5);
}

/* From spikes in empty space, on random grids, also through a stiff exchange. */
static void test_conservation(void) {
  g_autoptr(GRand) random = g_rand_new_with_seed(17);
  for (int trial = 0; trial < 6; trial++) {
    g_auto(Setup) setup =
        setup_new(STATE("u = 0") STATE("v = 0") "parameter k = 0\nu' = k (v - u)\nv' = k (u - v)\n"
                                                "diffusion u = 1\ndiffusion v = 0.01",
                  trial < 4 ? "" : "k=1e6");
    RfDomain domain = {1 + trial % 2,
                       {g_rand_double_range(random, 5, 50), 10},
                       {g_rand_int_range(random, 4, 40), g_rand_int_range(random, 4, 14)}};
    gsize count = 2 * rf_domain_count(&domain);
    g_autofree double *field = g_new0(double, count);
    field[g_rand_int_range(random, 0, (int)count / 2)] = 3;
    field[count - 1] = 1;
    RfMediumStatus status = advance(&setup, domain, field, options_for(5, 1e-3));
    g_assert_cmpfloat(status.time, ==, 5);
    g_assert_cmpint(status.n_steps, <, 2000);
    g_assert_cmpuint(status.emptied, ==, 0);
    assert_near(sum_of(field, count), 4, trial < 4 ? 1e-13 : 1e-9, 0);
    for (gsize i = 0; i < count; i++)
      g_assert_cmpfloat(field[i], >=, 0);
  }
}

/* An explicit method would need ten million steps. */
static void test_step_is_not_bound(void) {
  g_autoptr(RfStudy) study = study_of("state u = 1\nu' = 0\ndiffusion u = 1", "1", "2048", 1);
  g_autoptr(RfSurvey) survey = survey_of(study, 1);
  g_assert_cmpint(((RfPattern *)survey)->status.n_steps, <, 2 * RF_RECORDS);
}

/* Bramson's speed is 2√(rD) − 3√(D/r) / (2t). Rounding would have filled the domain by t = 20. */
static void test_fisher_front(void) {
  double reached[2];
  for (int k = 0; k < 2; k++) {
    g_autoptr(RfStudy) study = study_of(fisher, "200", "800", 40 + 20 * k);
    study->domain.invaders = 1;
    g_autoptr(RfSurvey) survey = survey_of(study, 1);
    const RfPattern *pattern = (RfPattern *)survey;
    reached[k] = sum_of(pattern->field, 800) / 4;
    g_assert_cmpfloat(pattern->field[799], <, 1e-20);
    g_assert_cmpint(pattern->rough_state, ==, -1);
  }
  assert_near((reached[1] - reached[0]) / 20, 2 - 0.75 * log(1.5) / 20, 4e-3, 0);
}

/* Far ahead of a front the density is the linear equation's, e^(rt) times a Gaussian. */
static void test_leading_edge(void) {
  g_auto(Setup) setup = setup_new(STATE("u = 1") "u' = u\ndiffusion u = 1", "");
  RfDomain domain = {1, {60}, {600}};
  double field[600];
  for (int i = 0; i < 600; i++)
    field[i] = exp(-pow(rf_domain_position(&domain, 0, i), 2) / 8);
  RfMediumOptions options = options_for(2, 1);
  options.fixed_step = 0.004;
  advance(&setup, domain, field, options);
  for (int i = 0; i <= 400; i += 50)
    assert_near(log(field[i]), 2 - G_LN2 / 2 - pow(rf_domain_position(&domain, 0, i), 2) / 16, 0,
                0.1);
}

/* On a rectangle that edge is lost, which is said once the front has run long enough to feel it. */
static void test_slow_front_is_told(void) {
  for (int k = 0; k < 3; k++) {
    g_auto(Setup) setup = setup_new(fisher, "");
    RfDomain domain = {1 + (k > 0), {200, 4}, {256, 4}};
    g_autofree double *field = g_new0(double, rf_domain_count(&domain));
    for (gsize i = 0; i < rf_domain_count(&domain); i += 256)
      field[i] = 1;
    g_assert_cmpuint(advance(&setup, domain, field, options_for(k == 1 ? 30 : 70, 1e-3)).slowed, ==,
                     k == 2);
  }
}

/* Over 200 periods a faint wave keeps its amplitude, at any tolerance. */
static void test_faint_wave_lasts(void) {
  g_auto(Setup) setup = setup_new(SPIRAL("0.01") "diffusion u = 0.01\ndiffusion v = 0.01", "");
  RfDomain domain = {1, {G_PI}, {32}};
  g_autofree double *field = mode_new(&setup, domain, (double[]){1e-4, 0}, 1);
  double height = field[0] - 1;
  advance(&setup, domain, field, options_for(400 * G_PI, 2e-3));
  assert_near(hypot(field[0] - 1, field[32] - 1), height, 0.006, 0);
}

static void test_steady_pattern(void) {
  g_autoptr(RfStudy) study = study_of(mimura_murray, "2.5", "", 100);
  g_autoptr(RfSurvey) survey = survey_of(study, 1);
  const RfPattern *pattern = (RfPattern *)survey;
  double left = pattern->field[0], right = pattern->field[pattern->domain.cells[0] - 1];
  assert_near(MAX(left, right), 6.943874, 0, 1e-4);
  assert_near(MIN(left, right), 2.619466, 0, 1e-4);
}

static void test_same_bits(void) {
  g_auto(Setup) setup = setup_new(mimura_murray, "");
  RfDomain domain = {2, {40, 30}, {125, 100}, 2};
  g_autofree double *first = NULL;
  for (int k = 0; k <= (int)rf_best_instruction_set() + 1; k++) {
    RfMediumOptions options = options_for(0.02, 1e-2);
    options.instructions = MAX(k - 1, 0);
    options.threads = 1 + k;
    options.fixed_step = 0.005;
    double *field = rf_start_field(setup.model, setup.start, &domain, (RfDisturbance){7, 0.1, 3});
    advance(&setup, domain, field, options);
    first = first ? first : field;
    g_assert_cmpmem(field, 25000 * sizeof(double), first, 25000 * sizeof(double));
    if (field != first)
      g_free(field);
  }
}

/* Time, length and density in other units. */
static void test_units(void) {
  g_autoptr(RfStudy) plain = study_of(fisher, "20", "64", 3);
  g_autoptr(RfStudy) scaled =
      study_of(STATE("u = 1e-9") "u' = 2e6 u (1 - 1e9 u)\ndiffusion u = 0.5e16", "2e6", "64", 3e-6);
  plain->domain.invaders = scaled->domain.invaders = 1;
  g_autoptr(RfSurvey) a = survey_of(plain, 1);
  g_autoptr(RfSurvey) b = survey_of(scaled, 1);
  for (int i = 0; i < 64; i++)
    assert_near(1e9 * ((RfPattern *)b)->field[i], ((RfPattern *)a)->field[i], 0, 1e-7);
}

static void test_stops_and_warnings(void) {
  const char *const cases[][3] = {
      {STATE("u = 1") "u' = u^2\ndiffusion u = 1", "10", "grows without bound"},
      {"state u = 1\nu' = sqrt(1 - t)\ndiffusion u = 1", "10", "no finite value"},
      {STATE("u = 1") "u' = -1\ndiffusion u = 1", "10", "held at zero"},
      {STATE("u = 1")
           STATE("v = 1e-4") "u' = 0\nv' = 0\ndiffusion u = 1\ndiffusion v = 1\ndiffusion v, u = 1",
       "10", "<i>v</i> below zero"},
      {mimura_murray, "5", "too short for a pattern"},
      {mimura_murray, "100", "too coarse for the fastest mode"},
      {STATE("u = 0.5") "u' = 30 u (1 - u) (u - 0.5)\ndiffusion u = 0.01", "10",
       "too coarse for the pattern that formed"}};
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(RfStudy) study = study_of(cases[i][0], cases[i][1], "32", 2);
    g_autoptr(RfSurvey) survey = survey_of(study, 1);
    g_autoptr(GPtrArray) notes = rf_survey_notes(survey);
    g_autoptr(GError) error = NULL;
    g_assert_true(!rf_pattern_check((RfPattern *)survey, &error) || notes->len > 0);
    assert_contains(error ? error->message : notes->pdata[notes->len - 1], cases[i][2]);
  }
}

/* It holds several wavelengths or the front's way, on a grid that is fine enough, in any units. */
static void test_automatic_domain(void) {
  g_auto(Setup) turing = setup_new(mimura_murray, "");
  RfDomain square =
      rf_domain_resolve(turing.model, turing.values, turing.start, 100, (RfDomain){0});
  double wavelength = 2 * G_PI / 1.1964;
  g_assert_cmpint(square.dimensions, ==, 2);
  assert_near(square.size[1] / wavelength, 9, 0, 1);
  g_assert_cmpfloat(wavelength * square.cells[0] / square.size[0], >=, 16);
  RfDomain strip = rf_domain_resolve(turing.model, turing.values, turing.start, 100,
                                     (RfDomain){2, {1000, 0.01}});
  g_assert_cmpint(strip.cells[1], ==, RF_FEWEST_CELLS);
  g_assert_cmpfloat(wavelength * strip.cells[0] / 1000, >=, 16);
  g_auto(Setup) front = setup_new(STATE("u = 1") "u' = 2e6 u (1 - u)\ndiffusion u = 0.5e-6", "");
  RfDomain line =
      rf_domain_resolve(front.model, front.values, front.start, 1e-4, (RfDomain){.invaders = 1});
  g_assert_cmpint(line.dimensions, ==, 1);
  assert_near(line.size[0], 2e-4, 0.11, 0);
  g_assert_cmpfloat(line.size[0] / line.cells[0], <, 0.5e-6);
}

/* Fronts whose speed is known exactly: Nagumo's (1 − 2a)/√2, and an epidemic's 2√(D (βS − γ)). */
static void test_other_fronts(void) {
  const char *const models[] = {STATE("u = 1") "u' = u (1 - u) (u - 0.2)\ndiffusion u = 1",
                                STATE("I = 0.1")
                                    STATE("S = 1") "S' = -2 S I\nI' = 2 S I - I\ndiffusion I = 1"};
  const double speeds[] = {0.6 / G_SQRT2, 2 - 1.5 * G_LN2 / 30}, behind[] = {1, 0.20318787};
  for (int m = 0; m < 2; m++) {
    double reached[2];
    for (int k = 0; k < 2; k++) {
      g_autoptr(RfStudy) study = study_of(models[m], "160", "320", 30 + 30 * k);
      study->domain.invaders = 1;
      study->disturbance = 0;
      g_autoptr(RfSurvey) survey = survey_of(study, 1);
      reached[k] = sum_of(rf_pattern_cells((RfPattern *)survey, m), 320) / 2 / (behind[m] - m);
    }
    assert_near((reached[1] - reached[0]) / 30, speeds[m], m ? 5e-3 : 1e-3, 0);
  }
}

/* u = (1 − t/2)² dies out at t = 2, and a harvest above 0.4 holds u there. */
static void test_rough_rates(void) {
  g_autoptr(RfStudy) dying = study_of(STATE("u = 1") "u' = -sqrt(u)\ndiffusion u = 1", "5", "8", 3);
  g_autoptr(RfSurvey) dead = survey_of(dying, 1);
  g_assert_true(rf_pattern_check((RfPattern *)dead, NULL));
  g_assert_cmpfloat(sum_of(((RfPattern *)dead)->field, 8), ==, 0);
  g_autoptr(RfStudy) harvested =
      study_of(STATE("u = 1") "u' = u (1 - u) - 0.5 (u > 0.4)\ndiffusion u = 1", "10", "8", 10);
  g_autoptr(RfSurvey) held = survey_of(harvested, 1);
  g_autoptr(GPtrArray) notes = rf_survey_notes(held);
  g_assert_true(rf_pattern_check((RfPattern *)held, NULL));
  assert_near(((RfPattern *)held)->field[3], 0.4, 1e-3, 0);
  g_assert_cmpuint(notes->len, ==, 1);
  assert_contains(notes->pdata[0], "flips back and forth");
}

/* A stop that misses a record's time by a rounding error leaves the delayed values alone. */
static void test_close_stops(void) {
  g_autoptr(RfStudy) study =
      study_of(STATE("u = 0.5") "u' = 1.7 u (1 - u(t - 1))\ndiffusion u = 1", "5", "8", 10);
  g_autoptr(RfSurvey) plain = survey_of(study, 1);
  g_autoptr(RfPatternRun) run = rf_pattern_run_new(&plain->request, 1);
  for (int time = 1; time <= 10; time++)
    while (rf_pattern_run_step(run, nextafter(time - 0.5, INFINITY)))
      ;
  while (rf_pattern_run_step(run, INFINITY))
    ;
  g_autoptr(RfSurvey) stopped = &rf_pattern_run_show(run)->survey;
  assert_near(((RfPattern *)stopped)->field[0], ((RfPattern *)plain)->field[0], 1e-9, 0);
}

static void test_steering(void) {
  g_autoptr(RfStudy) study = study_of(
      STATE("u = 0.5") "parameter K = 1\nu' = u (1 - u / K)\ndiffusion u = 1", "10", "16", 30);
  RfSurveyRequest request = rf_pattern_request(study);
  g_autoptr(RfPatternRun) run = rf_pattern_run_new(&request, 1);
  while (rf_pattern_run_step(run, INFINITY))
    ;
  rf_pattern_run_disturb(run, 0, (double[]){2.2, 0});
  g_autoptr(RfSurvey) touched = &rf_pattern_run_show(run)->survey;
  assert_near(((RfPattern *)touched)->field[3], 2, 1e-2, 0);
  assert_near(((RfPattern *)touched)->field[12], 1, 1e-6, 0);
  request.values[0] = 3;
  g_assert_true(rf_pattern_run_follow(run, &request));
  while (rf_pattern_run_step(run, INFINITY))
    ;
  g_autoptr(RfSurvey) later = &rf_pattern_run_show(run)->survey;
  g_assert_cmpfloat(rf_pattern_run_time(run), ==, 60);
  assert_near(((RfPattern *)later)->field[3], 3, 1e-6, 0);
  request.seed++;
  g_assert_false(rf_pattern_run_follow(run, &request));
}

static void test_caption_and_command(void) {
  g_autoptr(RfStudy) study = study_of(fisher, "20,10", "64,32", 3);
  study->seed = 9;
  study->domain.invaders = 1;
  rf_study_reset_panels(study, view_named("pattern"));
  g_autofree char *caption = rf_export_caption(study), *command = rf_export_command(study);
  assert_contains(caption, "Rectangle of 20 × 10 in 64 × 32 cells");
  assert_contains(caption, "with the seed 9. At first only in a patch: u.");
  assert_contains(command, "--size 20,10 --cells 64,32 --invaders u --seed 9 --view pattern");
}

int main(int argc, char **argv) {
  g_test_init(&argc, &argv, NULL);
  g_test_add_func("/space/order-in-space", test_order_in_space);
  g_test_add_func("/space/order-in-time", test_order_in_time);
  g_test_add_func("/space/mode-grows", test_mode_grows);
  g_test_add_func("/space/faint-oscillations", test_faint_oscillations);
  g_test_add_func("/space/follower", test_follower);
  g_test_add_func("/space/fast-follower", test_fast_follower);
  g_test_add_func("/space/leading-edge", test_leading_edge);
  g_test_add_func("/space/slow-front-is-told", test_slow_front_is_told);
  g_test_add_func("/space/faint-wave-lasts", test_faint_wave_lasts);
  g_test_add_func("/space/envelope", test_envelope);
  g_test_add_func("/space/cross-diffusion", test_cross_diffusion);
  g_test_add_func("/space/against-well-mixed", test_against_well_mixed);
  g_test_add_func("/space/conservation", test_conservation);
  g_test_add_func("/space/step-is-not-bound", test_step_is_not_bound);
  g_test_add_func("/space/fisher-front", test_fisher_front);
  g_test_add_func("/space/steady-pattern", test_steady_pattern);
  g_test_add_func("/space/same-bits", test_same_bits);
  g_test_add_func("/space/units", test_units);
  g_test_add_func("/space/stops-and-warnings", test_stops_and_warnings);
  g_test_add_func("/space/automatic-domain", test_automatic_domain);
  g_test_add_func("/space/other-fronts", test_other_fronts);
  g_test_add_func("/space/rough-rates", test_rough_rates);
  g_test_add_func("/space/close-stops", test_close_stops);
  g_test_add_func("/space/steering", test_steering);
  g_test_add_func("/space/caption-and-command", test_caption_and_command);
  return g_test_run();
}
