#include "view/words/aftereffects.h"

#include "view/words/quantities.h"

#include <glib/gi18n.h>

enum { DIGITS = 3, MOST_DIGITS = 7 };

char *rf_tell_neutral(const RfNeutral *neutral) {
  if (neutral->jumps > 0)
    return g_strdup(_("With <i>α</i> &lt; 1 so much of the growth acts at once that every start "
                      "jumps away from the equilibrium, however near it is."));
  if (neutral->endless)
    return g_strdup_printf(
        _("Infinitely many roots are unstable: with <i>α</i> &lt; 1 the equation "
          "is of neutral type, and they gather along Re <i>λ</i> = %s."),
        RF_NUMBER(neutral->line, DIGITS));
  if (neutral->fragile)
    return g_strdup(_("With the delays in any other ratio, however near, infinitely many roots "
                      "would be unstable."));
  return NULL;
}

/* Where the stability that it has at the shortest delays ends. NaN if it has none there, or that is
 * not known; infinite if it never ends. */
static double first_loss(const RfCritical *critical) {
  if (rf_critical_is_always_stable(critical))
    return INFINITY;
  if (critical->stable->len == 0)
    return NAN;
  RfInterval first = g_array_index(critical->stable, RfInterval, 0);
  return first.low == critical->range.low && rf_critical_is_switch(critical, first.high)
             ? first.high
             : NAN;
}

static gboolean cycles_begin(const RfCritical *critical, double value) {
  for (guint i = 0; i < critical->crossings->len; i++)
    if (g_array_index(critical->crossings, RfCrossing, i).value == value)
      return TRUE;
  return FALSE;
}

static gboolean is_unstable_at_first(const RfCritical *critical) {
  return critical->decided && critical->ends[0] == RF_END_RANGE &&
         (critical->stable->len == 0 ||
          g_array_index(critical->stable, RfInterval, 0).low > critical->range.low);
}

static const RfCritical *choose_delay(const double *values, const RfRestPoint *point,
                                      int parameter) {
  const RfCritical *chosen = NULL;
  for (guint i = 0; i < point->critical->len; i++) {
    const RfCritical *critical = &g_array_index(point->critical, RfCritical, i);
    if (critical->without_memory &&
        (!chosen || critical->parameter == parameter ||
         (chosen->parameter != parameter && values[chosen->parameter] == 0 &&
          values[critical->parameter] != 0)))
      chosen = critical;
  }
  return chosen;
}

/* `only_both` leaves out what speaks only of the model without memory. */
static char *tell_shift(const RfModel *model, const double *values, const RfRestPoint *point,
                        int parameter, gboolean only_both) {
  const RfCritical *with = choose_delay(values, point, parameter);
  if (!with)
    return NULL;
  const RfCritical *without = with->without_memory;
  const RfQuantity *delay = &model->parameters[with->parameter];
  double now = first_loss(with), before = first_loss(without);
  int digits = DIGITS;
  while (digits <= MOST_DIGITS && g_str_equal(RF_NUMBER(now, digits), RF_NUMBER(before, digits)))
    digits++;
  if (digits > MOST_DIGITS)
    return NULL;
  g_autofree char *equation = rf_quantity_equation(delay, isfinite(now) ? now : before, digits);
  if (isfinite(now) && isfinite(before))
    return g_strdup_printf(cycles_begin(with, now) && cycles_begin(without, before)
                               ? _("With memory, cycles begin at %s, not %s.")
                               : _("With memory, stability ends at %s, not %s."),
                           equation, RF_NUMBER(before, digits));
  if (isinf(now) && isfinite(before))
    return g_strdup_printf(
        _("With memory it is stable at every %s; without, stability would end at %s."),
        RF_SYMBOL(delay->name), equation);
  if (only_both)
    return NULL;
  if (!isnan(now) && is_unstable_at_first(without))
    return g_strdup_printf(_("Without memory it would be unstable however short %s is."),
                           RF_SYMBOL(delay->name));
  if (isinf(before) && (isfinite(now) || is_unstable_at_first(with)))
    return g_strdup_printf(_("Without memory it would be stable at every %s."),
                           RF_SYMBOL(delay->name));
  if (isfinite(before) && is_unstable_at_first(with))
    return g_strdup_printf(_("Without memory it would be stable up to %s."), equation);
  return NULL;
}

char *rf_tell_shift(const RfModel *model, const double *values, const RfRestPoint *point,
                    int parameter) {
  return tell_shift(model, values, point, parameter, FALSE);
}

char *rf_tell_contrast(const RfModel *model, const double *values, const RfRestPoint *point) {
  return tell_shift(model, values, point, -1, TRUE);
}

const char *rf_tell_left_out(const RfRestPoint *point) {
  if (!point->linearisation->orders)
    return NULL;
  return _("Left out: <i>L</i><sub>1</sub> and the multipliers, because with memory no cycle "
           "repeats exactly; and the conditions of Routh and Hurwitz and on <i>p</i><sub>0</sub> "
           "and <i>p</i><sub>1</sub>, because they hold only for the ordinary derivative.");
}

/* A delay that acts in a loop always makes some. */
gboolean rf_has_no_roots(const RfRestPoint *point) {
  if (!point->linearisation->orders || point->stability.roots->len > 0 || point->stability.doubt)
    return FALSE;
  g_autoptr(GPtrArray) blocks = rf_linearisation_blocks(point->linearisation);
  for (guint i = 0; i < blocks->len; i++)
    if (((const RfLinearisation *)blocks->pdata[i])->n_slots > 1)
      return FALSE;
  return TRUE;
}
