/* Where a model with diffusion is solved: an interval or a rectangle of equal cells, and the
 * species that start in a patch of it. */
#pragma once

#include <glib.h>

enum {
  RF_FEWEST_CELLS = 4,        /* along a side */
  RF_MOST_CELLS = 65536,      /* along a side */
  RF_MOST_DENSITIES = 1 << 22 /* cells times variables */
};

/* A number of 0 is automatic. */
typedef struct {
  int dimensions;   /* 1 for an interval, 2 for a rectangle */
  double size[2];   /* on an interval, the second is 0 */
  int cells[2];     /* likewise */
  guint64 invaders; /* a bit for each state that is absent outside a patch at the start */
} RfDomain;

/* Each takes one or two numbers, of which 0 is automatic. New sizes set the dimensions and make the
 * cells automatic. One number of cells serves both sides of a rectangle. */
gboolean rf_domain_set_size(RfDomain *self, const double *sizes, int count, GError **error);
gboolean rf_domain_set_cells(RfDomain *self, const double *cells, int count, GError **error);

/* Refuses a grid that is too large for so many variables. */
gboolean rf_domain_check(const RfDomain *self, int n_states, GError **error);

gboolean rf_domains_equal(const RfDomain *a, const RfDomain *b);

static inline gboolean rf_domain_is_invaded_by(const RfDomain *self, int state) {
  return (self->invaders >> state & 1) != 0;
}

/* The rest is for a domain with nothing automatic. */

static inline int rf_domain_rows(const RfDomain *self) {
  return self->dimensions == 2 ? self->cells[1] : 1;
}

static inline gsize rf_domain_count(const RfDomain *self) {
  return (gsize)self->cells[0] * rf_domain_rows(self);
}

/* Of a cell's middle along a side. */
static inline double rf_domain_position(const RfDomain *self, int side, int cell) {
  return self->size[side] * (2 * cell + 1) / (2 * self->cells[side]);
}
