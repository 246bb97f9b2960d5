/* Lengths and angles are taken from evenly spaced samples of the past. Any such norm gives the same
 * exponents.
 *
 * J. D. Farmer, Physica D 4 (1982) 366–393. */
#include "solve/variation/past.h"

#include "base/vector.h"

enum { FEWEST_SAMPLES = 12, SAMPLES_PER_VECTOR = 3 };

static RfPiece *piece_at(const RfPast *self, guint index) {
  return (gpointer)(self->pieces->data + index * self->piece_size);
}

void rf_past_clear(RfPast *self) {
  g_clear_pointer(&self->pieces, g_array_unref);
  g_clear_pointer(&self->samples, g_free);
  g_clear_pointer(&self->open, g_free);
}

void rf_past_close(RfPast *self) {
  g_array_append_vals(self->pieces, self->open, 1);
  self->open->start += self->open->length;
  memset(rf_piece_shifts(self, self->open), 0, self->count * sizeof(double));
}

void rf_past_restart(RfPast *self, const RfTangents *tangents, double span, double time) {
  int size = tangents->n * tangents->count;
  guint32 seed = 2;
  rf_past_clear(self);
  *self = (RfPast){tangents->n, tangents->count, span};
  self->piece_size = sizeof(RfPiece) + (RF_PIECE_POWERS * size + self->count) * sizeof(double);
  self->pieces = g_array_new(FALSE, FALSE, self->piece_size);
  self->open = g_malloc0(self->piece_size);
  self->n_samples = MAX(FEWEST_SAMPLES, SAMPLES_PER_VECTOR * self->count);
  self->samples = g_new0(double, self->n_samples *size + self->count * self->count + 1);
  self->open->start = time - span;
  self->open->length = span / (self->count + 1);
  for (int piece = 0; piece <= self->count; piece++) {
    double *value = self->open->numbers, *rise = value + size;
    for (int k = 0; k < size; k++) {
      value[k] += rise[k];
      rise[k] =
          (piece < self->count ? rf_tangents_arbitrary(&seed) : tangents->vectors[k]) - value[k];
    }
    rf_past_close(self);
  }
  self->open->start = time;
}

RfPiece *rf_past_find(RfPast *self, int reader, double time) {
  if (time > self->open->start)
    return self->open;
  guint index = MIN(self->hints[reader], self->pieces->len - 1);
  while (index > 0 && piece_at(self, index)->start > time)
    index--;
  while (index + 1 < self->pieces->len && piece_at(self, index + 1)->start <= time)
    index++;
  self->hints[reader] = index;
  return piece_at(self, index);
}

void rf_past_read(RfPast *self, int reader, double time, double *vectors) {
  const RfPiece *piece = rf_past_find(self, reader, time);
  int size = self->n * self->count;
  double x = (time - piece->start) / piece->length;
  for (int k = 0; k < size; k++) {
    const double *c = &piece->numbers[k];
    vectors[k] = c[0] + x * (c[size] + x * (c[2 * size] + x * (c[3 * size] + x * c[4 * size])));
  }
}

/* Multiplies rows by an upper triangular matrix. */
static void transform(int count, int rows, const double *matrix, double *vectors) {
  for (double *row = vectors; row < vectors + rows * count; row += count) {
    for (int j = count - 1; j >= 0; j--) {
      double sum = 0;
      for (int k = 0; k <= j; k++)
        sum += row[k] * matrix[k * count + j];
      row[j] = sum;
    }
  }
}

double rf_past_orthonormalise(RfPast *self, double *vectors, double time, double least,
                              double *lengths, int *weakest) {
  int count = self->count, size = self->n * count, measured = self->n_samples * self->n;
  rf_past_find(self, 0, time - self->span);
  guint stale = MAX(self->hints[0], 1) - 1;
  g_array_remove_range(self->pieces, 0, stale);
  for (gsize reader = 0; reader < G_N_ELEMENTS(self->hints); reader++)
    self->hints[reader] -= MIN(stale, self->hints[reader]);
  for (int k = self->n_samples - 1; k > 0; k--)
    rf_past_read(self, 0, time - self->span * k / (self->n_samples - 1), &self->samples[k * size]);
  rf_vector_copy(size, self->samples, vectors);
  /* The identity rides along, and becomes the change of basis. */
  double *change = &self->samples[measured * count];
  for (int k = 0; k < count * count; k++)
    change[k] = k / count == k % count;
  double kept =
      rf_orthonormalise(count, measured, measured + count, self->samples, least, lengths, weakest);
  if (kept < least)
    return kept;
  transform(count, self->n, change, vectors);
  transform(count, 1, change, rf_piece_shifts(self, self->open));
  for (guint i = 0; i < self->pieces->len; i++)
    transform(count, RF_PIECE_POWERS * self->n + 1, change, piece_at(self, i)->numbers);
  return kept;
}
