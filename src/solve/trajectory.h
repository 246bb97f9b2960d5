/* A solution as one polynomial for each step, so that it can be read at any time. */
#pragma once

#include "model/model.h"

typedef enum {
  RF_STOP_FINISHED,
  RF_STOP_ASKED, /* by the observer, or cancelled */
  RF_STOP_BUDGET,
  RF_STOP_BLOW_UP,
  RF_STOP_REACHES_ZERO,
  RF_STOP_UNDEFINED,
  RF_STOP_STEP_COLLAPSE,
  RF_STOP_NO_JUMP,
  RF_STOP_ROOT_LOST,
  RF_STOP_UNDERFLOW,
  RF_STOP_TWO_THRESHOLDS,
  RF_STOP_DELAYED_THRESHOLD,
  RF_STOP_CHATTER,
  RF_STOP_JUMPS_PILE_UP,
  RF_STOP_JUMPS_IN_A_CIRCLE,
  RF_STOP_UNDEFINED_JUMP,
  RF_STOP_SLIDES_WITH_MEMORY,
  RF_STOP_ZERO_WITH_MEMORY,
  RF_STOP_ITERATE_OVERFLOWS, /* these three concern the generation after the last */
  RF_STOP_NO_ITERATE,
  RF_STOP_NEGATIVE_ITERATE,
  RF_STOP_IN_TROUGH, /* a map was followed no further while a variable was rising out of one */
  RF_STOP_WIDENING,  /* likewise, and nothing is left to check the outbreak that follows */
} RfStop;

/* A sentence with the time and the cause. `name` is the variable that the stop concerns. */
char *rf_stop_describe(RfStop stop, double when, const char *name);

/* Not (set >> index) & 1: where that is compared with another truth value, GCC 12 at -O1 can emit a
 * bit test that ignores the other one. */
static inline gboolean rf_has_bit(guint64 set, int index) {
  return (gint64)(set << (63 - index)) < 0;
}

typedef struct {
  double start, length;
  guint64 logarithmic;   /* a bit for each variable whose polynomial gives ln x rather than x */
  double coefficients[]; /* [state][power] */
} RfSegment;

/* Relative: closer times are one. */
#define RF_SAME_TIME 1e-14

/* One segment ends at its time, and the next starts there. Several jumps may share a time. */
typedef struct {
  double time;
  int rule;        /* of model/jumps.h, or −1 */
  int comparison;  /* whose crossing set the time, or −1 */
  double states[]; /* the values before it, and then those after it */
} RfJump;

/* Reference counted, and immutable once the solver returns it. */
typedef struct {
  RfModel *model;
  int n_coefficients;
  gboolean logarithmic[RF_MAX_STATES]; /* whether it is integrated as ln x, in the main */
  double start[RF_MAX_STATES];
  gboolean jumps; /* with memory: at t = 0, from `start` to `after_jump` */
  double after_jump[RF_MAX_STATES];
  GArray *jump_list; /* the other jumps, in order, as far back as the segments; NULL for none */
  gint64 n_jumps;    /* those, and the ones that were dropped */
  GArray *segments;
  gsize segment_size;
  double end; /* the solution is known up to here */

  /* These follow the run, so that an observer may read them too. */
  guint64 extinct;   /* a bit for each variable that has reached 0, and is held there at `end` */
  guint64 overdrawn; /* and for each whose rate was negative at 0 at some time */
  double extinct_at[RF_MAX_STATES];   /* when it last reached 0; NaN if it never did */
  double overdrawn_at[RF_MAX_STATES]; /* when it was first kept from turning negative */
  double given_up_at[RF_MAX_STATES];  /* when it was taken for 0 in a trough too deep to follow */
  int n_sliding;                      /* the thresholds that the run slides along at `end` */
  gint64 n_crossings;                 /* of switches */
  /* The last jump whose condition has held ever since, and the time by which that is longer than
   * the wait before it; NaN if there is none. */
  double lingers_from, overdue_at;
  double amplifies_at; /* with memory: when a smooth run began to amplify jumps, or 0 */
  double ripples_at;   /* and when oscillations began to grow from below the tolerance */

  RfStop stop;
  int stop_state; /* the variable that the stop concerns */
  gint64 n_steps, n_rejected, n_implicit;
} RfTrajectory;

