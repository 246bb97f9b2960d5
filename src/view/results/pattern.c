#include "view/results/pattern.h"

#include "solve/space/start.h"

#include <glib/gi18n.h>

/* The automatic tolerance is the fine one, except on a rectangle with many cells. There it rises
 * with the square of their number, to the coarse one for so many. */
#define FINE_TOLERANCE 1e-5
#define COARSE_TOLERANCE 5e-4
#define MANY_CELLS (128.0 * 128.0)

/* In the units of rf_medium_work(). The pace is looked at after the first. A run is announced as
 * long if the second remains, and again if it has become so many times longer. */
#define WORK_BETWEEN_LOOKS 1e7
#define MUCH_WORK 1e8
#define MUCH_LONGER 10.0
#define PICKING_UP 1.2 /* the pace over that at the look before */
/* A field that is too sharp for its grid is given up if its steps have become so many times
 * shorter, and so much work remains: the result would be wrong as well as late. */
#define MUCH_SHORTER 100.0
#define FUTILE_WORK 3e8
enum { FEWEST_BETWEEN_LOOKS = 20 }; /* steps, as the very first ones are short */

/* A field is level if it differs from place to place by less than this share of its size. */
#define LEVEL 1e-6
/* Below this share, no pattern has formed yet; below the next share of the disturbance, none will.
 */
#define UNFORMED 0.2
#define FADED 0.01
/* A field is judged after this share of the duration, once the start's own edges have gone. */
#define SETTLING 0.25
enum { RECORDS_BETWEEN_JUDGING = 10 };

struct RfPatternRun {
  RfPattern *shown; /* all but its field and status are kept up to date */
  RfMedium *medium;
  RfDisturbance disturbance;
  gint64 next_record;
  double *recording, *cells; /* on an interval: the next record, and room for one state */
  gint64 tries;
  double looked, longest_step; /* the time of the last look at the pace; and of all steps */
  double pace, steps_left;     /* the mean step before that look, and what it leaves to do */
  gboolean picking_up;         /* so that this says little */
  double announced;            /* the steps left that the user was last told of */
};

gboolean rf_pattern_applies(const RfModel *model, GError **error) {
  return model->diffusion ||
         rf_refuse(error,
                   _("Patterns need a model with diffusion. Add a line such as: diffusion "
                     "%s = 1"),
                   model->states[0].name);
}

RfSurveyRequest rf_pattern_request(const RfStudy *study) {
  RfSurveyRequest request = {&rf_pattern_method,
                             study->model,
                             .axes = {{-1}, {-1}},
                             .until = study->duration,
                             .tolerance = study->pattern_tolerance,
                             .seed = study->seed,
                             .domain = study->domain,
                             .disturbance = study->disturbance};
  rf_vector_copy(study->model->n_parameters, request.values, study->values);
  rf_vector_copy(study->model->n_states, request.start, rf_study_start(study));
  return request;
}

/* Returns the largest size, and gives the difference between the extremes. */
static double measure(const double *cells, gsize count, double *range) {
  double low = INFINITY, high = -INFINITY;
  for (gsize i = 0; i < count; i++) {
    low = MIN(low, cells[i]);
    high = MAX(high, cells[i]);
  }
  *range = high - low;
  return MAX(high, -low);
}

/* Whether some fourth difference exceeds that of a cosine of the same range with too few cells. */
static gboolean is_rough(const RfDomain *domain, const double *cells) {
  gsize count = rf_domain_count(domain);
  double range = 0, size = measure(cells, count, &range);
  double limit = 8 * pow(sin(G_PI / RF_FEWEST_IN_A_WAVE), 4) * range;
  for (int side = 0; side < domain->dimensions && range > LEVEL * size; side++) {
    gssize step = side ? domain->cells[0] : 1, length = domain->cells[side];
    for (gssize i = 0; i < (gssize)count; i++) {
      gssize place = i / step % length;
      double sum = 0;
      for (gssize k = -2; k <= 2; k++) {
        gssize other = place + k < 0 ? -1 - place - k : MIN(place + k, 2 * length - 1 - place - k);
        sum += (k == 0 ? 6 : ABS(k) == 1 ? -4 : 1) * cells[i + (other - place) * step];
      }
      if (fabs(sum) > limit)
        return TRUE;
    }
  }
  return FALSE;
}

