/* A model with diffusion, being solved on a domain. docs/space.md has the method.
 *
 * A field is a value for each state and cell, as [state][row][column]; an interval is one row. No
 * result depends on the number of threads. FFTW rounds as the processor's vector instructions have
 * it. */
#pragma once

#include "solve/many.h"

enum { RF_MOST_MEDIUM_WORKERS = 8 };

typedef struct {
  double duration;  /* that the run is meant to have; it may go on for longer */
  double tolerance; /* for each step, relative to how much a variable differs from place to place */
  RfInstructionSet instructions;
  int threads;

  /* For measuring the order: no error control, and no choice of how reactions are treated. */
  double fixed_step;
  gboolean implicit;
} RfMediumOptions;

typedef struct {
  double time;
  gint64 n_steps;
  double step;     /* the last that was tried */
  guint64 emptied; /* a bit for each population that its equation drove below 0, where it is held */
  guint64 slowed;  /* and for each whose front has long been pulled by densities lost in rounding */
  double chatter;  /* the largest relative error that a flipping rate forced on a step, or 0 */
  RfStop stop;     /* RF_STOP_FINISHED while it can go on */
  int stop_state;
  gboolean past_too_large; /* the cause of an RF_STOP_BUDGET, if so */
} RfMediumStatus;

typedef struct RfMedium RfMedium;

/* The domain has nothing automatic. `start` is the well-mixed start, of which `field` is a
 * variation: the model's history varies from place to place in the same way. */
RfMedium *rf_medium_new(const RfModel *model, const double *values, const RfDomain *domain,
                        const double *start, const double *field, const RfMediumOptions *options);
void rf_medium_free(RfMedium *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfMedium, rf_medium_free)

/* Tries one step towards a time. Returns FALSE if that is reached, or if the run has stopped. */
gboolean rf_medium_step(RfMedium *self, double until);

const RfMediumStatus *rf_medium_status(const RfMedium *self);

/* Ends the run with RF_STOP_BUDGET. */
void rf_medium_give_up(RfMedium *self);

/* Of a step, in densities, of which a core does some ten million in a second. */
double rf_medium_work(const RfMedium *self);

/* One state's part of the present field, and a change of it. */
void rf_medium_read(const RfMedium *self, int state, double *cells);
void rf_medium_write(RfMedium *self, int state, const double *cells);

/* Goes on with other values. Returns FALSE, and changes nothing, if they make a delay longer than
 * the past that is kept. */
gboolean rf_medium_set_values(RfMedium *self, const double *values);
