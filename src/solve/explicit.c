/* The explicit Runge–Kutta pair of orders 5 and 4 with dense output. This file is compiled once
 * for a single system, and once more for each instruction set with ATTEMPT as its entry.
 *
 * Ch. Tsitouras, Comput. Math. Appl. 62 (2011) 770–775. */
#include "solve/lanes.h"
#include "solve/polynomial.h"

enum { STAGES = 7, MOST_ITERATIONS = 7, POWERS = RF_DELAY_COEFFICIENTS, NODES = RF_EXPLICIT_NODES };

static const double nodes[STAGES] = {0, 0.161, 0.327, 0.9, 0.9800255409045097, 1, 1};
static const double tableau[STAGES][STAGES] = {
    {0},
    {0.161},
    {-0.008480655492356989, 0.335480655492357},
    {2.8971530571054935, -6.359448489975075, 4.3622954328695815},
    {5.325864828439257, -11.748883564062828, 7.4955393428898365, -0.09249506636175525},
    {5.86145544294642, -12.92096931784711, 8.159367898576159, -0.071584973281401,
     -0.028269050394068383},
    {0.09646076681806523, 0.01, 0.4798896504144996, 1.379008574103742, -3.290069515436081,
     2.324710524099774},
};
static const double error_weights[STAGES] = {-0.00178001105222577714,
                                             -0.0008164344596567469,
                                             0.007880878010261995,
                                             -0.1447110071732629,
                                             0.5823571654525552,
                                             -0.45808210592918697,
                                             1. / 66};
/* Of the interpolant's fourth power. Its values and slopes at the step's ends fix the rest. */
static const double dense_weights[STAGES] = {
    -1.0530884977290216, 0.1017, 2.490627285651253, -16.548102889244902, 47.37952196281928,
    -34.87065786149661,  2.5};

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
  double earliest = start + (nodes[1] * length - delay);
  if (index >= count || rf_trajectory_segment(trajectory, index)->start > earliest)
    index = rf_trajectory_locate(trajectory, earliest, index);
  for (int node = 0; node < NODES && nodes[1 + node] <= reach; node++) {
    double offset = nodes[1 + node] * length - delay;
    while (index + 1 < count &&
           rf_trajectory_segment(trajectory, index + 1)->start <= start + offset)
      index++;
    const RfSegment *segment = rf_trajectory_segment(trajectory, index);
    double within = (offset + (start - segment->start)) / segment->length;
    for (const RfLag *lag = first; lag < end; lag++)
      known[(lag - first) * NODES + node][l] =
          rf_quintic_value(&segment->coefficients[lag->state * POWERS], 1, within);
  }
  system->hints[first->slot] = index;
}

