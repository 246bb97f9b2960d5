#include "view/kinds/words.h"

#include "model/kinds/list.h"

RF_KIND_TABLES(RfKindWords, words);

const RfKindWords *rf_words_of(const RfModel *model) {
  const RfKindWords *words = tables[model->kind->number];
  return rf_criterion_of(model)->keeps_orders ? words->general : words;
}
