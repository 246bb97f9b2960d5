#include "view/words/turing.h"

#include "analysis/turing/waves.h"
#include "model/diffusion.h"
#include "view/results/dynamics.h"
#include "view/words/bifurcations.h"
#include "view/words/notes.h"

#include <glib/gi18n.h>

enum { DIGITS = 3, TABLE_DIGITS = 7 };

gboolean rf_has_dispersion(const RfModel *model, GError **error) {
  return (model->diffusion ||
          rf_refuse(error, _("This model has no diffusion. Add a line such as: diffusion %s = 1"),
                    model->states[0].name)) &&
         rf_has_equilibria(model, error);
}

static double wavelength(double k) {
  return 2 * G_PI / k;
}

static GPtrArray *sentences_new(void) {
  return g_ptr_array_new_with_free_func(g_free);
}

#define SAY(sentences, ...) g_ptr_array_add(sentences, g_strdup_printf(__VA_ARGS__))

/* The classical case: two species without delay or cross-diffusion, at a stable equilibrium. */
typedef struct {
  int activator, inhibitor; /* the first is -1 if neither promotes its own growth */
  double ratio, needed;     /* of the inhibitor's diffusion to the activator's */
  gboolean feeds;           /* the inhibitor is a resource, which acts by running short */
} Pair;

static gboolean find_pair(const RfDispersion *dispersion, Pair *pair) {
  const RfWaveGroup *group = dispersion->groups->len == 1 ? dispersion->groups->pdata[0] : NULL;
  if (!group || group->kinetics->n != 2 || group->delayed || group->diffusion[1] != 0 ||
      group->diffusion[2] != 0 || dispersion->mixed != RF_STABLE)
    return FALSE;
  double j[4] = {0};
  for (int i = 0; i < 4 * group->kinetics->n_slots; i++)
    j[i % 4] += group->kinetics->matrices[i];
  int own = j[3] > j[0] ? 3 : 0;
  double root = (sqrt(fmax(0, j[0] * j[3] - j[1] * j[2])) + sqrt(-j[1] * j[2])) / j[own];
  *pair =
      (Pair){j[own] > group->kinetics->errors[own] ? group->kinetics->variables[own / 3] : -1,
             group->kinetics->variables[1 - own / 3],
             group->diffusion[3 - own] / group->diffusion[own], root * root, j[own ? 2 : 1] > 0};
  return TRUE;
}

static void tell_calm(GPtrArray *text, const RfModel *model, const RfDispersion *dispersion) {
  Pair pair = {0};
  gboolean classical = find_pair(dispersion, &pair);
  SAY(text, "%s", _("No pattern is expected from a small disturbance: no wave grows."));
  if (classical && pair.activator < 0)
    SAY(text, "%s",
        _("Neither variable promotes its own growth, so only cross-diffusion could change that."));
  else if (classical && isfinite(pair.needed))
    SAY(text, _("For a Turing pattern, %s would have to diffuse %s times as fast as %s."),
        RF_SYMBOL(model->states[pair.inhibitor].name), RF_NUMBER(pair.needed, DIGITS),
        RF_SYMBOL(model->states[pair.activator].name));
  else if (dispersion->sparse)
    SAY(text, "%s", _("But a narrow band of oscillating waves may have been missed."));
  else if (dispersion->mixed != RF_STABLE)
    SAY(text, "%s", _("Linearisation cannot tell whether the equilibrium is stable."));
  else if (dispersion->hump.rate < 0)
    SAY(text, _("The growth rate has a peak at the length %s, but it is only %s."),
        RF_NUMBER(wavelength(dispersion->hump.k), DIGITS),
        RF_NUMBER(dispersion->hump.rate, DIGITS));
}

static void tell_cause(GPtrArray *text, const RfModel *model, const RfDispersion *dispersion) {
  Pair pair = {0};
  if (dispersion->mixed != RF_STABLE)
    SAY(text, "%s",
        _("A pattern is expected: diffusion tips over an equilibrium that is on the edge of "
          "stability."));
  else if (dispersion->outlook == RF_SPACE_WAVE)
    SAY(text, "%s",
        _("An oscillating pattern is expected: diffusion alone makes the equilibrium unstable."));
  else if (find_pair(dispersion, &pair) && pair.activator >= 0 && isfinite(pair.ratio))
    SAY(text,
        pair.feeds ? _("A Turing pattern is expected: %s promotes its own growth, and %s, which it "
                       "uses up, diffuses %s times as fast.")
                   : _("A Turing pattern is expected: %s promotes its own growth, and %s, which "
                       "checks it, "
                       "diffuses %s times as fast."),
        RF_SYMBOL(model->states[pair.activator].name),
        RF_SYMBOL(model->states[pair.inhibitor].name), RF_NUMBER(pair.ratio, DIGITS));
  else
    SAY(text, "%s",
        _("A Turing pattern is expected: diffusion alone makes the equilibrium unstable."));
}

