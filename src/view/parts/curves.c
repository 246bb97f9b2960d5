#include "view/parts/curves.h"

#include "model/kinds/kind.h"
#include "view/kinds/words.h"

#include <glib/gi18n.h>

enum { DEEPEST = 22, MOST_NAMED = 3, MOST_LISTED_STARTS = 7 };
enum { ROUGH_POINTS = 2000, LONGEST_STRIDE = 4 };

/* As a share of the axes: a tenth of a pixel on a large screen. */
#define FLATNESS 1e-4

/* The fractions of a segment at which the times from `from` to the run's end begin and end. */
static double first_fraction(const RfSegment *segment, double from) {
  return MAX(0, (from - segment->start) / segment->length);
}

static double last_fraction(const RfTrajectory *trajectory, const RfSegment *segment) {
  return MIN(1, (trajectory->end - segment->start) / segment->length);
}

/* Beyond the last if nothing is left. */
static guint first_segment(const RfTrajectory *trajectory, double from) {
  return from <= 0                 ? 0
         : from >= trajectory->end ? trajectory->segments->len
                                   : rf_trajectory_locate(trajectory, from, 0);
}

void rf_curve_extend_from(RfScale *extent, const RfTrajectory *trajectory, int state, double from) {
  int samples = trajectory->segments->len > 5000 ? 1 : 3;
  guint first = first_segment(trajectory, from);
  if (from <= 0)
    rf_extent_add(extent, trajectory->start[state]);
  for (guint i = first; i < trajectory->segments->len; i++) {
    const RfSegment *segment = rf_trajectory_segment(trajectory, i);
    double begin = first_fraction(segment, from),
           reach = last_fraction(trajectory, segment) - begin;
    for (int k = i == first || trajectory->jump_list ? 0 : 1; k <= samples; k++)
      rf_extent_add(extent,
                    rf_trajectory_value(trajectory, segment, state, begin + reach * k / samples));
  }
  double last[RF_MAX_STATES];
  if (trajectory->jump_list && from <= trajectory->end) {
    rf_trajectory_state(trajectory, trajectory->end, last);
    rf_extent_add(extent, last[state]);
  }
}

typedef struct {
  RfLayer *layer;
  const RfTrajectory *trajectory;
  const int *states;
  int n_axes;
  RfScale scales[3];
  const RfSegment *segment;
} Sampler;

typedef struct {
  double fraction;
  double data[3], scaled[3];
} Sample;

static Sample sample_at(const Sampler *self, double fraction) {
  Sample sample = {fraction};
  for (int k = 0; k < self->n_axes; k++) {
    sample.data[k] =
        self->states[k] == RF_TIME
            ? self->segment->start + fraction * self->segment->length
            : rf_trajectory_value(self->trajectory, self->segment, self->states[k], fraction);
    sample.scaled[k] = rf_scale_fraction(self->scales[k], sample.data[k]);
  }
  return sample;
}

static void add_sample(const Sampler *self, const Sample *sample) {
  if (self->n_axes == 3)
    rf_layer_add_3d(self->layer, sample->data[0], sample->data[1], sample->data[2]);
  else
    rf_layer_add(self->layer, sample->data[0], sample->data[1]);
}

/* As seen in the plane of an axis and the next. */
static RfPoint shadow(const Sample *sample, int axis) {
  return (RfPoint){sample->scaled[axis], sample->scaled[(axis + 1) % 3]};
}

/* Adds the points after `from`, up to `to`. */
static void subdivide(const Sampler *self, const Sample *from, const Sample *to, int depth) {
  Sample middle = sample_at(self, (from->fraction + to->fraction) / 2);
  double squared = 0, length = 0;
  for (int k = 0; k < (self->n_axes == 3 ? 3 : 1); k++)
    squared += rf_path_squared_distance(shadow(&middle, k), shadow(from, k), shadow(to, k));
  double bulge = sqrt(squared), reach = 4 * bulge + 0.01;
  gboolean in_sight = TRUE;
  for (int k = 0; k < self->n_axes; k++) {
    double p = from->scaled[k], q = to->scaled[k];
    in_sight &= MIN(p, q) < 1 + reach && MAX(p, q) > -reach;
    length += fabs(p - q);
  }
  /* The middle of an S lies on its chord, so a long step is always halved once. */
  gboolean long_step = depth == 0 && length > 0.02;
  if (in_sight && depth < DEEPEST && (long_step || (bulge > 4 * FLATNESS && isfinite(bulge)))) {
    subdivide(self, from, &middle, depth + 1);
    subdivide(self, &middle, to, depth + 1);
    return;
  }
  if (bulge > FLATNESS / 2)
    add_sample(self, &middle);
  add_sample(self, to);
}

