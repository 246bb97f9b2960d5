/* Whether an equilibrium attracts, and of what type it is. */
#pragma once

#include "analysis/stability/doubt.h"
#include "analysis/stability/linearisation.h"
#include "analysis/stability/memory/neutral.h"

typedef enum {
  RF_TYPE_NODE,
  RF_TYPE_FOCUS,
  RF_TYPE_SADDLE,
  RF_TYPE_CRITICAL,    /* a root lies on the edge of stability */
  RF_TYPE_NO_JACOBIAN, /* the rates have no derivative here */
  RF_TYPE_UNKNOWN,     /* the roots could not be confirmed, or do not tell */
} RfType;

typedef struct {
  RfVerdict verdict;
  RfType type;
  /* double complex, Im ≥ 0, rightmost first, with no root left out between them. With one
   * fractional derivative and no delay these are the eigenvalues of the Jacobian. Any other memory
   * may leave none; and of roots that gather along a line, only the slowest are here. A real part
   * that is 0 within its error is 0. */
  GArray *roots;
  RfDoubt doubt; /* why the verdict is undecided, or else why there are no roots */
  RfNeutral neutral;
  int unstable; /* how many roots are, with conjugates; −1 if that is infinite or not known */
} RfStability;

RfStability rf_stability_new(const RfLinearisation *linearisation, int wanted_roots);
void rf_stability_clear(RfStability *self);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(RfStability, rf_stability_clear)

/* The same verdict without the roots, many times faster. */
RfVerdict rf_stability_verdict(const RfLinearisation *linearisation);

/* That with its reason. `clearance` is lowered to a number that falls to 0 at the edge of
 * stability, if the linearisation has orders. */
RfFinding rf_stability_judge(const RfLinearisation *linearisation, double *clearance);

/* How many roots are unstable, or -1 if that cannot be told. It allows no margin for rounding, so
 * that a bifurcation can be located by where it changes. */
int rf_stability_count(const RfLinearisation *linearisation);

/* The same, but RF_ROOT_ON_AXIS (see winding.h) if rounding could change it. */
int rf_stability_sure_count(const RfLinearisation *linearisation);

/* Identifiers for JSON and CSV, not translated. */
const char *rf_type_id(RfType type);
