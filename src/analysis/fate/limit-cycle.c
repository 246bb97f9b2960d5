/* Under a power-law memory the start acts on the run like a push that fades as t^−β. The period and
 * the ranges differ from their limits in proportion to it, which at a small β no run outlasts. So
 * two repeats are measured, and the push is extrapolated to 0, after Richardson. */
#include "analysis/fate/limit-cycle.h"

/* Of a variable's size: a smaller swing counts as this much when its drift is measured. */
#define LEAST_RANGE 0.01

/* `ahead` is the rest of the way, as a multiple of that between the two. A population's trough may
 * be deep, and goes by its logarithm. */
static double limit_of(double early, double late, double ahead, gboolean population) {
  return population && early > late && late > 0 ? late * pow(late / early, ahead)
                                                : late + ahead * (late - early);
}

static void stretch(int count, double *turns, RfInterval from, RfInterval to) {
  for (int k = 0; k < count && rf_interval_width(from) > 0; k++)
    turns[k] = to.low + (turns[k] - from.low) / rf_interval_width(from) * rf_interval_width(to);
}

void rf_cycle_take_to_limit(const RfWindow *window, RfInterval early, RfInterval late,
                            RfFate *cycle) {
  const RfModel *model = window->trajectory->model;
  double ahead = 1 / (pow((late.low + late.high) / (early.low + early.high), window->power) - 1);
  RfFate before = *cycle;
  rf_turns_measure(window, early.low, early.high, &before);
  double period = limit_of(rf_interval_width(early), cycle->period, ahead, TRUE);
  cycle->drift = fabs(period / cycle->period - 1);
  cycle->period = period;
  for (int i = 0; i < model->n_states; i++) {
    gboolean population = rf_model_is_population(model, i);
    RfInterval now = {cycle->low[i], cycle->high[i]};
    if (rf_face_lacks(cycle->extinct, i) || rf_interval_magnitude(now) == 0)
      continue;
    cycle->low[i] = limit_of(before.low[i], now.low, ahead, population);
    cycle->high[i] = fmax(cycle->low[i], limit_of(before.high[i], now.high, ahead, population));
    double moved = fabs(cycle->low[i] - now.low) + fabs(cycle->high[i] - now.high);
    cycle->drift =
        fmax(cycle->drift,
             moved / 2 / fmax(rf_interval_width(now), LEAST_RANGE * rf_interval_magnitude(now)));
    if (i == window->watched) {
      RfInterval limit = {cycle->low[i], cycle->high[i]};
      stretch(cycle->n_peaks, cycle->peaks, now, limit);
      stretch(cycle->n_troughs, cycle->troughs, now, limit);
    }
  }
}
