#include "cli/cli.h"
#include "view/export/data.h"
#include "view/words/notes.h"
#include "view/words/report.h"

static char *for_people(const Cli *self, const RfAnalysis *analysis) {
  RF_IN_ENGLISH_IF(cli_option(self, "latex") != NULL);
  g_autoptr(GPtrArray) tables = rf_tables_new();
  rf_report_equilibria(tables, self->study, analysis, FALSE);
  const RfRestPoint *principal = rf_analysis_principal(analysis);
  for (int i = 0; i < analysis->n_points; i++)
    if (analysis->points[i].equilibrium.interior || &analysis->points[i] == principal)
      rf_report_details(tables, self->study, analysis, &analysis->points[i]);
  g_autoptr(RfReproduction) reproduction =
      rf_reproduction_new(self->study->model, self->study->values, analysis);
  rf_report_reproduction(tables, reproduction);
  /* The paper's values are for the scenario as it stands, not for one that --set has changed. */
  if (rf_study_is_pristine(self->study))
    rf_report_printed(tables, self->study, analysis, NULL);
  return cli_option(self, "latex") ? rf_tables_to_latex(tables) : rf_tables_to_text(tables);
}

gboolean cli_analyze(Cli *self, GError **error) {
  const RfStudy *study = self->study;
  if (!rf_has_equilibria(study->model, error))
    return FALSE;
  g_autoptr(RfAnalysis) analysis =
      rf_analysis_of_run(study->model, study->values, rf_study_start(study), NULL);
  g_autofree char *text = cli_option(self, "json") ? rf_data_analysis_json(study, analysis)
                                                   : for_people(self, analysis);
  return cli_write(self, text, strlen(text), error);
}