static void sample_from(Sampler *self, double time) {
  const RfTrajectory *trajectory = self->trajectory;
  Sample from = {0};
  for (guint first = first_segment(trajectory, time), i = first; i < trajectory->segments->len;
       i++) {
    self->segment = rf_trajectory_segment(trajectory, i);
    from.fraction = 0;
    gboolean jumped = i > first && rf_trajectory_jumps_into(trajectory, i);
    if (jumped)
      add_sample(self, &(Sample){.data = {NAN, NAN, NAN}});
    if (i == first || jumped) {
      from = sample_at(self, first_fraction(self->segment, time));
      add_sample(self, &from);
    }
    Sample to = sample_at(self, last_fraction(trajectory, self->segment));
    subdivide(self, &from, &to, 0);
    from = to;
  }
  add_sample(self, &(Sample){.data = {NAN, NAN, NAN}});
}

/* A sample path is straight between its points, and has more of them than can be seen. */
static void sample_rough(Sampler *self, double time) {
  const RfTrajectory *trajectory = self->trajectory;
  guint first = first_segment(trajectory, time), count = trajectory->segments->len;
  double seen = count - first;
  if (self->states[0] == RF_TIME)
    seen = MIN(seen, count * (self->scales[0].high - self->scales[0].low) / trajectory->end);
  guint stride = (guint)CLAMP(seen / ROUGH_POINTS, 1, LONGEST_STRIDE);
  for (guint i = first; i < count; i++) {
    self->segment = rf_trajectory_segment(trajectory, i);
    Sample sample = {0};
    if (i == first) {
      sample = sample_at(self, first_fraction(self->segment, time));
      add_sample(self, &sample);
    }
    if ((i + 1) % stride == 0 || i + 1 == count) {
      sample = sample_at(self, last_fraction(trajectory, self->segment));
      add_sample(self, &sample);
    }
  }
  add_sample(self, &(Sample){.data = {NAN, NAN, NAN}});
}

void rf_curve_sample(RfLayer *layer, const RfTrajectory *trajectory, const int *states,
                     RfLimits limits) {
  if (trajectory->model->kind->iterates)
    rf_generations_add(layer, trajectory, states, 2, 0);
  else
    sample_from(&(Sampler){layer, trajectory, states, 2, {limits.x, limits.y}}, 0);
}

void rf_curve_follow(const RfViewBuilder *self, RfLayer *layer, const RfTrajectory *trajectory,
                     const int *states) {
  if (trajectory->model->kind->iterates) {
    rf_generations_follow(self, layer, trajectory, states);
    return;
  }
  const RfFigure *figure = self->figure;
  Sampler sampler = {layer,
                     trajectory,
                     states,
                     figure->space.on ? 3 : 2,
                     {figure->limits.x, figure->limits.y, figure->space.z}};
  if (trajectory->model->noise && trajectory->n_coefficients == 2) {
    layer->weight = 0.7 * (layer->weight > 0 ? layer->weight : 1);
    sample_rough(&sampler, self->settings->transient);
  } else {
    sample_from(&sampler, self->settings->transient);
  }
}

static void add_point(const RfViewBuilder *self, RfLayer *layer, const int *states, double time,
                      const double *state) {
  if (states[0] == RF_TIME)
    rf_layer_add(layer, time, state[states[1]]);
  else
    rf_view_add_state(self, layer, states, state);
}

RfLayer rf_curve_link_look(RfLayer curve) {
  return (RfLayer){.role = curve.role,
                   .ink = curve.ink,
                   .dash = RF_DASHED,
                   .weight = 0.5,
                   .fade = curve.fade,
                   .orbit = TRUE};
}

