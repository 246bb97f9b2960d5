#include "view/words/reproduction.h"

#include "analysis/equilibria/threshold.h"
#include "base/error.h"
#include "view/words/quantities.h"

#include <glib/gi18n.h>

enum { MOST_DIGITS = 12 };

/* An R₀ closer to 1 than this is 1. */
#define ON_THRESHOLD 1e-12

char *rf_group_names(const RfModel *model, RfFace members) {
  GString *names = g_string_new(NULL);
  for (int i = 0; i < model->n_states; i++)
    if (rf_face_lacks(members, i))
      g_string_append_printf(names, "%s%s", names->len ? rf_list_separator() : "",
                             RF_SYMBOL(model->states[i].name));
  return g_string_free(names, FALSE);
}

/* Only the model's own description of a variable can tell. */
static gboolean is_predator(const RfModel *model, const RfNextGeneration *group) {
  return group && __builtin_popcountll(group->members) == 1 &&
         g_str_equal(model->states[__builtin_ctzll(group->members)].meaning, "predator");
}

static char *describe_obstacle(const RfModel *model, const RfNextGeneration *group,
                               RfR0Obstacle obstacle) {
  g_autofree char *names = rf_group_names(model, group ? group->members : 0);
  switch (obstacle) {
  case RF_R0_FORCED:
    return g_strdup(_("The equations depend on the time itself, so there is no resident "
                      "equilibrium from which to derive <i>R</i><sub>0</sub>."));
  case RF_R0_JUMPS:
    return g_strdup(_("The rates alone do not decide invasion in a model with jumps, so no "
                      "<i>R</i><sub>0</sub> is derived from them."));
  case RF_R0_MAP:
    return g_strdup(_("The equations of a map do not tell births from survival, so "
                      "<i>R</i><sub>0</sub> is not derived. The multipliers say whether a rare "
                      "population grows."));
  case RF_R0_NO_GROUP:
    return g_strdup(_("No population both stays absent once it is absent and reproduces while it "
                      "is rare."));
  case RF_R0_SEVERAL_GROUPS:
    return g_strdup(_("Several populations could invade, and none of them is the natural one for "
                      "<i>R</i><sub>0</sub>."));
  case RF_R0_NO_RESIDENT:
    return g_strdup_printf(_("Without %s, the others have no equilibrium to settle at."), names);
  case RF_R0_PATH_UNKNOWN:
    return g_strdup_printf(_("Without %s, no single equilibrium was found for the others to settle "
                             "at, and it could not be decided where the start leads them."),
                           names);
  case RF_R0_SEVERAL_STATES:
    return g_strdup_printf(_("Without %s, the others can settle at several states, each with its "
                             "own <i>R</i><sub>0</sub>."),
                           names);
  case RF_R0_NO_LOSS:
    return g_strdup_printf(_("Nothing removes %s while rare, so there is no lifetime over which to "
                             "count offspring."),
                           names);
  case RF_R0_SINGULAR:
    return g_strdup_printf(_("The rates have no derivative in the absence of %s."), names);
  case RF_R0_NEGATIVE:
    return g_strdup_printf(_("Among %s, one lowers another even while they are rare, so their "
                             "offspring cannot be counted."),
                           names);
  case RF_R0_NO_THRESHOLD:
    return g_strdup_printf(
        _("The offspring of %s do not decide their invasion here: the "
          "characteristic roots say otherwise, as they can with a delayed loss."),
        names);
  default: return NULL;
  }
}

char *rf_r0_obstacle(const RfReproduction *reproduction) {
  const RfInvasion *derived = &reproduction->derived;
  return describe_obstacle(reproduction->model, derived->group, derived->obstacle);
}

gboolean rf_has_r0(const RfModel *model, GError **error) {
  if (rf_r0_parameter(model) >= 0)
    return TRUE;
  if (rf_r0_applies(model))
    return rf_refuse(error, _("This model has no R0 that depends on a parameter."));
  const RfGroups *groups = rf_groups_of(model);
  g_autofree char *markup = describe_obstacle(model, groups->chosen, groups->obstacle);
  g_autofree char *reason = rf_markup_strip(markup);
  return rf_refuse(error, _("This model has no R0. %s"), reason);
}

