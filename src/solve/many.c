#include "solve/many.h"

#include "solve/delay.h"
#include "solve/kinds/solver.h"

enum { FEWEST_PACKED = 3 }; /* fewer are stepped faster one by one */

static RfPackAttempt *const attempts[] = {RF_IN_EACH_SET(rf_explicit)};

typedef struct {
  const RfModel *model;
  const RfSupply *supply;
  gboolean exhausted[RF_LANES];
  RfPack pack;
  RfStepper *steppers[RF_LANES];
  RfSystem *systems[RF_LANES];
  GArray *segments[RF_LANES]; /* handed from run to run, as fresh memory costs page faults */
} Batch;

static double *lanes_new(int count) {
  return g_aligned_alloc0(count, RF_LANES * sizeof(double), RF_LANES * sizeof(double));
}

static void begin(Batch *self, int lane) {
  RfProblem problem = {0};
  double decay = 0;
  self->exhausted[lane] = !self->supply->next(lane, &problem, self->supply->data);
  if (self->exhausted[lane])
    return;
  if (!rf_solver_of(self->model)->is_ordinary(self->model, problem.values, &decay)) {
    g_autoptr(RfTrajectory) trajectory =
        rf_solve(self->model, problem.values, problem.start, &problem.options);
    self->supply->done(lane, trajectory, self->supply->data);
    return;
  }
  self->steppers[lane] =
      rf_stepper_new(self->model, problem.values, problem.start, decay, &problem.options);
  self->systems[lane] = rf_stepper_system(self->steppers[lane]);
  GArray **segments = &self->systems[lane]->trajectory->segments;
  if (self->segments[lane]) {
    g_array_unref(*segments);
    *segments = g_array_set_size(self->segments[lane], 0);
  }
  self->segments[lane] = g_array_ref(*segments);
  const RfProgram *program = self->model->per_capita;
  for (int i = program->n_inputs; i < rf_program_first_result(program) + program->n_hoisted; i++)
    self->pack.registers[i * RF_LANES + lane] = self->systems[lane]->per_capita->inputs[i];
}

/* The lane's next step, of a new run if its own is over. */
static RfPlan plan_lane(Batch *self, int lane) {
  while (self->steppers[lane] || !self->exhausted[lane]) {
    if (!self->steppers[lane]) {
      begin(self, lane);
      continue;
    }
    RfPlan plan = rf_stepper_plan(self->steppers[lane]);
    if (plan != RF_PLAN_NOTHING)
      return plan;
    g_autoptr(RfTrajectory) trajectory = rf_stepper_finish(g_steal_pointer(&self->steppers[lane]));
    self->supply->done(lane, trajectory, self->supply->data);
  }
  return RF_PLAN_NOTHING;
}

/* Takes a step in every lane. Returns FALSE if none was left to take. */
static gboolean advance(Batch *self, RfPackAttempt *attempt) {
  RfPlan plans[RF_LANES];
  RfSystem *packed[RF_LANES];
  guint64 pattern = 0;
  int count = 0, busy = 0;
  for (int lane = 0; lane < RF_LANES; lane++) {
    plans[lane] = plan_lane(self, lane);
    packed[lane] = plans[lane] == RF_PLAN_EXPLICIT && !self->systems[lane]->piecewise
                       ? self->systems[lane]
                       : NULL;
    if (packed[lane])
      pattern = MAX(pattern, packed[lane]->step->logarithmic);
  }
  for (int lane = 0; lane < RF_LANES; lane++) {
    gboolean fits = packed[lane] && packed[lane]->step->logarithmic == pattern;
    packed[lane] = fits ? self->systems[lane] : NULL;
    count += fits;
    busy += plans[lane] != RF_PLAN_NOTHING;
  }
  double errors[RF_LANES];
  if (count >= FEWEST_PACKED)
    attempt(&self->pack, packed, errors);
  for (int lane = 0; lane < RF_LANES; lane++) {
    if (packed[lane] && count >= FEWEST_PACKED)
      rf_stepper_conclude(self->steppers[lane], errors[lane]);
    else if (plans[lane] != RF_PLAN_NOTHING)
      rf_stepper_take(self->steppers[lane], plans[lane]);
  }
  return busy > 0;
}

void rf_solve_many(const RfModel *model, const RfSupply *supply, RfInstructionSet set) {
  const RfProgram *program = model->per_capita;
  Batch self = {model, supply,
                .pack = {lanes_new(rf_program_first_result(program) + program->n_instructions),
                         lanes_new(model->n_slots * model->n_states),
                         lanes_new(rf_pasts_size(model))}};
  while (advance(&self, attempts[set]))
    ;
  for (int lane = 0; lane < RF_LANES; lane++)
    g_clear_pointer(&self.segments[lane], g_array_unref);
  g_aligned_free(self.pack.registers);
  g_aligned_free(self.pack.slots);
  g_aligned_free(self.pack.pasts);
}
