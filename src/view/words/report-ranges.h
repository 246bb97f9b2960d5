/* The values of each delay or order at which an equilibrium is stable, in markup. */
#pragma once

#include "analysis/analysis.h"
#include "view/words/table.h"

/* For one parameter, as sentences. */
void rf_tell_range(GString *note, const RfCritical *critical, const char *symbol);

/* For all, as a table. What must be said of each is appended to `note`. */
RfTable *rf_report_ranges(GPtrArray *tables, const RfModel *model, const GArray *criticals,
                          GString *note);

/* What a search at spaced values can miss, said once for all. */
void rf_tell_spacing(GString *note, const RfModel *model, const GArray *criticals);
