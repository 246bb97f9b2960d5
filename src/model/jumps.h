/* The jumps of a model: rules that set new values of some variables in an instant, on a schedule
 * or as a condition becomes true. */
#pragma once

#include "model/model.h"

enum { RF_MAX_JUMP_RULES = 64, RF_MAX_COMPARISONS = 128 };

/* One part of a condition. Its gauge is the difference of its sides, positive where it holds. */
typedef struct {
  RfSyntax *syntax; /* an RF_SYNTAX_COMPARE */
  gboolean strict, is_equality;
  RfProgram *gauge;
  RfProgram *gradient; /* [input] */
} RfComparison;

/* The programs' inputs are the time and those of rf_model_input(). */
typedef struct {
  RfPlace place;
  RfSyntax *period, *first; /* of a schedule; the second may be NULL, and both for a condition */
  RfProgram *schedule;      /* those two, of the parameters alone */
  int first_comparison, n_comparisons; /* all must hold; none for a schedule */
  GPtrArray *assignments;              /* RfDefinition; they are simultaneous */
  guint64 targets;                     /* a bit for each variable that they set */
  RfProgram *after;                    /* [state] */
  RfProgram *derivatives;              /* [input][state] */
} RfJumpRule;

struct RfJumps {
  int n_rules, n_comparisons;
  RfJumpRule rules[RF_MAX_JUMP_RULES]; /* in the order in which they act at one time */
  RfComparison comparisons[RF_MAX_COMPARISONS];
  RfSwitching *switching; /* the switches within the gauges, and then one for each comparison */
};

void rf_jumps_free(RfJumps *self);

/* FALSE for a rule with a condition. The first time is the first that is not negative. */
gboolean rf_jump_schedule(const RfJumpRule *rule, const double *values, double *period,
                          double *first);

/* Whether the schedules are valid; and whether a run of this duration can follow them. */
gboolean rf_jumps_check(const RfModel *model, const double *values, GError **error);
gboolean rf_jumps_check_duration(const RfModel *model, const double *values, double duration,
                                 GError **error);
