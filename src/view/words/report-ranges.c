#include "view/words/report-ranges.h"

#include "figure/markup.h"
#include "view/words/quantities.h"
#include "view/words/remarks.h"

#include <glib/gi18n.h>

enum { DIGITS = 7, MOST_INTERVALS = 6 };

static char *list_intervals(const RfCritical *critical) {
  const GArray *stable = critical->stable;
  GString *list = g_string_new(NULL);
  /* A root on the axis at the very start leaves that value out. */
  gboolean starts_closed =
      critical->slot > 0 && critical->ends[0] == RF_END_RANGE &&
      !(critical->crossings->len > 0 &&
        g_array_index(critical->crossings, RfCrossing, 0).value == critical->range.low);
  gboolean ends_closed = critical->ends[1] != RF_END_EQUILIBRIUM && isfinite(critical->range.high);
  for (guint i = 0; i < MIN(stable->len, MOST_INTERVALS); i++) {
    RfInterval interval = g_array_index(stable, RfInterval, i);
    g_string_append_printf(list, "%s%c%s%s%s%c", i ? rf_list_separator() : "",
                           interval.low == critical->range.low && starts_closed ? '[' : '(',
                           RF_NUMBER(interval.low, DIGITS), rf_list_separator(),
                           RF_NUMBER(interval.high, DIGITS),
                           interval.high == critical->range.high && ends_closed ? ']' : ')');
  }
  if (stable->len > MOST_INTERVALS)
    g_string_append_printf(list, "%s…", rf_list_separator());
  return g_string_free(list, FALSE);
}

static char *describe_intervals(const RfCritical *critical, const char *symbol) {
  const GArray *stable = critical->stable;
  if (!critical->decided)
    return g_strdup_printf(_("The stable range of %s could not be established."), symbol);
  if (stable->len == 0 && critical->unlisted == RF_DOUBT_NEUTRAL &&
      critical->ends[1] != RF_END_SEARCH)
    return g_strdup_printf(_("Not stable for any %s above %s."), symbol,
                           RF_NUMBER(critical->range.low, DIGITS));
  if (stable->len == 0 && critical->ends[0] != RF_END_SEARCH && critical->ends[1] != RF_END_SEARCH)
    return g_strdup_printf(_("Not stable for any value of %s."), symbol);
  if (stable->len == 0)
    return g_strdup_printf(_("Not stable for any value of %s that was searched."), symbol);
  if (rf_critical_is_always_stable(critical))
    return g_strdup_printf(
        critical->slot > 0 ? _("Stable for every delay %s.") : _("Stable for every %s."), symbol);
  g_autofree char *list = list_intervals(critical);
  return g_strdup_printf(_("Stable for %s in %s."), symbol, list);
}

static char *describe_without_memory(const RfCritical *critical, const char *symbol) {
  if (!critical->decided || (critical->stable->len == 0 && critical->doubt))
    return g_strdup_printf(_("Without memory, the stable range of %s is not known."), symbol);
  if (rf_critical_is_always_stable(critical))
    return g_strdup_printf(_("Without memory it would be stable at every %s."), symbol);
  if (critical->stable->len == 0)
    return g_strdup_printf(_("Without memory it would not be stable for any %s."), symbol);
  g_autofree char *list = list_intervals(critical);
  return g_strdup_printf(_("Without memory it would be stable in %s."), list);
}

static void add_range(RfTable *table, const RfCritical *critical) {
  g_autofree char *list = list_intervals(critical);
  gboolean searched = critical->ends[0] == RF_END_SEARCH || critical->ends[1] == RF_END_SEARCH;
  if (!critical->decided)
    rf_table_add(table, _("not known"));
  else if (critical->stable->len > 0)
    rf_table_add(table, rf_critical_is_always_stable(critical) ? _("at every value") : list);
  else if (critical->unlisted == RF_DOUBT_NEUTRAL && critical->ends[1] != RF_END_SEARCH)
    rf_table_add_printf(table, _("nowhere above %s"), RF_NUMBER(critical->range.low, DIGITS));
  else
    rf_table_add(table, searched || critical->doubt ? _("nowhere found") : _("nowhere"));
}

/* `tabled` leaves the stable ranges themselves to a table. */
static char *describe_parameter(const RfCritical *critical, const char *symbol, gboolean tabled) {
  g_autofree char *intervals = tabled ? NULL : describe_intervals(critical, symbol);
  g_autofree char *remarks = rf_critical_remarks(critical, symbol);
  GString *text = g_string_new(intervals);
  for (guint k = 0; k < critical->real->len; k++)
    rf_remark(text, _("A real root passes through 0 at %s = %s."), symbol,
              RF_NUMBER(g_array_index(critical->real, double, k), DIGITS));
  if (*remarks)
    rf_remark(text, "%s", remarks);
  if (critical->without_memory && !tabled) {
    g_autofree char *without = describe_without_memory(critical->without_memory, symbol);
    rf_remark(text, "%s", without);
  }
  return g_string_free(text, FALSE);
}

void rf_tell_range(GString *note, const RfCritical *critical, const char *symbol) {
  g_autofree char *text = describe_parameter(critical, symbol, FALSE);
  rf_remark(note, "%s", text);
}

RfTable *rf_report_ranges(GPtrArray *tables, const RfModel *model, const GArray *criticals,
                          GString *note) {
  const RfCritical *all = (gconstpointer)criticals->data;
  gboolean compared = FALSE;
  for (guint i = 0; i < criticals->len; i++)
    compared |= all[i].without_memory != NULL;
  RfTable *table =
      rf_table_new(tables, _("Stable ranges"),
                   (const char *[]){"", _("stable"), compared ? _("without memory") : NULL, NULL});
  for (guint i = 0; i < criticals->len; i++) {
    RfMarkup symbol = rf_markup_symbol(model->parameters[all[i].parameter].name);
    g_autofree char *remarks = describe_parameter(&all[i], symbol.text, TRUE);
    if (*remarks)
      g_string_append_printf(note, "%s: %s\n", symbol.text, remarks);
    rf_table_add(table, symbol.text);
    add_range(table, &all[i]);
    if (all[i].without_memory)
      add_range(table, all[i].without_memory);
    else if (compared)
      rf_table_add(table, "");
  }
  return table;
}

void rf_tell_spacing(GString *note, const RfModel *model, const GArray *criticals) {
  g_autoptr(GString) names = g_string_new(NULL);
  double widest = 0;
  for (guint i = 0; i < criticals->len; i++) {
    const RfCritical *critical = &g_array_index(criticals, RfCritical, i);
    if (critical->spacing > 0)
      g_string_append_printf(names, "%s%s", names->len ? rf_list_separator() : "",
                             RF_SYMBOL(model->parameters[critical->parameter].name));
    widest = fmax(widest, critical->spacing);
  }
  if (widest > 0)
    rf_remark(note, _("In %s, a stable or unstable stretch narrower than %s can be missed."),
              names->str, RF_NUMBER(widest, 2));
}
