#include "study/domain.h"

#include "base/number.h"
#include "model/text/names.h"

#define AUTOMATIC "auto"

const char *const rf_domain_parts[] = {"size", "cells", "invaders", NULL};

static gboolean set_invaders(RfStudy *self, char **names, GError **error) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (int i = 0; i < self->model->n_states; i++)
    g_ptr_array_add(known, self->model->states[i].name);
  self->domain.invaders = 0;
  for (char **name = names; *name; name++) {
    int state = rf_names_find(g_strstrip(*name), known, error);
    if (state < 0)
      return FALSE;
    self->domain.invaders |= (guint64)1 << state;
  }
  return TRUE;
}

gboolean rf_study_set_domain(RfStudy *self, const char *part, const char *text, GError **error) {
  g_auto(GStrv) items = g_strsplit(text, ",", -1);
  if (g_str_equal(part, "invaders"))
    return set_invaders(self, items, error);
  int count = (int)g_strv_length(items);
  g_autofree double *numbers = g_new0(double, count + 1);
  for (int i = 0; i < count; i++) {
    if (g_str_equal(g_strstrip(items[i]), AUTOMATIC))
      continue;
    if (!rf_number_parse(items[i], &numbers[i], error))
      return FALSE;
    numbers[i] = numbers[i] == 0 ? -1 : numbers[i]; /* refused, and not taken as automatic */
  }
  if (g_str_equal(part, "cells"))
    return rf_domain_set_cells(&self->domain, numbers, MAX(count, 1), error);
  if (count == 0)
    self->domain = (RfDomain){.invaders = self->domain.invaders};
  return count == 0 || rf_domain_set_size(&self->domain, numbers, count, error);
}

char *rf_study_domain_text(const RfStudy *self, const char *part) {
  const RfDomain *domain = &self->domain;
  gboolean named = g_str_equal(part, "invaders");
  GString *text = g_string_new(NULL);
  for (int i = 0; named && i < self->model->n_states; i++)
    if (rf_domain_is_invaded_by(domain, i))
      g_string_append_printf(text, "%s%s", text->len ? "," : "", self->model->states[i].name);
  for (int side = 0; !named && side < domain->dimensions; side++) {
    double number = g_str_equal(part, "size") ? domain->size[side] : domain->cells[side];
    g_string_append_printf(text, "%s%s", side ? "," : "",
                           number > 0 ? rf_number_exact(number).text : AUTOMATIC);
  }
  return g_string_free(text, FALSE);
}

void rf_study_carry_domain(RfStudy *self, const RfStudy *former) {
  self->disturbance = former->disturbance;
  self->pattern_tolerance = former->pattern_tolerance;
  if (!rf_domains_equal(&self->model->domain, &former->model->domain) ||
      !rf_domain_check(&former->domain, self->model->n_states, NULL))
    return;
  self->domain = former->domain;
  self->domain.invaders = 0;
  for (int i = 0; i < self->model->n_states; i++) {
    int state = rf_model_find_state(former->model, self->model->states[i].name);
    if (state >= 0 && rf_domain_is_invaded_by(&former->domain, state))
      self->domain.invaders |= (guint64)1 << i;
  }
}
