#include "analysis/kinds/criterion.h"

#include "model/kinds/list.h"

RF_KIND_TABLES(RfCriterion, criterion);

const RfCriterion *rf_criterion_of(const RfModel *model) {
  const RfCriterion *criterion = tables[model->kind->number];
  gboolean shared = model->n_delays == 0;
  for (int i = 1; i < model->n_states && criterion->general; i++)
    shared &= rf_model_argument_syntax(model, i) == rf_model_argument_syntax(model, 0);
  return criterion->general && !shared ? criterion->general : criterion;
}