const char *rf_r0_meaning(const RfModel *model) {
  if (model->r0 && (model->forced || model->jumps || model->kind->iterates))
    return _("R₀ is the model’s own formula, not derived from the equations.");
  return is_predator(model, rf_groups_of(model)->chosen)
             ? _("R₀ is the offspring of one predator among abundant prey.")
             : _("R₀ is the offspring, or the new cases, that one individual leaves while its kind "
                 "is rare.");
}

/* The group that the R₀ on show is known to belong to, or NULL. */
static const RfNextGeneration *owner(const RfReproduction *reproduction) {
  gboolean checked = reproduction->written != RF_WRITTEN_UNCHECKED;
  return checked || is_predator(reproduction->model, reproduction->derived.group)
             ? reproduction->derived.group
             : NULL;
}

static gboolean is_rivalry(const RfReproduction *reproduction) {
  return !g_ptr_array_find(reproduction->groups->all, reproduction->derived.group, NULL);
}

/* Nobody takes the R₀ of a consumer for that of its food. */
static gboolean could_be_mistaken(const RfGroups *groups, const RfNextGeneration *group) {
  for (guint i = 0; i < groups->all->len; i++) {
    const RfNextGeneration *other = groups->all->pdata[i];
    if ((other->members & ~group->members) && other->consumes >= group->consumes)
      return TRUE;
  }
  return FALSE;
}

char *rf_r0_label(const RfReproduction *reproduction) {
  const RfNextGeneration *group = owner(reproduction);
  if (!group || !could_be_mistaken(reproduction->groups, group))
    return g_strdup(RF_SYMBOL("R0"));
  g_autofree char *names = rf_group_names(reproduction->model, group->members);
  return g_strdup_printf(_("<i>R</i><sub>0</sub> of %s"), names);
}

char *rf_r0_side(const RfReproduction *reproduction, gboolean above, gboolean settled) {
  const RfModel *model = reproduction->model;
  const RfNextGeneration *group = owner(reproduction);
  gboolean weighted = model->r0 && !rf_r0_is_threshold(model, reproduction->values);
  if (!group || !settled || is_rivalry(reproduction) || (above && weighted))
    return g_strdup(above ? "<i>R</i><sub>0</sub> &gt; 1" : "<i>R</i><sub>0</sub> &lt; 1");
  if (is_predator(model, group))
    return g_strdup(above ? _("predators can persist") : _("predators die out"));
  g_autofree char *names = rf_group_names(model, group->members);
  return g_strdup_printf(above ? _("%s can invade") : _("%s cannot invade"), names);
}

static gboolean uses_parameter(const RfProgram *program, int parameter) {
  int place = program->n_inputs + parameter;
  for (int k = 0; k < program->n_instructions; k++)
    if (program->instructions[k].a == place || program->instructions[k].b == place)
      return TRUE;
  for (int k = 0; k < program->n_outputs; k++)
    if (program->outputs[k] == place)
      return TRUE;
  return FALSE;
}

/* Whether the written R₀ has none of the parameters that only the jumps use. */
static gboolean ignores_jumps(const RfModel *model) {
  for (int i = 0; i < model->n_parameters; i++)
    if (model->in_r0[i] && model->in_rates[i] && !uses_parameter(model->rates, i))
      return FALSE;
  return model->jumps != NULL;
}

const char *rf_r0_warning(const RfReproduction *reproduction) {
  if (reproduction->written == RF_WRITTEN_WRONG)
    return _("The written <i>R</i><sub>0</sub> disagrees with the equations");
  if (reproduction->written == RF_WRITTEN_UNCHECKED && ignores_jumps(reproduction->model))
    return _("As written, with no account of the jumps");
  return reproduction->written == RF_WRITTEN_NONE && reproduction->derived.unsettled
             ? _("This <i>R</i><sub>0</sub> is for an equilibrium that is not stable")
             : NULL;
}

