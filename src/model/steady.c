#include "model/steady.h"

#include "model/expression/algebra.h"
#include "model/kinds/kind.h"

static RfProgram *program_of(const RfModel *model, const RfGraph *graph, const GArray *roots) {
  return rf_program_new(graph, (const RfNode *)(gconstpointer)roots->data, (int)roots->len,
                        rf_model_input(model, 1, 0), model->n_parameters);
}

/* Writes the derivatives of `count` roots as [root][state]. */
static void derive(const RfModel *model, RfGraph *graph, const RfNode *roots, int count,
                   RfNode *matrix) {
  int n = model->n_states;
  for (int j = 0; j < n; j++) {
    RfNode seeds[1 + RF_MAX_STATES] = {RF_ZERO}, column[RF_MAX_STATES];
    seeds[rf_model_input(model, 0, j)] = RF_ONE;
    for (int i = 0; i < count; i++)
      column[i] = roots[i];
    rf_algebra_derive(graph, column, count, seeds);
    for (int i = 0; i < count; i++)
      matrix[i * n + j] = column[i];
  }
}

static void list_thresholds(RfSteady *self, const RfModel *model, RfGraph *graph,
                            const RfNode *rates, const RfNode *present) {
  int n = model->n_states;
  g_autoptr(GArray) nodes = rf_graph_reachable(graph, rates, n);
  g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(RfNode));
  self->slides = g_new0(gboolean, nodes->len);
  for (guint i = 0; i < nodes->len; i++) {
    RfNodeInfo info = rf_graph_info(graph, g_array_index(nodes, RfNode, i));
    gboolean jumps = info.op == RF_OP_LESS || info.op == RF_OP_LESS_EQUAL;
    gboolean corner = info.op == RF_OP_MIN || info.op == RF_OP_MAX || info.op == RF_OP_ABS;
    if (!(info.uses & RF_USES_STATE) || !(jumps || corner))
      continue;
    RfNode gap =
        info.op == RF_OP_ABS ? info.a : rf_graph_binary(graph, RF_OP_SUBTRACT, info.b, info.a);
    RfNode row[1 + RF_MAX_STATES] = {gap};
    rf_graph_substitute(graph, row, 1, present);
    derive(model, graph, row, 1, row + 1);
    self->slides[self->n_thresholds++] = jumps && row[0] == gap && !model->kind->iterates;
    g_array_append_vals(roots, row, 1 + n);
  }
  self->thresholds = program_of(model, graph, roots);
}

RfSteady *rf_steady_new(const RfModel *model, RfGraph *graph, const RfNode *rates) {
  int n = model->n_states;
  RfSteady *self = g_new0(RfSteady, 1);
  g_autofree RfNode *present = g_new0(RfNode, rf_model_input(model, model->n_slots, 0));
  present[RF_INPUT_TIME] = rf_graph_input(graph, RF_INPUT_TIME);
  for (int i = 0; i < model->n_slots * n; i++)
    present[rf_model_input(model, 0, i)] = rf_graph_input(graph, rf_model_input(model, 0, i % n));

  g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(RfNode));
  g_array_append_vals(roots, rates, n);
  rf_graph_substitute(graph, &g_array_index(roots, RfNode, 0), n, present);
  self->rates = program_of(model, graph, roots);
  g_array_set_size(roots, n + n * n);
  derive(model, graph, &g_array_index(roots, RfNode, 0), n, &g_array_index(roots, RfNode, n));
  self->jacobian = program_of(model, graph, roots);
  list_thresholds(self, model, graph, rates, present);
  return self;
}

void rf_steady_free(RfSteady *self) {
  rf_program_free(self->rates);
  rf_program_free(self->jacobian);
  rf_program_free(self->thresholds);
  g_free(self->slides);
  g_free(self);
}
