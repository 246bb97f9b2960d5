#include "study/roles.h"

#include "model/text/names.h"

#include <glib/gi18n.h>

static const char *const roles[RF_ROLES][2] = {
    {"", ""},
    {"trajectories", N_("Trajectories")},
    {"nullclines", N_("Nullclines")},
    {"field", N_("Direction field")},
    {"equilibria", N_("Equilibria")},
    {"basins", N_("Basins of attraction")},
    {"regions", N_("Shaded regions")},
    {"cycles", N_("Cycles")},
    {"manifolds", N_("Manifolds of saddles")},
    {"attractor", N_("Simulated attractor")},
    {"events", N_("Critical values")},
    {"curves", N_("Curves of bifurcations")},
    {"further-curves", N_("Curves that change no stability")},
    {"outcomes", N_("Simulated outcomes")},
    {"profile", N_("Profile")},
    {"space-time", N_("Space–time picture")},
    {"exponent", N_("Largest Lyapunov exponent")},
    {"marker", N_("Marker")},
};

const char *rf_role_id(RfRole role) {
  return roles[role][0];
}

const char *rf_role_name(RfRole role) {
  return _(roles[role][1]);
}

gboolean rf_role_from_id(const char *id, RfRole *role, GError **error) {
  g_autoptr(GPtrArray) known = g_ptr_array_new();
  for (int i = 1; i < RF_ROLES; i++)
    g_ptr_array_add(known, (char *)roles[i][0]);
  *role = 1 + rf_names_find(id, known, error);
  return *role != RF_ROLE_ALWAYS;
}
