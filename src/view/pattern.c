/* The pattern in space: a picture of one variable on a rectangle; on an interval, its picture in
 * space and time above the profiles of all. */
#include "figure/ticks.h"
#include "study/framing.h"
#include "view/export/data-pattern.h"
#include "view/parts/builder.h"
#include "view/words/seasons.h"

#include <glib/gi18n.h>

/* The least span of the colours, relative to the values: so that a level field looks level, and on
 * screen so that a pattern is seen to grow out of one. */
#define LEAST_SPAN 1e-3
#define LEAST_SPAN_GROWING 0.3
#define NEAR_ZERO 0.05  /* of the top: a scale that begins lower begins at 0 */
#define LOG_DEPTH 1e-12 /* of a logarithmic scale, below its top */
enum { MOST_READ = 4 }; /* variables in the readout */

static gboolean make_request(const RfView *view, const RfStudy *study, const RfDynamics *dynamics,
                             RfSurveyRequest *request) {
  *request = rf_pattern_request(study);
  return TRUE;
}

static const RfPattern *pattern_of(const RfScene *scene) {
  return scene->survey && scene->survey->request.model == scene->study->model
             ? (const RfPattern *)scene->survey
             : NULL;
}

static gboolean is_growing(const RfViewBuilder *self, const RfPattern *pattern) {
  return self->scene->interactive && pattern->status.time < pattern->end;
}

/* Images need linear axes. */
static RfScale linear_scale(RfScale automatic, RfAxisSettings axis) {
  axis.log = FALSE;
  return rf_scale_apply(automatic, &axis);
}

static RfImage *add_image(const RfViewBuilder *self, RfFigure *axes, int columns, int rows) {
  int state = rf_view_coloured_state(self->scene->study, self->view);
  g_autofree char *label = *self->settings->z.label
                               ? rf_markup_from_text(self->settings->z.label)
                               : rf_quantity_label(&self->model->states[state]);
  return rf_figure_add_image(axes, columns, rows, label);
}

static void choose_colours(const RfViewBuilder *self, const RfPattern *pattern, RfImage *image) {
  const RfAxisSettings *axis = &self->settings->z;
  RfScale extent = rf_extent_new(axis);
  for (gsize i = 0; i < (gsize)image->columns * image->rows; i++)
    rf_extent_add(&extent, image->values[i]);
  double middle = extent.low / 2 + extent.high / 2;
  double span = is_growing(self, pattern) ? LEAST_SPAN_GROWING : LEAST_SPAN;
  rf_extent_add(&extent, middle * (1 - span / 2));
  rf_extent_add(&extent, middle * (1 + span / 2));
  extent.low = extent.log ? MAX(extent.low, LOG_DEPTH * extent.high) : extent.low;
  if (!extent.log && extent.low > 0 && extent.low < NEAR_ZERO * extent.high)
    extent.low = 0;
  image->scale = rf_scale_apply(rf_scale_is_usable(extent) ? extent : rf_scale_round(extent), axis);
  image->fixed = !isnan(axis->low) || !isnan(axis->high);
}

static void add_rectangle(RfViewBuilder *self, const RfPattern *pattern) {
  const RfDomain *domain = &pattern->domain;
  RfImage *image = add_image(self, self->figure, domain->cells[0], domain->cells[1]);
  memcpy(image->values,
         rf_pattern_cells(pattern, rf_view_coloured_state(self->scene->study, self->view)),
         rf_domain_count(domain) * sizeof(double));
  image->extent = (RfLimits){{0, domain->size[0]}, {0, domain->size[1]}};
  image->to_scale = TRUE;
  choose_colours(self, pattern, image);
  self->figure->limits.y = linear_scale(image->extent.y, self->settings->axes[1]);
  self->figure->x_label = g_strdup(_("position 1"));
  self->figure->y_label = g_strdup(_("position 2"));
}

static void add_space_time(const RfViewBuilder *self, const RfPattern *pattern, RfFigure *axes) {
  int state = rf_view_coloured_state(self->scene->study, self->view);
  RfImage *image = add_image(self, axes, pattern->record_columns, (int)pattern->records->len);
  gboolean envelope = rf_space_time_draw(pattern->records, image->columns, state, image->values);
  if (envelope) {
    g_autofree char *label = image->label, *title = self->figure->title;
    const char *remark = _("envelope of oscillations too fast to draw");
    image->label = g_strdup_printf(_("highest %s"), label);
    self->figure->title = title ? g_strdup_printf("%s; %s", title, remark) : g_strdup(remark);
  }
  double duration = pattern->survey.request.until, pitch = duration / RF_RECORDS;
  double first = (double)pattern->first_record * pitch;
  image->extent = (RfLimits){{0, pattern->domain.size[0]},
                             {first - pitch / 2, first + (image->rows - 0.5) * pitch}};
  choose_colours(self, pattern, image);
  axes->limits.y = linear_scale((RfScale){first, first + duration}, self->settings->axes[1]);
  axes->y_label = g_strdup(rf_time_label(self->model));
}

