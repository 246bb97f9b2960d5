/* Changing what is added to a study's model: see model/additions.h. */
#pragma once

#include "model/additions.h"
#include "study/study.h"

/* The same study with this addition, or with none. It leaves its scenario, whose caption speaks of
 * other equations. Pins stay when something is added, and show the model without it. */
RfStudy *rf_study_with(const RfStudy *self, const RfAddition *addition, GError **error);

/* As rf_study_load_scenario(), but with the scenario's own model. */
RfStudy *rf_study_of_choice(const RfStudy *self, const RfScenarioChoice *choice);
