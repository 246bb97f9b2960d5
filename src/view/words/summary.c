/* Sentences are translated whole, and only then put side by side. */
#include "view/words/summary.h"

#include "analysis/equilibria/disturbance.h"
#include "base/vector.h"
#include "model/kinds/kind.h"
#include "view/kinds/words.h"
#include "view/words/aftereffects.h"
#include "view/words/chaos.h"
#include "view/words/edge.h"
#include "view/words/jumps.h"
#include "view/words/reproduction.h"
#include "view/words/seasons.h"

#include <glib/gi18n.h>

enum { DIGITS = 3, WHOLE_DIGITS = 9, MOST_LISTED = 4 };

/* Choose by the `model` in scope, and by whether its `point` is one of coexistence. */
#define WORDS(of_species, neutral)                                                                 \
  rf_reword(model, rf_model_is_community(model) ? (of_species) : (neutral))
#define POINT_WORDS(of_coexistence, neutral)                                                       \
  (point->equilibrium.interior ? WORDS(of_coexistence, neutral) : rf_reword(model, neutral))

static void say(GString *text, const char *format, ...) G_GNUC_PRINTF(2, 3);
static void say(GString *text, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  g_string_append(text, text->len ? " " : "");
  g_string_append_vprintf(text, format, arguments);
  va_end(arguments);
}

static char *list_survivors(const RfModel *model, const double *state, RfFace extinct) {
  GString *list = g_string_new(NULL);
  for (int i = 0, listed = 0; i < model->n_states && listed <= MOST_LISTED; i++) {
    if (rf_face_lacks(extinct, i))
      continue;
    g_autofree char *equation = rf_quantity_equation(&model->states[i], state[i], DIGITS);
    if (listed < MOST_LISTED)
      g_string_append_printf(list, "%s%s", listed ? rf_list_separator() : "", equation);
    else
      g_string_append(list, " (…)");
    listed++;
  }
  return g_string_free(list, FALSE);
}

/* Returns how many state variables are left. */
static int tell_losses(GString *text, const RfStudy *study, const RfFate *fate) {
  const RfModel *model = study->model;
  RfFace absent = rf_face_for_ever(model, study->values, rf_study_start(study));
  int left = model->n_states - __builtin_popcountll(fate->extinct);
  if (left == 0 && model->n_states > 1) {
    say(text, _("All populations die out."));
    return 0;
  }
  if (model->n_states - left > 2) {
    say(text,
        ngettext("%d population dies out.", "%d populations die out.", model->n_states - left),
        model->n_states - left);
    return left;
  }
  for (int i = 0; i < model->n_states; i++) {
    const RfQuantity *state = &model->states[i];
    g_autofree char *name = *state->meaning ? g_markup_escape_text(rf_translate(state->meaning), -1)
                                            : g_strdup(RF_SYMBOL(state->name));
    if (rf_face_lacks(fate->extinct, i))
      say(text,
          rf_face_lacks(absent, i) ? _("The %s population is absent.")
                                   : _("The %s population dies out."),
          name);
  }
  return left;
}

static void tell_rest(GString *text, const RfDynamics *dynamics, const RfFate *fate) {
  const RfModel *model = dynamics->study->model;
  const RfRestPoint *point =
      fate->equilibrium >= 0 ? &dynamics->analysis->points[fate->equilibrium] : NULL;
  g_autofree char *state = list_survivors(model, fate->low, fate->extinct);
  double complex leading =
      point && point->stability.roots->len > 0 && rf_criterion_of(model)->roots_are_rates
          ? g_array_index(point->stability.roots, double complex, 0)
          : -1;
  if (fate->extinct != 0)
    say(text, _("What remains settles at %s."), state);
  else if (cimag(leading) != 0 && creal(leading) < 0 && -creal(leading) < 0.02 * cimag(leading))
    say(text, _("The oscillations fade slowly, by half every %s time units, and end at %s."),
        RF_NUMBER(-G_LN2 / creal(leading), DIGITS), state);
  else
    say(text, WORDS(_("The populations settle at %s."), _("The solution settles at %s.")), state);
}

