/* Writes what was read as format 1, and notes where each piece came from. */
#include "base/number.h"
#include "model/notation/parts.h"

typedef struct {
  gsize offset;
  RfPlace source;
  gboolean copied; /* whether what follows is the source's own text */
} Origin;

typedef struct {
  RfReading *reading;
  GString *text;
  GArray *origins;
} Writer;

enum { LOOSEST, ALTERNATIVE, SUM, PRODUCT, SIGNED, POWER, ATOM };

static void mark(Writer *self, RfPlace source, gboolean copied) {
  Origin origin = {self->text->len, source, copied};
  g_array_append_val(self->origins, origin);
}

static int tightness(const RfSyntax *node) {
  switch (node->kind) {
  case RF_SYNTAX_COMPARE: return LOOSEST;
  case RF_SYNTAX_OR: return ALTERNATIVE;
  case RF_SYNTAX_ADD:
  case RF_SYNTAX_SUBTRACT: return SUM;
  case RF_SYNTAX_MULTIPLY:
  case RF_SYNTAX_DIVIDE: return PRODUCT;
  case RF_SYNTAX_NEGATE: return SIGNED;
  default: return node->kind == RF_SYNTAX_POWER ? POWER : ATOM;
  }
}

/* Whether a space before this factor would not be read as a product. */
static gboolean needs_star(const RfSyntax *node) {
  gboolean bracketed = tightness(node) < SIGNED;
  while (node->children->len > 0 && node->kind != RF_SYNTAX_CALL &&
         node->kind != RF_SYNTAX_NEGATE) {
    bracketed |= node->kind == RF_SYNTAX_GROUP;
    node = rf_syntax_child(node, 0);
  }
  return bracketed ? g_strcmp0(node->name, "t") == 0
                   : node->kind == RF_SYNTAX_NUMBER || node->kind == RF_SYNTAX_NEGATE;
}

static void write_node(Writer *self, const RfSyntax *node, int least) {
  static const char *const operators[] = {
      [RF_SYNTAX_ADD] = " + ",    [RF_SYNTAX_SUBTRACT] = " - ", [RF_SYNTAX_MULTIPLY] = " ",
      [RF_SYNTAX_DIVIDE] = " / ", [RF_SYNTAX_POWER] = "^",      [RF_SYNTAX_OR] = " or "};
  GString *text = self->text;
  int own = tightness(node);
  g_string_append(text, own < least ? "(" : "");
  mark(self, node->place, FALSE);
  if (own == ATOM) {
    g_string_append(text, node->kind == RF_SYNTAX_GROUP ? "" : node->name);
    for (guint i = 0; i < node->children->len; i++) {
      g_string_append(text, i ? ", " : "(");
      write_node(self, rf_syntax_child(node, i), LOOSEST);
    }
    g_string_append(text, node->children->len ? ")" : "");
  } else if (own == SIGNED) {
    g_string_append_c(text, '-');
    write_node(self, rf_syntax_child(node, 0), SIGNED);
  } else {
    const RfSyntax *left = rf_syntax_child(node, 0), *right = rf_syntax_child(node, 1);
    gboolean product = node->kind == RF_SYNTAX_MULTIPLY;
    write_node(self, left, own == SUM || own == PRODUCT ? own : own + 1);
    mark(self, node->place, FALSE);
    if (own == LOOSEST)
      g_string_append_printf(text, " %s ", node->name);
    else if (product && (left->kind == RF_SYNTAX_DIVIDE || needs_star(right)))
      g_string_append(text, " * ");
    else
      g_string_append(text, operators[node->kind]);
    write_node(self, right, own + 1);
  }
  g_string_append(text, own < least ? ")" : "");
}

static void write_equation(Writer *self, const RfEquation *equation) {
  mark(self, self->reading->places[equation->first.from], FALSE);
  if (equation->kind == RF_EQUATION_JUMP) {
    g_string_append_printf(
        self->text, "%s%s%s%s%s", equation->lead, equation->name, equation->process ? " by " : "",
        equation->process ? equation->process : "", *equation->name ? " = " : "");
    write_node(self, equation->body, ALTERNATIVE);
    g_string_append(self->text, equation->is_last ? "\n" : "");
    return;
  }
  g_string_append_printf(self->text, "%s%s%s",
                         equation->kind == RF_EQUATION_OUTPUT    ? "output "
                         : equation->kind == RF_EQUATION_HISTORY ? "history "
                                                                 : "",
                         equation->name,
                         equation->is_next                    ? "(t + 1)"
                         : equation->kind == RF_EQUATION_RATE ? "'"
                                                              : "");
  for (guint i = 0; i < equation->arguments->len; i++)
    g_string_append_printf(self->text, "%s%s", i ? ", " : "(",
                           (char *)equation->arguments->pdata[i]);
  g_string_append(self->text, equation->arguments->len ? ") = " : " = ");
  write_node(self, equation->body, ALTERNATIVE);
  g_string_append_c(self->text, '\n');
}

