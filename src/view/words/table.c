#include "view/words/table.h"

#include "figure/markup.h"

enum { EXPLAINED_DIGITS = 5 };

static void table_free(RfTable *self) {
  g_free(self->title);
  g_free(self->note);
  g_ptr_array_unref(self->cells);
  g_free(self);
}

GPtrArray *rf_tables_new(void) {
  return g_ptr_array_new_with_free_func((GDestroyNotify)table_free);
}

RfTable *rf_table_new(GPtrArray *tables, const char *title, const char *const *headings) {
  RfTable *self = g_new0(RfTable, 1);
  self->title = g_strdup(title);
  self->cells = g_ptr_array_new_with_free_func(g_free);
  for (; *headings; headings++)
    rf_table_add(self, *headings);
  self->columns = (int)self->cells->len;
  g_ptr_array_add(tables, self);
  return self;
}

void rf_table_add(RfTable *self, const char *markup) {
  g_ptr_array_add(self->cells, g_strdup(markup));
}

void rf_table_explain(RfTable *table, const char *symbol, double value, const char *meaning) {
  rf_table_add(table, symbol);
  rf_table_add(table, RF_NUMBER(value, EXPLAINED_DIGITS));
  rf_table_add(table, meaning);
}

void rf_table_add_printf(RfTable *self, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_ptr_array_add(self->cells, g_strdup_vprintf(format, arguments));
  va_end(arguments);
}

static void append_line(GString *out, const char *format, const char *markup,
                        char *(*convert)(const char *)) {
  g_autofree char *text = markup ? convert(markup) : NULL;
  if (text)
    g_string_append_printf(out, format, text);
}

/* An accent takes no room of its own. */
static int width_of(const char *text) {
  int width = 0;
  for (const char *c = text; *c; c = g_utf8_next_char(c))
    width += !g_unichar_ismark(g_utf8_get_char(c));
  return width;
}

static void append_text(GString *out, const RfTable *table) {
  g_autoptr(GPtrArray) texts = g_ptr_array_new_with_free_func(g_free);
  g_autofree int *widths = g_new0(int, table->columns);
  for (guint i = 0; i < table->cells->len; i++) {
    g_ptr_array_add(texts, rf_markup_strip(table->cells->pdata[i]));
    widths[i % table->columns] = MAX(widths[i % table->columns], width_of(texts->pdata[i]));
  }
  append_line(out, "%s\n", table->title, rf_markup_strip);
  for (guint i = 0; i < texts->len && rf_table_rows(table) > 1; i++) {
    int column = (int)i % table->columns, gap = widths[column] - width_of(texts->pdata[i]);
    gboolean last = column == table->columns - 1;
    g_string_append_printf(out, "  %s%*s", (char *)texts->pdata[i], last ? 1 : gap,
                           last ? "\n" : "");
  }
  g_auto(GStrv) paragraphs = g_strsplit(table->note ? table->note : "", "\n", 0);
  for (char **paragraph = paragraphs; *paragraph; paragraph++)
    append_line(out, "  %s\n", *paragraph, rf_markup_strip);
}

static void append_latex(GString *out, const RfTable *table) {
  g_string_append(out, "\\begin{table}[htbp]\n\\centering\\footnotesize\n");
  append_line(out, "\\caption{%s}\n", table->title, rf_markup_to_latex);
  if (rf_table_rows(table) > 1) {
    g_autofree char *left = g_strnfill(table->columns - table->last_is_prose, 'l');
    g_string_append_printf(out, "\\begin{tabular}{%s%s}\n\\hline\n", left,
                           table->last_is_prose ? "p{0.45\\linewidth}" : "");
    for (int i = 0; i < (int)table->cells->len; i++) {
      append_line(out, (i + 1) % table->columns ? "{%s} & " : "{%s} \\\\\n", table->cells->pdata[i],
                  rf_markup_to_latex);
      if (i + 1 == table->columns)
        g_string_append(out, "\\hline\n");
    }
    g_string_append(out, "\\hline\n\\end{tabular}\n");
  }
  append_line(out, "\\par\\smallskip %s\n", table->note, rf_markup_to_latex);
  g_string_append(out, "\\end{table}\n");
}

static char *join(const GPtrArray *tables, void (*append)(GString *, const RfTable *)) {
  GString *out = g_string_new(NULL);
  for (guint i = 0; i < tables->len; i++) {
    g_string_append(out, i ? "\n" : "");
    append(out, tables->pdata[i]);
  }
  return g_string_free(out, FALSE);
}

char *rf_tables_to_text(const GPtrArray *tables) {
  return join(tables, append_text);
}

char *rf_tables_to_latex(const GPtrArray *tables) {
  return join(tables, append_latex);
}
