/* The Atangana–Baleanu derivative and its generalisation have a factor B(α), which the solver takes
 * to be 1. So where the text defines one, D x = f becomes D x = f / B(α), which is the same. */
#include "model/notation/parts.h"

#include <glib/gi18n.h>

static gboolean is_used(const RfReading *reading, const char *name) {
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *equation = reading->equations->pdata[i];
    for (const RfWord *word = (RfWord *)equation->right->data; word->kind != RF_WORD_END; word++)
      if (rf_word_is(word, name))
        return TRUE;
  }
  return FALSE;
}

static const char *first_order(RfReading *reading, const RfEquation *rate) {
  return rf_reading_print(reading, "%.*s", (int)strcspn(rate->orders, ","), rate->orders);
}

static gboolean is_order(RfReading *reading, const char *name) {
  g_autoptr(GHashTable) orders = g_hash_table_new(g_str_hash, g_str_equal);
  g_hash_table_add(orders, "alpha");
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *rate = reading->equations->pdata[i];
    if (rate->normalisation != RF_NORMALISATION_NONE)
      g_hash_table_add(orders, (char *)first_order(reading, rate));
  }
  return rf_names_have_either(orders, name);
}

/* The function of an order that has one of the usual names, and no other use; NULL unless there is
 * exactly one. */
static const char *find_function(RfReading *reading) {
  const char *found = NULL;
  for (guint i = 0; i < reading->equations->len; i++) {
    const RfEquation *helper = reading->equations->pdata[i];
    if (helper->kind != RF_EQUATION_HELPER || helper->arguments->len != 1 ||
        !rf_pattern_match("([BMN]|ABC?)$", helper->name, -1, NULL) ||
        !is_order(reading, helper->arguments->pdata[0]) || is_used(reading, helper->name))
      continue;
    if (found)
      return NULL;
    found = helper->name;
  }
  return found;
}

static void divide(RfReading *reading, RfEquation *rate, const char *function) {
  const char *order = first_order(reading, rate);
  int at = rate->first.from;
  RfWord open = {"(", RF_WORD_SYMBOL, at, at};
  RfWord divisor[] = {{")", RF_WORD_SYMBOL, at, at},
                      {"/", RF_WORD_SYMBOL, at, at},
                      {function, RF_WORD_NAME, at, at},
                      open,
                      {order, g_ascii_isalpha(*order) ? RF_WORD_NAME : RF_WORD_NUMBER, at, at},
                      {")", RF_WORD_SYMBOL, at, at}};
  g_array_insert_vals(rate->right, rate->right->len - 1, divisor, G_N_ELEMENTS(divisor));
  g_array_prepend_val(rate->right, open);
  rf_reading_remark(
      reading, _("“%s(%s)” is read as the derivative’s normalisation, so it divides the rates."),
      function, order);
}

void rf_normalise_derivatives(RfReading *reading) {
  const char *function = find_function(reading);
  for (guint i = 0; i < reading->equations->len; i++) {
    RfEquation *rate = reading->equations->pdata[i];
    if (rate->normalisation == RF_NORMALISATION_NONE)
      continue;
    const char *order = first_order(reading, rate);
    if (rate->normalisation == RF_NORMALISATION_DOUBTFUL)
      rf_reading_remark(reading,
                        _("The derivative’s factor is taken to be 1/(1 − %s), as in Losada and "
                          "Nieto’s form. For M/(1 − %s), divide each right side by M."),
                        order, order);
    else if (function)
      divide(reading, rate, function);
    else if (rate->normalisation == RF_NORMALISATION_USUAL)
      rf_reading_remark(reading,
                        _("The derivative’s normalisation function is taken to be 1. For another, "
                          "add a line such as: B(alpha) = 1 - alpha + alpha/Gamma(alpha)"));
  }
}
