/* Sets a medium up, and takes the steps that pace.c plans and stages.c computes. A population that
 * a step leaves below 0 somewhere is raised to 0 there. That is an error of the step, which the
 * rest of the population pays for so that the total stays, unless its own equation drained it. */
#include "model/diffusion.h"
#include "solve/space/cosines.h"
#include "solve/space/crew.h"
#include "solve/space/pace.h"
#include "solve/space/past.h"
#include "solve/space/stages.h"
#include "solve/space/tail.h"

enum { DENSITIES_FOR_A_THREAD = 8192 }; /* with fewer, waking it costs more than it saves */

/* Cross-diffusion counts as driving a population below 0 once so much of it has been made up for,
 * or as much as one step may be wrong by. */
#define EMPTIED_SHARE 1e-4

/* A front feels that its leading edge is lost after so many e-foldings of the growth there. That is
 * about (ln 1e-14)² / π² (Brunet and Derrida, Physical Review E 56, 1997). */
#define LONG_PULL 100.0

static const RfRowWork *const row_work[] = {RF_IN_EACH_SET(&rf_rows)};
static const RfModeWork *const mode_work[] = {RF_IN_EACH_SET(&rf_modes)};

static double *registers_new(const RfProgram *program, const double *values) {
  g_autoptr(RfEvaluator) evaluator = rf_evaluator_new(program, values);
  gsize count = rf_program_first_result(program) + program->n_instructions;
  double *registers = rf_aligned_numbers(count * RF_LANES);
  for (gsize i = 0; i < count * RF_LANES; i++)
    registers[i] = evaluator->inputs[i / RF_LANES];
  return registers;
}

static void take_values(RfMedium *self, const double *values) {
  const RfModel *model = self->model;
  int n = self->n;
  for (int i = 0; i < model->n_parameters; i++)
    self->values[i] = values[i];
  rf_program_run(model->delays, values, self->delays + 1);
  rf_diffusion_matrix(model, values, self->diffusion);
  self->crossed = FALSE;
  for (int i = 0; i < n; i++) {
    gboolean pushed = FALSE;
    self->transformed[i] = FALSE;
    for (int j = 0; j < n; j++) {
      self->transformed[i] |= self->diffusion[i * n + j] != 0 || self->diffusion[j * n + i] != 0;
      pushed |= i != j && self->diffusion[i * n + j] != 0;
    }
    self->pushed[i] = pushed;
    self->crossed |= pushed;
    self->non_negative[i] =
        rf_model_is_population(model, i) ||
        (model->growth[i] == RF_GROWTH_PER_CAPITA && self->start[i] > 0 && !pushed);
  }
  for (RfScratch *scratch = self->scratch; scratch < self->scratch + self->workers; scratch++) {
    g_aligned_free(scratch->rates);
    g_aligned_free(scratch->jacobian);
    scratch->rates = registers_new(model->per_capita, values);
    scratch->jacobian = registers_new(model->jacobian, values);
  }
}

static void put_cells(RfMedium *self, int state, const double *cells) {
  self->peak[state] = 0;
  for (int row = 0; row < self->rows; row++) {
    double *line = self->now + rf_medium_at(self, state, row);
    for (int column = 0; column < self->columns; column++, cells++) {
      line[column] = self->non_negative[state] ? MAX(*cells, 0) : *cells;
      self->peak[state] = MAX(self->peak[state], fabs(line[column]));
    }
  }
}

static void allocate(RfMedium *self) {
  gsize n = self->n, size = n * self->plane;
  gsize bundle = self->rows > 1 ? RF_LANES * MAX(self->stride, (gsize)self->rows) : self->stride;
  self->diffusion = g_malloc_n((gsize)n * n, sizeof(double));
  self->now = rf_aligned_numbers(size);
  self->trial = rf_aligned_numbers(size);
  self->local = rf_aligned_numbers(size);
  self->decays = rf_aligned_numbers(size);
  self->follower_row = rf_aligned_numbers(size);
  self->held = g_new0(guint8, size);
  for (int k = 0; k < RF_STAGES; k++)
    self->increments[k] = rf_aligned_numbers(size);
  self->blends = g_new0(RfBlend, 2 * self->model->n_lags + 1);
  self->tallies = g_new(RfTally, n * self->rows);
  for (int k = 0; k < self->workers; k++)
    self->scratch[k] = (RfScratch){.matrix = rf_aligned_numbers(n * n * RF_LANES),
                                   .vector = rf_aligned_numbers(n * RF_LANES),
                                   .lines = rf_aligned_numbers(n * bundle),
                                   .spare = rf_aligned_numbers(bundle)};
}

