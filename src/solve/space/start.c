/* A disturbance is a sum of the domain's cosine modes with random amplitudes, down to a shortest
 * wavelength. Noise that is drawn cell by cell would be another start on each grid. */
#include "solve/space/start.h"

#include "solve/space/cosines.h"
#include "solve/space/parts.h"

enum { FEWEST_MODES = 4 };
/* The radius of a patch: this share of the shortest side, but at least so many cells. */
#define PATCH_SHARE 0.05
#define PATCH_CELLS 2.0

static int count_modes(const RfDomain *domain, int side, double wavelength) {
  if (side >= domain->dimensions)
    return 1;
  double fitting = MAX(FEWEST_MODES, round(2 * domain->size[side] / wavelength));
  return (int)MIN(fitting + 1, domain->cells[side]);
}

void rf_cells_add_waves(double *cells, const RfDomain *domain, RfDisturbance disturbance, int state,
                        double amount) {
  int columns = domain->cells[0], rows = rf_domain_rows(domain);
  int across = count_modes(domain, 0, disturbance.wavelength);
  int up = count_modes(domain, 1, disturbance.wavelength);
  g_autoptr(RfCosines) cosines = rf_cosines_new(columns, FALSE);
  g_autoptr(RfCosines) upright = rf_cosines_new(rows, FALSE);
  g_autoptr(GRand) random = g_rand_new_with_seed_array((guint32[]){disturbance.seed, state}, 2);
  g_autofree double *halfway = g_malloc_n((gsize)across * rows, sizeof(double));
  double *line = rf_aligned_numbers(rf_padded(MAX(columns, rows))), power = 0;
  for (int i = 0; i < across; i++) {
    for (int j = 0; j < rows; j++) {
      line[j] = j < up && i + j > 0 ? g_rand_double_range(random, -1, 1) : 0;
      power += (i ? 2 : 1) * (j ? 2 : 1) * line[j] * line[j];
    }
    if (rows > 1)
      rf_cosines_synthesise(upright, line);
    memcpy(halfway + (gsize)i * rows, line, rows * sizeof(double));
  }
  for (int j = 0; j < rows; j++) {
    for (int i = 0; i < columns; i++)
      line[i] = i < across ? halfway[(gsize)i * rows + j] : 0;
    rf_cosines_synthesise(cosines, line);
    for (int i = 0; i < columns; i++)
      cells[(gsize)j * columns + i] += amount * line[i] / sqrt(power);
  }
  g_aligned_free(line);
}

/* 1 in the middle and exactly 0 from the radius on, with three smooth derivatives. */
static double heap_at(const RfDomain *domain, const double place[2], gsize cell) {
  int indices[] = {(int)(cell % domain->cells[0]), (int)(cell / domain->cells[0])};
  double radius = PATCH_SHARE * MIN(domain->size[0], domain->size[domain->dimensions - 1]);
  double square = 0;
  for (int side = 0; side < MIN(domain->dimensions, 2); side++) {
    double distance = rf_domain_position(domain, side, indices[side]) - place[side];
    radius = MAX(radius, PATCH_CELLS * domain->size[side] / domain->cells[side]);
    square += distance * distance;
  }
  double inside = MAX(0, 1 - square / (radius * radius));
  return inside * inside * inside * inside;
}

void rf_cells_add_heap(double *cells, const RfDomain *domain, const double place[2],
                       double height) {
  for (gsize cell = 0; cell < rf_domain_count(domain); cell++)
    cells[cell] += height * heap_at(domain, place, cell);
}

double *rf_start_field(const RfModel *model, const double *start, const RfDomain *domain,
                       RfDisturbance disturbance) {
  gsize count = rf_domain_count(domain);
  double *field = g_new(double, count * model->n_states);
  const double source[] = {domain->dimensions == 2 ? domain->size[0] / 2 : 0, domain->size[1] / 2};
  for (int i = 0; i < model->n_states; i++) {
    double *cells = field + i * count;
    /* An absent population stays so. For another variable 0 is a value like any other. */
    gboolean absent = rf_model_is_population(model, i);
    double size = start[i] != 0 || absent
                      ? fabs(start[i])
                      : model->states[i].slider_high - model->states[i].slider_low;
    for (gsize cell = 0; cell < count; cell++)
      cells[cell] = start[i];
    rf_cells_add_waves(cells, domain, disturbance, i, disturbance.size * size);
    for (gsize cell = 0; cell < count && rf_domain_is_invaded_by(domain, i); cell++)
      cells[cell] *= heap_at(domain, source, cell);
  }
  return field;
}
