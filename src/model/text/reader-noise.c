#include "model/text/reader-noise.h"

#include "model/expression/algebra.h"
#include "model/kinds/kind.h"
#include "model/noise.h"

#include <glib/gi18n.h>

/* Strengths whose sum is below this share of their sizes cancel but for rounding. */
#define CANCELS 1e-12

static int number_process(RfNoise *noise, const char *name) {
  for (int k = 0; name && k < noise->n_terms; k++)
    if (g_strcmp0(noise->terms[k].process_name, name) == 0)
      return noise->terms[k].process;
  return noise->n_processes++;
}

gboolean rf_read_noise(RfReader *self) {
  const RfToken *name = rf_reader_name(self), *process = NULL;
  if (name && rf_lexer_accept(self->lexer, "by")) {
    process = rf_reader_name(self);
    if (!process)
      return FALSE;
  }
  if (!name || !rf_lexer_expect(self->lexer, "=", self->error))
    return FALSE;
  if (!self->model->noise)
    self->model->noise = g_new0(RfNoise, 1);
  RfNoise *noise = self->model->noise;
  RfNoiseTerm term = {.place = name->place};
  if (!rf_reader_has_room(self, noise->n_terms, RF_MAX_NOISE_TERMS) ||
      !rf_reader_expression(self, &term.strength))
    return FALSE;
  term.name = g_strdup(name->text);
  term.process_name = process ? g_strdup(process->text) : NULL;
  term.process = number_process(noise, term.process_name);
  noise->terms[noise->n_terms++] = term;
  return TRUE;
}

gboolean rf_reader_settle_noise(RfReader *self) {
  RfModel *model = self->model;
  if (!model->noise)
    return TRUE;
  RfPlace place = model->noise->terms[0].place;
  if (model->kind != rf_kind_at(0))
    return rf_refuse_at(self->error, place,
                        _("A model cannot have both a fractional derivative and noise."));
  if (model->jumps)
    return rf_refuse_at(self->error, place, _("A model cannot have both jumps and noise."));
  for (int number = 0; !model->kind->is_random; number++)
    model->kind = rf_kind_at(number);
  return TRUE;
}

typedef struct {
  const RfModel *model;
  RfNoise *noise;
  RfGraph *graph;
  int n_inputs;
  RfNode strengths[RF_MAX_NOISE_TERMS];
  RfNode roots[RF_MAX_NOISE_OUTPUTS];
} Builder;

/* A step can overshoot the point at which a root vanishes, as 1 in √(x (1 − x)). Beyond, the root
 * is 0. */
static RfNode close_roots(RfGraph *graph, RfNode strength) {
  g_autoptr(GArray) nodes = rf_graph_reachable(graph, &strength, 1);
  g_autofree RfNode *closed = g_new0(RfNode, rf_graph_size(graph));
  for (guint i = 0; i < nodes->len; i++) {
    RfNode node = g_array_index(nodes, RfNode, i);
    RfNodeInfo info = rf_graph_info(graph, node);
    if (rf_op_is_leaf(info.op) || !(info.uses & RF_USES_STATE)) {
      closed[node] = node;
      continue;
    }
    RfNodeInfo power = rf_graph_info(graph, info.b);
    closed[node] = info.op >= RF_OP_NEGATE
                       ? rf_graph_unary(graph, info.op, closed[info.a])
                       : rf_graph_binary(graph, info.op, closed[info.a], closed[info.b]);
    if (info.op == RF_OP_SQRT ||
        (info.op == RF_OP_POWER && power.op == RF_OP_CONSTANT && power.value == 0.5))
      closed[node] = rf_graph_binary(graph, RF_OP_OR, closed[node], RF_ZERO);
  }
  return closed[strength];
}

static gboolean divide_by_state(const Builder *self, RfNode node, int state, RfNode *quotient) {
  RfNode rest = RF_ZERO;
  rf_algebra_factor(self->graph, node,
                    rf_graph_input(self->graph, rf_model_input(self->model, 0, state)), quotient,
                    &rest);
  return rest == RF_ZERO;
}

/* By its form: the state is a factor of it, perhaps under a root. */
static gboolean vanishes_with(const Builder *self, RfNode root, int state) {
  g_autoptr(GArray) nodes = rf_graph_reachable(self->graph, &root, 1);
  g_autofree gboolean *vanishes = g_new0(gboolean, rf_graph_size(self->graph));
  for (guint i = 0; i < nodes->len; i++) {
    RfNode node = g_array_index(nodes, RfNode, i);
    RfNodeInfo info = rf_graph_info(self->graph, node);
    if (rf_op_is_leaf(info.op))
      vanishes[node] = node == RF_ZERO ||
                       (info.op == RF_OP_INPUT && info.a == rf_model_input(self->model, 0, state));
    else if (info.op == RF_OP_MULTIPLY || info.op == RF_OP_WHEN)
      vanishes[node] = vanishes[info.a] || vanishes[info.b];
    else if (info.op == RF_OP_ADD || info.op == RF_OP_SUBTRACT || info.op == RF_OP_MIN ||
             info.op == RF_OP_MAX || info.op == RF_OP_OR)
      vanishes[node] = vanishes[info.a] && vanishes[info.b];
    else if (info.op == RF_OP_DIVIDE)
      vanishes[node] = vanishes[info.a] && !vanishes[info.b];
    else if (info.op == RF_OP_POWER)
      vanishes[node] =
          vanishes[info.a] && !(rf_graph_info(self->graph, info.b).op == RF_OP_CONSTANT &&
                                rf_graph_info(self->graph, info.b).value <= 0);
    else
      vanishes[node] =
          info.op >= RF_OP_NEGATE && vanishes[info.a] && rf_op_apply(info.op, 0, 0) == 0;
  }
  return vanishes[root];
}