void rf_curve_add_links(RfViewBuilder *self, const RfTrajectory *trajectory, const int *states,
                        RfLayer curve) {
  int n = trajectory->model->n_states, n_axes = self->figure->space.on ? 3 : 2;
  guint count = rf_trajectory_count_jumps(trajectory);
  RfLayer *links = NULL;
  for (guint k = rf_trajectory_next_jump(trajectory, self->settings->transient); k < count; k++) {
    const RfJump *first = rf_trajectory_jump(trajectory, k);
    while (k + 1 < count && rf_trajectory_jump(trajectory, k + 1)->time == first->time)
      k++;
    const double *after = rf_trajectory_jump(trajectory, k)->states + n;
    gboolean moves = FALSE;
    for (int axis = 0; axis < n_axes; axis++)
      moves |= states[axis] != RF_TIME && after[states[axis]] != first->states[states[axis]];
    if (!moves)
      continue;
    links = links ? links : rf_figure_add(self->figure, rf_curve_link_look(curve), NULL);
    add_point(self, links, states, first->time, first->states);
    add_point(self, links, states, first->time, after);
    if (n_axes == 3)
      rf_layer_add_3d(links, NAN, NAN, NAN);
    else
      rf_layer_add(links, NAN, NAN);
  }
}

enum { MOST_RETURNS = 40 };
/* The returns of memory's first jump are marked like it while they are this share of its size. */
#define VISIBLE_RETURN 0.05

static void add_returns(RfViewBuilder *self, const RfTrajectory *trajectory, const int *states,
                        RfLayer dot) {
  int n = trajectory->model->n_states, state = states[1], marked = 0;
  if (states[0] != RF_TIME || state < 0 || state >= n)
    return;
  double first = fabs(trajectory->after_jump[state] - trajectory->start[state]);
  RfLayer *dots = NULL;
  for (guint k = 0; k < rf_trajectory_count_jumps(trajectory) && marked < MOST_RETURNS; k++) {
    const RfJump *jump = rf_trajectory_jump(trajectory, k);
    if (fabs(jump->states[n + state] - jump->states[state]) < VISIBLE_RETURN * first)
      continue;
    dots = dots ? dots : rf_figure_add(self->figure, dot, NULL);
    add_point(self, dots, states, jump->time, jump->states + n);
    marked++;
  }
}

void rf_curve_add_ends(RfViewBuilder *self, const RfTrajectory *trajectory, const int *states,
                       RfInk ink) {
  RfRole role = states[0] == RF_TIME ? RF_ROLE_ALWAYS : RF_ROLE_TRAJECTORIES;
  rf_curve_add_links(self, trajectory, states, (RfLayer){.role = role, .ink = ink});
  gboolean stays = states[0] == RF_TIME && states[1] >= 0 &&
                   states[1] < trajectory->model->n_states &&
                   trajectory->after_jump[states[1]] == trajectory->start[states[1]];
  if (trajectory->jumps && !stays && self->settings->transient == 0) {
    RfLayer look = {RF_LAYER_MARKS, role, ink, .mark = RF_MARK_DOT, .weight = 1.7};
    add_returns(self, trajectory, states, look);
    RfLayer *jump = rf_figure_add(
        self->figure, (RfLayer){.role = role, .ink = RF_INK_MUTED, .dash = RF_DOTTED},
        rf_trajectory_count_jumps(trajectory) > 0 ? _("jump at <i>t</i> = 0, and later ones")
                                                  : _("jump at <i>t</i> = 0"));
    add_point(self, jump, states, 0, trajectory->start);
    add_point(self, jump, states, 0, trajectory->after_jump);
    add_point(self, rf_figure_add(self->figure, look, NULL), states, 0, trajectory->after_jump);
    look.mark = RF_MARK_RING;
    look.weight = 0.6;
    if (states[0] == RF_TIME)
      add_point(self, rf_figure_add(self->figure, look, NULL), states, 0, trajectory->start);
  }
  if (trajectory->stop != RF_STOP_FINISHED) {
    double state[RF_MAX_STATES];
    rf_trajectory_state(trajectory, trajectory->end, state);
    g_autofree char *label =
        g_strdup_printf(rf_reword(self->model, _("solver stopped at <i>t</i> = %s")),
                        RF_NUMBER(trajectory->end, 4));
    RfLayer look = {RF_LAYER_MARKS, role, RF_INK_RED, .mark = RF_MARK_CROSS};
    add_point(self, rf_figure_add(self->figure, look, label), states, trajectory->end, state);
  }
}

/* The parameters, and after them the states. */
static double value_in(const RfStudy *study, int run, int index) {
  int n_parameters = study->model->n_parameters, pin = run - study->n_starts;
  if (index < n_parameters)
    return (pin < 0 ? study->values : study->pins[pin].values)[index];
  return (pin < 0 ? study->starts[run] : study->pins[pin].start)[index - n_parameters];
}

