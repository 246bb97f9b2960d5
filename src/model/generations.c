#include "model/generations.h"

#include "base/error.h"
#include "base/number.h"

#include <glib/gi18n.h>
#include <math.h>

/* A lag that is this near a whole number, in generations, differs from it only by rounding. */
#define WHOLE 1e-9

/* RF_NO_NODE if the sum has no such term. */
static RfNode without_term(RfGraph *graph, RfNode sum, RfNode term) {
  RfNodeInfo info = rf_graph_info(graph, sum);
  if (sum == term)
    return RF_ZERO;
  if (info.op != RF_OP_ADD && info.op != RF_OP_SUBTRACT)
    return RF_NO_NODE;
  if (info.op == RF_OP_ADD && info.b == term)
    return info.a;
  RfNode rest = without_term(graph, info.a, term);
  return rest == RF_NO_NODE ? rest : rf_graph_binary(graph, info.op, rest, info.b);
}

RfNode rf_generation_change(RfGraph *graph, RfNode next, RfNode present) {
  RfNode rest = without_term(graph, next, present);
  return rest != RF_NO_NODE ? rest : rf_graph_binary(graph, RF_OP_SUBTRACT, next, present);
}

gboolean rf_generations_check_lags(const RfModel *model, const double *values, GError **error) {
  double lags[RF_MAX_DELAYS];
  if (!model->kind->iterates)
    return TRUE;
  rf_program_run(model->delays, values, lags);
  for (int k = 0; k < model->n_delays; k++)
    if (!(fabs(lags[k] - round(lags[k])) <= WHOLE && lags[k] > -WHOLE && lags[k] <= RF_MAX_LAG))
      return rf_refuse(error,
                       _("A lag in a map is a whole number of generations from 0 to %d, and "
                         "cannot be %s."),
                       RF_MAX_LAG, RF_SHOW(lags[k], 0));
  return TRUE;
}

int rf_generations_lags(const RfModel *model, const double *values, int *lags) {
  double delays[1 + RF_MAX_DELAYS] = {0};
  int longest = 0;
  rf_program_run(model->delays, values, &delays[1]);
  for (int slot = 0; slot < model->n_slots; slot++) {
    lags[slot] = (int)lround(delays[slot]);
    longest = MAX(longest, lags[slot]);
  }
  return longest;
}
