#include "solve/trajectory.h"

#include "base/number.h"
#include "model/kinds/kind.h"
#include "solve/elementary.h"
#include "solve/linear.h"
#include "solve/polynomial.h"

#include <glib/gi18n.h>

enum { CACHE_LINE = 64 }; /* bytes */

RfTrajectory *rf_trajectory_new(const RfModel *model, const double *start, int n_coefficients) {
  RfTrajectory *self = g_atomic_rc_box_new0(RfTrajectory);
  self->model = rf_model_ref(model);
  self->n_coefficients = n_coefficients;
  rf_vector_copy(model->n_states, self->start, start);
  rf_vector_copy(model->n_states, self->after_jump, start);
  self->lingers_from = self->overdue_at = NAN;
  for (int i = 0; i < model->n_states; i++)
    self->extinct_at[i] = self->overdrawn_at[i] = self->given_up_at[i] = NAN;
  self->segment_size = sizeof(RfSegment) + sizeof(double) * model->n_states * n_coefficients;
  self->segments = g_array_sized_new(FALSE, FALSE, self->segment_size, 256);
  return self;
}

RfTrajectory *rf_trajectory_ref(const RfTrajectory *self) {
  return g_atomic_rc_box_acquire((RfTrajectory *)self);
}

static void clear(RfTrajectory *self) {
  g_array_unref(self->segments);
  g_clear_pointer(&self->jump_list, g_array_unref);
  rf_model_unref(self->model);
}

void rf_trajectory_unref(RfTrajectory *self) {
  g_atomic_rc_box_release_full(self, (GDestroyNotify)clear);
}

RfSegment *rf_trajectory_new_segment(const RfTrajectory *self) {
  return g_malloc0(self->segment_size);
}

void rf_trajectory_append(RfTrajectory *self, const RfSegment *segment) {
  g_array_append_vals(self->segments, segment, 1);
  /* Runs side by side fill more memory than the cache holds. */
  const char *next = (const char *)rf_trajectory_segment(self, self->segments->len);
  for (gsize offset = 0; offset < self->segment_size + CACHE_LINE; offset += CACHE_LINE)
    __builtin_prefetch(next + offset, 1);
  self->end = segment->start + segment->length;
  self->n_steps++;
}

void rf_trajectory_forget(RfTrajectory *self, double time, guint kept) {
  guint half = self->segments->len / 2;
  if (half < kept || !(rf_trajectory_segment(self, half)->start < time))
    return;
  g_array_remove_range(self->segments, 0, half);
  if (self->jump_list)
    g_array_remove_range(self->jump_list, 0,
                         rf_trajectory_next_jump(self, rf_trajectory_segment(self, 0)->start));
}

void rf_trajectory_add_jump(RfTrajectory *self, double time, int rule, int comparison,
                            const double *before, const double *after) {
  int n = self->model->n_states;
  guint index = rf_trajectory_count_jumps(self);
  if (!self->jump_list)
    self->jump_list = g_array_new(FALSE, FALSE, rf_trajectory_jump_size(self));
  g_array_set_size(self->jump_list, index + 1);
  RfJump *jump = (RfJump *)rf_trajectory_jump(self, index);
  *jump = (RfJump){time, rule, comparison};
  rf_vector_copy(n, jump->states, before);
  rf_vector_copy(n, jump->states + n, after);
  self->n_jumps++;
}

