#include "view/words/chaos.h"

#include "base/number.h"
#include "figure/markup.h"
#include "view/words/notes.h"
#include "view/words/seasons.h"

#include <glib/gi18n.h>

enum { DIGITS = 3, PERIOD_DIGITS = 4, MOST_DIGITS = 7 };

const char *rf_motion_name(RfMotion motion) {
  const char *names[] = {_("undecided"), _("rest"),           _("cycle"),
                         _("damped"),    _("quasi-periodic"), _("chaotic")};
  return names[motion];
}

char *rf_exponent_markup(double exponent, double error) {
  if (isinf(exponent))
    return g_strdup("−∞");
  if (!(error > 0))
    return g_strdup(RF_NUMBER(exponent, MOST_DIGITS));
  /* The error keeps two digits, and covers the rounding of the value too. */
  double unit = pow(10, floor(log10(error / 10)));
  double shown = rf_number_round(exponent, unit);
  double bound = unit * ceil((error + fabs(shown - exponent)) / unit);
  return g_strdup_printf("%s\u00a0±\u00a0%s", RF_NUMBER(shown == 0 ? 0 : shown, MOST_DIGITS + 2),
                         RF_NUMBER(bound, 2));
}

static char *tell_snag(const RfModel *model, const double *values, const RfLyapunov *result,
                       const char *largest) {
  g_autoptr(GError) refusal = NULL;
  g_autofree char *stop = NULL;
  switch (result->snag) {
  case RF_SNAG_REFUSED:
    rf_lyapunov_apply(model, values, &refusal);
    return g_markup_escape_text(refusal ? refusal->message : "", -1);
  case RF_SNAG_STOPPED:
    stop = rf_stop_describe(result->stop, result->time, model->states[result->stop_state].name);
    return g_markup_escape_text(stop, -1);
  case RF_SNAG_LOST:
    return g_strdup_printf(
        _("By <i>t</i> = %s a population has become 0, or too small for a number, although it "
          "would grow again. The Lyapunov exponents cannot be measured."),
        RF_NUMBER(result->time, DIGITS));
  case RF_SNAG_STICKS:
    return g_strdup_printf(_("The run is chaotic at first and regular later, but nothing is seen "
                             "to attract it. It may only cling to a torus for a while, so the "
                             "largest Lyapunov exponent is no surer than %s."),
                           largest);
  case RF_SNAG_SLIDES:
    return g_strdup(_("The run keeps sliding along the threshold of a switch, where Lyapunov "
                      "exponents are not computed."));
  case RF_SNAG_NO_DERIVATIVE:
    return g_strdup(_("The run keeps meeting states at which the equations have no derivative, so "
                      "it has no Lyapunov exponents."));
  case RF_SNAG_BEFORE_ONSET:
    return g_strdup_printf(
        _("The equations go on changing at least until <i>t</i> = %s, and the run could be "
          "followed "
          "only to <i>t</i> = %s. The Lyapunov exponents of the long run cannot be measured."),
        RF_NUMBER(result->onset, DIGITS), RF_NUMBER(result->time, DIGITS));
  case RF_SNAG_TOO_SHORT:
    return g_strdup_printf(_("A run to <i>t</i> = %s is too short to tell whether it is chaotic."),
                           RF_NUMBER(result->time, DIGITS));
  case RF_SNAG_TRANSIENT:
    return g_strdup_printf(_("The largest Lyapunov exponent is %s, but disturbances do not grow at "
                             "that rate throughout the run. The chaos may be a transient."),
                           largest);
  case RF_SNAG_UNSETTLED:
    return g_strdup(_(
        "The run does not keep to one kind of motion, so its Lyapunov exponents do not converge."));
  case RF_SNAG_UNBOUNDED:
    return g_strdup_printf(
        _("The largest Lyapunov exponent is %s, but the solution itself grows as "
          "fast, so that is no sign of chaos."),
        largest);
  case RF_SNAG_UNSTABLE_CYCLE:
    return g_strdup_printf(_("The largest Lyapunov exponent is %s, and yet the run can settle: "
                             "either the chaos is a transient, or the start leads to a cycle or "
                             "an equilibrium that is unstable."),
                           largest);
  case RF_SNAG_NO_ZERO:
    return g_strdup(_("One Lyapunov exponent must be 0 while the run moves, and none is. The run "
                      "has not settled, or needs a finer tolerance."));
  default:
    return g_strdup_printf(_("The largest Lyapunov exponent is %s, which does not decide between "
                             "order and weak chaos."),
                           largest);
  }
}

