#include "model/text/reader-diffusion.h"

#include "model/diffusion.h"
#include "model/kinds/kind.h"

#include <glib/gi18n.h>

gboolean rf_read_diffusion(RfReader *self) {
  const RfToken *name = rf_reader_name(self);
  const RfToken *other = name && rf_lexer_accept(self->lexer, ",") ? rf_reader_name(self) : name;
  if (!other || !rf_lexer_expect(self->lexer, "=", self->error))
    return FALSE;
  if (!self->model->diffusion)
    self->model->diffusion = rf_diffusion_new();
  GArray *terms = self->model->diffusion->terms;
  RfDiffusionTerm term = {.places = {name->place, other->place}};
  if (!rf_reader_has_room(self, terms->len, RF_MAX_STATES * RF_MAX_STATES) ||
      !rf_reader_expression(self, &term.coefficient))
    return FALSE;
  term.names[0] = g_strdup(name->text);
  term.names[1] = g_strdup(other->text);
  g_array_append_val(terms, term);
  const RfToken *next = rf_lexer_peek(self->lexer, 0);
  return !rf_token_is(next, ",") ||
         rf_refuse_at(self->error, next->place,
                      _("Each coefficient of diffusion needs a line of its own, which begins with "
                        "“diffusion”."));
}

static gboolean find_states(const RfModel *model, guint index, GError **error) {
  RfDiffusionTerm *terms = (RfDiffusionTerm *)(gpointer)model->diffusion->terms->data;
  RfDiffusionTerm *term = &terms[index];
  int *states[] = {&term->state, &term->other};
  for (int i = 0; i < 2; i++) {
    *states[i] = rf_model_find_state(model, term->names[i]);
    if (*states[i] < 0)
      return rf_refuse_at(error, term->places[i],
                          _("“%s” is not a state variable. Declare it like this: state %s = 1"),
                          term->names[i], term->names[i]);
  }
  for (guint i = 0; i < index; i++)
    if (terms[i].state == term->state && terms[i].other == term->other)
      return rf_refuse_at(error, term->places[0], _("This diffusion of “%s” is already given."),
                          term->names[0]);
  return TRUE;
}

gboolean rf_compile_diffusion(RfModel *model, RfLowering *lowering, GError **error) {
  RfDiffusion *self = model->diffusion;
  if (!self)
    return TRUE;
  int count = (int)self->terms->len;
  g_autofree RfNode *nodes = g_new(RfNode, count);
  for (int i = 0; i < count; i++) {
    const RfDiffusionTerm *term = &g_array_index(self->terms, RfDiffusionTerm, i);
    if (model->kind->refuses_space)
      return rf_refuse_at(error, term->places[0], "%s", _(model->kind->refuses_space));
    if (!find_states(model, i, error))
      return FALSE;
    nodes[i] = rf_lower(lowering, term->coefficient, ~0, error);
    if (nodes[i] == RF_NO_NODE)
      return FALSE;
    if (rf_graph_info(lowering->graph, nodes[i]).uses & ~RF_USES_PARAMETERS)
      return rf_refuse_at(error, term->coefficient->place,
                          _("A diffusion coefficient must be constant: it may depend on "
                            "parameters, but not on the time or the state."));
  }
  self->program = rf_program_new(lowering->graph, nodes, count, 1, model->n_parameters);
  g_autoptr(GArray) used = rf_graph_reachable(lowering->graph, nodes, count);
  for (guint i = 0; i < used->len; i++) {
    RfNodeInfo info = rf_graph_info(lowering->graph, g_array_index(used, RfNode, i));
    if (info.op == RF_OP_PARAMETER)
      self->names[info.a] = TRUE;
  }
  return TRUE;
}
