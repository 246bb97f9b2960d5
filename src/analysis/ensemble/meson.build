engine_sources += files(
  'ensemble.c',
  'statistics.c',
)