static int find_rough_state(const RfPattern *pattern, const double *field) {
  for (int i = 0; i < pattern->survey.request.model->n_states; i++)
    if (is_rough(&pattern->domain, field + i * rf_domain_count(&pattern->domain)))
      return i;
  return -1;
}

static gboolean is_unformed(const RfPattern *pattern) {
  const RfSurveyRequest *request = &pattern->survey.request;
  double uneven = 0;
  for (int i = 0; i < request->model->n_states; i++) {
    double range = 0;
    double size = measure(rf_pattern_cells(pattern, i), rf_domain_count(&pattern->domain), &range);
    uneven = fmax(uneven, range / MAX(size, fabs(request->start[i])));
  }
  return uneven < UNFORMED && uneven > FADED * request->disturbance;
}

static double *read_field(const RfPatternRun *self) {
  gsize count = rf_domain_count(&self->shown->domain);
  int n = self->shown->survey.request.model->n_states;
  double *field = g_malloc_n((gsize)count * n, sizeof(double));
  for (int i = 0; i < n; i++)
    rf_medium_read(self->medium, i, field + i * count);
  return field;
}

static double record_time(const RfPatternRun *self) {
  return self->shown->survey.request.until * ((double)self->next_record / RF_RECORDS);
}

static void follow(RfPatternRun *self) {
  int columns = self->shown->record_columns;
  for (int i = 0; i < self->shown->survey.request.model->n_states; i++) {
    rf_medium_read(self->medium, i, self->cells);
    rf_record_follow(self->recording + (gsize)i * RF_RECORD_PARTS * columns, columns, self->cells,
                     self->shown->domain.cells[0]);
  }
}

static void record(RfPatternRun *self) {
  RfPattern *shown = self->shown;
  gsize n = shown->survey.request.model->n_states;
  gsize size = (gsize)RF_RECORD_PARTS * shown->record_columns;
  g_autofree double *field = read_field(self);
  for (gsize i = 0; i < n && self->next_record == 0; i++)
    rf_record_restart(self->recording + i * size, shown->record_columns);
  g_ptr_array_add(shown->records, g_bytes_new(self->recording, n * size * sizeof(double)));
  for (gsize i = 0; i < n; i++)
    rf_record_restart(self->recording + i * size, shown->record_columns);
  if (shown->records->len > RF_RECORDS + 1) {
    g_ptr_array_remove_index(shown->records, 0);
    shown->first_record++;
  }
  if (shown->rough_state < 0 && !shown->steered && self->next_record >= SETTLING * RF_RECORDS &&
      self->next_record % RECORDS_BETWEEN_JUDGING == 0)
    shown->rough_state = find_rough_state(shown, field);
  self->next_record++;
}

static RfLengths lengths_of(const RfSurveyRequest *request) {
  return rf_domain_lengths(request->model, request->values, request->start, request->until,
                           request->domain.invaders);
}

static double usual_tolerance(const RfDomain *domain) {
  double share = domain->dimensions == 2 ? (double)rf_domain_count(domain) / MANY_CELLS : 0;
  return CLAMP(COARSE_TOLERANCE * share * share, FINE_TOLERANCE, COARSE_TOLERANCE);
}

RfPatternRun *rf_pattern_run_new(const RfSurveyRequest *request, int threads) {
  RfPatternRun *self = g_new0(RfPatternRun, 1);
  RfPattern *shown = self->shown = rf_survey_new(&(RfSurveyJob){request});
  shown->lengths = lengths_of(request);
  shown->domain = rf_domain_fill(request->model, request->domain, shown->lengths);
  shown->end = request->until;
  shown->rough_state = -1;
  shown->records = g_ptr_array_new_with_free_func((GDestroyNotify)g_bytes_unref);
  shown->record_columns = MIN(shown->domain.cells[0], RF_RECORD_COLUMNS);
  self->disturbance = (RfDisturbance){request->seed, request->disturbance, shown->lengths.seeded};
  g_autofree double *field =
      rf_start_field(request->model, request->start, &shown->domain, self->disturbance);
  RfMediumOptions options = {
      request->until, request->tolerance > 0 ? request->tolerance : usual_tolerance(&shown->domain),
      rf_best_instruction_set(), threads > 0 ? threads : (int)g_get_num_processors()};
  self->medium = rf_medium_new(request->model, request->values, &shown->domain, request->start,
                               field, &options);
  if (shown->domain.dimensions == 1) {
    self->recording =
        g_new0(double, (gsize)request->model->n_states *RF_RECORD_PARTS * shown->record_columns);
    self->cells = g_new(double, shown->domain.cells[0]);
    follow(self);
    record(self);
  }
  return self;
}

