/* The basins as named, shaded regions. */
#include "view/basins-parts.h"
#include "view/words/seasons.h"

#include <glib/gi18n.h>

static const RfBasinGroup *group_of(const RfBasinsSurvey *survey, int label) {
  return &g_array_index(survey->groups, RfBasinGroup, label - RF_BASIN_GROUP);
}

static char *place_on_axes(const RfBasinsSurvey *survey, const double *state) {
  const RfVary *axes = survey->base.request.axes;
  if (axes[1].index < 0)
    return g_strdup_printf("(%s)", RF_NUMBER(*state, 3));
  return rf_state_markup((double[]){state[axes[0].index], state[axes[1].index]}, 2, 3);
}

static GString *list_lost(const RfModel *model, RfFace extinct) {
  GString *lost = g_string_new(NULL);
  for (int i = 0; i < model->n_states; i++)
    if (rf_face_lacks(extinct, i))
      g_string_append_printf(lost, "%s%s", lost->len ? rf_list_separator() : "",
                             RF_SYMBOL(model->states[i].name));
  return lost;
}

static char *group_name(const RfBasinsSurvey *survey, const RfBasinGroup *group) {
  const RfModel *model = survey->base.request.model;
  gboolean rests = group->first.kind == RF_FATE_REST;
  if (rests && !group->varies) {
    g_autofree char *place = place_on_axes(survey, group->first.low);
    /* Translators: where a start leads: coordinates. */
    return g_strdup_printf(_("to rest at %s"), place);
  }
  g_autoptr(GString) lost = list_lost(model, group->first.extinct);
  if (lost->len == 0)
    return g_strdup(rests ? _("to a rest that depends on the start")
                          : _("to a cycle that depends on the start"));
  /* Translators: %s is a list of the variables that die out. */
  return g_strdup_printf(rests ? _("to a rest without %s that depends on the start")
                               : _("to a cycle without %s that depends on the start"),
                         lost->str);
}

static gboolean loses_species(const RfBasinsSurvey *survey, int label) {
  if (label >= RF_BASIN_REST)
    return !survey->analysis->points[label - RF_BASIN_REST].equilibrium.interior;
  if (label >= RF_BASIN_CYCLE && label < RF_BASIN_GROUP && survey->base.request.model->forced)
    return g_array_index(survey->cycles, RfFate, label - RF_BASIN_CYCLE).extinct != 0;
  return label >= RF_BASIN_GROUP && group_of(survey, label)->first.extinct != 0;
}

/* Locked cycles of one period and the same species are told apart by the peak of the variable that
 * differs most. */
static char *cycle_name(const RfBasinsSurvey *survey, const RfFate *cycle) {
  const RfModel *model = survey->base.request.model;
  if (cycle->forcings == 0)
    return g_strdup_printf(_("to a cycle of period %s"), RF_NUMBER(cycle->period, 3));
  int state = -1;
  double widest = -1;
  for (guint k = 0; k < survey->cycles->len; k++) {
    const RfFate *other = &g_array_index(survey->cycles, RfFate, k);
    for (int i = 0; i < model->n_states && other != cycle && other->forcings == cycle->forcings &&
                    other->extinct == cycle->extinct;
         i++) {
      double gap =
          fabs(other->high[i] - cycle->high[i]) / (fabs(other->high[i]) + fabs(cycle->high[i]));
      state = gap > widest ? i : state;
      widest = fmax(widest, gap);
    }
  }
  g_autofree char *every = rf_seasons_every(model, cycle->forcings, cycle->forcing);
  if (cycle->extinct != 0) {
    g_autoptr(GString) lost = list_lost(model, cycle->extinct);
    g_autofree char *alone = g_steal_pointer(&every);
    /* Translators: a phrase such as “every 2 years”, and the variables that die out. */
    every = g_strdup_printf(_("%s, without %s"), alone, lost->str);
  }
  /* Translators: the first %s is a phrase such as “every 2 years”. */
  return state < 0 ? g_strdup_printf(_("repeats %s"), every)
                   : g_strdup_printf(_("repeats %s, with %s up to %s"), every,
                                     RF_SYMBOL(model->states[state].name),
                                     RF_NUMBER(cycle->high[state], 3));
}

