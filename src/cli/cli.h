/* refugia-cli: what its commands share. */
#pragma once

#include "view/export/export.h"
#include "view/list.h"

/* An option whose place among the others matters. */
typedef struct {
  char *name;  /* without the dashes */
  char *value; /* NULL for a flag */
} CliOption;

typedef struct {
  const RfView *view; /* the one whose command this is, or NULL */
  const char *source; /* the MODEL argument */
  GArray *options;    /* CliOption, in order */
  const char *output; /* NULL for standard output */
  gboolean computes;  /* FALSE for a command that only describes or stores the model */
  RfStudy *study;
  RfRun run;
} Cli;

/* The last value given for the option, "" for a flag, or NULL. */
const char *cli_option(const Cli *self, const char *name);

/* The error begins with `subject`. */
gboolean cli_parse_number(const char *subject, const char *text, double *value, GError **error);

/* Each leaves `value` as it is if the option was not given. */
gboolean cli_number(const Cli *self, const char *name, double *value, GError **error);
gboolean cli_count(const Cli *self, const char *name, double least, double most, double *value,
                   GError **error);

/* Opens the source and applies the options that every command has. */
gboolean cli_load_study(Cli *self, GError **error);

/* Applies --set, --start, --pin, --until and their like to the study, without checking it. */
gboolean cli_apply_values(Cli *self, GError **error);

/* Applies --runs and --extinct-below, and takes --tolerance for that of the noise. */
gboolean cli_apply_noise(Cli *self, GError **error);

/* NAME=FROM:TO:COUNT for a quantity that can go on the view's axis. NAME alone gives a count of 0.
 */
gboolean cli_parse_vary(const RfStudy *study, const RfView *view, int axis, const char *text,
                        RfVary *vary, GError **error);

/* The same, or NAME=FROM:TO, which also gives a count of 0. */
gboolean cli_parse_range(const RfStudy *study, const RfView *view, int axis, const char *text,
                         RfVary *vary, GError **error);

gboolean cli_write(const Cli *self, const void *bytes, gsize length, GError **error);

/* --vary for a command that goes along one parameter as the bifurcation diagram does. `vary` is 0
 * at first. */
gboolean cli_read_sweep(Cli *self, RfVary *vary, GError **error);

/* Whether the name of the output asks for CSV. */
gboolean cli_writes_csv(const Cli *self);

/* Says on standard error what the survey leaves out. */
void cli_tell_notes(const RfSurvey *survey);
void cli_tell_remark(const char *markup);

gboolean cli_models(Cli *self, GError **error);
gboolean cli_convert(Cli *self, GError **error);
gboolean cli_simulate(Cli *self, GError **error);
gboolean cli_analyze(Cli *self, GError **error);
gboolean cli_survey(Cli *self, GError **error);
gboolean cli_cycles(Cli *self, GError **error);
gboolean cli_curves(Cli *self, GError **error);
gboolean cli_turing(Cli *self, GError **error);
gboolean cli_pattern(Cli *self, GError **error);
gboolean cli_ensemble(Cli *self, GError **error);
gboolean cli_lyapunov(Cli *self, GError **error);
gboolean cli_plot(Cli *self, GError **error);
gboolean cli_save(Cli *self, GError **error);
