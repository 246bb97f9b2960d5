#include "analysis/lyapunov/lyapunov.h"
#include "solve/kinds/solver.h"

#include <glib/gi18n.h>

gboolean rf_lyapunov_apply(const RfModel *model, const double *values, GError **error) {
  const RfSolver *solver = rf_solver_of(model);
  double decay = 0;
  if (values && rf_model_derivative(model, values).remembers)
    return rf_refuse(error, _("A model with memory has no Lyapunov exponents: its whole past acts "
                              "on the present, and disturbances do not fade exponentially."));
  return (solver->variation && (!values || !solver->variation->continuous ||
                                solver->is_ordinary(model, values, &decay))) ||
         rf_refuse(error, _("Lyapunov exponents are not computed for this kind of model."));
}

int rf_lyapunov_limit(const RfModel *model) {
  return model->n_delays > 0 ? RF_MAX_EXPONENTS : model->n_states;
}