static void tell_waves(GPtrArray *text, const RfDispersion *dispersion) {
  RfMode fastest = dispersion->fastest;
  if (isinf(fastest.rate))
    SAY(text, "%s",
        _("Ever shorter waves grow without bound, so the equations need more diffusion to have a "
          "solution."));
  else if (isinf(fastest.k))
    SAY(text, "%s",
        _("The shortest waves grow fastest, so the pattern has no length of its own and depends "
          "on the grid."));
  else if (fastest.k > 0 && fastest.frequency > 0)
    SAY(text, _("Waves of length %s and period %s grow fastest."),
        RF_NUMBER(wavelength(fastest.k), DIGITS), RF_NUMBER(wavelength(fastest.frequency), DIGITS));
  else if (fastest.k > 0)
    SAY(text, _("Waves of length %s grow fastest."), RF_NUMBER(wavelength(fastest.k), DIGITS));
}

static gboolean stationary_fits(const RfDispersion *dispersion, const double *lengths) {
  g_autoptr(GArray) modes = rf_fitting_modes(dispersion, lengths);
  gboolean fits = modes->len >= RF_MOST_FITTING;
  for (guint i = modes->len; i-- > 0 && !fits;)
    fits = rf_dispersion_is_stationary(dispersion, g_array_index(modes, RfFittingMode, i).mode.k);
  return fits;
}

static void tell_unstable(GPtrArray *text, const RfDispersion *dispersion, const double *lengths) {
  gboolean oscillates = rf_dispersion_mode(dispersion, 0).frequency > 0;
  SAY(text, "%s",
      !oscillates ? _("The equilibrium is unstable even when well mixed, so runs leave it, and "
                      "its waves do not tell whether a pattern forms.")
      : dispersion->stationary_band && lengths && !stationary_fits(dispersion, lengths)
          ? _("Oscillations grow even when the model is well mixed. Stationary Turing waves could "
              "grow too, but none of them fits the domain.")
      : dispersion->stationary_band
          ? _("Oscillations grow even when the model is well mixed, and with diffusion stationary "
              "Turing waves grow too. The two compete.")
          : _("The equilibrium is unstable even when well mixed: oscillations grow, and no "
              "stationary Turing waves do."));
  tell_waves(text, dispersion);
}

static gboolean any_fits(const RfDispersion *dispersion, const double *lengths) {
  g_autoptr(GArray) modes = rf_fitting_modes(dispersion, lengths);
  return modes->len > 0;
}

char *rf_turing_verdict(const RfModel *model, const RfDispersion *dispersion,
                        const double *lengths) {
  g_autoptr(GPtrArray) text = sentences_new();
  if (dispersion->outlook == RF_SPACE_UNDECIDED) {
    SAY(text, "%s", _("Linearisation cannot tell whether a pattern forms."));
  } else if (dispersion->outlook == RF_SPACE_STABLE) {
    tell_calm(text, model, dispersion);
  } else if (dispersion->outlook == RF_SPACE_UNSTABLE) {
    tell_unstable(text, dispersion, lengths);
  } else {
    if (lengths && !any_fits(dispersion, lengths))
      SAY(text, "%s",
          _("No pattern is expected on this domain: some waves could grow, but none of them "
            "fits."));
    else if (!isinf(dispersion->fastest.rate))
      tell_cause(text, model, dispersion);
    tell_waves(text, dispersion);
  }
  if (dispersion->doubt)
    SAY(text, "%s", rf_doubt_describe(dispersion->doubt));
  return rf_notes_join(text);
}