RfMedium *rf_medium_new(const RfModel *model, const double *values, const RfDomain *domain,
                        const double *start, const double *field, const RfMediumOptions *options) {
  RfMedium *self = g_new0(RfMedium, 1);
  self->model = rf_model_ref(model);
  self->options = *options;
  self->n = model->n_states;
  self->columns = domain->cells[0];
  self->rows = rf_domain_rows(domain);
  self->stride = rf_padded(self->columns);
  self->plane = self->stride * (self->rows > 1 ? rf_padded(self->rows) : 1);
  for (int side = 0; side < domain->dimensions; side++)
    self->widths[side] = domain->size[side] / domain->cells[side];
  self->tableau = rf_stages_tableau();
  self->work = row_work[options->instructions];
  self->modes = mode_work[options->instructions];
  int useful = self->rows > 1 ? (int)(self->plane * self->n / DENSITIES_FOR_A_THREAD) : 1;
  self->workers = CLAMP(MIN(options->threads, useful), 1, RF_MOST_MEDIUM_WORKERS);
  allocate(self);
  for (int i = 0; i < self->n; i++)
    self->start[i] = start[i];
  take_values(self, values);
  for (int i = 0; i < self->n; i++)
    put_cells(self, i, field + i * rf_domain_count(domain));
  for (int side = 0; side < domain->dimensions; side++)
    self->cosines[side] = rf_cosines_new(domain->cells[side], self->rows > 1);
  self->crew = rf_crew_new(self->workers);
  self->past = model->n_lags > 0 ? rf_field_past_new(self) : NULL;
  self->pace = rf_pace_new(self);
  return self;
}

void rf_medium_free(RfMedium *self) {
  for (RfScratch *scratch = self->scratch; scratch < self->scratch + self->workers; scratch++) {
    double *parts[] = {scratch->rates,  scratch->jacobian, scratch->matrix,
                       scratch->vector, scratch->lines,    scratch->spare};
    for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
      g_aligned_free(parts[i]);
  }
  for (int k = 0; k < RF_STAGES; k++)
    g_aligned_free(self->increments[k]);
  g_aligned_free(self->now);
  g_aligned_free(self->trial);
  g_aligned_free(self->local);
  g_clear_pointer(&self->past, rf_field_past_free);
  rf_pace_free(self->pace);
  rf_crew_free(self->crew);
  for (int side = 0; side < 2; side++)
    g_clear_pointer(&self->cosines[side], rf_cosines_free);
  rf_model_unref(self->model);
  g_free(self->diffusion);
  g_free(self->blends);
  g_aligned_free(self->decays);
  g_aligned_free(self->follower_row);
  g_free(self->held);
  g_free(self->tallies);
  g_free(self);
}

static void settle(RfMedium *self, int state, const RfTally *tally) {
  self->peak[state] = MAX(fabs(tally->low), fabs(tally->high));
  if (!self->non_negative[state])
    return;
  self->pulled[state] += rf_tail_is_kept(self, state) ? 0 : self->step * tally->pull;
  if (self->pulled[state] > LONG_PULL)
    self->status.slowed |= (guint64)1 << state;
  if (self->pushed[state] && tally->deficit > 0)
    self->made_up[state] += tally->deficit / (tally->total + tally->deficit);
  if (tally->drained || self->made_up[state] > MAX(EMPTIED_SHARE, self->options.tolerance))
    self->status.emptied |= (guint64)1 << state;
  if (tally->drained || !(tally->deficit > 0 && tally->deficit < tally->total))
    return;
  double factor = 1 - tally->deficit / tally->total, *cells = self->now + state * self->plane;
  for (gsize i = 0; i < self->plane && factor < 1; i++)
    cells[i] *= factor;
}

gboolean rf_medium_step(RfMedium *self, double until) {
  RfMediumStatus *status = &self->status;
  if (status->stop != RF_STOP_FINISHED || status->time >= until)
    return FALSE;
  if (until - status->time <= rf_medium_instant(self)) { /* a step would spoil the past's cubics */
    status->time = until;
    return TRUE;
  }
  RfTally tallies[RF_MAX_STATES];
  gboolean corner = FALSE;
  double end = rf_pace_plan(self->pace, self, until, &corner);
  rf_stages_take(self, tallies);
  if (!rf_pace_judge(self->pace, self, tallies))
    return TRUE;
  double *former = self->now;
  self->now = self->trial;
  self->trial = former;
  status->time = end;
  status->n_steps++;
  for (int i = 0; i < self->n; i++)
    settle(self, i, &tallies[i]);
  if (self->past && !rf_field_past_add(self->past, self, corner)) {
    status->stop = RF_STOP_BUDGET;
    status->past_too_large = TRUE;
  }
  return TRUE;
}

const RfMediumStatus *rf_medium_status(const RfMedium *self) {
  return &self->status;
}

void rf_medium_give_up(RfMedium *self) {
  self->status.stop = RF_STOP_BUDGET;
}

double rf_medium_work(const RfMedium *self) {
  return rf_step_work(self);
}

void rf_medium_read(const RfMedium *self, int state, double *cells) {
  for (int row = 0; row < self->rows; row++)
    memcpy(cells + (gsize)row * self->columns, self->now + rf_medium_at(self, state, row),
           self->columns * sizeof(double));
}

void rf_medium_write(RfMedium *self, int state, const double *cells) {
  put_cells(self, state, cells);
  if (self->past)
    rf_field_past_add(self->past, self, TRUE);
  rf_pace_reset(self->pace, self);
}

gboolean rf_medium_set_values(RfMedium *self, const double *values) {
  double delays[RF_MAX_DELAYS];
  rf_program_run(self->model->delays, values, delays);
  for (int k = 0; self->past && k < self->model->n_delays; k++)
    if (!rf_field_past_reaches(self->past, self->status.time - delays[k]))
      return FALSE;
  take_values(self, values);
  rf_pace_reset(self->pace, self);
  return TRUE;
}
