#include "view/words/seasons.h"

#include "figure/markup.h"
#include "model/forcing.h"
#include "model/jumps.h"
#include "model/kinds/kind.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { DIGITS = 3, PERIOD_DIGITS = 5, PLURAL_DECIDED = 1000000 };

static const char *span_format(RfTimeUnit unit, gulong count) {
  switch (unit) {
  case RF_UNIT_SECOND: return ngettext("%s second", "%s seconds", count);
  case RF_UNIT_MINUTE: return ngettext("%s minute", "%s minutes", count);
  case RF_UNIT_HOUR: return ngettext("%s hour", "%s hours", count);
  case RF_UNIT_DAY: return ngettext("%s day", "%s days", count);
  case RF_UNIT_WEEK: return ngettext("%s week", "%s weeks", count);
  case RF_UNIT_MONTH: return ngettext("%s month", "%s months", count);
  case RF_UNIT_YEAR: return ngettext("%s year", "%s years", count);
  case RF_UNIT_GENERATION: return ngettext("%s generation", "%s generations", count);
  default: return ngettext("%s time unit", "%s time units", count);
  }
}

/* Whole phrases, since in other languages “every” agrees with the unit. */
static const char *every_format(RfTimeUnit unit, gulong count) {
  switch (unit) {
  case RF_UNIT_SECOND: return ngettext("every %s second", "every %s seconds", count);
  case RF_UNIT_MINUTE: return ngettext("every %s minute", "every %s minutes", count);
  case RF_UNIT_HOUR: return ngettext("every %s hour", "every %s hours", count);
  case RF_UNIT_DAY: return ngettext("every %s day", "every %s days", count);
  case RF_UNIT_WEEK: return ngettext("every %s week", "every %s weeks", count);
  case RF_UNIT_MONTH: return ngettext("every %s month", "every %s months", count);
  case RF_UNIT_YEAR: return ngettext("every %s year", "every %s years", count);
  case RF_UNIT_GENERATION: return ngettext("every %s generation", "every %s generations", count);
  default: return ngettext("every %s time unit", "every %s time units", count);
  }
}

const char *rf_time_label(const RfModel *model) {
  switch (model->time_unit) {
  case RF_UNIT_SECOND: return _("time <i>t</i> (seconds)");
  case RF_UNIT_MINUTE: return _("time <i>t</i> (minutes)");
  case RF_UNIT_HOUR: return _("time <i>t</i> (hours)");
  case RF_UNIT_DAY: return _("time <i>t</i> (days)");
  case RF_UNIT_WEEK: return _("time <i>t</i> (weeks)");
  case RF_UNIT_MONTH: return _("time <i>t</i> (months)");
  case RF_UNIT_YEAR: return _("time <i>t</i> (years)");
  case RF_UNIT_GENERATION: return _("time <i>t</i> (generations)");
  default: return _("time <i>t</i>");
  }
}

static gboolean reads_as_one(double time, int digits) {
  return g_str_equal(RF_NUMBER(time, digits), "1");
}

static gulong plural_count(double time, int digits) {
  return reads_as_one(time, digits) ? 1 : (gulong)CLAMP(round(time), 2, PLURAL_DECIDED);
}

char *rf_time_span(const RfModel *model, double time, int digits) {
  gulong count = plural_count(time, digits);
  gboolean counts = model->time_unit == RF_UNIT_UNKNOWN && model->kind->iterates;
  return g_strdup_printf(span_format(counts ? RF_UNIT_GENERATION : model->time_unit, count),
                         RF_NUMBER(time, digits));
}

static char *every_span(const RfModel *model, double span) {
  static const char *const each[] = {
      N_("every time unit"), N_("every second"), N_("every minute"),
      N_("every hour"),      N_("every day"),    N_("every week"),
      N_("every month"),     N_("every year"),   N_("every generation")};
  if (reads_as_one(span, PERIOD_DIGITS))
    return g_strdup(_(each[model->time_unit]));
  return g_strdup_printf(every_format(model->time_unit, plural_count(span, PERIOD_DIGITS)),
                         RF_NUMBER(span, PERIOD_DIGITS));
}

char *rf_seasons_every(const RfModel *model, int forcings, double period) {
  if (model->time_unit != RF_UNIT_UNKNOWN && !isnan(period))
    return every_span(model, forcings * period);
  return forcings == 1
             ? g_strdup(_("every period"))
             : g_strdup_printf(ngettext("every %d period", "every %d periods", forcings), forcings);
}

char *rf_seasons_tell_cycle(const RfModel *model, const RfFate *fate) {
  int first = __builtin_ctzll(~fate->extinct);
  g_autofree char *every = every_span(model, fate->forcings * fate->forcing);
  /* Translators: the first %s is a phrase such as “every 2 years”. */
  const char *format = fate->extinct ? _("What remains repeats %s, with %s between %s and %s.")
                       : rf_model_is_community(model)
                           ? _("The populations repeat %s, with %s between %s and %s.")
                           : _("The solution repeats %s, with %s between %s and %s.");
  return g_strdup_printf(format, every, RF_SYMBOL(model->states[first].name),
                         RF_NUMBER(fate->low[first], DIGITS), RF_NUMBER(fate->high[first], DIGITS));
}

const char *rf_seasons_lack(const RfModel *model) {
  return model->period
             ? _("At these values the rates do not repeat with the period that the model states.")
             : _("No period of the forcing can be read from the equations. If it has one, give it "
                 "in a line such as “period 365”.");
}

/* Whether the model has one schedule of jumps, and that has the forcing's period. */
static gboolean is_pulsed(const RfModel *model, const double *values, double forcing) {
  int schedules = 0;
  double period = NAN, first = NAN;
  for (int r = 0; model->jumps && r < model->jumps->n_rules; r++)
    if (model->jumps->rules[r].schedule)
      schedules += rf_jump_schedule(&model->jumps->rules[r], values, &period, &first);
  return schedules == 1 && period == forcing;
}

char *rf_seasons_tell_forcing(const RfModel *model, const double *values, const RfFate *fate) {
  if (fate->forcing == 0)
    return g_strdup(model->period || !isnan(rf_forcing_guess(model, values))
                        ? rf_seasons_lack(model)
                        : rf_why_no_equilibria(model));
  gboolean pulsed = is_pulsed(model, values, fate->forcing);
  if (fate->forcings == 1)
    return g_strdup(pulsed ? _("The cycle keeps step with the pulses.")
                           : _("The cycle keeps step with the forcing."));
  if (fate->forcings > 1)
    return g_strdup_printf(
        pulsed
            ? ngettext("One cycle spans %d pulse.", "One cycle spans %d pulses.", fate->forcings)
            : ngettext("One cycle spans %d period of the forcing, which makes it a subharmonic.",
                       "One cycle spans %d periods of the forcing, which makes it a subharmonic.",
                       fate->forcings),
        fate->forcings);
  g_autofree char *period = rf_time_span(model, fate->forcing, PERIOD_DIGITS);
  if (fate->quasiperiodic || fate->kind == RF_FATE_CYCLE)
    return g_strdup_printf(pulsed ? _("It is out of step with the pulses, which are %s apart.")
                                  : _("It is out of step with the forcing, whose period is %s."),
                           period);
  return g_strdup_printf(
      pulsed ? _("The pulses are %s apart.") : _("The period of the forcing is %s."), period);
}