void rf_pattern_run_free(RfPatternRun *self) {
  rf_survey_unref(&self->shown->survey);
  rf_medium_free(self->medium);
  g_free(self->recording);
  g_free(self->cells);
  g_free(self);
}

double rf_pattern_run_time(const RfPatternRun *self) {
  return rf_medium_status(self->medium)->time;
}

static void look_at_pace(RfPatternRun *self) {
  const RfMediumStatus *status = rf_medium_status(self->medium);
  double work = rf_medium_work(self->medium);
  gint64 between = MAX(FEWEST_BETWEEN_LOOKS, (gint64)(WORK_BETWEEN_LOOKS / work));
  self->longest_step = MAX(self->longest_step, status->step);
  if (++self->tries % between != 0 || status->stop != RF_STOP_FINISHED)
    return;
  double former = self->pace;
  self->pace = MAX((status->time - self->looked) / (double)between, status->step);
  self->picking_up = self->pace > PICKING_UP * former;
  self->steps_left = (self->shown->end - status->time) / self->pace;
  self->looked = status->time;
  if (self->steps_left * work < FUTILE_WORK || MUCH_SHORTER * self->pace > self->longest_step ||
      self->shown->survey.request.model->switches || self->shown->steered)
    return;
  g_autofree double *field = read_field(self);
  self->shown->outgrown = find_rough_state(self->shown, field) >= 0;
  if (self->shown->outgrown)
    rf_medium_give_up(self->medium);
}

gboolean rf_pattern_run_step(RfPatternRun *self, double stop) {
  double due = self->shown->domain.dimensions == 1 ? record_time(self) : INFINITY;
  if (!rf_medium_step(self->medium, MIN(MIN(stop, self->shown->end), due)))
    return FALSE;
  look_at_pace(self);
  if (self->recording)
    follow(self);
  if (rf_pattern_run_time(self) >= due)
    record(self);
  return TRUE;
}

void rf_pattern_run_extend(RfPatternRun *self) {
  RfPattern *shown = self->shown;
  double duration = shown->survey.request.until;
  shown->steered = TRUE;
  shown->rough_state = -1;
  shown->end =
      duration * (ceil(rf_pattern_run_time(self) / duration * RF_RECORDS) / RF_RECORDS + 1);
}

/* Where a pattern has died away, new values get a new disturbance to act on. */
static void ruffle(RfPatternRun *self) {
  const RfDomain *domain = &self->shown->domain;
  g_autofree double *field = read_field(self);
  for (int i = 0; i < self->shown->survey.request.model->n_states; i++) {
    double *cells = field + i * rf_domain_count(domain), range = 0;
    double amount = self->disturbance.size * measure(cells, rf_domain_count(domain), &range);
    if (range < amount / 10) {
      rf_cells_add_waves(cells, domain, self->disturbance, i, amount);
      rf_medium_write(self->medium, i, cells);
    }
  }
}

gboolean rf_pattern_run_follow(RfPatternRun *self, const RfSurveyRequest *request) {
  RfSurveyRequest *own = &self->shown->survey.request, moved = *own;
  if (rf_survey_requests_agree(own, request))
    return TRUE;
  rf_vector_copy(request->model->n_parameters, moved.values, request->values);
  if (!rf_survey_requests_agree(&moved, request) || rf_pattern_run_time(self) == 0 ||
      rf_medium_status(self->medium)->stop != RF_STOP_FINISHED ||
      !rf_medium_set_values(self->medium, request->values))
    return FALSE;
  *own = moved;
  self->shown->lengths = lengths_of(request);
  ruffle(self);
  rf_pattern_run_extend(self);
  return TRUE;
}

