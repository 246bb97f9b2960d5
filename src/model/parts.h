/* Private to src/model: making and freeing a model's parts while its file is read. */
#pragma once

#include "model/model.h"

RfModel *rf_model_new_empty(const char *id, const char *text);
RfDefinition *rf_definition_new(RfDefinitionKind kind, const RfToken *name);
void rf_definition_free(RfDefinition *self);
RfDerivativeStatement *rf_derivative_statement_new(RfPlace place);
RfSettings *rf_settings_new(void);
RfFamily *rf_family_new(void);
RfScenario *rf_scenario_new(const RfToken *id);

/* Resolves the names in a model whose statements are all read, and builds its programs. */
gboolean rf_model_compile(RfModel *self, GError **error);
