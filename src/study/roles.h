/* The kinds of layer that can be hidden. All views share these words. */
#pragma once

#include <glib.h>

typedef enum {
  RF_ROLE_ALWAYS,
  RF_ROLE_TRAJECTORIES,
  RF_ROLE_NULLCLINES,
  RF_ROLE_FIELD,
  RF_ROLE_EQUILIBRIA,
  RF_ROLE_BASINS,
  RF_ROLE_REGIONS,
  RF_ROLE_CYCLES,
  RF_ROLE_MANIFOLDS,
  RF_ROLE_ATTRACTOR,
  RF_ROLE_EVENTS,
  RF_ROLE_CURVES,
  RF_ROLE_FURTHER_CURVES,
  RF_ROLE_OUTCOMES,
  RF_ROLE_PROFILE,
  RF_ROLE_SPACE_TIME,
  RF_ROLE_EXPONENT,
  RF_ROLE_MARKER,
} RfRole;
enum {
  RF_ROLES = RF_ROLE_MARKER + 1,
  RF_ROLE_GRAPH = RF_ROLES, /* the one curve of a view, which is never hidden */
};

#define RF_ROLE_BIT(name) (1U << RF_ROLE_##name)

/* The roles that every study file knows. It shows these unless it hides them. Any other that a view
 * hides at first stays hidden unless the file shows it, as the file may be older than the role. */
#define RF_FIRST_ROLES                                                                             \
  (RF_ROLE_BIT(TRAJECTORIES) | RF_ROLE_BIT(NULLCLINES) | RF_ROLE_BIT(FIELD) |                      \
   RF_ROLE_BIT(EQUILIBRIA) | RF_ROLE_BIT(BASINS) | RF_ROLE_BIT(REGIONS) | RF_ROLE_BIT(CYCLES) |    \
   RF_ROLE_BIT(MANIFOLDS) | RF_ROLE_BIT(ATTRACTOR) | RF_ROLE_BIT(EVENTS) | RF_ROLE_BIT(CURVES) |   \
   RF_ROLE_BIT(FURTHER_CURVES) | RF_ROLE_BIT(MARKER))

/* Ids are for files and the command line; names are translated. */
const char *rf_role_id(RfRole role);
const char *rf_role_name(RfRole role);
gboolean rf_role_from_id(const char *id, RfRole *role, GError **error);
