#include "model/switching.h"

#include "model/expression/algebra.h"
#include "model/kinds/kind.h"

#define APPLY(op, a, b) rf_graph_binary(self->graph, RF_OP_##op, (a), (b))

enum { USES_PRESENT = 2 * RF_USES_STATE };

typedef struct {
  const RfModel *model;
  RfGraph *graph;
  RfSwitching *switching;
  GArray *switches, *gauges;
  GHashTable *known;  /* twice a gauge, plus 1 for a stair → its mode's node */
  GByteArray *varies; /* by node: what it uses, with the modes taken as fixed */
  gboolean jumping;   /* whether the operation being frozen is discontinuous */
} Freezer;

static int varies(Freezer *self, RfNode node) {
  while ((RfNode)self->varies->len <= node) {
    RfNodeInfo info = rf_graph_info(self->graph, (RfNode)self->varies->len);
    guint8 uses = 0;
    if (!rf_op_is_leaf(info.op))
      uses = self->varies->data[info.a] | self->varies->data[info.b];
    else if (info.op == RF_OP_INPUT && info.a < self->switching->first_slope)
      uses = info.uses | (info.a > 0 && info.a <= self->model->n_states ? USES_PRESENT : 0);
    g_byte_array_append(self->varies, &uses, 1);
  }
  return self->varies->data[node];
}

static RfNode mode_of(Freezer *self, RfNode gauge, gboolean is_stair) {
  gpointer key = GINT_TO_POINTER(2 * gauge + is_stair);
  RfNode mode = GPOINTER_TO_INT(g_hash_table_lookup(self->known, key));
  int first = self->switching->first_mode, uses = varies(self, gauge);
  if (mode == RF_ZERO) {
    gboolean of_state = (uses & RF_USES_STATE) != 0;
    RfSwitch added = {is_stair, of_state, of_state && !(uses & USES_PRESENT)};
    mode = rf_graph_input(self->graph, first + (int)self->switches->len);
    g_array_append_val(self->switches, added);
    g_array_append_val(self->gauges, gauge);
    g_hash_table_insert(self->known, key, GINT_TO_POINTER(mode));
  }
  if (!rf_graph_overflowed(self->graph))
    g_array_index(self->switches, RfSwitch, rf_graph_info(self->graph, mode).a - first).jumps |=
        self->jumping;
  return mode;
}

/* The sign of a − b. Most ways to write one threshold come to the same switch; the solver finds
 * the others. */
static RfNode sign_of(Freezer *self, RfNode a, RfNode b) {
  RfNodeInfo info = rf_graph_info(self->graph, a);
  if (b == RF_ZERO && info.op == RF_OP_SUBTRACT)
    return sign_of(self, info.a, info.b);
  if (b == RF_ZERO && info.op == RF_OP_NEGATE)
    return sign_of(self, RF_ZERO, info.a);
  if (a < b)
    return rf_graph_unary(self->graph, RF_OP_NEGATE, sign_of(self, b, a));
  return mode_of(self, APPLY(SUBTRACT, a, b), FALSE);
}

static RfNode choose(Freezer *self, RfNode test, RfNode yes, RfNode no) {
  return APPLY(ADD, APPLY(WHEN, test, yes), APPLY(WHEN, APPLY(EQUAL, test, RF_ZERO), no));
}

/* As rf_modulo(), which with both negative lowers the remainder by the divisor's size. */
static RfNode freeze_modulo(Freezer *self, RfNode a, RfNode b) {
  RfNode size = rf_graph_unary(self->graph, RF_OP_ABS, b);
  RfNode turns = mode_of(self, APPLY(DIVIDE, a, size), TRUE);
  RfNode lowered = APPLY(WHEN, APPLY(LESS, turns, RF_ZERO), APPLY(SUBTRACT, b, size));
  return APPLY(ADD, APPLY(SUBTRACT, a, APPLY(MULTIPLY, turns, size)), lowered);
}

static RfNode freeze_node(Freezer *self, RfOp op, RfNode a, RfNode b) {
  if (!varies(self, a) && !varies(self, b))
    return rf_graph_binary(self->graph, op, a, b);
  self->jumping = op != RF_OP_MIN && op != RF_OP_MAX && op != RF_OP_ABS;
  switch (op) {
  case RF_OP_LESS:
  case RF_OP_LESS_EQUAL:
  case RF_OP_EQUAL: return rf_graph_binary(self->graph, op, sign_of(self, a, b), RF_ZERO);
  case RF_OP_MIN: return choose(self, APPLY(LESS, sign_of(self, a, b), RF_ZERO), a, b);
  case RF_OP_MAX: return choose(self, APPLY(LESS, sign_of(self, a, b), RF_ZERO), b, a);
  case RF_OP_ABS: return APPLY(MULTIPLY, sign_of(self, a, RF_ZERO), a);
  case RF_OP_WHEN: return APPLY(WHEN, varies(self, a) ? sign_of(self, a, RF_ZERO) : a, b);
  case RF_OP_FLOOR: return mode_of(self, a, TRUE);
  case RF_OP_MODULO: return freeze_modulo(self, a, b);
  default: return rf_graph_binary(self->graph, op, a, b);
  }
}

