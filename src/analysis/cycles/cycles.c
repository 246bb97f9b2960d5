/* Branches begin at every Hopf point, then at their period doublings, and then at each simulated
 * cycle that none of them explains. */
#include "analysis/cycles/cycles.h"

#include "analysis/cycles/seeds.h"
#include "base/vector.h"
#include "model/forcing.h"
#include "solve/sampler.h"
#include "solve/scalar.h"

#include <glib/gi18n.h>

enum { MOST_VARIABLES = 24, MOST_BRANCHES = 100 };
/* The least and the most values at which the start is simulated. */
enum { FEWEST_RUNS = 21, MOST_RUNS = 201 };
enum { PREVIEW_MICROSECONDS = 100000 };

/* In multiplications: for all branches, and further for each value of the grid. */
#define BUDGET 1.5e10
#define BUDGET_EACH 2e7

typedef struct {
  RfCycleRecord record;
  const RfCyclesRequest *request;
  guint events_seen, halves_seen;
  gint64 shown;
} Search;

static gboolean apply(const RfModel *model, gboolean forgets, GError **error) {
  if (model->kind->refuses_cycles)
    return rf_refuse(error, "%s", _(model->kind->refuses_cycles));
  if (!forgets)
    return rf_refuse(error, _("Cycles cannot be followed in a model with a fractional derivative: "
                              "its memory of the start keeps a solution from repeating exactly."));
  if (model->jumps)
    return rf_refuse(error, _("Cycles cannot be followed in a model with jumps. A sweep shows "
                              "those that a start reaches."));
  if (model->switches)
    return rf_refuse(error, _("Cycles cannot be followed in a model whose rates can jump, as "
                              "through a comparison. A sweep shows those that a start reaches."));
  RfForcing forcing = rf_forcing_in_general(model);
  if (model->forced && (isnan(forcing.period) || forcing.onset > 0))
    return rf_refuse(error, _("Cycles cannot be followed in a model whose equations depend on the "
                              "time itself, unless they repeat from the start, with a period that "
                              "can be read from them or is given in a line such as “period 365”. "
                              "A sweep shows those that a start reaches."));
  return model->n_states <= MOST_VARIABLES ||
         rf_refuse(error, _("Cycles can be followed in models of at most %d variables."),
                   MOST_VARIABLES);
}

gboolean rf_cycles_apply(const RfModel *model, GError **error) {
  return apply(model, model->kind->forgets, error);
}

gboolean rf_cycles_apply_along(const RfCyclesRequest *request, GError **error) {
  const RfModel *model = request->model;
  double values[RF_MAX_PARAMETERS];
  gboolean ordinary = TRUE;
  rf_vector_copy(model->n_parameters, values, request->values);
  for (int i = 0; i < MOST_RUNS && ordinary && !model->kind->forgets; i++) {
    values[request->vary.index] = rf_grid_value(request->vary.from, request->vary.to, i, MOST_RUNS);
    RfDerivative derivative = rf_model_derivative(model, values);
    ordinary = !derivative.remembers && derivative.loss == 0;
  }
  return apply(model, ordinary, error);
}

static GArray *branches_new(void) {
  GArray *branches = g_array_new(FALSE, FALSE, sizeof(RfCycleBranch));
  g_array_set_clear_func(branches, (GDestroyNotify)rf_cycle_branch_clear);
  return branches;
}

static int compare_events(gconstpointer first, gconstpointer second) {
  return rf_scalar_compare(&((const RfCycleEvent *)first)->value,
                           &((const RfCycleEvent *)second)->value);
}

static RfCycles *snapshot(const Search *search, gboolean finished) {
  const RfCycleRecord *record = &search->record;
  RfCycles *self = g_atomic_rc_box_new0(RfCycles);
  *self = (RfCycles){rf_model_ref(record->problem.model),
                     search->request->vary,
                     rf_diagram_ref(record->diagram),
                     branches_new(),
                     rf_cycle_events_new(),
                     record->gaps};
  for (guint i = 0; i < record->branches->len; i++) {
    RfCycleBranch branch = rf_cycle_branch_copy(&g_array_index(record->branches, RfCycleBranch, i));
    self->gaps |= MAX(branch.begin, branch.end) >= RF_BRANCH_FAMILY ? RF_CYCLES_GAP_UNFINISHED : 0;
    g_array_append_val(self->branches, branch);
  }
  for (guint i = 0; i < record->events->len; i++) {
    RfCycleEvent event = g_array_index(record->events, RfCycleEvent, i);
    rf_cycle_ref(event.cycle);
    if (event.saddles)
      g_array_ref(event.saddles);
    g_array_append_val(self->events, event);
  }
  g_array_sort(self->events, compare_events);
  self->exhaustive = finished && self->gaps == 0;
  return self;
}

static void show(RfCycleRecord *record) {
  Search *self = (Search *)record;
  gint64 now = g_get_monotonic_time();
  if (!self->request->preview || now - self->shown < PREVIEW_MICROSECONDS)
    return;
  self->shown = now;
  self->request->preview(snapshot(self, FALSE), self->request->preview_data);
}