static char *basin_name(const RfBasinsSurvey *survey, int label) {
  if (label >= RF_BASIN_REST) {
    g_autofree char *place =
        place_on_axes(survey, survey->analysis->points[label - RF_BASIN_REST].equilibrium.state);
    RfMarkup name = rf_equilibrium_name(survey->analysis, label - RF_BASIN_REST);
    /* Translators: where a start leads: an equilibrium's name, and its coordinates. */
    return g_strdup_printf(_("to %s %s"), name.text, place);
  }
  if (label >= RF_BASIN_GROUP)
    return group_name(survey, group_of(survey, label));
  if (label >= RF_BASIN_CYCLE)
    return cycle_name(survey, &g_array_index(survey->cycles, RfFate, label - RF_BASIN_CYCLE));
  if (label == RF_BASIN_UNSTABLE_CYCLE)
    return g_strdup(_("to an unstable cycle"));
  return g_strdup(label == RF_BASIN_IRREGULAR       ? _("irregular")
                  : label == RF_BASIN_QUASIPERIODIC ? _("quasi-periodic")
                  : label == RF_BASIN_FAILED        ? _("solver stopped")
                  : label == RF_BASIN_UNBOUNDED     ? _("ever larger outbreaks or growth")
                  : label == RF_BASIN_TROUGH        ? _("in a deep trough")
                                                    : _("undecided"));
}

/* A start exactly on an axis stays there. That is a line without area, and no basin to draw. */
static RfPlane *without_axes(const RfBasinsSurvey *survey) {
  const RfPlane *plane = survey->plane;
  RfPlane *inner = rf_plane_copy(plane);
  int columns = plane->axes[0].count, rows = plane->axes[1].count;
  for (int axis = 0; axis < 2 && plane->axes[axis].index >= 0; axis++) {
    if (plane->axes[axis].from != 0 ||
        survey->base.request.model->growth[plane->axes[axis].index] == RF_GROWTH_GENERAL)
      continue;
    for (int i = 0; i < (axis ? columns : rows); i++) {
      int node = axis ? i : i * columns, neighbour = node + (axis ? columns : 1);
      inner->labels[node] = inner->labels[neighbour];
      inner->shares[2 * node + !axis] = inner->shares[2 * neighbour + !axis];
    }
  }
  return inner;
}

static gboolean repels(const RfBasinsSurvey *survey, int label) {
  return label >= RF_BASIN_REST &&
         survey->analysis->points[label - RF_BASIN_REST].stability.verdict == RF_UNSTABLE;
}

/* Nor is the line of starts that lead exactly to a saddle. A basin with area fills a cell. */
static void drop_lines(const RfBasinsSurvey *survey, RfPlane *plane) {
  int columns = plane->axes[0].count, size = rf_plane_size(plane),
      up = size > columns ? columns : 0;
  int *labels = plane->labels;
  g_autofree gboolean *wide = g_new0(gboolean, survey->analysis->n_points + 1);
  for (int i = 0; i + up + 1 < size; i++)
    if (repels(survey, labels[i]) && (i + 1) % columns != 0 && labels[i + 1] == labels[i] &&
        labels[i + up] == labels[i] && labels[i + up + 1] == labels[i])
      wide[labels[i] - RF_BASIN_REST] = TRUE;
  for (int i = 0; i < size; i++) {
    if (!repels(survey, labels[i]) || wide[labels[i] - RF_BASIN_REST])
      continue;
    const int sides[] = {i % columns > 0 ? i - 1 : i, (i + 1) % columns > 0 ? i + 1 : i,
                         i >= up ? i - up : i, i + up < size ? i + up : i};
    for (gsize k = 0; k < G_N_ELEMENTS(sides) && repels(survey, labels[i]); k++)
      labels[i] = repels(survey, labels[sides[k]]) ? labels[i] : labels[sides[k]];
  }
}

