engine_sources += files(
  'analysis.c',
  'contour.c',
  'kinds/criterion.c',
  'kinds/flow-search.c',
  'kinds/flow.c',
  'kinds/half-plane.c',
  'kinds/memory-search.c',
  'kinds/memory.c',
  'kinds/search.c',
  'parallel.c',
  'principal.c',
)
