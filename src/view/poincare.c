/* The Poincaré section: the run once in each period of its forcing, or where it passes a plane. */
#include "study/framing.h"
#include "view/parts/csv.h"
#include "view/parts/returns.h"
#include "view/words/seasons.h"

#include <glib/gi18n.h>

enum { DIGITS = 5 };

/* What an axis shows: a variable, perhaps some time earlier or at the next return. */
typedef struct {
  int state;
  int lag; /* 0 for now, 1 for the longest delay earlier, and 2 for half of that */
  gboolean next;
} Shown;

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  *request = rf_returns_request(&rf_section_method, study, view);
  request->plane = rf_view_plane(study, view);
  return TRUE;
}

/* The plane's own variable is constant on it, so its axis is put to better use if there is one. */
static Shown find_shown(const RfScene *scene, const RfView *view, int axis) {
  const RfAxisSettings *axes = rf_study_view(scene->study, view)->axes;
  const RfReturns *returns = scene->survey ? rf_returns_of(scene->survey) : NULL;
  int n = scene->study->model->n_states, state = MAX(axes[axis].index, 0);
  gboolean lags = returns && returns->width > 1 + n;
  if (n == 1)
    return (Shown){0, lags ? 1 + axis : 0, !lags && axis == 1};
  if (n == 2 && returns && returns->section.state >= 0 && !lags)
    return (Shown){!returns->section.state, .next = axis == 1};
  if (!returns || state != returns->section.state)
    return (Shown){state};
  for (int other = 0; other < n; other++)
    if (other != axes[0].index && other != axes[1].index)
      return (Shown){other};
  return (Shown){state, lags};
}

static char *name_shown(const RfScene *scene, Shown shown, gboolean in_words) {
  const RfQuantity *quantity = &scene->study->model->states[shown.state];
  g_autofree char *name =
      in_words ? rf_quantity_label(quantity) : g_strdup(RF_SYMBOL(quantity->name));
  if (shown.lag > 0)
    return g_strdup_printf("%s(<i>t</i> − %s)", name,
                           RF_NUMBER(rf_returns_of(scene->survey)->delay / shown.lag, DIGITS));
  /* Translators: the label of an axis; %s is a variable. */
  return shown.next ? g_strdup_printf(_("%s at the next return"), name) : g_steal_pointer(&name);
}

static char *describe(const RfModel *model, const RfReturns *returns) {
  RfSection section = returns->section;
  if (section.kind == RF_RETURNS_STROBE) {
    g_autofree char *every = rf_seasons_every(model, 1, returns->fate.forcing);
    /* Translators: a title; %s is a phrase such as “every year”. */
    return g_strdup_printf(_("Sampled %s"), every);
  }
  g_autofree char *plane =
      rf_quantity_equation(&model->states[section.state], section.level, DIGITS);
  return g_strdup_printf(section.falling ? _("Falling through %s") : _("Rising through %s"), plane);
}

/* The shape alone can mislead, since the band of chaos may be too thin to see. */
static char *make_title(const RfModel *model, const RfSurvey *survey) {
  g_autofree char *section = describe(model, rf_returns_of(survey));
  switch (((const RfReturnsSurvey *)survey)->motion) {
  /* Translators: a title; %s is a phrase such as “Sampled every year”. */
  case RF_MOTION_CHAOTIC: return g_strdup_printf(_("%s: chaotic"), section);
  case RF_MOTION_QUASI_PERIODIC: return g_strdup_printf(_("%s: quasi-periodic"), section);
  default: return g_steal_pointer(&section);
  }
}

static void build(RfViewBuilder *self) {
  const RfReturns *returns = self->scene->survey ? rf_returns_of(self->scene->survey) : NULL;
  Shown shown[] = {find_shown(self->scene, self->view, 0), find_shown(self->scene, self->view, 1)};
  self->figure->x_label = name_shown(self->scene, shown[0], TRUE);
  self->figure->y_label = name_shown(self->scene, shown[1], TRUE);
  g_autoptr(GArray) points = rf_points_new();
  for (int i = 0; returns && i + shown[1].next < rf_returns_count(returns); i++) {
    double place[2];
    for (int k = 0; k < 2; k++)
      place[k] = rf_returns_row(
          returns, i + shown[k].next)[shown[k].lag > 0 ? self->model->n_states + shown[k].lag
                                                       : 1 + shown[k].state];
    g_array_append_vals(points, &(RfPoint){place[0], place[1]}, 1);
  }
  if (points->len > 0)
    self->figure->title = make_title(self->model, self->scene->survey);
  rf_returns_draw(self, points, shown[1].next);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  const RfReturns *returns = rf_returns_of(scene->survey);
  const RfModel *model = scene->study->model;
  gboolean lags = returns->width > 1 + model->n_states && returns->section.state >= 0;
  g_string_append_c(csv, 't');
  for (int i = 0; i < model->n_states; i++)
    g_string_append_printf(csv, ",%s", model->states[i].name);
  if (lags)
    g_string_append_printf(csv, ",%s_delayed,%s_half_delayed",
                           model->states[returns->section.state].name,
                           model->states[returns->section.state].name);
  g_string_append_c(csv, '\n');
  for (int i = 0; i < rf_returns_count(returns); i++) {
    for (int k = 0; k < returns->width; k++)
      rf_csv_number(csv, rf_returns_row(returns, i)[k]);
    g_string_append_c(csv, '\n');
  }
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  g_string_truncate(markup, 0);
  for (int axis = 0; axis < 2; axis++) {
    g_autofree char *name = name_shown(scene, find_shown(scene, view, axis), FALSE);
    rf_readout_add(markup, name, axis ? at.y : at.x);
  }
}

static const char *brief(const RfModel *model) {
  return _(
      "A cycle leaves a few points. A closed curve is quasi-periodic, or a thin band of chaos.");
}

static const char *const terms[] = {
    N_("A Poincaré section shows the run, after its transient, only as it passes a plane or once "
       "in each period of its forcing."),
    N_("Chaos leaves a folded band, which can be too thin to tell from a curve. The verdict above "
       "the plot does not rest on that shape."),
    NULL,
};

static const RfDisplay display = {
    .page = N_("Dynamics"),
    .on_request = TRUE,
    .beside_runs = TRUE,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .read = read_out,
    .brief = brief,
    .terms = terms,
};

const RfView rf_poincare_view = {
    .id = "poincare",
    .name = N_("Poincaré section"),
    .applies = rf_returns_apply,
    .axes = {{RF_AXIS_STATE, .only_shown = TRUE}, {RF_AXIS_STATE, .only_shown = TRUE}},
    .offers = RF_OFFER_PLANE,
    .display = &display,
};
