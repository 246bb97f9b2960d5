/* Private to src/solve: what a system needs once it is more than one smooth equation in fixed
 * coordinates: switches, sliding, extinct populations and deep troughs. Such a system is stepped
 * alone, not in vector lanes. */
#pragma once

#include "model/expression/wide.h"
#include "solve/switches.h"
#include "solve/system.h"

enum { RF_MOST_SLIDES = RF_MAX_STATES, RF_NOT_SLIDING = -1 };

/* A threshold that the run slides along. */
typedef struct {
  int leader;                 /* the switch whose gauge is kept */
  double threshold;           /* at this value */
  double share;               /* of the upper side's rates in the mixture */
  double pull[2];             /* towards the threshold from below and from above */
  double jump[RF_MAX_STATES]; /* the upper side's rates less the lower's */
} RfSlide;

/* A switch's part in sliding. */
typedef struct {
  int slide;       /* or RF_NOT_SLIDING */
  double sides[2]; /* its modes below and above that slide's threshold */
  gboolean loose;  /* its gauge differs between the sides of a slide, so each has its own mode */
} RfRole;

struct RfPiecewise {
  RfEvaluator *typed; /* the rates with nothing frozen */
  RfWide *wide;
  RfRole *roles;
  GArray *slides;
  double *response;               /* [slide][slide]: of the first's gauge to the second's share */
  double pressure[RF_MAX_STATES]; /* the rates that extinct variables would have */
  gboolean has_slid;
  guint64 deep; /* the variables that are logarithms only for a trough */
  guint64
      singular; /* those that are a factor of their rate, and yet it does not vanish with them */
};

static inline RfSlide *rf_piecewise_slide(const RfPiecewise *self, int index) {
  return &g_array_index(self->slides, RfSlide, index);
}

static inline int rf_count_slides(const RfSystem *system) {
  return (int)system->piecewise->slides->len;
}

/* piecewise.c */
/* Does nothing if it is so already. */
void rf_system_make_piecewise(RfSystem *self);
void rf_piecewise_free(RfPiecewise *self);
/* The rates of the coordinates in the system's slots, with the modes as they stand, and without
 * regard to sliding or extinction. */
void rf_piecewise_one_side(RfSystem *system, double time, double *rates);

/* mixture.c */
/* The rates that the run follows. It also sets the pressures, and the slides' shares and pulls. */
void rf_piecewise_rates(RfSystem *system, double time, double *rates);
/* The upper side of the slides that have a bit in `upper`, and the lower side of the others. */
void rf_mixture_take_sides(RfSystem *system, guint64 upper);
/* The rates on those sides, and the slope that they give to each slide's gauge. */
void rf_mixture_try_sides(RfSystem *system, double time, guint64 upper, double *rates,
                          double *drifts);
/* Replaces `vector` by the shares that cancel it. FALSE if there are none. */
gboolean rf_mixture_cancel(const RfSystem *system, double *vector);

/* sliding.c. These work at the start of the step. */
/* Changes the mode of the switch that has crossed, or begins to slide along its threshold. */
void rf_sliding_cross(RfSystem *system, RfCrossing crossing);
/* Leaves a threshold for its lower side, 0, or its upper. */
void rf_sliding_leave(RfSystem *system, int slide, int side);
/* Brings modes and slides into line with the present, and the state back onto its thresholds. FALSE
 * if the motion along several of them is not determined. */
gboolean rf_sliding_review(RfSystem *system);

/* In the step just tried: whether a switch that makes a rate jump reads a past that slid along its
 * threshold. `memory` is the longest delay. */
gboolean rf_sliding_comes_back(RfSystem *system, double memory);

/* extinction.c */
/* Of a population's peak: below this it goes on as a logarithm. */
#define RF_TROUGH 1e-30

/* A lower bound of a variable's polynomial over the step. */
static inline double rf_extinction_lowest(const RfSystem *system, int state) {
  const double *c = &system->step->coefficients[state * RF_DELAY_COEFFICIENTS];
  return c[0] - (fabs(c[1]) + fabs(c[2]) + fabs(c[3]) + fabs(c[4]) + fabs(c[5]));
}

/* Whether the step takes a population too low for a system that is not piecewise. */
gboolean rf_extinction_enters_trough(const RfSystem *system);
/* The first time in the step, up to `end`, at which its equation takes a population below 0; or
 * infinity. */
double rf_extinction_time(RfSystem *system, int state, double end);
/* Goes on with a variable as its logarithm, or as itself. */
void rf_extinction_set_coordinate(RfSystem *system, int state, gboolean logarithmic);
void rf_extinction_hold(RfSystem *system, int state);
/* At the start of a step: holds or releases the populations at 0. TRUE if it changed anything. */
gboolean rf_extinction_review(RfSystem *system);
/* After a step: changes the coordinates of those that enter or leave a trough, and with `thrifty`
 * gives up on the deepest sooner. The same. */
gboolean rf_extinction_follow_troughs(RfSystem *system, gboolean thrifty);
/* When steps have shrunk to nothing: mends the cause if it is a variable at 0. The same. */
gboolean rf_extinction_rescue(RfSystem *system);

/* events.c */
typedef enum {
  RF_EVENT_NONE,
  RF_EVENT_CROSSING,
  RF_EVENT_SLIDE_ENDS,
  RF_EVENT_EXTINCTION,
  RF_EVENT_RETURN,
} RfEventKind;

typedef struct {
  RfEventKind kind;
  RfCrossing at; /* the index is of a switch, a slide or a variable */
} RfEvent;

void rf_events_shorten_step(RfSystem *system, double end);
/* Cuts the step that was just tried short at its first event. The time is where it then ends. */
RfEvent rf_events_cut_step(RfSystem *system, double end);
/* At the start of the next step: acts on the event, and on whatever follows from it. It leaves the
 * rates in `now_rate`, and returns why the run cannot go on, or RF_STOP_FINISHED. */
RfStop rf_events_resume(RfSystem *system, RfEvent event);