static inline void gather(Step *self, int l) {
  const RfSystem *system = self->systems[l];
  const RfModel *model = system->model;
  self->start[l] = system->step->start;
  self->length[l] = system->step->length;
  self->tolerance[l] = system->tolerance;
  self->rates.decay[l] = system->decay;
  for (int i = 0; i < self->n; i++) {
    self->now[i][l] = system->now[i];
    self->slopes[i][l] = system->now_rate[i];
    if (!self->rates.logarithmic[i])
      self->least[i][l] = rf_system_least_error(system, i);
  }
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
    if (!last || self->length[l] >= 2 * last->length)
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

static inline double combine(const Step *self, const double *weights, int count, int state, int l) {
  double sum = weights[0] * self->slopes[state][l];
#pragma GCC unroll 8
  for (int j = 1; j < count; j++)
    sum += weights[j] * self->slopes[j * self->n + state][l];
  return sum;
}

static inline void evaluate(const Step *self, int stage) {
  int node = MIN(stage, NODES) - 1;
  gboolean low = is_low(&self->rates);
  FOR_LANES(l)
    self->rates.registers[RF_INPUT_TIME][l] = self->start[l] + nodes[stage] * self->length[l];
  if (low || self->short_slots) {
    set_past_slots(self, node);
    set_inputs(&self->rates, low);
  } else {
    set_known_inputs(self, node);
  }
  find_rates(&self->rates, low, &self->slopes[stage * self->n]);
}

static inline void take_stages(const Step *self) {
  Lanes *next = self->rates.slots;
#pragma GCC unroll 8
  for (int stage = 1; stage < STAGES; stage++) {
    for (int i = 0; i < self->n; i++)
      FOR_LANES(l)
        next[i][l] = self->now[i][l] + self->length[l] * combine(self, tableau[stage], stage, i, l);

    evaluate(self, stage);
  }
}

/* What a pass over the stages came to. */
typedef struct {
  Lanes error, worst; /* the largest, and the variable that has it */
  Lanes change;       /* how far the polynomials moved, in the same unit */
} Outcome;

static inline void fit(const Step *self, Outcome *outcome) {
  *outcome = (Outcome){{0}};
  for (int i = 0; i < self->n; i++) {
    Lanes *c = &self->polynomial[i * POWERS], old_middle, old_end;
    const double *now = self->now[i], *next = self->rates.slots[i], *least = self->least[i];
    gboolean logarithmic = self->rates.logarithmic[i];
    if (self->short_slots) {
      FOR_LANES(l) {
        old_middle[l] = value_in_lane(c, l, 0.5);
        old_end[l] = value_in_lane(c, l, 1);
      }
    }
    FOR_LANES(l) {
      double h = self->length[l], rise = next[l] - now[l];
      double first = h * self->slopes[i][l], last = h * self->slopes[(STAGES - 1) * self->n + i][l];
      double bulge = h * combine(self, dense_weights, STAGES, i, l);
      c[0][l] = now[l];
      c[1][l] = first;
      c[2][l] = 3 * rise - 2 * first - last + bulge;
      c[3][l] = first + last - 2 * rise - 2 * bulge;
      c[4][l] = bulge;
      c[5][l] = 0;
      double error = relative_error(h * combine(self, error_weights, STAGES, i, l), now[l], next[l],
                                    logarithmic, self->tolerance[l], least[l]);
      outcome->worst[l] = error > outcome->error[l] ? i : outcome->worst[l];
      outcome->error[l] = MAX(error, outcome->error[l]);
    }
    if (self->short_slots) {
      FOR_LANES(l) {
        double moved = fabs(next[l] - old_end[l]) + fabs(value_in_lane(c, l, 0.5) - old_middle[l]);
        double change =
            relative_error(moved, now[l], next[l], logarithmic, self->tolerance[l], least[l]);
        outcome->change[l] = MAX(change, outcome->change[l]);
      }
    }
  }
}

static inline void scatter(const Step *self, int l) {
  RfSystem *system = self->systems[l];
  for (int i = 0; i < self->n; i++) {
    system->next[i] = self->rates.slots[i][l];
    system->next_rate[i] = self->slopes[(STAGES - 1) * self->n + i][l];
    for (int k = 0; k < POWERS; k++)
      system->step->coefficients[i * POWERS + k] = self->polynomial[i * POWERS + k][l];
  }
}

/* Each lane is handed back from the pass in which it is done, whatever the others still need. */
static inline void iterate(const Step *self, guint waiting, double *errors) {
  Lanes previous = {0};
  for (int iteration = 0; waiting; iteration++) {
    Outcome outcome;
    if (self->short_slots)
      read_short_delays(self);
    take_stages(self);
    fit(self, &outcome);
    for (int l = 0; l < LANES; l++) {
      if (!((waiting >> l) & 1))
        continue;
      double change = self->feedback[l] > 0 ? self->feedback[l] * outcome.change[l] : 0;
      double remaining = iteration > 0 ? change * MIN(1, 2 * change / previous[l]) : change;
      gboolean settled = remaining <= 0.02 || !isfinite(change);
      gboolean hopeless =
          iteration > 0 && (change >= previous[l] || iteration == MOST_ITERATIONS - 1);
      previous[l] = change;
      if (!settled && !hopeless)
        continue;
      waiting &= ~(1U << l);
      scatter(self, l);
      self->systems[l]->worst = (int)outcome.worst[l];
      errors[l] =
          settled ? outcome.error[l] : MAX(30, outcome.error[l]); /* about halves the step */
    }
  }
}

static inline void attempt(const RfPack *pack, RfSystem *const *systems, double *errors) {
  guint present = 0;
  for (int l = 0; l < LANES; l++)
    present |= (guint)(systems[l] != NULL) << l;
  const RfSystem *any = systems[__builtin_ctz(present)];
  const RfModel *model = any->model;
  int n = model->n_states;
  _Alignas(sizeof(Lanes)) Lanes room[(2 + STAGES + POWERS) * RF_MAX_STATES],
      reaches[1 + RF_MAX_DELAYS];
  Step step = {
      {model, any->trajectory->logarithmic, ~0U, (Lanes *)pack->registers, (Lanes *)pack->slots},
      systems,
      n,
      .now = room,
      .least = room + n,
      .slopes = room + 2 * n,
      .polynomial = room + (2 + STAGES) * n,
      .known = (Lanes *)pack->pasts,
      .pasts = (Lanes *)pack->pasts + NODES * model->n_lags,
      .reaches = reaches};
  for (int i = 0; i < n; i++)
    FOR_LANES(l)
      step.now[i][l] = step.least[i][l] = step.slopes[i][l] = 0;
  for (int slot = 1; slot < model->n_slots; slot++)
    FOR_LANES(l)
      reaches[slot][l] = INFINITY;
  for (int l = 0; l < LANES; l++)
    if (systems[l])
      gather(&step, l);
  find_feedback(&step);
  if (step.short_slots) {
    for (int k = 0; k < n * POWERS; k++)
      FOR_LANES(l)
        step.polynomial[k][l] = 0;
    predict(&step);
  } else {
    find_past_values(&step);
  }
  iterate(&step, present, errors);
}

#ifdef PACKED
void ATTEMPT(const RfPack *pack, RfSystem *const *systems, double *errors) {
  attempt(pack, systems, errors);
}
#else
double rf_explicit_attempt(RfSystem *system) {
  double error = 0;
  attempt(&(RfPack){system->per_capita->inputs, system->slots, system->pasts}, &system, &error);
  return error;
}
#endif
