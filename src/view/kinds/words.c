#include "view/kinds/words.h"

#include "model/kinds/list.h"

#include <glib/gi18n.h>

RF_KIND_TABLES(RfKindWords, words);

const RfKindWords *rf_words_of(const RfModel *model) {
  const RfKindWords *words = tables[model->kind->number];
  return rf_criterion_of(model)->keeps_orders ? words->general : words;
}

const char *rf_reword(const RfModel *model, const char *text) {
  for (const char *const(*pair)[2] = rf_words_of(model)->rewordings; pair && (*pair)[0]; pair++)
    if (g_str_equal(_((*pair)[0]), text))
      return _((*pair)[1]);
  return text;
}

void rf_reword_in_place(const RfModel *model, char **markup) {
  const char *other = *markup ? rf_reword(model, *markup) : NULL;
  if (other != *markup) {
    g_free(*markup);
    *markup = g_strdup(other);
  }
}

void rf_reword_all(const RfModel *model, GPtrArray *texts) {
  for (guint i = 0; i < texts->len; i++)
    rf_reword_in_place(model, (char **)&texts->pdata[i]);
}