static gboolean may_go_on(RfCycleRecord *record) {
  if (record->work_left < 0 || record->branches->len >= MOST_BRANCHES)
    record->gaps |= RF_CYCLES_GAP_BUDGET;
  return !(record->gaps & RF_CYCLES_GAP_BUDGET) && !g_cancellable_is_cancelled(record->cancellable);
}

/* Follows the branches that meet the known ones at period doublings. */
static void spread(Search *self) {
  RfCycleRecord *record = &self->record;
  while ((self->halves_seen < record->halves->len || self->events_seen < record->events->len) &&
         may_go_on(record)) {
    if (self->halves_seen < record->halves->len) {
      rf_seed_from_half(record, record->halves->pdata[self->halves_seen++]);
      continue;
    }
    RfCycleEvent event = g_array_index(record->events, RfCycleEvent, self->events_seen++);
    if (event.kind == RF_CYCLE_DOUBLING)
      rf_seed_at_doubling(record, &event);
  }
}

static void seed_from_runs(Search *self, const RfRun *run) {
  const RfCyclesRequest *request = self->request;
  const RfCycleProblem *problem = &self->record.problem;
  int spaces = (int)self->record.grid->len - 1;
  spaces = MIN(spaces * ((FEWEST_RUNS - 2) / spaces + 1), MOST_RUNS - 1);
  g_autoptr(GArray) own =
      rf_sweep_new((RfVary){problem->parameter, problem->low, problem->high, spaces + 1});
  if (!request->sweep)
    rf_sweep_fill(own, 1, problem->model, problem->values, problem->parameter, problem->start,
                  &(RfFateOptions){0}, run);
  const GArray *sweep = request->sweep ? request->sweep : own;
  for (guint i = 0; i < sweep->len; i++) {
    const RfSweepPoint *point = &g_array_index(sweep, RfSweepPoint, i);
    if (point->done && point->valid && point->fate.kind == RF_FATE_CYCLE &&
        may_go_on(&self->record)) {
      rf_seed_from_run(&self->record, point);
      spread(self);
    }
  }
}

RfCycles *rf_cycles_new(const RfCyclesRequest *request, const RfRun *run) {
  const RfModel *model = request->model;
  RfVary vary = request->vary;
  g_return_val_if_fail(rf_cycles_apply_along(request, NULL) && vary.from != vary.to, NULL);
  g_autoptr(RfDiagram) diagram =
      request->diagram
          ? rf_diagram_ref(request->diagram)
          : rf_diagram_new(model, request->values, request->start, vary, run->cancellable);
  if (!diagram)
    return NULL;
  g_autoptr(GArray) grid = g_array_new(FALSE, FALSE, sizeof(double));
  for (int i = 0, count = MAX(vary.count, 2); i < count; i++) {
    double value =
        rf_grid_value(vary.from, vary.to, vary.from < vary.to ? i : count - 1 - i, count);
    g_array_append_val(grid, value);
  }
  g_autoptr(GArray) branches = branches_new();
  g_autoptr(GArray) events = rf_cycle_events_new();
  g_autoptr(GPtrArray) halves = g_ptr_array_new_with_free_func((GDestroyNotify)rf_cycle_unref);
  Search self = {
      {{model, .parameter = vary.index, MIN(vary.from, vary.to), MAX(vary.from, vary.to)},
       diagram,
       grid,
       NAN,
       branches,
       events,
       halves,
       diagram->gaps & ~RF_GAP_FORCED ? RF_CYCLES_GAP_EQUILIBRIA : 0,
       BUDGET + BUDGET_EACH * grid->len,
       run->cancellable,
       show},
      request};
  rf_vector_copy(model->n_parameters, self.record.problem.values, request->values);
  rf_vector_copy(model->n_states, self.record.problem.start, request->start);
  for (guint i = 0; i < diagram->events->len; i++) {
    const RfEvent *event = &g_array_index(diagram->events, RfEvent, i);
    if (event->kind == RF_EVENT_HOPF && may_go_on(&self.record))
      rf_seed_at_hopf(&self.record, event);
  }
  spread(&self);
  seed_from_runs(&self, run);
  /* A run may have led to a branch of a cascade that was left out. */
  if (self.record.gaps & RF_CYCLES_GAP_CASCADE && may_go_on(&self.record)) {
    self.record.gaps &= ~RF_CYCLES_GAP_CASCADE;
    self.events_seen = 0;
    spread(&self);
  }
  return g_cancellable_is_cancelled(run->cancellable) ? NULL : snapshot(&self, TRUE);
}

static void clear(RfCycles *self) {
  rf_model_unref(self->model);
  rf_diagram_unref(self->diagram);
  g_array_unref(self->branches);
  g_array_unref(self->events);
}

void rf_cycles_unref(RfCycles *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}
