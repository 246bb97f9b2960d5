/* Models that count generations: x(t + 1) = f. Their `rates` are the changes f − x, so that fixed
 * points are found and followed as equilibria are. Runs use `next`, which is f itself.
 * `next_when_rare` is f in a form in which terms such as 1 − exp(−a P) keep their digits, or
 * NULL if it has none. */
#pragma once

#include "model/kinds/kind.h"

/* In generations. */
#define RF_MAX_LAG 1000

/* f − x, without the term x where f has it. */
RfNode rf_generation_change(RfGraph *graph, RfNode next, RfNode present);

/* Refuses lags that are not whole numbers. TRUE for a model that does not iterate. */
gboolean rf_generations_check_lags(const RfModel *model, const double *values, GError **error);

/* Writes the lag of each slot, for values that have passed that check. Returns the longest. */
int rf_generations_lags(const RfModel *model, const double *values, int *lags);

/* Whether the parameter counts generations, and so takes whole values only. */
static inline gboolean rf_model_counts_generations(const RfModel *model, int parameter) {
  return model->kind->iterates && model->in_delays[parameter];
}
