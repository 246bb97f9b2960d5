/* Noise in Itô's sense: each term adds g dW to the change of one state, with a Wiener process W of
 * its own, or one that it shares by name. The model's other programs know nothing of it, so every
 * analysis is that without noise.
 */
#pragma once

#include "model/model.h"

enum { RF_MAX_NOISE_TERMS = 256, RF_MAX_NOISE_OUTPUTS = RF_MAX_STATES + 3 * RF_MAX_NOISE_TERMS };

typedef struct {
  char *name; /* of the state, as written */
  RfPlace place;
  int state;
  RfSyntax *strength; /* g */
  char *process_name; /* or NULL */
  int process;        /* counted from 0, in the order of their first terms */
  gboolean transfers; /* the terms of its process add up to 0: what one state loses, others gain */
} RfNoiseTerm;

/* Why a scheme that knows only the increments of W cannot have strong order 1. */
typedef enum { RF_NOISE_SIMPLE, RF_NOISE_COUPLED, RF_NOISE_DELAYED } RfNoiseObstacle;

struct RfNoise {
  int n_terms, n_processes;
  RfNoiseTerm terms[RF_MAX_NOISE_TERMS];
  /* A state is proportional if it is a factor of its rate and of all its noise, and none of that
   * transfers. Its coordinate is then ln |x|, and else x. */
  gboolean proportional[RF_MAX_STATES];
  gboolean rests_at_zero[RF_MAX_STATES]; /* its rate and all its noise vanish there */
  /* For the coordinates: the drift of each state, the strength b of each term, for each term
   * the derivative of b along its own process, and for each term the drift of b. Of the terms that
   * have the same state and process, the first has the sum. The inputs are those of the rates. */
  RfProgram *program;
  int n_lags;
  RfLag *lags; /* that the program reads */
  RfNoiseObstacle obstacle;
  gboolean timed; /* a strength uses the time */
};

void rf_noise_free(RfNoise *self);

/* Whether a state that starts there can die out but never be negative: it is declared a population,
 * or its equations make it one. */
static inline gboolean rf_noise_is_mortal(const RfModel *model, int state, double start) {
  return rf_model_is_population(model, state) || (model->noise->rests_at_zero[state] && start >= 0);
}

/* Fails with advice if the model has none. */
gboolean rf_has_noise(const RfModel *model, GError **error);
