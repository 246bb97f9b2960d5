#include "analysis/stability/doubt.h"

#include <glib/gi18n.h>

static const struct {
  const char *id, *sentence;
} doubts[] = {
    [RF_DOUBT_NO_DERIVATIVE] = {"no-derivative",
                                N_("The equations have no derivative at this equilibrium.")},
    [RF_DOUBT_ON_EDGE] = {"on-the-edge", N_("A root lies on the edge of stability to within "
                                            "rounding, so the linear terms do not decide.")},
    [RF_DOUBT_TOO_MANY_ROOTS] = {"too-many-roots",
                                 N_("There are too many characteristic roots to search.")},
    [RF_DOUBT_DISAGREEMENT] = {"methods-disagree",
                               N_("The crossings that were found disagree with a direct check of "
                                  "the characteristic roots.")},
    [RF_DOUBT_JUMP] = {"jump", N_("An eigenvalue lies close to the real ones above 1/(1 − α), so "
                                  "all but the very nearest starts may jump away at once.")},
    [RF_DOUBT_LOST] = {"equilibrium-lost", N_("The equilibrium could not be followed further.")},
    [RF_DOUBT_SEARCH_LIMIT] = {"search-limit", N_("The search has reached its limit.")},
    [RF_DOUBT_ORDER_IN_EXPRESSION] = {"order-in-expression",
                                      N_("Critical orders are computed only for a parameter that "
                                         "is itself an order of the derivative.")},
    [RF_DOUBT_DELAY_RATIO] = {"ratio-of-delays",
                              N_("Stability depends on the exact ratio of the delays: at others, "
                                 "however near, infinitely many roots are unstable.")},
    [RF_DOUBT_NEUTRAL] = {"neutral", N_("No crossings are listed for delays at which infinitely "
                                        "many roots are unstable, or starts jump away at once.")},
};

const char *rf_doubt_id(RfDoubt doubt) {
  return doubts[doubt].id;
}

const char *rf_doubt_describe(RfDoubt doubt) {
  return doubt == RF_DOUBT_NONE ? NULL : _(doubts[doubt].sentence);
}