static void freeze(Freezer *self, RfNode *roots, int count) {
  g_autoptr(GArray) nodes = rf_graph_reachable(self->graph, roots, count);
  g_autofree RfNode *image = g_new0(RfNode, rf_graph_size(self->graph));
  for (guint i = 0; i < nodes->len; i++) {
    RfNode node = g_array_index(nodes, RfNode, i);
    RfNodeInfo info = rf_graph_info(self->graph, node);
    image[node] =
        rf_op_is_leaf(info.op) ? node : freeze_node(self, info.op, image[info.a], image[info.b]);
  }
  for (int i = 0; i < count; i++)
    roots[i] = image[roots[i]];
}

/* What stands for each input: a past value is the history for as long as its slot is early. The
 * history's clock stops after that, and its switches with it. */
static RfNode *write_in_histories(Freezer *self, const RfNode *histories, const RfNode *delays) {
  const RfModel *model = self->model;
  RfNode *inputs = g_new0(RfNode, self->switching->first_slope);
  for (int k = 0; k < self->switching->first_slope; k++)
    inputs[k] = rf_graph_input(self->graph, k);
  for (int slot = 1; slot < model->n_slots; slot++) {
    RfNode early = rf_graph_input(self->graph, self->switching->first_early + slot);
    RfNode clock = APPLY(WHEN, early, APPLY(SUBTRACT, inputs[RF_INPUT_TIME], delays[slot - 1]));
    for (int i = 0; i < model->n_states; i++) {
      RfNode history = histories[i], *input = &inputs[rf_model_input(model, slot, i)];
      if (!model->has_history[i])
        continue;
      rf_graph_substitute(self->graph, &history, 1, &clock);
      *input = choose(self, early, history, *input);
    }
  }
  return inputs;
}

/* A term that has an absent species as a factor is 0, even if the rest of it is undefined. */
static void compile_rates(Freezer *self, const RfNode *factors, const RfNode *inputs,
                          RfNode *rates) {
  const RfModel *model = self->model;
  int slots = model->n_slots;
  g_autofree RfNode *terms = g_new0(RfNode, 2 * slots);
  for (int i = 0; i < model->n_states; i++) {
    gboolean general = model->growth[i] == RF_GROWTH_GENERAL;
    for (int slot = 0; slot < slots; slot++) {
      terms[slot] = factors[i * slots + slot];
      terms[slots + slot] = general || terms[slot] == RF_ZERO
                                ? RF_ONE
                                : rf_graph_input(self->graph, rf_model_input(model, slot, i));
    }
    rf_graph_substitute(self->graph, terms, 2 * slots, inputs);
    freeze(self, terms, 2 * slots);
    for (int slot = 0; slot < slots; slot++) {
      RfNode own = terms[slots + slot];
      rates[i] = APPLY(ADD, rates[i], APPLY(WHEN, own, APPLY(MULTIPLY, own, terms[slot])));
    }
  }
}

static RfProgram *program_of(const Freezer *self, const RfNode *roots, guint count) {
  return rf_program_new(self->graph, roots, (int)count, self->switching->n_inputs,
                        self->model->n_parameters);
}

static void compile_gauges(Freezer *self) {
  RfSwitching *switching = self->switching;
  int count = switching->count;
  g_autofree RfNode *seeds = g_new0(RfNode, switching->n_inputs);
  g_autofree RfNode *roots = g_new0(RfNode, 2 * count + 1);
  for (int k = 0; k < switching->first_slope; k++)
    seeds[k] = rf_graph_input(self->graph, switching->first_slope + k);
  for (int j = 0; j < count; j++)
    roots[j] = roots[count + j] = g_array_index(self->gauges, RfNode, j);
  rf_algebra_derive(self->graph, roots + count, count, seeds);
  switching->gauges = program_of(self, roots, 2 * count);
}

