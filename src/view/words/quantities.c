#include "view/words/quantities.h"

enum { MOST_LISTED = 4 };

char *rf_quantity_label(const RfQuantity *quantity) {
  g_autofree char *meaning = g_markup_escape_text(rf_translate(quantity->meaning), -1);
  return g_strconcat(meaning, *meaning ? " " : "", RF_SYMBOL(quantity->name), NULL);
}

char *rf_quantity_equation(const RfQuantity *quantity, double value, int digits) {
  return g_strdup_printf("%s\u00a0=\u00a0%s", RF_SYMBOL(quantity->name), RF_NUMBER(value, digits));
}

char *rf_state_markup(const double *state, int count, int digits) {
  GString *text = g_string_new("(");
  for (int i = 0; i < MIN(count, MOST_LISTED); i++)
    g_string_append_printf(text, "%s%s", i ? rf_list_separator() : "", RF_NUMBER(state[i], digits));
  if (count > MOST_LISTED)
    g_string_append_printf(text, "%s…", rf_list_separator());
  g_string_append_c(text, ')');
  return g_string_free(text, FALSE);
}

char *rf_generation_symbol(const char *symbol, const char *generation) {
  if (!g_str_has_suffix(symbol, "</sub>"))
    return g_strdup_printf("%s<sub>%s</sub>", symbol, generation);
  return g_strdup_printf("%.*s,%s</sub>", (int)(strlen(symbol) - strlen("</sub>")), symbol,
                         generation);
}
