#include "view/words/edge.h"

#include "figure/markup.h"

enum { DIGITS = 3 };

/* Beside memory, delays that are not 0 are spoken of first, then other delays, and orders last. */
static int precedence(const RfRestPoint *point, const RfCritical *critical, double value) {
  return !point->linearisation->criterion->keeps_orders ? 0 : critical->slot == 0 ? 2 : value == 0;
}

gboolean rf_find_edge(const RfStudy *study, const RfRestPoint *point, RfEdge *edge) {
  double nearest = INFINITY;
  int first = G_MAXINT;
  for (guint i = 0; i < point->critical->len; i++) {
    const RfCritical *critical = &g_array_index(point->critical, RfCritical, i);
    double value = study->values[critical->parameter];
    for (guint k = 0; k < critical->stable->len; k++) {
      RfInterval interval = g_array_index(critical->stable, RfInterval, k);
      gboolean bounded = rf_critical_is_switch(critical, interval.high);
      gboolean relevant = point->stability.verdict == RF_STABLE
                              ? value >= interval.low && value <= interval.high
                              : value >= interval.high;
      int own = precedence(point, critical, value);
      if (bounded && relevant &&
          (own < first || (own == first && fabs(value - interval.high) < nearest))) {
        first = own;
        nearest = fabs(value - interval.high);
        *edge = (RfEdge){critical->parameter,
                         value,
                         interval.high,
                         interval,
                         rf_critical_is_switch(critical, interval.low),
                         DIGITS};
      }
    }
  }
  while (isfinite(nearest) && edge->digits < 12 &&
         g_str_equal(RF_NUMBER(edge->value, edge->digits), RF_NUMBER(edge->critical, edge->digits)))
    edge->digits++;
  return isfinite(nearest);
}
