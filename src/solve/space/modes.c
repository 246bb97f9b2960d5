/* Solves for the diffusion of a stage, mode by mode. It is compiled for each set of vector
 * instructions, with the same result.
 *
 * FFTW vectorises only its complex transform. So a rectangle is taken in bundles of LANES lines, of
 * which two make one complex line. Its cosine transform is the Fourier transform of the even cells
 * followed by the odd ones backwards, with each mode turned by a phase (Makhoul, IEEE Transactions
 * on Acoustics, Speech, and Signal Processing 28, 1980). */
#include "solve/space/cosines.h"
#include "solve/space/elimination.h"
#include "solve/space/parts.h"

static inline int place_of(int cell, int count) {
  return cell % 2 ? count - 1 - cell / 2 : cell / 2;
}

/* Two complex numbers. Compilers do not vectorise a loop that swaps their parts. */
typedef double Pairs __attribute__((vector_size(4 * sizeof(double)), may_alias));
enum { PARTS = LANES / 4 };
#define TIMES_I(z) ((Pairs){(z)[1], (z)[0], (z)[3], (z)[2]} * (Pairs){-1, 1, -1, 1})

/* From the cells, each at its place, to the modes. */
static void analyse(const RfCosines *side, Lanes *bundle, Lanes *spare) {
  rf_cosines_fourier(side, FALSE, *bundle, *spare);
  for (int k = 0, count = side->count; k < count; k++) {
    const Pairs *own = (gpointer)spare[k], *other = (gpointer)spare[k ? count - k : 0];
    Pairs *mode = (gpointer)bundle[k];
    double cosine = side->cosines[k], sine = side->sines[k];
    for (int part = 0; part < PARTS; part++) {
      Pairs imaginary = sine * (other[part] - own[part]);
      mode[part] = cosine * (own[part] + other[part]) + TIMES_I(imaginary);
    }
  }
}

/* And back, times twice their number. */
static void synthesise(const RfCosines *side, Lanes *bundle, Lanes *spare) {
  copy_lanes(spare[0], bundle[0]);
  for (int k = 1, count = side->count; k < count; k++) {
    const Pairs *own = (gpointer)bundle[k], *other = (gpointer)bundle[count - k];
    Pairs *mode = (gpointer)spare[k];
    double cosine = side->cosines[k], sine = side->sines[k];
    for (int part = 0; part < PARTS; part++) {
      Pairs imaginary = sine * own[part] - cosine * other[part];
      mode[part] = cosine * own[part] + sine * other[part] + TIMES_I(imaginary);
    }
  }
  rf_cosines_fourier(side, TRUE, *spare, *bundle);
}

static void transform_rows(const RfMedium *self, int first, gboolean back,
                           const RfScratch *scratch) {
  Lanes *bundle = LANES_AT(scratch->lines), *spare = LANES_AT(scratch->spare);
  int count = self->columns, lines = MIN(LANES, self->rows - first);
  gsize stride = self->stride;
  for (int i = 0; i < self->n; i++) {
    if (!rf_is_solved_for(self, i))
      continue;
    double *corner = self->increments[self->stage] + rf_medium_at(self, i, first);
    for (int k = 0; k < count; k++) {
      double *to = bundle[back ? k : place_of(k, count)];
#pragma GCC unroll 8
      for (int l = 0; l < LANES; l++)
        to[l] = corner[l * stride + k];
    }
    (back ? synthesise : analyse)(self->cosines[0], bundle, spare);
    for (int k = 0; k < count; k++) {
      const double *from = bundle[back ? place_of(k, count) : k];
#pragma GCC unroll 8
      for (int l = 0; l < LANES; l++)
        corner[l * stride + k] = from[l];
    }
    /* A row beyond the last has got the rounding of its partner. */
    memset(corner + lines * stride, 0, (LANES - lines) * stride * sizeof(double));
  }
}

