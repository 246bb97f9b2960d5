#include "analysis/maps/extremes.h"
#include "cli/cli.h"
#include "model/kinds/kind.h"
#include "solve/sampler.h"
#include "view/parts/csv.h"
#include "view/words/jumps.h"
#include "view/words/noise.h"

#include <glib/gi18n.h>

enum { DEFAULT_SAMPLES = 1001, MOST_CELLS = 30000000, DEFAULT_STEPS = 10000000 };
enum { LATEST_LANDING = 100000 }; /* the generation up to which one is looked for */

/* Rows are written as the solver passes them, so that it can forget its past. */
typedef struct {
  const Cli *cli;
  RfSampler *sampler;
  GString *csv;
  gint64 next, count;
  double next_time, until;
} Rows;

static gboolean add_rows(const RfTrajectory *trajectory, gpointer data) {
  Rows *rows = data;
  while (rows->next < rows->count && rows->next_time <= trajectory->end) {
    const double *row = rf_sampler_row(rows->sampler, trajectory, rows->next_time);
    int width = rf_sampler_width(rows->sampler);
    rf_csv_number(rows->csv, rows->next_time);
    for (int i = 0; i < width; i++)
      rf_csv_number(rows->csv, row[i]);
    g_string_append_c(rows->csv, '\n');
    rows->next_time = rf_grid_value(0, rows->until, ++rows->next, rows->count);
    if (trajectory->model->kind->iterates)
      rows->next_time = round(rows->next_time);
  }
  const RfRun *run = &rows->cli->run;
  if (run->progress && trajectory->n_steps % 50000 == 49999)
    run->progress(trajectory->end / rows->cli->study->duration, run->progress_data);
  return TRUE;
}

static RfTrajectory *draw_path(const RfStudy *study, double samples, double steps) {
  RfNoisyProblem problem = rf_noisy_problem_of(study, study->active_start);
  RfSamplePath path = rf_sample_path(&problem, samples, steps, NULL);
  g_autofree char *markup = rf_noise_tell_path(&path, study->seed), *text = rf_markup_strip(markup);
  if (path.trajectory->end > 0)
    g_printerr("%s\n", text);
  return path.trajectory;
}

gboolean cli_simulate(Cli *self, GError **error) {
  const RfStudy *study = self->study;
  g_autoptr(RfSampler) sampler = rf_sampler_new(study->model, study->values);
  gboolean iterates = study->model->kind->iterates;
  double until = iterates ? floor(study->duration) : study->duration;
  double samples = iterates ? until + 1 : DEFAULT_SAMPLES, steps = DEFAULT_STEPS;
  if (!cli_option(self, "samples") && samples * (1 + rf_sampler_width(sampler)) > MOST_CELLS)
    return rf_refuse(
        error, _("A row for each generation would be too many. Choose fewer with --samples."));
  if (!cli_count(self, "samples", 2, floor(MOST_CELLS / (1.0 + rf_sampler_width(sampler))),
                 &samples, error) ||
      !cli_count(self, "max-steps", 1, 1e12, &steps, error) ||
      (study->model->noise && !cli_apply_noise(self, error)))
    return FALSE;
  g_autoptr(GString) csv = g_string_new("t");
  for (int i = 0; i < rf_sampler_width(sampler); i++)
    g_string_append_printf(csv, ",%s", rf_sampler_name(sampler, i));
  g_string_append_c(csv, '\n');

  Rows rows = {self, sampler, csv, .count = (gint64)(iterates ? MIN(samples, until + 1) : samples),
               .until = until};
  RfSolveOptions options = {study->duration,   study->tolerance,     (gint64)steps,
                            .keep_steps = 256, .observer = add_rows, .observer_data = &rows};
  g_autoptr(RfTrajectory) trajectory =
      study->model->noise ? draw_path(study, samples, steps)
                          : rf_solve(study->model, study->values, rf_study_start(study), &options);
  add_rows(trajectory, &rows); /* a sample path; or the start, if no step could be taken */
  g_autofree char *caveats = rf_jumps_tell_caveats(trajectory);
  if (caveats)
    g_printerr("%s\n", caveats);
  g_autofree char *idle = rf_jumps_tell_idle(trajectory, study->values);
  if (idle)
    g_printerr("%s\n", idle);
  gint64 landing = iterates
                       ? rf_landing_by_rounding(study->model, study->values, rf_study_start(study),
                                                (gint64)MIN(until, LATEST_LANDING))
                       : 0;
  if (landing > 0) {
    g_printerr(_("The run stays put from generation %d only because of rounding: the slightest "
                 "change would keep it moving."),
               (int)landing);
    g_printerr("\n");
  }
  return cli_write(self, csv->str, csv->len, error) && rf_trajectory_check(trajectory, error);
}
