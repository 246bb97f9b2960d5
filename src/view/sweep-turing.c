#include "view/sweep-turing.h"

#include "view/words/turing.h"

#include <glib/gi18n.h>

/* More thresholds than this are named in the legend, not one by one. */
enum { MOST_LABELS = 4 };

void rf_sweep_add_patterned(RfViewBuilder *self, const RfOnsets *onsets, int state) {
  if (!onsets || onsets->stretches->len == 0)
    return;
  RfLayer look = {.role = RF_ROLE_EQUILIBRIA, .ink = RF_INK_PURPLE, .weight = 4, .fade = 0.4};
  RfLayer *layer = rf_figure_add(self->figure, look, _("unstable with diffusion"));
  for (guint i = 0; i < onsets->stretches->len; i++) {
    const RfBranchPoint *point = &g_array_index(onsets->stretches, RfBranchPoint, i);
    rf_layer_add(layer, point->value, point->state[state]);
  }
}

void rf_sweep_add_onsets(RfViewBuilder *self, const RfOnsets *onsets, int state) {
  for (guint i = 0; onsets && i < onsets->onsets->len; i++) {
    const RfOnset *onset = &g_array_index(onsets->onsets, RfOnset, i);
    gboolean few = onsets->onsets->len <= MOST_LABELS;
    RfLayer look = {RF_LAYER_MARKS, RF_ROLE_EVENTS, RF_INK_RED,
                    .mark = onset->kind == RF_SPACE_TURING ? RF_MARK_TRIANGLE : RF_MARK_TARGET,
                    .direct = few};
    g_autofree char *label =
        g_strconcat(rf_onset_name(onset), few ? ", " : NULL, RF_NUMBER(onset->value, 4), NULL);
    rf_layer_add(rf_figure_add(self->figure, look, label), onset->value, onset->state[state]);
  }
}