static char *tell_cycle(const RfModel *model, const RfLyapunov *result) {
  int across = rf_lyapunov_own(result, result->zero >= 0);
  gboolean known = across < result->count;
  const char *approach = !known ? _("The run follows a cycle.")
                         : result->exponents[across] < -result->errors[across]
                             ? _("The run settles on a cycle.")
                             : _("The run follows a cycle that neither attracts nor repels, as far "
                                 "as the errors tell.");
  if (!(result->period > 0))
    return g_strdup(approach);
  g_autofree char *span = rf_time_span(model, result->period, PERIOD_DIGITS);
  g_autofree char *period =
      result->forcings > 1
          ? g_strdup_printf(
                _("It is a subharmonic: its period is %s, or %d times that of the forcing."), span,
                result->forcings)
          : g_strdup_printf(result->forcings == 1 ? _("Its period is %s, that of the forcing.")
                                                  : _("Its period is %s."),
                            span);
  return g_strjoin(" ", approach, period, NULL);
}

char *rf_chaos_verdict(const RfModel *model, const double *values, const RfLyapunov *result) {
  int own = rf_lyapunov_own(result, 0);
  g_autofree char *largest = own < result->count
                                 ? rf_exponent_markup(result->exponents[own], result->errors[own])
                                 : g_strdup("−∞");
  g_autofree char *span = NULL;
  switch (result->motion) {
  case RF_MOTION_REST:
    return g_strdup(own < result->count && result->exponents[own] > result->errors[own]
                        ? _("The run lands on an unstable rest state, or comes too close for the "
                            "numbers to tell. That is not chaos.")
                        : _("The run comes to rest."));
  case RF_MOTION_CYCLE: return tell_cycle(model, result);
  case RF_MOTION_DAMPED:
    return g_strdup_printf(
        _("This is not chaos: disturbances fade, as the largest Lyapunov exponent is %s."),
        largest);
  case RF_MOTION_QUASI_PERIODIC:
    return g_strdup_printf(_("The motion is quasi-periodic: it never repeats, but disturbances do "
                             "not grow (the largest Lyapunov exponent is %s)."),
                           largest);
  case RF_MOTION_CHAOTIC:
    span = rf_time_span(model, G_LN10 / result->exponents[own], 2);
    return g_strdup_printf(_("The run is chaotic: errors grow tenfold in %s (Lyapunov exponent %s, "
                             "tested to <i>t</i> = %s)."),
                           span, largest, RF_NUMBER(result->time, 2));
  default: return tell_snag(model, values, result, largest);
  }
}

static void add_omissions(GPtrArray *notes, const RfModel *model, const RfLyapunov *result) {
  for (int i = 0; i < model->n_states; i++)
    if (rf_face_lacks(result->absent, i))
      g_ptr_array_add(
          notes, g_strdup_printf(result->of_invaders
                                     ? _("%s is absent from the run. The exponents include rates "
                                         "of invasion, which have no say in the verdict.")
                                     : _("%s is absent from the run, so its rate of invasion "
                                         "is not among the exponents."),
                                 RF_SYMBOL(model->states[i].name)));
  if (result->of_totals)
    g_ptr_array_add(notes, g_strdup(_("Each exponent of exactly 0 is that of a conserved total, "
                                      "and has no say in the verdict.")));
  else if (result->n_totals > 0)
    g_ptr_array_add(notes, g_strdup(_("Disturbances keep each conserved total, so its exponent of "
                                      "0 is left out.")));
}

