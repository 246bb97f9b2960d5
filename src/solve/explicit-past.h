/* Private to explicit.c: a step in lanes, and the past values that its stages read. */
#pragma once

#include "solve/lanes.h"
#include "solve/polynomial.h"

enum { STAGES = 7, POWERS = RF_DELAY_COEFFICIENTS, NODES = RF_EXPLICIT_NODES };

static const double nodes[STAGES] = {0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1};

typedef struct {
  Rates rates;
  RfSystem *const *systems;
  int n;
  Lanes start, length, tolerance;
  Lanes *now, *least;   /* [state] */
  Lanes *slopes;        /* [stage][state] */
  Lanes *polynomial;    /* [state][power] */
  Lanes *known, *pasts; /* [lag][node]: the coordinates that the finished steps give; and their
                           values, or with a short delay the coordinates less the stage's */
  /* A delay shorter than the step reads the step's own polynomial, so the step is iterated. */
  guint short_slots; /* a bit for each that is so in any lane */
  Lanes *reaches;    /* [slot]: the delay as a share of the step, or infinity if it is not short */
  Lanes feedback;    /* how much of a change in the polynomial can come back through the delays */
} Step;

/* The lags of one slot in one lane, at each node. */
static inline void read_known(const Step *self, int l, const RfLag *first, const RfLag *end) {
  RfSystem *system = self->systems[l];
  const RfModel *model = system->model;
  const RfTrajectory *trajectory = system->trajectory;
  double delay = system->delays[first->slot], start = self->start[l], length = self->length[l];
  Lanes *known = self->known + (first - model->lags) * NODES;
  if (rf_system_reads_history(system, first->slot)) {
    for (int node = 0; node < NODES; node++) {
      double past[RF_MAX_STATES];
      rf_system_history(system, start + (nodes[1 + node] * length - delay), past);
      for (const RfLag *lag = first; lag < end; lag++)
        known[(lag - first) * NODES + node][l] = past[lag->state];
    }
    return;
  }
  double reach = delay / length;
  self->reaches[first->slot][l] = reach < 1 ? reach : INFINITY;
  guint count = trajectory->segments->len, index = system->hints[first->slot];
  if (nodes[1] > reach || count == 0)
    return;
  double earliest =
      rf_trajectory_side(trajectory, system->step, delay, start + (nodes[1] * length - delay));
  if (index >= count || rf_trajectory_segment(trajectory, index)->start > earliest)
    index = rf_trajectory_locate(trajectory, earliest, index);
  for (int node = 0; node < NODES && nodes[1 + node] <= reach; node++) {
    double offset = nodes[1 + node] * length - delay;
    double time = rf_trajectory_side(trajectory, system->step, delay, start + offset);
    while (index + 1 < count && rf_trajectory_segment(trajectory, index + 1)->start <= time)
      index++;
    const RfSegment *segment = rf_trajectory_segment(trajectory, index);
    double within = (offset + (start - segment->start)) / segment->length;
    for (const RfLag *lag = first; lag < end; lag++)
      known[(lag - first) * NODES + node][l] =
          rf_quintic_value(&segment->coefficients[lag->state * POWERS], 1, within);
  }
  system->hints[first->slot] = index;
}

static inline void read_lags(Step *self, int l) {
  const RfSystem *system = self->systems[l];
  const RfModel *model = system->model;
  const RfLag *last = model->lags + model->n_lags;
  for (const RfLag *first = model->lags, *end = first; first < last; first = end) {
    int slot = first->slot;
    while (end < last && end->slot == slot)
      end++;
    if (system->delays[slot] == 0) {
      self->reaches[slot][l] = 0;
      continue;
    }
    self->rates.instant &= ~(1U << slot);
    read_known(self, l, first, end);
  }
}

static inline void find_feedback(Step *self) {
  for (int slot = 1; slot < self->rates.model->n_slots; slot++) {
    if (is_instant(&self->rates, slot))
      continue;
    int any = FALSE;
    for (int l = 0; l < LANES; l++)
      any |= self->reaches[slot][l] < INFINITY;
    self->short_slots |= (guint)any << slot;
    FOR_LANES(l) {
      double reach = self->reaches[slot][l], share = reach < INFINITY ? MIN(1, 4 * reach) : 0;
      self->feedback[l] = MAX(self->feedback[l], share);
    }
  }
}