static void add_written(GPtrArray *notes, const RfReproduction *reproduction) {
  const char *note = NULL;
  if (reproduction->written == RF_WRITTEN_WRONG)
    note = _("The written <i>R</i><sub>0</sub> disagrees with the equations: it does not pass 1 "
             "where invasion begins.");
  else if (reproduction->written == RF_WRITTEN_EQUIVALENT)
    note = _("The written <i>R</i><sub>0</sub> follows another convention, with the same "
             "threshold.");
  else if (reproduction->written == RF_WRITTEN_UNCHECKED)
    note = rf_r0_is_threshold(reproduction->model, reproduction->values)
               ? _("The written <i>R</i><sub>0</sub> could not be checked against the equations.")
               : _("The written <i>R</i><sub>0</sub> is taken to be before the weight's toll, and "
                   "so is not the threshold.");
  if (note)
    g_ptr_array_add(notes, g_strdup(note));
}

static void add_conventions(GPtrArray *notes, const RfReproduction *reproduction) {
  const RfNextGeneration *group = reproduction->derived.group;
  if (is_rivalry(reproduction))
    g_ptr_array_add(notes, g_strdup(_("Where several could invade, <i>R</i><sub>0</sub> is the "
                                      "largest of their numbers.")));
  if (group->generations == 2)
    g_ptr_array_add(
        notes, g_strdup(_("Each step between two types, like host and vector, counts as a "
                          "generation. The derived <i>R</i><sub>0</sub> is thus the square root of "
                          "the number for the whole cycle.")));
  else if (group->generations > 2)
    g_ptr_array_add(notes, g_strdup_printf(_("A whole cycle takes %d steps, of which each counts "
                                             "as a generation."),
                                           group->generations));
}

GPtrArray *rf_r0_notes(const RfReproduction *reproduction) {
  const RfModel *model = reproduction->model;
  const RfInvasion *derived = &reproduction->derived;
  GPtrArray *notes = g_ptr_array_new_with_free_func(g_free);
  add_written(notes, reproduction);
  if (derived->obstacle) {
    g_ptr_array_add(notes, rf_r0_obstacle(reproduction));
    return notes;
  }
  add_conventions(notes, reproduction);
  g_autofree char *names = rf_group_names(model, derived->group->members);
  if (rf_invasion_left_start(derived, model))
    g_ptr_array_add(notes, g_strdup_printf(_("Without %s the others could rest at many states. "
                                             "This is the one that the start leads to, with any "
                                             "who are infected counted as hosts again."),
                                           names));
  else if (derived->from_start)
    g_ptr_array_add(notes, g_strdup_printf(_("Without %s the others could rest at many states. "
                                             "This one is the start, with any who are infected "
                                             "counted as hosts again."),
                                           names));
  if (derived->unsettled)
    g_ptr_array_add(notes,
                    g_strdup_printf(_("Without %s this equilibrium is not stable, and the "
                                      "others may cycle. <i>R</i><sub>0</sub> holds at the "
                                      "equilibrium, and does not decide invasion of a cycle."),
                                    names));
  if (reproduction->partial && !derived->from_start)
    g_ptr_array_add(notes, g_strdup(_("The search may have missed another resident state.")));
  return notes;
}

char *rf_r0_why_absent(const RfReproduction *reproduction, int digits) {
  const RfModel *model = reproduction->model;
  const RfNextGeneration *group = owner(reproduction);
  double r0 = reproduction->written == RF_WRITTEN_WRONG ? NAN : reproduction->r0;
  if (!group || !(r0 <= 1 + ON_THRESHOLD) ||
      (!model->r0 && (reproduction->derived.unsettled || r0 == 0)))
    return NULL;
  g_autofree char *names = rf_group_names(model, group->members);
  if (r0 >= 1 - ON_THRESHOLD)
    return is_predator(model, group)
               ? g_strdup(_("This is the threshold <i>R</i><sub>0</sub> = 1, at which predators "
                            "just fail to persist."))
               : g_strdup_printf(_("This is the threshold <i>R</i><sub>0</sub> = 1 for %s."),
                                 names);
  while (digits < MOST_DIGITS && g_str_equal(RF_NUMBER(r0, digits), "1"))
    digits++;
  if (is_predator(model, group))
    return g_strdup_printf(
        _("Predators cannot replace themselves, because <i>R</i><sub>0</sub> = %s is below 1."),
        RF_NUMBER(r0, digits));
  return g_strdup_printf(_("%s cannot invade, because <i>R</i><sub>0</sub> = %s is below 1."),
                         names, RF_NUMBER(r0, digits));
}