static void merge_like_terms(Builder *self) {
  const RfNoiseTerm *terms = self->noise->terms;
  for (int k = 0; k < self->noise->n_terms; k++) {
    int first = 0;
    while (terms[first].state != terms[k].state || terms[first].process != terms[k].process)
      first++;
    if (first == k)
      continue;
    self->strengths[first] =
        rf_graph_binary(self->graph, RF_OP_ADD, self->strengths[first], self->strengths[k]);
    self->strengths[k] = RF_ZERO;
  }
}

/* By their values at an arbitrary point. Only the choice of coordinates rests on it: a scheme keeps
 * a total exactly in the variables themselves, but not in their logarithms. */
static void find_transfers(Builder *self) {
  RfNoise *noise = self->noise;
  double values[RF_MAX_PARAMETERS], strengths[RF_MAX_NOISE_TERMS];
  double sums[RF_MAX_NOISE_TERMS] = {0}, sizes[RF_MAX_NOISE_TERMS] = {0};
  for (int i = 0; i < self->model->n_parameters; i++)
    values[i] = 1 / sqrt(i + G_SQRT2);
  RfProgram *program = rf_program_new(self->graph, self->strengths, noise->n_terms, self->n_inputs,
                                      self->model->n_parameters);
  g_autoptr(RfEvaluator) point = rf_evaluator_new(program, values);
  for (int i = 0; i < self->n_inputs; i++)
    point->inputs[i] = 1 / (i + G_PI);
  rf_evaluator_run(point, strengths);
  rf_program_free(program);
  for (int k = 0; k < noise->n_terms; k++) {
    sums[noise->terms[k].process] += strengths[k];
    sizes[noise->terms[k].process] += fabs(strengths[k]);
  }
  for (RfNoiseTerm *term = noise->terms; term < noise->terms + noise->n_terms; term++)
    term->transfers = fabs(sums[term->process]) < CANCELS * sizes[term->process];
}

/* By Itô's formula, the drift of ln x is the rate per capita less half the squared strengths. */
static void choose_coordinate(Builder *self, int state, RfNode rate) {
  RfNoise *noise = self->noise;
  RfNode *own = self->roots + self->model->n_states, drift = RF_ZERO, squares = RF_ZERO;
  gboolean proportional = divide_by_state(self, rate, state, &drift);
  gboolean transfers = FALSE;
  noise->rests_at_zero[state] = proportional;
  for (int k = 0; k < noise->n_terms; k++) {
    if (noise->terms[k].state != state)
      continue;
    proportional &= divide_by_state(self, self->strengths[k], state, &own[k]);
    transfers |= noise->terms[k].transfers;
    noise->rests_at_zero[state] &= vanishes_with(self, self->strengths[k], state);
    squares = rf_graph_binary(self->graph, RF_OP_ADD, squares,
                              rf_graph_binary(self->graph, RF_OP_MULTIPLY, own[k], own[k]));
  }
  noise->rests_at_zero[state] |= proportional;
  proportional &= !transfers;
  for (int k = 0; k < noise->n_terms && !proportional; k++)
    if (noise->terms[k].state == state)
      own[k] = self->strengths[k];
  RfNode half =
      rf_graph_binary(self->graph, RF_OP_MULTIPLY, rf_graph_constant(self->graph, 0.5), squares);
  noise->proportional[state] = proportional;
  self->roots[state] =
      proportional ? rf_graph_binary(self->graph, RF_OP_SUBTRACT, drift, half) : rate;
}

/* Replaces a node for each term by its derivative as the states in a slot move with a process,
 * each by the node in `moves` of its term. */
static void derive_along(const Builder *self, RfNode *nodes, int process, int slot,
                         const RfNode *moves) {
  const RfNoiseTerm *terms = self->noise->terms;
  g_autofree RfNode *seeds = g_new0(RfNode, self->n_inputs);
  for (int k = self->noise->n_terms; k-- > 0;) /* so that the first of like terms counts */
    if (terms[k].process == process)
      seeds[rf_model_input(self->model, slot, terms[k].state)] = moves[k];
  rf_algebra_derive(self->graph, nodes, self->noise->n_terms, seeds);
}