static double highest_size(const RfPattern *pattern, int state) {
  double size = 0;
  for (guint row = 0; row < pattern->records->len; row++) {
    const double *values = rf_pattern_record(pattern, row, state);
    for (int column = 0; column < pattern->record_columns; column += 4)
      size = MAX(size, fabs(values[column]));
  }
  return size;
}

/* The powers of ten that make each profile visible beside the largest. */
static void find_magnifications(const RfPattern *pattern, int n, double *factors) {
  double largest = 0;
  for (int i = 0; i < n; i++) {
    factors[i] = highest_size(pattern, i);
    largest = MAX(largest, factors[i]);
  }
  for (int i = 0; i < n; i++)
    factors[i] = factors[i] > 0 ? pow(10, floor(log10(largest / factors[i]))) : 1;
}

/* The view's vertical settings are for the profile only where that stands alone. */
static void add_profile(const RfViewBuilder *self, const RfPattern *pattern, RfFigure *axes) {
  const RfModel *model = self->model;
  const RfDomain *domain = &pattern->domain;
  RfAxisSettings axis =
      axes == self->figure ? self->settings->axes[1] : (RfAxisSettings){-1, NAN, NAN};
  RfScale extent = rf_extent_new(&axis);
  gboolean populations = TRUE,
           listed = model->n_states > 1 && model->n_states <= 2 * RF_SERIES_INKS;
  double factors[RF_MAX_STATES];
  gboolean magnifies = listed && !axis.log && isnan(axis.low) && isnan(axis.high);
  if (magnifies)
    find_magnifications(pattern, model->n_states, factors);
  for (int i = 0; i < model->n_states; i++) {
    double factor = magnifies ? factors[i] : 1;
    g_autofree char *name = listed ? rf_quantity_label(&model->states[i]) : NULL;
    g_autofree char *label =
        factor > 1 ? g_strdup_printf("%s × %s", name, RF_NUMBER(factor, 6)) : g_strdup(name);
    RfLayer look = {.ink = i % RF_SERIES_INKS,
                    .dash = i / RF_SERIES_INKS % RF_DASHES,
                    .grey_dash = i % RF_DASHES};
    RfLayer *layer = rf_figure_add(axes, look, label);
    const double *cells = rf_pattern_cells(pattern, i);
    populations &= rf_model_is_population(model, i);
    for (int cell = 0; cell < domain->cells[0]; cell++) {
      rf_layer_add(layer, rf_domain_position(domain, 0, cell), factor * cells[cell]);
      rf_extent_add(&extent, factor * cells[cell]);
    }
    /* So that the axis holds still while the profile moves. */
    for (guint row = 0; is_growing(self, pattern) && row < pattern->records->len; row += 5)
      for (int column = 0; column < pattern->record_columns; column++)
        rf_extent_add(&extent, factor * rf_pattern_record(pattern, row, i)[column]);
  }
  axes->limits.y = rf_scale_apply(rf_extent_round(extent, populations), &axis);
  axes->y_label = model->n_states == 1 ? rf_quantity_label(&model->states[0])
                                       : g_strdup(populations ? _("population") : _("value"));
}

static void add_interval(RfViewBuilder *self, const RfPattern *pattern) {
  RfFigure *figure = self->figure;
  figure->x_label = g_strdup(_("position"));
  if (!rf_view_shows(self->settings, RF_ROLE_SPACE_TIME)) {
    add_profile(self, pattern, figure);
  } else if (!rf_view_shows(self->settings, RF_ROLE_PROFILE)) {
    g_clear_pointer(&figure->title, g_free);
    add_space_time(self, pattern, figure);
  } else {
    add_space_time(self, pattern, rf_figure_add_strip(figure));
    add_profile(self, pattern, rf_figure_add_strip(figure));
    figure->limits.y = rf_figure_strip(figure, 0)->limits.y;
  }
}