/* For a run that shows neither a rest nor a period. */
static void tell_unrest(GString *text, const RfStudy *study, const RfFate *fate,
                        GCancellable *cancellable) {
  const RfModel *model = study->model;
  gboolean irregular = fate->kind == RF_FATE_IRREGULAR;
  RfLyapunovOptions options = {1, irregular ? RF_EFFORT_BRIEF : RF_EFFORT_VERDICT,
                               .cancellable = cancellable};
  RfLyapunov found =
      rf_lyapunov_measure(model, study->values, rf_study_start(study), fate, &options);
  g_autofree char *verdict = rf_chaos_verdict(model, study->values, &found);
  if (found.motion == RF_MOTION_CHAOTIC || found.motion == RF_MOTION_QUASI_PERIODIC) {
    say(text, "%s", verdict);
    return;
  }
  if (irregular) {
    say(text,
        WORDS(_("The populations fluctuate irregularly: no period shows up to <i>t</i> = %s."),
              _("The solution fluctuates irregularly: no period shows up to <i>t</i> = %s.")),
        RF_NUMBER(fate->time, DIGITS));
  } else {
    say(text,
        WORDS(_("The populations have not yet settled at <i>t</i> = %s."),
              _("The solution has not yet settled at <i>t</i> = %s.")),
        RF_NUMBER(fate->time, DIGITS));
    return;
  }
  if (found.motion == RF_MOTION_REST || found.motion == RF_MOTION_CYCLE)
    say(text, _("Disturbances do not grow in the end, so this is a transient or a long cycle."));
  else if (found.count > 0)
    say(text, "%s", verdict);
}

static void tell_fate(GString *text, const RfDynamics *dynamics, const RfFate *fate,
                      GCancellable *cancellable) {
  const RfModel *model = dynamics->study->model;
  if (fate->stop == RF_STOP_WIDENING || fate->stop == RF_STOP_IN_TROUGH) {
    say(text,
        fate->stop == RF_STOP_WIDENING
            ? _("%s has ever larger outbreaks, and between them crashes to almost nothing. The run "
                "was followed for %s generations.")
            : _("The long run is undecided: %s has crashed to almost nothing, and is still "
                "recovering after %s generations."),
        RF_SYMBOL(model->states[fate->stop_state].name), RF_NUMBER(fate->time, WHOLE_DIGITS));
    return;
  }
  if (fate->kind == RF_FATE_FAILED) {
    g_autofree char *reason =
        rf_stop_describe(fate->stop, fate->time, model->states[fate->stop_state].name);
    g_autofree char *escaped = g_markup_escape_text(reason, -1);
    say(text, "%s", escaped);
    return;
  }
  if (tell_losses(text, dynamics->study, fate) == 0)
    return;
  int first = __builtin_ctzll(~fate->extinct);
  g_autofree char *locked = fate->forcings > 0 ? rf_seasons_tell_cycle(model, fate) : NULL;
  if (fate->kind == RF_FATE_REST)
    tell_rest(text, dynamics, fate);
  else if (locked)
    say(text, "%s", locked);
  else if (fate->kind == RF_FATE_CYCLE)
    say(text,
        fate->extinct
            ? rf_reword(model, _("What remains cycles with period %s, with %s between %s and %s."))
            : WORDS(_("The populations cycle with period %s, with %s between %s and %s."),
                    _("The solution cycles with period %s, with %s between %s and %s.")),
        RF_NUMBER(fate->period, DIGITS + model->kind->iterates),
        RF_SYMBOL(model->states[first].name), RF_NUMBER(fate->low[first], DIGITS),
        RF_NUMBER(fate->high[first], DIGITS));
  else
    tell_unrest(text, dynamics->study, fate, cancellable);
}

/* The critical value is left to the `next` sentence, if there is one that gives it. */
static void tell_edge(GString *text, const RfModel *model, const RfRestPoint *point,
                      const RfEdge *edge, const char *next) {
  g_autofree char *present =
      rf_quantity_equation(&model->parameters[edge->parameter], edge->value, edge->digits);
  g_autofree char *limit =
      rf_quantity_equation(&model->parameters[edge->parameter], edge->critical, edge->digits);
  if (next && !edge->window && strstr(next, limit)) {
    say(text,
        point->stability.verdict == RF_STABLE
            ? POINT_WORDS(_("Coexistence is stable at %s."), _("The equilibrium is stable at %s."))
            : POINT_WORDS(_("Coexistence is unstable at %s."),
                          _("The equilibrium is unstable at %s.")),
        present);
    return;
  }
  RfMarkup critical = rf_markup_number(edge->critical, edge->digits);
  RfMarkup window = rf_markup_number(edge->interval.low, edge->digits);
  RfEdgeWords words = {point->stability.verdict == RF_STABLE,
                       point->equilibrium.interior && rf_model_is_community(model),
                       present,
                       critical.text,
                       edge->window ? window.text : NULL,
                       !model->in_delays[edge->parameter]};
  g_autofree char *sentence = rf_words_of(model)->tell_edge(&words);
  say(text, "%s", sentence);
}

