/* Private to src/solve/variation: the disturbances over the longest delay, as one polynomial for
 * each step. With delays that whole stretch is the vector that grows or shrinks. */
#pragma once

#include "solve/variation/tangents.h"

enum { RF_PIECE_POWERS = 5 };

typedef struct {
  double start, length;
  /* [power][state][vector], and then for each vector how much later it makes a jump at `start`. */
  double numbers[];
} RfPiece;

typedef struct {
  int n, count;
  double span; /* the longest delay */
  GArray *pieces;
  gsize piece_size;
  guint hints[1 + RF_MAX_DELAYS];
  int n_samples;
  double *samples;
  RfPiece *open; /* the step being tried */
} RfPast;

/* An arbitrary past that ends in the tangents' vectors at this time. `self` is 0 at first. */
void rf_past_restart(RfPast *self, const RfTangents *tangents, double span, double time);
void rf_past_clear(RfPast *self);

static inline double *rf_piece_shifts(const RfPast *self, RfPiece *piece) {
  return &piece->numbers[RF_PIECE_POWERS * self->n * self->count];
}

/* Keeps the open piece. */
void rf_past_close(RfPast *self);

/* The piece that holds the time, which may be the open one. Each reader has a hint of its own. */
RfPiece *rf_past_find(RfPast *self, int reader, double time);

/* Writes [state][vector]. */
void rf_past_read(RfPast *self, int reader, double time, double *vectors);

/* Orthonormalises the past together with the present vectors, as rf_orthonormalise() does. */
double rf_past_orthonormalise(RfPast *self, double *vectors, double time, double least,
                              double *lengths, int *weakest);