char *rf_turing_fit(const RfDispersion *dispersion, const double *lengths) {
  if (!lengths || dispersion->n_bands == 0)
    return NULL;
  g_autoptr(GArray) modes = rf_fitting_modes(dispersion, lengths);
  double shortest = dispersion->bands[dispersion->n_bands - 1].high;
  if (modes->len == 0)
    return g_strdup_printf(
        dispersion->mixed == RF_UNSTABLE
            ? _("Only uniform disturbances grow on this domain. The shortest side that holds a "
                "growing wave is just over %s long.")
            : _("No growing wave fits the domain. The shortest side that holds one "
                "is just over %s long."),
        RF_NUMBER(G_PI / shortest, DIGITS));
  if (isinf(shortest))
    return g_strdup(_("All waves that are short enough fit the domain and grow."));
  if (modes->len >= RF_MOST_FITTING)
    return g_strdup_printf(_("At least %d growing modes fit the domain."), RF_MOST_FITTING);
  RfFittingMode fastest = rf_fitting_fastest(dispersion, modes);
  g_autofree char *halves = lengths[1] > 0
                                ? g_strdup_printf("%d × %d", fastest.halves[0], fastest.halves[1])
                                : g_strdup_printf("%d", fastest.halves[0]);
  return g_strdup_printf(
      ngettext(
          "%u growing mode fits the domain: mode %s, with that many half waves from edge to edge.",
          "%u growing modes fit the domain. The fastest is mode %s, with that many half waves from "
          "edge to edge.",
          modes->len),
      modes->len, halves);
}

const char *rf_onset_name(const RfOnset *onset) {
  return onset->kind == RF_SPACE_TURING ? _("Turing") : _("wave instability");
}

const char *rf_onset_describe(const RfOnset *onset) {
  const char *sentences[2][2] = {
      {_("Turing threshold: a stationary pattern forms below this value."),
       _("Turing threshold: a stationary pattern forms above this value.")},
      {_("Wave instability: an oscillating pattern forms below this value."),
       _("Wave instability: an oscillating pattern forms above this value.")}};
  return sentences[onset->kind == RF_SPACE_WAVE][onset->above];
}

void rf_notes_add_onsets(GPtrArray *notes, const RfOnsets *onsets) {
  if (onsets && onsets->doubtful)
    SAY(notes, "%s",
        _("At some values it could not be told whether waves grow, so thresholds of patterns may "
          "be missing."));
}

static void add_number(RfTable *table, double value) {
  rf_table_add(table, isnan(value) ? "–" : isinf(value) ? "∞" : RF_NUMBER(value, TABLE_DIGITS));
}

static void add_mode(RfTable *table, RfMode mode) {
  add_number(table, mode.k);
  add_number(table, wavelength(mode.k));
  add_number(table, mode.frequency);
}

static void add_row(RfTable *table, const char *name, const char *state, const char *outlook,
                    const RfBand *band) {
  rf_table_add(table, name);
  rf_table_add(table, state);
  rf_table_add(table, outlook);
  add_number(table, band->low);
  add_number(table, band->high);
  add_number(table, band->fastest.rate);
  add_mode(table, band->fastest);
}

void rf_report_dispersions(GPtrArray *tables, const RfModel *model, const RfAnalysis *analysis,
                           const GPtrArray *dispersions, const double *lengths) {
  const char *outlooks[] = {_("undecided"), _("stable"), _("Turing"), _("wave instability"),
                            _("unstable when mixed")};
  RfTable *table = rf_table_new(
      tables, _("Growing waves"),
      (const char *[]){"", _("state"), _("in space"), _("from <i>k</i>"), _("to <i>k</i>"),
                       _("highest rate"), _("at <i>k</i>"), _("wavelength"), "<i>ω</i>", NULL});
  for (int i = 0; i < analysis->n_points; i++) {
    const RfDispersion *dispersion = dispersions->pdata[i];
    g_autofree char *state =
        rf_state_markup(analysis->points[i].equilibrium.state, model->n_states, TABLE_DIGITS);
    add_row(table, rf_equilibrium_name(analysis, i).text, state, outlooks[dispersion->outlook],
            dispersion->n_bands > 0 ? dispersion->bands : &(RfBand){NAN, NAN, dispersion->fastest});
    for (int k = 1; k < dispersion->n_bands; k++)
      add_row(table, "", "", "", &dispersion->bands[k]);
  }
  g_autoptr(GPtrArray) notes = rf_notes_on_analysis(model, analysis);
  if (analysis->principal >= 0) {
    const RfDispersion *principal = dispersions->pdata[analysis->principal];
    g_autofree char *verdict = rf_turing_verdict(model, principal, lengths);
    g_autofree char *fit = rf_turing_fit(principal, lengths);
    SAY(notes, "%s: %s", rf_equilibrium_name(analysis, analysis->principal).text, verdict);
    if (fit)
      SAY(notes, "%s", fit);
  } else if (analysis->exhaustive && analysis->n_points == 0) {
    SAY(notes, "%s", _("There is no equilibrium."));
  }
  table->note = rf_notes_join(notes);
}