static void build(RfViewBuilder *self) {
  const RfPattern *pattern = pattern_of(self->scene);
  g_autoptr(GError) failure = NULL;
  if (!pattern)
    return;
  self->figure->limits.x =
      linear_scale((RfScale){0, pattern->domain.size[0]}, self->settings->axes[0]);
  self->figure->title = g_strdup_printf(
      "<i>t</i> = %s", RF_NUMBER(pattern->status.time, is_growing(self, pattern) ? 3 : 6));
  if (pattern->domain.dimensions == 2)
    add_rectangle(self, pattern);
  else
    add_interval(self, pattern);
  if (!rf_pattern_check(pattern, &failure))
    self->figure->notice = g_markup_escape_text(failure->message, -1);
}

static void write_csv(GString *csv, const RfView *view, const RfScene *scene) {
  rf_pattern_write_csv(csv, pattern_of(scene));
}

/* Evenly through the run: five pictures of a rectangle, or many profiles. */
static char *snapshots_csv(const RfView *view, const RfStudy *study, const RfRun *run) {
  RfSurveyRequest request = rf_pattern_request(study);
  RfDomain domain =
      rf_domain_resolve(study->model, request.values, request.start, request.until, request.domain);
  double room =
      RF_MOST_SNAPSHOT_NUMBERS / ((double)rf_domain_count(&domain) * study->model->n_states);
  int count = domain.dimensions == 1 && room >= 101 ? 101 : 5;
  g_autoptr(GArray) times = g_array_new(FALSE, FALSE, sizeof(double));
  for (int i = 0; i < count; i++)
    g_array_append_val(times, (double){request.until * (i / (count - 1.0))});
  g_autoptr(RfSurvey) last = NULL;
  return rf_pattern_snapshots_csv(&request, times, run, &last, NULL);
}

static int cell_at(double position, double size, int cells) {
  return position >= 0 && position <= size ? MIN((int)(position / size * cells), cells - 1) : -1;
}

static void read_out(GString *markup, const RfView *view, const RfScene *scene, RfPoint at) {
  const RfPattern *pattern = pattern_of(scene);
  if (!pattern)
    return;
  const RfModel *model = scene->study->model;
  const RfDomain *domain = &pattern->domain;
  gboolean flat = domain->dimensions == 2;
  gboolean past = !flat && scene->strip == 0 &&
                  rf_view_shows(rf_study_view(scene->study, view), RF_ROLE_SPACE_TIME);
  double record =
      round(at.y / pattern->survey.request.until * RF_RECORDS) - (double)pattern->first_record;
  int column = cell_at(at.x, domain->size[0], past ? pattern->record_columns : domain->cells[0]);
  int row = flat    ? cell_at(at.y, domain->size[1], domain->cells[1])
            : !past ? 0
            : record >= 0 && record < pattern->records->len ? (int)record
                                                            : -1;
  rf_readout_add(markup, flat ? _("position 1") : _("position"), at.x);
  if (flat || past)
    rf_readout_add(markup, flat ? _("position 2") : RF_SYMBOL("t"), at.y);
  int first = MAX(0, rf_view_coloured_state(scene->study, view) + 1 - MOST_READ);
  for (int i = first; i < MIN(model->n_states, first + MOST_READ) && column >= 0 && row >= 0; i++)
    rf_readout_add(markup, RF_SYMBOL(model->states[i].name),
                   past ? rf_pattern_record(pattern, row, i)[column]
                        : rf_pattern_cells(pattern, i)[(gsize)row * domain->cells[0] + column]);
}

static const RfFurtherData snapshots = {"snapshots", N_("Save Snapshots as Data…"), snapshots_csv};

static const char *const terms[] = {
    N_("The equations act at every place, and diffusion joins the places. Nothing crosses the "
       "boundary."),
    N_("A slider acts on the pattern as it stands. Figures and data are always of a run from the "
       "start at the present values, which Restart shows."),
    NULL,
};

/* Both layers are those of an interval. */
static gboolean has_layer(const RfStudy *study, RfRole role) {
  return study->domain.dimensions == 1;
}

static const RfDisplay display = {
    .page = N_("Space"),
    .leads = RF_LEADS_PLOTS,
    .request = make_request,
    .build = build,
    .write_csv = write_csv,
    .further_data = &snapshots,
    .read = read_out,
    .gesture = RF_GESTURE_DISTURB,
    .log = RF_LOG_NEVER,
    .terms = terms,
    .has_layer = has_layer,
};

const RfView rf_pattern_view = {
    .id = "pattern",
    .name = N_("Pattern"),
    .applies = rf_pattern_applies,
    .roles = RF_ROLE_BIT(PROFILE) | RF_ROLE_BIT(SPACE_TIME),
    .offers = RF_OFFER_COLOUR,
    .display = &display,
};
