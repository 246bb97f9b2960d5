#include "solve/space/cosines.h"

#include "solve/space/parts.h"

#include <fftw3.h>
#include <pthread.h>

/* Of all FFTW, only the execution of a plan may be on two threads at once. */
static pthread_mutex_t planner = PTHREAD_MUTEX_INITIALIZER;

/* A plan that was chosen by timing would round differently from run to run. */
static fftw_plan make_plan(int count, gboolean bundled, gboolean back) {
  enum { PAIRS = RF_LANES / 2 };
  gsize size = (gsize)count * RF_LANES;
  double *room = rf_aligned_numbers(2 * size);
  pthread_mutex_lock(&planner);
  fftw_plan plan =
      bundled
          ? fftw_plan_many_dft(
                1, &count, PAIRS, (gpointer)room, NULL, PAIRS, 1, (gpointer)(room + size), NULL,
                PAIRS, 1, back ? FFTW_BACKWARD : FFTW_FORWARD, FFTW_ESTIMATE | FFTW_DESTROY_INPUT)
          : fftw_plan_r2r_1d(count, room, room, back ? FFTW_REDFT01 : FFTW_REDFT10, FFTW_ESTIMATE);
  pthread_mutex_unlock(&planner);
  g_aligned_free(room);
  return plan;
}

RfCosines *rf_cosines_new(int count, gboolean bundled) {
  RfCosines *self = g_new(RfCosines, 1);
  *self = (RfCosines){count,
                      g_new0(double, rf_padded(count)),
                      g_new(double, count),
                      g_new(double, count),
                      make_plan(count, bundled, FALSE),
                      make_plan(count, bundled, TRUE)};
  for (int mode = 0; mode < count; mode++) {
    double sine = self->sines[mode] = sin(G_PI * mode / (2 * count));
    self->cosines[mode] = cos(G_PI * mode / (2 * count));
    self->eigenvalues[mode] = 4 * sine * sine * (1 + sine * sine / 3);
  }
  return self;
}

void rf_cosines_free(RfCosines *self) {
  pthread_mutex_lock(&planner);
  fftw_destroy_plan(self->forth);
  fftw_destroy_plan(self->back);
  pthread_mutex_unlock(&planner);
  g_free(self->eigenvalues);
  g_free(self->cosines);
  g_free(self->sines);
  g_free(self);
}

void rf_cosines_analyse(const RfCosines *self, double *line) {
  fftw_execute_r2r(self->forth, line, line);
}

void rf_cosines_synthesise(const RfCosines *self, double *line) {
  fftw_execute_r2r(self->back, line, line);
}

void rf_cosines_fourier(const RfCosines *self, gboolean back, double *from, double *to) {
  fftw_execute_dft(back ? self->back : self->forth, (gpointer)from, (gpointer)to);
}
