/* The rates with their switches frozen. A comparison, `abs`, `min`, `max`, `floor` or `mod` is
 * smooth but for where some function, its gauge, passes a threshold. Here each reads a mode in
 * place of its gauge: an input that says on which side the gauge is. With fixed modes the rates are
 * smooth, and it is for the solver to change a mode when its gauge crosses. */
#pragma once

#include "model/model.h"

typedef struct {
  gboolean is_stair; /* the mode is the gauge's whole part; otherwise it is its sign */
  gboolean of_state; /* whether the gauge reads a variable, and not the time alone */
  gboolean of_past;  /* whether it reads past values and no present one */
  gboolean jumps;    /* whether a rate can jump at it, and not only bend */
} RfSwitch;

/* All programs have the same inputs: those of rf_model_input(), the slope of each of them, for each
 * slot whether it reads the time before the start, and the modes. Histories are written in. */
struct RfSwitching {
  int count;
  RfSwitch *switches; /* a gauge reads only the modes of those before it */
  int first_slope, first_early, first_mode, n_inputs;
  RfProgram *rates;
  RfProgram *jacobian; /* [slot][rate][state]; NULL unless the kind of model needs it */
  RfProgram *gauges;   /* each gauge, and then the slope of each */
  /* The terms in the time alone that can make a narrow pulse. The first `n_sigmoids` can also make
   * a narrow rise, of which two make a pulse. */
  RfProgram *pulses;
  int n_sigmoids;
};

/* `factors` are the roots of the model's per-capita program. */
RfSwitching *rf_switching_new(const RfModel *model, RfGraph *graph, const RfNode *factors,
                              const RfNode *histories, const RfNode *delays);
/* For the conditions of jumps: the switches within these gauges, and then one for each gauge. Its
 * rates are 0. */
RfSwitching *rf_switching_of_gauges(const RfModel *model, RfGraph *graph, const RfNode *gauges,
                                    int count, const RfNode *histories, const RfNode *delays);
void rf_switching_free(RfSwitching *self);