/* Whether a process, as it reaches a slot, moves the strength of another. */
static gboolean follow_process(Builder *self, int process, int slot) {
  int count = self->noise->n_terms;
  RfNode *own = self->roots + self->model->n_states;
  g_autofree RfNode *slopes = g_memdup2(own, count * sizeof *own);
  derive_along(self, slopes, process, slot, self->strengths);
  gboolean moves = FALSE;
  for (int k = 0; k < count; k++) {
    if (slot == 0 && self->noise->terms[k].process == process)
      own[count + k] = slopes[k];
    else
      moves |= slopes[k] != RF_ZERO;
  }
  return moves;
}

/* Itô's formula for each b, with the past held fixed: b_t + f b′ + ½ Σ g² b″. Along each process,
 * g² b″ is g (g b′)′ − (g g′) b′. */
static void derive_drifts_of_strengths(Builder *self, const RfNode *rates) {
  RfGraph *graph = self->graph;
  int count = self->noise->n_terms;
  gsize bytes = count * sizeof(RfNode);
  RfNode *own = self->roots + self->model->n_states, *drifts = own + count + count;
  g_autofree RfNode *seeds = g_new0(RfNode, self->n_inputs);
  seeds[RF_INPUT_TIME] = rf_graph_constant(graph, 1);
  for (int i = 0; i < self->model->n_states; i++)
    seeds[rf_model_input(self->model, 0, i)] = rates[i];
  memcpy(drifts, own, bytes);
  rf_algebra_derive(graph, drifts, count, seeds);
  for (int process = 0; process < self->noise->n_processes; process++) {
    g_autofree RfNode *twice = g_memdup2(own, bytes), *once = g_memdup2(own, bytes),
                      *bends = g_memdup2(self->strengths, bytes);
    derive_along(self, twice, process, 0, self->strengths);
    derive_along(self, twice, process, 0, self->strengths);
    derive_along(self, bends, process, 0, self->strengths);
    derive_along(self, once, process, 0, bends);
    for (int k = 0; k < count; k++) {
      RfNode curvature = rf_graph_binary(graph, RF_OP_SUBTRACT, twice[k], once[k]);
      drifts[k] = rf_graph_binary(
          graph, RF_OP_ADD, drifts[k],
          rf_graph_binary(graph, RF_OP_MULTIPLY, rf_graph_constant(graph, 0.5), curvature));
    }
  }
}

static void list_lags(Builder *self, int n_roots) {
  int n = self->model->n_states;
  g_autoptr(GArray) nodes = rf_graph_reachable(self->graph, self->roots, n_roots);
  self->noise->lags = g_new(RfLag, self->n_inputs);
  for (guint i = 0; i < nodes->len; i++) {
    RfNodeInfo info = rf_graph_info(self->graph, g_array_index(nodes, RfNode, i));
    int index = info.a - rf_model_input(self->model, 0, 0);
    if (info.op == RF_OP_INPUT && index >= n)
      self->noise->lags[self->noise->n_lags++] = (RfLag){index / n, index % n, index};
  }
}

gboolean rf_compile_noise(RfModel *model, RfLowering *lowering, const RfNode *rates,
                          GError **error) {
  RfNoise *noise = model->noise;
  if (!noise)
    return TRUE;
  Builder self = {model, noise, lowering->graph};
  for (int k = 0; k < noise->n_terms; k++) {
    RfNoiseTerm *term = &noise->terms[k];
    term->state = rf_model_find_state(model, term->name);
    if (term->state < 0)
      return rf_refuse_at(error, term->place,
                          _("“%s” is not a state variable. Declare it like this: state %s = 1"),
                          term->name, term->name);
    self.strengths[k] = rf_lower(lowering, term->strength, ~0, error);
    if (self.strengths[k] == RF_NO_NODE)
      return FALSE;
    self.strengths[k] = close_roots(self.graph, self.strengths[k]);
    noise->timed |= (rf_graph_info(self.graph, self.strengths[k]).uses & RF_USES_TIME) != 0;
  }
  self.n_inputs = rf_model_input(model, 1 + lowering->n_delays, 0);
  merge_like_terms(&self);
  find_transfers(&self);
  for (int i = 0; i < model->n_states; i++)
    choose_coordinate(&self, i, rates[i]);
  for (int slot = 0; slot <= lowering->n_delays; slot++)
    for (int process = 0; process < noise->n_processes; process++)
      if (follow_process(&self, process, slot))
        noise->obstacle = slot == 0 ? RF_NOISE_COUPLED : RF_NOISE_DELAYED;
  derive_drifts_of_strengths(&self, rates);
  int n_roots = model->n_states + 3 * noise->n_terms;
  rf_algebra_avoid_cancellation(self.graph, self.roots, model->n_states);
  list_lags(&self, n_roots);
  noise->program =
      rf_program_new(self.graph, self.roots, n_roots, self.n_inputs, model->n_parameters);
  return TRUE;
}