/* A first polynomial for the step: the last one carried on if it is long enough, else a line. */
static inline void predict(Step *self) {
  Lanes ratio = {0};
  for (int l = 0; l < LANES; l++) {
    const RfTrajectory *trajectory = self->feedback[l] > 0 ? self->systems[l]->trajectory : NULL;
    guint count = trajectory ? trajectory->segments->len : 0;
    const RfSegment *last = count ? rf_trajectory_segment(trajectory, count - 1) : NULL;
    if (!last || self->length[l] >= 2 * last->length ||
        last->logarithmic != self->systems[l]->step->logarithmic)
      continue;
    ratio[l] = self->length[l] / last->length;
    for (int i = 0; i < self->n; i++)
      for (int k = 2; k < POWERS; k++)
        self->polynomial[i * POWERS + k][l] = last->coefficients[i * POWERS + k];
  }
  for (int i = 0; i < self->n; i++) {
    Lanes *c = &self->polynomial[i * POWERS];
    FOR_LANES(l) {
      double square = ratio[l] * ratio[l];
      c[0][l] = self->now[i][l];
      c[1][l] = self->length[l] * self->slopes[i][l];
      c[2][l] = (c[2][l] + 3 * c[3][l] + 6 * c[4][l] + 10 * c[5][l]) * square;
      c[3][l] = (c[3][l] + 4 * c[4][l] + 10 * c[5][l]) * (square * ratio[l]);
      c[4][l] = (c[4][l] + 5 * c[5][l]) * (square * square);
      c[5][l] *= square * square * ratio[l];
    }
  }
}

static inline double value_in_lane(Lanes *c, int l, double x) {
  return rf_quintic_value((double *)c + l, LANES, x);
}

/* Only the change over a short delay is taken from the step's provisional polynomial, and the rest
 * from the stage. As the delay shrinks this becomes the method for ordinary equations. */
static inline void read_short_delays(const Step *self) {
  const RfModel *model = self->rates.model;
  for (int j = 0; j < model->n_lags; j++) {
    const double *reach = self->reaches[model->lags[j].slot];
    Lanes *c = &self->polynomial[model->lags[j].state * POWERS];
    for (int node = 0; node < NODES && (self->short_slots >> model->lags[j].slot) & 1; node++) {
      int at = j * NODES + node;
      FOR_LANES(l) {
        double when = nodes[1 + node] - reach[l], known = self->known[at][l];
        double within = value_in_lane(c, l, when), present = value_in_lane(c, l, nodes[1 + node]);
        double shift = (when <= 0 ? known : within) - present;
        self->pasts[at][l] = reach[l] > 0 ? shift : 0;
      }
    }
  }
}

/* With no short delay, the past is exponentiated for all stages at once. */
static inline void find_past_values(const Step *self) {
  const RfModel *model = self->rates.model;
  for (int j = 0; j < model->n_lags; j++) {
    const double *known = (double *)&self->known[j * NODES];
    double *values = (double *)&self->pasts[j * NODES];
    if (is_instant(&self->rates, model->lags[j].slot))
      continue;
    gboolean logarithmic = self->rates.logarithmic[model->lags[j].state];
    for (int k = 0; k < NODES * LANES && !logarithmic; k++)
      values[k] = known[k];
    if (logarithmic) {
#pragma omp simd
      for (int k = 0; k < NODES * LANES; k++)
        values[k] = rf_exp(known[k]);
    }
  }
}

static inline void set_known_inputs(const Step *self, int node) {
  const RfModel *model = self->rates.model;
  Lanes *values = self->rates.registers + 1;
  for (int i = 0; i < self->n; i++)
    set_input(&self->rates, i, i, NULL);
  for (int j = 0; j < model->n_lags; j++) {
    RfLag lag = model->lags[j];
    copy_lanes(values[lag.index], is_instant(&self->rates, lag.slot)
                                      ? values[lag.state]
                                      : self->pasts[j * NODES + node]);
  }
}

static inline void set_past_slots(const Step *self, int node) {
  const RfModel *model = self->rates.model;
  for (int j = 0; j < model->n_lags; j++) {
    RfLag lag = model->lags[j];
    double *slot = self->rates.slots[lag.index];
    const double *known = self->known[j * NODES + node];
    if ((self->short_slots >> lag.slot) & 1) {
      FOR_LANES(l) {
        double moved = self->pasts[j * NODES + node][l] + self->rates.slots[lag.state][l];
        double fixed = known[l];
        slot[l] = self->reaches[lag.slot][l] < INFINITY ? moved : fixed;
      }
    } else {
      copy_lanes(slot, known);
    }
  }
}