static void compile_jacobian(Freezer *self, const RfNode *rates) {
  int n = self->model->n_states;
  int slots = self->switching->count > 0 ? self->model->n_slots : 0;
  g_autofree RfNode *matrix = g_new0(RfNode, slots * n * n + 1);
  for (int j = 0; j < slots * n; j++) {
    g_autofree RfNode *seeds = g_new0(RfNode, self->switching->n_inputs);
    g_autofree RfNode *column = g_memdup2(rates, n * sizeof *rates);
    seeds[rf_model_input(self->model, 0, j)] = RF_ONE;
    rf_algebra_derive(self->graph, column, n, seeds);
    for (int i = 0; i < n; i++)
      matrix[(j / n * n + i) * n + j % n] = column[i];
  }
  self->switching->jacobian = program_of(self, matrix, slots * n * n);
}

static void compile_pulses(Freezer *self, const RfNode *rates) {
  g_autoptr(GArray) nodes = rf_graph_reachable(self->graph, rates, self->model->n_states);
  g_autoptr(GArray) roots = g_array_new(FALSE, FALSE, sizeof(RfNode));
  for (guint i = 0; i < nodes->len; i++) {
    RfNode node = g_array_index(nodes, RfNode, i);
    RfNodeInfo info = rf_graph_info(self->graph, node);
    if (varies(self, node) != RF_USES_TIME)
      continue;
    if (info.op == RF_OP_TANH || info.op == RF_OP_ATAN || info.op == RF_OP_ERF ||
        info.op == RF_OP_ERFC || (info.op == RF_OP_DIVIDE && varies(self, info.b))) {
      g_array_prepend_val(roots, node);
      self->switching->n_sigmoids++;
    } else if (info.op == RF_OP_EXP || info.op == RF_OP_POWER) {
      g_array_append_val(roots, node);
    }
  }
  self->switching->pulses = program_of(self, (RfNode *)(gpointer)roots->data, roots->len);
}

static void watch_gauges(Freezer *self, const RfNode *gauges, int count, const RfNode *inputs) {
  g_autofree RfNode *frozen = g_new0(RfNode, count + 1);
  memcpy(frozen, gauges, count * sizeof *gauges);
  rf_graph_substitute(self->graph, frozen, count, inputs);
  freeze(self, frozen, count);
  for (int k = 0; k < count; k++) {
    g_hash_table_remove_all(self->known);
    mode_of(self, frozen[k], FALSE);
  }
}

/* Of the rates' factors if `n_gauges` is negative. */
static RfSwitching *build(const RfModel *model, RfGraph *graph, const RfNode *roots, int n_gauges,
                          const RfNode *histories, const RfNode *delays) {
  RfSwitching *self = g_new0(RfSwitching, 1);
  self->first_slope = rf_model_input(model, model->n_slots, 0);
  self->first_early = 2 * self->first_slope;
  self->first_mode = self->first_early + model->n_slots;

  g_autoptr(GArray) switches = g_array_new(FALSE, FALSE, sizeof(RfSwitch));
  g_autoptr(GArray) gauges = g_array_new(FALSE, FALSE, sizeof(RfNode));
  g_autoptr(GHashTable) known = g_hash_table_new(NULL, NULL);
  g_autoptr(GByteArray) uses = g_byte_array_new();
  Freezer freezer = {model, graph, self, switches, gauges, known, uses};
  g_autofree RfNode *inputs = write_in_histories(&freezer, histories, delays);
  RfNode rates[RF_MAX_STATES] = {RF_ZERO};
  if (n_gauges < 0)
    compile_rates(&freezer, roots, inputs, rates);
  else
    watch_gauges(&freezer, roots, n_gauges, inputs);

  self->count = (int)switches->len;
  self->switches = g_array_steal(switches, NULL);
  self->n_inputs = self->first_mode + self->count;
  compile_gauges(&freezer);
  if (model->kind->needs_frozen_jacobian)
    compile_jacobian(&freezer, rates);
  compile_pulses(&freezer, rates);
  rf_algebra_avoid_cancellation(graph, rates, model->n_states);
  self->rates = program_of(&freezer, rates, model->n_states);
  return self;
}

RfSwitching *rf_switching_new(const RfModel *model, RfGraph *graph, const RfNode *factors,
                              const RfNode *histories, const RfNode *delays) {
  return build(model, graph, factors, -1, histories, delays);
}

RfSwitching *rf_switching_of_gauges(const RfModel *model, RfGraph *graph, const RfNode *gauges,
                                    int count, const RfNode *histories, const RfNode *delays) {
  return build(model, graph, gauges, count, histories, delays);
}

void rf_switching_free(RfSwitching *self) {
  rf_program_free(self->rates);
  g_clear_pointer(&self->jacobian, rf_program_free);
  rf_program_free(self->gauges);
  rf_program_free(self->pulses);
  g_free(self->switches);
  g_free(self);
}