static void tell_verdict(GString *text, const RfModel *model, const RfRestPoint *point) {
  const char *cause = rf_words_of(model)->tell_cause(
      model, point, point->equilibrium.interior && rf_model_is_community(model));
  if (cause)
    say(text, "%s", cause);
  else if (point->stability.verdict == RF_STABLE)
    say(text, POINT_WORDS(_("Coexistence is stable."), _("The equilibrium is stable.")));
  else
    say(text, POINT_WORDS(_("Coexistence is unstable."), _("The equilibrium is unstable.")));
}

static void tell_stability(GString *text, const RfDynamics *dynamics, const RfRestPoint *point,
                           const RfFate *fate) {
  const RfModel *model = dynamics->study->model;
  gboolean stable = point->stability.verdict == RF_STABLE;
  gboolean reached =
      fate->kind == RF_FATE_REST && fate->equilibrium == dynamics->analysis->principal;
  RfEdge edge = {-1};
  gboolean has_edge = FALSE;
  if (rf_neutral_is_unstable(&point->stability.neutral))
    say(text, POINT_WORDS(_("Coexistence is unstable."), _("The equilibrium is unstable.")));
  else if (point->stability.verdict == RF_UNDECIDED && point->stability.type == RF_TYPE_UNKNOWN)
    say(text, "%s", rf_doubt_describe(point->stability.doubt));
  else if (reached && point->equilibrium.confinement.sliding &&
           !rf_find_edge(dynamics->study, point, &edge))
    say(text, _("That is on the threshold of a switch, which attracts from both sides."));
  else if (point->stability.verdict == RF_UNDECIDED)
    say(text, POINT_WORDS(_("Linearisation cannot tell whether coexistence is stable."),
                          _("Linearisation cannot tell whether the equilibrium is stable.")));
  else if (stable && !reached && fate->kind != RF_FATE_UNSETTLED && fate->kind != RF_FATE_FAILED)
    say(text, POINT_WORDS(_("Coexistence is stable, but it is not reached from this start."),
                          _("The equilibrium is stable, but it is not reached from this start.")));
  else if (rf_find_edge(dynamics->study, point, &edge))
    has_edge = TRUE;
  else
    tell_verdict(text, model, point);
  g_autofree char *neutral = rf_tell_neutral(&point->stability.neutral);
  g_autofree char *shift = rf_tell_shift(model, dynamics->study->values, point, edge.parameter);
  if (has_edge)
    tell_edge(text, model, point, &edge, shift);
  if (neutral)
    say(text, "%s", neutral);
  if (shift)
    say(text, "%s", shift);
}

static void tell_other_rests(GString *text, const RfDynamics *dynamics, const RfFate *fate) {
  const RfAnalysis *analysis = dynamics->analysis;
  if (fate->kind != RF_FATE_REST || fate->equilibrium != analysis->principal)
    return;
  const RfRestPoint *other = NULL;
  int count = 0;
  for (int i = 0; i < analysis->n_points; i++) {
    if (i != fate->equilibrium && analysis->points[i].stability.verdict == RF_STABLE) {
      other = &analysis->points[i];
      count++;
    }
  }
  if (count == 1) {
    g_autofree char *state = list_survivors(dynamics->study->model, other->equilibrium.state, 0);
    say(text, _("Some other starts settle at %s."), state);
  } else if (count > 1) {
    say(text, _("Other starts can settle at other stable states."));
  }
}

static void tell_why_not_coexisting(GString *text, const RfDynamics *dynamics) {
  const RfModel *model = dynamics->study->model;
  const RfAnalysis *analysis = dynamics->analysis;
  g_autofree char *too_few = rf_r0_why_absent(dynamics->reproduction, DIGITS);
  int interior = 0, stable = 0;
  for (int i = 0; i < analysis->n_points; i++) {
    interior += analysis->points[i].equilibrium.interior;
    stable += analysis->points[i].equilibrium.interior &&
              analysis->points[i].stability.verdict != RF_UNSTABLE;
  }
  if (interior > 0)
    say(text, stable > 0 ? _("From another start all species could coexist.")
                         : rf_reword(model, _("No equilibrium of all species is stable.")));
  else if (too_few)
    say(text, "%s", too_few);
  else if (analysis->exhaustive)
    say(text, WORDS(_("There is no equilibrium at which the species coexist."),
                    _("There is no equilibrium.")));
  else
    say(text, WORDS(_("No equilibrium of coexistence was found, but the search could not cover "
                      "every state."),
                    _("No equilibrium was found, but the search could not cover every state.")));
}