static void add_bands(RfLayer *layer, const RfPlane *line, int label, RfScale height) {
  RfVary axis = line->axes[0];
  double step = (axis.to - axis.from) / (axis.count - 1);
  for (int first = 0, last = 0; first < axis.count; first = ++last) {
    if (line->labels[first] != label)
      continue;
    while (last + 1 < axis.count && line->labels[last + 1] == label)
      last++;
    double left = axis.from + step * MAX(first - 0.5, 0),
           right = axis.from + step * MIN(last + 0.5, axis.count - 1);
    const RfPoint band[] = {{left, height.low},  {right, height.low}, {right, height.high},
                            {left, height.high}, {left, height.low},  RF_GAP};
    g_array_append_vals(layer->points, band, G_N_ELEMENTS(band));
  }
}

void rf_basins_add_regions(RfViewBuilder *self, gboolean backdrop) {
  static const RfLayer looks[] = {
      {.ink = RF_INK_BLUE, .fade = 0.7},   {.ink = RF_INK_ORANGE, .fade = 0.75},
      {.ink = RF_INK_GREEN, .fade = 0.55}, {.ink = RF_INK_PURPLE, .fade = 0.5},
      {.ink = RF_INK_RED, .fade = 0.6},    {.ink = RF_INK_SKY, .fade = 0.8}};
  const RfBasinsSurvey *survey = rf_basins_of(self->scene->survey);
  g_autoptr(RfPlane) plane = without_axes(survey);
  gboolean is_line = plane->axes[1].index < 0;
  drop_lines(survey, plane);
  g_autoptr(GArray) labels = rf_regions_labels(plane);
  RfRole role = backdrop ? RF_ROLE_BASINS : RF_ROLE_ALWAYS;
  /* Coexistence is blue, and the loss of a species orange. Further attractors take the other inks.
   */
  gboolean taken[2] = {FALSE, FALSE};
  for (guint i = 0, others = 0; i < labels->len; i++) {
    int label = g_array_index(labels, int, i);
    RfLayer shade = {.ink = RF_INK_MUTED,
                     .fade = label == RF_BASIN_UNDECIDED   ? 0.85
                             : label == RF_BASIN_TROUGH    ? 0.7
                             : label == RF_BASIN_UNBOUNDED ? 0.6
                                                           : 0.5};
    if (label >= RF_BASIN_IRREGULAR && label != RF_BASIN_UNSTABLE_CYCLE) {
      gboolean loss = loses_species(survey, label);
      shade = looks[taken[loss] ? 2 + others++ % (G_N_ELEMENTS(looks) - 2) : (guint)loss];
      taken[loss] = TRUE;
    }
    g_autofree char *name = basin_name(survey, label);
    RfLayer look = {RF_LAYER_FILL, role, shade.ink,
                    .fade = backdrop ? (1 + shade.fade) / 2 : shade.fade,
                    .direct = !backdrop && !is_line};
    RfLayer *layer = rf_figure_add(self->figure, look, name);
    if (is_line)
      add_bands(layer, plane, label, self->figure->limits.y);
    else
      rf_regions_outline(layer, plane, label, TRUE);
  }
  if (is_line)
    return;
  rf_regions_add_boundaries(
      self, plane, labels,
      (RfLayer){.role = role, .ink = backdrop ? RF_INK_MUTED : RF_INK_TEXT, .weight = 0.7});
}

void rf_basins_read(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  const RfBasinsSurvey *survey = rf_basins_of(scene->survey);
  int label = 0;
  if (!survey || !rf_regions_label_at(survey->plane, at, &label))
    return;
  g_autofree char *name = basin_name(survey, label);
  g_string_append_printf(markup, "   %s", name);
}