void rf_pattern_run_disturb(RfPatternRun *self, int state, const double place[2]) {
  const RfDomain *domain = &self->shown->domain;
  const RfSurveyRequest *request = &self->shown->survey.request;
  gsize count = rf_domain_count(domain);
  g_autofree double *cells = g_new(double, count);
  g_autofree double *heap = g_new0(double, count);
  rf_medium_read(self->medium, state, cells);
  rf_cells_add_heap(heap, domain, place, 1);
  double mean = 0;
  for (gsize i = 0; i < count; i++)
    mean += fabs(cells[i]) / (double)count;
  /* Towards a level, so that a pointer which lingers piles up no mountain. */
  double range = 0,
         level = MAX(2 * MAX(mean, fabs(request->start[state])), measure(cells, count, &range));
  level = level > 0 ? level : request->model->states[state].slider_high / 2;
  for (gsize i = 0; i < count; i++)
    cells[i] += heap[i] * (2 - heap[i]) * (level - cells[i]);
  rf_medium_write(self->medium, state, cells);
  rf_pattern_run_extend(self);
}

static gpointer share_record(gconstpointer bytes, gpointer unused) {
  return g_bytes_ref((GBytes *)bytes);
}

RfPattern *rf_pattern_run_show(const RfPatternRun *self) {
  RfPattern *pattern = rf_survey_new(&(RfSurveyJob){&self->shown->survey.request});
  *pattern = *self->shown;
  pattern->status = *rf_medium_status(self->medium);
  pattern->field = read_field(self);
  pattern->records = g_ptr_array_copy(self->shown->records, share_record, NULL);
  if (pattern->rough_state < 0 &&
      (pattern->status.time >= pattern->end || pattern->status.stop != RF_STOP_FINISHED))
    pattern->rough_state = find_rough_state(pattern, pattern->field);
  pattern->unformed =
      pattern->status.time >= pattern->end && !pattern->steered && is_unformed(pattern);
  return pattern;
}

static void tell_notes(const RfPatternRun *self, const RfRun *run) {
  self->shown->status = *rf_medium_status(self->medium);
  g_autoptr(GPtrArray) notes = rf_survey_notes(&self->shown->survey);
  for (guint i = 0; i < notes->len; i++)
    run->remark(notes->pdata[i]);
}

static void tell_pace(RfPatternRun *self, const RfRun *run) {
  double steps = self->steps_left;
  if (self->picking_up || steps * rf_medium_work(self->medium) < MUCH_WORK ||
      steps < MUCH_LONGER * self->announced ||
      rf_medium_status(self->medium)->stop != RF_STOP_FINISHED)
    return;
  self->announced = steps;
  g_autofree char *text = g_strdup_printf(
      _("This may take long: at <i>t</i> = %s the steps are %s, so that about %s more are needed. "
        "Fewer cells, a shorter time or a larger tolerance are quicker."),
      RF_NUMBER(self->looked, 4), RF_NUMBER(self->pace, 2), RF_NUMBER(steps, 2));
  run->remark(text);
}

gboolean rf_pattern_run_advance(RfPatternRun *self, double stop, const RfRun *run) {
  if (run->remark && self->tries == 0)
    tell_notes(self, run);
  while (rf_pattern_run_step(self, stop)) {
    if (g_cancellable_is_cancelled(run->cancellable))
      return FALSE;
    if (run->progress)
      run->progress(rf_pattern_run_time(self) / self->shown->end, run->progress_data);
    if (run->remark)
      tell_pace(self, run);
  }
  return TRUE;
}

static RfSurvey *run(RfSurveyJob *job) {
  RfRun stage = *rf_survey_stage(job, 1);
  stage.remark = job->outer->remark;
  g_autoptr(RfPatternRun) self = rf_pattern_run_new(job->request, stage.threads);
  if (!rf_pattern_run_advance(self, INFINITY, &stage))
    return NULL;
  return &rf_pattern_run_show(self)->survey;
}

static void clear(gpointer data) {
  RfPattern *self = data;
  g_free(self->field);
  g_ptr_array_unref(self->records);
}

static gboolean check(const RfSurvey *survey, GError **error) {
  return rf_pattern_check((const RfPattern *)survey, error);
}

const RfSurveyMethod rf_pattern_method = {sizeof(RfPattern), run, clear, rf_pattern_add_notes,
                                          .check = check};