RfTrajectory *rf_trajectory_new(const RfModel *model, const double *start, int n_coefficients);
RfTrajectory *rf_trajectory_ref(const RfTrajectory *self);
void rf_trajectory_unref(RfTrajectory *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(RfTrajectory, rf_trajectory_unref)

/* Room for one segment, which the caller frees with g_free(). */
RfSegment *rf_trajectory_new_segment(const RfTrajectory *self);
void rf_trajectory_append(RfTrajectory *self, const RfSegment *segment);
/* Allows the segments that end before `time` to be dropped, but for the last `kept`. */
void rf_trajectory_forget(RfTrajectory *self, double time, guint kept);

static inline const RfSegment *rf_trajectory_segment(const RfTrajectory *self, guint index) {
  return (gconstpointer)(self->segments->data + index * self->segment_size);
}

void rf_trajectory_add_jump(RfTrajectory *self, double time, int rule, int comparison,
                            const double *before, const double *after);

static inline guint rf_trajectory_count_jumps(const RfTrajectory *self) {
  return self->jump_list ? self->jump_list->len : 0;
}

static inline gsize rf_trajectory_jump_size(const RfTrajectory *self) {
  return sizeof(RfJump) + 2 * sizeof(double) * self->model->n_states;
}

static inline const RfJump *rf_trajectory_jump(const RfTrajectory *self, guint index) {
  return (gconstpointer)(self->jump_list->data + index * rf_trajectory_jump_size(self));
}

/* The first jump at or after the time; their count if there is none. */
guint rf_trajectory_next_jump(const RfTrajectory *self, double time);

/* Whether a segment starts with a jump. */
gboolean rf_trajectory_jumps_into(const RfTrajectory *self, guint segment);

/* No step straddles the return of a jump, but rounding can put its ends beyond one. This moves a
 * past time that the step reads through a delay to the side of the step's middle. */
static inline double rf_trajectory_side(const RfTrajectory *self, const RfSegment *step,
                                        double delay, double time) {
  if (self->n_jumps == 0)
    return time;
  double end = step->start + step->length, margin = MIN(4 * RF_SAME_TIME * end, step->length / 2);
  return MIN(MAX(time, step->start - delay + margin), end - delay - margin);
}

/* The segment that holds `time`, or the nearest. It is found at once if it is close to `hint`. */
guint rf_trajectory_locate(const RfTrajectory *self, double time, guint hint);

/* A variable's value, a given fraction into a segment. */
double rf_trajectory_value(const RfTrajectory *self, const RfSegment *segment, int state,
                           double fraction);

/* Its logarithm, also where the value is too small for a number; −∞ where it is not positive. */
double rf_trajectory_logarithm(const RfTrajectory *self, const RfSegment *segment, int state,
                               double fraction);

/* The state at a time up to `end`. At the time of a listed jump it is the one after it; at 0 it
 * is otherwise the start as given, before the memory's jump. */
void rf_trajectory_state(const RfTrajectory *self, double time, double *state);

/* The same, quickly if the time is near that of the last call with this `hint`. */
void rf_trajectory_state_near(const RfTrajectory *self, double time, guint *hint, double *state);

/* Sentences on the populations that died out, and on those that the equations as typed would have
 * made negative. NULL if there are none. */
char *rf_trajectory_describe_extinctions(const RfTrajectory *self);

/* TRUE if the run reached its end. Otherwise an RF_ERROR_COMPUTE gives the time and the cause. */
gboolean rf_trajectory_check(const RfTrajectory *self, GError **error);
