/* Private to src/solve/space: the state of a medium, which its files share. */
#pragma once

#include "solve/space/medium.h"

enum { RF_STAGES = 4, RF_MOST_TERMS = 5 };

/* Smaller numbers become 0, before they reach those with which processors are slow. */
#define RF_VANISHED 1e-250

/* The method in the form of Hairer and Wanner: (1 − γhA) K = γ (h F(u + Σ a K) + Σ c K). */
typedef struct {
  double gamma;
  double a[RF_STAGES + 1][RF_STAGES]; /* the last row gives the new field */
  double c[RF_STAGES][RF_STAGES];
  double error[RF_STAGES];
  double nodes[RF_STAGES];
} RfTableau;

/* A delayed variable at one time, as a weighted sum of planes. */
typedef struct {
  int count;
  const double *planes[RF_MOST_TERMS];
  double weights[RF_MOST_TERMS];
  double offset;
} RfBlend;

/* What a step finds for one state, in one row or in all. */
typedef struct {
  double source;                /* the largest size of a stage's right side */
  double decay, growth, swing;  /* the fastest rates in the reaction's Jacobian */
  double pull;                  /* that of its own growth where it is rare */
  double low, high;             /* of the new values */
  double change;                /* the largest */
  double error_low, error_high; /* of the estimated errors */
  double local_error;           /* the largest, relative to the value there */
  double total, deficit;        /* the sums of the positive values, and of the others */
  gboolean undefined, drained;  /* a rate is not finite; or negative where the population is 0 */
} RfTally;

#define RF_EMPTY_TALLY                                                                             \
  ((RfTally){.low = INFINITY, .high = -INFINITY, .error_low = INFINITY, .error_high = -INFINITY})

/* See follower.h. */
typedef struct {
  int state;    /* or −1 */
  double decay; /* the constant in the method's matrix */
  double slow;  /* the fastest rate of the others */
  double lead;  /* how many times faster it relaxes than the others change */
  int rounds;   /* of correction that make up for the constant */
} RfFollower;

#define RF_NO_FOLLOWER ((RfFollower){-1, 0, 0, 1, 0})

/* For one thread. The first four hold RF_LANES numbers in place of each one. */
typedef struct {
  double *rates, *jacobian; /* the registers of two programs */
  double *matrix, *vector;
  double *lines, *spare; /* a bundle of lines for each state, and one more */
} RfScratch;

/* The work on rows, which is compiled once for each set of vector instructions. */
typedef struct {
  /* The right side of the present stage, into its increment. */
  void (*react)(const RfMedium *self, int row, const RfScratch *scratch);
  /* From the increments to the follower's right side for the next round. */
  void (*correct)(const RfMedium *self, int row);
  /* From the finished increment to the field of the next stage, or to the new field. */
  void (*combine)(const RfMedium *self, int row);
} RfRowWork;
extern const RfRowWork rf_rows_portable, rf_rows_avx2, rf_rows_avx512;

/* Likewise, the diffusion of the present stage, in its increment. A rectangle's rows are
 * transformed, its columns solved and its rows transformed back, RF_LANES of them from the first
 * on. */
typedef struct {
  void (*transform_rows)(const RfMedium *self, int first, gboolean back, const RfScratch *scratch);
  void (*solve_columns)(const RfMedium *self, int first, const RfScratch *scratch);
  void (*solve_line)(const RfMedium *self); /* all of it, on an interval */
} RfModeWork;
extern const RfModeWork rf_modes_portable, rf_modes_avx2, rf_modes_avx512;

struct RfMedium {
  RfModel *model;
  RfMediumOptions options;
  RfMediumStatus status;
  double values[RF_MAX_PARAMETERS], start[RF_MAX_STATES];
  int n, columns, rows;
  gsize stride, plane; /* from row to row and from state to state; both sides are padded */
  double widths[2];    /* of a cell */
  double *diffusion;   /* n × n */
  gboolean crossed;    /* some of it lies off the diagonal */
  gboolean transformed[RF_MAX_STATES]; /* it has an entry in its row or its column */
  gboolean pushed[RF_MAX_STATES];      /* by another state's diffusion */
  gboolean non_negative[RF_MAX_STATES];
  double delays[1 + RF_MAX_DELAYS]; /* by slot */

  RfTableau tableau;
  const RfRowWork *work;
  const RfModeWork *modes;
  struct RfCrew *crew;
  int workers;
  RfScratch scratch[RF_MOST_MEDIUM_WORKERS];
  struct RfCosines *cosines[2]; /* by side; an interval has one */
  struct RfFieldPast *past;     /* NULL without delays */
  struct RfPace *pace;

  double *now;
  double peak[RF_MAX_STATES];    /* the largest size in it */
  double made_up[RF_MAX_STATES]; /* the shares of a pushed population that fell below 0, summed */

  double pulled[RF_MAX_STATES]; /* the e-foldings of a rare population while its tail was lost */

  /* The step being tried. */
  double step, stage_time;
  int stage;
  gboolean implicit;  /* in the reactions too */
  double overdamping; /* the diffusion in the method's matrix, over the true one */
  RfFollower follower;
  double *decays;       /* of each density, by its own reaction at the start of the step */
  double *follower_row; /* of that Jacobian, as a plane for each state */
  int round; /* of the follower's correction within the stage; 0 while all states are solved for */
  gboolean eliminated[RF_MAX_STATES]; /* tail.c has solved for it, in this round */
  double *trial;                      /* the field of a later stage, and at last the new one */
  double *increments[RF_STAGES];
  double *local;   /* the stage's increment as it would be without diffusion; for a follower, its
                      right side */
  guint8 *held;    /* whether the equation would take from an empty cell */
  RfBlend *blends; /* for each of the lags; then the same for the first stage */
  double noise[RF_MAX_STATES]; /* what the transforms' rounding can add to an increment */
  RfTally *tallies;            /* [row][state] */
};

static inline gsize rf_padded(int count) {
  return (gsize)(count + RF_LANES - 1) / RF_LANES * RF_LANES;
}

/* Zeros, for g_aligned_free(). */
static inline double *rf_aligned_numbers(gsize count) {
  return g_aligned_alloc0(count, sizeof(double), RF_LANES * sizeof(double));
}

static inline gsize rf_medium_at(const RfMedium *self, int state, int row) {
  return state * self->plane + row * self->stride;
}

static inline gboolean rf_is_solved_for(const RfMedium *self, int state) {
  return (self->round == 0 ? self->transformed[state] : state == self->follower.state) &&
         !self->eliminated[state];
}

/* The method's matrix for a state is the second of these, minus the first times D and the Laplacian
 * on cells whose width along the last side is 1. */
static inline double rf_implicit_reach(const RfMedium *self) {
  double width = self->widths[self->rows > 1];
  return self->overdamping * self->tableau.gamma * self->step / (width * width);
}

static inline double rf_implicit_decay(const RfMedium *self, int state) {
  const RfFollower *follower = &self->follower;
  return 1 + (state == follower->state ? self->tableau.gamma * self->step * follower->decay : 0);
}

#define RF_WORK_OF_A_STEP 200.0 /* besides its densities */

static inline double rf_step_work(const RfMedium *self) {
  return (double)self->plane * self->n + RF_WORK_OF_A_STEP;
}

/* Times that are closer than this are the same. */
static inline double rf_medium_instant(const RfMedium *self) {
  return 1e-12 * MAX(self->options.duration, self->status.time);
}

static inline const double *rf_stage_field(const RfMedium *self) {
  return self->stage == 0 ? self->now : self->trial;
}
