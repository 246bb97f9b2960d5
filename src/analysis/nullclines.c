#include "analysis/nullclines.h"

enum { NODES = 97, HALVINGS = 14 };

typedef struct {
  RfBalance *balance;
  int variable;
  RfWindow window;
  gconstpointer data;
} Grid;

static double value_at(const Grid *grid, double column, double row) {
  double state[2], balances[2];
  grid->window(column / (NODES - 1), row / (NODES - 1), state, grid->data);
  rf_balance_evaluate(grid->balance, state, balances);
  return balances[grid->variable];
}

/* The sign also changes across a pole or the edge of the domain, but the value does not shrink. */
static double find_zero(int column, int row, gboolean upward, gpointer data) {
  double first = value_at(data, column, row), last = value_at(data, column + !upward, row + upward);
  double share = 0.5, value = 0;
  for (int i = 0; i < HALVINGS; i++) {
    value = value_at(data, column + !upward * share, row + upward * share);
    share += ldexp((value > 0) == (first > 0) ? 1 : -1, -2 - i);
  }
  return fabs(value) < 0.5 * (fabs(first) + fabs(last)) ? share : NAN;
}

GArray *rf_nullcline_trace(RfBalance *balance, int variable, RfWindow window, gconstpointer data) {
  Grid grid = {balance, variable, window, data};
  guint8 positive[NODES * NODES];
  for (int row = 0; row < NODES; row++)
    for (int column = 0; column < NODES; column++)
      positive[row * NODES + column] = value_at(&grid, column, row) > 0;
  GArray *curves = rf_contour_trace(positive, NODES, NODES, FALSE, find_zero, &grid);
  for (guint i = 0; i < curves->len; i++) {
    RfVertex *vertex = &g_array_index(curves, RfVertex, i);
    double state[2];
    window(vertex->column / (NODES - 1), vertex->row / (NODES - 1), state, data);
    *vertex = (RfVertex){state[0], state[1]};
  }
  return curves;
}

void rf_field_direction(RfBalance *balance, const double *state, double *direction) {
  rf_balance_evaluate(balance, state, direction);
  for (int i = 0; i < 2; i++)
    if (balance->model->growth[i] != RF_GROWTH_GENERAL)
      direction[i] *= state[i];
}
