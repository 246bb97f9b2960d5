/* A button that opens a list in groups, with a search. */
#pragma once

#include "app/widgets/choice.h"

#include <adwaita.h>

#define RF_TYPE_PICKER (rf_picker_get_type())
G_DECLARE_FINAL_TYPE(RfPicker, rf_picker, RF, PICKER, AdwBin)

/* All but `name` may be NULL. The search looks at `keywords` too, which are not shown. */
typedef struct {
  char *group, *name, *note, *keywords;
} RfPickerItem;

/* An array that frees its items' strings. */
GArray *rf_picker_items_new(void);

void rf_picker_connect(RfPicker *self, RfChosen chosen, gpointer owner);

/* Takes the items. It does not call `chosen`. */
void rf_picker_set(RfPicker *self, GArray *items, guint selected);
