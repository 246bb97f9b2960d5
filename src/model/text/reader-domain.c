#include "model/text/reader-domain.h"

#include <glib/gi18n.h>

typedef gboolean (*Setter)(RfDomain *self, const double *numbers, int count, GError **error);

static gboolean read_sides(RfReader *self, RfDomain *domain, Setter set) {
  RfPlace place = rf_reader_place(self);
  double numbers[2];
  int count = 0;
  do {
    if (!rf_reader_number(self, &numbers[count]))
      return FALSE;
    /* A file has other words for what is automatic. */
    numbers[count] = numbers[count] == 0 ? -1 : numbers[count];
  } while (++count < 2 && rf_lexer_accept(self->lexer, ","));
  g_autoptr(GError) reason = NULL;
  return (set(domain, numbers, count, &reason) &&
          rf_domain_check(domain, MAX(self->model->n_states, 1), &reason)) ||
         rf_refuse_at(self->error, place, "%s", reason->message);
}

static gboolean read_invaders(RfReader *self, RfDomain *domain) {
  do {
    const RfToken *name = rf_reader_name(self);
    if (!name)
      return FALSE;
    int state = rf_model_find_state(self->model, name->text);
    if (state < 0)
      return rf_refuse_at(self->error, name->place,
                          _("“%s” is not a state variable declared above."), name->text);
    domain->invaders |= (guint64)1 << state;
  } while (rf_lexer_accept(self->lexer, ","));
  return TRUE;
}

gboolean rf_reader_domain(RfReader *self, RfDomain *domain) {
  RfLexer *lexer = self->lexer;
  *domain = (RfDomain){0};
  if (rf_lexer_accept(lexer, "interval"))
    domain->dimensions = 1;
  else if (rf_lexer_accept(lexer, "rectangle"))
    domain->dimensions = 2;
  else if (!rf_reader_next_is(self, RF_TOKEN_NAME) && !read_sides(self, domain, rf_domain_set_size))
    return FALSE;
  if (rf_lexer_accept(lexer, "cells") && !read_sides(self, domain, rf_domain_set_cells))
    return FALSE;
  return !rf_lexer_accept(lexer, "invaded") ||
         (rf_lexer_expect(lexer, "by", self->error) && read_invaders(self, domain));
}
