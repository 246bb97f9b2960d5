#include "view/list.h"

/* Pages, the plots on a page and lists of views are shown in this order. It means nothing else. */
// clang-format off
#define VIEWS(VIEW) \
  VIEW(phase) \
  VIEW(series) \
  VIEW(threshold) \
  VIEW(elasticity) \
  VIEW(poincare) \
  VIEW(peaks) \
  VIEW(spectrum) \
  VIEW(growth) \
  VIEW(sweep) \
  VIEW(lyapunov) \
  VIEW(chart) \
  VIEW(basins) \
  VIEW(ensemble) \
  VIEW(histogram) \
  VIEW(extinction) \
  VIEW(pattern) \
  VIEW(dispersion)
// clang-format on

#define DECLARE(id) extern const RfView rf_##id##_view;
#define ADDRESS(id) &rf_##id##_view,

VIEWS(DECLARE)
static const RfView *const all[] = {VIEWS(ADDRESS)};
G_STATIC_ASSERT(G_N_ELEMENTS(all) <= RF_MAX_VIEWS);

const RfViewList rf_views = {all, G_N_ELEMENTS(all), .opening = &rf_series_view};