GPtrArray *rf_chaos_notes(const RfModel *model, const RfLyapunov *result) {
  GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
  int digits = DIGITS + (int)fmin(12, fmax(0, log10(result->from / (result->time - result->from))));
  if (result->from_roots)
    g_ptr_array_add(notes, g_strdup(_("The exponents are those of the equilibrium’s roots.")));
  else if (result->from > 0)
    g_ptr_array_add(
        notes, g_strdup_printf(_("The exponents are means from <i>t</i> = %s to %s. The true "
                                 "values lie within the errors at least 19 times in 20."),
                               RF_NUMBER(result->from, digits), RF_NUMBER(result->time, digits)));
  if (result->onset > 0 && result->count > 0)
    g_ptr_array_add(notes, g_strdup_printf(_("The equations go on changing until about <i>t</i> = "
                                             "%s, so a longer run may have other exponents."),
                                           RF_NUMBER(result->onset, DIGITS)));
  if (result->early_cycle)
    g_ptr_array_add(
        notes, g_strdup_printf(
                   _("The start leads to an unstable cycle, as one on a line of symmetry can. Only "
                     "rounding carries the run off it, by about <i>t</i> = %s, and the exponents "
                     "are those of what follows. On the cycle the largest is about %s."),
                   RF_NUMBER(result->early_until, 2), RF_NUMBER(result->early_rate, 2)));
  else if (result->early_rate > 0)
    g_ptr_array_add(notes,
                    g_strdup_printf(_("Until about <i>t</i> = %s disturbances grew as in chaos, at "
                                      "a rate of about %s. That part of the run is left out."),
                                    RF_NUMBER(result->early_until, 2),
                                    RF_NUMBER(result->early_rate, 2)));
  if (result->zero >= 0)
    g_ptr_array_add(notes, g_strdup_printf(_("As a check, exponent %d must be 0, since a "
                                             "disturbance along the run only shifts it in time. "
                                             "It was measured like the others."),
                                           result->zero + 1));
  if (result->cut_short)
    g_ptr_array_add(notes,
                    g_strdup(result->count > 0 && isinf(result->exponents[result->count - 1])
                                 ? _("An exponent of −∞ means that nothing measurable is left of a "
                                     "disturbance, as after a reset or at a superstable point.")
                                 : _("Further exponents are −∞, or too negative to be measured.")));
  for (int j = 0; j < result->count; j++)
    if (rf_has_bit(result->of_invaders, j))
      g_ptr_array_add(notes, g_strdup_printf(_("Exponent %d is a rate of invasion."), j + 1));
  add_omissions(notes, model, result);
  return notes;
}

static char *tell_point(const RfModel *model, const double *values, int parameter,
                        const RfLyapunovPoint *point) {
  double there[RF_MAX_PARAMETERS];
  rf_vector_copy(model->n_parameters, there, values);
  there[parameter] = point->value;
  return rf_chaos_verdict(model, there, &point->result);
}

