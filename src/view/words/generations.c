#include "view/words/generations.h"

#include "model/kinds/kind.h"

static gboolean is_time(const RfSyntax *node) {
  return node->kind == RF_SYNTAX_NAME && g_str_equal(node->name, "t");
}

static gboolean is_simple(const RfSyntax *time) {
  if (time->kind != RF_SYNTAX_ADD && time->kind != RF_SYNTAX_SUBTRACT)
    return is_time(time);
  const RfSyntax *shift = rf_syntax_child(time, 1);
  return is_time(rf_syntax_child(time, 0)) &&
         (shift->kind == RF_SYNTAX_NUMBER ||
          (shift->kind == RF_SYNTAX_NAME && (!shift->name[1] || g_str_equal(shift->name, "tau"))));
}

gboolean rf_scope_takes_index(const RfScope *self, const RfSyntax *node) {
  return self && self->definition && self->model->kind->iterates &&
         (node->kind == RF_SYNTAX_NAME ||
          (node->kind == RF_SYNTAX_CALL && is_simple(rf_syntax_child(node, 0)))) &&
         rf_model_find_state(self->model, node->name) >= 0 &&
         !g_ptr_array_find_with_equal_func(self->definition->arguments, node->name, g_str_equal,
                                           NULL);
}
