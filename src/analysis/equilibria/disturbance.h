/* What a model's jumps can do to a state, a face or a conserved total. For a model without jumps
 * the answer is always that they do nothing. */
#pragma once

#include "analysis/equilibria/faces.h"
#include "model/expression/interval.h"

/* Where a run stays, with its past, and when. */
typedef struct {
  const RfModel *model;
  const double *values;
  const RfInterval *box; /* [state] */
  RfInterval times;
} RfWhereabouts;

/* Whether some rule may fire there. */
gboolean rf_jumps_can_fire(const RfWhereabouts *where);

/* Whether the threshold of a condition passes through the box, or along its edge. */
gboolean rf_jumps_touch(const RfWhereabouts *where);

/* Whether a run can come to rest at a state in the box: no threshold lies in its way, and the jumps
 * that the time brings move the state by no more than this share. */
gboolean rf_jumps_spare(const RfWhereabouts *where, const double *state, double share);

/* The populations of `face` that a jump there may raise while all of them are 0. */
RfFace rf_jumps_feed(const RfWhereabouts *where, RfFace face);

/* As rf_face_at(), without the species that a jump may bring in. */
RfFace rf_face_for_ever(const RfModel *model, const double *values, const double *state);

/* Whether the schedules and the conditions do nothing up to the time `far` that they do not within
 * the whereabouts' times. */
gboolean rf_jumps_have_shown_all(const RfWhereabouts *where, double far);

/* Whether no jump changes the sum of the variables with these weights. `ignored` has a bit for each
 * rule that does not count. */
gboolean rf_jumps_conserve(const RfModel *model, const double *values, const double *weights,
                           guint64 ignored);