void rf_report_onsets(GPtrArray *tables, const RfModel *model, int parameter,
                      const RfDiagram *diagram) {
  const GArray *onsets = diagram->onsets->onsets;
  RfMarkup symbol = rf_markup_symbol(model->parameters[parameter].name);
  RfTable *table = rf_table_new(tables, _("Thresholds of patterns"),
                                (const char *[]){"", symbol.text, _("patterns"), _("state"),
                                                 "<i>k</i>", _("wavelength"), "<i>ω</i>", NULL});
  for (guint i = 0; i < onsets->len; i++) {
    const RfOnset *onset = &g_array_index(onsets, RfOnset, i);
    g_autofree char *state = rf_state_markup(onset->state, model->n_states, TABLE_DIGITS);
    rf_table_add(table, rf_onset_name(onset));
    add_number(table, onset->value);
    rf_table_add(table, onset->above ? _("above") : _("below"));
    rf_table_add(table, state);
    add_mode(table, onset->mode);
  }
  g_autoptr(GPtrArray) notes = sentences_new();
  rf_notes_add_gaps(notes, diagram->gaps);
  rf_notes_add_onsets(notes, diagram->onsets);
  if (onsets->len == 0 && notes->len == 0)
    SAY(notes, "%s",
        diagram->onsets->stretches->len > 0
            ? _("Patterns are expected in this range, but diffusion has no threshold within it.")
            : _("No value was found in this range at which diffusion makes a stable equilibrium "
                "unstable."));
  table->note = rf_notes_join(notes);
}

const char *rf_border_name(RfPatternRegion kind) {
  return kind == RF_PATTERN_WAVE ? _("onset of waves") : _("Turing");
}

void rf_notes_add_borders(GPtrArray *notes, const RfBorders *borders) {
  if (borders->lost)
    SAY(notes, "%s",
        _("A Turing curve could not be followed all the way, so part of it may be missing."));
}

/* A few points of a curve, evenly along it. */
static void add_curve_points(RfTable *table, const RfBorder *curve, guint number) {
  enum { POINTS = 5 };
  int count = MIN(POINTS, curve->count);
  for (int i = 0; i < count; i++) {
    const double *point = curve->points[i * (curve->count - 1) / MAX(count - 1, 1)];
    rf_table_add_printf(table, "%u", number);
    rf_table_add(table, rf_border_name(curve->kind));
    add_number(table, point[0]);
    add_number(table, point[1]);
  }
}

void rf_report_turing_curves(GPtrArray *tables, const RfModel *model, const RfVary *axes,
                             const RfBorders *borders) {
  RfMarkup across = rf_markup_symbol(model->parameters[axes[0].index].name);
  RfMarkup up = rf_markup_symbol(model->parameters[axes[1].index].name);
  RfTable *table =
      rf_table_new(tables, _("Turing curves"),
                   (const char *[]){_("curve"), _("kind"), across.text, up.text, NULL});
  for (guint i = 0; i < borders->curves->len; i++)
    add_curve_points(table, &g_array_index(borders->curves, RfBorder, i), i + 1);
  g_autoptr(GPtrArray) notes = sentences_new();
  SAY(notes, "%s",
      borders->curves->len > 0 ? _("These are a few points of each curve. --json gives all.")
                               : _("No Turing curve was found in these ranges."));
  rf_notes_add_borders(notes, borders);
  table->note = rf_notes_join(notes);
}

void rf_report_meetings(GPtrArray *tables, const RfModel *model, const RfCurves *curves,
                        const GArray *meetings) {
  RfMarkup across = rf_markup_symbol(model->parameters[curves->axes[0].index].name);
  RfMarkup up = rf_markup_symbol(model->parameters[curves->axes[1].index].name);
  RfTable *table = rf_table_new(tables, _("Turing–Hopf points"),
                                (const char *[]){across.text, up.text, _("state"), "<i>k</i>",
                                                 _("wavelength"), "<i>ω</i>", NULL});
  for (guint i = 0; i < meetings->len; i++) {
    const RfTuringHopf *point = &g_array_index(meetings, RfTuringHopf, i);
    g_autofree char *state = rf_state_markup(point->state, model->n_states, TABLE_DIGITS);
    add_number(table, point->values[0]);
    add_number(table, point->values[1]);
    rf_table_add(table, state);
    add_mode(table, (RfMode){point->k, 0, point->omega});
  }
  g_autoptr(GPtrArray) notes = rf_notes_on_curves(curves);
  if (meetings->len == 0)
    g_ptr_array_insert(notes, 0, g_strdup(_("No Turing–Hopf point was found in these ranges.")));
  table->note = rf_notes_join(notes);
}
