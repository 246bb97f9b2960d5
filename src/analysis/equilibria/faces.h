/* The faces of the state space: which variables are absent. */
#pragma once

#include "solve/trajectory.h"

/* Bit i is set if state variable i is absent. */
typedef guint64 RfFace;

static inline gboolean rf_face_lacks(RfFace face, int state) {
  return rf_has_bit(face, state);
}

/* The species that are at zero and cannot leave it, alone or as a group, like the exposed and the
 * infectious. The first holds for any values; the second also counts on parameters being 0. */
RfFace rf_face_of(const RfModel *model, const double *state);
RfFace rf_face_at(const RfModel *model, const double *values, const double *state);

/* Whether the state is beyond an end of a variable's range that no run can cross, like 1 for a
 * share. Other ends only limit the start. */
gboolean rf_is_out_of_reach(const RfModel *model, const double *values, const double *state);

/* The states in which each variable has one sign. */
typedef struct {
  RfFace zero, negative;
} RfOrthant;

/* Every RfOrthant in which the signs of the terms allow F(u) = loss u, or NULL if there are more
 * than `most`. */
GArray *rf_orthants_list(const RfModel *model, const double *values, const double *losses,
                         guint most);
