#include "view/parts/roots.h"

#include "view/words/aftereffects.h"

#include <glib/gi18n.h>

const RfRestPoint *rf_roots_focus(RfViewBuilder *self) {
  const RfRestPoint *point =
      rf_dynamics_focus(self->scene->dynamics, self->scene->study->equilibrium);
  const RfAnalysis *analysis = self->scene->dynamics->analysis;
  const char *notice =
      !point && analysis->gaps & RF_GAP_CONTINUUM
          ? _("The rest states are not isolated, so no roots were computed.")
      : !point && !analysis->exhaustive && !self->model->forced
          ? _("No equilibrium was found, but the search could not cover every state.")
      : !point                         ? _("There is no equilibrium.")
      : !point->linearisation->defined ? _("The equations have no derivative at this equilibrium.")
      : point->linearisation->n == 0
          ? _("There are no roots, because no variable is free to move here.")
      : point->stability.roots->len == 0 && !rf_has_no_roots(point)
          ? _("The roots could not be confirmed at these values.")
          : NULL;
  self->figure->notice = notice ? g_markup_escape_text(notice, -1) : NULL;
  return notice ? NULL : point;
}

RfLayer *rf_roots_add_region(RfViewBuilder *self, gboolean stable) {
  RfLayer look = {RF_LAYER_FILL, RF_ROLE_REGIONS, stable ? RF_INK_BLUE : RF_INK_ORANGE,
                  .fade = stable ? 0.94 : 0.85, .direct = TRUE};
  return rf_figure_add(self->figure, look, stable ? _("stable") : _("unstable"));
}

gboolean rf_roots_are_shown(const RfScene *scene, const char *term) {
  return !scene->dynamics || rf_dynamics_focus(scene->dynamics, scene->study->equilibrium);
}