void rf_chaos_add_curve_notes(GPtrArray *notes, const RfModel *model, const double *values,
                              int parameter, const GArray *points) {
  const RfLyapunovPoint *first = NULL;
  RfLyapunov common = {0};
  int missing = 0, undecided = 0, transients = 0, departures = 0;
  double tested = INFINITY;
  for (guint i = 0; i < points->len; i++) {
    const RfLyapunovPoint *point = &g_array_index(points, RfLyapunovPoint, i);
    if (!point->done || !point->valid)
      continue;
    gboolean open = point->result.motion == RF_MOTION_UNDECIDED, none = point->result.count == 0;
    missing += open && none;
    undecided += open && !none;
    first = open && none && !first ? point : first;
    common.of_invaders |= point->result.of_invaders;
    common.of_totals |= point->result.of_totals;
    transients += point->result.early_rate > 0 && !point->result.early_cycle;
    departures += point->result.early_cycle;
    tested = point->result.motion == RF_MOTION_CHAOTIC ? MIN(tested, point->result.time) : tested;
    common.absent |= point->result.absent;
    common.n_totals |= point->result.n_totals;
  }
  add_omissions(notes, model, &common);
  if (isfinite(tested))
    g_ptr_array_add(notes, g_strdup_printf(_("Chaos was tested to <i>t</i> = %s at least. A "
                                             "transient that lasts longer looks the same."),
                                           RF_NUMBER(tested, 2)));
  rf_notes_add_count(notes, _("Runs whose exponents leave the motion undecided: %d of %d."),
                     undecided, (int)points->len);
  rf_notes_add_count(notes, _("Runs with a chaotic first part, which is left out: %d of %d."),
                     transients, (int)points->len);
  rf_notes_add_count(notes, _("Runs that only rounding carries off an unstable cycle: %d of %d."),
                     departures, (int)points->len);
  rf_notes_add_count(notes, _("Runs without Lyapunov exponents: %d of %d."), missing,
                     (int)points->len);
  if (!first)
    return;
  rf_notes_add_first(notes, model, &parameter, &first->value, 1);
  g_ptr_array_add(notes, tell_point(model, values, parameter, first));
}

char *rf_chaos_why_no_curve(const RfModel *model, const double *values, int parameter,
                            const GArray *points) {
  const RfLyapunovPoint *first = NULL;
  for (guint i = points->len; i-- > 0;) {
    const RfLyapunovPoint *point = &g_array_index(points, RfLyapunovPoint, i);
    if (point->result.count > 0)
      return NULL;
    first = point->done && point->valid ? point : first;
  }
  return first ? tell_point(model, values, parameter, first) : NULL;
}

static void add_exponent(RfTable *table, const RfLyapunov *result, int index) {
  g_autofree char *text = index < result->count
                              ? rf_exponent_markup(result->exponents[index], result->errors[index])
                              : NULL;
  rf_table_add(table, text ? text : "");
}

GPtrArray *rf_chaos_tables(const RfLyapunov *result) {
  GPtrArray *tables = rf_tables_new();
  RfTable *table = rf_table_new(tables, _("Lyapunov exponents"),
                                (const char *[]){_("index"), _("exponent"), NULL});
  for (int j = 0; j < result->count; j++) {
    rf_table_add_printf(table, "%d", j + 1);
    add_exponent(table, result, j);
  }
  return tables;
}

int rf_chaos_count_columns(const GArray *points) {
  int count = 1;
  for (guint i = 0; i < points->len; i++)
    count = MAX(count, g_array_index(points, RfLyapunovPoint, i).result.count);
  return count;
}

GPtrArray *rf_chaos_curve_tables(const RfModel *model, int parameter, const GArray *points) {
  GPtrArray *tables = rf_tables_new();
  g_autoptr(GPtrArray) headings = g_ptr_array_new_null_terminated(0, g_free, TRUE);
  int count = rf_chaos_count_columns(points);
  g_ptr_array_add(headings, g_strdup(RF_SYMBOL(model->parameters[parameter].name)));
  g_ptr_array_add(headings, g_strdup(_("motion")));
  for (int j = 0; j < count; j++)
    g_ptr_array_add(headings, g_strdup_printf("<i>λ</i><sub>%d</sub>", j + 1));
  RfTable *table = rf_table_new(tables, _("Lyapunov exponents"), (gpointer)headings->pdata);
  for (guint i = 0; i < points->len; i++) {
    const RfLyapunovPoint *point = &g_array_index(points, RfLyapunovPoint, i);
    rf_table_add(table, RF_NUMBER(point->value, MOST_DIGITS));
    rf_table_add(table, point->valid ? rf_motion_name(point->result.motion) : _("not allowed"));
    for (int j = 0; j < count; j++)
      add_exponent(table, &point->result, j);
  }
  return tables;
}