/* Applies (1 + γh λ D)⁻¹ to `count` times LANES modes of each state, which lie `pitch` apart. λ is
 * the sum of `across`, by lane, and of `along`, for cells whose width along the last side is 1. */
static void damp(const RfMedium *self, Lanes *modes, gsize pitch, const Lanes across,
                 const double *along, int count, const RfScratch *scratch) {
  int n = self->n;
  Lanes *matrix = LANES_AT(scratch->matrix), *vector = LANES_AT(scratch->vector);
  double scale = rf_implicit_reach(self);
  /* What a transform and its inverse multiply by. */
  double gain = 2.0 * self->columns * (self->rows > 1 ? 2.0 * self->rows : 1);
  for (int i = 0; i < n && !self->crossed; i++) {
    double factor = scale * self->diffusion[i * n + i], own = rf_implicit_decay(self, i);
    for (int k = 0; k < count && rf_is_solved_for(self, i); k++) {
      double *mode = modes[i * pitch + k], eigenvalue = along[k];
      FOR_LANES(l)
        mode[l] /= gain * (own + factor * (across[l] + eigenvalue));
    }
  }
  for (int k = 0; k < count && self->crossed; k++) {
    for (int entry = 0; entry < n * n; entry++) {
      double identity = entry % (n + 1) == 0, factor = scale * self->diffusion[entry];
      FOR_LANES(l)
        matrix[entry][l] = identity + factor * (across[l] + along[k]);
    }
    for (int i = 0; i < n; i++) /* nothing undefined may reach the others */
      copy_lanes(vector[i], rf_is_solved_for(self, i) ? modes[i * pitch + k] : (Lanes){0});
    solve_lanes(n, matrix, vector);
    for (int i = 0; i < n; i++)
      if (rf_is_solved_for(self, i))
        FOR_LANES(l)
          modes[i * pitch + k][l] = vector[i][l] / gain;
  }
}

static void solve_columns(const RfMedium *self, int first, const RfScratch *scratch) {
  Lanes *bundles = LANES_AT(scratch->lines), *spare = LANES_AT(scratch->spare), across;
  double *corner = self->increments[self->stage] + first;
  double aspect = self->widths[1] / self->widths[0];
  int count = self->rows;
  FOR_LANES(l)
    across[l] = aspect * aspect * self->cosines[0]->eigenvalues[first + l];
  for (int i = 0; i < self->n; i++) {
    if (!rf_is_solved_for(self, i))
      continue;
    Lanes *bundle = bundles + (gsize)i * count;
    for (int row = 0; row < count; row++)
      copy_lanes(bundle[place_of(row, count)], corner + rf_medium_at(self, i, row));
    analyse(self->cosines[1], bundle, spare);
  }
  damp(self, bundles, count, across, self->cosines[1]->eigenvalues, count, scratch);
  for (int i = 0; i < self->n; i++) {
    if (!rf_is_solved_for(self, i))
      continue;
    Lanes *bundle = bundles + (gsize)i * count;
    synthesise(self->cosines[1], bundle, spare);
    for (int row = 0; row < count; row++)
      copy_lanes(corner + rf_medium_at(self, i, row), bundle[place_of(row, count)]);
  }
}

static void solve_line(const RfMedium *self) {
  double *lines = self->increments[self->stage];
  const RfCosines *side = self->cosines[0];
  for (int i = 0; i < self->n; i++)
    if (rf_is_solved_for(self, i))
      rf_cosines_analyse(side, lines + i * self->plane);
  for (int first = 0; first < self->columns; first += LANES)
    damp(self, LANES_AT(lines + first), self->plane / LANES, side->eigenvalues + first,
         (double[]){0}, 1, self->scratch);
  for (int i = 0; i < self->n; i++)
    if (rf_is_solved_for(self, i))
      rf_cosines_synthesise(side, lines + i * self->plane);
}

const RfModeWork MODE_WORK = {transform_rows, solve_columns, solve_line};
