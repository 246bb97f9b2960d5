#include "solve/space/cosines.h"

#include "solve/space/parts.h"

#include <fftw3.h>
#include <pthread.h>

struct RfCosines {
  int sides;
  fftw_plan analyses[2], syntheses[2];
  double *eigenvalues[2];
};

/* Of all FFTW, only the execution of a plan may be on two threads at once. */
static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

RfCosines *rf_cosines_new(int columns, int rows) {
  RfCosines *self = g_new0(RfCosines, 1);
  self->sides = rows > 1 ? 2 : 1;
  pthread_mutex_lock(&planner);
  for (int side = 0; side < self->sides; side++) {
    int count = side ? rows : columns;
    double *line = self->eigenvalues[side] = rf_aligned_numbers(RF_LANES * rf_padded(count));
    int lines = rows > 1 ? RF_LANES : 1, pitch = (int)rf_padded(count);
    /* A plan that was chosen by timing would round differently from run to run. */
    self->analyses[side] = fftw_plan_many_r2r(1, &count, lines, line, NULL, 1, pitch, line, NULL, 1,
                                              pitch, &(fftw_r2r_kind){FFTW_REDFT10}, FFTW_ESTIMATE);
    self->syntheses[side] =
        fftw_plan_many_r2r(1, &count, lines, line, NULL, 1, pitch, line, NULL, 1, pitch,
                           &(fftw_r2r_kind){FFTW_REDFT01}, FFTW_ESTIMATE);
    for (int mode = 0; mode < count; mode++) {
      double sine = sin(G_PI * mode / (2 * count));
      line[mode] = 4 * sine * sine * (1 + sine * sine / 3);
    }
  }
  pthread_mutex_unlock(&planner);
  return self;
}

void rf_cosines_free(RfCosines *self) {
  pthread_mutex_lock(&planner);
  for (int side = 0; side < self->sides; side++) {
    fftw_destroy_plan(self->analyses[side]);
    fftw_destroy_plan(self->syntheses[side]);
    g_aligned_free(self->eigenvalues[side]);
  }
  pthread_mutex_unlock(&planner);
  g_free(self);
}

void rf_cosines_analyse(const RfCosines *self, int side, double *lines) {
  fftw_execute_r2r(self->analyses[side], lines, lines);
}

void rf_cosines_synthesise(const RfCosines *self, int side, double *lines) {
  fftw_execute_r2r(self->syntheses[side], lines, lines);
}

const double *rf_cosines_eigenvalues(const RfCosines *self, int side) {
  return self->eigenvalues[side];
}