/* A map can be thrown exactly onto a fixed point that repels. */
static gboolean lands_on_repeller(const RfDynamics *dynamics, const RfFate *fate) {
  const RfStudy *study = dynamics->study;
  if (!study->model->kind->iterates || fate->kind != RF_FATE_REST || fate->equilibrium < 0 ||
      rf_same_numbers(fate->low, rf_study_start(study), study->model->n_states))
    return FALSE;
  g_autoptr(RfLinearisation) present =
      rf_linearisation_without(dynamics->analysis->points[fate->equilibrium].linearisation,
                               rf_face_at(study->model, study->values, rf_study_start(study)));
  return rf_rest_verdict(present) == RF_UNSTABLE;
}

static void tell_why(GString *text, const RfDynamics *dynamics, const RfFate *fate) {
  const RfModel *model = dynamics->study->model;
  const RfAnalysis *analysis = dynamics->analysis;
  const RfRestPoint *point = rf_analysis_principal(analysis);
  gboolean unlisted = fate->kind == RF_FATE_REST && fate->equilibrium < 0;
  RfEdge edge = {0};
  if (lands_on_repeller(dynamics, fate))
    say(text,
        fate->extinct
            ? _("That requires a crash to exactly 0, which rounding alone may cause.")
            : _("That fixed point is unstable, and rounding alone may have put the run on it."));
  if (model->forced && model->kind->iterates) {
    say(text, _("The equations depend on the generation itself, so there are no fixed points to "
                "analyse."));
  } else if (model->forced) {
    g_autofree char *forcing = rf_seasons_tell_forcing(model, dynamics->study->values, fate);
    say(text, "%s", forcing);
  } else if (rf_jumps_recur(dynamics->trajectories[dynamics->study->active_start],
                            dynamics->study->values, fate)) {
    say(text, point && point->stability.verdict == RF_STABLE
                  ? _("Jumps at a threshold keep the run from the stable equilibrium.")
                  : _("Jumps at a threshold are part of this motion."));
  } else if (analysis->continua->len > 0 && (unlisted || !point)) {
    say(text, _("The rest states are not isolated, so where a run stops depends on its start."));
  } else if (point && (point->equilibrium.interior || !rf_model_is_community(model))) {
    tell_stability(text, dynamics, point, fate);
    tell_other_rests(text, dynamics, fate);
  } else {
    tell_why_not_coexisting(text, dynamics);
    /* A delay that is switched off explains nothing here. */
    if (point && rf_find_edge(dynamics->study, point, &edge) && edge.value != 0)
      tell_edge(text, model, point, &edge, NULL);
  }
}

char *rf_summary_new(const RfDynamics *dynamics, const RfFate *fate, GCancellable *cancellable) {
  const RfTrajectory *shown = dynamics->trajectories[dynamics->study->active_start];
  RfFate stopped = {RF_FATE_FAILED, .time = shown->end, .stop = shown->stop,
                    .stop_state = shown->stop_state};
  fate = shown->stop == RF_STOP_FINISHED ? fate : &stopped;
  GString *text = g_string_new(NULL);
  tell_fate(text, dynamics, fate, cancellable);
  g_autofree char *caveats = rf_jumps_tell_caveats(shown);
  g_autofree char *escaped = g_markup_escape_text(caveats ? caveats : "", -1);
  if (caveats)
    say(text, "%s", escaped);
  g_autofree char *idle = rf_jumps_tell_idle(shown, dynamics->study->values);
  if (idle && fate->kind == RF_FATE_REST)
    say(text, "%s", idle);
  if (fate->kind != RF_FATE_FAILED)
    tell_why(text, dynamics, fate);
  /* Jumps that grow mostly stop the run, and are then the reason for it. */
  const RfRestPoint *point = rf_analysis_principal(dynamics->analysis);
  g_autofree char *neutral =
      point && fate->kind == RF_FATE_FAILED ? rf_tell_neutral(&point->stability.neutral) : NULL;
  if (neutral)
    say(text, "%s", neutral);
  /* Translators: %s is one or more sentences. */
  if (dynamics->study->model->noise) {
    g_autofree char *smooth = g_strdup(text->str);
    g_string_printf(text, _("<b>Without noise:</b> %s"), smooth);
  }
  return g_string_free(text, FALSE);
}

char *rf_summary_jump(const RfDynamics *dynamics) {
  const RfTrajectory *trajectory = dynamics->trajectories[dynamics->study->active_start];
  if (!trajectory->jumps)
    return NULL;
  g_autofree char *after = rf_state_markup(trajectory->after_jump, trajectory->model->n_states, 4);
  if (trajectory->n_jumps > 0 && trajectory->n_crossings == 0)
    return g_strdup_printf(
        _("With <i>α</i> &lt; 1 the solution jumps to %s at <i>t</i> = 0, and jumps "
          "again after each delay."),
        after);
  return g_strdup_printf(_(rf_words_of(trajectory->model)->jump), after);
}