guint rf_trajectory_next_jump(const RfTrajectory *self, double time) {
  guint low = 0, high = rf_trajectory_count_jumps(self);
  while (low < high) {
    guint middle = low + (high - low) / 2;
    if (rf_trajectory_jump(self, middle)->time < time)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

gboolean rf_trajectory_jumps_into(const RfTrajectory *self, guint segment) {
  double start = rf_trajectory_segment(self, segment)->start;
  guint next = rf_trajectory_next_jump(self, start);
  return next < rf_trajectory_count_jumps(self) && rf_trajectory_jump(self, next)->time == start;
}

/* The last jump at a time, but for rounding; or NULL. */
static const RfJump *jump_at(const RfTrajectory *self, double time) {
  guint next = rf_trajectory_next_jump(self, time * (1 + 3 * RF_SAME_TIME) + DBL_MIN);
  const RfJump *jump = next > 0 ? rf_trajectory_jump(self, next - 1) : NULL;
  return jump && jump->time >= time * (1 - 3 * RF_SAME_TIME) ? jump : NULL;
}

guint rf_trajectory_locate(const RfTrajectory *self, double time, guint hint) {
  guint low = 0, high = self->segments->len; /* the answer is in [low, high) */
  for (guint probe = hint; probe < high && probe < hint + 16; probe++) {
    if (rf_trajectory_segment(self, probe)->start <= time)
      low = probe;
    else
      high = probe;
  }
  if (high == hint && hint > 0 && rf_trajectory_segment(self, hint - 1)->start <= time)
    return hint - 1;
  while (high > low + 1) {
    guint middle = low + (high - low) / 2;
    if (rf_trajectory_segment(self, middle)->start <= time)
      low = middle;
    else
      high = middle;
  }
  return low;
}

double rf_trajectory_value(const RfTrajectory *self, const RfSegment *segment, int state,
                           double fraction) {
  int count = self->n_coefficients;
  const double *c = &segment->coefficients[state * count];
  double value =
      count == 6 ? rf_quintic_value(c, 1, fraction) : rf_polynomial_value(c, count, fraction);
  if (rf_has_bit(segment->logarithmic, state))
    return rf_exp(value);
  /* The solvers let no population be negative by more than rounding. */
  return value < 0 && rf_model_is_population(self->model, state) ? 0 : value;
}

double rf_trajectory_logarithm(const RfTrajectory *self, const RfSegment *segment, int state,
                               double fraction) {
  int count = self->n_coefficients;
  double value = rf_polynomial_value(&segment->coefficients[state * count], count, fraction);
  return rf_has_bit(segment->logarithmic, state) ? value : log(MAX(value, 0));
}

void rf_trajectory_state(const RfTrajectory *self, double time, double *state) {
  rf_trajectory_state_near(self, time, &(guint){self->segments->len - 1}, state);
}

void rf_trajectory_state_near(const RfTrajectory *self, double time, guint *hint, double *state) {
  const RfJump *jump = self->jump_list ? jump_at(self, MIN(time, self->end)) : NULL;
  if (jump) {
    rf_vector_copy(self->model->n_states, state, jump->states + self->model->n_states);
    return;
  }
  if (time <= 0 || self->segments->len == 0) {
    rf_vector_copy(self->model->n_states, state, self->start);
    return;
  }
  *hint = rf_trajectory_locate(self, time, *hint);
  const RfSegment *segment = rf_trajectory_segment(self, *hint);
  double fraction = MIN(1, (time - segment->start) / segment->length);
  for (int i = 0; i < self->model->n_states; i++)
    state[i] = rf_trajectory_value(self, segment, i, fraction);
}

char *rf_stop_describe(RfStop stop, double when, const char *name) {
  RfNumberText shown = rf_number_shown(when, 7);
  const char *time = shown.text;
  switch (stop) {
  case RF_STOP_BUDGET:
    return g_strdup_printf(_("The solver stopped at t = %s: its budget of steps is spent. The run "
                             "is too long for how fast the solution changes."),
                           time);
  case RF_STOP_BLOW_UP:
    return g_strdup_printf(_("The solver stopped at t = %s: %s grows without bound."), time, name);
  case RF_STOP_REACHES_ZERO:
    return g_strdup_printf(_("The solver stopped at t = %s: %s reaches zero and is still falling."),
                           time, name);
  case RF_STOP_UNDEFINED:
    return g_strdup_printf(_("The solver stopped at t = %s: the equation of %s has no finite value "
                             "there."),
                           time, name);
  case RF_STOP_STEP_COLLAPSE:
    return g_strdup_printf(_("The solver stopped at t = %s: %s changes too abruptly for the "
                             "tolerance to be met."),
                           time, name);
  case RF_STOP_NO_JUMP:
    return g_strdup(_("The solver stopped at t = 0: the jump u = u(0) + (1 − α) F(u) has no root "
                      "that continues from α = 1. Raise the order α or lower the growth rates."));
  case RF_STOP_ROOT_LOST:
    return g_strdup_printf(_("The solver stopped at t = %s: the fractional equation has no "
                             "continuous solution beyond, as 1 − α times a growth rate reaches 1. "
                             "Raise the order α or lower the growth rates."),
                           time);
  case RF_STOP_UNDERFLOW:
    return g_strdup_printf(_("The solver stopped at t = %s: %s recovers from below 1e-280, which "
                             "the fractional solver cannot follow."),
                           time, name);
  case RF_STOP_TWO_THRESHOLDS:
    return g_strdup_printf(_("The solver stopped at t = %s: two thresholds attract at once, and "
                             "the equations do not determine the motion along both."),
                           time);
  case RF_STOP_DELAYED_THRESHOLD:
    return g_strdup_printf(_("The solver stopped at t = %s: a switch reads past values that slid "
                             "along its threshold, so the equations do not say which side holds."),
                           time);
  case RF_STOP_JUMPS_PILE_UP:
    return g_strdup_printf(_("The solver stopped at t = %s: the events pile up there, with jumps "
                             "that follow each other ever faster and without end."),
                           time);
  case RF_STOP_JUMPS_IN_A_CIRCLE:
    return g_strdup_printf(_("The solver stopped at t = %s: the events pile up there, as their "
                             "jumps set each other off without end."),
                           time);
  case RF_STOP_UNDEFINED_JUMP:
    return g_strdup_printf(_("The solver stopped at t = %s: a jump gives %s no finite value."),
                           time, name);
  case RF_STOP_CHATTER:
    return g_strdup_printf(_("The solver stopped at t = %s: switches follow each other ever "
                             "faster there, without end."),
                           time);
  case RF_STOP_SLIDES_WITH_MEMORY:
    return g_strdup_printf(_("The solver stopped at t = %s: a threshold attracts from both sides, "
                             "and the fractional solver cannot slide along it."),
                           time);
  case RF_STOP_ZERO_WITH_MEMORY:
    return g_strdup_printf(_("The solver stopped at t = %s: %s reaches zero, and the fractional "
                             "solver cannot go on past an extinction."),
                           time, name);
  case RF_STOP_ITERATE_OVERFLOWS:
    return g_strdup_printf(_("The run ends: in generation %.0f the equation of %s overflows the "
                             "largest number."),
                           when + 1, name);
  case RF_STOP_NO_ITERATE:
    return g_strdup_printf(
        _("The run ends: in generation %.0f the equation of %s has no finite value."), when + 1,
        name);
  case RF_STOP_NEGATIVE_ITERATE:
    return g_strdup_printf(
        _("The run ends: in generation %.0f the population %s would be negative."), when + 1, name);
  case RF_STOP_WIDENING:
    return g_strdup_printf(
        _("The swings grow without bound: in generation %.0f, %s is rising from a trough below "
          "1e-308, and nothing is left to check its next outbreak."),
        when, name);
  case RF_STOP_IN_TROUGH:
    return g_strdup_printf(_("The long run is undecided: in generation %.0f, %s is still in a "
                             "trough below 1e-308, where numbers underflow. It is rising, and has "
                             "not died out."),
                           when, name);
  default: return g_strdup_printf(_("The run was interrupted at t = %s."), time);
  }
}

char *rf_trajectory_describe_extinctions(const RfTrajectory *self) {
  GString *text = g_string_new(NULL);
  for (int i = 0; i < self->model->n_states; i++) {
    const char *name = self->model->states[i].name;
    if (!rf_has_bit(self->overdrawn | self->extinct, i) &&
        (isnan(self->given_up_at[i]) || !rf_model_is_population(self->model, i)))
      continue;
    g_string_append(text, text->len ? " " : "");
    if (rf_has_bit(self->overdrawn, i))
      g_string_append_printf(text,
                             _("The equations would make %s negative at t = %s. It is held at 0 "
                               "for as long as its rate there is not positive."),
                             name, RF_SHOW(self->overdrawn_at[i], 7));
    else if (self->model->kind->iterates)
      g_string_append_printf(text,
                             _("In generation %.0f, %s first falls below 1e-308, where numbers "
                               "underflow. It is followed there too, but may be written as 0."),
                             self->given_up_at[i], name);
    else if (!rf_has_bit(self->extinct, i))
      g_string_append_printf(
          text, _("By t = %s, %s has fallen by over 1000 powers of ten, and is taken for 0."),
          RF_SHOW(self->given_up_at[i], 7), name);
    else
      g_string_append_printf(text, _("%s reaches 0 at t = %s, and stays there."), name,
                             RF_SHOW(self->extinct_at[i], 7));
  }
  return g_string_free(text, text->len == 0);
}

gboolean rf_trajectory_check(const RfTrajectory *self, GError **error) {
  if (self->stop == RF_STOP_FINISHED)
    return TRUE;
  g_autofree char *message =
      rf_stop_describe(self->stop, self->end, self->model->states[self->stop_state].name);
  g_set_error_literal(error, RF_ERROR, RF_ERROR_COMPUTE, message);
  return FALSE;
}
