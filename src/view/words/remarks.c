#include "view/words/remarks.h"

#include "base/number.h"
#include "figure/markup.h"

#include <glib/gi18n.h>

enum { DIGITS = 7 };

void rf_remark(GString *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append(text, text->len && text->str[text->len - 1] != '\n' ? " " : "");
  g_string_append_vprintf(text, format, arguments);
  va_end(arguments);
}

/* Chooses by the `as_markup` in scope. */
#define NUMBER(value) (as_markup ? RF_NUMBER(value, DIGITS) : RF_SHOW(value, DIGITS))

static char *write_remarks(const RfCritical *critical, const char *symbol, gboolean as_markup) {
  GString *text = g_string_new(NULL);
  for (int side = 0; side < 2 && critical->decided; side++) {
    double end = side ? critical->range.high : critical->range.low;
    if (critical->ends[side] == RF_END_EQUILIBRIUM)
      rf_remark(text,
                side ? _("The equilibrium ceases to exist above %s = %s.")
                     : _("The equilibrium ceases to exist below %s = %s."),
                symbol, NUMBER(end));
    else if (critical->ends[side] == RF_END_SEARCH)
      rf_remark(text,
                side ? _("Nothing is known above %s = %s.") : _("Nothing is known below %s = %s."),
                symbol, NUMBER(end));
  }
  /* A report says this once, for all parameters. */
  if (critical->spacing > 0 && !as_markup)
    rf_remark(text, _("A stretch of %s narrower than %s, with the other verdict, can be missed."),
              symbol, RF_SHOW(critical->spacing, 2));
  if (critical->doubt)
    rf_remark(text, "%s", rf_doubt_describe(critical->doubt));
  if (!critical->unlisted)
    return g_string_free(text, FALSE);
  if (critical->unlisted == RF_DOUBT_NEUTRAL) {
    rf_remark(text, "%s", rf_doubt_describe(critical->unlisted));
    return g_string_free(text, FALSE);
  }
  if (critical->listed.high <= critical->listed.low)
    rf_remark(text, _("Crossings in %s may be missing from the list."), symbol);
  else if (critical->listed.high < critical->range.high)
    rf_remark(text,
              _("Above %s = %s, crossings that leave it unstable may be missing from the list."),
              symbol, NUMBER(critical->listed.high));
  if (critical->unlisted != critical->doubt && critical->unlisted != RF_DOUBT_SEARCH_LIMIT)
    rf_remark(text, "%s", rf_doubt_describe(critical->unlisted));
  return g_string_free(text, FALSE);
}

char *rf_critical_remarks(const RfCritical *critical, const char *symbol) {
  return write_remarks(critical, symbol, TRUE);
}

char *rf_critical_plain_remarks(const RfCritical *critical, const char *name) {
  return write_remarks(critical, name, FALSE);
}

const char *rf_fixed_delay_remark(const RfModel *model) {
  const RfProgram *delays = model->delays;
  for (int k = 0; k < model->n_delays; k++)
    if (delays->outputs[k] >= delays->n_inputs + delays->n_parameters &&
        delays->outputs[k] < rf_program_first_result(delays))
      return _("A delay that is written as a number is not varied. Make it a parameter to get its "
               "critical values.");
  return NULL;
}
