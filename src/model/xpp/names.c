/* XPPAUT's own words, and the names that a file's symbols get in our format. */
#include "model/text/names.h"
#include "model/text/lower.h"
#include "model/xpp/parts.h"

#include <glib/gi18n.h>

static const char *const functions[] = {
    "sin", "cos", "tan",     "asin",    "acos",    "atan",   "atan2", "sinh", "cosh", "tanh",
    "exp", "ln",  "log",     "log10",   "sqrt",    "abs",    "max",   "min",  "heav", "sign",
    "mod", "flr", "besselj", "bessely", "besseli", "lgamma", "erf",   "erfc", NULL};
static const char *const robust_functions[] = {"sin",  "cos",  "atan", "tanh", "abs",  "max", "min",
                                               "heav", "sign", "flr",  "erf",  "erfc", NULL};
static const char *const random_functions[] = {"ran", "normal", "poisson", NULL};
static const char *const array_functions[] = {"sum",    "of",  "shift",   "del_shft",
                                              "ishift", "set", "hom_bcs", NULL};
static const char *const words[] = {"t", "pi", "if", "then", "else", "not", "delay", NULL};

gboolean rf_xpp_is_reserved(const char *name) {
  return g_strv_contains(functions, name) || g_strv_contains(random_functions, name) ||
         g_strv_contains(array_functions, name) || g_strv_contains(words, name);
}

/* An argument must not capture a name that the translation brings in. */
char *rf_xpp_argument_name(const char *name) {
  gboolean clashes =
      g_str_equal(name, "t") || g_str_equal(name, "or") || rf_is_builtin_function(name);
  return g_strdelimit(
      g_strconcat(*name == '_' ? "u" : "", name, clashes || strchr(name, '.') ? "_arg" : "", NULL),
      ".", '_');
}

gboolean rf_xpp_is_function(const char *name) {
  return g_strv_contains(functions, name);
}

gboolean rf_xpp_is_robust(const char *name) {
  return g_strv_contains(robust_functions, name);
}

RfXppSymbol *rf_xpp_find_state(const RfXppFile *file, const char *name) {
  g_autofree char *key = g_ascii_strdown(name ? name : "", -1);
  RfXppSymbol *symbol = g_hash_table_lookup(file->symbols, key);
  return symbol && symbol->kind == RF_XPP_STATE ? symbol : NULL;
}

void rf_xpp_refuse_unknown(const RfXppFile *file, const char *name, int line, GError **error) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  g_autoptr(GList) names = g_list_sort(g_hash_table_get_keys(file->symbols), (GCompareFunc)strcmp);
  for (GList *other = names; other; other = other->next)
    g_ptr_array_add(known, other->data);
  g_autofree char *message = rf_names_explain_unknown(name, known);
  if (g_strv_contains(random_functions, name))
    rf_xpp_refuse_feature(error, line, _("random numbers other than “wiener”"), name);
  else if (g_strv_contains(array_functions, name))
    rf_xpp_refuse_feature(error, line, _("sums and shifts over variables"), name);
  else
    rf_refuse_at(error, (RfPlace){line, 1}, "%s", message);
}

/* A helper named "R0" would be taken for a reproduction number. */
static char *take_free_name(GHashTable *taken, const char *wish, gboolean is_helper) {
  g_autofree char *stem = g_strcanon(g_strconcat(*wish == '_' ? "u" : "", wish, NULL),
                                     G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
  char *name = g_strdup(stem);
  for (int number = 2; g_hash_table_contains(taken, name) || rf_lower_is_reserved(name) ||
                       rf_is_builtin_function(name) || (is_helper && g_str_equal(name, "R0"));
       number++) {
    g_free(name);
    name = g_strdup_printf("%s_%d", stem, number);
  }
  g_hash_table_add(taken, name);
  return name;
}

/* Names that users see keep their spelling first. Those that the translation adds have a capital,
 * so that no argument can capture them. */
void rf_xpp_choose_names(RfXppFile *file) {
  static const RfXppKind priority[] = {RF_XPP_STATE,   RF_XPP_PARAMETER, RF_XPP_AUX,
                                       RF_XPP_NUMBER,  RF_XPP_DERIVED,   RF_XPP_FIXED,
                                       RF_XPP_FUNCTION};
  g_autoptr(GHashTable) taken = g_hash_table_new(g_str_hash, g_str_equal);
  for (gsize rank = 0; rank < G_N_ELEMENTS(priority); rank++) {
    for (guint i = 0; i < file->all->len; i++) {
      RfXppSymbol *symbol = file->all->pdata[i];
      if (symbol->kind != priority[rank])
        continue;
      g_autofree char *wish = symbol->name;
      symbol->name = take_free_name(taken, wish, rank > 2);
    }
  }
  for (guint i = 0; i < file->all->len; i++) {
    RfXppSymbol *symbol = file->all->pdata[i];
    g_autofree char *wish = g_strconcat(symbol->name, "_T0", NULL);
    if (symbol->kind == RF_XPP_FUNCTION)
      symbol->twin_name = take_free_name(taken, wish, TRUE);
  }
  file->guard_name = take_free_name(taken, "Nonzero", TRUE);
}