/* The fewest digits that tell the runs' values apart, or 0 if they are all the same. */
static int digits_needed(const RfStudy *study, int index) {
  int digits = 0;
  for (int a = 0; a < study->n_starts + study->n_pins; a++) {
    for (int b = 0; b < a; b++) {
      double first = value_in(study, a, index), second = value_in(study, b, index);
      digits = first == second ? digits : MAX(digits, 4);
      while (first != second && digits < 15 &&
             g_str_equal(RF_NUMBER(first, digits), RF_NUMBER(second, digits)))
        digits++;
    }
  }
  return digits;
}

static gboolean pins_start_alike(const RfStudy *study) {
  gboolean alike = TRUE;
  for (int i = 0; i < study->n_pins; i++)
    alike &= rf_same_numbers(study->pins[i].start, rf_study_start(study), study->model->n_states);
  return alike;
}

static char *name_run(const RfStudy *study, int run, gboolean with_start) {
  const RfModel *model = study->model;
  g_autoptr(GString) label = g_string_new(NULL);
  for (int i = 0, named = 0; i < model->n_parameters + (with_start ? model->n_states : 0); i++) {
    int digits = digits_needed(study, i);
    gboolean is_state = i >= model->n_parameters;
    named = i == model->n_parameters ? MIN(named, 1)
                                     : named; /* parameters cannot crowd out the start */
    if (digits == 0 || named++ > MOST_NAMED)
      continue;
    g_string_append(label, label->len ? rf_list_separator() : "");
    if (named > MOST_NAMED)
      g_string_append(label, "…");
    else
      g_string_append_printf(label, "%s%s = %s",
                             RF_SYMBOL(is_state ? model->states[i - model->n_parameters].name
                                                : model->parameters[i].name),
                             is_state ? "(0)" : "", RF_NUMBER(value_in(study, run, i), digits));
  }
  return g_strdup(label->len              ? label->str
                  : study->n_pins == 0    ? NULL
                  : run < study->n_starts ? _("present")
                                          : _("pinned"));
}

char *rf_curve_difference(const RfStudy *study, int pin) {
  if (study->n_pins == 0)
    return NULL;
  return name_run(study, pin < 0 ? study->active_start : study->n_starts + pin,
                  !pins_start_alike(study));
}

char *rf_curve_name(const RfStudy *study, int run) {
  int n = study->model->n_states, digits = 0;
  for (int i = 0; i < n; i++)
    digits = MAX(digits, digits_needed(study, study->model->n_parameters + i));
  if (study->n_starts <= MOST_LISTED_STARTS && study->n_pins == 0 && digits > 0 && n > 1 &&
      n <= MOST_NAMED) {
    g_autofree char *start = rf_state_markup(study->starts[run], n, digits);
    /* Translators: names a curve by its start, such as (7, 3). */
    return g_strdup_printf(_("from %s"), start);
  }
  if (study->n_starts <= MOST_LISTED_STARTS)
    return name_run(study, run, TRUE);
  return run == 0 || run >= study->n_starts ? name_run(study, run, FALSE) : NULL;
}

RfDash rf_curve_pin_dash(int pin) {
  static const RfDash dashes[RF_MAX_PINS] = {RF_DASHED, RF_DOTTED, RF_DASH_DOTTED};
  return dashes[pin];
}

RfLayer rf_run_look(const RfStudy *study, int run) {
  /* The pins come after the first start. Last are the inks of nullclines and equilibria. */
  static const RfInk inks[] = {RF_INK_TEXT,   RF_INK_PURPLE, RF_INK_GREEN, RF_INK_SKY,
                               RF_INK_ORANGE, RF_INK_BLUE,   RF_INK_RED};
  int pin = run - study->n_starts;
  if (pin >= 0)
    return (RfLayer){.ink = inks[1 + pin], .grey_dash = rf_curve_pin_dash(pin), .weight = 0.8};
  int free_inks = (int)G_N_ELEMENTS(inks) - study->n_pins, place = run % free_inks;
  place += place > 0 ? study->n_pins : 0;
  return (RfLayer){.ink = inks[place],
                   .dash = run / free_inks % RF_DASHES,
                   .grey_dash = place % RF_DASHES,
                   .weight = 0.8};
}
