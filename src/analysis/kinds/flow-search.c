/* A flow has critical values in the parameters that stand in its delays. */
#include "analysis/kinds/search.h"

const RfCriticalSearch rf_flow_search = {rf_critical_delay_rank, rf_critical_delays};
