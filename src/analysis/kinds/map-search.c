/* The lags of a map are whole numbers, and have no critical values between them. */
#include "analysis/kinds/search.h"

static int rank(const RfModel *model, const double *values, int parameter) {
  return -1;
}

const RfCriticalSearch rf_map_search = {rank};