static void write_verbatim(Writer *self, const RfVerbatim *line, const char *range) {
  mark(self, self->reading->places[line->from], TRUE);
  const char *rest = range ? rf_declaration_range_position(line->text) : NULL;
  if (rest)
    g_string_append_printf(self->text, "%.*s in %s%s\n", (int)(rest - line->text), line->text,
                           range, rest);
  else
    g_string_append_printf(self->text, "%s\n", line->text);
}

static void write_quantity(Writer *self, const char *keyword, const RfSymbol *symbol) {
  RfNumberText value = rf_number_exact(symbol->value);
  mark(self, symbol->place, FALSE);
  g_string_append_printf(self->text, "%s %s = %s%s%s", keyword, symbol->name, value.text,
                         symbol->range ? " in " : "", symbol->range ? symbol->range : "");
  if (!symbol->given)
    g_string_append_printf(self->text, RF_PLACEHOLDER_NOTE, value.text);
  g_string_append_c(self->text, '\n');
}

static gboolean have_one_derivative(const RfReading *reading) {
  const RfEquation *first = NULL;
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    if (equation->kind != RF_EQUATION_RATE)
      continue;
    first = first ? first : equation;
    if (g_strcmp0(first->orders, equation->orders) != 0)
      return FALSE;
  }
  return TRUE;
}

static void write_derivative(Writer *self, const RfEquation *equation, gboolean for_all) {
  g_auto(GStrv) orders = g_strsplit(equation->orders, ", ", 3);
  mark(self, self->reading->places[equation->first.from], FALSE);
  g_string_append_printf(self->text, "derivative %s%s", for_all ? "" : equation->name,
                         for_all ? "" : " ");
  if (g_str_equal(orders[0], "1") && g_str_equal(orders[2], "0"))
    g_string_append_printf(self->text, "caputo(%s)\n", orders[1]);
  else
    g_string_append_printf(self->text, "ghf(%s)\n", equation->orders);
}

/* Variables come in the order of their equations, and before the statements that may name them. */
static void write_all(Writer *self) {
  RfReading *reading = self->reading;
  gboolean alike = have_one_derivative(reading), told = FALSE;
  g_string_append_printf(self->text, "refugia model %d\n\n", RF_MODEL_FORMAT);
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    if (equation->orders && !(alike && told))
      write_derivative(self, equation, alike);
    told |= equation->orders != NULL;
    if (equation->kind < RF_EQUATION_START)
      write_equation(self, equation);
  }
  g_string_append_c(self->text, '\n');
  for (guint i = 0; i < reading->symbols->len; i++) {
    const RfSymbol *symbol = reading->symbols->pdata[i];
    if (symbol->role == RF_ROLE_STATE && symbol->declaration)
      write_verbatim(self, symbol->declaration, symbol->range);
    else if (symbol->role == RF_ROLE_STATE)
      write_quantity(self, "state", symbol);
  }
  for (guint i = 0; i < reading->symbols->len; i++) {
    const RfSymbol *symbol = reading->symbols->pdata[i];
    if (symbol->role == RF_ROLE_PARAMETER && !symbol->declaration)
      write_quantity(self, "parameter", symbol);
  }
  for (guint i = 0; i < reading->verbatim->len; i++) {
    const RfVerbatim *line = &g_array_index(reading->verbatim, RfVerbatim, i);
    if (!line->name || !g_str_equal(line->keyword, "state"))
      write_verbatim(self, line, NULL);
  }
}

static RfPlace source_of(const Writer *self, RfPlace place) {
  const char *text = self->text->str;
  gsize offset = (gsize)(rf_place_find(text, place) - text);
  for (guint i = self->origins->len; i-- > 0;) {
    Origin origin = g_array_index(self->origins, Origin, i);
    if (origin.offset <= offset)
      return rf_place_after(origin.source, text + origin.offset,
                            origin.copied ? offset - origin.offset : 0);
  }
  return (RfPlace){1, 1};
}

RfModel *rf_write_model(RfReading *reading, const char *id) {
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GArray) origins = g_array_new(FALSE, FALSE, sizeof(Origin));
  Writer self = {reading, text, origins};
  write_all(&self);
  g_string_append_c(text, '\n');
  for (const char *line = reading->text; line;) {
    const char *end = strchr(line, '\n');
    g_string_append(text, RF_TYPED_MARK);
    g_string_append_len(text, line, end ? end - line : -1);
    g_string_append_c(text, '\n');
    line = end ? end + 1 : NULL;
  }
  g_autoptr(GError) error = NULL;
  RfModel *model = rf_model_parse(id, text->str, &error);
  if (!model) {
    RfPlace place;
    const char *message = rf_error_split(error, &place);
    g_ptr_array_set_size(reading->mends, 0);
    rf_refuse_at(&reading->error, source_of(&self, place), "%s", message);
  }
  return model;
}
