#include "model/domain.h"

#include "base/error.h"

#include <glib/gi18n.h>
#include <math.h>

/* The squares of a cell's width and of its inverse stay far within the floating-point numbers. */
#define SMALLEST_SIZE 1e-30
#define LARGEST_SIZE 1e30

gboolean rf_domain_set_size(RfDomain *self, const double *sizes, int count, GError **error) {
  if (count < 1 || count > 2)
    return rf_refuse(error, _("Give one size for an interval, or two for a rectangle."));
  RfDomain next = {count, .invaders = self->invaders};
  for (int side = 0; side < count; side++) {
    if (sizes[side] != 0 && !(sizes[side] >= SMALLEST_SIZE && sizes[side] <= LARGEST_SIZE))
      return rf_refuse(error, _("The size of the domain must be positive, from 1e-30 to 1e30."));
    next.size[side] = sizes[side];
  }
  *self = next;
  return TRUE;
}

gboolean rf_domain_set_cells(RfDomain *self, const double *cells, int count, GError **error) {
  if (count < 1 || count > 2 || (count == 2 && self->dimensions == 1))
    return rf_refuse(error, _("Give one number of cells for an interval, and one or two for a "
                              "rectangle."));
  for (int side = 0; side < count; side++)
    if (cells[side] != 0 && !(cells[side] >= RF_FEWEST_CELLS && cells[side] <= RF_MOST_CELLS &&
                              cells[side] == floor(cells[side])))
      return rf_refuse(error, _("A side must have a whole number of cells, from %d to %d."),
                       RF_FEWEST_CELLS, RF_MOST_CELLS);
  if (self->dimensions == 0 && cells[0] + cells[count - 1] > 0)
    self->dimensions = count;
  self->cells[0] = (int)cells[0];
  self->cells[1] = self->dimensions == 2 ? (int)cells[count - 1] : 0;
  return TRUE;
}

gboolean rf_domain_check(const RfDomain *self, int n_states, GError **error) {
  double count = (double)MAX(self->cells[0], RF_FEWEST_CELLS) *
                 (self->dimensions == 2 ? MAX(self->cells[1], RF_FEWEST_CELLS) : 1);
  return count * n_states <= RF_MOST_DENSITIES ||
         rf_refuse(error, _("The grid has %.0f cells, but this model can have at most %d."), count,
                   RF_MOST_DENSITIES / n_states);
}

gboolean rf_domains_equal(const RfDomain *a, const RfDomain *b) {
  gboolean equal = a->dimensions == b->dimensions && a->invaders == b->invaders;
  for (int side = 0; side < 2; side++)
    equal &= a->size[side] == b->size[side] && a->cells[side] == b->cells[side];
  return equal;
}
