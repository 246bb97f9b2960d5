/* Memory, noise or space, given to a model without editing it. The result is an ordinary model
 * whose text has a marked block of further statements, and which knows its `base`. These exclude
 * each other, so a model has one at most. */
#pragma once

#include "model/model.h"

struct RfAddition {
  const char *id;
  const char *label; /* of a menu item; untranslated */
  void (*write)(GString *text, const RfModel *base);
  /* The value of its parameters, in their order, at which the runs are those of the base. */
  double (*neutral)(int position);
};

/* Ended by a NULL id. */
extern const RfAddition rf_additions[];

const RfAddition *rf_addition_find(const char *id, GError **error);

static inline const RfModel *rf_model_plain(const RfModel *self) {
  return self->base ? self->base : self;
}

/* The model with this addition in place of any other, or with none if it is NULL. The error says
 * why the two do not go together. */
RfModel *rf_model_with(const RfModel *self, const RfAddition *addition, GError **error);

/* A text without its marked block, and whose that claims to be; or NULL if it has none. */
char *rf_addition_strip(const char *text, const RfAddition **addition);

/* A built-in model may have further scenarios, of itself with an addition. */
typedef struct {
  RfModel *model;
  const RfScenario *scenario;
} RfScenarioChoice;

/* An RfScenarioChoice for each scenario of the plain model, and then for each of those. */
GArray *rf_scenario_choices(const RfModel *model);
