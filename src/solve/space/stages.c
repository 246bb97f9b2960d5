/* The W-method ROS34PW2 of Rang and Angermann (BIT Numerical Mathematics 45, 2005): four linearly
 * implicit stages, of order 3 with an embedded order 2, and L-stable. A W-method has its order
 * whatever matrix A stands for the Jacobian. Here A is the diffusion, so that (1 − γhA) is solved
 * mode by mode after a cosine transform. Stiff reactions add a second factor, (1 − γhJ), which is
 * solved cell by cell. A field at rest stays exactly so, and totals are conserved.
 *
 * Each stage goes over the rows, then the columns, then the rows again. Threads take whole lines,
 * and what they find is gathered in the order of the rows. */
#include "solve/space/stages.h"

#include "solve/space/crew.h"
#include "solve/space/past.h"
#include "solve/space/tail.h"

/* Above the rounding of a transform and its inverse, relative to the largest number in it. */
#define TRANSFORM_NOISE (64 * DBL_EPSILON)
/* Where a rate can jump, stages keep this share of the step from its ends, to stay on one side. */
#define INSIDE 1e-9

RfTableau rf_stages_tableau(void) {
  const double gamma = 4.3586652150845900e-01;
  static const double below[RF_STAGES][RF_STAGES] = {
      {0},
      {-8.7173304301691801e-01},
      {-9.0338057013044082e-01, 5.4180672388095326e-02},
      {2.4212380706095346e-01, -1.2232505839045147e+00, 5.4526025533510214e-01}};
  static const double alpha[RF_STAGES + 1][RF_STAGES] = {
      {0},
      {8.7173304301691801e-01},
      {8.4457060015369423e-01, -1.1299064236484185e-01},
      {0, 0, 1},
      {2.4212380706095346e-01, -1.2232505839045147e+00, 1.5452602553351020e+00,
       4.3586652150845900e-01}};
  static const double embedded[RF_STAGES] = {3.7810903145819369e-01, -9.6042292212423178e-02, 0.5,
                                             2.1793326075422950e-01};
  RfTableau self = {gamma};
  double inverse[RF_STAGES][RF_STAGES] = {{0}};
  for (int j = 0; j < RF_STAGES; j++) {
    inverse[j][j] = 1 / gamma;
    for (int i = j + 1; i < RF_STAGES; i++) {
      for (int k = j; k < i; k++)
        inverse[i][j] -= below[i][k] * inverse[k][j] / gamma;
      self.c[i][j] = -inverse[i][j];
    }
    for (int k = 0; k < RF_STAGES; k++) {
      for (int i = 0; i <= RF_STAGES; i++)
        self.a[i][j] += alpha[i][k] * inverse[k][j];
      self.error[j] += (alpha[RF_STAGES][k] - embedded[k]) * inverse[k][j];
      self.nodes[j] += alpha[j][k];
    }
  }
  return self;
}

/* Rows and columns are taken in blocks of RF_LANES. */
static void begin_rows(int block, int worker, gpointer data) {
  const RfMedium *self = data;
  int first = block * RF_LANES;
  for (int row = first; row < MIN(first + RF_LANES, self->rows); row++)
    self->work->react(self, row, &self->scratch[worker]);
  if (self->rows > 1)
    self->modes->transform_rows(self, first, FALSE, &self->scratch[worker]);
}

static void solve_columns(int block, int worker, gpointer data) {
  const RfMedium *self = data;
  self->modes->solve_columns(self, block * RF_LANES, &self->scratch[worker]);
}

static void solve_line(RfMedium *self) {
  double *right_sides = self->scratch->lines;
  memcpy(right_sides, self->increments[self->stage], self->n * self->plane * sizeof(double));
  for (int i = 0; i < self->n; i++)
    self->eliminated[i] =
        rf_is_solved_for(self, i) && rf_tail_is_kept(self, i) && rf_tail_solve(self, i);
  self->modes->solve_line(self);
  for (int i = 0; i < self->n; i++) {
    if (rf_is_solved_for(self, i) && rf_tail_is_kept(self, i))
      rf_tail_mend(self, i, right_sides + i * self->plane);
    self->eliminated[i] = FALSE;
  }
}

static void transform_back(int block, int worker, gpointer data) {
  const RfMedium *self = data;
  self->modes->transform_rows(self, block * RF_LANES, TRUE, &self->scratch[worker]);
}

static void correct_rows(int block, int worker, gpointer data) {
  const RfMedium *self = data;
  int first = block * RF_LANES;
  for (int row = first; row < MIN(first + RF_LANES, self->rows); row++)
    self->work->correct(self, row);
  if (self->rows > 1)
    self->modes->transform_rows(self, first, FALSE, &self->scratch[worker]);
}

static void end_rows(int block, int worker, gpointer data) {
  const RfMedium *self = data;
  int first = block * RF_LANES;
  if (self->rows > 1)
    self->modes->transform_rows(self, first, TRUE, &self->scratch[worker]);
  for (int row = first; row < MIN(first + RF_LANES, self->rows); row++)
    self->work->combine(self, row);
}

static void share(RfMedium *self, int lines, RfCrewWork work) {
  rf_crew_share(self->crew, (int)(rf_padded(lines) / RF_LANES), work, self);
}

/* Leaves a rectangle's rows to be transformed back. */
static void solve(RfMedium *self) {
  for (;;) {
    if (self->rows > 1)
      share(self, self->columns, solve_columns);
    else
      solve_line(self);
    if (self->round == self->follower.rounds)
      return;
    if (self->rows > 1)
      share(self, self->rows, transform_back);
    self->round++;
    share(self, self->rows, correct_rows);
  }
}

static void add_tally(RfTally *sum, const RfTally *row) {
  *sum = (RfTally){MAX(sum->source, row->source),
                   MAX(sum->decay, row->decay),
                   MAX(sum->growth, row->growth),
                   MAX(sum->swing, row->swing),
                   MAX(sum->pull, row->pull),
                   MIN(sum->low, row->low),
                   MAX(sum->high, row->high),
                   MAX(sum->change, row->change),
                   MIN(sum->error_low, row->error_low),
                   MAX(sum->error_high, row->error_high),
                   MAX(sum->local_error, row->local_error),
                   sum->total + row->total,
                   sum->deficit + row->deficit,
                   sum->undefined || row->undefined,
                   sum->drained || row->drained};
}

/* Returns whether all is defined. */
static gboolean gather_tallies(const RfMedium *self, RfTally *tallies) {
  gboolean defined = TRUE;
  for (int i = 0; i < self->n; i++) {
    tallies[i] = RF_EMPTY_TALLY;
    for (int row = 0; row < self->rows; row++)
      add_tally(&tallies[i], &self->tallies[row * self->n + i]);
    tallies[i].undefined |= !isfinite(tallies[i].total + tallies[i].deficit);
    defined &= !tallies[i].undefined;
  }
  return defined;
}

/* Cross-diffusion hands the rounding of one species on to another, at most in the ratio of the
 * coefficients, and only as far as it acts across a cell within the step. */
static void find_noise(RfMedium *self, const RfTally *tallies) {
  int n = self->n;
  double width = MIN(self->widths[0], self->widths[self->rows > 1]);
  for (int i = 0; i < n; i++) {
    double source = tallies[i].source;
    for (int j = 0; j < n; j++)
      source = MAX(source, tallies[j].source * fabs(self->diffusion[i * n + j]) /
                               (MAX(self->diffusion[i * n + i], self->diffusion[j * n + j]) +
                                width * width / self->step));
    self->noise[i] = TRANSFORM_NOISE * source;
  }
}

void rf_stages_take(RfMedium *self, RfTally *tallies) {
  for (int k = 0; k < self->rows * self->n; k++)
    self->tallies[k] = RF_EMPTY_TALLY;
  for (self->stage = 0; self->stage < RF_STAGES; self->stage++) {
    double node = self->tableau.nodes[self->stage], inside = self->model->switches ? INSIDE : 0;
    self->stage_time = self->status.time + self->step * CLAMP(node, inside, 1 - inside);
    if (self->past)
      rf_field_past_blend(self->past, self);
    self->round = 0;
    share(self, self->rows, begin_rows);
    if (!gather_tallies(self, tallies))
      return;
    find_noise(self, tallies);
    solve(self);
    share(self, self->rows, end_rows);
  }
  gather_tallies(self, tallies);
}
